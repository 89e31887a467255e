/* The passes of a fit on a stencil of polyhedra. */
#include "mesh/fit/mesh_fit.h"

#include "geometry/cells.h"
#include "geometry/faces.h"
#include "reconstruct/contact_line.h"
#include "reconstruct/methods.h"

/* A dome that skims the faces of tetrahedra is 20% off after one, and 8% after two. */
enum { MOST_VOLUME_PASSES = 4 };

/* Fourth powers of smaller cells underflow, and their curvatures would not be valid numbers. */
#define LEAST_UNIT (16.0 / PPIC_MAX_MAGNITUDE)

/* A cell that comes within this share of its size touches a wedge's axis. Six digits place that to
 * about 1e-2 of a cell, a thousand cells from the origin. */
#define AXIS_GAP 0.05

/* Of 3 degrees: a normal that turns by less leaves a sliver where it is. The tests pass with 2 and
 * with 6 degrees. */
#define SAME_CORNER_COSINE 0.9986

/* Of tetrahedra. A cap on those of aspect 5 has cells that are wrong tenfold. With half of these, a
 * drop on ordinary tetrahedra is flagged as rough. */
#define STOUT_ASPECT 3.0
#define THIN_ASPECT 4.5

/* A tetrahedron's own shape is a matter of chance, so the mixed cells set the scales together. */
static ppic_status measure_mixed_cells(mesh_fit *s)
{
    const ppic_mesh_stencil *stencil = s->given;
    const mesh_cell *const *known = s->request->known->cells;
    double mean[3][3] = {{0.0}};
    double count = 0.0;
    for (int32_t n = 0; n < stencil->count; ++n) {
        if (!is_mixed(stencil->fractions[n])) {
            continue;
        }
        mesh_cell other;
        mesh_cell *room = n < KEPT_ROWS ? &s->kept[n] : &other;
        const mesh_cell *cell = known != NULL ? known[n] : room;
        TRY(known == NULL ? ppic_measure_mesh_cell(&stencil->cells[n], room) : PPIC_OK);
        if (n == s->own) {
            s->centre = *cell;
        }
        count += 1.0;
        const double share = 1.0 / count;
        UNROLLED
        for (int k = 0; k < 9; ++k) {
            mean[k / 3][k % 3] += share * (cell->covariance[k / 3][k % 3] - mean[k / 3][k % 3]);
        }
    }
    s->box = ppic_find_equivalent_box(s->form, mean);
    for (int k = 0; k < 9; ++k) {
        const bool is_across = k / 3 == 2 && is_layer(s->form);
        s->fit.to_cells[k / 3][k % 3] =
            is_across ? 0.0 : s->box.axes[k / 3][k % 3] / s->box.widths[k / 3];
    }
    return PPIC_OK;
}

/* In a layer, the frame's y runs across it. */
static void orient_stencil(mesh_fit *s, const double normal[3])
{
    double turned[3];
    ppic_turn_into_layer(s->form, normal, turned);
    double in_box[3];
    ppic_turn_to_box(&s->box, turned, in_box);
    in_box[2] = is_layer(s->form) ? 0.0 : in_box[2];
    fit_frame *frame = &s->fit.frame;
    *frame = (fit_frame){.is_revolved = s->form->kind == PPIC_MESH_WEDGE};
    orient_frame(frame, in_box, s->box.widths);
    frame->is_straight[1] = frame->is_cylinder = is_layer(s->form);
    for (int i = 0; i < 3; ++i) {
        memcpy(in_box, frame->axes[i], sizeof in_box);
        ppic_turn_from_box(&s->box, in_box, frame->axes[i]);
        frame->outward[i] = frame->is_revolved ? s->form->outward[i] / s->radius : 0.0;
    }
}

static bool touches_axis(const mesh_fit *s, const mesh_cell *cell)
{
    const double gap = AXIS_GAP * ppic_measure_spread(cell, s->form->outward);
    if (ppic_find_radius(s->form, cell->centre) >
        measure_box_reach(&cell->bounds, s->form->outward) + gap) {
        return false;
    }
    for (int32_t n = 0; n < count_faces(cell->faces); ++n) {
        const face_view face = view_face(cell->faces, n);
        for (int32_t k = 0; k < face.corner_count; ++k) {
            if (ppic_find_radius(s->form, face_corner(cell->faces, &face, k)) <= gap) {
                return true;
            }
        }
    }
    return false;
}

/* Finds the stencil's distance from a wedge's axis, and adds the images if it reaches that. */
static void place_axis(mesh_fit *s)
{
    const double radius = ppic_find_radius(s->form, s->centre.centre);
    s->radius = clamp(radius / s->box.unit, LEAST_ASPECT, PPIC_MAX_MAGNITUDE);
    for (int32_t n = 0; n < s->given->count && s->given->count <= INT32_MAX / 2; ++n) {
        mesh_cell room;
        const mesh_cell *cell = recall_row_cell(s, n, &room);
        if (cell != NULL && touches_axis(s, cell)) {
            s->fit.row_count = 2 * s->given->count;
            return;
        }
    }
}

static ppic_status open_stencil(const fit_request *request, int32_t own, mesh_fit *s)
{
    const ppic_mesh_stencil *stencil = request->given;
    const ppic_stencil_context *context = request->context;
    s->request = request;
    s->form = &request->form;
    s->given = stencil;
    s->own = own;
    TRY(measure_mixed_cells(s));
    for (int32_t n = 0; n < context->wall_count; ++n) {
        const ppic_wall_face *wall = &context->walls[n];
        if (is_mixed(stencil->fractions[wall->cell]) &&
            wall->face >= count_faces(&stencil->cells[wall->cell])) {
            return PPIC_BAD_INDEX;
        }
    }
    s->fit.cells = ppic_polyhedra_as_cells();
    s->fit.method = request->method;
    s->fit.usable = s->box.unit >= LEAST_UNIT;
    s->fit.fraction = stencil->fractions[own];
    s->fit.is_at_edge = request->known->is_at_edge;
    s->fit.lack = ppic_find_mesh_lack(stencil, own, context->wall_count > 0 || s->fit.is_at_edge);
    s->fit.unit = s->box.unit;
    for (int i = 0; i < 3; ++i) {
        s->fit.middle[i] = s->centre.mean[i] / s->box.unit;
    }
    s->fit.most_volume_passes = MOST_VOLUME_PASSES;
    s->fit.is_five_wide = false;
    s->fit.row_count = stencil->count;
    if (s->fit.usable && s->form->kind == PPIC_MESH_WEDGE) {
        place_axis(s);
    }
    return PPIC_OK;
}

/* Once the frame has its origin. */
static void look_for_contacts(mesh_fit *s)
{
    s->fit.contact_count = s->request->context->wall_count;
    s->fit.has_contacts = false;
    for (int n = 0; n < s->fit.contact_count && !s->fit.has_contacts; ++n) {
        contact_row row;
        ppic_find_mesh_contact(&s->fit, n, &row);
        s->fit.has_contacts = row.weight > 0.0;
    }
}

static void take_fit(const mesh_fit *s, const fit_results *results, ppic_interface *result)
{
    result->fell_back = 0.0;
    result->curvature = results->curvatures[0];
    if (results->outcomes[0] == FIT_CURVED) {
        result->surface = s->matched;
    }
    ppic_patch patch;
    if (s->fit.method->averages_curvature &&
        ppic_integrate_patch(s->centre.faces, &s->matched, &patch) == PPIC_OK && patch.area > 0.0) {
        result->curvature =
            clamp(patch.curvature_integral / patch.area + results->hoop_curvatures[0],
                  -PPIC_MAX_MAGNITUDE, PPIC_MAX_MAGNITUDE);
    }
}

/* False if that plane has no polygon to speak of. */
static bool fit_about_own_plane(mesh_fit *s, fit_results *results)
{
    cell_section section;
    polygon_moments polygon;
    if (ppic_find_row_polygon(s, &s->centre, s->fit.fraction, &s->own_plane, &section, &polygon) ==
        0.0) {
        return false;
    }
    orient_stencil(s, section.normal);
    memcpy(s->fit.frame.origin, polygon.centroid, sizeof polygon.centroid);
    look_for_contacts(s);
    WIDE(ppic_fit)(&s->fit, results);
    return true;
}

/* In a cell with many corners, LVIRA may leave a sliver in the wrong one, where it looks like a
 * wisp. The neighbours' surface has a better normal. A rejected one is in the stencil's units. */
static void try_other_corner(mesh_fit *s, fit_results *results)
{
    lane_paraboloid surface;
    memcpy(&surface, &results->surfaces[0], sizeof surface);
    const lane_quadric phi = expand_paraboloid(&surface);
    s->own_plane.offset = PPIC_MAX_MAGNITUDE;
    find_tangent_normal(&phi, s->fit.middle, surface.axes[2], s->own_plane.normal);
    fit_results second;
    if (dot(s->own_plane.normal, surface.axes[2]) < SAME_CORNER_COSINE &&
        fit_about_own_plane(s, &second) && second.outcomes[0] == FIT_CURVED) {
        *results = second;
    }
}

/* Thin tetrahedra make no stacks for LVIRA to follow, so on a curved interface their planes lean.
 * A shell hides how the surface runs across it. No better curvature is known, but the host is told.
 */
static double doubt_cells(const mesh_fit *s)
{
    if (s->request->known->spans_shell) {
        return 1.0;
    }
    const double *widths = s->box.widths;
    const double aspect = 1.0 / smaller(widths[0], smaller(widths[1], widths[2]));
    return !is_layer(s->form) && count_faces(s->centre.faces) < FEWEST_PRISM_FACES
               ? ramp(aspect, STOUT_ASPECT, THIN_ASPECT)
               : 0.0;
}

/* The first pass, for any mixed cell of the stencil. */
static ppic_status fit_cell(const fit_request *request, int32_t own, ppic_interface *result,
                            double *roughness)
{
    const ppic_mesh_stencil *stencil = request->given;
    const mesh_cell *const *known = request->known->cells;
    const fit_method *method = request->method;
    const double fraction = stencil->fractions[own];
    *result = (ppic_interface){.fell_back = method->fit != NULL ? 1.0 : 0.0};
    *roughness = result->fell_back;
    mesh_cell room;
    const mesh_cell *cell = known != NULL ? known[own] : &room;
    TRY(known == NULL ? ppic_measure_mesh_cell(&stencil->cells[own], &room) : PPIC_OK);
    ppic_turn_into_layer(&request->form, stencil->planes[own].normal, result->plane.normal);
    TRY(ppic_settle_mesh_plane(cell, fraction, result->plane.normal, result));
    if (method->fit == NULL) {
        return PPIC_OK;
    }
    mesh_fit s;
    TRY(open_stencil(request, own, &s));
    s.own_plane = stencil->planes[own];
    fit_results results;
    if (!s.fit.usable || !fit_about_own_plane(&s, &results)) {
        return PPIC_OK;
    }
    if (results.outcomes[0] == FIT_WISP && !is_unsupported(fraction, s.fit.lack)) {
        try_other_corner(&s, &results);
    }
    if (results.outcomes[0] == FIT_WISP) {
        ppic_interface corner = *result;
        ppic_corner_mesh_plane(s.form, &s.centre, fraction, &corner.plane);
        TRY(ppic_settle_mesh_plane(cell, fraction, corner.plane.normal, &corner));
        result->surface = corner.surface;
    } else if (results.outcomes[0] != FIT_FAILED) {
        take_fit(&s, &results, result);
    }
    result->curvature = blend_curvature(&results, 0, result->curvature);
    *roughness = larger(results.roughness[0], doubt_cells(&s));
    return PPIC_OK;
}

/* Improves the first cell's interface. */
static ppic_status refit_cell(const fit_request *request, ppic_interface *result)
{
    mesh_fit s;
    TRY(open_stencil(request, 0, &s));
    s.own_plane = result->plane;
    if (s.fit.usable && is_worth_refitting(result)) {
        const lane_paraboloid surface = ppic_from_mesh_coordinates(&s, &result->surface);
        orient_stencil(&s, surface.axes[2]);
        memcpy(s.fit.frame.origin, surface.origin, sizeof surface.origin);
        look_for_contacts(&s);
        if (s.fit.has_contacts) {
            return PPIC_OK;
        }
        fit_results results;
        WIDE(ppic_refit)(&s.fit, &surface, result->curvature * s.box.unit, &results);
        if (results.outcomes[0] == FIT_CURVED) {
            take_fit(&s, &results, result);
        }
    }
    return PPIC_OK;
}

/* Checks the mixed cells of a host's stencil and their planes, and finds what kind of mesh it is.
 */
static ppic_status survey_stencil(fit_request *request)
{
    const ppic_mesh_stencil *stencil = request->given;
    const ppic_interface *first = request->context->interfaces;
    /* A plane needs no neighbours. */
    const int32_t count = request->method->fit != NULL ? stencil->count : 1;
    for (int32_t n = 0; n < count; ++n) {
        if (is_mixed(stencil->fractions[n])) {
            ppic_box bounds;
            TRY(ppic_validate_polyhedron(&stencil->cells[n], &bounds));
            TRY(first != NULL ? ppic_validate_interface(&first[n])
                              : ppic_validate_plane(&stencil->planes[n]));
        }
    }
    const ppic_plane *own = first != NULL ? &first->plane : stencil->planes;
    const form_evidence evidence = {stencil->cells, stencil->fractions, count, own->normal};
    return request->method->fit != NULL
               ? ppic_find_form(&evidence, (ppic_mesh_kind)request->context->mesh_kind,
                                &request->form)
               : PPIC_OK;
}

ppic_status ppic_fit_known_stencil(const ppic_mesh_stencil *stencil, const known_cells *known,
                                   const ppic_stencil_context *context,
                                   const ppic_fit_options *options, ppic_interface *result)
{
    static const ppic_stencil_context plain = {.wall_count = 0};
    context = context != NULL ? context : &plain;
    const ppic_interface *first = context->interfaces;
    fit_settings settings;
    TRY(first != NULL ? ppic_read_refit_options(options, &settings)
                      : ppic_read_fit_options(options, &settings));
    TRY(ppic_validate_mesh_stencil(stencil));
    TRY(ppic_validate_context(context, stencil->count));
    TRY(context->axisymmetry == PPIC_NO_AXIS ? PPIC_OK : PPIC_BAD_OPTION);
    if ((first == NULL && stencil->planes == NULL) || result == NULL) {
        return PPIC_NULL_POINTER;
    }
    const fit_method *method = WIDE(ppic_find_method)(settings.method);
    fit_request request = {stencil, known, context, method, {.kind = PPIC_MESH_3D}, fit_cell};
    if (known->form != NULL) {
        request.form = *known->form;
    } else {
        TRY(survey_stencil(&request));
    }
    ppic_interface found;
    double roughness = 0.0;
    if (first != NULL) {
        found = first[0];
    } else {
        TRY(fit_cell(&request, 0, &found, &roughness));
    }
    TRY(method->refit != NULL ? refit_cell(&request, &found) : PPIC_OK);
    *result = found;
    report_roughness(context, roughness);
    return PPIC_OK;
}

ppic_status ppic_fit_mesh_stencil(const ppic_mesh_stencil *stencil,
                                  const ppic_stencil_context *context,
                                  const ppic_fit_options *options, ppic_interface *result)
{
    const known_cells nothing = {.cells = NULL};
    return ppic_fit_known_stencil(stencil, &nothing, context, options, result);
}

ppic_status ppic_fit_mesh_paraboloid(const ppic_mesh_stencil *stencil,
                                     const ppic_fit_options *options, ppic_interface *result)
{
    return ppic_fit_mesh_stencil(stencil, NULL, options, result);
}

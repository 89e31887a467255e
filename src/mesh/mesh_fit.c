/* A stencil of polyhedra as the fit sees it. Row n is cell n, with the cell being fitted and cell 0
 * changing places. Lengths are in units of the mean mixed cell, about the fitted cell's centre.
 * In a wedge that reaches its axis, the cells' mirror images follow as further rows. */
#include "geometry/cells.h"
#include "geometry/faces.h"
#include "geometry/paraboloid.h"
#include "geometry/validate.h"
#include "mesh/sample_rows.h"
#include "mesh/section.h"
#include "reconstruct/contact_line.h"
#include "reconstruct/methods.h"
#include "reconstruct/quartic_rows.h"
#include "reconstruct/wisps.h"

enum { MOST_VOLUME_PASSES = 4 };

/* Fourth powers of smaller cells underflow, and their curvatures would not be valid numbers. */
#define LEAST_UNIT (16.0 / PPIC_MAX_MAGNITUDE)

/* A cell that comes within this share of its size touches a wedge's axis. Six digits place that to
 * about 1e-2 of a cell, a thousand cells from the origin. */
#define AXIS_GAP 0.05

/* Of 3 degrees: a normal that turns by less leaves a sliver where it is. */
#define SAME_CORNER_COSINE 0.9986

/* The cells that are this near take the place of a grid's 27: its corners lie at sqrt(3). */
#define NEAREST_CELLS 1.8

typedef struct fit_request {
    const ppic_mesh_stencil *given;
    const mesh_cell *const *known;
    const ppic_stencil_context *context;
    const fit_method *method;
    mesh_form form;
} fit_request;

typedef struct mesh_fit {
    fit_stencil fit;
    const ppic_mesh_stencil *given;
    const mesh_cell *const *known;       /* Its cells as measured, or NULL. */
    const ppic_interface *first;         /* For a second pass; NULL if that is to make its own. */
    const ppic_stencil_context *context; /* For its walls; never NULL. */
    int32_t own;
    ppic_plane own_plane;  /* In a first pass. */
    equivalent_box box;    /* Of the mean mixed cell. */
    double to_cells[3][3]; /* Its axes, over its widths. */
    mesh_cell centre, kept[KEPT_ROWS];
    ppic_paraboloid matched;
    mesh_form form;
    double radius; /* Of the fitted cell's centre in a wedge. */
} mesh_fit;

static bool is_image(const mesh_fit *s, int32_t n)
{
    return n >= s->given->count;
}

static int32_t row_cell(const mesh_fit *s, int32_t n)
{
    n -= is_image(s, n) ? s->given->count : 0;
    return n == 0 ? s->own : n == s->own ? 0 : n;
}

/* NULL if the row's cell is not mixed. `room` may receive it. */
static const mesh_cell *recall_cell(const mesh_fit *s, int32_t n, mesh_cell *room)
{
    const int32_t cell = row_cell(s, n);
    if (!is_mixed(s->given->fractions[cell])) {
        return NULL;
    }
    if (s->known != NULL) {
        return s->known[cell];
    }
    if (cell < KEPT_ROWS) {
        return &s->kept[cell];
    }
    return ppic_measure_mesh_cell(&s->given->cells[cell], room) == PPIC_OK ? room : NULL;
}

static const ppic_plane *cell_plane(const mesh_fit *s, int32_t cell)
{
    if (s->first != NULL) {
        return &s->first[cell].plane;
    }
    return cell == s->own ? &s->own_plane : &s->given->planes[cell];
}

static void to_stencil_units(const mesh_fit *s, const double point[3], double local[3])
{
    for (int i = 0; i < 3; ++i) {
        local[i] = (point[i] - s->centre.centre[i]) / s->box.unit;
    }
}

static ppic_paraboloid to_mesh_coordinates(const mesh_fit *s, const lane_paraboloid *fitted)
{
    const double unit = s->box.unit;
    ppic_paraboloid surface = {
        .a = fitted->a / unit, .b = fitted->b / unit, .sx = fitted->sx, .sy = fitted->sy};
    memcpy(surface.axes, fitted->axes, sizeof surface.axes);
    for (int i = 0; i < 3; ++i) {
        surface.origin[i] = s->centre.centre[i] + unit * fitted->origin[i];
    }
    return surface;
}

/* A surface that a host has set may be of any size, so it is held where its powers stay finite. */
static lane_paraboloid from_mesh_coordinates(const mesh_fit *s, const ppic_paraboloid *surface)
{
    const double most = 1.0 / LEAST_WIDTH;
    lane_paraboloid local = {.a = clamp(surface->a * s->box.unit, -most, most),
                             .b = clamp(surface->b * s->box.unit, -most, most),
                             .sx = clamp(surface->sx, -most, most),
                             .sy = clamp(surface->sy, -most, most)};
    memcpy(local.axes, surface->axes, sizeof local.axes);
    to_stencil_units(s, surface->origin, local.origin);
    for (int i = 0; i < 3; ++i) {
        local.origin[i] = clamp(local.origin[i], -most, most);
    }
    return local;
}

/* In cells. */
static double measure_distance(const mesh_fit *s, const double from[3], const double to[3])
{
    double gap[3];
    subtract(to, from, gap);
    const double cells[3] = {dot(s->to_cells[0], gap), dot(s->to_cells[1], gap),
                             dot(s->to_cells[2], gap)};
    return sqrt(dot(cells, cells));
}

/* A host's own plane may lean out of its layer. */
static cell_section find_section(const mesh_fit *s, const mesh_cell *cell, double fraction,
                                 const ppic_plane *plane)
{
    if (!is_layer(&s->form) || s->known != NULL) {
        return ppic_find_section(cell, fraction, plane);
    }
    ppic_plane upright = {.offset = PPIC_MAX_MAGNITUDE};
    ppic_turn_into_layer(&s->form, plane->normal, upright.normal);
    return ppic_find_section(cell, fraction, &upright);
}

/* Returns the polygon's say in a fit: 0 if it has no area to speak of, or lies far out of reach. */
static double find_polygon(const mesh_fit *s, const mesh_cell *cell, double fraction,
                           const ppic_plane *plane, cell_section *section, polygon_moments *polygon)
{
    *section = find_section(s, cell, fraction, plane);
    if (!ppic_measure_section(cell, section, s->centre.centre, s->box.unit, polygon) ||
        largest_size(polygon->centroid) > 1.0 / LEAST_WIDTH) {
        return 0.0;
    }
    polygon->density *= s->box.stretch;
    return s->fit.method->weigh(fraction);
}

static void mirror_polygon(const mesh_fit *s, polygon_moments *polygon)
{
    ppic_mirror_point(&s->form, s->radius, polygon->centroid);
    ppic_mirror_point(&s->form, 0.0, polygon->spread[0]);
    ppic_mirror_point(&s->form, 0.0, polygon->spread[1]);
    polygon->density = -polygon->density;
}

static void mirror_sample(const mesh_fit *s, patch_sample *sample)
{
    for (int k = 0; k < SAMPLE_POINTS; ++k) {
        ppic_mirror_point(&s->form, s->radius, sample->points[k]);
    }
    ppic_mirror_point(&s->form, 0.0, sample->normal);
}

static void project_row(const fit_stencil *fit, int n, fit_row *row)
{
    const mesh_fit *s = (const mesh_fit *)fit;
    const int32_t index = row_cell(s, n);
    mesh_cell room;
    const mesh_cell *cell = recall_cell(s, n, &room);
    cell_section section;
    polygon_moments polygon;
    const double say = cell == NULL ? 0.0
                                    : find_polygon(s, cell, s->given->fractions[index],
                                                   cell_plane(s, index), &section, &polygon);
    *row = (fit_row){.weight = 0.0};
    if (say > 0.0) {
        if (is_image(s, n)) {
            mirror_polygon(s, &polygon);
        }
        project_polygon(&fit->frame, &polygon,
                        measure_distance(s, fit->frame.origin, polygon.centroid), say, row);
    }
}

static void find_contact(const fit_stencil *fit, int n, contact_row *row)
{
    const mesh_fit *s = (const mesh_fit *)fit;
    const ppic_wall_face *wall = &s->context->walls[n];
    const double fraction = s->given->fractions[wall->cell];
    *row = (contact_row){.wall = {1.0, 0.0, 0.0}, .sine = 1.0};
    mesh_cell room;
    const mesh_cell *cell = recall_cell(s, row_cell(s, wall->cell), &room);
    if (cell == NULL || is_unsupported(fraction, ppic_find_mesh_lack(s->given, wall->cell, true))) {
        return;
    }
    const cell_section section = find_section(s, cell, fraction, cell_plane(s, wall->cell));
    const ppic_plane plane = {{section.normal[0], section.normal[1], section.normal[2]},
                              section.height};
    const ppic_polyhedron face = slice_faces(cell->faces, wall->face, 1);
    contact_line line;
    if (!ppic_find_contact_line(&face, cell->centre, &plane, wall->angle, &line)) {
        return;
    }
    double point[3];
    double end[3];
    to_stencil_units(s, cell->centre, point);
    for (int i = 0; i < 3; ++i) {
        point[i] += line.middle[i] / s->box.unit;
        end[i] = point[i] + line.span[i] / s->box.unit;
    }
    const double distance = measure_distance(s, fit->frame.origin, point);
    if (distance < NEAREST_CELLS) {
        *row = (contact_row){{point[0], point[1], point[2]},
                             {line.wall[0], line.wall[1], line.wall[2]},
                             line.cosine,
                             line.sine,
                             is_layer(&s->form) ? 1.0 : measure_distance(s, point, end),
                             distance};
    }
}

/* Once the frame has its origin. */
static void look_for_contacts(mesh_fit *s)
{
    s->fit.contact_count = s->context->wall_count;
    s->fit.has_contacts = false;
    for (int n = 0; n < s->fit.contact_count && !s->fit.has_contacts; ++n) {
        contact_row row;
        find_contact(&s->fit, n, &row);
        s->fit.has_contacts = row.weight > 0.0;
    }
}

/* As a share of the equivalent box, so that thin tetrahedra do not pass for a thin sheet. */
static double share_missing(const mesh_fit *s, int n, const mesh_cell *cell, double held)
{
    const double *widths = s->box.widths;
    const double unit = s->box.unit;
    const double missing =
        s->given->fractions[row_cell(s, n)] * cell->volume - clamp(held, 0.0, cell->volume);
    const double box = unit * unit * unit * widths[0] * widths[1] * widths[2] / s->box.stretch;
    return clamp(missing, -box, box) / box;
}

static double measure_defect(const fit_stencil *fit, int n, const trial_surface *trial,
                             wide_mask active, double *volume)
{
    const mesh_fit *s = (const mesh_fit *)fit;
    *volume = s->box.widths[0] * s->box.widths[1] * s->box.widths[2];
    mesh_cell room;
    const mesh_cell *cell = recall_cell(s, n, &room);
    if (cell == NULL || !active) {
        return 0.0;
    }
    ppic_paraboloid surface = to_mesh_coordinates(s, &trial->paraboloid);
    if (is_image(s, n)) {
        ppic_mirror_surface(&s->form, ppic_find_radius(&s->form, (const double[3]){0.0, 0.0, 0.0}),
                            &surface);
    }
    return share_missing(s, n, cell, ppic_clip_mesh_cell(cell, &surface));
}

/* Only mixed cells are compared, since a fit may not read the others. */
static fraction_errors compare_with_plane(const fit_stencil *fit, const trial_surface *trial,
                                          wide_mask active)
{
    const mesh_fit *s = (const mesh_fit *)fit;
    const double *normal = fit->frame.axes[2];
    const double own_centre[3] = {0.0, 0.0, 0.0};
    fraction_errors errors = {0.0, 0.0, 0.0};
    for (int n = 0; n < s->given->count; ++n) {
        mesh_cell room;
        const mesh_cell *cell = recall_cell(s, n, &room);
        double centre[3];
        to_stencil_units(s, cell != NULL ? cell->centre : s->centre.centre, centre);
        if (cell == NULL || measure_distance(s, own_centre, centre) > NEAREST_CELLS) {
            continue;
        }
        const double height = s->box.unit * (dot(normal, fit->frame.origin) - dot(normal, centre));
        plane_cut cut;
        ppic_cut_mesh_cell(cell, normal, height, PLANE_VOLUME, &cut);
        double volume = 0.0;
        const double flat = share_missing(s, n, cell, cut.volume);
        const double curved = measure_defect(fit, n, trial, active, &volume);
        errors.of_plane += flat * flat;
        errors.of_surface += curved * curved;
        errors.count += 1.0;
    }
    return errors;
}

/* The match is made in the mesh's coordinates, and kept there, since they may limit it. */
static wide_mask match_cell(fit_stencil *fit, lane_paraboloid *surface, wide_mask active)
{
    mesh_fit *s = (mesh_fit *)fit;
    s->matched = to_mesh_coordinates(s, surface);
    if (!active || ppic_match_mesh_cell(&s->centre, fit->fraction, &s->matched) != PPIC_OK) {
        return false;
    }
    to_stencil_units(s, s->matched.origin, surface->origin);
    return true;
}

static ppic_status fit_cell(const fit_request *request, int32_t own, ppic_interface *result);

/* False if the patch has no say. */
static bool take_sample(const mesh_fit *s, const mesh_cell *cell, double fraction,
                        const ppic_paraboloid *first, patch_sample *sample)
{
    if (ppic_recall_sample(cell, fraction, first, s->centre.centre, s->box.unit, sample)) {
        return largest_size(sample->points[SAMPLE_CENTRE]) <= 1.0 / LEAST_WIDTH;
    }
    const lane_paraboloid surface = from_mesh_coordinates(s, first);
    const lane_quadric phi = expand_paraboloid(&surface);
    ppic_plane tangent = {.offset = PPIC_MAX_MAGNITUDE};
    find_tangent_normal(&phi, surface.origin, surface.axes[2], tangent.normal);
    cell_section section;
    polygon_moments polygon;
    const double say = find_polygon(s, cell, fraction, &tangent, &section, &polygon);
    if (say > 0.0) {
        ppic_sample_section(cell, &section, &polygon, &phi, s->centre.centre, s->box.unit, sample);
        sample->area = polygon_area(&polygon) / s->box.stretch * sqrt(say);
        ppic_keep_sample(cell, fraction, first, s->centre.centre, s->box.unit, sample);
    }
    return say > 0.0;
}

/* The first pass's surface of a mixed cell, or NULL. `room` may receive it. */
static const ppic_paraboloid *find_first_surface(const mesh_fit *s, int32_t cell,
                                                 ppic_interface *room)
{
    if (s->first != NULL) {
        return &s->first[cell].surface;
    }
    const fit_request request = {s->given, s->known, s->context, s->fit.method, s->form};
    return fit_cell(&request, cell, room) == PPIC_OK ? &room->surface : NULL;
}

static double gather_sample(const fit_stencil *fit, int n, const double from[3],
                            patch_sample *sample)
{
    const mesh_fit *s = (const mesh_fit *)fit;
    const int32_t index = row_cell(s, n);
    mesh_cell room;
    ppic_interface spare;
    const mesh_cell *cell = recall_cell(s, n, &room);
    const ppic_paraboloid *first = cell != NULL ? find_first_surface(s, index, &spare) : NULL;
    if (first == NULL || !take_sample(s, cell, s->given->fractions[index], first, sample)) {
        *sample = (patch_sample){.area = 0.0};
        return 0.0;
    }
    if (is_image(s, n)) {
        mirror_sample(s, sample);
    }
    return measure_distance(s, from, sample->points[SAMPLE_CENTRE]);
}

static double gather_row(const void *stencil, int n, void *numbers)
{
    const fit_stencil *fit = stencil;
    patch_sample sample;
    const double distance = gather_sample(fit, n, fit->frame.origin, &sample);
    memcpy(numbers, &sample, sizeof sample);
    return weigh_sample(&fit->frame, &sample, distance);
}

static void add_samples(const fit_stencil *fit, quartic_fit *sums)
{
    const sample_rows rows = {fit->frame.origin, (const double *)fit->frame.axes, gather_row, fit,
                              fit->row_count};
    SELECT_KERNEL(ppic_add_sample_rows)(&rows, sums);
}

static const fit_cells polyhedra_as_cells = {
    project_row,        find_contact, gather_sample, measure_defect,
    compare_with_plane, match_cell,   add_samples,   NULL};

/* A tetrahedron's own shape is a matter of chance, so the mixed cells set the scales together. */
static ppic_status measure_mixed_cells(mesh_fit *s)
{
    const ppic_mesh_stencil *stencil = s->given;
    double mean[3][3] = {{0.0}};
    double count = 0.0;
    for (int32_t n = 0; n < stencil->count; ++n) {
        if (!is_mixed(stencil->fractions[n])) {
            continue;
        }
        mesh_cell other;
        mesh_cell *room = n < KEPT_ROWS ? &s->kept[n] : &other;
        const mesh_cell *cell = s->known != NULL ? s->known[n] : room;
        TRY(s->known == NULL ? ppic_measure_mesh_cell(&stencil->cells[n], room) : PPIC_OK);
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
    s->box = ppic_find_equivalent_box(&s->form, mean);
    for (int k = 0; k < 9; ++k) {
        const bool is_across = k / 3 == 2 && is_layer(&s->form);
        s->to_cells[k / 3][k % 3] = is_across ? 0.0 : s->box.axes[k / 3][k % 3] / s->box.widths[k / 3];
    }
    return PPIC_OK;
}

/* In a layer, the frame's y runs across it. */
static void orient_stencil(mesh_fit *s, const double normal[3])
{
    double turned[3];
    ppic_turn_into_layer(&s->form, normal, turned);
    double in_box[3];
    ppic_turn_to_box(&s->box, turned, in_box);
    in_box[2] = is_layer(&s->form) ? 0.0 : in_box[2];
    fit_frame *frame = &s->fit.frame;
    *frame = (fit_frame){.is_revolved = s->form.kind == PPIC_MESH_WEDGE};
    orient_frame(frame, in_box, s->box.widths);
    frame->is_straight[1] = frame->is_cylinder = is_layer(&s->form);
    for (int i = 0; i < 3; ++i) {
        memcpy(in_box, frame->axes[i], sizeof in_box);
        ppic_turn_from_box(&s->box, in_box, frame->axes[i]);
        frame->outward[i] = frame->is_revolved ? s->form.outward[i] / s->radius : 0.0;
    }
}

static bool touches_axis(const mesh_fit *s, const mesh_cell *cell)
{
    const double gap = AXIS_GAP * ppic_measure_spread(cell, s->form.outward);
    if (ppic_find_radius(&s->form, cell->centre) >
        measure_box_reach(&cell->bounds, s->form.outward) + gap) {
        return false;
    }
    for (int32_t n = 0; n < count_faces(cell->faces); ++n) {
        const face_view face = view_face(cell->faces, n);
        for (int32_t k = 0; k < face.corner_count; ++k) {
            if (ppic_find_radius(&s->form, face_corner(cell->faces, &face, k)) <= gap) {
                return true;
            }
        }
    }
    return false;
}

/* Finds the stencil's distance from a wedge's axis, and adds the images if it reaches that. */
static void place_axis(mesh_fit *s)
{
    const double radius = ppic_find_radius(&s->form, s->centre.centre);
    s->radius = clamp(radius / s->box.unit, LEAST_WIDTH, PPIC_MAX_MAGNITUDE);
    for (int32_t n = 0; n < s->given->count && s->given->count <= INT32_MAX / 2; ++n) {
        mesh_cell room;
        const mesh_cell *cell = recall_cell(s, n, &room);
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
    s->known = request->known;
    s->form = request->form;
    s->given = stencil;
    s->context = context;
    s->first = context->interfaces;
    s->own = own;
    TRY(measure_mixed_cells(s));
    for (int32_t n = 0; n < context->wall_count; ++n) {
        const ppic_wall_face *wall = &context->walls[n];
        if (is_mixed(stencil->fractions[wall->cell]) &&
            wall->face >= count_faces(&stencil->cells[wall->cell])) {
            return PPIC_BAD_INDEX;
        }
    }
    s->fit.cells = &polyhedra_as_cells;
    s->fit.method = request->method;
    s->fit.usable = s->box.unit >= LEAST_UNIT;
    s->fit.fraction = stencil->fractions[own];
    s->fit.lack = ppic_find_mesh_lack(stencil, own, context->wall_count > 0);
    s->fit.unit = s->box.unit;
    s->fit.most_volume_passes = MOST_VOLUME_PASSES;
    s->fit.row_count = stencil->count;
    if (s->fit.usable && s->form.kind == PPIC_MESH_WEDGE) {
        place_axis(s);
    }
    return PPIC_OK;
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
    if (find_polygon(s, &s->centre, s->fit.fraction, &s->own_plane, &section, &polygon) == 0.0) {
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
    double middle[3];
    for (int i = 0; i < 3; ++i) {
        middle[i] = s->centre.mean[i] / s->box.unit;
    }
    s->own_plane.offset = PPIC_MAX_MAGNITUDE;
    find_tangent_normal(&phi, middle, surface.axes[2], s->own_plane.normal);
    fit_results second;
    if (dot(s->own_plane.normal, surface.axes[2]) < SAME_CORNER_COSINE &&
        fit_about_own_plane(s, &second) && second.outcomes[0] == FIT_CURVED) {
        *results = second;
    }
}

/* The first pass, for any mixed cell of the stencil. */
static ppic_status fit_cell(const fit_request *request, int32_t own, ppic_interface *result)
{
    const ppic_mesh_stencil *stencil = request->given;
    const mesh_cell *const *known = request->known;
    const fit_method *method = request->method;
    const double fraction = stencil->fractions[own];
    *result = (ppic_interface){.fell_back = method->fit != NULL ? 1.0 : 0.0};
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
        ppic_corner_mesh_plane(&s.form, &s.centre, fraction, &corner.plane);
        TRY(ppic_settle_mesh_plane(cell, fraction, corner.plane.normal, &corner));
        result->surface = corner.surface;
    } else if (results.outcomes[0] != FIT_FAILED) {
        take_fit(&s, &results, result);
    }
    return PPIC_OK;
}

/* Improves the first cell's interface. */
static ppic_status refit_cell(const fit_request *request, ppic_interface *result)
{
    mesh_fit s;
    TRY(open_stencil(request, 0, &s));
    s.own_plane = result->plane;
    if (s.fit.usable && is_worth_refitting(result)) {
        const lane_paraboloid surface = from_mesh_coordinates(&s, &result->surface);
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

/* Checks the mixed cells of a host's stencil and their planes, and finds what kind of mesh it is. */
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
    fit_request request = {stencil, known->cells, context, method, {.kind = PPIC_MESH_3D}};
    if (known->form != NULL) {
        request.form = *known->form;
    } else {
        TRY(survey_stencil(&request));
    }
    ppic_interface found;
    if (first != NULL) {
        found = first[0];
    } else {
        TRY(fit_cell(&request, 0, &found));
    }
    TRY(method->refit != NULL ? refit_cell(&request, &found) : PPIC_OK);
    *result = found;
    return PPIC_OK;
}

ppic_status ppic_fit_mesh_stencil(const ppic_mesh_stencil *stencil,
                                  const ppic_stencil_context *context,
                                  const ppic_fit_options *options, ppic_interface *result)
{
    const known_cells nothing = {NULL, NULL};
    return ppic_fit_known_stencil(stencil, &nothing, context, options, result);
}

ppic_status ppic_fit_mesh_paraboloid(const ppic_mesh_stencil *stencil,
                                     const ppic_fit_options *options, ppic_interface *result)
{
    return ppic_fit_mesh_stencil(stencil, NULL, options, result);
}

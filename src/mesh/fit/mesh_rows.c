/* What the fit asks of a stencil of polyhedra: polygons, volumes and samples. */
#include "mesh/fit/mesh_fit.h"
#include "mesh/fit/sample_rows.h"
#include "reconstruct/quartic_rows.h"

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

lane_paraboloid ppic_from_mesh_coordinates(const mesh_fit *s, const ppic_paraboloid *surface)
{
    const double most = 1.0 / LEAST_ASPECT;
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

double ppic_find_row_polygon(const mesh_fit *s, const mesh_cell *cell, double fraction,
                             const ppic_plane *plane, cell_section *section,
                             polygon_moments *polygon)
{
    *section = find_row_section(s, cell, fraction, plane);
    if (!ppic_measure_section(cell, section, s->centre.centre, s->box.unit, polygon) ||
        largest_size(polygon->centroid) > 1.0 / LEAST_ASPECT) {
        return 0.0;
    }
    polygon->density *= s->box.stretch;
    return s->fit.method->weigh(fraction);
}

static void mirror_polygon(const mesh_fit *s, polygon_moments *polygon)
{
    ppic_mirror_point(s->form, s->radius, polygon->centroid);
    ppic_mirror_point(s->form, 0.0, polygon->spread[0]);
    ppic_mirror_point(s->form, 0.0, polygon->spread[1]);
    polygon->density = -polygon->density;
}

static void mirror_sample(const mesh_fit *s, patch_sample *sample)
{
    for (int k = 0; k < SAMPLE_POINTS; ++k) {
        ppic_mirror_point(s->form, s->radius, sample->points[k]);
    }
    ppic_mirror_point(s->form, 0.0, sample->normal);
}

static double gather_polygon(const fit_stencil *fit, int n, polygon_moments *polygon)
{
    const mesh_fit *s = (const mesh_fit *)fit;
    const int32_t index = row_cell(s, n);
    mesh_cell room;
    const mesh_cell *cell = recall_row_cell(s, n, &room);
    cell_section section;
    const double say = cell == NULL
                           ? 0.0
                           : ppic_find_row_polygon(s, cell, s->given->fractions[index],
                                                   cell_plane(s, index), &section, polygon);
    if (say == 0.0) {
        *polygon = (polygon_moments){.density = 0.0};
    } else if (is_image(s, n)) {
        mirror_polygon(s, polygon);
    }
    return say;
}

static void project_row(const fit_stencil *fit, int n, fit_row *row)
{
    polygon_moments polygon;
    const double say = gather_polygon(fit, n, &polygon);
    *row = (fit_row){.weight = 0.0};
    if (say > 0.0) {
        const double distance =
            measure_distance((const mesh_fit *)fit, fit->frame.origin, polygon.centroid);
        project_polygon(&fit->frame, &polygon,
                        say * weigh_by_distance(&fit->frame, polygon.centroid, distance), say, row);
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
    const mesh_cell *cell = recall_row_cell(s, n, &room);
    if (cell == NULL || !active) {
        return 0.0;
    }
    ppic_paraboloid surface = to_mesh_coordinates(s, &trial->paraboloid);
    if (is_image(s, n)) {
        ppic_mirror_surface(s->form, ppic_find_radius(s->form, (const double[3]){0.0, 0.0, 0.0}),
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
        const mesh_cell *cell = recall_row_cell(s, n, &room);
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

/* False if the patch has no say. */
static bool take_sample(const mesh_fit *s, const mesh_cell *cell, double fraction,
                        const ppic_paraboloid *first, patch_sample *sample)
{
    if (ppic_recall_sample(cell, fraction, first, s->centre.centre, s->box.unit, sample)) {
        return largest_size(sample->points[SAMPLE_CENTRE]) <= 1.0 / LEAST_ASPECT;
    }
    const lane_paraboloid surface = ppic_from_mesh_coordinates(s, first);
    const lane_quadric phi = expand_paraboloid(&surface);
    ppic_plane tangent = {.offset = PPIC_MAX_MAGNITUDE};
    find_tangent_normal(&phi, surface.origin, surface.axes[2], tangent.normal);
    cell_section section;
    polygon_moments polygon;
    const double say = ppic_find_row_polygon(s, cell, fraction, &tangent, &section, &polygon);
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
    const fit_request *request = s->request;
    if (request->context->interfaces != NULL) {
        return &request->context->interfaces[cell].surface;
    }
    double roughness = 0.0;
    return request->fit_first(request, cell, room, &roughness) == PPIC_OK ? &room->surface : NULL;
}

static double gather_sample(const fit_stencil *fit, int n, const double from[3],
                            patch_sample *sample)
{
    const mesh_fit *s = (const mesh_fit *)fit;
    const int32_t index = row_cell(s, n);
    mesh_cell room;
    ppic_interface spare;
    const mesh_cell *cell = recall_row_cell(s, n, &room);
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

const fit_cells *ppic_polyhedra_as_cells(void)
{
    static const fit_cells cells = {gather_polygon, project_row,    ppic_find_mesh_contact,
                                    gather_sample,  measure_defect, compare_with_plane,
                                    match_cell,     add_samples,    NULL};
    return &cells;
}

#include "reconstruct/mesh_rows.h"

#include "geometry/cells.h"
#include "geometry/paraboloid.h"
#include "geometry/plane_cut.h"
#include "geometry/validate.h"

/* Smaller polygons than this, in units of the cell, are rounding noise. */
#define LEAST_AREA 1e-14

/* A plane is moved if it misses the volume of its cell's scarcer phase by more than this share. */
#define LARGEST_MISS 1e-6

/* Fourth powers of smaller cells underflow, and their curvatures would not be valid numbers. */
#define LEAST_UNIT (16.0 / PPIC_MAX_MAGNITUDE)

/* The share of its thickness by which polygons may stray from a layer. */
#define LAYER_TOLERANCE 1e-6

/* The part of a cell's plane inside it. */
typedef struct section {
    double normal[3], height;
    plane_cut cut;
    double shortfall; /* The liquid that the plane leaves out. */
} section;

static void cut_section(const mesh_row *row, section *found)
{
    const mesh_cell *cell = &row->cell;
    found->cut = ppic_cut_polyhedron_by_plane(cell->faces, cell->centre, found->normal,
                                              found->height, PLANE_SECOND);
    found->shortfall = row->fraction * cell->volume - found->cut.volume;
}

/* The caller's offset saves a search, if it is right. */
static section find_section(const mesh_row *row, const ppic_plane *plane)
{
    const mesh_cell *cell = &row->cell;
    section found;
    const double length = ppic_normalise(plane->normal, found.normal);
    const double level = plane->offset - dot(plane->normal, cell->centre);
    if (fabs(level) < length * measure_box_reach(&cell->bounds, found.normal)) {
        found.height = level / length;
        cut_section(row, &found);
        const double scarcer = smaller(row->fraction, 1.0 - row->fraction) * cell->volume;
        if (fabs(found.shortfall) <= LARGEST_MISS * scarcer) {
            return found;
        }
    }
    found.height = ppic_find_plane_height(cell->faces, cell->centre, found.normal, row->fraction,
                                          cell->volume);
    cut_section(row, &found);
    return found;
}

/* u' S v, for the section's second moments S. */
static double second_moment(const plane_cut *cut, const double u[3], const double v[3])
{
    const double *s = cut->area_second;
    const double rows[3][3] = {{s[0], s[1], s[2]}, {s[1], s[3], s[4]}, {s[2], s[4], s[5]}};
    return u[0] * dot(rows[0], v) + u[1] * dot(rows[1], v) + u[2] * dot(rows[2], v);
}

/* False if the section has no area to speak of. */
static bool measure_polygon(const mesh_rows *rows, const mesh_cell *cell, const section *found,
                            polygon_moments *polygon)
{
    const double over = 1.0 / rows->box.unit;
    const double area = over * over;
    const plane_cut *cut = &found->cut;
    double e[3][3];
    ppic_frame_from_normal(found->normal, e);
    const planar_sums sums = {area * cut->area,
                              area * over * dot(e[0], cut->area_first),
                              area * over * dot(e[1], cut->area_first),
                              area * area * second_moment(cut, e[0], e[0]),
                              area * area * second_moment(cut, e[0], e[1]),
                              area * area * second_moment(cut, e[1], e[1])};
    if (sums.area <= LEAST_AREA) {
        return false;
    }
    const polygon_moments flat = planar_polygon(&sums);
    /* Far from the origin, the shortfall restores the digits that the offset has lost. */
    const double height = found->height + found->shortfall / cut->area;
    for (int i = 0; i < 3; ++i) {
        const double foot = (cell->centre[i] - rows->centre.centre[i]) + height * e[2][i];
        polygon->centroid[i] =
            over * foot + flat.centroid[0] * e[0][i] + flat.centroid[1] * e[1][i];
        for (int n = 0; n < 2; ++n) {
            polygon->spread[n][i] = flat.spread[n][0] * e[0][i] + flat.spread[n][1] * e[1][i];
        }
    }
    polygon->density = flat.density;
    return true;
}

/* In cells, from the frame's origin. */
static double measure_distance(const mesh_rows *rows, const double point[3])
{
    double gap[3];
    double turned[3];
    subtract(point, rows->frame.origin, gap);
    ppic_turn_to_box(&rows->box, gap, turned);
    for (int i = 0; i < 3; ++i) {
        turned[i] /= rows->box.widths[i];
    }
    return sqrt(dot(turned, turned));
}

static void set_frame(mesh_rows *rows, const double normal[3], const double origin[3])
{
    double turned[3];
    ppic_turn_to_box(&rows->box, normal, turned);
    fit_frame in_box;
    orient_frame(&in_box, turned, rows->box.widths);
    memcpy(in_box.origin, origin, sizeof in_box.origin);
    rows->frame = in_box;
    for (int i = 0; i < 3; ++i) {
        ppic_turn_from_box(&rows->box, in_box.axes[i], rows->frame.axes[i]);
    }
}

/* False if the cell has no row. */
static bool build_row(const mesh_rows *rows, int32_t n, mesh_row *row)
{
    const ppic_mesh_stencil *stencil = rows->stencil;
    row->fraction = stencil->fractions[n];
    if (!is_mixed(row->fraction) ||
        ppic_measure_mesh_cell(&stencil->cells[n], &row->cell) != PPIC_OK) {
        return false;
    }
    const section found = find_section(row, &stencil->planes[n]);
    polygon_moments polygon;
    if (!measure_polygon(rows, &row->cell, &found, &polygon)) {
        return false;
    }
    const double weight = distance_weight(measure_distance(rows, polygon.centroid)) *
                          (rows->method == PPIC_JIBBEN ? fraction_weight(row->fraction) : 1.0);
    row->shadow = project_polygon(&rows->frame, &polygon, weight, &row->volume);
    return n == 0 || row->shadow.weight > 0.0;
}

/* A tetrahedron's own shape is a matter of chance, so the mixed cells set the scales together. */
static ppic_status measure_mixed_cells(mesh_rows *rows)
{
    const ppic_mesh_stencil *stencil = rows->stencil;
    double mean[3][3] = {{0.0}};
    double count = 0.0;
    for (int32_t n = 0; n < stencil->count; ++n) {
        if (!is_mixed(stencil->fractions[n])) {
            continue;
        }
        mesh_cell other;
        mesh_cell *cell = n == 0 ? &rows->centre : &other;
        TRY(ppic_measure_mesh_cell(&stencil->cells[n], cell));
        TRY(ppic_validate_plane(&stencil->planes[n]));
        const corner_spread spread = ppic_spread_corners(cell);
        count += 1.0;
        for (int k = 0; k < 9; ++k) {
            mean[k / 3][k % 3] += (spread.covariance[k / 3][k % 3] - mean[k / 3][k % 3]) / count;
        }
    }
    rows->box = ppic_find_equivalent_box(mean);
    return PPIC_OK;
}

/* Sets the frame on the centre's polygon, if there is one. */
static bool frame_centre(mesh_rows *rows)
{
    const mesh_row row = {.cell = rows->centre, .fraction = rows->stencil->fractions[0]};
    const section found = find_section(&row, &rows->stencil->planes[0]);
    polygon_moments polygon;
    if (rows->box.unit < LEAST_UNIT || !measure_polygon(rows, &row.cell, &found, &polygon)) {
        return false;
    }
    set_frame(rows, found.normal, polygon.centroid);
    return true;
}

ppic_status ppic_gather_mesh_rows(const ppic_mesh_stencil *stencil, ppic_method method,
                                  mesh_rows *rows)
{
    rows->stencil = stencil;
    rows->method = method;
    rows->kept_count = 0;
    TRY(measure_mixed_cells(rows));
    int32_t n = frame_centre(rows) ? 0 : stencil->count;
    for (; n < stencil->count && rows->kept_count < KEPT_MESH_ROWS; ++n) {
        rows->kept_count += build_row(rows, n, &rows->kept[rows->kept_count]);
    }
    rows->resume_cell = n;
    return PPIC_OK;
}

const mesh_row *ppic_next_mesh_row(const mesh_rows *rows, mesh_row_walk *walk)
{
    if (walk->position < rows->kept_count) {
        return &rows->kept[walk->position++];
    }
    const int32_t skipped = rows->resume_cell - rows->kept_count;
    while (walk->position + skipped < rows->stencil->count) {
        if (build_row(rows, skipped + walk->position++, &walk->spare)) {
            return &walk->spare;
        }
    }
    return NULL;
}

static void turn_shadow(const principal_axes *turn, fit_row *shadow)
{
    turn_to_axes(turn, &shadow->x, &shadow->y);
    for (int n = 0; n < 2; ++n) {
        turn_to_axes(turn, &shadow->spread[n][0], &shadow->spread[n][1]);
    }
}

/* Whether all the shadows have the centre's mean and variance along an axis of the turned frame. */
static bool span_one_layer(const mesh_rows *rows, const principal_axes *turn, int axis)
{
    double variance = 0.0;
    mesh_row_walk walk = {.position = 0};
    for (const mesh_row *row = NULL; (row = ppic_next_mesh_row(rows, &walk)) != NULL;) {
        fit_row shadow = row->shadow;
        turn_shadow(turn, &shadow);
        double means[FIT_TERMS];
        mean_terms(&shadow, means);
        const double offset = means[1 + axis];
        const double square = means[3 + 2 * axis];
        variance = row == rows->kept ? square : variance;
        if (offset * offset > LAYER_TOLERANCE * LAYER_TOLERANCE * variance ||
            fabs(square - variance) > LAYER_TOLERANCE * variance) {
            return false;
        }
    }
    return true;
}

int ppic_align_with_layer(mesh_rows *rows)
{
    double xx = 0.0;
    double xy = 0.0;
    double yy = 0.0;
    for (int32_t n = 0; n < rows->kept_count; ++n) {
        const fit_row *shadow = &rows->kept[n].shadow;
        xx += shadow->x * shadow->x;
        xy += shadow->x * shadow->y;
        yy += shadow->y * shadow->y;
    }
    const principal_axes turn = find_principal_axes(xx, xy, yy);
    const int axis = turn.values[1] < turn.values[0];
    if (!span_one_layer(rows, &turn, axis)) {
        return -1;
    }
    for (int i = 0; i < 3; ++i) {
        turn_to_axes(&turn, &rows->frame.axes[0][i], &rows->frame.axes[1][i]);
    }
    for (int32_t n = 0; n < rows->kept_count; ++n) {
        turn_shadow(&turn, &rows->kept[n].shadow);
    }
    return axis;
}

#include "block/sharp_faces.h"

#include "block/boundary.h"
#include "geometry/vector.h"
#include "reconstruct/wisps.h"

#include <math.h>

/* Keeps a curvature a valid number. */
#define LEAST_LENGTH (4.0 / PPIC_MAX_MAGNITUDE)

typedef struct face_cells {
    int32_t own[3], other[3];
    int axis;
} face_cells;

/* The sine of the interface's rise from this face to the next along `across`, in units of the
 * liquid in the two layers. Gentle slopes are a height function's; a whole step is a right angle.
 * At a wetted wall the contact angle sets it.
 */
static double find_rise(const grid_view *grid, const ppic_field *fraction, const face_cells *face,
                        int across, int32_t side, double *step)
{
    double height = 0.0;
    *step = 0.0;
    const int beside = 2 * across + (side > 0);
    const ppic_edge_kind edge = ppic_classify_face(grid, face->own, beside);
    if (edge == PPIC_EDGE_WETTED) {
        *step = 1.0;
        return cos(ppic_read_angle(grid, face->own, beside));
    }
    for (int n = 0; n < 2; ++n) {
        const int32_t *cell = n == 0 ? face->own : face->other;
        int32_t next[3] = {cell[0], cell[1], cell[2]};
        next[across] += side;
        const double more =
            is_solid(grid, next) || (edge != PPIC_EDGE_NONE && grid->boundary != NULL)
                ? 0.0
                : *field_at(fraction, next) - *field_at(fraction, cell);
        *step += more;
        height += more * cell_width(grid, face->axis, cell[face->axis]);
    }
    const double run = 0.5 * (cell_width(grid, across, face->own[across]) +
                              cell_width(grid, across, face->own[across] + side));
    const double whole = smaller(fabs(*step), 1.0);
    return (1.0 - whole) * clamp(height, -run, run) / run + whole * clamp(*step, -1.0, 1.0);
}

/* The length of a ring's face round the axis. A cylinder adds n_r / r to the curvature. */
static double revolve_face(const grid_view *grid, const face_cells *face, bool is_liquid,
                           double *curvature)
{
    if (face->axis != grid->radial) {
        return cell_depth(grid, face->own);
    }
    const bool is_outer = face->other[face->axis] > face->own[face->axis];
    const double radius = face_radius(grid, face->own[face->axis] + is_outer);
    *curvature += (is_outer == is_liquid ? 1.0 : -1.0) / larger(radius, LEAST_LENGTH);
    return TWO_PI * radius;
}

static void add_face(const grid_view *grid, const ppic_field *fraction, const face_cells *face,
                     sharp_sums *sums)
{
    const double own = *field_at(fraction, face->own);
    const double other = *field_at(fraction, face->other);
    if (find_sharpness(own, other) == 0.0) {
        return;
    }
    double area = 1.0;
    double curvature = 0.0;
    for (int n = 1; n < 3; ++n) {
        const int across = (face->axis + n) % 3;
        const double width = cell_width(grid, across, face->own[across]);
        area *= grid->has_rings && across == 2 ? revolve_face(grid, face, own >= 0.5, &curvature)
                                               : width;
        for (int32_t side = -1; side <= 1; side += 2) {
            double step = 0.0;
            curvature -= find_rise(grid, fraction, face, across, side, &step) *
                         face_flare(grid, across, face->own[across], side > 0) /
                         larger(width, LEAST_LENGTH);
            sums->steps = clamp(step * step, sums->steps, 1.0);
        }
    }
    add_sharp_face(own, other, area, curvature, sums);
}

sharp_sums ppic_measure_sharp_cell(const grid_view *grid, const ppic_field *fraction,
                                   const int32_t cell[3])
{
    sharp_sums sums = {.area = 0.0};
    for (int n = 0; n < 6; ++n) {
        face_cells face = {{cell[0], cell[1], cell[2]}, {cell[0], cell[1], cell[2]}, n / 2};
        face.other[face.axis] += n % 2 == 0 ? -1 : 1;
        if (ppic_classify_face(grid, cell, n) == PPIC_EDGE_NONE) {
            add_face(grid, fraction, &face, &sums);
        }
    }
    return sums;
}

/* Visits both cells of a face that may be sharp, each just once. */
static ppic_status visit_face(sharp_search *search, const int32_t first[3], int axis, int32_t side)
{
    int32_t cell[3] = {first[0], first[1], first[2]};
    for (int n = 0; n < 2; ++n, cell[axis] += side) {
        if (!range_contains(&search->grid->cells, cell) || is_solid(search->grid, cell) ||
            (*phases_at(search->phases, cell) & IS_MARKED) != 0U) {
            continue;
        }
        *phases_at(search->phases, cell) |= IS_MARKED;
        TRY(ppic_validate_cell_angles(search->grid, cell));
        const sharp_sums sums = ppic_measure_sharp_cell(search->grid, search->fraction, cell);
        if (sums.area > 0.0) {
            TRY(RESERVE(search->records->sharp_cells, search->count + 1));
            search->records->sharp_cells.items[search->count++] =
                (sharp_cell){{cell[0], cell[1], cell[2]}, sums};
        }
    }
    return PPIC_OK;
}

/* One cell has only liquid and the other only gas. */
static inline bool are_opposite(unsigned first, unsigned second)
{
    return ((first ^ second) & HAS_BOTH) == HAS_BOTH;
}

/* The map is searched as one long row. Pairs that wrap round its edges do no harm. */
static ppic_status visit_pure_faces(sharp_search *search, int axis)
{
    const phase_map *map = search->phases;
    const size_t step = (size_t)map->stride[axis];
    const size_t count = count_cells(&map->covered) - step;
    const uint8_t *low = map->bytes;
    const uint8_t *high = low + step;
    uint8_t any = 0;
    for (size_t n = 0; n < count; ++n) {
        any |= (uint8_t)are_opposite(low[n], high[n]);
    }
    for (size_t n = 0; any != 0U && n < count; ++n) {
        if (are_opposite(low[n], high[n])) {
            int32_t cell[3];
            for (size_t k = 0, rest = n; k < 3; ++k) {
                const int along = map->axes[k];
                cell[along] =
                    map->covered.lo[along] + (int32_t)(rest % range_length(&map->covered, along));
                rest /= range_length(&map->covered, along);
            }
            TRY(visit_face(search, cell, axis, 1));
        }
    }
    return PPIC_OK;
}

static ppic_status visit_nearly_pure_cell(sharp_search *search, const int32_t cell[3])
{
    const double *own = field_at(search->fraction, cell);
    for (int n = 0; is_nearly_pure(*own) && n < 6; ++n) {
        const int32_t side = n % 2 == 0 ? -1 : 1;
        int32_t other[3] = {cell[0], cell[1], cell[2]};
        other[n / 2] += side;
        if (range_contains(&search->phases->covered, other) && !is_solid(search->grid, other) &&
            fabs(*field_at(search->fraction, other) - *own) > 1.0 - 2.0 * WISP_FRACTION) {
            TRY(visit_face(search, cell, n / 2, side));
        }
    }
    return PPIC_OK;
}

ppic_status ppic_append_sharp_cells(sharp_search *search, const cell_list *mixed)
{
    for (int axis = 0; axis < 3; ++axis) {
        TRY(search->grid->flat[axis] ? PPIC_OK : visit_pure_faces(search, axis));
    }
    for (size_t n = 0; n < mixed->count; ++n) {
        TRY(visit_nearly_pure_cell(search, listed_cell(mixed, n)));
    }
    return PPIC_OK;
}

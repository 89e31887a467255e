/* Where a surface leaves at a shallow angle, the cells that a fit lacks lie along the edge, and may
 * be past the last ghost layer. But a neighbour's plane has seen them. LVIRA left it where
 *
 *     sum over its own neighbours of (F - f) dF / d normal = 0,
 *
 * with F what the plane cuts from a cell of fraction f. The near cells' terms are known, which
 * gives the far ones' mean height above the plane. Their sections, moved by that, are weak rows. */
#include "block/fit/far_rows.h"

#include "block/boundary.h"
#include "block/fit/box_lanes.h"
#include "block/fit/reach.h"
#include "geometry/box_plane_polygon.h"
#include "geometry/ring_plane.h"

#include <math.h>
#include <stdlib.h>

/* Enough to outweigh the preference for a sphere, and too little to disturb a fit that stands. The
 * tests pass with tenfold either way. */
#define INFERRED_SAY 3e-4

/* In half cells: a plane that misses the far cells by more says nothing of them. The tests pass
 * with threefold either way. */
#define MOST_SHIFT 1.0

/* A neighbour with less of a phase does not make a layer of its own. The tests pass with tenfold
 * either way. */
#define LEAST_LAYER_SHARE 0.02

static bool is_free_edge(const grid_view *grid, const int32_t cell[3], int face)
{
    const int axis = face / 2;
    return grid->boundary != NULL && !grid->flat[axis] &&
           grid->boundary->kind[axis][face % 2] == PPIC_EDGE_FREE &&
           grid->boundary->face[axis][face % 2] == cell[axis] + face % 2;
}

static void append_row(fit_batch *batch, int lane, int32_t slot, const int32_t at[3])
{
    const int32_t row = batch->row_counts[lane]++;
    batch->row_slots[row][lane] = slot;
    batch->row_places[row][lane] = stencil_place(at[0], at[1], at[2]);
    batch->layout_radius = MOST_RADIUS;
}

void ppic_reach_inwards(const reconstruction *job, const int32_t cell[3], fit_batch *batch,
                        int lane)
{
    const cell_range readable = find_readable(job, cell);
    for (int face = 0; face < BOX_FACES; ++face) {
        if (!is_free_edge(job->grid, cell, face)) {
            continue;
        }
        const int axis = face / 2;
        const int32_t inward = face % 2 == 0 ? 1 : -1;
        const cell_reach reach = ppic_find_reach(job, cell, 1);
        for (int n = 0; n < 9; ++n) {
            int32_t at[3];
            at[axis] = inward;
            at[(axis + 1) % 3] = n % 3 - 1;
            at[(axis + 2) % 3] = n / 3 - 1;
            const bool is_open = is_reached(&reach, stencil_place(at[0], at[1], at[2]));
            at[axis] = MOST_RADIUS * inward;
            const int32_t far[3] = {cell[0] + at[0], cell[1] + at[1], cell[2] + at[2]};
            if (is_open && range_contains(&readable, far) && *index_entry(job->store, far) != 0) {
                append_row(batch, lane, *index_entry(job->store, far) - 1, at);
                batch->boxes.widths[axis][MOST_RADIUS + at[axis]][lane] =
                    width_at(job, axis, far[axis]);
            }
        }
    }
}

/* A lane's cells, with the centre as the cube [-1, 1]^3, and the plane of one of them. */
typedef struct lane_view {
    double centres[3][MOST_SPAN], halves[3][MOST_SPAN];
    const double *taper;
    double normal[3], offset, pivot[3];
} lane_view;

/* The plane in one cell, taken as the cube. */
typedef struct cell_cut {
    double centre[3], half[3];
    double normal[3], offset, room[2];
    bool is_ring;
    cube_plane_cut cut;
} cell_cut;

static cell_cut place_cell(const lane_view *view, const int32_t at[3])
{
    cell_cut cell = {.offset = view->offset};
    for (int i = 0; i < 3; ++i) {
        cell.centre[i] = view->centres[i][MOST_RADIUS + at[i]];
        cell.half[i] = view->halves[i][MOST_RADIUS + at[i]];
        cell.normal[i] = view->normal[i] * cell.half[i];
        cell.offset -= view->normal[i] * cell.centre[i];
    }
    cell.is_ring = move_taper(view->taper, cell.centre, cell.half, cell.room) != NULL;
    return cell;
}

static cell_cut cut_cell(const lane_view *view, const int32_t at[3])
{
    cell_cut cell = place_cell(view, at);
    cell.cut = cut_cell_by_plane(cell.normal, cell.offset, cell.is_ring ? cell.room : NULL);
    return cell;
}

/* dF / d normal[axis], as in box_planes_wide.c. */
static double find_rate(const lane_view *view, const cell_cut *cell, int axis)
{
    return cell->cut.slope * (view->pivot[axis] - cell->centre[axis]) -
           cell->cut.moment[axis] * cell->half[axis];
}

static void place_plane_of(const int32_t at[3], double fraction, lane_view *view)
{
    view->offset = 0.0;
    const cell_cut cell = place_cell(view, at);
    const double *taper = cell.is_ring ? cell.room : NULL;
    const double offset = place_cell_plane(cell.normal, fraction, taper);
    const cube_plane_cut cut = cut_cell_by_plane(cell.normal, offset, taper);
    view->offset = offset - cell.offset;
    for (int i = 0; i < 3; ++i) {
        view->pivot[i] = cell.centre[i] + cell.half[i] * cut.moment[i] / cut.slope;
    }
}

static int near_index(const int32_t at[3])
{
    return NEAR_CENTRE + at[0] + 3 * at[1] + 9 * at[2];
}

/* The nth of the 9 cells of a layer. False if the fit leaves out the one that it lies behind. */
static bool find_layer_cell(const fit_batch *batch, int lane, int axis, int32_t layer, int n,
                            int32_t at[3])
{
    at[axis] = layer / (abs(layer) > 1 ? abs(layer) : 1);
    at[(axis + 1) % 3] = n % 3 - 1;
    at[(axis + 2) % 3] = n / 3 - 1;
    bool is_read = true;
    for (int i = 0; i < 3; ++i) {
        is_read = is_read && (at[i] == 0 || batch->straight[i][lane] == 0.0);
    }
    is_read = is_read && batch->boxes.left_out[near_index(at)][lane] == 0.0;
    at[axis] = layer;
    return is_read;
}

/* By how much the plane's offset falls short in the far layer. False if it does not say. */
static bool infer_shift(const fit_batch *batch, int lane, const lane_view *view, int axis,
                        int32_t side, double *shift)
{
    double near = 0.0;
    double far = 0.0;
    for (int n = 0; n < 3 * LAYER_CELLS; ++n) {
        int32_t at[3];
        if (find_layer_cell(batch, lane, axis, side * (n / LAYER_CELLS), n % LAYER_CELLS, at)) {
            const cell_cut cell = cut_cell(view, at);
            const double rate = find_rate(view, &cell, axis);
            if (n / LAYER_CELLS == MOST_RADIUS) {
                far += cell.cut.slope * rate;
            } else {
                near += (cell.cut.fraction - batch->boxes.fractions[near_index(at)][lane]) * rate;
            }
        }
    }
    if (fabs(near) >= MOST_SHIFT * fabs(far)) {
        return false;
    }
    *shift = near / far;
    return true;
}

static void add_far_layer(const reconstruction *job, fit_batch *batch, int lane,
                          const lane_view *view, int axis, int32_t side, double shift)
{
    for (int n = 0; n < LAYER_CELLS; ++n) {
        int32_t at[3];
        const int32_t count = batch->row_counts[lane] - batch->read_counts[lane];
        if (!find_layer_cell(batch, lane, axis, MOST_RADIUS * side, n, at) ||
            count == MOST_INFERRED) {
            continue;
        }
        const cell_cut cell = cut_cell(view, at);
        if (!is_mixed(cell.cut.fraction)) {
            continue;
        }
        const polygon_moments section = cell.is_ring
                                            ? ring_polygon(cell.normal, cell.offset, cell.room)
                                            : cube_polygon(cell.normal, cell.offset);
        const size_t slot = job->store->cells.count + (size_t)(lane * MOST_INFERRED + count);
        box_polygon *polygon = (box_polygon *)job->patches + slot;
        memcpy(polygon, &section, sizeof section);
        polygon->fraction = cell.cut.fraction + cell.cut.slope * shift;
        /* With this say, the fit reads just the sum that is known. */
        polygon->say =
            INFERRED_SAY / fabs(cell.centre[axis] + cell.half[axis] * section.centroid[axis]);
        for (int i = 0; i < 3; ++i) {
            polygon->centroid[i] += shift * view->normal[i] / cell.half[i];
        }
        append_row(batch, lane, (int32_t)slot, at);
    }
}

static void lay_out_lane(const fit_batch *batch, int lane, lane_view *view)
{
    const lane_group group = {lane, 1, true};
    for (int axis = 0; axis < 3; ++axis) {
        lay_out_cells(&group, batch->boxes.widths[axis] + MOST_RADIUS, MOST_RADIUS,
                      view->centres[axis] + MOST_RADIUS, view->halves[axis] + MOST_RADIUS);
    }
}

/* Whether the interface runs on into the layer of cells on one side. */
static bool runs_on(const fit_batch *batch, int lane, int axis, int32_t side)
{
    for (int n = 0; n < LAYER_CELLS; ++n) {
        int32_t at[3];
        if (find_layer_cell(batch, lane, axis, side, n, at) &&
            scarcer_share(batch->boxes.fractions[near_index(at)][lane]) > LEAST_LAYER_SHARE) {
            return true;
        }
    }
    return false;
}

static void infer_along(const reconstruction *job, const int32_t cell[3], fit_batch *batch,
                        int lane, int axis, int32_t side)
{
    int32_t at[3] = {0, 0, 0};
    at[axis] = side;
    const int index = near_index(at);
    const double fraction = batch->boxes.fractions[index][lane];
    const int32_t next[3] = {cell[0] + at[0], cell[1] + at[1], cell[2] + at[2]};
    const int64_t beyond = (int64_t)next[axis] + side;
    if (batch->boxes.left_out[index][lane] != 0.0 || is_nearly_pure(fraction) ||
        runs_on(batch, lane, axis, -side) || is_free_edge(job->grid, cell, 2 * axis + (side < 0)) ||
        (job->widths[0] == NULL &&
         (beyond < job->present.lo[axis] || beyond >= job->present.hi[axis]))) {
        return;
    }
    const ppic_interface *seer = covered_interface(job->store, next);
    if (seer == NULL) {
        return;
    }
    /* The far nodes may not be read either, so the cells are taken to grow as they have. */
    double(*widths)[BATCH_CELLS] = batch->boxes.widths[axis] + MOST_RADIUS;
    const double growth = widths[side][lane] / larger(widths[0][lane], 0.5 * widths[side][lane]);
    widths[MOST_RADIUS * side][lane] = widths[side][lane] * larger(growth, 0.5);

    double taper[2];
    lane_view view = {.taper = cell_taper(&batch->boxes.rings, lane, taper)};
    lay_out_lane(batch, lane, &view);
    double normal[3];
    double own[3];
    memcpy(normal, seer->plane.normal, sizeof normal);
    ppic_drop_flat_parts(batch->boxes.flat_axes, normal);
    scale_to_one(normal);
    for (int i = 0; i < 3; ++i) {
        own[i] = batch->boxes.widths[i][MOST_RADIUS][lane];
    }
    map_normal_to_cube(normal, own, view.normal);
    normalise_lanes(view.normal);
    place_plane_of(at, fraction, &view);
    double shift = 0.0;
    if (infer_shift(batch, lane, &view, axis, side, &shift)) {
        add_far_layer(job, batch, lane, &view, axis, side, shift);
    }
}

void ppic_infer_far_rows(const reconstruction *job, const int32_t cell[3], fit_batch *batch,
                         int lane)
{
    bool is_one_sided = false;
    for (int n = first_near_cell(&batch->boxes); n < NEAR_CELLS - first_near_cell(&batch->boxes);
         ++n) {
        is_one_sided = is_one_sided || batch->boxes.left_out[n][lane] != 0.0;
    }
    for (int face = 0; is_one_sided && face < BOX_FACES; ++face) {
        if (batch->straight[face / 2][lane] == 0.0 && !job->grid->flat[face / 2]) {
            infer_along(job, cell, batch, lane, face / 2, face % 2 == 0 ? -1 : 1);
        }
    }
}

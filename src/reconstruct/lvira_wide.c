/* LVIRA on 3 x 3 x 3 boxes. Fractions do not change when an axis is stretched, so it works where
 * the centre cell is the cube [-1, 1]^3, and a cell's aspect ratio costs no accuracy. */
#include "reconstruct/batch_lanes.h"
#include "reconstruct/lvira.h"

typedef struct near_cells {
    wide centres[3][3], halves[3][3]; /* [axis][position] */
    wide fractions[NEAR_CELLS];
    wide_mask counts[NEAR_CELLS]; /* False in solid cells. */
    wide_mask varies[3];          /* The normal has no part along other axes, as in 2D. */
} near_cells;

static void load_cells(const plane_batch *batch, const lane_group *group, near_cells *cells)
{
    for (int axis = 0; axis < 3; ++axis) {
        lay_out_cells(group, batch->widths[axis] + 1, 1, cells->centres[axis] + 1,
                      cells->halves[axis] + 1);
    }
    for (int n = 0; n < NEAR_CELLS; ++n) {
        cells->fractions[n] = load_lanes(group, batch->fractions[n], 0.5);
        cells->counts[n] = is_equal(wide_load(batch->solid[n] + group->first), splat(0.0));
    }
}

/* Youngs' weighted fall of the fraction along an axis, and how much it varies at all. */
WIDE_INLINE void measure_axis(const near_cells *cells, int axis, wide *fall, wide *variation)
{
    static const int strides[5] = {1, 3, 9, 1, 3};
    const int step = strides[axis];
    *fall = *variation = splat(0.0);
    UNROLLED
    for (int line = 0; line < 9; ++line) {
        const int u = line % 3 - 1;
        const int v = line / 3 - 1;
        const int n = NEAR_CENTRE + u * strides[axis + 1] + v * strides[axis + 2];
        const wide *f = cells->fractions + n;
        const wide_mask *counts = cells->counts + n;
        const wide_mask has_low = mask_and(counts[0], counts[-step]);
        const wide_mask has_high = mask_and(counts[0], counts[step]);
        const wide low = zero_unless(has_low, f[-step] - f[0]);
        const wide high = zero_unless(has_high, f[0] - f[step]);
        /* Beside a solid cell, one difference stands for both. */
        const wide across = choose(has_low, low, high) + choose(has_high, high, low);
        *fall = mad(splat((2 - u * u) * (2 - v * v)), across, *fall);
        *variation = *variation + (wide_abs(low) + wide_abs(high));
    }
    *fall = *fall / (cells->centres[axis][2] - cells->centres[axis][0]);
}

/* Youngs' normal. A symmetric stencil has none, and takes the axis along which it varies most. */
static void guess_normal(near_cells *cells, wide normal[3])
{
    wide variation[3];
    UNROLLED
    for (int axis = 0; axis < 3; ++axis) {
        measure_axis(cells, axis, &normal[axis], &variation[axis]);
    }
    const wide most = largest_size(variation);
    UNROLLED
    for (int axis = 0; axis < 3; ++axis) {
        cells->varies[axis] = is_greater(variation[axis], 1e-14 * most);
        normal[axis] = zero_unless(cells->varies[axis], normal[axis]);
    }
    const wide_mask symmetric = is_at_most(largest_size(normal), 1e-12 * most);
    wide_mask undecided = symmetric;
    UNROLLED
    for (int axis = 0; axis < 3; ++axis) {
        const wide_mask chosen = mask_and(undecided, is_equal(variation[axis], most));
        normal[axis] = choose(symmetric, zero_unless(chosen, splat(1.0)), normal[axis]);
        undecided = mask_but(undecided, chosen);
    }
    scale_to_one(normal);
    normalise_lanes(normal);
}

/* A plane that keeps the centre's volume turns about its polygon's centroid, the pivot. */
typedef struct trial_plane {
    wide normal[3], offset, pivot[3];
} trial_plane;

WIDE_INLINE void add_neighbour(const near_cells *cells, const trial_plane *plane, const int at[3],
                               residual_sums *sums)
{
    const int n = at[0] + 3 * at[1] + 9 * at[2];
    wide centre[3];
    wide normal[3];
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        centre[i] = cells->centres[i][at[i]];
        normal[i] = plane->normal[i] * cells->halves[i][at[i]];
    }
    const cube_plane_cut cut =
        cut_cube_by_plane(normal, plane->offset - wide_dot(plane->normal, centre));
    wide jacobian[3];
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        const wide rate =
            mad(cut.slope, plane->pivot[i] - centre[i], -cut.moment[i] * cells->halves[i][at[i]]);
        jacobian[i] = zero_unless(cells->counts[n], rate);
    }
    add_residual(sums, zero_unless(cells->counts[n], cut.fraction - cells->fractions[n]), jacobian);
}

static residual_sums sum_residuals(const near_cells *cells, const wide normal[3])
{
    trial_plane plane;
    plane.offset = place_plane(normal, cells->fractions[NEAR_CENTRE]);
    const cube_plane_cut own = cut_cube_by_plane(normal, plane.offset);
    const wide over_slope = 1.0 / own.slope;
    for (int i = 0; i < 3; ++i) {
        plane.normal[i] = normal[i];
        plane.pivot[i] = own.moment[i] * over_slope;
    }
    residual_sums sums = no_residuals();
    int at[3];
    for (at[2] = 0; at[2] < 3; ++at[2]) {
        for (at[1] = 0; at[1] < 3; ++at[1]) {
            for (at[0] = 0; at[0] < 3; ++at[0]) {
                add_neighbour(cells, &plane, at, &sums);
            }
        }
    }
    for (int i = 0; i < 3; ++i) {
        sums.gradient[i] = zero_unless(cells->varies[i], sums.gradient[i]);
        sums.mixed[i] = zero_unless(
            mask_and(cells->varies[(i + 1) % 3], cells->varies[(i + 2) % 3]), sums.mixed[i]);
    }
    return sums;
}

/* From the cube back to the cell: a unit normal, then the offset. */
static void unstretch_plane(const wide in_cube[3], const wide widths[3], wide fraction,
                            wide plane[4])
{
    const wide shortest = wide_min(wide_min(widths[0], widths[1]), widths[2]);
    for (int i = 0; i < 3; ++i) {
        plane[i] = in_cube[i] * wide_max(shortest / widths[i], splat(1e-200));
    }
    scale_to_one(plane);
    normalise_lanes(plane);
    wide mapped[3];
    const wide unit = map_normal_to_cube(plane, widths, mapped);
    plane[3] = unit * place_plane(mapped, fraction);
}

static void find_planes(const plane_batch *batch, const lane_group *group)
{
    near_cells cells;
    load_cells(batch, group, &cells);
    wide guess[3];
    guess_normal(&cells, guess);
    normal_search search = start_search(guess, group->used);
    while (is_searching(&search)) {
        const residual_sums sums = sum_residuals(&cells, search.trial);
        advance_search(&search, &sums);
    }

    wide widths[3];
    for (int axis = 0; axis < 3; ++axis) {
        widths[axis] = load_lanes(group, batch->widths[axis][1], 1.0);
    }
    wide plane[4];
    unstretch_plane(search.best, widths, cells.fractions[NEAR_CENTRE], plane);
    lane_values values[4];
    spill_lanes(plane, 4, values);
    for (int lane = 0; lane < group->count; ++lane) {
        ppic_plane *result = batch->results[group->first + lane];
        read_lane(values, 3, lane, result->normal);
        result->offset = values[3].at[lane];
    }
}

void WIDE(ppic_run_lvira)(const plane_batch *batch)
{
    for (int first = 0; first < batch->count; first += WIDE_LANES) {
        const lane_group group = group_from(first, batch->count);
        find_planes(batch, &group);
    }
}

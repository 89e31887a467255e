/* LVIRA on 3 x 3 x 3 boxes. Fractions do not change when an axis is stretched, so it works where
 * the centre cell is the cube [-1, 1]^3, and a cell's aspect ratio costs no accuracy. */
#include "block/boundary.h"
#include "block/fit/box_interface.h"
#include "block/fit/box_lanes.h"
#include "reconstruct/least_squares.h"
#include "reconstruct/thin_axes.h"

/* Shares of the largest variation along an axis, below which another is only rounding, and below
 * which Youngs' normal is. The tests pass with tenfold either way. */
#define LEAST_VARIATION 1e-14
#define LEAST_FALL 1e-12

/* As shares of what a layer holds of a film: how far its mirror may differ from it, and how much
 * may lie in the layer above. The tests pass with tenfold either way in the first, and twofold in
 * the second. */
#define MIRROR_MISMATCH 1e-3
#define FILM_OVERFLOW 0.25

typedef struct near_cells {
    lvira_stencil search;
    wide centres[3][3], halves[3][3]; /* [axis][position] */
    wide fractions[NEAR_CELLS];
    wide_mask is_fluid[NEAR_CELLS];
    wide_mask counts[NEAR_CELLS]; /* Of those, the ones that the search has not left out. */
    wide_mask varies[3];          /* The normal has no part along other axes, as in 2D. */
    wide_mask is_uniform;         /* All the cells are the cube, and no axis is thin. */
    wide emphasis[3];             /* See thin_axes.h. */
    bool has_thin_axes;           /* In any lane. */
    bool is_flat;                 /* The three layers are the same. Rings always are. */
    const wide *taper;            /* Of the centre, or NULL. */
} near_cells;

static void load_cells(const box_batch *batch, const lane_group *group, near_cells *cells)
{
    cells->is_uniform = first_lanes(WIDE_LANES);
    for (int axis = 0; axis < 3; ++axis) {
        lay_out_cells(group, batch->widths[axis] + MOST_RADIUS, 1, cells->centres[axis] + 1,
                      cells->halves[axis] + 1);
        const wide_mask is_even = mask_and(is_equal(cells->halves[axis][0], splat(1.0)),
                                           is_equal(cells->halves[axis][2], splat(1.0)));
        cells->is_uniform = mask_and(cells->is_uniform, is_even);
    }
    cells->is_flat = batch->is_flat;
    for (int n = 0; n < NEAR_CELLS; ++n) {
        const int from = batch->is_flat ? LAYER_CELLS + n % LAYER_CELLS : n;
        cells->fractions[n] = load_lanes(group, batch->fractions[from], 0.5);
        cells->is_fluid[n] = is_equal(wide_load(batch->left_out[from] + group->first), splat(0.0));
        cells->counts[n] = cells->is_fluid[n];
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
static void guess_normal(near_cells *cells, unsigned flat_axes, wide normal[3])
{
    wide variation[3];
    UNROLLED
    for (int axis = 0; axis < 3; ++axis) {
        measure_axis(cells, axis, &normal[axis], &variation[axis]);
    }
    const wide most = largest_size(variation);
    UNROLLED
    for (int axis = 0; axis < 3; ++axis) {
        cells->varies[axis] = is_greater(variation[axis], LEAST_VARIATION * most);
        normal[axis] = zero_unless(cells->varies[axis], normal[axis]);
    }
    const wide_mask symmetric = is_at_most(largest_size(normal), LEAST_FALL * most);
    wide_mask undecided = symmetric;
    UNROLLED
    for (int axis = 0; axis < 3; ++axis) {
        const bool may_choose = !has_axis(flat_axes, (unsigned)axis) || count_bits(flat_axes) == 3;
        const wide_mask chosen =
            may_choose ? mask_and(undecided, is_equal(variation[axis], most)) : first_lanes(0);
        normal[axis] = choose(symmetric, zero_unless(chosen, splat(1.0)), normal[axis]);
        undecided = mask_but(undecided, chosen);
    }
    scale_to_one(normal);
    normalise_lanes(normal);
}

static void find_thin_axes(near_cells *cells, const wide widths[3], const wide guess[3])
{
    wide scaled[3] = {widths[0], widths[1], widths[2]};
    scale_to_one(scaled);
    for (int axis = 0; axis < 3; ++axis) {
        scaled[axis] = wide_max(scaled[axis], splat(LEAST_ASPECT));
    }
    cells->has_thin_axes = false;
    if (!any_lane(is_less(LEAST_THIN_GAIN * wide_min(scaled[0], wide_min(scaled[1], scaled[2])),
                          splat(1.0)))) {
        return;
    }
    emphasise_thin_axes(scaled, guess, cells->emphasis);
    const wide_mask is_thin = is_positive(largest_size(cells->emphasis));
    cells->is_uniform = mask_but(cells->is_uniform, is_thin);
    cells->has_thin_axes = any_lane(is_thin);
}

static void add_to_layers(const near_cells *cells, const int at[3], wide excess,
                          const wide jacobian[3], layer_sums layers[3])
{
    const int n = at[0] + 3 * at[1] + 9 * at[2];
    for (int axis = 0, step = 1; axis < 3; ++axis, step *= 3) {
        const wide emphasis = cells->emphasis[axis];
        const wide under =
            at[axis] > 0 ? zero_unless(cells->counts[n - step], emphasis) : splat(0.0);
        const wide over =
            at[axis] < 2 ? zero_unless(cells->counts[n + step], emphasis) : splat(0.0);
        add_to_layer(&layers[axis], under - over, excess, jacobian);
    }
}

/* A plane that keeps the centre's volume turns about its polygon's centroid, the pivot. */
typedef struct trial_plane {
    wide normal[3], offset, pivot[3];
    sorted_normal sorted;
} trial_plane;

WIDE_INLINE void add_neighbour(const near_cells *cells, const trial_plane *plane, const int at[3],
                               const wide *taper, residual_sums *sums, layer_sums layers[3])
{
    const int n = at[0] + 3 * at[1] + 9 * at[2];
    wide centre[3];
    wide half[3];
    wide normal[3];
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        centre[i] = cells->centres[i][at[i]];
        half[i] = cells->halves[i][at[i]];
        normal[i] = plane->normal[i] * half[i];
    }
    const wide offset = plane->offset - wide_dot(plane->normal, centre);
    wide moved[2];
    const cube_plane_cut cut =
        taper != NULL ? cut_ring_by_plane(normal, offset, move_taper(taper, centre, half, moved))
                      : cut_cube_by_plane(normal, offset);
    wide jacobian[3];
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        const wide rate = mad(cut.slope, plane->pivot[i] - centre[i], -cut.moment[i] * half[i]);
        jacobian[i] = zero_unless(cells->counts[n], rate);
    }
    const wide excess = zero_unless(cells->counts[n], cut.fraction - cells->fractions[n]);
    add_residual(sums, excess, jacobian);
    if (cells->has_thin_axes) {
        add_to_layers(cells, at, excess, jacobian, layers);
    }
}

WIDE_INLINE residual_sums add_neighbours(const near_cells *cells, const trial_plane *plane,
                                         const wide *taper)
{
    residual_sums sums = no_residuals();
    layer_sums layers[3];
    memset(layers, 0, sizeof layers);
    int at[3];
    for (at[2] = cells->is_flat ? 1 : 0; at[2] < (cells->is_flat ? 2 : 3); ++at[2]) {
        for (at[1] = 0; at[1] < 3; ++at[1]) {
            const int step = at[1] == 1 && at[2] == 1 ? 2 : 1; /* Over the centre. */
            for (at[0] = 0; at[0] < 3; at[0] += step) {
                add_neighbour(cells, plane, at, taper, &sums, layers);
            }
        }
    }
    if (cells->has_thin_axes) {
        add_layer_residuals(&sums, layers);
    }
    return sums;
}

/* Among equal cells, every cut is a corner of box_plane.h with the same axes. The sums are taken
 * along the first two of those, since J . normal = 0 gives the third. */
typedef struct corner_sums {
    wide excess, cost, gradient[2], square[2], mixed;
} corner_sums;

/* `arm` leads from the cell's centre to the pivot. */
WIDE_INLINE void add_equal_neighbour(const near_cells *cells, int n, const sorted_normal *sorted,
                                     wide offset, const wide arm[2], corner_sums *sums)
{
    const cube_plane_cut cut = cut_corner(sorted, corner_alpha(sorted, offset));
    const wide_mask is_gas = is_positive(offset);
    const wide fraction = choose(is_gas, 1.0 - cut.fraction, cut.fraction);
    const wide excess = zero_unless(cells->counts[n], fraction - cells->fractions[n]);
    const wide slope = 0.5 * cut.slope;
    const wide side = zero_unless(is_gas, splat(-0.0));
    wide jacobian[2];
    UNROLLED
    for (int i = 0; i < 2; ++i) {
        const wide rate = mad(slope, arm[i], times_sign(slope - cut.moment[i], side));
        jacobian[i] = zero_unless(cells->counts[n], rate);
        sums->gradient[i] = mad(excess, jacobian[i], sums->gradient[i]);
        sums->square[i] = mad(jacobian[i], jacobian[i], sums->square[i]);
    }
    sums->mixed = mad(jacobian[0], jacobian[1], sums->mixed);
    sums->excess = sums->excess + excess;
    sums->cost = mad(excess, excess, sums->cost);
}

/* In the cube's axes, J = J0 a + J1 b. */
WIDE_INLINE residual_sums leave_corner(const trial_plane *plane, const corner_sums *corner)
{
    const sorted_normal *sorted = &plane->sorted;
    wide a[3] = {splat(1.0), splat(0.0), -sorted->m[0] * sorted->over[2]};
    wide b[3] = {splat(0.0), splat(1.0), -sorted->m[1] * sorted->over[2]};
    unsort(sorted, plane->normal, splat(-1.0), a);
    unsort(sorted, plane->normal, splat(-1.0), b);
    residual_sums sums;
    sums.excess = corner->excess;
    sums.cost = corner->cost;
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        const int j = (i + 1) % 3;
        const wide by_a = mad(corner->square[0], a[i], corner->mixed * b[i]);
        const wide by_b = mad(corner->mixed, a[i], corner->square[1] * b[i]);
        sums.gradient[i] = mad(corner->gradient[0], a[i], corner->gradient[1] * b[i]);
        sums.square[i] = wide_abs(mad(by_a, a[i], by_b * b[i]));
        sums.mixed[(i + 2) % 3] = mad(by_a, a[j], by_b * b[j]);
    }
    return sums;
}

WIDE_INLINE residual_sums add_equal_neighbours(const near_cells *cells, const trial_plane *plane)
{
    /* The pivot, and a step of one cell along each axis: in the corner's axes, then its height. */
    wide pivot[3] = {plane->pivot[0], plane->pivot[1], plane->pivot[2]};
    wide steps[3][3];
    sort_like_normal(&plane->sorted, plane->normal, pivot);
    pivot[2] = plane->offset;
    UNROLLED
    for (int axis = 0; axis < 3; ++axis) {
        UNROLLED
        for (int i = 0; i < 3; ++i) {
            steps[axis][i] = splat(i == axis ? 2.0 : 0.0);
        }
        sort_like_normal(&plane->sorted, plane->normal, steps[axis]);
        steps[axis][2] = 2.0 * plane->normal[axis];
    }
    const wide o = splat(0.0);
    corner_sums sums = {o, o, {o, o}, {o, o}, o};
    for (int row = cells->is_flat ? 3 : 0; row < (cells->is_flat ? 6 : 9); ++row) {
        const int back[2] = {1 - row % 3, 1 - row / 3};
        wide middle[3];
        UNROLLED
        for (int i = 0; i < 3; ++i) {
            middle[i] =
                mad(splat(back[0]), steps[1][i], mad(splat(back[1]), steps[2][i], pivot[i]));
        }
        UNROLLED
        for (int x = -1; x <= 1; ++x) {
            wide arm[3];
            UNROLLED
            for (int i = 0; i < 3; ++i) {
                arm[i] = x == 0 ? middle[i] : mad(splat(-x), steps[0][i], middle[i]);
            }
            if (x != 0 || 3 * row + 1 != NEAR_CENTRE) {
                add_equal_neighbour(cells, 3 * row + 1 + x, &plane->sorted, arm[2], arm, &sums);
            }
        }
    }
    return leave_corner(plane, &sums);
}

/* Each lane takes its own way, so that its bits do not depend on the others. */
WIDE_INLINE residual_sums add_boxes(const near_cells *cells, const trial_plane *plane)
{
    if (!any_lane(cells->is_uniform)) {
        return add_neighbours(cells, plane, NULL);
    }
    residual_sums sums = add_equal_neighbours(cells, plane);
    if (any_lane(mask_not(cells->is_uniform))) {
        const residual_sums unequal = add_neighbours(cells, plane, NULL);
        for (size_t i = 0; i < sizeof sums / sizeof(wide); ++i) {
            ((wide *)&sums)[i] =
                choose(cells->is_uniform, ((wide *)&sums)[i], ((const wide *)&unequal)[i]);
        }
    }
    return sums;
}

WIDE_INLINE residual_sums sum_residuals(const near_cells *cells, const wide normal[3],
                                        const wide *taper)
{
    trial_plane plane;
    plane.sorted = sort_normal(normal);
    plane.offset = place_cell_plane(normal, cells->fractions[NEAR_CENTRE], taper);
    const cube_plane_cut own = taper != NULL ? cut_ring_by_plane(normal, plane.offset, taper)
                                             : cut_sorted_cube(&plane.sorted, normal, plane.offset);
    const wide over_slope = 1.0 / own.slope;
    for (int i = 0; i < 3; ++i) {
        plane.normal[i] = normal[i];
        plane.pivot[i] = own.moment[i] * over_slope;
    }
    residual_sums sums =
        taper != NULL ? add_neighbours(cells, &plane, taper) : add_boxes(cells, &plane);
    /* One layer counts for three, so that the search weighs its costs as it does in 3D. */
    const wide layers = splat(cells->is_flat ? 3.0 : 1.0);
    sums.excess = layers * sums.excess;
    sums.cost = layers * sums.cost;
    for (int i = 0; i < 3; ++i) {
        sums.gradient[i] = zero_unless(cells->varies[i], layers * sums.gradient[i]);
        sums.square[i] = layers * sums.square[i];
        sums.mixed[i] =
            zero_unless(mask_and(cells->varies[(i + 1) % 3], cells->varies[(i + 2) % 3]),
                        layers * sums.mixed[i]);
    }
    return sums;
}

static residual_sums sum_box_residuals(const lvira_stencil *stencil, const wide normal[3])
{
    return sum_residuals((const near_cells *)stencil, normal, NULL);
}

static residual_sums sum_ring_residuals(const lvira_stencil *stencil, const wide normal[3])
{
    const near_cells *cells = (const near_cells *)stencil;
    const wide taper[2] = {cells->taper[0], cells->taper[1]};
    return sum_residuals(cells, normal, taper);
}

static wide locate(const lvira_stencil *stencil, int n, wide place[3])
{
    const near_cells *cells = (const near_cells *)stencil;
    for (int axis = 0, rest = n; axis < 3; ++axis, rest /= 3) {
        place[axis] =
            zero_unless(mask_and(cells->varies[axis], cells->counts[n]), splat(rest % 3 - 1));
    }
    return cells->fractions[n];
}

/* Only a film's: the layer opposite has next to none of the centre's scarcer phase. Of several, the
 * one that holds the most. */
static void find_mirror(const lvira_stencil *stencil, wide direction[3])
{
    const near_cells *cells = (const near_cells *)stencil;
    const wide pure = zero_unless(is_less(splat(0.5), stencil->fraction), splat(1.0));
    wide most = splat(0.0);
    clear_terms(3, direction);
    for (int face = 0; face < BOX_FACES; ++face) {
        const int stride = face < 2 ? 1 : face < 4 ? 3 : 9;
        const int side = face % 2 == 0 ? -1 : 1;
        wide held = splat(0.0);
        wide opposite = splat(0.0);
        wide mismatch = splat(0.0);
        for (int n = 0; n < NEAR_CELLS; ++n) {
            if (n / stride % 3 == 1) {
                const wide *f = cells->fractions + n;
                held = held + wide_abs(f[0] - pure);
                opposite = opposite + wide_abs(f[-side * stride] - pure);
                mismatch = mismatch + wide_abs(f[side * stride] - f[0]);
            }
        }
        const wide_mask is_film = mask_and(is_less(mismatch, MIRROR_MISMATCH * held),
                                           is_less(opposite, FILM_OVERFLOW * held));
        const wide_mask wins =
            mask_and(is_film, is_greater(held - opposite, (1.0 - MIRROR_MISMATCH) * most));
        most = choose(wins, held - opposite, most);
        for (int axis = 0; axis < 3; ++axis) {
            direction[axis] = choose(wins, splat(axis == face / 2 ? side : 0), direction[axis]);
        }
    }
}

/* A direction near an axis leaves out one layer, and a diagonal those cells that lie beyond the
 * centre along it. */
static void leave_out(lvira_stencil *stencil, const wide direction[3])
{
    near_cells *cells = (near_cells *)stencil;
    cells->has_thin_axes = false; /* The stacks are no longer whole. */
    const wide largest = largest_size(direction);
    wide steps[3];
    for (int axis = 0; axis < 3; ++axis) {
        steps[axis] = zero_unless(is_equal(wide_abs(direction[axis]), largest), direction[axis]);
    }
    for (int n = 0; n < NEAR_CELLS; ++n) {
        const int at[3] = {n % 3 - 1, n / 3 % 3 - 1, n / 9 - 1};
        const wide place[3] = {splat(at[0]), splat(at[1]), splat(at[2])};
        cells->counts[n] =
            mask_but(cells->is_fluid[n], is_greater(wide_dot(place, steps), 0.5 * largest));
    }
}

/* From the cube back to the cell: a unit normal, then the offset. */
static void unstretch_plane(const wide in_cube[3], const wide widths[3], const wide true_widths[3],
                            const wide *taper, wide fraction, wide plane[4])
{
    const wide shortest = wide_min(wide_min(widths[0], widths[1]), widths[2]);
    for (int i = 0; i < 3; ++i) {
        plane[i] = in_cube[i] * wide_max(shortest / widths[i], splat(LEAST_WIDTH_RATIO));
    }
    scale_to_one(plane);
    normalise_lanes(plane);
    wide mapped[3];
    const wide unit = map_normal_to_cube(plane, true_widths, mapped);
    plane[3] = unit * place_cell_plane(mapped, fraction, taper);
}

static void find_planes(const box_batch *batch, const lane_group *group)
{
    near_cells cells;
    load_cells(batch, group, &cells);
    const wide fraction = cells.fractions[NEAR_CENTRE];
    wide taper[2];
    cells.taper = load_taper(group, &batch->rings, taper);
    cells.search = (lvira_stencil){cells.taper != NULL ? sum_ring_residuals : sum_box_residuals,
                                   locate,
                                   find_mirror,
                                   leave_out,
                                   NEAR_CELLS,
                                   fraction,
                                   find_lack(batch, group)};
    wide normal[3];
    wide widths[3], true_widths[3];
    for (int axis = 0; axis < 3; ++axis) {
        true_widths[axis] = load_lanes(group, batch->true_widths[axis], 1.0);
        widths[axis] = load_lanes(group, batch->widths[axis][MOST_RADIUS], 1.0);
    }
    guess_normal(&cells, batch->flat_axes, normal);
    find_thin_axes(&cells, widths, normal);
    const unsigned wisps = mask_bits(WIDE(ppic_search_normal)(&cells.search, group->used, normal));

    wide plane[4];
    unstretch_plane(normal, widths, true_widths, cells.taper, fraction, plane);
    for (int lane = 0; lane < group->count; ++lane) {
        const int cell = group->first + lane;
        ppic_plane *result = &batch->results[cell]->plane;
        store_record(plane, 4, lane, result);
        if ((wisps >> (unsigned)lane & 1U) != 0U) {
            double own[3];
            store_record(true_widths, 3, lane, own);
            double own_taper[2];
            ppic_corner_plane(own, batch->flat_axes, cell_taper(&batch->rings, cell, own_taper),
                              batch->fractions[NEAR_CENTRE][cell], result);
        }
    }
}

void WIDE(ppic_find_box_planes)(const box_batch *batch)
{
    for (int first = 0; first < batch->count; first += WIDE_LANES) {
        const lane_group group = group_from(first, batch->count);
        find_planes(batch, &group);
    }
}

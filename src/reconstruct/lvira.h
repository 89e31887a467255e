/* LVIRA's search, for cells of any shape: damped Gauss-Newton steps on a unit normal.
 *
 *   normal_search search = start_search(guess, lanes);
 *   while (is_searching(&search)) { sum the residuals at search.trial; advance_search(...); }
 *
 * The answer is search.best. */
#ifndef PPIC_RECONSTRUCT_LVIRA_H
#define PPIC_RECONSTRUCT_LVIRA_H

#include "geometry/box_plane.h"

enum { MOST_TRIALS = 24 };

/* The search ends with a step that promises less than this share of the cost, or is this short.
 * On a plane the cost vanishes and the error squares at each step, so the second rule holds. */
#define LEAST_GAIN 1e-3
#define LEAST_STEP 1e-9
#define LONGEST_STEP 0.5

/* Over the neighbours, with r the excess of fraction and J = dr / d normal at the centre's fixed
 * volume: the sums of r^2, r J and J J'. mixed[i] pairs the two axes after i. */
typedef struct residual_sums {
    wide cost, gradient[3], square[3], mixed[3];
} residual_sums;

typedef struct normal_search {
    wide trial[3], best[3], step[3];
    wide best_cost;
    wide_mask active;
    int trials;
} normal_search;

WIDE_INLINE residual_sums no_residuals(void)
{
    const wide zero = splat(0.0);
    const residual_sums sums = {zero, {zero, zero, zero}, {zero, zero, zero}, {zero, zero, zero}};
    return sums;
}

WIDE_INLINE void add_residual(residual_sums *sums, wide excess, const wide jacobian[3])
{
    sums->cost = mad(excess, excess, sums->cost);
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        sums->gradient[i] = mad(excess, jacobian[i], sums->gradient[i]);
        sums->square[i] = mad(jacobian[i], jacobian[i], sums->square[i]);
        sums->mixed[i] = mad(jacobian[(i + 1) % 3], jacobian[(i + 2) % 3], sums->mixed[i]);
    }
}

/* Lengthening the normal changes nothing, so J J' is singular along it. Adding a multiple of
 * normal normal' mends that without a basis for the tangent plane. */
WIDE_INLINE void gauss_newton_step(const residual_sums *sums, const wide normal[3], wide step[3])
{
    const wide trace = sums->square[0] + sums->square[1] + sums->square[2];
    const wide damping = mad(splat(0.1), sums->cost, mad(splat(1e-10), trace, splat(1e-30)));
    wide rows[3][3];
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        const int j = (i + 1) % 3;
        const int k = (i + 2) % 3;
        rows[i][i] = mad(trace * normal[i], normal[i], sums->square[i] + damping);
        rows[j][k] = rows[k][j] = mad(trace * normal[j], normal[k], sums->mixed[i]);
    }
    wide cofactors[3][3];
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        wide_cross(rows[(i + 1) % 3], rows[(i + 2) % 3], cofactors[i]);
        step[i] = wide_dot(cofactors[i], sums->gradient);
    }
    const wide determinant = wide_max(wide_dot(rows[0], cofactors[0]), splat(1e-100));
    const wide factor = -1.0 / wide_max(determinant, largest_size(step) * (1.0 / LONGEST_STEP));
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        step[i] = factor * step[i];
    }
}

WIDE_INLINE normal_search start_search(const wide guess[3], wide_mask lanes)
{
    normal_search search;
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        search.trial[i] = search.best[i] = guess[i];
        search.step[i] = splat(0.0);
    }
    search.best_cost = splat(1e300);
    search.active = lanes;
    search.trials = 0;
    return search;
}

WIDE_INLINE bool is_searching(const normal_search *search)
{
    return search->trials < MOST_TRIALS && any_lane(search->active);
}

/* Steps on from a trial that lowered the cost, and backs off from one that did not. */
WIDE_INLINE void advance_search(normal_search *search, const residual_sums *sums)
{
    const wide_mask better = mask_and(search->active, is_less(sums->cost, search->best_cost));
    wide step[3];
    gauss_newton_step(sums, search->trial, step);
    search->best_cost = choose(better, sums->cost, search->best_cost);
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        search->best[i] = choose(better, search->trial[i], search->best[i]);
        search->step[i] = choose(better, step[i], 0.25 * search->step[i]);
        search->trial[i] = search->best[i] + search->step[i];
    }
    normalise_lanes(search->trial);
    const wide length = largest_size(search->step);
    const wide gain = -wide_dot(step, sums->gradient);
    const wide_mask converged = mask_and(better, mask_or(is_at_most(gain, LEAST_GAIN * sums->cost),
                                                         is_at_most(length, splat(LEAST_STEP))));
    const wide_mask stalled =
        mask_but(is_at_most(length * length, LEAST_GAIN * LEAST_GAIN * search->best_cost), better);
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        search->best[i] = choose(converged, search->trial[i], search->best[i]);
    }
    search->active = mask_but(search->active, mask_or(converged, stalled));
    ++search->trials;
}

#endif

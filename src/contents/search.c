#include "contents/search.h"

#include "geometry/numbers.h"

#include <math.h>
#include <string.h>

/* Enough to stride across a cell and then bisect down to rounding. */
enum { MOST_MATCHES = 100 };

/* The volume is matched last, which moves the rest less if it was near already. */
#define VOLUME_WEIGHT 2.0

/* In the start's units. A step that fails is shortened, and tried so many times in all. */
#define LONGEST_STEP 0.6
#define SHORTENING 0.35
enum { MOST_TRIES = 3 };

/* A search ends once a step lowers the cost by less than this share. */
#define LEAST_GAIN 0.2

/* Matching the volume seldom lowers a squared misfit below this share of it. */
#define BEST_AFTER_MATCH 0.5

/* As shares of the phase: a step that needs no check, and a change that the slopes give well. */
#define SAFE_CHANGE 1e-4
#define LINEAR_CHANGE 1e-3

/* Levenberg's, for parameters that the cell cannot tell apart. */
#define DAMPING 1e-6

#define MOST_PARAMETER 1e8

/* On the orthonormal polynomials of a box. Moments along a flat axis count for nothing. */
static void whiten(const cell_shape *shape, const double moments[MOMENTS], double terms[MOMENTS])
{
    double scales[3];
    terms[0] = VOLUME_WEIGHT * moments[0];
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        scales[i] = is_flat_axis(shape->frame->flat_axes, i) ? 0.0 : sqrt(12.0);
        UNROLLED
        for (int j = -1; j <= i; ++j) {
            const int n = j < 0 ? FIRST_MOMENT + i : second_moment(i, j);
            const double scale = j < 0 ? 1.0 : j < i ? scales[j] : sqrt(15.0);
            terms[n] = scales[i] * scale * (moments[n] - moments[0] * shape->frame->whole[n]);
        }
    }
}

static double multiply_terms(const double x[MOMENTS], const double y[MOMENTS])
{
    double even = 0.0, odd = 0.0;
    UNROLLED
    for (int i = 0; i < MOMENTS; i += 2) {
        even += x[i] * y[i];
        odd += x[i + 1] * y[i + 1];
    }
    return even + odd;
}

static double find_residual(const cell_shape *shape, const double wanted[MOMENTS],
                            const double moments[MOMENTS], double residual[MOMENTS])
{
    double lack[MOMENTS];
    take_other_phase(wanted, moments, lack);
    whiten(shape, lack, residual);
    return multiply_terms(residual, residual);
}

double ppic_measure_misfit(const cell_shape *shape, const double wanted[MOMENTS],
                           const double moments[MOMENTS])
{
    double residual[MOMENTS];
    return find_residual(shape, wanted, moments, residual);
}

/* ---- The volume ----------------------------------------------------------------------------- */

/* Newton's steps within a bracket. A small volume grows as a power of p[0], so from below they are
 * taken on its root. The error after a step is about the square of the miss, over the volume. */
bool ppic_match_contents(const cell_shape *shape, double volume, double tolerance, contents *held)
{
    const double scarcer = smaller(volume, 1.0 - volume);
    double bracket[2] = {-MOST_PARAMETER, MOST_PARAMETER};
    double stride = 0.0;
    for (int n = 0; n < MOST_MATCHES; ++n) {
        contents_survey found;
        survey_in_cell(shape, held, VOLUME_AND_AREA, &found);
        const double now = found.moments[0], lack = volume - now, at = held->p[0];
        if (fabs(lack) <= tolerance) {
            return true;
        }
        bracket[lack < 0.0] = at;
        stride = n == 0 ? 0.1 * cbrt(scarcer) + fabs(lack) : 2.0 * stride;
        const double wanted =
            lack > 0.0 && now > 0.0 ? 2.0 * lack / (1.0 + sqrt(volume / now)) : lack;
        const bool has_slope = now > 0.0 && fabs(wanted) < 4.0 * stride * found.area;
        const double next = at + (has_slope ? wanted / found.area : copysign(stride, lack));
        const bool is_inside = next > bracket[0] && next < bracket[1];
        held->p[0] = is_inside ? next : 0.5 * (bracket[0] + bracket[1]);
        if (has_slope && is_inside && lack * lack < 0.1 * tolerance * scarcer) {
            return true;
        }
        if (held->p[0] == bracket[0] || held->p[0] == bracket[1]) {
            return fabs(lack) <= PPIC_FRACTION_TOLERANCE;
        }
    }
    return false;
}

/* ---- Slopes --------------------------------------------------------------------------------- */

/* Raising a sheet by one term changes each moment by the integral of their product over the shadow.
 * These are in the frame of the contents. */
static void find_sheet_slopes(const double shadow[SEXTIC_TERMS], const double h[QUADRATIC_TERMS],
                              double slopes[QUADRATIC_TERMS][MOMENTS])
{
    double by_z[QUARTIC_TERMS];
    FOR_EACH_MONOMIAL (i, j, 4) {
        by_z[monomial(i, j)] = times_quadratic(h, shadow, i, j);
    }
    FOR_EACH_MONOMIAL (i, j, 2) {
        const double row[MOMENTS] = {shadow[monomial(i, j)],     shadow[monomial(i + 1, j)],
                                     shadow[monomial(i, j + 1)], by_z[monomial(i, j)],
                                     shadow[monomial(i + 2, j)], shadow[monomial(i + 1, j + 1)],
                                     by_z[monomial(i + 1, j)],   shadow[monomial(i, j + 2)],
                                     by_z[monomial(i, j + 1)],   times_quadratic(h, by_z, i, j)};
        memcpy(slopes[monomial(i, j)], row, sizeof row);
    }
}

/* The term of t or of m that each parameter is, with those of m counted from QUADRATIC_TERMS. */
static const int TERMS_OF[4][PARAMETERS] = {[HOLDS_SURFACE] = {6, 7, 8, 9, 10, 11, -1, -1, -1},
                                            [HOLDS_FILM] = {0, 1, 2, 6, 7, 8, 9, 10, 11},
                                            [HOLDS_LENS] = {0, 1, 2, 3, 4, 5, 6, 7, 8},
                                            [HOLDS_THREAD] = {0, 5, 2, 4, 6, 7, 8, 9, -1}};

/* Flat axes come first in a frame, and no term with one may change. */
static int list_free(const cell_shape *shape, contents_kind kind, int free[PARAMETERS])
{
    static const int flats_allowed[QUADRATIC_TERMS] = {2, 0, 1, 0, 0, 1};
    int count = 0;
    for (int k = 0; k < PARAMETERS; ++k) {
        const int term = TERMS_OF[kind][k];
        if (term >= 0 &&
            count_bits(shape->frame->flat_axes) <= flats_allowed[term % QUADRATIC_TERMS]) {
            free[count++] = k;
        }
    }
    return count;
}

/* From the slopes by the terms of t to those by k, y0 and s, in the places of yy, y and xy. */
static void chain_thread_slopes(const double p[PARAMETERS], double by[][MOMENTS])
{
    const double k = p[THREAD_K], y0 = p[THREAD_Y0], s = p[THREAD_S];
    for (int i = 0; i < MOMENTS; ++i) {
        const double u = by[2][i] - y0 * by[0][i] - s * by[1][i];
        const double xu = by[4][i] - y0 * by[1][i] - s * by[3][i];
        const double yu = by[5][i] - y0 * by[2][i] - s * by[4][i];
        by[5][i] = y0 * u + s * xu - yu;
        by[2][i] = 2.0 * k * u;
        by[4][i] = 2.0 * k * xu;
    }
}

typedef struct search {
    const cell_shape *shape;
    const double *wanted;
    const search_start *start;
    int free[PARAMETERS], count;
    /* The best so far. */
    contents held;
    double moments[MOMENTS], residual[MOMENTS], cost;
    double slopes[PARAMETERS][MOMENTS]; /* Of the moments, by each free parameter. */
} search;

static void find_slopes(const contents_survey *found, search *s)
{
    double middle[QUADRATIC_TERMS], half[QUADRATIC_TERMS], heights[2][QUADRATIC_TERMS];
    double by[2 * QUADRATIC_TERMS][MOMENTS];
    ppic_expand_contents(&s->held, middle, half);
    for (int k = 0; k < QUADRATIC_TERMS; ++k) {
        heights[UPPER][k] = middle[k] + half[k];
        heights[LOWER][k] = middle[k] - half[k];
    }
    find_sheet_slopes(found->shadows[UPPER], heights[UPPER], by + QUADRATIC_TERMS);
    if (s->held.kind != HOLDS_SURFACE) {
        find_sheet_slopes(found->shadows[LOWER], heights[LOWER], by);
        for (int k = 0; k < QUADRATIC_TERMS; ++k) {
            for (int i = 0; i < MOMENTS; ++i) {
                const double upper = by[QUADRATIC_TERMS + k][i], lower = by[k][i];
                by[k][i] = upper + lower;
                by[QUADRATIC_TERMS + k][i] = upper - lower;
            }
        }
    }
    if (s->held.kind == HOLDS_THREAD) {
        chain_thread_slopes(s->held.p, by);
    }
    const affine_map to_cell = ppic_leave_frame(&s->held);
    for (int n = 0; n < s->count; ++n) {
        ppic_map_moments(&to_cell, by[TERMS_OF[s->held.kind][s->free[n]]], s->slopes[n]);
    }
}

/* ---- Steps ---------------------------------------------------------------------------------- */

/* Keeps the trial if it lowers the cost. */
static bool try_contents(const contents *trial, search *s)
{
    contents_survey found;
    double residual[MOMENTS];
    survey_in_cell(s->shape, trial, MOMENTS_AND_SHADOWS, &found);
    double cost = find_residual(s->shape, s->wanted, found.moments, residual);
    for (int k = 0; k < PARAMETERS; ++k) {
        const double change = trial->p[k] - s->start->held.p[k];
        cost += s->start->holds[k] * change * change;
    }
    if (cost >= s->cost) {
        return false;
    }
    s->held = *trial;
    s->cost = cost;
    memcpy(s->moments, found.moments, sizeof s->moments);
    memcpy(s->residual, residual, sizeof residual);
    find_slopes(&found, s);
    return true;
}

/* Solves the normal equations, by L D L'. Returns the fall in the cost that the slopes promise. */
static double find_step(const search *s, double step[PARAMETERS])
{
    const search_start *start = s->start;
    const double least = 1e-12 * s->wanted[0] * s->wanted[0];
    double columns[PARAMETERS][MOMENTS], lower[PARAMETERS][PARAMETERS], inverses[PARAMETERS];
    double gain = 0.0;
    for (int n = 0; n < s->count; ++n) {
        const int k = s->free[n];
        double row[PARAMETERS];
        whiten(s->shape, s->slopes[n], columns[n]);
        const double diagonal = multiply_terms(columns[n], columns[n]);
        const double ridge = DAMPING * diagonal + least / (start->units[k] * start->units[k]);
        double pivot = diagonal + start->holds[k] + ridge;
        step[n] = multiply_terms(columns[n], s->residual) +
                  start->holds[k] * (start->held.p[k] - s->held.p[k]);
        for (int m = 0; m < n; ++m) {
            row[m] = multiply_terms(columns[n], columns[m]);
            for (int l = 0; l < m; ++l) {
                row[m] -= row[l] * lower[m][l];
            }
            lower[n][m] = row[m] * inverses[m];
            pivot -= row[m] * lower[n][m];
            step[n] -= lower[n][m] * step[m];
        }
        inverses[n] = 1.0 / larger(pivot, ridge);
        gain += step[n] * step[n] * inverses[n];
    }
    for (int n = s->count; n-- > 0;) {
        step[n] *= inverses[n];
        for (int m = n + 1; m < s->count; ++m) {
            step[n] -= lower[m][n] * step[m];
        }
    }
    return gain;
}

static contents take_step(const search *s, const double step[PARAMETERS], double share)
{
    contents moved = s->held;
    for (int n = 0; n < s->count; ++n) {
        moved.p[s->free[n]] += share * step[n];
    }
    if (moved.kind == HOLDS_THREAD) {
        moved.p[THREAD_K] = larger(moved.p[THREAD_K], SHORTENING * s->held.p[THREAD_K]);
    }
    return moved;
}

/* Returns the contents from which to match the volume. A last small step is not measured. */
static contents descend(search *s, int steps)
{
    const double safe = SAFE_CHANGE * smaller(s->wanted[0], 1.0 - s->wanted[0]);
    for (int n = 0; n < steps; ++n) {
        double step[PARAMETERS], longest = LONGEST_STEP;
        const double before = s->cost, gain = find_step(s, step);
        for (int m = 0; m < s->count; ++m) {
            longest = larger(longest, fabs(step[m]) / s->start->units[s->free[m]]);
        }
        double share = LONGEST_STEP / longest;
        if (gain < safe * safe && share == 1.0) {
            return take_step(s, step, share);
        }
        for (int tries = 0; tries < MOST_TRIES; ++tries) {
            const contents trial = take_step(s, step, share);
            if (try_contents(&trial, s)) {
                break;
            }
            share *= SHORTENING;
        }
        if (s->cost > (1.0 - LEAST_GAIN) * before) {
            break;
        }
    }
    return s->held;
}

/* The moments after a change so small that the slopes give them. False if it is not. */
static bool extrapolate(const search *s, fitted_contents *found)
{
    double change[MOMENTS] = {0.0}, terms[MOMENTS];
    for (int n = 0; n < s->count; ++n) {
        const double step = found->held.p[s->free[n]] - s->held.p[s->free[n]];
        for (int i = 0; i < MOMENTS; ++i) {
            change[i] += step * s->slopes[n][i];
        }
    }
    for (int i = 0; i < MOMENTS; ++i) {
        found->moments[i] = s->moments[i] + change[i];
    }
    whiten(s->shape, change, terms);
    const double linear = LINEAR_CHANGE * smaller(s->wanted[0], 1.0 - s->wanted[0]);
    return multiply_terms(terms, terms) < linear * linear &&
           fabs(found->moments[0] - s->wanted[0]) < 0.01 * linear;
}

bool ppic_search_contents(const cell_shape *shape, const double wanted[MOMENTS],
                          const search_start *start, int steps, double to_beat,
                          fitted_contents *found)
{
    search s;
    s.shape = shape;
    s.wanted = wanted;
    s.start = start;
    s.count = list_free(shape, start->held.kind, s.free);
    s.cost = DBL_MAX;
    const bool has_slopes = steps > 0 && try_contents(&start->held, &s);
    found->is_broken = false;
    found->held = has_slopes ? descend(&s, steps) : start->held;
    if (has_slopes && BEST_AFTER_MATCH * multiply_terms(s.residual, s.residual) > to_beat) {
        return false;
    }
    if (!ppic_match_contents(shape, wanted[0], FEW_ROUNDINGS, &found->held)) {
        return false;
    }
    if (!has_slopes || !extrapolate(&s, found)) {
        contents_survey measured;
        survey_in_cell(shape, &found->held, ALL_MOMENTS, &measured);
        memcpy(found->moments, measured.moments, sizeof measured.moments);
    }
    found->misfit = ppic_measure_misfit(shape, wanted, found->moments);
    return true;
}

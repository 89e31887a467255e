/* Weighted least squares by the normal equations. The samples share the lanes. */
#include "level/cloud.h"

#include "geometry/numbers.h"

enum { SUM_POWERS = 2 * CLOUD_DEGREE + 1, SEXTIC_SUMS = 84, ROW = 24 };

/* By degree: the least part of a term's square sum that those before it must leave unexplained. The
 * samples' errors grow by the inverse of its root. */
static const double least_pivots[CLOUD_DEGREE + 1] = {0.0, 1e-8, 1e-5, 1e-3};

/* The doubt, in weighted rms residuals. */
#define DOUBT_FACTOR 2.0

typedef struct wide_sample {
    wide place[3], value, weight;
} wide_sample;

/* The weight is (1 + d^2)^-4: steep, so that the fit all but interpolates the nearest samples. */
WIDE_INLINE wide_sample load_samples(const level_cloud *cloud, const cloud_choice *choice,
                                     size_t first)
{
    const double *from = (const double *)(cloud->memory->samples.items + first);
    const size_t left = cloud->count - first;
    wide numbers[4];
    wide_load_pairs(from, 4, numbers);
    wide_load_pairs(from + 2, 4, numbers + 2);
    const wide_mask is_chosen = mask_and(first_lanes(left < WIDE_LANES ? (int)left : WIDE_LANES),
                                         mask_and(is_less(splat(choice->low), numbers[3]),
                                                  is_less(numbers[3], splat(choice->high))));
    wide_sample sample;
    UNROLLED
    for (int axis = 0; axis < 3; ++axis) {
        sample.place[axis] = zero_unless(is_chosen, numbers[axis]);
    }
    const wide near = 1.0 / (1.0 + wide_dot(sample.place, sample.place));
    sample.value = choice->scale * zero_unless(is_chosen, numbers[3]);
    sample.weight = zero_unless(is_chosen, (near * near) * (near * near));
    return sample;
}

/* Adds `factor` times each monomial up to a degree, in the order of FOR_EACH_TERM. */
WIDE_INLINE void add_monomials(int degree, const wide place[3], wide factor, wide *sums)
{
    wide powers[3][SUM_POWERS] = {{factor}, {splat(1.0)}, {splat(1.0)}};
    UNROLLED
    for (int n = 1; n < SUM_POWERS; ++n) {
        UNROLLED
        for (int axis = 0; axis < 3; ++axis) {
            powers[axis][n] = powers[axis][n - 1] * place[axis];
        }
    }
    /* The bounds are fixed, or Clang cannot unroll them. */
    UNROLLED
    for (int i = 0; i < SUM_POWERS; ++i) {
        UNROLLED
        for (int j = 0; j < SUM_POWERS; ++j) {
            UNROLLED
            for (int k = 0; k < SUM_POWERS; ++k) {
                if (i + j + k <= degree) {
                    *sums = mad(powers[0][i] * powers[1][j], powers[2][k], *sums);
                    ++sums;
                }
            }
        }
    }
}

/* Each row ends with its right-hand side. Returns the sum of the weights. */
static NOT_INLINED double build_equations(const level_cloud *cloud, const cloud_choice *choice,
                                          double rows[CUBIC_TERMS][ROW])
{
    wide plain[SEXTIC_SUMS], valued[CUBIC_TERMS];
    memset(plain, 0, sizeof plain);
    memset(valued, 0, sizeof valued);
    for (size_t first = 0; first < cloud->count; first += WIDE_LANES) {
        const wide_sample sample = load_samples(cloud, choice, first);
        add_monomials(2 * CLOUD_DEGREE, sample.place, sample.weight, plain);
        add_monomials(CLOUD_DEGREE, sample.place, sample.weight * sample.value, valued);
    }
    double sums[SUM_POWERS][SUM_POWERS][SUM_POWERS];
    double sides[CLOUD_DEGREE + 1][CLOUD_DEGREE + 1][CLOUD_DEGREE + 1];
    const wide *next_plain = plain, *next_valued = valued;
    for (int i = 0; i <= 2 * CLOUD_DEGREE; ++i) {
        for (int j = 0; i + j <= 2 * CLOUD_DEGREE; ++j) {
            for (int k = 0; i + j + k <= 2 * CLOUD_DEGREE; ++k) {
                sums[i][j][k] = wide_sum(*next_plain++);
                if (i + j + k <= CLOUD_DEGREE) {
                    sides[i][j][k] = wide_sum(*next_valued++);
                }
            }
        }
    }
    memset(rows, 0, CUBIC_TERMS * sizeof *rows);
    for (int m = 0; m < CUBIC_TERMS; ++m) {
        const int *p = cubic_powers(m);
        for (int n = m; n < CUBIC_TERMS; ++n) {
            const int *q = cubic_powers(n);
            rows[m][n] = sums[p[0] + q[0]][p[1] + q[1]][p[2] + q[2]];
        }
        rows[m][CUBIC_TERMS] = sides[p[0]][p[1]][p[2]];
    }
    return sums[0][0][0];
}

/* Gauss's elimination on the upper triangle. A term that is not determined gets 0 for 1 / pivot. */
static uint32_t eliminate(double rows[CUBIC_TERMS][ROW], double over_pivots[CUBIC_TERMS])
{
    double least[CUBIC_TERMS];
    uint32_t found = 0;
    for (int n = 0; n < CUBIC_TERMS; ++n) {
        const int *p = cubic_powers(n);
        least[n] = least_pivots[p[0] + p[1] + p[2]] * rows[n][n] + FEW_ROUNDINGS * rows[0][0];
    }
    for (int k = 0; k < CUBIC_TERMS; ++k) {
        const bool is_determined = rows[k][k] > least[k] + LEAST_SUM;
        over_pivots[k] = is_determined ? 1.0 / rows[k][k] : 0.0;
        found |= is_determined ? 1U << (unsigned)k : 0U;
        for (int m = k + 1; is_determined && m < CUBIC_TERMS; ++m) {
            const wide factor = splat(-rows[k][m] * over_pivots[k]);
            for (int n = m - m % WIDE_LANES; n <= CUBIC_TERMS; n += WIDE_LANES) {
                wide_store(&rows[m][n],
                           mad(factor, wide_load(&rows[k][n]), wide_load(&rows[m][n])));
            }
        }
    }
    return found;
}

static double sum_squared_residuals(const level_cloud *cloud, const cloud_choice *choice,
                                    const level_polynomial *phi)
{
    wide sum = splat(0.0);
    for (size_t first = 0; first < cloud->count; first += WIDE_LANES) {
        const wide_sample sample = load_samples(cloud, choice, first);
        const wide residual = evaluate_wide(phi, CLOUD_DEGREE, sample.place) - sample.value;
        sum = mad(sample.weight * residual, residual, sum);
    }
    return wide_sum(sum);
}

uint32_t WIDE(ppic_fit_chosen)(const level_cloud *cloud, const cloud_choice *choice,
                               level_polynomial *phi)
{
    double rows[CUBIC_TERMS][ROW], over_pivots[CUBIC_TERMS], terms[CUBIC_TERMS];
    const double weight = build_equations(cloud, choice, rows);
    const uint32_t found = eliminate(rows, over_pivots);
    make_constant(0.0, phi);
    for (int m = CUBIC_TERMS - 1; m >= 0; --m) {
        const int *p = cubic_powers(m);
        double side = rows[m][CUBIC_TERMS];
        for (int n = CUBIC_TERMS - 1; n > m; --n) {
            side -= rows[m][n] * terms[n];
        }
        phi->of[p[0]][p[1]][p[2]] = terms[m] = side * over_pivots[m];
    }
    const double variance = sum_squared_residuals(cloud, choice, phi) / larger(weight, LEAST_SUM);
    phi->doubt = DOUBT_FACTOR * sqrt(variance) + cloud->rounding;
    return found;
}

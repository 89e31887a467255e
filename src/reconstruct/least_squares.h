/* Weighted least squares for a polynomial z(x, y), by its normal equations; one problem per lane.
 *
 * The terms run by degree: 1; x, y; x^2, x y, y^2; x^3, ... Each function takes their number. */
#ifndef PPIC_RECONSTRUCT_LEAST_SQUARES_H
#define PPIC_RECONSTRUCT_LEAST_SQUARES_H

#include "clip/monomials.h"
#include "geometry/numbers.h"

/* A symmetric matrix is stored as its lower triangle, row after row. */
#define TRIANGLE(terms) ((terms) * ((terms) + 1) / 2)
#define ENTRY(matrix, i, j) (matrix)[TRIANGLE(i) + (j)]

/* The terms of one degree, from those of the degree below. */
WIDE_INLINE void raise_degree(int degree, wide x, wide y, wide *values)
{
    UNROLLED
    for (int j = 0; j < degree; ++j) {
        values[TRIANGLE(degree) + j] = values[TRIANGLE(degree - 1) + j] * x;
    }
    values[TRIANGLE(degree) + degree] = values[TRIANGLE(degree) - 1] * y;
}

WIDE_INLINE void evaluate_terms(int terms, wide x, wide y, wide *values)
{
    values[0] = splat(1.0);
    raise_degree(1, x, y, values);
    raise_degree(2, x, y, values);
    if (terms == QUARTIC_TERMS) {
        raise_degree(3, x, y, values);
        raise_degree(4, x, y, values);
    }
}

WIDE_INLINE void clear_terms(int terms, wide *values)
{
    for (int i = 0; i < terms; ++i) {
        values[i] = splat(0.0);
    }
}

WIDE_INLINE wide dot_terms(int terms, const wide *x, const wide *y)
{
    wide sum = x[0] * y[0];
    UNROLLED
    for (int i = 1; i < terms; ++i) {
        sum = mad(x[i], y[i], sum);
    }
    return sum;
}

/* sum += factor x */
WIDE_INLINE void add_terms(int terms, wide *sum, wide factor, const wide *x)
{
    UNROLLED
    for (int i = 0; i < terms; ++i) {
        sum[i] = mad(factor, x[i], sum[i]);
    }
}

/* matrix += weight row row' */
WIDE_INLINE void add_to_matrix(int terms, wide *matrix, wide weight, const wide *row)
{
    UNROLLED
    for (int i = 0; i < terms; ++i) {
        add_terms(i + 1, &ENTRY(matrix, i, 0), weight * row[i], row);
    }
}

/* L D L' in place, with 1 / D on the diagonal. A term is determined if its pivot exceeds
 * least[term]. Pinned terms solve to 0, as do the first undetermined term and all after it.
 * Returns the lanes where every term is pinned or determined. */
WIDE_INLINE wide_mask factorise(int terms, wide *matrix, const wide *least, const wide_mask *pinned)
{
    wide_mask determined = first_lanes(WIDE_LANES);
    UNROLLED
    for (int k = 0; k < terms; ++k) {
        const wide pivot = ENTRY(matrix, k, k);
        determined = mask_and(determined, mask_or(is_greater(pivot, least[k]), pinned[k]));
        const wide_mask is_free = mask_but(determined, pinned[k]);
        const wide over_pivot = zero_unless(is_free, 1.0 / choose(is_free, pivot, splat(1.0)));
        ENTRY(matrix, k, k) = over_pivot;
        for (int i = terms - 1; i > k; --i) {
            const wide factor = ENTRY(matrix, i, k) * over_pivot;
            for (int j = k + 1; j <= i; ++j) {
                ENTRY(matrix, i, j) = mad(-factor, ENTRY(matrix, j, k), ENTRY(matrix, i, j));
            }
            ENTRY(matrix, i, k) = factor;
        }
    }
    return determined;
}

/* The same for a quadratic's terms or fewer, whose ridge keeps them determined. */
WIDE_INLINE void factorise_ridged(int terms, wide *matrix)
{
    wide least[QUADRATIC_TERMS];
    wide_mask pinned[QUADRATIC_TERMS];
    for (int k = 0; k < terms; ++k) {
        least[k] = splat(LEAST_SUM);
        pinned[k] = first_lanes(0);
    }
    (void)factorise(terms, matrix, least, pinned);
}

/* Turns a right-hand side into coefficients. */
WIDE_INLINE void solve(int terms, const wide *factors, wide *x)
{
    UNROLLED
    for (int i = 1; i < terms; ++i) {
        x[i] = x[i] - dot_terms(i, &ENTRY(factors, i, 0), x);
    }
    UNROLLED
    for (int i = terms - 1; i >= 0; --i) {
        x[i] = x[i] * ENTRY(factors, i, i);
        UNROLLED
        for (int j = terms - 1; j > i; --j) {
            x[i] = mad(-ENTRY(factors, j, i), x[j], x[i]);
        }
    }
}

#endif

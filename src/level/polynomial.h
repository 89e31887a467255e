/* A level set near one cell, as a polynomial in that cell's own coordinates. */
#ifndef PPIC_LEVEL_POLYNOMIAL_H
#define PPIC_LEVEL_POLYNOMIAL_H

#include "contents/moments.h"
#include "geometry/numbers.h"

#include <math.h>
#include <string.h>

enum { LEVEL_DEGREE = 4, LEVEL_POWERS = LEVEL_DEGREE + 1 };

/* Within a box, a linear function strays from its middle value by half the sum of its slopes along
 * the axes. The rest allows for curvature, down to a radius of a cell or two. */
#define REACH_IN_SLOPES 0.65

/* A value this many times what the others lead to stands for "far away". */
#define LEAST_JUMP 3.0

/* Its values are of order 1. */
typedef struct level_polynomial {
    double of[LEVEL_POWERS][LEVEL_POWERS]
             [LEVEL_POWERS]; /* x^i y^j z^k, up to that degree in all. */
    double doubt;            /* About how far off its values may be. */
} level_polynomial;

/* NOLINTBEGIN(bugprone-macro-parentheses): it declares them. */
#define FOR_EACH_TERM(i, j, k, degree)                                                             \
    FOR_EACH_MONOMIAL (i, j, degree)                                                               \
        UNROLLED                                                                                   \
    for (int k = 0; (k) <= (degree) - (i) - (j); ++(k))
/* NOLINTEND(bugprone-macro-parentheses) */

static inline bool is_level_location(int32_t location)
{
    return location == PPIC_AT_CELLS || location == PPIC_AT_NODES;
}

/* How far rounding moves a point at this coordinate, in widths of its cell. */
static inline double bound_place_rounding(double coordinate, double width)
{
    return FEW_ROUNDINGS * (1.0 + fabs(coordinate) / larger(width, DBL_EPSILON * fabs(coordinate)));
}

static inline void make_constant(double value, level_polynomial *phi)
{
    memset(phi, 0, sizeof *phi);
    phi->of[0][0][0] = value;
}

/* The factor that brings values up to this size to order 1, and rounds none. */
double ppic_find_level_scale(double largest);

/* The most that the terms of each degree add up to, within `half` of the origin along each axis. */
void ppic_bound_terms(const level_polynomial *phi, const double half[3],
                      double sizes[LEVEL_POWERS]);

/* Whether they leave it one sign there. Zero is gas. */
static inline bool keeps_sign(const double sizes[LEVEL_POWERS])
{
    return sizes[0] >= sizes[1] + sizes[2] + sizes[3] + sizes[4];
}

/* Where all samples have one sign, a root is believed only of a nearly quadratic function: a film
 * on a wall, or a small drop. One sample that dwarfs the rest gives a ratio of 0.25 or more. */
static inline bool is_nearly_quadratic(const double sizes[LEVEL_POWERS])
{
    return sizes[3] + sizes[4] <= 0.15 * (sizes[1] + sizes[2]);
}

double ppic_evaluate_level(const level_polynomial *phi, const double point[3]);

/* The same by Horner's rule, at a point in each lane, of the terms up to a degree. */
WIDE_INLINE wide evaluate_wide(const level_polynomial *phi, int degree, const wide p[3])
{
    wide by_x = splat(phi->of[degree][0][0]);
    UNROLLED
    for (int i = degree - 1; i >= 0; --i) {
        wide by_y = splat(phi->of[i][degree - i][0]);
        UNROLLED
        for (int j = degree - i - 1; j >= 0; --j) {
            wide by_z = splat(phi->of[i][j][degree - i - j]);
            UNROLLED
            for (int k = degree - i - j - 1; k >= 0; --k) {
                by_z = mad(by_z, p[2], splat(phi->of[i][j][k]));
            }
            by_y = mad(by_y, p[1], by_z);
        }
        by_x = mad(by_x, p[0], by_y);
    }
    return by_x;
}

/* Moves the origin by `step` along an axis. */
void ppic_shift_level(int axis, double step, level_polynomial *phi);

/* Of `count` samples, of which so many are negative: -1 or 1 if they agree, or else 0. */
static inline int find_common_sign(int negative, int count)
{
    return (negative == 0) - (negative == count);
}

#endif

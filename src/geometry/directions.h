/* The vector that best fits its components along some directions, by least squares. */
#ifndef PPIC_GEOMETRY_DIRECTIONS_H
#define PPIC_GEOMETRY_DIRECTIONS_H

#include "geometry/vector.h"

/* Settles what the directions leave open, as a share of their weight. */
#define RIDGE 1e-14

/* Shorter edges and smaller faces have no direction. */
#define LEAST_SQUARE 1e-280

/* By L D L', from the lower triangle of a sum of directions. */
static inline void solve_directions(double m[3][3], double x[3])
{
    const double least = RIDGE * (m[0][0] + m[1][1] + m[2][2]) + LEAST_SQUARE;
    const double d0 = larger(m[0][0], least);
    const double l10 = m[1][0] / d0;
    const double l20 = m[2][0] / d0;
    const double d1 = larger(m[1][1] - l10 * m[1][0], least);
    const double l21 = (m[2][1] - l20 * m[1][0]) / d1;
    const double d2 = larger(m[2][2] - l20 * m[2][0] - l21 * l21 * d1, least);
    x[1] -= l10 * x[0];
    x[2] = (x[2] - l20 * x[0] - l21 * x[1]) / d2;
    x[1] = x[1] / d1 - l21 * x[2];
    x[0] = x[0] / d0 - l10 * x[1] - l20 * x[2];
}

#endif

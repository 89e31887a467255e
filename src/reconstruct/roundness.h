/* Interfaces tend to be round, and a sphere or cylinder is not a paraboloid. */
#ifndef PPIC_RECONSTRUCT_ROUNDNESS_H
#define PPIC_RECONSTRUCT_ROUNDNESS_H

#include "reconstruct/least_squares.h"

/* |grad Z|^2 reaches 1 at a sphere's equator, where the standoff's slope is infinite. With 0.5 or
 * 0.99, the quartic does worse than the first pass on a ball of 2.4 cells a radius on a mesh. */
#define MOST_SQUARED_SLOPE 0.9

/* How far a sphere or cylinder lies above the paraboloid c that osculates it at x = y = 0. With Z
 * the quadratic terms and s = sqrt(1 - |grad Z|^2), it is Z ((1 - s) / (1 + s) + grad Z . (c1,
 * c2)). */
WIDE_INLINE wide standoff(const wide c[QUADRATIC_TERMS], wide x, wide y)
{
    const wide gx = mad(c[3] + c[3], x, c[4] * y);
    const wide gy = mad(c[5] + c[5], y, c[4] * x);
    const wide z2 = 0.5 * mad(gx, x, gy * y);
    const wide s = wide_sqrt(1.0 - wide_min(mad(gx, gx, gy * gy), splat(MOST_SQUARED_SLOPE)));
    return z2 * mad(gx, c[1], mad(gy, c[2], (1.0 - s) / (1.0 + s)));
}

/* The slopes along x and y of the paraboloid with its standoff. Those of Z (1 - s) / (1 + s) follow
 * from d(|grad Z|^2) = 2 H grad Z, H being the Hessian of Z. */
WIDE_INLINE void find_round_slopes(const wide c[QUADRATIC_TERMS], wide x, wide y, wide slopes[2])
{
    const wide hessian[2][2] = {{c[3] + c[3], c[4]}, {c[4], c[5] + c[5]}};
    const wide g[2] = {mad(hessian[0][0], x, c[4] * y), mad(hessian[1][1], y, c[4] * x)};
    const wide z2 = 0.5 * mad(g[0], x, g[1] * y);
    const wide s = wide_sqrt(1.0 - wide_min(dot_terms(2, g, g), splat(MOST_SQUARED_SLOPE)));
    const wide factor = 1.0 + dot_terms(2, g, c + 1) + (1.0 - s) / (1.0 + s);
    const wide growth = 2.0 / (s * (1.0 + s) * (1.0 + s));
    for (int i = 0; i < 2; ++i) {
        const wide change =
            mad(growth, dot_terms(2, hessian[i], g), dot_terms(2, hessian[i], c + 1));
        slopes[i] = c[1 + i] + mad(factor, g[i], z2 * change);
    }
}

/* The standoff's cubic and quartic terms: Z (grad Z . (c1, c2) + |grad Z|^2 / 4). */
WIDE_INLINE void expand_standoff(const wide c[QUADRATIC_TERMS], wide terms[QUARTIC_TERMS])
{
    const wide *z = c + 3;
    const wide half_xy = 0.5 * z[1];
    const wide tilt[2] = {2.0 * mad(z[0], c[1], half_xy * c[2]),
                          2.0 * mad(z[2], c[2], half_xy * c[1])};
    const wide slope[3] = {mad(z[0], z[0], half_xy * half_xy), z[1] * (z[0] + z[2]),
                           mad(z[2], z[2], half_xy * half_xy)};
    clear_terms(QUARTIC_TERMS, terms);
    for (int j = 0; j < 3; ++j) {
        add_terms(2, terms + monomial(3 - j, j), z[j], tilt);
        add_terms(3, terms + monomial(4 - j, j), z[j], slope);
    }
}

#endif

/* The zero set of a polynomial in a box, as a paraboloid and a quartic's worth of height above it.
 */
#ifndef PPIC_LEVEL_HEIGHTS_H
#define PPIC_LEVEL_HEIGHTS_H

#include "level/polynomial.h"

/* Heights are along axes[2], over x and y along the other two, from the polynomial's origin. */
typedef struct level_heights {
    double axes[3][3];
    double paraboloid[QUADRATIC_TERMS], rest[QUARTIC_TERMS];
    double rest_size; /* The most that the rest can be. */
    double slope;     /* Of the polynomial, at its origin. */
} level_heights;

/* The plane of the linear terms alone. False if they vanish. */
bool ppic_find_level_plane(const level_polynomial *phi, unsigned flat_axes, level_heights *found);

/* Bends that plane, in a box of these half widths. False if the zero set is no graph over it. */
DECLARE_KERNEL(bool, ppic_bend_level_plane,
               (const level_polynomial *phi, const double half[3], level_heights *found));

#endif

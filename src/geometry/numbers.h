/* Pi, and the limits that follow from the digits and the range of a double. */
#ifndef PPIC_GEOMETRY_NUMBERS_H
#define PPIC_GEOMETRY_NUMBERS_H

#include <float.h>

#define PI 3.14159265358979323846
#define TWO_PI (2.0 * PI)

/* The error of a short formula, as a share of its terms: eight roundings of half a last bit. */
#define FEW_ROUNDINGS (4.0 * DBL_EPSILON)

/* The error of a whole cut, as a share of its cell. The worst of 252 million cuts of solids of
 * size 1 is off by 2e-15, which is 9 epsilons, unless it is steep. */
#define CUT_ROUNDING (16.0 * DBL_EPSILON)

/* Keeps denominators off zero where phi and lengths are scaled to order 1. Its square is still a
 * normal number, with a factor of 1e47 to spare. */
#define TINY 1e-130

/* The least sum of weights, area or variance to divide by, in units of the cell. A product of
 * three is still a normal number. */
#define LEAST_SUM 1e-100

/* The least ratio of a cell's sides that a fit can see. Second moments go as its square, which is
 * 45 epsilons. */
#define LEAST_ASPECT 1e-7

/* The least ratio of a box's sides by which a normal is scaled. That keeps it from underflowing in
 * a box of any aspect, with a factor of 1e107 to spare. */
#define LEAST_WIDTH_RATIO 1e-200

#endif

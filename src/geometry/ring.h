/* Boxes that turn about the x or the y axis. Their extent along z has no meaning. */
#ifndef PPIC_GEOMETRY_RING_H
#define PPIC_GEOMETRY_RING_H

#include "geometry/numbers.h"
#include "geometry/vector.h"
#include "ppic.h"

#include <math.h>
#include <stdbool.h>

/* A node this near to the axis, in widths of its cell, is on it but for rounding. The tests pass
 * with tenfold either way. */
#define AXIS_ROUNDING 1e-9

static inline bool is_axisymmetry(int64_t value)
{
    return value == PPIC_NO_AXIS || value == PPIC_ABOUT_X || value == PPIC_ABOUT_Y;
}

/* The coordinate that is the radius. */
static inline int radial_axis(int64_t axisymmetry)
{
    return axisymmetry == PPIC_ABOUT_X;
}

static inline bool crosses_axis(double inner_radius, double width)
{
    return inner_radius < -AXIS_ROUNDING * width;
}

/* Across a ring, r / r_centre runs from 1 - taper to 1 + taper. A mirror image beyond the axis has
 * a negative radius and taper. A ghost that straddles the axis counts as touching it. */
static inline double ring_taper(double centre_radius, double width)
{
    return copysign(width / larger(2.0 * fabs(centre_radius), width), centre_radius);
}

#endif

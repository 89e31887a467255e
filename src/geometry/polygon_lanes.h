/* Flat polygons, known by their moments up to the second; one polygon per lane. */
#ifndef PPIC_GEOMETRY_POLYGON_LANES_H
#define PPIC_GEOMETRY_POLYGON_LANES_H

#include "geometry/numbers.h"
#include "wide/wide.h"

/* With u and v the spreads, the covariance is u u' + v v', and the normal times the area is
 * density (u x v). A linear map acts on the three vectors and leaves the density alone. */
typedef struct polygon_moments {
    wide centroid[3];
    wide spread[2][3];
    wide density;
} polygon_moments;

WIDE_INLINE wide polygon_area(const polygon_moments *polygon)
{
    wide facing[3];
    wide_cross(polygon->spread[0], polygon->spread[1], facing);
    return wide_abs(polygon->density) * wide_sqrt(wide_dot(facing, facing));
}

/* The integrals of 1, x, y, xx, xy and yy over a region of the plane. */
typedef struct planar_sums {
    wide area, x, y, xx, xy, yy;
} planar_sums;

/* A symmetric 2 x 2 matrix has values[0] along (cosine, sine) and values[1] across that. */
typedef struct principal_axes {
    wide cosine, sine;
    wide values[2];
} principal_axes;

/* Keeps the tangent's denominator off zero, for a matrix of order 1. It is just above the root of
 * the least normal number, below which the squares underflow. */
#define LEAST_RADIUS 1e-150

/* Jacobi's rotation, of at most 45 degrees. */
WIDE_INLINE principal_axes find_principal_axes(wide xx, wide xy, wide yy)
{
    const wide gap = 0.5 * (xx - yy);
    const wide radius = wide_sqrt(mad(gap, gap, xy * xy)) + LEAST_RADIUS;
    const wide tangent = xy / (gap + wide_copysign(radius, gap));
    principal_axes axes;
    axes.cosine = 1.0 / wide_sqrt(mad(tangent, tangent, splat(1.0)));
    axes.sine = tangent * axes.cosine;
    axes.values[0] = mad(tangent, xy, xx);
    axes.values[1] = mad(-tangent, xy, yy);
    return axes;
}

/* Replaces the components of a vector by those along the principal axes. */
WIDE_INLINE void turn_to_axes(const principal_axes *axes, wide *x, wide *y)
{
    const wide along = mad(axes->cosine, *x, axes->sine * *y);
    *y = mad(axes->cosine, *y, -axes->sine * *x);
    *x = along;
}

/* Clockwise triangles count negatively. */
WIDE_INLINE void add_planar_triangle(planar_sums *sums, const wide x[3], const wide y[3])
{
    const wide area = 0.5 * ((x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]));
    const wide sum_x = x[0] + x[1] + x[2];
    const wide sum_y = y[0] + y[1] + y[2];
    const wide third = RATIO(1, 3) * area;
    const wide twelfth = RATIO(1, 12) * area;
    sums->area = sums->area + area;
    sums->x = mad(third, sum_x, sums->x);
    sums->y = mad(third, sum_y, sums->y);
    sums->xx = mad(twelfth, mad(sum_x, sum_x, wide_dot(x, x)), sums->xx);
    sums->xy = mad(twelfth, mad(sum_x, sum_y, wide_dot(x, y)), sums->xy);
    sums->yy = mad(twelfth, mad(sum_y, sum_y, wide_dot(y, y)), sums->yy);
}

/* The determinant's rounding hides a sliver that is thinner than this, relative to its extent. It
 * is about the root of epsilon. */
#define LEAST_THICKNESS 1e-8

/* The region as a polygon in z = 0 that faces up. Lengths are of order 1 or less. */
WIDE_INLINE polygon_moments planar_polygon(const planar_sums *sums)
{
    const wide over_area = 1.0 / wide_max(sums->area, splat(LEAST_SUM));
    const wide x = sums->x * over_area;
    const wide y = sums->y * over_area;
    const wide xx = wide_max(mad(sums->xx, over_area, -x * x), splat(LEAST_SUM));
    const wide yy = wide_max(mad(sums->yy, over_area, -y * y), splat(LEAST_SUM));
    const wide bound = wide_sqrt(xx * yy);
    const wide xy = wide_clamp(mad(sums->xy, over_area, -x * y), -bound, bound);
    /* The covariance C has the symmetric square root (C + root I) / sqrt(trace C + 2 root), where
     * root^2 = det C. Its principal axes would be noise on a square. */
    const wide root = wide_max(wide_sqrt((bound - xy) * (bound + xy)), LEAST_THICKNESS * bound);
    const wide scale = 1.0 / wide_sqrt(mad(splat(2.0), root, xx + yy));
    const wide zero = splat(0.0);
    const polygon_moments polygon = {
        {x, y, zero},
        {{(xx + root) * scale, xy * scale, zero}, {xy * scale, (yy + root) * scale, zero}},
        sums->area / root};
    return polygon;
}

#endif

/* Interfaces that lie in the faces between full and empty cells, as where a host fills a shape cell
 * by cell. No cell holds them as a patch, yet they have an area, and pull at their edges. Each grid
 * finds how such a face turns into the next; the rest is here. */
#ifndef PPIC_TENSION_SHARP_H
#define PPIC_TENSION_SHARP_H

#include "geometry/validate.h"
#include "geometry/vector.h"
#include "reconstruct/wisps.h"

#include <math.h>

/* A face is wholly sharp while its two cells together hold less than this of the wrong phases,
 * which covers a host's noise in both. It stops being so at WISP_FRACTION. */
#define SHARP_IMPURITY (2.5 * NEGLIGIBLE_SHARE)

/* The sums over a cell's sharp faces. */
typedef struct sharp_sums {
    double sharpness; /* From 1 to 0 as the cells either side of its sharpest face grow mixed. */
    double area;      /* Its share of them. */
    double integral;  /* Of their curvature over that. */
    double steps; /* 1 where the interface turns a right angle beside it, 0 where it is level. */
} sharp_sums;

static inline double find_impurity(double fraction)
{
    return is_mixed(fraction) ? smaller(fraction, 1.0 - fraction) : 0.0;
}

/* Of the face between two cells: 0 unless the interface lies in it. */
static inline double find_sharpness(double own, double other)
{
    const double mixing = find_impurity(own) + find_impurity(other);
    return (own < 0.5) == (other < 0.5) || mixing >= WISP_FRACTION
               ? 0.0
               : smaller((WISP_FRACTION - mixing) / (WISP_FRACTION - SHARP_IMPURITY), 1.0);
}

/* The two cells share a face as the patches of a plane would that crossed it at a small angle: by
 * the square roots of the wedges that they hold. */
static inline void add_sharp_face(double own, double other, double area, double curvature,
                                  sharp_sums *sums)
{
    const double sharpness = find_sharpness(own, other);
    const double root = sqrt(find_impurity(own));
    const double roots = root + sqrt(find_impurity(other));
    const double share = sharpness * (roots > 0.0 ? root / roots : 0.5) * area;
    sums->sharpness = larger(sums->sharpness, sharpness);
    sums->area += share;
    sums->integral += share * curvature;
}

/* Where faces are sharp, they take over from the patch. */
static inline double blend_area(const sharp_sums *sums, double patch_area)
{
    return (1.0 - sums->sharpness) * patch_area + sums->area;
}

static inline double find_sharp_roughness(const sharp_sums *sums)
{
    return sums->sharpness * sums->steps;
}

/* A fit is better than the sharp faces while the interface is level, but is blind to a step. The
 * sums must have an area. */
static inline double blend_curvature(const sharp_sums *sums, bool has_fit, double fitted)
{
    const double share = has_fit ? find_sharp_roughness(sums) : 1.0;
    return fitted + share * (sums->integral / sums->area - fitted);
}

#endif

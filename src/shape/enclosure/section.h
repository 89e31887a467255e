/* Where a panel crosses the plane z = 0, and where that segment crosses the line y = 0.
 *
 * A point on the plane or the line counts as below it, and two panels get the same bits on the edge
 * that they share. So the segments always close, and no ray slips between panels or meets one edge
 * twice. Nothing here needs a tolerance. */
#ifndef PPIC_SHAPE_ENCLOSURE_SECTION_H
#define PPIC_SHAPE_ENCLOSURE_SECTION_H

#include "shape/enclosure/panel.h"

/* Where a height is 0 between a point below and one above. It never leaves their box. */
static inline void find_crossing(const double below[3], const double above[3], double depth,
                                 double height, double crossing[3])
{
    const double share = depth / (depth - height);
    for (int axis = 0; axis < 3; ++axis) {
        const double from = below[axis], to = above[axis];
        crossing[axis] = clamp(from + share * (to - from), smaller(from, to), larger(from, to));
    }
}

/* The segment has the inside on its left, seen from above. False if there is none. */
static inline bool find_section(double corners[3][3], double ends[2][3])
{
    const int above = (corners[0][2] > 0.0) + (corners[1][2] > 0.0) + (corners[2][2] > 0.0);
    if (above == 0 || above == 3) {
        return false;
    }
    int alone = 0;
    while ((corners[alone][2] > 0.0) != (above == 1)) {
        ++alone;
    }
    for (int end = 0; end < 2; ++end) {
        const double *other = corners[(alone + (above == 1 ? 1 + end : 2 - end)) % 3];
        const double *low = above == 1 ? other : corners[alone];
        const double *high = above == 1 ? corners[alone] : other;
        find_crossing(low, high, low[2], high[2], ends[end]);
        ends[end][2] = 0.0;
    }
    return true;
}

/* 1 if the x axis leaves the inside through the segment, -1 if it enters, and 0 if it misses. */
static inline int pierce_section(double ends[2][3], double *x)
{
    const int sign = (ends[1][1] > 0.0) - (ends[0][1] > 0.0);
    if (sign != 0) {
        const double *low = ends[sign < 0], *high = ends[sign > 0];
        double crossing[3];
        find_crossing(low, high, low[1], high[1], crossing);
        *x = crossing[0];
    }
    return sign;
}

static inline void view_panel_from(const panel *seen, const double origin[3], double corners[3][3])
{
    for (int k = 0; k < 3; ++k) {
        subtract(seen->corners[k], origin, corners[k]);
    }
}

#endif

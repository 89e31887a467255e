/* What a meridian gains in curvature by being revolved: n_r / r. */
#ifndef PPIC_RECONSTRUCT_HOOP_H
#define PPIC_RECONSTRUCT_HOOP_H

#include "reconstruct/fit_frame.h"
#include "reconstruct/wisps.h"

/* Within this many cells of the axis, n_r / r is a quotient of two errors. With ten times this, a
 * cone's curvature is 6e-4 off at 4.5 cells from the axis. */
#define HOOP_REACH 0.1

/* At a point of a meridian with this unit normal, both in the frame, in a cell of this fraction.
 * With k the meridian's curvature, which is the limit where a surface crosses the axis, and
 * e = HOOP_REACH h |n_axial|, it is
 *
 *     k + (n_r / r - k) r^4 / (r^4 + e^4).
 *
 * A thread along the axis has e = 0, and keeps its 1 / r. Radii are in units of the cell's. */
WIDE_INLINE wide find_hoop_at(const fit_frame *frame, const wide point[3], const wide normal[3],
                              wide k, wide fraction)
{
    if (!frame->is_revolved) {
        return splat(0.0);
    }
    wide rise[3];
    for (int i = 0; i < 3; ++i) {
        rise[i] = wide_dot(frame->outward, frame->axes[i]);
    }
    /* A quarter of the radius of a thread that holds the scarcer phase. */
    const wide least = 0.5 * wide_sqrt(scarcer_share(fraction));
    const wide r =
        wide_max(wide_dot(point, rise) + (1.0 + wide_dot(frame->outward, frame->origin)), least);
    const wide e =
        HOOP_REACH * mad(wide_abs(rise[0]), frame->chord[0], wide_abs(rise[1]) * frame->chord[1]);
    const wide r3 = r * r * r;
    return mad(mad(-k, r, wide_dot(normal, rise)), r3 / mad(r3, r, (e * e) * (e * e)), k);
}

/* At x = y = 0 of the heights c. */
WIDE_INLINE wide find_hoop_curvature(const fit_frame *frame, const wide c[QUADRATIC_TERMS],
                                     wide fraction)
{
    if (!frame->is_revolved) {
        return splat(0.0);
    }
    const wide point[3] = {splat(0.0), splat(0.0), c[0]};
    wide normal[3] = {-c[1], -c[2], splat(1.0)};
    normalise_lanes(normal);
    return find_hoop_at(frame, point, normal, curvature_at_origin(c), fraction);
}

#endif

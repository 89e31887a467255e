/* From a fit's coefficients to a paraboloid, one per lane. See fit.h. */
#ifndef PPIC_RECONSTRUCT_FIT_SURFACE_H
#define PPIC_RECONSTRUCT_FIT_SURFACE_H

#include "reconstruct/fit.h"

/* As ppic_paraboloid. */
typedef struct lane_paraboloid {
    wide origin[3], axes[3][3];
    wide a, b, sx, sy;
} lane_paraboloid;

WIDE_INLINE void raise_paraboloid(lane_paraboloid *surface, wide height)
{
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        surface->origin[i] = mad(height, surface->axes[2][i], surface->origin[i]);
    }
}

/* Turns the frame about e2 until the term in x y vanishes. */
WIDE_INLINE lane_paraboloid diagonalise(const fit_frame *frame, const wide c[FIT_TERMS])
{
    const principal_axes principal = find_principal_axes(-c[3], -0.5 * c[4], -c[5]);
    lane_paraboloid surface;
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        surface.origin[i] = frame->origin[i];
        surface.axes[0][i] = frame->axes[0][i];
        surface.axes[1][i] = frame->axes[1][i];
        surface.axes[2][i] = frame->axes[2][i];
        turn_to_axes(&principal, &surface.axes[0][i], &surface.axes[1][i]);
    }
    surface.a = principal.values[0];
    surface.b = principal.values[1];
    surface.sx = -c[1];
    surface.sy = -c[2];
    turn_to_axes(&principal, &surface.sx, &surface.sy);
    raise_paraboloid(&surface, c[0]);
    return surface;
}

/* Sets c0 so that the fit has the mean height of the centre's polygon, which is 0. The cell's
 * volume is then right to first order. */
WIDE_INLINE void level_fit(const fit_row *centre, wide c[FIT_TERMS])
{
    wide means[FIT_TERMS];
    mean_terms(centre, means);
    c[0] = -wide_dot(c + 3, means + 3);
}

WIDE_INLINE wide curvature_at_origin(const lane_paraboloid *surface)
{
    const wide one = splat(1.0);
    const wide across_x = mad(surface->sy, surface->sy, one);
    const wide across_y = mad(surface->sx, surface->sx, one);
    const wide metric = mad(surface->sx, surface->sx, across_x);
    return 2.0 * mad(surface->a, across_x, surface->b * across_y) / (metric * wide_sqrt(metric));
}

#endif

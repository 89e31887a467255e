/* A cube along whose z phi does not vary; one per lane. It is a ring without taper, so the sum in
 * clip/ring_cut.h needs only the integrals of 1 and phi over each edge's liquid. */
#ifndef PPIC_BLOCK_FIT_BOX_SQUARE_H
#define PPIC_BLOCK_FIT_BOX_SQUARE_H

#include "clip/lanes.h"
#include "clip/ring_cut.h"

WIDE_INLINE wide_mask is_constant_along_z(const cube_quadric *phi)
{
    const wide mixed = wide_abs(phi->mixed[0]) + wide_abs(phi->mixed[1]);
    const wide own = wide_abs(phi->linear[2]) + wide_abs(phi->square[2]) + wide_abs(phi->axis[2]);
    return is_equal(mixed + own, splat(0.0));
}

/* Over the t in [0, 1] where c + b t + a t^2 < 0, as a fraction and its slope. That is between the
 * roots, or else it is all the rest. */
WIDE_INLINE cube_cut integrate_liquid(wide a, wide b, wide c)
{
    const wide discriminant = mad(b, b, -4.0 * a * c);
    const wide_mask has_roots = is_positive(discriminant);
    const wide half_sum = -0.5 * (b + wide_copysign(wide_sqrt(wide_abs(discriminant)), b));
    const wide s = root_on_edge(half_sum, choose(is_negative(a), a, wide_abs(a)));
    const wide t = root_on_edge(c, half_sum);
    const wide length = zero_unless(has_roots, wide_abs(t - s));
    const wide middle = 0.5 * (s + t);
    const wide between =
        length * mad(a, mad(middle, middle, RATIO(1, 12) * length * length), mad(b, middle, c));
    const wide whole = mad(splat(RATIO(1, 3)), a, mad(splat(0.5), b, c));
    const wide_mask is_outside = is_negative(choose(has_roots, a, whole));
    const cube_cut sums = {choose(is_outside, whole - between, between),
                           choose(is_outside, 1.0 - length, length)};
    return sums;
}

WIDE_INLINE cube_cut cut_square_cell(const cube_quadric *phi)
{
    cube_cut cut = {splat(0.0), splat(0.0)};
    wide wetted = splat(0.0);
    UNROLLED
    for (int edge = 0; edge < 4; ++edge) {
        /* On the edge p_i = side, the other coordinate is 2 t - 1. */
        const int i = edge / 2;
        const wide side = splat(edge % 2 == 0 ? -1.0 : 1.0);
        const wide level = mad(side, phi->linear[i], phi->constant + phi->square[i]);
        const wide rise = mad(side + side, phi->mixed[2], phi->linear[1 - i]);
        const wide bend = phi->square[1 - i];
        const cube_cut sums =
            integrate_liquid(4.0 * bend, mad(splat(-4.0), bend, rise + rise), level - rise + bend);
        const wide weight = 0.5 * side * phi->axis[i];
        cut.fraction = mad(weight, sums.fraction, cut.fraction);
        cut.slope = mad(weight, sums.slope, cut.slope);
        wetted = wetted + sums.slope;
    }
    const wide_mask has_gas = is_less(wetted, splat(4.0));
    cut.fraction = choose(has_gas, wide_clamp(cut.fraction, splat(0.0), splat(1.0)), splat(1.0));
    cut.slope = zero_unless(has_gas, wide_min(cut.slope, splat(0.0)));
    return cut;
}

#endif

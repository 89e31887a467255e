/* The cube [-1, 1]^3 cut by the plane normal . p = offset, one cube per lane and without branches.
 * The normal's largest component must lie between 1e-20 and 1e20 in size.
 *
 * Reflections and a sort turn every cut into the corner m . x < alpha of the unit cube, with
 * 0 < m0 <= m1 <= m2, that holds at most half of it. Its volume is a sum of cubes of lengths,
 * grouped here so that none cancels as m0 and m1 vanish. */
#ifndef PPIC_GEOMETRY_BOX_PLANE_H
#define PPIC_GEOMETRY_BOX_PLANE_H

#include "geometry/numbers.h"
#include "wide/wide.h"

/* Smaller components than this share of the largest change no result, and are raised to it. A
 * product of three, and its inverse, then stay in range. */
#define LEAST_COMPONENT 1e-30

typedef struct sorted_normal {
    wide m[3], sum;
    wide over[3]; /* 1 / m. */
    wide_mask swapped[3];
} sorted_normal;

/* How far the plane reaches past the cube's vertices, in units of alpha. */
typedef struct corner_reach {
    wide a;      /* alpha, up to m0 + m1. */
    wide beyond; /* The rest of alpha, where the cut is a slab. */
    wide c, d;   /* The parts of a before and past m0. */
    wide p, q;   /* The parts of a past m1 and past m2. */
} corner_reach;

typedef struct cube_plane_cut {
    wide fraction;
    wide slope;     /* d fraction / d offset. */
    wide moment[3]; /* The slope times the polygon's centroid: -d fraction / d normal. */
} cube_plane_cut;

WIDE_INLINE wide_mask sort_pair(wide *low, wide *high)
{
    const wide x = *low;
    const wide y = *high;
    *low = wide_min(x, y);
    *high = wide_max(x, y);
    return is_less(y, x);
}

WIDE_INLINE void swap_where(wide_mask mask, wide *x, wide *y)
{
    const wide old_x = *x;
    *x = choose(mask, *y, old_x);
    *y = choose(mask, old_x, *y);
}

WIDE_INLINE sorted_normal sort_normal(const wide normal[3])
{
    sorted_normal sorted;
    wide *m = sorted.m;
    m[0] = wide_abs(normal[0]);
    m[1] = wide_abs(normal[1]);
    m[2] = wide_abs(normal[2]);
    sorted.swapped[0] = sort_pair(&m[0], &m[1]);
    sorted.swapped[1] = sort_pair(&m[1], &m[2]);
    sorted.swapped[2] = sort_pair(&m[0], &m[1]);
    m[0] = wide_max(m[0], LEAST_COMPONENT * m[2]);
    m[1] = wide_max(m[1], m[0]);
    sorted.sum = m[0] + m[1] + m[2];
    const wide over_all = 1.0 / (m[0] * m[1] * m[2]);
    sorted.over[0] = (m[1] * m[2]) * over_all;
    sorted.over[1] = (m[0] * m[2]) * over_all;
    sorted.over[2] = (m[0] * m[1]) * over_all;
    return sorted;
}

/* Takes a vector from the cube's axes to the corner's, for a plane with a negative offset. */
WIDE_INLINE void sort_like_normal(const sorted_normal *sorted, const wide normal[3], wide x[3])
{
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        x[i] = times_sign(x[i], normal[i]);
    }
    swap_where(sorted->swapped[0], &x[0], &x[1]);
    swap_where(sorted->swapped[1], &x[1], &x[2]);
    swap_where(sorted->swapped[2], &x[0], &x[1]);
}

/* Returns a vector from the corner's axes to the cube's. */
WIDE_INLINE void unsort(const sorted_normal *sorted, const wide normal[3], wide offset, wide x[3])
{
    swap_where(sorted->swapped[2], &x[0], &x[1]);
    swap_where(sorted->swapped[1], &x[1], &x[2]);
    swap_where(sorted->swapped[0], &x[0], &x[1]);
    const wide side = zero_unless(is_positive(offset), splat(-0.0));
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        x[i] = times_sign(times_sign(x[i], side), normal[i]);
    }
}

WIDE_INLINE wide corner_alpha(const sorted_normal *sorted, wide offset)
{
    return wide_max(0.5 * (sorted->sum - wide_abs(offset)), splat(0.0));
}

WIDE_INLINE corner_reach measure_corner(const sorted_normal *sorted, wide alpha)
{
    const wide *m = sorted->m;
    corner_reach reach;
    reach.a = wide_min(alpha, m[0] + m[1]);
    reach.beyond = alpha - reach.a;
    reach.c = wide_min(reach.a, m[0]);
    reach.d = reach.a - reach.c;
    reach.p = wide_clamp(reach.a - m[1], splat(0.0), m[0]);
    reach.q = wide_clamp(reach.a - m[2], splat(0.0), m[0]);
    return reach;
}

/* The corner's volume V, dV / d alpha, and -dV / dm. With the lengths of corner_reach,
 *   V = (a d / 2 + (c^3 - p^3 - q^3) / (6 m0)) / (m1 m2) + beyond / m2. */
WIDE_INLINE cube_plane_cut cut_corner(const sorted_normal *sorted, wide alpha)
{
    const corner_reach r = measure_corner(sorted, alpha);
    const wide *over = sorted->over;
    const wide half_over = 0.5 * over[0];
    const wide over_base = over[1] * over[2];
    const wide c2 = r.c * r.c * half_over;
    const wide p2 = r.p * r.p * half_over;
    const wide q2 = r.q * r.q * half_over;
    const wide cubes = RATIO(1, 3) * mad(c2, r.c, -mad(p2, r.p, q2 * r.q));
    const wide half_d = 0.5 * r.d;
    const wide wedge = mad(r.a, half_d, cubes);
    cube_plane_cut cut;
    cut.fraction = mad(wedge, over_base, r.beyond * over[2]);
    cut.slope = ((c2 - p2) + (r.d - q2)) * over_base;
    cut.moment[0] = mad(cubes, over[0], half_d) * over_base;
    cut.moment[1] = mad(wedge, over[1], -p2) * over_base;
    cut.moment[2] = mad(-q2, over[1], cut.fraction) * over[2];
    return cut;
}

WIDE_INLINE cube_plane_cut cut_sorted_cube(const sorted_normal *sorted, const wide normal[3],
                                           wide offset)
{
    cube_plane_cut cut = cut_corner(sorted, corner_alpha(sorted, offset));
    cut.fraction = choose(is_positive(offset), 1.0 - cut.fraction, cut.fraction);
    cut.slope = 0.5 * cut.slope;
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        cut.moment[i] = cut.moment[i] - cut.slope;
    }
    unsort(sorted, normal, offset, cut.moment);
    return cut;
}

WIDE_INLINE cube_plane_cut cut_cube_by_plane(const wide normal[3], wide offset)
{
    const sorted_normal sorted = sort_normal(normal);
    return cut_sorted_cube(&sorted, normal, offset);
}

/* x^(21/64), for 0 < x <= 1. */
WIDE_INLINE wide rough_cube_root(wide x)
{
    const wide fourth = wide_sqrt(wide_sqrt(x));
    const wide sixteenth = wide_sqrt(wide_sqrt(fourth));
    return fourth * sixteenth * wide_sqrt(wide_sqrt(sixteenth));
}

/* Exact for wedges and slabs, and within a few percent for the cubic cases:
 *   tetrahedron  6 m0 m1 m2 V = alpha^3
 *   wedge        6 m1 m2 V = 3 (alpha - m0 / 2)^2 + m0^2 / 4
 *   slab         m2 V = alpha - (m0 + m1) / 2 */
WIDE_INLINE wide guess_alpha(const sorted_normal *sorted, wide volume)
{
    const wide *m = sorted->m;
    const wide scaled = 6.0 * m[1] * m[2] * volume;
    const wide square = m[0] * m[0];
    const wide radicand = RATIO(1, 3) * mad(splat(-0.25), square, scaled);
    const wide wedge = mad(splat(0.5), m[0], wide_sqrt(wide_abs(radicand)));
    const wide slab = mad(m[2], volume, 0.5 * (m[0] + m[1]));
    const wide guess = choose(is_less(slab, m[0] + m[1]), wedge, slab);
    const wide_mask is_tetrahedron = is_less(scaled, square);
    if (!any_lane(is_tetrahedron)) {
        return guess;
    }
    const wide share = wide_min(scaled, square) * sorted->over[0] * sorted->over[0];
    return choose(is_tetrahedron, m[0] * rough_cube_root(share), guess);
}

/* An empty corner has no slope to divide by, so it is given this volume. It is far below rounding,
 * and far above underflow. */
#define LEAST_VOLUME 1e-60

/* Newton's error is the square of its last step, so a step of this share leaves only rounding. */
#define SETTLED_STEP 1e-8

/* A guard only: from guess_alpha a few steps do. */
enum { MOST_NEWTON_STEPS = 32 };

/* The offset at which the plane cuts off `fraction`. V is convex, so Newton's steps converge. */
WIDE_INLINE wide place_plane(const wide normal[3], wide fraction)
{
    const sorted_normal sorted = sort_normal(normal);
    const wide volume = wide_max(wide_min(fraction, 1.0 - fraction), splat(LEAST_VOLUME));
    wide alpha = guess_alpha(&sorted, volume);
    wide_mask moving = first_lanes(WIDE_LANES);
    for (int n = 0; n < MOST_NEWTON_STEPS && any_lane(moving); ++n) {
        const cube_plane_cut cut = cut_corner(&sorted, alpha);
        const wide step = zero_unless(moving, (volume - cut.fraction) / cut.slope);
        moving = is_greater(wide_abs(step), SETTLED_STEP * alpha);
        alpha = alpha + step;
    }
    return wide_copysign(mad(splat(-2.0), alpha, sorted.sum), fraction - 0.5);
}

WIDE_INLINE wide largest_size(const wide x[3])
{
    return wide_max(wide_max(wide_abs(x[0]), wide_abs(x[1])), wide_abs(x[2]));
}

/* Divides a vector that is not zero by its largest component's size, which it returns. */
WIDE_INLINE wide scale_to_one(wide x[3])
{
    const wide largest = largest_size(x);
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        x[i] = x[i] / largest;
    }
    return largest;
}

/* For a vector whose squares neither overflow nor vanish. */
WIDE_INLINE void normalise_lanes(wide x[3])
{
    const wide over_length = 1.0 / wide_sqrt(wide_dot(x, x));
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        x[i] = x[i] * over_length;
    }
}

/* Maps a box of positive widths onto the cube, and with it a normal of order 1.
 * Returns the factor that takes an offset in the cube back to one about the box's centre. */
WIDE_INLINE wide map_normal_to_cube(const wide normal[3], const wide widths[3], wide mapped[3])
{
    const wide longest = largest_size(widths);
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        mapped[i] = normal[i] * wide_max(widths[i] / longest, splat(LEAST_WIDTH_RATIO));
    }
    return 0.5 * longest * scale_to_one(mapped);
}

#endif

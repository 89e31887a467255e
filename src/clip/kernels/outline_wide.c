/* The boundary of the part of a polygon where q < 0. See polygon.h. */
#include "clip/kernels/polygon.h"
#include "clip/kernels/wedge.h"

/* Smaller second-order terms are dropped: they change no result, and their squares underflow. */
#define FLAT 1e-100

/* The patch believes second-order terms that are this many times the noise in q. The tests pass
 * with tenfold either way. */
#define NOISE_MARGIN 8.0

/* In polygon radii. Beyond sqrt(2), no disc around the polygon meets two branches of a conic. */
#define AXIS_REACH 1.5

/* In polygon radii. A conic whose anchors lie further from the axis misses the polygon, so any
 * roots are rounding noise. Their arcs must stay short, or they would multiply that noise. */
#define ANCHOR_REACH 4.0

WIDE_INLINE wide_mask is_bent(const face_quadratic *q, wide least)
{
    return is_at_most(least, wide_abs(q->auu) + wide_abs(q->auv) + wide_abs(q->avv));
}

/* How far q is from the corner values, which the roots come from. */
WIDE_INLINE wide measure_noise(const face_polygon *polygon)
{
    wide noise = splat(0.0);
    for (int i = 0; i < polygon->corner_count; ++i) {
        const wide gap = quadratic_at(&polygon->q, polygon->corners[i]) - polygon->values[i];
        noise = wide_max(noise, wide_abs(gap));
    }
    return noise;
}

/* The eigenvector of A with the larger eigenvalue in size, with a largest component of 1. */
WIDE_INLINE face_point main_direction(const face_quadratic *q, wide_mask bent)
{
    const wide sign = wide_copysign(splat(1.0), q->auu + q->avv);
    const wide gap = 0.5 * sign * (q->auu - q->avv);
    const wide mixed = zero_unless(bent, sign * q->auv);
    const wide slope = mixed / (wide_abs(gap) + wide_sqrt(mad(gap, gap, mixed * mixed)) + TINY);
    const wide_mask along_v = is_negative(gap);
    const face_point direction = {choose(along_v, slope, splat(1.0)),
                                  choose(along_v, splat(1.0), slope)};
    return direction;
}

/* The corner where q is least, and q there. */
WIDE_INLINE face_point deepest_corner(const face_polygon *polygon, wide *value)
{
    face_point deepest = polygon->corners[0];
    *value = polygon->values[0];
    for (int i = 1; i < polygon->corner_count; ++i) {
        deepest = choose_point(is_less(polygon->values[i], *value), polygon->corners[i], deepest);
        *value = wide_min(polygon->values[i], *value);
    }
    return deepest;
}

/* The origin is on the conic's axis if that is near. Else it is the deepest corner, so that the
 * wedges of a tiny region are tiny too. */
WIDE_INLINE void align_with_conic(const face_polygon *polygon, wide_mask bent, face_point along,
                                  conic_frame *frame, face_point corners[MOST_POLYGON_CORNERS])
{
    const face_quadratic *q = &polygon->q;
    wide depth;
    const face_point deepest = deepest_corner(polygon, &depth);
    const face_point deep_g = gradient_at(q, deepest);
    const face_point across = {-along.v, along.u};
    const face_point g = {q->gu, q->gv};
    const wide gu = point_dot(g, along);
    const wide auu = zero_unless(bent, point_dot(along, bend_times(q, along)));
    const wide avv = zero_unless(bent, point_dot(across, bend_times(q, across)));
    const wide shrink = 1.0 / point_dot(along, along);

    const wide reach = (2.0 * AXIS_REACH) * polygon->radius * auu;
    const wide_mask centred = is_less(gu * gu, reach * reach * shrink);
    const wide shift = zero_unless(centred, gu) / choose(centred, -2.0 * auu, splat(1.0));
    const face_quadratic aligned = {choose(centred, mad(0.5 * gu, shift, q->c), depth),
                                    zero_unless(mask_not(centred), point_dot(deep_g, along)),
                                    point_dot(choose_point(centred, g, deep_g), across),
                                    auu,
                                    splat(0.0),
                                    avv};
    const face_point origin = {choose(centred, shift, point_dot(deepest, along) * shrink),
                               zero_unless(mask_not(centred), point_dot(deepest, across) * shrink)};
    frame->q = aligned;
    frame->is_centred = centred;
    frame->direction = along;
    frame->origin.u = mad(origin.u, along.u, origin.v * across.u);
    frame->origin.v = mad(origin.u, along.v, origin.v * across.v);
    for (int i = 0; i == 0 || i < polygon->corner_count; ++i) {
        corners[i].u = mad(point_dot(polygon->corners[i], along), shrink, -origin.u);
        corners[i].v = mad(point_dot(polygon->corners[i], across), shrink, -origin.v);
    }
}

typedef struct edge_roots {
    wide early, late; /* 0 and 1 where absent. */
    wide_mask has_early, has_late, starts_inside;
} edge_roots;

WIDE_INLINE edge_roots find_roots(const edge_quadratic *edge, wide_mask active)
{
    const wide_mask start = is_negative(edge->start);
    const wide_mask middle = is_negative(edge->middle);
    const wide_mask end = is_negative(edge->end);
    const wide_mask is_real =
        mask_and(active, mask_or(mask_xor(start, end), is_positive(edge->discriminant)));
    edge_roots roots = {splat(0.0), splat(1.0), mask_and(is_real, mask_xor(start, middle)),
                        mask_and(is_real, mask_xor(middle, end)), mask_and(active, start)};
    if (WIDE_LANES > 1 || any_lane(mask_or(roots.has_early, roots.has_late))) {
        const wide reach = root_reach(edge);
        const wide early = wide_abs(edge->start) / (wide_abs(edge->start) + reach);
        roots.early = zero_unless(roots.has_early, early);
        roots.late =
            choose(roots.has_late, wide_max(reach / (reach + wide_abs(edge->end)), roots.early),
                   splat(1.0));
    }
    return roots;
}

WIDE_INLINE int next_corner(const face_polygon *polygon, int i)
{
    return i + 1 < polygon->corner_count ? i + 1 : 0;
}

typedef struct v_range {
    wide low, high;
} v_range;

WIDE_INLINE void widen_range(wide_mask lanes, wide v, v_range *range)
{
    range->low = choose(lanes, wide_min(range->low, v), range->low);
    range->high = choose(lanes, wide_max(range->high, v), range->high);
}

WIDE_INLINE v_range range_of_corners(const face_polygon *polygon, const face_point *corners)
{
    v_range range = {corners[0].v, corners[0].v};
    for (int i = 1; i < polygon->corner_count; ++i) {
        widen_range(first_lanes(WIDE_LANES), corners[i].v, &range);
    }
    return range;
}

/* Of the places where the edges meet the conic or its axis, which is all that the arcs need. */
WIDE_INLINE v_range range_of_ends(const face_polygon *polygon, const face_point *corners,
                                  const edge_roots *roots)
{
    v_range range = {splat(2.0 * polygon->radius), splat(-2.0 * polygon->radius)};
    for (int i = 0; i < polygon->corner_count; ++i) {
        const face_point from = corners[i];
        const face_point to = corners[next_corner(polygon, i)];
        const wide crossing = wide_abs(from.u) / (wide_abs(from.u) + wide_abs(to.u) + TINY);
        widen_range(roots[i].has_early, point_between(from, to, roots[i].early).v, &range);
        widen_range(roots[i].has_late, point_between(from, to, roots[i].late).v, &range);
        widen_range(mask_xor(is_negative(from.u), is_negative(to.u)),
                    point_between(from, to, crossing).v, &range);
    }
    range.high = wide_max(range.low, range.high);
    return range;
}

/* The conic is u^2 = rho(v). The pivot is the extremum of rho if the range spans it, and else
 * the range's end with the smaller rho, so that anchors stay near the polygon. They lie at the
 * pivot if rho >= 0 there, and else at the tips of the conic, where rho = 0.
 * Returns the distance from the pivot to those tips. */
WIDE_INLINE wide place_anchors(v_range range, double radius, conic_frame *frame)
{
    const wide low = range.low;
    const wide high = range.high;
    /* |auu| rho = constant + linear v + square v^2 */
    const face_quadratic *q = &frame->q;
    const wide sign = wide_copysign(splat(1.0), -q->auu);
    const wide constant = sign * q->c;
    const wide linear = sign * q->gv;
    const wide square = sign * q->avv;
    const wide slope_low = mad(square + square, low, linear);
    const wide slope_high = mad(square + square, high, linear);
    const wide_mask spanned = mask_xor(is_negative(slope_low), is_negative(slope_high));
    const wide extremum = linear / choose(spanned, -2.0 * square, splat(1.0));
    frame->pivot =
        choose(spanned, wide_clamp(extremum, low, high), choose(is_negative(slope_low), high, low));

    const wide rho = mad(frame->pivot, mad(frame->pivot, square, linear), constant);
    const wide slope =
        zero_unless(mask_not(spanned), choose(is_negative(slope_low), -slope_high, slope_low));
    const wide discriminant = wide_max(slope * slope - 4.0 * square * rho, splat(TINY * TINY));
    const wide tip = wide_min(2.0 * wide_abs(rho) / (slope + wide_sqrt(discriminant)), high - low);
    const wide_mask shrunk_to_point = mask_and(spanned, is_negative(square));
    const wide width = zero_unless(frame->is_centred, wide_max(rho, splat(0.0)));
    frame->anchor.u =
        wide_min(wide_sqrt(width / (wide_abs(q->auu) + TINY)), splat(ANCHOR_REACH * radius));
    frame->anchor.v = zero_unless(mask_but(is_negative(rho), shrunk_to_point), tip);
    return tip;
}

/* What the walk round the polygons carries from edge to edge. It works on copies, since the
 * compiler must assume that a store to `ends` changes anything else in memory. */
typedef struct outline_walk {
    conic_frame frame;
    wide tip;
    wide_mask has_halves, needs_anchor;
    arc_ends *ends;
    int end_count;
} outline_walk;

WIDE_INLINE void push_ends(outline_walk *walk, wide_mask lanes, face_point p, wide_mask is_exit,
                           wide_mask on_low_half)
{
    if (WIDE_LANES > 1 || any_lane(lanes)) {
        const wide size = choose(on_low_half, splat(LOW_HALF), splat(HIGH_HALF));
        arc_ends *ends = walk->ends;
        const wide owners = wide_pack(lanes, wide_lane_numbers());
        wide_store(ends->lane + walk->end_count, owners);
        wide_store(ends->u + walk->end_count, wide_pick(p.u, owners));
        wide_store(ends->v + walk->end_count, wide_pick(p.v, owners));
        wide_store(ends->kind + walk->end_count, wide_pick(choose(is_exit, size, -size), owners));
        walk->end_count += count_lanes(lanes);
    }
}

WIDE_INLINE void push_root(outline_walk *walk, wide_mask lanes, face_point root, wide_mask is_exit,
                           wide_mask on_low_half)
{
    const wide_mask is_anchor = mask_and(lanes, walk->needs_anchor);
    walk->frame.anchor = choose_point(is_anchor, root, walk->frame.anchor);
    walk->needs_anchor = mask_but(walk->needs_anchor, lanes);
    push_ends(walk, mask_but(lanes, is_anchor), root, is_exit,
              mask_and(on_low_half, walk->frame.is_centred));
}

WIDE_INLINE void push_edge_ends(outline_walk *walk, face_point from, face_point to,
                                const edge_roots *roots)
{
    const conic_frame *frame = &walk->frame;
    const wide_mask starts_low = is_negative(from.u);
    const wide_mask crosses = mask_xor(starts_low, is_negative(to.u));
    /* u = 0 lies at |from.u| / span of the way along. */
    const wide span = wide_abs(from.u) + wide_abs(to.u) + TINY;
    const wide_mask early_is_past =
        mask_and(crosses, is_at_most(wide_abs(from.u), span * roots->early));
    const wide_mask late_is_past =
        mask_and(crosses, is_at_most(wide_abs(from.u), span * roots->late));
    /* Few edges have two roots, so those with one share a push. */
    const wide_mask first_is_past = mask_or(mask_and(roots->has_early, early_is_past),
                                            mask_but(late_is_past, roots->has_early));
    const wide first = choose(roots->has_early, roots->early, roots->late);
    push_root(walk, mask_or(roots->has_early, roots->has_late), point_between(from, to, first),
              roots->starts_inside, mask_xor(starts_low, first_is_past));
    const wide_mask has_both = mask_and(roots->has_early, roots->has_late);
    if (any_lane(has_both)) {
        push_root(walk, has_both, point_between(from, to, roots->late),
                  mask_not(roots->starts_inside), mask_xor(starts_low, late_is_past));
    }

    /* An edge that passes u = 0 beyond a tip hands the boundary from one half to the other,
     * round that tip. Where the tips are the anchors, those arcs have no length. */
    const wide_mask inside =
        mask_xor(roots->starts_inside, mask_xor(mask_but(roots->has_early, early_is_past),
                                                mask_but(roots->has_late, late_is_past)));
    const wide_mask opens_down = is_negative(frame->q.auu);
    const wide_mask in_gap =
        mask_but(mask_and(crosses, walk->has_halves), mask_xor(inside, opens_down));
    if (any_lane(in_gap)) {
        const wide offset = point_between(from, to, wide_abs(from.u) / span).v - frame->pivot;
        const face_point tip = {splat(0.0),
                                frame->pivot + wide_clamp(offset, -walk->tip, walk->tip)};
        push_ends(walk, in_gap, tip, opens_down, starts_low);
        push_ends(walk, in_gap, tip, mask_not(opens_down), mask_not(starts_low));
    }
}

WIDE_INLINE void add_inside_wedges(const face_quadratic *q, face_point from, face_point to,
                                   const edge_roots *roots, moment_order order,
                                   face_integrals *sums)
{
    const wide_mask middle_inside = mask_xor(roots->starts_inside, roots->has_early);
    const wide_mask head_inside = mask_but(roots->has_early, middle_inside);
    const wide_mask tail_inside = mask_but(roots->has_late, middle_inside);
    const face_point early = point_between(from, to, roots->early);
    const face_point late = choose_point(roots->has_late, point_between(from, to, roots->late), to);
    if (WIDE_LANES > 1 || any_lane(mask_or(middle_inside, mask_or(head_inside, tail_inside)))) {
        add_wedge(q, choose_point(middle_inside, early, choose_point(head_inside, from, late)),
                  choose_point(middle_inside, late, choose_point(head_inside, early, to)), order,
                  sums);
    }
    const wide_mask both_inside = mask_and(head_inside, tail_inside);
    if (any_lane(both_inside)) {
        add_wedge(q, choose_point(both_inside, late, to), to, order, sums);
    }
}

WIDE_INLINE void sum_wedges(const face_polygon *polygon, const face_point *corners,
                            const edge_roots *roots, const face_quadratic *q, moment_order order,
                            face_integrals *wedges)
{
    face_integrals sums;
    clear_integrals(order, &sums);
    for (int i = 0; i < polygon->corner_count; ++i) {
        add_inside_wedges(q, corners[i], corners[next_corner(polygon, i)], &roots[i], order, &sums);
    }
    UNROLLED
    for (int i = 0; i < count_integrands(order); ++i) {
        wedges->of[i] = sums.of[i];
    }
}

WIDE_INLINE void list_ends(const face_polygon *polygon, const face_point *corners,
                           const edge_roots *roots, outline_walk *walk)
{
    for (int i = 0; i < polygon->corner_count; ++i) {
        push_edge_ends(walk, corners[i], corners[next_corner(polygon, i)], &roots[i]);
    }
    /* The last vector of ends is read whole. */
    arc_ends *ends = walk->ends;
    wide_store(ends->lane + walk->end_count, splat(0.0));
    wide_store(ends->u + walk->end_count, splat(0.0));
    wide_store(ends->v + walk->end_count, splat(0.0));
    wide_store(ends->kind + walk->end_count, splat(0.0));
    ends->count = walk->end_count;
}

/* The steps are ordered so that the roots and wedges fill the waits for the frame and anchors. */
void WIDE(ppic_outline_polygons)(const face_polygon *polygon, wide_mask active, moment_order order,
                                 conic_frame *frame, arc_ends *ends, face_integrals *wedges)
{
    face_point corners[MOST_POLYGON_CORNERS];
    edge_roots roots[MOST_POLYGON_CORNERS];
    /* Arcs that follow rounding noise may leave the face. They add nothing to the moments, but they
     * would to the patch, which therefore gets straight arcs in a noisy face, and nearer anchors.
     */
    const bool is_patch = wedges == NULL;
    const wide_mask bent = is_bent(
        &polygon->q,
        is_patch ? mad(measure_noise(polygon), splat(NOISE_MARGIN), splat(FLAT)) : splat(FLAT));
    const face_point along = main_direction(&polygon->q, bent);
    for (int i = 0; i < polygon->corner_count; ++i) {
        const edge_quadratic edge = along_edge(
            polygon->values[i], polygon->values[next_corner(polygon, i)], polygon->bends[i]);
        roots[i] = find_roots(&edge, active);
    }
    align_with_conic(polygon, bent, along, frame, corners);
    wide tip = splat(0.0);
    frame->pivot = frame->anchor.u = frame->anchor.v = splat(0.0);
    if (any_lane(frame->is_centred)) {
        tip = place_anchors(is_patch ? range_of_ends(polygon, corners, roots)
                                     : range_of_corners(polygon, corners),
                            polygon->radius, frame);
    }
    if (!is_patch && order == ORDER_VOLUME) {
        sum_wedges(polygon, corners, roots, &frame->q, ORDER_VOLUME, wedges);
    } else if (!is_patch && order == ORDER_FIRST) {
        sum_wedges(polygon, corners, roots, &frame->q, ORDER_FIRST, wedges);
    } else if (!is_patch) {
        sum_wedges(polygon, corners, roots, &frame->q, ORDER_SECOND, wedges);
    }
    const wide_mask has_halves =
        mask_and(mask_and(active, frame->is_centred), is_positive(frame->anchor.u));
    outline_walk walk = {*frame, tip, has_halves, mask_not(frame->is_centred), ends, 0};
    list_ends(polygon, corners, roots, &walk);
    frame->anchor = walk.frame.anchor;
}

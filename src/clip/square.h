/* The face [-1, 1]^2 of a box, when at most one arc crosses it. Other faces go to polygon.h. */
#ifndef PPIC_CLIP_SQUARE_H
#define PPIC_CLIP_SQUARE_H

#include "clip/polygon.h"

/* dq/du must keep this share of its central value over the whole face. */
#define LEAST_SLOPE_SHARE 0.125

/* Signs and a swap bring every usual face to one picture: q grows with u, and is negative at
 * most at the corners A and D. The coordinates start at A and run to 2.
 *
 *     D ---- C
 *     |      |    v
 *     A ---- B    + u
 */
typedef struct posed_square {
    face_quadratic q;
    wide at_b, at_c, at_d;
    wide sign, sign_u, sign_v;
    wide_mask swapped, is_monotone;
} posed_square;

WIDE_INLINE posed_square pose_square(const face_quadratic *q)
{
    const wide sign_gu = wide_copysign(splat(1.0), q->gu);
    const wide sign_gv = wide_copysign(splat(1.0), q->gv);
    const wide twist = 2.0 * q->auv * sign_gu * sign_gv;
    const wide mean_bd = q->c + (q->auu + q->avv - twist);
    const wide gu = wide_max(wide_abs(q->gu), wide_abs(q->gv));
    const wide gv = wide_min(wide_abs(q->gu), wide_abs(q->gv));

    posed_square posed;
    posed.sign = wide_copysign(splat(1.0), mean_bd);
    posed.sign_u = posed.sign * sign_gu;
    posed.sign_v = posed.sign * sign_gv;
    posed.swapped = is_less(wide_abs(q->gu), wide_abs(q->gv));
    const wide auu = posed.sign * choose(posed.swapped, q->avv, q->auu);
    const wide avv = posed.sign * choose(posed.swapped, q->auu, q->avv);
    const wide two_auv = posed.sign * twist;
    const wide mean_ac = mad(two_auv, splat(2.0), wide_abs(mean_bd));
    const face_quadratic about_a = {mean_ac - (gu + gv),
                                    mad(auu, splat(-2.0), gu - two_auv),
                                    mad(avv, splat(-2.0), gv - two_auv),
                                    auu,
                                    0.5 * two_auv,
                                    avv};
    posed.q = about_a;
    posed.at_b = wide_abs(mean_bd) + (gu - gv);
    posed.at_c = mean_ac + (gu + gv);
    posed.at_d = wide_abs(mean_bd) - (gu - gv);
    posed.is_monotone =
        is_less(mad(wide_abs(auu), splat(2.0), wide_abs(twist)), (1.0 - LEAST_SLOPE_SHARE) * gu);
    return posed;
}

/* The region at corner A, under an arc from edge AB to edge AD or DC. Adds 0 unless `cut`. */
WIDE_INLINE void add_square_corner(const posed_square *posed, wide_mask cut, moment_order order,
                                   face_integrals *sums)
{
    const face_quadratic *q = &posed->q;
    const wide_mask past_d = is_negative(posed->at_d);
    const edge_quadratic bottom = along_edge(q->c, posed->at_b, 4.0 * q->auu);
    const edge_quadratic other =
        along_edge(choose(past_d, posed->at_d, q->c), choose(past_d, posed->at_c, posed->at_d),
                   4.0 * choose(past_d, q->auu, q->avv));
    const wide length = zero_unless(cut, splat(2.0));
    const wide distance = length * only_root(&other);
    const face_point exit = {length * only_root(&bottom), splat(0.0)};
    const face_point entry = {zero_unless(past_d, distance), choose(past_d, length, distance)};

    conic_chord chord = chord_between(exit, entry);
    bend_chord(q, -chord.d.v / wide_max(gradient_at(q, chord.m).u, splat(TINY)), &chord);
    add_strip(q, exit, entry, order, sums);
    add_segment(&chord, order, sums);
}

/* Back to the face's own coordinates. Where q was negated, the corner is what the face lacks. */
WIDE_INLINE void unpose_square(const face_quadratic *q, const posed_square *posed,
                               const face_integrals *corner, moment_order order,
                               face_integrals *face)
{
    const wide whole = zero_unless(is_negative(posed->sign), splat(4.0));
    const wide mean = mad(q->auu + q->avv, splat(RATIO(1, 3)), q->c);
    face->of[OF_1] = mad(posed->sign, corner->of[OF_1], whole);
    face->of[OF_Q] = mad(whole, mean, corner->of[OF_Q]);
    if (order >= ORDER_FIRST) {
        const wide along = corner->of[OF_UQ] - corner->of[OF_Q];
        const wide across = corner->of[OF_VQ] - corner->of[OF_Q];
        const wide third = whole * RATIO(1, 3);
        const wide slopes = mad(q->gu, q->gu, q->gv * q->gv);
        const wide bends = mad(q->auv * 5.0, q->auv, mad(q->auu, q->auu, q->avv * q->avv));
        const wide whole_qq =
            mad(whole * mean, mean, third * mad(bends, splat(RATIO(4, 15)), slopes));
        face->of[OF_UQ] = mad(posed->sign_u, choose(posed->swapped, across, along), third * q->gu);
        face->of[OF_VQ] = mad(posed->sign_v, choose(posed->swapped, along, across), third * q->gv);
        face->of[OF_QQ] = mad(posed->sign, corner->of[OF_QQ], whole_qq);
    }
}

/* Returns the lanes that it did. The others hold finite numbers without meaning. */
WIDE_INLINE wide_mask integrate_usual_squares(const face_quadratic *q, moment_order order,
                                              face_integrals *face)
{
    const posed_square posed = pose_square(q);
    const wide at_a = posed.q.c;
    const edge_quadratic left = along_edge(at_a, posed.at_d, 4.0 * posed.q.avv);
    const edge_quadratic right = along_edge(posed.at_b, posed.at_c, 4.0 * posed.q.avv);
    const wide_mask out_of_pose =
        mask_or(is_negative(posed.at_c), mask_but(is_negative(posed.at_d), is_negative(at_a)));
    const wide_mask one_arc =
        mask_but(posed.is_monotone,
                 mask_or(out_of_pose, mask_or(has_two_roots(&left), has_two_roots(&right))));
    /* q is the bilinear blend of its corner values, less auu (1 - u^2) + avv (1 - v^2). */
    const wide sag = wide_max(posed.q.auu, splat(0.0)) + wide_max(posed.q.avv, splat(0.0));
    const wide_mask clear = is_less(sag, wide_min(at_a, posed.at_d));

    const wide_mask cut = mask_and(one_arc, is_negative(at_a));
    face_integrals corner;
    clear_integrals(order, &corner);
    if (any_lane(cut)) {
        add_square_corner(&posed, cut, order, &corner);
    }
    unpose_square(q, &posed, &corner, order, face);
    return mask_or(one_arc, clear);
}

WIDE_INLINE void integrate_any_squares(const face_quadratic *q, wide_mask active,
                                       moment_order order, face_integrals *face)
{
    face_polygon polygon;
    shape_as_square(&polygon);
    polygon.q = *q;
    UNROLLED
    for (int i = 0; i < 4; ++i) {
        polygon.values[i] = quadratic_at(q, polygon.corners[i]);
        polygon.bends[i] = 4.0 * (i % 2 == 0 ? q->auu : q->avv);
    }
    WIDE(ppic_integrate_polygons)(&polygon, active, order, face);
}

#endif

/* A triangle, given by q alone: corner 0 is at (0, 0), corner 1 at (1, 0) and corner 2 at (0, 1).
 *
 * With q negated if need be, at most one corner is negative. The liquid is then the tip where
 * q < 0, or else the whole triangle less that tip. Most tips are cut off by one arc. */
#ifndef PPIC_CLIP_TRIANGLE_H
#define PPIC_CLIP_TRIANGLE_H

#include "clip/kernels/bernstein.h"
#include "clip/kernels/placed_face.h"

typedef struct triangle_quadratic {
    wide values[3];
    wide bends[3]; /* The second-order term along the side that faces each corner. */
} triangle_quadratic;

WIDE_INLINE wide bend_between(const framed_surface *phi, const wide from[3], const wide to[3])
{
    const wide step[3] = {to[0] - from[0], to[1] - from[1], splat(0.0)};
    return phi_bend(phi, step, step);
}

WIDE_INLINE triangle_quadratic restrict_to_triangle(const framed_triangle *triangle)
{
    const framed_surface phi = triangle->phi;
    const wide(*p)[3] = triangle->corners;
    const triangle_quadratic q = {{phi_at(&phi, p[0]), phi_at(&phi, p[1]), phi_at(&phi, p[2])},
                                  {bend_between(&phi, p[1], p[2]), bend_between(&phi, p[0], p[2]),
                                   bend_between(&phi, p[0], p[1])}};
    return q;
}

WIDE_INLINE edge_quadratic side_facing(const triangle_quadratic *q, int corner)
{
    return along_edge(q->values[corner == 0], q->values[corner == 2 ? 1 : 2], q->bends[corner]);
}

WIDE_INLINE face_quadratic expand_triangle(const triangle_quadratic *q)
{
    const face_quadratic expanded = {q->values[0],
                                     q->values[1] - q->values[0] - q->bends[2],
                                     q->values[2] - q->values[0] - q->bends[1],
                                     q->bends[2],
                                     0.5 * (q->bends[1] + q->bends[2] - q->bends[0]),
                                     q->bends[1]};
    return expanded;
}

WIDE_INLINE void shape_from_triangle(const triangle_quadratic *q, face_polygon *polygon)
{
    shape_as_triangle(polygon);
    polygon->q = expand_triangle(q);
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        polygon->values[i] = q->values[i];
        polygon->bends[i] = q->bends[(i + 2) % 3];
    }
}

typedef struct sorted_triangle {
    triangle_quadratic tip; /* q times the sign. */
    wide sign;
    wide_mask may_have_tip;
} sorted_triangle;

/* q lies between the least and the greatest of its corner values and its sides' middles. */
WIDE_INLINE sorted_triangle sort_triangle(const triangle_quadratic *q)
{
    const wide *at = q->values;
    const wide median = wide_clamp(at[2], wide_min(at[0], at[1]), wide_max(at[0], at[1]));
    sorted_triangle sorted;
    sorted.sign = choose(is_negative(median), splat(-1.0), splat(1.0));
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        sorted.tip.values[i] = sorted.sign * q->values[i];
        sorted.tip.bends[i] = sorted.sign * q->bends[i];
    }
    wide least[3];
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        least[i] = wide_min(sorted.tip.values[i], side_facing(&sorted.tip, i).middle);
    }
    sorted.may_have_tip = is_negative(wide_min(wide_min(least[0], least[1]), least[2]));
    return sorted;
}

/* The triangle with corners (0, 0), (u, 0) and (0, v). Up to ORDER_FIRST, as are those below. */
WIDE_INLINE void integrate_right_triangle(const bernstein_triangle *triangle, int off_conic, wide u,
                                          wide v, wide area, moment_order order,
                                          face_integrals *sums)
{
    const bernstein_integrals integrals = integrate_bernstein(triangle, off_conic, area);
    sums->of[OF_1] = area;
    sums->of[OF_Q] = integrals.q;
    if (order >= ORDER_FIRST) {
        sums->of[OF_UQ] = u * integrals.lq[1];
        sums->of[OF_VQ] = v * integrals.lq[2];
        sums->of[OF_QQ] = integrals.qq;
    }
}

/* Gives minus the whole triangle where q was negated, and else 0. */
WIDE_INLINE void integrate_whole(const sorted_triangle *sorted, moment_order order,
                                 face_integrals *whole)
{
    const triangle_quadratic *q = &sorted->tip;
    const bernstein_triangle triangle = {
        {q->values[0], q->values[1], q->values[2]},
        {side_facing(q, 0).middle, side_facing(q, 1).middle, side_facing(q, 2).middle}};
    integrate_right_triangle(&triangle, 3, splat(1.0), splat(1.0),
                             mad(sorted->sign, splat(0.25), splat(-0.25)), order, whole);
}

/* From the integrals of the negated q, over the tip less the whole, to those of the liquid. */
WIDE_INLINE void restore_sign(wide sign, moment_order order, face_integrals *face)
{
    face->of[OF_1] *= sign;
    if (order >= ORDER_FIRST) {
        face->of[OF_QQ] *= sign;
    }
}

/* Turned so that the negative corner is at (0, 0). */
typedef struct posed_tip {
    triangle_quadratic q;
    wide_mask turned[2]; /* From corner 1, and from corner 2. */
    wide_mask has_one_arc;
} posed_tip;

WIDE_INLINE wide turn_corners(const wide_mask turned[2], const wide x[3], int i)
{
    return choose(turned[0], x[(i + 1) % 3], choose(turned[1], x[(i + 2) % 3], x[i]));
}

WIDE_INLINE face_point rise_from_tip(const triangle_quadratic *q)
{
    const face_point rise = {q->values[1] - q->values[0], q->values[2] - q->values[0]};
    return rise;
}

WIDE_INLINE posed_tip pose_tip(const triangle_quadratic *tip)
{
    posed_tip posed;
    posed.turned[0] = is_negative(tip->values[1]);
    posed.turned[1] = is_negative(tip->values[2]);
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        posed.q.values[i] = turn_corners(posed.turned, tip->values, i);
        posed.q.bends[i] = turn_corners(posed.turned, tip->bends, i);
    }
    /* The slope of q along `rise` is linear, and so least at a corner. */
    const face_quadratic q = expand_triangle(&posed.q);
    const face_point rise = rise_from_tip(&posed.q);
    const face_point g = {q.gu, q.gv};
    const face_point bent = bend_times(&q, rise);
    const wide least_slope =
        mad(wide_min(wide_min(bent.u, bent.v), splat(0.0)), splat(2.0), point_dot(g, rise));
    const wide_mask is_monotone =
        is_greater(least_slope, mad(point_dot(rise, rise), splat(LEAST_SLOPE_SHARE), splat(TINY)));
    const edge_quadratic base = side_facing(&posed.q, 0);
    posed.has_one_arc = mask_but(mask_and(is_negative(q.c), is_monotone),
                                 is_negative(clearance(base.start, base.middle, base.end)));
    return posed;
}

/* What is left of a tip once its square roots and divisions are done. */
typedef struct cut_tip {
    conic_chord chord;
    wide c, sides[2]; /* Bernstein's coefficients of the triangle under the chord. */
    wide_mask turned[2];
} cut_tip;

WIDE_INLINE void cut_usual_tips(const posed_tip *posed, cut_tip *cut)
{
    const face_quadratic q = expand_triangle(&posed->q);
    const face_point rise = rise_from_tip(&posed->q);
    const edge_quadratic along_u = side_facing(&posed->q, 2);
    const edge_quadratic along_v = side_facing(&posed->q, 1);
    const wide u = zero_unless(posed->has_one_arc, only_root(&along_u));
    const wide v = zero_unless(posed->has_one_arc, only_root(&along_v));
    conic_chord chord = {.m = {0.5 * u, 0.5 * v}, .d = {-0.5 * u, 0.5 * v}};
    const wide slope = wide_max(point_dot(gradient_at(&q, chord.m), rise), splat(TINY));
    bend_chord(&q, (chord.d.u * rise.v - chord.d.v * rise.u) / slope, &chord);
    cut->chord = chord;
    cut->c = q.c;
    cut->sides[0] = mad(q.gv, chord.m.v, q.c);
    cut->sides[1] = mad(q.gu, chord.m.u, q.c);
    cut->turned[0] = posed->turned[0];
    cut->turned[1] = posed->turned[1];
}

/* In the triangle's own coordinates. Lanes without one arc get 0. */
WIDE_INLINE void integrate_cut_tips(const cut_tip *cut, moment_order order, face_integrals *tip)
{
    const face_point m = cut->chord.m;
    const bernstein_triangle corner = {{cut->c},
                                       {-2.0 * cut->chord.h, cut->sides[0], cut->sides[1]}};
    integrate_right_triangle(&corner, 1, m.u + m.u, m.v + m.v, (m.u + m.u) * m.v, order, tip);
    add_segment(&cut->chord, order, tip);
    if (order >= ORDER_FIRST) {
        const wide *of = tip->of;
        const wide by_corner[3] = {of[OF_Q] - of[OF_UQ] - of[OF_VQ], of[OF_UQ], of[OF_VQ]};
        const wide_mask back[2] = {cut->turned[1], cut->turned[0]};
        tip->of[OF_UQ] = turn_corners(back, by_corner, 1);
        tip->of[OF_VQ] = turn_corners(back, by_corner, 2);
    }
}

/* Adds the terms of the active lanes, times `sign`. Their last bits may depend on each other. */
void WIDE(ppic_add_triangle_terms)(const framed_triangle *triangle, wide sign, wide_mask active,
                                   moment_order order, wide terms[TERMS]);

#endif

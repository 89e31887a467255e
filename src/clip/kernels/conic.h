/* The segment between a chord and its arc of the conic q = 0.
 *
 * With the chord's midpoint m and half-vector d, the segment is p = m + s d + t k for s^2 < W(t),
 * where W = 1 - t - xi t^2 / 4. On it q = h (s^2 - W), and the signed area is sigma ds dt. The arc
 * is the rational Bezier curve with control point m + 2 k and weight 1 / sqrt(1 + xi). */
#ifndef PPIC_CLIP_CONIC_H
#define PPIC_CLIP_CONIC_H

#include "clip/kernels/face.h"

typedef struct conic_chord {
    face_point m, d, k;
    wide h, xi, sigma; /* xi is 0 on a parabola, positive on an ellipse, and at least -1. */
} conic_chord;

WIDE_INLINE conic_chord chord_between(face_point from, face_point to)
{
    conic_chord chord;
    chord.m.u = (to.u + from.u) * 0.5;
    chord.m.v = (to.v + from.v) * 0.5;
    chord.d.u = (to.u - from.u) * 0.5;
    chord.d.v = (to.v - from.v) * 0.5;
    return chord;
}

WIDE_INLINE face_point gradient_at(const face_quadratic *q, face_point p)
{
    const face_point half = bend_times(q, p);
    const face_point gradient = {mad(half.u, splat(2.0), q->gu), mad(half.v, splat(2.0), q->gv)};
    return gradient;
}

/* A face is usual if q's slope across it keeps this share of its mean, so that mu keeps its digits.
 * The tests pass with tenfold either way. */
#define LEAST_SLOPE_SHARE 0.125

/* The gradient at m is normal to the chord: (-d.v, d.u) = mu grad q. The caller finds mu from
 * the component that it knows to be well away from zero. */
WIDE_INLINE void bend_chord(const face_quadratic *q, wide mu, conic_chord *chord)
{
    const face_point bent = bend_times(q, chord->d);
    const wide four_determinant = 4.0 * (q->auu * q->avv - q->auv * q->auv);
    chord->h = point_dot(chord->d, bent);
    chord->xi = wide_max(four_determinant * mu * mu, splat(-1.0));
    chord->sigma = -chord->h * mu;
    chord->k.u = -bent.v * mu;
    chord->k.v = bent.u * mu;
}

/* K[n] is the integral of W^(n + 1/2) over t: 2F1(1/2, 1; n + 5/2; -xi) / (n + 3/2).
 * Up to this |xi|, the series of K[3] converges to rounding. */
#define SERIES_RADIUS 0.125
enum { SERIES_TERMS = 12, MOST_HALVINGS = 3 };

/* What is still below this after the last halving is raised to it, which is well within the series'
 * radius of convergence, 1. */
#define LEAST_HALVED_XI (-0.5)

WIDE_INLINE void short_arc_integrals(wide xi, wide K[4])
{
    /* Coefficient j + 1 is coefficient j times -(2 j + 1) / (2 j + 11). */
    static const double series[SERIES_TERMS] = {
        2.0 / 9,     -2.0 / 99,    2.0 / 429,   -2.0 / 1287,  14.0 / 21879, -14.0 / 46189,
        2.0 / 12597, -2.0 / 22287, 2.0 / 37145, -2.0 / 58995, 2.0 / 90045,  -14.0 / 930465};
    const wide xi2 = xi * xi;
    const wide xi4 = xi2 * xi2;
    UNROLLED
    for (int i = SERIES_TERMS - 4; i >= 0; i -= 4) {
        const wide four_terms = mad(xi2, mad(xi, splat(series[i + 3]), splat(series[i + 2])),
                                    mad(xi, splat(series[i + 1]), splat(series[i])));
        K[3] = i == SERIES_TERMS - 4 ? four_terms : mad(K[3], xi4, four_terms);
    }
    /* (n + 1/2) (1 + xi) K[n - 1] = 1 + (n + 1) xi K[n] */
    const wide inverse = 1.0 / (1.0 + xi);
    const wide ratio = xi * inverse;
    K[2] = mad(K[3], ratio * RATIO(8, 7), inverse * RATIO(2, 7));
    K[1] = mad(K[2], ratio * RATIO(6, 5), inverse * RATIO(2, 5));
    K[0] = mad(K[1], ratio * RATIO(4, 3), inverse * RATIO(2, 3));
}

/* The xi of each half of an arc. */
WIDE_INLINE wide halve_arc(wide xi)
{
    const wide sum = 1.0 + wide_sqrt(1.0 + xi);
    return xi / (sum * sum);
}

/* From the K of a half, whose xi is eta, to the K of the whole arc: a triangle and two halves.
 * docs/clipping.md lists the four formulas. */
WIDE_INLINE void join_halves(wide_mask lanes, wide eta, wide K[4])
{
    const wide p = 1.0 + eta;
    const wide p2 = p * p;
    const wide whole[4] = {
        mad(p, K[0], splat(2.0)) * RATIO(1, 4),
        mad(p2, K[1], mad(eta, splat(2.0), splat(6.0))) * RATIO(1, 16),
        mad(3.0 * p2 * p, K[2], mad(eta, mad(eta, splat(6.0), splat(28.0)), splat(54.0))) *
            RATIO(1, 192),
        mad(1.5 * p2 * p2, K[3],
            mad(eta, mad(eta, mad(eta, splat(3.0), splat(19.0)), splat(53.0)), splat(85.0))) *
            RATIO(1, 384)};
    UNROLLED
    for (int n = 0; n < 4; ++n) {
        K[n] = choose(lanes, (1.0 - eta) * whole[n], K[n]);
    }
}

/* Three halvings bring any xi within the series' radius, or else so near -1 that the powers of
 * 1 + eta in join_halves make the rest negligible. No logarithm or arctangent is needed. */
WIDE_INLINE void arc_integrals(wide xi, wide K[4])
{
    wide halves[MOST_HALVINGS];
    wide_mask halved[MOST_HALVINGS];
    int depth = 0;
    for (; depth < MOST_HALVINGS; ++depth) {
        halved[depth] = is_greater(wide_abs(xi), splat(SERIES_RADIUS));
        if (!any_lane(halved[depth])) {
            break;
        }
        halves[depth] = choose(halved[depth], halve_arc(xi), xi);
        xi = depth + 1 < MOST_HALVINGS ? halves[depth]
                                       : wide_max(halves[depth], splat(LEAST_HALVED_XI));
    }
    short_arc_integrals(xi, K);
    while (depth-- > 0) {
        join_halves(halved[depth], halves[depth], K);
    }
}

WIDE_INLINE void add_second_order_segment(const conic_chord *chord, const wide K[4],
                                          face_integrals *sums)
{
    const face_point m = chord->m;
    const face_point d = chord->d;
    const face_point k = chord->k;
    const wide once = RATIO(-4, 3) * chord->sigma * chord->h;
    const wide twice = RATIO(-4, 5) * once * chord->h;
    const wide t_w1 = 2.0 * K[1] - RATIO(12, 5) * K[2]; /* The integral of t W^(3/2). */
    const wide t_w2 = 2.0 * K[2] - RATIO(16, 7) * K[3]; /* The integral of t W^(5/2). */
    const wide q = once * K[1];
    const wide tq = once * t_w1;
    const wide ttq = once * (2.0 * t_w1 - RATIO(14, 5) * t_w2);
    const wide ssq = once * RATIO(1, 5) * K[2];
    sums->of[OF_UUQ] += m.u * m.u * q + 2.0 * m.u * k.u * tq + k.u * k.u * ttq + d.u * d.u * ssq;
    sums->of[OF_UVQ] +=
        m.u * m.v * q + (m.u * k.v + m.v * k.u) * tq + k.u * k.v * ttq + d.u * d.v * ssq;
    sums->of[OF_VVQ] += m.v * m.v * q + 2.0 * m.v * k.v * tq + k.v * k.v * ttq + d.v * d.v * ssq;
    sums->of[OF_UQQ] += twice * (m.u * K[2] + k.u * t_w2);
    sums->of[OF_VQQ] += twice * (m.v * K[2] + k.v * t_w2);
    sums->of[OF_QQQ] += RATIO(-6, 7) * twice * chord->h * K[3];
}

/* The formulas are under "A conic segment" in docs/clipping.md. */
WIDE_INLINE void add_segment(const conic_chord *chord, moment_order order, face_integrals *sums)
{
    wide K[4];
    arc_integrals(chord->xi, K);
    const wide once = RATIO(-4, 3) * chord->sigma * chord->h;
    const wide q = once * K[1];
    sums->of[OF_1] = mad(2.0 * chord->sigma, K[0], sums->of[OF_1]);
    sums->of[OF_Q] += q;
    if (order >= ORDER_FIRST) {
        const wide tq = mad(once * RATIO(-12, 5), K[2], q + q);
        sums->of[OF_UQ] = mad(chord->k.u, tq, mad(chord->m.u, q, sums->of[OF_UQ]));
        sums->of[OF_VQ] = mad(chord->k.v, tq, mad(chord->m.v, q, sums->of[OF_VQ]));
        sums->of[OF_QQ] = mad(RATIO(-4, 5) * once * chord->h, K[2], sums->of[OF_QQ]);
    }
    if (order == ORDER_SECOND) {
        add_second_order_segment(chord, K, sums);
    }
}

#endif

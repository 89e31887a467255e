/* One face, in its own affine coordinates (u, v), where phi is a quadratic q.
 *
 * The divergence theorem turns every moment into integrals over the part of each face where q < 0.
 * That part is a signed sum of strips, one for each straight piece of its boundary, and of conic
 * segments (conic.h). docs/clipping.md derives the formulas. */
#ifndef PPIC_CLIP_FACE_H
#define PPIC_CLIP_FACE_H

#include "clip/order.h"
#include "wide/wide.h"

/* Keeps denominators off zero. Kernels scale phi and lengths to order 1, so it has no unit. */
#define TINY 1e-130

typedef struct face_point {
    wide u, v;
} face_point;

/* q = c + gu u + gv v + auu u^2 + 2 auv u v + avv v^2. */
typedef struct face_quadratic {
    wide c, gu, gv, auu, auv, avv;
} face_quadratic;

/* Each order needs a longer start of this list. */
enum {
    OF_1,
    OF_Q,
    OF_UQ,
    OF_VQ,
    OF_QQ,
    OF_UUQ,
    OF_UVQ,
    OF_VVQ,
    OF_UQQ,
    OF_VQQ,
    OF_QQQ,
    INTEGRANDS
};

typedef struct face_integrals {
    wide of[INTEGRANDS];
} face_integrals;

WIDE_INLINE int count_integrands(moment_order order)
{
    return order == ORDER_VOLUME ? OF_UQ : order == ORDER_FIRST ? OF_UUQ : INTEGRANDS;
}

WIDE_INLINE void clear_integrals(moment_order order, face_integrals *sums)
{
    UNROLLED
    for (int i = 0; i < count_integrands(order); ++i) {
        sums->of[i] = splat(0.0);
    }
}

WIDE_INLINE face_point point_between(face_point from, face_point to, wide t)
{
    const face_point p = {mad(t, to.u - from.u, from.u), mad(t, to.v - from.v, from.v)};
    return p;
}

WIDE_INLINE face_point choose_point(wide_mask mask, face_point p, face_point other)
{
    const face_point chosen = {choose(mask, p.u, other.u), choose(mask, p.v, other.v)};
    return chosen;
}

WIDE_INLINE wide quadratic_at(const face_quadratic *q, face_point p)
{
    return mad(p.u, mad(p.u, q->auu, mad(p.v, q->auv + q->auv, q->gu)),
               mad(p.v, mad(p.v, q->avv, q->gv), q->c));
}

/* A p. */
WIDE_INLINE face_point bend_times(const face_quadratic *q, face_point p)
{
    const face_point product = {mad(q->auu, p.u, q->auv * p.v), mad(q->auv, p.u, q->avv * p.v)};
    return product;
}

WIDE_INLINE wide point_dot(face_point p, face_point other)
{
    return mad(p.u, other.u, p.v * other.v);
}

/* Gauss-Legendre rules on [0, 1] with 2, 3 and 4 nodes: exact for a strip of each order. */
static const real strip_nodes[3][4] = {
    {(real)0.2113248654051871177454L, (real)0.7886751345948128822546L},
    {(real)0.1127016653792583114821L, (real)0.5L, (real)0.8872983346207416885179L},
    {(real)0.06943184420297371238803L, (real)0.3300094782075718675987L,
     (real)0.6699905217924281324013L, (real)0.9305681557970262876120L}};
static const real strip_weights[3][4] = {
    {RATIO(1, 2), RATIO(1, 2)},
    {RATIO(5, 18), RATIO(8, 18), RATIO(5, 18)},
    {(real)0.1739274225687269286865L, (real)0.3260725774312730713135L,
     (real)0.3260725774312730713135L, (real)0.1739274225687269286865L}};

WIDE_INLINE void add_second_order_line(const face_quadratic *q, face_point end, wide area,
                                       face_integrals *sums)
{
    for (int i = 0; i < 4; ++i) {
        const face_point p = {end.u * strip_nodes[ORDER_SECOND][i], end.v};
        const wide value = quadratic_at(q, p);
        const wide once = area * strip_weights[ORDER_SECOND][i] * value;
        const wide twice = once * value;
        sums->of[OF_UUQ] += p.u * p.u * once;
        sums->of[OF_UVQ] += p.u * p.v * once;
        sums->of[OF_VVQ] += p.v * p.v * once;
        sums->of[OF_UQQ] += p.u * twice;
        sums->of[OF_VQQ] += p.v * twice;
        sums->of[OF_QQQ] += value * twice;
    }
}

/* Adds the strip between the line u = 0 and the step from `from` to `to`. The strips of a
 * counter-clockwise loop add up to its inside. */
WIDE_INLINE void add_strip(const face_quadratic *q, face_point from, face_point to,
                           moment_order order, face_integrals *sums)
{
    const wide rise = to.v - from.v;
    UNROLLED
    for (int i = 0; i < (int)order + 2; ++i) {
        /* On the line from (0, p.v) to p, q = start + linear s + square s^2 for s in [0, 1]. */
        const face_point p = point_between(from, to, splat(strip_nodes[order][i]));
        const wide start = mad(p.v, mad(p.v, q->avv, q->gv), q->c);
        const wide linear = p.u * mad(p.v, q->auv + q->auv, q->gu);
        const wide square = p.u * p.u * q->auu;
        const wide mean = mad(square, splat(RATIO(1, 3)), mad(linear, splat(0.5), start));
        const wide area = rise * strip_weights[order][i] * p.u;
        sums->of[OF_1] += area;
        sums->of[OF_Q] = mad(area, mean, sums->of[OF_Q]);
        if (order >= ORDER_FIRST) {
            const wide change = linear + square;
            const wide tilt = change * RATIO(1, 12);
            const wide variance = mad(change, tilt, square * square * RATIO(1, 180));
            sums->of[OF_UQ] = mad(area * p.u, mad(mean, splat(0.5), tilt), sums->of[OF_UQ]);
            sums->of[OF_VQ] = mad(area * p.v, mean, sums->of[OF_VQ]);
            sums->of[OF_QQ] = mad(area, mad(mean, mean, variance), sums->of[OF_QQ]);
        }
        if (order == ORDER_SECOND) {
            add_second_order_line(q, p, area, sums);
        }
    }
}

/* Along an edge, q = start (1 - t)^2 + 2 middle t (1 - t) + end t^2. Each change of sign among
 * these three gives a root in [0, 1], if the roots are real. Zero counts as positive.
 * All is symmetric in the ends, so the two faces of an edge find the same roots. */
typedef struct edge_quadratic {
    wide start, middle, end;
    wide discriminant;
} edge_quadratic;

WIDE_INLINE edge_quadratic edge_through(wide start, wide middle, wide end)
{
    const edge_quadratic edge = {start, middle, end, mad(middle, middle, -(start * end))};
    return edge;
}

/* `bend` is the coefficient of t^2. */
WIDE_INLINE edge_quadratic along_edge(wide start, wide end, wide bend)
{
    return edge_through(start, (start + end - bend) * 0.5, end);
}

/* The roots are |start| / (|start| + reach) and reach / (reach + |end|): nothing cancels. */
WIDE_INLINE wide root_reach(const edge_quadratic *edge)
{
    return wide_abs(edge->middle) + wide_sqrt(wide_max(edge->discriminant, splat(TINY * TINY)));
}

/* For start < 0 <= end. Other lanes get some number in [0, 1]. */
WIDE_INLINE wide only_root(const edge_quadratic *edge)
{
    const wide reach = root_reach(edge);
    const wide_mask late = is_negative(edge->middle);
    const wide size = wide_abs(choose(late, edge->end, edge->start));
    return choose(late, reach, size) / (reach + size);
}

WIDE_INLINE wide_mask has_two_roots(const edge_quadratic *edge)
{
    const wide_mask middle = is_negative(edge->middle);
    return mask_and(mask_and(mask_xor(is_negative(edge->start), middle),
                             mask_xor(is_negative(edge->end), middle)),
                    is_positive(edge->discriminant));
}

#endif

/* One face, in its own affine coordinates (u, v), where phi is a quadratic q.
 *
 * The divergence theorem turns every moment into integrals over the part of each face where q < 0.
 * That part is a signed sum of triangles (bernstein.h) and of conic segments (conic.h).
 * docs/clipping.md derives the formulas. */
#ifndef PPIC_CLIP_FACE_H
#define PPIC_CLIP_FACE_H

#include "clip/order.h"
#include "geometry/numbers.h"
#include "wide/wide.h"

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

/* Negative if an edge whose ends are not negative dips below 0 between them. */
WIDE_INLINE wide clearance(wide start, wide middle, wide end)
{
    return mad(middle, wide_abs(middle), start * end);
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

#endif

/* Any plane polygon against any conic: one polygon per lane, and no case is special.
 *
 * In the conic's own axes, q = auu u^2 + r(v). The boundary of {q < 0} is the inside parts of the
 * edges, plus an arc from each exit to an anchor on the conic, minus one from each entry. Arcs that
 * overlap cancel, so nothing has to decide which exit joins which entry. */
#ifndef PPIC_CLIP_POLYGON_H
#define PPIC_CLIP_POLYGON_H

#include "clip/kernels/conic.h"

enum { MOST_POLYGON_CORNERS = 8 };

/* A lane with fewer corners repeats its first. */
typedef struct face_polygon {
    face_quadratic q;
    face_point corners[MOST_POLYGON_CORNERS];
    wide values[MOST_POLYGON_CORNERS]; /* Of q at each corner. */
    wide bends[MOST_POLYGON_CORNERS];  /* The second-order term of q along the edge that starts
                                          there. */
    double radius;                     /* No corner is further from (0, 0). */
    int corner_count;
} face_polygon;

WIDE_INLINE void shape_as_square(face_polygon *polygon)
{
    polygon->corner_count = 4;
    polygon->radius = sqrt(2.0);
    UNROLLED
    for (int i = 0; i < 4; ++i) {
        polygon->corners[i].u = splat(i == 1 || i == 2 ? 1.0 : -1.0);
        polygon->corners[i].v = splat(i >= 2 ? 1.0 : -1.0);
    }
}

WIDE_INLINE void shape_as_triangle(face_polygon *polygon)
{
    polygon->corner_count = 3;
    polygon->radius = 1.0;
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        polygon->corners[i].u = splat(i == 1);
        polygon->corners[i].v = splat(i == 2);
    }
}

/* The conic's axes, and its anchors. */
typedef struct conic_frame {
    face_point origin, direction; /* p = origin + u direction + v (direction turned left). */
    face_quadratic q;             /* auv = 0, and |auu| >= |avv|. */
    /* The axis where dq/du = 0 is near the polygon, and is u = 0. Elsewhere one smooth branch
     * crosses the polygon, and its first root serves as the anchor. */
    wide_mask is_centred;
    wide pivot;        /* r(v) is monotone on either side of this v. */
    face_point anchor; /* If centred, (+-anchor.u, pivot +- anchor.v): the one in each quadrant. */
} conic_frame;

/* An edge has up to two roots, and may cross u = 0 in a gap between the conic's two halves. */
enum { MOST_ENDS = (4 * MOST_POLYGON_CORNERS + 1) * WIDE_LANES };

/* The size of an end's kind says on which half of the conic it lies: u >= 0, or u < 0. */
#define HIGH_HALF 1.0
#define LOW_HALF 2.0
#define BETWEEN_HALVES 1.5

/* The free ends of the arcs of all lanes. Each lane's come in the order of its edges. */
typedef struct arc_ends {
    double lane[MOST_ENDS], u[MOST_ENDS], v[MOST_ENDS];
    double kind[MOST_ENDS]; /* Positive at an exit. */
    int count;
} arc_ends;

/* Finds the frame and the arcs. If `wedges` is not NULL, it receives the integrals, in the frame,
 * of the wedges of the edges' inside parts. */
void WIDE(ppic_outline_polygons)(const face_polygon *polygon, wide_mask active, moment_order order,
                                 conic_frame *frame, arc_ends *ends, face_integrals *wedges);

/* The integrals over {q < 0}, in the polygon's own coordinates. Idle lanes get 0. */
void WIDE(ppic_integrate_polygons)(const face_polygon *polygon, wide_mask active,
                                   moment_order order, face_integrals *integrals);

/* The frame of the polygon in each of `lanes`, without its origin and direction. */
WIDE_INLINE conic_frame pick_frames(const conic_frame *frame, wide lanes)
{
    const face_quadratic *q = &frame->q;
    const face_quadratic picked_q = {wide_pick(q->c, lanes),
                                     wide_pick(q->gu, lanes),
                                     wide_pick(q->gv, lanes),
                                     wide_pick(q->auu, lanes),
                                     splat(0.0),
                                     wide_pick(q->avv, lanes)};
    conic_frame picked;
    picked.q = picked_q;
    picked.is_centred = is_positive(wide_pick(zero_unless(frame->is_centred, splat(1.0)), lanes));
    picked.pivot = wide_pick(frame->pivot, lanes);
    picked.anchor.u = wide_pick(frame->anchor.u, lanes);
    picked.anchor.v = wide_pick(frame->anchor.v, lanes);
    return picked;
}

WIDE_INLINE face_point anchor_of(const conic_frame *frame, face_point end, wide kind)
{
    /* Not the sign of end.v - pivot: when rounding down, x - x is -0. */
    const wide rise = choose(is_less(end.v, frame->pivot), -frame->anchor.v, frame->anchor.v);
    const face_point in_quadrant = {wide_copysign(frame->anchor.u, BETWEEN_HALVES - wide_abs(kind)),
                                    frame->pivot + rise};
    return choose_point(frame->is_centred, in_quadrant, frame->anchor);
}

/* Of the arcs from `first` on, whose frames are `own`. Idle arcs have no length. */
WIDE_INLINE void find_arc_ends(const conic_frame *own, const arc_ends *ends, int first,
                               face_point *from, face_point *to)
{
    const wide kind = wide_load(ends->kind + first);
    const face_point end = {wide_load(ends->u + first), wide_load(ends->v + first)};
    const face_point anchor =
        choose_point(first_lanes(ends->count - first), anchor_of(own, end, kind), end);
    *from = choose_point(is_positive(kind), end, anchor);
    *to = choose_point(is_positive(kind), anchor, end);
}

/* The arc between two points of one quadrant, or of the one branch. */
WIDE_INLINE conic_chord arc_in_frame(const conic_frame *frame, face_point from, face_point to)
{
    const face_quadratic *q = &frame->q;
    conic_chord chord = chord_between(from, to);
    const wide slope = mad(q->auu + q->auu, chord.m.u, q->gu);
    /* The slope keeps its sign along the chord, and within a quadrant |xi| <= 1. Imposing both
     * keeps arcs that are mere rounding noise small. */
    const wide for_sign = wide_abs(q->auu * chord.d.u);
    const wide for_xi =
        zero_unless(frame->is_centred, wide_sqrt(wide_abs(q->auu * q->avv)) * wide_abs(chord.d.v));
    const wide size =
        wide_max(wide_abs(slope), mad(wide_max(for_sign, for_xi), splat(2.0), splat(TINY)));
    bend_chord(q, -chord.d.v / wide_copysign(size, slope), &chord);
    return chord;
}

#endif

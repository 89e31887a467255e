/* Integrals over the part of a polygon where q < 0. See polygon.h. */
#include "clip/kernels/polygon.h"
#include "clip/kernels/wedge.h"

/* The arcs fill lanes of their own, whichever polygons they belong to. */
WIDE_INLINE void add_arcs(const conic_frame *frame, const arc_ends *ends, moment_order order,
                          face_integrals *sums)
{
    for (int first = 0; first < ends->count; first += WIDE_LANES) {
        const conic_frame own = pick_frames(frame, wide_load(ends->lane + first));
        face_point from, to;
        find_arc_ends(&own, ends, first, &from, &to);

        face_integrals arcs;
        clear_integrals(order, &arcs);
        add_wedge(&own.q, from, to, order, &arcs);
        const conic_chord chord = arc_in_frame(&own, from, to);
        add_segment(&chord, order, &arcs);

        double terms[INTEGRANDS][WIDE_LANES];
        UNROLLED
        for (int i = 0; i < count_integrands(order); ++i) {
            wide_store(terms[i], arcs.of[i]);
        }
        /* Idle arcs add zeros, which costs less than a loop of unforeseen length. */
        UNROLLED
        for (int n = 0; n < WIDE_LANES; ++n) {
            const wide_mask owner = is_equal(wide_lane_numbers(), splat(ends->lane[first + n]));
            UNROLLED
            for (int i = 0; i < count_integrands(order); ++i) {
                sums->of[i] = choose(owner, sums->of[i] + terms[i][n], sums->of[i]);
            }
        }
    }
}

/* The integrals of f times each of the polygon's coordinates, from those in the frame. */
WIDE_INLINE face_point leave_frame(const conic_frame *frame, wide f, wide uf, wide vf)
{
    /* As two dot products. GCC takes a difference beside a sum for a complex product, and fuses it
     * if the host's flags allow FMA, in spite of -ffp-contract=off. */
    const face_point along = frame->direction;
    const face_point in_frame = {uf, vf};
    const face_point row_u = {along.u, times_sign(along.v, splat(-1.0))};
    const face_point row_v = {along.v, along.u};
    const face_point moments = {mad(frame->origin.u, f, point_dot(row_u, in_frame)),
                                mad(frame->origin.v, f, point_dot(row_v, in_frame))};
    return moments;
}

WIDE_INLINE void integrate(const face_polygon *polygon, wide_mask active, moment_order order,
                           face_integrals *integrals)
{
    conic_frame frame;
    arc_ends ends;
    WIDE(ppic_outline_polygons)(polygon, active, order, &frame, &ends, integrals);
    face_integrals sums;
    UNROLLED
    for (int i = 0; i < count_integrands(order); ++i) {
        sums.of[i] = integrals->of[i];
    }
    add_arcs(&frame, &ends, order, &sums);

    wide *of = sums.of;
    if (order >= ORDER_FIRST) {
        const face_point first = leave_frame(&frame, of[OF_Q], of[OF_UQ], of[OF_VQ]);
        if (order == ORDER_SECOND) {
            const face_point by_u = leave_frame(&frame, of[OF_UQ], of[OF_UUQ], of[OF_UVQ]);
            const face_point by_v = leave_frame(&frame, of[OF_VQ], of[OF_UVQ], of[OF_VVQ]);
            const face_point squared = leave_frame(&frame, of[OF_QQ], of[OF_UQQ], of[OF_VQQ]);
            const face_point row_u = leave_frame(&frame, first.u, by_u.u, by_v.u);
            of[OF_UUQ] = row_u.u;
            of[OF_UVQ] = row_u.v;
            of[OF_VVQ] = leave_frame(&frame, first.v, by_u.v, by_v.v).v;
            of[OF_UQQ] = squared.u;
            of[OF_VQQ] = squared.v;
        }
        of[OF_UQ] = first.u;
        of[OF_VQ] = first.v;
    }
    const wide jacobian = point_dot(frame.direction, frame.direction);
    UNROLLED
    for (int i = 0; i < count_integrands(order); ++i) {
        integrals->of[i] = jacobian * of[i];
    }
}

void WIDE(ppic_integrate_polygons)(const face_polygon *polygon, wide_mask active,
                                   moment_order order, face_integrals *integrals)
{
    if (order == ORDER_VOLUME) {
        integrate(polygon, active, ORDER_VOLUME, integrals);
    } else if (order == ORDER_FIRST) {
        integrate(polygon, active, ORDER_FIRST, integrals);
    } else {
        integrate(polygon, active, ORDER_SECOND, integrals);
    }
}

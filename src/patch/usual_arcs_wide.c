/* Here each face finds its own roots, so the boundary closes only as well as they are conditioned.
 * A root moves by about a rounding over the least |phi| at the ends of its edge. */
#include "patch/usual_arcs.h"

#include "clip/kernels/box_in_lanes.h"

/* Of phi at a corner, over its range; and of a half-width, over the unit. The tests pass with
 * tenfold either way. */
#define LEAST_SHARE 1e-3

/* Arcs that are nearly a pair of lines have no bounded weight. This holds it to 10. */
#define LEAST_XI (-0.99)

/* A face that the surface grazes may be usual in one of its cells and not in the other, which would
 * then disagree about a sliver. */
WIDE_INLINE wide_mask stays_usual(const face_quadratic *q, wide shift)
{
    face_quadratic shifted = *q;
    posed_square posed;
    shifted.c += shift;
    cut_square(&shifted, &posed);
    return posed.is_usual;
}

WIDE_INLINE wide_mask is_well_conditioned(const scaled_box *box, const face_quadratic *q)
{
    const cube_quadric *phi = &box->phi;
    wide range = splat(0.0);
    wide narrowest = box->unit;
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        range += wide_abs(phi->linear[i]) + wide_abs(phi->square[i]) + wide_abs(phi->mixed[i]);
        narrowest = wide_min(narrowest, box->half[i]);
    }
    /* At the corners, q is mean + 2 auv +- (gu + gv) and mean - 2 auv +- (gu - gv). */
    const wide mean = q->c + q->auu + q->avv;
    const wide least = wide_min(wide_abs(wide_abs(mean + 2.0 * q->auv) - wide_abs(q->gu + q->gv)),
                                wide_abs(wide_abs(mean - 2.0 * q->auv) - wide_abs(q->gu - q->gv)));
    const wide margin = LEAST_SHARE * range;
    return mask_and(
        mask_and(stays_usual(q, margin), stays_usual(q, -margin)),
        mask_and(is_greater(least, margin), is_greater(narrowest, LEAST_SHARE * box->unit)));
}

/* From the picture in square.h to the face's own coordinates. */
WIDE_INLINE face_point leave_pose(const face_quadratic *q, const posed_square *posed, face_point p)
{
    const wide along = times_sign(p.u - 1.0, posed->sign);
    const wide across = times_sign(p.v - 1.0, posed->sign);
    const face_point own = {times_sign(choose(posed->swapped, across, along), q->gu),
                            times_sign(choose(posed->swapped, along, across), q->gv)};
    return own;
}

/* Seen from outside, the liquid's part of a face runs from P to Q unless an odd number of these
 * signs is negative. The patch runs the other way. */
WIDE_INLINE wide_mask runs_from_p(const face_quadratic *q, const posed_square *posed, wide side)
{
    const wide turn = times_sign(times_sign(times_sign(side, posed->sign), q->gu), q->gv);
    return mask_xor(is_negative(turn), posed->swapped);
}

/* The faces from `first` on. `steps` lead from the centre to the faces' middles, in x and in y. */
WIDE_INLINE bool add_arcs(const scaled_box *box, wide steps[2][3], int first, usual_arcs *found)
{
    const int axis = first % 3;
    const wide side = face_side(first);
    const wide_mask active = first_lanes(FACE_LANES);
    const face_quadratic q = cube_face(&box->phi, axis, side);
    posed_square posed;
    cut_square(&q, &posed);
    const conic_chord chord = arc_of_square(&posed);
    const wide_mask is_sure =
        mask_and(is_well_conditioned(box, &q), is_greater(chord.xi, splat(LEAST_XI)));
    if (any_lane(mask_but(active, mask_and(posed.is_usual, is_sure)))) {
        return false;
    }
    const wide forward = choose(runs_from_p(&q, &posed, side), splat(1.0), splat(-1.0));
    const face_point m = chord.m;
    const face_point points[3] = {{m.u - forward * chord.d.u, m.v - forward * chord.d.v},
                                  {m.u + 2.0 * chord.k.u, m.v + 2.0 * chord.k.v},
                                  {m.u + forward * chord.d.u, m.v + forward * chord.d.v}};
    double placed[2][3][WIDE_LANES];
    double weights[WIDE_LANES];
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        const face_point p = leave_pose(&q, &posed, points[i]);
        UNROLLED
        for (int row = 0; row < 2; ++row) {
            const wide *step = steps[row];
            wide_store(placed[row][i], mad(p.u, step[(axis + 1) % 3],
                                           mad(p.v, step[(axis + 2) % 3], side * step[axis])));
        }
    }
    wide_store(weights, wide_inverse_sqrt(wide_max(chord.xi, splat(LEAST_XI)) + 1.0));
    const unsigned is_cut = mask_bits(posed.is_cut);
    UNROLLED
    for (int lane = 0; lane < FACE_LANES; ++lane) {
        /* An uncut face's is written over. */
        flat_arc *arc = &found->arcs[found->count];
        UNROLLED
        for (int i = 0; i < 3; ++i) {
            arc->x[i] = placed[0][i][lane];
            arc->y[i] = placed[1][i][lane];
        }
        arc->weight = weights[lane];
        found->count += (int)((is_cut >> (unsigned)lane) & 1U);
    }
    return true;
}

bool WIDE(ppic_find_usual_arcs)(const patch_cell *cell, const ppic_paraboloid *surface,
                                usual_arcs *found)
{
    box_lanes box;
    wide across[3];
    (void)load_box(&cell->bounds, surface, &box); /* It is validated. */
    wide_cross(box.axes[0], box.axes[1], across);
    const scaled_box scaled = scale_box(&box, across);
    if (any_lane(mask_not(scaled.is_gentle))) {
        return false;
    }
    const double shrink = 1.0 / cell->unit;
    wide steps[2][3];
    UNROLLED
    for (int row = 0; row < 2; ++row) {
        found->centre[row] = wide_first(scaled.centre[row]) * shrink;
        UNROLLED
        for (int i = 0; i < 3; ++i) {
            steps[row][i] = box.axes[row][i] * scaled.half[i] * shrink;
        }
    }
    bool is_usual = true;
    found->count = 0;
    UNROLLED
    for (int first = 0; first < 6; first += FACE_LANES) {
        is_usual = is_usual && add_arcs(&scaled, steps, first, found);
    }
    return is_usual;
}

/* The moments of one box. */
#include "clip/box.h"

#include "clip/kernels/box_in_lanes.h"
#include "geometry/cells.h"
#include "wide/lane_queue.h"

enum { PASSES = 6 / FACE_LANES };

WIDE_INLINE void replace_integrals(wide_mask lanes, const face_integrals *general,
                                   moment_order order, face_integrals *face)
{
    UNROLLED
    for (int i = 0; i < count_integrands(order); ++i) {
        face->of[i] = choose(lanes, general->of[i], face->of[i]);
    }
}

/* Where one pass holds all the faces, the unusual ones stay in their lanes. */
WIDE_INLINE void integrate_in_place(const cube_quadric *phi, posed_square *posed,
                                    moment_order order, face_integrals *faces)
{
    const face_quadratic q = cube_face(phi, 0, face_side(0));
    const wide_mask unusual = mask_and(first_lanes(FACE_LANES), clear_uncut_faces(posed));
    if (any_lane(unusual)) {
        face_integrals general;
        integrate_any_squares(&q, unusual, order, &general);
        replace_integrals(unusual, &general, order, faces);
    }
}

/* The unusual faces of all passes share the lanes. Their integrals replace those in `faces`. */
WIDE_INLINE void integrate_unusual_faces(const cube_quadric *phi, posed_square posed[PASSES],
                                         moment_order order, face_integrals faces[PASSES])
{
    enum { QUADRATIC_WIDTH = WIDTH_OF(face_quadratic) };
    queue_row waiting[QUADRATIC_WIDTH];
    queue_row integrals[OF_UUQ];
    wide_mask unusual[PASSES];
    face_integrals general;
    int count = 0;
    UNROLLED
    for (int pass = 0; pass < PASSES; ++pass) {
        const int first = pass * FACE_LANES;
        const face_quadratic q = cube_face(phi, first % 3, face_side(first));
        unusual[pass] = mask_and(first_lanes(FACE_LANES), clear_uncut_faces(&posed[pass]));
        join_queue(waiting, QUADRATIC_WIDTH, count, unusual[pass], &q);
        count += count_lanes(unusual[pass]);
    }
    if (count == 0) {
        return;
    }
    (void)pad_queue(waiting, QUADRATIC_WIDTH, count);
    for (int first = 0; first < count; first += WIDE_LANES) {
        face_quadratic q;
        read_queue(waiting, QUADRATIC_WIDTH, first, &q);
        integrate_any_squares(&q, first_lanes(count - first), order, &general);
        UNROLLED
        for (int i = 0; i < count_integrands(order); ++i) {
            wide_store(integrals[i] + first, general.of[i]);
        }
    }
    int n = 0;
    UNROLLED
    for (int pass = 0; pass < PASSES; ++pass) {
        int32_t places[WIDE_LANES];
        UNROLLED
        for (int lane = 0; lane < WIDE_LANES; ++lane) {
            places[lane] = n < count ? n : 0;
            n += (int)((mask_bits(unusual[pass]) >> (unsigned)lane) & 1U);
        }
        UNROLLED
        for (int i = 0; i < count_integrands(order); ++i) {
            general.of[i] = wide_gather(integrals[i], places);
        }
        replace_integrals(unusual[pass], &general, order, &faces[pass]);
    }
}

/* The sums for the phase with the smaller |phi|. `sign` is -1 if that is the gas.
 * False if the input is perhaps invalid, or the cut is steep. */
WIDE_INLINE bool sum_faces(const ppic_box *cell, const ppic_paraboloid *surface, moment_order order,
                           scaled_box *scaled, double *sign, wide sums[CUBE_SUMS])
{
    box_lanes box;
    wide across[3];
    if (!load_box(cell, surface, &box) || any_lane(mask_not(check_box_lanes(&box, across)))) {
        return false;
    }
    *scaled = scale_box(&box, across);
    if (any_lane(mask_not(scaled->is_gentle))) {
        return false;
    }
    *sign = copysign(1.0, wide_first(mean_of(&scaled->phi)));
    choose_phase(splat(*sign), &scaled->phi);
    posed_square posed[PASSES];
    face_integrals faces[PASSES];
    wide_mask is_usual = first_lanes(WIDE_LANES);
    UNROLLED
    for (int first = 0; first < 6; first += FACE_LANES) {
        const face_quadratic q = cube_face(&scaled->phi, first % 3, face_side(first));
        cut_square(&q, &posed[first / FACE_LANES]);
        is_usual = mask_and(is_usual, posed[first / FACE_LANES].is_usual);
    }
    UNROLLED
    for (int first = 0; first < 6; first += FACE_LANES) {
        const face_quadratic q = cube_face(&scaled->phi, first % 3, face_side(first));
        integrate_square(&q, &posed[first / FACE_LANES], order, &faces[first / FACE_LANES]);
    }
    if (any_lane(mask_but(first_lanes(FACE_LANES), is_usual))) {
        if (PASSES == 1) {
            integrate_in_place(&scaled->phi, posed, order, faces);
        } else {
            integrate_unusual_faces(&scaled->phi, posed, order, faces);
        }
    }
    clear_cube_sums(sums);
    UNROLLED
    for (int first = 0; first < 6; first += FACE_LANES) {
        const wide weight = zero_unless(first_lanes(FACE_LANES), face_weight(scaled, first % 3));
        add_cube_face(&faces[first / FACE_LANES], first % 3, face_side(first), weight, order, sums);
    }
    return true;
}

ppic_status WIDE(ppic_clip_one_box)(const ppic_box *cell, const ppic_paraboloid *surface,
                                    ppic_moments *moments)
{
    scaled_box box;
    double sign = 0.0;
    wide sums[CUBE_SUMS];
    if (!sum_faces(cell, surface, ORDER_FIRST, &box, &sign, sums)) {
        return ppic_clip_box_as_polyhedron(cell, surface, moments);
    }
    const wide turned[3] = {central_moment(&box, sums, 0), central_moment(&box, sums, 1),
                            central_moment(&box, sums, 2)};
    ppic_moments liquid;
    liquid.volume = 0.5 * (1.0 - sign) * measure_box_volume(cell) + sign * wide_sum(sums[SUM_Q]);
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        const wide moment =
            choose(is_equal(turned_axis(0), splat(i)), turned[0],
                   choose(is_equal(turned_axis(1), splat(i)), turned[1], turned[2]));
        liquid.first[i] =
            0.5 * (cell->lo[i] + cell->hi[i]) * liquid.volume + sign * wide_sum(moment);
    }
    *moments = liquid;
    return PPIC_OK;
}

ppic_status WIDE(ppic_cut_one_box)(const ppic_box *cell, const ppic_paraboloid *surface,
                                   volume_cut *cut)
{
    scaled_box box;
    double sign = 0.0;
    wide sums[CUBE_SUMS];
    if (!sum_faces(cell, surface, ORDER_VOLUME, &box, &sign, sums)) {
        return ppic_cut_box_as_polyhedron(cell, surface, cut);
    }
    cut->whole = measure_box_volume(cell);
    cut->volume = 0.5 * (1.0 - sign) * cut->whole + sign * wide_sum(sums[SUM_Q]);
    cut->slope = -wide_sum(sums[SUM_1]) / wide_first(box.unit);
    cut->status = PPIC_OK;
    return PPIC_OK;
}

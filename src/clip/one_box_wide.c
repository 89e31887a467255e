/* One box, with a face in each lane. Each lane sees the axes turned so that its face is across the
 * first. Narrower types take several passes. */
#include "clip/box.h"

#include "clip/cube.h"
#include "geometry/cells.h"

enum { FACE_LANES = WIDE_LANES >= 6 ? 6 : WIDE_LANES >= 3 ? 3 : 1 };

/* Lane n has the face across axis n mod 3. */
WIDE_INLINE wide turned_axis(int i)
{
    static const real axes[10] = {0.0, 1.0, 2.0, 0.0, 1.0, 2.0, 0.0, 1.0, 2.0, 0.0};
    return wide_load(axes + i);
}

WIDE_INLINE bool load_box(const ppic_box *cell, const ppic_paraboloid *surface, box_lanes *box)
{
    wide_mask valid = first_lanes(WIDE_LANES);
    UNROLLED
    for (int i = 0; i < 16; i += WIDE_LANES) {
        valid =
            mask_and(valid, is_within(wide_load((const double *)surface + i), PPIC_MAX_MAGNITUDE));
    }
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        box->lo[i] = wide_spread(cell->lo, turned_axis(i));
        box->hi[i] = wide_spread(cell->hi, turned_axis(i));
        box->origin[i] = wide_spread(surface->origin, turned_axis(i));
        UNROLLED
        for (int row = 0; row < 3; ++row) {
            box->axes[row][i] = wide_spread(surface->axes[row], turned_axis(i));
        }
        if (i == 0 || FACE_LANES == 1) {
            valid = mask_and(valid, mask_and(is_within(box->lo[i], PPIC_MAX_MAGNITUDE),
                                             is_within(box->hi[i], PPIC_MAX_MAGNITUDE)));
        }
    }
    box->a = splat(surface->a);
    box->b = splat(surface->b);
    box->sx = splat(surface->sx);
    box->sy = splat(surface->sy);
    return !any_lane(mask_not(valid));
}

WIDE_INLINE wide face_side(int first)
{
    return choose(first_lanes(3 - first), splat(1.0), splat(-1.0));
}

/* Adds the faces from `first` on. */
WIDE_INLINE void add_faces(const scaled_box *box, int first, const posed_square *posed,
                           moment_order order, wide sums[CUBE_SUMS])
{
    const int axis = first % 3;
    const wide side = face_side(first);
    const wide_mask active = first_lanes(FACE_LANES);
    const face_quadratic q = cube_face(&box->phi, axis, side);
    face_integrals face;
    integrate_square(&q, posed, order, &face);
    const wide_mask unusual = mask_but(active, posed->is_usual);
    if (any_lane(unusual)) {
        face_integrals general;
        integrate_any_squares(&q, unusual, order, &general);
        UNROLLED
        for (int i = 0; i < count_integrands(order); ++i) {
            face.of[i] = choose(unusual, general.of[i], face.of[i]);
        }
    }
    add_cube_face(&face, axis, side, zero_unless(active, face_weight(box, axis)), order, sums);
}

/* The sums for the phase with the smaller |phi|. `sign` is -1 if that is the gas.
 * False if the input is doubtful or the cut is steep. */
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
    posed_square posed[6 / FACE_LANES];
    UNROLLED
    for (int first = 0; first < 6; first += FACE_LANES) {
        const face_quadratic q = cube_face(&scaled->phi, first % 3, face_side(first));
        cut_square(&q, &posed[first / FACE_LANES]);
    }
    clear_cube_sums(sums);
    UNROLLED
    for (int first = 0; first < 6; first += FACE_LANES) {
        add_faces(scaled, first, &posed[first / FACE_LANES], order, sums);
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
        return ppic_clip_awkward_box(cell, surface, moments);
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
        return ppic_cut_awkward_box(cell, surface, cut);
    }
    cut->whole = measure_box_volume(cell);
    cut->volume = 0.5 * (1.0 - sign) * cut->whole + sign * wide_sum(sums[SUM_Q]);
    cut->slope = -wide_sum(sums[SUM_1]) / wide_first(box.unit);
    cut->status = PPIC_OK;
    return PPIC_OK;
}

/* The refined fit: Jibben's, corrected for the cells' true volumes and for roundness. Both change
 * only the right-hand side, and so reuse his factorised matrix. */
#include "reconstruct/fit.h"

/* See ppic_fit_flat_cells. The volume correction copes with more than Jibben's fit does. The tests
 * pass with threefold either way. */
#define REFINED_SIDE_SAG 1.0

/* Volumes are corrected again while that changes the bend by more than the first share, and by more
 * than the second amount per cell. With ten times the first, a drop on the axis of a polar mesh is
 * over 1% off. The tests pass with tenfold either way in the second. */
#define SETTLED_CHANGE 0.02
#define NEGLIGIBLE_BEND 1e-9

/* A curve, be it a meridian or a cylinder's section, has too few polygons to average out one that
 * lies far from its patch, as where it skims a face. So its volumes are corrected for longer, and
 * against the round curve itself. */
enum { MOST_MERIDIAN_PASSES = 12, MOST_CYLINDER_PASSES = 4 };

/* The tests pass with half those passes, tenfold either way in these changes, and threefold in the
 * relaxation. */
#define SETTLED_MERIDIAN 1e-4
#define SETTLED_CYLINDER 3e-3
#define MOST_RELAXATION 4.0

WIDE_INLINE wide_mask find_curves(const fit_frame *frame)
{
    return frame->is_revolved ? first_lanes(WIDE_LANES) : frame->is_cylinder;
}

/* The parabola that stands for the fit's circle near one row: it has the standoff at three Gauss
 * points of that row's polygon. Other lanes keep their paraboloids. */
static void follow_circle(const fit_frame *frame, const wide c[QUADRATIC_TERMS], const fit_row *row,
                          trial_surface *surface)
{
    const double gauss_spreads = 1.3416407864998738; /* sqrt(9/5) */
    const wide_mask is_curve = find_curves(frame);
    const wide_mask along_y = mask_and(is_curve, frame->is_straight[0]);
    const wide t = choose(along_y, row->y, row->x);
    const wide u = choose(along_y, row->spread[0][1], row->spread[0][0]);
    const wide v = choose(along_y, row->spread[1][1], row->spread[1][0]);
    /* The differences need some width, even in a sliver. */
    const wide least = 0.01 * choose(along_y, frame->chord[1], frame->chord[0]);
    const wide step = wide_max(gauss_spreads * wide_sqrt(mad(u, u, v * v)), least);
    wide heights[3];
    for (int n = 0; n < 3; ++n) {
        const wide at = mad(splat(n - 1), step, t);
        /* The straight coordinate has no terms. */
        heights[n] = zero_unless(is_curve, standoff(c, at, at));
    }
    const wide slope = (heights[2] - heights[0]) / (2.0 * step);
    const wide bend = (0.5 * (heights[0] + heights[2]) - heights[1]) / (step * step);
    const wide linear = mad(-2.0 * bend, t, slope);
    const wide_mask along_x = mask_not(along_y);
    const wide local[QUADRATIC_TERMS] = {c[0] + mad(mad(bend, t, -slope), t, heights[1]),
                                         c[1] + zero_unless(along_x, linear),
                                         c[2] + zero_unless(along_y, linear),
                                         c[3] + zero_unless(along_x, bend),
                                         c[4],
                                         c[5] + zero_unless(along_y, bend)};
    surface->paraboloid = diagonalise(frame, local);
    surface->phi = expand_paraboloid(&surface->paraboloid);
}

/* Asks for what the cells hold, less what the fit cuts from them. Returns the share to trust. */
static wide sum_volume_defects(const fit_stencil *s, const height_fit *fit, wide_mask active,
                               wide right[QUADRATIC_TERMS])
{
    trial_surface surface;
    make_trial_for_rows(s, fit->c, active, &surface);
    wide squares = splat(0.0);
    wide weights = splat(0.0);
    clear_terms(QUADRATIC_TERMS, right);
    for (int n = 0; n < s->row_count; ++n) {
        fit_row room;
        const fit_row *row = stencil_row(s, n, &room);
        const wide_mask counts = mask_and(active, is_positive(row->weight));
        if (any_lane(counts)) {
            if (any_lane(find_curves(&s->frame))) {
                follow_circle(&s->frame, fit->c, row, &surface);
            }
            wide volume;
            const wide defect =
                zero_unless(counts, s->cells->measure_defect(s, n, &surface, counts, &volume));
            add_to_right_side(right, row, defect * volume * (n == 0 ? s->own_say : splat(1.0)));
            squares = mad(row->weight * defect, defect, squares);
            weights = weights + row->weight;
        }
    }
    const wide scale = LARGE_DEFECT * LARGE_DEFECT * weights;
    return fade_out(squares / wide_max(scale, splat(LEAST_SUM)));
}

/* The size of the quadratic terms, however the frame is turned. */
WIDE_INLINE wide measure_bend(const wide c[QUADRATIC_TERMS])
{
    return wide_sqrt(mad(c[3], c[3], mad(0.5 * c[4], c[4], c[5] * c[5])));
}

/* Aitken's factor on a correction. A polygon that is shorter than its patch makes the plain ones
 * overshoot for ever. With d the change of bend that a pass asks for, it is the secant's
 *
 *     factor_last d_last / (d_last - d). */
WIDE_INLINE wide relax(wide last_factor, wide last_change, wide change)
{
    const wide fall = last_change - change;
    const wide_mask converges = is_positive(fall * last_change);
    const wide step = last_factor * wide_abs(last_change);
    const wide factor =
        step / wide_max(wide_abs(fall), mad(splat(1.0 / MOST_RELAXATION), step, splat(LEAST_SUM)));
    return choose(converges, wide_max(factor, splat(1.0 / MOST_RELAXATION)), splat(1.0));
}

/* Where the interface skims a face, a polygon is far from the true patch, and one pass is not
 * enough. Returns the share of a correction to be trusted. */
static wide correct_volumes(const fit_stencil *s, height_fit *fit)
{
    wide share = splat(0.0);
    wide factor = splat(1.0);
    wide last_change = splat(0.0);
    wide_mask active = fit->trusted;
    const wide_mask is_curve = find_curves(&s->frame);
    const wide settled_change =
        choose(is_curve, splat(s->frame.is_revolved ? SETTLED_MERIDIAN : SETTLED_CYLINDER),
               splat(SETTLED_CHANGE));
    const int curve_passes = s->frame.is_revolved ? MOST_MERIDIAN_PASSES : MOST_CYLINDER_PASSES;
    const wide passes = choose(is_curve, splat(curve_passes), splat(s->most_volume_passes));
    for (int pass = 1; any_lane(active); ++pass) {
        wide change[QUADRATIC_TERMS];
        share = choose(active, sum_volume_defects(s, fit, active, change), share);
        solve(QUADRATIC_TERMS, fit->factors, change);
        if (any_lane(is_curve)) {
            factor = choose(is_curve, relax(factor, last_change, change[3] + change[5]), factor);
            last_change = change[3] + change[5];
        }
        add_terms(QUADRATIC_TERMS, fit->c, zero_unless(active, share * factor), change);
        WIDE(ppic_reject_unresolved)(&s->frame, fit);
        const wide settled = mad(settled_change, measure_bend(fit->c), splat(NEGLIGIBLE_BEND));
        active = mask_and(
            mask_and(active, fit->trusted),
            mask_and(is_greater(share, splat(0.5)), is_greater(measure_bend(change), settled)));
        active = mask_and(active, is_less(splat(pass), passes));
    }
    return share;
}

void WIDE(ppic_fit_refined)(const fit_stencil *s, height_fit *fit)
{
    WIDE(ppic_fit_polygons)(s, fit);
    WIDE(ppic_fit_flat_cells)(s, REFINED_SIDE_SAG, fit);
    const wide share = correct_volumes(s, fit);
    const wide_mask is_surface = mask_but(s->usable, find_curves(&s->frame));
    if (any_lane(is_surface)) {
        WIDE(ppic_correct_roundness)(s, zero_unless(is_surface, share), fit);
    }
}

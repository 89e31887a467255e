/* Running a method, judging its fit and matching its volume. */
#include "reconstruct/fit.h"

#include <string.h>

/* The plane stays where the paraboloid misses the nearest fractions by LARGE_DEFECT, and by this
 * many times the plane's squared error. Less loses accuracy in deformed drops; more sheds wisps. */
#define MOST_ERROR_RATIO 1.2

/* That test takes 27 cuts, so it is spared where the polygons lie within this rms of the fit and
 * the fit bends less than this, both in cells. The tests pass with threefold either way. */
#define SMOOTH_RESIDUAL 0.015
#define SMOOTH_BEND 0.15

/* A sliver's own polygon counts as having LEAST_OWN_SAY and this share of a cell's section. It is
 * then the third point that a curve through two neighbours lacks, but too weak to bend a fit: ten
 * times this gives a level pool a curvature of 5e-4 per cell. */
#define LEAST_OWN_AREA 3e-3

/* A nearly pure cell is a wisp if the surface that its neighbours agree on passes it by. `miss` is
 * how far, and the fit's own doubt is its residual, what a polygon cannot show of its sag, and the
 * host's noise. */
static wide_mask find_wisps(const fit_stencil *s, const height_fit *fit, wide miss)
{
    const wide doubt = mad(splat(3.0), wide_sqrt(wide_abs(fit->residual)),
                           mad(splat(0.25), measure_sag(&s->frame, fit->c),
                               2.0 * NEGLIGIBLE_SHARE * s->frame.cell[2]));
    const wide_mask is_passed_by =
        mask_and(is_nearly_pure(s->fraction), is_greater(wide_abs(miss), doubt));
    return mask_or(is_passed_by, is_unsupported(s->fraction, s->lack));
}

/* Where a film is thinner than a cell, a wild paraboloid would shed wisps from it. */
static wide_mask find_better_planes(const fit_stencil *s, const height_fit *fit,
                                    const lane_paraboloid *surface)
{
    const wide depth = s->frame.cell[2];
    const wide_mask is_rough = mask_or(
        is_greater(fit->residual, SMOOTH_RESIDUAL * SMOOTH_RESIDUAL * depth * depth),
        mask_or(fit->is_folded, is_greater(measure_sag(&s->frame, fit->c), SMOOTH_BEND * depth)));
    const wide_mask doubted = mask_and(fit->trusted, is_rough);
    if (!any_lane(doubted)) {
        return doubted;
    }
    trial_surface trial;
    make_trial(surface, &trial);
    const fraction_errors errors = s->cells->compare(s, &trial, doubted);
    const wide most =
        wide_max(LARGE_DEFECT * LARGE_DEFECT * errors.count, MOST_ERROR_RATIO * errors.of_plane);
    return mask_and(doubted, is_greater(errors.of_surface, most));
}

/* Back in the caller's units, where a curvature may be too large to be a valid number. */
static lane_paraboloid match_surface(fit_stencil *s, height_fit *fit)
{
    lane_paraboloid surface = diagonalise(&s->frame, fit->c);
    const wide bend = wide_max(wide_abs(surface.a), wide_abs(surface.b));
    const wide most = 0.25 * PPIC_MAX_MAGNITUDE * s->unit;
    fit->trusted = mask_and(fit->trusted, is_less(wide_max(bend, wide_abs(fit->curvature)), most));
    fit->trusted = s->cells->match(s, &surface, fit->trusted);
    return surface;
}

static void write_results(const fit_stencil *s, const height_fit *fit, lane_paraboloid surface,
                          wide_mask flattened, wide_mask wisps, fit_results *results)
{
    enum { PARABOLOID_NUMBERS = sizeof(lane_paraboloid) / sizeof(wide) };
    const wide unit = choose(fit->trusted, s->unit, splat(1.0));
    for (int i = 0; i < 3; ++i) {
        surface.origin[i] = surface.origin[i] * unit;
    }
    surface.a = surface.a / unit;
    surface.b = surface.b / unit;
    wide_store(results->curvatures, fit->curvature / unit);
    wide_store(results->roughness, fit->roughness);
    wide_store(results->round_shares, fit->round_share);
    wide_store(results->round_curvatures, fit->round_curvature / s->unit);
    wide_store(results->hoop_curvatures, fit->hoop_curvature / unit);
    double numbers[PARABOLOID_NUMBERS][WIDE_LANES];
    memcpy(numbers, &surface, sizeof numbers);
    for (unsigned lane = 0; lane < WIDE_LANES; ++lane) {
        double own[PARABOLOID_NUMBERS];
        UNROLLED
        for (int n = 0; n < PARABOLOID_NUMBERS; ++n) {
            own[n] = numbers[n][lane];
        }
        memcpy(&results->surfaces[lane], own, sizeof own);
        results->outcomes[lane] = (mask_bits(wisps) >> lane & 1U) != 0U          ? FIT_WISP
                                  : (mask_bits(fit->trusted) >> lane & 1U) == 0U ? FIT_FAILED
                                  : (mask_bits(flattened) >> lane & 1U) != 0U    ? FIT_FLATTENED
                                                                                 : FIT_CURVED;
    }
}

static void run_method(const fit_stencil *s, height_fit *fit)
{
    const wide_mask at_wall = s->has_contacts;
    if (!any_lane(at_wall)) {
        s->method->fit(s, fit);
        return;
    }
    WIDE(ppic_fit_contacts)(s, fit);
    if (any_lane(mask_but(s->usable, at_wall))) {
        height_fit open;
        s->method->fit(s, &open);
        for (int i = 0; i < QUADRATIC_TERMS; ++i) {
            fit->c[i] = choose(at_wall, fit->c[i], open.c[i]);
        }
        fit->residual = choose(at_wall, fit->residual, open.residual);
        fit->trusted = mask_or(fit->trusted, mask_but(open.trusted, at_wall));
        fit->is_folded =
            mask_or(mask_and(fit->is_folded, at_wall), mask_but(open.is_folded, at_wall));
    }
}

static void find_layers(fit_stencil *s)
{
    fit_frame *frame = &s->frame;
    const wide *chord = frame->chord;
    const wide aspect = wide_max(chord[0], chord[1]) / wide_min(chord[0], chord[1]);
    frame->narrowness = zero_unless(mask_not(mask_or(frame->is_straight[0], frame->is_straight[1])),
                                    ramp(aspect, LEAST_LAYER_ASPECT, FULL_LAYER_ASPECT));
    wide most = splat(0.0);
    clear_terms(3, frame->to_layers);
    for (int axis = 0; axis < 3 && any_lane(is_positive(frame->narrowness)); ++axis) {
        const wide *to_cells = s->to_cells[axis];
        const wide_mask is_thinner = is_greater(wide_dot(to_cells, to_cells), most);
        most = wide_max(most, wide_dot(to_cells, to_cells));
        for (int i = 0; i < 3; ++i) {
            frame->to_layers[i] =
                choose(is_thinner, wide_dot(to_cells, frame->axes[i]), frame->to_layers[i]);
        }
    }
}

static void weigh_own_row(fit_stencil *s, fit_row rows[KEPT_ROWS])
{
    wide_mask is_folded = first_lanes(0);
    for (int n = 1; n < s->row_count && !any_lane(is_folded); ++n) {
        fit_row room;
        is_folded = is_negative(stencil_row(s, n, &room)->area);
    }
    s->own_say = splat(1.0);
    if (any_lane(is_folded)) {
        const shared_cell shared = WIDE(ppic_share_cell)(s);
        s->own_say = shared.say;
        rows->weight = rows->weight * shared.say;
        rows->z = rows->z + shared.height;
    }
    const wide least_area = LEAST_OWN_AREA * s->frame.chord[0] * s->frame.chord[1];
    const wide_mask is_sliver =
        is_less(rows->weight * rows->area * rows->area, LEAST_OWN_SAY * least_area * least_area);
    rows->weight = choose(is_sliver, splat(LEAST_OWN_SAY), rows->weight);
    rows->area = choose(is_sliver, least_area, rows->area);
}

void WIDE(ppic_fit)(fit_stencil *s, fit_results *results)
{
    fit_row rows[KEPT_ROWS];
    find_layers(s);
    s->cells->project(s, 0, &rows[0]);
    for (int n = 1; n < s->row_count && n < KEPT_ROWS; ++n) {
        s->cells->project(s, n, &rows[n]);
    }
    s->rows = rows;
    weigh_own_row(s, rows);
    height_fit fit;
    run_method(s, &fit);

    /* With the mean height of its own polygon, 0, the fit holds the volume to first order. */
    wide means[QUADRATIC_TERMS];
    mean_terms(&s->rows[0], means);
    const wide miss = dot_terms(QUADRATIC_TERMS, fit.c, means);
    fit.c[0] = fit.c[0] - miss;
    fit.hoop_curvature = find_hoop_curvature(&s->frame, fit.c, s->fraction);
    fit.curvature = curvature_at_origin(fit.c) + fit.hoop_curvature;
    const wide_mask wisps = find_wisps(s, &fit, miss);
    fit.trusted = mask_but(fit.trusted, wisps);
    const lane_paraboloid surface = match_surface(s, &fit);
    WIDE(ppic_judge_roughness)(s, wisps, miss, &fit);
    write_results(s, &fit, surface, find_better_planes(s, &fit, &surface), wisps, results);
    s->rows = NULL;
}

void WIDE(ppic_refit)(fit_stencil *s, const lane_paraboloid *first, wide curvature,
                      fit_results *results)
{
    height_fit fit;
    find_layers(s);
    s->method->refit(s, first, curvature, &fit);
    WIDE(ppic_reject_unresolved)(&s->frame, &fit);
    const lane_paraboloid surface = match_surface(s, &fit);
    write_results(s, &fit, surface, first_lanes(0), first_lanes(0), results);
}

/* The second pass of the high-order fit. A paraboloid fitted over several cells is biased by the
 * surface's cubic and quartic terms. So fit a quartic to the first pass's patches, and keep the
 * paraboloid that is nearest to it within the cell. */
#include "reconstruct/quartic_rows.h"

#include <string.h>

/* The ridges that hold the terms to a round shape's, as shares of the total weight. The quartic's
 * stiffens as (k h)^4: where the surface bends within a few cells, those terms only feed noise. On
 * a wave, radius 1 loses to the first pass with ten times the first, or a tenth of another. */
#define CUBIC_RIDGE 1e-4
#define QUARTIC_RIDGE 1e-4
#define QUARTIC_STIFFENING 2e5

/* A curve has one quartic term where a surface has five, and so feeds less noise. With the above,
 * a disc of 3.2 cells a radius swings 3.8% slow. Less than this gains little more. Three cells
 * are too few for it. */
#define CURVE_STIFFENING 4e4

/* The rms residual, and the curvature per cell, at which the quartic and the first pass count
 * equally. A surface that turns a right angle within the stencil is no quartic. With a tenth of
 * that residual, the quartic gains next to nothing on a ball of 2.4 cells a radius on a mesh. */
#define HALF_TRUSTED_BEND 0.4
#define HALF_TRUSTED_RESIDUAL 0.02

/* The same for the change of curvature, per cell, where the quartic extrapolates. With a tenth of
 * this, a cap of 6.4 cells a radius is 2.4% off at a free edge, instead of under 1%. */
#define HALF_TRUSTED_LEAP 0.05

/* See measure_noise_gain. It is about 4 in a whole stencil, and seldom over 8. From 14 on, a level
 * stream grows a standing wave. */
#define USUAL_GAIN 8.0
#define HARMFUL_GAIN 14.0

/* Per cell: on a smooth surface only the hoop's part differs, and by under 0.02. */
#define SMOOTH_GAP 0.03
#define ROUGH_GAP 0.1

/* Too weak to bias a fit, it settles what too few patches leave open in the first pass's favour.
 * The tests pass with tenfold either way. */
#define QUADRATIC_RIDGE 1e-8
#define PROJECTION_RIDGE 1e-7

/* A change this large is refused in the end. It is capped so that its powers stay finite. */
#define WILD_CHANGE 1e8

/* The line nearest to s^3 over a cell is 3/5 s, and that which meets it at the sides is s. Fluxes
 * are cut from the sides inwards, so the cubic terms are weighted for the line halfway between. */
#define CUBIC_EMPHASIS RATIO(4, 3)

/* The tests pass even with one. */
enum { QUARTIC_ROUNDNESS_PASSES = 3 };

/* Moves the frame to the centre of the cell's own patch, and finds the first pass's heights. */
static void centre_frame(fit_frame *frame, const patch_sample *own, const lane_paraboloid *first,
                         wide c[QUADRATIC_TERMS])
{
    const lane_quadric phi = expand_paraboloid(first);
    wide gradient[3];
    memcpy(frame->origin, own->points[SAMPLE_CENTRE], sizeof frame->origin);
    evaluate_quadric(&phi, frame->origin, gradient);

    /* The least turn that takes e2 to the normal, which leaves a straight axis where it is. */
    wide normal[3];
    wide halfway[3];
    find_tangent_normal(&phi, frame->origin, frame->axes[2], normal);
    const wide cosine = wide_max(wide_dot(normal, frame->axes[2]), splat(-0.5));
    for (int i = 0; i < 3; ++i) {
        halfway[i] = (normal[i] + frame->axes[2][i]) / (1.0 + cosine);
        frame->axes[2][i] = normal[i];
    }
    add_terms(3, frame->axes[0], -wide_dot(frame->axes[0], normal), halfway);
    add_terms(3, frame->axes[1], -wide_dot(frame->axes[1], normal), halfway);

    const wide scale = -1.0 / wide_max(wide_dot(gradient, normal), splat(0.1));
    clear_terms(3, c);
    c[3] = scale * apply_form(&phi, frame->axes[0], frame->axes[0]);
    c[4] = 2.0 * scale * apply_form(&phi, frame->axes[0], frame->axes[1]);
    c[5] = scale * apply_form(&phi, frame->axes[1], frame->axes[1]);
}

static void add_samples(const fit_stencil *s, quartic_fit *fit)
{
    const fit_frame *frame = &s->frame;
    quartic_row rows[ROWS_AT_ONCE];
    for (int n = 1; n < s->row_count;) {
        int count = 0;
        for (; count < ROWS_AT_ONCE && n < s->row_count; ++n) {
            patch_sample sample;
            const wide distance = s->cells->sample(s, n, frame->origin, &sample);
            const wide weight = weigh_sample(frame, &sample, distance);
            if (any_lane(is_positive(weight))) {
                find_sample_row(fit->first, frame, &sample, weight, &rows[count++]);
            }
        }
        for (; count < ROWS_AT_ONCE; ++count) {
            memset(&rows[count], 0, sizeof rows[count]);
        }
        add_rows(fit, rows, ROWS_AT_ONCE);
    }
}

static void find_ridges(const quartic_fit *fit, const fit_stencil *s, wide bend,
                        wide ridges[QUARTIC_TERMS])
{
    const fit_frame *frame = &s->frame;
    const wide of_curve = splat(s->is_five_wide ? CURVE_STIFFENING : QUARTIC_STIFFENING);
    const wide_mask is_curve = mask_or(frame->is_straight[0], frame->is_straight[1]);
    const wide stiffening =
        choose(is_curve, of_curve, splat(QUARTIC_STIFFENING)) * (bend * bend) * (bend * bend);
    const wide weak = splat(QUADRATIC_RIDGE);
    const wide by_degree[5] = {weak, weak, weak, splat(CUBIC_RIDGE),
                               QUARTIC_RIDGE * (1.0 + stiffening)};
    evaluate_terms(QUARTIC_TERMS, frame->chord[0] * frame->chord[0],
                   frame->chord[1] * frame->chord[1], ridges);
    for (int degree = 0, i = 0; degree <= 4; ++degree) {
        for (int j = 0; j <= degree; ++j, ++i) {
            ridges[i] = ridges[i] * by_degree[degree] * fit->weights;
        }
    }
}

/* The ridges draw the high terms towards the round shape of the fit itself, which is not quite the
 * first pass's: hence the passes. Gives the mean square residual, and returns where there is one.
 */
static wide_mask solve_quartic(quartic_fit *fit, const fit_frame *frame,
                               const wide ridges[QUARTIC_TERMS], wide *residual)
{
    wide_mask pinned[QUARTIC_TERMS];
    wide least[QUARTIC_TERMS];
    pin_straight_terms(QUARTIC_TERMS, frame, pinned);
    for (int i = 0; i < QUARTIC_TERMS; ++i) {
        ENTRY(fit->matrix, i, i) = ENTRY(fit->matrix, i, i) + ridges[i];
        least[i] = mad(splat(0.5), ridges[i], splat(LEAST_SUM * LEAST_SUM));
    }
    const wide_mask determined = factorise(QUARTIC_TERMS, fit->matrix, least, pinned);

    wide first_round[QUARTIC_TERMS];
    wide round[QUARTIC_TERMS];
    expand_standoff(fit->first, first_round);
    clear_terms(QUARTIC_TERMS, fit->change);
    for (int pass = 0; pass < QUARTIC_ROUNDNESS_PASSES; ++pass) {
        wide c[QUADRATIC_TERMS];
        for (int i = 0; i < QUADRATIC_TERMS; ++i) {
            c[i] =
                fit->first[i] + wide_clamp(fit->change[i], splat(-WILD_CHANGE), splat(WILD_CHANGE));
        }
        expand_standoff(c, round);
        for (int i = 0; i < QUARTIC_TERMS; ++i) {
            round[i] = round[i] - first_round[i];
            fit->change[i] = mad(ridges[i], round[i], fit->right[i]);
        }
        solve(QUARTIC_TERMS, fit->matrix, fit->change);
    }

    /* The equations give A d = b - R (d - round), so |z - M d|^2 needs no second look at a row. */
    wide squares = fit->squares;
    for (int i = 0; i < QUARTIC_TERMS; ++i) {
        const wide pull = ridges[i] * (fit->change[i] - round[i]);
        squares = mad(-fit->change[i], fit->right[i] + pull, squares);
    }
    *residual = wide_abs(squares) / wide_max(fit->weights, splat(LEAST_SUM));
    return determined;
}

/* How much the slopes, per cell, magnify noise in the heights. Beside an edge a quartic has only
 * four rows of cells, and if those are uneven, it takes its fifth term from their unevenness. With
 * x the solution for a slope's unit vector, the variance is x' (A - R) x. */
static wide measure_noise_gain(const quartic_fit *fit, const fit_frame *frame,
                               const wide ridges[QUARTIC_TERMS])
{
    wide sum = splat(0.0);
    for (int n = 0; n < 2; ++n) {
        wide x[QUARTIC_TERMS];
        clear_terms(QUARTIC_TERMS, x);
        x[1 + n] = frame->chord[n];
        solve(QUARTIC_TERMS, fit->matrix, x);
        sum = mad(frame->chord[n], x[1 + n], sum);
        for (int i = 0; i < QUARTIC_TERMS; ++i) {
            sum = mad(-ridges[i] * x[i], x[i], sum);
        }
    }
    return wide_sqrt(wide_abs(sum * fit->weights));
}

/* The paraboloid nearest, over the cell's own patch, to the blend of the model and that patch. */
static void project_model(const quartic_fit *fit, const fit_frame *frame, const patch_sample *own,
                          wide share, wide c[QUADRATIC_TERMS])
{
    wide terms[SAMPLE_POINTS][QUARTIC_TERMS];
    wide quartic[SAMPLE_POINTS];
    wide heights[SAMPLE_POINTS]; /* Above the quadratic c. */
    for (int n = 0; n < SAMPLE_POINTS; ++n) {
        wide p[3];
        to_frame(frame, own->points[n], p);
        evaluate_terms(QUARTIC_TERMS, p[0], p[1], terms[n]);
        const wide patch = p[2] - dot_terms(QUADRATIC_TERMS, fit->first, terms[n]);
        const wide cubic = dot_terms(4, fit->change + monomial(3, 0), terms[n] + monomial(3, 0));
        quartic[n] = dot_terms(5, fit->change + monomial(4, 0), terms[n] + monomial(4, 0)) +
                     standoff(fit->first, p[0], p[1]);
        heights[n] = mad(share, mad(splat(CUBIC_EMPHASIS), cubic, quartic[n]) - patch, patch);
    }
    /* Three Gauss points take s^4 for 3/5 s^2, where the nearest quadratic has 6/7 s^2. So the
     * outer points of each line rise by another 3/7 of that term. */
    for (int along = 1; along <= 3; along += 2) {
        const wide rise =
            RATIO(3, 14) * (quartic[SAMPLE_CENTRE - along] + quartic[SAMPLE_CENTRE + along]);
        for (int n = 0; n < SAMPLE_POINTS; ++n) {
            heights[n] = n / along % 3 != 1 ? mad(share, rise, heights[n]) : heights[n];
        }
    }
    memcpy(c, fit->first, sizeof fit->first);
    add_terms(QUADRATIC_TERMS, c, share, fit->change);

    wide matrix[TRIANGLE(QUADRATIC_TERMS)];
    wide rest[QUADRATIC_TERMS];
    clear_terms(TRIANGLE(QUADRATIC_TERMS), matrix);
    clear_terms(QUADRATIC_TERMS, rest);
    for (int n = 0; n < SAMPLE_POINTS; ++n) {
        const wide w = wide_abs(own->weights[n]); /* Keeps the equations definite. */
        add_to_matrix(QUADRATIC_TERMS, matrix, w, terms[n]);
        add_terms(QUADRATIC_TERMS, rest, w * heights[n], terms[n]);
    }
    wide_mask pinned[QUADRATIC_TERMS];
    wide sizes[QUADRATIC_TERMS];
    wide least[QUADRATIC_TERMS];
    pin_straight_terms(QUADRATIC_TERMS, frame, pinned);
    evaluate_terms(QUADRATIC_TERMS, frame->chord[0] * frame->chord[0],
                   frame->chord[1] * frame->chord[1], sizes);
    for (int i = 0; i < QUADRATIC_TERMS; ++i) {
        ENTRY(matrix, i, i) = mad(splat(PROJECTION_RIDGE), sizes[i], ENTRY(matrix, i, i));
        least[i] = 0.5 * PROJECTION_RIDGE * sizes[i];
    }
    factorise(QUADRATIC_TERMS, matrix, least, pinned);
    solve(QUADRATIC_TERMS, matrix, rest);
    for (int i = 0; i < QUADRATIC_TERMS; ++i) {
        c[i] = zero_unless(mask_not(pinned[i]), c[i] + rest[i]);
    }
}

/* A first pass whose curvature is not that of its own surface has found the interface rough, from
 * polygons that the quartic does not see. Returns 0 there, and 1 elsewhere. */
static wide find_smoothness(const fit_stencil *s, const lane_paraboloid *first,
                            const wide heights[QUADRATIC_TERMS], wide curvature)
{
    /* At its own origin, where the first pass measured it. */
    const wide c[QUADRATIC_TERMS] = {splat(0.0), -first->sx, -first->sy,
                                     -first->a,  splat(0.0), -first->b};
    const wide own = curvature_at_origin(c) + find_hoop_curvature(&s->frame, heights, s->fraction);
    const wide gap = wide_abs(curvature - own) * wide_min(s->frame.chord[0], s->frame.chord[1]);
    return ramp(gap, ROUGH_GAP, SMOOTH_GAP);
}

void WIDE(ppic_refit_quartic)(fit_stencil *s, const lane_paraboloid *first, wide curvature,
                              height_fit *result)
{
    quartic_fit fit;
    memset(&fit, 0, sizeof fit);
    fit_frame *frame = &s->frame;
    patch_sample own;
    s->cells->sample(s, 0, first->origin, &own);
    centre_frame(frame, &own, first, fit.first);
    add_sample(&fit, frame, &own, weigh_sample(frame, &own, splat(0.0)));
    (s->cells->add_samples != NULL ? s->cells->add_samples : add_samples)(s, &fit);
    wide ridges[QUARTIC_TERMS];
    const wide bend = measure_bend_per_cell(frame, fit.first);
    find_ridges(&fit, s, bend, ridges);
    result->trusted = mask_and(s->usable, solve_quartic(&fit, frame, ridges, &result->residual));

    const wide trusted_miss = HALF_TRUSTED_RESIDUAL * frame->cell[2];
    const wide sharpness = (bend * bend) * (1.0 / (HALF_TRUSTED_BEND * HALF_TRUSTED_BEND));
    const wide share = fade_out(result->residual / (trusted_miss * trusted_miss)) *
                       fade_out((sharpness * sharpness) * (sharpness * sharpness));
    wide model[QUADRATIC_TERMS];
    for (int i = 0; i < QUADRATIC_TERMS; ++i) {
        model[i] = fit.first[i] + fit.change[i];
    }
    result->hoop_curvature = find_hoop_curvature(frame, model, s->fraction);
    /* At an edge in 3D the quartic extrapolates. Its surface would grow waves at an inflow, and in
     * thin layers its curvature takes up what it misses along them. */
    const wide_mask extrapolates =
        mask_but(s->is_at_edge, mask_or(frame->is_straight[0], frame->is_straight[1]));
    const wide change = curvature_at_origin(model) + result->hoop_curvature - curvature;
    const wide leap =
        zero_unless(extrapolates, change * frame->cell[2] * (1.0 / HALF_TRUSTED_LEAP));
    const wide trust = share * (1.0 - zero_unless(extrapolates, frame->narrowness)) *
                       fade_out(leap * leap) * find_smoothness(s, first, fit.first, curvature);
    result->curvature = mad(trust, change, curvature);
    result->roughness = result->round_share = result->round_curvature = splat(0.0);
    const wide calm = ramp(measure_noise_gain(&fit, frame, ridges), HARMFUL_GAIN, USUAL_GAIN);
    project_model(&fit, frame, &own, zero_unless(mask_not(extrapolates), share * calm), result->c);
}

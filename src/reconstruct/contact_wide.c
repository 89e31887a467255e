/* The fit beside a wall. Each polygon's edge on the wall adds a row: the angle between the model's
 * normal there and the wall's, less the angle wanted. A spherical cap of that angle satisfies every
 * row, and any other shape gets a curvature that pulls its line into place.
 *
 * It has degree 2 for every method, since a cubic would absorb the angle and pull nothing. */
#include "reconstruct/fit.h"

#include <string.h>

/* Gauss-Newton steps: the first on the polygons alone, and the rest on the cells' volumes too. With
 * 2 in all, a cap of 6.4 cells a radius is 5% off at the wall. */
enum { POLYGON_STEPS = 1, ALL_STEPS = 4 };

/* Newton steps that find the line on the model. At a shallow angle it is far from the polygon's.
 * With one, that cap is over 2% off. */
enum { LINE_STEPS = 2 };

/* What an angle counts beside a height, in cells. With a tenth of this, a hemisphere's line is
 * pulled too weakly towards 150 degrees. With ten times, a half disc's is no longer pulled by 0.25
 * to 1.2 of Young's force. */
#define ANGLE_WEIGHT 0.2

/* The rms gap between a cell's volume and its polygon's, at which half of it is corrected. With a
 * tenth of this, a cap of 6.4 cells a radius is over 1% off at the wall. */
#define HALF_TRUSTED_GAP 0.04

/* A surface that meets the wall at less than this sine does not say where. It is that of 3 degrees.
 * With ten times this, a cap that grazes the wall is 18% off there. */
#define LEAST_SINE 0.05

/* The point of the wall that is on the model, nearest to the polygon's edge: one Newton step, of
 * at most a cell, along the part of the model's normal that lies in the wall. */
WIDE_INLINE void move_to_model(const fit_frame *frame, const wide c[QUADRATIC_TERMS],
                               const wide wall[3], wide p[3])
{
    wide slopes[2];
    wide terms[QUADRATIC_TERMS];
    find_round_slopes(c, p[0], p[1], slopes);
    evaluate_terms(QUADRATIC_TERMS, p[0], p[1], terms);
    wide along[3] = {-slopes[0], -slopes[1], splat(1.0)};
    add_terms(3, along, -wide_dot(along, wall), wall);
    const wide gap = dot_terms(QUADRATIC_TERMS, c, terms) + standoff(c, p[0], p[1]) - p[2];
    const wide length = wide_max(wide_sqrt(wide_dot(along, along)), splat(LEAST_SINE));
    const wide most = largest_size(frame->cell);
    add_terms(3, p, wide_clamp(gap / length, -most, most) / length, along);
}

/* With N = (-z_x, -z_y, 1), n = N / |N| and the wall's normal m, cos(angle) = n . m, and so
 * d angle / d z_x = (m_x - n_x cos(angle)) / (|N| sin(angle)). */
static void add_contact(const fit_frame *frame, const contact_row *row,
                        const wide c[QUADRATIC_TERMS], wide *matrix, wide right[QUADRATIC_TERMS])
{
    wide p[3];
    wide wall[3];
    to_frame(frame, row->point, p);
    for (int i = 0; i < 3; ++i) {
        wall[i] = wide_dot(row->wall, frame->axes[i]);
    }
    for (int n = 0; n < LINE_STEPS; ++n) {
        move_to_model(frame, c, wall, p);
    }
    wide slopes[2];
    find_round_slopes(c, p[0], p[1], slopes);
    const wide over_length = 1.0 / wide_sqrt(1.0 + dot_terms(2, slopes, slopes));
    const wide normal[3] = {-slopes[0] * over_length, -slopes[1] * over_length, over_length};
    const wide cosine = wide_dot(normal, wall);
    const wide sine = wide_sqrt(wide_max(mad(-cosine, cosine, splat(1.0)), splat(0.0)));
    const wide scale = over_length / wide_max(sine, splat(LEAST_SINE));
    const wide by_x = mad(-cosine, normal[0], wall[0]) * scale;
    const wide by_y = mad(-cosine, normal[1], wall[1]) * scale;
    const wide rates[QUADRATIC_TERMS] = {
        splat(0.0), by_x, by_y, 2.0 * by_x * p[0], mad(by_x, p[1], by_y * p[0]), 2.0 * by_y * p[1]};
    const wide volume = frame->chord[0] * frame->chord[1] * frame->cell[2];
    const wide weight =
        ANGLE_WEIGHT * volume * volume * row->weight * wendland(row->distance * (1.0 / FIT_REACH));
    /* The sine of the angle that is missing. */
    const wide missing = mad(row->sine, cosine, -row->cosine * sine);
    add_to_matrix(QUADRATIC_TERMS, matrix, weight, rates);
    add_terms(QUADRATIC_TERMS, right, weight * missing, rates);
}

/* The corrections of the refined fit. They are trusted by their own size, and not by the misfit,
 * which is rightly large while the angle is wrong. */
static void add_corrections(const fit_stencil *s, const height_fit *fit,
                            wide right[QUADRATIC_TERMS])
{
    trial_surface surface;
    make_trial_for_rows(s, fit->c, fit->trusted, &surface);
    wide correction[QUADRATIC_TERMS];
    wide squares = splat(0.0);
    wide weights = splat(0.0);
    clear_terms(QUADRATIC_TERMS, correction);
    for (int n = 0; n < s->row_count; ++n) {
        fit_row room;
        const fit_row *row = stencil_row(s, n, &room);
        const wide_mask counts = mask_and(fit->trusted, is_positive(row->weight));
        if (any_lane(counts)) {
            wide volume;
            wide means[QUADRATIC_TERMS];
            mean_terms(row, means);
            const wide defect = s->cells->measure_defect(s, n, &surface, counts, &volume);
            const wide planar = row->area * (row->z - dot_terms(QUADRATIC_TERMS, fit->c, means));
            const wide gap = zero_unless(counts, defect - planar / volume);
            add_to_right_side(correction, row, gap * volume - integrate_standoff(row, fit->c));
            squares = mad(row->weight * gap, gap, squares);
            weights = weights + row->weight;
        }
    }
    const wide scale = wide_max(HALF_TRUSTED_GAP * HALF_TRUSTED_GAP * weights, splat(LEAST_SUM));
    add_terms(QUADRATIC_TERMS, right, fade_out(squares / scale), correction);
}

void WIDE(ppic_fit_contacts)(const fit_stencil *s, height_fit *fit)
{
    polygon_equations polygons;
    WIDE(ppic_sum_polygons)(s, &polygons);
    clear_terms(QUADRATIC_TERMS, fit->c);
    fit->trusted = mask_and(s->usable, s->has_contacts);
    fit->is_folded = polygons.is_folded;
    fit->is_turned = polygons.is_turned;
    for (int step = 0; step < ALL_STEPS; ++step) {
        wide change[QUADRATIC_TERMS];
        memcpy(fit->factors, polygons.matrix, sizeof fit->factors);
        find_misfit(&polygons, fit->c, change);
        if (step >= POLYGON_STEPS) {
            add_corrections(s, fit, change);
        }
        for (int n = 0; n < s->contact_count; ++n) {
            contact_row row;
            s->cells->find_contact(s, n, &row);
            add_contact(&s->frame, &row, fit->c, fit->factors, change);
        }
        fit->trusted = mask_and(fit->trusted, WIDE(ppic_factorise_fit)(&s->frame, fit->factors));
        solve(QUADRATIC_TERMS, fit->factors, change);
        add_terms(QUADRATIC_TERMS, fit->c, splat(1.0), change);
        WIDE(ppic_reject_unresolved)(&s->frame, fit);
    }
    fit->residual = measure_residual(&polygons, fit->c);
}

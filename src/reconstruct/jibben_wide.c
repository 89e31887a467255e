/* Jibben's fit: the quadratic that has the same integral as each neighbour's plane, over that
 * plane's polygon, in the sense of least squares. The other methods start from it. */
#include "reconstruct/fit.h"

#include <math.h>
#include <string.h>

/* A term is determined if, with lengths in cells, its pivot is this share of the first. A cylinder
 * often has just three polygons, and then even a tiny one is worth having. The tests pass with
 * tenfold either way. */
#define LEAST_PIVOT 1e-5
#define LEAST_CYLINDER_PIVOT 1e-10

/* Below this, as at a sliver, an open side or the rim of a small cap, a sphere decides more and
 * more. With a tenth of it, a stream that fills a channel ends 0.03 cells off level. */
#define SURE_PIVOT 1e-4

/* The paper fades out the cells that hold less of either phase than this. */
#define FULL_WEIGHT_FRACTION 0.1

/* A sag across a cell's long side that exceeds this share of its narrow side would show as a false
 * curvature along the narrow one. With three times this, a cap on thin wall layers has a cell that
 * is 21% off. */
#define JIBBEN_SIDE_SAG 0.3

double WIDE(ppic_weigh_as_jibben)(double fraction)
{
    const double scarcer = fraction < 0.5 ? fraction : 1.0 - fraction;
    const double root =
        scarcer < FULL_WEIGHT_FRACTION ? sin(0.5 * PI / FULL_WEIGHT_FRACTION * scarcer) : 1.0;
    return root * root;
}

/* Adds a weight to c3 = c5 and c4 = 0, as great as all that the quadratic terms' pivots lack. */
static void prefer_sphere(const wide *factors, const wide *wanted, wide_mask is_surface,
                          wide *matrix)
{
    wide weight = splat(0.0);
    for (int i = 3; i < QUADRATIC_TERMS; ++i) {
        const wide over_pivot = ENTRY(factors, i, i);
        const wide pivot = zero_unless(
            is_positive(over_pivot), 1.0 / choose(is_positive(over_pivot), over_pivot, splat(1.0)));
        weight = weight + zero_unless(is_surface, wide_max(wanted[i] - pivot, splat(0.0)));
    }
    for (int i = 3; i < QUADRATIC_TERMS; ++i) {
        ENTRY(matrix, i, i) = ENTRY(matrix, i, i) + weight;
    }
    ENTRY(matrix, 5, 3) = ENTRY(matrix, 5, 3) - weight;
}

wide_mask WIDE(ppic_factorise_fit)(const fit_frame *frame, wide *matrix)
{
    wide_mask pinned[QUADRATIC_TERMS];
    pin_straight_terms(QUADRATIC_TERMS, frame, pinned);
    const wide_mask is_surface = mask_not(mask_or(frame->is_straight[0], frame->is_straight[1]));
    const wide share = choose(is_surface, splat(LEAST_PIVOT), splat(LEAST_CYLINDER_PIVOT));
    const wide total = wide_max(matrix[0], splat(LEAST_SUM));
    wide least[QUADRATIC_TERMS];
    wide wanted[QUADRATIC_TERMS];
    evaluate_terms(QUADRATIC_TERMS, frame->chord[0] * frame->chord[0],
                   frame->chord[1] * frame->chord[1], least);
    for (int i = 0; i < QUADRATIC_TERMS; ++i) {
        wanted[i] = SURE_PIVOT * total * least[i];
        least[i] = share * total * least[i];
    }
    wide given[TRIANGLE(QUADRATIC_TERMS)];
    memcpy(given, matrix, sizeof given);
    const wide_mask determined = factorise(QUADRATIC_TERMS, matrix, least, pinned);
    wide_mask is_sure = determined;
    for (int i = 3; i < QUADRATIC_TERMS; ++i) {
        is_sure = mask_and(is_sure, is_less(wanted[i] * ENTRY(matrix, i, i), splat(1.0)));
    }
    if (!any_lane(mask_but(is_surface, is_sure))) {
        return determined;
    }
    prefer_sphere(matrix, wanted, mask_but(is_surface, is_sure), given);
    memcpy(matrix, given, sizeof given);
    return factorise(QUADRATIC_TERMS, matrix, least, pinned);
}

void WIDE(ppic_sum_polygons)(const fit_stencil *s, polygon_equations *sums)
{
    polygon_equations sum = {.is_folded = first_lanes(0), .is_turned = first_lanes(0)};
    for (int n = 0; n < s->row_count; ++n) {
        fit_row room;
        const fit_row *row = stencil_row(s, n, &room);
        wide means[QUADRATIC_TERMS];
        mean_terms(row, means);
        const wide weight = row->weight * row->area * row->area;
        add_to_matrix(QUADRATIC_TERMS, sum.matrix, weight, means);
        add_terms(QUADRATIC_TERMS, sum.right, weight * row->z, means);
        sum.squares = mad(weight * row->z, row->z, sum.squares);
        sum.is_folded = mask_or(sum.is_folded, is_negative(row->area));
        sum.is_turned = mask_or(sum.is_turned, row->is_turned);
    }
    *sums = sum;
}

void WIDE(ppic_fit_polygons)(const fit_stencil *s, height_fit *fit)
{
    polygon_equations sums;
    WIDE(ppic_sum_polygons)(s, &sums);
    memcpy(fit->factors, sums.matrix, sizeof sums.matrix);
    memcpy(fit->c, sums.right, sizeof sums.right);
    fit->trusted = mask_and(s->usable, WIDE(ppic_factorise_fit)(&s->frame, fit->factors));
    solve(QUADRATIC_TERMS, fit->factors, fit->c);
    fit->is_folded = sums.is_folded;
    fit->is_turned = sums.is_turned;
    fit->residual = measure_residual(&sums, fit->c);
    WIDE(ppic_reject_unresolved)(&s->frame, fit);
}

void WIDE(ppic_fit_jibben)(const fit_stencil *s, height_fit *fit)
{
    WIDE(ppic_fit_polygons)(s, fit);
    const wide_mask is_flat = WIDE(ppic_fit_flat_cells)(s, JIBBEN_SIDE_SAG, fit);
    if (any_lane(is_flat)) {
        WIDE(ppic_correct_roundness)(s, zero_unless(is_flat, splat(1.0)), fit);
    }
}

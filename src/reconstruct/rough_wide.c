/* How far a fit's curvature is to be doubted.
 *
 * At a cusp, a thin edge, a drop of a cell or two, or in a narrow gap, the fit is too coarse. It
 * sees only the polygons that face its way, and so reads a tenth to a half of the pull of a surface
 * that turns back within the stencil. A round surface through all of them reads two thirds. It
 * needs no more cells than the fit, so no call reads more ghost layers for it.
 *
 * Where the polygons are too few for their scatter, as in a corner, nothing does better than the
 * fit. Its curvature stands, and is only flagged. */
#include "reconstruct/facets.h"

/* Per cell, of the round surface: a fit holds up to a radius of 2 cells, and not from 1.4 on. */
#define RESOLVED_BEND 0.5
#define UNRESOLVED_BEND 0.7

/* A fit that bends less than this has not seen a small drop, whatever else lies in the stencil. On
 * a sphere of 3 cells a radius, no cell bends as much as the second. */
#define GENTLE_BEND 0.3
#define TELLING_BEND 0.4

/* The share of the surface that stands sideways, from the least that raises doubt to the most. With
 * 0.05 and 0.2, the weakest tenth of the tips of a wedge lose an eighth of their pull. */
#define SOME_SIDEWAYS 0.02
#define MANY_SIDEWAYS 0.1

/* Added to the cosine of a polygon that faces away, since a small drop nearby curves off. The tests
 * pass with threefold either way. */
#define FAR_SIDE_ALLOWANCE 0.1

/* In cells: that share counts the polygons within this of the cell's middle. With 1.07, the weakest
 * tenth of the tips of a wedge get a third of their pull instead of over half. */
#define SIDEWAYS_REACH 1.6

/* In cells: a polygon that faces away is a wedge's other side if its plane meets the cell's this
 * near. Between drops of 4 cells a radius and a cell apart, they meet 2 cells off. */
#define NEAR_TIP 0.9
#define FAR_TIP 1.3

/* Per cell, of the curvature's standard error. A sphere of 3 cells a radius seldom passes the
 * first, and has the second as its whole curvature. */
#define SOME_ERROR 0.2
#define GREAT_ERROR 0.7

/* What the square of the miss at the cell's own polygon counts beside the mean square of all. With
 * ten times this, a drop of 3 cells a radius is flagged as rough. */
#define OWN_MISS_WEIGHT 0.1

/* A sharp wedge that lies along a face has no polygon that stands sideways. */
static wide find_tip_share(const facets *all, const facet *polygon)
{
    const wide way[3] = {polygon->normal[0], polygon->normal[1], splat(0.0)};
    const wide gap = wide_abs(wide_dot(polygon->normal, polygon->centroid));
    const wide closing = wide_dot(way, way) / (count_cells_along(all, way) + LEAST_SUM);
    return zero_unless(is_negative(polygon->normal[2]),
                       ramp(gap / (closing + LEAST_SUM), FAR_TIP, NEAR_TIP));
}

static wide measure_sideways(const facets *all)
{
    wide sideways = splat(0.0);
    wide total = splat(LEAST_SUM);
    for (int n = 0; n < all->stencil->row_count; ++n) {
        facet polygon;
        WIDE(ppic_find_facet)(all, n, &polygon);
        const wide r = polygon.offset * (1.0 / SIDEWAYS_REACH);
        const wide window = wide_max(mad(-r, r, splat(1.0)), splat(0.0));
        const wide weight = polygon.area * window * window;
        const wide cosine = wide_max(polygon.normal[2], FAR_SIDE_ALLOWANCE - polygon.normal[2]);
        const wide share =
            wide_max(ramp(cosine, TURNED_COSINE, SIDEWAYS_COSINE), find_tip_share(all, &polygon));
        sideways = mad(weight, share, sideways);
        total = total + weight;
    }
    return sideways / total;
}

static void try_round_surface(const fit_stencil *s, wide_mask wisps, height_fit *fit)
{
    const wide_mask is_lost = mask_not(fit->trusted);
    const wide bent = ramp(measure_bend_per_cell(&s->frame, fit->c), GENTLE_BEND, TELLING_BEND);
    const wide_mask is_suspect = mask_or(is_lost, mask_or(is_positive(bent), fit->is_turned));
    const wide_mask active = mask_and(mask_but(s->usable, wisps), is_suspect);
    fit->round_share = zero_unless(is_lost, splat(1.0));
    fit->round_curvature = splat(0.0);
    if (!any_lane(active)) {
        return;
    }
    facets all;
    WIDE(ppic_open_facets)(s, &all);
    const wide doubt =
        wide_max(fit->round_share, ramp(measure_sideways(&all), SOME_SIDEWAYS, MANY_SIDEWAYS));
    if (!any_lane(mask_and(active, is_positive(doubt + bent)))) {
        return;
    }
    const round_fit round = WIDE(ppic_fit_round)(&all);
    const wide tight = bent * ramp(round.bend, RESOLVED_BEND, UNRESOLVED_BEND);
    const wide most = 0.25 * PPIC_MAX_MAGNITUDE * s->unit;
    fit->round_share = choose(active, wide_max(doubt, tight), fit->round_share);
    fit->round_curvature = zero_unless(mask_and(active, is_positive(fit->round_share)),
                                       wide_clamp(round.curvature, -most, most));
}

/* Of 2 (c3 + c5), per cell, if a polygon as large as the cell's section is as far off as those of
 * the fit are. With the factors L D L' and g = (0, 0, 0, 1, 0, 1), it takes g' (L D L')^-1 g. */
static wide measure_standard_error(const fit_stencil *s, wide miss, const height_fit *fit)
{
    const wide *factors = fit->factors;
    const wide y4 = -ENTRY(factors, 4, 3);
    const wide y5 = 1.0 - mad(ENTRY(factors, 5, 4), y4, ENTRY(factors, 5, 3));
    const wide gain = mad(y5 * y5, ENTRY(factors, 5, 5),
                          mad(y4 * y4, ENTRY(factors, 4, 4), ENTRY(factors, 3, 3)));
    const wide noise = mad(OWN_MISS_WEIGHT * miss, miss, wide_abs(fit->residual));
    const fit_frame *frame = &s->frame;
    const wide narrow = wide_min(frame->chord[0], frame->chord[1]);
    const wide broad = wide_max(frame->chord[0], frame->chord[1]);
    const wide area = narrow * choose(is_positive(frame->narrowness),
                                      wide_min(broad, FULL_LAYER_ASPECT * narrow), broad);
    return 2.0 * area * frame->cell[2] * wide_sqrt(noise) * wide_sqrt(gain);
}

void WIDE(ppic_judge_roughness)(const fit_stencil *s, wide_mask wisps, wide miss, height_fit *fit)
{
    try_round_surface(s, wisps, fit);
    fit->roughness = wide_max(fit->round_share,
                              ramp(measure_standard_error(s, miss, fit), SOME_ERROR, GREAT_ERROR));
}

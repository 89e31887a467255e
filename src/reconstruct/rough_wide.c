/* Where a fit is too coarse: at a cusp, a thin edge, a drop of a cell or two, or in a narrow gap.
 *
 * A height function sees only the polygons that face its way, and so reads a tenth to a half of the
 * pull of a surface that turns back within the stencil. A round surface through all of them reads
 * two thirds. It needs no more cells than the fit, so no call reads more ghost layers for it. */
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

/* Added to the cosine of a polygon that faces away, since a small drop nearby curves off. */
#define FAR_SIDE_ALLOWANCE 0.1

/* In cells: that share counts the polygons within this of the cell's middle. */
#define SIDEWAYS_REACH 1.6

/* In cells: a polygon that faces away is a wedge's other side if its plane meets the cell's this
 * near. Between drops of 4 cells a radius and a cell apart, they meet 2 cells off. */
#define NEAR_TIP 0.9
#define FAR_TIP 1.3

/* A sharp wedge that lies along a face has no polygon that stands sideways. */
static wide find_tip_share(const facets *all, const facet *polygon)
{
    const wide way[3] = {polygon->normal[0], polygon->normal[1], splat(0.0)};
    const wide gap = wide_abs(wide_dot(polygon->normal, polygon->centroid));
    const wide closing = wide_dot(way, way) / (count_cells_along(all, way) + LEAST_WEIGHT);
    return zero_unless(is_negative(polygon->normal[2]),
                       ramp(gap / (closing + LEAST_WEIGHT), FAR_TIP, NEAR_TIP));
}

static wide measure_sideways(const facets *all)
{
    wide sideways = splat(0.0);
    wide total = splat(LEAST_WEIGHT);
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

void WIDE(ppic_judge_roughness)(const fit_stencil *s, wide_mask wisps, height_fit *fit)
{
    const wide_mask is_lost = mask_not(fit->trusted);
    const wide bent = ramp(measure_bend_per_cell(&s->frame, fit->c), GENTLE_BEND, TELLING_BEND);
    const wide_mask is_suspect = mask_or(is_lost, mask_or(is_positive(bent), fit->is_turned));
    const wide_mask active = mask_and(mask_but(s->usable, wisps), is_suspect);
    fit->roughness = zero_unless(is_lost, splat(1.0));
    fit->rough_curvature = splat(0.0);
    if (!any_lane(active)) {
        return;
    }
    facets all;
    WIDE(ppic_open_facets)(s, &all);
    const wide doubt =
        wide_max(fit->roughness, ramp(measure_sideways(&all), SOME_SIDEWAYS, MANY_SIDEWAYS));
    if (!any_lane(mask_and(active, is_positive(doubt + bent)))) {
        return;
    }
    const round_fit round = WIDE(ppic_fit_round)(&all);
    const wide tight = bent * ramp(round.bend, RESOLVED_BEND, UNRESOLVED_BEND);
    const wide most = 0.25 * PPIC_MAX_MAGNITUDE * s->unit;
    fit->roughness = choose(active, wide_max(doubt, tight), fit->roughness);
    fit->rough_curvature = zero_unless(mask_and(active, is_positive(fit->roughness)),
                                       wide_clamp(round.curvature, -most, most));
}

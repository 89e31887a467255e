/* A cell that a narrow gap or a film crosses holds a corner of each of two surfaces. Its polygon
 * stands for both, and so lies too deep. */
#include "reconstruct/facets.h"

/* The polygon has half of its say where the other surface reaches this many depths into the cell.
 * Drops a cell apart reach up to ten times as far. */
#define HALF_SHARED_DEPTH 0.02

/* It has all its say again from the second on. The cell then lies in a sheet, whose other polygons
 * are just as far off. With twice these, a carried sheet thinner than a cell gets a mean curvature
 * of 0.06. */
#define GAP_DEPTH 0.25
#define SHEET_DEPTH 0.4

/* How far the plane of a polygon reaches into the fitted cell, from the nearer corner. */
static wide measure_reach(const facets *all, const facet *polygon)
{
    wide extent = splat(0.0);
    for (int i = 0; i < 3; ++i) {
        const wide *axis = all->to_cells[i];
        extent = extent + 0.5 * wide_abs(wide_dot(axis, polygon->normal)) /
                              (wide_dot(axis, axis) + LEAST_SUM);
    }
    return extent - wide_abs(wide_dot(polygon->normal, all->middle) -
                             wide_dot(polygon->normal, polygon->centroid));
}

/* The mean reaches of the neighbours that face the cell's way, and of those that face away. */
static void measure_reaches(const facets *all, wide reaches[2])
{
    wide weights[2] = {splat(LEAST_SUM), splat(LEAST_SUM)};
    clear_terms(2, reaches);
    for (int n = 1; n < all->stencil->row_count; ++n) {
        facet polygon;
        WIDE(ppic_find_facet)(all, n, &polygon);
        const wide reach = measure_reach(all, &polygon);
        const wide nearness = polygon.area * wendland(polygon.offset * (1.0 / FIT_REACH));
        for (int side = 0; side < 2; ++side) {
            const wide facing = side == 0 ? polygon.normal[2] : -polygon.normal[2];
            const wide weight = ramp(facing, SIDEWAYS_COSINE, TURNED_COSINE) * nearness;
            reaches[side] = mad(weight, reach, reaches[side]);
            weights[side] = weights[side] + weight;
        }
    }
    for (int side = 0; side < 2; ++side) {
        reaches[side] = reaches[side] / weights[side];
    }
}

/* Planes overrate both reaches alike, but give their difference g. A corner's volume grows as the
 * square of its depth, so with the polygon at depth d, its own surface is at the a for which
 *
 *     a^2 + (a - g)^2 = d^2. */
shared_cell WIDE(ppic_share_cell)(const fit_stencil *s)
{
    facets all;
    facet own;
    wide reaches[2];
    WIDE(ppic_open_facets)(s, &all);
    WIDE(ppic_find_facet)(&all, 0, &own);
    measure_reaches(&all, reaches);
    const wide other = wide_max(reaches[1], splat(0.0)) / s->frame.cell[2];
    const wide trust =
        wide_max(fade_out(other * (1.0 / HALF_SHARED_DEPTH)), ramp(other, GAP_DEPTH, SHEET_DEPTH));
    const wide d = wide_max(measure_reach(&all, &own), splat(0.0));
    const wide g = wide_clamp(reaches[0] - reaches[1], -d, d);
    const wide a = 0.5 * (g + wide_sqrt(mad(2.0 * d, d, -g * g)));
    const shared_cell found = {mad(splat(1.0 - LEAST_OWN_SAY), trust, splat(LEAST_OWN_SAY)),
                               (1.0 - trust) * wide_copysign(d - a, -all.middle[2])};
    return found;
}

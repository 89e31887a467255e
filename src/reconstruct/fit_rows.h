/* The rows of fits on stencils of boxes, one stencil per lane.
 *
 * Row n is the nth mixed neighbour of every lane, wherever that lies. A lane that has run out takes
 * a stand-in with no weight, which adds exact zeros. Lengths are in units of the centre cell's
 * longest side. */
#ifndef PPIC_RECONSTRUCT_FIT_ROWS_H
#define PPIC_RECONSTRUCT_FIT_ROWS_H

#include "reconstruct/batch_lanes.h"
#include "reconstruct/fit.h"

#include <stdlib.h>
#include <string.h>

/* Rows beyond these are projected again at each use, which keeps the stack small. */
enum { KEPT_ROWS = 52 };

typedef struct stencils {
    wide unit, half[3], over_width[3];                /* Of the centre cell. */
    wide centres[3][MOST_SPAN], halves[3][MOST_SPAN]; /* [axis][position] */
    fit_frame frame;
    fit_row rows[KEPT_ROWS];
    wide_mask pinned[FIT_TERMS]; /* The terms that are to be 0. */
    lane_group group;
    const fit_batch *batch;
    int32_t row_counts[WIDE_LANES];
    int row_count; /* The most of any lane. */
} stencils;

/* The nth cell of each lane. */
typedef struct neighbours {
    int32_t facets[WIDE_LANES];
    wide_mask present;
    wide centre[3], half[3];
} neighbours;

WIDE_INLINE void locate_along(const stencils *s, int axis, wide position, neighbours *found)
{
    found->centre[axis] = splat(0.0);
    found->half[axis] = s->half[axis];
    UNROLLED
    for (int n = 0; n < MOST_SPAN; ++n) {
        if (n != MOST_RADIUS && abs(n - MOST_RADIUS) <= s->batch->settings.radius) {
            const wide_mask here = is_equal(position, splat(n));
            found->centre[axis] = choose(here, s->centres[axis][n], found->centre[axis]);
            found->half[axis] = choose(here, s->halves[axis][n], found->half[axis]);
        }
    }
}

WIDE_INLINE void find_neighbours(const stencils *s, int n, neighbours *found)
{
    const int32_t *facets = s->batch->row_facets[n] + s->group.first;
    const int32_t *places = s->batch->row_places[n] + s->group.first;
    const int32_t stand_in = s->batch->row_facets[0][s->group.first];
    lane_values present;
    lane_values positions[3];
    for (int lane = 0; lane < WIDE_LANES; ++lane) {
        /* Arithmetic, where a choice would become a branch. */
        const int32_t is_present = n < s->row_counts[lane];
        found->facets[lane] = stand_in + is_present * (facets[lane] - stand_in);
        present.at[lane] = is_present;
        positions[0].at[lane] = place_position(places[lane], 0);
        positions[1].at[lane] = place_position(places[lane], 1);
        positions[2].at[lane] = place_position(places[lane], 2);
    }
    found->present = is_positive(wide_load(present.at));
    UNROLLED
    for (int axis = 0; axis < 3; ++axis) {
        locate_along(s, axis, wide_load(positions[axis].at), found);
    }
}

/* The lanes' facets side by side, from where their numbers are loaded two at a time. */
typedef struct facet_lanes {
    double numbers[WIDE_LANES][sizeof(facet) / sizeof(double)];
} facet_lanes;

WIDE_INLINE wide facet_number(const facet_lanes *facets, size_t byte_offset, size_t n)
{
    const size_t index = byte_offset / sizeof(double) + n;
    wide pair[2];
    wide_load_pairs(facets->numbers[0] + (index - index % 2), sizeof(facet) / sizeof(double), pair);
    return pair[index % 2];
}

WIDE_INLINE void gather_facets(const stencils *s, const neighbours *cells, facet_lanes *facets)
{
    UNROLLED
    for (int lane = 0; lane < WIDE_LANES; ++lane) {
        memcpy(facets->numbers[lane], &s->batch->facets[cells->facets[lane]], sizeof(facet));
    }
}

WIDE_INLINE wide gather_fractions(const stencils *s, const neighbours *cells)
{
    lane_values fractions;
    UNROLLED
    for (int lane = 0; lane < WIDE_LANES; ++lane) {
        fractions.at[lane] = s->batch->facets[cells->facets[lane]].fraction;
    }
    return wide_load(fractions.at);
}

/* Also gives the weight that each has for its fraction: 0 where there is none. */
WIDE_INLINE polygon_moments gather_polygons(const stencils *s, const neighbours *cells,
                                            wide *weight)
{
    facet_lanes facets;
    gather_facets(s, cells, &facets);
    polygon_moments polygon;
    UNROLLED
    for (size_t i = 0; i < 3; ++i) {
        const wide half = cells->half[i];
        polygon.centroid[i] =
            mad(facet_number(&facets, offsetof(facet, centroid), i), half, cells->centre[i]);
        polygon.spread[0][i] = facet_number(&facets, offsetof(facet, spread), i) * half;
        polygon.spread[1][i] = facet_number(&facets, offsetof(facet, spread), 3 + i) * half;
    }
    polygon.density = facet_number(&facets, offsetof(facet, density), 0);
    *weight = zero_unless(cells->present, facet_number(&facets, offsetof(facet, weight), 0));
    return polygon;
}

WIDE_INLINE fit_row project_row(const stencils *s, int n, wide *volume)
{
    neighbours cells;
    find_neighbours(s, n, &cells);
    wide weight;
    const polygon_moments polygon = gather_polygons(s, &cells, &weight);
    wide gap[3];
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        gap[i] = (polygon.centroid[i] - s->frame.origin[i]) * s->over_width[i];
    }
    weight = weight * distance_weight(wide_sqrt(wide_dot(gap, gap)));
    return project_polygon(&s->frame, &polygon, weight, volume);
}

#endif

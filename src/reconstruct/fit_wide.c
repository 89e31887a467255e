/* The Jibben and refined fits on stencils of boxes, one stencil per lane.
 *
 * Step n of each loop takes the nth mixed neighbour of every lane, wherever that lies. A lane that
 * has run out takes a stand-in with no weight, which adds exact zeros. Lengths are in units of
 * the centre cell's longest side. */
#include "reconstruct/batch_lanes.h"
#include "reconstruct/fit_boxes.h"
#include "reconstruct/fit_refine.h"

#include <stdlib.h>
#include <string.h>

/* Rows beyond these are projected again at each use, which keeps the stack small. */
enum { KEPT_ROWS = 52 };

/* Cells flatter than this get planes: rounding would swamp their fits. */
#define LEAST_ASPECT 1e-7

typedef struct stencils {
    const fit_batch *batch;
    lane_group group;
    int row_count; /* The most of any lane. */
    int32_t row_counts[WIDE_LANES];
    wide unit, half[3], over_width[3];                /* Of the centre cell. */
    wide centres[3][MOST_SPAN], halves[3][MOST_SPAN]; /* [axis][position] */
    fit_frame frame;
    wide_mask pinned[FIT_TERMS]; /* The terms that are to be 0. */
    fit_row rows[KEPT_ROWS];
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

static const fit_row *project_again(const stencils *s, int n, fit_row *room)
{
    wide volume;
    *room = project_row(s, n, &volume);
    return room;
}

WIDE_INLINE const fit_row *recall_row(const stencils *s, int n, fit_row *room)
{
    return n < KEPT_ROWS ? &s->rows[n] : project_again(s, n, room);
}

/* Returns the lanes whose cells are not too flat. */
static wide_mask lay_out_stencils(stencils *s)
{
    const int radius = s->batch->settings.radius;
    wide widths[3];
    for (int axis = 0; axis < 3; ++axis) {
        widths[axis] = load_lanes(&s->group, s->batch->widths[axis][MOST_RADIUS], 1.0);
    }
    s->unit = scale_to_one(widths);
    wide_mask usable = s->group.used;
    for (int axis = 0; axis < 3; ++axis) {
        usable = mask_but(usable, is_less(widths[axis], splat(LEAST_ASPECT)));
        s->half[axis] = 0.5 * wide_max(widths[axis], splat(LEAST_ASPECT));
        s->over_width[axis] = 0.5 / s->half[axis];
        wide centres[MOST_SPAN];
        wide halves[MOST_SPAN];
        lay_out_cells(&s->group, s->batch->widths[axis] + MOST_RADIUS, radius,
                      centres + MOST_RADIUS, halves + MOST_RADIUS);
        for (int n = MOST_RADIUS - radius; n <= MOST_RADIUS + radius; ++n) {
            s->centres[axis][n] = centres[n] * s->half[axis];
            s->halves[axis][n] = halves[n] * s->half[axis];
        }
    }
    return usable;
}

/* Counts the rows, and sets the frame on the centre's polygon. Returns the centre's fraction. */
static wide frame_stencils(stencils *s)
{
    lane_values normals[3];
    s->row_count = 0;
    for (int lane = 0; lane < WIDE_LANES; ++lane) {
        const int cell = s->group.first + (lane < s->group.count ? lane : 0);
        const int32_t count = lane < s->group.count ? s->batch->row_counts[cell] : 0;
        s->row_count = count > s->row_count ? count : s->row_count;
        s->row_counts[lane] = count;
        for (int i = 0; i < 3; ++i) {
            normals[i].at[lane] = s->batch->results[cell]->plane.normal[i];
        }
    }
    neighbours own;
    find_neighbours(s, 0, &own);
    wide weight;
    const polygon_moments polygon = gather_polygons(s, &own, &weight);
    wide normal[3];
    wide widths[3];
    for (int i = 0; i < 3; ++i) {
        s->frame.origin[i] = polygon.centroid[i];
        normal[i] = wide_load(normals[i].at);
        widths[i] = 2.0 * s->half[i];
    }
    orient_frame(&s->frame, normal, widths);
    return gather_fractions(s, &own);
}

/* The frame has one of its axes along each straight axis of the grid. */
static void pin_straight_terms(stencils *s)
{
    wide straight[3];
    for (int axis = 0; axis < 3; ++axis) {
        straight[axis] = load_lanes(&s->group, s->batch->straight[axis], 0.0);
    }
    const wide_mask x = is_greater(wide_abs(wide_dot(straight, s->frame.axes[0])), splat(0.5));
    const wide_mask y = is_greater(wide_abs(wide_dot(straight, s->frame.axes[1])), splat(0.5));
    const wide_mask pinned[FIT_TERMS] = {first_lanes(0), x, y, x, mask_or(x, y), y};
    memcpy(s->pinned, pinned, sizeof pinned);
}

/* Returns the lanes where the polygons determine the fit. */
static wide_mask fit_polygons(stencils *s, fit_matrix *factors, wide c[FIT_TERMS])
{
    clear_matrix(factors);
    clear_terms(c);
    for (int n = 0; n < s->row_count; ++n) {
        wide volume;
        const fit_row row = project_row(s, n, &volume);
        add_to_matrix(factors, &row);
        add_to_right_side(c, &row, volume);
        if (n < KEPT_ROWS) {
            s->rows[n] = row;
        }
    }
    const wide_mask determined = factorise_without(factors, &s->frame, s->pinned);
    solve(factors, c);
    return determined;
}

static void measure_defects(const stencils *s, const wide c[FIT_TERMS], wide_mask trusted,
                            volume_defects *defects)
{
    const lane_paraboloid surface = diagonalise(&s->frame, c);
    const stencil_quadric phi = expand_paraboloid(&surface);
    clear_defects(defects);
    for (int n = 0; n < s->row_count; ++n) {
        fit_row room;
        const fit_row *row = recall_row(s, n, &room);
        const wide_mask active = mask_and(trusted, is_positive(row->weight));
        if (!any_lane(active)) {
            continue;
        }
        neighbours cells;
        find_neighbours(s, n, &cells);
        cube_quadric cube;
        map_to_cube(&phi, cells.centre, cells.half, &cube);
        cube_cut cut;
        WIDE(ppic_cut_cubes)(&cube, active, &cut);
        const wide fraction = gather_fractions(s, &cells);
        add_defect(defects, row, zero_unless(active, fraction - cut.fraction),
                   8.0 * cells.half[0] * cells.half[1] * cells.half[2]);
    }
}

/* Returns the lanes that are still trusted. */
static wide_mask refine(const stencils *s, const fit_matrix *factors, wide_mask trusted,
                        wide c[FIT_TERMS])
{
    volume_defects defects;
    measure_defects(s, c, trusted, &defects);
    const wide share = correction_share(&defects);
    correct_fit(factors, c, share, defects.right, c);
    trusted = keep_resolved(&s->frame, trusted, c);
    wide base[FIT_TERMS];
    memcpy(base, c, sizeof base);
    for (int pass = 0; pass < ROUNDNESS_PASSES; ++pass) {
        wide right[FIT_TERMS];
        clear_terms(right);
        for (int n = 0; n < s->row_count; ++n) {
            fit_row room;
            const fit_row *row = recall_row(s, n, &room);
            add_roundness(right, row, c);
        }
        correct_fit(factors, base, share, right, c);
        trusted = keep_resolved(&s->frame, trusted, c);
    }
    return trusted;
}

/* Back in the caller's units, where a curvature may be too large to be a valid number. */
static void write_results(const stencils *s, const lane_paraboloid *surface, wide_mask trusted)
{
    const wide bend = wide_max(wide_abs(surface->a), wide_abs(surface->b));
    trusted = mask_and(trusted, is_less(bend, 0.25 * PPIC_MAX_MAGNITUDE * s->unit));
    const wide unit = choose(trusted, s->unit, splat(1.0));
    const wide origin[3] = {surface->origin[0] * unit, surface->origin[1] * unit,
                            surface->origin[2] * unit};
    const wide shape[5] = {surface->a / unit, surface->b / unit, surface->sx, surface->sy,
                           curvature_at_origin(surface) / unit};
    lane_values values[17];
    spill_lanes(origin, 3, values);
    for (ptrdiff_t row = 0; row < 3; ++row) {
        spill_lanes(surface->axes[row], 3, values + 3 + 3 * row);
    }
    spill_lanes(shape, 5, values + 12);
    for (int lane = 0; lane < s->group.count; ++lane) {
        ppic_interface *result = s->batch->results[s->group.first + lane];
        double numbers[16];
        read_lane(values, 16, lane, numbers);
        memcpy(&result->surface, numbers, sizeof numbers);
        result->curvature = values[16].at[lane];
        result->fell_back = ((mask_bits(trusted) >> (unsigned)lane) & 1U) != 0U ? 0.0 : 1.0;
    }
}

static void fit_group(stencils *s)
{
    wide_mask trusted = lay_out_stencils(s);
    const wide fraction = frame_stencils(s);
    pin_straight_terms(s);
    fit_matrix factors;
    wide c[FIT_TERMS];
    trusted = mask_and(trusted, fit_polygons(s, &factors, c));
    trusted = keep_resolved(&s->frame, trusted, c);
    if (s->batch->settings.method == PPIC_REFINED) {
        trusted = refine(s, &factors, trusted, c);
    }
    level_fit(&s->rows[0], c);
    lane_paraboloid surface = diagonalise(&s->frame, c);
    match_boxes(&surface, s->half, fraction, trusted);
    write_results(s, &surface, trusted);
}

void WIDE(ppic_run_fit)(const fit_batch *batch)
{
    stencils s;
    s.batch = batch;
    for (int first = 0; first < batch->count; first += WIDE_LANES) {
        s.group = group_from(first, batch->count);
        fit_group(&s);
    }
}

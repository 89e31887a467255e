/* The Jibben and refined fits on stencils of boxes, one stencil per lane. */
#include "reconstruct/fit_boxes.h"
#include "reconstruct/fit_refine.h"
#include "reconstruct/fit_rows.h"

/* Cells flatter than this get planes: rounding would swamp their fits. */
#define LEAST_ASPECT 1e-7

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
    const wide_mask determined = factorise(factors, &s->frame, s->pinned);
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

/* Stencils of boxes as the fit sees them, one per lane.
 *
 * Row n is the nth mixed neighbour of every lane, wherever that lies. A lane that has run out has
 * a stand-in with no weight, which adds exact zeros. Lengths are in units of the centre cell's
 * longest side, about its centre. */
#include "block/fit/box_interface.h"
#include "block/fit/box_lanes.h"
#include "block/fit/box_square.h"
#include "clip/lanes.h"
#include "clip/ring_cut.h"
#include "geometry/search.h"
#include "reconstruct/fit.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

typedef struct box_stencil {
    fit_stencil fit;
    wide half[3], over_width[3]; /* Of the centre cell. */
    wide true_half[3];           /* The same from its true widths, to match its volume. */
    wide centres[3][MOST_SPAN], halves[3][MOST_SPAN]; /* [axis][position] */
    wide row_counts, read_counts;
    lane_group group;
    const wide *taper; /* Of the centre cell, or NULL. */
    const fit_batch *batch;
    bool is_uniform; /* In every lane, all the cells are alike. */
} box_stencil;

/* The nth cell of each lane. */
typedef struct neighbours {
    const void *patches[WIDE_LANES];
    wide_mask present;
    wide centre[3], half[3];
    wide position[3];
} neighbours;

WIDE_INLINE void locate_along(const box_stencil *s, int axis, wide position, neighbours *found)
{
    found->half[axis] = s->half[axis];
    found->position[axis] = position;
    if (s->is_uniform) {
        found->centre[axis] = mad(position, splat(2.0), splat(-2.0 * MOST_RADIUS)) * s->half[axis];
        return;
    }
    found->centre[axis] = splat(0.0);
    UNROLLED
    for (int n = 0; n < MOST_SPAN; ++n) {
        if (n != MOST_RADIUS && abs(n - MOST_RADIUS) <= s->batch->layout_radius) {
            const wide_mask here = is_equal(position, splat(n));
            found->centre[axis] = choose(here, s->centres[axis][n], found->centre[axis]);
            found->half[axis] = choose(here, s->halves[axis][n], found->half[axis]);
        }
    }
}

WIDE_INLINE void find_neighbours(const box_stencil *s, int n, size_t patch_size, neighbours *found)
{
    const int32_t *slots = s->batch->row_slots[n] + s->group.first;
    const int32_t *places = s->batch->row_places[n] + s->group.first;
    UNROLLED
    for (int lane = 0; lane < WIDE_LANES; ++lane) {
        found->patches[lane] = (const char *)s->batch->patches + (size_t)slots[lane] * patch_size;
    }
    found->present = is_less(splat(n), s->row_counts);
    UNROLLED
    for (int axis = 0; axis < 3; ++axis) {
        int32_t positions[WIDE_LANES];
        for (int lane = 0; lane < WIDE_LANES; ++lane) {
            positions[lane] = place_position(places[lane], axis);
        }
        locate_along(s, axis, wide_load_integers(positions), found);
    }
}

/* Where a point of a neighbour would lie if all cells were like the centre. Weights go by that, or
 * a wall's first layer would not hear of its third. */
WIDE_INLINE void even_out(const box_stencil *s, const neighbours *cells, const wide point[3],
                          wide even[3])
{
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        even[i] = point[i];
        if (!s->is_uniform) {
            const wide centre =
                mad(cells->position[i], splat(2.0), splat(-2.0 * MOST_RADIUS)) * s->half[i];
            const wide_mask is_even =
                mask_and(is_equal(cells->centre[i], centre), is_equal(cells->half[i], s->half[i]));
            even[i] = choose(is_even, point[i],
                             mad(point[i] - cells->centre[i], s->half[i] / cells->half[i], centre));
        }
    }
}

/* Along each axis, in the centre cell's widths. */
WIDE_INLINE wide measure_distance(const box_stencil *s, const wide from[3], const wide to[3])
{
    wide gap[3];
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        gap[i] = (to[i] - from[i]) * s->over_width[i];
    }
    return wide_sqrt(wide_dot(gap, gap));
}

/* Returns its say: 0 where there is none. */
WIDE_INLINE wide gather_polygon(const box_stencil *s, int n, polygon_moments *polygon, wide even[3])
{
    enum { POLYGON_NUMBERS = sizeof(box_polygon) / sizeof(double) };
    neighbours cells;
    find_neighbours(s, n, sizeof(box_polygon), &cells);
    wide numbers[POLYGON_NUMBERS];
    load_records(cells.patches, POLYGON_NUMBERS, numbers);
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        polygon->centroid[i] = mad(numbers[i], cells.half[i], cells.centre[i]);
        polygon->spread[0][i] = numbers[3 + i] * cells.half[i];
        polygon->spread[1][i] = numbers[6 + i] * cells.half[i];
    }
    even_out(s, &cells, polygon->centroid, even);
    polygon->density = numbers[offsetof(box_polygon, density) / sizeof(double)];
    return zero_unless(cells.present, numbers[offsetof(box_polygon, say) / sizeof(double)]);
}

static wide gather_row(const fit_stencil *fit, int n, polygon_moments *polygon)
{
    wide even[3];
    return gather_polygon((const box_stencil *)fit, n, polygon, even);
}

static void project_row(const fit_stencil *fit, int n, fit_row *row)
{
    const box_stencil *s = (const box_stencil *)fit;
    polygon_moments polygon;
    wide even[3];
    const wide say = gather_polygon(s, n, &polygon, even);
    /* An inferred row's say is all of its weight. */
    const wide distance = zero_unless(is_less(splat(n), s->read_counts),
                                      measure_distance(s, fit->frame.origin, even));
    project_polygon(&fit->frame, &polygon, say * weigh_by_distance(&fit->frame, even, distance),
                    say, row);
}

static void gather_contact(const fit_stencil *fit, int n, contact_row *row)
{
    const box_stencil *s = (const box_stencil *)fit;
    static const box_contact none = {.line = {.wall = {1.0, 0.0, 0.0}, .sine = 1.0}};
    enum { LINE_NUMBERS = sizeof(contact_line) / sizeof(double) };
    double numbers[LINE_NUMBERS][WIDE_LANES];
    double positions[3][WIDE_LANES];
    for (int lane = 0; lane < WIDE_LANES; ++lane) {
        const int cell = s->group.first + lane;
        const bool has_one = lane < s->group.count && n < s->batch->contact_counts[cell];
        const box_contact *contact = has_one ? &s->batch->contacts[cell][n] : &none;
        for (int k = 0; k < LINE_NUMBERS; ++k) {
            memcpy(&numbers[k][lane], (const char *)&contact->line + (size_t)k * sizeof(double),
                   sizeof(double));
        }
        for (int axis = 0; axis < 3; ++axis) {
            positions[axis][lane] = has_one ? place_position(contact->place, axis) : MOST_RADIUS;
        }
    }
    struct {
        wide middle[3], wall[3], cosine, sine, span[3];
    } line;
    memcpy(&line, numbers, sizeof line);
    neighbours cells;
    const wide most = MOST_WIDTH_RATIO * fit->unit;
    for (int i = 0; i < 3; ++i) {
        locate_along(s, i, wide_load(positions[i]), &cells);
        row->point[i] = cells.centre[i] + wide_clamp(line.middle[i], -most, most) / fit->unit;
        row->wall[i] = line.wall[i];
        row->span[i] = wide_clamp(line.span[i], -most, most) / fit->unit;
        line.span[i] = row->span[i] * s->over_width[i];
    }
    row->cosine = line.cosine;
    row->sine = line.sine;
    row->weight = wide_sqrt(wide_dot(line.span, line.span));
    wide even[3];
    even_out(s, &cells, row->point, even);
    row->distance = measure_distance(s, fit->frame.origin, even);
}

static wide gather_sample(const fit_stencil *fit, int n, const wide from[3], patch_sample *sample)
{
    const box_stencil *s = (const box_stencil *)fit;
    neighbours cells;
    find_neighbours(s, n, sizeof(box_sample), &cells);
    enum {
        POINT_NUMBERS = 3 * SAMPLE_POINTS,
        BOX_SAMPLE_NUMBERS = sizeof(box_sample) / sizeof(double)
    };
    const double *each[WIDE_LANES];
    memcpy(each, cells.patches, sizeof each);
    wide *numbers = (wide *)sample;
    /* The points come first, and are placed as they are read. */
    UNROLLED
    for (int k = 0; k < POINT_NUMBERS; k += 2) {
        wide pair[2];
        wide_gather_pairs(each, k, pair);
        UNROLLED
        for (int m = k; m < k + 2; ++m) {
            numbers[m] = m < POINT_NUMBERS
                             ? mad(pair[m - k], cells.half[m % 3], cells.centre[m % 3])
                             : pair[m - k];
        }
    }
    UNROLLED
    for (int k = POINT_NUMBERS + POINT_NUMBERS % 2; k < BOX_SAMPLE_NUMBERS; k += 2) {
        wide_gather_pairs(each, k, numbers + k);
    }
    const wide longest = 2.0 * largest_size(cells.half);
    sample->area = zero_unless(cells.present, sample->area * longest * longest);
    wide even[3];
    even_out(s, &cells, sample->points[SAMPLE_CENTRE], even);
    return measure_distance(s, from, even);
}

/* Maps a box onto the cube. Returns the factor by which phi was divided, after which it stays
 * within 1 of its constant. */
WIDE_INLINE wide map_to_cube(const lane_quadric *phi, const wide centre[3], const wide half[3],
                             cube_quadric *cube)
{
    wide gradient[3];
    const wide constant = evaluate_quadric(phi, centre, gradient);
    wide range = splat(0.0);
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        const int j = (i + 1) % 3;
        const int k = (i + 2) % 3;
        cube->linear[i] = gradient[i] * half[i];
        cube->square[i] = phi->form[i][i] * half[i] * half[i];
        cube->mixed[i] = phi->form[j][k] * half[j] * half[k];
        range = range + mad(splat(2.0), wide_abs(cube->mixed[i]),
                            wide_abs(cube->linear[i]) + wide_abs(cube->square[i]));
    }
    const wide over_range = 1.0 / range;
    cube->constant = constant * over_range;
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        cube->linear[i] = cube->linear[i] * over_range;
        cube->square[i] = cube->square[i] * over_range;
        cube->mixed[i] = cube->mixed[i] * over_range;
        cube->axis[i] = phi->axis[i] * range / half[i];
    }
    return range;
}

static void cut_rings(const cube_quadric *cube, const wide taper[2], cube_cut *cut)
{
    const ring_parabola phi = {cube->constant,
                               {cube->linear[0], cube->linear[1]},
                               {cube->square[0], cube->square[1]},
                               cube->mixed[2],
                               {cube->axis[0], cube->axis[1]}};
    const ring_sums sums = cut_ring_square(&phi, taper);
    cut->fraction = wide_clamp(sums.volume, splat(0.0), splat(1.0));
    cut->slope = zero_unless(sums.has_gas, wide_min(sums.slope, splat(0.0)));
}

static cube_cut cut_cells(const cube_quadric *cube, const wide *taper, wide_mask active)
{
    cube_cut cut = {splat(0.0), splat(0.0)};
    if (taper != NULL) {
        cut_rings(cube, taper, &cut);
        return cut;
    }
    const wide_mask is_square = mask_and(active, is_constant_along_z(cube));
    if (any_lane(mask_but(active, is_square))) {
        WIDE(ppic_cut_cubes)(cube, mask_but(active, is_square), &cut);
    }
    if (any_lane(is_square)) {
        const cube_cut square = cut_square_cell(cube);
        cut.fraction = choose(is_square, square.fraction, cut.fraction);
        cut.slope = choose(is_square, square.slope, cut.slope);
    }
    return cut;
}

/* NULL unless the cells are rings. */
WIDE_INLINE const wide *find_taper(const box_stencil *s, const wide centre[3], const wide half[3],
                                   wide room[2])
{
    return move_taper(s->taper != NULL ? s->fit.frame.outward : NULL, centre, half, room);
}

WIDE_INLINE wide cut_box(const box_stencil *s, const lane_quadric *phi, const wide centre[3],
                         const wide half[3], wide_mask active)
{
    cube_quadric cube;
    wide taper[2];
    map_to_cube(phi, centre, half, &cube);
    return cut_cells(&cube, find_taper(s, centre, half, taper), active).fraction;
}

/* The share of each of the 27 nearest cells, x fastest, that lies below phi. */
static void cut_lattice(const box_stencil *s, const lane_quadric *phi, wide_mask active,
                        wide shares[LATTICE_CELLS])
{
    lattice_quadric lattice;
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        lattice.gradient[i] = phi->gradient[i];
        lattice.axis[i] = phi->axis[i];
        UNROLLED
        for (int n = 0; n < 3; ++n) {
            lattice.form[i][n] = phi->form[i][n];
            lattice.centres[i][n] = s->centres[i][MOST_RADIUS - 1 + n] - phi->origin[i];
            lattice.halves[i][n] = s->halves[i][MOST_RADIUS - 1 + n];
        }
    }
    WIDE(ppic_cut_lattices)(&lattice, active, shares);
}

/* Rings, and cells that vary along two axes only, have quicker cuts of their own. */
static void foresee_defects(const fit_stencil *fit, trial_surface *surface, wide_mask active)
{
    const box_stencil *s = (const box_stencil *)fit;
    const box_batch *boxes = &s->batch->boxes;
    const wide_mask lanes = mask_but(active, fit->frame.is_cylinder);
    if (s->batch->radius != 1 || boxes->is_flat || !any_lane(lanes)) {
        return;
    }
    cut_lattice(s, &surface->phi, lanes, surface->defects);
    for (int n = 0; n < NEAR_CELLS; ++n) {
        surface->defects[n] = wide_load(boxes->fractions[n] + s->group.first) - surface->defects[n];
    }
    surface->is_foreseen = lanes;
}

/* The lanes whose nth row lies beyond the 27 nearest cells. */
static wide_mask find_far_rows(const box_stencil *s, int n)
{
    const int32_t *places = s->batch->row_places[n] + s->group.first;
    int32_t is_far[WIDE_LANES];
    for (int lane = 0; lane < WIDE_LANES; ++lane) {
        is_far[lane] = 0;
        for (int axis = 0; axis < 3; ++axis) {
            is_far[lane] |= abs(place_position(places[lane], axis) - MOST_RADIUS) > 1;
        }
    }
    return is_positive(wide_load_integers(is_far));
}

/* A far row gets that of some other cell. */
WIDE_INLINE wide recall_defects(const box_stencil *s, int n, const trial_surface *surface)
{
    const int32_t *places = s->batch->row_places[n] + s->group.first;
    int32_t index[WIDE_LANES];
    for (int lane = 0; lane < WIDE_LANES; ++lane) {
        const int32_t cell = place_position(places[lane], 0) + 3 * place_position(places[lane], 1) +
                             9 * place_position(places[lane], 2) - NEAR_CENTRE * (MOST_RADIUS - 1);
        index[lane] = (cell >= 0 && cell < NEAR_CELLS ? cell : 0) * WIDE_LANES + lane;
    }
    return wide_gather((const double *)surface->defects, index);
}

static wide cut_defects(const box_stencil *s, int n, const lane_quadric *phi, wide_mask active,
                        wide *volume)
{
    neighbours cells;
    find_neighbours(s, n, sizeof(box_polygon), &cells);
    *volume = 8.0 * cells.half[0] * cells.half[1] * cells.half[2];
    if (!any_lane(active)) {
        return splat(0.0);
    }
    double fractions[WIDE_LANES];
    UNROLLED
    for (int lane = 0; lane < WIDE_LANES; ++lane) {
        fractions[lane] = ((const box_polygon *)cells.patches[lane])->fraction;
    }
    return wide_load(fractions) - cut_box(s, phi, cells.centre, cells.half, active);
}

static wide measure_defect(const fit_stencil *fit, int n, const trial_surface *surface,
                           wide_mask active, wide *volume)
{
    const box_stencil *s = (const box_stencil *)fit;
    wide_mask unforeseen = mask_but(active, surface->is_foreseen);
    if (s->batch->layout_radius > s->batch->radius) {
        unforeseen = mask_or(unforeseen, mask_and(active, find_far_rows(s, n)));
    }
    const wide foreseen =
        any_lane(surface->is_foreseen) ? recall_defects(s, n, surface) : splat(0.0);
    if (s->is_uniform && !any_lane(unforeseen)) {
        *volume = 8.0 * s->half[0] * s->half[1] * s->half[2];
        return foreseen;
    }
    return choose(unforeseen, cut_defects(s, n, &surface->phi, unforeseen, volume), foreseen);
}

static fraction_errors compare_with_plane(const fit_stencil *fit, const trial_surface *surface,
                                          wide_mask active)
{
    const box_stencil *s = (const box_stencil *)fit;
    const box_batch *boxes = &s->batch->boxes;
    const wide *normal = fit->frame.axes[2];
    wide shares[LATTICE_CELLS];
    if (!boxes->is_flat) {
        cut_lattice(s, &surface->phi, active, shares);
    }
    fraction_errors errors = {splat(0.0), splat(0.0), splat(0.0)};
    for (int n = first_near_cell(boxes); n < NEAR_CELLS - first_near_cell(boxes); ++n) {
        wide centre[3];
        wide half[3];
        wide mapped[3];
        wide taper[2];
        for (int axis = 0, rest = n; axis < 3; ++axis, rest /= 3) {
            centre[axis] = s->centres[axis][MOST_RADIUS - 1 + rest % 3];
            half[axis] = s->halves[axis][MOST_RADIUS - 1 + rest % 3];
            mapped[axis] = normal[axis] * half[axis];
        }
        const wide offset = wide_dot(normal, fit->frame.origin) - wide_dot(normal, centre);
        const wide counts = 1.0 - load_lanes(&s->group, boxes->left_out[n], 1.0);
        const wide fraction = load_lanes(&s->group, boxes->fractions[n], 0.5);
        const wide flat =
            cut_cell_by_plane(mapped, offset, find_taper(s, centre, half, taper)).fraction -
            fraction;
        const wide curved =
            (boxes->is_flat ? cut_box(s, &surface->phi, centre, half, active) : shares[n]) -
            fraction;
        errors.of_plane = mad(counts * flat, flat, errors.of_plane);
        errors.of_surface = mad(counts * curved, curved, errors.of_surface);
        errors.count = errors.count + counts;
    }
    return errors;
}

/* Each lane's search shifts minus the cube's constant. An excess r becomes about
 * r^2 / min(f, 1 - f) in one Newton step, so a search stops early and that step needs no check. */
static wide_mask match_boxes(fit_stencil *fit, lane_paraboloid *surface, wide_mask active)
{
    const lane_quadric phi = expand_paraboloid(surface);
    const wide centre[3] = {splat(0.0), splat(0.0), splat(0.0)};
    cube_quadric cube;
    const wide range = map_to_cube(&phi, centre, ((box_stencil *)fit)->true_half, &cube);
    const wide start = cube.constant;
    const wide close = wide_sqrt(0.5 * DBL_EPSILON * scarcer_share(fit->fraction));
    double targets[WIDE_LANES];
    double tolerances[WIDE_LANES];
    double shifts[WIDE_LANES];
    wide_store(targets, fit->fraction);
    wide_store(tolerances, close);
    wide_store(shifts, wide_clamp(-start, splat(-1.0), splat(1.0)));
    shift_search searches[WIDE_LANES];
    for (int lane = 0; lane < WIDE_LANES; ++lane) {
        searches[lane] = (shift_search){.target = targets[lane],
                                        .low = -1.0,
                                        .high = 1.0,
                                        .shift = shifts[lane],
                                        .resolution = 0.25 * DBL_EPSILON,
                                        .tolerance = tolerances[lane]};
    }
    double is_searching[WIDE_LANES];
    wide_store(is_searching, zero_unless(active, splat(1.0)));
    for (wide_mask open = active; any_lane(open); open = is_positive(wide_load(is_searching))) {
        cube.constant = -wide_load(shifts);
        const cube_cut cut = cut_cells(&cube, ((box_stencil *)fit)->taper, open);
        double fractions[WIDE_LANES];
        double slopes[WIDE_LANES];
        wide_store(fractions, cut.fraction);
        wide_store(slopes, -cut.slope);
        for (int lane = 0; lane < WIDE_LANES; ++lane) {
            shift_search *search = &searches[lane];
            const double excess = fractions[lane] - targets[lane];
            if (is_searching[lane] == 0.0) {
                continue;
            }
            if (fabs(excess) <= tolerances[lane] && fabs(excess) < slopes[lane]) {
                shifts[lane] -= excess / slopes[lane];
                is_searching[lane] = 0.0;
            } else if (ppic_continue_search(search, fractions[lane], slopes[lane], 1.0)) {
                shifts[lane] = search->shift;
            } else {
                shifts[lane] = search->best_shift;
                is_searching[lane] = 0.0;
            }
        }
    }
    raise_paraboloid(surface, (start + wide_load(shifts)) * range);
    return active;
}

static const fit_cells boxes_as_cells = {gather_row,    project_row,    gather_contact,
                                         gather_sample, measure_defect, compare_with_plane,
                                         match_boxes,   NULL,           foresee_defects};

static wide_mask find_edges(const box_stencil *s)
{
    const box_batch *boxes = &s->batch->boxes;
    wide left_out = splat(0.0);
    for (int step = 1; step < NEAR_CENTRE && !boxes->is_flat; step *= 3) {
        left_out = left_out + load_lanes(&s->group, boxes->left_out[NEAR_CENTRE - step], 0.0) +
                   load_lanes(&s->group, boxes->left_out[NEAR_CENTRE + step], 0.0);
    }
    return is_positive(left_out);
}

static void lay_out_stencils(box_stencil *s)
{
    const box_batch *boxes = &s->batch->boxes;
    const int radius = s->batch->layout_radius;
    wide widths[3];
    for (int axis = 0; axis < 3; ++axis) {
        widths[axis] = load_lanes(&s->group, boxes->widths[axis][MOST_RADIUS], 1.0);
    }
    s->fit.unit = scale_to_one(widths);
    s->fit.usable = s->group.used;
    wide_mask is_uniform = first_lanes(WIDE_LANES);
    for (int axis = 0; axis < 3; ++axis) {
        s->fit.usable = mask_but(s->fit.usable, is_less(widths[axis], splat(LEAST_ASPECT)));
        s->half[axis] = 0.5 * wide_max(widths[axis], splat(LEAST_ASPECT));
        const wide width = load_lanes(&s->group, boxes->true_widths[axis], 1.0);
        s->true_half[axis] = 0.5 * wide_max(width / s->fit.unit, splat(LEAST_ASPECT));
        s->over_width[axis] = 0.5 / s->half[axis];
        s->fit.middle[axis] = splat(0.0);
        clear_terms(3, s->fit.to_cells[axis]);
        s->fit.to_cells[axis][axis] = s->over_width[axis];
        wide centres[MOST_SPAN];
        wide halves[MOST_SPAN];
        lay_out_cells(&s->group, boxes->widths[axis] + MOST_RADIUS, radius, centres + MOST_RADIUS,
                      halves + MOST_RADIUS);
        for (int n = MOST_RADIUS - radius; n <= MOST_RADIUS + radius; ++n) {
            s->centres[axis][n] = centres[n] * s->half[axis];
            s->halves[axis][n] = halves[n] * s->half[axis];
            is_uniform = mask_and(is_uniform, is_equal(halves[n], splat(1.0)));
        }
    }
    s->is_uniform = !any_lane(mask_not(is_uniform));
    s->row_counts =
        zero_unless(s->group.used, wide_load_integers(s->batch->row_counts + s->group.first));
    s->read_counts = wide_load_integers(s->batch->read_counts + s->group.first);
    s->fit.fraction = load_lanes(&s->group, boxes->fractions[NEAR_CENTRE], 0.5);
    s->fit.row_count = s->fit.contact_count = 0;
    double contacts[WIDE_LANES];
    for (int lane = 0; lane < WIDE_LANES; ++lane) {
        const int32_t count =
            lane < s->group.count ? s->batch->row_counts[s->group.first + lane] : 0;
        s->fit.row_count = count > s->fit.row_count ? count : s->fit.row_count;
        const int32_t lines = count > 0 ? s->batch->contact_counts[s->group.first + lane] : 0;
        s->fit.contact_count = lines > s->fit.contact_count ? lines : s->fit.contact_count;
        contacts[lane] = lines;
    }
    s->fit.has_contacts = is_positive(wide_load(contacts));
    s->fit.is_at_edge = s->batch->is_refit ? find_edges(s) : first_lanes(0);
}

/* The frame gets one of its axes along each straight axis of the grid. */
static void orient_stencils(box_stencil *s, const wide normal[3])
{
    fit_frame *frame = &s->fit.frame;
    wide widths[3];
    wide straight[3];
    for (int axis = 0; axis < 3; ++axis) {
        widths[axis] = 2.0 * s->half[axis];
        straight[axis] = load_lanes(&s->group, s->batch->straight[axis], 0.0);
    }
    orient_frame(frame, normal, widths);
    frame->is_revolved = s->taper != NULL;
    for (int axis = 0; frame->is_revolved && axis < 3; ++axis) {
        frame->outward[axis] = axis < 2 ? s->taper[axis] / s->true_half[axis] : splat(0.0);
    }
    for (int n = 0; n < 2; ++n) {
        frame->is_straight[n] =
            is_greater(wide_abs(wide_dot(straight, frame->axes[n])), splat(0.5));
    }
    frame->is_cylinder = mask_or(frame->is_straight[0], frame->is_straight[1]);
}

static void fit_planes(box_stencil *s, fit_results *results)
{
    const void *planes[WIDE_LANES];
    for (int lane = 0; lane < WIDE_LANES; ++lane) {
        planes[lane] = &s->batch->boxes.results[lane_cell(&s->group, lane)]->plane;
    }
    wide plane[4];
    load_records(planes, 4, plane);
    orient_stencils(s, plane);
    polygon_moments own;
    gather_row(&s->fit, 0, &own);
    memcpy(s->fit.frame.origin, own.centroid, sizeof own.centroid);
    s->fit.lack = find_lack(&s->batch->boxes, &s->group);
    WIDE(ppic_fit)(&s->fit, results);
}

static void refit_surfaces(box_stencil *s, fit_results *results)
{
    const void *surfaces[WIDE_LANES];
    double curvatures[WIDE_LANES];
    for (int lane = 0; lane < WIDE_LANES; ++lane) {
        const ppic_interface *first = s->batch->boxes.results[lane_cell(&s->group, lane)];
        surfaces[lane] = &first->surface;
        curvatures[lane] = first->curvature;
    }
    const lane_paraboloid first = load_surfaces(surfaces, s->fit.unit);
    orient_stencils(s, first.axes[2]);
    WIDE(ppic_refit)(&s->fit, &first, wide_load(curvatures) * s->fit.unit, results);
}

static void complete_interface(const box_stencil *s, const fit_results *results, int lane)
{
    const box_batch *boxes = &s->batch->boxes;
    const int cell = s->group.first + lane;
    ppic_interface *result = boxes->results[cell];
    const fit_outcome outcome = results->outcomes[lane];
    const double widths[3] = {boxes->true_widths[0][cell], boxes->true_widths[1][cell],
                              boxes->true_widths[2][cell]};
    if (outcome == FIT_CURVED || outcome == FIT_FLATTENED) {
        result->surface = results->surfaces[lane];
        result->fell_back = 0.0;
        double curvature = results->curvatures[lane];
        const ppic_box box = {{-0.5 * widths[0], -0.5 * widths[1], -0.5 * widths[2]},
                              {0.5 * widths[0], 0.5 * widths[1], 0.5 * widths[2]}};
        ppic_patch patch;
        if (s->fit.method->averages_curvature &&
            ppic_integrate_box_patch(&box, &result->surface, &patch) == PPIC_OK &&
            patch.area > 0.0) {
            curvature = patch.curvature_integral / patch.area + results->hoop_curvatures[lane];
        }
        if (outcome == FIT_FLATTENED) {
            ppic_flatten_interface(result, &result->plane, false);
        }
        result->curvature = blend_curvature(results, lane, curvature);
    } else if (!s->batch->is_refit) {
        ppic_plane plane = result->plane;
        if (outcome == FIT_WISP) {
            double taper[2];
            ppic_corner_plane(widths, boxes->flat_axes, cell_taper(&boxes->rings, cell, taper),
                              boxes->fractions[NEAR_CENTRE][cell], &plane);
        }
        ppic_flatten_interface(result, &plane, true);
        result->curvature = blend_curvature(results, lane, 0.0);
    }
    if (!s->batch->is_refit) {
        *s->batch->roughness[cell] = results->roughness[lane];
    }
}

void WIDE(ppic_fit_boxes)(const fit_batch *batch)
{
    box_stencil s;
    s.batch = batch;
    s.fit.cells = &boxes_as_cells;
    s.fit.method = WIDE(ppic_find_method)(batch->method);
    s.fit.most_volume_passes = 1;
    s.fit.is_five_wide = batch->radius == MOST_RADIUS;
    for (int first = 0; first < batch->boxes.count; first += WIDE_LANES) {
        s.group = group_from(first, batch->boxes.count);
        wide taper[2];
        s.taper = load_taper(&s.group, &batch->boxes.rings, taper);
        lay_out_stencils(&s);
        fit_results results;
        (batch->is_refit ? refit_surfaces : fit_planes)(&s, &results);
        for (int lane = 0; lane < s.group.count; ++lane) {
            complete_interface(&s, &results, lane);
        }
    }
}

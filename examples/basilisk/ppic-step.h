/* Plain C: the sides of a carrier, and its whole step. A host goes through
 *
 *     carrier_take_leaves, and fills the columns by leaf, the speeds and the edges
 *     carrier_prepare, and fills what enters by the open sides
 *     carrier_step, and reads the columns
 */
#ifndef PPIC_STEP_H
#define PPIC_STEP_H

#include "ppic-carrier.h"

/* A side is closed until more than this share of a cell crosses it in a step. Less is the rounding
 * of the terms that cancel at a wall. */
#define CARRIER_LEAK 1e-7

/* Of a side that a condition on the fraction keeps wet. The library takes no angle of 0. */
#define CARRIER_WET_ANGLE (5.0 * FOREST_PI / 180.0)

enum { CARRIER_ROW = 5 };

/* The fractions along a side, round an edge: by the two axes along it, or in 2D the first. */
typedef struct carrier_rows {
    int count;
    double inside[2][CARRIER_ROW], beyond[2][CARRIER_ROW];
} carrier_rows;

typedef struct carrier_settings {
    double time_step;
    int64_t step_index;
    ppic_fit_options fit;
    bool keeps_debris, expands, changes_phase;
    bool carries_moments;
    double breaking_thickness;
    double tension;
    bool varies_tension;
    bool gives_liquid; /* In CARRIER_LIQUID. */
} carrier_settings;

/* The angle at which the interface runs on into the ghosts. A row's sum is a height, so its step
 * across the side is the cotangent, once for each time that the interface crosses the row. */
static inline double carrier_find_open_angle(const carrier_rows *rows)
{
    double rises[2] = {0.0, 0.0}, crossings[2] = {0.0, 0.0}, slopes[2] = {0.0, 0.0};
    for (int k = 0; k < rows->count; ++k) {
        const double *inside = rows->inside[k], *beyond = rows->beyond[k];
        for (int n = 0; n < CARRIER_ROW; ++n) {
            rises[k] += beyond[n] - inside[n];
            crossings[k] +=
                n > 0 ? 0.5 * (fabs(inside[n] - inside[n - 1]) + fabs(beyond[n] - beyond[n - 1]))
                      : 0.0;
        }
        slopes[k] = fabs(inside[CARRIER_ROW / 2 + 1] - inside[CARRIER_ROW / 2 - 1]);
    }
    const int steep = slopes[1] > slopes[0];
    const double lean = slopes[steep] > 0.0 ? slopes[1 - steep] / slopes[steep] : 0.0;
    const double run = fmax(crossings[steep], 1.0) * sqrt(1.0 + lean * lean);
    return fmax(CARRIER_WET_ANGLE, fmin(atan2(run, rises[steep]), FOREST_PI - CARRIER_WET_ANGLE));
}

/* The same on a wall whose condition sets the ghosts, and would make `at_half` of a half-full cell.
 * It keeps the wall wet or dry, and where the two meet it pins the interface. */
static inline double carrier_find_wall_angle(const carrier_rows *rows, double at_half)
{
    double least = 1.0, most = 0.0;
    for (int n = 0; n < rows->count * CARRIER_ROW; ++n) {
        least = fmin(least, rows->beyond[n / CARRIER_ROW][n % CARRIER_ROW]);
        most = fmax(most, rows->beyond[n / CARRIER_ROW][n % CARRIER_ROW]);
    }
    return most > least     ? carrier_find_open_angle(rows)
           : at_half < 0.25 ? FOREST_PI - CARRIER_WET_ANGLE
           : at_half > 0.75 ? CARRIER_WET_ANGLE
                            : 0.0;
}

/* Sets the layout's sides from all ranks' edges. Returns whether one has changed.
 *
 * With tension an open side needs an angle too: a one-sided fit does nothing to hold the end of the
 * interface, which then swings ever wider. */
static inline bool carrier_find_sides(ppic_carrier *carrier, double time_step)
{
    enum { TRAVEL, GIVEN, ANGLE, WALL_ANGLE, FACTS };
    ppic_forest *forest = &carrier->forest;
    double facts[FOREST_BORDERS][FACTS] = {{0.0}};
    for (int32_t n = 0; n < carrier->edge_count; ++n) {
        const carrier_edge *edge = &carrier->edges[n];
        const double speed = fabs(*carrier_side(carrier, edge->number, edge->side));
        const double own[FACTS] = {speed * time_step / forest_width(forest, edge->number),
                                   edge->is_given, fabs(edge->angle), edge->wall_angle};
        double *fact = facts[forest_border(forest, edge->number, edge->side)];
        for (int k = 0; k < FACTS; ++k) {
            fact[k] = fmax(fact[k], own[k]);
        }
    }
    ranks_reduce(&forest->ranks, (double *)facts, sizeof facts / sizeof(double), false);
    bool has_changed = false;
    carrier->is_open[FOREST_SOLID] =
        carrier->is_open[FOREST_SOLID] || facts[FOREST_SOLID][TRAVEL] > CARRIER_LEAK;
    for (int side = 0; side < 2 * forest->frame.dimensions; ++side) {
        const double *fact = facts[side];
        const bool is_open = carrier->is_open[side] || fact[TRAVEL] > CARRIER_LEAK;
        const bool is_wetted =
            fact[ANGLE] > 0.0 || (is_open ? carrier->has_tension : fact[WALL_ANGLE] > 0.0);
        const int32_t opening =
            fact[GIVEN] > 0.0 || is_wetted ? PPIC_SIDE_INFLOW : PPIC_SIDE_OUTFLOW;
        const int32_t closure =
            forest->frame.is_periodic[side / 2] ? PPIC_SIDE_PERIODIC : PPIC_SIDE_WALL;
        int32_t *kind = &forest->layout.sides.kind[side / 2][side % 2];
        double *angle = &forest->layout.angles[side / 2][side % 2];
        has_changed =
            has_changed || *kind != (is_open ? opening : closure) || (*angle != 0.0) != is_wetted;
        carrier->is_open[side] = is_open;
        *kind = is_open ? opening : closure;
        *angle = is_wetted ? 0.5 * FOREST_PI : 0.0;
    }
    return has_changed;
}

static inline bool carrier_has_opening(const ppic_carrier *carrier)
{
    bool has_opening = false;
    for (int side = 0; side < FOREST_BORDERS; ++side) {
        has_opening = has_opening || carrier->is_open[side];
    }
    return has_opening;
}

static inline bool carrier_is_open(const ppic_carrier *carrier, int32_t number, int side)
{
    return carrier->is_open[forest_border(&carrier->forest, number, side)];
}

/* The owned leaf within a face that lies on an open border, or -1. */
static inline int32_t carrier_find_opening(const ppic_carrier *carrier, int32_t number, int *side)
{
    const int32_t inner = forest_find_outer_leaf(&carrier->forest, number, side);
    return inner >= 0 && carrier_is_open(carrier, inner, *side) ? inner : -1;
}

static inline void carrier_read_flow(ppic_carrier *carrier)
{
    const ppic_forest *forest = &carrier->forest;
    double *flow = carrier->face_columns[CARRIER_FLOW];
    forest_read_sides(forest, carrier->sides, flow);
    for (int32_t n = 0; n < forest->face_count; ++n) {
        const ppic_tree_face *between = &forest->faces[n];
        const int high = between->leaves[1] < 0;
        const bool is_wall =
            (high || between->leaves[0] < 0) &&
            !carrier_is_open(carrier, between->leaves[!high], 2 * between->axis + high);
        flow[n] = is_wall ? 0.0 : flow[n] * between->area;
    }
}

/* It uses up the speeds. */
static inline ppic_status carrier_read_angles(ppic_carrier *carrier)
{
    const ppic_forest *forest = &carrier->forest;
    double sum = 0.0;
    for (int side = 0; side < FOREST_SIDES; ++side) {
        sum += forest->layout.angles[side / 2][side % 2];
    }
    if (sum == 0.0 && forest->layout.has_solids == 0) {
        return PPIC_OK;
    }
    memset(carrier->sides, 0, FOREST_SIDES * (size_t)forest->layout.owned_count * sizeof(double));
    for (int32_t n = 0; n < carrier->edge_count; ++n) {
        const carrier_edge *edge = &carrier->edges[n];
        const double implied = !carrier_is_open(carrier, edge->number, edge->side)
                                   ? edge->wall_angle
                               : carrier->has_tension ? edge->open_angle
                                                      : 0.0;
        *carrier_side(carrier, edge->number, edge->side) =
            edge->angle != 0.0 ? edge->angle : implied;
    }
    forest_read_sides(forest, carrier->sides, carrier->face_columns[CARRIER_ANGLE]);
    return ppic_tree_set_contact_angles(forest->built, carrier->face_columns[CARRIER_ANGLE]);
}

/* A time step of 0 reads no speeds. The tracers' arrays start from zeros. */
static inline ppic_status carrier_prepare(ppic_carrier *carrier, double time_step,
                                          int32_t tracer_count)
{
    ppic_forest *forest = &carrier->forest;
    if (carrier_find_sides(carrier, time_step) || forest->built == NULL) {
        PPIC_TRY(carrier_build(carrier));
    }
    if (time_step > 0.0) {
        carrier_read_flow(carrier);
    }
    const size_t leaf_count = (size_t)forest->layout.leaf_count;
    const size_t length =
        leaf_count + (carrier_has_opening(carrier) ? (size_t)forest->face_count : 0);
    PPIC_TRY(PPIC_RENEW(carrier->tracers, tracer_count));
    PPIC_TRY(PPIC_RENEW(carrier->tracer_memory, (size_t)tracer_count * length));
    carrier->tracer_count = tracer_count;
    for (int32_t n = 0; n < tracer_count; ++n) {
        double *values = carrier->tracer_memory + (size_t)n * length;
        carrier->tracers[n].values = carrier_view(values);
        carrier->tracers[n].inflow = carrier_view(length > leaf_count ? values + leaf_count : NULL);
    }
    return carrier_read_angles(carrier);
}

/* A step of no time moves nothing, but finds the force if there is a tension. `bodies` may be NULL.
 */
static inline ppic_status carrier_step(ppic_carrier *carrier, const carrier_settings *settings,
                                       ppic_bodies *bodies)
{
    double *const *columns = carrier->columns;
    const bool moves = settings->time_step > 0.0;
    ppic_moment_fields moments = {.breaking_thickness = settings->breaking_thickness};
    for (int n = 0; n < CARRIER_MOMENT_COUNT; ++n) {
        moments.moments[n] = carrier_view(columns[CARRIER_MOMENTS + n]);
    }
    const ppic_phase_change change = {.speed = carrier_view(columns[CARRIER_SPEED]),
                                      .converted = carrier_view(columns[CARRIER_CONVERTED])};
    const ppic_step_options options = {
        .tension = settings->varies_tension ? 0.0 : settings->tension,
        .tension_field = carrier_view(settings->varies_tension ? columns[CARRIER_TENSION] : NULL),
        .step_index = settings->step_index,
        .fit = &settings->fit,
        .tracers = carrier->tracers,
        .tracer_count = moves ? carrier->tracer_count : 0,
        .divergence = settings->expands ? PPIC_EXPANSION : PPIC_RESIDUAL,
        .keeps_debris = settings->keeps_debris,
        .exchange = carrier->forest.ranks.count > 1 ? forest_exchange : NULL,
        .context = &carrier->forest,
        .moments = settings->carries_moments ? &moments : NULL,
        .phase_change = moves && settings->changes_phase ? &change : NULL,
        .bodies = bodies};
    const ppic_mesh_flow flow = {.face_fluxes = carrier->face_columns[CARRIER_FLOW],
                                 .inflow = carrier->face_columns[CARRIER_INFLOW],
                                 .time_step = settings->time_step};
    ppic_step_arrays arrays = {.fractions = columns[CARRIER_FRACTION]};
    arrays.fluxes = settings->gives_liquid ? carrier->face_columns[CARRIER_LIQUID] : NULL;
    if (settings->tension != 0.0 || settings->varies_tension) {
        arrays.forces = carrier->face_columns[CARRIER_FORCE];
        arrays.curvatures = columns[CARRIER_CURVATURE];
        arrays.areas = columns[CARRIER_AREA];
    }
    carrier->has_moments = settings->carries_moments;
    return ppic_tree_step(carrier->forest.built, &flow, &options, &arrays, NULL);
}

#endif

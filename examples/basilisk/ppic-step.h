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

typedef struct carrier_settings {
    double time_step;
    int64_t step_index;
    ppic_fit_options fit;
    bool keeps_debris, expands, changes_phase;
    bool carries_moments;
    double breaking_thickness;
    double tension;
    bool varies_tension;
} carrier_settings;

/* Sets the layout's sides from all ranks' edges. Returns whether one has changed. */
static inline bool carrier_find_sides(ppic_carrier *carrier, double time_step)
{
    enum { TRAVEL, GIVEN, ANGLE, WALL_ANGLE, FACTS };
    ppic_forest *forest = &carrier->forest;
    double facts[FOREST_SIDES][FACTS] = {{0.0}};
    for (int32_t n = 0; n < carrier->edge_count; ++n) {
        const carrier_edge *edge = &carrier->edges[n];
        const double speed = fabs(*carrier_side(carrier, edge->number, edge->side));
        const double own[FACTS] = {speed * time_step / forest_width(forest, edge->number),
                                   edge->is_given, fabs(edge->angle), edge->wall_angle};
        for (int k = 0; k < FACTS; ++k) {
            facts[edge->side][k] = fmax(facts[edge->side][k], own[k]);
        }
    }
    ranks_reduce(&forest->ranks, (double *)facts, sizeof facts / sizeof(double), false);
    bool has_changed = false;
    for (int side = 0; side < 2 * forest->frame.dimensions; ++side) {
        const double *fact = facts[side];
        const bool is_open = carrier->is_open[side] || fact[TRAVEL] > CARRIER_LEAK;
        const bool is_wetted = fact[ANGLE] > 0.0 || (!is_open && fact[WALL_ANGLE] > 0.0);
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
    for (int side = 0; side < FOREST_SIDES; ++side) {
        has_opening = has_opening || carrier->is_open[side];
    }
    return has_opening;
}

/* The owned leaf within a face that lies on an open side, or -1. */
static inline int32_t carrier_find_opening(const ppic_carrier *carrier, int32_t number, int *side)
{
    const ppic_tree_face *between = &carrier->forest.faces[number];
    const int32_t speaker = forest_speaker(&carrier->forest, between, side);
    const bool is_outer = between->leaves[0] < 0 || between->leaves[1] < 0;
    return is_outer && carrier->is_open[*side] && speaker < carrier->forest.layout.owned_count
               ? speaker
               : -1;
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
            (high || between->leaves[0] < 0) && !carrier->is_open[2 * between->axis + high];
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
    if (sum == 0.0) {
        return PPIC_OK;
    }
    memset(carrier->sides, 0, FOREST_SIDES * (size_t)forest->layout.owned_count * sizeof(double));
    for (int32_t n = 0; n < carrier->edge_count; ++n) {
        const carrier_edge *edge = &carrier->edges[n];
        *carrier_side(carrier, edge->number, edge->side) =
            edge->angle != 0.0 || carrier->is_open[edge->side] ? edge->angle : edge->wall_angle;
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
        PPIC_TRY(forest_build(forest));
        for (int n = 0; n < CARRIER_FACE_COLUMNS; ++n) {
            PPIC_TRY(PPIC_RENEW(carrier->face_columns[n], forest->face_count));
        }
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
    if (settings->tension != 0.0 || settings->varies_tension) {
        arrays.forces = carrier->face_columns[CARRIER_FORCE];
        arrays.curvatures = columns[CARRIER_CURVATURE];
        arrays.areas = columns[CARRIER_AREA];
    }
    carrier->has_moments = settings->carries_moments;
    return ppic_tree_step(carrier->forest.built, &flow, &options, &arrays, NULL);
}

#endif

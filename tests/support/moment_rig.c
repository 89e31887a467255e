#include "support/moment_rig.h"

#include "support/testing.h"

#include <math.h>
#include <stdlib.h>

#define HALF_TURN 3.14159265358979323846

step_rig *create_moment_rig(rig_plan plan)
{
    static const int axes[9][2] = {{0, 0}, {1, 1}, {2, 2}, {0, 0}, {0, 1},
                                   {0, 2}, {1, 1}, {1, 2}, {2, 2}};
    const double unit = plan.unit != 0.0 ? plan.unit : 1.0;
    plan.unit = 1.0;
    step_rig *rig = create_step_rig(plan);
    flow_rig *flow = rig->flow;
    flow->plan.unit = unit;
    for (int axis = 0; axis < 3; axis++) {
        for (int n = 0; n <= plan.cells[axis] + 2 * RIG_GHOSTS; n++) {
            flow->nodes[axis][n] *= unit;
        }
    }
    const ppic_field *flux = rig->fields.flux;
    rig->fields = (ppic_step_fields){flow->fraction, .flux = {flux[0], flux[1], flux[2]}};
    for (int k = 0; k < 9; k++) {
        if (plan.cells[axes[k][0]] > 1 && plan.cells[axes[k][1]] > 1) {
            rig->moments.moments[k] = add_rig_field(flow);
        }
    }
    rig->moments.kind = add_rig_field(flow);
    rig->moments.size = add_rig_field(flow);
    rig->options.moments = &rig->moments;
    rig->options.tension = 0.0;
    return rig;
}

void add_rig_tension(step_rig *rig, double tension)
{
    for (int axis = 0; axis < 3; axis++) {
        rig->fields.force[axis] = add_rig_field(rig->flow);
    }
    rig->options.tension = tension;
}

typedef struct placed_body {
    const rig_plan *plan;
    rig_body body;
} placed_body;

static double body_function(const double point[3], void *context)
{
    const placed_body *placed = context;
    const rig_body *body = &placed->body;
    double arm[3], along = 0.0, square = 0.0;
    for (int i = 0; i < 3; i++) {
        arm[i] = placed->plan->cells[i] > 1 ? point[i] / placed->plan->unit - body->centre[i] : 0.0;
        along += arm[i] * body->direction[i];
    }
    for (int i = 0; i < 3; i++) {
        const double across =
            arm[i] - (body->core == ROUND_LINE ? along * body->direction[i] : 0.0);
        square += across * across;
    }
    const double gap = (body->core == ROUND_PLANE ? along : sqrt(square)) - body->radius;
    return body->is_gas ? -gap : gap;
}

static const ppic_field *find_carried(const step_rig *rig, int k)
{
    return k == 0 ? &rig->flow->fraction : &rig->moments.moments[k - 1];
}

void get_rig_moments(const step_rig *rig, const int32_t cell[3], double values[10])
{
    const double unit = rig->flow->plan.unit;
    for (int k = 0; k < 10; k++) {
        const ppic_field *field = find_carried(rig, k);
        values[k] = field->data != NULL ? *rig_value(field, cell) : 0.0;
        values[k] /= k == 0 ? 1.0 : k < 4 ? unit : unit * unit;
    }
}

void set_rig_moments(step_rig *rig, const int32_t cell[3], const double values[10])
{
    const double unit = rig->flow->plan.unit;
    for (int k = 0; k < 10; k++) {
        if (find_carried(rig, k)->data != NULL) {
            *rig_value(find_carried(rig, k), cell) = values[k] * (k == 0  ? 1.0
                                                                  : k < 4 ? unit
                                                                          : unit * unit);
        }
    }
}

static void fill_solid_body(step_rig *rig, rig_body body)
{
    flow_rig *flow = rig->flow;
    placed_body placed = {&flow->plan, body};
    const ppic_shape shape = {body_function, &placed};
    assert_ok(rig->fills_no_moments
                  ? ppic_fill_fractions(flow->workspace, &flow->block, &shape, &flow->fraction)
                  : ppic_fill_moments(flow->workspace, &flow->block, &shape, &flow->fraction,
                                      rig->moments.moments));
}

/* Moments add, and two surfaces are filled far faster one at a time. */
void fill_rig_body(step_rig *rig, rig_body body)
{
    if (body.thickness == 0.0) {
        fill_solid_body(rig, body);
        return;
    }
    const ppic_block *block = &rig->flow->block;
    double(*inner)[10] = malloc(rig->flow->field_size * sizeof *inner);
    assert_non_null(inner);
    for (int pass = 0; pass < 2; pass++) {
        rig_body part = body;
        part.radius += (pass - 0.5) * body.thickness;
        part.is_gas = pass == 1 && body.is_gas;
        fill_solid_body(rig, part);
        size_t n = 0;
        FOR_CELLS(cell, block->lo, block->hi)
        {
            double values[10];
            get_rig_moments(rig, cell, pass == 0 ? inner[n] : values);
            for (int k = 0; pass == 1 && k < 10; k++) {
                values[k] += body.is_gas ? inner[n][k] : -inner[n][k];
            }
            if (pass == 1) {
                set_rig_moments(rig, cell, values);
            }
            n++;
        }
    }
    free(inner);
}

static int find_radial(const flow_rig *rig)
{
    return rig->block.axisymmetry == PPIC_NO_AXIS ? -1 : rig->block.axisymmetry == PPIC_ABOUT_X;
}

/* About an axis it is Stokes's, and so falls as the radius squared. */
static double find_stream(const flow_rig *rig, const int plane[2], const int32_t node[3],
                          bool slips)
{
    double stream = 1.0 / HALF_TURN;
    for (int n = 0; n < 2; n++) {
        const int axis = plane[n];
        const double at = rig->block.nodes[axis][node[axis]] / rig->plan.unit;
        const double wave = node[axis] % rig->plan.cells[axis] == 0 ? 0.0 : sin(HALF_TURN * at);
        stream *= wave * (slips ? 1.0 : wave) * (axis == find_radial(rig) ? at : 1.0);
    }
    return stream;
}

static double find_vortex_speed(const flow_rig *rig, const int plane[2], const int32_t face[3],
                                int axis, bool slips)
{
    const int across = plane[axis == plane[0]], radial = find_radial(rig);
    int32_t next[3] = {face[0], face[1], face[2]};
    next[across]++;
    const double flux = find_stream(rig, plane, next, slips) - find_stream(rig, plane, face, slips);
    const ppic_box box = rig_cell(rig, face);
    double area = (box.hi[across] - box.lo[across]) / rig->plan.unit;
    if (radial >= 0) {
        area *=
            0.5 * (box.lo[radial] + (axis == radial ? box.lo : box.hi)[radial]) / rig->plan.unit;
    }
    return flux == 0.0 ? 0.0 : (axis == plane[0] ? -flux : flux) / area * rig->plan.unit;
}

void set_vortex_flow(flow_rig *rig, bool slips, double time_step)
{
    const int32_t *cells = rig->plan.cells;
    const int plane[2] = {cells[0] > 1 ? 0 : 1, cells[0] > 1 && cells[1] > 1 ? 1 : 2};
    for (int axis = 0; axis < 3; axis++) {
        int32_t hi[3] = {cells[0], cells[1], cells[2]};
        hi[axis] += cells[axis] > 1;
        FOR_CELLS(face, rig->block.lo, hi)
        {
            *rig_value(&rig->flow.velocity[axis], face) =
                axis == plane[0] || axis == plane[1]
                    ? find_vortex_speed(rig, plane, face, axis, slips)
                    : 0.0;
        }
    }
    rig->flow.time_step = time_step;
}

void reverse_flow(flow_rig *rig)
{
    for (int axis = 0; axis < 3; axis++) {
        int32_t hi[3] = {rig->block.hi[0], rig->block.hi[1], rig->block.hi[2]};
        hi[axis] += hi[axis] > 1;
        FOR_CELLS(face, rig->block.lo, hi)
        {
            *rig_value(&rig->flow.velocity[axis], face) *= -1.0;
        }
    }
}

void set_rig_edge(step_rig *rig, int axis, int side, double angle)
{
    rig->flow->block.boundary = &rig->boundary;
    rig->boundary.kind[axis][side] = angle != 0.0 ? PPIC_EDGE_WETTED : PPIC_EDGE_FREE;
    rig->boundary.face[axis][side] = side * rig->flow->plan.cells[axis];
    rig->boundary.angle[axis][side] = angle;
}

void renew_workspaces(step_rig *rig)
{
    for (int n = 0; n < MOST_RANKS; n++) {
        ppic_workspace_destroy(rig->workspaces[n]);
        assert_ok(ppic_workspace_create(&rig->workspaces[n]));
    }
}

void take_sound_steps(step_rig *rig, int steps)
{
    const flow_rig *flow = rig->flow;
    const double before = sum_rig(rig, NULL);
    double lost = 0.0;
    for (int n = 0; n < steps; n++) {
        take_steps(rig, 1);
        lost += rig->report.debris[0] - rig->report.debris[1];
    }
    FOR_CELLS(cell, flow->block.lo, flow->block.hi)
    {
        if (flow->block.solid.data == NULL || *rig_value(&flow->block.solid, cell) == 0.0) {
            assert_near(*rig_value(&flow->fraction, cell), 0.5,
                        0.5 + 2.0 * PPIC_FRACTION_TOLERANCE);
        }
    }
    assert_near((sum_rig(rig, NULL) + lost) / before, 1.0, 1e-13);
}

int count_kind(const step_rig *rig, int kind)
{
    int count = 0;
    FOR_CELLS(cell, rig->flow->block.lo, rig->flow->block.hi)
    {
        count += *rig_value(&rig->moments.kind, cell) == kind;
    }
    return count;
}

/* Bands that slip past each other overfill their cells. */
static void set_slipping_flow(flow_rig *flow)
{
    FOR_CELLS(cell, flow->block.lo, flow->block.hi)
    {
        const double speed = (cell[0] + cell[1]) % 8 < 4 ? flow->plan.unit : -flow->plan.unit;
        *rig_value(&flow->flow.velocity[0], cell) = speed;
        *rig_value(&flow->flow.velocity[1], cell) = -speed;
    }
    flow->flow.time_step = (flow->plan.scheme == PPIC_SPLIT ? 0.49 : 0.98) / 8.0;
}

/* Every point flees the middle. */
static void set_expanding_flow(flow_rig *flow)
{
    for (int axis = 0; axis < 2; axis++) {
        int32_t hi[3] = {flow->block.hi[0], flow->block.hi[1], 1};
        hi[axis]++;
        FOR_CELLS(face, flow->block.lo, hi)
        {
            *rig_value(&flow->flow.velocity[axis], face) =
                flow->block.nodes[axis][face[axis]] - 0.5 * flow->plan.unit;
        }
    }
    flow->flow.time_step = 0.15;
}

static rig_plan plan_scene(void **state, int scene, double unit)
{
    rig_plan plan = {{8, 8, 1},
                     scene == THIN_OVERFLOW ? 0.0 : 0.2,
                     unit,
                     .z_fastest = scene == THIN_SOLID,
                     .sides = PPIC_SIDE_WALL,
                     .scheme = *(ppic_scheme *)*state,
                     .method = scene == THIN_OVERFLOW ? PPIC_PLIC : PPIC_HIGH_ORDER};
    if (scene <= THIN_SOLID) {
        plan.cells[0] = plan.cells[1] = 6;
        plan.cells[2] = 4;
    } else if (scene == THIN_FLAT_X || scene == THIN_FLAT_Y) {
        plan.cells[scene - THIN_FLAT_X] = 1;
        plan.cells[2] = 8;
    }
    if (scene == THIN_PERIODIC || scene == THIN_FLAT_Y || scene == THIN_OVERFLOW) {
        plan.sides = PPIC_SIDE_PERIODIC;
    } else if (scene == THIN_EXPANSION || scene == THIN_BACKFLOW) {
        plan.sides = PPIC_SIDE_OUTFLOW;
    }
    return plan;
}

static void set_scene_flow(step_rig *rig, int scene)
{
    flow_rig *flow = rig->flow;
    const double unit = flow->plan.unit;
    if (scene == THIN_OVERFLOW) {
        set_slipping_flow(flow);
    } else if (scene == THIN_EXPANSION) {
        set_expanding_flow(flow);
        rig->options.divergence = PPIC_EXPANSION;
    } else if (scene == THIN_PERIODIC || scene == THIN_FLAT_Y) {
        set_uniform_flow(flow, (double[]){unit, scene == THIN_PERIODIC ? -0.7 * unit : 0.0, unit},
                         0.7);
    } else if (scene == THIN_CHANNEL) {
        set_uniform_flow(flow, (double[]){unit, 0.0, 0.0}, 1.2);
    } else if (scene == THIN_BACKFLOW) {
        set_uniform_flow(flow, (double[]){-unit, 0.6 * unit, 0.0}, 1.2);
    } else if (scene == THIN_SOLID) {
        set_swirling_flow(flow, 0.7);
    } else {
        set_vortex_flow(flow, true, 0.12);
    }
}

/* Each shell is filled once, since that takes longer than a step. */
static void fill_scene(step_rig *rig, int scene, bool is_gas)
{
    enum { MOST_CELLS = 6 * 6 * 4 };
    static double shells[THIN_SCENES][MOST_CELLS][10];
    static bool is_filled[THIN_SCENES];
    const int number = scene <= THIN_SOLID ? 0 : scene;
    if (!is_filled[number]) {
        rig_body shell = {{0.61, 0.22, 0.27}, .radius = 0.31, .thickness = 0.04};
        if (find_radial(rig->flow) >= 0) {
            shell.centre[find_radial(rig->flow)] = 0.0;
            shell.centre[1 - find_radial(rig->flow)] = 0.57;
        }
        fill_rig_body(rig, shell);
    }
    int n = 0;
    FOR_CELLS(cell, rig->flow->block.lo, rig->flow->block.hi)
    {
        double *kept = shells[number][n++], values[10];
        if (!is_filled[number]) {
            get_rig_moments(rig, cell, kept);
        }
        for (int k = 0; k < 10; k++) {
            values[k] = is_gas ? (k == 0) - kept[k] : kept[k];
        }
        set_rig_moments(rig, cell, values);
    }
    is_filled[number] = true;
}

step_rig *create_thin_scene(void **state, int scene, bool is_gas, double unit)
{
    static double entering = 1.5;
    step_rig *rig = create_moment_rig(plan_scene(state, scene, unit));
    flow_rig *flow = rig->flow;
    if (scene == THIN_ABOUT_X || scene == THIN_ABOUT_Y) {
        flow->block.axisymmetry = scene == THIN_ABOUT_X ? PPIC_ABOUT_X : PPIC_ABOUT_Y;
    }
    fill_scene(rig, scene, is_gas);
    if (scene == THIN_WETTED || scene == THIN_FLAT_X) {
        set_rig_edge(rig, 1, 0, is_gas ? HALF_TURN - 1.0 : 1.0);
    } else if (scene == THIN_SOLID) {
        set_rig_solid(flow, (int32_t[]){1, 1, 0}, (int32_t[]){3, 3, 2});
    } else if (scene == THIN_CHANNEL) {
        flow->options.sides.kind[0][0] = PPIC_SIDE_INFLOW;
        flow->options.sides.kind[0][1] = PPIC_SIDE_OUTFLOW;
        flow->options.sides.inflow[0][0] = is_gas ? 0.7 : 0.3;
        set_rig_edge(rig, 0, 1, 0.0);
    } else if (scene == THIN_BACKFLOW) {
        flow->options.sides.kind[0][1] = PPIC_SIDE_INFLOW;
        flow->options.sides.inflow[0][1] = !is_gas;
    }
    set_scene_flow(rig, scene);
    add_rig_tracers(rig);
    rig->tracers[0].inflow.data = rig->tracers[1].inflow.data = &entering;
    rig->fields.are_shared = 1;
    return rig;
}

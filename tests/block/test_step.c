/* ppic_step beside the stages, on any split, and after a restart. */
#include "support/step_rig.h"
#include "support/testing.h"

#include <math.h>

static const double CENTRE[3] = {0.47, 0.55, 0.52};
static const double OBLIQUE[3] = {1.0, -0.7, 0.4};

static step_rig *create_drop(void **state, ppic_method method, ppic_side_kind sides)
{
    step_rig *rig = create_step_rig((rig_plan){
        {10, 9, 8}, 0.15, .sides = sides, .scheme = *(ppic_scheme *)*state, .method = method});
    fill_rig_ball(rig->flow, CENTRE, 0.33);
    set_swirling_flow(rig->flow, 0.4);
    return rig;
}

static void a_step_gives_what_the_stages_give_with_as_few_reconstructions(void **state)
{
    for (int method = 0; method < 4; method++) {
        step_rig *rig = create_drop(state, (ppic_method)method, PPIC_SIDE_PERIODIC);
        step_rig *twin = create_drop(state, (ppic_method)method, PPIC_SIDE_PERIODIC);
        flow_rig *staged = twin->flow;
        set_uniform_flow(rig->flow, OBLIQUE, 0.3);
        set_uniform_flow(staged, OBLIQUE, 0.3);
        rig->options.keeps_debris = 1;
        rig->options.fit = method == PPIC_HIGH_ORDER ? NULL : rig->options.fit;
        const ppic_field start = clone_rig_field(rig->flow, &rig->flow->fraction);
        take_steps(rig, 1);
        const ppic_fluxes fluxes = {
            .volume = {rig->fields.flux[0], rig->fields.flux[1], rig->fields.flux[2]}};
        assert_fluxes_balance(rig->flow, &start, &fluxes);
        take_steps(rig, 1);
        advance_rig(staged, 2);
        assert_int_equal(rig->report.substeps, 1);
        assert_int_equal(rig->report.reconstructions,
                         (rig->options.splits_sweeps != 0 ? 3 : 1) + (method == PPIC_PLIC));
        assert_near(largest_difference(staged, &staged->fraction, &rig->flow->fraction), 0.0, 0.0);

        const ppic_fit_options fit = {.method = method == PPIC_PLIC ? PPIC_JIBBEN : method};
        const ppic_step_fields *fields = &twin->fields;
        assert_ok(ppic_reconstruct(staged->workspace, &staged->block, &staged->fraction, &fit));
        assert_ok(ppic_measure_interfaces(staged->workspace, &staged->block, &fields->curvature,
                                          &fields->area));
        assert_ok(ppic_fill_ghosts(&staged->block, &staged->options.sides, &fields->curvature));
        assert_ok(ppic_fill_ghosts(&staged->block, &staged->options.sides, &fields->area));
        assert_ok(ppic_compute_forces(staged->workspace, &staged->block, 1.0, &staged->fraction,
                                      &fields->curvature, &fields->area, fields->force));
        for (int axis = 0; axis < 3; axis++) {
            assert_near(largest_difference(staged, &fields->force[axis], &rig->fields.force[axis]),
                        0.0, 0.0);
        }
        const int32_t ghost[3] = {-2, 10, 4}, cell[3] = {8, 1, 4};
        assert_near(*rig_value(&rig->fields.area, ghost), *rig_value(&fields->area, cell), 0.0);
        destroy_step_rig(rig);
        destroy_step_rig(twin);
    }
}

enum { PERIODIC, WETTED, SOLID, CHANNEL, AXIS, SLIP, SCENES };

/* Bands that slip past each other overfill their cells. */
static void set_slipping_flow(flow_rig *flow)
{
    FOR_CELLS(cell, flow->block.lo, flow->block.hi)
    {
        const double sign = (cell[0] + cell[1]) % 8 < 4 ? 1.0 : -1.0;
        *rig_value(&flow->flow.velocity[0], cell) = sign;
        *rig_value(&flow->flow.velocity[1], cell) = -sign;
        *rig_value(&flow->flow.velocity[2], cell) = 0.5;
    }
    flow->flow.time_step = (flow->plan.scheme == PPIC_SPLIT ? 0.49 : 0.98) / 8.0;
}

static void set_edge(step_rig *rig, int axis, int side, double angle)
{
    rig->flow->block.boundary = &rig->boundary;
    rig->boundary.kind[axis][side] = angle != 0.0 ? PPIC_EDGE_WETTED : PPIC_EDGE_FREE;
    rig->boundary.face[axis][side] = side * rig->flow->plan.cells[axis];
    rig->boundary.angle[axis][side] = angle;
}

static step_rig *create_scene(void **state, int scene)
{
    const rig_plan plan = {{8, 8, scene == AXIS ? 1 : 8},
                           scene == SLIP ? 0.0 : 0.15,
                           .z_fastest = scene == SOLID,
                           .sides = scene == PERIODIC || scene == SLIP ? PPIC_SIDE_PERIODIC
                                                                       : PPIC_SIDE_WALL,
                           .scheme = *(ppic_scheme *)*state,
                           .method = scene == SLIP    ? PPIC_PLIC
                                     : scene == SOLID ? PPIC_JIBBEN
                                                      : PPIC_HIGH_ORDER};
    step_rig *rig = create_step_rig(plan);
    flow_rig *flow = rig->flow;
    int32_t *along_x = flow->options.sides.kind[0];
    if (scene == WETTED) {
        set_edge(rig, 2, 0, 1.0);
    } else if (scene == SOLID) {
        set_rig_solid(flow, (int32_t[]){2, 3, 0}, (int32_t[]){4, 5, 4});
    } else if (scene == CHANNEL) {
        along_x[0] = PPIC_SIDE_INFLOW;
        along_x[1] = PPIC_SIDE_OUTFLOW;
        flow->options.sides.inflow[0][0] = 0.3;
        set_edge(rig, 0, 1, 0.0);
    } else if (scene == AXIS) {
        along_x[0] = along_x[1] = PPIC_SIDE_PERIODIC;
        flow->block.axisymmetry = PPIC_ABOUT_X;
    }
    fill_rig_ball(flow, scene == AXIS ? (double[]){0.8, 0.0, 0.0} : (double[]){0.6, 0.45, 0.2},
                  0.37);
    if (scene == SLIP) {
        set_slipping_flow(flow);
    } else if (scene == CHANNEL || scene == AXIS) {
        set_uniform_flow(flow, (double[]){1.0, 0.0, 0.0}, 1.2);
    } else {
        set_swirling_flow(flow, 1.2);
    }
    static double entering = 1.5;
    add_rig_tracers(rig);
    rig->tracers[0].inflow.data = &entering;
    rig->fields.are_shared = 1;
    return rig;
}

static void any_split_into_blocks_gives_the_same_bits(void **state)
{
    static const int32_t cuts[2][3] = {{3, 4, 2}, {0, 6, 0}};
    for (int scene = 0; scene < SCENES; scene++) {
        step_rig *whole = create_scene(state, scene);
        const double before = sum_rig(whole, NULL);
        take_steps(whole, 1);
        const double debris = whole->report.debris[0] - whole->report.debris[1];
        assert_true(scene == CHANNEL ||
                    fabs((sum_rig(whole, NULL) + debris) / before - 1.0) < 1e-14);
        take_steps(whole, 1);
        for (int n = 0; n < 2; n++) {
            step_rig *parts = create_scene(state, scene);
            for (int axis = 0; axis < 3; axis++) {
                parts->cuts[axis] = parts->flow->plan.cells[axis] > 1 ? cuts[n][axis] : 0;
            }
            take_steps(parts, 2);
            assert_int_equal(parts->report.substeps, whole->report.substeps);
            assert_true(have_same_step_fields(parts, whole));
            destroy_step_rig(parts);
        }
        destroy_step_rig(whole);
    }
}

/* Whatever the host does between two steps. */
static void change_scene(step_rig *rig, int change)
{
    flow_rig *flow = rig->flow;
    const int32_t cell[3] = {5, 6, 1};
    if (change == 1) {
        *rig_value(&flow->fraction, cell) *= 0.9;
    } else if (change == 2) {
        rig->boundary.angle[2][0] = 2.0;
    } else if (change == 3) {
        flow->options.fit.method = PPIC_REFINED;
    } else if (change == 4) {
        flow->nodes[1][RIG_GHOSTS + 6] += 0.01;
    } else if (change == 5) {
        set_rig_solid(flow, cell, (int32_t[]){6, 7, 2});
    } else if (change == 6) {
        fill_rig_ghosts(flow);
        assert_ok(ppic_find_planes(rig->workspaces[0], &flow->block, &flow->fraction));
    }
}

static void a_restart_is_exact_whatever_has_changed(void **state)
{
    for (int change = 0; change < 7; change++) {
        step_rig *rigs[2];
        for (int n = 0; n < 2; n++) {
            rigs[n] = create_scene(state, WETTED);
            rigs[n]->flow->flow.time_step *= 0.25;
            take_steps(rigs[n], 1);
            change_scene(rigs[n], change);
        }
        ppic_workspace_destroy(rigs[1]->workspaces[0]);
        assert_ok(ppic_workspace_create(&rigs[1]->workspaces[0]));
        take_steps(rigs[0], 1);
        take_steps(rigs[1], 1);
        assert_true(have_same_step_fields(rigs[0], rigs[1]));
        assert_int_equal(rigs[1]->report.reconstructions - rigs[0]->report.reconstructions,
                         change == 0);
        destroy_step_rig(rigs[0]);
        destroy_step_rig(rigs[1]);
    }
}

static void a_long_step_is_taken_in_equal_substeps(void **state)
{
    step_rig *rig = create_drop(state, PPIC_REFINED, PPIC_SIDE_PERIODIC);
    step_rig *twin = create_drop(state, PPIC_REFINED, PPIC_SIDE_PERIODIC);
    const double limit = rig->options.splits_sweeps != 0 ? 0.5 : 1.0;
    rig->options.keeps_debris = twin->options.keeps_debris = 1;
    set_uniform_flow(rig->flow, OBLIQUE, 2.9 * limit);
    set_uniform_flow(twin->flow, OBLIQUE, 2.9 * limit / 3.0);
    take_steps(rig, 1);
    take_steps(twin, 3);
    assert_int_equal(rig->report.substeps, 3);
    assert_near(largest_difference(rig->flow, &rig->flow->fraction, &twin->flow->fraction), 0.0,
                1e-9);
    int32_t cell[3];
    assert_int_equal(ppic_failed_cell(rig->workspaces[0], cell), PPIC_BAD_INDEX);
    set_uniform_flow(rig->flow, OBLIQUE, 1e6);
    assert_int_equal(try_step(rig), PPIC_CFL_EXCEEDED);
    assert_ok(ppic_failed_cell(rig->workspaces[0], cell));
    destroy_step_rig(rig);
    destroy_step_rig(twin);
}

static void debris_is_cleared_and_reported_with_what_it_carried(void **state)
{
    for (int keeps = 0; keeps < 2; keeps++) {
        step_rig *rig = create_drop(state, PPIC_REFINED, PPIC_SIDE_WALL);
        const int32_t speck[3] = {0, 0, 0}, bubble[3] = {4, 4, 4};
        fill_rig_ball(rig->flow, CENTRE, 0.42);
        *rig_value(&rig->flow->fraction, speck) = 5e-5;
        *rig_value(&rig->flow->fraction, bubble) = 1.0 - 2e-5;
        add_rig_tracers(rig);
        rig->options.keeps_debris = keeps;
        rig->flow->flow.time_step = 1e-20;
        const double before[2] = {sum_rig(rig, &rig->tracers[0]), sum_rig(rig, &rig->tracers[1])};
        take_steps(rig, 1);
        assert_near(rig->report.debris[0], (1 - keeps) * 5e-5 * rig_volume(rig, speck), 1e-18);
        assert_near(rig->report.debris[1], (1 - keeps) * 2e-5 * rig_volume(rig, bubble), 1e-18);
        assert_near(*rig_value(&rig->flow->fraction, speck), keeps * 5e-5, 1e-18);
        for (int n = 0; n < 2; n++) {
            assert_near(sum_rig(rig, &rig->tracers[n]) + rig->tracers[n].lost, before[n], 1e-15);
        }
        destroy_step_rig(rig);
    }
}

static void mass_fluxes_balance_the_momentum_cells(void **state)
{
    step_rig *rig = create_drop(state, PPIC_REFINED, PPIC_SIDE_PERIODIC);
    const ppic_step_fields *fields = &rig->fields;
    rig->options.keeps_debris = 1;
    rig->flow->flow.time_step = 0.0;
    take_steps(rig, 1);
    ppic_field before[3];
    for (int a = 0; a < 3; a++) {
        before[a] = clone_rig_field(rig->flow, &fields->density[a]);
    }
    set_uniform_flow(rig->flow, OBLIQUE, 1.3);
    take_steps(rig, 1);
    for (int a = 0; a < 3; a++) {
        int32_t hi[3] = {10, 9, 8};
        hi[a]++;
        assert_true(largest_difference(rig->flow, &before[a], &fields->density[a]) > 500.0);
        FOR_CELLS(face, rig->flow->block.lo, hi)
        {
            int32_t below[3] = {face[0], face[1], face[2]};
            below[a]--;
            double gain = 0.0;
            for (int b = 0; b < 3; b++) {
                const double *low = rig_value(&fields->mass_flux[a][b], face);
                gain += low[0] - low[fields->mass_flux[a][b].stride[b]];
            }
            assert_near(*rig_value(&fields->density[a], face) - *rig_value(&before[a], face),
                        2.0 * gain / (rig_volume(rig, face) + rig_volume(rig, below)), 1e-10);
        }
    }
    destroy_step_rig(rig);
}

/* The flow u = -x halves a circle of 6 cells in radius. Returns the worst error of its curvature.
 */
static double shrink_circle(void **state, ppic_divergence divergence, bool in_stages)
{
    enum { STEPS = 50 };
    step_rig *rig = create_step_rig(
        (rig_plan){{16, 16, 1}, .sides = PPIC_SIDE_OUTFLOW, .scheme = *(ppic_scheme *)*state});
    flow_rig *flow = rig->flow;
    fill_rig_ball(flow, (double[]){0.51, 0.48, 0.0}, 0.4);
    FOR_CELLS(cell, flow->block.lo, ((int32_t[]){17, 17, 1}))
    {
        *rig_value(&flow->flow.velocity[0], cell) = 0.5 - cell[0] / 16.0;
        *rig_value(&flow->flow.velocity[1], cell) = 0.5 - cell[1] / 16.0;
    }
    flow->flow.velocity[2].data = NULL;
    assert_ok(ppic_fill_velocity_ghosts(&flow->block, &flow->options.sides, flow->flow.velocity));
    flow->flow.time_step = log(2.0) / STEPS;
    flow->options.divergence = rig->options.divergence = (int32_t)divergence;
    add_rig_tracers(rig);
    const double amount = sum_rig(rig, &rig->tracers[0]);
    if (in_stages) {
        advance_rig(flow, STEPS);
        flow->flow.time_step = 0.0;
        rig->options.tracers = NULL;
        rig->options.tracer_count = 0;
    }
    take_steps(rig, in_stages ? 1 : STEPS);
    if (divergence == PPIC_EXPANSION && !in_stages) {
        assert_near(sum_rig(rig, &rig->tracers[0]) / amount, 1.0, 1e-12);
    }
    double worst = 0.0;
    FOR_CELLS(cell, flow->block.lo, flow->block.hi)
    {
        if (*rig_value(&rig->fields.area, cell) > 0.01) {
            worst = fmax(worst, fabs(0.2 * *rig_value(&rig->fields.curvature, cell) - 1.0));
        }
    }
    destroy_step_rig(rig);
    return worst;
}

static void a_real_expansion_is_shared_and_keeps_a_circle_round(void **state)
{
    assert_near(shrink_circle(state, PPIC_EXPANSION, false), 0.0, 0.025);
    assert_near(shrink_circle(state, PPIC_EXPANSION, true), 0.0, 0.025);
    assert_true(shrink_circle(state, PPIC_RESIDUAL, false) > 0.05);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_BOTH_SCHEMES(a_step_gives_what_the_stages_give_with_as_few_reconstructions),
        WITH_BOTH_SCHEMES(any_split_into_blocks_gives_the_same_bits),
        WITH_BOTH_SCHEMES(a_restart_is_exact_whatever_has_changed),
        WITH_BOTH_SCHEMES(a_long_step_is_taken_in_equal_substeps),
        WITH_BOTH_SCHEMES(debris_is_cleared_and_reported_with_what_it_carried),
        WITH_BOTH_SCHEMES(mass_fluxes_balance_the_momentum_cells),
        WITH_BOTH_SCHEMES(a_real_expansion_is_shared_and_keeps_a_circle_round)};
    return run_with_traps(tests);
}

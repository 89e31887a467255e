/* Tracers on a block. Those on meshes and trees are tested with their steps. */
#include "support/step_rig.h"
#include "support/testing.h"

#include <math.h>

#define TWO_PI 6.28318530717958647692

static const double CENTRE[3] = {0.47, 0.55, 0.52};

static void totals_are_kept_and_no_extremum_is_made(void **state)
{
    for (int is_flat = 0; is_flat < 2; is_flat++) {
        step_rig *rig = create_step_rig((rig_plan){{12, 11, is_flat ? 1 : 9},
                                                   0.2,
                                                   .sides = PPIC_SIDE_WALL,
                                                   .scheme = *(ppic_scheme *)*state});
        set_rig_solid(rig->flow, (int32_t[]){5, 4, 0}, (int32_t[]){8, 6, is_flat ? 1 : 5});
        fill_rig_ball(rig->flow, CENTRE, 0.3);
        set_swirling_flow(rig->flow, 0.95);
        add_rig_tracers(rig);
        double totals[2], ranges[2][2];
        for (int n = 0; n < 2; n++) {
            totals[n] = sum_rig(rig, &rig->tracers[n]);
            find_tracer_range(rig, &rig->tracers[n], ranges[n]);
        }
        for (int step = 0; step < (is_flat ? 60 : 8); step++) {
            take_steps(rig, 1);
            for (int n = 0; n < 2; n++) {
                const double last[2] = {ranges[n][0], ranges[n][1]};
                totals[n] -= rig->tracers[n].lost;
                assert_near(sum_rig(rig, &rig->tracers[n]) / totals[n], 1.0, 1e-13);
                find_tracer_range(rig, &rig->tracers[n], ranges[n]);
                assert_true(ranges[n][0] >= last[0] - 1e-14 && ranges[n][1] <= last[1] + 1e-14);
            }
        }
        destroy_step_rig(rig);
    }
}

/* The flow has a residual divergence, and is far too fast for one cycle in the gas. */
static void a_uniform_value_stays_just_so(void **state)
{
    step_rig *rig = create_step_rig(
        (rig_plan){{16, 16, 1}, .sides = PPIC_SIDE_PERIODIC, .scheme = *(ppic_scheme *)*state});
    fill_rig_ball(rig->flow, (double[]){0.5, 0.3, 0.0}, 0.2);
    set_uniform_flow(rig->flow, (double[]){1.0, 0.0, 0.0}, 0.4);
    add_rig_tracers(rig);
    FOR_CELLS(cell, rig->flow->block.lo, rig->flow->block.hi)
    {
        *rig_value(&rig->flow->flow.velocity[0], cell) *=
            (cell[1] > 11 && cell[1] < 15 ? 9.0 : 1.0) + 1e-4 * sin(cell[0] * 3.0 + cell[1]);
        *rig_value(&rig->tracers[0].values, cell) = 0.7;
        *rig_value(&rig->tracers[1].values, cell) = -3.1;
    }
    take_steps(rig, 20);
    assert_int_equal(rig->report.substeps, 1);
    for (int n = 0; n < 2; n++) {
        double range[2];
        find_tracer_range(rig, &rig->tracers[n], range);
        assert_near(range[0], n == 0 ? 0.7 : -3.1, 0.0);
        assert_near(range[1], range[0], 0.0);
    }
    destroy_step_rig(rig);
}

/* The mean error of a wave that crosses a box full of liquid. */
static double carry_wave(void **state, int32_t cells)
{
    step_rig *rig = create_step_rig((rig_plan){
        {cells, cells, 1}, 0.2, .sides = PPIC_SIDE_PERIODIC, .scheme = *(ppic_scheme *)*state});
    fill_rig_ball(rig->flow, CENTRE, 2.0);
    set_uniform_flow(rig->flow, (double[]){1.0, -1.0, 0.0}, 0.4);
    rig->flow->flow.time_step = 0.25 / cells;
    add_rig_tracers(rig);
    double error = 0.0;
    for (int pass = 0; pass < 2; pass++) {
        FOR_CELLS(cell, rig->flow->block.lo, rig->flow->block.hi)
        {
            const ppic_box box = rig_cell(rig->flow, cell);
            const double exact = sin(TWO_PI * (0.5 * (box.lo[0] + box.hi[0]) - 0.25 * pass)) +
                                 cos(TWO_PI * (0.5 * (box.lo[1] + box.hi[1]) + 0.25 * pass));
            double *value = rig_value(&rig->tracers[0].values, cell);
            error += pass * fabs(*value - exact) * box_volume(&box);
            *value = exact;
        }
        take_steps(rig, (1 - pass) * cells);
    }
    destroy_step_rig(rig);
    return error;
}

static void a_wave_converges_at_second_order(void **state)
{
    assert_true(carry_wave(state, 8) > 3.8 * carry_wave(state, 16));
}

static void an_inflow_brings_its_own_level_and_values(void **state)
{
    step_rig *rig = create_step_rig(
        (rig_plan){{8, 8, 1}, .sides = PPIC_SIDE_WALL, .scheme = *(ppic_scheme *)*state});
    flow_rig *flow = rig->flow;
    flow->options.sides.kind[0][0] = PPIC_SIDE_OUTFLOW;
    flow->options.sides.kind[0][1] = PPIC_SIDE_INFLOW;
    fill_rig_ball(flow, CENTRE, -1.0);
    set_uniform_flow(flow, (double[]){-1.0, 0.0, 0.0}, 0.5);
    add_rig_tracers(rig);
    double hot = 5.0;
    rig->fields.inflow = add_rig_field(flow);
    FOR_CELLS(cell, ((int32_t[]){8, -2, 0}), ((int32_t[]){10, 10, 1}))
    {
        *rig_value(&rig->fields.inflow, cell) = cell[1] < 3 ? 1.0 : cell[1] == 3 ? 0.25 : 0.0;
    }
    assert_int_equal(try_step(rig), PPIC_NULL_POINTER);
    rig->tracers[0].inflow = (ppic_field){&hot, {0, 0, 0}};
    take_steps(rig, 8);
    assert_near(sum_rig(rig, NULL), 0.5 * 3.25 / 8.0, 1e-14);
    assert_near(sum_rig(rig, &rig->tracers[0]), hot * sum_rig(rig, NULL), 1e-13);
    hot = signalling_nan();
    assert_int_equal(try_step(rig), PPIC_NOT_FINITE);
    destroy_step_rig(rig);
}

static void set_liquid_values(step_rig *rig, double wet, double dry)
{
    FOR_CELLS(cell, rig->flow->block.lo, rig->flow->block.hi)
    {
        *rig_value(&rig->tracers[0].values, cell) =
            *rig_value(&rig->fields.fraction, cell) > PPIC_FRACTION_TOLERANCE ? wet : dry;
    }
}

static void backflow_brings_no_value_of_a_dry_cell(void **state)
{
    step_rig *rig = create_step_rig(
        (rig_plan){{16, 16, 1}, .sides = PPIC_SIDE_OUTFLOW, .scheme = *(ppic_scheme *)*state});
    fill_rig_ball(rig->flow, (double[]){0.4, 0.0, 0.0}, 0.25);
    set_uniform_flow(rig->flow, (double[]){0.3, 1.0, 0.0}, 0.45);
    add_rig_tracers(rig);
    set_liquid_values(rig, 300.0, 1e30);
    take_steps(rig, 12);
    double range[2];
    find_tracer_range(rig, &rig->tracers[0], range);
    assert_near(range[0], 300.0, 1e-10);
    assert_near(range[1], 300.0, 1e-10);
    destroy_step_rig(rig);
}

static void an_expansion_dilutes_the_front_as_it_does_the_bulk(void **state)
{
    const ppic_scheme scheme = *(ppic_scheme *)*state;
    step_rig *rig =
        create_step_rig((rig_plan){{16, 16, 1}, .sides = PPIC_SIDE_OUTFLOW, .scheme = scheme});
    flow_rig *flow = rig->flow;
    fill_rig_ball(flow, (double[]){0.5, 0.5, 0.0}, 0.25);
    FOR_CELLS(cell, flow->block.lo, ((int32_t[]){17, 17, 1}))
    {
        *rig_value(&flow->flow.velocity[0], cell) = cell[0] / 16.0 - 0.5;
        *rig_value(&flow->flow.velocity[1], cell) = cell[1] / 16.0 - 0.5;
    }
    flow->flow.time_step = 1.0 / 32.0;
    rig->options.divergence = PPIC_EXPANSION;
    rig->options.keeps_debris = 1;
    add_rig_tracers(rig);
    set_liquid_values(rig, 1.0, 0.0);
    const double amount = sum_rig(rig, &rig->tracers[0]);
    take_steps(rig, 8);
    double range[2];
    find_tracer_range(rig, &rig->tracers[0], range);
    const double even = amount / sum_rig(rig, NULL), spread = scheme == PPIC_SPLIT ? 0.1 : 1e-9;
    assert_near(sum_rig(rig, &rig->tracers[0]) / amount, 1.0, 1e-12);
    assert_near(even, exp(-0.5), 0.02);
    assert_near(range[0] / even, 1.0, spread);
    assert_near(range[1] / even, 1.0, spread);
    destroy_step_rig(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_BOTH_SCHEMES(totals_are_kept_and_no_extremum_is_made),
        WITH_BOTH_SCHEMES(a_uniform_value_stays_just_so),
        WITH_BOTH_SCHEMES(a_wave_converges_at_second_order),
        WITH_BOTH_SCHEMES(backflow_brings_no_value_of_a_dry_cell),
        WITH_BOTH_SCHEMES(an_expansion_dilutes_the_front_as_it_does_the_bulk),
        WITH_BOTH_SCHEMES(an_inflow_brings_its_own_level_and_values)};
    return run_with_traps(tests);
}

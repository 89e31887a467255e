/* How well moments keep the shape of what is thinner than a cell. */
#include "support/moment_rig.h"
#include "support/testing.h"

#include <math.h>

enum { STRETCHED, TORUS, ON_AXIS, ON_WALL, CASES };

static step_rig *create_case(void **state, int kind)
{
    step_rig *rig = create_moment_rig((rig_plan){{16, 16, 1},
                                                 kind == STRETCHED ? 0.4 : 0.0,
                                                 .sides = PPIC_SIDE_WALL,
                                                 .scheme = *(ppic_scheme *)*state,
                                                 .method = PPIC_HIGH_ORDER});
    rig_body body = {{0.5, 0.75, 0.0}, .radius = 0.15};
    if (kind == TORUS || kind == ON_AXIS) {
        rig->flow->block.axisymmetry = PPIC_ABOUT_X;
    }
    if (kind >= ON_AXIS) {
        body = (rig_body){{0.5, 0.0, 0.0}, .radius = 0.2};
    }
    if (kind == ON_WALL) {
        set_rig_edge(rig, 1, 0, acos(0.0));
    }
    fill_rig_body(rig, body);
    return rig;
}

/* The misplaced volume, as a share of the liquid's. */
static double compare_fractions(const step_rig *rig, const ppic_field *exact)
{
    double error = 0.0;
    FOR_CELLS(cell, rig->flow->block.lo, rig->flow->block.hi)
    {
        error += fabs(*rig_value(&rig->flow->fraction, cell) - *rig_value(exact, cell)) *
                 rig_volume(rig, cell);
    }
    return error / sum_rig(rig, NULL);
}

static double measure_return(step_rig *rig, int kind)
{
    flow_rig *flow = rig->flow;
    const ppic_field start = clone_rig_field(flow, &flow->fraction);
    const int steps = 24;
    set_vortex_flow(flow, kind >= ON_AXIS, 1.0 / steps);
    take_sound_steps(rig, steps);
    assert_true(rig->options.moments == NULL || count_kind(rig, PPIC_FILM) > 1);
    reverse_flow(flow);
    take_sound_steps(rig, steps);
    const double error = compare_fractions(rig, &start);
    destroy_step_rig(rig);
    return error;
}

static void moments_bring_a_thin_body_back(void **state)
{
    for (int kind = 0; kind < CASES; kind++) {
        step_rig *plain = create_case(state, kind);
        plain->options.moments = NULL;
        plain->flow->options.fit.method = PPIC_REFINED;
        const double without = measure_return(plain, kind);
        const double with = measure_return(create_case(state, kind), kind);
        /* Splitting has an error of its own, which moments leave. */
        assert_true(without > (*(ppic_scheme *)*state == PPIC_SPLIT ? 3.0 : 15.0) * with);
    }
}

/* It starts in the cells beside two inflows, and ends across two outflows. */
static void a_thin_ring_leaves_through_an_open_side_unharmed(void **state)
{
    step_rig *rigs[2];
    for (int n = 0; n < 2; n++) {
        rigs[n] = create_moment_rig((rig_plan){
            {12, 12, 1}, 0.3, .sides = PPIC_SIDE_OUTFLOW, .scheme = *(ppic_scheme *)*state});
        for (int axis = 0; axis < 2; axis++) {
            rigs[n]->flow->options.sides.kind[axis][0] = PPIC_SIDE_INFLOW;
            set_rig_edge(rigs[n], axis, 0, 0.0);
            set_rig_edge(rigs[n], axis, 1, 0.0);
        }
        fill_rig_body(
            rigs[n],
            (rig_body){{0.33 + 0.6 * n, 0.35 + 0.45 * n, 0.0}, .radius = 0.3, .thickness = 0.025});
    }
    set_uniform_flow(rigs[0]->flow, (double[]){0.6, 0.45, 0.0}, 0.5);
    rigs[0]->flow->flow.time_step = 1.0 / 24.0;
    take_steps(rigs[0], 24);
    assert_near(compare_fractions(rigs[0], &rigs[1]->flow->fraction), 0.0, 0.015);
    destroy_step_rig(rigs[0]);
    destroy_step_rig(rigs[1]);
}

/* The cells that the front enters are pure, so all their moments come through the side. */
static void one_phase_enters_behind_the_other_with_its_moments(void **state)
{
    for (int n = 0; n < 4; n++) {
        const bool is_gas = n % 2 != 0;
        step_rig *rigs[2];
        for (int k = 0; k < 2; k++) {
            rigs[k] = create_moment_rig((rig_plan){{4, 4, n < 2 ? 3 : 1},
                                                   0.3,
                                                   .sides = PPIC_SIDE_WALL,
                                                   .scheme = *(ppic_scheme *)*state});
            rigs[k]->flow->block.axisymmetry = n < 2 ? PPIC_NO_AXIS : PPIC_ABOUT_X;
            fill_rig_body(rigs[k], (rig_body){{1.0 - 0.07 * k, 0.0, 0.0},
                                              .core = ROUND_PLANE,
                                              .direction = {-1.0, 0.0, 0.0},
                                              .is_gas = is_gas});
        }
        ppic_sides *sides = &rigs[0]->flow->options.sides;
        sides->kind[0][0] = PPIC_SIDE_OUTFLOW;
        sides->kind[0][1] = PPIC_SIDE_INFLOW;
        sides->inflow[0][1] = !is_gas;
        set_uniform_flow(rigs[0]->flow, (double[]){-1.0, 0.0, 0.0}, 0.5);
        rigs[0]->flow->flow.time_step = 0.035;
        take_steps(rigs[0], 2);
        FOR_CELLS(cell, rigs[0]->flow->block.lo, rigs[0]->flow->block.hi)
        {
            double found[10], due[10];
            get_rig_moments(rigs[0], cell, found);
            get_rig_moments(rigs[1], cell, due);
            for (int k = 0; k < 10; k++) {
                assert_near(found[k], due[k], 1e-6);
            }
        }
        destroy_step_rig(rigs[0]);
        destroy_step_rig(rigs[1]);
    }
}

static void long_stirring_leaves_few_wisps(void **state)
{
    step_rig *rig = create_case(state, STRETCHED);
    const flow_rig *flow = rig->flow;
    set_vortex_flow(rig->flow, false, 1.0 / 24.0);
    take_sound_steps(rig, 4 * 24);
    int wisps = 0, real = 0;
    FOR_CELLS(cell, flow->block.lo, flow->block.hi)
    {
        double values[10];
        get_rig_moments(rig, cell, values);
        const double scarcer = fmin(values[0], 1.0 - values[0]);
        wisps += scarcer > 0.0 && scarcer < 1e-6;
        real += scarcer >= 1e-6;
        /* No phase lies further out than the cell's sides. */
        const ppic_box box = rig_cell(flow, cell);
        for (int i = 0; i < 2; i++) {
            assert_near(values[1 + i], 0.0,
                        (0.5 * fabs(scarcer) + 1e-15) * (box.hi[i] - box.lo[i]));
        }
    }
    assert_true(wisps < real);
    destroy_step_rig(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_BOTH_SCHEMES(moments_bring_a_thin_body_back),
        WITH_BOTH_SCHEMES(a_thin_ring_leaves_through_an_open_side_unharmed),
        WITH_BOTH_SCHEMES(one_phase_enters_behind_the_other_with_its_moments),
        WITH_SCHEME("long_stirring_leaves_few_wisps", long_stirring_leaves_few_wisps, 1)};
    return run_with_traps(tests);
}

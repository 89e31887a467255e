/* What a step keeps when it carries moments, in every scene. */
#include "support/moment_rig.h"
#include "support/testing.h"

#include <math.h>

static bool is_fluid(const flow_rig *flow, const int32_t cell[3])
{
    return flow->block.solid.data == NULL || *rig_value(&flow->block.solid, cell) == 0.0;
}

static bool is_open(int scene)
{
    return scene == THIN_CHANNEL || scene == THIN_BACKFLOW;
}

static void volume_and_tracers_are_kept_and_fluxes_balance(void **state)
{
    for (int scene = 0; scene < THIN_EXPANSION; scene++) {
        step_rig *rig = create_thin_scene(state, scene, false, 1.0);
        const ppic_field start = clone_rig_field(rig->flow, &rig->flow->fraction);
        const double before[2] = {sum_rig(rig, &rig->tracers[0]), sum_rig(rig, &rig->tracers[1])};
        rig->fields.are_shared = 0;
        (is_open(scene) ? take_steps : take_sound_steps)(rig, 1);
        for (int n = 0; n < 2 && !is_open(scene); n++) {
            assert_near(sum_rig(rig, &rig->tracers[n]) / before[n], 1.0, 1e-13);
        }
        FOR_CELLS(cell, rig->flow->block.lo, rig->flow->block.hi)
        {
            double gained = 0.0;
            for (int axis = 0; axis < 3; axis++) {
                const double *low = rig_value(&rig->fields.flux[axis], cell);
                if (rig->flow->plan.cells[axis] > 1) {
                    gained += low[0] - low[rig->fields.flux[axis].stride[axis]];
                }
            }
            if (is_fluid(rig->flow, cell)) {
                assert_near(*rig_value(&rig->flow->fraction, cell) - *rig_value(&start, cell),
                            gained / rig_volume(rig, cell), 1e-13);
            }
        }
        destroy_step_rig(rig);
    }
}

static void any_split_into_blocks_or_a_restart_gives_the_same_bits(void **state)
{
    static const int32_t cuts[2][3] = {{3, 2, 2}, {0, 0, 0}};
    for (int scene = 0; scene < THIN_SCENES; scene++) {
        step_rig *whole = create_thin_scene(state, scene, scene % 2 != 0, 1.0);
        take_steps(whole, 2);
        for (int n = 0; n < 2; n++) {
            step_rig *parts = create_thin_scene(state, scene, scene % 2 != 0, 1.0);
            for (int axis = 0; axis < 3; axis++) {
                parts->cuts[axis] = parts->flow->plan.cells[axis] > 1 ? cuts[n][axis] : 0;
            }
            take_steps(parts, 1);
            if (n == 1) {
                renew_workspaces(parts);
            }
            take_steps(parts, 1);
            assert_int_equal(parts->report.substeps, whole->report.substeps);
            assert_true(have_same_step_fields(parts, whole));
            destroy_step_rig(parts);
        }
        destroy_step_rig(whole);
    }
}

/* Of the fractions and the moments, each rig's in its own unit. */
static double find_largest_gap(const step_rig *rig, const step_rig *other, bool is_swapped)
{
    double largest = 0.0;
    FOR_CELLS(cell, rig->flow->block.lo, rig->flow->block.hi)
    {
        double one[10], two[10];
        get_rig_moments(rig, cell, one);
        get_rig_moments(other, cell, two);
        for (int k = 0; k < 10; k++) {
            largest = fmax(largest, fabs(one[k] - (is_swapped ? (k == 0) - two[k] : two[k])));
        }
    }
    return largest;
}

static void neither_the_phase_nor_the_unit_matters(void **state)
{
    static const double units[2][2] = {{0x1p-40, 1e6}, {0x1p40, 1e-6}};
    for (int scene = 0; scene < THIN_SCENES; scene++) {
        step_rig *rig = create_thin_scene(state, scene, false, 1.0);
        take_steps(rig, 1);
        for (int n = 0; n < 3; n++) {
            const bool is_gas = n == 2;
            step_rig *other =
                create_thin_scene(state, scene, is_gas, is_gas ? 1.0 : units[scene % 2][n]);
            take_steps(other, 1);
            /* Powers of two are exact. Any other rounding may end a search one step sooner. */
            assert_near(find_largest_gap(rig, other, is_gas), 0.0, n == 0 ? 0.0 : 1e-6);
            assert_int_equal(count_kind(other, is_gas ? -PPIC_FILM : PPIC_FILM),
                             count_kind(rig, PPIC_FILM));
            destroy_step_rig(other);
        }
        assert_true(count_kind(rig, PPIC_FILM) > 0);
        destroy_step_rig(rig);
    }
}

static void a_flat_axis_may_have_any_depth_and_gets_no_moments(void **state)
{
    static const int scenes[] = {THIN_FLAT_Y, THIN_ABOUT_X};
    for (int n = 0; n < 4; n++) {
        step_rig *rig = create_thin_scene(state, scenes[n / 2], false, 1.0);
        step_rig *deep = create_thin_scene(state, scenes[n / 2], false, 1.0);
        deep->flow->nodes[1 + n / 2][RIG_GHOSTS + 1] = n % 2 == 0 ? 1e-12 : 1e12;
        for (int k = 0; k < 9; k++) {
            if (deep->moments.moments[k].data == NULL) {
                deep->moments.moments[k] = clone_rig_field(deep->flow, &deep->moments.moments[0]);
            }
        }
        rig->flow->flow.time_step = deep->flow->flow.time_step = 0.02;
        take_steps(rig, 2);
        take_steps(deep, 2);
        assert_near(find_largest_gap(rig, deep, false), 0.0, 1e-10);
        destroy_step_rig(rig);
        destroy_step_rig(deep);
    }
}

/* Only the stencil's fit, from which the search starts, sees the difference. */
static void cells_of_any_aspect_carry_much_the_same(void **state)
{
    static const int powers[9] = {0, 1, 0, 0, 1, 0, 2, 1, 0};
    for (int n = 0; n < 4; n++) {
        const int scene = n < 2 ? THIN_PERIODIC : THIN_ABOUT_X;
        const double factor = n % 2 == 0 ? 0x1p-14 : 0x1p14;
        step_rig *rig = create_thin_scene(state, scene, false, 1.0);
        step_rig *squashed = create_thin_scene(state, scene, false, 1.0);
        flow_rig *flow = squashed->flow;
        for (int j = -RIG_GHOSTS; j <= flow->block.hi[1] + RIG_GHOSTS; j++) {
            flow->nodes[1][RIG_GHOSTS + j] *= factor;
        }
        FOR_CELLS(cell, flow->block.lo, flow->block.hi)
        {
            double values[10];
            get_rig_moments(squashed, cell, values);
            for (int k = 0; k < 9; k++) {
                values[1 + k] *= pow(factor, powers[k]);
            }
            set_rig_moments(squashed, cell, values);
            *rig_value(&flow->flow.velocity[1], cell) *= factor;
        }
        take_steps(rig, 1);
        take_sound_steps(squashed, 1);
        assert_near(largest_difference(flow, &flow->fraction, &rig->flow->fraction), 0.0, 5e-3);
        destroy_step_rig(rig);
        destroy_step_rig(squashed);
    }
}

/* One rig keeps its workspace throughout, and the other has a new one for each step. */
static void steps_with_and_without_moments_may_share_a_workspace(void **state)
{
    step_rig *rigs[2];
    for (int n = 0; n < 2; n++) {
        rigs[n] = create_thin_scene(state, THIN_FLAT_X, false, 1.0);
    }
    for (int step = 0; step < 6; step++) {
        for (int n = 0; n < 2; n++) {
            rigs[n]->options.moments = step == 1 || step == 4 ? NULL : &rigs[n]->moments;
            rigs[n]->flow->flow.time_step = step == 4 ? 0.0 : 0.03;
            rigs[n]->moments.breaking_thickness = step < 3 ? 0.0 : 0.05;
            take_sound_steps(rigs[n], 1);
        }
        assert_true(have_same_step_fields(rigs[0], rigs[1]));
        renew_workspaces(rigs[1]);
    }
    destroy_step_rig(rigs[0]);
    destroy_step_rig(rigs[1]);
}

static void a_workspace_may_move_between_blocks(void **state)
{
    static const int scenes[] = {THIN_ABOUT_X, THIN_WETTED, THIN_FLAT_Y, THIN_CHANNEL};
    ppic_workspace *used = NULL;
    assert_ok(ppic_workspace_create(&used));
    for (size_t n = 0; n < sizeof scenes / sizeof *scenes; n++) {
        step_rig *rig = create_thin_scene(state, scenes[n], false, 1.0);
        step_rig *fresh = create_thin_scene(state, scenes[n], false, 1.0);
        ppic_workspace *own = rig->workspaces[0];
        rig->workspaces[0] = used;
        take_steps(rig, 1);
        take_steps(fresh, 1);
        assert_true(have_same_step_fields(rig, fresh));
        rig->workspaces[0] = own;
        destroy_step_rig(rig);
        destroy_step_rig(fresh);
    }
    ppic_workspace_destroy(used);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_BOTH_SCHEMES(volume_and_tracers_are_kept_and_fluxes_balance),
        WITH_BOTH_SCHEMES(any_split_into_blocks_or_a_restart_gives_the_same_bits),
        WITH_BOTH_SCHEMES(neither_the_phase_nor_the_unit_matters),
        WITH_BOTH_SCHEMES(a_flat_axis_may_have_any_depth_and_gets_no_moments),
        WITH_BOTH_SCHEMES(cells_of_any_aspect_carry_much_the_same),
        WITH_BOTH_SCHEMES(steps_with_and_without_moments_may_share_a_workspace),
        WITH_BOTH_SCHEMES(a_workspace_may_move_between_blocks)};
    return run_with_traps(tests);
}

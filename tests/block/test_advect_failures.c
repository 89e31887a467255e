/* Bad input names its cause and its cell, and leaves every bit of the fractions as it was. */
#include "support/flow_rig.h"
#include "support/testing.h"

#include <math.h>

static const int32_t CULPRIT[3] = {2, 5, 3};
static const ppic_sides PERIODIC = {.kind = {{PPIC_SIDE_PERIODIC, PPIC_SIDE_PERIODIC},
                                             {PPIC_SIDE_PERIODIC, PPIC_SIDE_PERIODIC},
                                             {PPIC_SIDE_PERIODIC, PPIC_SIDE_PERIODIC}}};

static flow_rig *create_scene(void **state)
{
    const double centre[3] = {0.3, 0.62, 0.45};
    const double velocity[3] = {1.0, 0.8, -0.6};
    flow_rig *rig = create_cube_rig(state, 8, 0.0, PPIC_SIDE_PERIODIC);
    fill_rig_ball(rig, centre, 0.28);
    set_uniform_flow(rig, velocity, 0.5);
    return rig;
}

static ppic_sweep first_sweep(const flow_rig *rig)
{
    return rig->options.scheme == PPIC_SPLIT ? PPIC_SWEEP_X : PPIC_SWEEP_UNSPLIT;
}

static void assert_step_fails(flow_rig *rig, ppic_status expected)
{
    const ppic_field before = clone_rig_field(rig, &rig->fraction);
    ppic_fluxes fluxes = {0};
    fluxes.volume[0] = clone_rig_field(rig, &rig->fraction);
    assert_int_equal(ppic_advect(rig->workspace, &rig->block, &rig->flow, &rig->options,
                                 &rig->fraction, &fluxes),
                     expected);
    assert_true(have_same_bits(rig, &before, &rig->fraction));
    assert_true(have_same_bits(rig, &before, &fluxes.volume[0]));
}

static void assert_blames(const flow_rig *rig, const int32_t expected[3])
{
    int32_t cell[3];
    assert_int_equal(ppic_failed_cell(rig->workspace, cell), PPIC_OK);
    assert_memory_equal(cell, expected, sizeof cell);
}

static void assert_value_fails(flow_rig *rig, const ppic_field *field, double value,
                               ppic_status expected)
{
    const double good = *rig_value(field, CULPRIT);
    *rig_value(field, CULPRIT) = value;
    assert_step_fails(rig, expected);
    assert_blames(rig, CULPRIT);
    *rig_value(field, CULPRIT) = good;
}

static void flow_through_a_wall_is_refused_unless_it_is_rounding(void **state)
{
    const double centre[3] = {0.3, 0.9, 0.45};
    const int32_t on_wall[3] = {2, 8, 3};
    flow_rig *rig = create_cube_rig(state, 8, 0.0, PPIC_SIDE_WALL);
    fill_rig_ball(rig, centre, 0.28);
    set_swirling_flow(rig, 0.1);
    double *speed = rig_value(&rig->flow.velocity[1], on_wall);
    *speed = 1e-6 / rig->flow.time_step;
    assert_step_fails(rig, PPIC_FLOW_THROUGH_WALL);
    assert_blames(rig, on_wall);
    *speed = signalling_nan();
    assert_step_fails(rig, PPIC_NOT_FINITE);
    *speed = 1e-8 / rig->flow.time_step;
    rig->overshoot = PPIC_MAX_OVERSHOOT;
    advance_rig(rig, 1);
    destroy_rig(rig);
}

static void a_bad_value_in_a_field_names_its_cell(void **state)
{
    flow_rig *rig = create_scene(state);
    const double too_fast = rig->options.scheme == PPIC_SPLIT ? 1.001 : 2.001;
    assert_value_fails(rig, &rig->fraction, signalling_nan(), PPIC_NOT_FINITE);
    assert_value_fails(rig, &rig->fraction, 1.0 + 1.01e-4, PPIC_BAD_FRACTION);
    assert_value_fails(rig, &rig->fraction, -1.01e-4, PPIC_BAD_FRACTION);
    assert_value_fails(rig, &rig->flow.velocity[2], signalling_nan(), PPIC_NOT_FINITE);
    assert_value_fails(rig, &rig->flow.velocity[1], -INFINITY, PPIC_NOT_FINITE);
    assert_value_fails(rig, &rig->flow.velocity[0], too_fast, PPIC_CFL_EXCEEDED);
    assert_value_fails(rig, &rig->flow.velocity[2], -too_fast, PPIC_CFL_EXCEEDED);
    advance_rig(rig, 1);
    destroy_rig(rig);
}

static void a_bad_block_is_refused(void **state)
{
    flow_rig *rig = create_scene(state);
    rig->block.ghosts[1] = 2;
    assert_int_equal(
        ppic_advect(rig->workspace, &rig->block, &rig->flow, &rig->options, &rig->fraction, NULL),
        PPIC_TOO_FEW_GHOSTS);
    rig->block.ghosts[1] = RIG_GHOSTS;

    const int32_t folded[3] = {0, 0, 3};
    rig->nodes[2][RIG_GHOSTS + 4] = rig->nodes[2][RIG_GHOSTS + 3];
    assert_step_fails(rig, PPIC_UNORDERED_NODES);
    assert_blames(rig, folded);
    rig->nodes[2][RIG_GHOSTS + 4] = 0.5;
    rig->nodes[0][RIG_GHOSTS + 1] = 1e-200;
    assert_step_fails(rig, PPIC_OUT_OF_RANGE);
    assert_blames(rig, rig->block.lo);
    destroy_rig(rig);
}

static void bad_options_and_time_steps_are_refused(void **state)
{
    flow_rig *rig = create_scene(state);
    const ppic_advect_options good = rig->options;
    int32_t *const settings[3] = {&rig->options.scheme, &rig->options.fit.method,
                                  &rig->options.sides.kind[2][1]};
    for (int n = 0; n < 3; n++) {
        *settings[n] = 9;
        assert_step_fails(rig, PPIC_BAD_OPTION);
        rig->options = good;
    }
    rig->options.reserved[2] = 1;
    assert_step_fails(rig, PPIC_BAD_OPTION);
    rig->options = good;
    rig->options.divergence = 2;
    assert_step_fails(rig, PPIC_BAD_OPTION);
    rig->options = good;
    rig->options.sides.kind[0][0] = rig->options.sides.kind[0][1] = PPIC_SIDE_INFLOW;
    rig->options.sides.inflow[0][1] = 2.0;
    assert_step_fails(rig, PPIC_BAD_FRACTION);
    rig->options = good;
    rig->flow.time_step = -0.01;
    assert_step_fails(rig, PPIC_OUT_OF_RANGE);
    rig->flow.time_step = signalling_nan();
    assert_step_fails(rig, PPIC_NOT_FINITE);
    destroy_rig(rig);
}

static void a_step_of_no_time_changes_nothing(void **state)
{
    flow_rig *rig = create_scene(state);
    rig->flow.time_step = 0.0;
    const ppic_field before = clone_rig_field(rig, &rig->fraction);
    advance_rig(rig, 1);
    assert_true(have_same_bits(rig, &before, &rig->fraction));
    destroy_rig(rig);
}

static void null_pointers_are_refused(void **state)
{
    flow_rig *rig = create_scene(state);
    for (int n = 0; n < 4; n++) {
        ppic_workspace *workspace = n == 0 ? NULL : rig->workspace;
        const ppic_block *block = n == 1 ? NULL : &rig->block;
        const ppic_flow *flow = n == 2 ? NULL : &rig->flow;
        const ppic_field *fraction = n == 3 ? NULL : &rig->fraction;
        assert_int_equal(ppic_advect(workspace, block, flow, &rig->options, fraction, NULL),
                         PPIC_NULL_POINTER);
        assert_int_equal(
            ppic_compute_fluxes(workspace, block, flow, first_sweep(rig), fraction, NULL),
            PPIC_NULL_POINTER);
        assert_int_equal(ppic_apply_fluxes(workspace, block, flow, fraction, &rig->fraction),
                         PPIC_NULL_POINTER);
    }
    /* The defaults are split sweeps between sides of the host's, with nothing to exchange them. */
    assert_int_equal(
        ppic_advect(rig->workspace, &rig->block, &rig->flow, NULL, &rig->fraction, NULL),
        PPIC_NULL_POINTER);
    destroy_rig(rig);
}

typedef struct mock_host {
    const ppic_block *block;
    int calls_left;
} mock_host;

static int exchange_for_a_while(const ppic_field *fraction, void *context)
{
    mock_host *host = context;
    assert_int_equal(ppic_fill_ghosts(host->block, &PERIODIC, fraction), PPIC_OK);
    return host->calls_left-- == 0;
}

static void a_failed_exchange_takes_back_the_sweeps_and_the_ghosts(void **state)
{
    flow_rig *rig = create_scene(state);
    flow_rig *undisturbed = create_scene(state);
    mock_host host = {&rig->block, 0};
    const ppic_sides hosted = {0};
    rig->options.sides = hosted;
    rig->options.exchange = exchange_for_a_while;
    rig->options.context = &host;
    const int exchanges = rig->options.scheme == PPIC_SPLIT ? 3 : 2;
    for (int n = 0; n < exchanges; n++) {
        host.calls_left = n;
        assert_step_fails(rig, PPIC_CALLBACK_FAILED);
    }
    host.calls_left = exchanges;
    advance_rig(rig, 1);
    advance_rig(undisturbed, 1);
    assert_true(have_same_bits(rig, &rig->fraction, &undisturbed->fraction));
    destroy_rig(rig);
    destroy_rig(undisturbed);
}

/* Every face is within the limit, but liquid pours into one cell from all sides, and no other has
 * room. */
static void a_step_that_would_overfill_a_cell_is_taken_back(void **state)
{
    flow_rig *rig = create_scene(state);
    const double velocity[3] = {1e-3, 0.0, 0.0};
    fill_rig_ball(rig, velocity, 9.0);
    set_uniform_flow(rig, velocity, 0.4e-3);
    *rig_value(&rig->fraction, CULPRIT) = 0.45;
    for (int axis = 0; axis < 3; axis++) {
        double *low_face = rig_value(&rig->flow.velocity[axis], CULPRIT);
        low_face[0] = 0.5;
        low_face[rig->flow.velocity[axis].stride[axis]] = -0.5;
    }
    assert_step_fails(rig, PPIC_CFL_EXCEEDED);
    assert_blames(rig, CULPRIT);

    const ppic_field before = clone_rig_field(rig, &rig->fraction);
    rig->flow.time_step *= 1.6;
    assert_int_equal(find_part_fluxes(rig, rig->workspace, &rig->block, first_sweep(rig), NULL),
                     PPIC_OK);
    assert_int_equal(
        ppic_apply_fluxes(rig->workspace, &rig->block, &rig->flow, &before, &rig->fraction),
        PPIC_CFL_EXCEEDED);
    assert_true(have_same_bits(rig, &before, &rig->fraction));
    destroy_rig(rig);
}

static void a_bad_fraction_is_found_in_a_long_row_of_liquid(void **state)
{
    const double velocity[3] = {1.0, 0.5, 0.2};
    const double bad[3] = {-1.0, 1.0 + 1.01e-4, -INFINITY};
    flow_rig *rig = create_cube_rig(state, RIG_MOST_CELLS, 0.0, PPIC_SIDE_PERIODIC);
    fill_rig_ball(rig, velocity, 9.0);
    set_uniform_flow(rig, velocity, 0.5);
    for (int n = 0; n < 3; n++) {
        assert_value_fails(rig, &rig->fraction, bad[n],
                           n < 2 ? PPIC_BAD_FRACTION : PPIC_NOT_FINITE);
    }
    advance_rig(rig, 1);
    assert_near(rig_liquid(rig), 1.0, 0.0);
    destroy_rig(rig);
}

static void a_surface_too_steep_to_cut_is_refused(void **state)
{
    flow_rig *rig = create_scene(state);
    const int32_t mixed[3] = {4, 5, 3};
    assert_int_equal(find_part_fluxes(rig, rig->workspace, &rig->block, first_sweep(rig), NULL),
                     PPIC_OK);
    ppic_interface interface;
    assert_int_equal(ppic_get_interface(rig->workspace, mixed, &interface), PPIC_OK);
    interface.surface.a = PPIC_MAX_MAGNITUDE;
    interface.surface.b = -PPIC_MAX_MAGNITUDE;
    assert_int_equal(ppic_set_interface(rig->workspace, mixed, &interface), PPIC_OK);
    assert_int_equal(ppic_compute_fluxes(rig->workspace, &rig->block, &rig->flow, first_sweep(rig),
                                         &rig->fraction, NULL),
                     PPIC_OUT_OF_RANGE);
    destroy_rig(rig);
}

static ppic_status apply(const flow_rig *rig, const ppic_block *block, const ppic_field *start)
{
    return ppic_apply_fluxes(rig->workspace, block, &rig->flow, start, &rig->fraction);
}

static void stages_out_of_order_are_refused(void **state)
{
    flow_rig *rig = create_scene(state);
    const ppic_sweep sweep = first_sweep(rig);
    assert_int_equal(apply(rig, &rig->block, &rig->fraction), PPIC_MISSING_STAGE);
    assert_int_equal(ppic_compute_fluxes(rig->workspace, &rig->block, &rig->flow, (ppic_sweep)4,
                                         &rig->fraction, NULL),
                     PPIC_BAD_OPTION);
    assert_int_equal(
        ppic_compute_fluxes(rig->workspace, &rig->block, &rig->flow, sweep, &rig->fraction, NULL),
        PPIC_MISSING_STAGE);
    assert_int_equal(apply(rig, &rig->block, &rig->fraction), PPIC_MISSING_STAGE);

    assert_int_equal(find_part_fluxes(rig, rig->workspace, &rig->block, sweep, NULL), PPIC_OK);
    ppic_block other = rig->block;
    other.hi[1]--;
    assert_int_equal(apply(rig, &other, &rig->fraction), PPIC_MISSING_STAGE);
    assert_int_equal(apply(rig, &rig->block, &rig->fraction), PPIC_OK);
    assert_int_equal(apply(rig, &rig->block, &rig->fraction), PPIC_MISSING_STAGE);
    destroy_rig(rig);
}

static void the_update_checks_fields_that_changed_after_the_fluxes(void **state)
{
    flow_rig *rig = create_scene(state);
    const int32_t mixed[3] = {4, 5, 3};
    const ppic_field start = clone_rig_field(rig, &rig->fraction);
    assert_int_equal(find_part_fluxes(rig, rig->workspace, &rig->block, first_sweep(rig), NULL),
                     PPIC_OK);
    *rig_value(&rig->fraction, mixed) = signalling_nan();
    const ppic_field before = clone_rig_field(rig, &rig->fraction);
    for (int n = 0; n < 2; n++) {
        assert_int_equal(apply(rig, &rig->block, n == 0 ? &start : &before), PPIC_NOT_FINITE);
        assert_blames(rig, mixed);
        assert_true(have_same_bits(rig, &before, &rig->fraction));
    }
    destroy_rig(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_BOTH_SCHEMES(a_bad_value_in_a_field_names_its_cell),
        WITH_BOTH_SCHEMES(flow_through_a_wall_is_refused_unless_it_is_rounding),
        WITH_BOTH_SCHEMES(a_bad_fraction_is_found_in_a_long_row_of_liquid),
        WITH_BOTH_SCHEMES(a_bad_block_is_refused),
        WITH_BOTH_SCHEMES(bad_options_and_time_steps_are_refused),
        WITH_BOTH_SCHEMES(a_step_of_no_time_changes_nothing),
        WITH_BOTH_SCHEMES(null_pointers_are_refused),
        WITH_BOTH_SCHEMES(a_failed_exchange_takes_back_the_sweeps_and_the_ghosts),
        WITH_BOTH_SCHEMES(a_step_that_would_overfill_a_cell_is_taken_back),
        WITH_BOTH_SCHEMES(a_surface_too_steep_to_cut_is_refused),
        WITH_BOTH_SCHEMES(stages_out_of_order_are_refused),
        WITH_BOTH_SCHEMES(the_update_checks_fields_that_changed_after_the_fluxes)};
    return run_with_traps(tests);
}

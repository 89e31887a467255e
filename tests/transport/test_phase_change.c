/* An interface that moves along its normal, on blocks. */
#include "support/surface_rig.h"
#include "support/testing.h"

#include <math.h>

static const rig_plan CUBE = {{16, 16, 16}, .sides = PPIC_SIDE_WALL};
static const rig_plan SQUARE = {{16, 16, 1}, .sides = PPIC_SIDE_WALL};

/* Asserts that each step's converted volumes are its change. `distance` is in the plan's unit. */
static void grow(step_rig *rig, double distance, int steps)
{
    add_rig_growth(rig, distance * rig->flow->plan.unit);
    rig->flow->flow.time_step = 1.0 / steps;
    for (int step = 0; step < steps; step++) {
        const double before = sum_rig(rig, NULL);
        take_steps(rig, 1);
        const double after = sum_rig(rig, NULL);
        assert_near(sum_rig_field(rig, &rig->phase_change.converted), after - before,
                    1e-14 * fmax(before, after));
    }
    rig->options.phase_change = NULL;
}

/* The volume between the rig's liquid and a body's, which then takes its place. */
static double compare_with(step_rig *rig, rig_body body)
{
    flow_rig *flow = rig->flow;
    const ppic_field found = clone_rig_field(flow, &flow->fraction);
    double volume = 0.0;
    rig->fills_no_moments = true;
    fill_rig_body(rig, body);
    FOR_CELLS(cell, flow->block.lo, flow->block.hi)
    {
        volume += fabs(*rig_value(&found, cell) - *rig_value(&flow->fraction, cell)) *
                  rig_volume(rig, cell);
    }
    return volume;
}

/* The liquid grows by `distance`. Returns the volume in error over the volume that was swept. */
static double grow_body(step_rig *rig, rig_body body, double distance, int steps)
{
    fill_rig_body(rig, body);
    const double before = sum_rig(rig, NULL), outwards = body.is_gas ? -distance : distance;
    grow(rig, distance, steps);
    body.radius += body.thickness == 0.0 ? outwards : 0.0;
    body.thickness += body.thickness == 0.0 ? 0.0 : 2.0 * outwards;
    const double error = compare_with(rig, body), swept = fabs(sum_rig(rig, NULL) - before);
    destroy_step_rig(rig);
    return error / swept;
}

static void a_ball_stays_one_as_it_shrinks_or_grows(void **state)
{
    (void)state;
    for (int n = 0; n < 4; n++) {
        const bool has_moments = n % 2 != 0, grows = n / 2 != 0, is_gas = has_moments != grows;
        const rig_body ball = {{0.51, 0.48, 0.5}, grows ? 0.25 : 0.375, .is_gas = is_gas};
        assert_near(grow_body(create_still_rig(CUBE, has_moments), ball,
                              grows != is_gas ? 0.125 : -0.125, 5),
                    0.0, 4e-4);
    }
}

static void so_it_does_in_2d_about_an_axis_and_in_stretched_cells(void **state)
{
    (void)state;
    for (int n = 0; n < 12; n++) {
        rig_plan plan = n / 4 == 2 ? CUBE : SQUARE;
        plan.stretch = 0.3;
        plan.unit = n / 4 == 1 ? 1.0 : n % 3 == 0 ? 1e-20 : 1e20;
        step_rig *rig = create_still_rig(plan, n % 2 != 0);
        rig->flow->block.axisymmetry = n / 4 == 1 ? PPIC_ABOUT_X : PPIC_NO_AXIS;
        const rig_body ball = {{0.51, n / 4 == 1 ? 0.0 : 0.48, 0.5}, .radius = 0.33};
        assert_near(grow_body(rig, ball, n / 2 % 2 != 0 ? 0.1 : -0.1, 4), 0.0, 2e-3);
    }
}

static void so_it_does_in_cells_eight_times_as_long_as_thick(void **state)
{
    (void)state;
    step_rig *rig = create_still_rig(SQUARE, false);
    for (int n = 0; n <= 16 + 2 * RIG_GHOSTS; n++) {
        rig->flow->nodes[1][n] /= 8.0;
    }
    for (int n = 0; n < 4; n++) {
        set_rig_edge(rig, n / 2, n % 2, 0.0);
    }
    assert_near(grow_body(rig, (rig_body){{0.5, -0.4, 0.5}, .radius = 0.5}, -0.04, 4), 0.0, 1e-3);
}

static void nothing_passes_a_diagonal_wall_of_solid_cells(void **state)
{
    (void)state;
    step_rig *rig = create_still_rig(SQUARE, false);
    flow_rig *flow = rig->flow;
    fill_rig_body(rig, (rig_body){{0.7, 0.3, 0.5}, .radius = 0.15});
    set_rig_solid(flow, (int32_t[]){0, 0, 0}, (int32_t[]){1, 1, 1});
    for (int32_t i = 0; i < 16; i++) {
        *rig_value(&flow->block.solid, (int32_t[]){i, i, 0}) = 1.0;
    }
    grow(rig, 0.4, 10);
    assert_true(*rig_value(&flow->fraction, (int32_t[]){8, 7, 0}) == 1.0);
    FOR_CELLS(cell, flow->block.lo, flow->block.hi)
    {
        assert_true(cell[1] <= cell[0] || *rig_value(&flow->fraction, cell) == 0.0);
    }
    destroy_step_rig(rig);
}

static void a_long_step_is_cut_into_substeps(void **state)
{
    (void)state;
    const rig_body ball = {{0.51, 0.48, 0.5}, .radius = 0.2};
    assert_near(grow_body(create_still_rig(SQUARE, false), ball, 0.25, 1), 0.0, 3e-4);
}

/* Stefan's problem starts so. */
static void a_front_leaves_the_faces_in_which_it_lies(void **state)
{
    (void)state;
    static const double distances[] = {1e-9, -3e-5, 0.0625, -0.3};
    for (int n = 0; n < 16; n++) {
        const rig_body layer = {
            {0.5, 0.5, 0.5}, 0.0, .core = ROUND_PLANE, .direction = {n >= 8, n < 8, 0.0}};
        step_rig *rig = create_still_rig(SQUARE, n / 4 % 2 != 0);
        rig->flow->block.axisymmetry = n / 8 == 1 ? PPIC_ABOUT_X : PPIC_NO_AXIS;
        assert_near(grow_body(rig, layer, distances[n % 4], 6), 0.0, n % 4 < 2 ? 1e-6 : 1e-11);
    }
}

static void a_tilted_plane_moves_exactly(void **state)
{
    (void)state;
    step_rig *rig = create_still_rig(SQUARE, false);
    for (int side = 0; side < 2; side++) {
        set_rig_edge(rig, 0, side, 0.0);
    }
    const rig_body layer = {{0.5, 0.4, 0.5}, .core = ROUND_PLANE, .direction = {0.28, 0.96, 0.0}};
    assert_near(grow_body(rig, layer, 0.2, 11), 0.0, 1e-7);
}

static void a_drop_or_a_bubble_vanishes_without_a_trace(void **state)
{
    (void)state;
    for (int n = 0; n < 4; n++) {
        step_rig *rig = create_still_rig((rig_plan){{8, 8, 8}, .sides = PPIC_SIDE_PERIODIC}, n % 2);
        const bool is_gas = n / 2 != 0;
        fill_rig_body(rig, (rig_body){{0.51, 0.48, 0.5}, 0.3, .is_gas = is_gas});
        grow(rig, is_gas ? 0.4 : -0.4, 9);
        assert_true(sum_rig(rig, NULL) == (double)is_gas);
        destroy_step_rig(rig);
    }
}

/* The cap keeps its centre, so its angle changes. */
static void a_bubble_grows_at_a_wall(void **state)
{
    (void)state;
    for (int n = 0; n < 6; n++) {
        step_rig *rig = create_still_rig(n % 2 == 0 ? SQUARE : CUBE, n == 5);
        const double depth = n < 2 ? 0.0 : 0.15;
        if (n >= 2) {
            set_rig_edge(rig, 1, 0, 0.0);
        }
        const rig_body bubble = {{0.51, n < 4 ? -depth : depth, 0.5}, 0.3, .is_gas = true};
        assert_near(grow_body(rig, bubble, -0.12, 6), 0.0, n < 2 ? 3e-4 : 0.01);
    }
}

static void a_seed_smaller_than_a_cell_grows_at_its_speed(void **state)
{
    (void)state;
    for (int n = 0; n < 4; n++) {
        const rig_body seed = {{0.51 + 0.01 * n, 0.48, 0.5}, .radius = n < 2 ? 0.012 : 0.03};
        assert_near(grow_body(create_still_rig(CUBE, n % 2 != 0), seed, 0.22, 14), 0.0, 0.2);
    }
}

static void with_moments_films_threads_and_beads_thicken_and_thin(void **state)
{
    (void)state;
    const rig_body bodies[] = {
        {{0.51, 0.48, 0.5}, 0.3, .thickness = 0.012},
        {{0.51, 0.48, 0.5}, 0.012, .core = ROUND_LINE, .direction = {0.96, 0.28, 0.0}},
        {{0.53, 0.47, 0.53}, .radius = 0.016}};
    for (int n = 0; n < 6; n++) {
        rig_body body = bodies[n / 2];
        body.is_gas = n == 0 || n == 5;
        const double outwards = n % 2 == 0 ? 0.004 : -0.004;
        assert_near(
            grow_body(create_still_rig(CUBE, true), body, body.is_gas ? -outwards : outwards, 4),
            0.0, 0.1);
    }
    for (int n = 0; n < 3; n++) {
        step_rig *rig = create_still_rig(CUBE, true);
        fill_rig_body(rig, bodies[n]);
        grow(rig, -0.04, 2);
        assert_true(sum_rig(rig, NULL) == 0.0);
        destroy_step_rig(rig);
    }
}

static void a_wisp_is_no_seed_but_may_vanish(void **state)
{
    (void)state;
    step_rig *rig = create_still_rig(SQUARE, false);
    fill_rig_body(rig, (rig_body){{5.0, 5.0, 5.0}, .radius = 0.1});
    double *wisp = rig_value(&rig->flow->fraction, (int32_t[]){7, 7, 0});
    *wisp = 1e-6;
    grow(rig, 0.2, 2);
    assert_true(*wisp == 1e-6);
    grow(rig, -1e30, 1);
    assert_true(*wisp == 0.0);
    destroy_step_rig(rig);
}

/* The top of a disc advances and its bottom retreats, as if it were carried upwards. Pure cells
 * have signalling NaNs for speeds. */
static void speeds_may_differ_in_sign_and_are_read_in_mixed_cells_alone(void **state)
{
    (void)state;
    step_rig *rig = create_still_rig(SQUARE, false);
    flow_rig *flow = rig->flow;
    ppic_phase_change change = {.speed = add_rig_field(flow)};
    fill_rig_body(rig, (rig_body){{0.51, 0.4, 0.5}, .radius = 0.3});
    add_rig_geometry(rig);
    take_steps(rig, 1);
    rig->options.phase_change = &change;
    flow->flow.time_step = 0.004;
    for (int step = 0; step < 50; step++) {
        FOR_CELLS(cell, flow->block.lo, flow->block.hi)
        {
            const bool is_mixed = fabs(*rig_value(&flow->fraction, cell) - 0.5) < 0.5;
            *rig_value(&change.speed, cell) =
                is_mixed ? *rig_value(&rig->geometry.normal[1], cell) : signalling_nan();
        }
        take_steps(rig, 1);
    }
    assert_near(compare_with(rig, (rig_body){{0.51, 0.6, 0.5}, .radius = 0.3}), 0.0, 2e-3);
    destroy_step_rig(rig);
}

static void tracers_keep_their_values_and_report_what_went(void **state)
{
    for (int n = 0; n < 8; n++) {
        step_rig *rig =
            n < 4 ? create_still_rig(SQUARE, n % 2 != 0)
                  : create_thin_scene(state, n < 6 ? THIN_SOLID : THIN_ABOUT_X, n % 2, 1.0);
        if (n < 4) {
            fill_rig_body(rig, (rig_body){{0.5, 0.5, 0.5},
                                          n < 2 ? 0.3 : 0.0,
                                          .core = n < 2 ? ROUND_POINT : ROUND_PLANE,
                                          .direction = {0.0, 1.0, 0.0}});
            add_rig_tracers(rig);
        }
        const double before[2] = {sum_rig(rig, &rig->tracers[0]), sum_rig(rig, &rig->tracers[1])};
        add_rig_growth(rig, n % 2 == 0 ? 1.0 : -1.0);
        rig->flow->flow.time_step = 0.1;
        take_steps(rig, 1);
        for (int k = 0; k < 2; k++) {
            double range[2];
            find_tracer_range(rig, &rig->tracers[k], range);
            assert_true(range[0] >= 1.0 && range[1] <= 3.0);
            assert_true((rig->tracers[k].lost > 0.0) == ((k == 0) == (rig->speed < 0.0)));
            assert_near(sum_rig(rig, &rig->tracers[k]) + rig->tracers[k].lost, before[k], 1e-12);
        }
        destroy_step_rig(rig);
    }
}

static step_rig *step_scene(void **state, int scene, int split)
{
    step_rig *rig = create_thin_scene(state, scene / 2, scene % 4 < 2, 1.0);
    rig->options.moments = scene % 2 == 0 ? NULL : rig->options.moments;
    add_rig_growth(rig, scene % 4 < 2 ? -0.6 : 0.6);
    add_rig_geometry(rig);
    for (int axis = 0; axis < 3 && split == 1; axis++) {
        rig->cuts[axis] = rig->flow->plan.cells[axis] > 1 ? 3 - axis / 2 : 0;
    }
    rig->flow->flow.time_step *= 0.5;
    take_steps(rig, 1);
    if (split == 2) {
        renew_workspaces(rig);
    }
    take_steps(rig, 1);
    return rig;
}

static void any_split_or_a_restart_gives_the_same_bits(void **state)
{
    for (int scene = 0; scene < 2 * THIN_SCENES; scene++) {
        step_rig *whole = step_scene(state, scene, 0);
        assert_true(sum_rig_field(whole, &whole->phase_change.converted) != 0.0);
        for (int split = 1; split <= (scene % 3 == 0 ? 2 : 1); split++) {
            step_rig *parts = step_scene(state, scene, split);
            assert_true(have_same_step_fields(parts, whole));
            destroy_step_rig(parts);
        }
        destroy_step_rig(whole);
    }
}

static void bad_input_is_refused_and_changes_nothing(void **state)
{
    (void)state;
    static const ppic_status expected[] = {PPIC_NOT_FINITE,   PPIC_OUT_OF_RANGE, PPIC_CFL_EXCEEDED,
                                           PPIC_NULL_POINTER, PPIC_BAD_OPTION,   PPIC_SHARED_ARRAY,
                                           PPIC_SHARED_ARRAY, PPIC_SHARED_ARRAY, PPIC_NOT_FINITE};
    const double speeds[] = {NAN, 1e60, 1e40, 1.0};
    for (int n = 0; n < 9; n++) {
        step_rig *rigs[2];
        for (int k = 0; k < 2; k++) {
            rigs[k] = create_still_rig(SQUARE, false);
            fill_rig_body(rigs[k], (rig_body){{0.51, 0.48, 0.5}, .radius = 0.3});
            add_rig_growth(rigs[k], speeds[n < 3 ? n : 3]);
            rigs[k]->tracers->values = add_rig_field(rigs[k]->flow);
        }
        step_rig *rig = rigs[1];
        ppic_phase_change *change = &rig->phase_change;
        rig->flow->flow.time_step = 0.01;
        rig->options.tracers = rig->tracers;
        rig->options.tracer_count = n == 8;
        change->speed = n == 5 ? change->converted : n == 6 ? rig->flow->fraction : change->speed;
        change->speed.data = n == 3 ? NULL : change->speed.data;
        change->converted = n == 7 ? rig->flow->fraction : change->converted;
        change->reserved[7] = n == 4;
        assert_int_equal(try_step(rig), expected[n]);
        int32_t cell[3];
        assert_int_equal(ppic_failed_cell(rig->workspaces[0], cell),
                         n < 2 || n == 8 ? PPIC_OK : PPIC_BAD_INDEX);
        assert_true(have_same_step_fields(rig, rigs[0]));
        destroy_step_rig(rigs[0]);
        destroy_step_rig(rig);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_ball_stays_one_as_it_shrinks_or_grows),
        cmocka_unit_test(so_it_does_in_2d_about_an_axis_and_in_stretched_cells),
        cmocka_unit_test(so_it_does_in_cells_eight_times_as_long_as_thick),
        cmocka_unit_test(nothing_passes_a_diagonal_wall_of_solid_cells),
        cmocka_unit_test(a_long_step_is_cut_into_substeps),
        cmocka_unit_test(a_front_leaves_the_faces_in_which_it_lies),
        cmocka_unit_test(a_tilted_plane_moves_exactly),
        cmocka_unit_test(a_drop_or_a_bubble_vanishes_without_a_trace),
        cmocka_unit_test(a_bubble_grows_at_a_wall),
        cmocka_unit_test(a_seed_smaller_than_a_cell_grows_at_its_speed),
        cmocka_unit_test(with_moments_films_threads_and_beads_thicken_and_thin),
        cmocka_unit_test(a_wisp_is_no_seed_but_may_vanish),
        cmocka_unit_test(speeds_may_differ_in_sign_and_are_read_in_mixed_cells_alone),
        WITH_BOTH_SCHEMES(tracers_keep_their_values_and_report_what_went),
        WITH_SCHEME("any_split_or_a_restart_gives_the_same_bits",
                    any_split_or_a_restart_gives_the_same_bits, 1),
        cmocka_unit_test(bad_input_is_refused_and_changes_nothing)};
    return run_with_traps(tests);
}

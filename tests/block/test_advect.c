/* Whole steps: what they conserve, where the liquid ends up, and what lies at the sides. */
#include "support/flow_rig.h"
#include "support/random.h"
#include "support/testing.h"

#include <math.h>

static const double OFF_CENTRE[3] = {0.46, 0.53, 0.41};
static const double OBLIQUE[3] = {1.0, -0.5, 0.25};

/* Also asserts that something moved. */
static void assert_conserves(flow_rig *rig, int steps)
{
    const ppic_field start = clone_rig_field(rig, &rig->fraction);
    const double before = rig_liquid(rig);
    advance_rig(rig, steps);
    assert_near(rig_liquid(rig) / before, 1.0, 1e-14);
    assert_true(largest_difference(rig, &start, &rig->fraction) > 0.1);
}

static int count_mixed(const flow_rig *rig)
{
    int count = 0;
    FOR_CELLS(cell, rig->block.lo, rig->block.hi)
    {
        count += fabs(*rig_value(&rig->fraction, cell) - 0.5) < 0.5 - PPIC_FRACTION_TOLERANCE;
    }
    return count;
}

static void a_ball_arrives_where_the_flow_takes_it_and_sheds_no_wisps(void **state)
{
    const double most_error[3] = {2e-3, 2e-2, 1e-1}; /* By method. */
    for (int method = 0; method < 3; method++) {
        flow_rig *rig = create_cube_rig(state, 16, 0.0, PPIC_SIDE_PERIODIC);
        rig->options.fit.method = method;
        const double end[3] = {OFF_CENTRE[0] + 0.25, OFF_CENTRE[1] - 0.125, OFF_CENTRE[2] + 0.0625};
        fill_rig_ball(rig, end, 0.27);
        const ppic_field exact = clone_rig_field(rig, &rig->fraction);
        const int exact_count = count_mixed(rig);
        fill_rig_ball(rig, OFF_CENTRE, 0.27);
        set_uniform_flow(rig, OBLIQUE, 0.5);
        assert_conserves(rig, 8);
        assert_near(largest_difference(rig, &exact, &rig->fraction), 0.0, most_error[method]);
        assert_near(count_mixed(rig), exact_count,
                    (method == PPIC_PLIC ? 0.2 : 0.05) * exact_count);
        destroy_rig(rig);
    }
}

static void a_swirl_between_walls_on_a_stretched_grid_keeps_volume_and_bounds(void **state)
{
    flow_rig *rig = create_cube_rig(state, 12, 0.3, PPIC_SIDE_WALL);
    const double on_a_wall[3] = {0.4, 0.22, 0.55};
    fill_rig_ball(rig, on_a_wall, 0.3);
    set_swirling_flow(rig, 0.4);
    assert_conserves(rig, 12);
    destroy_rig(rig);
}

static void long_cells_far_from_the_origin_keep_volume_and_bounds(void **state)
{
    for (int method = 0; method < 3; method++) {
        flow_rig *rig = create_cube_rig(state, 10, 0.0, PPIC_SIDE_WALL);
        rig->options.fit.method = method;
        fill_rig_ball(rig, OFF_CENTRE, 0.3);
        for (int i = 0; i <= 10 + 2 * RIG_GHOSTS; i++) {
            rig->nodes[0][i] *= 1000.0;
            rig->nodes[1][i] += 1e5;
        }
        set_swirling_flow(rig, 0.4);
        assert_conserves(rig, 6);
        destroy_rig(rig);
    }
}

static void random_and_barely_mixed_fractions_keep_volume_and_bounds(void **state)
{
    const double extremes[6] = {-1e-15, 1.0 + 1e-15, 1e-10, 1.0 - 1e-10, 0.0, 0.5};
    random_stream stream = {3};
    flow_rig *rig = create_cube_rig(state, 8, 0.0, PPIC_SIDE_PERIODIC);
    FOR_CELLS(cell, rig->block.lo, rig->block.hi)
    {
        const int pick = random_below(&stream, 12);
        *rig_value(&rig->fraction, cell) =
            pick < 6 ? extremes[pick] : random_uniform(&stream, 0, 1);
    }
    fill_rig_ghosts(rig);
    set_swirling_flow(rig, 0.16);
    assert_conserves(rig, 4);
    destroy_rig(rig);
}

/* Twelfths make widths that differ by rounding from one period to the next. */
static void rough_fractions_keep_their_volume_across_inexact_periodic_sides(void **state)
{
    random_stream stream = {5};
    flow_rig *rig = create_cube_rig(state, 12, 0.0, PPIC_SIDE_PERIODIC);
    FOR_CELLS(cell, rig->block.lo, rig->block.hi)
    {
        const bool is_near_a_side = (cell[0] + 2) % 12 < 4;
        *rig_value(&rig->fraction, cell) = is_near_a_side ? 0.25 * random_below(&stream, 5) : 0.0;
    }
    fill_rig_ghosts(rig);
    set_uniform_flow(rig, OBLIQUE, 0.4);
    assert_conserves(rig, 2);
    destroy_rig(rig);
}

static void a_front_on_a_grid_plane_flows_in_and_then_out(void **state)
{
    flow_rig *rig = create_cube_rig(state, 4, 0.0, PPIC_SIDE_PERIODIC);
    rig->options.sides.kind[1][0] = PPIC_SIDE_OUTFLOW;
    rig->options.sides.kind[1][1] = PPIC_SIDE_INFLOW;
    rig->options.sides.inflow[1][1] = 1.0;
    fill_rig_ball(rig, OFF_CENTRE, -1.0);
    const double downward[3] = {0.3, -1.0, 0.0};
    set_uniform_flow(rig, downward, 0.4);
    for (int step = 1; step <= 12; step++) {
        advance_rig(rig, 1);
        FOR_CELLS(cell, rig->block.lo, rig->block.hi)
        {
            const double reached = 0.4 * step - (3 - cell[1]);
            assert_near(*rig_value(&rig->fraction, cell), fmin(fmax(reached, 0.0), 1.0), 1e-13);
        }
    }
    destroy_rig(rig);
}

static void solid_cells_are_sealed_and_never_read(void **state)
{
    flow_rig *rig = create_cube_rig(state, 12, 0.0, PPIC_SIDE_PERIODIC);
    fill_rig_ball(rig, OFF_CENTRE, 0.3);
    const int32_t lo[3] = {2, 4, 3};
    const int32_t hi[3] = {5, 7, 6};
    set_rig_solid(rig, lo, hi);
    set_swirling_flow(rig, 0.25);
    FOR_CELLS(cell, lo, hi)
    {
        *rig_value(&rig->fraction, cell) = signalling_nan();
        for (int axis = 0; axis < 3; axis++) {
            double *low_face = rig_value(&rig->flow.velocity[axis], cell);
            low_face[0] = low_face[rig->flow.velocity[axis].stride[axis]] = signalling_nan();
        }
    }
    assert_conserves(rig, 10);

    const ppic_fluxes fluxes = add_rig_fluxes(rig, true);
    assert_int_equal(ppic_advect(rig->workspace, &rig->block, &rig->flow, &rig->options,
                                 &rig->fraction, &fluxes),
                     PPIC_OK);
    FOR_CELLS(cell, lo, hi)
    {
        const int32_t after[3] = {cell[0] + 1, cell[1], cell[2]};
        assert_near(*rig_value(&fluxes.volume[0], after), 0.0, 0.0);
        assert_near(*rig_value(&fluxes.first[0][0], after), 0.0, 0.0);
    }
    destroy_rig(rig);
}

static void a_flat_block_matches_one_that_is_uniform_along_that_axis(void **state)
{
    for (int flat = 0; flat < 3; flat++) {
        rig_plan plan = {.cells = {14, 14, 14},
                         .sides = PPIC_SIDE_PERIODIC,
                         .scheme = *(ppic_scheme *)*state,
                         .method = PPIC_PLIC};
        plan.cells[flat] = 2;
        flow_rig *thick = create_rig(plan);
        plan.cells[flat] = 1;
        flow_rig *thin = create_rig(plan);
        fill_rig_ball(thin, OFF_CENTRE, 0.3);
        set_swirling_flow(thin, 0.4);
        const ppic_field *from[4] = {&thin->flow.velocity[0], &thin->flow.velocity[1],
                                     &thin->flow.velocity[2], &thin->fraction};
        const ppic_field *to[4] = {&thick->flow.velocity[0], &thick->flow.velocity[1],
                                   &thick->flow.velocity[2], &thick->fraction};
        for (int n = 0; n < 4; n++) {
            FOR_CELLS(cell, thick->block.lo, thick->block.hi)
            {
                int32_t source[3] = {cell[0], cell[1], cell[2]};
                source[flat] = 0;
                *rig_value(to[n], cell) = *rig_value(from[n], source);
            }
            assert_int_equal(ppic_fill_ghosts(&thick->block, &thick->options.sides, to[n]),
                             PPIC_OK);
        }
        thick->flow.time_step = thin->flow.time_step;
        thin->flow.velocity[flat].data = NULL;
        assert_conserves(thin, 4);
        advance_rig(thick, 4);
        assert_near(largest_difference(thin, &thin->fraction, &thick->fraction), 0.0, 1e-6);
        destroy_rig(thin);
        destroy_rig(thick);
    }
}

static void the_returned_fluxes_account_for_the_change_of_every_cell(void **state)
{
    flow_rig *rig = create_cube_rig(state, 12, 0.2, PPIC_SIDE_PERIODIC);
    fill_rig_ball(rig, OFF_CENTRE, 0.37);
    set_swirling_flow(rig, 0.45);
    const ppic_field start = clone_rig_field(rig, &rig->fraction);
    const ppic_fluxes fluxes = add_rig_fluxes(rig, false);
    assert_int_equal(ppic_advect(rig->workspace, &rig->block, &rig->flow, &rig->options,
                                 &rig->fraction, &fluxes),
                     PPIC_OK);
    assert_fluxes_balance(rig, &start, &fluxes);
    destroy_rig(rig);
}

static void pure_cells_beside_a_standing_interface_gather_no_rounding(void **state)
{
    flow_rig *rig = create_rig((rig_plan){.cells = {3, 6, 3},
                                          .stretch = 0.1,
                                          .sides = PPIC_SIDE_PERIODIC,
                                          .scheme = *(ppic_scheme *)*state});
    const double layers[6] = {0.0, 0.6, 1.0, 1.0, 0.4, 0.0};
    FOR_CELLS(cell, rig->block.lo, rig->block.hi)
    {
        *rig_value(&rig->fraction, cell) = layers[cell[1]];
    }
    fill_rig_ghosts(rig);
    for (int step = 0; step < 20; step++) {
        const double sway[3] = {0.7, step % 2 == 0 ? 0.1 : -0.1, 0.3};
        set_uniform_flow(rig, sway, 0.3);
        advance_rig(rig, 1);
    }
    FOR_CELLS(cell, rig->block.lo, rig->block.hi)
    {
        const bool is_pure = cell[1] % 3 != 1;
        assert_near(*rig_value(&rig->fraction, cell), layers[cell[1]], is_pure ? 0.0 : 1e-12);
    }
    destroy_rig(rig);
}

static void a_workspace_that_has_grown_stays_the_same_size(void **state)
{
    flow_rig *rig = create_cube_rig(state, 12, 0.0, PPIC_SIDE_PERIODIC);
    fill_rig_ball(rig, OFF_CENTRE, 0.25);
    set_uniform_flow(rig, OBLIQUE, 0.1);
    advance_rig(rig, 2);
    const size_t bytes = ppic_workspace_bytes(rig->workspace);
    advance_rig(rig, 6);
    assert_int_equal(ppic_workspace_bytes(rig->workspace), bytes);
    destroy_rig(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_BOTH_SCHEMES(a_ball_arrives_where_the_flow_takes_it_and_sheds_no_wisps),
        WITH_BOTH_SCHEMES(a_swirl_between_walls_on_a_stretched_grid_keeps_volume_and_bounds),
        WITH_BOTH_SCHEMES(long_cells_far_from_the_origin_keep_volume_and_bounds),
        WITH_BOTH_SCHEMES(random_and_barely_mixed_fractions_keep_volume_and_bounds),
        WITH_BOTH_SCHEMES(rough_fractions_keep_their_volume_across_inexact_periodic_sides),
        WITH_BOTH_SCHEMES(a_front_on_a_grid_plane_flows_in_and_then_out),
        WITH_BOTH_SCHEMES(solid_cells_are_sealed_and_never_read),
        WITH_BOTH_SCHEMES(a_flat_block_matches_one_that_is_uniform_along_that_axis),
        WITH_BOTH_SCHEMES(the_returned_fluxes_account_for_the_change_of_every_cell),
        WITH_BOTH_SCHEMES(pure_cells_beside_a_standing_interface_gather_no_rounding),
        WITH_BOTH_SCHEMES(a_workspace_that_has_grown_stays_the_same_size)};
    return run_with_traps(tests);
}

/* Steps on input as solvers hand it over: rounded, with residuals, and fast away from the liquid.
 */
#include "support/flow_rig.h"
#include "support/random.h"
#include "support/testing.h"

#include <math.h>

static const double CENTRE[3] = {0.51, 0.48, 0.53};
static const double OBLIQUE[3] = {1.0, 0.85, 0.7};

static double cfl_limit(const flow_rig *rig)
{
    return rig->options.scheme == PPIC_SPLIT ? 0.5 : 1.0;
}

/* Whole steps and stages in turn. */
static void advance_both_ways(flow_rig *rig, int pairs)
{
    const ppic_field start = add_rig_field(rig);
    for (int n = 0; n < pairs; n++) {
        advance_rig(rig, 1);
        advance_rig_in_stages(rig, &start);
    }
}

static ppic_status try_step(flow_rig *rig)
{
    return ppic_advect(rig->workspace, &rig->block, &rig->flow, &rig->options, &rig->fraction,
                       NULL);
}

static void pure_cells_that_overshoot_keep_their_volume_and_move_as_pure(void **state)
{
    for (int method = 0; method < 4; method++) {
        random_stream stream = {1};
        flow_rig *rigs[2];
        for (int n = 0; n < 2; n++) {
            rigs[n] = create_cube_rig(state, 12, 0.1, PPIC_SIDE_PERIODIC);
            rigs[n]->options.fit.method = method;
            fill_rig_ball(rigs[n], CENTRE, 0.33);
            set_uniform_flow(rigs[n], OBLIQUE, 0.3);
        }
        FOR_CELLS(cell, rigs[0]->block.lo, rigs[0]->block.hi)
        {
            double *f = rig_value(&rigs[0]->fraction, cell);
            const double excess =
                fmin(random_log_uniform(&stream, 1e-11, 1e-3), PPIC_MAX_OVERSHOOT);
            *f += *f == 1.0 ? excess : *f == 0.0 ? -excess : 0.0;
        }
        fill_rig_ghosts(rigs[0]);
        rigs[0]->overshoot = PPIC_MAX_OVERSHOOT;
        const double before = rig_liquid(rigs[0]);
        advance_both_ways(rigs[0], 2);
        advance_both_ways(rigs[1], 2);
        assert_near(rig_liquid(rigs[0]) / before, 1.0, 1e-14);
        assert_near(largest_difference(rigs[0], &rigs[0]->fraction, &rigs[1]->fraction), 0.0, 2e-2);
        destroy_rig(rigs[0]);
        destroy_rig(rigs[1]);
    }
}

static void add_residual(flow_rig *rig, double residual)
{
    random_stream stream = {2};
    for (int axis = 0; axis < 3; axis++) {
        FOR_CELLS(cell, rig->block.lo, rig->block.hi)
        {
            *rig_value(&rig->flow.velocity[axis], cell) *=
                1.0 + random_uniform(&stream, -residual, residual);
        }
    }
    assert_int_equal(
        ppic_fill_velocity_ghosts(&rig->block, &rig->options.sides, rig->flow.velocity), PPIC_OK);
}

static void a_long_run_with_residual_divergence_accepts_its_own_results(void **state)
{
    const double residuals[2] = {1e-6, 1e-3};
    for (int n = 0; n < 2; n++) {
        flow_rig *rig = create_rig((rig_plan){
            .cells = {16, 16, 1}, .sides = PPIC_SIDE_PERIODIC, .scheme = *(ppic_scheme *)*state});
        fill_rig_ball(rig, CENTRE, 0.3);
        set_uniform_flow(rig, OBLIQUE, 0.9 * cfl_limit(rig));
        add_residual(rig, residuals[n]);
        rig->overshoot = PPIC_MAX_OVERSHOOT;
        const double before = rig_liquid(rig);
        advance_both_ways(rig, 100);
        assert_near(rig_liquid(rig) / before, 1.0, 10.0 * residuals[n]);
        destroy_rig(rig);
    }
}

static void cells_that_a_flat_front_flushes_keep_no_residual(void **state)
{
    (void)state;
    const double along_x[3] = {1.0, 0.0, 0.0};
    const double layers[8] = {0.0, 0.7, 1.0, 1.0, 0.3, 0.0, 0.0, 0.0};
    flow_rig *rig = create_rig((rig_plan){.cells = {8, 4, 1},
                                          .sides = PPIC_SIDE_PERIODIC,
                                          .scheme = PPIC_UNSPLIT,
                                          .method = PPIC_PLIC});
    FOR_CELLS(cell, rig->block.lo, rig->block.hi)
    {
        *rig_value(&rig->fraction, cell) = layers[cell[0]];
    }
    fill_rig_ghosts(rig);
    set_uniform_flow(rig, along_x, 0.9);
    add_residual(rig, 1e-6);
    advance_rig(rig, 1);
    for (int32_t j = 0; j < 4; j++) {
        assert_near(*rig_value(&rig->fraction, (int32_t[]){1, j, 0}), 0.0, 0.0);
        assert_near(*rig_value(&rig->fraction, (int32_t[]){4, j, 0}), 1.0, 0.0);
    }
    destroy_rig(rig);
}

/* A drop or a bubble in a slow stream, with a jet of this CFL number and a wisp 4 cells from it. */
static flow_rig *create_stream(void **state, bool is_bubble, double jet)
{
    const double centre[3] = {0.5, 0.25, 0.5};
    const double along_x[3] = {1.0, 0.0, 0.0};
    flow_rig *rig = create_rig((rig_plan){
        .cells = {16, 16, 1}, .sides = PPIC_SIDE_PERIODIC, .scheme = *(ppic_scheme *)*state});
    fill_rig_ball(rig, centre, 0.17);
    set_uniform_flow(rig, along_x, 0.3);
    *rig_value(&rig->fraction, (int32_t[]){5, 12, 0}) = jet > 1.0 ? 1e-9 : 0.0;
    FOR_CELLS(cell, rig->block.lo, rig->block.hi)
    {
        double *f = rig_value(&rig->fraction, cell);
        *f = is_bubble ? 1.0 - *f : *f;
        *rig_value(&rig->flow.velocity[0], cell) = cell[1] >= 11 && cell[1] < 14 ? jet / 0.3 : 1.0;
    }
    fill_rig_ghosts(rig);
    assert_int_equal(
        ppic_fill_velocity_ghosts(&rig->block, &rig->options.sides, rig->flow.velocity), PPIC_OK);
    return rig;
}

static void any_speed_passes_where_no_interface_is_near(void **state)
{
    for (int n = 0; n < 4; n++) {
        flow_rig *slow = create_stream(state, n % 2 == 1, 0.3);
        flow_rig *fast = create_stream(state, n % 2 == 1, n < 2 ? 2.0 : 1e40);
        const double before = rig_liquid(fast);
        advance_both_ways(slow, 2);
        advance_both_ways(fast, 2);
        assert_near(rig_liquid(fast) / before, 1.0, 1e-14);
        assert_near(largest_difference(fast, &fast->fraction, &slow->fraction), 0.0, 1.001e-9);

        const ppic_fluxes fluxes = add_rig_fluxes(fast, true);
        const int32_t in_jet[3] = {12, 12, 0};
        assert_int_equal(ppic_advect(fast->workspace, &fast->block, &fast->flow, &fast->options,
                                     &fast->fraction, &fluxes),
                         PPIC_OK);
        assert_near(*rig_value(&fluxes.volume[0], in_jet) * 256.0 / (n < 2 ? 2.0 : 1e40), n % 2,
                    1e-14);

        *rig_value(&fast->fraction, in_jet) = n % 2 == 1 ? 0.999 : 0.001;
        assert_int_equal(try_step(fast), PPIC_CFL_EXCEEDED);
        destroy_rig(slow);
        destroy_rig(fast);
    }
}

static void a_fast_face_is_refused_just_if_a_cell_that_touches_it_has_an_interface(void **state)
{
    const int32_t face[3] = {3, 3, 0};
    flow_rig *rig = create_rig((rig_plan){
        .cells = {7, 7, 1}, .sides = PPIC_SIDE_PERIODIC, .scheme = *(ppic_scheme *)*state});
    set_uniform_flow(rig, OBLIQUE, 0.01);
    *rig_value(&rig->flow.velocity[0], face) = 200.0;
    FOR_CELLS(speck, rig->block.lo, rig->block.hi)
    {
        fill_rig_ball(rig, CENTRE, -1.0);
        *rig_value(&rig->fraction, speck) = 1e-3;
        fill_rig_ghosts(rig);
        const bool touches = speck[0] >= 2 && speck[0] <= 3 && speck[1] >= 2 && speck[1] <= 4;
        assert_int_equal(try_step(rig), touches ? PPIC_CFL_EXCEEDED : PPIC_OK);
    }
    destroy_rig(rig);
}

/* Cells of 0 and 1 at random, whose symmetries leave many a fit undecided. */
static flow_rig *create_spray(void **state, ppic_method method)
{
    random_stream stream = {6};
    flow_rig *rig = create_rig((rig_plan){.cells = {6, 7, 5},
                                          .sides = PPIC_SIDE_PERIODIC,
                                          .scheme = *(ppic_scheme *)*state,
                                          .method = method});
    for (int n = 0; n < 3 * (RIG_MOST_CELLS + 2 * RIG_GHOSTS); n++) {
        const int node = n / 3;
        rig->nodes[n % 3][node] = 0.1 * (node - RIG_GHOSTS);
    }
    FOR_CELLS(cell, rig->block.lo, rig->block.hi)
    {
        *rig_value(&rig->fraction, cell) = random_below(&stream, 5) == 0;
    }
    fill_rig_ghosts(rig);
    set_uniform_flow(rig, (double[]){1.0, 0.5, 0.5}, 0.25);
    return rig;
}

static void periodic_sides_of_float_nodes_keep_a_spray_in_steps_and_stages_alike(void **state)
{
    flow_rig *rigs[2];
    for (int n = 0; n < 2; n++) {
        rigs[n] = create_spray(state, PPIC_REFINED);
        rigs[n]->overshoot = PPIC_MAX_OVERSHOOT;
        for (int i = 0; i < RIG_MOST_CELLS; i++) {
            rigs[n]->nodes[1][i] = (float)rigs[n]->nodes[1][i];
        }
    }
    const double before = rig_liquid(rigs[0]);
    const ppic_field start = add_rig_field(rigs[1]);
    for (int step = 0; step < 3; step++) {
        advance_rig(rigs[0], 1);
        advance_rig_in_stages(rigs[1], &start);
    }
    assert_near(rig_liquid(rigs[0]) / before, 1.0, 1e-14);
    assert_near(largest_difference(rigs[0], &rigs[0]->fraction, &rigs[1]->fraction), 0.0, 0.0);
    destroy_rig(rigs[0]);
    destroy_rig(rigs[1]);
}

static int wrap_ghosts(const ppic_field *fraction, void *context)
{
    const flow_rig *rig = context;
    return ppic_fill_ghosts(&rig->block, &rig->options.sides, fraction) != PPIC_OK;
}

static void a_spray_keeps_its_volume_across_periodic_sides_that_the_host_exchanges(void **state)
{
    for (int n = 0; n < 4; n++) {
        flow_rig *rig = create_spray(state, (ppic_method)(n % 3));
        for (int i = 0; n == 3 && i < RIG_MOST_CELLS; i++) {
            rig->nodes[0][i] = 7.0 + 1.3 * rig->nodes[0][i];
        }
        ppic_advect_options hosted = {.scheme = rig->options.scheme,
                                      .fit = rig->options.fit,
                                      .exchange = wrap_ghosts,
                                      .context = rig};
        const double before = rig_liquid(rig);
        for (; hosted.step_index < 8; hosted.step_index++) {
            assert_int_equal(
                ppic_advect(rig->workspace, &rig->block, &rig->flow, &hosted, &rig->fraction, NULL),
                PPIC_OK);
        }
        assert_near(rig_liquid(rig) / before, 1.0, 1e-13);
        destroy_rig(rig);
    }
}

static void a_part_of_a_periodic_block_gets_the_fluxes_of_the_whole(void **state)
{
    flow_rig *rig = create_spray(state, PPIC_PLIC);
    const ppic_sweep sweep = rig->options.scheme == PPIC_SPLIT ? PPIC_SWEEP_X : PPIC_SWEEP_UNSPLIT;
    advance_rig(rig, 1);
    assert_int_equal(ppic_find_planes(rig->workspace, &rig->block, &rig->fraction), PPIC_OK);
    assert_int_equal(ppic_fill_ghost_interfaces(rig->workspace, &rig->block, &rig->options.sides),
                     PPIC_OK);
    ppic_block parts[3] = {rig->block, rig->block, rig->block};
    parts[1].hi[0] = parts[2].lo[0] = 3;
    ppic_fluxes fluxes[3];
    for (int n = 0; n < 3; n++) {
        fluxes[n] = add_rig_fluxes(rig, false);
        assert_int_equal(ppic_compute_fluxes(rig->workspace, &parts[n], &rig->flow, sweep,
                                             &rig->fraction, &fluxes[n]),
                         PPIC_OK);
        FOR_CELLS(face, parts[n].lo, parts[n].hi)
        {
            assert_near(*rig_value(&fluxes[n].volume[0], face),
                        *rig_value(&fluxes[0].volume[0], face), 1e-17);
        }
    }
    destroy_rig(rig);
}

static void nodes_rounded_to_floats_pass_at_the_nominal_limit_and_no_further(void **state)
{
    const double along_x[3] = {1.0, 0.0, 0.0};
    for (int n = 0; n < 2; n++) {
        flow_rig *rig = create_rig((rig_plan){
            .cells = {15, 12, 1}, .sides = PPIC_SIDE_PERIODIC, .scheme = *(ppic_scheme *)*state});
        fill_rig_ball(rig, CENTRE, 0.25);
        set_uniform_flow(rig, along_x, cfl_limit(rig));
        for (int i = 0; i <= 15 + 2 * RIG_GHOSTS; i++) {
            rig->nodes[0][i] = (float)(rig->nodes[0][i] + 100.0 * n);
        }
        rig->overshoot = PPIC_MAX_OVERSHOOT;
        const double before = rig_liquid(rig);
        advance_both_ways(rig, 8);
        assert_near(rig_liquid(rig) / before, 1.0, 1e-14);
        rig->flow.time_step *= n == 0 ? 1.0001 : 1.002;
        assert_int_equal(try_step(rig), PPIC_CFL_EXCEEDED);
        destroy_rig(rig);
    }
}

static void a_wall_with_the_rounding_of_floats_loses_no_more_than_that_carries(void **state)
{
    const double on_a_wall[3] = {0.95, 0.5, 0.5};
    flow_rig *rig = create_rig((rig_plan){
        .cells = {16, 16, 1}, .sides = PPIC_SIDE_WALL, .scheme = *(ppic_scheme *)*state});
    fill_rig_ball(rig, on_a_wall, 0.3);
    set_swirling_flow(rig, 0.4);
    for (int32_t j = 0; j < 16; j++) {
        *rig_value(&rig->flow.velocity[0], (int32_t[]){16, j, 0}) =
            1e-7 / 16.0 / rig->flow.time_step;
    }
    rig->overshoot = PPIC_MAX_OVERSHOOT;
    const double before = rig_liquid(rig);
    advance_both_ways(rig, 5);
    assert_near(rig_liquid(rig), before, 10 * 1e-7 / 16.0);
    destroy_rig(rig);
}

/* Flow along an axis from side `from`, with a pipe's profile in a hole of this radius in cells. */
static flow_rig *create_nozzle(void **state, int axis, int from, double radius, double share)
{
    flow_rig *rig = create_cube_rig(state, 8, 0.0, PPIC_SIDE_PERIODIC);
    rig->options.sides.kind[axis][from] = PPIC_SIDE_INFLOW;
    rig->options.sides.kind[axis][1 - from] = PPIC_SIDE_OUTFLOW;
    rig->options.sides.inflow[axis][from] = share;
    rig->flow.time_step = 1.0 / 8.0;
    const int32_t past_faces[3] = {9, 9, 9};
    FOR_CELLS(cell, rig->block.lo, past_faces)
    {
        const double r = hypot(cell[(axis + 1) % 3] - 3.5, cell[(axis + 2) % 3] - 3.5) / radius;
        *rig_value(&rig->fraction, cell) = 0.0;
        for (int i = 0; i < 3; i++) {
            const double speed = (from == 0 ? 0.45 : -0.45) * fmax(1.0 - r * r, 0.0);
            *rig_value(&rig->flow.velocity[i], cell) = i == axis ? speed : 0.0;
        }
    }
    fill_rig_ghosts(rig);
    assert_int_equal(
        ppic_fill_velocity_ghosts(&rig->block, &rig->options.sides, rig->flow.velocity), PPIC_OK);
    return rig;
}

static void a_nozzle_in_a_plate_admits_its_share_of_the_flow_rate(void **state)
{
    const double shares[3] = {1.0, 0.5, 0.1};
    for (int n = 0; n < 6; n++) {
        const int axis = n % 3;
        flow_rig *rig = create_nozzle(state, axis, n % 2, 3.0, shares[n / 2]);
        rig->options.fit.method = n % 3;
        double rate = 0.0;
        FOR_CELLS(cell, rig->block.lo, rig->block.hi)
        {
            rate += cell[axis] == 0 ? fabs(*rig_value(&rig->flow.velocity[axis], cell)) : 0.0;
        }
        advance_both_ways(rig, 3);
        assert_near(rig_liquid(rig) * 512.0 / (6.0 * rate), shares[n / 2], 1e-13);
        destroy_rig(rig);
    }
}

static void an_oblique_mixture_enters_evenly_with_the_moments_of_its_share(void **state)
{
    const double velocity[3] = {1.0, 0.6, -0.3};
    flow_rig *rig = create_nozzle(state, 0, 0, 1.0, 0.3);
    set_uniform_flow(rig, velocity, 0.4);
    const ppic_fluxes fluxes = add_rig_fluxes(rig, true);
    assert_int_equal(ppic_advect(rig->workspace, &rig->block, &rig->flow, &rig->options,
                                 &rig->fraction, &fluxes),
                     PPIC_OK);
    const int32_t face[3] = {0, 3, 4};
    const double volume = 0.3 * 0.4 / 512.0;
    assert_near(*rig_value(&rig->fraction, face), 0.3 * 0.4, 1e-9);
    assert_near(*rig_value(&fluxes.volume[0], face), volume, 1e-18);
    assert_near(*rig_value(&fluxes.first[0][0], face), -0.2 / 8.0 * volume, 1e-18);
    if (rig->options.scheme == PPIC_UNSPLIT) {
        /* The side face draws on the wedge that lies beyond the inflow. */
        assert_near(*rig_value(&fluxes.volume[1], face), 0.5 * 0.24 * volume, 1e-18);
    }
    destroy_rig(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_BOTH_SCHEMES(pure_cells_that_overshoot_keep_their_volume_and_move_as_pure),
        WITH_BOTH_SCHEMES(a_long_run_with_residual_divergence_accepts_its_own_results),
        cmocka_unit_test(cells_that_a_flat_front_flushes_keep_no_residual),
        WITH_BOTH_SCHEMES(any_speed_passes_where_no_interface_is_near),
        WITH_BOTH_SCHEMES(a_fast_face_is_refused_just_if_a_cell_that_touches_it_has_an_interface),
        WITH_BOTH_SCHEMES(periodic_sides_of_float_nodes_keep_a_spray_in_steps_and_stages_alike),
        WITH_BOTH_SCHEMES(a_spray_keeps_its_volume_across_periodic_sides_that_the_host_exchanges),
        WITH_BOTH_SCHEMES(a_part_of_a_periodic_block_gets_the_fluxes_of_the_whole),
        WITH_BOTH_SCHEMES(nodes_rounded_to_floats_pass_at_the_nominal_limit_and_no_further),
        WITH_BOTH_SCHEMES(a_wall_with_the_rounding_of_floats_loses_no_more_than_that_carries),
        WITH_BOTH_SCHEMES(a_nozzle_in_a_plate_admits_its_share_of_the_flow_rate),
        WITH_BOTH_SCHEMES(an_oblique_mixture_enters_evenly_with_the_moments_of_its_share)};
    return run_with_traps(tests);
}

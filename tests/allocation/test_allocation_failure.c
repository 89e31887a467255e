/* When the library allocates, and what it does when it cannot. */
#include "support/reference.h"
#include "support/solids_of_triangles.h"
#include "support/solver_cycle.h"
#include "support/testing.h"
#include "support/watched_heap.h"

#include <stdlib.h>

/* Refuses the first allocation that the stage makes, then the second, and so on. What a try has
 * allocated stays in the workspace, so it is always the first or second that is new. */
static int starve_stage(const solver *starved, const solver *untouched, cycle_stage stage)
{
    for (int failures = 0;; ++failures) {
        watched_heap.to_failure = failures == 0 ? 1 : 2;
        const ppic_status status = run_stage(starved, stage);
        const bool was_refused = watched_heap.to_failure == 0;
        watched_heap.to_failure = 0;
        assert_int_equal(status, was_refused ? PPIC_OUT_OF_MEMORY : PPIC_OK);
        if (!was_refused) {
            return failures;
        }
        assert_true(have_same_fields(starved, untouched));
        assert_true(failures < 200);
    }
}

static void every_stage_survives_each_failed_allocation_and_can_be_tried_again(void **state)
{
    const int blocks_before = watched_heap.live_blocks;
    const solver starved = start_swirling_ball(*(ppic_scheme *)*state, PPIC_REFINED);
    const solver fed = start_swirling_ball(*(ppic_scheme *)*state, PPIC_REFINED);
    int failures = 0;
    for (int stage = 0; stage < CYCLE_STAGES; ++stage) {
        failures += starve_stage(&starved, &fed, (cycle_stage)stage);
        assert_int_equal(run_stage(&fed, (cycle_stage)stage), PPIC_OK);
        assert_true(have_same_fields(&starved, &fed));
    }
    assert_true(failures >= 10);
    destroy_rig(starved.rig);
    destroy_rig(fed.rig);
    assert_int_equal(watched_heap.live_blocks, blocks_before);
}

static void a_first_step_survives_each_failed_allocation(void **state)
{
    const solver starved = start_swirling_ball(*(ppic_scheme *)*state, PPIC_JIBBEN);
    const solver fed = start_swirling_ball(*(ppic_scheme *)*state, PPIC_JIBBEN);
    assert_true(starve_stage(&starved, &fed, CYCLE_ADVECT) >= 5);
    assert_int_equal(run_stage(&fed, CYCLE_ADVECT), PPIC_OK);
    assert_true(have_same_fields(&starved, &fed));
    destroy_rig(starved.rig);
    destroy_rig(fed.rig);
}

static double slope(const double point[3], void *context)
{
    (void)context;
    return point[0] + point[1] - 0.9;
}

static void the_other_calls_that_allocate_report_it_and_leak_nothing(void **state)
{
    const solver host = start_swirling_ball(*(ppic_scheme *)*state, PPIC_PLIC);
    flow_rig *rig = host.rig;
    const ppic_polyhedron *cube = &find_shape("cube")->cell;
    const ppic_shape shape = {slope, NULL};
    ppic_workspace *workspace = NULL;
    const int blocks_before = watched_heap.live_blocks;
    for (int doomed = 1; doomed <= 2; ++doomed) {
        watched_heap.to_failure = doomed;
        assert_int_equal(ppic_check_polyhedron(cube, NULL), PPIC_OUT_OF_MEMORY);
    }
    watched_heap.to_failure = 1;
    assert_int_equal(ppic_workspace_create(&workspace), PPIC_OUT_OF_MEMORY);
    assert_null(workspace);
    watched_heap.to_failure = 1;
    assert_int_equal(ppic_fill_fractions(rig->workspace, &rig->block, &shape, &rig->fraction),
                     PPIC_OUT_OF_MEMORY);
    assert_true(have_same_bits(rig, &rig->fraction, &host.swept));
    assert_int_equal(watched_heap.live_blocks, blocks_before);
    destroy_rig(rig);
}

static void a_warm_workspace_allocates_nothing(void **state)
{
    const double velocity[3] = {1.0, 0.6, -0.3};
    const solver host = start_swirling_ball(*(ppic_scheme *)*state, PPIC_REFINED);
    set_uniform_flow(host.rig, velocity, 0.4);
    for (int lap = 0; lap < 2; ++lap) {
        watched_heap.requests = 0;
        for (int step = 0; step < 4; ++step, ++host.rig->options.step_index) {
            for (int stage = 0; stage < CYCLE_STAGES; ++stage) {
                assert_true(stage == CYCLE_APPLY ||
                            run_stage(&host, (cycle_stage)stage) == PPIC_OK);
            }
        }
        assert_int_equal(watched_heap.requests > 0, lap == 0);
    }
    destroy_rig(host.rig);
}

static void calls_on_one_cell_allocate_nothing(void **state)
{
    (void)state;
    const ppic_polyhedron *cell = &find_shape("blob")->cell;
    const ppic_shape shape = {slope, NULL};
    ppic_paraboloid surface = {.axes = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, .a = 3.0, .b = -2.0};
    const double fraction = 0.4;
    ppic_moments moments;
    ppic_patch patch;
    double numbers[6];
    size_t count = 0;
    watched_heap.requests = 0;
    assert_int_equal(ppic_match_volume(cell, fraction, NULL, &surface), PPIC_OK);
    assert_int_equal(ppic_clip_second_moments(cell, &surface, &moments, numbers), PPIC_OK);
    assert_int_equal(ppic_integrate_patch(cell, &surface, &patch), PPIC_OK);
    assert_int_equal(ppic_trace_patch(cell, &surface, 0, NULL, &count), PPIC_OK);
    assert_int_equal(ppic_triangulate_patch(cell, &surface, 4, 0, NULL, &count), PPIC_OK);
    assert_int_equal(watched_heap.requests, 0);

    const ppic_polyhedron *cube = &find_shape("cube")->cell;
    watched_heap.requests = 0;
    assert_int_equal(ppic_shape_fraction(cube, &shape, numbers), PPIC_OK);
    assert_int_equal(ppic_clip_flux(cell, 1, cube, &fraction, &surface, &moments), PPIC_OK);
    assert_int_equal(watched_heap.requests, 0);
}

static void an_enclosure_survives_each_failed_allocation_and_cuts_without_any(void **state)
{
    (void)state;
    const ppic_polyhedron *cube = &find_shape("cube")->cell;
    soup drum = {0};
    add_drum(&drum, 0.6, 0.3, 12);
    const int blocks_before = watched_heap.live_blocks;
    ppic_enclosure *enclosure = NULL;
    for (int doomed = 1; enclosure == NULL; ++doomed) {
        assert_int_equal(watched_heap.live_blocks, blocks_before);
        watched_heap.to_failure = doomed;
        const ppic_status status =
            ppic_enclosure_create(drum.count, drum.triangles, &enclosure, NULL);
        assert_int_equal(status, watched_heap.to_failure == 0 ? PPIC_OUT_OF_MEMORY : PPIC_OK);
    }
    watched_heap.to_failure = 0;
    ppic_shape shape;
    double share = 0.0;
    watched_heap.requests = 0;
    assert_int_equal(ppic_enclosure_get_shape(enclosure, &shape), PPIC_OK);
    assert_int_equal(ppic_shape_fraction(cube, &shape, &share), PPIC_OK);
    assert_int_equal(watched_heap.requests, 0);
    ppic_enclosure_destroy(enclosure);
    assert_int_equal(watched_heap.live_blocks, blocks_before);
    free(drum.triangles);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_BOTH_SCHEMES(every_stage_survives_each_failed_allocation_and_can_be_tried_again),
        WITH_BOTH_SCHEMES(a_first_step_survives_each_failed_allocation),
        cmocka_unit_test_prestate(the_other_calls_that_allocate_report_it_and_leak_nothing,
                                  both_schemes),
        WITH_BOTH_SCHEMES(a_warm_workspace_allocates_nothing),
        cmocka_unit_test(calls_on_one_cell_allocate_nothing),
        cmocka_unit_test(an_enclosure_survives_each_failed_allocation_and_cuts_without_any),
    };
    return run_with_traps(tests);
}

/* The same problem gives the same bits however it is cut up, laid out, placed or scaled. */
#include "support/flow_rig.h"
#include "support/testing.h"

#include <math.h>
#include <pthread.h>

enum { PARTS = 8, STEPS = 3 };

static const double CENTRE[3] = {0.52, 0.47, 0.44};

static flow_rig *create_swirl(void **state, ppic_method method, bool z_fastest)
{
    flow_rig *rig = create_rig((rig_plan){.cells = {11, 12, 10},
                                          .stretch = 0.2,
                                          .z_fastest = z_fastest,
                                          .sides = PPIC_SIDE_PERIODIC,
                                          .scheme = *(ppic_scheme *)*state,
                                          .method = method});
    /* Parts that reconstruct periodic ghosts need the same widths in every period, to the bit. */
    for (int axis = 0; axis < 3; axis++) {
        for (int i = 0; i <= RIG_MOST_CELLS + 2 * RIG_GHOSTS; i++) {
            rig->nodes[axis][i] = round(rig->nodes[axis][i] * 4096.0) / 4096.0;
        }
    }
    fill_rig_ball(rig, CENTRE, 0.3);
    set_swirling_flow(rig, 0.4);
    return rig;
}

typedef struct part_job {
    const flow_rig *rig;
    ppic_block block;
    ppic_workspace *workspace;
    const ppic_field *start;
    ppic_sweep sweep;
    ppic_status status;
} part_job;

static void *find_fluxes(void *context)
{
    part_job *job = context;
    job->status = find_part_fluxes(job->rig, job->workspace, &job->block, job->sweep, NULL);
    return NULL;
}

static void *apply_fluxes(void *context)
{
    part_job *job = context;
    job->status = ppic_apply_fluxes(job->workspace, &job->block, &job->rig->flow, job->start,
                                    &job->rig->fraction);
    return NULL;
}

static void run_on_threads(void *(*stage)(void *), part_job jobs[PARTS])
{
    pthread_t threads[PARTS];
    for (int n = 0; n < PARTS; n++) {
        assert_int_equal(pthread_create(&threads[n], NULL, stage, &jobs[n]), 0);
    }
    for (int n = 0; n < PARTS; n++) {
        assert_int_equal(pthread_join(threads[n], NULL), 0);
    }
    for (int n = 0; n < PARTS; n++) {
        assert_int_equal(jobs[n].status, PPIC_OK);
    }
}

static ppic_block eighth(const flow_rig *rig, int n)
{
    ppic_block block = rig->block;
    for (int axis = 0; axis < 3; axis++) {
        ((n >> axis) % 2 == 0 ? block.hi : block.lo)[axis] = 4 + axis;
    }
    return block;
}

static void step_in_parts(flow_rig *rig, part_job jobs[PARTS], int step)
{
    const bool is_split = rig->options.scheme == PPIC_SPLIT;
    const ppic_field start = clone_rig_field(rig, &rig->fraction);
    for (int turn = 0; turn < (is_split ? 3 : 1); turn++) {
        const int axis = step % 2 == 0 ? turn : 2 - turn;
        for (int n = 0; n < PARTS; n++) {
            jobs[n].start = is_split ? &start : &rig->fraction;
            jobs[n].sweep = is_split ? (ppic_sweep)axis : PPIC_SWEEP_UNSPLIT;
        }
        run_on_threads(find_fluxes, jobs);
        run_on_threads(apply_fluxes, jobs);
        assert_int_equal(ppic_fill_ghosts(&rig->block, &rig->options.sides, &rig->fraction),
                         PPIC_OK);
    }
}

static void stages_on_eight_blocks_and_threads_match_one_whole_step(void **state)
{
    for (int method = 0; method < 3; method++) {
        flow_rig *whole = create_swirl(state, (ppic_method)method, false);
        flow_rig *parted = create_swirl(state, (ppic_method)method, false);
        part_job jobs[PARTS];
        for (int n = 0; n < PARTS; n++) {
            jobs[n].rig = parted;
            jobs[n].block = eighth(parted, n);
            assert_int_equal(ppic_workspace_create(&jobs[n].workspace), PPIC_OK);
        }
        advance_rig(whole, STEPS);
        for (int step = 0; step < STEPS; step++) {
            step_in_parts(parted, jobs, step);
        }
        assert_true(have_same_bits(whole, &whole->fraction, &parted->fraction));
        for (int n = 0; n < PARTS; n++) {
            ppic_workspace_destroy(jobs[n].workspace);
        }
        destroy_rig(whole);
        destroy_rig(parted);
    }
}

static void both_blocks_at_a_face_give_it_the_same_bits(void **state)
{
    flow_rig *rig = create_swirl(state, PPIC_REFINED, false);
    const ppic_sweep sweep = rig->options.scheme == PPIC_SPLIT ? PPIC_SWEEP_X : PPIC_SWEEP_UNSPLIT;
    ppic_fluxes fluxes[2] = {0};
    for (int n = 0; n < 2; n++) {
        const ppic_block part = eighth(rig, n);
        fluxes[n].volume[0] = add_rig_field(rig);
        fluxes[n].first[0][1] = add_rig_field(rig);
        assert_int_equal(find_part_fluxes(rig, rig->workspace, &part, sweep, &fluxes[n]), PPIC_OK);
    }
    const int32_t lo[3] = {4, 0, 0};
    const int32_t hi[3] = {5, 5, 6};
    int flowing = 0;
    FOR_CELLS(cell, lo, hi)
    {
        assert_memory_equal(rig_value(&fluxes[0].volume[0], cell),
                            rig_value(&fluxes[1].volume[0], cell), sizeof(double));
        assert_memory_equal(rig_value(&fluxes[0].first[0][1], cell),
                            rig_value(&fluxes[1].first[0][1], cell), sizeof(double));
        flowing += *rig_value(&fluxes[0].volume[0], cell) != 0.0;
    }
    assert_true(flowing >= 4);
    destroy_rig(rig);
}

static void the_layout_of_the_fields_changes_no_bit(void **state)
{
    flow_rig *rigs[2];
    for (int n = 0; n < 2; n++) {
        rigs[n] = create_swirl(state, PPIC_REFINED, n == 1);
        advance_rig(rigs[n], STEPS);
    }
    assert_near(largest_difference(rigs[0], &rigs[0]->fraction, &rigs[1]->fraction), 0.0, 0.0);
    destroy_rig(rigs[0]);
    destroy_rig(rigs[1]);
}

/* Only a power of two leaves every rounding, and so every choice of the reconstruction, as it is.
 */
static void microns_give_what_metres_give(void **state)
{
    const double units[3] = {1.0, 0x1p-20, 1e-6};
    flow_rig *rigs[3];
    for (int n = 0; n < 3; n++) {
        rigs[n] = create_rig((rig_plan){.cells = {12, 12, 12},
                                        .unit = units[n],
                                        .sides = PPIC_SIDE_PERIODIC,
                                        .scheme = *(ppic_scheme *)*state});
        fill_rig_ball(rigs[n], CENTRE, 0.3);
        set_swirling_flow(rigs[n], 0.4);
        advance_rig(rigs[n], STEPS);
        assert_near(largest_difference(rigs[0], &rigs[0]->fraction, &rigs[n]->fraction), 0.0,
                    n < 2 ? 0.0 : 2e-6);
    }
    for (int n = 0; n < 3; n++) {
        destroy_rig(rigs[n]);
    }
}

static void move_to_the_corner(const flow_rig *rig, const ppic_field *from, const ppic_field *to)
{
    FOR_CELLS(cell, rig->block.lo, rig->block.hi)
    {
        const int32_t source[3] = {(cell[0] + 8) % 16, (cell[1] + 8) % 16, (cell[2] + 8) % 16};
        *rig_value(to, cell) = *rig_value(from, source);
    }
    assert_int_equal(ppic_fill_ghosts(&rig->block, &rig->options.sides, to), PPIC_OK);
}

static void a_ball_on_a_periodic_corner_moves_like_one_in_the_middle(void **state)
{
    const double velocity[3] = {0.9, 0.6, -0.3};
    flow_rig *middle = create_cube_rig(state, 16, 0.0, PPIC_SIDE_PERIODIC);
    flow_rig *corner = create_cube_rig(state, 16, 0.0, PPIC_SIDE_PERIODIC);
    fill_rig_ball(middle, CENTRE, 0.22);
    move_to_the_corner(corner, &middle->fraction, &corner->fraction);
    set_uniform_flow(middle, velocity, 0.5);
    set_uniform_flow(corner, velocity, 0.5);
    advance_rig(middle, STEPS);
    advance_rig(corner, STEPS);
    const ppic_field expected = add_rig_field(corner);
    move_to_the_corner(corner, &middle->fraction, &expected);
    assert_true(have_same_bits(corner, &expected, &corner->fraction));
    destroy_rig(middle);
    destroy_rig(corner);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_BOTH_SCHEMES(stages_on_eight_blocks_and_threads_match_one_whole_step),
        WITH_BOTH_SCHEMES(both_blocks_at_a_face_give_it_the_same_bits),
        WITH_BOTH_SCHEMES(the_layout_of_the_fields_changes_no_bit),
        WITH_BOTH_SCHEMES(microns_give_what_metres_give),
        WITH_BOTH_SCHEMES(a_ball_on_a_periodic_corner_moves_like_one_in_the_middle)};
    return run_with_traps(tests);
}

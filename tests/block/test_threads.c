/* Threads share no state in the library, and need little stack. */
#include "support/small_stack.h"
#include "support/solver_cycle.h"
#include "support/testing.h"

#include <pthread.h>

enum { METHODS = 3 };

typedef struct job {
    solver host;
    ppic_status status;
} job;

static void *step_and_draw(void *context)
{
    job *task = context;
    const flow_rig *rig = task->host.rig;
    ppic_vtk *vtk = NULL;
    ppic_status status = run_cycle(&task->host);
    status = status != PPIC_OK
                 ? status
                 : ppic_reconstruct(rig->workspace, &rig->block, &rig->fraction, NULL);
    status = status != PPIC_OK ? status : ppic_vtk_create(2, &vtk);
    task->status =
        status != PPIC_OK ? status : ppic_vtk_add_block(vtk, rig->workspace, &rig->block);
    ppic_vtk_destroy(vtk);
    return NULL;
}

static void assert_matches_a_lone_run(const job *task)
{
    const solver alone =
        start_swirling_ball(task->host.rig->plan.scheme, task->host.rig->plan.method);
    assert_int_equal(task->status, PPIC_OK);
    assert_int_equal(run_cycle(&alone), PPIC_OK);
    assert_true(have_same_fields(&task->host, &alone));
    destroy_rig(alone.rig);
    destroy_rig(task->host.rig);
}

static void solvers_that_run_at_once_get_the_bits_of_lone_ones(void **state)
{
    job jobs[METHODS];
    pthread_t threads[METHODS];
    for (int n = 0; n < METHODS; ++n) {
        jobs[n].host = start_swirling_ball(*(ppic_scheme *)*state, (ppic_method)n);
    }
    for (int n = 0; n < METHODS; ++n) {
        assert_int_equal(pthread_create(&threads[n], NULL, step_and_draw, &jobs[n]), 0);
    }
    for (int n = 0; n < METHODS; ++n) {
        assert_int_equal(pthread_join(threads[n], NULL), 0);
    }
    for (int n = 0; n < METHODS; ++n) {
        assert_matches_a_lone_run(&jobs[n]);
    }
}

static void every_grid_call_fits_a_small_stack(void **state)
{
    for (int method = 0; method < METHODS; ++method) {
        job task = {start_swirling_ball(*(ppic_scheme *)*state, (ppic_method)method), PPIC_OK};
        run_on_small_stack(step_and_draw, &task);
        assert_matches_a_lone_run(&task);
    }
}

static void *measure_part(void *context)
{
    job *task = context;
    const flow_rig *part = task->host.rig;
    task->status = ppic_reconstruct(part->workspace, &part->block, &part->fraction, NULL);
    if (task->status == PPIC_OK) {
        task->status = ppic_measure_interfaces(part->workspace, &part->block, &task->host.curvature,
                                               &task->host.area);
    }
    return NULL;
}

/* Each thread writes its own slab of the same two arrays. */
static void threads_may_share_fields_if_their_blocks_do_not_overlap(void **state)
{
    (void)state;
    enum { SLABS = 3 };
    job whole = {start_swirling_ball(PPIC_SPLIT, PPIC_REFINED), PPIC_OK};
    const solver shared = start_swirling_ball(PPIC_SPLIT, PPIC_REFINED);
    flow_rig slabs[SLABS];
    job jobs[SLABS];
    pthread_t threads[SLABS];
    for (int n = 0; n < SLABS; ++n) {
        slabs[n] = *shared.rig;
        slabs[n].block.lo[0] = 2 * n;
        slabs[n].block.hi[0] = 2 * n + 2;
        assert_int_equal(ppic_workspace_create(&slabs[n].workspace), PPIC_OK);
        jobs[n].host = shared;
        jobs[n].host.rig = &slabs[n];
        assert_int_equal(pthread_create(&threads[n], NULL, measure_part, &jobs[n]), 0);
    }
    measure_part(&whole);
    for (int n = 0; n < SLABS; ++n) {
        assert_int_equal(pthread_join(threads[n], NULL), 0);
        assert_int_equal(jobs[n].status, PPIC_OK);
        ppic_workspace_destroy(slabs[n].workspace);
    }
    assert_true(have_same_fields(&whole.host, &shared));
    destroy_rig(whole.host.rig);
    destroy_rig(shared.rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_BOTH_SCHEMES(solvers_that_run_at_once_get_the_bits_of_lone_ones),
        WITH_BOTH_SCHEMES(every_grid_call_fits_a_small_stack),
        cmocka_unit_test(threads_may_share_fields_if_their_blocks_do_not_overlap),
    };
    return run_with_traps(tests);
}

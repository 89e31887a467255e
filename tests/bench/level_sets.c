/* Rows that fill a sphere from its distance, beside the high-order fit of the result. */
#include "bench/bench.h"
#include "level/level_rig.h"

#include <stdlib.h>

typedef struct level_job {
    trial trial;
    level_rig *rig;
    level_call call;
    int32_t location;
} level_job;

static void run(void *state)
{
    const level_job *job = state;
    if (job->call == RECONSTRUCTED) {
        reconstruct_level(job->rig);
    } else {
        check(fill_from_level(job->rig, job->location, job->call == WITH_MOMENTS));
    }
}

static void release(void *state)
{
    level_job *job = state;
    destroy_level_rig(job->rig);
    free(job);
}

trial *prepare_level_set(const bench_row *row)
{
    const level_grid_kind kind = (level_grid_kind)row->level_grid;
    level_ball ball = place_level_ball(kind, 0.25);
    const ppic_shape shape = {find_ball_level, &ball};
    level_job *job = allocate(1, sizeof *job);
    job->rig = create_level_rig(kind, row->size);
    job->call = (level_call)row->level_call;
    job->location = job->call == FROM_NODES ? PPIC_AT_NODES : PPIC_AT_CELLS;
    ball.clip = job->call == CLIPPED ? (kind == GRADED_OCTREE ? 6.0 : 3.0) / row->size : 0.0;
    sample_level(job->rig, &shape, job->location);
    check(fill_from_level(job->rig, job->location, false));
    job->trial = (trial){.job = {job, NULL, run, NULL, release},
                         .units = compare_level(job->rig).mixed_count};
    return &job->trial;
}

/* The smallest peer. It cuts the box as a polyhedron. Its volume alone is wrong on purpose. */
#include "peer.h"

#include <stdlib.h>
#include <string.h>

typedef struct sample {
    const peer_problem *problem;
    ppic_moments moments[];
} sample;

static void run(void *state)
{
    sample *job = state;
    for (size_t n = 0; n < job->problem->count; ++n) {
        ppic_clip(&job->problem->polyhedron, &job->problem->surfaces[n], &job->moments[n]);
    }
}

static void read_moments(void *state, double *results)
{
    const sample *job = state;
    memcpy(results, job->moments, job->problem->count * sizeof(ppic_moments));
}

static void read_gas_volumes(void *state, double *results)
{
    const sample *job = state;
    for (size_t n = 0; n < job->problem->count; ++n) {
        results[n] = 1.0 - job->moments[n].volume;
    }
}

peer_job peer_box_cut(const peer_problem *problem)
{
    sample *job = calloc(1, sizeof *job + problem->count * sizeof(ppic_moments));
    if (job != NULL) {
        job->problem = problem;
    }
    return (peer_job){job, NULL, run, read_moments, free};
}

peer_job peer_box_volume(const peer_problem *problem)
{
    peer_job job = peer_box_cut(problem);
    job.read = read_gas_volumes;
    return job;
}

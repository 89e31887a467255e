/* Rows that find the force on a sphere by steps of no length, at several points along its path.
 * Each step reconstructs, since the sphere has moved. They have no peer. */
#include "bench/bench.h"

#include <math.h>
#include <stdlib.h>

enum { GHOSTS = 2 };

/* The fractions of each place follow. */
enum { VELOCITY, FORCE, TENSION = FORCE + 3, FRACTIONS };

typedef struct tensions {
    trial trial;
    size_t place_count, padded_count;
    double *nodes, *arrays;
    ppic_block block;
    ppic_sides sides;
    ppic_step_options options;
    ppic_workspace *workspace;
} tensions;

static ppic_field view(const tensions *job, size_t index)
{
    const ptrdiff_t side = job->block.hi[0] + 2 * GHOSTS;
    double *first = job->arrays + index * job->padded_count + GHOSTS * (1 + side) +
                    job->block.ghosts[2] * side * side;
    return (ppic_field){first, {1, side, side * side}};
}

static void run(void *state)
{
    const tensions *job = state;
    const ppic_field still = view(job, VELOCITY);
    const ppic_flow flow = {{still, still, still}, .time_step = 0.0};
    for (size_t n = 0; n < job->place_count; ++n) {
        const ppic_step_fields fields = {
            view(job, FRACTIONS + n),
            .force = {view(job, FORCE), view(job, FORCE + 1), view(job, FORCE + 2)}};
        check(ppic_step(job->workspace, &job->block, &job->sides, &flow, &job->options, &fields,
                        NULL));
    }
}

static void release(void *state)
{
    tensions *job = state;
    ppic_workspace_destroy(job->workspace);
    free(job->nodes);
    free(job->arrays);
    free(job);
}

static void fill_fields(tensions *job, size_t side)
{
    for (size_t n = 0; n < job->place_count; ++n) {
        const double travel = 0.0037 * (double)n;
        double centre[3] = {0.513 + travel, 0.493 + travel * 2.0 / 3.0, 0.503 + travel / 3.0};
        const ppic_field field = view(job, FRACTIONS + n);
        check(ppic_fill_fractions(job->workspace, &job->block, &(ppic_shape){bench_sphere, centre},
                                  &field));
    }
    const double *fractions = job->arrays + FRACTIONS * job->padded_count;
    for (size_t n = 0; n < job->place_count * job->padded_count; ++n) {
        job->trial.units += fabs(fractions[n] - 0.5) < 0.5 - PPIC_FRACTION_TOLERANCE;
    }
    for (size_t n = 0; n < job->padded_count; ++n) {
        job->arrays[TENSION * job->padded_count + n] =
            1.0 + 0.3 * job->nodes[n % side] + 0.2 * job->nodes[n / side % side];
    }
}

static tensions *prepare(const bench_row *row)
{
    const size_t side = (size_t)row->size + 2 * (size_t)GHOSTS;
    tensions *job = allocate(1, sizeof *job);
    job->trial.job = (peer_job){job, NULL, run, NULL, release};
    job->place_count =
        1 + (size_t)ceil(CASES / (row->size * (row->is_flat ? 20.0 : 1.17 * row->size)));
    job->padded_count = side * side * (row->is_flat ? 1 : side);
    job->nodes = allocate(side + 1, sizeof(double));
    job->arrays = allocate((FRACTIONS + job->place_count) * job->padded_count, sizeof(double));
    for (size_t i = 0; i <= side; ++i) {
        job->nodes[i] = ((double)i - GHOSTS) / row->size;
    }
    for (int axis = 0; axis < 3; ++axis) {
        job->block.nodes[axis] = job->nodes + GHOSTS;
        job->block.hi[axis] = row->size;
        job->block.ghosts[axis] = GHOSTS;
        job->sides.kind[axis][0] = job->sides.kind[axis][1] = PPIC_SIDE_PERIODIC;
    }
    if (row->is_flat) {
        static const double layer[2] = {0.5, 0.515625};
        job->block.nodes[2] = layer;
        job->block.hi[2] = 1;
        job->block.ghosts[2] = 0;
    }
    check(ppic_workspace_create(&job->workspace));
    fill_fields(job, side);
    return job;
}

trial *prepare_constant_tension(const bench_row *row)
{
    tensions *job = prepare(row);
    job->options.tension = 1.0;
    return &job->trial;
}

trial *prepare_varying_tension(const bench_row *row)
{
    tensions *job = prepare(row);
    job->options.tension_field = view(job, TENSION);
    return &job->trial;
}

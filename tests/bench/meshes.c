/* Rows that reconstruct or move a sphere on the meshes of the example. */
#include "bench/bench.h"
#include "unstructured/mesh.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct mesh_job {
    trial trial;
    const bench_row *row;
    shared_mesh cells;
    ppic_mesh *mesh;
    ppic_fit_options options;
    ppic_mesh_flow flow;
    double *start, *fractions, *fluxes;
} mesh_job;

static void reset(void *state)
{
    const mesh_job *job = state;
    memcpy(job->fractions, job->start, job->trial.result_count * sizeof(double));
}

static void make_mesh(mesh_job *job)
{
    const ppic_mesh_layout layout = describe_mesh(&job->cells);
    ppic_mesh_destroy(job->mesh);
    check(ppic_mesh_create(&layout, &job->mesh, NULL));
}

/* The fractions are reset before each step, so it makes two reconstructions. */
static void take_whole_step(mesh_job *job)
{
    const ppic_step_options options = {.fit = &job->options};
    const ppic_step_arrays arrays = {.fractions = job->fractions};
    if (job->row->is_remade) {
        make_mesh(job);
    }
    check(ppic_mesh_step(job->mesh, &job->flow, &options, &arrays, NULL));
}

static void run(void *state)
{
    mesh_job *job = state;
    if (job->row->is_whole) {
        take_whole_step(job);
        return;
    }
    check(job->flow.time_step > 0.0
              ? ppic_mesh_advect(job->mesh, &job->flow, &job->options, job->fractions, NULL)
              : ppic_mesh_reconstruct(job->mesh, job->fractions, &job->options));
}

static void release(void *state)
{
    mesh_job *job = state;
    ppic_mesh_destroy(job->mesh);
    destroy_mesh(&job->cells);
    free(job->start);
    free(job->fractions);
    free(job->fluxes);
    free(job);
}

trial *prepare_mesh(const bench_row *row)
{
    const double velocity[3] = {6.0 / 7.0, 3.0 / 7.0, 2.0 / 7.0};
    double centre[3] = {0.513, 0.493, 0.503};
    const ppic_shape shape = {bench_sphere, centre};
    shared_mesh cells = create_mesh((mesh_kind)row->mesh, row->size, row->warp);
    const size_t count = (size_t)cells.cell_count;
    mesh_job *job = allocate(1, sizeof *job);
    job->trial = (trial){.job = {job, reset, run, NULL, release}, .result_count = count};
    job->options.method = (int32_t)row->method;
    job->start = allocate(count, sizeof(double));
    job->fractions = allocate(count, sizeof(double));
    job->flow.face_fluxes = job->fluxes = list_uniform_fluxes(&cells, velocity);
    job->flow.time_step = row->travel / row->size;
    job->row = row;
    job->cells = cells;
    make_mesh(job);
    check(ppic_mesh_fill_fractions(job->mesh, &shape, job->start));
    for (size_t n = 0; n < count; ++n) {
        job->trial.units += fabs(job->start[n] - 0.5) < 0.5 - PPIC_FRACTION_TOLERANCE;
    }
    return &job->trial;
}

/* Rows that fill a grid from a sphere of triangles, which are about as large as the cells. */
#include "bench/bench.h"
#include "support/solids_of_triangles.h"
#include "unstructured/mesh.h"

#include <math.h>
#include <stdlib.h>

typedef struct fill_job {
    trial trial;
    soup sphere;
    ppic_enclosure *enclosure;
    ppic_shape shape;
    ppic_workspace *workspace;
    ppic_mesh *mesh;
    ppic_block block;
    ppic_field fields[10];
    double *nodes, *values;
} fill_job;

static void enclose(void *state)
{
    fill_job *job = state;
    ppic_enclosure_destroy(job->enclosure);
    check(ppic_enclosure_create(job->sphere.count, job->sphere.triangles, &job->enclosure, NULL));
    check(ppic_enclosure_get_shape(job->enclosure, &job->shape));
}

static void fill_fractions(void *state)
{
    const fill_job *job = state;
    check(job->mesh != NULL
              ? ppic_mesh_fill_fractions(job->mesh, &job->shape, job->values)
              : ppic_fill_fractions(job->workspace, &job->block, &job->shape, job->fields));
}

static void fill_moments(void *state)
{
    const fill_job *job = state;
    check(
        ppic_fill_moments(job->workspace, &job->block, &job->shape, job->fields, job->fields + 1));
}

static void release(void *state)
{
    fill_job *job = state;
    ppic_enclosure_destroy(job->enclosure);
    ppic_workspace_destroy(job->workspace);
    ppic_mesh_destroy(job->mesh);
    free(job->sphere.triangles);
    free(job->nodes);
    free(job->values);
    free(job);
}

/* The sphere of the other rows. Its triangles have half the area of a cell's face. */
static fill_job *start_job(const bench_row *row, void (*run)(void *))
{
    const double centre[3] = {0.513, 0.493, 0.503};
    fill_job *job = allocate(1, sizeof *job);
    job->trial.job = (peer_job){job, NULL, run, NULL, release};
    add_ball(&job->sphere, centre, 0.25, (int)(0.443 * row->size));
    enclose(job);
    return job;
}

static trial *count_mixed_cells(fill_job *job, size_t count)
{
    fill_fractions(job);
    for (size_t n = 0; n < count; ++n) {
        job->trial.units += fabs(job->values[n] - 0.5) < 0.5 - PPIC_FRACTION_TOLERANCE;
    }
    return &job->trial;
}

static trial *prepare_block(const bench_row *row, void (*run)(void *))
{
    fill_job *job = start_job(row, run);
    const ppic_box box = {{0.0, 0.0, 0.0}, {1.0, 1.0, 1.0}};
    const int32_t cells[3] = {row->size, row->size, row->size};
    const ptrdiff_t side = row->size, count = side * side * side;
    const size_t node_count = 3 * (size_t)side + 15;
    job->nodes = allocate(node_count, sizeof(double));
    job->values = allocate(10 * (size_t)count, sizeof(double));
    for (int n = 0; n < 10; ++n) {
        job->fields[n] = (ppic_field){job->values + n * count, {1, side, side * side}};
    }
    check(ppic_make_uniform_block(&box, cells, node_count, job->nodes, &job->block));
    check(ppic_workspace_create(&job->workspace));
    return count_mixed_cells(job, (size_t)count);
}

trial *prepare_enclosure(const bench_row *row)
{
    fill_job *job = start_job(row, enclose);
    job->trial.units = job->sphere.count;
    return &job->trial;
}

trial *prepare_enclosed_fractions(const bench_row *row)
{
    return prepare_block(row, fill_fractions);
}

trial *prepare_enclosed_moments(const bench_row *row)
{
    return prepare_block(row, fill_moments);
}

static void enclose_and_fill(void *state)
{
    enclose(state);
    fill_fractions(state);
}

/* 8 x 354^2 triangles. The time is the whole job's. */
trial *prepare_million_triangles(const bench_row *row)
{
    trial *whole = prepare_block(row, enclose_and_fill);
    fill_job *job = whole->job.state;
    job->sphere.count = 0;
    add_ball(&job->sphere, (double[]){0.513, 0.493, 0.503}, 0.4, 354);
    whole->units = 1;
    return whole;
}

trial *prepare_enclosed_mesh(const bench_row *row)
{
    fill_job *job = start_job(row, fill_fractions);
    shared_mesh cells = create_mesh((mesh_kind)row->mesh, row->size, row->warp);
    const ppic_mesh_layout layout = describe_mesh(&cells);
    const size_t count = (size_t)cells.cell_count;
    check(ppic_mesh_create(&layout, &job->mesh, NULL));
    destroy_mesh(&cells);
    job->values = allocate(count, sizeof(double));
    return count_mixed_cells(job, count);
}

/* Rows that label spheres. Each step gets other fractions than the last, so it reuses nothing. The
 * cost of the labels is a row's time less that of the row without them. */
#include "bench/bench.h"
#include "unstructured/mesh.h"

#include <math.h>
#include <stdlib.h>

typedef struct spray {
    trial trial;
    size_t length, field_count;
    double *nodes, *arrays; /* The fields, the labels and the velocity. */
    ppic_block block;
    ppic_workspace *workspace;
    ppic_mesh *mesh; /* Or NULL. Its still fluxes take the place of the nodes. */
    int labels, drops;
} spray;

static const ppic_box UNIT_BOX = {{0.0, 0.0, 0.0}, {1.0, 1.0, 1.0}};

static ppic_field view(const spray *job, size_t n)
{
    ppic_field field;
    check(ppic_view_array(&job->block, job->length, job->arrays + n * job->length, &field));
    return field;
}

static void run(void *state)
{
    const spray *job = state;
    const ppic_field still = view(job, job->field_count + 1);
    const ppic_flow flow = {{still, still, still}, 0.0};
    ppic_body largest;
    ppic_bodies bodies = {job->labels == LABELS_GAS, 1, .list = &largest,
                          .labels = {view(job, job->field_count)}};
    const ppic_step_options options = {.bodies = job->labels != LABELS_NOTHING ? &bodies : NULL};
    ppic_sides sides = {{{0}}, {{0.0}}};
    for (int n = 0; n < 6; ++n) {
        sides.kind[n / 2][n % 2] = PPIC_SIDE_PERIODIC;
    }
    for (size_t n = 0; n < job->field_count; ++n) {
        const ppic_step_fields fields = {.fraction = view(job, n)};
        check(ppic_step(job->workspace, &job->block, &sides, &flow, &options, &fields, NULL));
    }
    const int expected = job->labels == LABELS_LIQUID ? job->drops * job->drops * job->drops
                                                      : job->labels == LABELS_GAS;
    check(bodies.count == expected ? PPIC_OK : PPIC_BAD_COUNT);
}

static void run_mesh(void *state)
{
    const spray *job = state;
    ppic_bodies bodies = {job->labels == LABELS_GAS,
                          .labels = {{job->arrays + job->field_count * job->length, {1, 0, 0}}}};
    const ppic_step_options options = {.bodies = job->labels != LABELS_NOTHING ? &bodies : NULL};
    for (size_t n = 0; n < job->field_count; ++n) {
        check(ppic_mesh_step(job->mesh, &(ppic_mesh_flow){.face_fluxes = job->nodes}, &options,
                             &(ppic_step_arrays){.fractions = job->arrays + n * job->length},
                             NULL));
    }
    check(bodies.count == (job->labels != LABELS_NOTHING) ? PPIC_OK : PPIC_BAD_COUNT);
}

static void release(void *state)
{
    spray *job = state;
    ppic_workspace_destroy(job->workspace);
    ppic_mesh_destroy(job->mesh);
    free(job->nodes);
    free(job->arrays);
    free(job);
}

/* Fills the first of the spray's tiles, and copies it to the others. */
static void fill_spray(const spray *job, size_t n)
{
    const ppic_field field = view(job, n);
    const ptrdiff_t side = job->block.hi[0], tile = side / job->drops, *steps = field.stride;
    const int32_t cells[3] = {(int32_t)tile, (int32_t)tile, (int32_t)tile};
    double nodes[128], centre[3];
    ppic_block first;
    check(ppic_make_uniform_block(&UNIT_BOX, cells, 128, nodes, &first));
    for (int i = 0; i < 3; ++i) {
        centre[i] = 0.513 - 0.007 * i + 0.0012 * (double)n * (3 - i);
    }
    check(ppic_fill_fractions(job->workspace, &first, &(ppic_shape){bench_sphere, centre}, &field));
    for (ptrdiff_t cell = 0; cell < side * side * side; ++cell) {
        const ptrdiff_t i = cell % side, j = cell / side % side, k = cell / side / side;
        field.data[i + j * steps[1] + k * steps[2]] =
            field.data[i % tile + j % tile * steps[1] + k % tile * steps[2]];
    }
}

static trial *count_mixed(spray *job)
{
    for (size_t n = 0; n < job->field_count * job->length; ++n) {
        job->trial.units += fabs(job->arrays[n] - 0.5) < 0.5 - PPIC_FRACTION_TOLERANCE;
    }
    return &job->trial;
}

trial *prepare_bodies(const bench_row *row)
{
    const size_t side = (size_t)row->size + 4;
    const int32_t cells[3] = {row->size, row->size, row->size};
    spray *job = allocate(1, sizeof *job);
    *job = (spray){{.job = {job, NULL, run, NULL, release}},
                   side * side * side,
                   row->drops > 1 ? 2 : 16,
                   .labels = row->labels,
                   .drops = row->drops};
    job->nodes = allocate(3 * side + 3, sizeof(double));
    job->arrays = allocate((job->field_count + 2) * job->length, sizeof(double));
    check(ppic_make_uniform_block(&UNIT_BOX, cells, 3 * side + 3, job->nodes, &job->block));
    check(ppic_workspace_create(&job->workspace));
    for (size_t n = 0; n < job->field_count; ++n) {
        fill_spray(job, n);
    }
    return count_mixed(job);
}

trial *prepare_mesh_bodies(const bench_row *row)
{
    shared_mesh cells = create_mesh((mesh_kind)row->mesh, row->size, row->warp);
    const ppic_mesh_layout layout = describe_mesh(&cells);
    spray *job = allocate(1, sizeof *job);
    *job = (spray){{.job = {job, NULL, run_mesh, NULL, release}},
                   (size_t)cells.cell_count,
                   2,
                   .labels = row->labels};
    job->nodes = allocate((size_t)cells.face_count, sizeof(double));
    job->arrays = allocate((job->field_count + 1) * job->length, sizeof(double));
    check(ppic_mesh_create(&layout, &job->mesh, NULL));
    destroy_mesh(&cells);
    for (size_t n = 0; n < job->field_count; ++n) {
        double centre[3] = {0.513 + 0.004 * (double)n, 0.493, 0.503};
        check(ppic_mesh_fill_fractions(job->mesh, &(ppic_shape){bench_sphere, centre},
                                       job->arrays + n * job->length));
    }
    return count_mixed(job);
}

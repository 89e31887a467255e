/* Rows that take a whole step with one option. Each step gets other fractions than the last, so it
 * reuses nothing. An option costs its row's time less that of the row without it. */
#include "bench/bench.h"
#include "unstructured/mesh.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The fractions of each place follow, and then a copy of them all. */
enum { STILL, TENSION, OUTPUTS, FRACTIONS = OUTPUTS + 10 };

typedef struct option_job {
    trial trial;
    const bench_row *row;
    size_t length, place_count; /* Of an array, which serves for cells and for faces. */
    double *nodes, *arrays;
    ppic_block block;
    ppic_workspace *workspace;
    ppic_tree *leaves; /* Or NULL, as is the next. */
    ppic_mesh *mesh;
} option_job;

static const ppic_box UNIT_BOX = {{0.0, 0.0, 0.0}, {1.0, 1.0, 1.0}};

static ppic_sides list_periodic_sides(void)
{
    ppic_sides sides = {{{0}}, {{0.0}}};
    for (int n = 0; n < 6; ++n) {
        sides.kind[n / 2][n % 2] = PPIC_SIDE_PERIODIC;
    }
    return sides;
}

static ppic_field view(const option_job *job, size_t n)
{
    ppic_field field = {job->arrays + n * job->length, {1, 0, 0}};
    if (job->workspace != NULL) {
        check(ppic_view_array(&job->block, job->length, field.data, &field));
    }
    return field;
}

static void take_step(const option_job *job, const ppic_step_options *options, ppic_field fraction)
{
    const step_option option = job->row->option;
    const bool has_force = option == CONSTANT_TENSION || option == TENSION_FIELD;
    const double time_step =
        option == AT_REST || option == EVAPORATING ? 0.1 / job->row->size : 0.0;
    const ppic_field still = view(job, STILL);
    if (job->workspace != NULL) {
        const ppic_sides sides = list_periodic_sides();
        ppic_step_fields fields = {.fraction = fraction};
        for (size_t axis = 0; has_force && axis < 3; ++axis) {
            fields.force[axis] = view(job, OUTPUTS + axis);
        }
        check(ppic_step(job->workspace, &job->block, &sides,
                        &(ppic_flow){{still, still, still}, time_step}, options, &fields, NULL));
        return;
    }
    const ppic_mesh_flow flow = {.face_fluxes = still.data, .time_step = time_step};
    const ppic_step_arrays arrays = {.fractions = fraction.data,
                                     .forces = has_force ? view(job, OUTPUTS).data : NULL};
    check(job->mesh != NULL ? ppic_mesh_step(job->mesh, &flow, options, &arrays, NULL)
                            : ppic_tree_step(job->leaves, &flow, options, &arrays, NULL));
}

static void run(void *state)
{
    const option_job *job = state;
    const step_option option = job->row->option;
    double speed = -1.0;
    ppic_body largest;
    ppic_bodies bodies = {option == BUBBLES, 1, .list = &largest, .labels = {view(job, OUTPUTS)}};
    const ppic_phase_change change = {{&speed, {0, 0, 0}}, .converted = view(job, OUTPUTS)};
    ppic_geometry_fields geometry = {.distance = view(job, OUTPUTS + 9)};
    for (size_t axis = 0; axis < 3; ++axis) {
        geometry.centroid[axis] = view(job, OUTPUTS + axis);
        geometry.normal[axis] = view(job, OUTPUTS + 3 + axis);
        geometry.wetted[job->workspace != NULL ? axis : 0] = view(job, OUTPUTS + 6 + axis);
    }
    ppic_step_options options = {.tension = option == CONSTANT_TENSION,
                                 .phase_change = option == EVAPORATING ? &change : NULL,
                                 .geometry = option == GEOMETRY ? &geometry : NULL,
                                 .bodies = option == DROPS || option == BUBBLES ? &bodies : NULL};
    if (option == TENSION_FIELD) {
        options.tension_field = view(job, TENSION);
    }
    for (size_t n = 0; n < job->place_count; ++n) {
        take_step(job, &options, view(job, FRACTIONS + n));
    }
    const int drops = job->row->drops;
    check(bodies.count == (option == DROPS ? drops * drops * drops : option == BUBBLES)
              ? PPIC_OK
              : PPIC_BAD_COUNT);
}

static void reset(void *state)
{
    const option_job *job = state;
    double *fractions = job->arrays + FRACTIONS * job->length;
    const size_t count = job->place_count * job->length;
    memcpy(fractions, fractions + count, count * sizeof *fractions);
}

static void release(void *state)
{
    option_job *job = state;
    ppic_workspace_destroy(job->workspace);
    ppic_tree_destroy(job->leaves);
    ppic_mesh_destroy(job->mesh);
    free(job->nodes);
    free(job->arrays);
    free(job);
}

/* Fills the first of a block's tiles, and copies it to the others. */
static void fill_tiles(const option_job *job, const ppic_shape *shape, ppic_field field)
{
    const ptrdiff_t side = job->block.hi[0], tile = side / job->row->drops, *steps = field.stride;
    const int32_t cells[3] = {(int32_t)tile, (int32_t)tile, (int32_t)tile};
    double nodes[128];
    ppic_block first;
    check(ppic_make_uniform_block(&UNIT_BOX, cells, 128, nodes, &first));
    check(ppic_fill_fractions(job->workspace, &first, shape, &field));
    for (ptrdiff_t cell = 0; cell < side * side * side; ++cell) {
        const ptrdiff_t i = cell % side, j = cell / side % side, k = cell / side / side;
        field.data[i + j * steps[1] + k * steps[2]] =
            field.data[i % tile + j % tile * steps[1] + k % tile * steps[2]];
    }
}

/* Once the job has its grid and its length. */
static trial *fill_job(option_job *job, const bench_row *row)
{
    job->trial.job = (peer_job){job, reset, run, NULL, release};
    job->row = row;
    job->place_count = job->workspace != NULL && row->drops == 1 ? 16 : 2;
    job->arrays = allocate((FRACTIONS + 2 * job->place_count) * job->length, sizeof(double));
    for (size_t n = 0; n < job->place_count; ++n) {
        double centre[3];
        for (int i = 0; i < 3; ++i) {
            centre[i] = 0.513 - 0.007 * i + 0.0012 * (double)n * (3 - i);
        }
        const ppic_shape shape = {bench_sphere, centre};
        const ppic_field field = view(job, FRACTIONS + n);
        if (job->workspace != NULL) {
            fill_tiles(job, &shape, field);
        } else {
            check(job->mesh != NULL ? ppic_mesh_fill_fractions(job->mesh, &shape, field.data)
                                    : ppic_tree_fill_fractions(job->leaves, &shape, field.data));
        }
    }
    double *fractions = job->arrays + FRACTIONS * job->length;
    const size_t count = job->place_count * job->length;
    for (size_t n = 0; n < count; ++n) {
        job->trial.units += fabs(fractions[n] - 0.5) < 0.5 - PPIC_FRACTION_TOLERANCE;
        fractions[count + n] = fractions[n];
    }
    for (size_t n = 0; n < job->length; ++n) {
        job->arrays[TENSION * job->length + n] = 1.0 + (double)n / (double)job->length;
    }
    return &job->trial;
}

trial *prepare_block_option(const bench_row *row)
{
    const size_t side = (size_t)row->size + 4;
    const int32_t cells[3] = {row->size, row->size, row->size};
    option_job *job = allocate(1, sizeof *job);
    job->length = side * side * side;
    job->nodes = allocate(3 * side + 3, sizeof(double));
    check(ppic_make_uniform_block(&UNIT_BOX, cells, 3 * side + 3, job->nodes, &job->block));
    check(ppic_workspace_create(&job->workspace));
    return fill_job(job, row);
}

trial *prepare_tree_option(const bench_row *row)
{
    const int32_t side = row->size, count = side * side * side;
    ppic_leaf *leaves = allocate((size_t)count, sizeof *leaves);
    for (int32_t n = 0; n < count; ++n) {
        leaves[n] = (ppic_leaf){{n % side, n / side % side, n / side / side}, 0};
    }
    const ppic_tree_layout layout = {leaves,          count,
                                     .box = UNIT_BOX, .roots = {side, side, side},
                                     .dimensions = 3, .sides = list_periodic_sides()};
    option_job *job = allocate(1, sizeof *job);
    check(ppic_tree_create(&layout, &job->leaves, NULL));
    free(leaves);
    check(ppic_tree_list_faces(job->leaves, 0, NULL, &job->length));
    return fill_job(job, row);
}

trial *prepare_mesh_option(const bench_row *row)
{
    shared_mesh cells = create_mesh(MESH_HEXAHEDRA, row->size, 0.15);
    const ppic_mesh_layout layout = describe_mesh(&cells);
    option_job *job = allocate(1, sizeof *job);
    job->length = (size_t)cells.face_count;
    check(ppic_mesh_create(&layout, &job->mesh, NULL));
    destroy_mesh(&cells);
    return fill_job(job, row);
}

/* A lattice's calls as a block, which lasts for one of them. */
#include "lattice/lattice.h"

#include <math.h>
#include <stdlib.h>

enum { GHOSTS = 5, FIELDS = 4 };

typedef struct lattice_block {
    ppic_block block;
    ppic_boundary boundary;
    ppic_sides sides;
    ppic_workspace *workspace;
    ppic_field fields[FIELDS]; /* The first is the fraction. */
    double nodes[3][LATTICE_MOST_CELLS + 2 * GHOSTS + 1];
    double *memory;
} lattice_block;

static double *find_value(const lattice *cells, const ppic_field *field, int32_t cell)
{
    const int32_t *sizes = cells->plan.cells;
    return field->data + cell % sizes[0] + cell / sizes[0] % sizes[1] * field->stride[1] +
           cell / (sizes[0] * sizes[1]) * field->stride[2];
}

/* The ghosts are mirrors. */
static void lay_out_axis(const lattice_plan *plan, int axis, lattice_block *made)
{
    const int32_t count = plan->cells[axis];
    const int32_t ghosts = count > 1 ? GHOSTS : 0;
    const double *given = plan->nodes[axis];
    double *nodes = made->nodes[axis] + GHOSTS;
    for (int32_t n = -ghosts; n <= count + ghosts; ++n) {
        const int32_t end = n < 0 ? 0 : count;
        nodes[n] = n >= 0 && n <= count ? given[n] : 2.0 * given[end] - given[2 * end - n];
    }
    made->block.nodes[axis] = nodes;
    made->block.hi[axis] = made->boundary.face[axis][1] = count;
    made->block.ghosts[axis] = ghosts;
    for (int side = 0; side < 2 && ghosts > 0; ++side) {
        const bool is_axis = plan->has_axis && axis == 1 && side == 0;
        const double degrees = plan->angles[axis][side];
        made->sides.kind[axis][side] = PPIC_SIDE_WALL;
        made->boundary.angle[axis][side] = degrees * PI / 180.0;
        if (!is_axis && (degrees > 0.0 || !plan->has_mirrors)) {
            made->boundary.kind[axis][side] = degrees > 0.0 ? PPIC_EDGE_WETTED : PPIC_EDGE_FREE;
        }
    }
}

static void open_block(const lattice *cells, lattice_block *made)
{
    *made =
        (lattice_block){.block.axisymmetry = cells->plan.has_axis ? PPIC_ABOUT_X : PPIC_NO_AXIS};
    made->block.boundary = &made->boundary;
    ptrdiff_t strides[4] = {1};
    ptrdiff_t first = 0;
    for (int axis = 0; axis < 3; ++axis) {
        lay_out_axis(&cells->plan, axis, made);
        first += made->block.ghosts[axis] * strides[axis];
        strides[axis + 1] = strides[axis] * (made->block.hi[axis] + 2 * made->block.ghosts[axis]);
    }
    made->memory = calloc((size_t)(FIELDS * strides[3]) + 1, sizeof(double));
    assert_non_null(made->memory);
    for (int n = 0; n < FIELDS; ++n) {
        made->fields[n] =
            (ppic_field){made->memory + n * strides[3] + first, {1, strides[1], strides[2]}};
    }
    for (int32_t cell = 0; cell < cells->count; ++cell) {
        *find_value(cells, made->fields, cell) = cells->fractions[cell];
    }
    assert_ok(ppic_fill_ghosts(&made->block, &made->sides, made->fields));
    assert_ok(ppic_workspace_create(&made->workspace));
}

/* Copies out the first fields. */
static void close_block(const lattice *cells, lattice_block *made, int count)
{
    double *arrays[FIELDS] = {cells->fractions, cells->curvatures, cells->areas, cells->roughness};
    for (int32_t n = 0; n < count * cells->count; ++n) {
        arrays[n % count][n / count] = *find_value(cells, &made->fields[n % count], n / count);
    }
    ppic_workspace_destroy(made->workspace);
    free(made->memory);
}

void measure_as_block(lattice *cells, int32_t method)
{
    lattice_block made;
    open_block(cells, &made);
    const ppic_fit_options options = {.method = method};
    const ppic_field *fields = made.fields;
    assert_ok(ppic_reconstruct(made.workspace, &made.block, fields, &options));
    assert_ok(ppic_measure_interfaces(made.workspace, &made.block, fields + 1, fields + 2));
    assert_ok(ppic_measure_roughness(made.workspace, &made.block, fields + 3));
    close_block(cells, &made, FIELDS);
}

/* A side that the flow crosses becomes an outflow. */
static void copy_velocities(const lattice *cells, lattice_block *made)
{
    for (int32_t n = 0; n < cells->layout.face_count; ++n) {
        const lattice_face *face = &cells->faces[n];
        int axis = fabs(face->area[1]) > fabs(face->area[0]);
        axis = fabs(face->area[2]) > fabs(face->area[axis]) ? 2 : axis;
        if (cells->plan.cells[axis] > 1 && cells->fluxes[n] != 0.0) {
            const ppic_field *field = &made->fields[1 + axis];
            double *low = find_value(cells, field, cells->layout.owners[n]);
            low[face->area[axis] > 0.0 ? field->stride[axis] : 0] =
                cells->fluxes[n] / face->area[axis];
            if (face->side >= 0) {
                made->sides.kind[axis][face->side % 2] = PPIC_SIDE_OUTFLOW;
            }
        }
    }
}

void advect_as_block(lattice *cells, int32_t method, int steps)
{
    lattice_block made;
    open_block(cells, &made);
    copy_velocities(cells, &made);
    const ppic_flow flow = {{made.fields[1], made.fields[2], made.fields[3]}, cells->time_step};
    const ppic_advect_options options = {
        .scheme = PPIC_UNSPLIT, .fit = {.method = method}, .sides = made.sides};
    assert_ok(ppic_fill_ghosts(&made.block, &made.sides, made.fields));
    assert_ok(ppic_fill_velocity_ghosts(&made.block, &made.sides, flow.velocity));
    for (int step = 0; step < steps; ++step) {
        assert_ok(ppic_advect(made.workspace, &made.block, &flow, &options, made.fields, NULL));
    }
    close_block(cells, &made, 1);
}

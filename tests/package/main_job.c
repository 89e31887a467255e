/* A user's program, valid as C and as C++: it reconstructs a sphere and checks its curvature. */
#include <ppic.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CELLS = 32, GHOSTS = 3, SIDE = CELLS + 2 * GHOSTS };
static const double radius = 0.25;

static void check(ppic_status status)
{
    if (status != PPIC_OK) {
        fprintf(stderr, "%s\n", ppic_status_message(status));
        exit(EXIT_FAILURE);
    }
}

static double sphere(const double point[3], void *context)
{
    (void)context;
    return hypot(hypot(point[0] - 0.513, point[1] - 0.493), point[2] - 0.503) - radius;
}

static double curvature_error(const ppic_workspace *workspace)
{
    const int32_t *cells = NULL;
    size_t count = 0;
    check(ppic_list_mixed_cells(workspace, &cells, &count));
    double sum = 0.0;
    for (size_t n = 0; n < count; ++n) {
        ppic_interface found;
        check(ppic_get_interface(workspace, cells + 3 * n, &found));
        sum += pow(0.5 * radius * found.curvature - 1.0, 2.0);
    }
    return sqrt(sum / (double)count);
}

int main(void)
{
    static double fractions[SIDE][SIDE][SIDE], nodes[SIDE + 1];
    for (int i = 0; i <= SIDE; ++i) {
        nodes[i] = (double)(i - GHOSTS) / CELLS;
    }
    ppic_block block;
    memset(&block, 0, sizeof block);
    for (int axis = 0; axis < 3; ++axis) {
        block.nodes[axis] = nodes + GHOSTS;
        block.hi[axis] = CELLS;
        block.ghosts[axis] = GHOSTS;
    }
    const ppic_field field = {&fractions[GHOSTS][GHOSTS][GHOSTS], {1, SIDE, SIDE * SIDE}};
    const ppic_shape shape = {sphere, NULL};

    ppic_workspace *workspace = NULL;
    check(ppic_workspace_create(&workspace));
    check(ppic_fill_fractions(workspace, &block, &shape, &field));
    check(ppic_reconstruct(workspace, &block, &field, NULL));
    const double error = curvature_error(workspace);
    printf("kernel = %s\ncurvature_rms = %.3e\n", ppic_kernel_name(), error);

    ppic_vtk *vtk = NULL;
    check(ppic_vtk_create(2, &vtk));
    check(ppic_vtk_add_block(vtk, workspace, &block));
    check(ppic_vtk_write(vtk, "sphere.vtp"));
    ppic_vtk_destroy(vtk);
    ppic_workspace_destroy(workspace);
    return error < 1.2e-2 ? EXIT_SUCCESS : EXIT_FAILURE;
}

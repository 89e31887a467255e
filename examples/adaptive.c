/* A vortex winds up a disc and unwinds it, on a quadtree that follows the interface. The host keeps
 * only a list of leaves, their fractions, and perhaps their moments. */
#include "common/program.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#define PI 3.14159265358979323846

/* The finest leaves reach two cells past the interface, which moves half a cell in a step. */
enum { STEPS_BETWEEN_ADAPTING = 2, AROUND = 9 };

typedef struct forest {
    ppic_tree *tree;
    ppic_leaf *leaves;
    double *fractions; /* Followed by room for the moments. */
    size_t count;
    bool has_moments;
    ppic_moment_fields moments;
} forest;

static double disc(const double point[3], void *context)
{
    (void)context;
    return hypot(point[0] - 0.5, point[1] - 0.75) - 0.15;
}

static double stream_function(const double point[3])
{
    const double product = sin(PI * point[0]) * sin(PI * point[1]);
    return product * product / PI;
}

/* Takes over the leaves, which tile the unit square. */
static forest plant(ppic_leaf *leaves, size_t count, bool has_moments)
{
    double *numbers = allocate(count, 10 * sizeof(double));
    forest grid = {NULL,  leaves,      numbers,
                   count, has_moments, view_moment_arrays(numbers + count, count)};
    const ppic_tree_layout layout = {
        .leaves = leaves,
        .leaf_count = (int32_t)count,
        .box = {.hi = {1.0, 1.0, 1.0}},
        .roots = {1, 1, 1},
        .dimensions = 2,
        .sides = {.kind = {{PPIC_SIDE_WALL, PPIC_SIDE_WALL}, {PPIC_SIDE_WALL, PPIC_SIDE_WALL}}}};
    check(ppic_tree_create(&layout, &grid.tree, NULL), "make the tree");
    return grid;
}

static void fell(forest *grid)
{
    ppic_tree_destroy(grid->tree);
    free(grid->leaves);
    free(grid->fractions);
}

/* `room` is as a forest's fractions. */
static void sample(const forest *grid, size_t count, const ppic_leaf *cells, double *room)
{
    const ppic_moment_fields fields = view_moment_arrays(room + count, count);
    check(grid->has_moments
              ? ppic_tree_sample_moments(grid->tree, count, cells, room, fields.moments)
              : ppic_tree_sample(grid->tree, NULL, count, cells, room),
          "sample the tree");
}

static bool is_near_interface(const forest *grid, ppic_leaf cell)
{
    ppic_leaf around[AROUND];
    double fractions[10 * AROUND];
    size_t count = 0;
    for (int n = 0; n < AROUND; ++n) {
        const int32_t i = cell.index[0] + n % 3 - 1, j = cell.index[1] + n / 3 - 1;
        if (i >= 0 && j >= 0 && i >> cell.level == 0 && j >> cell.level == 0) {
            around[count++] = (ppic_leaf){{i, j, 0}, cell.level};
        }
    }
    sample(grid, count, around, fractions);
    bool has_liquid = false, has_gas = false;
    for (size_t n = 0; n < count; ++n) {
        has_liquid = has_liquid || fractions[n] > PPIC_FRACTION_TOLERANCE;
        has_gas = has_gas || fractions[n] < 1.0 - PPIC_FRACTION_TOLERANCE;
    }
    return has_liquid && has_gas;
}

/* Grows a new tree from the root, and moves the liquid into it. */
static void adapt(forest *grid, int finest)
{
    size_t count = 1, capacity = 4 * grid->count;
    ppic_leaf *leaves = allocate(capacity, sizeof *leaves);
    for (size_t n = 0; n < count; ++n) {
        while (leaves[n].level < finest && is_near_interface(grid, leaves[n])) {
            if (count + 3 > capacity) {
                capacity *= 2;
                leaves = reallocate(leaves, capacity, sizeof *leaves);
            }
            const ppic_leaf parent = leaves[n];
            for (int child = 0; child < 4; ++child) {
                leaves[child == 0 ? n : count++] = (ppic_leaf){
                    {2 * parent.index[0] + child % 2, 2 * parent.index[1] + child / 2, 0},
                    parent.level + 1};
            }
        }
    }
    forest next = plant(leaves, count, grid->has_moments);
    sample(grid, count, leaves, next.fractions);
    fell(grid);
    *grid = next;
}

/* Returns the volume of liquid that went as debris. */
static double take_step(forest *grid, ppic_step_options options, double pace, double step)
{
    size_t count = 0;
    check(ppic_tree_list_faces(grid->tree, 0, NULL, &count), "count the faces");
    ppic_tree_face *faces = allocate(count, sizeof *faces);
    double *fluxes = allocate(count, sizeof *fluxes);
    check(ppic_tree_list_faces(grid->tree, count, faces, &count), "list the faces");
    for (size_t n = 0; n < count; ++n) {
        const double rise = stream_function(faces[n].box.hi) - stream_function(faces[n].box.lo);
        fluxes[n] = pace * (faces[n].axis == 0 ? -rise : rise);
    }
    const ppic_mesh_flow flow = {.face_fluxes = fluxes, .time_step = step};
    const ppic_step_arrays arrays = {.fractions = grid->fractions};
    ppic_step_report report;
    options.moments = grid->has_moments ? &grid->moments : NULL;
    check(ppic_tree_step(grid->tree, &flow, &options, &arrays, &report), "take a step");
    free(fluxes);
    free(faces);
    return report.debris[0] - report.debris[1];
}

static forest plant_disc(const ppic_shape *shape, int finest, bool has_moments,
                         const ppic_step_options *options)
{
    forest grid = plant(allocate(1, sizeof(ppic_leaf)), 1, has_moments);
    for (int level = 1;; ++level) {
        check(has_moments
                  ? ppic_tree_fill_moments(grid.tree, shape, grid.fractions, grid.moments.moments)
                  : ppic_tree_fill_fractions(grid.tree, shape, grid.fractions),
              "fill the leaves");
        /* A step of no length reconstructs. */
        take_step(&grid, *options, 0.0, 0.0);
        if (level > finest) {
            return grid;
        }
        adapt(&grid, level);
    }
}

/* The volume under |f - other|, or under f without another. */
static double measure(const forest *grid, const double *other)
{
    double volume = 0.0;
    for (size_t n = 0; n < grid->count; ++n) {
        const double share =
            other != NULL ? fabs(grid->fractions[n] - other[n]) : grid->fractions[n];
        volume += ldexp(share, -2 * grid->leaves[n].level);
    }
    return volume;
}

static void write_surface(const forest *grid, const char *path)
{
    ppic_vtk *vtk = NULL;
    check(ppic_vtk_create(3, &vtk), "start the output");
    check(ppic_vtk_add_tree(vtk, grid->tree), "add the interfaces");
    save_surface(vtk, path, FORMAT_ASCII);
}

int main(int argc, char **argv)
{
    int finest = 7, method = PPIC_HIGH_ORDER;
    double period = 2.0;
    const char *output = NULL;
    const program_option flags[] = {
        {"level", "Of the finest leaves: 7 makes them 1/128 wide", .integer = &finest, .least = 4,
         .most = 12},
        {"method", "The reconstruction", .choice = &method, .choices = step_method_names},
        {"time", "Until the disc is back", .real = &period, .least = 0.01, .most = 16.0},
        {"output", "Write the surface at half that time to this .vtp file", .text = &output}};
    parse_options(argc, argv, "Winds up a disc and unwinds it on an adaptive quadtree.", flags,
                  COUNT_OF(flags));
    const ppic_fit_options fit = {.method = method == METHOD_MOMENTS ? PPIC_REFINED : method};
    ppic_step_options options = {.fit = &fit};
    const ppic_shape shape = {disc, NULL};
    forest grid = plant_disc(&shape, finest, method == METHOD_MOMENTS, &options);

    const int steps = 2 * (int)ceil(ldexp(period, finest));
    const double volume = measure(&grid, NULL), began = seconds_now();
    double debris = 0.0, leaves = 0.0;
    for (int step = 0; step < steps; ++step) {
        if (step > 0 && step % STEPS_BETWEEN_ADAPTING == 0) {
            adapt(&grid, finest);
        }
        options.step_index = step;
        debris += take_step(&grid, options, cos(PI * (step + 0.5) / steps), period / steps);
        leaves += (double)grid.count / steps;
        if (output != NULL && step + 1 == steps / 2) {
            write_surface(&grid, output);
        }
    }
    const double seconds = seconds_now() - began;

    double *exact = allocate(grid.count, sizeof *exact);
    check(ppic_tree_fill_fractions(grid.tree, &shape, exact), "fill the leaves");
    print_result("shape_error", measure(&grid, exact));
    print_result("volume_drift", fabs((measure(&grid, NULL) + debris) / volume - 1.0));
    print_result("debris", debris / volume);
    print_count("mean_leaves", (size_t)leaves);
    print_result("seconds", seconds);
    free(exact);
    fell(&grid);
    return 0;
}

/* Prints the errors of the fill from a level set, for docs/level-sets.md. */
#include "level/level_rig.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char usage[] =
    "Usage: level_orders_<kernel> GRID BODY N...\n"
    "  GRID  block, stretched, flat, rings, octree, ring-tree, hexahedra, tetrahedra or polyhedra\n"
    "  BODY  sphere, clipped (3 cells from it), wall (a sphere that one cuts), ellipsoid,\n"
    "        or quadratic (a spheroid, which is interpolated exactly)\n"
    "  N     cells a side: even, from 4 to 128\n";

static bool choose_body(const char *name, level_grid_kind kind, int32_t side, level_ball *ball)
{
    *ball = place_level_ball(kind, 0.25);
    if (strcmp(name, "clipped") == 0) {
        ball->clip = (kind == GRADED_OCTREE || kind == RING_QUADTREE ? 6.0 : 3.0) / side;
    } else if (strcmp(name, "ellipsoid") == 0) {
        ball->axes[0] = 1.4;
        ball->axes[2] = 0.8;
    } else if (strcmp(name, "quadratic") == 0) {
        ball->axes[0] = 1.4;
        ball->is_squared = true;
    } else if (strcmp(name, "wall") == 0) {
        ball->centre[0] = 0.1;
    } else {
        return strcmp(name, "sphere") == 0;
    }
    return true;
}

/* The rms over a block's mixed cells, by area, relative to a sphere's. */
static double find_curvature_error(level_rig *rig, double exact)
{
    double *curvatures = rig->found + rig->count, *areas = curvatures + rig->count;
    const ppic_field curvature = view_level_array(rig, curvatures);
    const ppic_field area = view_level_array(rig, areas);
    const ppic_block inner = view_inner_block(rig);
    double squares = 0.0, total = 0.0;
    memset(curvatures, 0, 2 * rig->count * sizeof *curvatures);
    reconstruct_level(rig);
    if (ppic_measure_interfaces(rig->workspace, &inner, &curvature, &area) != PPIC_OK) {
        return NAN;
    }
    for (size_t n = 0; n < rig->count; ++n) {
        const double error = curvatures[n] / exact - 1.0;
        squares += areas[n] * error * error;
        total += areas[n];
    }
    return sqrt(squares / total);
}

static void print_rows(level_rig *rig, level_ball ball, bool has_curvature)
{
    const ppic_shape shape = {find_ball_level, &ball};
    const double clip = ball.clip;
    ball.clip = 0.0;
    fill_exactly(rig, &shape, false);
    ball.clip = clip;
    if (has_curvature) {
        memcpy(rig->found, rig->exact, rig->count * sizeof *rig->found);
        printf("%4d exact %40.2e\n", (int)rig->side, find_curvature_error(rig, 2.0 / ball.radius));
    }
    for (int32_t location = PPIC_AT_CELLS; location <= PPIC_AT_NODES; ++location) {
        sample_level(rig, &shape, location);
        const ppic_status status = fill_from_level(rig, location, false);
        const level_errors errors = compare_level(rig);
        printf("%4d %s %10.2e %9.2e %9.2e", (int)rig->side,
               location == PPIC_AT_CELLS ? "cells" : "nodes", errors.volume, errors.shape,
               errors.worst);
        if (has_curvature) {
            printf(" %9.2e", find_curvature_error(rig, 2.0 / ball.radius));
        }
        printf("%s%s\n", status != PPIC_OK ? " " : "",
               status != PPIC_OK ? ppic_status_message(status) : "");
    }
}

int main(int count, char **arguments)
{
    int kind = 0;
    while (count > 3 && kind < LEVEL_GRID_KINDS &&
           strcmp(arguments[1], name_level_grid((level_grid_kind)kind)) != 0) {
        ++kind;
    }
    for (int n = 3; n < count || n == 3; ++n) {
        const long side = n < count ? strtol(arguments[n], NULL, 10) : 0;
        level_ball ball;
        if (kind == LEVEL_GRID_KINDS || side < 4 || side > MOST_LEVEL_SIDE || side % 2 != 0 ||
            !choose_body(arguments[2], (level_grid_kind)kind, (int32_t)side, &ball)) {
            fputs(usage, stderr);
            return EXIT_FAILURE;
        }
        const bool has_curvature = kind == UNIFORM_BLOCK && strcmp(arguments[2], "sphere") == 0;
        if (n == 3) {
            printf("#  N at        volume     shape     worst%s\n",
                   has_curvature ? " curvature" : "");
        }
        level_rig *rig = create_level_rig((level_grid_kind)kind, (int32_t)side);
        print_rows(rig, ball, has_curvature && side >= 16);
        destroy_level_rig(rig);
    }
    return EXIT_SUCCESS;
}

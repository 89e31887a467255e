/* Prints the errors of the fill from a level set, for docs/level-sets.md. */
#include "level/level_rig.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char usage[] =
    "Usage: level_orders_<kernel> GRID BODY N...\n"
    "  GRID  block, stretched, flat, rings, octree, ring-tree, hexahedra, tetrahedra or polyhedra\n"
    "  BODY  sphere; clipped, 3 cells from it; tanh, of its distance in cells; wall, which cuts "
    "it;\n"
    "        drop, of radius 1 cell; cube; ellipsoid; or quadratic, which is interpolated exactly\n"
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
    } else if (strcmp(name, "drop") == 0) {
        ball->radius = 1.0 / side;
    } else if (strcmp(name, "tanh") == 0) {
        ball->steepness = side;
    } else if (strcmp(name, "wall") == 0) {
        ball->centre[0] = 0.1;
    } else {
        return strcmp(name, "sphere") == 0 || strcmp(name, "cube") == 0;
    }
    return true;
}

/* Turned about z, with the ball inscribed. */
static double find_cube_level(const double point[3], void *context)
{
    const level_ball *ball = context;
    const double x = point[0] - ball->centre[0], y = point[1] - ball->centre[1];
    const double across = fmax(fabs(0.8 * x + 0.6 * y), fabs(0.8 * y - 0.6 * x));
    return fmax(across, fabs(point[2] - ball->centre[2])) - ball->radius;
}

static void print_rows(level_rig *rig, level_ball ball, bool is_cube, bool has_curvature)
{
    const ppic_shape shape = {is_cube ? find_cube_level : find_ball_level, &ball};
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
        print_rows(rig, ball, strcmp(arguments[2], "cube") == 0, has_curvature && side >= 16);
        destroy_level_rig(rig);
    }
    return EXIT_SUCCESS;
}

#include "lattice/shapes.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

double ball_level(const double point[3], void *context)
{
    const ball *body = context;
    const double arm[3] = {point[0] - body->centre[0], point[1] - body->centre[1],
                           body->dimensions == 3 ? point[2] - body->centre[2] : 0.0};
    return (dot3(arm, arm) - body->radius * body->radius) / (2.0 * body->radius);
}

double pair_level(const double point[3], void *context)
{
    ball *bodies = context;
    return fmin(ball_level(point, bodies), ball_level(point, bodies + 1));
}

double plane_level(const double point[3], void *context)
{
    const ppic_plane *plane = context;
    return dot3(plane->normal, point) - plane->offset;
}

double ball_curvature(const ball *body, const lattice_plan *plan)
{
    return (body->dimensions == 3 || plan->has_axis ? 2.0 : 1.0) / body->radius;
}

motion stay_put(void)
{
    const motion none = {.axes = {{1.0, 0.0, 0.0}, {0.0, 1.0, 0.0}, {0.0, 0.0, 1.0}}, .scale = 1.0};
    return none;
}

void move_point(double point[3], const void *context)
{
    const motion *move = context;
    double p[3] = {point[0], point[1], point[2]};
    if (move->bend != 0.0) {
        const double turn = move->bend * point[0];
        p[0] = (1.0 / move->bend - point[1]) * sin(turn);
        p[1] = point[1] * cos(turn) + 2.0 * pow(sin(0.5 * turn), 2.0) / move->bend;
    }
    for (int i = 0; i < 3; ++i) {
        const double turned =
            p[0] * move->axes[0][i] + p[1] * move->axes[1][i] + p[2] * move->axes[2][i];
        point[i] = move->scale * turned + move->shift[i];
        if (move->is_printed) {
            char text[32];
            snprintf(text, sizeof text, "%.6g", point[i]);
            point[i] = strtod(text, NULL);
        }
    }
}

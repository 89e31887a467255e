/* Bodies for fill_lattice, and warps for a lattice_plan. */
#ifndef PPIC_TESTS_SHAPES_H
#define PPIC_TESTS_SHAPES_H

#include "lattice/lattice.h"

/* All that lies within `radius` of a centre. In 2D, z does not count. */
typedef struct ball {
    double centre[3], radius;
    int dimensions;
} ball;

double ball_level(const double point[3], void *context);

/* The context is two balls. */
double pair_level(const double point[3], void *context);

/* The context is a ppic_plane. */
double plane_level(const double point[3], void *context);

/* The sum of its principal curvatures, which about an axis is a sphere's. */
double ball_curvature(const ball *body, const lattice_plan *plan);

/* Takes a point p to scale axes' p + shift. */
typedef struct motion {
    double axes[3][3], scale, shift[3];
    double bend;     /* First, per unit of length: x is rolled up towards y. */
    bool is_printed; /* Last, all is rounded to six digits. */
} motion;

motion stay_put(void);
void move_point(double point[3], const void *context);

#endif

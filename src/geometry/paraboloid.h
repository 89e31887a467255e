/* Frames and paraboloids for the layers above. Nothing is validated. */
#ifndef PPIC_GEOMETRY_PARABOLOID_H
#define PPIC_GEOMETRY_PARABOLOID_H

#include "geometry/vector.h"
#include "ppic.h"

/* Returns the length, without underflow. The vector must not be zero; `unit` may be the same. */
double ppic_normalise(const double vector[3], double unit[3]);

/* Gives a vector a length of 1, unless it is zero. Returns the length that it had. */
static inline double normalise_any(double vector[3])
{
    return vector[0] == 0.0 && vector[1] == 0.0 && vector[2] == 0.0
               ? 0.0
               : ppic_normalise(vector, vector);
}

/* A right-handed orthonormal frame whose last row is the unit vector `normal`. Declared as
 * axes[3][3], it would draw a false warning of overflow from GCC's link-time optimiser. */
void ppic_frame_from_normal(const double normal[3], double (*axes)[3]);

/* The work of ppic_paraboloid_from_heights. */
ppic_paraboloid ppic_diagonalise_heights(const double origin[3], const double axes[9],
                                         const double c[6]);

/* (x, y, z) = axes (point - origin). */
static inline void to_surface_frame(const ppic_paraboloid *surface, const double point[3],
                                    double local[3])
{
    double offset[3];
    subtract(point, surface->origin, offset);
    for (int axis = 0; axis < 3; ++axis) {
        local[axis] = dot(surface->axes[axis], offset);
    }
}

/* How far the surface lies below z = 0 at (x, y). */
static inline double surface_depth(const ppic_paraboloid *surface, double x, double y)
{
    return (surface->a * x + surface->sx) * x + (surface->b * y + surface->sy) * y;
}

/* At a point in the surface's frame. */
static inline double measure_phi(const ppic_paraboloid *surface, const double local[3])
{
    return local[2] + surface_depth(surface, local[0], local[1]);
}

/* The gradient of phi over (x, y), in the caller's axes. */
static inline void find_phi_gradient(const ppic_paraboloid *surface, double x, double y,
                                     double gradient[3])
{
    const double slopes[2] = {2.0 * surface->a * x + surface->sx,
                              2.0 * surface->b * y + surface->sy};
    for (int i = 0; i < 3; ++i) {
        gradient[i] =
            slopes[0] * surface->axes[0][i] + slopes[1] * surface->axes[1][i] + surface->axes[2][i];
    }
}

/* phi at the centre of a box, and bounds on how far it falls and rises from there within it. */
typedef struct phi_range {
    double centre, fall, rise;
    double slopes[2]; /* Of phi along e0 and e1, at the centre. */
} phi_range;

phi_range ppic_bound_phi(const ppic_paraboloid *surface, const ppic_box *box);

#endif

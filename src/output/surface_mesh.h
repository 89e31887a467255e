/* What a ppic_vtk holds: triangles, their points, and the patches that they belong to. */
#ifndef PPIC_OUTPUT_SURFACE_MESH_H
#define PPIC_OUTPUT_SURFACE_MESH_H

#include "band/buffer.h"

typedef struct stored_point {
    double position[3], normal[3];
} stored_point;

typedef struct stored_triangle {
    size_t points[3], patch;
} stored_triangle;

typedef struct stored_patch {
    double curvature;
    double fell_back; /* -1 where it is not known. */
    int32_t cell[3];
} stored_patch;

typedef struct mesh_size {
    size_t points, triangles, patches;
} mesh_size;

struct ppic_vtk {
    int32_t resolution;
    buffer points, triangles, patches; /* Of the three types above. */
    mesh_size size;
};

/* The unit gradient of phi = z + a x^2 + b y^2 + sx x + sy y, which points into the gas. */
void ppic_find_surface_normal(const ppic_paraboloid *surface, const double point[3],
                              double normal[3]);

#endif

/* What a ppic_vtk holds: triangles, their points, and the patches that they belong to. */
#ifndef PPIC_OUTPUT_SURFACE_MESH_H
#define PPIC_OUTPUT_SURFACE_MESH_H

#include "band/buffer.h"
#include "geometry/paraboloid.h"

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
    BUFFER_OF(stored_point) points;
    BUFFER_OF(stored_triangle) triangles;
    BUFFER_OF(stored_patch) patches;
    mesh_size size;
};

/* The unit gradient of phi = z + a x^2 + b y^2 + sx x + sy y, which points into the gas. */
static inline void find_surface_normal(const ppic_paraboloid *surface, const double point[3],
                                       double normal[3])
{
    double local[3];
    to_surface_frame(surface, point, local);
    find_phi_gradient(surface, local[0], local[1], normal);
    ppic_normalise(normal, normal);
}

/* `offset` is that of the coordinates in which the cell and the surface are given. After a failure
 * the caller must restore the collection's size. */
ppic_status ppic_add_stored_patch(ppic_vtk *vtk, const ppic_polyhedron *cell,
                                  const ppic_paraboloid *surface, stored_patch patch,
                                  const double offset[3]);

#endif

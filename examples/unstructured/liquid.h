/* What a VOF solver does with libppic on an unstructured mesh: reconstruct, and advect. */
#ifndef EXAMPLES_UNSTRUCTURED_LIQUID_H
#define EXAMPLES_UNSTRUCTURED_LIQUID_H

#include "unstructured/mesh.h"

typedef struct mesh_liquid {
    const shared_mesh *mesh;
    double *volumes, *fractions; /* Of each cell. */
    int32_t mixed_count;
    int32_t *slots;             /* Each cell's place in `interfaces`, or -1. */
    ppic_interface *interfaces; /* Of the mixed cells, in the mesh's coordinates. */
} mesh_liquid;

/* Its signed volume. */
double measure_polyhedron(const ppic_polyhedron *polyhedron);

/* Borrows the mesh, which starts empty. */
mesh_liquid create_liquid(const shared_mesh *mesh);
void destroy_liquid(mesh_liquid *liquid);

/* Planes from one ring of cells, then paraboloids from `rings`. */
void reconstruct_liquid(mesh_liquid *liquid, const ppic_fit_options *options, int rings);

/* Moves the reconstructed liquid by `shift`, which must be shorter than any cell is thick. */
void advect_liquid(mesh_liquid *liquid, const double shift[3]);

#endif

/* A sphere on a mesh: its volume fractions, and how far a reconstruction is from it. */
#ifndef EXAMPLES_UNSTRUCTURED_SPHERE_H
#define EXAMPLES_UNSTRUCTURED_SPHERE_H

#include "common/bodies.h"
#include "unstructured/liquid.h"

/* No two points of a cell may be further apart than `cell_size`. */
void fill_sphere(const shared_mesh *mesh, liquid_body *sphere, double cell_size, double *fractions);

typedef struct sphere_errors {
    double shape;         /* The volume between the patches and the sphere. */
    double curvature_rms; /* Relative, and weighted by the patches' areas. */
    double curvature_max; /* Relative, over cells with 1e-6 < fraction < 1 - 1e-6. */
    double fraction_mismatch;
    size_t fell_back;
} sphere_errors;

sphere_errors measure_sphere_errors(const mesh_liquid *liquid, liquid_body *sphere);

#endif

/* The cells that the sweep cuts, with what the identities need of them. */
#ifndef PPIC_SWEEP_SOLIDS_H
#define PPIC_SWEEP_SOLIDS_H

#include "support/reference.h"

enum { SPLITS = 6 };

typedef struct solid {
    reference_shape whole;
    ppic_moments moments;
    reference_shape parts[SPLITS][2]; /* On either side of a plane, which cuts through faces. */
    double *spare_vertices;           /* Room for a moved copy. */
} solid;

/* A shape of tests/data with convex faces, or "mesh": a bumpy ball of at least `triangles`. */
solid *create_solid(const char *name, int triangles);
void destroy_solid(solid *body);

#endif

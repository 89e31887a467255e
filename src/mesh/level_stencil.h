/* The values of a level set around a mesh's cell, as a polynomial. */
#ifndef PPIC_MESH_LEVEL_STENCIL_H
#define PPIC_MESH_LEVEL_STENCIL_H

#include "level/polynomial.h"
#include "mesh/cell_frames.h"

typedef struct mesh_level {
    ppic_mesh *mesh;
    const double *values;
    const double *centres; /* NULL if the values are at the points. */
    const double *middles; /* The values, or the means of each cell's corners. */
} mesh_level;

/* Of a near cell that has its frame. It reads no more than two rings of cells, or their points. */
ppic_status ppic_fit_mesh_level(const mesh_level *level, int32_t cell, level_polynomial *phi);

#endif

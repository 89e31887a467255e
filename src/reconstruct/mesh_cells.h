/* What LVIRA and the fits need to know of a stencil of polyhedra. */
#ifndef PPIC_RECONSTRUCT_MESH_CELLS_H
#define PPIC_RECONSTRUCT_MESH_CELLS_H

#include "ppic.h"

typedef struct mesh_cell {
    const ppic_polyhedron *faces;
    ppic_box bounds;
    double centre[3]; /* Of the bounds. */
    double volume;
} mesh_cell;

/* Checks the pointers, the count and the fractions, and that the first cell is mixed. */
ppic_status ppic_validate_mesh_stencil(const ppic_mesh_stencil *stencil);

/* Checks a cell, which must have a positive volume. */
ppic_status ppic_measure_mesh_cell(const ppic_polyhedron *faces, mesh_cell *cell);

/* The mean and covariance of the corners of a cell's faces; the mean is about the cell's centre. */
typedef struct corner_spread {
    double mean[3], covariance[3][3];
} corner_spread;

corner_spread ppic_spread_corners(const mesh_cell *cell);

/* The box whose corners have a given covariance. It tells what "one cell" means in each direction,
 * so that neither the units nor the aspect ratio of a mesh matter. */
typedef struct equivalent_box {
    double axes[3][3];
    double unit;      /* The longest side. */
    double widths[3]; /* In that unit. */
} equivalent_box;

equivalent_box ppic_find_equivalent_box(double covariance[3][3]);

/* From the mesh's axes to the box's, and back. */
void ppic_turn_to_box(const equivalent_box *box, const double vector[3], double turned[3]);
void ppic_turn_from_box(const equivalent_box *box, const double turned[3], double vector[3]);

#endif

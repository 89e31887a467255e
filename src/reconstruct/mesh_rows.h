/* The rows of a fit on a stencil of polyhedra: one for each polygon that has weight. */
#ifndef PPIC_RECONSTRUCT_MESH_ROWS_H
#define PPIC_RECONSTRUCT_MESH_ROWS_H

#include "reconstruct/fit.h"
#include "reconstruct/mesh_cells.h"

/* Rows beyond these are worked out again at each use, which keeps the stack small. */
enum { KEPT_MESH_ROWS = 96 };

typedef struct mesh_row {
    mesh_cell cell;
    double fraction;
    fit_row shadow;
    double volume; /* Between the polygon and z = 0. */
} mesh_row;

/* The frame and the shadows are in units of box.unit, about the first cell's centre. */
typedef struct mesh_rows {
    const ppic_mesh_stencil *stencil;
    ppic_method method;
    mesh_cell centre;
    equivalent_box box; /* Of the mean mixed cell. */
    fit_frame frame;
    mesh_row kept[KEPT_MESH_ROWS];
    int32_t kept_count;
    int32_t resume_cell; /* The first whose row was not kept. */
} mesh_rows;

/* Checks the mixed cells of a validated stencil and their planes. The centre's row comes first; if
 * its polygon has no area there are no rows. */
ppic_status ppic_gather_mesh_rows(const ppic_mesh_stencil *stencil, ppic_method method,
                                  mesh_rows *rows);

typedef struct mesh_row_walk {
    int32_t position; /* Start it at 0. */
    mesh_row spare;
} mesh_row_walk;

/* NULL after the last. A row lasts until the next call. */
const mesh_row *ppic_next_mesh_row(const mesh_rows *rows, mesh_row_walk *walk);

/* In a mesh one cell thick, every polygon spans the same layer. If so, turns the frame to have an
 * axis across the layer and returns that axis, 0 or 1. Otherwise returns -1. */
int ppic_align_with_layer(mesh_rows *rows);

#endif

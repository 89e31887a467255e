/* The edges and contact angles of a block's ppic_boundary. */
#ifndef PPIC_BLOCK_BOUNDARY_H
#define PPIC_BLOCK_BOUNDARY_H

#include "block/block.h"

/* A box's faces are numbered 2 axis + side, where side is 1 on the high one. */
enum { BOX_FACES = 6 };

/* All but the values of the face angles. */
ppic_status ppic_validate_boundary(const grid_view *grid);

/* The cells within the edges. Where there is none, it has no end. */
cell_range ppic_find_fluid(const grid_view *grid);

/* What a face of a cell in the fluid lies on. Reads `solid` in the cell beyond it. */
ppic_edge_kind ppic_classify_face(const grid_view *grid, const int32_t cell[3], int face);

/* Of a wetted face; not checked. */
double ppic_read_angle(const grid_view *grid, const int32_t cell[3], int face);

/* Checks the angles on a cell's wetted faces. */
ppic_status ppic_validate_cell_angles(const grid_view *grid, const int32_t cell[3]);

#endif

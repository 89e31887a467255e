/* The own coordinates of a mesh's cell: about its centroid, with the same spread along each. In a
 * layer, z runs across it. */
#ifndef PPIC_MESH_CELL_FRAMES_H
#define PPIC_MESH_CELL_FRAMES_H

#include "mesh/near_cells.h"

typedef struct mesh_frame {
    cell_frame frame;
    double centroid[3];
} mesh_frame;

/* It lasts as the near cell does. */
ppic_status ppic_recall_frame(ppic_mesh *mesh, int32_t cell, const mesh_frame **frame);

/* Of a near cell that has its frame. Makes room for the portions. */
ppic_status ppic_shape_near_cell(const near_cell *near, portion_buffer *portions, int *count);

#endif

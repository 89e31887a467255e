/* Keeps a point's trace to the walls and the thin layers of a whole mesh.
 *
 * Both are sheets of flat faces, while a trace follows the smooth flow. Where they bend, the two
 * part by more than a layer is thick, and what lies between the trace and the wall never moves. */
#ifndef PPIC_MESH_FLUX_SHEETS_H
#define PPIC_MESH_FLUX_SHEETS_H

#include "mesh/whole_mesh.h"

/* The shortest of a point's edges, as a vector, and the squared lengths of it and the longest.
 * Those across a 2D mesh do not count. */
typedef struct edge_range {
    double shortest[3];
    double least, most;
} edge_range;

void ppic_follow_sheets(const ppic_mesh *mesh, const ppic_mesh_flow *flow, int32_t point,
                        const edge_range *edges, double shift[3]);

#endif

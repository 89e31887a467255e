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

/* The corners before and after a point in one of its faces. */
static inline void find_edge_ends(const ppic_mesh *mesh, int32_t face, int32_t point,
                                  int32_t ends[2])
{
    const int32_t *corners = mesh->face_points.items + mesh->face_points.starts[face];
    const int32_t last = list_length(&mesh->face_points, face) - 1;
    int32_t k = 0;
    while (corners[k] != point) {
        ++k;
    }
    ends[0] = corners[k > 0 ? k - 1 : last];
    ends[1] = corners[k < last ? k + 1 : 0];
}

#endif

/* Which faces and cells of a whole mesh meet at each point. */
#ifndef PPIC_MESH_CONNECTIONS_H
#define PPIC_MESH_CONNECTIONS_H

#include "mesh/whole_mesh.h"

/* A point that more cells share is crowded, as on the axis of a polar mesh. Tetrahedra seldom pass
 * 50. The first few in its list then lie all round it, and stand for the rest in a fit. */
enum { MOST_SHARERS = 64, CHOSEN_SHARERS = 32 };

/* Fills the lists of a mesh that has its faces, owners and neighbours, and copies its points. */
ppic_status ppic_connect_mesh(ppic_mesh *mesh, const double *points);

static inline bool is_crowded(const ppic_mesh *mesh, int32_t point)
{
    return list_length(&mesh->point_cells, point) > MOST_SHARERS;
}

/* The host's number for a point, which differs for the copies that the sides of a baffle get. */
static inline int32_t find_host_point(const ppic_mesh *mesh, int32_t point)
{
    return point < mesh->host_point_count
               ? point
               : mesh->memory.originals.items[point - mesh->host_point_count];
}

#endif

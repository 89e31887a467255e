/* A whole mesh as the band, the tracers and the force see it. */
#ifndef PPIC_MESH_MESH_GRAPH_H
#define PPIC_MESH_MESH_GRAPH_H

#include "mesh/whole_mesh.h"

/* With one sweep through all its faces. Its arms and distances need the centroids. */
cell_graph ppic_view_mesh_graph(ppic_mesh *mesh);

/* Makes room for them. Each is found when it is first needed. */
ppic_status ppic_reserve_mesh_centroids(ppic_mesh *mesh);

#endif

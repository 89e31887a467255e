/* The one pass over all of a new mesh's geometry. The rest waits until the interface comes near. */
#ifndef PPIC_MESH_MESH_VOLUMES_H
#define PPIC_MESH_MESH_VOLUMES_H

#include "mesh/whole_mesh.h"

/* Finds the warped faces and the volumes, and checks that each cell is closed and not inverted.
 * `host_volumes` may be NULL, or else replace those that it finds. */
ppic_status ppic_measure_mesh_volumes(ppic_mesh *mesh, const double *host_volumes);

#endif

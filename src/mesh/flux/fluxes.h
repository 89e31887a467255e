/* The liquid that crosses each face of a whole mesh. */
#ifndef PPIC_MESH_FLUX_FLUXES_H
#define PPIC_MESH_FLUX_FLUXES_H

#include "mesh/whole_mesh.h"

/* The work of ppic_mesh_compute_fluxes, once the flow is checked and the cells are sorted. */
/* `held` is NULL unless a whole step carries moments. */
ppic_status ppic_find_mesh_fluxes(ppic_mesh *mesh, const ppic_mesh_flow *flow,
                                  const double *fractions, held_step *held, double *volumes);

#endif

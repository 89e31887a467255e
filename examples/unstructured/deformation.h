/* LeVeque's flow, which draws a sphere out into a sheet and then reverses, on a mesh. */
#ifndef EXAMPLES_UNSTRUCTURED_DEFORMATION_H
#define EXAMPLES_UNSTRUCTURED_DEFORMATION_H

#include "unstructured/mesh.h"

/* Writes the flux through each face, at `pace` times the flow's full strength. No cell has any
 * divergence. */
void find_deformation_fluxes(const shared_mesh *mesh, double pace, double *fluxes);

#endif

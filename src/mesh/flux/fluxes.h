/* What the two stages of a step on a whole mesh share. */
#ifndef PPIC_MESH_FLUX_FLUXES_H
#define PPIC_MESH_FLUX_FLUXES_H

#include "mesh/whole_mesh.h"

/* Starts a public call: checks the flow and the fractions, and sorts the cells. */
ppic_status ppic_open_mesh_step(ppic_mesh *mesh, const ppic_mesh_flow *flow,
                                const double *fractions);

/* The work of ppic_mesh_apply_fluxes, once the step is open. */
ppic_status ppic_update_mesh(ppic_mesh *mesh, const ppic_mesh_flow *flow, double *fractions,
                             double *volumes);

#endif

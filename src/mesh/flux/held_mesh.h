/* What the moments ask of a mesh, and its fluxes when the cells hold contents. */
#ifndef PPIC_MESH_FLUX_HELD_MESH_H
#define PPIC_MESH_FLUX_HELD_MESH_H

#include "mesh/flux/swept_face.h"
#include "transport/graph_step.h"

/* What is kept of a swept face, by its place in the mesh's face set. */
typedef struct held_face {
    double whole[MOMENTS]; /* About its first corner. */
    double (*shifts)[3];
} held_face;

/* Gives a step's moments the mesh's calls, and checks their fields. */
ppic_status ppic_hold_mesh(graph_step *job);

/* Finds the liquid in a swept face, and delivers its cargo. */
ppic_status ppic_find_held_mesh_flux(held_step *held, const swept_face *swept, int32_t donor,
                                     double (*shifts)[3], double *liquid);

/* The same for an inflow of one phase. */
ppic_status ppic_deliver_mesh_inflow(held_step *held, const swept_face *swept, bool is_liquid,
                                     double (*shifts)[3]);

#endif

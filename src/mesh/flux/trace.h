/* Where the points of a whole mesh were at the start of a step. */
#ifndef PPIC_MESH_FLUX_TRACE_H
#define PPIC_MESH_FLUX_TRACE_H

#include "mesh/whole_mesh.h"

/* The u that best gives the normal velocities of a cell's faces. */
void ppic_fit_cell_velocity(const ppic_mesh *mesh, const double *fluxes, int32_t cell, double u[3]);

/* For the corners of the faces in the mesh's face set, in turn, writes the shift from each corner
 * to its trace. Uses the mesh's point set. */
ppic_status ppic_trace_mesh_corners(ppic_mesh *mesh, const ppic_mesh_flow *flow,
                                    double (*shifts)[3]);

#endif

/* The surface beyond an inflow, where a flux polyhedron may reach.
 *
 * A sliver, or a patch that tapers along the flow as in a tetrahedron, would decide on more liquid
 * upstream than it holds, so its errors would grow from step to step. There the cell's ring has the
 * say. */
#ifndef PPIC_MESH_FLUX_UPSTREAM_H
#define PPIC_MESH_FLUX_UPSTREAM_H

#include "mesh/near_cells.h"

/* Completes a mixed cell's `upstream`, given its flow. It gets a shift only if `may_shift`. */
ppic_status ppic_view_patch(ppic_mesh *mesh, const double *fractions, bool may_shift,
                            near_cell *near);

/* For a surface whose normal is near that of the cell's own. */
void ppic_shift_surface(const surface_shift *shift, ppic_paraboloid *surface);

#endif

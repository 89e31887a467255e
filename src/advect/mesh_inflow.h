/* Where the flow enters a whole mesh. A fit does not know that, so it is one-sided there, and what
 * it makes of the way upstream must not feed back into the step. */
#ifndef PPIC_ADVECT_MESH_INFLOW_H
#define PPIC_ADVECT_MESH_INFLOW_H

#include "mesh/near_cells.h"

static inline bool is_inflow(const ppic_mesh *mesh, const ppic_mesh_flow *flow, int32_t face)
{
    return mesh->neighbours[face] == NOWHERE && flow->face_fluxes[face] < 0.0;
}

/* Gives each mixed cell at an inflow the plane that its fluxes are to take, where it needs one,
 * and its shift upstream. */
ppic_status ppic_meet_inflows(ppic_mesh *mesh, const ppic_mesh_flow *flow, const double *fractions);

/* After that, if the host gives no shares. `volumes` has all faces' liquid, and each inflow's at
 * its cell's fraction. Where the surface lies along the flow, as much then enters a cell as leaves.
 * Any surface carried on upstream would instead feed the fit's errors back, and grow waves. */
void ppic_hold_inflows(const ppic_mesh *mesh, const ppic_mesh_flow *flow, const double *fractions,
                       double *volumes);

/* The surface that a cell's fluxes are cut from. */
static inline const ppic_paraboloid *find_flux_surface(const near_cell *near)
{
    return near->is_turned ? near->kept[KEPT_TURNED].data : &near->interface.surface;
}

#endif

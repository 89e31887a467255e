/* Where the flow enters a whole mesh. A fit does not know that, so it is one-sided there, and what
 * it makes of the way upstream must not feed back into the step. */
#ifndef PPIC_MESH_FLUX_INFLOW_H
#define PPIC_MESH_FLUX_INFLOW_H

#include "mesh/near_cells.h"

static inline bool is_inflow(const ppic_mesh *mesh, const ppic_mesh_flow *flow, int32_t face)
{
    return mesh->neighbours[face] == NOWHERE && flow->face_fluxes[face] < 0.0;
}

/* What enters there has moments. The shares on a ghost's faces have not been checked. */
static inline bool lets_in_one_phase(const ppic_mesh *mesh, const ppic_mesh_flow *flow,
                                     int32_t face)
{
    return is_inflow(mesh, flow, face) && flow->inflow != NULL &&
           is_valid_number(flow->inflow[face]) && !is_mixed(flow->inflow[face]);
}

/* Gives each mixed cell at an inflow the plane that its fluxes are to take, where it needs one,
 * and its shift upstream. */
ppic_status ppic_meet_inflows(ppic_mesh *mesh, const ppic_mesh_flow *flow, const double *fractions,
                              const held_step *held);

/* The share of a face that lies below a surface, as the flow along `way` sees it. */
double ppic_find_wetted_share(const ppic_mesh *mesh, int32_t face, const double way[3],
                              const ppic_paraboloid *surface);

/* The surface that a cell's fluxes are cut from. */
static inline const ppic_paraboloid *find_flux_surface(const near_cell *near)
{
    return near->is_turned ? near->kept.turned.items : &near->interface.surface;
}

#endif

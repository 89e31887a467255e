/* The fluxes of Weymouth and Yue's sweeps on a tree. A leaf beside finer ones feeds each of their
 * faces from the part of itself that lies behind that face. */
#ifndef PPIC_TREE_SWEEP_H
#define PPIC_TREE_SWEEP_H

#include "transport/graph_step.h"
#include "tree/tree.h"

/* That nothing crosses a wall, and that the inflows' shares are fractions. */
ppic_status ppic_check_tree_sides(ppic_tree *tree, const cell_graph *graph,
                                  const ppic_mesh_flow *flow);

/* Writes the liquid that crosses the faces across an axis. If that is NULL, only checks that the
 * step is short enough for them. */
ppic_status ppic_find_tree_fluxes(graph_step *job, int axis, double *liquid);

#endif

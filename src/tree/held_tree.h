/* What the moments ask of a tree, and its fluxes when the leaves hold contents. */
#ifndef PPIC_TREE_HELD_TREE_H
#define PPIC_TREE_HELD_TREE_H

#include "transport/graph_step.h"
#include "tree/tree.h"

/* If the step carries moments, gives them the tree's calls. */
ppic_status ppic_hold_tree(graph_step *job);

/* Finds the liquid that crosses a face, which lets in no mixture, and delivers its cargo. */
ppic_status ppic_find_held_tree_flux(graph_step *job, int32_t face, double *liquid);

#endif

/* The curvature and the area of the interface in a tree's leaves. */
#ifndef PPIC_TREE_MEASURES_H
#define PPIC_TREE_MEASURES_H

#include "tree/tree.h"

/* In the owned leaves, as ppic_measure_interfaces does in a block's cells. */
ppic_status ppic_measure_tree(ppic_tree *tree, const cell_graph *graph, double *curvatures,
                              double *areas);

#endif

/* A reconstruction as a host with trees makes it, with every leaf on one level. */
#ifndef EXAMPLES_TREE_ROUTE_H
#define EXAMPLES_TREE_ROUTE_H

#include "common/unit_grid.h"

typedef struct grid_tree {
    const unit_grid *grid;
    ppic_tree *tree;
    double *fractions; /* By leaf, x fastest. */
} grid_tree;

grid_tree create_grid_tree(const unit_grid *grid, const ppic_field *fraction);
void destroy_grid_tree(grid_tree *copy);

/* Replaces the interfaces of the mixed cells that the workspace lists. Returns the seconds that the
 * tree took to find them. */
double reconstruct_on_tree(ppic_workspace *workspace, const grid_tree *copy,
                           const ppic_fit_options *fit);

#endif

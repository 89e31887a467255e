/* The values of a level set around a leaf, as a polynomial. */
#ifndef PPIC_TREE_LEVEL_STENCIL_H
#define PPIC_TREE_LEVEL_STENCIL_H

#include "level/polynomial.h"
#include "tree/tree.h"

typedef struct tree_level {
    ppic_tree *tree;
    const double *values;
    bool at_nodes;
    const double *middles; /* The values, or the means of each leaf's corners. */
} tree_level;

/* Call it once, before the fits. */
ppic_status ppic_open_tree_level(ppic_tree *tree);

/* It reads the leaves within two of its own widths. */
ppic_status ppic_fit_tree_level(const tree_level *level, int32_t leaf, level_polynomial *phi);

#endif

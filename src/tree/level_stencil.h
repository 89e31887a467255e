/* The values of a level set around a leaf, as a polynomial. */
#ifndef PPIC_TREE_LEVEL_STENCIL_H
#define PPIC_TREE_LEVEL_STENCIL_H

#include "level/lattice.h"
#include "tree/tree.h"

typedef struct tree_level {
    ppic_tree *tree;
    const double *values;
    bool at_nodes;
    const double *middles; /* The values, or the means of each leaf's corners. */
    level_lattice lattice;
    double entries[LEVEL_POWERS][LEVEL_POWERS][LEVEL_POWERS]; /* Its values. */
    int32_t reach[3][2];                                      /* That its axes are laid for. */
} tree_level;

/* Call it once, before the fits. */
ppic_status ppic_open_tree_level(tree_level *level);

/* It reads the leaves within two of its own widths. */
ppic_status ppic_fit_tree_level(tree_level *level, int32_t leaf, level_polynomial *phi);

#endif

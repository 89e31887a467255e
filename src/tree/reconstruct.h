/* The stages of a reconstruction on a tree. */
#ifndef PPIC_TREE_RECONSTRUCT_H
#define PPIC_TREE_RECONSTRUCT_H

#include "tree/tree.h"

/* Of the step's fractions, whose ghosts are filled. All ranks call it together. */
ppic_status ppic_run_tree_stages(ppic_tree *tree, exchange *ranks, const fit_settings *settings);

#endif

/* Some cells of one level as a small block, so that the block's fits and measures serve a tree. */
#ifndef PPIC_TREE_WINDOW_H
#define PPIC_TREE_WINDOW_H

#include "tree/tree.h"

enum { WINDOW_GHOSTS = 2, WIDEST_WINDOW = 32 };

/* Solids are read in one more layer. The largest window is a tile in 3D. */
enum { WINDOW_SOLIDS = 14 * 14 * 14 };

/* It points into itself, so it must not be copied. */
typedef struct tree_window {
    grid_view grid;
    ppic_boundary boundary;
    double nodes[3][WIDEST_WINDOW + 2 * WINDOW_GHOSTS + 1];
} tree_window;

/* Its cells count from `corner`, and are `side` a side unless the box ends first. */
void ppic_open_window(const ppic_tree *tree, const ppic_leaf *corner, int32_t side,
                      tree_window *window);

static inline ppic_leaf shift_place(const ppic_leaf *corner, const int32_t cell[3])
{
    const int32_t *index = corner->index;
    return (ppic_leaf){{index[0] + cell[0], index[1] + cell[1], index[2] + cell[2]}, corner->level};
}

#endif

/* Contact angles that vary along a tree's sides. */
#ifndef PPIC_TREE_ANGLES_H
#define PPIC_TREE_ANGLES_H

#include "tree/tree.h"

#define RIGHT_ANGLE (0.5 * PI)

/* The faces across one axis of the largest window, with its ghosts. */
enum { WINDOW_FACES = 13 * 13 * 13 };

/* Of a cell on any level that touches a wetted side. */
double ppic_find_side_angle(const ppic_tree *tree, const ppic_leaf *place, int axis, int side);

#endif

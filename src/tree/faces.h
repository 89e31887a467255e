/* The faces between a tree's leaves. A face's owner is the leaf below it. */
#ifndef PPIC_TREE_FACES_H
#define PPIC_TREE_FACES_H

#include "tree/tree.h"

/* Lists the faces of a tree that has its sites. */
ppic_status ppic_connect_tree(ppic_tree *tree);

cell_graph ppic_view_tree_graph(ppic_tree *tree);

/* The leaf whose side a face is: the finer of its two. `side` is 1 if that lies below it. */
int32_t ppic_find_face_leaf(const ppic_tree *tree, int32_t face, int *side);

double ppic_measure_tree_face(const ppic_tree *tree, int32_t face);

/* Of a face that has one leaf. */
bool ppic_is_on_solid(const ppic_tree *tree, int32_t face);

/* The side of the box on which a face lies, or PPIC_SIDE_HOST if it is between two leaves. One on a
 * solid is an inflow. */
ppic_side_kind ppic_find_face_side(const ppic_tree *tree, int32_t face);

/* Whether a face is a wall, or a part of an open side through which nothing flows. */
bool ppic_is_shut(const ppic_tree *tree, int32_t face, double flux);

/* Whether an inflow side sends this volume in through the face. It is positive along the axis. */
bool ppic_is_entering(const ppic_tree *tree, int32_t face, double volume);

/* Whether this volume is more than a sweep may move through it. */
bool ppic_is_too_fast(const ppic_tree *tree, int32_t face, double volume);

static inline int find_face_axis(const ppic_tree *tree, int32_t face)
{
    return (face >= tree->axis_starts[1]) + (face >= tree->axis_starts[2]);
}

/* The liquid's share of what enters by a face on an inflow side: the upper one if `side` is 1. */
static inline double find_inflow_share(const ppic_tree *tree, const ppic_mesh_flow *flow,
                                       int32_t face, int side)
{
    return flow->inflow != NULL ? flow->inflow[face]
                                : tree->layout.sides.inflow[find_face_axis(tree, face)][side];
}

/* The cell of a face's own level that lies against it within a leaf, about that leaf's centre.
 * `side` is 1 if the leaf is below the face. */
ppic_box ppic_find_box_at_face(const ppic_tree *tree, int32_t face, int32_t leaf, int side);

#endif

/* A tree over the unit box with all that a step needs, taken whole or by several ranks. */
#ifndef PPIC_TESTS_TREE_RIG_H
#define PPIC_TESTS_TREE_RIG_H

#include "support/step_rig.h"

enum { MOST_LEAVES = 6000, MOST_FACES = 4 * MOST_LEAVES };

typedef struct tree_rig {
    ppic_tree_layout layout;
    ppic_tree *tree;
    size_t face_count;
    double time_step;
    ppic_step_options options;
    ppic_step_report report;
    ppic_fit_options fit;
    ppic_tracer tracer;
    int32_t originals[MOST_LEAVES]; /* Of a part's leaves. */
    ppic_leaf leaves[MOST_LEAVES];
    ppic_tree_face faces[MOST_FACES];
    double fractions[MOST_LEAVES], values[MOST_LEAVES], curvatures[MOST_LEAVES], areas[MOST_LEAVES];
    double flow[MOST_FACES], fluxes[MOST_FACES], forces[MOST_FACES];
} tree_rig;

/* With 4 roots a side, and no leaves yet. */
tree_rig *plan_tree(int32_t dimensions, ppic_side_kind sides);

/* Refines each cell until it has the level that is wanted at its centre. Makes the tree. */
void grow_tree(tree_rig *rig, int32_t (*level_at)(const double centre[3]));

/* Makes the tree of the rig's leaves anew. */
void make_tree(tree_rig *rig);
void destroy_tree_rig(tree_rig *rig);

/* The tracer becomes 1 + x. */
void fill_tree_ball(tree_rig *rig, const double centre[3], double radius);

/* Its stream function is 0 on the box's sides, unless it drifts along x. */
void set_tree_flow(tree_rig *rig, double swirl, double drift, double time_step);

ppic_status step_tree(tree_rig *rig, const ppic_step_options *options);

void find_leaf_centre(const tree_rig *rig, const ppic_leaf *leaf, double centre[3]);
double find_leaf_volume(const tree_rig *rig, const ppic_leaf *leaf);

/* Of the liquid, or of the tracer in it. */
double sum_tree(const tree_rig *rig, bool of_tracer);

/* One of two ranks, parted by a slanted plane, with its ghosts and in reverse order. */
tree_rig *take_tree_part(const tree_rig *whole, int rank, double ghost_widths);
void step_tree_parts(tree_rig *parts[2]);

#endif

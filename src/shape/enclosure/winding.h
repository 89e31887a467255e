/* Which points and boxes lie inside an enclosure. */
#ifndef PPIC_SHAPE_ENCLOSURE_WINDING_H
#define PPIC_SHAPE_ENCLOSURE_WINDING_H

#include "shape/enclosure/panel_tree.h"

enum { NEAR_SURFACE, ALL_OUTSIDE, ALL_INSIDE };

struct ppic_enclosure {
    panel_tree tree;
    ppic_box bounds;
    double volume;
    bool has_overlaps; /* By more than rounding, so that a union must be taken. */
    /* The bounds are cut into side^3 voxels, x fastest, each NEAR_SURFACE or its winding number
     * plus 1. */
    unsigned char *voxels;
    int32_t side;
    double voxels_per_length[3];
};

/* How often the ray from a point along x leaves a shell, less how often it enters one, up to
 * x = end. If `weights` is not NULL, each shell counts that many times. */
int ppic_count_exits(const panel_tree *tree, const double point[3], double end, const int *weights);

/* Needs the tree, with every panel facing the outside, and the bounds. */
ppic_status ppic_map_voxels(ppic_enclosure *enclosure);

/* The number of solids that hold the point. It can be -1 where touching shells overlap by rounding.
 */
int ppic_find_winding(const ppic_enclosure *enclosure, const double point[3]);

/* NEAR_SURFACE is also the answer if the voxels cannot tell quickly. */
int ppic_look_up_box(const ppic_enclosure *enclosure, const ppic_box *box);

/* The function of an enclosure's ppic_shape. */
double ppic_probe_enclosure(const double point[3], void *context);

#endif

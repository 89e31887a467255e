/* A tree of boxes around panels, to find those that come near a place. */
#ifndef PPIC_SHAPE_ENCLOSURE_PANEL_TREE_H
#define PPIC_SHAPE_ENCLOSURE_PANEL_TREE_H

#include "shape/enclosure/panel.h"

enum { LEAF_PANELS = 4 };

/* CAD programs cut a cylinder or a disc into long slivers. Where they slant, a box bounds them
 * badly, so they get two slabs as well: low <= direction . (p - origin) <= high. */
typedef struct slab_pair {
    double origin[3], directions[2][3], low[2], high[2];
} slab_pair;

/* A node's descendants follow it. */
typedef struct panel_node {
    ppic_box box;
    double shell_start;   /* The least of its panels'. */
    int32_t first, count; /* Its panels. */
    int32_t next;         /* The first node that is no descendant. */
    int32_t slabs;        /* Or -1. */
} panel_node;

typedef struct panel_tree {
    panel_list panels;
    panel_node *nodes;
    slab_pair *slabs;
    int32_t node_count;
} panel_tree;

/* Reorders the tree's panels, of which there must be one, and adds the rest. */
ppic_status ppic_build_panel_tree(panel_tree *tree);

/* The slabs lie along the first of the panels. */
slab_pair ppic_fit_slabs(const panel *panels, int32_t count);

/* Whether `box` may meet what lies within both `bounds` and the slabs. */
bool ppic_may_meet_slabs(const slab_pair *slabs, const ppic_box *bounds, const ppic_box *box);

static inline bool is_sliver(const panel_frame *frame)
{
    return frame->length > 16.0 * frame->width;
}

/* The next leaf that may meet the box, or NULL. Start with *place = 0. It may pass over shells that
 * start beyond x = `last_start`. */
static inline const panel_node *next_leaf_of_shells(const panel_tree *tree, const ppic_box *box,
                                                    double last_start, int32_t *place)
{
    for (int32_t n = *place; n < tree->node_count;) {
        const panel_node *node = &tree->nodes[n];
        if (!do_boxes_meet(&node->box, box) || node->shell_start > last_start ||
            (node->slabs >= 0 &&
             !ppic_may_meet_slabs(&tree->slabs[node->slabs], &node->box, box))) {
            n = node->next;
        } else if (node->count > LEAF_PANELS) {
            ++n;
        } else {
            *place = n + 1;
            return node;
        }
    }
    return NULL;
}

static inline const panel_node *next_leaf(const panel_tree *tree, const ppic_box *box,
                                          int32_t *place)
{
    return next_leaf_of_shells(tree, box, DBL_MAX, place);
}

#endif

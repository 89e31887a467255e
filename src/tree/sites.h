/* The cells of a tree on any level, and their fractions. */
#ifndef PPIC_TREE_SITES_H
#define PPIC_TREE_SITES_H

#include "tree/tree.h"

/* The fraction of a site that the leaves do not cover. */
#define MISSING_FRACTION (-1.0)

/* That a cell lies in the box, on a level that is allowed. */
ppic_status ppic_validate_place(const ppic_tree *tree, const ppic_leaf *place);

/* Of a place that has none yet. */
ppic_status ppic_add_site(ppic_tree *tree, const ppic_leaf *place, site_kind kind, int32_t source);

/* The leaf that holds a cell of the box, or the cell itself if it is a parent; or NOWHERE. */
int32_t ppic_find_cover(const ppic_tree *tree, const ppic_leaf *place);

/* Moves a cell into the box, as the sides say. Returns the axes along which it was mirrored. */
unsigned ppic_fold_place(const ppic_tree *tree, ppic_leaf *place);

/* Finds or makes the site of any cell. The sites may move. */
ppic_status ppic_find_site(ppic_tree *tree, const ppic_leaf *place, int32_t *site);

/* A part of a mixed leaf is cut from that leaf's interface. */
ppic_status ppic_evaluate_site(ppic_tree *tree, int32_t site, double *fraction);

/* The liquid's share of boxes, each about the centre of a mixed leaf. */
enum { MOST_CUTS = 32 };
ppic_status ppic_cut_leaves(const ppic_tree *tree, size_t count, const int32_t *leaves,
                            const ppic_box *boxes, double *shares);

/* Of a cell that is needed and has no cover. A solid one is left out. */
static inline ppic_status judge_gap(const ppic_tree *tree)
{
    return has_solids(tree) ? PPIC_OK : PPIC_TOO_FEW_GHOSTS;
}

#endif

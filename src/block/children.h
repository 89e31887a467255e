/* The children of a cell of a tree. */
#ifndef PPIC_BLOCK_CHILDREN_H
#define PPIC_BLOCK_CHILDREN_H

#include <stddef.h>

enum { MOST_CHILDREN = 8 };

/* Moves the children's fractions, within [0, 1], until they hold what their mixed parent does.
 * `sizes` are their volumes over the mean one's. */
void ppic_match_children(size_t count, const double *sizes, double fraction, double *children);

#endif

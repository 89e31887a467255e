/* What drops/census.h asks of a tree. */
#ifndef PPIC_TREE_FULL_LEAVES_H
#define PPIC_TREE_FULL_LEAVES_H

const struct body_calls *ppic_tree_body_calls(void);

#endif

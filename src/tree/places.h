/* A set of a tree's cells, of any levels, which numbers them in the order of their entry. */
#ifndef PPIC_TREE_PLACES_H
#define PPIC_TREE_PLACES_H

#include "band/buffer.h"
#include "band/lists.h"

typedef struct place_memory {
    BUFFER_OF(ppic_leaf) places;
    BUFFER_OF(int32_t) table; /* A hash table of their numbers, each plus 1. */
} place_memory;

/* All zeros is empty. */
typedef struct place_set {
    place_memory memory;
    int32_t count;
} place_set;

/* NOWHERE if it is not in the set. */
int32_t ppic_find_place(const place_set *set, const ppic_leaf *place);

/* Makes room for so many in all. */
ppic_status ppic_reserve_places(place_set *set, size_t count);

/* Of one that is not in the set. Its number is the count before. */
ppic_status ppic_add_place(place_set *set, const ppic_leaf *place);

#endif

/* Lists and sets of the numbers of cells, faces or points. */
#ifndef PPIC_BAND_LISTS_H
#define PPIC_BAND_LISTS_H

#include <stdbool.h>
#include <stdint.h>

/* No cell, or no face. */
enum { NOWHERE = -1 };

/* List n is items[starts[n]] up to, but without, items[starts[n + 1]]. */
typedef struct adjacency {
    int32_t *starts, *items;
} adjacency;

#define FOR_EACH_LISTED(item, lists, n)                                                            \
    for (const int32_t *item = (lists).items + (lists).starts[n], /* NOLINT */                     \
             *item##_end = (lists).items + (lists).starts[(n) + 1];                                \
         (item) < item##_end; ++(item))

static inline int32_t list_length(const adjacency *lists, int32_t n)
{
    return lists->starts[n + 1] - lists->starts[n];
}

/* A counting sort: pass 0 counts each list, and pass 1 fills it from its end. */
static inline void enter_item(const adjacency *lists, int32_t n, int32_t item, int pass)
{
    if (n != NOWHERE && pass == 0) {
        ++lists->starts[n];
    } else if (n != NOWHERE) {
        lists->items[--lists->starts[n]] = item;
    }
}

/* Between the two passes. */
static inline void accumulate_counts(int32_t *counts, int32_t last)
{
    for (int32_t n = 0; n < last; ++n) {
        counts[n + 1] += counts[n];
    }
}

/* Indices in the order of their entry. Setting `count` to 0 empties it. */
typedef struct index_set {
    int32_t *items, *places;
    int32_t count;
} index_set;

static inline bool set_holds(const index_set *set, int32_t item)
{
    return set->places[item] < set->count && set->items[set->places[item]] == item;
}

/* False if the item was there already. */
static inline bool add_to_set(index_set *set, int32_t item)
{
    if (set_holds(set, item)) {
        return false;
    }
    set->places[item] = set->count;
    set->items[set->count++] = item;
    return true;
}

#endif

/* The cells of a stencil that the fluid joins to its centre. The others lie behind a solid, and
 * what they hold has nothing to do with the centre's interface. */
#ifndef PPIC_BLOCK_FIT_REACH_H
#define PPIC_BLOCK_FIT_REACH_H

#include "block/fit/gather.h"

/* Bit x + 8 y of layer z stands for the cell at that place: see stencil_place. */
typedef struct cell_reach {
    uint64_t layers[MOST_SPAN];
} cell_reach;

/* Among the cells within `radius`, from face to face. Reads `solid` in those that are present. */
cell_reach ppic_find_reach(const reconstruction *job, const int32_t centre[3], int radius);

static inline bool is_reached(const cell_reach *reach, int32_t place)
{
    const uint32_t bit = (uint32_t)place % (1U << (2U * PLACE_BITS));
    return (reach->layers[place_position(place, 2)] >> bit & 1U) != 0U;
}

#endif

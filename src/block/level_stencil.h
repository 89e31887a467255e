/* The values of a level set around a block's cell, as a polynomial. */
#ifndef PPIC_BLOCK_LEVEL_STENCIL_H
#define PPIC_BLOCK_LEVEL_STENCIL_H

#include "block/block.h"
#include "level/lattice.h"
#include "level/memory.h"

typedef struct block_level {
    const grid_view *grid;
    ppic_field values;
    cell_range fluid; /* The cells whose middles or corners may be read, unless they are solid. */
    level_memory *memory;
    level_lattice lattice;
    int32_t laid[3];     /* The indices that its axes are laid for. */
    int32_t reach[3][2]; /* Of those. */
    double roundings[3];
} block_level;

/* `fluid` must not be empty. */
void ppic_open_block_level(const grid_view *grid, const ppic_field *values, bool at_nodes,
                           const cell_range *fluid, level_memory *memory, block_level *level);

/* Of a cell that is not solid. All that may be read must be valid. */
ppic_status ppic_fit_block_level(block_level *level, const int32_t cell[3], level_polynomial *phi);

#endif

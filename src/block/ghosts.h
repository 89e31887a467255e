/* Filling ghost layers, for callers that have checked the block and hold views of their fields. */
#ifndef PPIC_BLOCK_GHOSTS_H
#define PPIC_BLOCK_GHOSTS_H

#include "block/block.h"

/* Checks the kinds, that periodic sides come in pairs, and the inflow values in use. */
ppic_status ppic_validate_sides(const ppic_sides *sides);

/* The work of ppic_fill_ghosts. */
void ppic_fill_cell_ghosts(const grid_view *grid, const ppic_sides *sides, const ppic_field *view);

#endif

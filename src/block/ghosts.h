/* Filling ghost layers, for callers that have checked the block and hold views of their fields. */
#ifndef PPIC_BLOCK_GHOSTS_H
#define PPIC_BLOCK_GHOSTS_H

#include "block/block.h"

/* Checks the kinds, that periodic sides come in pairs, and the inflow values in use. */
ppic_status ppic_validate_sides(const ppic_sides *sides);

/* The same, and that those values are fractions. */
ppic_status ppic_validate_inflows(const ppic_sides *sides);

/* For one axis of ppic_fill_velocity_ghosts. */
void ppic_fill_face_ghosts(const grid_view *grid, const ppic_sides *sides, int axis,
                           const ppic_field *view);

/* The work of ppic_fill_ghosts. */
void ppic_fill_cell_ghosts(const grid_view *grid, const ppic_sides *sides, const ppic_field *view);

/* An interface about its cell's centre becomes that of the cell's mirror image across an axis. */
void ppic_mirror_interface(ppic_interface *image, int axis);

static inline bool has_cells_beyond(int32_t side_kind)
{
    return side_kind == PPIC_SIDE_HOST || side_kind == PPIC_SIDE_PERIODIC;
}

#endif

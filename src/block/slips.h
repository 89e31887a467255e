/* Boundaries that can only be a mistake. */
#ifndef PPIC_BLOCK_SLIPS_H
#define PPIC_BLOCK_SLIPS_H

#include "block/workspace.h"

/* For a whole step, which knows where the fluid ends. */
ppic_status ppic_check_boundary_sides(const grid_view *grid, const ppic_sides *sides);

/* For the other calls, whose block may take in some ghosts. They refuse a slip only where it would
 * change the fit of one of these mixed cells. */
ppic_status ppic_check_boundary_cells(ppic_workspace *workspace, const grid_view *grid,
                                      const cell_list *mixed);

#endif

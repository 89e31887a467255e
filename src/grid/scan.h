/* The one pass that a reconstruction makes over all the cells. */
#ifndef PPIC_GRID_SCAN_H
#define PPIC_GRID_SCAN_H

#include "grid/workspace.h"
#include "wide/kernel.h"

/* Checks the fractions in `range`, in memory order, and replaces the list by the mixed cells.
 * Solid cells are passed over. A bad fraction becomes the workspace's failed cell. */
ppic_status ppic_scan_fractions(ppic_workspace *workspace, const grid_view *grid,
                                const ppic_field *fraction, const cell_range *range,
                                cell_list *mixed);

enum { RUN_LENGTH = 64 };

/* Bit n is set unless values[n * stride] is a valid fraction of one phase. count <= RUN_LENGTH. */
DECLARE_KERNEL(uint64_t, ppic_flag_impure, (const double *values, ptrdiff_t stride, int count));

#endif

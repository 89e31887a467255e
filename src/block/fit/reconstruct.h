/* Reconstruction for callers that already know which cells are mixed. */
#ifndef PPIC_BLOCK_FIT_RECONSTRUCT_H
#define PPIC_BLOCK_FIT_RECONSTRUCT_H

#include "block/workspace.h"
#include "reconstruct/methods.h"

/* Replaces the workspace's interfaces by those of the mixed cells in `range`, which may reach into
 * the ghosts. It makes no pass over the grid, and fails only for lack of memory or a bad contact
 * angle.
 *
 * `mixed` holds, once each and in any order, the cells within settings->radius layers of `range`
 * that are mixed and not solid; cells further out are ignored. The nodes and the view `fraction`
 * must be valid one layer beyond that. */
ppic_status ppic_reconstruct_listed(ppic_workspace *workspace, const grid_view *grid,
                                    const ppic_field *fraction, const cell_range *range,
                                    const cell_list *mixed, const fit_settings *settings);

/* The next pass on the same cells, once the ghosts' interfaces of the last are stored: the second
 * pass if the settings have one. Mixed ghosts without an interface are left out. */
ppic_status ppic_continue_listed(ppic_workspace *workspace, const grid_view *grid,
                                 const ppic_field *fraction, const fit_settings *settings);

/* Completes those to what ppic_reconstruct would have left. Reads 1 ghost layer. */
ppic_status ppic_renew_sharp_cells(ppic_workspace *workspace, const grid_view *grid,
                                   const ppic_field *fraction);

#endif

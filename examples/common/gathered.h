/* A reconstruction from stencils that the host gathers itself. */
#ifndef EXAMPLES_GATHERED_H
#define EXAMPLES_GATHERED_H

#include "common/unit_grid.h"

/* Replaces the interfaces of the mixed cells that the workspace lists, on a periodic 3D grid.
 * Returns the seconds spent in the library's calls for stencils. */
double reconstruct_from_stencils(ppic_workspace *workspace, const unit_grid *grid,
                                 const ppic_field *fraction, const ppic_fit_options *options);

#endif

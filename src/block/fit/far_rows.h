/* Rows from beyond the 3 x 3 x 3 cells, for a fit that an edge or a solid makes one-sided. Both add
 * to the last lane of a batch, and give it the widths that they need. */
#ifndef PPIC_BLOCK_FIT_FAR_ROWS_H
#define PPIC_BLOCK_FIT_FAR_ROWS_H

#include "block/fit/gather.h"

/* At a free edge a curvature lacks its third layer, so the stencil moves inwards. */
void ppic_reach_inwards(const reconstruction *job, const int32_t cell[3], fit_batch *batch,
                        int lane);

/* For a lane that has its box and its rows. The polygons follow those of the store's slots. */
void ppic_infer_far_rows(const reconstruction *job, const int32_t cell[3], fit_batch *batch,
                         int lane);

#endif

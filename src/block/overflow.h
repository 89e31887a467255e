/* Where a sweep has overfilled or overdrawn a cell, its neighbours take the excess. */
#ifndef PPIC_BLOCK_OVERFLOW_H
#define PPIC_BLOCK_OVERFLOW_H

#include "block/update.h"

/* It moves along x, then y, then z. */
typedef struct transfer {
    int32_t from[3], to[3];
    double liquid; /* A volume: negative from a cell that was overdrawn. */
} transfer;

/* One pass across the host's and periodic sides too. It reads 2 ghost layers, which must hold the
 * updated fractions, and leaves them stale. Both blocks at a side work out the same transfers. */
ppic_status ppic_spread_across_sides(journal *log, const ppic_sides *sides);

/* Passes of growing reach within the block, until no cell overflows. Reads no ghosts. Fails if
 * there is no room nearby: the step was too long for its flow. */
ppic_status ppic_spread_within_block(journal *log);

/* Adds the journal's transfers to the step's output volumes. */
void ppic_write_transfers(const journal *log);

#endif

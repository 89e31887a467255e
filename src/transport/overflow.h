/* Where a sweep has overfilled or overdrawn a cell, its neighbours take the excess. */
#ifndef PPIC_TRANSPORT_OVERFLOW_H
#define PPIC_TRANSPORT_OVERFLOW_H

#include "band/band.h"

/* A cell may be added twice. */
ppic_status ppic_add_source(band *cells, int32_t number);

/* One pass over the sources, to the cells that touch them, ghosts too. It reads 2 layers, which
 * must hold the updated fractions, and leaves them stale. If two ranks have the same sources, they
 * work out the same transfers. The sources become the owned cells that are still not fractions. */
ppic_status ppic_spread_across_ranks(band *cells);

/* Passes of growing reach, up to `widest`, among the owned cells until none overflows. Fails if
 * there is no room nearby: the step was too long for its flow. */
ppic_status ppic_spread_within_rank(band *cells, int32_t widest);

/* PPIC_CFL_EXCEEDED if there is a source. */
ppic_status ppic_refuse_sources(const band *cells);

/* Adds what the transfers moved to fluxes that are stored by the faces' numbers. */
void ppic_add_transfers(const band *cells, double *liquid);

#endif

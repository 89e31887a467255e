/* A block as the band sees it. A face has the number of the cell above it, plus its axis times the
 * count of numbers. */
#ifndef PPIC_BLOCK_BLOCK_BAND_H
#define PPIC_BLOCK_BLOCK_BAND_H

#include "band/band.h"
#include "block/flux/sweep.h"
#include "block/ghosts.h"

/* The gas that an overfilled cell lacks went to cells within 2 of it. */
enum { WIDEST_REACH = 3 };

typedef struct block_band {
    const step_view *view;
    cell_numbers numbers;
    cell_range takers;          /* The cells, and the ghosts that may take what overflows. */
    const sweep_record *record; /* Of the sweep in hand, or NULL. */
    const phase_map *start;     /* From before the step's first sweep, in that record's layout. */
} block_band;

/* Numbers the block and so many ghost layers. Those on the host's and periodic sides are takers:
 * all of them if `sides` is NULL. */
band ppic_start_block_band(const step_view *view, int32_t layers, const ppic_sides *sides,
                           block_band *block);

/* Replaces the band by that of a sweep. */
ppic_status ppic_fill_block_band(band *cells, const sweep_record *record, const phase_map *start);

/* Adds those of the listed cells that are the block's own to an open band. */
ppic_status ppic_enter_listed(band *cells, const cell_list *listed);

/* Adds the band's transfers to the view's output volumes. */
void ppic_write_transfers(const band *cells);

#endif

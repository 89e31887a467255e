/* The sharp faces of a block: see tension/sharp.h. */
#ifndef PPIC_BLOCK_SHARP_FACES_H
#define PPIC_BLOCK_SHARP_FACES_H

#include "block/scan.h"
#include "tension/sharp.h"

typedef struct sharp_cell {
    int32_t cell[3];
    sharp_sums sums;
} sharp_cell;

typedef struct sharp_search {
    const grid_view *grid;
    const ppic_field *fraction;
    const phase_map *phases; /* Covers at least 1 ghost layer, and gets marks. */
    store_memory *records;
    size_t count;
} sharp_search;

/* Adds the block's cells that have sharp faces to the records. `mixed` lists the map's. */
ppic_status ppic_append_sharp_cells(sharp_search *search, const cell_list *mixed);

/* Of one cell that is not solid. Reads the 26 around it. */
sharp_sums ppic_measure_sharp_cell(const grid_view *grid, const ppic_field *fraction,
                                   const int32_t cell[3]);

#endif

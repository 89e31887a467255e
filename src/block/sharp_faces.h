/* Interfaces that lie in the faces between full and empty cells, as where a host fills a shape cell
 * by cell. No cell holds them as a patch, yet they have an area, and pull at their edges. */
#ifndef PPIC_BLOCK_SHARP_FACES_H
#define PPIC_BLOCK_SHARP_FACES_H

#include "block/scan.h"

typedef struct sharp_cell {
    int32_t cell[3];
    double sharpness; /* From 1 to 0 as the cells either side of its sharpest face grow mixed. */
    double area;      /* Its share of its sharp faces. */
    double curvature; /* Their mean. */
    double steps; /* 1 where the interface turns a right angle beside it, 0 where it is level. */
} sharp_cell;

typedef struct sharp_search {
    const grid_view *grid;
    const ppic_field *fraction;
    const phase_map *phases; /* Covers at least 1 ghost layer, and gets marks. */
    buffer *records;         /* sharp_cell */
    size_t count;
} sharp_search;

/* Adds the block's cells that have sharp faces to the records. `mixed` lists the map's. */
ppic_status ppic_append_sharp_cells(sharp_search *search, const cell_list *mixed);

#endif

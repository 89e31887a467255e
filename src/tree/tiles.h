/* A tree's mixed leaves are fitted tile by tile. A tile is a window on one level with dense arrays,
 * as a block has, but all tiles share one list of interfaces, so that no work is done twice. */
#ifndef PPIC_TREE_TILES_H
#define PPIC_TREE_TILES_H

#include "tree/window.h"

/* A tile and its ghosts: 12^3 cells, or 36^2. Either holds some 50 mixed cells to fill the lanes.
 */
enum { SOLID_TILE = 8, FLAT_TILE = WIDEST_WINDOW, TILE_PLACES = 12 * 12 * 12 };

/* A stranger is a mixed cell that is no leaf, nor the image of one. */
enum { IS_STRANGER = 1, IS_MISSING = 2 };

/* A tile that has ever held an owned mixed leaf. Its sites are kept. */
typedef struct tile {
    bool has_sites;
    uint64_t revision; /* In which it was last active, */
    int32_t active;    /* and its place among those. */
} tile;

/* A mixed cell of a tile or its ghosts. */
typedef struct tile_member {
    int32_t cell[3], site;
    bool is_stranger;
} tile_member;

/* An active tile: one that holds owned mixed leaves now. */
typedef struct tile_cells {
    int32_t tile;
    ppic_leaf corner;
    size_t first_own, own_count, first_member, member_count;
    unsigned all_marks;
    double fractions[TILE_PLACES];
    int32_t slots[TILE_PLACES]; /* Each plus 1, or 0. */
    uint8_t marks[TILE_PLACES];
} tile_cells;

/* Forgets the interfaces, gives each mixed leaf a slot, and finds the active tiles. `levels` gets
 * the finest level of their leaves, and minus the coarsest. */
ppic_status ppic_open_tiles(ppic_tree *tree, double levels[2]);

/* Fills a tile's fractions, marks and members. Coarser leaves must have their interfaces. */
ppic_status ppic_gather_tile(ppic_tree *tree, const tree_window *window, tile_cells *cells);

ppic_status ppic_add_tree_slot(ppic_tree *tree, int32_t site);

/* The marks within `radius` of one of a tile's cells. */
unsigned ppic_find_marks_near(const tile_cells *cells, const grid_view *grid, const int32_t cell[3],
                              int32_t radius);

static inline int32_t find_tile_side(const ppic_tree *tree)
{
    return tree->layout.dimensions == 2 ? FLAT_TILE : SOLID_TILE;
}

static inline cell_numbers number_tile(const grid_view *grid)
{
    const cell_range all = with_ghosts(grid);
    return number_cells(&all);
}

static inline cell_list list_own_cells(const ppic_tree *tree, const tile_cells *cells)
{
    return (cell_list){{tree->memory.own_cells.items + 3 * cells->first_own, 0}, cells->own_count};
}

#endif

/* Where a mesh's cells are boxes that lie in rows along the axes, it is covered with tiles: small
 * blocks whose places hold the mesh's numbers. They are found as the interface comes, and kept. */
#ifndef PPIC_MESH_FIT_BOX_TILES_H
#define PPIC_MESH_FIT_BOX_TILES_H

#include "block/block.h"
#include "mesh/whole_mesh.h"

/* With its ghosts a tile has 12^3 places, or 36^2. */
enum { SOLID_BOXES = 8, FLAT_BOXES = 32, BOX_GHOSTS = 2, BOX_PLACES = 12 * 12 * 12 };

typedef struct box_tile {
    double nodes[3][FLAT_BOXES + 2 * BOX_GHOSTS + 1];
    int32_t cells[BOX_PLACES]; /* Or NOWHERE. */
} box_tile;

/* The mesh's axis for one of a tile's. They are turned so that z runs across a flat mesh. */
static inline int find_mesh_axis(const ppic_mesh *mesh, int axis)
{
    const double *across = mesh->form.across;
    const int first = across[0] * across[0] > 0.5 ? 1 : across[1] * across[1] > 0.5 ? 2 : 0;
    return (first + axis) % 3;
}

/* It borrows the tile's nodes. */
grid_view ppic_view_box_tile(const ppic_mesh *mesh, const box_tile *tile);

/* The tile that fits an owned cell. It is NOWHERE unless the 5 x 5 x 5 cells around are boxes in
 * rows, of which the inner 3 x 3 x 3 touch no boundary. So no partition changes who has one,
 * but for boxes that are barely true enough. A tile takes each node from the first box there. */
ppic_status ppic_find_box_tile(ppic_mesh *mesh, int32_t cell, int32_t *tile);

/* The same without a search: NOWHERE also if it has not been sought. */
static inline int32_t recall_box_tile(const ppic_mesh *mesh, int32_t cell)
{
    const int32_t entry = mesh->memory.boxes.tile_of.items[cell];
    return entry > 0 ? entry - 1 : NOWHERE;
}

#endif

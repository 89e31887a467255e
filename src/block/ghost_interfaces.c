/* Interfaces in ghost cells, for hosts with too few layers to reconstruct them. Each stored
 * interface is handed to its images, so the work follows the interface. */
#include "block/ghosts.h"
#include "block/workspace.h"

/* A layer of cells across an axis, and the layer whose interfaces it shows. */
typedef struct layer_image {
    int32_t index, source;
    bool is_mirrored;
} layer_image;

void ppic_mirror_interface(ppic_interface *image, int axis)
{
    ppic_paraboloid *surface = &image->surface;
    image->plane.normal[axis] *= -1.0;
    surface->origin[axis] *= -1.0;
    /* A mirror makes the frame left-handed, so e0 is also turned round. */
    for (int n = 0; n < 3; ++n) {
        surface->axes[n][axis] *= -1.0;
        surface->axes[0][n] *= -1.0;
    }
    surface->sx *= -1.0;
}

/* The slots include the ghosts of earlier axes, which is how edges and corners are reached. */
static ppic_status fill_layer(ppic_workspace *workspace, int axis, layer_image layer)
{
    const interface_store *store = &workspace->store;
    const size_t count = store->cells.count;
    for (size_t slot = 0; slot < count; ++slot) {
        const int32_t *cell = listed_cell(&store->cells, slot);
        if (cell[axis] == layer.source) {
            int32_t ghost[3] = {cell[0], cell[1], cell[2]};
            ghost[axis] = layer.index;
            ppic_interface image = *slot_interface(store, slot);
            if (layer.is_mirrored) {
                ppic_mirror_interface(&image, axis);
            }
            TRY(ppic_set_interface(workspace, ghost, &image));
        }
    }
    return PPIC_OK;
}

static ppic_status fill_side(ppic_workspace *workspace, const cell_range *cells, int32_t kind,
                             int axis, int side, int32_t depth)
{
    const int32_t lo = cells->lo[axis], hi = cells->hi[axis];
    const int32_t outward = side == 0 ? -1 : 1, last = side == 0 ? lo : hi - 1;
    layer_image layer = {last + outward * depth, last, kind == PPIC_SIDE_WALL};
    if (kind == PPIC_SIDE_PERIODIC) {
        layer.source = layer.index - outward * (hi - lo);
    } else if (kind == PPIC_SIDE_WALL) {
        layer.source = last - outward * (depth - 1);
    } else if (kind != PPIC_SIDE_OUTFLOW) {
        return PPIC_OK;
    }
    return fill_layer(workspace, axis, layer);
}

/* From the inside out, so that a source that is itself a ghost has been filled. */
static ppic_status fill_all_layers(ppic_workspace *workspace, const grid_view *grid,
                                   const ppic_sides *sides)
{
    for (int axis = 0; axis < 3; ++axis) {
        for (int32_t depth = 1; depth <= STORE_LAYERS && depth <= grid->ghosts[axis]; ++depth) {
            for (int side = 0; side < 2; ++side) {
                TRY(fill_side(workspace, &grid->cells, sides->kind[axis][side], axis, side, depth));
            }
        }
    }
    return PPIC_OK;
}

ppic_status ppic_fill_ghost_interfaces(ppic_workspace *workspace, const ppic_block *block,
                                       const ppic_sides *sides)
{
    if (workspace == NULL) {
        return PPIC_NULL_POINTER;
    }
    grid_view grid;
    TRY(ppic_view_block(workspace, block, 0, &grid));
    TRY(ppic_validate_sides(sides));
    if (!workspace->store.is_open) {
        return PPIC_MISSING_STAGE;
    }
    const size_t count = workspace->store.cells.count;
    const ppic_status status = fill_all_layers(workspace, &grid, sides);
    if (status != PPIC_OK) {
        ppic_truncate_store(&workspace->store, count);
        return status;
    }
    workspace->store.sides = *sides;
    workspace->store.sided = grid.cells;
    return PPIC_OK;
}

#include "block/block.h"

#include "block/boundary.h"
#include "block/workspace.h"

/* Room for the interface store's layers and for face indices, without overflow. */
enum { INDEX_MARGIN = 8 };

static ppic_status validate_extent(const ppic_block *block)
{
    int64_t cells = 1;
    for (int axis = 0; axis < 3; ++axis) {
        if (block->hi[axis] <= block->lo[axis] || block->ghosts[axis] < 0) {
            return PPIC_BAD_COUNT;
        }
        const int64_t lo = (int64_t)block->lo[axis] - block->ghosts[axis];
        const int64_t hi = (int64_t)block->hi[axis] + block->ghosts[axis];
        if (lo < INT32_MIN + INDEX_MARGIN || hi > INT32_MAX - INDEX_MARGIN) {
            return PPIC_TOO_LARGE;
        }
        cells *= hi - lo;
        if (cells > INT32_MAX) {
            return PPIC_TOO_LARGE;
        }
    }
    return PPIC_OK;
}

static ppic_status validate_nodes(ppic_workspace *workspace, const grid_view *grid, int axis,
                                  const cell_range *read)
{
    int32_t cell[3] = {grid->cells.lo[0], grid->cells.lo[1], grid->cells.lo[2]};
    for (cell[axis] = read->lo[axis]; cell[axis] < read->hi[axis]; ++cell[axis]) {
        const double *node = grid->nodes[axis] + cell[axis];
        ppic_status status = ppic_validate_numbers(node, 2);
        if (status == PPIC_OK && node[1] <= node[0]) {
            status = PPIC_UNORDERED_NODES;
        }
        if (status != PPIC_OK) {
            return workspace != NULL ? ppic_fail_at(workspace, cell, status) : status;
        }
    }
    return PPIC_OK;
}

/* Only ghosts may lie beyond the axis. */
static ppic_status view_rings(ppic_workspace *workspace, int64_t axisymmetry, grid_view *grid)
{
    if (!grid->flat[2]) {
        return PPIC_BAD_OPTION;
    }
    grid->has_rings = true;
    grid->radial = radial_axis(axisymmetry);
    const int32_t first = grid->cells.lo[grid->radial];
    const double inner = grid->nodes[grid->radial][first];
    const double width = cell_width(grid, grid->radial, first);
    grid->starts_on_axis = inner <= AXIS_ROUNDING * width;
    if (crosses_axis(inner, width)) {
        return workspace != NULL ? ppic_fail_at(workspace, grid->cells.lo, PPIC_CROSSES_AXIS)
                                 : PPIC_CROSSES_AXIS;
    }
    return PPIC_OK;
}

ppic_status ppic_view_block(ppic_workspace *workspace, const ppic_block *block, int32_t layers,
                            grid_view *grid)
{
    if (workspace != NULL) {
        workspace->has_failed_cell = false;
    }
    if (block == NULL || block->nodes[0] == NULL || block->nodes[1] == NULL ||
        block->nodes[2] == NULL) {
        return PPIC_NULL_POINTER;
    }
    if (block->reserved[0] != 0 || block->reserved[1] != 0 || !is_axisymmetry(block->axisymmetry)) {
        return PPIC_BAD_OPTION;
    }
    TRY(validate_extent(block));
    memset(grid, 0, sizeof *grid);
    for (int axis = 0; axis < 3; ++axis) {
        grid->nodes[axis] = block->nodes[axis];
        grid->cells.lo[axis] = block->lo[axis];
        grid->cells.hi[axis] = block->hi[axis];
        grid->ghosts[axis] = block->ghosts[axis];
        grid->flat[axis] = block->hi[axis] - block->lo[axis] == 1 && block->ghosts[axis] == 0;
        if (!grid->flat[axis] && block->ghosts[axis] < layers) {
            return PPIC_TOO_FEW_GHOSTS;
        }
    }
    const cell_range read = grow_range(grid, grid->cells, layers);
    for (int axis = 0; axis < 3; ++axis) {
        TRY(validate_nodes(workspace, grid, axis, &read));
    }
    TRY(block->axisymmetry != PPIC_NO_AXIS ? view_rings(workspace, block->axisymmetry, grid)
                                           : PPIC_OK);
    grid->boundary = block->boundary;
    TRY(block->boundary != NULL ? ppic_validate_boundary(grid) : PPIC_OK);
    return block->solid.data != NULL ? ppic_view_field(grid, &block->solid, &grid->solid) : PPIC_OK;
}

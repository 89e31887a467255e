/* ppic_fill_fractions and ppic_fill_moments. The function is sampled once at each node, a layer at
 * a time. */
#include "block/filling.h"

typedef struct filling {
    const grid_view *grid;
    shape_probe probe;
    block_results results;
    int64_t axisymmetry;
} filling;

static void sample_layer(filling *fill, int32_t k, double *values)
{
    const grid_view *grid = fill->grid;
    for (int32_t j = grid->cells.lo[1]; j <= grid->cells.hi[1]; ++j) {
        for (int32_t i = grid->cells.lo[0]; i <= grid->cells.hi[0]; ++i) {
            /* A bad value is reported by the cell that meets it, which can then be named. */
            const double node[3] = {grid->nodes[0][i], grid->nodes[1][j], grid->nodes[2][k]};
            *values++ = fill->probe.shape->function(node, fill->probe.shape->context);
        }
    }
}

static ppic_status measure_cell(filling *fill, const int32_t cell[3], const double corners[8])
{
    ppic_box box;
    for (int axis = 0; axis < 3; ++axis) {
        box.lo[axis] = fill->grid->nodes[axis][cell[axis]];
        box.hi[axis] = fill->grid->nodes[axis][cell[axis] + 1];
    }
    double found[MOMENTS];
    found[0] = ppic_measure_box_share(&fill->probe, &box, fill->axisymmetry, corners);
    if (fill->results.width > 1 && found[0] != 0.0 && found[0] != 1.0) {
        TRY(ppic_store_box_shape(&fill->probe, &box, fill->axisymmetry, find_flat_axes(fill->grid),
                                 found[0], found + 1));
    }
    TRY(fill->probe.status);
    return keep_results(&fill->results, found);
}

static ppic_status measure_layer(ppic_workspace *workspace, filling *fill, int32_t k,
                                 const double *below, const double *above)
{
    const cell_range *cells = &fill->grid->cells;
    const size_t row = range_length(cells, 0) + 1;
    int32_t cell[3] = {0, 0, k};
    size_t n = 0;
    for (cell[1] = cells->lo[1]; cell[1] < cells->hi[1]; ++cell[1], ++n) {
        for (cell[0] = cells->lo[0]; cell[0] < cells->hi[0]; ++cell[0], ++n) {
            const double corners[8] = {below[n], below[n + 1], below[n + row], below[n + row + 1],
                                       above[n], above[n + 1], above[n + row], above[n + row + 1]};
            if (is_solid(fill->grid, cell)) {
                keep_kind(&fill->results, CELL_SOLID);
            } else {
                TRY(blame_cell(workspace, cell, measure_cell(fill, cell, corners)));
            }
        }
    }
    return PPIC_OK;
}

static ppic_status fill_block(ppic_workspace *workspace, const ppic_block *block,
                              const ppic_shape *shape, const ppic_field *fraction, size_t width,
                              const ppic_field *moments)
{
    grid_view grid;
    TRY(ppic_view_block(workspace, block, 0, &grid));
    if (workspace == NULL || shape == NULL || shape->function == NULL) {
        return PPIC_NULL_POINTER;
    }
    call_memory *memory = &workspace->call;
    ppic_shape body = *shape;
    const ppic_shape meridian = {ppic_probe_meridian, &body};
    filling fill = {.grid = &grid,
                    .probe = {grid.has_rings ? &meridian : shape, PPIC_OK, 0, NULL},
                    .axisymmetry = block->axisymmetry};
    TRY(ppic_open_results(memory, &grid, fraction, width, moments, &fill.results));

    const size_t layer = (range_length(&grid.cells, 0) + 1) * (range_length(&grid.cells, 1) + 1);
    TRY(RESERVE_EXACTLY(memory->node_values, 2 * layer));
    double *below = memory->node_values.items;
    double *above = below + layer;
    sample_layer(&fill, grid.cells.lo[2], below);
    for (int32_t k = grid.cells.lo[2]; k < grid.cells.hi[2]; ++k) {
        sample_layer(&fill, k + 1, above);
        TRY(measure_layer(workspace, &fill, k, below, above));
        double *spare = below;
        below = above;
        above = spare;
    }
    ppic_write_results(&grid, &fill.results);
    return PPIC_OK;
}

ppic_status ppic_fill_fractions(ppic_workspace *workspace, const ppic_block *block,
                                const ppic_shape *shape, const ppic_field *fraction)
{
    return fill_block(workspace, block, shape, fraction, 1, NULL);
}

ppic_status ppic_fill_moments(ppic_workspace *workspace, const ppic_block *block,
                              const ppic_shape *shape, const ppic_field *fraction,
                              const ppic_field moments[9])
{
    return fill_block(workspace, block, shape, fraction, MOMENTS, moments);
}

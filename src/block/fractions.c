/* ppic_fill_fractions and ppic_fill_moments. The function is sampled once at each node, a layer at
 * a time. Results wait in the workspace, a byte for each pure cell, so that a failure leaves the
 * field unchanged. */
#include "block/cell_row.h"
#include "block/workspace.h"
#include "contents/stored.h"

enum { CELL_GAS, CELL_LIQUID, CELL_CUT };

typedef struct filling {
    const grid_view *grid;
    shape_probe probe;
    unsigned char *next_kind;
    call_memory *memory; /* Its results are those of the cut cells, in order. */
    size_t share_count;
    ppic_field fields[MOMENTS]; /* The fraction, and any moments. */
    size_t width;               /* 1, or all of those. */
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
    const double share = ppic_measure_box_share(&fill->probe, &box, fill->axisymmetry, corners);
    if (share == 0.0 || share == 1.0) {
        *fill->next_kind++ = share == 0.0 ? CELL_GAS : CELL_LIQUID;
    } else {
        TRY(RESERVE(fill->memory->results, (fill->share_count + 1) * fill->width));
        double *results = fill->memory->results.items + fill->share_count++ * fill->width;
        *results = share;
        *fill->next_kind++ = CELL_CUT;
        if (fill->width > 1) {
            TRY(ppic_store_box_shape(&fill->probe, &box, fill->axisymmetry,
                                     find_flat_axes(fill->grid), share, results + 1));
        }
    }
    return fill->probe.status;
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
            const ppic_status status =
                is_solid(fill->grid, cell) ? PPIC_OK : measure_cell(fill, cell, corners);
            if (status != PPIC_OK) {
                return status == PPIC_OUT_OF_MEMORY ? status
                                                    : ppic_fail_at(workspace, cell, status);
            }
        }
    }
    return PPIC_OK;
}

static void write_fields(const filling *fill)
{
    const unsigned char *kinds = fill->memory->cell_kinds.items;
    const double *results = fill->memory->results.items;
    FOR_EACH_CELL (cell, fill->grid->cells) {
        if (is_solid(fill->grid, cell)) {
            continue;
        }
        const unsigned char kind = *kinds++;
        for (size_t n = 0; n < fill->width; ++n) {
            const double value = kind == CELL_CUT ? *results++ : n == 0 && kind == CELL_LIQUID;
            if (fill->fields[n].data != NULL) {
                *field_at(&fill->fields[n], cell) = value;
            }
        }
    }
}

static ppic_status view_moments(const ppic_field *moments, filling *fill)
{
    TRY(ppic_check_moment_fields(moments, find_flat_axes(fill->grid)));
    for (int n = 0; n < STORED_MOMENTS; ++n) {
        TRY(view_written(fill->grid, &moments[n], &fill->fields[1 + n]));
    }
    return ppic_check_outputs(fill->grid, fill->fields, MOMENTS);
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
    const ppic_shape meridian = {probe_meridian, &body};
    filling fill = {.grid = &grid,
                    .probe = {grid.has_rings ? &meridian : shape, PPIC_OK, 0, NULL},
                    .memory = memory,
                    .width = width,
                    .axisymmetry = block->axisymmetry};
    TRY(ppic_view_field(&grid, fraction, fill.fields));
    TRY(width > 1 ? view_moments(moments, &fill) : PPIC_OK);

    const size_t layer = (range_length(&grid.cells, 0) + 1) * (range_length(&grid.cells, 1) + 1);
    TRY(RESERVE_EXACTLY(memory->cell_kinds, count_cells(&grid.cells)));
    TRY(RESERVE_EXACTLY(memory->node_values, 2 * layer));
    fill.next_kind = memory->cell_kinds.items;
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
    write_fields(&fill);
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

/* ppic_fill_from_level_set. One pass checks the values, and one sorts out the cells that are far
 * from the surface. The others are cut. */
#include "block/boundary.h"
#include "block/cell_row.h"
#include "block/filling.h"
#include "block/level_stencil.h"
#include "level/cut.h"

enum { LEVEL_GHOSTS = 2 };

static const int row_axes[3] = {0, 1, 2};

/* Ghosts that reach beyond the axis hold no values: r - R is not its own mirror image. */
static void end_at_axis(const grid_view *grid, cell_range *fluid)
{
    const int r = grid->radial;
    while (fluid->lo[r] < grid->cells.lo[r] &&
           crosses_axis(grid->nodes[r][fluid->lo[r]], cell_width(grid, r, fluid->lo[r]))) {
        ++fluid->lo[r];
    }
}

/* The cells and ghosts within the edges. Any cells beyond those must be solid. */
static ppic_status find_readable(const grid_view *grid, int32_t layers, cell_range *fluid)
{
    const cell_range within = ppic_find_fluid(grid), own = intersect_ranges(grid->cells, &within);
    *fluid = intersect_ranges(grow_range(grid, grid->cells, layers), &within);
    if (grid->has_rings) {
        end_at_axis(grid, fluid);
    }
    if (memcmp(&own, &grid->cells, sizeof own) != 0) {
        FOR_EACH_CELL (cell, grid->cells) {
            TRY(range_contains(&own, cell) || is_solid(grid, cell) ? PPIC_OK : PPIC_MISPLACED_EDGE);
        }
    }
    /* The cell at an end reaches one further inwards than the ghosts of a thin block do. */
    for (int axis = 0; axis < 3; ++axis) {
        const int64_t below = (int64_t)own.lo[axis] - fluid->lo[axis];
        const int64_t above = (int64_t)fluid->hi[axis] - own.hi[axis];
        if (range_length(&own, axis) == 1 && below * above == 0 && below + above == LEVEL_GHOSTS) {
            return PPIC_BAD_COUNT;
        }
    }
    return PPIC_OK;
}

static bool is_empty(const cell_range *range)
{
    return range->lo[0] >= range->hi[0] || range->lo[1] >= range->hi[1] ||
           range->lo[2] >= range->hi[2];
}

/* Whether it is a cell of the fluid, or a corner of one. */
static bool is_read(const block_level *level, const int32_t at[3])
{
    for (int n = 0; n < (level->lattice.at_nodes ? 8 : 1); ++n) {
        const int32_t cell[3] = {at[0] - n % 2, at[1] - n / 2 % 2, at[2] - n / 4};
        if (range_contains(&level->fluid, cell) && !is_solid(level->grid, cell)) {
            return true;
        }
    }
    return false;
}

static ppic_status check_values(ppic_workspace *workspace, const block_level *level)
{
    const grid_view *grid = level->grid;
    cell_range read = level->fluid;
    if (level->lattice.at_nodes) {
        read = intersect_ranges(grow_range(grid, grid->cells, 1), &level->fluid);
        for (int axis = 0; axis < 3; ++axis) {
            read.hi[axis] += !grid->flat[axis];
        }
    }
    cell_row row = first_row(&read, &level->values);
    do {
        const double *values = field_at(&level->values, row.first);
        const ptrdiff_t stride = level->values.stride[row.axis];
        for (ptrdiff_t n = 0; n < row.length; ++n) {
            if (!is_valid_number(values[n * stride])) {
                int32_t at[3];
                find_row_cell(&row, n, at);
                TRY(is_read(level, at)
                        ? ppic_fail_at(workspace, at, ppic_validate_numbers(&values[n * stride], 1))
                        : PPIC_OK);
            }
        }
    } while (next_row(&row));
    return PPIC_OK;
}

/* From a cell's value, or its lowest corner's, to the next along an axis; 0 if that is not read. */
static inline ptrdiff_t find_offset(const block_level *level, const int32_t cell[3], int axis,
                                    int32_t step)
{
    int32_t next[3] = {cell[0], cell[1], cell[2]};
    next[axis] += step;
    const bool is_there = (level->lattice.at_nodes && step > 0) ||
                          (next[axis] >= level->fluid.lo[axis] &&
                           next[axis] < level->fluid.hi[axis] && !is_solid(level->grid, next));
    return is_there ? step * level->values.stride[axis] : 0;
}

static void find_offsets(const block_level *level, const int32_t cell[3], ptrdiff_t offsets[3][2])
{
    UNROLLED
    for (int axis = 0; axis < 3; ++axis) {
        offsets[axis][0] = find_offset(level, cell, axis, -1);
        offsets[axis][1] = find_offset(level, cell, axis, 1);
    }
}

/* Within the cell, a linear function changes by less than the sum over the axes of its change to a
 * neighbour, however the cells are stretched. A quarter more allows for curvature. */
static inline bool is_far(const double *value, ptrdiff_t offsets[3][2])
{
    double change = 0.0;
    UNROLLED
    for (int axis = 0; axis < 3; ++axis) {
        change +=
            larger(fabs(value[offsets[axis][0]] - *value), fabs(value[offsets[axis][1]] - *value));
    }
    return fabs(*value) > 1.25 * change;
}

/* A profile that is steep at the surface can hide it from a cell's lowest corner. */
static inline bool has_one_sign(const double *value, ptrdiff_t offsets[3][2])
{
    int negative = 0;
    UNROLLED
    for (int n = 0; n < 8; ++n) {
        negative +=
            value[n % 2 * offsets[0][1] + n / 2 % 2 * offsets[1][1] + n / 4 * offsets[2][1]] < 0.0;
    }
    return negative % 8 == 0;
}

static NOT_INLINED ppic_status cut_cell(block_level *level, const int32_t cell[3],
                                        block_results *results)
{
    const grid_view *grid = level->grid;
    level_polynomial phi;
    cell_frame frame;
    double widths[3], found[MOMENTS];
    cell_widths(grid, cell, widths);
    TRY(ppic_frame_box(widths, find_flat_axes(grid), grid->has_rings ? grid->radial : -1,
                       grid->has_rings ? cell_radius(grid, cell[grid->radial]) : 0.0, &frame));
    TRY(ppic_fit_block_level(level, cell, &phi));
    TRY(ppic_cut_level_box(level->memory, &frame, &phi, results->width, found));
    return keep_results(results, found);
}

static ppic_status fill_row(ppic_workspace *workspace, block_level *level, const cell_row *row,
                            block_results *results)
{
    const bool has_solid = level->grid->solid.data != NULL;
    const ptrdiff_t stride = level->values.stride[0], last = row->length - 1;
    const double *values = field_at(&level->values, row->first);
    ptrdiff_t offsets[3][2] = {{0}};
    for (ptrdiff_t n = 0; n <= last; ++n) {
        const int32_t cell[3] = {row->first[0] + (int32_t)n, row->first[1], row->first[2]};
        if (has_solid && is_solid(level->grid, cell)) {
            keep_kind(results, CELL_SOLID);
            continue;
        }
        if (has_solid || n <= 1 || n == last) {
            find_offsets(level, cell, offsets);
        }
        if (is_far(&values[n * stride], offsets) &&
            (!level->lattice.at_nodes || has_one_sign(&values[n * stride], offsets))) {
            keep_kind(results, values[n * stride] < 0.0 ? CELL_LIQUID : CELL_GAS);
        } else {
            TRY(blame_cell(workspace, cell, cut_cell(level, cell, results)));
        }
    }
    return PPIC_OK;
}

static int32_t count_layers(const ppic_block *block)
{
    return block != NULL && block->ghosts[0] == 0 && block->ghosts[1] == 0 && block->ghosts[2] == 0
               ? 0
               : LEVEL_GHOSTS;
}

ppic_status ppic_fill_from_level_set(ppic_workspace *workspace, const ppic_block *block,
                                     const ppic_field *level_set, int32_t location,
                                     const ppic_field *fraction, const ppic_field moments[9])
{
    grid_view grid;
    cell_range fluid;
    ppic_field values;
    block_results results;
    block_level level;
    TRY(ppic_view_block(workspace, block, count_layers(block), &grid));
    TRY(workspace != NULL ? ppic_view_field(&grid, level_set, &values) : PPIC_NULL_POINTER);
    TRY(is_level_location(location) ? PPIC_OK : PPIC_BAD_OPTION);
    TRY(find_readable(&grid, count_layers(block), &fluid));
    TRY(ppic_open_results(&workspace->call, &grid, fraction, moments != NULL ? MOMENTS : 1, moments,
                          &results));
    const cell_range own = intersect_ranges(grid.cells, &fluid);
    if (is_empty(&own)) {
        return PPIC_OK;
    }
    ppic_open_block_level(&grid, &values, location == PPIC_AT_NODES, &fluid, &workspace->call.level,
                          &level);
    TRY(check_values(workspace, &level));
    cell_row row = first_row_along(&grid.cells, row_axes);
    do {
        TRY(fill_row(workspace, &level, &row, &results));
    } while (next_row(&row));
    ppic_write_results(&grid, &results);
    return PPIC_OK;
}

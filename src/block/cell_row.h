/* A walk through a range of cells, one row at a time, in the order of a field's memory. */
#ifndef PPIC_BLOCK_CELL_ROW_H
#define PPIC_BLOCK_CELL_ROW_H

#include "block/block.h"

typedef struct cell_row {
    int32_t first[3];
    int axis; /* The row runs along it. */
    ptrdiff_t length;
    int across[2];
    cell_range range;
} cell_row;

/* Rows along axes[0]. The range must not be empty. */
static inline cell_row first_row_along(const cell_range *range, const int axes[3])
{
    const cell_row row = {{range->lo[0], range->lo[1], range->lo[2]},
                          axes[0],
                          (ptrdiff_t)range_length(range, axes[0]),
                          {axes[1], axes[2]},
                          *range};
    return row;
}

static inline cell_row first_row(const cell_range *range, const ppic_field *field)
{
    int axes[3];
    ppic_order_axes(field, axes);
    return first_row_along(range, axes);
}

/* False after the last. */
static inline bool next_row(cell_row *row)
{
    for (int n = 0; n < 2; ++n) {
        const int axis = row->across[n];
        if (++row->first[axis] < row->range.hi[axis]) {
            return true;
        }
        row->first[axis] = row->range.lo[axis];
    }
    return false;
}

/* Visits each cell of a range that is not empty, x fastest: the same order for any layout. */
#define FOR_EACH_CELL(cell, range)                                                                 \
    for (int32_t cell[3] = {(range).lo[0], (range).lo[1], (range).lo[2]};                          \
         (cell)[2] < (range).hi[2]; next_cell(cell, &(range)))

static inline void next_cell(int32_t cell[3], const cell_range *range)
{
    for (int axis = 0; ++cell[axis] == range->hi[axis] && axis < 2; ++axis) {
        cell[axis] = range->lo[axis];
    }
}

static inline void find_row_cell(const cell_row *row, ptrdiff_t n, int32_t cell[3])
{
    memcpy(cell, row->first, sizeof row->first);
    cell[row->axis] += (int32_t)n;
}

static inline void clear_cells(const cell_range *range, const ppic_field *field)
{
    cell_row row = first_row(range, field);
    do {
        double *values = field_at(field, row.first);
        for (ptrdiff_t n = 0; n < row.length; ++n) {
            values[n * field->stride[row.axis]] = 0.0;
        }
    } while (next_row(&row));
}

#endif

#include "grid/scan.h"

typedef struct scan {
    ppic_workspace *workspace;
    const grid_view *grid;
    const ppic_field *fraction;
    cell_list *mixed;
    uint64_t (*flag_impure)(const double *values, ptrdiff_t stride, int count);
} scan;

static ppic_status visit_impure(const scan *pass, const int32_t cell[3])
{
    if (is_solid(pass->grid, cell)) {
        return PPIC_OK;
    }
    const ppic_status status = ppic_validate_fraction(*field_at(pass->fraction, cell));
    return status == PPIC_OK ? ppic_append_cell(pass->mixed, cell)
                             : ppic_fail_at(pass->workspace, cell, status);
}

static ppic_status scan_run(const scan *pass, const int32_t first[3], int axis, int count)
{
    uint64_t flags =
        pass->flag_impure(field_at(pass->fraction, first), pass->fraction->stride[axis], count);
    int32_t cell[3] = {first[0], first[1], first[2]};
    while (flags != 0U) {
        if ((flags & 1U) != 0U) {
            TRY(visit_impure(pass, cell));
        }
        const unsigned step = (flags & 0xFEU) == 0U ? 8U : 1U;
        flags >>= step;
        cell[axis] += (int32_t)step;
    }
    return PPIC_OK;
}

static ppic_status scan_row(const scan *pass, int32_t cell[3], int axis, const cell_range *range)
{
    cell[axis] = range->lo[axis];
    while (cell[axis] < range->hi[axis]) {
        const int64_t left = (int64_t)range->hi[axis] - cell[axis];
        const int count = left < RUN_LENGTH ? (int)left : RUN_LENGTH;
        TRY(scan_run(pass, cell, axis, count));
        cell[axis] += count;
    }
    return PPIC_OK;
}

ppic_status ppic_scan_fractions(ppic_workspace *workspace, const grid_view *grid,
                                const ppic_field *fraction, const cell_range *range,
                                cell_list *mixed)
{
    const scan pass = {workspace, grid, fraction, mixed, SELECT_KERNEL(ppic_flag_impure)};
    int axes[3];
    ppic_order_axes(fraction, axes);
    const int middle = axes[1];
    const int outer = axes[2];
    mixed->count = 0;
    int32_t cell[3];
    for (cell[outer] = range->lo[outer]; cell[outer] < range->hi[outer]; ++cell[outer]) {
        for (cell[middle] = range->lo[middle]; cell[middle] < range->hi[middle]; ++cell[middle]) {
            TRY(scan_row(&pass, cell, axes[0], range));
        }
    }
    return PPIC_OK;
}

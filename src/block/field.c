/* Views of the host's arrays. */
#include "block/block.h"

#include "band/aliases.h"
#include "block/cell_row.h"

static uint64_t magnitude(int64_t x)
{
    return x < 0 ? 0U - (uint64_t)x : (uint64_t)x;
}

ppic_status ppic_view_field(const grid_view *grid, const ppic_field *field, ppic_field *view)
{
    if (field == NULL || field->data == NULL) {
        return PPIC_NULL_POINTER;
    }
    const uint64_t most_per_axis = PTRDIFF_MAX / (3 * sizeof(double));
    for (int axis = 0; axis < 3; ++axis) {
        const uint64_t furthest = magnitude(grid->cells.lo[axis]) +
                                  magnitude(grid->cells.hi[axis]) + magnitude(grid->ghosts[axis]);
        if (magnitude(field->stride[axis]) > most_per_axis / furthest) {
            return PPIC_TOO_LARGE;
        }
    }
    *view = flatten_view(grid, *field);
    return PPIC_OK;
}

void ppic_order_axes(const ppic_field *field, int axes[3])
{
    uint64_t keys[3];
    for (int axis = 0; axis < 3; ++axis) {
        keys[axis] = magnitude(field->stride[axis]) - 1U; /* 0 wraps round to the top. */
    }
    for (int axis = 0; axis < 3; ++axis) {
        int rank = 0;
        for (int other = 0; other < 3; ++other) {
            rank += keys[other] < keys[axis] || (keys[other] == keys[axis] && other < axis);
        }
        axes[rank] = axis;
    }
}

void ppic_copy_range(const cell_range *range, const ppic_field *from, const ppic_field *to)
{
    cell_row row = first_row(range, to);
    const ptrdiff_t strides[2] = {from->stride[row.axis], to->stride[row.axis]};
    const ptrdiff_t run = strides[0] == 1 && strides[1] == 1 ? row.length : 1;
    do {
        const double *source = field_at(from, row.first);
        double *target = field_at(to, row.first);
        if (run > 1) {
            memcpy(target, source, (size_t)run * sizeof *target);
            continue;
        }
        for (ptrdiff_t n = 0; n < row.length; ++n) {
            memcpy(target + n * strides[1], source + n * strides[0], sizeof *target);
        }
    } while (next_row(&row));
}

ppic_status ppic_check_outputs(const grid_view *grid, const ppic_field *views, size_t count)
{
    const double *places[MOST_OUTPUTS];
    for (size_t n = 0; n < count; ++n) {
        places[n] = find_first_value(grid, &views[n]);
    }
    return check_distinct(places, count, count);
}

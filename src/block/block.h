/* A checked view of the host's block and fields.
 *
 * An axis that is one cell thick and has no ghosts is flat. Views have stride 0 along it and its
 * one width repeats, so code that steps to a neighbour needs no case for 2D. */
#ifndef PPIC_BLOCK_BLOCK_H
#define PPIC_BLOCK_BLOCK_H

#include "geometry/ring.h"
#include "geometry/validate.h"
#include "ppic.h"

#include <stdbool.h>

/* The cells lo <= (i, j, k) < hi. */
typedef struct cell_range {
    int32_t lo[3], hi[3];
} cell_range;

typedef struct grid_view {
    const double *nodes[3];
    cell_range cells;
    int32_t ghosts[3];
    bool flat[3];
    ppic_field solid;              /* A view, with NULL data if there is none. */
    const ppic_boundary *boundary; /* Checked, but for its face angles. Or NULL. */
    bool has_rings; /* It is axisymmetric, and `radial` is the axis along which r runs. */
    bool starts_on_axis;
    int radial;
} grid_view;

/* Begins a call that reads `layers` ghost layers: checks the block and its nodes that far out.
 * `workspace` may be NULL. If not, its failed cell is reset, and set for a bad node. */
ppic_status ppic_view_block(ppic_workspace *workspace, const ppic_block *block, int32_t layers,
                            grid_view *grid);

/* Checks the pointers, and that no index of the block and its ghosts overflows. Reads no value.
 * The view has stride 0 along flat axes, where both faces of a cell are then the same. */
ppic_status ppic_view_field(const grid_view *grid, const ppic_field *field, ppic_field *view);

/* The same for an output that is skipped if its data is NULL. The view is then left alone. */
static inline ppic_status view_output(const grid_view *grid, const ppic_field *field,
                                      ppic_field *view)
{
    return field->data != NULL ? ppic_view_field(grid, field, view) : PPIC_OK;
}

/* And for one in which each cell must have a place of its own. */
static inline ppic_status view_written(const grid_view *grid, const ppic_field *field,
                                       ppic_field *view)
{
    TRY(view_output(grid, field, view));
    for (int axis = 0; field->data != NULL && axis < 3; ++axis) {
        TRY(!grid->flat[axis] && field->stride[axis] == 0 ? PPIC_SHARED_ARRAY : PPIC_OK);
    }
    return PPIC_OK;
}

/* That no two of up to MOST_OUTPUTS views are the same. Those with NULL data do not count. */
enum { MOST_OUTPUTS = 24 };
ppic_status ppic_check_outputs(const grid_view *grid, const ppic_field *views, size_t count);

/* Copies bits, so the values may be anything. */
void ppic_copy_range(const cell_range *range, const ppic_field *from, const ppic_field *to);

/* The axes from the smallest stride to the largest; those of stride 0 come last. */
void ppic_order_axes(const ppic_field *field, int axes[3]);

/* A bit for each. */
static inline unsigned find_flat_axes(const grid_view *grid)
{
    return (grid->flat[0] ? 1U : 0U) | (grid->flat[1] ? 2U : 0U) | (grid->flat[2] ? 4U : 0U);
}

/* Flat axes do not grow. */
static inline cell_range grow_range(const grid_view *grid, cell_range range, int32_t layers)
{
    for (int axis = 0; axis < 3; ++axis) {
        range.lo[axis] -= grid->flat[axis] ? 0 : layers;
        range.hi[axis] += grid->flat[axis] ? 0 : layers;
    }
    return range;
}

static inline bool range_contains(const cell_range *range, const int32_t cell[3])
{
    return cell[0] >= range->lo[0] && cell[0] < range->hi[0] && cell[1] >= range->lo[1] &&
           cell[1] < range->hi[1] && cell[2] >= range->lo[2] && cell[2] < range->hi[2];
}

/* The cells within `radius` of one. */
static inline cell_range range_around(const grid_view *grid, const int32_t cell[3], int32_t radius)
{
    const cell_range one = {{cell[0], cell[1], cell[2]}, {cell[0] + 1, cell[1] + 1, cell[2] + 1}};
    return grow_range(grid, one, radius);
}

static inline cell_range intersect_ranges(cell_range range, const cell_range *other)
{
    for (int axis = 0; axis < 3; ++axis) {
        range.lo[axis] = range.lo[axis] > other->lo[axis] ? range.lo[axis] : other->lo[axis];
        range.hi[axis] = range.hi[axis] < other->hi[axis] ? range.hi[axis] : other->hi[axis];
    }
    return range;
}

/* The first or the last layer of a range along an axis. */
static inline cell_range end_layer(cell_range range, int axis, int side)
{
    range.lo[axis] = side == 0 ? range.lo[axis] : range.hi[axis] - 1;
    range.hi[axis] = range.lo[axis] + 1;
    return range;
}

static inline size_t range_length(const cell_range *range, int axis)
{
    return (size_t)((int64_t)range->hi[axis] - range->lo[axis]);
}

static inline size_t count_cells(const cell_range *range)
{
    return range_length(range, 0) * range_length(range, 1) * range_length(range, 2);
}

static inline ptrdiff_t strided_offset(const ptrdiff_t stride[3], const int32_t cell[3])
{
    return cell[0] * stride[0] + cell[1] * stride[1] + cell[2] * stride[2];
}

static inline double *field_at(const ppic_field *field, const int32_t cell[3])
{
    return field->data + strided_offset(field->stride, cell);
}

/* NULL if the field has no data. */
static inline const double *find_first_value(const grid_view *grid, const ppic_field *field)
{
    return field->data != NULL ? field_at(field, grid->cells.lo) : NULL;
}

static inline ppic_field flatten_view(const grid_view *grid, ppic_field field)
{
    for (int axis = 0; axis < 3; ++axis) {
        if (grid->flat[axis]) {
            field.data += grid->cells.lo[axis] * field.stride[axis];
            field.stride[axis] = 0;
        }
    }
    return field;
}

static inline cell_range with_ghosts(const grid_view *grid)
{
    cell_range all = grid->cells;
    for (int axis = 0; axis < 3; axis++) {
        all.lo[axis] -= grid->ghosts[axis];
        all.hi[axis] += grid->ghosts[axis];
    }
    return all;
}

/* The cells of a range, counted from 0 with x fastest. */
typedef struct cell_numbers {
    cell_range range;
    ptrdiff_t stride[3], count;
} cell_numbers;

static inline cell_numbers number_cells(const cell_range *range)
{
    const ptrdiff_t row = (ptrdiff_t)range_length(range, 0);
    const ptrdiff_t layer = row * (ptrdiff_t)range_length(range, 1);
    return (cell_numbers){*range, {1, row, layer}, (ptrdiff_t)count_cells(range)};
}

static inline int32_t number_of(const cell_numbers *numbers, const int32_t cell[3])
{
    const int32_t *lo = numbers->range.lo;
    return (int32_t)(cell[0] - lo[0] + (cell[1] - lo[1]) * numbers->stride[1] +
                     (cell[2] - lo[2]) * numbers->stride[2]);
}

static inline void find_numbered(const cell_numbers *numbers, int32_t number, int32_t cell[3])
{
    for (int axis = 2; axis >= 0; --axis) {
        cell[axis] = numbers->range.lo[axis] + number / (int32_t)numbers->stride[axis];
        number %= (int32_t)numbers->stride[axis];
    }
}

/* An array whose cell n is at first[n * stride]. */
static inline ppic_field view_numbered(const cell_numbers *numbers, double *first, ptrdiff_t stride)
{
    const ptrdiff_t *steps = numbers->stride;
    return (ppic_field){first - stride * strided_offset(steps, numbers->range.lo),
                        {stride * steps[0], stride * steps[1], stride * steps[2]}};
}

static inline bool is_solid(const grid_view *grid, const int32_t cell[3])
{
    return grid->solid.data != NULL && magnitude_bits(*field_at(&grid->solid, cell)) != 0U;
}

static inline double cell_width(const grid_view *grid, int axis, int32_t index)
{
    const double *node = grid->nodes[axis] + (grid->flat[axis] ? grid->cells.lo[axis] : index);
    return node[1] - node[0];
}

static inline void cell_widths(const grid_view *grid, const int32_t cell[3], double widths[3])
{
    for (int axis = 0; axis < 3; ++axis) {
        widths[axis] = cell_width(grid, axis, cell[axis]);
    }
}

/* These two take an index along the radial axis of rings. */
static inline double face_radius(const grid_view *grid, int32_t index)
{
    return grid->starts_on_axis && index == grid->cells.lo[grid->radial]
               ? 0.0
               : grid->nodes[grid->radial][index];
}

static inline double cell_radius(const grid_view *grid, int32_t index)
{
    const double *node = grid->nodes[grid->radial] + index;
    return 0.5 * (node[0] + node[1]);
}

/* The length along z of a cell, or the path of a ring's centre round the axis. */
static inline double cell_depth(const grid_view *grid, const int32_t cell[3])
{
    return grid->has_rings ? TWO_PI * fabs(cell_radius(grid, cell[grid->radial]))
                           : cell_width(grid, 2, cell[2]);
}

/* The area of a cell's low or high face across an axis, over that of its middle section. */
static inline double face_flare(const grid_view *grid, int axis, int32_t index, int side)
{
    return grid->has_rings && axis == grid->radial
               ? face_radius(grid, index + side) / cell_radius(grid, index)
               : 1.0;
}

static inline double cell_volume(const grid_view *grid, const int32_t cell[3])
{
    return cell_width(grid, 0, cell[0]) * cell_width(grid, 1, cell[1]) * cell_depth(grid, cell);
}

/* The cell about its own centre, which is where its interface is stored. */
static inline ppic_box centred_box(const grid_view *grid, const int32_t cell[3])
{
    ppic_box box;
    for (int axis = 0; axis < 3; ++axis) {
        box.hi[axis] = 0.5 * cell_width(grid, axis, cell[axis]);
        box.lo[axis] = -box.hi[axis];
    }
    return box;
}

#endif

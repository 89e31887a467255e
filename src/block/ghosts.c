/* Layers are filled from the inside out, on both sides in turn. With more ghosts than cells, a
 * layer's source is then a ghost that already holds its value. */
#include "block/ghosts.h"

enum { ON_CELLS = -1 };

typedef struct ghost_job {
    const grid_view *grid;
    const ppic_sides *sides;
    const ppic_field *field;
    int face_axis; /* Or ON_CELLS. */
} ghost_job;

ppic_status ppic_validate_sides(const ppic_sides *sides)
{
    if (sides == NULL) {
        return PPIC_NULL_POINTER;
    }
    for (int axis = 0; axis < 3; ++axis) {
        const int32_t *kind = sides->kind[axis];
        for (int side = 0; side < 2; ++side) {
            if (kind[side] < PPIC_SIDE_HOST || kind[side] > PPIC_SIDE_OUTFLOW ||
                (kind[side] == PPIC_SIDE_PERIODIC && kind[1 - side] != PPIC_SIDE_PERIODIC)) {
                return PPIC_BAD_OPTION;
            }
            if (kind[side] == PPIC_SIDE_INFLOW) {
                TRY(ppic_validate_numbers(&sides->inflow[axis][side], 1));
            }
        }
    }
    return PPIC_OK;
}

ppic_status ppic_validate_inflows(const ppic_sides *sides)
{
    TRY(ppic_validate_sides(sides));
    for (int n = 0; n < 6; n++) {
        if (sides->kind[n / 2][n % 2] == PPIC_SIDE_INFLOW) {
            TRY(ppic_validate_fraction(sides->inflow[n / 2][n % 2]));
        }
    }
    return PPIC_OK;
}

/* The indices along `other` that hold values when the turn of `axis` comes. */
static void find_filled_span(const ghost_job *job, int axis, int other, cell_range *range)
{
    const grid_view *grid = job->grid;
    const int32_t *kind = job->sides->kind[other];
    if (other < axis || kind[0] == PPIC_SIDE_HOST) {
        range->lo[other] -= grid->ghosts[other];
    }
    if (grid->ghosts[other] > 0 && (other < axis || kind[1] == PPIC_SIDE_HOST)) {
        range->hi[other] += grid->ghosts[other];
    } else if (other == job->face_axis && !grid->flat[other]) {
        range->hi[other] += 1;
    }
}

typedef struct layer_source {
    int32_t index;
    bool is_negated;
    const double *constant; /* Used instead, unless NULL. */
} layer_source;

static void fill_layer(const ghost_job *job, int axis, int32_t index, layer_source source)
{
    const ptrdiff_t *stride = job->field->stride;
    int order[3];
    ppic_order_axes(job->field, order);
    const int inner = order[0] == axis ? order[1] : order[0];
    const int outer = 3 - axis - inner;
    cell_range range = job->grid->cells;
    find_filled_span(job, axis, inner, &range);
    find_filled_span(job, axis, outer, &range);
    const ptrdiff_t from_step = source.constant != NULL ? 0 : stride[inner];
    const ptrdiff_t length = (ptrdiff_t)range_length(&range, inner);
    int32_t cell[3];
    cell[inner] = range.lo[inner];
    for (cell[outer] = range.lo[outer]; cell[outer] < range.hi[outer]; ++cell[outer]) {
        cell[axis] = source.index;
        const double *from = source.constant != NULL ? source.constant : field_at(job->field, cell);
        cell[axis] = index;
        double *to = field_at(job->field, cell);
        if (from_step == 1 && !source.is_negated) {
            memmove(to, from, (size_t)length * sizeof *to);
            continue;
        }
        for (ptrdiff_t n = 0; n < length; ++n) {
            to[n * stride[inner]] = source.is_negated ? -from[n * from_step] : from[n * from_step];
        }
    }
}

/* Fills the layer that lies `depth` beyond the last cell or face of a side. */
static void fill_side(const ghost_job *job, int axis, int side, int32_t depth)
{
    const int32_t kind = job->sides->kind[axis][side];
    const int32_t lo = job->grid->cells.lo[axis];
    const int32_t hi = job->grid->cells.hi[axis];
    const bool on_faces = axis == job->face_axis;
    const int32_t outward = side == 0 ? -1 : 1;
    const int32_t last = side == 0 ? lo : hi - !on_faces;
    const int32_t index = last + outward * depth;
    layer_source source = {last, false, NULL};
    if (kind == PPIC_SIDE_PERIODIC) {
        source.index = index - outward * (hi - lo);
    } else if (kind == PPIC_SIDE_WALL) {
        source.index = last - outward * (depth - !on_faces);
        source.is_negated = on_faces;
    } else if (kind == PPIC_SIDE_INFLOW && job->face_axis == ON_CELLS) {
        source.constant = &job->sides->inflow[axis][side];
    }
    if (kind != PPIC_SIDE_HOST) {
        fill_layer(job, axis, index, source);
    }
}

static void fill_all_sides(const ghost_job *job)
{
    for (int axis = 0; axis < 3; ++axis) {
        const int32_t ghosts = job->grid->ghosts[axis];
        const bool on_faces = axis == job->face_axis;
        if (on_faces && job->sides->kind[axis][1] == PPIC_SIDE_PERIODIC) {
            fill_side(job, axis, 1, 0);
        }
        for (int32_t depth = 1; depth <= ghosts; ++depth) {
            fill_side(job, axis, 0, depth);
            /* The high face of the last ghost cell is beyond the host's array. */
            if (!on_faces || depth < ghosts) {
                fill_side(job, axis, 1, depth);
            }
        }
    }
}

void ppic_fill_cell_ghosts(const grid_view *grid, const ppic_sides *sides, const ppic_field *view)
{
    const ghost_job job = {grid, sides, view, ON_CELLS};
    fill_all_sides(&job);
}

void ppic_fill_face_ghosts(const grid_view *grid, const ppic_sides *sides, int axis,
                           const ppic_field *view)
{
    const ghost_job job = {grid, sides, view, axis};
    fill_all_sides(&job);
}

ppic_status ppic_fill_ghosts(const ppic_block *block, const ppic_sides *sides,
                             const ppic_field *field)
{
    grid_view grid;
    ppic_field view;
    TRY(ppic_view_block(NULL, block, 0, &grid));
    TRY(ppic_validate_sides(sides));
    TRY(ppic_view_field(&grid, field, &view));
    ppic_fill_cell_ghosts(&grid, sides, &view);
    return PPIC_OK;
}

ppic_status ppic_fill_velocity_ghosts(const ppic_block *block, const ppic_sides *sides,
                                      const ppic_field velocity[3])
{
    if (velocity == NULL) {
        return PPIC_NULL_POINTER;
    }
    grid_view grid;
    ppic_field views[3];
    TRY(ppic_view_block(NULL, block, 0, &grid));
    TRY(ppic_validate_sides(sides));
    for (int axis = 0; axis < 3; ++axis) {
        views[axis] = velocity[axis];
        if (!grid.flat[axis] || velocity[axis].data != NULL) {
            TRY(ppic_view_field(&grid, &velocity[axis], &views[axis]));
        }
    }
    for (int axis = 0; axis < 3; ++axis) {
        if (views[axis].data != NULL) {
            ppic_fill_face_ghosts(&grid, sides, axis, &views[axis]);
        }
    }
    return PPIC_OK;
}

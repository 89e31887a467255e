/* The ghosts of ppic_step. The host fills those beyond its sides, and then the block the rest. */
#include "block/step/block_step.h"

#include "block/ghosts.h"

/* Each cell sends both its faces across each axis. */
enum { FACE_WIDTH = 6 };

/* Lists the fluid cells of one range that are not in another, which lies within it. */
static ppic_status list_shell(const block_step *job, const cell_range *outer,
                              const cell_range *inner, number_buffer *memory, cell_run *run)
{
    size_t count = 0;
    FOR_EACH_CELL (cell, *outer) {
        if (range_contains(inner, cell)) {
            cell[0] = inner->hi[0] - 1;
        } else if (!is_solid(&job->view.grid, cell)) {
            TRY(RESERVE(*memory, count + 1));
            memory->items[count++] = number_of(&job->cells.numbers, cell);
        }
    }
    *run = (cell_run){memory->items, 0, count};
    return PPIC_OK;
}

ppic_status ppic_list_halo(block_step *job)
{
    const cell_range *own = &job->view.grid.cells;
    const cell_numbers *numbers = &job->cells.numbers;
    exchange *ranks = &job->step.ranks;
    cell_range outer = *own, inner = *own;
    for (int axis = 0; axis < 3; ++axis) {
        const int32_t low = is_host_side(job, axis, 0) ? STEP_GHOSTS : 0;
        const int32_t high = is_host_side(job, axis, 1) ? STEP_GHOSTS : 0;
        outer.lo[axis] -= low;
        outer.hi[axis] += high;
        inner.lo[axis] += low;
        inner.hi[axis] -= high;
        ranks->strides[axis] = numbers->stride[axis];
    }
    ranks->origin = -strided_offset(numbers->stride, numbers->range.lo);
    block_step_memory *memory = &job->view.workspace->block_step;
    TRY(list_shell(job, own, &inner, &memory->rim, &ranks->rim));
    return list_shell(job, &outer, own, &memory->ghosts, &ranks->ghosts);
}

void ppic_fill_step_fractions(const void *grid)
{
    const block_step *job = grid;
    ppic_fill_cell_ghosts(&job->view.grid, &job->sides, &job->view.fraction);
    for (int n = 0; job->fields.inflow.data != NULL && n < 6; ++n) {
        if (job->sides.kind[n / 2][n % 2] == PPIC_SIDE_INFLOW && !job->view.grid.flat[n / 2]) {
            const cell_range ghosts = find_side_ghosts(job, n / 2, n % 2);
            ppic_copy_range(&ghosts, &job->fields.inflow, &job->view.fraction);
        }
    }
}

void ppic_fill_step_sides(const void *grid, const cell_values *values)
{
    const block_step *job = grid;
    ppic_sides sides = job->sides;
    for (int n = 0; n < 6; ++n) {
        int32_t *kind = &sides.kind[n / 2][n % 2];
        *kind = *kind == PPIC_SIDE_INFLOW ? PPIC_SIDE_OUTFLOW : *kind;
    }
    for (int32_t n = 0; n < values->width; ++n) {
        const ppic_field view = view_numbered(
            &job->cells.numbers, values->first + n * values->stride, values->cell_stride);
        const ppic_field flat = flatten_view(&job->view.grid, view);
        ppic_fill_cell_ghosts(&job->view.grid, &sides, &flat);
    }
}

/* The value on one of a cell's faces. */
static double *face_value(const block_step *job, double *values, ptrdiff_t number, int face)
{
    const cell_numbers *numbers = &job->cells.numbers;
    const ptrdiff_t step = job->view.grid.flat[face / 2] ? 0 : numbers->stride[face / 2];
    return values + face / 2 * numbers->count + number + face % 2 * step;
}

/* A face comes from the cell above it, unless the grid ends there. */
static ppic_status unpack_faces(const block_step *job, double *values)
{
    const exchange *ranks = &job->step.ranks;
    for (size_t n = 0; n < ranks->ghosts.count; ++n) {
        const ptrdiff_t number = cell_of_run(&ranks->ghosts, n);
        const double *packed = ranks->values + FACE_WIDTH * number;
        int32_t cell[3];
        TRY(ppic_check_filled(packed, FACE_WIDTH));
        find_numbered(&job->cells.numbers, (int32_t)number, cell);
        for (int face = 0; face < FACE_WIDTH; ++face) {
            const int axis = face / 2;
            if (face % 2 == 0 ||
                (cell[axis] + 1 == job->view.grid.cells.hi[axis] && !is_host_side(job, axis, 1))) {
                memcpy(face_value(job, values, number, face), &packed[face], sizeof *packed);
            }
        }
    }
    return PPIC_OK;
}

ppic_status ppic_share_faces(block_step *job, double *values)
{
    exchange *ranks = &job->step.ranks;
    for (size_t n = 0; is_sharing(ranks) && n < ranks->rim.count; ++n) {
        const ptrdiff_t number = cell_of_run(&ranks->rim, n);
        for (int face = 0; face < FACE_WIDTH; ++face) {
            memcpy(&ranks->values[FACE_WIDTH * number + face],
                   face_value(job, values, number, face), sizeof *values);
        }
    }
    TRY(ppic_exchange_all(ranks, FACE_WIDTH, NULL));
    LOCALLY(ranks, unpack_faces(job, values));
    for (int axis = 0; axis < 3; ++axis) {
        if (!job->view.grid.flat[axis]) {
            const ppic_field view = view_own(job, values, axis);
            ppic_fill_face_ghosts(&job->view.grid, &job->sides, axis, &view);
        }
    }
    return PPIC_OK;
}

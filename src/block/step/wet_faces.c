/* A block's faces as tracers see them. */
#include "block/step/block_step.h"

/* `face` has its cells, and is wet. */
static ppic_status add_face(const block_step *job, int axis, const int32_t above[3], wet_face *face,
                            wet_region *region)
{
    const grid_view *grid = &job->view.grid;
    double volumes[2];
    bool are_owned[2];
    for (int side = 0; side < 2; ++side) {
        int32_t cell[3];
        shift_cell(above, axis, side - 1, cell);
        volumes[side] = cell_volume(grid, cell);
        are_owned[side] = cell[axis] >= grid->cells.lo[axis] && cell[axis] < grid->cells.hi[axis];
        face->arms[side][axis] = (0.5 - side) * cell_width(grid, axis, cell[axis]);
    }
    return ppic_add_wet_face(region, face, volumes, are_owned);
}

static ppic_status list_across(const block_step *job, int axis, wet_region *region)
{
    const grid_view *grid = &job->view.grid;
    const cell_numbers *numbers = &job->cells.numbers;
    const cell_range *takers = &job->cells.takers;
    const cell_range faces = face_range(grid, axis);
    wet_face face = {.number = 0};
    FOR_EACH_CELL (cell, faces) {
        if (!is_open_face(grid, axis, cell)) {
            continue;
        }
        const int32_t number = number_of(numbers, cell);
        face.cells[0] =
            cell[axis] > takers->lo[axis] ? number - (int32_t)numbers->stride[axis] : NOWHERE;
        face.cells[1] = cell[axis] < takers->hi[axis] ? number : NOWHERE;
        face.number = axis * numbers->count + number;
        face.whole = face_area(grid, axis, cell) * face_travel(&job->view, axis, cell);
        TRY(is_wet_face(region, &face) ? add_face(job, axis, cell, &face, region) : PPIC_OK);
    }
    return PPIC_OK;
}

ppic_status ppic_list_block_faces(void *grid, wet_region *region)
{
    const block_step *job = grid;
    for (int axis = 0; axis < 3; ++axis) {
        TRY(job->view.grid.flat[axis] ? PPIC_OK : list_across(job, axis, region));
    }
    return PPIC_OK;
}

const double *ppic_find_block_inflow(const void *grid, const ppic_field *inflow,
                                     const wet_face *face)
{
    const block_step *job = grid;
    const cell_numbers *numbers = &job->cells.numbers;
    const int axis = (int)(face->number / numbers->count);
    const int side = face->cells[1] == NOWHERE;
    int32_t ghost[3];
    find_numbered(numbers, (int32_t)(face->number % numbers->count), ghost);
    ghost[axis] += side - 1;
    return job->sides.kind[axis][side] == PPIC_SIDE_INFLOW ? field_at(inflow, ghost) : NULL;
}

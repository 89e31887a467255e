/* What the moments ask of a block. */
#include "block/step/block_step.h"

static double *locate(const void *grid, const ppic_field *field, int32_t number)
{
    const block_step *job = grid;
    int32_t cell[3];
    find_numbered(&job->cells.numbers, number, cell);
    return field_at(field, cell);
}

static ppic_status frame_cell(held_step *held, int32_t number, cell_frame *frame)
{
    const block_step *job = held->grid;
    const grid_view *grid = &job->view.grid;
    int32_t cell[3];
    double widths[3];
    find_numbered(&job->cells.numbers, number, cell);
    cell_widths(grid, cell, widths);
    return ppic_frame_box(widths, find_flat_axes(grid), grid->has_rings ? grid->radial : -1,
                          grid->has_rings ? cell_radius(grid, cell[grid->radial]) : 0.0, frame);
}

static void clear(const void *grid, const ppic_field *field)
{
    const block_step *job = grid;
    clear_cells(&job->view.grid.cells, field);
}

static void guess(const held_step *held, int32_t number, ppic_paraboloid *surface)
{
    const block_step *job = held->grid;
    int32_t cell[3];
    find_numbered(&job->cells.numbers, number, cell);
    *surface = covered_interface(&job->view.workspace->store, cell)->surface;
}

/* Of the fluid cells of a range round the centre, those that faces within it lead to. Both sets
 * have a bit for each cell, x fastest. So a diagonal wall of solid cells is sealed. */
static uint32_t find_reached(const cell_range *around, const int32_t centre[3], uint32_t fluid)
{
    const cell_numbers places = number_cells(around);
    uint32_t reached = UINT32_C(1) << number_of(&places, centre);
    for (uint32_t known = 0; known != reached;) {
        known = reached;
        FOR_EACH_CELL (cell, *around) {
            const uint32_t own = UINT32_C(1) << number_of(&places, cell);
            for (int axis = 0; axis < 3; ++axis) {
                const uint32_t pair =
                    own | (cell[axis] > around->lo[axis] ? own >> places.stride[axis] : 0U);
                reached |= (pair & fluid) == pair && (pair & reached) != 0U ? pair : 0U;
            }
        }
    }
    return reached;
}

static size_t drop_sealed(const grid_view *grid, const cell_range *around, const int32_t centre[3],
                          near_place *places)
{
    uint32_t fluid = 0, count = 0;
    FOR_EACH_CELL (cell, *around) {
        fluid |= (uint32_t)!is_solid(grid, cell) << count++;
    }
    const uint32_t reached =
        fluid + 1U == UINT32_C(1) << count ? fluid : find_reached(around, centre, fluid);
    size_t kept = 0;
    for (uint32_t n = 0; n < count; ++n) {
        places[kept] = places[n];
        kept += reached >> n & 1U;
    }
    return kept;
}

/* Those beyond a wall, a solid or an open side are left out. */
static ppic_status list_around(held_step *held, int32_t number, near_list *list)
{
    const block_step *job = held->grid;
    const grid_view *grid = &job->view.grid;
    int32_t centre[3];
    find_numbered(&job->cells.numbers, number, centre);
    const cell_range all = range_around(grid, centre, 1);
    const cell_range around = intersect_ranges(all, &job->cells.takers);
    /* Each axis adds its own share to a cell's number and to its offset. */
    int32_t steps[3][3];
    double offsets[3][3];
    for (int axis = 0; axis < 3; ++axis) {
        int32_t cell[3] = {centre[0], centre[1], centre[2]};
        for (cell[axis] = around.lo[axis]; cell[axis] < around.hi[axis]; ++cell[axis]) {
            const int32_t k = cell[axis] - around.lo[axis];
            steps[axis][k] = ppic_find_original(&job->view, &job->held, cell) - number;
            offsets[axis][k] =
                0.5 * (cell[axis] - centre[axis]) *
                (cell_width(grid, axis, cell[axis]) + cell_width(grid, axis, centre[axis]));
        }
    }
    TRY(RESERVE(held->store->buffers.around, count_cells(&around)));
    near_place *places = held->store->buffers.around.items;
    size_t count = 0;
    for (int32_t k = 0; k < around.hi[2] - around.lo[2]; ++k) {
        for (int32_t j = 0; j < around.hi[1] - around.lo[1]; ++j) {
            for (int32_t i = 0; i < around.hi[0] - around.lo[0]; ++i) {
                places[count++] = (near_place){number + steps[0][i] + steps[1][j] + steps[2][k],
                                               {offsets[0][i], offsets[1][j], offsets[2][k]}};
            }
        }
    }
    list->count = grid->solid.data != NULL ? drop_sealed(grid, &around, centre, places) : count;
    list->is_at_edge = list->count < count_cells(&all);
    return PPIC_OK;
}

static ppic_status depart(held_step *held, const held_cell *cell, bool wants_whole,
                          departure *found)
{
    const block_step *job = held->grid;
    ppic_find_block_departure(&job->view, &job->records[job->sweep_number], cell, wants_whole,
                              found);
    return PPIC_OK;
}

void ppic_hold_block(block_step *job)
{
    static const held_calls calls = {locate,
                                     frame_cell,
                                     clear,
                                     NULL,
                                     guess,
                                     list_around,
                                     depart,
                                     ppic_view_step_cell,
                                     ppic_list_step_faces,
                                     ppic_list_step_sharp,
                                     ppic_write_step_face,
                                     ppic_wet_pure_step_faces,
                                     NULL};
    job->step.held.calls = &calls;
    job->held = (held_block){find_held_step(&job->step), job->cells.numbers, job->view.grid.cells};
    for (int axis = 0; axis < 3; ++axis) {
        job->held.known.lo[axis] -= is_host_side(job, axis, 0) ? STEP_GHOSTS : 0;
        job->held.known.hi[axis] += is_host_side(job, axis, 1) ? STEP_GHOSTS : 0;
    }
    job->view.held = job->held.step != NULL ? &job->held : NULL;
}

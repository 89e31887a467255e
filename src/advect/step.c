#include "advect/step.h"

#include "advect/rows.h"
#include "geometry/vector.h"

#include <math.h>

static ppic_status view_output(const grid_view *grid, const ppic_field *field, ppic_field *view)
{
    return field->data != NULL ? ppic_view_field(grid, field, view) : PPIC_OK;
}

static ppic_status view_outputs(const ppic_fluxes *fluxes, int axis, step_view *step)
{
    TRY(view_output(&step->grid, &fluxes->volume[axis], &step->outputs.volume[axis]));
    for (int i = 0; i < 3; i++) {
        TRY(view_output(&step->grid, &fluxes->first[axis][i], &step->outputs.first[axis][i]));
        step->with_first_moments |= fluxes->first[axis][i].data != NULL;
    }
    return PPIC_OK;
}

/* Fluxes are divided by areas, which must not underflow, and are cut in units of either cell. */
static ppic_status check_widths(const step_view *step, int32_t layers)
{
    const cell_range read = grow_range(&step->grid, step->grid.cells, layers);
    for (int axis = 0; axis < 3; axis++) {
        int32_t cell[3];
        memcpy(cell, step->grid.cells.lo, sizeof cell);
        double last = cell_width(&step->grid, axis, read.lo[axis]);
        for (cell[axis] = read.lo[axis]; cell[axis] < read.hi[axis]; cell[axis]++) {
            const double width = cell_width(&step->grid, axis, cell[axis]);
            if (width < 1.0 / PPIC_MAX_MAGNITUDE ||
                larger(width, last) > WIDEST_RATIO * smaller(width, last)) {
                return ppic_fail_at(step->workspace, cell, PPIC_OUT_OF_RANGE);
            }
            last = width;
        }
    }
    return PPIC_OK;
}

ppic_status ppic_view_step(ppic_workspace *workspace, const ppic_block *block, int32_t layers,
                           const ppic_flow *flow, const ppic_field *fraction,
                           const ppic_fluxes *fluxes, step_view *step)
{
    memset(step, 0, sizeof *step);
    step->workspace = workspace;
    TRY(ppic_view_block(workspace, block, layers, &step->grid));
    if (flow == NULL) {
        return PPIC_NULL_POINTER;
    }
    TRY(ppic_validate_numbers(&flow->time_step, 1));
    if (flow->time_step < 0.0) {
        return PPIC_OUT_OF_RANGE;
    }
    step->time_step = flow->time_step;
    TRY(ppic_view_field(&step->grid, fraction, &step->fraction));
    for (int axis = 0; axis < 3; axis++) {
        if (!step->grid.flat[axis]) {
            TRY(ppic_view_field(&step->grid, &flow->velocity[axis], &step->velocity[axis]));
            TRY(fluxes != NULL ? view_outputs(fluxes, axis, step) : PPIC_OK);
        }
    }
    return check_widths(step, layers);
}

static double speed_limit(const step_view *step, ppic_sweep sweep, double clearance)
{
    const double reach = (sweep == PPIC_SWEEP_UNSPLIT ? 1.0 : 0.5) * CFL_SLACK * clearance;
    return reach < PPIC_MAX_MAGNITUDE * step->time_step ? reach / step->time_step
                                                        : PPIC_MAX_MAGNITUDE;
}

static ppic_status check_speed(const step_view *step, ppic_sweep sweep, int axis,
                               const int32_t cell[3])
{
    if (count_solid_sides(&step->grid, axis, cell) != 0) {
        return PPIC_OK;
    }
    const double *speed = field_at(&step->velocity[axis], cell);
    ppic_status status = ppic_validate_numbers(speed, 1);
    if (status == PPIC_OK &&
        fabs(*speed) > speed_limit(step, sweep, face_clearance(&step->grid, axis, cell[axis]))) {
        status = PPIC_CFL_EXCEEDED;
    }
    return status == PPIC_OK ? status : ppic_fail_at(step->workspace, cell, status);
}

static ppic_status check_each_speed(const step_view *step, ppic_sweep sweep, int axis,
                                    const int32_t first[3], int along, int32_t end)
{
    int32_t cell[3] = {first[0], first[1], first[2]};
    for (; cell[along] < end; cell[along]++) {
        TRY(check_speed(step, sweep, axis, cell));
    }
    return PPIC_OK;
}

/* A row passes at once if it is slow enough for its narrowest cell. */
static ppic_status check_axis(const step_view *step, ppic_sweep sweep, int axis)
{
    const grid_view *grid = &step->grid;
    const ppic_field *velocity = &step->velocity[axis];
    const cell_range faces =
        grow_range(grid, face_range(grid, axis), sweep == PPIC_SWEEP_UNSPLIT ? 1 : 0);
    double narrowest = PPIC_MAX_MAGNITUDE;
    for (int32_t index = faces.lo[axis]; index < faces.hi[axis]; index++) {
        narrowest = smaller(narrowest, face_clearance(grid, axis, index));
    }
    int axes[3];
    ppic_order_axes(velocity, axes);
    const int along = axes[0];
    bool (*const row_is_within)(const double *, ptrdiff_t, size_t, double) =
        SELECT_KERNEL(ppic_row_is_within);
    int32_t cell[3] = {faces.lo[0], faces.lo[1], faces.lo[2]};
    do {
        const double clearance = along == axis ? narrowest : face_clearance(grid, axis, cell[axis]);
        if (!row_is_within(field_at(velocity, cell), velocity->stride[along],
                           range_length(&faces, along), speed_limit(step, sweep, clearance))) {
            TRY(check_each_speed(step, sweep, axis, cell, along, faces.hi[along]));
        }
    } while (next_row(&faces, axes, cell));
    return PPIC_OK;
}

ppic_status ppic_check_speeds(const step_view *step, ppic_sweep sweep)
{
    for (int axis = 0; axis < 3; axis++) {
        if (sweeps_along(&step->grid, sweep, axis)) {
            TRY(check_axis(step, sweep, axis));
        }
    }
    return PPIC_OK;
}

static ppic_status check_wall(const step_view *step, int axis, int32_t index)
{
    const double rounding = PPIC_FRACTION_TOLERANCE * face_clearance(&step->grid, axis, index);
    const cell_range *own = &step->grid.cells;
    const int b = next_axis(axis);
    const int c = previous_axis(axis);
    int32_t cell[3];
    cell[axis] = index;
    for (cell[c] = own->lo[c]; cell[c] < own->hi[c]; cell[c]++) {
        for (cell[b] = own->lo[b]; cell[b] < own->hi[b]; cell[b]++) {
            if (fabs(face_travel(step, axis, cell)) > rounding) {
                return ppic_fail_at(step->workspace, cell, PPIC_FLOW_THROUGH_WALL);
            }
        }
    }
    return PPIC_OK;
}

ppic_status ppic_check_walls(const step_view *step, const ppic_sides *sides)
{
    const cell_range *own = &step->grid.cells;
    for (int n = 0; n < 6; n++) {
        const int axis = n / 2;
        if (sides->kind[axis][n % 2] == PPIC_SIDE_WALL && !step->grid.flat[axis]) {
            TRY(check_wall(step, axis, n % 2 == 0 ? own->lo[axis] : own->hi[axis]));
        }
    }
    return PPIC_OK;
}

#include "block/flux/speeds.h"

#include <float.h>

/* The host's nodes, speeds and time step may each have been rounded to single precision. */
static double speed_limit(const step_view *step, ppic_sweep sweep, int axis, int32_t index)
{
    const double clearance = face_clearance(&step->grid, axis, index);
    const double rounding = 2.0 * FLT_EPSILON * (fabs(step->grid.nodes[axis][index]) + clearance);
    const double reach =
        cfl_limit(sweep) * (clearance + smaller(rounding, MOST_CFL_SLACK * clearance));
    return reach < PPIC_MAX_MAGNITUDE * step->time_step ? reach / step->time_step
                                                        : PPIC_MAX_MAGNITUDE;
}

/* Whether the 18 cells that touch a face hold more than wisps of both phases. */
static bool is_near_interface(const step_view *step, const phase_map *phases, int axis,
                              const int32_t face[3])
{
    cell_range around = range_around(&step->grid, face, 1);
    around.hi[axis]--;
    unsigned held = 0;
    FOR_EACH_CELL (cell, around) {
        if (*phases_at(phases, cell) != 0U) {
            held |= find_telling_phases(*field_at(&step->fraction, cell));
        }
    }
    return held == BOTH_PHASES;
}

static ppic_status check_each_speed(const step_view *step, ppic_sweep sweep,
                                    const phase_map *phases, int axis, const cell_row *row)
{
    const cell_range own = face_range(&step->grid, axis);
    for (ptrdiff_t n = 0; n < row->length; n++) {
        int32_t face[3];
        find_row_cell(row, n, face);
        if (count_solid_sides(&step->grid, axis, face) != 0) {
            continue;
        }
        const double *speed = field_at(&step->velocity[axis], face);
        if (!is_valid_number(*speed)) {
            return ppic_fail_at(step->workspace, face, ppic_validate_numbers(speed, 1));
        }
        if (fabs(*speed) > speed_limit(step, sweep, axis, face[axis]) &&
            range_contains(&own, face) && is_near_interface(step, phases, axis, face)) {
            return ppic_fail_at(step->workspace, face, PPIC_CFL_EXCEEDED);
        }
    }
    return PPIC_OK;
}

/* A row passes at once if it is slow enough for its narrowest cell. */
static ppic_status check_axis(const step_view *step, ppic_sweep sweep, const phase_map *phases,
                              int axis)
{
    const ppic_field *velocity = &step->velocity[axis];
    const cell_range faces =
        grow_range(&step->grid, face_range(&step->grid, axis), sweep == PPIC_SWEEP_UNSPLIT);
    double slowest = PPIC_MAX_MAGNITUDE;
    for (int32_t index = faces.lo[axis]; index < faces.hi[axis]; index++) {
        slowest = smaller(slowest, speed_limit(step, sweep, axis, index));
    }
    bool (*const row_is_within)(const double *, ptrdiff_t, size_t, double) =
        SELECT_KERNEL(ppic_row_is_within);
    cell_row row = first_row(&faces, velocity);
    do {
        const double limit =
            row.axis == axis ? slowest : speed_limit(step, sweep, axis, row.first[axis]);
        if (!row_is_within(field_at(velocity, row.first), velocity->stride[row.axis],
                           (size_t)row.length, limit)) {
            TRY(phases != NULL ? check_each_speed(step, sweep, phases, axis, &row)
                               : PPIC_CFL_EXCEEDED);
        }
    } while (next_row(&row));
    return PPIC_OK;
}

ppic_status ppic_check_speeds(const step_view *step, ppic_sweep sweep, const phase_map *phases)
{
    for (int axis = 0; axis < 3; axis++) {
        if (sweeps_along(&step->grid, sweep, axis)) {
            TRY(check_axis(step, sweep, phases, axis));
        }
    }
    return PPIC_OK;
}

bool ppic_is_slow_everywhere(const step_view *step, ppic_sweep sweep)
{
    return ppic_check_speeds(step, sweep, NULL) == PPIC_OK;
}

static bool leaks(const step_view *step, int axis, const int32_t face[3])
{
    const grid_view *grid = &step->grid;
    const double *speed = field_at(&step->velocity[axis], face);
    if (magnitude_bits(*speed) == 0U || !is_valid_number(*speed)) {
        return false;
    }
    double longest = 0.0;
    for (int i = 0; i < 3; i++) {
        longest = larger(longest, grid->flat[i] ? 0.0 : cell_width(grid, i, face[i]));
    }
    return fabs(face_travel(step, axis, face)) > SPEED_ROUNDING * longest;
}

ppic_status ppic_check_walls(const step_view *step, const ppic_sides *sides)
{
    for (int n = 0; n < 6; n++) {
        const int axis = n / 2;
        if (sides->kind[axis][n % 2] != PPIC_SIDE_WALL || step->grid.flat[axis]) {
            continue;
        }
        const cell_range wall = end_layer(face_range(&step->grid, axis), axis, n % 2);
        FOR_EACH_CELL (face, wall) {
            if (leaks(step, axis, face)) {
                return ppic_fail_at(step->workspace, face, PPIC_FLOW_THROUGH_WALL);
            }
        }
    }
    return PPIC_OK;
}

#include "block/flux/step_view.h"

ppic_status ppic_view_fluxes(step_view *step, const ppic_fluxes *fluxes, ppic_fluxes *views)
{
    memset(views, 0, sizeof *views);
    for (int axis = 0; fluxes != NULL && axis < 3; axis++) {
        if (step->grid.flat[axis]) {
            continue;
        }
        TRY(view_output(&step->grid, &fluxes->volume[axis], &views->volume[axis]));
        for (int i = 0; i < 3; i++) {
            TRY(view_output(&step->grid, &fluxes->first[axis][i], &views->first[axis][i]));
            step->with_first_moments |= fluxes->first[axis][i].data != NULL;
        }
    }
    return PPIC_OK;
}

ppic_status ppic_check_flux_fields(const grid_view *grid, ppic_sweep sweep,
                                   const ppic_fluxes *first, const ppic_fluxes *second)
{
    ppic_field views[MOST_OUTPUTS];
    size_t count = 0;
    for (int n = 0; n < (second != NULL ? 6 : 3); n++) {
        const ppic_fluxes *fluxes = n < 3 ? first : second;
        if (sweeps_along(grid, sweep, n % 3)) {
            views[count] = fluxes->volume[n % 3];
            memcpy(&views[count + 1], fluxes->first[n % 3], sizeof fluxes->first[0]);
            count += 4;
        }
    }
    return ppic_check_outputs(grid, views, count);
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
        }
    }
    TRY(ppic_view_fluxes(step, fluxes, &step->outputs));
    return check_widths(step, layers);
}

void ppic_learn_sides(step_view *step, const ppic_sides *sides, const cell_range *sided)
{
    const cell_range *own = &step->grid.cells;
    step->within_inflows = range_within_inflows(&step->grid, sides, sided);
    for (int axis = 0; axis < 3; axis++) {
        step->periodic[axis] = !step->grid.flat[axis] &&
                               sides->kind[axis][0] == PPIC_SIDE_PERIODIC &&
                               own->lo[axis] == sided->lo[axis] && own->hi[axis] == sided->hi[axis];
    }
}

/* One whole step: the stages in a row, and the means to take them back. */
#include "block/boundary.h"
#include "block/fit/reconstruct.h"
#include "block/flux/speeds.h"
#include "block/ghosts.h"
#include "block/overflow.h"

typedef struct whole_step {
    step_view view;
    const ppic_field *fraction; /* As the host gave it. */
    const ppic_advect_options *options;
    fit_settings fit;
    sweep_record records[MOST_SWEEPS];
    int sweep_count;
    journal log;
} whole_step;

static ppic_status read_options(whole_step *step)
{
    TRY(ppic_validate_reserved(step->options->reserved));
    if (step->options->scheme != PPIC_SPLIT && step->options->scheme != PPIC_UNSPLIT) {
        return PPIC_BAD_OPTION;
    }
    const ppic_sides *sides = &step->options->sides;
    TRY(ppic_validate_sides(sides));
    for (int n = 0; n < 6; n++) {
        if (sides->kind[n / 2][n % 2] == PPIC_SIDE_INFLOW) {
            TRY(ppic_validate_fraction(sides->inflow[n / 2][n % 2]));
        }
    }
    return ppic_read_fit_options(&step->options->fit, &step->fit);
}

/* Every other step runs backwards, which cancels the leading error of splitting. */
static void plan_sweeps(whole_step *step)
{
    step->sweep_count = 0;
    if (step->options->scheme == PPIC_UNSPLIT) {
        step->records[step->sweep_count++].sweep = PPIC_SWEEP_UNSPLIT;
        return;
    }
    for (int n = 0; n < 3; n++) {
        const int axis = step->options->step_index % 2 == 0 ? n : 2 - n;
        if (!step->view.grid.flat[axis]) {
            step->records[step->sweep_count++].sweep = (ppic_sweep)axis;
        }
    }
}

static bool has_host_side(const whole_step *step)
{
    for (int axis = 0; axis < 3; axis++) {
        const int32_t *kind = step->options->sides.kind[axis];
        if (!step->view.grid.flat[axis] &&
            (kind[0] == PPIC_SIDE_HOST || kind[1] == PPIC_SIDE_HOST)) {
            return true;
        }
    }
    return false;
}

static cell_range with_ghosts(const grid_view *grid)
{
    cell_range all = grid->cells;
    for (int axis = 0; axis < 3; axis++) {
        all.lo[axis] -= grid->ghosts[axis];
        all.hi[axis] += grid->ghosts[axis];
    }
    return all;
}

static inline double *copy_run(double *run, ptrdiff_t stride, ptrdiff_t count, double *saved,
                               bool restore)
{
    for (ptrdiff_t n = 0; n < count; n++) {
        memcpy(restore ? run + n * stride : saved + n, restore ? saved + n : run + n * stride,
               sizeof *run);
    }
    return saved + count;
}

/* Copies the bits of all the ghosts to the workspace, or back. */
static inline void copy_ghosts(const step_view *step, bool restore)
{
    const cell_range all = with_ghosts(&step->grid);
    const cell_range *own = &step->grid.cells;
    cell_row row = first_row(&all, &step->fraction);
    const ptrdiff_t stride = step->fraction.stride[row.axis];
    const ptrdiff_t ghosts = step->grid.ghosts[row.axis];
    double *saved = step->workspace->step.saved_ghosts.items;
    do {
        double *run = field_at(&step->fraction, row.first);
        int32_t past_ghosts[3];
        find_row_cell(&row, ghosts, past_ghosts);
        if (!range_contains(own, past_ghosts)) {
            saved = copy_run(run, stride, row.length, saved, restore);
        } else if (ghosts > 0) {
            saved = copy_run(run, stride, ghosts, saved, restore);
            saved = copy_run(run + (row.length - ghosts) * stride, stride, ghosts, saved, restore);
        }
    } while (next_row(&row));
}

static ppic_status save_ghosts(const step_view *step)
{
    const cell_range all = with_ghosts(&step->grid);
    TRY(RESERVE_EXACTLY(step->workspace->step.saved_ghosts,
                        count_cells(&all) - count_cells(&step->grid.cells)));
    copy_ghosts(step, false);
    return PPIC_OK;
}

/* Of the cell whose interface a ghost takes.
 *
 * A periodic ghost's width may differ from its original's by rounding, which a fit can magnify.
 * With the original's interface, all the faces that draw on a cell agree on what it holds.
 *
 * At an edge the last cell's slope is one-sided. Unless a backflow repeats that too, the cell
 * passes on more or less than it gets, and grows waves. */
static int32_t find_original(const whole_step *step, const cell_range *fluid, int axis,
                             int32_t index)
{
    const int32_t *kinds = step->options->sides.kind[axis];
    const cell_range *cells = &step->view.grid.cells;
    if (index < fluid->lo[axis] && kinds[0] == PPIC_SIDE_OUTFLOW) {
        return cells->lo[axis];
    }
    if (index >= fluid->hi[axis] && kinds[1] == PPIC_SIDE_OUTFLOW) {
        return cells->hi[axis] - 1;
    }
    return wrap_index(&step->view, axis, index);
}

static void copy_ghost_interfaces(const whole_step *step)
{
    const interface_store *store = &step->view.workspace->store;
    const cell_range fluid = ppic_find_fluid(&step->view.grid);
    for (size_t n = 0; n < store->listed.count; n++) {
        const int32_t *cell = listed_cell(&store->listed, n);
        if (range_contains(&step->view.grid.cells, cell)) {
            continue;
        }
        int32_t original[3];
        for (int axis = 0; axis < 3; axis++) {
            original[axis] = find_original(step, &fluid, axis, cell[axis]);
        }
        const ppic_interface *interface = covered_interface(store, original);
        if (interface != NULL) {
            *covered_interface(store, cell) = *interface;
        }
    }
}

/* Reconstructs the block, and the layer beyond each side that the sweep draws on. */
static ppic_status reconstruct_donors(const whole_step *step, const sweep_record *record)
{
    const step_view *view = &step->view;
    cell_range donors = view->grid.cells;
    for (int axis = 0; axis < 3; axis++) {
        donors.lo[axis] -= sweeps_along(&view->grid, record->sweep, axis);
        donors.hi[axis] += sweeps_along(&view->grid, record->sweep, axis);
    }
    donors = intersect_ranges(donors, &view->within_inflows);
    return ppic_reconstruct_listed(view->workspace, &view->grid, &view->fraction, &donors,
                                   &view->workspace->scanned, &step->fit);
}

static ppic_status refill_ghosts(const whole_step *step)
{
    const ppic_advect_options *options = step->options;
    if (options->exchange != NULL && options->exchange(step->fraction, options->context) != 0) {
        return PPIC_CALLBACK_FAILED;
    }
    ppic_fill_cell_ghosts(&step->view.grid, &options->sides, &step->view.fraction);
    return PPIC_OK;
}

/* Spreads what has overflowed, and refills the ghosts. No block knows whether another has
 * overflowed, so one that spreads across the host's sides must always exchange twice. */
static ppic_status settle_sweep(whole_step *step)
{
    const ppic_advect_options *options = step->options;
    if (options->scheme == PPIC_UNSPLIT &&
        (options->exchange != NULL || (step->log.has_overflow && !has_host_side(step)))) {
        TRY(refill_ghosts(step));
        TRY(ppic_spread_across_sides(&step->log, &options->sides));
    }
    TRY(ppic_spread_within_block(&step->log));
    return refill_ghosts(step);
}

static ppic_status run_sweep(whole_step *step, int number)
{
    const step_view *view = &step->view;
    sweep_record *record = &step->records[number];
    TRY(ppic_open_sweep(view, number, step->fit.radius + 2, &view->workspace->scanned, record));
    TRY(reconstruct_donors(step, record));
    copy_ghost_interfaces(step);
    TRY(ppic_find_fluxes(view, number, record));
    TRY(ppic_update_fractions(&step->log, record, &step->records[0].phases));
    return settle_sweep(step);
}

static ppic_status run_sweeps(whole_step *step)
{
    TRY(ppic_check_walls(&step->view, &step->options->sides));
    TRY(save_ghosts(&step->view));
    for (int n = 0; n < step->sweep_count; n++) {
        const ppic_status status = run_sweep(step, n);
        if (status != PPIC_OK) {
            ppic_undo_updates(&step->log);
            copy_ghosts(&step->view, true);
            return status;
        }
    }
    for (int n = 0; n < step->sweep_count; n++) {
        ppic_write_fluxes(&step->view, &step->records[n], &step->view.outputs, false);
    }
    ppic_write_transfers(&step->log);
    return PPIC_OK;
}

ppic_status ppic_advect(ppic_workspace *workspace, const ppic_block *block, const ppic_flow *flow,
                        const ppic_advect_options *options, const ppic_field *fraction,
                        const ppic_fluxes *fluxes)
{
    if (workspace == NULL) {
        return PPIC_NULL_POINTER;
    }
    workspace->has_failed_cell = false;
    const ppic_advect_options defaults = {0};
    whole_step step = {.fraction = fraction, .options = options != NULL ? options : &defaults};
    step.log.step = &step.view;
    TRY(read_options(&step));
    TRY(ppic_view_step(workspace, block, step.fit.radius + 2, flow, fraction, fluxes, &step.view));
    if (step.view.grid.has_rings &&
        step.options->sides.kind[step.view.grid.radial][0] == PPIC_SIDE_PERIODIC) {
        return PPIC_BAD_OPTION;
    }
    ppic_learn_sides(&step.view, &step.options->sides, &step.view.grid.cells);
    plan_sweeps(&step);
    if (step.sweep_count > 1 && step.options->exchange == NULL && has_host_side(&step)) {
        return PPIC_NULL_POINTER;
    }
    ppic_drop_pending_sweep(workspace);
    const ppic_status status = run_sweeps(&step);
    ppic_clear_store(&workspace->store);
    return status;
}

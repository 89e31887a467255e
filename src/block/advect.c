/* ppic_advect: the sweeps in a row, in place on the host's fractions and with its ghosts. */
#include "block/block_band.h"
#include "block/boundary.h"
#include "block/fit/reconstruct.h"
#include "block/flux/speeds.h"
#include "block/ghosts.h"
#include "transport/overflow.h"

typedef struct advection {
    step_view view;
    const ppic_field *fraction; /* As the host gave it. */
    const ppic_advect_options *options;
    fit_settings fit;
    sweep_record records[MOST_SWEEPS];
    int sweep_count;
    block_band grid;
    band cells;
} advection;

static ppic_status read_options(advection *step)
{
    const ppic_advect_options *options = step->options;
    if (options->reserved[0] != 0 || options->reserved[1] != 0 || options->reserved[2] != 0 ||
        !is_divergence(options->divergence) ||
        (options->scheme != PPIC_SPLIT && options->scheme != PPIC_UNSPLIT)) {
        return PPIC_BAD_OPTION;
    }
    TRY(ppic_validate_inflows(&options->sides));
    return ppic_read_fit_options(&step->options->fit, &step->fit);
}

static bool has_host_side(const advection *step)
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
    double *saved = step->workspace->sweep.saved_ghosts.items;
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
    TRY(RESERVE_EXACTLY(step->workspace->sweep.saved_ghosts,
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
static int32_t find_original(const advection *step, const cell_range *fluid, int axis,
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

static void copy_ghost_interfaces(const advection *step)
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
static ppic_status reconstruct_donors(const advection *step, const sweep_record *record)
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

static ppic_status refill_ghosts(const advection *step)
{
    const ppic_advect_options *options = step->options;
    if (options->exchange != NULL && options->exchange(step->fraction, options->context) != 0) {
        return PPIC_CALLBACK_FAILED;
    }
    ppic_fill_cell_ghosts(&step->view.grid, &options->sides, &step->view.fraction);
    return PPIC_OK;
}

/* Adds the ghosts of the first layer that have overflowed. Periodic ones do so only if the block's
 * own cells do. */
static ppic_status add_ghost_sources(advection *step)
{
    const step_view *view = &step->view;
    const cell_range first = grow_range(&view->grid, view->grid.cells, 1);
    const bool has_own = step->cells.source_count > 0;
    for (int n = 0; n < 6; n++) {
        const int32_t kind = step->options->sides.kind[n / 2][n % 2];
        if (view->grid.flat[n / 2] || !(kind == PPIC_SIDE_HOST || has_own)) {
            continue;
        }
        const cell_range layer = end_layer(first, n / 2, n % 2);
        FOR_EACH_CELL (cell, layer) {
            const double fraction = *field_at(&view->fraction, cell);
            if (is_valid_number(fraction) && find_overshoot(fraction) > PPIC_MAX_OVERSHOOT) {
                TRY(ppic_add_source(&step->cells, number_of(&step->grid.numbers, cell)));
            }
        }
    }
    return PPIC_OK;
}

/* Spreads what has overflowed, and refills the ghosts. No block knows whether another has
 * overflowed, so one that spreads across the host's sides must always exchange twice. */
static ppic_status settle_sweep(advection *step)
{
    const ppic_advect_options *options = step->options;
    if (options->scheme == PPIC_UNSPLIT &&
        (options->exchange != NULL || (step->cells.source_count > 0 && !has_host_side(step)))) {
        TRY(refill_ghosts(step));
        TRY(add_ghost_sources(step));
        TRY(ppic_spread_across_ranks(&step->cells));
    }
    TRY(ppic_spread_within_rank(&step->cells, WIDEST_REACH));
    return refill_ghosts(step);
}

static ppic_status run_sweep(advection *step, int number)
{
    const step_view *view = &step->view;
    sweep_record *record = &step->records[number];
    TRY(ppic_open_sweep(view, number, step->fit.radius + 2, &view->workspace->scanned, record));
    TRY(reconstruct_donors(step, record));
    copy_ghost_interfaces(step);
    TRY(ppic_find_fluxes(view, number, record));
    TRY(ppic_fill_block_band(&step->cells, record, &step->records[0].phases));
    const update_rule rule = {(ppic_divergence)step->options->divergence,
                              record->sweep == PPIC_SWEEP_UNSPLIT, PPIC_MAX_OVERSHOOT};
    if (rule.divergence == PPIC_EXPANSION) {
        TRY(ppic_enter_listed(&step->cells, &view->workspace->store.listed));
    }
    TRY(ppic_update_band(&step->cells, &rule));
    return settle_sweep(step);
}

static ppic_status run_sweeps(advection *step)
{
    TRY(ppic_check_walls(&step->view, &step->options->sides));
    TRY(save_ghosts(&step->view));
    for (int n = 0; n < step->sweep_count; n++) {
        const ppic_status status = run_sweep(step, n);
        if (status != PPIC_OK) {
            ppic_undo_changes(&step->cells);
            copy_ghosts(&step->view, true);
            return status;
        }
    }
    for (int n = 0; n < step->sweep_count; n++) {
        ppic_write_fluxes(&step->view, &step->records[n], &step->view.outputs, false);
    }
    ppic_write_transfers(&step->cells);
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
    advection step = {.fraction = fraction, .options = options != NULL ? options : &defaults};
    TRY(read_options(&step));
    TRY(ppic_view_step(workspace, block, step.fit.radius + 2, flow, fraction, fluxes, &step.view));
    if (step.view.grid.has_rings &&
        step.options->sides.kind[step.view.grid.radial][0] == PPIC_SIDE_PERIODIC) {
        return PPIC_BAD_OPTION;
    }
    ppic_learn_sides(&step.view, &step.options->sides, &step.view.grid.cells);
    TRY(ppic_check_flux_fields(&step.view.grid, PPIC_SWEEP_UNSPLIT, &step.view.outputs, NULL));
    step.cells = ppic_start_block_band(&step.view, 2, &step.options->sides, &step.grid);
    step.sweep_count = ppic_plan_sweeps(&step.view.grid, step.options->scheme == PPIC_UNSPLIT,
                                        step.options->step_index % 2 != 0, step.records);
    if (step.sweep_count > 1 && step.options->exchange == NULL && has_host_side(&step)) {
        return PPIC_NULL_POINTER;
    }
    ppic_drop_pending_sweep(workspace);
    const ppic_status status = run_sweeps(&step);
    ppic_clear_store(&workspace->store);
    return status;
}

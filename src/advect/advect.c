/* One whole step: the stages in a row, and the means to take them back. */
#include "advect/sweep.h"
#include "grid/ghosts.h"
#include "grid/reconstruct.h"

typedef struct whole_step {
    step_view view;
    const ppic_field *fraction; /* As the host gave it. */
    const ppic_advect_options *options;
    fit_settings fit;
    sweep_record records[3];
    int sweep_count;
    size_t journalled;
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

static bool lacks_exchange(const whole_step *step)
{
    if (step->options->exchange != NULL || step->sweep_count < 2) {
        return false;
    }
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
    int axes[3];
    ppic_order_axes(&step->fraction, axes);
    const ptrdiff_t stride = step->fraction.stride[axes[0]];
    const ptrdiff_t length = (ptrdiff_t)range_length(&all, axes[0]);
    const ptrdiff_t ghosts = step->grid.ghosts[axes[0]];
    const cell_range *own = &step->grid.cells;
    double *saved = step->workspace->kept[KEPT_GHOSTS].data;
    int32_t cell[3] = {all.lo[0], all.lo[1], all.lo[2]};
    do {
        double *row = field_at(&step->fraction, cell);
        if (cell[axes[1]] < own->lo[axes[1]] || cell[axes[1]] >= own->hi[axes[1]] ||
            cell[axes[2]] < own->lo[axes[2]] || cell[axes[2]] >= own->hi[axes[2]]) {
            saved = copy_run(row, stride, length, saved, restore);
        } else if (ghosts > 0) {
            saved = copy_run(row, stride, ghosts, saved, restore);
            saved = copy_run(row + (length - ghosts) * stride, stride, ghosts, saved, restore);
        }
    } while (next_row(&all, axes, cell));
}

static ppic_status save_ghosts(const step_view *step)
{
    const cell_range all = with_ghosts(&step->grid);
    TRY(ppic_reserve_exactly(&step->workspace->kept[KEPT_GHOSTS],
                             count_cells(&all) - count_cells(&step->grid.cells), sizeof(double)));
    copy_ghosts(step, false);
    return PPIC_OK;
}

/* A periodic ghost's width may differ from its original's by rounding, which a fit can magnify.
 * With the original's interface, what leaves through one side enters through the other. */
static void copy_periodic_interfaces(const whole_step *step)
{
    const interface_store *store = &step->view.workspace->store;
    const cell_range *own = &step->view.grid.cells;
    for (size_t n = 0; n < store->listed.count; n++) {
        const int32_t *cell = listed_cell(&store->listed, n);
        if (range_contains(own, cell)) {
            continue;
        }
        int32_t original[3] = {cell[0], cell[1], cell[2]};
        for (int axis = 0; axis < 3; axis++) {
            if (step->options->sides.kind[axis][0] == PPIC_SIDE_PERIODIC) {
                original[axis] = cell[axis] < own->lo[axis]    ? own->hi[axis] - 1
                                 : cell[axis] >= own->hi[axis] ? own->lo[axis]
                                                               : cell[axis];
            }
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
    const cell_range stencils = grow_range(&view->grid, donors, step->fit.radius);
    TRY(ppic_list_mixed(view->workspace, &record->phases, &stencils));
    return ppic_reconstruct_listed(view->workspace, &view->grid, &view->fraction, &donors,
                                   &view->workspace->scanned, &step->fit);
}

static ppic_status run_sweep(whole_step *step, int number)
{
    const step_view *view = &step->view;
    const ppic_advect_options *options = step->options;
    sweep_record *record = &step->records[number];
    const cell_range read = grow_range(&view->grid, view->grid.cells, step->fit.radius + 2);
    TRY(ppic_open_phases(view, &read, KEPT_PHASES + number, &record->phases));
    TRY(ppic_classify_cells(view, &view->fraction, &read, &record->phases));
    TRY(reconstruct_donors(step, record));
    copy_periodic_interfaces(step);
    TRY(ppic_find_fluxes(view, KEPT_FACES + number, record));
    TRY(ppic_update_fractions(view, record, &step->records[0].phases, &step->journalled));
    if (options->exchange != NULL && options->exchange(step->fraction, options->context) != 0) {
        return PPIC_CALLBACK_FAILED;
    }
    ppic_fill_cell_ghosts(&view->grid, &options->sides, &view->fraction);
    return PPIC_OK;
}

static ppic_status run_sweeps(whole_step *step)
{
    for (int n = 0; n < step->sweep_count; n++) {
        TRY(ppic_check_speeds(&step->view, step->records[n].sweep));
    }
    TRY(ppic_check_walls(&step->view, &step->options->sides));
    TRY(save_ghosts(&step->view));
    for (int n = 0; n < step->sweep_count; n++) {
        const ppic_status status = run_sweep(step, n);
        if (status != PPIC_OK) {
            ppic_undo_updates(&step->view, step->journalled);
            copy_ghosts(&step->view, true);
            return status;
        }
    }
    for (int n = 0; n < step->sweep_count; n++) {
        ppic_write_fluxes(&step->view, &step->records[n]);
    }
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
    whole_step step;
    step.fraction = fraction;
    step.options = options != NULL ? options : &defaults;
    step.journalled = 0;
    TRY(read_options(&step));
    TRY(ppic_view_step(workspace, block, step.fit.radius + 2, flow, fraction, fluxes, &step.view));
    plan_sweeps(&step);
    if (lacks_exchange(&step)) {
        return PPIC_NULL_POINTER;
    }
    ppic_drop_pending_sweep(workspace);
    const ppic_status status = run_sweeps(&step);
    ppic_clear_store(&workspace->store);
    return status;
}

/* The flux and update stages, for hosts that exchange interfaces or apply fluxes themselves. */
#include "advect/sweep.h"

/* What the flux stage leaves for the update. */
typedef struct pending_sweep {
    bool is_ready;
    cell_range cells;
    bool flat[3];
    sweep_record record;
} pending_sweep;

ppic_status ppic_find_fluxes(const step_view *step, int kept, sweep_record *record)
{
    record->count = 0;
    if (record->sweep == PPIC_SWEEP_UNSPLIT) {
        return ppic_find_unsplit_fluxes(step, kept, record);
    }
    return step->grid.flat[record->sweep] ? PPIC_OK : ppic_find_split_fluxes(step, kept, record);
}

void ppic_drop_pending_sweep(ppic_workspace *workspace)
{
    pending_sweep *pending = workspace->kept[KEPT_PENDING].data;
    if (pending != NULL) {
        pending->is_ready = false;
    }
}

ppic_status ppic_compute_fluxes(ppic_workspace *workspace, const ppic_block *block,
                                const ppic_flow *flow, ppic_sweep sweep, const ppic_field *fraction,
                                const ppic_fluxes *fluxes)
{
    if (workspace == NULL) {
        return PPIC_NULL_POINTER;
    }
    ppic_drop_pending_sweep(workspace);
    step_view step;
    TRY(ppic_view_step(workspace, block, sweep == PPIC_SWEEP_UNSPLIT ? 2 : 1, flow, fraction,
                       fluxes, &step));
    if ((unsigned)sweep > PPIC_SWEEP_UNSPLIT) {
        return PPIC_BAD_OPTION;
    }
    TRY(ppic_check_speeds(&step, sweep));
    TRY(ppic_reserve_exactly(&workspace->kept[KEPT_PENDING], 1, sizeof(pending_sweep)));
    pending_sweep *pending = workspace->kept[KEPT_PENDING].data;
    sweep_record *record = &pending->record;
    record->sweep = sweep;
    const cell_range read = grow_range(&step.grid, step.grid.cells, 1);
    TRY(ppic_open_phases(&step, &read, KEPT_PHASES, &record->phases));
    TRY(ppic_classify_cells(&step, &step.fraction, &read, &record->phases));
    TRY(ppic_find_fluxes(&step, KEPT_FACES, record));
    ppic_write_fluxes(&step, record);
    pending->cells = step.grid.cells;
    memcpy(pending->flat, step.grid.flat, sizeof pending->flat);
    pending->is_ready = true;
    return PPIC_OK;
}

static bool awaits(const pending_sweep *pending, const grid_view *grid)
{
    return pending != NULL && pending->is_ready &&
           memcmp(&pending->cells, &grid->cells, sizeof grid->cells) == 0 &&
           memcmp(pending->flat, grid->flat, sizeof grid->flat) == 0;
}

ppic_status ppic_apply_fluxes(ppic_workspace *workspace, const ppic_block *block,
                              const ppic_flow *flow, const ppic_field *start,
                              const ppic_field *fraction)
{
    if (workspace == NULL) {
        return PPIC_NULL_POINTER;
    }
    step_view step;
    ppic_field start_view;
    TRY(ppic_view_step(workspace, block, 0, flow, fraction, NULL, &step));
    TRY(ppic_view_field(&step.grid, start, &start_view));
    pending_sweep *pending = workspace->kept[KEPT_PENDING].data;
    if (!awaits(pending, &step.grid)) {
        return PPIC_MISSING_STAGE;
    }
    phase_map start_phases;
    TRY(ppic_open_twin(&step, &pending->record.phases, KEPT_PHASES + 1, &start_phases));
    TRY(ppic_classify_cells(&step, &start_view, &step.grid.cells, &start_phases));
    size_t journalled = 0;
    const ppic_status status =
        ppic_update_fractions(&step, &pending->record, &start_phases, &journalled);
    if (status != PPIC_OK) {
        ppic_undo_updates(&step, journalled);
        return status;
    }
    pending->is_ready = false;
    return PPIC_OK;
}

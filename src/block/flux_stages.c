/* The flux and update stages, for hosts that exchange interfaces or apply fluxes themselves. */
#include "block/block_band.h"
#include "transport/overflow.h"

/* What the flux stage leaves for the update. */
typedef struct pending_sweep {
    bool is_ready;
    cell_range cells;
    bool flat[3];
    sweep_record record;
} pending_sweep;

void ppic_drop_pending_sweep(ppic_workspace *workspace)
{
    if (workspace->sweep.pending.items != NULL) {
        workspace->sweep.pending.items->is_ready = false;
    }
}

static ppic_status view_flux_stage(ppic_workspace *workspace, const ppic_block *block,
                                   const ppic_flow *flow, ppic_sweep sweep,
                                   const ppic_field *fraction, const ppic_fluxes *fluxes,
                                   step_view *step)
{
    TRY(ppic_view_step(workspace, block, sweep == PPIC_SWEEP_UNSPLIT ? 2 : 1, flow, fraction,
                       fluxes, step));
    if ((unsigned)sweep > PPIC_SWEEP_UNSPLIT) {
        return PPIC_BAD_OPTION;
    }
    ppic_learn_sides(step, &workspace->store.sides, &workspace->store.sided);
    return PPIC_OK;
}

/* After the sweep has checked the fractions. */
static ppic_status check_interfaces(const step_view *step)
{
    const interface_store *store = &step->workspace->store;
    const cell_range read = grow_range(&step->grid, step->grid.cells, 1);
    for (size_t slot = 0; slot < store->cells.count; ++slot) {
        const int32_t *cell = listed_cell(&store->cells, slot);
        if (range_contains(&read, cell) && !is_solid(&step->grid, cell) &&
            is_stale(store->memory.fitted.items[slot], *field_at(&step->fraction, cell))) {
            return ppic_fail_at(step->workspace, cell, PPIC_STALE_INTERFACE);
        }
    }
    return PPIC_OK;
}

ppic_status ppic_compute_fluxes(ppic_workspace *workspace, const ppic_block *block,
                                const ppic_flow *flow, ppic_sweep sweep, const ppic_field *fraction,
                                const ppic_fluxes *fluxes)
{
    return ppic_compute_phase_fluxes(workspace, block, flow, sweep, fraction, fluxes, NULL);
}

ppic_status ppic_compute_phase_fluxes(ppic_workspace *workspace, const ppic_block *block,
                                      const ppic_flow *flow, ppic_sweep sweep,
                                      const ppic_field *fraction, const ppic_fluxes *liquid,
                                      const ppic_fluxes *gas)
{
    if (workspace == NULL) {
        return PPIC_NULL_POINTER;
    }
    ppic_drop_pending_sweep(workspace);
    step_view step;
    ppic_fluxes gas_views;
    TRY(view_flux_stage(workspace, block, flow, sweep, fraction, liquid, &step));
    TRY(ppic_view_fluxes(&step, gas, &gas_views));
    TRY(ppic_check_flux_fields(&step.grid, sweep, &step.outputs, &gas_views));
    TRY(RESERVE_EXACTLY(workspace->sweep.pending, 1));
    pending_sweep *pending = workspace->sweep.pending.items;
    pending->record.sweep = sweep;
    TRY(ppic_open_sweep(&step, 0, 1, NULL, &pending->record));
    TRY(check_interfaces(&step));
    TRY(ppic_find_fluxes(&step, 0, &pending->record));
    ppic_write_fluxes(&step, &pending->record, &step.outputs, false);
    ppic_write_fluxes(&step, &pending->record, &gas_views, true);
    pending->cells = step.grid.cells;
    memcpy(pending->flat, step.grid.flat, sizeof pending->flat);
    pending->is_ready = true;
    return PPIC_OK;
}

/* Appends the donors of the face (i, j, k, axis) to those that wait in the workspace. */
static ppic_status append_donors(const step_view *step, const sweep_record *record,
                                 const int32_t named[4], size_t *count)
{
    const int32_t axis = named[3];
    if (axis < 0 || axis > 2 || !sweeps_along(&step->grid, record->sweep, axis)) {
        return PPIC_BAD_INDEX;
    }
    const cell_range faces = face_range(&step->grid, axis);
    if (!range_contains(&faces, named)) {
        return ppic_fail_at(step->workspace, named, PPIC_BAD_INDEX);
    }
    if (!is_open_face(&step->grid, axis, named)) {
        return PPIC_OK;
    }
    sweep_memory *memory = &step->workspace->sweep;
    TRY(RESERVE(memory->donors, *count + PPIC_MAX_DONORS));
    face_flux face = blank_flux(step, axis, named);
    return record->sweep == PPIC_SWEEP_UNSPLIT
               ? ppic_find_polyhedron_donors(step, record, &face, memory->donors.items, count)
               : ppic_find_slab_donor(step, record, &face, memory->donors.items, count);
}

ppic_status ppic_list_donors(ppic_workspace *workspace, const ppic_block *block,
                             const ppic_flow *flow, ppic_sweep sweep, const ppic_field *fraction,
                             size_t face_count, const int32_t *faces, size_t capacity,
                             ppic_donor *donors, size_t *count)
{
    if (workspace == NULL || count == NULL || (faces == NULL && face_count > 0)) {
        return PPIC_NULL_POINTER;
    }
    step_view step;
    TRY(view_flux_stage(workspace, block, flow, sweep, fraction, NULL, &step));
    if (face_count > INT32_MAX) {
        return PPIC_TOO_LARGE;
    }
    step.with_first_moments = true;
    /* The first map may be that of fluxes which have yet to be applied. */
    sweep_record record = {.sweep = sweep};
    TRY(ppic_open_sweep(&step, 1, 1, NULL, &record));
    TRY(check_interfaces(&step));
    TRY(sweep == PPIC_SWEEP_UNSPLIT ? ppic_prepare_polyhedra(workspace, face_count) : PPIC_OK);
    size_t found = 0;
    for (size_t n = 0; n < face_count; n++) {
        size_t next = found;
        TRY(append_donors(&step, &record, faces + 4 * n, &found));
        for (; next < found; next++) {
            workspace->sweep.donors.items[next].face = (int32_t)n;
        }
    }
    *count = found;
    if (donors == NULL || found == 0) {
        return PPIC_OK;
    }
    if (found > capacity) {
        return PPIC_BUFFER_TOO_SMALL;
    }
    memcpy(donors, workspace->sweep.donors.items, found * sizeof *donors);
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
    pending_sweep *pending = workspace->sweep.pending.items;
    if (!awaits(pending, &step.grid)) {
        return PPIC_MISSING_STAGE;
    }
    phase_map start_phases = pending->record.phases;
    TRY(ppic_reserve_phases(&workspace->sweep.cell_phases[1].memory, &start_phases));
    TRY(ppic_scan_phases(workspace, &step.grid, &start_view, &step.grid.cells, &start_phases,
                         NULL));
    block_band grid;
    band cells = ppic_start_block_band(&step, 0, NULL, &grid);
    const update_rule rule = {PPIC_RESIDUAL, pending->record.sweep == PPIC_SWEEP_UNSPLIT,
                              PPIC_MAX_OVERSHOOT};
    TRY(ppic_fill_block_band(&cells, &pending->record, &start_phases));
    TRY(undo_on_failure(&cells, ppic_update_band(&cells, &rule)));
    TRY(undo_on_failure(&cells, ppic_spread_within_rank(&cells, WIDEST_REACH)));
    pending->is_ready = false;
    return PPIC_OK;
}

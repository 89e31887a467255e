/* Reconstruction on a grid. Each call checks its input and reserves its memory before it changes
 * the store, so a failure leaves the interfaces as they were. */
#include "block/fit/reconstruct.h"

#include "block/boundary.h"
#include "block/fit/gather.h"
#include "block/scan.h"
#include "block/sharp_faces.h"
#include "block/slips.h"

/* Makes room for a fit among `slots` interfaces, of which `mixed` may be listed. */
static ppic_status start_job(ppic_workspace *workspace, const grid_view *grid,
                             const ppic_field *fraction, const fit_settings *settings, size_t slots,
                             size_t mixed, reconstruction *job)
{
    call_memory *memory = &workspace->call;
    if (settings->radius > 0) {
        const size_t size = settings->refit_radius > 0 ? sizeof(box_sample) : sizeof(box_polygon);
        const bool has_edges = grid->boundary != NULL || grid->solid.data != NULL;
        TRY(ppic_reserve(&memory->patches.memory, slots + (has_edges ? SPARE_POLYGONS : 0), size));
        TRY(RESERVE(memory->tilts, slots));
    }
    if (settings->refit_radius > 0) {
        TRY(ppic_reserve(&workspace->fitted.memory, mixed, 3 * sizeof(int32_t)));
    }
    *job = (reconstruction){.grid = grid,
                            .present = ppic_find_fluid(grid),
                            .fraction = fraction,
                            .store = &workspace->store,
                            .settings = *settings,
                            .patches = memory->patches.items,
                            .tilts = memory->tilts.items};
    return ppic_reserve(&workspace->store.listed.memory, mixed, 3 * sizeof(int32_t));
}

/* Checks the angles at the mixed cells within `layers` of a range. */
static ppic_status validate_angles(ppic_workspace *workspace, const grid_view *grid,
                                   const cell_list *mixed, const cell_range *range, int32_t layers)
{
    const cell_range read = grow_range(grid, *range, layers);
    const cell_range fluid = ppic_find_fluid(grid);
    TRY(layers > 0 ? ppic_check_boundary_cells(workspace, grid, mixed) : PPIC_OK);
    for (size_t n = 0; grid->boundary != NULL && layers > 0 && n < mixed->count; ++n) {
        const int32_t *cell = listed_cell(mixed, n);
        const ppic_status status = range_contains(&read, cell) && range_contains(&fluid, cell)
                                       ? ppic_validate_cell_angles(grid, cell)
                                       : PPIC_OK;
        if (status != PPIC_OK) {
            return ppic_fail_at(workspace, cell, status);
        }
    }
    return PPIC_OK;
}

/* The layers whose contact lines a fit reads: 1 beyond the cells of its first pass. */
static int32_t contact_layers(const fit_settings *settings)
{
    return settings->radius > 0 ? settings->refit_radius + 1 : 0;
}

static void list_cells_within(const cell_list *mixed, const cell_range *range, cell_list *within)
{
    within->count = 0;
    for (size_t n = 0; n < mixed->count; ++n) {
        if (range_contains(range, listed_cell(mixed, n))) {
            push_cell(within, listed_cell(mixed, n));
        }
    }
}

/* The cells of the first pass: those of the range, and those that a second pass reads. */
static const cell_list *list_fitted(ppic_workspace *workspace, const reconstruction *job,
                                    const cell_list *mixed, const cell_range *range)
{
    if (job->settings.refit_radius == 0) {
        return &workspace->store.listed;
    }
    const cell_range read = grow_range(job->grid, *range, job->settings.refit_radius);
    list_cells_within(mixed, &read, &workspace->fitted);
    return &workspace->fitted;
}

static void note_fractions(const interface_store *store, const ppic_field *fraction)
{
    for (size_t n = 0; n < store->listed.count; ++n) {
        const int32_t *cell = listed_cell(&store->listed, n);
        store->memory.fitted.items[*index_entry(store, cell) - 1] = *field_at(fraction, cell);
    }
}

ppic_status ppic_reconstruct_listed(ppic_workspace *workspace, const grid_view *grid,
                                    const ppic_field *fraction, const cell_range *range,
                                    const cell_list *mixed, const fit_settings *settings)
{
    interface_store *store = &workspace->store;
    reconstruction job;
    TRY(validate_angles(workspace, grid, mixed, range, contact_layers(settings)));
    TRY(start_job(workspace, grid, fraction, settings, mixed->count, mixed->count, &job));
    TRY(ppic_open_store(store, grid, range, mixed->count));
    list_cells_within(mixed, range, &store->listed);
    for (size_t n = 0; n < store->listed.count; ++n) {
        ppic_add_slot(store, listed_cell(&store->listed, n));
    }
    /* The cells round the range only lend their shapes. They come last, to be dropped again. */
    const cell_range reach = grow_range(grid, *range, settings->radius);
    for (size_t n = 0; n < mixed->count; ++n) {
        const int32_t *cell = listed_cell(mixed, n);
        if (!range_contains(range, cell) && range_contains(&reach, cell)) {
            ppic_add_slot(store, cell);
        }
    }
    ppic_find_listed_planes(&job, &store->cells);
    ppic_complete_listed(&job, &store->cells, list_fitted(workspace, &job, mixed, range),
                         &store->listed);
    ppic_truncate_store(store, store->listed.count);
    store->has_curvature = settings->radius > 0;
    return PPIC_OK;
}

ppic_status ppic_continue_listed(ppic_workspace *workspace, const grid_view *grid,
                                 const ppic_field *fraction, const fit_settings *settings)
{
    interface_store *store = &workspace->store;
    reconstruction job;
    TRY(validate_angles(workspace, grid, &store->cells, &grid->cells, 1));
    TRY(start_job(workspace, grid, fraction, settings, store->cells.count, 0, &job));
    if (settings->refit_radius > 0) {
        ppic_refit_listed(&job, &store->cells, &store->listed);
    } else {
        ppic_complete_listed(&job, &store->cells, &store->listed, &store->listed);
    }
    store->has_curvature = true;
    return PPIC_OK;
}

typedef struct checked_call {
    fit_settings settings;
    grid_view grid;
    ppic_field fraction;
    phase_map read; /* Of the cells that the call reads. */
} checked_call;

/* Checks the fractions in `layers` round the block, and lists the mixed cells in all that. */
static ppic_status scan_layers(ppic_workspace *workspace, int32_t layers, checked_call *call)
{
    const cell_range read = grow_range(&call->grid, call->grid.cells, layers);
    call->read = ppic_lay_out_map(&call->grid, &call->fraction, &read);
    TRY(RESERVE_EXACTLY(workspace->call.cell_kinds, count_cells(&read)));
    call->read.bytes = workspace->call.cell_kinds.items;
    return ppic_scan_phases(workspace, &call->grid, &call->fraction, &read, &call->read,
                            &workspace->scanned);
}

static ppic_status check_call(ppic_workspace *workspace, const ppic_block *block,
                              const ppic_field *fraction, int32_t layers, checked_call *call)
{
    TRY(ppic_view_block(workspace, block, layers, &call->grid));
    TRY(ppic_view_field(&call->grid, fraction, &call->fraction));
    return scan_layers(workspace, layers, call);
}

ppic_status ppic_renew_sharp_cells(ppic_workspace *workspace, const grid_view *grid,
                                   const ppic_field *fraction)
{
    interface_store *store = &workspace->store;
    checked_call call = {.grid = *grid, .fraction = *fraction};
    TRY(scan_layers(workspace, 1, &call));
    sharp_search sharp = {grid, fraction, &call.read, &store->memory, 0};
    TRY(ppic_append_sharp_cells(&sharp, &workspace->scanned));
    store->sharp_count = sharp.count;
    note_fractions(store, fraction);
    return PPIC_OK;
}

static ppic_status begin_call(ppic_workspace *workspace)
{
    if (workspace == NULL) {
        return PPIC_NULL_POINTER;
    }
    workspace->has_failed_cell = false;
    return PPIC_OK;
}

ppic_status ppic_reconstruct(ppic_workspace *workspace, const ppic_block *block,
                             const ppic_field *fraction, const ppic_fit_options *options)
{
    checked_call call;
    TRY(begin_call(workspace));
    TRY(ppic_read_fit_options(options, &call.settings));
    TRY(check_call(workspace, block, fraction, call.settings.radius + 1, &call));
    /* The new sharp cells wait behind the old ones until nothing can fail. */
    interface_store *store = &workspace->store;
    const size_t old_count = store->sharp_count;
    sharp_search sharp = {&call.grid, &call.fraction, &call.read, &store->memory, old_count};
    TRY(ppic_append_sharp_cells(&sharp, &workspace->scanned));
    TRY(ppic_reconstruct_listed(workspace, &call.grid, &call.fraction, &call.grid.cells,
                                &workspace->scanned, &call.settings));
    note_fractions(store, &call.fraction);
    store->sharp_count = sharp.count - old_count;
    for (size_t n = 0; n < store->sharp_count; ++n) {
        store->memory.sharp_cells.items[n] = store->memory.sharp_cells.items[old_count + n];
    }
    return PPIC_OK;
}

ppic_status ppic_find_planes(ppic_workspace *workspace, const ppic_block *block,
                             const ppic_field *fraction)
{
    ppic_fit_options options = {0};
    options.method = PPIC_PLIC;
    return ppic_reconstruct(workspace, block, fraction, &options);
}

/* No fit reads the ghosts beyond an edge, so those without an interface leave the list. */
static ppic_status require_interfaces(ppic_workspace *workspace, const checked_call *call)
{
    const interface_store *store = &workspace->store;
    if (!store_covers(store, &call->read.covered)) {
        return PPIC_MISSING_STAGE;
    }
    const cell_range fluid = ppic_find_fluid(&call->grid);
    const cell_list mixed = workspace->scanned;
    workspace->scanned.count = 0;
    for (size_t n = 0; n < mixed.count; ++n) {
        int32_t cell[3];
        memcpy(cell, listed_cell(&mixed, n), sizeof cell);
        if (covered_interface(store, cell) != NULL) {
            push_cell(&workspace->scanned, cell);
        } else if (range_contains(&fluid, cell) || range_contains(&call->grid.cells, cell)) {
            return ppic_fail_at(workspace, cell, PPIC_MISSING_STAGE);
        }
    }
    return PPIC_OK;
}

/* Begins a stage that builds on the interfaces of `layers` round the block. */
static ppic_status resume_job(ppic_workspace *workspace, const ppic_block *block,
                              const ppic_field *fraction, int32_t layers, checked_call *call,
                              reconstruction *job)
{
    TRY(check_call(workspace, block, fraction, layers, call));
    TRY(require_interfaces(workspace, call));
    const int32_t walled =
        layers < contact_layers(&call->settings) ? 1 : contact_layers(&call->settings);
    if (layers > 0 && call->grid.boundary != NULL && call->grid.solid.data != NULL) {
        /* A face is known to be on a solid by the cell beyond it. */
        TRY(ppic_view_block(workspace, block, walled + 1, &call->grid));
    }
    TRY(validate_angles(workspace, &call->grid, &workspace->scanned, &call->grid.cells, walled));
    const size_t mixed = workspace->scanned.count;
    if (call->settings.refit_radius > 0) {
        TRY(RESERVE(workspace->call.overwritten, mixed));
    }
    TRY(start_job(workspace, &call->grid, &call->fraction, &call->settings,
                  workspace->store.cells.count, mixed, job));
    list_cells_within(&workspace->scanned, &call->grid.cells, &workspace->store.listed);
    workspace->store.has_curvature = call->settings.radius > 0;
    workspace->store.step_key = 0;
    return PPIC_OK;
}

/* A first pass also fits ghost cells, whose interfaces are the host's and must stay. */
static void keep_ghost_interfaces(ppic_workspace *workspace, const cell_list *fitted,
                                  const cell_range *block, bool restore)
{
    ppic_interface *kept = workspace->call.overwritten.items;
    for (size_t n = 0; n < fitted->count; ++n) {
        const int32_t *cell = listed_cell(fitted, n);
        if (!range_contains(block, cell)) {
            ppic_interface *stored = covered_interface(&workspace->store, cell);
            *(restore ? stored : &kept[n]) = restore ? kept[n] : *stored;
        }
    }
}

ppic_status ppic_fit_paraboloids(ppic_workspace *workspace, const ppic_block *block,
                                 const ppic_field *fraction, const ppic_fit_options *options)
{
    checked_call call;
    reconstruction job;
    TRY(begin_call(workspace));
    TRY(ppic_read_fit_options(options, &call.settings));
    TRY(resume_job(workspace, block, fraction, call.settings.radius, &call, &job));
    const cell_list *fitted = list_fitted(workspace, &job, &workspace->scanned, &call.grid.cells);
    keep_ghost_interfaces(workspace, fitted, &call.grid.cells, false);
    ppic_settle_listed_planes(&job, fitted);
    ppic_complete_listed(&job, &workspace->scanned, fitted, &workspace->store.listed);
    keep_ghost_interfaces(workspace, fitted, &call.grid.cells, true);
    note_fractions(&workspace->store, &call.fraction);
    return PPIC_OK;
}

ppic_status ppic_refit_paraboloids(ppic_workspace *workspace, const ppic_block *block,
                                   const ppic_field *fraction, const ppic_fit_options *options)
{
    checked_call call;
    reconstruction job;
    TRY(begin_call(workspace));
    TRY(ppic_read_refit_options(options, &call.settings));
    TRY(resume_job(workspace, block, fraction, call.settings.refit_radius, &call, &job));
    ppic_refit_listed(&job, &workspace->scanned, &workspace->store.listed);
    return PPIC_OK;
}

/* Reconstruction on a grid. Each call checks its input and reserves its memory before it changes
 * the store, so a failure leaves the interfaces as they were. */
#include "grid/reconstruct.h"

#include "grid/scan.h"
#include "grid/stages.h"

static ppic_status reserve_for_fit(ppic_workspace *workspace, size_t slots, size_t listed,
                                   reconstruction *job)
{
    buffer *facets = &workspace->scratch[0];
    if (job->settings.method != PPIC_PLIC) {
        TRY(ppic_reserve(facets, slots, sizeof(facet)));
    }
    job->facets = facets->data;
    return ppic_reserve(&workspace->store.listed.memory, listed, 3 * sizeof(int32_t));
}

static void list_cells_within(interface_store *store, const cell_list *mixed,
                              const cell_range *range)
{
    store->listed.count = 0;
    for (size_t n = 0; n < mixed->count; ++n) {
        if (range_contains(range, listed_cell(mixed, n))) {
            push_cell(&store->listed, listed_cell(mixed, n));
        }
    }
}

/* Gives the listed cells their surfaces, from the planes of the cells `with_planes`. */
static void fit_surfaces(const reconstruction *job, const cell_list *with_planes)
{
    if (job->settings.method == PPIC_PLIC) {
        ppic_flatten_listed(job, &job->store->listed);
    } else {
        ppic_measure_listed_facets(job, with_planes);
        ppic_fit_listed(job, &job->store->listed);
    }
}

ppic_status ppic_reconstruct_listed(ppic_workspace *workspace, const grid_view *grid,
                                    const ppic_field *fraction, const cell_range *range,
                                    const cell_list *mixed, const fit_settings *settings)
{
    interface_store *store = &workspace->store;
    reconstruction job = {grid, fraction, store, *settings, NULL};
    TRY(reserve_for_fit(workspace, mixed->count, mixed->count, &job));
    TRY(ppic_open_store(store, grid, range, mixed->count));
    list_cells_within(store, mixed, range);
    for (size_t n = 0; n < store->listed.count; ++n) {
        ppic_add_slot(store, listed_cell(&store->listed, n));
    }
    /* The cells round the range lend their planes only. They come last, to be dropped again. */
    const cell_range reach = grow_range(grid, *range, settings->radius);
    for (size_t n = 0; n < mixed->count; ++n) {
        const int32_t *cell = listed_cell(mixed, n);
        if (!range_contains(range, cell) && range_contains(&reach, cell)) {
            ppic_add_slot(store, cell);
        }
    }
    ppic_find_listed_planes(&job, &store->cells);
    fit_surfaces(&job, &store->cells);
    ppic_truncate_store(store, store->listed.count);
    return PPIC_OK;
}

typedef struct checked_call {
    fit_settings settings;
    grid_view grid;
    ppic_field fraction;
    cell_range read;
} checked_call;

/* Checks the input `extra_layers` beyond the fit's radius, and lists the mixed cells in all that.
 */
static ppic_status check_call(ppic_workspace *workspace, const ppic_block *block,
                              const ppic_field *fraction, const ppic_fit_options *options,
                              int32_t extra_layers, checked_call *call)
{
    if (workspace == NULL) {
        return PPIC_NULL_POINTER;
    }
    workspace->has_failed_cell = false;
    TRY(ppic_read_fit_options(options, &call->settings));
    const int32_t layers = call->settings.radius + extra_layers;
    TRY(ppic_view_block(workspace, block, layers, &call->grid));
    TRY(ppic_view_field(&call->grid, fraction, &call->fraction));
    call->read = grow_range(&call->grid, call->grid.cells, layers);
    return ppic_scan_fractions(workspace, &call->grid, &call->fraction, &call->read,
                               &workspace->scanned);
}

ppic_status ppic_reconstruct(ppic_workspace *workspace, const ppic_block *block,
                             const ppic_field *fraction, const ppic_fit_options *options)
{
    checked_call call;
    TRY(check_call(workspace, block, fraction, options, 1, &call));
    return ppic_reconstruct_listed(workspace, &call.grid, &call.fraction, &call.grid.cells,
                                   &workspace->scanned, &call.settings);
}

ppic_status ppic_find_planes(ppic_workspace *workspace, const ppic_block *block,
                             const ppic_field *fraction)
{
    ppic_fit_options options = {0};
    options.method = PPIC_PLIC;
    return ppic_reconstruct(workspace, block, fraction, &options);
}

static ppic_status require_planes(ppic_workspace *workspace, const cell_range *read)
{
    const interface_store *store = &workspace->store;
    const int32_t last[3] = {read->hi[0] - 1, read->hi[1] - 1, read->hi[2] - 1};
    if (!range_contains(&store->covered, read->lo) || !range_contains(&store->covered, last)) {
        return PPIC_MISSING_STAGE;
    }
    for (size_t n = 0; n < workspace->scanned.count; ++n) {
        const int32_t *cell = listed_cell(&workspace->scanned, n);
        if (covered_interface(store, cell) == NULL) {
            return ppic_fail_at(workspace, cell, PPIC_MISSING_STAGE);
        }
    }
    return PPIC_OK;
}

/* The host may have set any plane in the block's own cells. */
static void settle_planes(const reconstruction *job)
{
    for (size_t n = 0; n < job->store->listed.count; ++n) {
        const int32_t *cell = listed_cell(&job->store->listed, n);
        double widths[3];
        cell_widths(job->grid, cell, widths);
        ppic_settle_plane(widths, *field_at(job->fraction, cell),
                          &covered_interface(job->store, cell)->plane);
    }
}

ppic_status ppic_fit_paraboloids(ppic_workspace *workspace, const ppic_block *block,
                                 const ppic_field *fraction, const ppic_fit_options *options)
{
    checked_call call;
    TRY(check_call(workspace, block, fraction, options, 0, &call));
    TRY(require_planes(workspace, &call.read));
    interface_store *store = &workspace->store;
    reconstruction job = {&call.grid, &call.fraction, store, call.settings, NULL};
    TRY(reserve_for_fit(workspace, store->cells.count, workspace->scanned.count, &job));
    if (call.settings.method != PPIC_PLIC && store->cells.count > workspace->scanned.count) {
        /* Some of the other slots may be in reach, in cells that are solid or no longer mixed. */
        memset(job.facets, 0, store->cells.count * sizeof *job.facets);
    }
    list_cells_within(store, &workspace->scanned, &call.grid.cells);
    settle_planes(&job);
    fit_surfaces(&job, &workspace->scanned);
    return PPIC_OK;
}

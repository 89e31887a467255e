#include "grid/stages.h"

/* The cells within a radius of a centre, x fastest, as offsets into a strided array. */
static int list_offsets(const ptrdiff_t stride[3], int radius, ptrdiff_t *offsets, int32_t *places)
{
    int count = 0;
    int32_t at[3];
    for (at[2] = -radius; at[2] <= radius; ++at[2]) {
        for (at[1] = -radius; at[1] <= radius; ++at[1]) {
            for (at[0] = -radius; at[0] <= radius; ++at[0]) {
                offsets[count] = strided_offset(stride, at);
                places[count++] = stencil_place(at[0], at[1], at[2]);
            }
        }
    }
    return count;
}

/* `widths` points at the centre's entry. */
static inline void gather_widths(const grid_view *grid, int axis, int32_t index, int radius,
                                 double (*widths)[BATCH_CELLS], int lane)
{
    const ptrdiff_t step = grid->flat[axis] ? 0 : 1;
    const double *node = grid->nodes[axis] + index;
    widths[0][lane] = node[1] - node[0];
    for (int n = 1; n <= MOST_RADIUS && n <= radius; ++n) {
        widths[n][lane] = node[n * step + 1] - node[n * step];
        widths[-n][lane] = node[1 - n * step] - node[-n * step];
    }
}

static void gather_solids(const double *solid, const ptrdiff_t offsets[NEAR_CELLS],
                          plane_batch *batch, int lane)
{
    for (int n = 0; n < NEAR_CELLS; ++n) {
        batch->solid[n][lane] = 0.0;
        if (magnitude_bits(solid[offsets[n]]) != 0U) {
            batch->solid[n][lane] = 1.0;
            batch->fractions[n][lane] = batch->fractions[NEAR_CENTRE][lane];
        }
    }
}

void ppic_find_listed_planes(const reconstruction *job, const cell_list *cells)
{
    const grid_view *grid = job->grid;
    ptrdiff_t offsets[NEAR_CELLS];
    ptrdiff_t solid_offsets[NEAR_CELLS];
    int32_t places[NEAR_CELLS];
    list_offsets(job->fraction->stride, 1, offsets, places);
    list_offsets(grid->solid.stride, 1, solid_offsets, places);
    plane_batch batch = {0};
    for (size_t n = 0; n < cells->count; ++n) {
        const int32_t *cell = listed_cell(cells, n);
        const int lane = batch.count++;
        for (int axis = 0; axis < 3; ++axis) {
            gather_widths(grid, axis, cell[axis], 1, batch.widths[axis] + 1, lane);
        }
        const double *fraction = field_at(job->fraction, cell);
        for (int near = 0; near < NEAR_CELLS; ++near) {
            batch.fractions[near][lane] = fraction[offsets[near]];
        }
        if (grid->solid.data != NULL) {
            gather_solids(field_at(&grid->solid, cell), solid_offsets, &batch, lane);
        }
        batch.results[lane] = &covered_interface(job->store, cell)->plane;
        if (batch.count == BATCH_CELLS || n + 1 == cells->count) {
            SELECT_KERNEL(ppic_run_lvira)(&batch);
            batch.count = 0;
        }
    }
}

void ppic_flatten_listed(const reconstruction *job, const cell_list *cells)
{
    for (size_t n = 0; n < cells->count; ++n) {
        ppic_flatten_interface(covered_interface(job->store, listed_cell(cells, n)), false);
    }
}

void ppic_measure_listed_facets(const reconstruction *job, const cell_list *cells)
{
    facet_batch batch = {0};
    batch.method = job->settings.method;
    for (size_t n = 0; n < cells->count; ++n) {
        const int32_t *cell = listed_cell(cells, n);
        const size_t slot = (size_t)*index_entry(job->store, cell) - 1;
        double widths[3];
        cell_widths(job->grid, cell, widths);
        ppic_queue_facet(&batch, widths, slot_interface(job->store, slot)->plane.normal,
                         *field_at(job->fraction, cell), &job->facets[slot]);
    }
    ppic_flush_facets(&batch);
}

/* The cells round a centre, without it, as offsets into the store's index. */
typedef struct neighbourhood {
    int count;
    ptrdiff_t offsets[MOST_ROWS];
    int32_t places[MOST_ROWS];
} neighbourhood;

static void list_neighbourhood(const reconstruction *job, neighbourhood *around)
{
    ptrdiff_t stride[3];
    for (int axis = 0; axis < 3; ++axis) {
        stride[axis] = job->grid->flat[axis] ? 0 : job->store->stride[axis];
    }
    around->count = list_offsets(stride, job->settings.radius, around->offsets, around->places) - 1;
    for (int n = around->count / 2; n < around->count; ++n) {
        around->offsets[n] = around->offsets[n + 1];
        around->places[n] = around->places[n + 1];
    }
}

/* Writes every neighbour and keeps the mixed ones, since a branch could not be predicted. */
static void gather_rows(const int32_t *entry, const neighbourhood *around, fit_batch *batch,
                        int lane)
{
    batch->row_facets[0][lane] = *entry - 1;
    batch->row_places[0][lane] = stencil_place(0, 0, 0);
    const int neighbours = around->count;
    ptrdiff_t count = 1;
    for (int n = 0; n < neighbours; ++n) {
        const int32_t slot = entry[around->offsets[n]] - 1;
        batch->row_facets[count][lane] = slot;
        batch->row_places[count][lane] = around->places[n];
        count += slot != NO_SLOT;
    }
    batch->row_counts[lane] = (int32_t)count;
}

void ppic_fit_listed(const reconstruction *job, const cell_list *cells)
{
    neighbourhood around;
    list_neighbourhood(job, &around);
    fit_batch batch = {0};
    batch.settings = job->settings;
    batch.facets = job->facets;
    for (size_t n = 0; n < cells->count; ++n) {
        const int32_t *cell = listed_cell(cells, n);
        const int lane = batch.count++;
        for (int axis = 0; axis < 3; ++axis) {
            gather_widths(job->grid, axis, cell[axis], job->settings.radius,
                          batch.widths[axis] + MOST_RADIUS, lane);
        }
        const int32_t *entry = index_entry(job->store, cell);
        gather_rows(entry, &around, &batch, lane);
        batch.results[lane] = slot_interface(job->store, (size_t)*entry - 1);
        if (batch.count == BATCH_CELLS || n + 1 == cells->count) {
            ppic_fit_batch(&batch);
            batch.count = 0;
        }
    }
}

/* ppic_measure_interfaces. Areas wait in the workspace, so that a failure leaves the fields
 * unchanged. */
#include "geometry/vector.h"
#include "grid/cell_row.h"
#include "grid/workspace.h"

static bool store_covers(const interface_store *store, const cell_range *cells)
{
    const int32_t last[3] = {cells->hi[0] - 1, cells->hi[1] - 1, cells->hi[2] - 1};
    return store->is_open && range_contains(&store->covered, cells->lo) &&
           range_contains(&store->covered, last);
}

static bool is_measured(const grid_view *grid, const int32_t cell[3])
{
    return range_contains(&grid->cells, cell) && !is_solid(grid, cell);
}

/* By slot. */
static ppic_status find_areas(ppic_workspace *workspace, const grid_view *grid, buffer *memory)
{
    const interface_store *store = &workspace->store;
    TRY(ppic_reserve(memory, store->cells.count, sizeof(double)));
    double *areas = memory->data;
    for (size_t slot = 0; slot < store->cells.count; ++slot) {
        const int32_t *cell = listed_cell(&store->cells, slot);
        if (is_measured(grid, cell)) {
            const ppic_box box = centred_box(grid, cell);
            ppic_patch patch;
            const ppic_status status =
                ppic_integrate_box_patch(&box, &slot_interface(store, slot)->surface, &patch);
            if (status != PPIC_OK) {
                return ppic_fail_at(workspace, cell, status);
            }
            areas[slot] = larger(patch.area, 0.0);
        }
    }
    return PPIC_OK;
}

static void clear_cells(const grid_view *grid, const ppic_field *field)
{
    cell_row row = first_row(&grid->cells, field);
    do {
        double *values = field_at(field, row.first);
        for (ptrdiff_t n = 0; n < row.length; ++n) {
            values[n * field->stride[row.axis]] = 0.0;
        }
    } while (next_row(&row));
}

/* `areas` is NULL to write the curvatures. */
static void write_measure(const interface_store *store, const grid_view *grid, const double *areas,
                          const ppic_field *field)
{
    clear_cells(grid, field);
    for (size_t slot = 0; slot < store->cells.count; ++slot) {
        const int32_t *cell = listed_cell(&store->cells, slot);
        if (is_measured(grid, cell)) {
            *field_at(field, cell) =
                areas != NULL ? areas[slot] : slot_interface(store, slot)->curvature;
        }
    }
}

ppic_status ppic_measure_interfaces(ppic_workspace *workspace, const ppic_block *block,
                                    const ppic_field *curvature, const ppic_field *area)
{
    grid_view grid;
    ppic_field curvature_view;
    ppic_field area_view;
    TRY(ppic_view_block(workspace, block, 0, &grid));
    if (workspace == NULL) {
        return PPIC_NULL_POINTER;
    }
    TRY(curvature != NULL ? ppic_view_field(&grid, curvature, &curvature_view) : PPIC_OK);
    TRY(area != NULL ? ppic_view_field(&grid, area, &area_view) : PPIC_OK);
    if (!store_covers(&workspace->store, &grid.cells)) {
        return PPIC_MISSING_STAGE;
    }
    if (area != NULL) {
        buffer *areas = &workspace->scratch[0];
        TRY(find_areas(workspace, &grid, areas));
        write_measure(&workspace->store, &grid, areas->data, &area_view);
    }
    if (curvature != NULL) {
        write_measure(&workspace->store, &grid, NULL, &curvature_view);
    }
    return PPIC_OK;
}

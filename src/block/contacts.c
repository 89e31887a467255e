/* ppic_measure_contacts. Results wait in the workspace, so that a failure leaves the fields
 * unchanged. */
#include "block/boundary.h"
#include "block/cell_row.h"
#include "block/workspace.h"
#include "reconstruct/contact_line.h"

/* Unrolls a ring's face along z to the length of each of its circles, and so the line on it too. */
static void unroll_face(const grid_view *grid, const int32_t cell[3], double corners[12])
{
    const double radius = cell_radius(grid, cell[grid->radial]);
    for (double *corner = corners; corner < corners + 12; corner += 3) {
        corner[2] = copysign(0.5 * TWO_PI * (radius + corner[grid->radial]), corner[2]);
    }
}

/* Gives the mean angle, and then the length. */
static ppic_status measure_cell(const grid_view *grid, const int32_t cell[3],
                                const ppic_paraboloid *surface, double found[2])
{
    double widths[3];
    cell_widths(grid, cell, widths);
    found[0] = found[1] = 0.0;
    for (int face = 0; face < BOX_FACES; ++face) {
        if (ppic_classify_face(grid, cell, face) != PPIC_EDGE_NONE) {
            double corners[12];
            const ppic_polyhedron wall = ppic_view_box_face(widths, face, corners);
            if (grid->has_rings) {
                unroll_face(grid, cell, corners);
            }
            TRY(ppic_add_contact(&wall, surface, &found[0], &found[1]));
        }
    }
    found[0] = found[1] > 0.0 ? found[0] / found[1] : 0.0;
    return PPIC_OK;
}

ppic_status ppic_measure_contacts(ppic_workspace *workspace, const ppic_block *block,
                                  const ppic_field *angle, const ppic_field *length)
{
    grid_view grid;
    TRY(ppic_view_block(workspace, block, block != NULL && block->solid.data != NULL, &grid));
    if (workspace == NULL) {
        return PPIC_NULL_POINTER;
    }
    const ppic_field *outputs[2] = {angle, length};
    ppic_field views[2] = {{0}};
    for (int n = 0; n < 2; ++n) {
        TRY(outputs[n] != NULL ? ppic_view_field(&grid, outputs[n], &views[n]) : PPIC_OK);
    }
    TRY(ppic_check_outputs(&grid, views, 2));
    const interface_store *store = &workspace->store;
    if (!store_covers(store, &grid.cells)) {
        return PPIC_MISSING_STAGE;
    }
    TRY(RESERVE(workspace->call.results, 2 * store->cells.count));
    double *results = workspace->call.results.items;
    const cell_range fluid = ppic_find_fluid(&grid);
    for (size_t slot = 0; slot < store->cells.count; ++slot) {
        const int32_t *cell = listed_cell(&store->cells, slot);
        results[2 * slot] = results[2 * slot + 1] = 0.0;
        if (range_contains(&grid.cells, cell) && range_contains(&fluid, cell) &&
            !is_solid(&grid, cell)) {
            const ppic_status status = measure_cell(
                &grid, cell, &slot_interface(store, slot)->surface, results + 2 * slot);
            TRY(status == PPIC_OK ? status : ppic_fail_at(workspace, cell, status));
        }
    }
    for (size_t n = 0; n < 2; ++n) {
        if (outputs[n] == NULL) {
            continue;
        }
        clear_cells(&grid.cells, &views[n]);
        for (size_t slot = 0; slot < store->cells.count; ++slot) {
            if (results[2 * slot + 1] > 0.0) {
                *field_at(&views[n], listed_cell(&store->cells, slot)) = results[2 * slot + n];
            }
        }
    }
    return PPIC_OK;
}

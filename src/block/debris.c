/* Emptying specks that have no real interface near. Whether a cell is a speck, and which phase it
 * mostly holds, is the same before and after, so the order of the cells does not matter. */
#include "block/cell_row.h"
#include "block/scan.h"

#include <math.h>

/* Whether all the fluid cells around one are within `threshold` of the fraction `pure`. */
static bool is_isolated(const grid_view *grid, const ppic_field *fraction, const int32_t speck[3],
                        double pure, double threshold)
{
    const cell_range around = range_around(grid, speck, 1);
    FOR_EACH_CELL (cell, around) {
        if (!is_solid(grid, cell)) {
            const double f = *field_at(fraction, cell);
            if ((pure == 0.0 ? f : 1.0 - f) > threshold) {
                return false;
            }
        }
    }
    return true;
}

ppic_status ppic_remove_debris(ppic_workspace *workspace, const ppic_block *block, double threshold,
                               const ppic_field *fraction, double removed[2])
{
    if (workspace == NULL) {
        return PPIC_NULL_POINTER;
    }
    grid_view grid;
    ppic_field view;
    TRY(ppic_view_block(workspace, block, 1, &grid));
    TRY(ppic_view_field(&grid, fraction, &view));
    TRY(ppic_validate_numbers(&threshold, 1));
    if (threshold < 0.0 || threshold >= 0.5) {
        return PPIC_OUT_OF_RANGE;
    }
    const cell_range read = grow_range(&grid, grid.cells, 1);
    const cell_list *mixed = &workspace->scanned;
    TRY(ppic_scan_fractions(workspace, &grid, &view, &read, &workspace->scanned));
    double volumes[2] = {0.0, 0.0};
    for (size_t n = 0; n < mixed->count; n++) {
        const int32_t *cell = listed_cell(mixed, n);
        double *f = field_at(&view, cell);
        const int pure = *f > 0.5;
        if (fabs(*f - pure) <= threshold && range_contains(&grid.cells, cell) &&
            is_isolated(&grid, &view, cell, pure, threshold)) {
            volumes[pure] += fabs(*f - pure) * cell_volume(&grid, cell);
            *f = pure;
        }
    }
    if (removed != NULL) {
        memcpy(removed, volumes, sizeof volumes);
    }
    return PPIC_OK;
}

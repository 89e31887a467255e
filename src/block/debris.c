/* ppic_remove_debris. */
#include "transport/debris.h"

#include "block/block_band.h"

ppic_status ppic_remove_debris(ppic_workspace *workspace, const ppic_block *block, double threshold,
                               const ppic_field *fraction, double removed[2])
{
    if (workspace == NULL) {
        return PPIC_NULL_POINTER;
    }
    step_view view = {.workspace = workspace};
    TRY(ppic_view_block(workspace, block, 1, &view.grid));
    TRY(ppic_view_field(&view.grid, fraction, &view.fraction));
    TRY(ppic_validate_numbers(&threshold, 1));
    if (threshold < 0.0 || threshold >= 0.5) {
        return PPIC_OUT_OF_RANGE;
    }
    block_band grid;
    band cells = ppic_start_block_band(&view, 1, NULL, &grid);
    TRY(ppic_scan_fractions(workspace, &view.grid, &view.fraction, &grid.numbers.range,
                            &workspace->scanned));
    TRY(ppic_open_band(&cells));
    TRY(ppic_enter_listed(&cells, &workspace->scanned));
    double volumes[2];
    TRY(undo_on_failure(&cells, ppic_clear_debris(&cells, threshold, volumes)));
    if (removed != NULL) {
        memcpy(removed, volumes, sizeof volumes);
    }
    return PPIC_OK;
}

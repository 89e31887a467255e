/* Whether a cell is a speck, and which phase it mostly holds, is the same before and after, so the
 * order of the cells does not matter. */
#include "transport/debris.h"

#include <math.h>

static bool is_isolated(const band *cells, bool in_liquid, double threshold)
{
    for (size_t n = 0; n < cells->nearby_count; ++n) {
        const double *fraction = cells->memory->nearby.items[n].cell.fraction;
        if (fraction != NULL && (in_liquid ? 1.0 - *fraction : *fraction) > threshold) {
            return false;
        }
    }
    return true;
}

ppic_status ppic_clear_debris(band *cells, double threshold, double removed[2])
{
    removed[0] = removed[1] = 0.0;
    TRY(RESERVE(cells->memory->journal, cells->journal_count + cells->cell_count));
    for (size_t n = 0; n < cells->cell_count; ++n) {
        band_cell *entry = &cells->memory->cells.items[n];
        const double change = entry->is_liquid - *entry->cell.fraction;
        /* Coarsening thins a speck out, and must not make debris of it. */
        if (fabs(change) > threshold ||
            (cells->find_fineness != NULL &&
             fabs(change) > threshold * cells->find_fineness(cells, entry->cell.number))) {
            continue;
        }
        TRY(cells->calls->list_nearby(cells, entry->cell.number, 1, true));
        if (is_isolated(cells, entry->is_liquid, threshold)) {
            entry->gain = change * entry->cell.volume;
            removed[entry->is_liquid] += fabs(entry->gain);
            set_fraction(cells, entry->cell.fraction, entry->is_liquid);
        }
    }
    return PPIC_OK;
}

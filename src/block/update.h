/* Changing the fractions, in a way that can be taken back. */
#ifndef PPIC_BLOCK_UPDATE_H
#define PPIC_BLOCK_UPDATE_H

#include "block/flux/sweep.h"

typedef struct journal_entry {
    int32_t cell[3];
    double before;
} journal_entry;

/* What a call has done so far. The entries and the transfers lie in the workspace. */
typedef struct journal {
    const step_view *step;
    size_t count, transfer_count;
    bool has_overflow; /* Whether the last sweep left a cell that is not a valid fraction. */
} journal;

/* Applies a sweep's fluxes. `start` has the layout of the record's map, and the phases from before
 * the step's first sweep. */
ppic_status ppic_update_fractions(journal *log, const sweep_record *record, const phase_map *start);

/* Takes back all the writes in the journal. */
void ppic_undo_updates(const journal *log);

static inline bool overflows(double fraction)
{
    return fraction < -PPIC_MAX_OVERSHOOT || fraction > 1.0 + PPIC_MAX_OVERSHOOT;
}

/* The journal must have room. The cell may have changed since its fluxes were found, if the caller
 * drives the stages. */
static inline ppic_status add_to_cell(journal *log, const int32_t cell[3], double change)
{
    ppic_workspace *workspace = log->step->workspace;
    double *fraction = field_at(&log->step->fraction, cell);
    if (!is_valid_number(*fraction)) {
        return ppic_fail_at(workspace, cell, ppic_validate_fraction(*fraction));
    }
    const journal_entry entry = {{cell[0], cell[1], cell[2]}, *fraction};
    workspace->step.journal.items[log->count++] = entry;
    *fraction += change;
    return PPIC_OK;
}

#endif

/* The update of a sweep, with c = 1 in cells that began the step mostly liquid and 0 elsewhere:
 *
 *     f += sum over the faces of (liquid - c whole) / V,  with what enters counted as positive.
 *
 * It is added up with the cell's present majority m in the place of c, so that only the band's
 * faces take part. The few cells where m is not c then get (c - m) times their dilatation.
 *
 * That gives all of the divergence to c. If it is a real expansion E, the phases share it instead:
 *
 *     f = (f - c E) / (1 - E).
 */
#include "transport/update.h"

#include "transport/overflow.h"

/* The largest dilatation in a step that counts as the residual of a pressure solver: ten times
 * Basilisk's default tolerance. */
#define LARGEST_RESIDUAL 1e-2

/* Beyond this, 1 / (1 - E) is more than a fifth off exp(E). */
#define LARGEST_EXPANSION 0.5

static void add_faces(const band *cells)
{
    band_cell *entries = cells->memory->cells.items;
    for (size_t n = 0; n < cells->face_count; ++n) {
        const band_face *face = &cells->memory->faces.items[n];
        for (int side = 0; side < 2; ++side) {
            if (face->cells[side] != NOWHERE) {
                band_cell *entry = &entries[face->cells[side]];
                const double surplus =
                    face->excess + ((int)face->on_liquid - (int)entry->is_liquid) * face->whole;
                entry->gain += side == 0 ? -surplus : surplus;
            }
        }
    }
}

/* What is left of the phase that filled most of the cell. */
static double find_remainder(const band_cell *entry)
{
    return entry->is_liquid ? *entry->cell.fraction : 1.0 - *entry->cell.fraction;
}

/* An unsplit step can flush all of its majority out of a cell. The dilatation then belongs to the
 * other phase, or the flow's residual divergence would stay behind as a wisp or an overshoot. */
static bool may_be_flushed(const band_cell *entry, const update_rule *rule)
{
    const double left = fabs(find_remainder(entry));
    return rule->is_unsplit && left <= LARGEST_RESIDUAL && left > PPIC_FRACTION_TOLERANCE;
}

/* The journal has the cell already. */
static ppic_status dilate(const band_cell *entry, const update_rule *rule)
{
    double *fraction = entry->cell.fraction;
    *fraction += ((int)entry->was_liquid - (int)entry->is_liquid) * entry->dilatation;
    if (rule->divergence == PPIC_EXPANSION) {
        TRY(fabs(entry->expansion) > LARGEST_EXPANSION ? PPIC_CFL_EXCEEDED : PPIC_OK);
        *fraction += (*fraction - entry->was_liquid) * entry->expansion / (1.0 - entry->expansion);
    } else if (may_be_flushed(entry, rule) &&
               fabs(find_remainder(entry) - entry->dilatation) <= PPIC_FRACTION_TOLERANCE) {
        *fraction = entry->is_liquid ? 0.0 : 1.0;
    }
    return PPIC_OK;
}

ppic_status ppic_update_band(band *cells, const update_rule *rule)
{
    band_cell *entries = cells->memory->cells.items;
    TRY(RESERVE(cells->memory->journal, cells->journal_count + cells->cell_count));
    add_faces(cells);
    for (size_t n = 0; n < cells->cell_count; ++n) {
        band_cell *entry = &entries[n];
        set_fraction(cells, entry->cell.fraction,
                     *entry->cell.fraction + entry->gain / entry->cell.volume);
        entry->needs_dilatation = entry->is_liquid != entry->was_liquid ||
                                  rule->divergence == PPIC_EXPANSION || may_be_flushed(entry, rule);
    }
    TRY(cells->calls->measure_dilatations(cells, rule->divergence == PPIC_EXPANSION));
    cells->source_count = 0;
    for (size_t n = 0; n < cells->cell_count; ++n) {
        const grid_cell *cell = &entries[n].cell;
        if (entries[n].needs_dilatation && dilate(&entries[n], rule) != PPIC_OK) {
            return cells->calls->blame(cells->grid, cell->number, PPIC_CFL_EXCEEDED);
        }
        if (find_overshoot(*cell->fraction) > rule->tolerance) {
            TRY(ppic_add_source(cells, cell->number));
        }
    }
    return PPIC_OK;
}

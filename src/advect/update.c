/* The update of a sweep, with c = 1 in cells that began the step mostly liquid and 0 elsewhere:
 *
 *     f += sum over the faces of (liquid - c u dt) / h,  low faces counted in and high faces out.
 *
 * It is added up with the cell's present majority m in the place of c, so that only listed faces
 * take part. The few cells where m is not c then get (c - m) times their dilatation. */
#include "advect/sweep.h"

typedef struct journal_entry {
    int32_t cell[3];
    double before;
} journal_entry;

typedef struct journal {
    const step_view *step;
    journal_entry *entries;
    size_t count;
} journal;

/* The cell may have changed since its fluxes were found, if the caller drives the stages. */
static inline ppic_status add_to_cell(journal *log, const int32_t cell[3], double change)
{
    double *fraction = field_at(&log->step->fraction, cell);
    if (!is_valid_number(*fraction)) {
        return ppic_fail_at(log->step->workspace, cell, ppic_validate_fraction(*fraction));
    }
    const journal_entry entry = {{cell[0], cell[1], cell[2]}, *fraction};
    log->entries[log->count++] = entry;
    *fraction += change;
    return PPIC_OK;
}

/* The liquid through a face, less m u dt for the cell with these phases. */
static inline double surplus(const face_flux *face, unsigned phases)
{
    return face->excess + ((int)face->on_liquid - (int)is_mostly_liquid(phases)) * face->travel;
}

static ppic_status apply_faces(journal *log, const sweep_record *record, int axis)
{
    const grid_view *grid = &log->step->grid;
    for (size_t n = 0; n < record->count; n++) {
        const face_flux *face = &record->faces[n];
        if (face->axis != axis) {
            continue;
        }
        const int32_t index = face->cell[axis];
        const uint8_t *phases = phases_at(&record->phases, face->cell);
        const double lost = surplus(face, phases[-record->phases.stride[axis]]);
        const double gained = surplus(face, *phases);
        if (index > grid->cells.lo[axis] && lost != 0.0) {
            const int32_t below[3] = {face->cell[0] - (axis == 0), face->cell[1] - (axis == 1),
                                      face->cell[2] - (axis == 2)};
            TRY(add_to_cell(log, below, -lost / cell_width(grid, axis, index - 1)));
        }
        if (index < grid->cells.hi[axis] && gained != 0.0) {
            TRY(add_to_cell(log, face->cell, gained / cell_width(grid, axis, index)));
        }
    }
    return PPIC_OK;
}

/* Leaves *travel alone on a sealed face. The map tells which are, so no ghost has to be read. */
static ppic_status read_travel(const step_view *step, const phase_map *map, int axis,
                               const int32_t cell[3], double *travel)
{
    const uint8_t *above = phases_at(map, cell);
    if (*above == 0U || above[-map->stride[axis]] == 0U) {
        return PPIC_OK;
    }
    const double *speed = field_at(&step->velocity[axis], cell);
    if (!is_valid_number(*speed)) {
        return ppic_fail_at(step->workspace, cell, ppic_validate_numbers(speed, 1));
    }
    *travel = *speed * step->time_step;
    return PPIC_OK;
}

static ppic_status dilate_flipped(journal *log, const sweep_record *record, int axis)
{
    const step_view *step = log->step;
    const cell_list *flipped = &step->workspace->scanned;
    for (size_t n = 0; n < flipped->count; n++) {
        const int32_t *cell = listed_cell(flipped, n);
        int32_t above[3] = {cell[0], cell[1], cell[2]};
        above[axis]++;
        double in = 0.0;
        double out = 0.0;
        TRY(read_travel(step, &record->phases, axis, cell, &in));
        TRY(read_travel(step, &record->phases, axis, above, &out));
        const double dilatation = (out - in) / cell_width(&step->grid, axis, cell[axis]);
        const bool now_liquid = is_mostly_liquid(*phases_at(&record->phases, cell));
        TRY(add_to_cell(log, cell, now_liquid ? -dilatation : dilatation));
    }
    return PPIC_OK;
}

/* Nothing is clipped. A step that overfills or overdraws a cell was too long for its flow. */
static ppic_status check_bounds(const journal *log, size_t first)
{
    for (size_t n = first; n < log->count; n++) {
        const int32_t *cell = log->entries[n].cell;
        const double fraction = *field_at(&log->step->fraction, cell);
        if (fraction < -PPIC_FRACTION_TOLERANCE || fraction > 1.0 + PPIC_FRACTION_TOLERANCE) {
            return ppic_fail_at(log->step->workspace, cell, PPIC_CFL_EXCEEDED);
        }
    }
    return PPIC_OK;
}

/* A cell meets its faces in the same order whatever the block and the layout of the fields. */
static ppic_status apply_axes(journal *log, const sweep_record *record)
{
    const size_t first = log->count;
    for (int axis = 0; axis < 3; axis++) {
        if (sweeps_along(&log->step->grid, record->sweep, axis)) {
            TRY(apply_faces(log, record, axis));
            TRY(dilate_flipped(log, record, axis));
        }
    }
    return check_bounds(log, first);
}

ppic_status ppic_update_fractions(const step_view *step, const sweep_record *record,
                                  const phase_map *start, size_t *journalled)
{
    ppic_workspace *workspace = step->workspace;
    workspace->scanned.count = 0;
    if (start->bytes != record->phases.bytes) {
        TRY(ppic_list_flipped(workspace, &record->phases, start, &step->grid.cells));
    }
    const size_t writes = 2 * record->count + 3 * workspace->scanned.count;
    TRY(ppic_reserve(&workspace->kept[KEPT_JOURNAL], *journalled + writes, sizeof(journal_entry)));
    journal log = {step, workspace->kept[KEPT_JOURNAL].data, *journalled};
    const ppic_status status = apply_axes(&log, record);
    *journalled = log.count;
    return status;
}

void ppic_undo_updates(const step_view *step, size_t journalled)
{
    const journal_entry *entries = step->workspace->kept[KEPT_JOURNAL].data;
    while (journalled-- > 0) {
        *field_at(&step->fraction, entries[journalled].cell) = entries[journalled].before;
    }
}

/* The update of a sweep, with c = 1 in cells that began the step mostly liquid and 0 elsewhere:
 *
 *     f += sum over the faces of (liquid - c u dt) / h,  low faces counted in and high faces out.
 *
 * In a ring, each face's term also has the factor r_face / r_centre.
 *
 * It is added up with the cell's present majority m in the place of c, so that only listed faces
 * take part. The few cells where m is not c then get (c - m) times their dilatation. */
#include "block/update.h"

/* The largest dilatation in a step that counts as the residual of a pressure solver. */
#define LARGEST_RESIDUAL 1e-2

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
            int32_t below[3];
            shift_cell(face->cell, axis, -1, below);
            TRY(add_to_cell(log, below,
                            -lost / cell_width(grid, axis, index - 1) *
                                face_flare(grid, axis, index - 1, 1)));
        }
        if (index < grid->cells.hi[axis] && gained != 0.0) {
            TRY(add_to_cell(log, face->cell,
                            gained / cell_width(grid, axis, index) *
                                face_flare(grid, axis, index, 0)));
        }
    }
    return PPIC_OK;
}

/* Adds dt du/dx along an axis. The map tells which faces are sealed, so no ghost has to be read. */
static ppic_status add_dilatation(const step_view *step, const phase_map *map, int axis,
                                  const int32_t cell[3], double *dilatation)
{
    double travel[2] = {0.0, 0.0};
    for (int side = 0; side < 2; side++) {
        int32_t face[3];
        shift_cell(cell, axis, side, face);
        const uint8_t *above = phases_at(map, face);
        const double *speed = field_at(&step->velocity[axis], face);
        if (*above == 0U || above[-map->stride[axis]] == 0U) {
            continue;
        }
        if (!is_valid_number(*speed)) {
            return ppic_fail_at(step->workspace, face, ppic_validate_numbers(speed, 1));
        }
        travel[side] = *speed * step->time_step * face_flare(&step->grid, axis, cell[axis], side);
    }
    *dilatation += (travel[1] - travel[0]) / cell_width(&step->grid, axis, cell[axis]);
    return PPIC_OK;
}

static ppic_status dilate_flipped(journal *log, const phase_map *map, int axis)
{
    const cell_list *flipped = &log->step->workspace->scanned;
    for (size_t n = 0; n < flipped->count; n++) {
        const int32_t *cell = listed_cell(flipped, n);
        double dilatation = 0.0;
        TRY(add_dilatation(log->step, map, axis, cell, &dilatation));
        TRY(add_to_cell(log, cell,
                        is_mostly_liquid(*phases_at(map, cell)) ? -dilatation : dilatation));
    }
    return PPIC_OK;
}

/* An unsplit step can flush all of its majority out of a cell. The dilatation then belongs to the
 * other phase, or the flow's residual divergence would stay behind as a wisp or an overshoot. */
static ppic_status purify_flushed(const step_view *step, const phase_map *map,
                                  const int32_t cell[3])
{
    double *fraction = field_at(&step->fraction, cell);
    const bool was_liquid = is_mostly_liquid(*phases_at(map, cell));
    const double left = was_liquid ? *fraction : 1.0 - *fraction;
    if (fabs(left) > LARGEST_RESIDUAL || fabs(left) <= PPIC_FRACTION_TOLERANCE) {
        return PPIC_OK;
    }
    double dilatation = 0.0;
    for (int axis = 0; axis < 3; axis++) {
        TRY(step->grid.flat[axis] ? PPIC_OK : add_dilatation(step, map, axis, cell, &dilatation));
    }
    if (fabs(left - dilatation) <= PPIC_FRACTION_TOLERANCE) {
        *fraction = was_liquid ? 0.0 : 1.0;
    }
    return PPIC_OK;
}

/* Looks over the cells that have been written since entry `first`. */
static ppic_status review_cells(journal *log, const sweep_record *record, size_t first)
{
    const step_view *step = log->step;
    const journal_entry *entries = step->workspace->step.journal.items;
    log->has_overflow = false;
    for (size_t n = first; n < log->count; n++) {
        const int32_t *cell = entries[n].cell;
        const double *fraction = field_at(&step->fraction, cell);
        if (fabs(*fraction - 0.5) >= 0.5 - LARGEST_RESIDUAL) {
            TRY(record->sweep == PPIC_SWEEP_UNSPLIT ? purify_flushed(step, &record->phases, cell)
                                                    : PPIC_OK);
            log->has_overflow |= overflows(*fraction);
        }
    }
    return PPIC_OK;
}

ppic_status ppic_update_fractions(journal *log, const sweep_record *record, const phase_map *start)
{
    const grid_view *grid = &log->step->grid;
    ppic_workspace *workspace = log->step->workspace;
    cell_list *flipped = &workspace->scanned;
    flipped->count = 0;
    if (start->bytes != record->phases.bytes) {
        TRY(ppic_list_flipped(&record->phases, start, &grid->cells, flipped));
    }
    const size_t first = log->count;
    TRY(RESERVE(workspace->step.journal, first + 2 * record->count + 3 * flipped->count));
    /* A cell meets its faces in the same order whatever the block and the layout of the fields. */
    for (int axis = 0; axis < 3; axis++) {
        if (sweeps_along(grid, record->sweep, axis)) {
            TRY(apply_faces(log, record, axis));
            TRY(dilate_flipped(log, &record->phases, axis));
        }
    }
    return review_cells(log, record, first);
}

void ppic_undo_updates(const journal *log)
{
    const journal_entry *entries = log->step->workspace->step.journal.items;
    for (size_t n = log->count; n-- > 0;) {
        *field_at(&log->step->fraction, entries[n].cell) = entries[n].before;
    }
}

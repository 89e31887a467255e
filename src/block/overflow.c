/* A cell with an excess volume E gives neighbour j the share w_j / sum(w) of it, where
 *
 *     w = V f (1 - f)   if these add up to E or more, so that no pure cell becomes mixed;
 *     w = V (1 - f)     otherwise: all the room there is, and no more than that is given.
 *
 * An overdrawn cell does the same with gas. A pass works out all its transfers before it makes any,
 * and takes cells in one order, so its result does not depend on the block. */
#include "block/overflow.h"

/* The gas that an overfilled cell lacks went to cells within 2 of it. Two passes at each radius
 * settle the neighbours that took from several cells at once. */
enum { WIDEST_RADIUS = 3, PASSES_PER_RADIUS = 2 };

/* Ghosts that the host has just exchanged may hold anything. */
static bool holds_fluid(const step_view *step, const int32_t cell[3])
{
    return is_valid_number(*field_at(&step->fraction, cell)) && !is_solid(&step->grid, cell);
}

static bool cell_overflows(const step_view *step, const int32_t cell[3])
{
    return holds_fluid(step, cell) && overflows(*field_at(&step->fraction, cell));
}

/* Moves `at` one cell along a transfer's route. Returns the axis, or -1 on arrival. */
static int follow_route(int32_t at[3], const int32_t to[3])
{
    for (int axis = 0; axis < 3; axis++) {
        if (at[axis] != to[axis]) {
            at[axis] += at[axis] < to[axis] ? 1 : -1;
            return axis;
        }
    }
    return -1;
}

/* The weight w of a neighbour. It is 0 behind a solid. */
static double find_room(const step_view *step, const int32_t from[3], const int32_t to[3],
                        bool in_pure_cells)
{
    int32_t at[3] = {from[0], from[1], from[2]};
    while (follow_route(at, to) >= 0) {
        if (!holds_fluid(step, at)) {
            return 0.0;
        }
    }
    const double liquid = bounded_fraction(step, to);
    const double held = *field_at(&step->fraction, from) > 1.0 ? liquid : 1.0 - liquid;
    return cell_volume(&step->grid, to) * (1.0 - held) * (in_pure_cells ? 1.0 : held);
}

static ppic_status plan_transfers(journal *log, const int32_t from[3], const cell_range *around)
{
    const step_view *step = log->step;
    step_memory *memory = &step->workspace->step;
    TRY(RESERVE(memory->transfers, log->transfer_count + count_cells(around)));
    const double fraction = *field_at(&step->fraction, from);
    const double excess = (fraction - (fraction > 1.0)) * cell_volume(&step->grid, from);
    double in_mixed = 0.0, in_all = 0.0;
    FOR_EACH_CELL (to, *around) {
        in_mixed += find_room(step, from, to, false);
        in_all += find_room(step, from, to, true);
    }
    const bool in_pure_cells = in_mixed < fabs(excess);
    const double share = excess / (in_pure_cells ? larger(in_all, fabs(excess)) : in_mixed);
    FOR_EACH_CELL (to, *around) {
        const transfer planned = {{from[0], from[1], from[2]},
                                  {to[0], to[1], to[2]},
                                  share * find_room(step, from, to, in_pure_cells)};
        memory->transfers.items[log->transfer_count] = planned;
        log->transfer_count += planned.liquid != 0.0;
    }
    return PPIC_OK;
}

/* Changes the block's own cells alone. */
static ppic_status make_transfers(journal *log, size_t first)
{
    const grid_view *grid = &log->step->grid;
    step_memory *memory = &log->step->workspace->step;
    TRY(RESERVE(memory->journal, log->count + 2 * (log->transfer_count - first)));
    for (size_t n = first; n < log->transfer_count; n++) {
        const transfer *move = &memory->transfers.items[n];
        if (range_contains(&grid->cells, move->from)) {
            TRY(add_to_cell(log, move->from, -move->liquid / cell_volume(grid, move->from)));
        }
        if (range_contains(&grid->cells, move->to)) {
            TRY(add_to_cell(log, move->to, move->liquid / cell_volume(grid, move->to)));
        }
    }
    return PPIC_OK;
}

/* Only a cell in the journal can have come to overflow. NULL if none has. */
static const int32_t *find_overflow(const journal *log)
{
    const journal_entry *entries = log->step->workspace->step.journal.items;
    for (size_t n = 0; n < log->count; n++) {
        if (overflows(*field_at(&log->step->fraction, entries[n].cell))) {
            return entries[n].cell;
        }
    }
    return NULL;
}

static ppic_status run_pass(journal *log, const cell_range *sources, const cell_range *receivers,
                            int32_t radius)
{
    const size_t first = log->transfer_count;
    FOR_EACH_CELL (cell, *sources) {
        if (cell_overflows(log->step, cell)) {
            const cell_range around =
                intersect_ranges(range_around(&log->step->grid, cell, radius), receivers);
            TRY(plan_transfers(log, cell, &around));
        }
    }
    TRY(make_transfers(log, first));
    log->has_overflow = find_overflow(log) != NULL;
    return PPIC_OK;
}

/* Periodic ghosts overflow only if the block's own cells do. */
static bool host_ghost_overflows(const step_view *step, const ppic_sides *sides,
                                 const cell_range *sources)
{
    for (int n = 0; n < 6; n++) {
        const int axis = n / 2;
        if (sides->kind[axis][n % 2] != PPIC_SIDE_HOST || step->grid.flat[axis]) {
            continue;
        }
        const cell_range layer = end_layer(*sources, axis, n % 2);
        FOR_EACH_CELL (cell, layer) {
            if (cell_overflows(step, cell)) {
                return true;
            }
        }
    }
    return false;
}

static bool has_cells_beyond(int32_t kind)
{
    return kind == PPIC_SIDE_HOST || kind == PPIC_SIDE_PERIODIC;
}

ppic_status ppic_spread_across_sides(journal *log, const ppic_sides *sides)
{
    const grid_view *grid = &log->step->grid;
    cell_range receivers = grow_range(grid, grid->cells, 2);
    for (int axis = 0; axis < 3; axis++) {
        if (!has_cells_beyond(sides->kind[axis][0])) {
            receivers.lo[axis] = grid->cells.lo[axis];
        }
        if (!has_cells_beyond(sides->kind[axis][1])) {
            receivers.hi[axis] = grid->cells.hi[axis];
        }
    }
    const cell_range sources = intersect_ranges(grow_range(grid, grid->cells, 1), &receivers);
    return log->has_overflow || host_ghost_overflows(log->step, sides, &sources)
               ? run_pass(log, &sources, &receivers, 1)
               : PPIC_OK;
}

ppic_status ppic_spread_within_block(journal *log)
{
    const cell_range *own = &log->step->grid.cells;
    for (int32_t pass = 0; log->has_overflow && pass < WIDEST_RADIUS * PASSES_PER_RADIUS; pass++) {
        TRY(run_pass(log, own, own, 1 + pass / PASSES_PER_RADIUS));
    }
    return log->has_overflow
               ? ppic_fail_at(log->step->workspace, find_overflow(log), PPIC_CFL_EXCEEDED)
               : PPIC_OK;
}

void ppic_write_transfers(const journal *log)
{
    const step_view *step = log->step;
    for (size_t n = 0; n < log->transfer_count; n++) {
        const transfer *move = &step->workspace->step.transfers.items[n];
        int32_t at[3] = {move->from[0], move->from[1], move->from[2]};
        for (int axis; (axis = follow_route(at, move->to)) >= 0;) {
            const bool forward = move->to[axis] > move->from[axis];
            const cell_range faces = face_range(&step->grid, axis);
            int32_t face[3];
            shift_cell(at, axis, forward ? 0 : 1, face);
            if (step->outputs.volume[axis].data != NULL && range_contains(&faces, face)) {
                *field_at(&step->outputs.volume[axis], face) +=
                    forward ? move->liquid : -move->liquid;
            }
        }
    }
}

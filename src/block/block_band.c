#include "block/block_band.h"

/* Of an owned cell. It may have changed since its fluxes were found, if the host drives the
 * stages. */
static inline ppic_status add_cell(band *cells, int32_t *entry, const int32_t cell[3],
                                   int32_t number)
{
    const block_band *block = cells->grid;
    double *fraction = field_at(&block->view->fraction, cell);
    if (!is_valid_number(*fraction)) {
        return ppic_fail_at(block->view->workspace, cell, ppic_validate_fraction(*fraction));
    }
    bool is_liquid = *fraction > 0.5, was_liquid = is_liquid;
    if (block->record != NULL) {
        const ptrdiff_t offset = phase_offset(block->start, cell);
        is_liquid = is_mostly_liquid(block->record->phases.bytes[offset]);
        was_liquid = is_mostly_liquid(block->start->bytes[offset]);
    }
    const double volume = cell_volume(&block->view->grid, cell);
    add_band_cell(cells, entry, (grid_cell){number, true, fraction, volume}, is_liquid, was_liquid);
    return PPIC_OK;
}

static inline ppic_status enter_cell(band *cells, const int32_t cell[3], int32_t number,
                                     int32_t *place)
{
    int32_t *entry = find_band_entry(cells, number);
    TRY(*entry == 0 ? add_cell(cells, entry, cell, number) : PPIC_OK);
    *place = *entry - 1;
    return PPIC_OK;
}

static ppic_status enter_faces(band *cells, const sweep_record *record, int axis)
{
    const block_band *block = cells->grid;
    const grid_view *grid = &block->view->grid;
    for (size_t n = 0; n < record->count; n++) {
        const face_flux *face = &record->faces[n];
        if (face->axis != axis) {
            continue;
        }
        TRY(make_band_room(cells));
        const double area = face_area(grid, axis, face->cell);
        const int32_t number = number_of(&block->numbers, face->cell);
        band_face *entered = &cells->memory->faces.items[cells->face_count++];
        *entered = (band_face){
            {NOWHERE, NOWHERE}, face->on_liquid, area * face->travel, area * face->excess};
        if (face->cell[axis] > grid->cells.lo[axis]) {
            int32_t below[3];
            shift_cell(face->cell, axis, -1, below);
            TRY(enter_cell(cells, below, number - (int32_t)block->numbers.stride[axis],
                           &entered->cells[0]));
        }
        if (face->cell[axis] < grid->cells.hi[axis]) {
            TRY(enter_cell(cells, face->cell, number, &entered->cells[1]));
        }
    }
    return PPIC_OK;
}

ppic_status ppic_enter_listed(band *cells, const cell_list *listed)
{
    const block_band *block = cells->grid;
    for (size_t n = 0; n < listed->count; ++n) {
        const int32_t *cell = listed_cell(listed, n);
        if (range_contains(&block->view->grid.cells, cell)) {
            int32_t place = 0;
            TRY(make_band_room(cells));
            TRY(enter_cell(cells, cell, number_of(&block->numbers, cell), &place));
        }
    }
    return PPIC_OK;
}

ppic_status ppic_fill_block_band(band *cells, const sweep_record *record, const phase_map *start)
{
    block_band *block = cells->grid;
    const grid_view *grid = &block->view->grid;
    block->record = record;
    block->start = start;
    TRY(ppic_open_band(cells));
    /* A row of split faces has one more cell than faces. Unsplit ones have about half as many. */
    const size_t likely =
        record->sweep == PPIC_SWEEP_UNSPLIT ? record->count / 2 : record->count / 2 * 3;
    TRY(ppic_widen_band(cells, likely, record->count));
    /* A cell meets its faces in the same order whatever the block and the layout of the fields. */
    for (int axis = 0; axis < 3; axis++) {
        TRY(sweeps_along(grid, record->sweep, axis) ? enter_faces(cells, record, axis) : PPIC_OK);
    }
    if (start->bytes == record->phases.bytes) {
        return PPIC_OK;
    }
    cell_list *flipped = &block->view->workspace->scanned;
    TRY(ppic_list_flipped(&record->phases, start, &grid->cells, flipped));
    return ppic_enter_listed(cells, flipped);
}

/* dt du/dx along an axis. The map tells which faces are sealed, so no ghost has to be read. */
static ppic_status measure_along(const block_band *block, int axis, const int32_t cell[3],
                                 double *dilatation)
{
    const step_view *view = block->view;
    const phase_map *map = &block->record->phases;
    double travel[2] = {0.0, 0.0};
    for (int side = 0; side < 2; side++) {
        int32_t face[3];
        shift_cell(cell, axis, side, face);
        const uint8_t *above = phases_at(map, face);
        const double *speed = field_at(&view->velocity[axis], face);
        if (*above == 0U || above[-map->stride[axis]] == 0U) {
            continue;
        }
        if (!is_valid_number(*speed)) {
            return ppic_fail_at(view->workspace, face, ppic_validate_numbers(speed, 1));
        }
        travel[side] = *speed * view->time_step * face_flare(&view->grid, axis, cell[axis], side);
    }
    *dilatation = (travel[1] - travel[0]) / cell_width(&view->grid, axis, cell[axis]);
    return PPIC_OK;
}

static ppic_status measure_cell(const block_band *block, bool expands, band_cell *entry)
{
    const grid_view *grid = &block->view->grid;
    int32_t cell[3];
    int other_sweeps = 0;
    find_numbered(&block->numbers, entry->cell.number, cell);
    for (int axis = 0; axis < 3; axis++) {
        const bool is_swept = sweeps_along(grid, block->record->sweep, axis);
        if (is_swept || (expands && !grid->flat[axis])) {
            double along = 0.0;
            TRY(measure_along(block, axis, cell, &along));
            entry->dilatation += is_swept ? along : 0.0;
            entry->expansion += along;
            other_sweeps += !is_swept;
        }
    }
    entry->expansion /= 1 + other_sweeps;
    return PPIC_OK;
}

static ppic_status measure_dilatations(band *cells, bool expands)
{
    for (size_t n = 0; n < cells->cell_count; ++n) {
        band_cell *entry = &cells->memory->cells.items[n];
        TRY(entry->needs_dilatation ? measure_cell(cells->grid, expands, entry) : PPIC_OK);
    }
    return PPIC_OK;
}

/* Ghosts that the host has just exchanged may hold anything. */
static bool holds_fluid(const step_view *view, const int32_t cell[3])
{
    return is_valid_number(*field_at(&view->fraction, cell)) && !is_solid(&view->grid, cell);
}

/* The way to a cell runs along x, then y, then z. */
static nearby_cell describe_nearby(const block_band *block, const cell_numbers *places,
                                   const int32_t centre[3], const int32_t cell[3])
{
    const grid_view *grid = &block->view->grid;
    nearby_cell found = {.cell = {number_of(&block->numbers, cell),
                                  range_contains(&grid->cells, cell),
                                  field_at(&block->view->fraction, cell), cell_volume(grid, cell)}};
    int32_t at[3] = {centre[0], centre[1], centre[2]};
    for (int axis = 0; axis < 3; ++axis) {
        while (at[axis] != cell[axis]) {
            found.previous = number_of(places, at);
            found.is_forward = cell[axis] > at[axis];
            found.face = axis * block->numbers.count + number_of(&block->numbers, at) +
                         (found.is_forward ? block->numbers.stride[axis] : 0);
            at[axis] += found.is_forward ? 1 : -1;
            found.is_cut_off = found.is_cut_off || !holds_fluid(block->view, at);
        }
    }
    if (!holds_fluid(block->view, cell)) {
        found.cell.fraction = NULL;
    }
    return found;
}

static ppic_status list_nearby(band *cells, int32_t number, int32_t reach, bool takes_ghosts)
{
    const block_band *block = cells->grid;
    const grid_view *grid = &block->view->grid;
    const cell_range first_layer = grow_range(grid, grid->cells, 1);
    const cell_range *within = takes_ghosts ? &block->takers : &grid->cells;
    int32_t centre[3];
    find_numbered(&block->numbers, number, centre);
    cells->nearby_count = 0;
    if (!range_contains(&first_layer, centre) || !range_contains(within, centre) ||
        !holds_fluid(block->view, centre)) {
        return PPIC_OK;
    }
    const cell_range around = intersect_ranges(range_around(grid, centre, reach), within);
    const cell_numbers places = number_cells(&around);
    TRY(RESERVE(cells->memory->nearby, (size_t)places.count));
    FOR_EACH_CELL (cell, around) {
        cells->memory->nearby.items[cells->nearby_count++] =
            describe_nearby(block, &places, centre, cell);
    }
    cells->centre = (size_t)number_of(&places, centre);
    return PPIC_OK;
}

static ppic_status blame_cell(void *grid, int32_t number, ppic_status status)
{
    const block_band *block = grid;
    int32_t cell[3];
    find_numbered(&block->numbers, number, cell);
    return ppic_fail_at(block->view->workspace, cell, status);
}

band ppic_start_block_band(const step_view *view, int32_t layers, const ppic_sides *sides,
                           block_band *block)
{
    static const band_calls calls = {measure_dilatations, list_nearby, blame_cell};
    const cell_range numbered = grow_range(&view->grid, view->grid.cells, layers);
    *block = (block_band){.view = view, .numbers = number_cells(&numbered), .takers = numbered};
    for (int axis = 0; sides != NULL && axis < 3; axis++) {
        if (!has_cells_beyond(sides->kind[axis][0])) {
            block->takers.lo[axis] = view->grid.cells.lo[axis];
        }
        if (!has_cells_beyond(sides->kind[axis][1])) {
            block->takers.hi[axis] = view->grid.cells.hi[axis];
        }
    }
    return (band){.memory = &view->workspace->band, .calls = &calls, .grid = block};
}

void ppic_write_transfers(const band *cells)
{
    const block_band *block = cells->grid;
    for (size_t n = 0; n < cells->addition_count; n++) {
        const face_addition *addition = &cells->memory->additions.items[n];
        const int axis = (int)(addition->face / block->numbers.count);
        const ppic_field *volumes = &block->view->outputs.volume[axis];
        const cell_range faces = face_range(&block->view->grid, axis);
        int32_t face[3];
        find_numbered(&block->numbers, (int32_t)(addition->face % block->numbers.count), face);
        if (volumes->data != NULL && range_contains(&faces, face)) {
            *field_at(volumes, face) += addition->liquid;
        }
    }
}

/* What transport/survey.h asks of a block. */
#include "block/step/block_step.h"

#include "block/boundary.h"
#include "transport/survey.h"

grid_cell ppic_view_step_cell(const held_step *held, int32_t number, double centre[3])
{
    const block_step *job = held->grid;
    const grid_view *grid = &job->view.grid;
    int32_t cell[3];
    find_numbered(&job->cells.numbers, number, cell);
    find_cell_centre(grid, cell, centre);
    return (grid_cell){number, range_contains(&grid->cells, cell),
                       field_at(&job->view.fraction, cell), cell_volume(grid, cell)};
}

static void describe_face(const block_step *job, const int32_t cell[3], int axis, int side,
                          near_face *face)
{
    const grid_view *grid = &job->view.grid;
    const cell_numbers *numbers = &job->cells.numbers;
    const double sign = 2.0 * side - 1.0;
    int32_t above[3], beyond[3];
    shift_cell(cell, axis, side, above);
    shift_cell(cell, axis, 2 * side - 1, beyond);
    *face = (near_face){.number = range_contains(&numbers->range, above)
                                      ? axis * numbers->count + number_of(numbers, above)
                                      : NOWHERE,
                        .other = NOWHERE,
                        .triangle_count = 2,
                        .is_forward = side == 1,
                        .area = face_area(grid, axis, above)};
    for (int i = 0; i < 3; ++i) {
        face->half[i] = i == axis ? 0.0 : 0.5 * cell_width(grid, i, cell[i]);
    }
    face->normal[axis] = sign;
    face->arms[0][axis] = 0.5 * sign * cell_width(grid, axis, cell[axis]);
    if (range_contains(&job->cells.takers, beyond) && !is_solid(grid, beyond)) {
        face->other = ppic_find_original(&job->view, &job->held, beyond);
        face->arms[1][axis] = -0.5 * sign * cell_width(grid, axis, beyond[axis]);
    }
}

ppic_status ppic_list_step_faces(held_step *held, int32_t number, size_t *count)
{
    const block_step *job = held->grid;
    int32_t cell[3];
    find_numbered(&job->cells.numbers, number, cell);
    TRY(RESERVE(held->store->buffers.faces, BOX_FACES));
    *count = 0;
    for (int face = 0; face < BOX_FACES; ++face) {
        if (!job->view.grid.flat[face / 2]) {
            describe_face(job, cell, face / 2, face % 2,
                          &held->store->buffers.faces.items[(*count)++]);
        }
    }
    return PPIC_OK;
}

/* The bits in which a row of phases differs from those beside it. */
static unsigned compare_rows(const uint8_t *phases, const ptrdiff_t steps[3], size_t length)
{
    uint8_t differences = 0;
    for (int axis = 0; axis < 3; ++axis) {
        const uint8_t *below = phases - steps[axis], *above = phases + steps[axis];
        for (size_t n = 0; n < length; ++n) {
            differences |= (uint8_t)((phases[n] ^ below[n]) | (phases[n] ^ above[n]));
        }
    }
    return differences;
}

/* Solid cells have no phases, and may hold any fraction. */
static bool has_sharp_face(const uint8_t *phases, const double *fraction, const ptrdiff_t steps[3])
{
    bool has_one = false;
    for (int face = 0; *phases != 0U && face < BOX_FACES; ++face) {
        const ptrdiff_t step = face % 2 == 0 ? -steps[face / 2] : steps[face / 2];
        has_one = has_one || (is_mostly_liquid(*phases ^ phases[step]) && phases[step] != 0U &&
                              is_sharp_face(*fraction, fraction[step]));
    }
    return has_one;
}

ppic_status ppic_list_step_sharp(held_step *held, size_t *count)
{
    const block_step *job = held->grid;
    const grid_view *grid = &job->view.grid;
    const cell_numbers *numbers = &job->cells.numbers;
    const uint8_t *phases = job->view.workspace->block_step.phases.items;
    const cell_range cells = intersect_ranges(grow_range(grid, grid->cells, 1), &job->held.known);
    const size_t length = range_length(&cells, 0);
    ptrdiff_t steps[3];
    for (int axis = 0; axis < 3; ++axis) {
        steps[axis] = grid->flat[axis] ? 0 : numbers->stride[axis];
    }
    *count = 0;
    const cell_range starts = end_layer(cells, 0, 0);
    FOR_EACH_CELL (cell, starts) {
        const int32_t first = number_of(numbers, cell);
        const bool is_crossed = is_mostly_liquid(compare_rows(phases + first, steps, length));
        for (int32_t n = first; is_crossed && n < first + (int32_t)length; ++n) {
            if (has_sharp_face(phases + n, held->fractions + n, steps)) {
                TRY(RESERVE(held->store->buffers.sharp, *count + 1));
                held->store->buffers.sharp.items[(*count)++] = n;
            }
        }
    }
    return PPIC_OK;
}

/* A periodic face is at both ends, and a solid may hide it from one. */
void ppic_write_step_face(const held_step *held, const ppic_field fields[3], ptrdiff_t face,
                          double share)
{
    const block_step *job = held->grid;
    const int axis = (int)(face / job->cells.numbers.count);
    const cell_range written = find_written_faces(job, axis), *own = &job->view.grid.cells;
    int32_t above[3];
    find_numbered(&job->cells.numbers, (int32_t)(face % job->cells.numbers.count), above);
    if (fields[axis].data == NULL || !range_contains(&written, above)) {
        return;
    }
    *field_at(&fields[axis], above) = share;
    if (job->view.periodic[axis] &&
        (above[axis] == own->lo[axis] || above[axis] == own->hi[axis])) {
        above[axis] = above[axis] == own->lo[axis] ? own->hi[axis] : own->lo[axis];
        *field_at(&fields[axis], above) = share;
    }
}

/* Of the faces across an axis, along x from `first`. A side that is solid, or beyond the grid's
 * end, has no say. */
static void wet_pure_row(const block_step *job, int axis, const int32_t first[3], int32_t length,
                         const ppic_field *field)
{
    const cell_numbers *numbers = &job->cells.numbers;
    const cell_range *fluid = &job->cells.takers;
    const ptrdiff_t start = number_of(numbers, first), step = numbers->stride[axis];
    const uint8_t *phases = job->view.workspace->block_step.phases.items + start;
    const double *fractions = job->step.held.fractions + start;
    double *shares = field_at(field, first);
    for (int32_t n = 0; n < length; ++n) {
        double share = is_mostly_liquid(phases[n]);
        const int32_t index = first[axis] + (axis == 0 ? n : 0);
        const bool has_below = index > fluid->lo[axis] && phases[n - step] != 0U;
        const bool has_above = index < fluid->hi[axis] && phases[n] != 0U;
        if (phases[n] != phases[n - step] && (has_below || has_above)) {
            share = find_pure_wetted(fractions[has_below ? n - step : n],
                                     fractions[has_above ? n : n - step]);
        }
        shares[n * field->stride[0]] = has_below || has_above ? share : 0.0;
    }
}

void ppic_wet_pure_step_faces(const held_step *held, const ppic_field fields[3])
{
    const block_step *job = held->grid;
    for (int axis = 0; axis < 3; ++axis) {
        if (fields[axis].data == NULL || job->view.grid.flat[axis]) {
            continue;
        }
        const cell_range faces = find_written_faces(job, axis), starts = end_layer(faces, 0, 0);
        FOR_EACH_CELL (first, starts) {
            wet_pure_row(job, axis, first, (int32_t)range_length(&faces, 0), &fields[axis]);
        }
    }
}

/* The force that ppic_step writes: the stencil's, and then what thin contents and a field of
 * tension make of it. */
#include "block/step/block_step.h"

#include "block/forces.h"
#include "tension/varying.h"

/* Of the low face of `cell`. False if the fluid ends there, and that side's cell is NOWHERE. */
static inline bool describe_face(const block_step *job, int axis, const int32_t cell[3],
                                 tension_face *face)
{
    const grid_view *grid = &job->view.grid;
    *face = (tension_face){.cells = {NOWHERE, NOWHERE}, .tension = job->step.options.tension};
    face->normal[axis] = 1.0;
    for (int side = 0; side < 2; ++side) {
        int32_t beside[3];
        shift_cell(cell, axis, side - 1, beside);
        const double width = cell_width(grid, axis, beside[axis]);
        face->arms[side][axis] = (0.5 - side) * width;
        face->distance += 0.5 * width;
        if (range_contains(&job->cells.takers, beside) && !is_solid(grid, beside)) {
            face->cells[side] = ppic_find_original(&job->view, &job->held, beside);
        }
    }
    return face->cells[0] != NOWHERE && face->cells[1] != NOWHERE;
}

static void add_thin_forces(const block_step *job, int axis, const cell_range *faces)
{
    const uint8_t *phases = job->view.workspace->block_step.phases.items;
    const cell_numbers *numbers = &job->cells.numbers;
    FOR_EACH_CELL (cell, *faces) {
        const uint8_t *above = phases + number_of(numbers, cell);
        tension_face face;
        if (((*above | above[-numbers->stride[axis]]) & IS_MIXED) != 0 &&
            describe_face(job, axis, cell, &face)) {
            ppic_add_thin_force(&job->step, &face, field_at(&job->fields.force[axis], cell));
        }
    }
}

/* At a side of the block, whose ghosts may stand for other cells or for none. */
static void write_side_force(const block_step *job, force_inputs *stencil, int axis,
                             const int32_t cell[3])
{
    const cell_range faces = find_written_faces(job, axis);
    if (!range_contains(&faces, cell)) {
        return;
    }
    tension_face face;
    const bool is_inner = describe_face(job, axis, cell, &face);
    const tension_cell *sides[2] = {find_tension_cell(&job->step, face.cells[0]),
                                    find_tension_cell(&job->step, face.cells[1])};
    const double place = face.arms[0][axis] / face.distance;
    const double *above = field_at(&stencil->fraction, cell);
    double *force = field_at(&job->fields.force[axis], cell);
    if (is_inner) {
        *force = find_varying_force(&job->step, sides, place, true, &face);
    } else if (memcmp(above, above - stencil->fraction.stride[axis], sizeof *above) != 0) {
        stencil->tension = find_face_tension(sides, place);
        *force = ppic_find_force_across(stencil, axis, cell);
    }
}

/* On the low face of `cell`, which has that number. Both its cells are the block's own. */
static inline void write_inner_force(const block_step *job, int axis, const int32_t cell[3],
                                     int32_t number)
{
    const whole_step *step = &job->step;
    const grid_view *grid = &job->view.grid;
    const int32_t stride = (int32_t)job->cells.numbers.stride[axis];
    const tension_cell *sides[2] = {find_tension_cell(step, number - stride),
                                    find_tension_cell(step, number)};
    int32_t below[3];
    shift_cell(cell, axis, -1, below);
    if (is_solid(grid, below) || is_solid(grid, cell)) {
        return;
    }
    const double halves[2] = {0.5 * cell_width(grid, axis, below[axis]),
                              0.5 * cell_width(grid, axis, cell[axis])};
    tension_face face = {{number - stride, number}, .distance = halves[0] + halves[1]};
    face.normal[axis] = 1.0;
    face.arms[0][axis] = halves[0];
    face.arms[1][axis] = -halves[1];
    *field_at(&job->fields.force[axis], cell) =
        find_varying_force(step, sides, halves[0] / face.distance, true, &face);
}

/* Replaces the force on the faces across an axis of a cell whose tension was read. */
static void write_cell_forces(const block_step *job, force_inputs *stencil, int axis,
                              const int32_t cell[3], int32_t number)
{
    const cell_range *own = &job->view.grid.cells;
    const int32_t next = number + (int32_t)job->cells.numbers.stride[axis];
    for (int side = 0; side < 2; ++side) {
        int32_t face[3];
        shift_cell(cell, axis, side, face);
        if (face[axis] == own->lo[axis] || face[axis] == own->hi[axis]) {
            write_side_force(job, stencil, axis, face);
            if (job->view.periodic[axis]) {
                face[axis] = face[axis] == own->lo[axis] ? own->hi[axis] : own->lo[axis];
                write_side_force(job, stencil, axis, face);
            }
        } else if (range_contains(own, face) &&
                   (side == 0 || find_tension_cell(&job->step, next) == NULL)) {
            write_inner_force(job, axis, face, side == 0 ? number : next);
        }
    }
}

void ppic_write_step_forces(const block_step *job)
{
    const step_memory *memory = job->step.memory;
    const ppic_field *forces = job->fields.force;
    const bool varies = has_tension_field(&job->step);
    if (!job->step.wants_measures) {
        return;
    }
    force_inputs stencil = {job->view.grid,
                            job->step.options.tension,
                            job->view.fraction,
                            view_own(job, memory->buffers.measures.items, 0),
                            view_own(job, memory->buffers.measures.items, 1),
                            .is_unbent = varies};
    for (int axis = 0; axis < 3; ++axis) {
        const cell_range faces = find_written_faces(job, axis);
        if (forces[axis].data != NULL) {
            ppic_write_forces(&stencil, axis, &faces, &forces[axis]);
        }
        if (forces[axis].data != NULL && !varies && has_thin_tension(&job->step)) {
            add_thin_forces(job, axis, &faces);
        }
    }
    stencil.is_unbent = false;
    for (size_t n = 0; varies && n < memory->tension_count; ++n) {
        const int32_t number = memory->buffers.tension_cells.items[n].number;
        int32_t cell[3];
        find_numbered(&job->cells.numbers, number, cell);
        for (int axis = 0; axis < 3; ++axis) {
            if (forces[axis].data != NULL) {
                write_cell_forces(job, &stencil, axis, cell, number);
            }
        }
    }
}

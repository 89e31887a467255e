/* Between the host's fields and the step's own. */
#include "block/step/block_step.h"

bool ppic_read_step_cells(const void *grid, const ppic_field *field, double *values)
{
    const block_step *job = grid;
    const ppic_field own = view_own(job, values, 0);
    const cell_range *cells = &job->view.grid.cells;
    cell_row row = first_row(cells, &own);
    bool has_changed = false;
    do {
        const double *from = field_at(field, row.first);
        const double *to = field_at(&own, row.first);
        const bool is_packed = field->stride[row.axis] == 1 && own.stride[row.axis] == 1;
        const ptrdiff_t run = is_packed ? row.length : 1;
        for (ptrdiff_t n = 0; n < row.length && !has_changed; n += run) {
            has_changed = memcmp(from + n * field->stride[row.axis], to + n * own.stride[row.axis],
                                 (size_t)run * sizeof *to) != 0;
        }
    } while (!has_changed && next_row(&row));
    if (has_changed) {
        ppic_copy_range(cells, field, &own);
    }
    return has_changed;
}

void ppic_write_step_cells(const void *grid, const double *values, const ppic_field *field,
                           bool is_fraction)
{
    const block_step *job = grid;
    cell_range written = job->cells.numbers.range;
    if (job->fields.are_shared != 0) {
        written = job->view.grid.cells;
    } else if (!is_fraction) {
        written = intersect_ranges(written, &job->view.within_inflows);
    }
    if (field->data != NULL) {
        const ppic_field own = view_own(job, values, 0);
        ppic_copy_range(&written, &own, field);
    }
}

void ppic_read_step_flow(const block_step *job)
{
    const grid_view *grid = &job->view.grid;
    for (int axis = 0; axis < 3; ++axis) {
        if (!grid->flat[axis]) {
            const cell_range faces =
                has_cells_beyond(job->sides.kind[axis][1]) ? grid->cells : face_range(grid, axis);
            ppic_copy_range(&faces, &job->velocity[axis], &job->view.velocity[axis]);
        }
    }
}

void ppic_write_step_outputs(const block_step *job)
{
    const step_buffers *buffers = &job->step.memory->buffers;
    const ppic_step_fields *fields = &job->fields;
    for (int axis = 0; axis < 3; ++axis) {
        const cell_range faces = find_written_faces(job, axis);
        if (fields->flux[axis].data != NULL) {
            const ppic_field fluxes = view_own(job, buffers->fluxes.items, axis);
            ppic_copy_range(&faces, &fluxes, &fields->flux[axis]);
        }
    }
    ppic_write_step_forces(job);
    if (job->step.wants_measures) {
        ppic_write_step_cells(job, buffers->measures.items, &fields->curvature, false);
        ppic_write_step_cells(job, buffers->measures.items + job->step.cell_count, &fields->area,
                              false);
    }
}

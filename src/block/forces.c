#include "block/forces.h"

#include "block/cell_row.h"
#include "block/scan.h"
#include "tension/force.h"

static ppic_status validate_widths(ppic_workspace *workspace, const grid_view *grid,
                                   const cell_range *read)
{
    for (int axis = 0; axis < 3; ++axis) {
        int32_t cell[3] = {grid->cells.lo[0], grid->cells.lo[1], grid->cells.lo[2]};
        for (cell[axis] = read->lo[axis]; cell[axis] < read->hi[axis]; ++cell[axis]) {
            if (cell_width(grid, axis, cell[axis]) < LEAST_DIVISOR) {
                return ppic_fail_at(workspace, cell, PPIC_OUT_OF_RANGE);
            }
        }
    }
    return PPIC_OK;
}

static ppic_status validate_row(ppic_workspace *workspace, const force_inputs *in,
                                const cell_row *row)
{
    const double *curvature = field_at(&in->curvature, row->first);
    const double *area = field_at(&in->area, row->first);
    for (ptrdiff_t n = 0; n < row->length; ++n) {
        const double kappa = curvature[n * in->curvature.stride[row->axis]];
        const double patch = area[n * in->area.stride[row->axis]];
        if ((magnitude_bits(kappa) | magnitude_bits(patch)) != 0U) {
            int32_t cell[3];
            find_row_cell(row, n, cell);
            const ppic_status status = validate_measures(kappa, patch);
            if (status != PPIC_OK && !is_solid(&in->grid, cell)) {
                return ppic_fail_at(workspace, cell, status);
            }
        }
    }
    return PPIC_OK;
}

static ppic_status validate_fields(ppic_workspace *workspace, const force_inputs *in)
{
    const cell_range read = grow_range(&in->grid, in->grid.cells, 1);
    TRY(validate_widths(workspace, &in->grid, &read));
    TRY(ppic_scan_fractions(workspace, &in->grid, &in->fraction, &read, NULL));
    cell_row row = first_row(&read, &in->curvature);
    do {
        TRY(validate_row(workspace, in, &row));
    } while (next_row(&row));
    return PPIC_OK;
}

double ppic_find_force_across(const force_inputs *in, int axis, const int32_t cell[3])
{
    int32_t below[3] = {cell[0], cell[1], cell[2]};
    --below[axis];
    if (is_solid(&in->grid, below) || is_solid(&in->grid, cell)) {
        return 0.0;
    }
    const double fractions[2] = {*field_at(&in->fraction, below), *field_at(&in->fraction, cell)};
    if (in->is_unbent) {
        return 0.0 * (fractions[1] - fractions[0]); /* With the sign that the formula gives. */
    }
    const double distance =
        0.5 * (cell_width(&in->grid, axis, below[axis]) + cell_width(&in->grid, axis, cell[axis]));
    const double curvatures[2] = {*field_at(&in->curvature, below),
                                  *field_at(&in->curvature, cell)};
    const double areas[2] = {*field_at(&in->area, below), *field_at(&in->area, cell)};
    return face_force(in->tension, distance, fractions, curvatures, areas);
}

static void write_row(const force_inputs *in, int axis, const cell_row *row,
                      const ppic_field *force)
{
    const double *above = field_at(&in->fraction, row->first);
    const double *below = above - in->fraction.stride[axis];
    const ptrdiff_t step = in->fraction.stride[row->axis];
    double *out = field_at(force, row->first);
    for (ptrdiff_t n = 0; n < row->length; ++n) {
        double value = 0.0;
        /* Bits, since a solid cell may hold a signalling NaN. */
        if (memcmp(above + n * step, below + n * step, sizeof *above) != 0) {
            int32_t cell[3];
            find_row_cell(row, n, cell);
            value = ppic_find_force_across(in, axis, cell);
        }
        out[n * force->stride[row->axis]] = value;
    }
}

void ppic_write_forces(const force_inputs *in, int axis, const cell_range *faces,
                       const ppic_field *force)
{
    cell_row row = first_row(faces, force);
    do {
        write_row(in, axis, &row, force);
    } while (next_row(&row));
}

ppic_status ppic_compute_forces(ppic_workspace *workspace, const ppic_block *block, double tension,
                                const ppic_field *fraction, const ppic_field *curvature,
                                const ppic_field *area, const ppic_field force[3])
{
    force_inputs in = {.tension = tension};
    TRY(ppic_view_block(workspace, block, 1, &in.grid));
    if (workspace == NULL || force == NULL) {
        return PPIC_NULL_POINTER;
    }
    TRY(validate_at_least(tension, 0.0));
    TRY(ppic_view_field(&in.grid, fraction, &in.fraction));
    TRY(ppic_view_field(&in.grid, curvature, &in.curvature));
    TRY(ppic_view_field(&in.grid, area, &in.area));
    ppic_field outputs[3] = {{0}};
    for (int axis = 0; axis < 3; ++axis) {
        if (force[axis].data != NULL || !in.grid.flat[axis]) {
            TRY(ppic_view_field(&in.grid, &force[axis], &outputs[axis]));
        }
    }
    /* The zeros of a flat axis are of no use, so a host may well send them anywhere. */
    ppic_field telling[3] = {{0}};
    for (int axis = 0; axis < 3; ++axis) {
        telling[axis] = in.grid.flat[axis] ? telling[axis] : outputs[axis];
    }
    TRY(ppic_check_outputs(&in.grid, telling, 3));
    TRY(validate_fields(workspace, &in));
    for (int axis = 0; axis < 3; ++axis) {
        cell_range faces = in.grid.cells;
        faces.hi[axis] += in.grid.flat[axis] ? 0 : 1;
        if (outputs[axis].data != NULL) {
            ppic_write_forces(&in, axis, &faces, &outputs[axis]);
        }
    }
    return PPIC_OK;
}

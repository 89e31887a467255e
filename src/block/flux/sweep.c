/* What the sweeps of both schemes share. */
#include "block/flux/sweep.h"

#include "block/flux/speeds.h"

int ppic_plan_sweeps(const grid_view *grid, bool is_unsplit, bool is_reversed,
                     sweep_record records[MOST_SWEEPS])
{
    if (is_unsplit) {
        records[0].sweep = PPIC_SWEEP_UNSPLIT;
        return 1;
    }
    int count = 0;
    for (int n = 0; n < 3; n++) {
        const int axis = is_reversed ? 2 - n : n;
        if (!grid->flat[axis]) {
            records[count++].sweep = (ppic_sweep)axis;
        }
    }
    return count;
}

ppic_status ppic_open_sweep(const step_view *step, int number, int32_t layers, cell_list *mixed,
                            sweep_record *record)
{
    ppic_workspace *workspace = step->workspace;
    const cell_range read = grow_range(&step->grid, step->grid.cells, layers);
    record->phases = ppic_lay_out_map(&step->grid, &step->fraction, &read);
    TRY(ppic_reserve_phases(&workspace->sweep.cell_phases[number].memory, &record->phases));
    TRY(ppic_scan_phases(workspace, &step->grid, &step->fraction, &read, &record->phases, mixed));
    return ppic_check_speeds(step, record->sweep, &record->phases);
}

ppic_status ppic_find_fluxes(const step_view *step, int number, sweep_record *record)
{
    flux_buffer *memory = &step->workspace->sweep.fluxes[number];
    record->count = 0;
    if (record->sweep == PPIC_SWEEP_UNSPLIT) {
        return ppic_find_unsplit_fluxes(step, memory, record);
    }
    return step->grid.flat[record->sweep] ? PPIC_OK : ppic_find_split_fluxes(step, memory, record);
}

/* Where the fluxes of one phase go. */
typedef struct flux_writer {
    const step_view *step;
    const sweep_record *record;
    const ppic_fluxes *fields;
    bool of_gas;
} flux_writer;

static void write_face(const flux_writer *writer, const face_flux *face)
{
    const ppic_moments flux = ppic_measure_flux(writer->step, writer->record, face, writer->of_gas);
    const ppic_field *volume = &writer->fields->volume[face->axis];
    if (volume->data != NULL) {
        *field_at(volume, face->cell) = flux.volume;
    }
    for (int i = 0; writer->step->with_first_moments && i < 3; i++) {
        const ppic_field *field = &writer->fields->first[face->axis][i];
        if (field->data != NULL) {
            *field_at(field, face->cell) = flux.first[i];
        }
    }
}

/* Writes a row of faces as if none were listed. */
static void write_row(const flux_writer *writer, int axis, const cell_row *row)
{
    const step_view *step = writer->step;
    const uint8_t *phases = phases_at(&writer->record->phases, row->first);
    const ptrdiff_t phase_stride = writer->record->phases.stride[row->axis];
    const ppic_field *field = &writer->fields->volume[axis];
    double *volumes = step->with_first_moments ? NULL : field_at(field, row->first);
    for (ptrdiff_t n = 0; n < row->length; n++) {
        const bool is_liquid = is_mostly_liquid(phases[n * phase_stride]);
        if (volumes != NULL && is_liquid == writer->of_gas) {
            volumes[n * field->stride[row->axis]] = 0.0;
            continue;
        }
        int32_t cell[3];
        find_row_cell(row, n, cell);
        face_flux face = blank_flux(step, axis, cell);
        face.on_liquid = is_liquid && count_solid_sides(&step->grid, axis, cell) == 0;
        write_face(writer, &face);
    }
}

void ppic_write_fluxes(const step_view *step, const sweep_record *record, const ppic_fluxes *fields,
                       bool of_gas)
{
    const flux_writer writer = {step, record, fields, of_gas};
    bool is_wanted = false;
    for (int axis = 0; axis < 3; axis++) {
        const ppic_field *first = fields->first[axis];
        if (sweeps_along(&step->grid, record->sweep, axis) &&
            (fields->volume[axis].data != NULL || first[0].data != NULL || first[1].data != NULL ||
             first[2].data != NULL)) {
            const cell_range faces = face_range(&step->grid, axis);
            cell_row row = first_row_along(&faces, record->phases.axes);
            do {
                write_row(&writer, axis, &row);
            } while (next_row(&row));
            is_wanted = true;
        }
    }
    for (size_t n = 0; is_wanted && n < record->count; n++) {
        write_face(&writer, &record->faces[n]);
    }
}

/* Writing a sweep's fluxes into the host's fields: the unlisted value everywhere, then the list. */
#include "advect/sweep.h"

static void write_volume_row(const step_view *step, const phase_map *map, int axis,
                             const int32_t first[3], int along, int32_t end)
{
    const ppic_field *field = &step->outputs.volume[axis];
    double *volumes = field_at(field, first);
    const uint8_t *phases = phases_at(map, first);
    const ptrdiff_t volume_stride = field->stride[along];
    const ptrdiff_t phase_stride = map->stride[along];
    const ptrdiff_t count = (ptrdiff_t)end - first[along];
    for (ptrdiff_t n = 0; n < count; n++) {
        double volume = 0.0;
        if (is_mostly_liquid(phases[n * phase_stride])) {
            int32_t cell[3] = {first[0], first[1], first[2]};
            cell[along] += (int32_t)n;
            volume = face_area(&step->grid, axis, cell) * face_travel(step, axis, cell);
        }
        volumes[n * volume_stride] = volume;
    }
}

static void write_first_moments(const step_view *step, const sweep_record *record,
                                const face_flux *face)
{
    double whole[3] = {0.0, 0.0, 0.0};
    if (face->on_liquid && record->sweep == PPIC_SWEEP_UNSPLIT) {
        ppic_unsplit_whole_moments(step, record, face, whole);
    } else if (face->on_liquid) {
        whole[face->axis] =
            -0.5 * face->travel * face->travel * face_area(&step->grid, face->axis, face->cell);
    }
    for (int i = 0; i < 3; i++) {
        const ppic_field *field = &step->outputs.first[face->axis][i];
        if (field->data != NULL) {
            *field_at(field, face->cell) = whole[i] + face->first[i];
        }
    }
}

static void write_moment_row(const step_view *step, const sweep_record *record, int axis,
                             const int32_t first[3], int along, int32_t end)
{
    face_flux face = {
        {first[0], first[1], first[2]}, (uint8_t)axis, false, 0.0, 0.0, {0.0, 0.0, 0.0}};
    for (; face.cell[along] < end; face.cell[along]++) {
        face.on_liquid = is_mostly_liquid(*phases_at(&record->phases, face.cell)) &&
                         count_solid_sides(&step->grid, axis, face.cell) == 0;
        face.travel = face_travel(step, axis, face.cell);
        write_first_moments(step, record, &face);
    }
}

static void write_unlisted(const step_view *step, const sweep_record *record, int axis)
{
    const bool with_volumes = step->outputs.volume[axis].data != NULL;
    if (!with_volumes && !step->with_first_moments) {
        return;
    }
    const cell_range faces = face_range(&step->grid, axis);
    const int *axes = record->phases.axes;
    int32_t cell[3] = {faces.lo[0], faces.lo[1], faces.lo[2]};
    do {
        if (with_volumes) {
            write_volume_row(step, &record->phases, axis, cell, axes[0], faces.hi[axes[0]]);
        }
        if (step->with_first_moments) {
            write_moment_row(step, record, axis, cell, axes[0], faces.hi[axes[0]]);
        }
    } while (next_row(&faces, axes, cell));
}

void ppic_write_fluxes(const step_view *step, const sweep_record *record)
{
    for (int axis = 0; axis < 3; axis++) {
        if (sweeps_along(&step->grid, record->sweep, axis)) {
            write_unlisted(step, record, axis);
        }
    }
    for (size_t n = 0; n < record->count; n++) {
        const face_flux *face = &record->faces[n];
        const ppic_field *volume = &step->outputs.volume[face->axis];
        if (volume->data != NULL) {
            *field_at(volume, face->cell) = face_area(&step->grid, face->axis, face->cell) *
                                            ((face->on_liquid ? face->travel : 0.0) + face->excess);
        }
        if (step->with_first_moments) {
            write_first_moments(step, record, face);
        }
    }
}

#include "fields/fields.h"

#include "geometry/paraboloid.h"

static void place_patch(const whole_step *step, size_t slot, placed_patch *placed)
{
    static const double middle[3] = {0.0, 0.0, 0.0};
    const held_step *held = &step->held;
    const held_cell *cell = &held->store->buffers.cells.items[slot];
    const cell_patches *patches = patches_of(held->store, cell);
    int nearer = 0;
    if (patches->count > 1) {
        (void)ppic_measure_distance(step, slot, middle, &nearer);
    }
    placed->number = held->calls->view_cell(held, cell->stored.number, placed->centroid).number;
    for (int i = 0; i < 3; ++i) {
        placed->centroid[i] += patches->items[nearer].centre[i];
        placed->normal[i] = patches->items[nearer].normal[i];
    }
}

/* A cell's sharp faces are its patch. Where their normals cancel, the first stands for all. */
static ppic_status place_sharp_faces(held_step *held, int32_t number, placed_patch *placed)
{
    double centre[3], area = 0.0;
    const grid_cell cell = held->calls->view_cell(held, number, centre);
    const double sign = *cell.fraction > 0.5 ? 1.0 : -1.0;
    size_t count = 0;
    *placed = (placed_patch){.number = NOWHERE};
    TRY(cell.is_owned ? held->calls->list_faces(held, number, &count) : PPIC_OK);
    for (size_t n = 0; n < count; ++n) {
        const near_face *face = &held->store->buffers.faces.items[n];
        if (face->other == NOWHERE ||
            !is_sharp_face(*cell.fraction, held->fractions[face->other]) ||
            sign * dot(placed->normal, face->normal) < -0.5 * face->area) {
            continue;
        }
        area += face->area;
        for (int i = 0; i < 3; ++i) {
            placed->centroid[i] += face->area * face->arms[0][i];
            placed->normal[i] += sign * face->area * face->normal[i];
        }
    }
    for (int i = 0; i < 3 && area > 0.0; ++i) {
        placed->number = number;
        placed->centroid[i] = centre[i] + placed->centroid[i] / area;
    }
    (void)normalise_any(placed->normal);
    return PPIC_OK;
}

/* Sharp faces come last, and so replace the patch of a wisp. */
static ppic_status place_patches(whole_step *step, size_t sharp_count)
{
    held_step *held = &step->held;
    field_buffers *buffers = &step->memory->buffers.fields;
    TRY(RESERVE(buffers->patches, held->store->owned_count + sharp_count));
    for (size_t slot = 0; slot < held->store->owned_count; ++slot) {
        if (held->store->buffers.patches.items[slot].count > 0) {
            place_patch(step, slot, &buffers->patches.items[step->placed_count++]);
        }
    }
    for (size_t n = 0; n < sharp_count; ++n) {
        placed_patch *placed = &buffers->patches.items[step->placed_count];
        TRY(place_sharp_faces(held, held->store->buffers.sharp.items[n], placed));
        step->placed_count += placed->number != NOWHERE;
    }
    return PPIC_OK;
}

ppic_status ppic_find_fields(whole_step *step)
{
    const ppic_geometry_fields *fields = step->options.geometry;
    const bool wants_patches = has_any(fields->centroid) || has_any(fields->normal);
    size_t sharp_count = 0;
    TRY(ppic_survey_step(step));
    LOCALLY(&step->ranks, step->held.calls->list_sharp(&step->held, &sharp_count));
    LOCALLY(&step->ranks, ppic_view_upright_sheets(step));
    LOCALLY(&step->ranks, wants_patches ? place_patches(step, sharp_count) : PPIC_OK);
    LOCALLY(&step->ranks, has_any(fields->wetted) ? ppic_find_wetted(step) : PPIC_OK);
    if (fields->distance.data == NULL) {
        return PPIC_OK;
    }
    LOCALLY(&step->ranks, ppic_find_distances(step, sharp_count));
    TRY(agree(&step->ranks, NULL));
    const cell_values distances = {step->memory->buffers.fields.distances.items, 1, 0, 1};
    return share_values(&step->ranks, &step->calls->tracers, step->grid, &distances, NULL);
}

void ppic_write_fields(const whole_step *step)
{
    const ppic_geometry_fields *fields = step->options.geometry;
    const field_buffers *buffers = &step->memory->buffers.fields;
    const held_calls *calls = step->held.calls;
    for (int k = 0; k < 6; ++k) {
        const ppic_field *field = k < 3 ? &fields->centroid[k] : &fields->normal[k - 3];
        if (field->data == NULL) {
            continue;
        }
        calls->clear(step->grid, field);
        for (size_t n = 0; n < step->placed_count; ++n) {
            const placed_patch *placed = &buffers->patches.items[n];
            *calls->locate(step->grid, field, placed->number) =
                k < 3 ? placed->centroid[k] : placed->normal[k - 3];
        }
    }
    if (fields->distance.data != NULL) {
        step->calls->write_cells(step->grid, buffers->distances.items, &fields->distance, false);
    }
    if (has_any(fields->wetted)) {
        ppic_write_wetted(step);
    }
}

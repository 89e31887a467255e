/* The liquid's share of each face. A pure cell decides it for all its faces, and the grid writes
 * those. Between two mixed cells it is the mean of what their contents wet. */
#include "fields/fields.h"

static ppic_status wet_cell_faces(whole_step *step, const held_cell *cell, size_t *total)
{
    held_step *held = &step->held;
    field_buffers *buffers = &step->memory->buffers.fields;
    size_t listed = 0, count = 0;
    TRY(held->calls->list_faces(held, cell->stored.number, &listed));
    near_face *faces = held->store->buffers.faces.items;
    for (size_t n = 0; n < listed; ++n) {
        if (faces[n].other == NOWHERE || is_mixed(held->fractions[faces[n].other])) {
            faces[count++] = faces[n];
        }
    }
    ppic_wet_faces(held, cell, faces, count);
    TRY(RESERVE(buffers->faces, *total + count));
    for (const near_face *face = faces; face < faces + count; ++face) {
        buffers->faces.items[(*total)++] =
            (wetted_face){face->number,
                          face->other,
                          face->is_forward,
                          {face->normal[0], face->normal[1], face->normal[2]},
                          face->wetted};
    }
    return PPIC_OK;
}

ppic_status ppic_find_wetted(whole_step *step)
{
    const held_store *store = step->held.store;
    field_buffers *buffers = &step->memory->buffers.fields;
    size_t total = 0;
    TRY(RESERVE(buffers->face_starts, store->mixed_count + 1));
    buffers->face_starts.items[0] = 0;
    for (size_t slot = 0; slot < store->mixed_count; ++slot) {
        TRY(wet_cell_faces(step, &store->buffers.cells.items[slot], &total));
        buffers->face_starts.items[slot + 1] = total;
    }
    return PPIC_OK;
}

/* A block's periodic face has another number on each side, but is the only one with its normal. */
static double find_other_share(const whole_step *step, int32_t number, const wetted_face *face)
{
    const field_buffers *buffers = &step->memory->buffers.fields;
    const size_t *starts =
        buffers->face_starts.items + step->held.store->buffers.index.items[face->other] - 1;
    double share = face->share;
    for (size_t n = starts[0]; n < starts[1]; ++n) {
        const wetted_face *other = &buffers->faces.items[n];
        if (other->other == number && other->is_forward != face->is_forward) {
            if (other->number == face->number) {
                return other->share;
            }
            share = dot(other->normal, face->normal) < 0.0 ? other->share : share;
        }
    }
    return share;
}

void ppic_write_wetted(const whole_step *step)
{
    const held_step *held = &step->held;
    const field_buffers *buffers = &step->memory->buffers.fields;
    const ppic_field *fields = step->options.geometry->wetted;
    held->calls->wet_pure_faces(held, fields);
    for (size_t slot = 0; slot < held->store->mixed_count; ++slot) {
        const held_cell *cell = &held->store->buffers.cells.items[slot];
        const size_t *starts = buffers->face_starts.items + slot;
        for (size_t n = starts[0]; n < starts[1]; ++n) {
            const wetted_face *face = &buffers->faces.items[n];
            /* A ghost speaks only for a face of an owned solid. */
            if (face->other == NOWHERE && face->number != NOWHERE) {
                held->calls->write_face(held, fields, face->number, face->share);
            } else if (cell->is_owned) {
                held->calls->write_face(
                    held, fields, face->number,
                    0.5 * (face->share + find_other_share(step, cell->stored.number, face)));
            }
        }
    }
}

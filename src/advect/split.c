/* Fluxes of a Weymouth-Yue sweep: the liquid in a slab of the upwind cell, |u| dt thick. */
#include "advect/sweep.h"

enum { BATCH = 32 };

/* Slabs that wait to be clipped together, each about the centre of its cell. */
typedef struct slab_batch {
    face_flux *faces[BATCH];
    ppic_box slabs[BATCH];
    ppic_paraboloid surfaces[BATCH];
    size_t count;
} slab_batch;

static ppic_status find_first_moments(const slab_batch *batch)
{
    ppic_moments moments[BATCH];
    TRY(ppic_clip_boxes(batch->count, batch->slabs, batch->surfaces, moments));
    for (size_t n = 0; n < batch->count; n++) {
        face_flux *face = batch->faces[n];
        const ppic_box *slab = &batch->slabs[n];
        const bool forward = face->travel > 0.0;
        moments[n].first[face->axis] -=
            moments[n].volume * (forward ? slab->hi : slab->lo)[face->axis];
        for (int i = 0; i < 3; i++) {
            face->first[i] = forward ? moments[n].first[i] : -moments[n].first[i];
        }
    }
    return PPIC_OK;
}

/* The volumes always come from one routine, so that asking for moments changes none of them. */
static ppic_status clip_slabs(const step_view *step, slab_batch *batch)
{
    if (batch->count == 0) {
        return PPIC_OK;
    }
    double volumes[BATCH];
    TRY(ppic_clip_box_volumes(batch->count, batch->slabs, batch->surfaces, volumes));
    for (size_t n = 0; n < batch->count; n++) {
        settle_excess(&step->grid, copysign(volumes[n], batch->faces[n]->travel), batch->faces[n]);
    }
    TRY(step->with_first_moments ? find_first_moments(batch) : PPIC_OK);
    batch->count = 0;
    return PPIC_OK;
}

static ppic_status queue_slab(const step_view *step, face_flux *face, slab_batch *batch)
{
    const int axis = face->axis;
    const bool forward = face->travel > 0.0;
    const int32_t donor[3] = {face->cell[0] - (forward && axis == 0),
                              face->cell[1] - (forward && axis == 1),
                              face->cell[2] - (forward && axis == 2)};
    const ppic_interface *interface = find_interface(&step->workspace->store, donor);
    if (interface == NULL) {
        return ppic_fail_at(step->workspace, donor, PPIC_MISSING_STAGE);
    }
    ppic_box *slab = &batch->slabs[batch->count];
    *slab = centred_box(&step->grid, donor);
    if (forward) {
        slab->lo[axis] = slab->hi[axis] - face->travel;
    } else {
        slab->hi[axis] = slab->lo[axis] - face->travel;
    }
    batch->faces[batch->count] = face;
    batch->surfaces[batch->count] = interface->surface;
    return ++batch->count == BATCH ? clip_slabs(step, batch) : PPIC_OK;
}

ppic_status ppic_find_split_fluxes(const step_view *step, int kept, sweep_record *record)
{
    const int axis = (int)record->sweep;
    const cell_range range = face_range(&step->grid, axis);
    const cell_list *near = &step->workspace->scanned;
    TRY(ppic_list_split_faces(step->workspace, &record->phases, axis, &range));
    TRY(ppic_reserve(&step->workspace->kept[kept], near->count, sizeof(face_flux)));
    record->faces = step->workspace->kept[kept].data;
    record->count = 0;

    slab_batch batch;
    batch.count = 0;
    for (size_t n = 0; n < near->count; n++) {
        const int32_t *cell = listed_cell(near, n);
        const double travel = face_travel(step, axis, cell);
        if (travel == 0.0) {
            continue;
        }
        const uint8_t *above = phases_at(&record->phases, cell);
        const unsigned donor = travel > 0.0 ? above[-record->phases.stride[axis]] : *above;
        const face_flux face = {{cell[0], cell[1], cell[2]},
                                (uint8_t)axis,
                                (donor & HAS_GAS) == 0U,
                                travel,
                                0.0,
                                {0.0, 0.0, 0.0}};
        record->faces[record->count++] = face;
        if (has_both(donor)) {
            TRY(queue_slab(step, &record->faces[record->count - 1], &batch));
        }
    }
    return clip_slabs(step, &batch);
}

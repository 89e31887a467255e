/* Fluxes of a Weymouth-Yue sweep: the liquid in a slab of the upwind cell, |u| dt thick. */
#include "block/flux/held_fluxes.h"
#include "block/flux/ring_flux.h"
#include "block/flux/speeds.h"
#include "block/flux/sweep.h"

/* Enough slabs to fill the clipping kernel's lanes, and few enough for the stack. */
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

static ppic_status cut_ring_slab(const step_view *step, const int32_t donor[3],
                                 const ppic_paraboloid *surface, face_flux *face)
{
    const ppic_box box = centred_box(&step->grid, donor);
    TRY(check_surface(step, donor, surface, 2.0 * larger(box.hi[0], box.hi[1])));
    const ppic_moments liquid = ppic_measure_ring_slab(step, face, surface);
    settle_excess(&step->grid, liquid.volume, face);
    memcpy(face->first, liquid.first, sizeof liquid.first);
    return PPIC_OK;
}

static ppic_status queue_slab(const step_view *step, face_flux *face, slab_batch *batch)
{
    const int axis = face->axis;
    const bool forward = face->travel > 0.0;
    int32_t donor[3];
    shift_cell(face->cell, axis, forward ? -1 : 0, donor);
    donor[axis] = wrap_index(step, axis, donor[axis]);
    const ppic_interface *interface = find_stored_interface(&step->workspace->store, donor);
    if (interface == NULL) {
        return ppic_fail_at(step->workspace, donor, PPIC_MISSING_STAGE);
    }
    if (step->grid.has_rings) {
        return cut_ring_slab(step, donor, &interface->surface, face);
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

/* Fills in a blank face, or leaves that to the batch. */
static inline ppic_status start_flux(const step_view *step, const sweep_record *record,
                                     face_flux *face, slab_batch *batch)
{
    const uint8_t *above = phases_at(&record->phases, face->cell);
    const unsigned donor = face->travel > 0.0 ? above[-record->phases.stride[face->axis]] : *above;
    face->on_liquid = (donor & HAS_GAS) == 0U;
    return has_both(donor) && !admit_inflow(step, record, face) ? queue_slab(step, face, batch)
                                                                : PPIC_OK;
}

ppic_status ppic_find_split_fluxes(const step_view *step, flux_buffer *memory, sweep_record *record)
{
    const int axis = (int)record->sweep;
    const cell_range range = face_range(&step->grid, axis);
    cell_list *near = &step->workspace->scanned;
    TRY(ppic_list_split_faces(&record->phases, axis, &range, near));
    TRY(RESERVE(*memory, near->count));
    TRY(RESERVE_EXACTLY(step->workspace->sweep.pieces, step->held != NULL ? MOST_PIECES : 0));
    record->faces = memory->items;

    slab_batch batch;
    batch.count = 0;
    for (size_t n = 0; n < near->count; n++) {
        face_flux *face = &record->faces[record->count];
        *face = blank_flux(step, axis, listed_cell(near, n));
        const bool is_still = step->held == NULL
                                  ? face->travel == 0.0
                                  : count_solid_sides(&step->grid, axis, face->cell) > 0;
        if (is_still || is_on_axis(&step->grid, axis, face->cell) ||
            outruns_wisps(step, record->sweep, axis, face->cell, face->travel)) {
            continue;
        }
        record->count++;
        if (step->held == NULL) {
            TRY(start_flux(step, record, face, &batch));
        } else {
            TRY(admit_inflow(step, record, face) ? ppic_deliver_inflow(step, record, face)
                                                 : ppic_find_held_slab(step, face));
        }
    }
    return clip_slabs(step, &batch);
}

ppic_status ppic_find_slab_donor(const step_view *step, const sweep_record *record, face_flux *face,
                                 ppic_donor *donors, size_t *count)
{
    if (face->travel == 0.0) {
        return PPIC_OK;
    }
    if (outruns_wisps(step, record->sweep, face->axis, face->cell, face->travel)) {
        face->on_liquid = is_mostly_liquid(*phases_at(&record->phases, face->cell));
    } else {
        slab_batch batch;
        batch.count = 0;
        TRY(start_flux(step, record, face, &batch));
        TRY(clip_slabs(step, &batch));
    }
    ppic_donor donor = {.liquid = ppic_measure_flux(step, record, face, false),
                        .gas = ppic_measure_flux(step, record, face, true)};
    shift_cell(face->cell, face->axis, face->travel > 0.0 ? -1 : 0, donor.cell);
    donors[(*count)++] = donor;
    return PPIC_OK;
}

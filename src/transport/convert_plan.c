/* Before a substep of phase change: how fast each patch moves, and into which cells. */
#include "geometry/paraboloid.h"
#include "transport/convert.h"

#include <math.h>

/* A patch that lags its neighbours makes up this many times the lag for each width that it goes.
 * Otherwise a cell would hand its error on to the next, as no upwind flux smooths it. From about
 * 3 on, long substeps are unstable. */
#define CATCHING_UP 1.5

/* Its speed changes by no more than this share for that. */
#define MOST_EVENING 0.5

/* Neighbours count from this cosine between their normals on. Beyond it lies a crease. */
#define LEAST_COSINE 0.8

static ppic_status check_speed(const conversion *job, int32_t number)
{
    const whole_step *step = job->step;
    const ppic_status status = ppic_validate_numbers(&job->speeds[number], 1);
    return status == PPIC_OK ? status : step->calls->tracers.blame(step->grid, number, status);
}

static void keep_pace(conversion *job, const cell_frame *frame, size_t slot)
{
    const held_buffers *buffers = &job->step->held.store->buffers;
    const held_cell *source = &buffers->cells.items[slot];
    const cell_patch *patch = buffers->patches.items[slot].items;
    double widths = count_square_widths(frame, patch->normal);
    for (int k = 0; k < 3 && source->held.kind != HOLDS_SURFACE; ++k) {
        const double *row = frame->to_cell[k];
        widths = is_flat_axis(frame->flat_axes, k) ? widths : larger(widths, dot(row, row));
    }
    job->pace = larger(job->pace, fabs(job->speeds[source->stored.number]) * sqrt(widths));
}

/* How far the patches around lie ahead of a cell's, in the mean by area. The chord between two
 * points of a sphere is at right angles to the sum of their normals, so a curvature is no lag. */
static double find_lag(const held_step *held, size_t slot, size_t count)
{
    const held_buffers *buffers = &held->store->buffers;
    const cell_patch *own = buffers->patches.items[slot].items;
    double sum = 0.0, weights = 0.0;
    for (size_t n = 0; n < count; ++n) {
        const near_place *place = &buffers->around.items[n];
        const int32_t beside = buffers->index.items[place->number] - 1;
        if (beside < 0 || buffers->cells.items[beside].held.kind != HOLDS_SURFACE ||
            !has_sound_patch(held, (size_t)beside)) {
            continue;
        }
        const cell_patch *other = buffers->patches.items[beside].items;
        const double weight =
            other->area * larger(dot(own->normal, other->normal) - LEAST_COSINE, 0.0);
        for (int i = 0; i < 3; ++i) {
            sum += 0.5 * weight * (place->offset[i] + other->top[i] - own->top[i]) *
                   (own->normal[i] + other->normal[i]);
        }
        weights += weight;
    }
    return weights > 0.0 ? sum / weights : 0.0;
}

static ppic_status plan_patch(conversion *job, size_t slot)
{
    held_step *held = &job->step->held;
    const held_buffers *buffers = &held->store->buffers;
    const held_cell *cell = &buffers->cells.items[slot];
    const double speed = job->speeds[cell->stored.number];
    job->has_work = job->has_work ||
                    (speed != 0.0 && !erodes_majority(speed, held->fractions[cell->stored.number]));
    if (speed == 0.0 || !has_sound_patch(held, slot)) {
        return PPIC_OK;
    }
    size_t count = 0;
    TRY(list_takers(held, cell->stored.number, &job->entered, &count));
    const nearest_patch own = offer_own_patches(held->store, slot);
    for (size_t n = 0; n < count; ++n) {
        const double fraction = held->fractions[buffers->around.items[n].number];
        if (is_all_but_pure(fraction) && erodes_majority(speed, fraction)) {
            pass_patch(&job->entered, &own, &buffers->around.items[n]);
        }
    }
    keep_pace(job, &cell->frame, slot);
    if (cell->is_owned && cell->held.kind == HOLDS_SURFACE) {
        const double *normal = buffers->patches.items[slot].items->normal;
        const double lag =
            find_lag(held, slot, count) * sqrt(count_square_widths(&cell->frame, normal));
        job->evened[cell->stored.number] +=
            fabs(speed) * clamp(CATCHING_UP * lag, -MOST_EVENING, MOST_EVENING);
    }
    return PPIC_OK;
}

static ppic_status plan_owned(conversion *job)
{
    held_store *store = job->step->held.store;
    TRY(open_nearest(store, job->step->cell_count, &job->entered));
    for (size_t slot = 0; slot < store->owned_count; ++slot) {
        const int32_t number = store->buffers.cells.items[slot].stored.number;
        TRY(check_speed(job, number));
        job->evened[number] = job->speeds[number];
        TRY(plan_patch(job, slot));
    }
    return PPIC_OK;
}

/* The two cells have a say as they share the face's area. */
static ppic_status find_face_speed(const conversion *job, const int32_t cells[2], double *speed)
{
    double roots[2];
    for (int side = 0; side < 2; ++side) {
        roots[side] = sqrt(find_scarcer_share(job->step->held.fractions[cells[side]]));
    }
    *speed = 0.0;
    for (int side = 0; side < 2; ++side) {
        const double share = roots[0] + roots[1] > 0.0 ? roots[side] / (roots[0] + roots[1]) : 0.5;
        if (share > 0.0) {
            TRY(check_speed(job, cells[side]));
            *speed += share * job->speeds[cells[side]];
        }
    }
    return PPIC_OK;
}

ppic_status ppic_find_sharp_rate(const conversion *job, int32_t number, cell_change *rate)
{
    held_step *held = &job->step->held;
    double centre[3], area = 0.0, most = 0.0;
    const grid_cell cell = held->calls->view_cell(held, number, centre);
    size_t count = 0;
    *rate = (cell_change){number, NOWHERE, 0.0, 0.0};
    TRY(cell.is_owned ? held->calls->list_faces(held, number, &count) : PPIC_OK);
    for (size_t n = 0; n < count; ++n) {
        const near_face *face = &held->store->buffers.faces.items[n];
        const int32_t cells[2] = {number, face->other};
        double speed = 0.0;
        if (face->other != NOWHERE && is_sharp_face(*cell.fraction, held->fractions[face->other])) {
            TRY(find_face_speed(job, cells, &speed));
        }
        if (erodes_majority(speed, *cell.fraction)) {
            rate->change += speed * face->area;
            area += face->area;
            rate->donor = fabs(speed) * face->area > most ? face->other : rate->donor;
            most = larger(most, fabs(speed) * face->area);
        }
    }
    rate->speed = area > 0.0 ? rate->change / area : 0.0;
    rate->change /= cell.volume;
    return PPIC_OK;
}

/* A sharp face goes before any patch. */
static ppic_status plan_sharp_faces(conversion *job)
{
    held_step *held = &job->step->held;
    const nearest_patch face = {.slot = NOWHERE, .handicap = -1.0};
    size_t count = 0;
    TRY(held->calls->list_sharp(held, &count));
    TRY(RESERVE(job->entered.buffers->patches, job->entered.count + count));
    for (size_t n = 0; n < count; ++n) {
        const near_place place = {.number = held->store->buffers.sharp.items[n]};
        cell_change rate;
        TRY(ppic_find_sharp_rate(job, place.number, &rate));
        if (rate.donor != NOWHERE) {
            pass_patch(&job->entered, &face, &place);
            job->pace = larger(job->pace, fabs(rate.change));
        }
    }
    return PPIC_OK;
}

/* Keeps the owned among the entered cells, which may be narrower than their patch's. */
static ppic_status plan_rest(conversion *job)
{
    held_step *held = &job->step->held;
    for (size_t slot = held->store->owned_count; slot < held->store->mixed_count; ++slot) {
        TRY(plan_patch(job, slot));
    }
    TRY(plan_sharp_faces(job));
    nearest_patch *entered = job->entered.buffers->patches.items;
    size_t kept = 0;
    for (size_t n = 0; n < job->entered.count; ++n) {
        double centre[3];
        cell_frame frame;
        if (!held->calls->view_cell(held, entered[n].number, centre).is_owned) {
            continue;
        }
        if (entered[n].slot != NOWHERE) {
            TRY(held->calls->frame(held, entered[n].number, &frame));
            keep_pace(job, &frame, (size_t)entered[n].slot);
        }
        entered[kept++] = entered[n];
    }
    job->entered.count = kept;
    return PPIC_OK;
}

ppic_status ppic_plan_conversion(conversion *job)
{
    whole_step *step = job->step;
    job->pace = 0.0;
    job->has_work = false;
    LOCALLY(&step->ranks, plan_owned(job));
    TRY(ppic_share(&step->ranks, &(cell_values){job->speeds, 1, job->evened - job->speeds, 2},
                   NULL));
    LOCALLY(&step->ranks, plan_rest(job));
    return PPIC_OK;
}

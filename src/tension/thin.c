/* The stages of the tension on thin contents, with an exchange after each. */
#include "reconstruct/least_squares.h"
#include "tension/thin_around.h"

#include <stddef.h>

typedef enum thin_stage { BODIES, BENDS, PULLS, THIN_STAGES } thin_stage;

/* What each stage finds. */
static const struct {
    size_t offset, size;
} RESULTS[THIN_STAGES] = {{offsetof(thin_cell, body), sizeof(thin_body)},
                          {offsetof(thin_cell, bends), sizeof(thin_bends)},
                          {offsetof(thin_cell, pull), 3 * sizeof(double)}};

typedef struct thin_job {
    held_step *held;
    const double *curvatures; /* The stencil's. */
    thin_stage stage;
    size_t visits;
    bool has_thin; /* Among this rank's cells. */
} thin_job;

/* A ring touches the axis if it is this wide, over its centre's radius. */
#define AXIS_WIDTH 0.9

/* A wedge has no faces there to say so. */
static bool touches_axis(const cell_frame *frame)
{
    double widths[3] = {0.0, 0.0, 0.0};
    for (int i = 0; i < 3; ++i) {
        add_terms(2, widths, frame->hoop[i], frame->from_cell[i]);
    }
    return dot(widths, widths) > AXIS_WIDTH * AXIS_WIDTH;
}

/* Lists the mixed cells that touch one, by slot. */
static ppic_status list_ring(held_step *held, size_t slot, size_t *ring_count)
{
    held_buffers *buffers = &held->store->buffers;
    thin_cell *thin = &buffers->thin.items[slot];
    near_list list = {0, false};
    TRY(held->calls->list_around(held, buffers->cells.items[slot].stored.number, &list));
    TRY(RESERVE(buffers->rings, *ring_count + list.count));
    thin->ring_start = *ring_count;
    thin->is_at_edge = list.is_at_edge || touches_axis(&buffers->cells.items[slot].frame);
    for (size_t n = 0; n < list.count; ++n) {
        near_place place = buffers->around.items[n];
        place.number = buffers->index.items[place.number] - 1;
        if (place.number >= 0) {
            buffers->rings.items[(*ring_count)++] = place;
        }
    }
    thin->ring_count = *ring_count - thin->ring_start;
    return PPIC_OK;
}

static ppic_status measure_cells(held_step *held)
{
    held_store *store = held->store;
    size_t ring_count = 0;
    TRY(RESERVE(store->buffers.thin, store->count));
    for (size_t slot = 0; slot < store->count; ++slot) {
        TRY(ppic_measure_thin_cell(held, &store->buffers.cells.items[slot],
                                   &store->buffers.thin.items[slot]));
        TRY(list_ring(held, slot, &ring_count));
    }
    return PPIC_OK;
}

/* On a short periodic axis, a cell is reached in several places. */
static bool is_reached(const thin_job *job, const thin_surroundings *s, const near_place *place)
{
    const held_buffers *buffers = &job->held->store->buffers;
    const thin_cell *thin = &buffers->thin.items[place->number];
    for (size_t n = thin->first_visit; thin->visitor == job->visits && n < s->count; ++n) {
        const near_place *listed = &buffers->reached.items[n];
        if (listed->number == place->number) {
            double step[3], own[3];
            static const double centre[3] = {0.0, 0.0, 0.0};
            find_step(frame_at(s, (size_t)place->number), listed->offset, place->offset, centre,
                      step, own);
            if (dot(own, own) < 0.25) {
                return true;
            }
        }
    }
    return false;
}

/* The rings of a cell's ring. So two cells are round each other or neither is. */
static ppic_status surround(thin_job *job, size_t slot, thin_surroundings *s)
{
    held_buffers *buffers = &job->held->store->buffers;
    const near_place *first = buffers->rings.items + buffers->thin.items[slot].ring_start;
    *s = (thin_surroundings){job->held->store, NULL, 0, slot, false};
    ++job->visits;
    for (size_t n = 0; n < buffers->thin.items[slot].ring_count; ++n) {
        const thin_cell *between = &buffers->thin.items[first[n].number];
        s->is_near_edge = s->is_near_edge || between->is_at_edge;
        TRY(RESERVE(buffers->reached, s->count + between->ring_count));
        for (size_t k = 0; k < between->ring_count; ++k) {
            near_place place = buffers->rings.items[between->ring_start + k];
            thin_cell *other = &buffers->thin.items[place.number];
            for (int i = 0; i < 3; ++i) {
                place.offset[i] += first[n].offset[i];
            }
            if (other->patch_count > 0 && !is_reached(job, s, &place)) {
                other->first_visit = other->visitor == job->visits ? other->first_visit : s->count;
                other->visitor = job->visits;
                buffers->reached.items[s->count++] = place;
            }
        }
    }
    s->around = buffers->reached.items;
    return PPIC_OK;
}

/* A film that ends on a wall would be pulled off it as at a free edge, so it has no pull there. */
static ppic_status run_stage(thin_job *job)
{
    const held_store *store = job->held->store;
    for (size_t slot = 0; slot < store->owned_count; ++slot) {
        thin_cell *thin = &store->buffers.thin.items[slot];
        thin_surroundings s;
        if (thin->patch_count == 0) {
            continue;
        }
        TRY(surround(job, slot, &s));
        if (job->stage == BODIES) {
            ppic_find_thin_body(&s, &thin->body);
            job->has_thin = job->has_thin || thin->body.thinness > 0.0 || thin->body.openness > 0.0;
        } else if (job->stage == BENDS) {
            ppic_find_thin_bends(
                &s, job->curvatures[store->buffers.cells.items[slot].stored.number], &thin->bends);
            if (thin->bends.wholeness > 0.0) {
                ppic_find_thin_load(&s, &thin->bends);
            }
        } else if (!s.is_near_edge) {
            ppic_find_thin_pull(&s, thin->pull);
        }
    }
    return PPIC_OK;
}

static char *find_result(const thin_job *job, const held_cell *cell)
{
    const held_buffers *buffers = &job->held->store->buffers;
    return (char *)&buffers->thin.items[cell - buffers->cells.items] + RESULTS[job->stage].offset;
}

static void pack(const void *context, const held_cell *cell, double *packed)
{
    const thin_job *job = context;
    memcpy(packed, find_result(job, cell), RESULTS[job->stage].size);
}

static ppic_status unpack(void *context, int32_t number, const double *packed)
{
    const thin_job *job = context;
    memcpy(find_result(job, find_held_cell(job->held->store, number)), packed,
           RESULTS[job->stage].size);
    return PPIC_OK;
}

ppic_status ppic_find_thin_tension(whole_step *step)
{
    thin_job job = {&step->held, step->memory->buffers.measures.items, BODIES, 0, false};
    TRY(ppic_survey_step(step));
    LOCALLY(&step->ranks, measure_cells(job.held));
    for (int stage = BODIES; stage < THIN_STAGES; ++stage) {
        job.stage = (thin_stage)stage;
        const held_message message = {(int32_t)(RESULTS[stage].size / sizeof(double)), pack, unpack,
                                      &job};
        double votes[VOTES] = {0.0};
        LOCALLY(&step->ranks, run_stage(&job));
        votes[0] = job.has_thin;
        TRY(stage == BODIES ? agree(&step->ranks, votes) : PPIC_OK);
        if (stage == BODIES && votes[0] == 0.0) {
            break;
        }
        TRY(ppic_share_held(job.held, &message));
    }
    return PPIC_OK;
}

/* The stages of a varying tension:
 *
 *     send the field to the ghosts
 *     spread the loads of the owned cells, and of the ghosts that touch them
 *     send the ghosts what their originals have gathered
 *
 * Only the cells beside the interface are kept. */
#include "tension/varying.h"

#include "tension/varying_load.h"
#include "transport/survey.h"

#include <math.h>

/* Stands for a tension that was not read, or is not valid. */
#define NO_TENSION (-1.0)

/* The tension, and then the load. */
enum { RESULT_WIDTH = 4 };

/* Keeps the load finite in a neighbour that has next to no volume. */
#define LEAST_VOLUME_RATIO 1e-30

/* What a cell gets from one of its ring, per volume. */
typedef struct load_share {
    int32_t place;
    double load[3];
} load_share;

typedef struct varying_job {
    whole_step *step;
    size_t share_count;
    int32_t bad_ghost; /* One whose tension was needed and is not valid, or NOWHERE. */
} varying_job;

static ppic_status blame(const whole_step *step, int32_t number, ppic_status status)
{
    return status == PPIC_OK ? status : step->cells.calls->blame(step->cells.grid, number, status);
}

static const double *locate_tension(const whole_step *step, int32_t number)
{
    return step->held.calls->locate(step->grid, &step->options.tension_field, number);
}

static ppic_status forget_cells(whole_step *step)
{
    step_memory *memory = step->memory;
    for (size_t n = 0; n < memory->tension_count; ++n) {
        memory->buffers.tension_index.items[memory->buffers.tension_cells.items[n].number] = 0;
    }
    memory->tension_count = 0;
    return RESERVE_SPARSE(memory->buffers.tension_index, step->cell_count);
}

static ppic_status add_cell(whole_step *step, const tension_cell *cell)
{
    step_memory *memory = step->memory;
    TRY(RESERVE(memory->buffers.tension_cells, memory->tension_count + 1));
    memory->buffers.tension_cells.items[memory->tension_count++] = *cell;
    memory->buffers.tension_index.items[cell->number] = (int32_t)memory->tension_count;
    return PPIC_OK;
}

/* ---- The field ------------------------------------------------------------------------------ */

static ppic_status exchange_rim(exchange *ranks, int32_t width)
{
    TRY(ppic_exchange_all(ranks, width, NULL));
    for (size_t n = 0; n < ranks->ghosts.count; ++n) {
        LOCALLY(ranks,
                ppic_check_filled(ranks->values + width * cell_of_run(&ranks->ghosts, n), width));
    }
    return PPIC_OK;
}

/* The ghosts' tensions stay in the exchange's memory. */
static ppic_status share_field(whole_step *step)
{
    exchange *ranks = &step->ranks;
    for (size_t n = 0; is_sharing(ranks) && n < ranks->rim.count; ++n) {
        const int32_t number = (int32_t)cell_of_run(&ranks->rim, n);
        const double *tension = locate_tension(step, number);
        ranks->values[number] = is_valid_number(*tension) ? *tension : NO_TENSION;
    }
    return exchange_rim(ranks, 1);
}

static ppic_status read_cell(varying_job *job, int32_t number)
{
    whole_step *step = job->step;
    double centre[3];
    const grid_cell seen = step->held.calls->view_cell(&step->held, number, centre);
    const double *tension =
        seen.is_owned ? locate_tension(step, number) : step->ranks.values + number;
    const ppic_status status = validate_at_least(*tension, 0.0);
    TRY(seen.is_owned ? blame(step, number, status) : PPIC_OK);
    job->bad_ghost = status != PPIC_OK ? number : job->bad_ghost;
    return add_cell(step, &(tension_cell){number, *tension, .volume = seen.volume});
}

static inline ppic_status enter_cell(varying_job *job, int32_t number)
{
    return find_tension_cell(job->step, number) == NULL ? read_cell(job, number) : PPIC_OK;
}

/* ---- The loads ------------------------------------------------------------------------------ */

static bool is_owned(const held_step *held, int32_t number)
{
    double centre[3];
    return held->calls->view_cell(held, number, centre).is_owned;
}

static bool touches_owned(const held_step *held, size_t ring_count)
{
    for (size_t n = 0; n < ring_count; ++n) {
        if (is_owned(held, held->store->buffers.around.items[n].number)) {
            return true;
        }
    }
    return false;
}

static ppic_status read_ring(varying_job *job, int32_t number, size_t count, bool *is_uniform)
{
    const whole_step *step = job->step;
    step_buffers *buffers = &step->memory->buffers;
    const near_place *around = step->held.store->buffers.around.items;
    TRY(RESERVE(buffers->tension_ring, count));
    TRY(enter_cell(job, number));
    const double own = find_tension_cell(step, number)->tension;
    *is_uniform = true;
    for (size_t n = 0; n < count; ++n) {
        TRY(enter_cell(job, around[n].number));
        ring_cell *entry = &buffers->tension_ring.items[n];
        entry->place = buffers->tension_index.items[around[n].number] - 1;
        entry->volume = buffers->tension_cells.items[entry->place].volume;
        entry->rise = buffers->tension_cells.items[entry->place].tension - own;
        *is_uniform = *is_uniform && entry->rise == 0.0;
    }
    return PPIC_OK;
}

/* The list must have room. */
static inline void give_share(varying_job *job, int32_t place, double share, const double load[3],
                              double giver_volume)
{
    step_buffers *buffers = &job->step->memory->buffers;
    tension_cell *taker = &buffers->tension_cells.items[place];
    load_share *given = &buffers->tension_shares.items[job->share_count++];
    const double factor = share / larger(taker->volume, LEAST_VOLUME_RATIO * giver_volume);
    *given = (load_share){place, {factor * load[0], factor * load[1], factor * load[2]}};
    taker->bound =
        larger(taker->bound, fabs(given->load[0]) + fabs(given->load[1]) + fabs(given->load[2]));
    ++taker->share_count;
}

static ppic_status spread_cell(varying_job *job, int32_t number, const cell_frame *frame,
                               bool is_own)
{
    whole_step *step = job->step;
    held_step *held = &step->held;
    step_buffers *buffers = &step->memory->buffers;
    near_list list = {0, false};
    bool is_uniform = true;
    TRY(held->calls->list_around(held, number, &list));
    if (is_own || touches_owned(held, list.count)) {
        TRY(read_ring(job, number, list.count, &is_uniform));
    }
    if (is_uniform) {
        return PPIC_OK;
    }
    ring_cell *ring = buffers->tension_ring.items;
    loaded_surface surface;
    double load[3], rest = 1.0;
    TRY(ppic_find_loaded_surface(step, number, list.count, &surface));
    ppic_spread_load(frame, &surface, held->store->buffers.around.items, ring, list.count, load);
    TRY(RESERVE(buffers->tension_shares, job->share_count + list.count + 1));
    for (size_t n = 0; n < list.count; ++n) {
        if (ring[n].share != 0.0) {
            give_share(job, ring[n].place, ring[n].share, load, frame->volume);
            rest -= ring[n].share;
        }
    }
    give_share(job, buffers->tension_index.items[number] - 1, rest, load, frame->volume);
    return PPIC_OK;
}

/* The first value from `first` on that is not 0, or `count`. Nearly all are. */
static size_t skip_zeros(const double *values, size_t first, size_t count)
{
    static const double zeros[4] = {0.0};
    while (first + 4 <= count && memcmp(values + first, zeros, sizeof zeros) == 0) {
        first += 4;
    }
    while (first < count && magnitude_bits(values[first]) == 0U) {
        ++first;
    }
    return first;
}

/* A pure cell has an area only if the interface lies in one of its faces. */
static ppic_status spread_pure_cell(varying_job *job, int32_t number, bool is_own)
{
    held_step *held = &job->step->held;
    cell_frame frame;
    TRY(blame(job->step, number, held->calls->frame(held, number, &frame)));
    return spread_cell(job, number, &frame, is_own);
}

static inline bool has_area_but_no_patch(const whole_step *step, size_t number)
{
    return magnitude_bits(step->memory->buffers.measures.items[step->cell_count + number]) != 0U &&
           find_held_cell(step->held.store, (int32_t)number) == NULL;
}

static ppic_status spread_loads(varying_job *job)
{
    const whole_step *step = job->step;
    const held_store *store = step->held.store;
    for (size_t slot = 0; slot < store->count; ++slot) {
        const held_cell *cell = &store->buffers.cells.items[slot];
        TRY(spread_cell(job, cell->stored.number, &cell->frame, cell->is_owned));
    }
    const double *areas = step->memory->buffers.measures.items + step->cell_count;
    for (size_t n = 0, count = step->cell_count; (n = skip_zeros(areas, n, count)) < count; ++n) {
        if (has_area_but_no_patch(step, n) && is_owned(&step->held, (int32_t)n)) {
            TRY(spread_pure_cell(job, (int32_t)n, true));
        }
    }
    for (size_t n = 0; n < step->ranks.ghosts.count; ++n) {
        const size_t number = (size_t)cell_of_run(&step->ranks.ghosts, n);
        TRY(has_area_but_no_patch(step, number) ? spread_pure_cell(job, (int32_t)number, false)
                                                : PPIC_OK);
    }
    return PPIC_OK;
}

/* A cell's shares come in an order that depends on the ranks. So each is first rounded to the last
 * bit of a number that exceeds their sum, after which they add up exactly. */
static void gather_shares(const varying_job *job)
{
    const step_buffers *buffers = &job->step->memory->buffers;
    for (size_t n = 0; n < job->share_count; ++n) {
        const load_share *share = &buffers->tension_shares.items[n];
        tension_cell *taker = &buffers->tension_cells.items[share->place];
        const double large = 4.0 * taker->share_count * taker->bound;
        for (int i = 0; i < 3; ++i) {
            const double raised = share->load[i] + large;
            taker->load[i] += raised - large;
        }
    }
}

/* ---- The results ---------------------------------------------------------------------------- */

/* Ghosts have only a part of their load so far, and may lack an entry. */
static ppic_status unpack_results(whole_step *step)
{
    const exchange *ranks = &step->ranks;
    const step_buffers *buffers = &step->memory->buffers;
    for (size_t n = 0; n < ranks->ghosts.count; ++n) {
        const int32_t number = (int32_t)cell_of_run(&ranks->ghosts, n);
        const double *packed = ranks->values + RESULT_WIDTH * (ptrdiff_t)number;
        const tension_cell sent = {number, packed[0], .load = {packed[1], packed[2], packed[3]}};
        const int32_t place = buffers->tension_index.items[number] - 1;
        if (sent.tension >= 0.0 && place >= 0) {
            buffers->tension_cells.items[place] = sent;
        } else if (sent.tension >= 0.0) {
            TRY(add_cell(step, &sent));
        }
    }
    return PPIC_OK;
}

static ppic_status share_results(whole_step *step)
{
    static const tension_cell none = {.tension = NO_TENSION};
    exchange *ranks = &step->ranks;
    for (size_t n = 0; is_sharing(ranks) && n < ranks->rim.count; ++n) {
        const ptrdiff_t number = cell_of_run(&ranks->rim, n);
        const tension_cell *found = find_tension_cell(step, (int32_t)number);
        const tension_cell *cell = found != NULL ? found : &none;
        ranks->values[RESULT_WIDTH * number] = cell->tension;
        memcpy(ranks->values + RESULT_WIDTH * number + 1, cell->load, sizeof cell->load);
    }
    TRY(exchange_rim(ranks, RESULT_WIDTH));
    LOCALLY(ranks, unpack_results(step));
    return PPIC_OK;
}

ppic_status ppic_find_varying_tension(whole_step *step)
{
    varying_job job = {step, 0, NOWHERE};
    exchange *ranks = &step->ranks;
    TRY(ppic_survey_step(step));
    TRY(share_field(step));
    LOCALLY(ranks, forget_cells(step));
    LOCALLY(ranks, spread_loads(&job));
    gather_shares(&job);
    TRY(share_results(step));
    /* Its own rank has had the first say, and knows the cause. */
    LOCALLY(ranks,
            job.bad_ghost != NOWHERE ? blame(step, job.bad_ghost, PPIC_OUT_OF_RANGE) : PPIC_OK);
    return PPIC_OK;
}

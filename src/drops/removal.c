/* Takes out the bodies that the host chooses. The other phase fills their place. */
#include "drops/census.h"

/* The votes: a hash of the choices and its negative, and whether a list is too short. */
static ppic_status ask_host(const census *job, double votes[VOTES])
{
    const ppic_bodies *wanted = &job->wanted;
    uint64_t hash = 0;
    for (size_t n = 0; n < job->body_count; ++n) {
        ppic_body *body = &job->memory->list.items[n];
        const int answer = wanted->choose(body, job->memory->amounts.items + n * job->tracer_count,
                                          wanted->context);
        TRY(answer == 0 || answer == 1 ? PPIC_OK : PPIC_CALLBACK_FAILED);
        body->is_taken = answer;
        if (answer == 1) {
            hash = mix_hash(hash, n + 1);
            votes[0] = 1.0 + (double)(hash >> 12U);
            votes[2] =
                (wanted->list != NULL || wanted->amounts != NULL) && n >= (size_t)wanted->capacity;
        }
    }
    votes[1] = -votes[0];
    return PPIC_OK;
}

/* Leaves a cell with a smaller share of the phase. */
static void drain_cell(const census *job, int32_t body, int32_t number, double left)
{
    step_buffers *buffers = &job->step->memory->buffers;
    const bool was_full = is_full(job, number);
    double centre[3];
    const double freed = job->tracer_count > 0
                             ? (share_of(job, number) - left) *
                                   job->held->calls->view_cell(job->held, number, centre).volume
                             : 0.0;
    for (size_t n = 0; n < job->tracer_count; ++n) {
        double *value = tracer_values(job->step, (int32_t)n) + number;
        if (was_full && !is_carried(job, n)) {
            *value = job->memory->amounts.items[(size_t)body * job->tracer_count + n];
        }
        buffers->lost.items[n] += (is_carried(job, n) ? freed : -freed) * *value;
    }
    buffers->fractions.items[number] = job->of_gas ? 1.0 - left : left;
}

/* The cell keeps the phase on one side of its film, and that side's moments. */
static void keep_side(const census *job, const parted_cell *cell, const blob *side)
{
    held_cell *held = find_held_cell(job->held->store, cell->held->stored.number);
    const affine_map to_cell = ppic_enter_cell(&held->frame, (const double[3]){0.0, 0.0, 0.0});
    double moments[MOMENTS], own[MOMENTS];
    ppic_find_blob_moments(side, moments);
    ppic_map_moments(&to_cell, moments, own);
    ppic_store_moments(&held->frame, own, job->of_gas, held->stored.moments);
}

static bool is_taken(const census *job, const body_node *node)
{
    return node->length > 0 && job->memory->list.items[node->owner].is_taken != 0;
}

static void drain_nodes(const census *job)
{
    const body_node *nodes = job->memory->nodes.items;
    for (size_t n = 0; n < job->node_count; ++n) {
        if (!is_taken(job, &nodes[n])) {
            continue;
        }
        const parted_cell *cell = cell_of_node(job, n);
        double left = 0.0;
        if (count_parts(cell) == 2 && !is_taken(job, &nodes[n ^ 1U])) {
            left = cell->parts[1 - n % 2].volume;
            keep_side(job, cell, &cell->parts[1 - n % 2]);
        } else if (count_parts(cell) == 2 && n % 2 == 1) {
            continue;
        }
        for (int32_t k = 0; k < nodes[n].length; ++k) {
            drain_cell(job, nodes[n].owner, nodes[n].first + k, left);
        }
    }
}

ppic_status ppic_remove_bodies(census *job)
{
    whole_step *step = job->step;
    double votes[VOTES] = {0.0, 0.0, 0.0};
    LOCALLY(&step->ranks, ask_host(job, votes));
    TRY(agree(&step->ranks, votes));
    TRY(votes[0] == -votes[1] ? PPIC_OK : PPIC_RANKS_DISAGREE);
    if (votes[2] != 0.0) {
        step->options.bodies->count = (int32_t)job->body_count;
        return PPIC_BUFFER_TOO_SMALL;
    }
    if (votes[0] == 0.0) {
        return PPIC_OK;
    }
    drain_nodes(job);
    step->is_fitted = false;
    TRY(ppic_share_fractions(step, NULL));
    return ppic_share_tracers(step);
}

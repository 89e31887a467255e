/* The order of a search for bodies. See census.h. */
#include "drops/bodies.h"

#include "drops/census.h"

static ppic_status find_pieces(census *job)
{
    TRY(RESERVE_SPARSE(job->memory->full_nodes, job->step->cell_count));
    TRY(ppic_find_parts(job));
    TRY(job->calls->link_full(job));
    TRY(ppic_link_parts(job));
    TRY(ppic_measure_pieces(job));
    job->calls->find_axis(job, &job->axis);
    return ppic_claim_strays(job);
}

ppic_status ppic_find_bodies(whole_step *step)
{
    census job = {.step = step,
                  .held = &step->held,
                  .memory = &step->memory->buffers.bodies,
                  .calls = step->body_calls,
                  .wanted = *step->options.bodies,
                  .of_gas = step->options.bodies->of_gas != 0,
                  .tracer_count = (size_t)step->options.tracer_count};
    TRY(ppic_survey_step(step));
    LOCALLY(&step->ranks, find_pieces(&job));
    TRY(ppic_gather_pieces(&job));
    LOCALLY(&step->ranks, ppic_merge_pieces(&job));
    step->node_count = job.node_count;
    step->body_count = job.body_count;
    return job.wanted.choose != NULL ? ppic_remove_bodies(&job) : PPIC_OK;
}

static void write_labels(const whole_step *step, const ppic_field *field, bool of_smaller)
{
    const held_calls *calls = step->held.calls;
    calls->clear(step->grid, field);
    for (size_t n = 0; n < step->node_count; ++n) {
        const body_node *node = &step->memory->buffers.bodies.nodes.items[n];
        if (node->length == 0 || node->is_smaller != of_smaller) {
            continue;
        }
        double *first = calls->locate(step->grid, field, node->first);
        const ptrdiff_t stride =
            node->length > 1 ? calls->locate(step->grid, field, node->first + 1) - first : 0;
        for (int32_t k = 0; k < node->length; ++k) {
            first[k * stride] = node->owner + 1.0;
        }
    }
}

void ppic_write_bodies(const whole_step *step)
{
    const body_memory *memory = &step->memory->buffers.bodies;
    ppic_bodies *bodies = step->options.bodies;
    bodies->count = (int32_t)step->body_count;
    const size_t listed =
        (size_t)(bodies->count < bodies->capacity ? bodies->count : bodies->capacity);
    const size_t amounts = listed * (size_t)step->options.tracer_count;
    if (bodies->list != NULL && listed > 0) {
        memcpy(bodies->list, memory->list.items, listed * sizeof *bodies->list);
    }
    if (bodies->amounts != NULL && amounts > 0) {
        memcpy(bodies->amounts, memory->amounts.items, amounts * sizeof *bodies->amounts);
    }
    for (int n = 0; n < 2; ++n) {
        if (bodies->labels[n].data != NULL) {
            write_labels(step, &bodies->labels[n], n == 1);
        }
    }
}

/* From the pieces of all ranks to the list of bodies. */
#include "drops/images.h"
#include "drops/sums.h"

#include <stdlib.h>

/* Volumes that differ by a smaller share are equal, since the split changes their rounding. */
#define SAME_VOLUME 1e-9

typedef struct ranked_body {
    double volume, lowest;
    int32_t root;
} ranked_body;

/* Adds a piece to its body's lowest. */
static void add_to_root(const census *job, size_t n)
{
    const member *own = &job->memory->members.items[n];
    const member *root = &job->memory->members.items[own->parent];
    const piece *added = &job->memory->pieces.items[n];
    piece *sums = &job->memory->pieces.items[own->parent];
    double origin[3];
    for (unsigned i = 0; i < 3; ++i) {
        const double shift = (own->wraps >> i & 1U) != 0U ? 0.0 : own->shift[i] - root->shift[i];
        origin[i] = added->origin[i] - sums->origin[i] + shift;
    }
    const blob phase = centre_sums(added->moments, origin);
    add_blob(&phase, phase.centre, sums->moments);
    sums->area += added->area;
    sums->around += added->around;
    double *amounts = job->memory->piece_amounts.items;
    for (size_t k = 0; k < job->tracer_count; ++k) {
        amounts[(size_t)own->parent * job->tracer_count + k] += amounts[n * job->tracer_count + k];
    }
}

static int compare_volumes(const void *first, const void *second)
{
    const ranked_body *one = first, *other = second;
    return (one->volume < other->volume) - (one->volume > other->volume);
}

static int compare_heights(const void *first, const void *second)
{
    const ranked_body *one = first, *other = second;
    return (one->lowest > other->lowest) - (one->lowest < other->lowest);
}

static void sort_bodies(ranked_body *bodies, size_t count)
{
    qsort(bodies, count, sizeof *bodies, compare_volumes);
    for (size_t first = 0, end = 1; first < count; first = end++) {
        while (end < count && bodies[end].volume >= (1.0 - SAME_VOLUME) * bodies[end - 1].volume) {
            ++end;
        }
        qsort(bodies + first, end - first, sizeof *bodies, compare_heights);
    }
}

/* A turn shares the mean of r^2 equally between the two directions across the axis. */
static void revolve(const revolution *axis, blob *phase)
{
    double arm[3], along = 0.0, square = 0.0;
    subtract(phase->centre, axis->point, arm);
    for (int i = 0; i < 3; ++i) {
        along += axis->along[i] * dot(phase->spread[i], axis->along);
        square += axis->outward[i] * dot(phase->spread[i], axis->outward);
    }
    square += dot(arm, axis->outward) * dot(arm, axis->outward);
    for (int i = 0; i < 3; ++i) {
        phase->centre[i] = axis->point[i] + dot(arm, axis->along) * axis->along[i];
        for (int j = 0; j < 3; ++j) {
            const double both = axis->along[i] * axis->along[j];
            phase->spread[i][j] = along * both + 0.5 * square * ((i == j) - both);
        }
    }
}

static void describe_body(const census *job, const period_list *periods, size_t n)
{
    const size_t root = (size_t)job->memory->ranked.items[n].root;
    const piece *sums = &job->memory->pieces.items[root];
    const double copies = job->axis.copies > 0.0 ? job->axis.copies : 1.0;
    blob phase = centre_sums(sums->moments, sums->origin);
    ppic_fold_point(periods, phase.centre);
    if (job->axis.copies > 0.0) {
        revolve(&job->axis, &phase);
    }
    ppic_body *body = &job->memory->list.items[n];
    *body = (ppic_body){.volume = copies * phase.volume, .area = copies * sums->area};
    for (int i = 0; i < 3; ++i) {
        body->centroid[i] = phase.centre[i];
        body->wraps[i] = (int32_t)(job->memory->members.items[root].wraps >> (unsigned)i & 1U);
        for (int j = 0; j <= i; ++j) {
            body->second_moments[second_moment(i, j) - SECOND_MOMENT] =
                body->volume * phase.spread[i][j];
        }
    }
    for (size_t k = 0; k < job->tracer_count; ++k) {
        const double sum = job->memory->piece_amounts.items[root * job->tracer_count + k];
        job->memory->amounts.items[n * job->tracer_count + k] = is_carried(job, k) ? copies * sum
                                                                : sums->around > 0.0
                                                                    ? sum / sums->around
                                                                    : 0.0;
    }
}

ppic_status ppic_merge_pieces(census *job)
{
    body_memory *memory = job->memory;
    period_list periods;
    TRY(ppic_join_pieces(job, &periods));
    TRY(RESERVE(memory->ranked, job->piece_count + 1));
    member *members = memory->members.items;
    for (size_t n = 0; n < job->piece_count; ++n) {
        if ((size_t)members[n].parent != n) {
            add_to_root(job, n);
        }
    }
    for (int32_t n = 0; (size_t)n < job->piece_count; ++n) {
        const piece *sums = &memory->pieces.items[n];
        if (members[n].parent == n) {
            memory->ranked.items[job->body_count++] =
                (ranked_body){sums->moments[0], sums->lowest, n};
        }
    }
    sort_bodies(memory->ranked.items, job->body_count);
    TRY(RESERVE(memory->list, job->body_count));
    TRY(RESERVE(memory->amounts, job->body_count * job->tracer_count + 1));
    for (size_t n = 0; n < job->body_count; ++n) {
        members[memory->ranked.items[n].root].body = (int32_t)n;
        describe_body(job, &periods, n);
    }
    for (size_t n = 0; n < job->node_count; ++n) {
        body_node *node = &memory->nodes.items[n];
        if (node->length > 0) {
            node->owner = members[members[job->first_piece + (size_t)node->owner].parent].body;
        }
    }
    return PPIC_OK;
}

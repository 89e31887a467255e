/* The seams between pieces, and the way of both to all ranks. It takes one copy of the halo and two
 * sums, however a body winds. A sum gathers: each number is 0 on all ranks but one. */
#include "drops/census.h"

#include "drops/sums.h"

#include <stdlib.h>

/* What a cell tells its ghosts. */
enum { TOLD_PIECES = 0, TOLD_CENTRE = 2, TOLD_RANK = 5, TOLD_WIDTH = 6 };

/* What a rank tells the others first. An axis follows all their counts. */
enum { COUNT_RANKS, COUNT_PIECES, COUNT_SEAMS, COUNT_WIDTH };

enum {
    PIECE_WIDTH = sizeof(piece) / sizeof(double),
    SEAM_WIDTH = sizeof(seam) / sizeof(double),
    AXIS_WIDTH = sizeof(revolution) / sizeof(double)
};

static size_t count_ranks(const census *job)
{
    return job->wanted.sum != NULL ? (size_t)job->wanted.rank_count : 1;
}

static size_t own_rank(const census *job)
{
    return job->wanted.sum != NULL ? (size_t)job->wanted.rank : 0;
}

static void describe_cell(const census *job, int32_t number, double told[TOLD_WIDTH])
{
    const parted_cell *cell = find_parted(job, number);
    memset(told, 0, TOLD_WIDTH * sizeof *told);
    told[TOLD_PIECES] = told[TOLD_PIECES + 1] = NOWHERE;
    if (cell != NULL || is_full(job, number)) {
        for (int part = 0; part < 2; ++part) {
            const int32_t node = node_of(job, number, part % count_parts(cell));
            told[TOLD_PIECES + part] = job->memory->nodes.items[node].owner;
        }
        (void)job->held->calls->view_cell(job->held, number, told + TOLD_CENTRE);
        told[TOLD_RANK] = (double)own_rank(job);
    }
}

/* No two ranks have the same first cell, so they can tell if there are others. */
static double sign_rank(const census *job)
{
    const exchange *ranks = &job->step->ranks;
    double centre[3] = {0.0, 0.0, 0.0};
    uint64_t hash = 0;
    if (ranks->rim.count > 0) {
        (void)job->held->calls->view_cell(job->held, (int32_t)cell_of_run(&ranks->rim, 0), centre);
    }
    for (int i = 0; i < 3; ++i) {
        hash = mix_bits(hash, &centre[i]);
    }
    return (double)(hash >> 12U);
}

static ppic_status share_pieces(census *job)
{
    exchange *ranks = &job->step->ranks;
    for (size_t n = 0; is_sharing(ranks) && n < ranks->rim.count; ++n) {
        const ptrdiff_t number = cell_of_run(&ranks->rim, n);
        describe_cell(job, (int32_t)number, ranks->values + TOLD_WIDTH * number);
    }
    const double sign = count_ranks(job) == 1 ? sign_rank(job) : 0.0;
    double votes[VOTES] = {sign, -sign, 0.0};
    TRY(ppic_exchange_all(ranks, TOLD_WIDTH, votes));
    if (votes[0] != -votes[1]) {
        return job->wanted.sum == NULL ? PPIC_NULL_POINTER : PPIC_BAD_COUNT;
    }
    return PPIC_OK;
}

static ppic_status find_seam(const census *job, const crossing *link, seam *found)
{
    double own[TOLD_WIDTH];
    const double *told = own;
    if (job->held->calls->view_cell(job->held, link->cell, own).is_owned) {
        describe_cell(job, link->cell, own);
    } else {
        told = job->step->ranks.values + TOLD_WIDTH * (ptrdiff_t)link->cell;
        TRY(ppic_check_filled(told, TOLD_WIDTH));
        TRY(ppic_validate_numbers(told, TOLD_WIDTH) == PPIC_OK && told[TOLD_PIECES] >= 0.0 &&
                    told[TOLD_RANK] >= 0.0 && told[TOLD_RANK] < (double)count_ranks(job)
                ? PPIC_OK
                : PPIC_CALLBACK_FAILED);
    }
    *found = (seam){{job->memory->nodes.items[link->node].owner, told[TOLD_PIECES + link->part]},
                    told[TOLD_RANK],
                    .at = {link->at[0], link->at[1], link->at[2]},
                    .gap = link->gap};
    subtract(link->place, told + TOLD_CENTRE, found->shift);
    if (!is_period(found->shift, link->way)) {
        memset(found->shift, 0, sizeof found->shift);
    }
    return PPIC_OK;
}

/* Whether they join the same images of the same pieces, in the same manner. */
static bool are_alike(const seam *one, const seam *other)
{
    double change[3];
    subtract(one->shift, other->shift, change);
    return one->pieces[0] == other->pieces[0] && one->pieces[1] == other->pieces[1] &&
           one->rank == other->rank && (one->gap == 0.0) == (other->gap == 0.0) &&
           dot(change, change) <= SAME_PERIOD * dot(one->shift, one->shift);
}

/* Of seams that are alike it keeps the shortest claim, or the face that is furthest out. */
static void append_seam(seam *seams, size_t *count, const seam *added)
{
    seam *last = &seams[*count > 0 ? *count - 1 : 0];
    if (*count == 0 || !are_alike(last, added)) {
        seams[(*count)++] = *added;
    } else if (added->gap > 0.0 ? added->gap < last->gap
                                : dot(added->at, added->shift) > dot(last->at, added->shift)) {
        *last = *added;
    }
}

static int compare_seams(const void *first, const void *second)
{
    const seam *one = first, *other = second;
    const double keys[2][5] = {
        {one->pieces[0], one->rank, one->pieces[1], one->gap > 0.0, find_height(one->shift)},
        {other->pieces[0], other->rank, other->pieces[1], other->gap > 0.0,
         find_height(other->shift)}};
    const int order = compare_points(keys[0], keys[1]);
    return order != 0 ? order : compare_points(keys[0] + 2, keys[1] + 2);
}

static ppic_status list_seams(census *job)
{
    body_memory *memory = job->memory;
    size_t count = 0;
    for (size_t n = 0; n < job->crossing_count; ++n) {
        seam found;
        TRY(find_seam(job, &memory->crossings.items[n], &found));
        TRY(RESERVE(memory->seams, count + 1));
        append_seam(memory->seams.items, &count, &found);
    }
    if (count > 1) {
        qsort(memory->seams.items, count, sizeof(seam), compare_seams);
    }
    for (size_t n = 0; n < count; ++n) {
        const seam found = memory->seams.items[n];
        append_seam(memory->seams.items, &job->seam_count, &found);
    }
    return PPIC_OK;
}

/* ---- Gathering ------------------------------------------------------------------------------ */

static ppic_status sum_over_ranks(const census *job, size_t count, double *values)
{
    return job->wanted.sum(count, values, job->wanted.context) == 0 ? PPIC_OK
                                                                    : PPIC_CALLBACK_FAILED;
}

/* Turns each rank's counts into the sums of those before it. */
static ppic_status add_up_counts(const census *job, size_t totals[COUNT_WIDTH])
{
    double *counts = job->memory->counts.items;
    TRY(ppic_validate_numbers(counts, count_ranks(job) * COUNT_WIDTH + AXIS_WIDTH) == PPIC_OK
            ? PPIC_OK
            : PPIC_CALLBACK_FAILED);
    for (size_t n = 0; n < count_ranks(job) * COUNT_WIDTH; ++n) {
        const double count = counts[n];
        size_t *total = &totals[n % COUNT_WIDTH];
        TRY(count >= 0.0 && (n % COUNT_WIDTH != COUNT_RANKS || count == 1.0) ? PPIC_OK
                                                                             : PPIC_RANKS_DISAGREE);
        TRY(count + (double)*total <= INT32_MAX ? PPIC_OK : PPIC_TOO_LARGE);
        counts[n] = (double)*total;
        *total += (size_t)count;
    }
    return PPIC_OK;
}

/* The message has all the pieces, all their amounts, and all the seams. */
static ppic_status pack_message(census *job, const size_t totals[COUNT_WIDTH], size_t *length)
{
    body_memory *memory = job->memory;
    const size_t pieces = totals[COUNT_PIECES], tracers = job->tracer_count;
    const double *before = memory->counts.items + own_rank(job) * COUNT_WIDTH;
    /* A host's count is often an int. */
    const double numbers =
        (double)pieces * (double)(PIECE_WIDTH + tracers) + (double)totals[COUNT_SEAMS] * SEAM_WIDTH;
    TRY(numbers <= INT32_MAX ? PPIC_OK : PPIC_TOO_LARGE);
    *length = (size_t)numbers;
    job->first_piece = (size_t)before[COUNT_PIECES];
    TRY(job->first_piece + job->piece_count <= pieces &&
                (size_t)before[COUNT_SEAMS] + job->seam_count <= totals[COUNT_SEAMS]
            ? PPIC_OK
            : PPIC_CALLBACK_FAILED);
    TRY(RESERVE_ZEROS(memory->message, *length));
    TRY(RESERVE(memory->pieces, pieces));
    TRY(RESERVE(memory->piece_amounts, pieces * tracers));
    TRY(RESERVE(memory->seams, totals[COUNT_SEAMS] + 1));
    double *amounts = memory->message.items + pieces * PIECE_WIDTH;
    memcpy(memory->message.items + job->first_piece * PIECE_WIDTH, memory->pieces.items,
           job->piece_count * sizeof(piece));
    memcpy(amounts + job->first_piece * tracers, memory->piece_amounts.items,
           job->piece_count * tracers * sizeof(double));
    for (size_t n = 0; n < job->seam_count; ++n) {
        seam *own = &memory->seams.items[n];
        own->pieces[0] += before[COUNT_PIECES];
        own->pieces[1] += memory->counts.items[(size_t)own->rank * COUNT_WIDTH + COUNT_PIECES];
    }
    memcpy(amounts + pieces * tracers + (size_t)before[COUNT_SEAMS] * SEAM_WIDTH,
           memory->seams.items, job->seam_count * sizeof(seam));
    return PPIC_OK;
}

static void unpack_message(census *job, const size_t totals[COUNT_WIDTH])
{
    body_memory *memory = job->memory;
    job->piece_count = totals[COUNT_PIECES];
    job->seam_count = totals[COUNT_SEAMS];
    const size_t amounts = job->piece_count * job->tracer_count;
    const double *rest = memory->message.items + job->piece_count * PIECE_WIDTH;
    memcpy(memory->pieces.items, memory->message.items, job->piece_count * sizeof(piece));
    memcpy(memory->piece_amounts.items, rest, amounts * sizeof(double));
    memcpy(memory->seams.items, rest + amounts, job->seam_count * sizeof(seam));
    memcpy(&job->axis, memory->counts.items + count_ranks(job) * COUNT_WIDTH, sizeof job->axis);
}

ppic_status ppic_gather_pieces(census *job)
{
    exchange *ranks = &job->step->ranks;
    const size_t count_length = count_ranks(job) * COUNT_WIDTH + AXIS_WIDTH;
    LOCALLY(ranks, RESERVE_ZEROS(job->memory->counts, count_length));
    TRY(share_pieces(job));
    LOCALLY(ranks, list_seams(job));
    if (count_ranks(job) == 1) {
        return PPIC_OK;
    }
    double *counts = job->memory->counts.items, *own = counts + own_rank(job) * COUNT_WIDTH;
    own[COUNT_RANKS] = 1.0;
    own[COUNT_PIECES] = (double)job->piece_count;
    own[COUNT_SEAMS] = (double)job->seam_count;
    /* Each rank finds a wedge's axis from its own cells, and all must use the same. */
    if (own_rank(job) == 0) {
        memcpy(counts + count_length - AXIS_WIDTH, &job->axis, sizeof job->axis);
    }
    size_t totals[COUNT_WIDTH] = {0}, length = 0;
    TRY(sum_over_ranks(job, count_length, counts));
    LOCALLY(ranks, add_up_counts(job, totals));
    LOCALLY(ranks, pack_message(job, totals, &length));
    TRY(agree(ranks, NULL));
    TRY(sum_over_ranks(job, length, job->memory->message.items));
    unpack_message(job, totals);
    return PPIC_OK;
}

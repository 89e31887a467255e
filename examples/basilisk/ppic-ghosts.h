/* Plain C: the leaves of other ranks that a step needs, and the exchange of their values.
 *
 * Basilisk's own ghosts are the cells of a leaf's level, and lack the finer leaves within them. So
 * each rank sends the leaves on its rim to the ranks near them, which answer with their own. */
#ifndef PPIC_GHOSTS_H
#define PPIC_GHOSTS_H

#include "ppic-curve.h"

/* With one rank, none of the calls is made. Counts are by rank. */
typedef struct ppic_ranks {
    int rank, count;
    void (*reduce)(double *values, size_t count, bool is_sum, void *context); /* Or the maximum. */
    void (*trade_counts)(const int *sent, int *received, void *context);
    /* Of items of `width` numbers, rank after rank. */
    void (*trade)(const double *sent, const int *sent_counts, double *received,
                  const int *received_counts, int width, void *context);
    void *context;
} ppic_ranks;

typedef struct ghost_plan {
    int *sent_counts, *received_counts;
    int32_t *sent; /* Owned leaves, rank after rank. */
    int32_t sent_count, received_count;
    double *outbox; /* PPIC_MAX_HALO_WIDTH for each of those. */
    double *inbox;  /* The places of the ghosts. */
} ghost_plan;

enum { GHOSTS_PLACE_WIDTH = 4, GHOSTS_RUN_WIDTH = 5 };

/* All that is needed only while the plan is made. */
typedef struct ghost_scratch {
    curve_span *own, *runs;
    int32_t run_count;
    int32_t *stamps, *found;
    int *starts;
    double *numbers;
} ghost_scratch;

static inline void ranks_reduce(const ppic_ranks *ranks, double *values, size_t count, bool is_sum)
{
    if (ranks->count > 1) {
        ranks->reduce(values, count, is_sum, ranks->context);
    }
}

static inline void ghosts_close(ghost_plan *plan)
{
    free(plan->sent_counts);
    free(plan->received_counts);
    free(plan->sent);
    free(plan->outbox);
    free(plan->inbox);
    memset(plan, 0, sizeof *plan);
}

static inline void ghosts_pack_place(const ppic_leaf *place, double *items, int32_t n)
{
    double *item = items + (ptrdiff_t)n * GHOSTS_PLACE_WIDTH;
    for (int axis = 0; axis < 3; ++axis) {
        item[axis] = place->index[axis];
    }
    item[3] = place->level;
}

static inline ppic_leaf ghosts_received_place(const ghost_plan *plan, int32_t n)
{
    const double *item = plan->inbox + (ptrdiff_t)n * GHOSTS_PLACE_WIDTH;
    return (ppic_leaf){{(int32_t)item[0], (int32_t)item[1], (int32_t)item[2]}, (int32_t)item[3]};
}

static inline bool ghosts_ends_run(const curve_span *own, int32_t count, int32_t n)
{
    return n + 1 == count || own[n].end != own[n + 1].first;
}

/* Tells every rank which runs of the curve each one owns. A key goes as two halves. */
static inline ppic_status ghosts_gather_runs(const ppic_ranks *ranks, int32_t owned,
                                             ghost_scratch *scratch)
{
    PPIC_TRY(PPIC_RENEW(scratch->numbers, ranks->count));
    for (int32_t n = 0; n < owned; ++n) {
        scratch->numbers[ranks->rank] += ghosts_ends_run(scratch->own, owned, n);
    }
    ranks_reduce(ranks, scratch->numbers, (size_t)ranks->count, true);
    ptrdiff_t next = 0;
    for (int rank = 0; rank < ranks->count; ++rank) {
        next = rank == ranks->rank ? scratch->run_count : next;
        scratch->run_count += (int32_t)scratch->numbers[rank];
    }
    const size_t length = GHOSTS_RUN_WIDTH * (size_t)scratch->run_count;
    PPIC_TRY(PPIC_RENEW(scratch->numbers, length));
    PPIC_TRY(PPIC_RENEW(scratch->runs, scratch->run_count));
    for (int32_t n = 0, start = 0; n < owned; ++n) {
        if (ghosts_ends_run(scratch->own, owned, n)) {
            const uint64_t first = scratch->own[start].first, end = scratch->own[n].end;
            const double run[GHOSTS_RUN_WIDTH] = {(uint32_t)(first >> 32U), (uint32_t)first,
                                                  (uint32_t)(end >> 32U), (uint32_t)end,
                                                  ranks->rank};
            memcpy(scratch->numbers + GHOSTS_RUN_WIDTH * next++, run, sizeof run);
            start = n + 1;
        }
    }
    ranks_reduce(ranks, scratch->numbers, length, true);
    for (ptrdiff_t n = 0; n < scratch->run_count; ++n) {
        const double *run = scratch->numbers + GHOSTS_RUN_WIDTH * n;
        scratch->runs[n] =
            (curve_span){(uint64_t)run[0] << 32U | (uint64_t)run[1],
                         (uint64_t)run[2] << 32U | (uint64_t)run[3], (int32_t)run[4]};
    }
    qsort(scratch->runs, (size_t)scratch->run_count, sizeof(curve_span), curve_compare);
    return PPIC_OK;
}

/* Sends the places of the plan's `sent` leaves. */
static inline ppic_status ghosts_trade_places(ghost_plan *plan, const ppic_ranks *ranks,
                                              const ppic_leaf *leaves)
{
    ranks->trade_counts(plan->sent_counts, plan->received_counts, ranks->context);
    plan->received_count = 0;
    for (int rank = 0; rank < ranks->count; ++rank) {
        plan->received_count += plan->received_counts[rank];
    }
    PPIC_TRY(PPIC_RENEW(plan->outbox, PPIC_MAX_HALO_WIDTH * (size_t)plan->sent_count));
    PPIC_TRY(PPIC_RENEW(plan->inbox, GHOSTS_PLACE_WIDTH * (size_t)plan->received_count));
    for (int32_t n = 0; n < plan->sent_count; ++n) {
        ghosts_pack_place(&leaves[plan->sent[n]], plan->outbox, n);
    }
    ranks->trade(plan->outbox, plan->sent_counts, plan->inbox, plan->received_counts,
                 GHOSTS_PLACE_WIDTH, ranks->context);
    return PPIC_OK;
}

/* Counts the owned leaves that lie near each other rank, or with `starts` lists them there. */
static inline void ghosts_visit_rim(ghost_plan *plan, int own_rank, const ppic_leaf *leaves,
                                    int32_t owned, curve_search *search, int *starts)
{
    for (int32_t n = 0; n < owned; ++n) {
        search->stamps[own_rank] = ++search->stamp;
        search->found_count = 0;
        curve_search_near(search, &leaves[n]);
        for (int32_t k = 0; k < search->found_count; ++k) {
            if (starts != NULL) {
                plan->sent[starts[search->found[k]]++] = n;
            } else {
                ++plan->sent_counts[search->found[k]];
            }
        }
    }
}

static inline ppic_status ghosts_ask(ghost_plan *plan, const ppic_ranks *ranks,
                                     const ppic_curve *curve, const ppic_leaf *leaves,
                                     int32_t owned, ghost_scratch *scratch)
{
    PPIC_TRY(PPIC_RENEW(scratch->stamps, ranks->count));
    PPIC_TRY(PPIC_RENEW(scratch->found, ranks->count));
    PPIC_TRY(PPIC_RENEW(scratch->starts, ranks->count));
    curve_search search = {
        curve, scratch->runs, scratch->run_count, scratch->stamps, 0, scratch->found, 0};
    ghosts_visit_rim(plan, ranks->rank, leaves, owned, &search, NULL);
    for (int rank = 0; rank < ranks->count; ++rank) {
        scratch->starts[rank] = plan->sent_count;
        plan->sent_count += plan->sent_counts[rank];
    }
    PPIC_TRY(PPIC_RENEW(plan->sent, plan->sent_count));
    ghosts_visit_rim(plan, ranks->rank, leaves, owned, &search, scratch->starts);
    return ghosts_trade_places(plan, ranks, leaves);
}

static inline ppic_status ghosts_answer(ghost_plan *plan, const ppic_ranks *ranks,
                                        const ppic_curve *curve, const ppic_leaf *leaves,
                                        int32_t owned, ghost_scratch *scratch)
{
    PPIC_TRY(PPIC_RENEW(scratch->stamps, owned));
    PPIC_TRY(PPIC_RENEW(scratch->found, owned));
    curve_search search = {curve, scratch->own, owned, scratch->stamps, 0, scratch->found, 0};
    plan->sent_count = 0;
    for (int rank = 0, asked = 0; rank < ranks->count; ++rank) {
        ++search.stamp;
        search.found_count = 0;
        for (int n = 0; n < plan->received_counts[rank]; ++n) {
            const ppic_leaf place = ghosts_received_place(plan, asked++);
            curve_search_near(&search, &place);
        }
        const size_t added = (size_t)search.found_count, before = (size_t)plan->sent_count;
        int32_t *sent = realloc(plan->sent, (before + added + 1) * sizeof *sent);
        PPIC_TRY(sent != NULL ? PPIC_OK : PPIC_OUT_OF_MEMORY);
        plan->sent = sent;
        memcpy(sent + before, search.found, added * sizeof *sent);
        plan->sent_count += plan->sent_counts[rank] = search.found_count;
    }
    return ghosts_trade_places(plan, ranks, leaves);
}

static inline ppic_status ghosts_fill_plan(ghost_plan *plan, const ppic_ranks *ranks,
                                           const ppic_curve *curve, const ppic_leaf *leaves,
                                           int32_t owned, ghost_scratch *scratch)
{
    PPIC_TRY(curve_fits(curve) ? PPIC_RENEW(scratch->own, owned) : PPIC_TOO_LARGE);
    PPIC_TRY(PPIC_RENEW(plan->sent_counts, ranks->count));
    PPIC_TRY(PPIC_RENEW(plan->received_counts, ranks->count));
    for (int32_t n = 0; n < owned; ++n) {
        scratch->own[n] = curve_cover(curve, &leaves[n], n);
    }
    qsort(scratch->own, (size_t)owned, sizeof(curve_span), curve_compare);
    PPIC_TRY(ghosts_gather_runs(ranks, owned, scratch));
    PPIC_TRY(ghosts_ask(plan, ranks, curve, leaves, owned, scratch));
    return ghosts_answer(plan, ranks, curve, leaves, owned, scratch);
}

/* All ranks call it. If one fails, the others may wait, so stop them all. */
static inline ppic_status ghosts_plan(ghost_plan *plan, const ppic_ranks *ranks,
                                      const ppic_curve *curve, const ppic_leaf *leaves,
                                      int32_t owned)
{
    ghost_scratch scratch = {.own = NULL};
    ghosts_close(plan);
    const ppic_status status =
        ranks->count > 1 ? ghosts_fill_plan(plan, ranks, curve, leaves, owned, &scratch) : PPIC_OK;
    free(scratch.own);
    free(scratch.runs);
    free(scratch.stamps);
    free(scratch.found);
    free(scratch.starts);
    free(scratch.numbers);
    return status;
}

/* `values` has `width` numbers for each owned leaf, and then for each ghost. */
static inline void ghosts_share(const ghost_plan *plan, const ppic_ranks *ranks, int32_t owned,
                                int width, double *values)
{
    if (ranks->count > 1 && width > 0) {
        for (ptrdiff_t n = 0; n < plan->sent_count; ++n) {
            memcpy(plan->outbox + n * width, values + (ptrdiff_t)plan->sent[n] * width,
                   (size_t)width * sizeof *values);
        }
        ranks->trade(plan->outbox, plan->sent_counts, values + (ptrdiff_t)owned * width,
                     plan->received_counts, width, ranks->context);
    }
}

#endif

/* The one exchange between the ranks of a whole step.
 *
 * Ranks must call the host equally often, so none may leave a step by itself. A rank that fails
 * skips its own work until the next exchange, where all learn of it. Hence two kinds of call:
 *
 *     LOCALLY(ranks, work());           notes a failure
 *     TRY(ppic_share(ranks, ...));      returns on all ranks, or on none
 */
#ifndef PPIC_BAND_EXCHANGE_H
#define PPIC_BAND_EXCHANGE_H

#include "band/buffer.h"
#include "geometry/validate.h"

#define LOCALLY(ranks, call)                                                                       \
    do {                                                                                           \
        if ((ranks)->status == PPIC_OK) {                                                          \
            (ranks)->status = (call);                                                              \
        }                                                                                          \
    } while (0)

/* The numbers that a stage may have maximised over the ranks. */
enum { VOTES = 3 };

/* The cells `first` + n, or cells[n] unless that is NULL. */
typedef struct cell_run {
    const int32_t *cells;
    size_t first, count;
} cell_run;

/* Number n of a cell is at first[cell * cell_stride + n * stride]. */
typedef struct cell_values {
    double *first;
    ptrdiff_t cell_stride, stride;
    int32_t width;
} cell_values;

typedef struct exchange {
    int (*call_host)(ppic_halo *halo, void *context); /* Or NULL. */
    void *context;
    ppic_status status; /* Of this rank's work since the last exchange. */
    double *values;     /* PPIC_MAX_HALO_WIDTH for each cell, if there is a host to call. */
    uint8_t *wanted;    /* By cell, for the same: whether it has an interface to exchange. */
    cell_run rim;       /* The owned cells that may be others' ghosts. */
    cell_run ghosts;    /* Those that the host fills. */
    ptrdiff_t origin, strides[3]; /* Of a block's cell numbers. */
} exchange;

/* Calls the host on what is packed, and replaces the votes, which may be NULL, by their maxima.
 * A step that is too long on any rank is PPIC_CFL_EXCEEDED on all, and may be tried again. */
ppic_status ppic_exchange(exchange *ranks, int32_t width, const uint8_t *wanted,
                          double votes[VOTES]);

/* The same with every ghost wanted, and marked. */
ppic_status ppic_exchange_all(exchange *ranks, int32_t width, double votes[VOTES]);

/* Copies values from the cells to the host's ghosts. */
ppic_status ppic_share(exchange *ranks, const cell_values *shared, double votes[VOTES]);

/* After an exchange: whether the host has filled a ghost that was marked. */
ppic_status ppic_check_filled(const double *values, int32_t width);

/* Wants the mixed ghosts alone, and marks them. */
void ppic_ask_for_mixed(const exchange *ranks, const double *fractions, int32_t width);

static inline ppic_status agree(exchange *ranks, double votes[VOTES])
{
    return ppic_exchange(ranks, 0, NULL, votes);
}

static inline ptrdiff_t cell_of_run(const cell_run *run, size_t n)
{
    return run->cells != NULL ? run->cells[n] : (ptrdiff_t)(run->first + n);
}

/* Whether there is anything to pack or unpack. */
static inline bool is_sharing(const exchange *ranks)
{
    return ranks->call_host != NULL && ranks->status == PPIC_OK;
}

#endif

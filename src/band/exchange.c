#include "band/exchange.h"

/* A quiet NaN that no arithmetic makes. */
#define UNFILLED_BITS UINT64_C(0x7FF8DEAD0000BEEF)

enum { ALL_WELL, TOO_LONG, FAILED };

static void mark_unfilled(double *values, int32_t width)
{
    const uint64_t bits = UNFILLED_BITS;
    memcpy(values, &bits, sizeof bits);
    memcpy(values + width - 1, &bits, sizeof bits);
}

ppic_status ppic_check_filled(const double *values, int32_t width)
{
    return magnitude_bits(values[0]) == UNFILLED_BITS ||
                   magnitude_bits(values[width - 1]) == UNFILLED_BITS
               ? PPIC_GHOSTS_NOT_FILLED
               : PPIC_OK;
}

void ppic_ask_for_mixed(const exchange *ranks, const double *fractions, int32_t width)
{
    for (size_t n = 0; n < ranks->ghosts.count; ++n) {
        const ptrdiff_t cell = cell_of_run(&ranks->ghosts, n);
        ranks->wanted[cell] = is_mixed(fractions[cell]);
        if (ranks->wanted[cell] != 0U) {
            mark_unfilled(ranks->values + width * cell, width);
        }
    }
}

ppic_status ppic_exchange(exchange *ranks, int32_t width, const uint8_t *wanted,
                          double votes[VOTES])
{
    const ppic_status own = ranks->status;
    ranks->status = PPIC_OK;
    if (ranks->call_host == NULL) {
        return own;
    }
    const int severity = own == PPIC_OK ? ALL_WELL : own == PPIC_CFL_EXCEEDED ? TOO_LONG : FAILED;
    ppic_halo halo = {
        .values = ranks->values, .width = width, .wanted = wanted, .largest = {severity}};
    if (width > 0) {
        halo.field.data = ranks->values + width * ranks->origin;
        for (int axis = 0; axis < 3; ++axis) {
            halo.field.stride[axis] = width * ranks->strides[axis];
        }
    }
    if (votes != NULL) {
        memcpy(halo.largest + 1, votes, VOTES * sizeof *votes);
    }
    if (ranks->call_host(&halo, ranks->context) != 0 ||
        ppic_validate_numbers(halo.largest, 1 + VOTES) != PPIC_OK) {
        return PPIC_CALLBACK_FAILED;
    }
    if (votes != NULL) {
        memcpy(votes, halo.largest + 1, VOTES * sizeof *votes);
    }
    if (halo.largest[0] > severity) {
        return halo.largest[0] == TOO_LONG ? PPIC_CFL_EXCEEDED : PPIC_OTHER_RANK_FAILED;
    }
    return own;
}

ppic_status ppic_exchange_all(exchange *ranks, int32_t width, double votes[VOTES])
{
    for (size_t n = 0; is_sharing(ranks) && n < ranks->ghosts.count; ++n) {
        mark_unfilled(ranks->values + width * cell_of_run(&ranks->ghosts, n), width);
    }
    return ppic_exchange(ranks, width, NULL, votes);
}

static ppic_status unpack(const exchange *ranks, const cell_values *shared)
{
    for (size_t n = 0; n < ranks->ghosts.count; ++n) {
        const ptrdiff_t cell = cell_of_run(&ranks->ghosts, n);
        const double *packed = ranks->values + cell * shared->width;
        TRY(ppic_check_filled(packed, shared->width));
        for (int32_t k = 0; k < shared->width; ++k) {
            shared->first[cell * shared->cell_stride + k * shared->stride] = packed[k];
        }
    }
    return PPIC_OK;
}

ppic_status ppic_share(exchange *ranks, const cell_values *shared, double votes[VOTES])
{
    for (size_t n = 0; is_sharing(ranks) && n < ranks->rim.count; ++n) {
        const ptrdiff_t cell = cell_of_run(&ranks->rim, n);
        for (int32_t k = 0; k < shared->width; ++k) {
            ranks->values[cell * shared->width + k] =
                shared->first[cell * shared->cell_stride + k * shared->stride];
        }
    }
    TRY(ppic_exchange_all(ranks, shared->width, votes));
    LOCALLY(ranks, unpack(ranks, shared));
    return PPIC_OK;
}

/* Moments in the host's lengths, as sums and as blobs. */
#ifndef PPIC_DROPS_SUMS_H
#define PPIC_DROPS_SUMS_H

#include "band/buffer.h"
#include "contents/moments.h"
#include "geometry/validate.h"

/* It has room for one more, so its items are never NULL. */
static inline ppic_status reserve_zeros(buffer *memory, size_t count, size_t size)
{
    TRY(reserve_more(memory, count + 1, size));
    memset(memory->data, 0, count * size);
    return PPIC_OK;
}

#define RESERVE_ZEROS(typed, count) reserve_zeros(&(typed).memory, count, sizeof *(typed).items)

/* As if its centre were at `arm`. */
static inline void add_blob(const blob *phase, const double arm[3], double sums[MOMENTS])
{
    sums[0] += phase->volume;
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        sums[FIRST_MOMENT + i] += phase->volume * arm[i];
        UNROLLED
        for (int j = 0; j <= i; ++j) {
            sums[second_moment(i, j)] += phase->volume * (phase->spread[i][j] + arm[i] * arm[j]);
        }
    }
}

/* From sums about `origin`. */
static inline blob centre_sums(const double sums[MOMENTS], const double origin[3])
{
    const double inverse = sums[0] > 1e-300 ? 1.0 / sums[0] : 0.0;
    const double *first = sums + FIRST_MOMENT;
    blob phase = {.volume = sums[0]};
    for (int i = 0; i < 3; ++i) {
        phase.centre[i] = origin[i] + inverse * first[i];
        for (int j = 0; j < 3; ++j) {
            phase.spread[i][j] =
                inverse * sums[second_moment(i, j)] - (inverse * first[i]) * (inverse * first[j]);
        }
    }
    return phase;
}

#endif

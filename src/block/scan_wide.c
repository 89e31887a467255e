/* Integer loops of fixed length, which compilers turn into vector code. */
#include "block/scan.h"

#include "wide/wide.h"

/* Cells that pass together if they are of one phase: a few vectors' worth. */
enum { RUN = 16 };

WIDE_INLINE uint64_t bits_at(const double *value)
{
    uint64_t bits = 0;
    memcpy(&bits, value, sizeof bits);
    return bits;
}

/* Has its top bit set if the magnitude of x exceeds that of `limit`. */
WIDE_INLINE uint64_t excess_bits(uint64_t x, double limit)
{
    return magnitude_bits(limit) - (x & (UINT64_MAX >> 1U));
}

WIDE_INLINE bool all_within(const double *values, ptrdiff_t stride, size_t count, double limit)
{
    uint64_t excess = 0;
    for (size_t n = 0; n < count; n++) {
        excess |= excess_bits(bits_at(values + (ptrdiff_t)n * stride), limit);
    }
    return excess >> 63U == 0U;
}

bool WIDE(ppic_row_is_within)(const double *values, ptrdiff_t stride, size_t count, double limit)
{
    return stride == 1 ? all_within(values, 1, count, limit)
                       : all_within(values, stride, count, limit);
}

/* Without a branch. As signed integers, the bits of positive numbers are in order, and those of
 * negative ones are below them all. */
WIDE_INLINE uint8_t classify(const double *value)
{
    int64_t bits = 0;
    memcpy(&bits, value, sizeof bits);
    const int64_t has_liquid = bits > (int64_t)magnitude_bits(PPIC_FRACTION_TOLERANCE);
    const int64_t has_gas = bits < (int64_t)magnitude_bits(1.0 - PPIC_FRACTION_TOLERANCE);
    const int64_t is_mostly_liquid = bits > (int64_t)magnitude_bits(0.5);
    const int64_t most = (int64_t)magnitude_bits(1.0 + PPIC_MAX_OVERSHOOT);
    const int64_t least = INT64_MIN + (int64_t)magnitude_bits(PPIC_MAX_OVERSHOOT);
    const int64_t is_fraction = (bits <= least) | ((bits >= 0) & (bits <= most));
    const int64_t phases = has_liquid * HAS_LIQUID + has_gas * HAS_GAS +
                           is_mostly_liquid * MOSTLY_LIQUID + (has_liquid & has_gas) * IS_MIXED;
    return (uint8_t)(is_fraction != 0 ? phases : NOT_A_FRACTION);
}

/* Whether a run of RUN cells is all gas or all liquid; if so, writes its phases. */
WIDE_INLINE bool classify_pure_run(const double *values, ptrdiff_t stride, uint8_t *phases)
{
    const bool gas = bits_at(values) << 1U < magnitude_bits(0.5) << 1U;
    const uint64_t mask = gas ? UINT64_MAX >> 1U : UINT64_MAX;
    const uint64_t low = gas ? 0U : magnitude_bits(1.0 - PPIC_FRACTION_TOLERANCE);
    const uint64_t high = magnitude_bits(gas ? PPIC_FRACTION_TOLERANCE : 1.0 + PPIC_MAX_OVERSHOOT);
    uint64_t outside = 0;
    for (ptrdiff_t n = 0; n < RUN; n++) {
        const uint64_t bits = bits_at(values + n * stride) & mask;
        outside |= (bits - low) | (high - bits);
    }
    if (outside >> 63U != 0U) {
        return false;
    }
    memset(phases, gas ? HAS_GAS : HAS_LIQUID | MOSTLY_LIQUID, RUN);
    return true;
}

/* Returns the union of its phases. */
WIDE_INLINE unsigned classify_run(const double *values, ptrdiff_t stride, uint8_t *phases)
{
    uint8_t run[RUN];
    uint8_t found = 0;
    ROLLED
    for (ptrdiff_t n = 0; n < RUN; n++) {
        run[n] = classify(values + n * stride);
        found |= run[n];
    }
    memcpy(phases, run, RUN);
    return found;
}

WIDE_INLINE unsigned classify_row(const double *fractions, ptrdiff_t stride, size_t count,
                                  uint8_t *phases)
{
    if (all_within(fractions, stride, count, PPIC_FRACTION_TOLERANCE)) {
        memset(phases, HAS_GAS, count);
        return 0U;
    }
    unsigned found = 0;
    for (size_t n = 0; count < RUN && n < count; n++) {
        phases[n] = classify(fractions + (ptrdiff_t)n * stride);
        found |= phases[n];
    }
    for (size_t next = 0; count >= RUN && next < count; next += RUN) {
        /* A short last run borrows cells from the one before it. */
        const size_t first = next + RUN < count ? next : count - RUN;
        const double *values = fractions + (ptrdiff_t)first * stride;
        if (!classify_pure_run(values, stride, phases + first)) {
            found |= classify_run(values, stride, phases + first);
        }
    }
    return found & (IS_MIXED | NOT_A_FRACTION);
}

unsigned WIDE(ppic_classify_row)(const double *fractions, ptrdiff_t stride, size_t count,
                                 uint8_t *phases)
{
    return stride == 1 ? classify_row(fractions, 1, count, phases)
                       : classify_row(fractions, stride, count, phases);
}

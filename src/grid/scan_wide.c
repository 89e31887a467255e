#include "grid/scan.h"

#include "wide/wide.h"

WIDE_INLINE int64_t signed_bits(double x)
{
    int64_t bits = 0;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

/* Compares integers, which raises no fault on a NaN and lets the compiler use vectors. */
WIDE_INLINE uint64_t flag_run(const double *values, ptrdiff_t stride, int64_t count)
{
    uint64_t flags = 0;
    for (int64_t n = 0; n < count; ++n) {
        const int64_t bits = signed_bits(values[n * stride]);
        const uint64_t not_gas = (bits & INT64_MAX) > signed_bits(PPIC_FRACTION_TOLERANCE);
        const uint64_t below_liquid = bits < signed_bits(1.0 - PPIC_FRACTION_TOLERANCE);
        const uint64_t above_liquid = bits > signed_bits(1.0 + PPIC_FRACTION_TOLERANCE);
        flags |= (not_gas & (below_liquid | above_liquid)) << (uint64_t)n;
    }
    return flags;
}

uint64_t WIDE(ppic_flag_impure)(const double *values, ptrdiff_t stride, int count)
{
    return stride == 1 ? flag_run(values, 1, count) : flag_run(values, stride, count);
}

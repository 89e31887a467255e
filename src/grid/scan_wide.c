#include "grid/scan.h"

#include "wide/wide.h"

WIDE_INLINE uint64_t flag_lanes(wide values)
{
    /* NaNs are replaced before any comparison can fault on them. */
    const wide x = choose(is_within(values, 2.0), values, splat(2.0));
    const wide_mask gas = is_at_most(wide_abs(x), splat(PPIC_FRACTION_TOLERANCE));
    const wide_mask liquid = mask_and(is_at_most(splat(1.0 - PPIC_FRACTION_TOLERANCE), x),
                                      is_at_most(x, splat(1.0 + PPIC_FRACTION_TOLERANCE)));
    return mask_bits(mask_not(mask_or(gas, liquid)));
}

/* At least a vector of adjacent values. The last vector may overlap the one before. */
WIDE_INLINE uint64_t flag_adjacent(const double *values, int count)
{
    const int last = count - WIDE_LANES;
    uint64_t flags = flag_lanes(wide_load(values + last)) << (unsigned)last;
    for (int n = 0; n < last; n += WIDE_LANES) {
        flags |= flag_lanes(wide_load(values + n)) << (unsigned)n;
    }
    return flags;
}

static uint64_t flag_copy(const double *values, ptrdiff_t stride, int count)
{
    double copy[RUN_LENGTH];
    wide_store(copy, splat(0.0));
    for (int n = 0; n < count; ++n) {
        memcpy(&copy[n], &values[n * stride], sizeof *copy);
    }
    return flag_adjacent(copy, count > WIDE_LANES ? count : WIDE_LANES);
}

uint64_t WIDE(ppic_flag_impure)(const double *values, ptrdiff_t stride, int count)
{
    return stride == 1 && count >= WIDE_LANES ? flag_adjacent(values, count)
                                              : flag_copy(values, stride, count);
}

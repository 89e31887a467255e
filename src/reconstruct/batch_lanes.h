/* Moving between a batch's cells and a kernel's lanes. */
#ifndef PPIC_RECONSTRUCT_BATCH_LANES_H
#define PPIC_RECONSTRUCT_BATCH_LANES_H

#include "reconstruct/batch.h"
#include "wide/wide.h"

/* A neighbour counts as at most this many times as wide as the centre, or as narrow. */
#define MOST_STRETCH 1e6

/* The cells from `first` on that fill lanes. */
typedef struct lane_group {
    int first, count;
    wide_mask used;
} lane_group;

WIDE_INLINE lane_group group_from(int first, int batch_count)
{
    const int count = batch_count - first < WIDE_LANES ? batch_count - first : WIDE_LANES;
    const lane_group group = {first, count, first_lanes(count)};
    return group;
}

WIDE_INLINE wide load_lanes(const lane_group *group, const double values[BATCH_CELLS], real idle)
{
    return choose(group->used, wide_load(values + group->first), splat(idle));
}

/* Stretch so that the centre cell spans [-1, 1]: the centres and half-widths of the cells in a
 * row along one axis. All three arrays point at the centre's entry. */
WIDE_INLINE void lay_out_cells(const lane_group *group, const double (*widths)[BATCH_CELLS],
                               int radius, wide *centres, wide *halves)
{
    const wide own = load_lanes(group, widths[0], 1.0);
    centres[0] = splat(0.0);
    halves[0] = splat(1.0);
    for (int side = -1; side <= 1; side += 2) {
        for (int n = side; n * side <= radius; n += side) {
            const wide width = wide_min(load_lanes(group, widths[n], 1.0), MOST_STRETCH * own);
            halves[n] = wide_max(width / own, splat(1.0 / MOST_STRETCH));
            centres[n] = mad(splat(side), halves[n - side] + halves[n], centres[n - side]);
        }
    }
}

/* One number of every lane, for reading lane by lane. */
typedef struct lane_values {
    real at[WIDE_LANES];
} lane_values;

WIDE_INLINE void spill_lanes(const wide *x, int count, lane_values *values)
{
    UNROLLED
    for (int n = 0; n < count; ++n) {
        wide_store(values[n].at, x[n]);
    }
}

WIDE_INLINE void read_lane(const lane_values *values, int count, int lane, double *to)
{
    UNROLLED
    for (int n = 0; n < count; ++n) {
        to[n] = values[n].at[lane];
    }
}

#endif

/* Moving between a batch's boxes and a kernel's lanes. */
#ifndef PPIC_BLOCK_FIT_BOX_LANES_H
#define PPIC_BLOCK_FIT_BOX_LANES_H

#include "block/fit/box_batch.h"
#include "geometry/numbers.h"
#include "geometry/ring_plane.h"
#include "reconstruct/fit_frame.h"
#include "reconstruct/wisps.h"

#include <string.h>

/* A neighbour counts as at most this many times as wide as the centre, or as narrow. The tests pass
 * with tenfold either way. */
#define MOST_WIDTH_RATIO 1e6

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

/* The cell of a lane. An idle lane repeats the first. */
WIDE_INLINE int lane_cell(const lane_group *group, int lane)
{
    return group->first + (lane < group->count ? lane : 0);
}

WIDE_INLINE wide load_lanes(const lane_group *group, const double values[BATCH_CELLS], double idle)
{
    return choose(group->used, wide_load(values + group->first), splat(idle));
}

/* NULL unless the cells are rings. */
WIDE_INLINE const wide *load_taper(const lane_group *group, const ring_batch *rings, wide taper[2])
{
    if (!rings->has_rings) {
        return NULL;
    }
    taper[0] = load_lanes(group, rings->tapers[0], 0.0);
    taper[1] = load_lanes(group, rings->tapers[1], 0.0);
    return taper;
}

/* NULL unless the cell is a ring. */
WIDE_INLINE const double *cell_taper(const ring_batch *rings, int cell, double taper[2])
{
    taper[0] = rings->tapers[0][cell];
    taper[1] = rings->tapers[1][cell];
    return rings->has_rings ? taper : NULL;
}

/* Reads an even count of numbers from each lane's record. */
WIDE_INLINE void load_records(const void *const records[WIDE_LANES], int count, wide *numbers)
{
    const double *each[WIDE_LANES];
    UNROLLED
    for (int lane = 0; lane < WIDE_LANES; ++lane) {
        each[lane] = records[lane];
    }
    UNROLLED
    for (int n = 0; n < count; n += 2) {
        wide_gather_pairs(each, n, numbers + n);
    }
}

/* Writes one lane of `count` adjacent wide numbers. */
WIDE_INLINE void store_record(const void *numbers, int count, int lane, void *record)
{
    UNROLLED
    for (int n = 0; n < count; ++n) {
        memcpy((double *)record + n, (const double *)numbers + n * WIDE_LANES + lane,
               sizeof(double));
    }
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
            const wide width = wide_min(load_lanes(group, widths[n], 1.0), MOST_WIDTH_RATIO * own);
            halves[n] = wide_max(width / own, splat(1.0 / MOST_WIDTH_RATIO));
            centres[n] = mad(splat(side), halves[n - side] + halves[n], centres[n - side]);
        }
    }
}

/* See lack_of_support. It only matters in a nearly pure cell. */
WIDE_INLINE wide find_lack(const box_batch *batch, const lane_group *group)
{
    const wide fraction = load_lanes(group, batch->fractions[NEAR_CENTRE], 0.5);
    wide lowest = fraction;
    wide highest = fraction;
    if (!any_lane(is_nearly_pure(fraction))) {
        return splat(0.0);
    }
    wide left_out = splat(0.0);
    for (int n = first_near_cell(batch); n < NEAR_CELLS - first_near_cell(batch); ++n) {
        const wide near = wide_load(batch->fractions[n] + group->first);
        lowest = wide_min(lowest, near);
        highest = wide_max(highest, near);
        left_out = left_out + wide_load(batch->left_out[n] + group->first);
    }
    return lack_of_support(fraction, lowest, highest, is_positive(left_out));
}

/* Each lane's surface, in units of its cell's longest side. One that a host has set may be of any
 * size, so it is held where its powers stay finite. */
WIDE_INLINE lane_paraboloid load_surfaces(const void *const surfaces[WIDE_LANES], wide unit)
{
    const wide most = splat(1.0 / LEAST_ASPECT);
    wide numbers[sizeof(ppic_paraboloid) / sizeof(double)];
    load_records(surfaces, sizeof numbers / sizeof *numbers, numbers);
    lane_paraboloid surface;
    memcpy(&surface, numbers, sizeof surface);
    for (int i = 0; i < 3; ++i) {
        surface.origin[i] = wide_clamp(surface.origin[i], -most * unit, most * unit) / unit;
    }
    surface.a = wide_clamp(surface.a * unit, -most, most);
    surface.b = wide_clamp(surface.b * unit, -most, most);
    surface.sx = wide_clamp(surface.sx, -most, most);
    surface.sy = wide_clamp(surface.sy, -most, most);
    return surface;
}

#endif

/* The one pass that a call makes over all the fractions. It looks at bits, so no NaN raises a
 * fault. */
#ifndef PPIC_BLOCK_SCAN_H
#define PPIC_BLOCK_SCAN_H

#include "block/workspace.h"
#include "wide/kernel.h"

/* A cell's phases, as bits of one byte. A solid cell has none. */
enum {
    HAS_LIQUID = 1,
    HAS_GAS = 2,
    HAS_BOTH = HAS_LIQUID | HAS_GAS,
    MOSTLY_LIQUID = 4,
    IS_MIXED = 8, /* Unlike HAS_BOTH, it is in a union of cells only if it is in one of them. */
    NOT_A_FRACTION = 16,
    IS_MARKED = 32 /* Free for whoever searches the map. */
};

typedef struct phase_map {
    uint8_t *bytes;
    cell_range covered;
    int axes[3];         /* From the fastest to the slowest. */
    ptrdiff_t stride[3]; /* 0 along flat axes. */
} phase_map;

/* A map without bytes over a range, in the fractions' own order. */
phase_map ppic_lay_out_map(const grid_view *grid, const ppic_field *fraction,
                           const cell_range *covered);

/* Checks the fractions in `range`, row by row. Writes their phases into `map`, and replaces the
 * list by the mixed cells; either may be NULL. Solid cells are passed over. A bad fraction becomes
 * the workspace's failed cell. */
ppic_status ppic_scan_phases(ppic_workspace *workspace, const grid_view *grid,
                             const ppic_field *fraction, const cell_range *range,
                             const phase_map *map, cell_list *mixed);

static inline ppic_status ppic_scan_fractions(ppic_workspace *workspace, const grid_view *grid,
                                              const ppic_field *fraction, const cell_range *range,
                                              cell_list *mixed)
{
    return ppic_scan_phases(workspace, grid, fraction, range, NULL, mixed);
}

/* Writes the phases of `count` cells. Returns which of IS_MIXED and NOT_A_FRACTION occur. */
DECLARE_KERNEL(unsigned, ppic_classify_row,
               (const double *fractions, ptrdiff_t stride, size_t count, uint8_t *phases));

/* Whether all the values are numbers no larger in size than `limit`. */
DECLARE_KERNEL(bool, ppic_row_is_within,
               (const double *values, ptrdiff_t stride, size_t count, double limit));

static inline ptrdiff_t phase_offset(const phase_map *map, const int32_t cell[3])
{
    const int32_t *lo = map->covered.lo;
    const int32_t from_corner[3] = {cell[0] - lo[0], cell[1] - lo[1], cell[2] - lo[2]};
    return strided_offset(map->stride, from_corner);
}

static inline uint8_t *phases_at(const phase_map *map, const int32_t cell[3])
{
    return map->bytes + phase_offset(map, cell);
}

static inline bool has_both(unsigned phases)
{
    return (phases & HAS_BOTH) == HAS_BOTH;
}

static inline bool is_mostly_liquid(unsigned phases)
{
    return (phases & MOSTLY_LIQUID) != 0U;
}

#endif

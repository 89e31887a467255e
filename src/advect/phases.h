/* One byte a cell that says which phases it holds. Searches of this map, eight cells at a time,
 * yield the short lists that the rest of a step works on. */
#ifndef PPIC_ADVECT_PHASES_H
#define PPIC_ADVECT_PHASES_H

#include "advect/rows.h"
#include "advect/step.h"

typedef struct phase_map {
    uint8_t *bytes;
    cell_range covered;
    int axes[3];         /* From the fastest to the slowest. */
    ptrdiff_t stride[3]; /* 0 along flat axes. */
} phase_map;

/* Lays a map over a range, in the fractions' own order, in one of the kept buffers. */
ppic_status ppic_open_phases(const step_view *step, const cell_range *covered, int kept,
                             phase_map *map);

/* Lays a second map exactly over a first. */
ppic_status ppic_open_twin(const step_view *step, const phase_map *first, int kept,
                           phase_map *twin);

/* Checks the fractions in a range, and writes their phases. */
ppic_status ppic_classify_cells(const step_view *step, const ppic_field *fraction,
                                const cell_range *range, const phase_map *map);

/* Gives the low corner of each cell in `range` the phases of the eight cells around it. */
void ppic_spread_to_vertices(const phase_map *cells, const cell_range *range,
                             const phase_map *vertices);

/* Each of these replaces the workspace's `scanned` list by cells of `range`, in the map's order. */

/* The mixed cells. */
ppic_status ppic_list_mixed(ppic_workspace *workspace, const phase_map *map,
                            const cell_range *range);

/* The cells whose low face across `axis` has both phases beside it. */
ppic_status ppic_list_split_faces(ppic_workspace *workspace, const phase_map *map, int axis,
                                  const cell_range *range);

/* The cells with both phases among the corners of their three low faces. */
ppic_status ppic_list_unsplit_faces(ppic_workspace *workspace, const phase_map *vertices,
                                    const cell_range *range);

/* The cells that are mostly liquid in just one of two twins. */
ppic_status ppic_list_flipped(ppic_workspace *workspace, const phase_map *map,
                              const phase_map *twin, const cell_range *range);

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

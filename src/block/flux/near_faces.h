/* The band of faces round the interface. Searches of a phase map, eight cells at a time, yield the
 * short lists that the rest of a step works on. */
#ifndef PPIC_BLOCK_FLUX_NEAR_FACES_H
#define PPIC_BLOCK_FLUX_NEAR_FACES_H

#include "block/flux/step_view.h"

/* Gives a map its bytes. */
ppic_status ppic_reserve_phases(buffer *memory, phase_map *map);

/* Gives the low corner of each cell in `range` the phases of the eight cells around it. */
void ppic_spread_to_vertices(const phase_map *cells, const cell_range *range,
                             const phase_map *vertices);

/* Each of these replaces the list by cells of `range`, in the map's order. */

/* The cells whose low face across `axis` has both phases beside it. */
ppic_status ppic_list_split_faces(const phase_map *map, int axis, const cell_range *range,
                                  cell_list *list);

/* The cells with both phases among the corners of their three low faces. */
ppic_status ppic_list_unsplit_faces(const phase_map *vertices, const cell_range *range,
                                    cell_list *list);

/* The cells that are mostly liquid in just one of two maps of the same layout. */
ppic_status ppic_list_flipped(const phase_map *map, const phase_map *other, const cell_range *range,
                              cell_list *list);

#endif

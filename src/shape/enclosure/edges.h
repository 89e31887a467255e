/* Which sides of a list of panels lie on the same edge. Side 3 n + k starts at corner k of panel n.
 */
#ifndef PPIC_SHAPE_ENCLOSURE_EDGES_H
#define PPIC_SHAPE_ENCLOSURE_EDGES_H

#include "shape/enclosure/panel.h"

typedef struct edge_table {
    int32_t *points; /* For each side, the number of the point that it starts at. */
    int32_t *sides;  /* Sorted by edge, and on each edge by panel. */
    int32_t side_count;
} edge_table;

/* Drops panels with two equal corners, and closes cracks that rounding has made. The caller frees
 * the table's arrays, after a failure too. */
ppic_status ppic_find_edges(panel_list *panels, edge_table *edges, int32_t fault[2]);

static inline int32_t find_side_end(const edge_table *edges, int32_t side)
{
    return edges->points[side % 3 == 2 ? side - 2 : side + 1];
}

/* Whether it runs from its edge's lower point. */
static inline bool runs_up(const edge_table *edges, int32_t side)
{
    return edges->points[side] < find_side_end(edges, side);
}

static inline int32_t find_edge_point(const edge_table *edges, int32_t side, bool is_lower)
{
    return runs_up(edges, side) == is_lower ? edges->points[side] : find_side_end(edges, side);
}

/* The number of sorted sides, from `first` on, that lie on one edge. */
static inline int32_t count_edge_sides(const edge_table *edges, int32_t first)
{
    const int32_t *sides = edges->sides + first;
    const int32_t lower = find_edge_point(edges, *sides, true);
    const int32_t upper = find_edge_point(edges, *sides, false);
    int32_t count = 1;
    while (first + count < edges->side_count &&
           find_edge_point(edges, sides[count], true) == lower &&
           find_edge_point(edges, sides[count], false) == upper) {
        ++count;
    }
    return count;
}

#endif

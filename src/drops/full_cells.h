/* What the grids' body_calls share. */
#ifndef PPIC_DROPS_FULL_CELLS_H
#define PPIC_DROPS_FULL_CELLS_H

#include "drops/census.h"
#include "transport/graph_step.h"

/* link_full on a mesh or a tree, with a node for each cell. `is_periodic` tells of a face between
 * owned cells, or is NULL if none is. */
ppic_status ppic_link_graph_cells(census *job, bool (*is_periodic)(const void *grid, int32_t face));

/* The centre and the spread of a box, or of a ring's meridian if `radial` is an axis. */
void ppic_find_box_blob(const double centre[3], const double widths[3], int radial, blob *box);

/* find_axis for those. */
void ppic_find_ring_axis(int radial, revolution *axis);

static inline const cell_graph *graph_of(const census *job)
{
    return &((const graph_step *)job->step->grid)->graph;
}

/* Ends a measure_full for one cell of a graph. */
static inline void fill_graph_cell(const census *job, int32_t number, blob *phase, double *lowest,
                                   double *volumes)
{
    phase->volume = share_of(job, number) * graph_of(job)->volumes[number];
    *lowest = find_height(phase->centre);
    if (volumes != NULL) {
        *volumes = phase->volume;
    }
}

#endif

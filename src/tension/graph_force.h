/* The force of surface tension on the faces of a mesh or a tree. */
#ifndef PPIC_TENSION_GRAPH_FORCE_H
#define PPIC_TENSION_GRAPH_FORCE_H

#include "transport/graph_step.h"

/* By face, and 0 where a face bounds no owned cell. `fields` are the fractions, the curvatures and
 * the areas. The graph measures the distances if they are NULL. */
ppic_status ppic_find_graph_forces(const cell_graph *graph, double tension, const double *distances,
                                   const double *const fields[3], double *forces);

/* Brings thin contents and a field of tension into those, after ppic_take_step. */
ppic_status ppic_complete_graph_forces(const graph_step *job, double *forces);

#endif

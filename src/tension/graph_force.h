/* The force of surface tension on the faces of a mesh or a tree, with which their steps end. */
#ifndef PPIC_TENSION_GRAPH_FORCE_H
#define PPIC_TENSION_GRAPH_FORCE_H

#include "transport/graph_step.h"

/* By face, and 0 where a face bounds no owned cell. `fields` are the fractions, the curvatures and
 * the areas. The graph measures the distances if they are NULL. */
ppic_status ppic_find_graph_forces(const cell_graph *graph, double tension, const double *distances,
                                   const double *const fields[3], double *forces);

/* Runs a step that the ranks have agreed on, finds its force, and writes all its results. */
ppic_status ppic_take_graph_step(graph_step *job, ppic_step_report *report);

#endif

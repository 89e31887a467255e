/* The whole step after the ranks have agreed on it, with all that its options ask for. */
#ifndef PPIC_STEP_TAKE_H
#define PPIC_STEP_TAKE_H

#include "transport/graph_step.h"

/* Leaves the results in the step's memory. The grid then finds its forces. */
ppic_status ppic_take_step(whole_step *step);

/* Agrees on success, and only then writes all but the grid's own outputs. */
ppic_status ppic_finish_step(whole_step *step, ppic_step_report *report);

/* Both, and the force, on a mesh or a tree. It writes all the results. */
ppic_status ppic_take_graph_step(graph_step *job, ppic_step_report *report);

#endif

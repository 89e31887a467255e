/* Finds what a cell holds, from its ten moments. */
#ifndef PPIC_CONTENTS_FIT_H
#define PPIC_CONTENTS_FIT_H

#include "contents/starts.h"

typedef struct contents_task {
    wanted_phase scarcer;
    bool has_moments;          /* Otherwise only the volume is known. */
    contents guess;            /* The stencil's fit to the fractions. */
    double breaking_thickness; /* As in ppic_moment_fields. */
    /* These are called only if no surface will do, and include the cell itself. The first gives the
     * mean of f - 1 / 2 around it. */
    double (*find_liquid_surplus)(void *context);
    void (*gather)(void *context, bool of_gas, cloud *points);
    void *context;
} contents_task;

/* The result's moments are those of the scarcer phase, whichever the contents are made of. */
void ppic_fit_contents(const contents_task *task, fitted_contents *best);

#endif

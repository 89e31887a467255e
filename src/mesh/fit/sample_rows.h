/* The rows of one stencil's second pass, spread over the lanes. A mesh fits one cell at a time, and
 * would otherwise leave them idle. */
#ifndef PPIC_MESH_FIT_SAMPLE_ROWS_H
#define PPIC_MESH_FIT_SAMPLE_ROWS_H

#include "wide/kernel.h"

/* The numbers here are those of the structs of one lane, so that any kernel can read them. */
typedef struct sample_rows {
    const double *origin, *axes; /* Of the fit_frame. */
    /* Writes row n's patch_sample, and returns its weight. */
    double (*gather)(const void *stencil, int n, void *sample);
    const void *stencil;
    int count;
} sample_rows;

/* Adds rows 1 to count - 1 to a quartic_fit. */
DECLARE_KERNEL(void, ppic_add_sample_rows, (const sample_rows *rows, void *fit));

#endif

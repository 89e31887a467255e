/* The force of surface tension on a block's faces. */
#ifndef PPIC_BLOCK_FORCES_H
#define PPIC_BLOCK_FORCES_H

#include "block/block.h"

/* The fields are valid views, with 1 ghost layer. */
typedef struct force_inputs {
    grid_view grid;
    double tension;
    ppic_field fraction, curvature, area;
    bool is_unbent; /* Takes every curvature for 0, where a later pass sees to the others. */
} force_inputs;

/* On the low face of `cell`. */
double ppic_find_force_across(const force_inputs *in, int axis, const int32_t cell[3]);

void ppic_write_forces(const force_inputs *in, int axis, const cell_range *faces,
                       const ppic_field *force);

#endif

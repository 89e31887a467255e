/* The force of surface tension on a block's faces. */
#ifndef PPIC_BLOCK_FORCES_H
#define PPIC_BLOCK_FORCES_H

#include "block/block.h"

/* The fields are valid views, with 1 ghost layer. */
typedef struct force_inputs {
    grid_view grid;
    double tension;
    ppic_field fraction, curvature, area;
} force_inputs;

void ppic_write_forces(const force_inputs *in, int axis, const cell_range *faces,
                       const ppic_field *force);

#endif

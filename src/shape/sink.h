/* The moments of one phase of a shape, gathered from the columns that find its fraction. */
#ifndef PPIC_SHAPE_SINK_H
#define PPIC_SHAPE_SINK_H

#include "clip/monomials.h"
#include "shape/piece.h"

typedef struct moment_sink {
    bool of_gas;
    double centre[3];
    double weight; /* Of the piece in hand. */
    double moments[MOMENTS];
} moment_sink;

/* Adds what lies at the first `fixed` coordinates of `at` in the piece's cube, times `weight`, if
 * it is of the sink's phase. It runs over all of the others, but only over `run` along the last. */
void ppic_pour(moment_sink *sink, const shape_piece *piece, bool is_liquid, int fixed,
               const double at[3], const double run[2], double weight);

#endif

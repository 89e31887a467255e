/* The fraction of a box that a shape fills, for a caller that has sampled the corners. */
#ifndef PPIC_GRID_SHAPE_H
#define PPIC_GRID_SHAPE_H

#include "grid/shape_piece.h"

/* `lowest` and `highest` are the function's extremes over the eight corners. */
double ppic_measure_box_share(shape_probe *probe, const ppic_box *box, double lowest,
                              double highest);

#endif

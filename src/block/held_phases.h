/* Where the phases lie in a box or a ring whose contents were fitted to its moments. */
#ifndef PPIC_BLOCK_HELD_PHASES_H
#define PPIC_BLOCK_HELD_PHASES_H

#include "transport/held.h"

/* The liquid's share of an octant, numbered as in ppic_measure_box_phases. */
ppic_status ppic_cut_held_octant(const held_cell *cell, int octant, double *share);

/* Both points start at the centroid of the whole cell. */
void ppic_move_to_held_centroids(const held_cell *cell, double liquid[3], double gas[3]);

#endif

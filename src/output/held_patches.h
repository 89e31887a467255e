/* The sheets of what a cell holds, each within the part of the cell where it bounds the phase. */
#ifndef PPIC_OUTPUT_HELD_PATCHES_H
#define PPIC_OUTPUT_HELD_PATCHES_H

#include "transport/held.h"

typedef struct sheet_taker {
    ppic_status (*take)(void *context, const ppic_polyhedron *part, const ppic_paraboloid *surface);
    void *context;
} sheet_taker;

/* The polyhedron is the cell, in coordinates where the frame's centre lies at `centre`. The parts
 * and the surfaces are about that centre. */
ppic_status ppic_list_held_sheets(const held_cell *cell, const ppic_polyhedron *outline,
                                  const double centre[3], sheet_taker taker);

#endif

/* From roofs that may cover a point several times, to roofs that cover it once. */
#ifndef PPIC_SHAPE_ENCLOSURE_ENVELOPE_H
#define PPIC_SHAPE_ENCLOSURE_ENVELOPE_H

#include "shape/enclosure/roofs.h"

/* The work grows as the cube of this. The search then takes up to 50 kB of stack. */
enum { MAX_SHEETS = 64 };

/* A triangle of a roof. Unlike a polygon, it is convex however it was rounded. */
typedef struct roof_sheet {
    double corners[3][2]; /* Counter-clockwise. */
    double plane[3];      /* z = plane[0] x + plane[1] y + plane[2]. */
    ppic_box box;
    int sign;
} roof_sheet;

typedef struct sheet_pile {
    roof_sheet sheets[MAX_SHEETS];
    int count; /* It stops at one more than there is room for. */
} sheet_pile;

/* A roof_taker's function, whose context is a pile. */
void ppic_pile_roof(const roof *next, void *context);

/* The winding number is `boxes` above all sheets. Hands over the parts of them across which it
 * changes between 0 and 1. */
void ppic_find_envelope(const sheet_pile *pile, int boxes, const roof_taker *taker);

#endif

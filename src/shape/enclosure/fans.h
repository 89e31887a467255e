/* Recuts flat fans of slivers, as CAD programs make of discs, into triangles of graded sizes. */
#ifndef PPIC_SHAPE_ENCLOSURE_FANS_H
#define PPIC_SHAPE_ENCLOSURE_FANS_H

#include "shape/enclosure/edges.h"

/* The surface stays as it is, and each panel keeps its facing and its shell. The table is then out
 * of date. */
ppic_status ppic_recut_fans(const panel_list *panels, const edge_table *edges);

#endif

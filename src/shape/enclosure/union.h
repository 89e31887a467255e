/* The roofs of an enclosure whose solids overlap. */
#ifndef PPIC_SHAPE_ENCLOSURE_UNION_H
#define PPIC_SHAPE_ENCLOSURE_UNION_H

#include "shape/enclosure/roofs.h"

/* As ppic_list_roofs, but they add up to 1 in the union, and to no whole boxes. It gives up with
 * PPIC_TOO_MANY_TRIANGLES where dozens of faces lie on each other. */
ppic_status ppic_list_united_roofs(const ppic_enclosure *enclosure, const ppic_box *box,
                                   bool is_section, const roof_taker *taker);

#endif

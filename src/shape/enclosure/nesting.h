/* Which shells are cavities. */
#ifndef PPIC_SHAPE_ENCLOSURE_NESTING_H
#define PPIC_SHAPE_ENCLOSURE_NESTING_H

#include "shape/enclosure/shells.h"
#include "shape/enclosure/winding.h"

/* Turns the panels of cavities to face into them, and sums the shells' volumes. It notes an overlap
 * if one solid lies within another. */
ppic_status ppic_hollow_cavities(ppic_enclosure *enclosure, const shell_list *shells,
                                 int32_t fault[2]);

#endif

/* Where an enclosure's shells touch or cross. */
#ifndef PPIC_SHAPE_ENCLOSURE_CONTACTS_H
#define PPIC_SHAPE_ENCLOSURE_CONTACTS_H

#include "shape/enclosure/shells.h"
#include "shape/enclosure/winding.h"

/* For each panel that may touch another, `contacts` gets that one's source plus 1. It starts as
 * zeros. The shells learn what they meet, and the enclosure whether any cross. */
ppic_status ppic_find_contacts(ppic_enclosure *enclosure, const shell_list *shells,
                               int32_t *contacts, int32_t fault[2]);

/* Shells can also overlap with no crossing, if they meet only along edges or in common planes. So
 * this probes both sides of the panels in contact. It refuses a place that is inside out. */
ppic_status ppic_probe_contacts(ppic_enclosure *enclosure, const shell_list *shells,
                                const int32_t *contacts, int32_t fault[2]);

#endif

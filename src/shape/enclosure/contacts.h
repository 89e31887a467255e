/* Where an enclosure's shells touch or cross. */
#ifndef PPIC_SHAPE_ENCLOSURE_CONTACTS_H
#define PPIC_SHAPE_ENCLOSURE_CONTACTS_H

#include "shape/enclosure/shells.h"
#include "shape/enclosure/winding.h"

/* Marks the panels that may touch another in `contacts`, which starts as zeros: with the source of
 * that one plus 1, or with a negative number if they share a corner. The shells learn what they
 * meet, and the enclosure whether any cross. */
ppic_status ppic_find_contacts(ppic_enclosure *enclosure, const shell_list *shells,
                               int32_t *contacts, int32_t fault[2]);

#endif

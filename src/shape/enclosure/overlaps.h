/* The check that an enclosure's panels hold no point twice. */
#ifndef PPIC_SHAPE_ENCLOSURE_OVERLAPS_H
#define PPIC_SHAPE_ENCLOSURE_OVERLAPS_H

#include "shape/enclosure/shells.h"
#include "shape/enclosure/winding.h"

/* Refuses panels that cross. For each that may touch another, `contacts` gets that one's source
 * plus 1. It starts as zeros. */
ppic_status ppic_find_contacts(const panel_tree *tree, const shell_list *shells, int32_t *contacts,
                               int32_t fault[2]);

/* Shells can also overlap with no such crossing, if they meet only along edges or in common planes.
 * So this probes both sides of the panels in contact. */
ppic_status ppic_probe_contacts(const ppic_enclosure *enclosure, const shell_list *shells,
                                const int32_t *contacts, int32_t fault[2]);

#endif

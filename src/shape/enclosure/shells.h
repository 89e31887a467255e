/* The closed surfaces that an enclosure is made of. */
#ifndef PPIC_SHAPE_ENCLOSURE_SHELLS_H
#define PPIC_SHAPE_ENCLOSURE_SHELLS_H

#include "shape/enclosure/panel.h"

typedef struct shell {
    ppic_box box;
    double volume, area;
    double tolerance;     /* A solid that reaches no further into it only touches it. */
    panel widest;         /* The one with the most room for a probe. */
    int facing;           /* As the caller gave it: 1 outward, -1 inward, or 0 for no clear way. */
    bool has_shared_edge; /* Four or more panels meet there. */
} shell;

typedef struct shell_list {
    shell *items;
    int32_t count;
} shell_list;

/* Gives each panel its shell, and turns it to face out of that. The caller frees the list. */
ppic_status ppic_find_shells(panel_list *panels, shell_list *shells, int32_t fault[2]);

#endif

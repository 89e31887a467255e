/* The stages of a reconstruction: they feed a grid's mixed cells to the kernels, a batch at a time.
 * All input has been checked, so none can fail. */
#ifndef PPIC_GRID_STAGES_H
#define PPIC_GRID_STAGES_H

#include "grid/store.h"
#include "reconstruct/batch.h"

typedef struct reconstruction {
    const grid_view *grid;
    const ppic_field *fraction;
    const interface_store *store;
    fit_settings settings;
    facet *facets; /* By slot. */
} reconstruction;

/* Each works on cells that have slots in the store. */
void ppic_find_listed_planes(const reconstruction *job, const cell_list *cells);
void ppic_flatten_listed(const reconstruction *job, const cell_list *cells);
void ppic_measure_listed_facets(const reconstruction *job, const cell_list *cells);
void ppic_fit_listed(const reconstruction *job, const cell_list *cells);

#endif

/* One cell's load, and its way to the cells around: see varying.h. */
#ifndef PPIC_TENSION_VARYING_LOAD_H
#define PPIC_TENSION_VARYING_LOAD_H

#include "transport/step.h"

/* A cell's part of the interface. Its load is stress . grad sigma. */
typedef struct loaded_surface {
    double stress[3][3]; /* The integral of I - n n. */
    double centre[3];    /* From the cell's. */
} loaded_surface;

/* varying_surface.c. The store's `around` lists the cell's ring. */
ppic_status ppic_find_loaded_surface(whole_step *step, int32_t number, size_t ring_count,
                                     loaded_surface *surface);

typedef struct ring_cell {
    int32_t place; /* Among the step's tension cells. */
    double volume;
    double rise;  /* Its tension, less that of the cell in the middle. */
    double at[3]; /* Its centre, in that cell's own coordinates. */
    double weight, share;
} ring_cell;

/* varying_spread.c. Takes the ring's volumes and rises, and finds the load and each cell's share of
 * it. The cell in the middle also gets what those leave of 1. */
void ppic_spread_load(const cell_frame *frame, const loaded_surface *surface,
                      const near_place *around, ring_cell *ring, size_t count, double load[3]);

#endif

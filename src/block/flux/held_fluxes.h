/* A block's fluxes when its cells hold contents. */
#ifndef PPIC_BLOCK_FLUX_HELD_FLUXES_H
#define PPIC_BLOCK_FLUX_HELD_FLUXES_H

#include "block/flux/box_cargo.h"

typedef struct held_block {
    held_step *step;
    cell_numbers numbers;
    cell_range known; /* The block, and the ghosts that the host fills. */
} held_block;

/* The known cell that any cell or ghost repeats. */
int32_t ppic_find_original(const step_view *step, const held_block *held, const int32_t cell[3]);

/* Fills in a blank face, and delivers its cargo to the cells beside the face at `index` along its
 * axis. `is_listed` says whether it differs from an unlisted one. */
ppic_status ppic_find_held_flux(const step_view *step, const flux_polyhedron *region, int32_t index,
                                face_flux *face, bool *is_listed);

/* The same for a split sweep. */
ppic_status ppic_find_held_slab(const step_view *step, face_flux *face);

/* After admit_inflow. A mixed share has no known place, and so leaves
 * its cell to the stencil's fit. */
ppic_status ppic_deliver_inflow(const step_view *step, const sweep_record *record,
                                const face_flux *face);

/* After the sweep's fluxes. */
void ppic_find_block_departure(const step_view *step, const sweep_record *record,
                               const held_cell *cell, bool wants_whole, departure *found);

#endif

/* The interface as patches and faces, on any grid, with or without moments. Phase change, the
 * geometry's fields, bodies and a varying tension all start from this. */
#ifndef PPIC_TRANSPORT_SURVEY_H
#define PPIC_TRANSPORT_SURVEY_H

#include "contents/patches.h"
#include "reconstruct/wisps.h"
#include "transport/held.h"

/* Without moments: gives each mixed cell a slot, whose contents are the stencil's fit. Takes a band
 * of the owned mixed cells. */
ppic_status ppic_hold_surfaces(held_step *held);

/* Measures the patches of all the mixed cells, ghosts too. */
ppic_status ppic_survey_held_cells(held_step *held);

/* Sets `wetted` in faces that list_faces has given for a mixed cell. */
void ppic_wet_faces(const held_step *held, const held_cell *cell, near_face *faces, size_t count);

/* Of a mixed cell. */
static inline const cell_patches *patches_of(const held_store *store, const held_cell *cell)
{
    return &store->buffers.patches.items[cell - store->buffers.cells.items];
}

static inline bool is_all_but_pure(double fraction)
{
    return find_scarcer_share(fraction) <= NEGLIGIBLE_SHARE;
}

/* The liquid's share of a face between cells with these fractions, unless both are mixed. */
static inline double find_pure_wetted(double one, double other)
{
    return is_mixed(one)     ? other > 0.5
           : is_mixed(other) ? one > 0.5
                             : 0.5 * ((one > 0.5) + (other > 0.5));
}

/* The interface lies in the face between two such cells, whatever patches their traces have. */
static inline bool is_sharp_face(double own, double other)
{
    return (own > 0.5) != (other > 0.5) && is_all_but_pure(own) && is_all_but_pure(other);
}

#endif

/* The fluxes of one sweep: finding them, handing them out and applying them.
 *
 * Only faces near the interface are listed. Through any other face flows nothing but the phase that
 * mostly fills the cells on both its sides, which changes neither of them. */
#ifndef PPIC_ADVECT_SWEEP_H
#define PPIC_ADVECT_SWEEP_H

#include "advect/phases.h"

#include <float.h>
#include <math.h>

/* The liquid that crosses a face is (on_liquid ? the whole flux volume : nothing) + excess.
 * Volumes are divided by the face's area. */
typedef struct face_flux {
    int32_t cell[3]; /* The face is the low one of this cell. */
    uint8_t axis;
    bool on_liquid;
    double travel; /* u dt: the whole flux volume. */
    double excess;
    double first[3]; /* The first moments of the excess, on request. Not divided by the area. */
} face_flux;

typedef struct sweep_record {
    ppic_sweep sweep;
    phase_map phases; /* Before the sweep. Covers at least one ghost layer. */
    face_flux *faces; /* Those across any one axis are in the map's order. */
    size_t count;
} sweep_record;

/* These fill in a record's faces from its phases and the workspace's interfaces, in the kept
 * buffer of that number. */
ppic_status ppic_find_fluxes(const step_view *step, int kept, sweep_record *record);
ppic_status ppic_find_split_fluxes(const step_view *step, int kept, sweep_record *record);
ppic_status ppic_find_unsplit_fluxes(const step_view *step, int kept, sweep_record *record);

/* The first moments of a face's whole flux polyhedron, once the unsplit fluxes have been found. */
void ppic_unsplit_whole_moments(const step_view *step, const sweep_record *record,
                                const face_flux *face, double first[3]);

/* Fills the step's outputs on the faces that the sweep moves liquid through. */
void ppic_write_fluxes(const step_view *step, const sweep_record *record);

/* Updates the fractions. `start` is a twin of the record's map, from before the first sweep.
 * Each write is noted in the workspace's journal, whose length is *journalled. */
ppic_status ppic_update_fractions(const step_view *step, const sweep_record *record,
                                  const phase_map *start, size_t *journalled);

/* Takes back all the writes in the journal. */
void ppic_undo_updates(const step_view *step, size_t journalled);

/* Forgets what ppic_compute_fluxes left for ppic_apply_fluxes. */
void ppic_drop_pending_sweep(ppic_workspace *workspace);

/* Sets the excess. A flux that is of one phase up to rounding becomes exactly so: otherwise the
 * pure cells beside a standing interface would gather the noise, step after step. */
static inline void settle_excess(const grid_view *grid, double volume, face_flux *face)
{
    const double excess = volume / face_area(grid, face->axis, face->cell);
    const double all = face->on_liquid ? -face->travel : face->travel;
    const double nearest = fabs(excess) < fabs(excess - all) ? 0.0 : all;
    const double noise =
        4.0 * DBL_EPSILON * face_clearance(grid, face->axis, face->cell[face->axis]);
    face->excess = fabs(excess - nearest) <= noise ? nearest : excess;
}

#endif

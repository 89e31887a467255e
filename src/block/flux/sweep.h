/* The fluxes of one sweep: finding them and handing them out.
 *
 * Only faces near the interface are listed. Through any other face flows nothing but the phase that
 * mostly fills the cells on both its sides, which changes neither of them. */
#ifndef PPIC_BLOCK_FLUX_SWEEP_H
#define PPIC_BLOCK_FLUX_SWEEP_H

#include "block/flux/near_faces.h"
#include "transport/update.h"

/* The liquid that crosses a face is (on_liquid ? the whole flux volume : nothing) + excess.
 * Volumes are divided by the face's area. */
typedef struct face_flux {
    int32_t cell[3];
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

/* Sets the records' sweeps, and returns how many there are. */
int ppic_plan_sweeps(const grid_view *grid, bool is_unsplit, bool is_reversed,
                     sweep_record records[MOST_SWEEPS]);

/* Maps the phases `layers` out for sweep `number` of a step, and checks fractions and speeds.
 * Lists the mixed cells unless `mixed` is NULL. */
ppic_status ppic_open_sweep(const step_view *step, int number, int32_t layers, cell_list *mixed,
                            sweep_record *record);

/* These fill in a record's faces from its phases and the workspace's interfaces. */
ppic_status ppic_find_fluxes(const step_view *step, int number, sweep_record *record);
ppic_status ppic_find_split_fluxes(const step_view *step, flux_buffer *memory,
                                   sweep_record *record);
ppic_status ppic_find_unsplit_fluxes(const step_view *step, flux_buffer *memory,
                                     sweep_record *record);

/* The first moments of all that crosses a face. If unsplit, the fluxes must have been found. */
void ppic_find_whole_moments(const step_view *step, const sweep_record *record,
                             const face_flux *face, double first[3]);

/* What crosses a face of one phase. Its first moments are 0 unless the step wants them. */
ppic_moments ppic_measure_flux(const step_view *step, const sweep_record *record,
                               const face_flux *face, bool of_gas);

/* Fills views with one phase's fluxes through the faces that the sweep crosses. */
void ppic_write_fluxes(const step_view *step, const sweep_record *record, const ppic_fluxes *fields,
                       bool of_gas);

/* These write the donors of a blank, open face, all but their `face`, and add to `count`. If
 * unsplit, ppic_prepare_polyhedra must have been called. */
ppic_status ppic_find_slab_donor(const step_view *step, const sweep_record *record, face_flux *face,
                                 ppic_donor *donors, size_t *count);
ppic_status ppic_find_polyhedron_donors(const step_view *step, const sweep_record *record,
                                        face_flux *face, ppic_donor *donors, size_t *count);

/* Makes room for the flux polyhedra of about so many cells. */
ppic_status ppic_prepare_polyhedra(ppic_workspace *workspace, size_t cells);

/* Forgets what ppic_compute_fluxes left for ppic_apply_fluxes. */
void ppic_drop_pending_sweep(ppic_workspace *workspace);

static inline face_flux blank_flux(const step_view *step, int axis, const int32_t cell[3])
{
    const face_flux face = {.cell = {cell[0], cell[1], cell[2]},
                            .axis = (uint8_t)axis,
                            .travel = face_travel(step, axis, cell)};
    return face;
}

/* Ghosts' widths may be rounded otherwise than their originals'. Both ends of a periodic axis get
 * one flux, from the end whose upwind cell is the block's. */
static inline void wrap_face(const step_view *step, face_flux *face)
{
    const int32_t ahead = face->travel > 0.0;
    face->cell[face->axis] = wrap_index(step, face->axis, face->cell[face->axis] - ahead) + ahead;
}

/* Whether the face leads in from an inflow's mixture. If so, `ghost` is the cell that holds it. */
static inline bool leads_from_mixture(const step_view *step, const face_flux *face,
                                      int32_t ghost[3])
{
    const int32_t index = face->cell[face->axis];
    const bool from_below = index == step->within_inflows.lo[face->axis] && face->travel >= 0.0;
    const bool from_above = index == step->within_inflows.hi[face->axis] && face->travel <= 0.0;
    if (!from_below && !from_above) {
        return false;
    }
    shift_cell(face->cell, face->axis, from_below ? -1 : 0, ghost);
    return is_inflow_mixture(step, ghost);
}

/* If it does, gives the face that share of liquid and returns true. */
static inline bool admit_inflow(const step_view *step, const sweep_record *record, face_flux *face)
{
    int32_t ghost[3];
    if (!leads_from_mixture(step, face, ghost)) {
        return false;
    }
    const double share = bounded_fraction(step, ghost);
    face->excess = share * face->travel;
    if (step->with_first_moments) {
        ppic_find_whole_moments(step, record, face, face->first);
        for (int i = 0; i < 3; i++) {
            face->first[i] *= share;
        }
    }
    return true;
}

static inline void settle_excess(const grid_view *grid, double volume, face_flux *face)
{
    face->excess =
        settle_flux(volume / face_area(grid, face->axis, face->cell),
                    face->on_liquid ? -face->travel : face->travel,
                    FEW_ROUNDINGS * face_clearance(grid, face->axis, face->cell[face->axis]));
}

#endif

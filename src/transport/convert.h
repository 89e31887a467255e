/* Phase change: the interface moves along its normal.
 *
 * A mixed cell is cut by its own contents, moved. A pure cell that the interface comes towards is
 * cut by those of the nearest patch, and one behind a sharp face loses a slab. Each cell finds its
 * own change, so nothing overflows, and the sum of the changes is exact. */
#ifndef PPIC_TRANSPORT_CONVERT_H
#define PPIC_TRANSPORT_CONVERT_H

#include "transport/nearest.h"
#include "transport/step.h"

typedef struct cell_change {
    int32_t number, donor; /* The donor has the values of a phase that is new to the cell. */
    double change, speed;  /* Of its fraction; and its speed from then on. */
} cell_change;

typedef struct converted_cell {
    int32_t number;
    double volume;
} converted_cell;

/* One substep. */
typedef struct conversion {
    whole_step *step;
    double *speeds;       /* By cell: the host's, or else those that came with the interface. */
    double *evened;       /* By mixed cell: the speed at which its contents move. */
    nearest_list entered; /* Pure cells. The slot is NOWHERE behind a sharp face. */
    double pace;          /* The most widths that the interface crosses in unit time. */
    bool has_work;        /* A wisp that shrinks has no say in that. */
    double time_step;
} conversion;

/* ---- convert.c ---- */

/* After ppic_read_step. All ranks call it together. */
ppic_status ppic_convert_phases(whole_step *step);

void ppic_write_converted(const whole_step *step);

/* ---- convert_plan.c ---- */

/* Sets the evened speeds, the entered cells and the pace. All ranks call it together. */
ppic_status ppic_plan_conversion(conversion *job);

/* The change in unit time of a cell behind sharp faces. */
ppic_status ppic_find_sharp_rate(const conversion *job, int32_t number, cell_change *rate);

/* ---- convert_mixed.c and convert_pure.c ---- */

/* False if nothing is left of them. */
bool ppic_move_contents(const conversion *job, size_t slot, contents *moved);

/* These read the fractions as they were before the substep. They replace any moments. */
ppic_status ppic_convert_mixed(const conversion *job, size_t slot, cell_change *change);
ppic_status ppic_convert_entered(const conversion *substep, const nearest_patch *nearest,
                                 cell_change *change);

/* `moments` are of the gas if `of_gas`. They give the shape, and the fraction the volume. All
 * zeros leaves the cell to the stencil's fit. */
static inline void store_converted(held_cell *cell, double fraction, double moments[MOMENTS],
                                   bool of_gas)
{
    if ((fraction > 0.5) != of_gas && moments[0] > 0.0) {
        take_other_phase(cell->frame.whole, moments, moments);
    }
    ppic_store_shape(&cell->frame, moments, fraction, cell->stored.moments);
}

/* The greatest shares of liquid and of gas, in a cell and those that touch it. */
static inline ppic_status find_fullest(held_step *held, int32_t number, double fullest[2])
{
    near_list around = {0, false};
    TRY(held->calls->list_around(held, number, &around));
    fullest[0] = fullest[1] = 0.0;
    for (size_t n = 0; n < around.count; ++n) {
        const double fraction = held->fractions[held->store->buffers.around.items[n].number];
        fullest[0] = larger(fullest[0], fraction);
        fullest[1] = larger(fullest[1], 1.0 - fraction);
    }
    return PPIC_OK;
}

/* Whether this speed wears away the phase that fills more of a cell. */
static inline bool erodes_majority(double speed, double fraction)
{
    return fraction > 0.5 ? speed < 0.0 : speed > 0.0;
}

#endif

/* Which velocities a step accepts. */
#ifndef PPIC_BLOCK_FLUX_SPEEDS_H
#define PPIC_BLOCK_FLUX_SPEEDS_H

#include "block/flux/step_view.h"
#include "transport/update.h"

/* The most by which rounded nodes excuse a CFL number, as a share of the limit. */
#define MOST_CFL_SLACK 0.01

/* Checks that all the velocities that the sweep reads are numbers, and that those of the block's
 * faces near an interface are within the CFL limit. The map must cover one ghost layer. */
ppic_status ppic_check_speeds(const step_view *step, ppic_sweep sweep, const phase_map *phases);

/* Then that check would pass wherever the interface lay. */
bool ppic_is_slow_everywhere(const step_view *step, ppic_sweep sweep);

/* A mirror would let liquid through. Leaves what is not a number to ppic_check_speeds. */
ppic_status ppic_check_walls(const step_view *step, const ppic_sides *sides);

static inline double cfl_limit(ppic_sweep sweep)
{
    return sweep == PPIC_SWEEP_UNSPLIT ? 1.0 : SPLIT_CFL;
}

/* Such a face passes the check only if it has nothing but wisps around it. They stay behind. */
static inline bool outruns_wisps(const step_view *step, ppic_sweep sweep, int axis,
                                 const int32_t cell[3], double travel)
{
    return fabs(travel) > (1.0 + MOST_CFL_SLACK) * cfl_limit(sweep) *
                              face_clearance(&step->grid, axis, cell[axis]);
}

#endif

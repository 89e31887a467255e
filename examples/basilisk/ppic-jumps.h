/* Plain C: the part of the force that balances a jump of pressure, on the faces between levels.
 * There a host's gradient need not be the difference of two leaves, so it finds that part itself.
 */
#ifndef PPIC_JUMPS_H
#define PPIC_JUMPS_H

#include "ppic-step.h"

/* Gives the ghosts their tensions. */
static inline void carrier_share_tension(ppic_carrier *carrier, const carrier_settings *settings)
{
    const ppic_forest *forest = &carrier->forest;
    ghosts_share(&forest->ghosts, &forest->ranks, forest->layout.owned_count,
                 settings->varies_tension ? 1 : 0, carrier->columns[CARRIER_TENSION]);
}

/* Laplace's jump at a leaf's surface, after a step with a tension. */
static inline double carrier_find_jump(const ppic_carrier *carrier,
                                       const carrier_settings *settings, int32_t number)
{
    return carrier->columns[CARRIER_CURVATURE][number] *
           (settings->varies_tension ? carrier->columns[CARRIER_TENSION][number]
                                     : settings->tension);
}

/* Of an inner face. It is 0 between leaves of one level. */
static inline double carrier_find_jump_force(const ppic_carrier *carrier,
                                             const carrier_settings *settings, int32_t number)
{
    const ppic_forest *forest = &carrier->forest;
    const int32_t *pair = forest->faces[number].leaves;
    const double *shares = carrier->columns[CARRIER_FRACTION],
                 *areas = carrier->columns[CARRIER_AREA];
    const double area = areas[pair[0]] + areas[pair[1]];
    if (forest->leaves[pair[0]].level == forest->leaves[pair[1]].level || area == 0.0) {
        return 0.0;
    }
    double jump = 0.0, distance = 0.0;
    for (int n = 0; n < 2; ++n) {
        jump += areas[pair[n]] > 0.0
                    ? areas[pair[n]] / area * carrier_find_jump(carrier, settings, pair[n])
                    : 0.0;
        distance += 0.5 * forest_width(forest, pair[n]);
    }
    return jump * (shares[pair[1]] - shares[pair[0]]) / distance;
}

#endif

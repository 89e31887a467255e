/* The force on a host's own face, and the time step that tension allows. */
#include "tension/force.h"

#include "geometry/numbers.h"

#include <math.h>

ppic_status ppic_compute_face_force(double tension, double distance, const double fractions[2],
                                    const double curvatures[2], const double areas[2],
                                    double *force)
{
    if (fractions == NULL || curvatures == NULL || areas == NULL || force == NULL) {
        return PPIC_NULL_POINTER;
    }
    TRY(validate_at_least(tension, 0.0));
    TRY(validate_at_least(distance, LEAST_DIVISOR));
    for (int side = 0; side < 2; ++side) {
        TRY(ppic_validate_fraction(fractions[side]));
        TRY(validate_measures(curvatures[side], areas[side]));
    }
    *force = face_force(tension, distance, fractions, curvatures, areas);
    return PPIC_OK;
}

ppic_status ppic_capillary_time_step(double tension, double spacing, double liquid_density,
                                     double gas_density, double *time_step)
{
    if (time_step == NULL) {
        return PPIC_NULL_POINTER;
    }
    TRY(validate_at_least(tension, LEAST_DIVISOR));
    TRY(validate_at_least(spacing, LEAST_DIVISOR));
    TRY(validate_at_least(liquid_density, 0.0));
    TRY(validate_at_least(gas_density, 0.0));
    const double density = liquid_density + gas_density;
    if (density == 0.0) {
        return PPIC_OUT_OF_RANGE;
    }
    *time_step = spacing * sqrt(density * spacing / (4.0 * PI * tension));
    return PPIC_OK;
}

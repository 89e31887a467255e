/* two-phase.h and tension.h in one, with paraboloids and the shorter time step of
 * ppic_capillary_time_step. Include it after navier-stokes/centered.h. See docs/basilisk.md. */
#include "two-phase.h"
#include "ppic-tension.h"

event stability(i++)
{
    const double tension = ppic_largest_tension(f);
    if (tension > 0.) {
        double finest = HUGE, longest = dtmax;
        foreach (reduction(min : finest))
            finest = min(finest, Delta);
        ppic_require(ppic_capillary_time_step(tension, finest, rho1, rho2, &longest));
        dtmax = min(dtmax, longest);
    }
}

#include "geometry/search.h"

#include "geometry/vector.h"

#include <float.h>
#include <math.h>

/* Gaps in the fraction: one that no cut can improve on, and one that may be a cut's rounding. */
#define EXACT_GAP (4.0 * DBL_EPSILON)
#define NOISY_GAP (16.0 * DBL_EPSILON)

enum { MAX_CUTS = 400, MAX_SLOW_STEPS = 3 };

/* Newton's step for the volume v of the scarcer phase, raised to a power.
 *
 * Near a corner, edge or face, v grows as the distance to the power p = 3, 2 or 1, and plain steps
 * would creep. The reach v / v' grows at the rate 1 / p, so two cuts measure p, and v^(1/p) is
 * nearly linear. Far from the ends, the same rule corrects for the second derivative. */
static double take_newton_step(shift_search *search, double volume, double slope, double whole)
{
    const bool is_liquid = search->target <= 0.5;
    const double held = is_liquid ? volume : whole - volume;
    const double wanted = whole * (is_liquid ? search->target : 1.0 - search->target);
    const double width = search->high - search->low;
    const double last_reach = search->last_reach;
    search->last_reach = 0.0;
    if (held <= DBL_EPSILON * whole || held * DBL_EPSILON >= slope * width) {
        return HUGE_VAL;
    }
    const double reach = (is_liquid ? held : -held) / slope;
    const double moved = search->shift - search->last_shift;
    double power = 1.0;
    if (last_reach != 0.0 && fabs(reach - last_reach) < 4.0 * fabs(moved)) {
        power = larger((reach - last_reach) / moved, 0.0 - (wanted > 0.5 * held));
    }
    search->last_reach = reach;
    search->last_shift = search->shift;
    const double change = (wanted - held) / held;
    if (fabs(change) < 1e-4) {
        return search->shift + reach * change * (1.0 + 0.5 * (power - 1.0) * change);
    }
    const double logarithm = log(larger(wanted / held, DBL_EPSILON));
    return search->shift +
           reach * (fabs(power) > DBL_EPSILON ? expm1(power * logarithm) / power : logarithm);
}

bool ppic_continue_search(shift_search *search, double volume, double slope, double whole)
{
    const double excess = volume - search->target * whole;
    const double gap = smaller(fabs(excess), whole) / whole;
    const bool is_first = search->cut_count++ == 0;
    const bool is_slow = !is_first && gap > 0.5 * search->best_gap;
    if (is_first || gap < search->best_gap) {
        search->best_gap = gap;
        search->best_shift = search->shift;
    }
    if (excess < 0.0) {
        search->low = search->shift;
    } else {
        search->high = search->shift;
    }
    if (gap <= larger(search->tolerance, EXACT_GAP) || (is_slow && search->best_gap <= NOISY_GAP) ||
        search->high - search->low <= search->resolution || search->cut_count == MAX_CUTS) {
        return false;
    }

    double next = search->bisect_only ? HUGE_VAL : take_newton_step(search, volume, slope, whole);
    if (fabs(next - search->shift) < 0.5 * search->resolution) {
        next = search->shift - copysign(0.5 * search->resolution, excess);
    }
    search->slow_steps += is_slow;
    if (next <= search->low || next >= search->high || search->slow_steps > MAX_SLOW_STEPS) {
        next = 0.5 * (search->low + search->high);
        search->slow_steps = 0;
    }
    search->shift = next;
    return next > search->low && next < search->high;
}

#include "geometry/search.h"

#include "geometry/numbers.h"
#include "geometry/vector.h"

#include <float.h>
#include <math.h>

/* A cut is slow unless it shrinks the gap to this share, as a bisection would shrink the bracket.
 */
#define SLOW_SHARE 0.5

/* After this many slow cuts the bracket is halved. The limit on all cuts lets it be halved 100
 * times, which is past rounding. */
enum { MOST_SLOW_CUTS = 3, MOST_SEARCH_CUTS = 100 * (MOST_SLOW_CUTS + 1) };

/* A smooth volume has k <= 1. Two cuts that give more than this have a kink between them. The tests
 * pass with threefold either way. */
#define LARGEST_RATE 4.0

/* For a smaller relative change, Halley's step is within 1e-5 of the power's, and k is less sure.
 */
#define HALLEY_REACH 1e-2

/* k = d rho / d shift, from this cut and the last. 1 gives Newton's plain step. */
static double estimate_rate(const shift_search *search, double reach, double ratio)
{
    const double growth = reach - search->last_reach;
    const double moved = search->shift - search->last_shift;
    if (search->last_reach == 0.0 || fabs(growth) >= LARGEST_RATE * fabs(moved)) {
        return 1.0;
    }
    /* With k < 0 the model never reaches v = 0, so it would overshoot if v is to halve or more. */
    return larger(growth / moved, ratio > 0.5 ? -1.0 : 0.0);
}

/* (ratio^k - 1) / k, which is log(ratio) at k = 0. */
static double power_step(double ratio, double k)
{
    const double change = ratio - 1.0;
    if (k == 1.0 || fabs(change) < HALLEY_REACH) {
        return change / (1.0 + 0.5 * (1.0 - k) * change);
    }
    const double logarithm = log(larger(ratio, DBL_EPSILON));
    return fabs(k) > DBL_EPSILON ? expm1(k * logarithm) / k : logarithm;
}

/* Newton's step for v^k, where v is the volume of the scarcer phase. With the reach rho = v / v',
 *
 *     step = rho ((wanted / v)^k - 1) / k.
 *
 * Near a corner, edge or face, v grows as the distance to the power 3, 2 or 1, and plain steps
 * would creep. There rho grows at the rate k = 1/3, 1/2 or 1, and v^k is linear. Far from the ends,
 * the same k corrects for the second derivative. Returns HUGE_VAL if v or v' is lost in rounding.
 */
static double propose_shift(shift_search *search, double volume, double slope, double whole)
{
    const bool is_liquid = search->target <= 0.5;
    const double v = is_liquid ? volume : whole - volume;
    const double wanted = whole * (is_liquid ? search->target : 1.0 - search->target);
    if (v <= DBL_EPSILON * whole || v * DBL_EPSILON >= slope * (search->high - search->low)) {
        search->last_reach = 0.0;
        return HUGE_VAL;
    }
    const double reach = (is_liquid ? v : -v) / slope;
    const double k = estimate_rate(search, reach, wanted / v);
    search->last_reach = reach;
    search->last_shift = search->shift;
    return search->shift + reach * power_step(wanted / v, k);
}

bool ppic_continue_search(shift_search *search, double volume, double slope, double whole)
{
    const double excess = volume - search->target * whole;
    const double gap = smaller(fabs(excess), whole) / whole;
    const bool is_first = search->cut_count++ == 0;
    const bool is_slow = !is_first && gap > SLOW_SHARE * search->best_gap;
    if (is_first || gap < search->best_gap) {
        search->best_gap = gap;
        search->best_shift = search->shift;
    }
    if (excess < 0.0) {
        search->low = search->shift;
    } else {
        search->high = search->shift;
    }
    if (gap <= larger(search->tolerance, FEW_ROUNDINGS) ||
        (is_slow && search->best_gap <= CUT_ROUNDING) ||
        search->high - search->low <= search->resolution || search->cut_count == MOST_SEARCH_CUTS) {
        return false;
    }

    double next = search->bisect_only ? HUGE_VAL : propose_shift(search, volume, slope, whole);
    /* A shorter step would cut the same surface again. */
    if (fabs(next - search->shift) < 0.5 * search->resolution) {
        next = search->shift - copysign(0.5 * search->resolution, excess);
    }
    if (is_slow) {
        ++search->slow_cuts;
    }
    if (next <= search->low || next >= search->high || search->slow_cuts > MOST_SLOW_CUTS) {
        next = 0.5 * (search->low + search->high);
        search->slow_cuts = 0;
    }
    search->shift = next;
    return next > search->low && next < search->high;
}

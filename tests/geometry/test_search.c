/* The root search, on volumes given by formulas. */
#include "support/testing.h"

#include "geometry/search.h"

#include <float.h>
#include <math.h>

/* The volume is shift^power on [0, 1]. Each slope is reported `slope_error` times too large. */
static shift_search search_power(double power, double target, double slope_error)
{
    shift_search search = {.target = target, .high = 1.0, .shift = 0.9, .resolution = 1e-17};
    double volume = 0.0;
    do {
        volume = pow(search.shift, power);
    } while (
        ppic_continue_search(&search, volume, slope_error * power * volume / search.shift, 1.0));
    return search;
}

static void a_corner_an_edge_and_a_face_take_a_few_cuts(void **state)
{
    (void)state;
    for (int power = 1; power <= 3; ++power) {
        const shift_search search = search_power(power, 1e-9, 1.0);
        assert_near(pow(search.best_shift, power), 1e-9, 4.0 * DBL_EPSILON);
        assert_in_range(search.cut_count, 2, 4);
    }
}

static void bisection_takes_over_when_the_slope_is_wrong(void **state)
{
    (void)state;
    const double errors[3] = {0.0, 1e-3, 1e3};
    for (int n = 0; n < 3; ++n) {
        assert_near(search_power(2.0, 0.25, errors[n]).best_shift, 0.5, 16.0 * DBL_EPSILON);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_corner_an_edge_and_a_face_take_a_few_cuts),
        cmocka_unit_test(bisection_takes_over_when_the_slope_is_wrong),
    };
    return run_with_traps(tests);
}

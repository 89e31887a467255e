/* Where a processor cannot trap, a raised flag must still fail the test that raised it. */
#define _GNU_SOURCE /* NOLINT: for fedisableexcept */

#include "support/testing.h"

#include <fenv.h>

static void raises_a_flag_untrapped(void **state)
{
#ifdef __GLIBC__
    fedisableexcept(FE_ALL_EXCEPT);
#endif
    assert_int_equal(feraiseexcept(*(const int *)*state), 0);
}

int main(void)
{
    static int faults[3] = {FE_INVALID, FE_DIVBYZERO, FE_OVERFLOW};
    static int harmless = FE_UNDERFLOW;
    const struct CMUnitTest must_fail[] = {
        cmocka_unit_test_prestate(raises_a_flag_untrapped, &faults[0]),
        cmocka_unit_test_prestate(raises_a_flag_untrapped, &faults[1]),
        cmocka_unit_test_prestate(raises_a_flag_untrapped, &faults[2]),
    };
    const struct CMUnitTest must_pass[] = {
        cmocka_unit_test_prestate(raises_a_flag_untrapped, &harmless),
    };
    return run_with_traps(must_fail) == 3 && run_with_traps(must_pass) == 0 ? 0 : 1;
}

#define _GNU_SOURCE /* NOLINT: for feenableexcept */

#include "support/testing.h"

#include <fenv.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { FAULTS = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW };

void check_near(double actual, double expected, double tolerance, const char *expression,
                const char *file, int line)
{
    if (!islessequal(fabs(actual - expected), tolerance)) {
        print_error("%s is %.17g, not %.17g: off by %.3g, more than %.3g\n", expression, actual,
                    expected, actual - expected, tolerance);
        _fail(file, line);
    }
}

int enable_traps(void **state)
{
    (void)state;
    feclearexcept(FAULTS);
#ifdef __GLIBC__
    feenableexcept(FAULTS);
#endif
    return 0;
}

/* For processors that cannot trap. */
int check_no_exceptions(void **state)
{
    (void)state;
    return fetestexcept(FAULTS);
}

/* Each test gets the check as its own teardown: CMocka does not count a group's. */
int run_each_with_traps(const char *group, const struct CMUnitTest *tests, size_t count)
{
    struct CMUnitTest *guarded = malloc(count * sizeof *guarded);
    if (guarded == NULL) {
        return (int)count;
    }
    for (size_t n = 0; n < count; ++n) {
        guarded[n] = tests[n];
        guarded[n].setup_func = enable_traps;
        guarded[n].teardown_func = check_no_exceptions;
    }
    const int failed = _cmocka_run_group_tests(group, guarded, count, NULL, NULL);
    free(guarded);
    return failed;
}

double signalling_nan(void)
{
#ifdef __i386__
    /* A double is returned through the x87 unit here, which would trap on a signalling one. */
    const uint64_t bits = UINT64_C(0x7FF8000000000001);
#else
    const uint64_t bits = UINT64_C(0x7FF0000000000001);
#endif
    double value = 0.0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* CMocka, and what every test needs beside it. */
#ifndef PPIC_TESTS_TESTING_H
#define PPIC_TESTS_TESTING_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#define assert_near(actual, expected, tolerance)                                                   \
    check_near(actual, expected, tolerance, #actual, __FILE__, __LINE__)

/* Runs an array of tests with invalid, divide-by-zero and overflow exceptions fatal. */
#define run_with_traps(tests) run_each_with_traps(#tests, tests, sizeof(tests) / sizeof *(tests))

/* Returns the number that failed. */
int run_each_with_traps(const char *group, const struct CMUnitTest *tests, size_t count);

void check_near(double actual, double expected, double tolerance, const char *expression,
                const char *file, int line);
int enable_traps(void **state);
int check_no_exceptions(void **state);

double signalling_nan(void);

#endif

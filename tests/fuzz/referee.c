#include "fuzz/referee.h"

#include "fuzz/input.h"
#include "support/testing.h"

#include <fenv.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_LOANS = 4096, MOST_WATCHES = 32 };

typedef struct watch {
    const double *now, *before;
    size_t count;
    bool is_whole;
} watch;

static void *loans[MOST_LOANS];
static watch watches[MOST_WATCHES];
static int loan_count, watch_count;

void demand(bool condition, const char *what)
{
    if (!condition) {
        fprintf(stderr, "broken: %s\n", what);
        abort();
    }
}

void *borrow(size_t count, size_t size)
{
    demand(loan_count < MOST_LOANS, "too many loans");
    void *memory = calloc(count * size > 0 ? count * size : 1, 1);
    demand(memory != NULL, "out of memory");
    return loans[loan_count++] = memory;
}

void expect_update(const void *memory, size_t bytes)
{
    demand(watch_count < MOST_WATCHES, "too many outputs");
    const watch next = {memory, memcpy(borrow(bytes, 1), memory, bytes), bytes / sizeof(double),
                        false};
    watches[watch_count++] = next;
}

void *expect_output(size_t bytes)
{
    double *output = borrow(bytes, 1);
    for (size_t i = 0; i < bytes / sizeof *output; ++i) {
        output[i] = signalling_nan();
    }
    expect_update(output, bytes);
    watches[watch_count - 1].is_whole = true;
    return output;
}

void start_call(void)
{
    enable_traps(NULL);
}

/* Comparisons here would only distract the fuzzer from those in the library. */
__attribute__((no_sanitize("coverage"))) static bool has_finite_changes(const watch *output)
{
    for (size_t i = 0; i < output->count; ++i) {
        if (!isfinite(output->now[i]) &&
            (output->is_whole ||
             memcmp(output->now + i, output->before + i, sizeof(double)) != 0)) {
            return false;
        }
    }
    return true;
}

bool end_call(ppic_status status, const char *call)
{
    fesetenv(FE_DFL_ENV);
    demand(strlen(ppic_status_message(status)) > 0, "a status has no message");
    for (; watch_count > 0; --watch_count) {
        const watch *output = &watches[watch_count - 1];
        if (status == PPIC_OK
                ? !has_finite_changes(output)
                : memcmp(output->now, output->before, output->count * sizeof(double)) != 0) {
            fprintf(stderr, "%s: %s\n", call, ppic_status_message(status));
            demand(false, status == PPIC_OK ? "a result is not finite" : "a failure wrote");
        }
    }
    return status == PPIC_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    start_input(bytes, size);
    fuzz_calls();
    watch_count = 0;
    while (loan_count > 0) {
        free(loans[--loan_count]);
    }
    return 0;
}

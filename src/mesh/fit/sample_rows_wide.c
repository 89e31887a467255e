#include "mesh/fit/sample_rows.h"

#include "reconstruct/quartic_rows.h"

#include <string.h>

enum {
    SAMPLE_NUMBERS = sizeof(patch_sample) / sizeof(wide),
    FIT_NUMBERS = sizeof(quartic_fit) / sizeof(wide)
};

/* Fills the lanes with the next rows that have a weight. Returns the row after them. */
static int gather_lanes(const sample_rows *rows, int n, patch_sample *samples, wide *weight)
{
    double numbers[WIDE_LANES][SAMPLE_NUMBERS];
    double weights[WIDE_LANES];
    for (int lane = 0; lane < WIDE_LANES; ++lane) {
        weights[lane] = 0.0;
        while (weights[lane] <= 0.0 && n < rows->count) {
            weights[lane] = rows->gather(rows->stencil, n++, numbers[lane]);
        }
        if (weights[lane] <= 0.0) {
            memset(numbers[lane], 0, sizeof numbers[lane]);
        }
    }
    double lanes[SAMPLE_NUMBERS][WIDE_LANES];
    for (int k = 0; k < SAMPLE_NUMBERS; ++k) {
        UNROLLED
        for (int lane = 0; lane < WIDE_LANES; ++lane) {
            lanes[k][lane] = numbers[lane][k];
        }
    }
    memcpy(samples, lanes, sizeof lanes);
    *weight = wide_load(weights);
    return n;
}

void WIDE(ppic_add_sample_rows)(const sample_rows *rows, void *fit)
{
    double *totals = fit;
    union {
        quartic_fit fit;
        wide numbers[FIT_NUMBERS];
    } sums;
    fit_frame frame;
    memset(&sums, 0, sizeof sums);
    for (int n = 0; n < 9; ++n) {
        frame.origin[n / 3] = splat(rows->origin[n / 3]);
        frame.axes[n / 3][n % 3] = splat(rows->axes[n]);
    }
    for (int k = 0; k < QUADRATIC_TERMS; ++k) {
        sums.fit.first[k] = splat(totals[k]);
    }
    for (int n = 1; n < rows->count;) {
        patch_sample samples;
        wide weight;
        n = gather_lanes(rows, n, &samples, &weight);
        add_sample(&sums.fit, &frame, &samples, weight);
    }
    for (int k = QUADRATIC_TERMS; k < FIT_NUMBERS; ++k) {
        totals[k] += wide_sum(sums.numbers[k]);
    }
}

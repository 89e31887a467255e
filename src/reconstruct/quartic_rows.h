/* The equations of the high-order fit: one row for each patch of the first pass. */
#ifndef PPIC_RECONSTRUCT_QUARTIC_ROWS_H
#define PPIC_RECONSTRUCT_QUARTIC_ROWS_H

#include "reconstruct/fit.h"

#include <string.h>

/* Patches further away than this many cells have no weight. With 2.5, a carried ellipse keeps 0.21
 * of the first pass's error instead of under 0.15. With 4, the quartic gains little on a ball of
 * 2.4 cells a radius on a mesh. */
#define REFIT_REACH 3.15

/* A patch fades out as the cosine between its normal and the cell's falls through this range. The
 * tests pass with about twice or half. */
#define FULL_FACING 0.5
#define LEAST_FACING 0.2

/* The surface is z = first + standoff(first) + change, and the equations are for the change. */
typedef struct quartic_fit {
    wide first[QUADRATIC_TERMS];
    wide matrix[TRIANGLE(QUARTIC_TERMS)], right[QUARTIC_TERMS];
    wide squares, weights;
    wide change[QUARTIC_TERMS];
} quartic_fit;

WIDE_INLINE wide weigh_sample(const fit_frame *frame, const patch_sample *sample, wide distance)
{
    const wide cosine = wide_dot(sample->normal, frame->axes[2]);
    const wide facing = ramp(cosine, LEAST_FACING, FULL_FACING);
    return wendland(distance * (1.0 / REFIT_REACH)) * sample->area * sample->area * facing *
           facing * mad(splat(-2.0), facing, splat(3.0));
}

/* The means of the terms over a sample whose points lie at (x, y). */
WIDE_INLINE void average_terms(const wide *weights, const wide *x, const wide *y,
                               wide means[QUARTIC_TERMS])
{
    wide sums[QUARTIC_TERMS] = {splat(1.0)};
    ROLLED
    for (int n = 0; n < SAMPLE_POINTS; ++n) {
        const wide wx = weights[n] * x[n];
        const wide wy = weights[n] * y[n];
        const wide xx = x[n] * x[n];
        const wide yy = y[n] * y[n];
        sums[1] = sums[1] + wx;
        sums[2] = sums[2] + wy;
        sums[3] = mad(wx, x[n], sums[3]);
        sums[4] = mad(wx, y[n], sums[4]);
        sums[5] = mad(wy, y[n], sums[5]);
        sums[6] = mad(wx, xx, sums[6]);
        sums[7] = mad(wy, xx, sums[7]);
        sums[8] = mad(wx, yy, sums[8]);
        sums[9] = mad(wy, yy, sums[9]);
    }
    ROLLED
    for (int n = 0; n < SAMPLE_POINTS; ++n) {
        const wide xx = x[n] * x[n];
        const wide xy = x[n] * y[n];
        const wide yy = y[n] * y[n];
        const wide wxx = weights[n] * xx;
        const wide wyy = weights[n] * yy;
        sums[10] = mad(wxx, xx, sums[10]);
        sums[11] = mad(wxx, xy, sums[11]);
        sums[12] = mad(wxx, yy, sums[12]);
        sums[13] = mad(wyy, xy, sums[13]);
        sums[14] = mad(wyy, yy, sums[14]);
    }
    memcpy(means, sums, sizeof sums);
}

/* One row for each patch: the model is to have the patch's mean height. */
typedef struct quartic_row {
    wide means[QUARTIC_TERMS], height, weight;
} quartic_row;

static inline void find_sample_row(const wide first[QUADRATIC_TERMS],
                                   const fit_frame *restrict frame,
                                   const patch_sample *restrict sample, wide weight,
                                   quartic_row *restrict row)
{
    wide x[SAMPLE_POINTS];
    wide y[SAMPLE_POINTS];
    wide height = splat(0.0);
    ROLLED
    for (int n = 0; n < SAMPLE_POINTS; ++n) {
        wide p[3];
        to_frame(frame, sample->points[n], p);
        x[n] = p[0];
        y[n] = p[1];
        height = mad(sample->weights[n], p[2] - standoff(first, p[0], p[1]), height);
    }
    average_terms(sample->weights, x, y, row->means);
    row->height = height - wide_dot(first + 3, row->means + 3);
    row->weight = weight;
}

/* Several rows at once take fewer passes over the matrix, and give the same bits. */
enum { ROWS_AT_ONCE = 4 };

WIDE_INLINE void add_rows(quartic_fit *restrict fit, const quartic_row *restrict rows, int count)
{
    UNROLLED
    for (int i = 0; i < QUARTIC_TERMS; ++i) {
        wide weighted[ROWS_AT_ONCE];
        UNROLLED
        for (int n = 0; n < count; ++n) {
            weighted[n] = rows[n].weight * rows[n].means[i];
            fit->right[i] = mad(weighted[n], rows[n].height, fit->right[i]);
        }
        UNROLLED
        for (int j = 0; j <= i; ++j) {
            UNROLLED
            for (int n = 0; n < count; ++n) {
                ENTRY(fit->matrix, i, j) =
                    mad(weighted[n], rows[n].means[j], ENTRY(fit->matrix, i, j));
            }
        }
    }
    for (int n = 0; n < count; ++n) {
        fit->squares = mad(rows[n].weight * rows[n].height, rows[n].height, fit->squares);
        fit->weights = fit->weights + rows[n].weight;
    }
}

static inline void add_sample(quartic_fit *fit, const fit_frame *frame, const patch_sample *sample,
                              wide weight)
{
    quartic_row row;
    find_sample_row(fit->first, frame, sample, weight, &row);
    add_rows(fit, &row, 1);
}

#endif

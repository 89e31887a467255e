/* The passes that a step makes over every cell, one row at a time. They look at bits, so no NaN
 * raises a fault. */
#ifndef PPIC_ADVECT_ROWS_H
#define PPIC_ADVECT_ROWS_H

#include "wide/kernel.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A cell's phases, as bits of one byte. A solid cell has none. */
enum {
    HAS_LIQUID = 1,
    HAS_GAS = 2,
    HAS_BOTH = HAS_LIQUID | HAS_GAS,
    MOSTLY_LIQUID = 4,
    NOT_A_FRACTION = 8
};

/* Writes the phases of `count` cells, and returns whether all hold valid fractions. */
DECLARE_KERNEL(bool, ppic_classify_row,
               (const double *fractions, ptrdiff_t stride, size_t count, uint8_t *phases));

/* Whether all the values are numbers no larger in size than `limit`. */
DECLARE_KERNEL(bool, ppic_row_is_within,
               (const double *values, ptrdiff_t stride, size_t count, double limit));

#endif

/* How a surface stands to the box around a cell, which decides who makes the cut. */
#ifndef PPIC_CLIP_CUT_SURVEY_H
#define PPIC_CLIP_CUT_SURVEY_H

#include "ppic.h"

#include <stdbool.h>

/* Rounding errors grow with the steepness: the range of phi over the cell, in half-widths. Steeper
 * cuts than this go to reference.c, which works in long double. With ten times this, the steep cuts
 * of the sweep in docs/accuracy.md fail. */
#define STEEP 128.0

/* Here even a long double of 19 digits is left with about 7, so the cut is refused. */
#define TOO_STEEP 1e12

/* Smaller cells count as this wide. Valid input gives a phi of up to about 1e150, which then stays
 * finite when it is scaled. */
#define LEAST_HALF_WIDTH 1e-150

typedef struct cut_survey {
    double centre[3];
    double unit; /* A power of two near the largest half-width. */
    double steepness;
    bool may_cut;
    bool mostly_liquid; /* The mean of phi is negative. */
} cut_survey;

cut_survey ppic_survey_cut(const ppic_box *bounds, const ppic_paraboloid *surface);

static inline ppic_status validate_steepness(const cut_survey *survey)
{
    return survey->may_cut && survey->steepness > TOO_STEEP ? PPIC_OUT_OF_RANGE : PPIC_OK;
}

/* The arrays of a batch, but not what they hold. */
static inline ppic_status validate_batch(size_t count, const void *cells,
                                         const ppic_paraboloid *surfaces, const void *results)
{
    if (cells == NULL || surfaces == NULL || results == NULL) {
        return PPIC_NULL_POINTER;
    }
    return count > PTRDIFF_MAX / sizeof *surfaces ? PPIC_TOO_LARGE : PPIC_OK;
}

#endif

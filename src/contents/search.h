/* One search for every kind of contents: Gauss-Newton steps on the ten moments, and then the volume
 * to rounding. */
#ifndef PPIC_CONTENTS_SEARCH_H
#define PPIC_CONTENTS_SEARCH_H

#include "contents/measure.h"

/* Where a search starts, which is also its prior. */
typedef struct search_start {
    contents held;
    double units[PARAMETERS]; /* A change of this much makes quite another shape. */
    double holds[PARAMETERS]; /* The prior's weights, beside the squared misfit. */
} search_start;

typedef struct fitted_contents {
    contents held;
    double moments[MOMENTS]; /* Of its phase. */
    double misfit;           /* Squared: see ppic_measure_misfit. */
    bool is_broken;          /* It was too thin, and is not meant to have the moments any more. */
} fitted_contents;

/* The squared L2 distance between two phases' quadratic parts, in the cell's volume. */
double ppic_measure_misfit(const cell_shape *shape, const double wanted[MOMENTS],
                           const double moments[MOMENTS]);

/* Changes p[0] until the volume is within `tolerance`. False if it cannot. */
bool ppic_match_contents(const cell_shape *shape, double volume, double tolerance, contents *held);

/* Takes at most so many steps. False if the volume cannot be matched, or the misfit would clearly
 * be above `to_beat`. */
bool ppic_search_contents(const cell_shape *shape, const double wanted[MOMENTS],
                          const search_start *start, int steps, double to_beat,
                          fitted_contents *found);

#endif

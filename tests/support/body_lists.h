/* Room for the bodies that a team finds. */
#ifndef PPIC_TESTS_BODY_LISTS_H
#define PPIC_TESTS_BODY_LISTS_H

#include "support/team.h"

#include <stdbool.h>

enum { MOST_BODIES = 40 };

/* What each rank of a team is told. */
typedef struct body_lists {
    ppic_bodies bodies[MOST_RANKS];
    ppic_body lists[MOST_RANKS][MOST_BODIES];
    double amounts[MOST_RANKS][2 * MOST_BODIES];
} body_lists;

/* Returns the `bodies` for a team's options. `labels` may be NULL. */
ppic_bodies *ask_for_bodies(body_lists *found, bool of_gas, const ppic_field labels[2]);

void set_choice(body_lists *found, int (*choose)(const ppic_body *, const double *, void *));

/* To rounding, in a box of that size. */
void assert_same_bodies(const ppic_bodies *one, const ppic_bodies *other, double unit);

#endif

/* Ranks for a whole step. Each has a thread, but only one runs at a time. */
#ifndef PPIC_TESTS_TEAM_H
#define PPIC_TESTS_TEAM_H

#include "ppic.h"

enum { MOST_RANKS = 8 };

typedef struct team_plan {
    int count;
    /* `options` has the exchange. It must not assert. */
    ppic_status (*work)(void *context, int rank, ppic_step_options options);
    /* Fills the ghosts of all the ranks' halos, whose width is not 0. */
    void (*copy)(void *context, ppic_halo *const *halos);
    void *context;
} team_plan;

/* Asserts that the ranks exchange equally often and alike. A single rank gets no exchange.
 * Any `bodies` are an array by rank, and get their sum. */
void run_team(const team_plan *plan, const ppic_step_options *options, ppic_status *statuses);

/* The same, and asserts that all succeed. */
void run_sound_team(const team_plan *plan, const ppic_step_options *options);

#endif

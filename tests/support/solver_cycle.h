/* All the grid calls that a solver makes in a step, one at a time. They never assert, so they may
 * run on any thread. */
#ifndef PPIC_TESTS_SOLVER_CYCLE_H
#define PPIC_TESTS_SOLVER_CYCLE_H

#include "support/flow_rig.h"

typedef enum cycle_stage {
    CYCLE_FIND_PLANES,
    CYCLE_FIT,
    CYCLE_MEASURE,
    CYCLE_FORCES,
    CYCLE_RECONSTRUCT,
    CYCLE_FLUXES,
    CYCLE_APPLY, /* To `swept`, a copy of the first fractions. */
    CYCLE_ADVECT,
    CYCLE_STAGES
} cycle_stage;

typedef struct solver {
    flow_rig *rig;
    ppic_field curvature, area, force[3], swept;
    ppic_fluxes fluxes;
} solver;

/* Takes over a rig whose fractions and flow are set, and gives it a fresh workspace. The outputs
 * start as signalling NaNs. */
solver start_solver(flow_rig *rig);

/* A ball in a periodic swirl, on a small stretched grid. */
solver start_swirling_ball(ppic_scheme scheme, ppic_method method);

ppic_status run_stage(const solver *host, cycle_stage stage);

/* Stops at the first stage that fails. */
ppic_status run_cycle(const solver *host);

/* Of every field, ghosts and unset values too. */
bool have_same_fields(const solver *first, const solver *second);

#endif

/* A flow rig with all the fields of ppic_step, taken as one block or as up to eight. */
#ifndef PPIC_TESTS_STEP_RIG_H
#define PPIC_TESTS_STEP_RIG_H

#include "support/flow_rig.h"
#include "support/team.h"

#define assert_ok(call) assert_int_equal(call, PPIC_OK)

typedef struct step_rig step_rig;
struct step_rig {
    flow_rig *flow; /* Its options give the sides, the method and the step's index. */
    ppic_boundary boundary;
    ppic_step_options options;
    ppic_step_fields fields;
    ppic_tracer tracers[2];         /* In the liquid and in the gas, once added. */
    ppic_step_report report;        /* With the debris of all the blocks. */
    ppic_moment_fields moments;     /* See moment_rig.h. */
    ppic_phase_change phase_change; /* See surface_rig.h. */
    ppic_geometry_fields geometry;
    double speed;
    int32_t cuts[3]; /* The index at which each axis is cut, or 0. */
    /* May change what one rank is given. */
    void (*tamper)(int rank, ppic_flow *flow, ppic_step_options *options);
    bool skips_copies;
    bool fills_no_moments; /* That is several times quicker. */
    ppic_workspace *workspaces[MOST_RANKS];
    ppic_status statuses[MOST_RANKS];
};

/* Its nodes repeat to the bit. The tension is 1, and the densities 1000 and 1. */
step_rig *create_step_rig(rig_plan plan);
void destroy_step_rig(step_rig *rig);

/* Both start as 1 + x + y z at the cells' centres, wherever their phase is. */
void add_rig_tracers(step_rig *rig);

/* Sets `statuses`, and returns the first rank's. */
ppic_status try_step(step_rig *rig);
void take_steps(step_rig *rig, int steps);

/* A ring's, if the rig has an axis. */
double rig_volume(const step_rig *rig, const int32_t cell[3]);

/* Of a tracer, or of the liquid if that is NULL. */
double sum_rig(const step_rig *rig, const ppic_tracer *tracer);

/* The least and the largest value where the tracer's phase is. */
void find_tracer_range(const step_rig *rig, const ppic_tracer *tracer, double range[2]);

/* Of all the fields of two rigs that were made alike, in the cells and on the last faces. */
bool have_same_step_fields(const step_rig *one, const step_rig *other);

#endif

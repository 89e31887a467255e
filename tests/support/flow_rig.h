/* A block with all that a step needs. Every value that has not been set is a signalling NaN. */
#ifndef PPIC_TESTS_FLOW_RIG_H
#define PPIC_TESTS_FLOW_RIG_H

#include "ppic.h"

#include <stdbool.h>

enum { RIG_GHOSTS = 5, RIG_MOST_CELLS = 16, RIG_MOST_FIELDS = 64 };

/* Visits lo <= cell < hi, x fastest. */
#define FOR_CELLS(cell, lo, hi)                                                                    \
    for (int32_t cell[3] = {(lo)[0], (lo)[1], (lo)[2]}; (cell)[2] < (hi)[2];                       \
         step_through(cell, lo, hi))

typedef struct rig_plan {
    int32_t cells[3]; /* From index 0, over a length of `unit`. An axis with 1 cell is flat. */
    double stretch;   /* Widths vary smoothly and periodically by this share. */
    double unit;      /* 0 means 1. */
    bool z_fastest;
    ppic_side_kind sides;
    ppic_scheme scheme;
    ppic_method method;
} rig_plan;

typedef struct flow_rig {
    rig_plan plan;
    ppic_block block;
    ppic_workspace *workspace;
    ppic_field fraction;
    ppic_flow flow;
    ppic_advect_options options;
    double overshoot; /* How far beyond rounding advance_rig lets a fraction leave [0, 1]. */
    double nodes[3][RIG_MOST_CELLS + 2 * RIG_GHOSTS + 1];
    double *memory[RIG_MOST_FIELDS];
    size_t field_count, field_size;
} flow_rig;

flow_rig *create_rig(rig_plan plan);
void destroy_rig(flow_rig *rig);

/* Lists a test twice, with a pointer to a scheme as its state. */
#define WITH_BOTH_SCHEMES(test)                                                                    \
    WITH_SCHEME(#test " (split)", test, 0), WITH_SCHEME(#test " (unsplit)", test, 1)
#define WITH_SCHEME(name, test, n)                                                                 \
    {                                                                                              \
        name, test, NULL, NULL, &both_schemes[n]                                                   \
    }
extern ppic_scheme both_schemes[2];

flow_rig *create_cube_rig(void **state, int32_t cells, double stretch, ppic_side_kind sides);

/* The rig owns these. */
ppic_field add_rig_field(flow_rig *rig);
ppic_field clone_rig_field(flow_rig *rig, const ppic_field *field);
ppic_fluxes add_rig_fluxes(flow_rig *rig, bool with_first_moments);

void step_through(int32_t cell[3], const int32_t lo[3], const int32_t hi[3]);
double *rig_value(const ppic_field *field, const int32_t cell[3]);
ppic_box rig_cell(const flow_rig *rig, const int32_t cell[3]);
double box_volume(const ppic_box *box);

/* Both also fill the ghosts. Lengths are in the plan's unit, and the ball repeats with period 1. */
void fill_rig_ball(flow_rig *rig, const double centre[3], double radius);
void set_uniform_flow(flow_rig *rig, const double velocity[3], double cfl);

/* The discrete curl of a smooth periodic potential, so free of divergence. Nothing crosses the
 * block's sides or enters a solid cell. */
void set_swirling_flow(flow_rig *rig, double cfl);

/* Asserts that every step succeeds and leaves every fraction within 1e-13 of [0, 1]. */
void advance_rig(flow_rig *rig, int steps);

/* One step in stages, with the sides' interfaces filled between them. `start` is
 * scratch space. */
void advance_rig_in_stages(flow_rig *rig, const ppic_field *start);

/* Makes the cells lo <= cell < hi solid, and no others. Call it before setting the flow. */
void set_rig_solid(flow_rig *rig, const int32_t lo[3], const int32_t hi[3]);

void fill_rig_ghosts(const flow_rig *rig);
void copy_rig_field(const flow_rig *rig, const ppic_field *from, const ppic_field *to);

/* Asserts that each cell has changed since `start` by what the fluxes carried in and out. */
void assert_fluxes_balance(const flow_rig *rig, const ppic_field *start, const ppic_fluxes *fluxes);

double rig_liquid(const flow_rig *rig);

/* Over the block's cells that are not solid. */
double largest_difference(const flow_rig *rig, const ppic_field *first, const ppic_field *second);

/* Ghosts too. The fields must be of this rig. */
bool have_same_bits(const flow_rig *rig, const ppic_field *first, const ppic_field *second);

/* Stages 1 to 3 on a part of the rig, by reconstructing a layer more. */
ppic_status find_part_fluxes(const flow_rig *rig, ppic_workspace *workspace, const ppic_block *part,
                             ppic_sweep sweep, const ppic_fluxes *fluxes);

#endif

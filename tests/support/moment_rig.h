/* A step rig that carries moments, and bodies and flows that are thinner than its cells. */
#ifndef PPIC_TESTS_MOMENT_RIG_H
#define PPIC_TESTS_MOMENT_RIG_H

#include "support/step_rig.h"

/* It has no tension, and no outputs but the fluxes, `kind` and `size`. Moments along a flat axis
 * have no data. The plan's unit may be any. */
step_rig *create_moment_rig(rig_plan plan);

/* With fields for its forces. */
void add_rig_tension(step_rig *rig, double tension);

typedef enum body_core { ROUND_POINT, ROUND_LINE, ROUND_PLANE } body_core;

/* All up to `radius` from its core, or a shell of that radius if it has a thickness. Lengths are in
 * the plan's unit, and nothing varies along a flat axis. */
typedef struct rig_body {
    double centre[3], radius, thickness;
    body_core core;
    double direction[3]; /* Along the line or across the plane, of unit length. */
    bool is_gas;
} rig_body;

void fill_rig_body(step_rig *rig, rig_body body);

/* The fraction and then the moments, in the plan's unit. Those that have no data are 0. */
void get_rig_moments(const step_rig *rig, const int32_t cell[3], double values[10]);
void set_rig_moments(step_rig *rig, const int32_t cell[3], const double values[10]);

/* A vortex that fills the unit square of the first two axes that are not flat, and is free of
 * divergence in rings too. It stops at the sides, or else slips along them and along the axis. */
void set_vortex_flow(flow_rig *rig, bool slips, double time_step);

void reverse_flow(flow_rig *rig);

/* An angle of 0 makes the edge free. */
void set_rig_edge(step_rig *rig, int axis, int side, double angle);

/* As after a restart. */
void renew_workspaces(step_rig *rig);

/* Takes the steps, and asserts that fractions stay in range and that the volume is kept. */
void take_sound_steps(step_rig *rig, int steps);

int count_kind(const step_rig *rig, int kind);

/* Each has a thin shell, tracers, and a flow that needs substeps. The first three are in 3D. */
enum {
    THIN_PERIODIC,
    THIN_WETTED,
    THIN_SOLID,
    THIN_CHANNEL,
    THIN_BACKFLOW,
    THIN_FLAT_X,
    THIN_FLAT_Y,
    THIN_ABOUT_X,
    THIN_ABOUT_Y,
    THIN_OVERFLOW,
    THIN_EXPANSION,
    THIN_SCENES
};
step_rig *create_thin_scene(void **state, int scene, bool is_gas, double unit);

#endif

/* A step rig whose tension is a field. */
#ifndef PPIC_TESTS_TENSION_RIG_H
#define PPIC_TESTS_TENSION_RIG_H

#include "support/moment_rig.h"

/* At rest, with fields for its forces and no tension yet. */
step_rig *create_tension_rig(rig_plan plan, bool has_moments);

/* The field becomes base + slopes . x, with x in the plan's unit. Ghosts and solid cells keep their
 * signalling NaN. */
void set_rig_tensions(step_rig *rig, double base, const double slopes[3]);

/* All the cells below a height along y, exactly. */
void fill_rig_layer(step_rig *rig, double height);

/* Makes every cell full or empty. */
void sharpen_rig(step_rig *rig);

#endif

/* A moment rig whose interface grows, or is measured. */
#ifndef PPIC_TESTS_SURFACE_RIG_H
#define PPIC_TESTS_SURFACE_RIG_H

#include "support/moment_rig.h"

/* At rest, with the high-order fit, and with moments or not. No debris goes, and no film breaks. */
step_rig *create_still_rig(rig_plan plan, bool has_moments);

/* These give the rig's options their fields. The speed is constant. */
void add_rig_growth(step_rig *rig, double speed);
void add_rig_geometry(step_rig *rig);

/* Of a field on the cells that are not solid. */
double sum_rig_field(const step_rig *rig, const ppic_field *field);

#endif

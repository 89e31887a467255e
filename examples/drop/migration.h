/* A drop in a uniform gradient of tension, in creeping flow. */
#ifndef DROP_MIGRATION_H
#define DROP_MIGRATION_H

#include "fluid.h"
#include "liquid.h"

/* By then it has gone 0.13 of the 0.3 to the side of the box. */
#define LONGEST_MIGRATION 15.0

/* Runs the case and prints its results. `history_path` may be NULL. */
void migrate_drop(const flow_case *setup, fluid_state *fluid, liquid_state *liquid,
                  const char *history_path);

#endif

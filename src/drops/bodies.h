/* The connected bodies of one phase, as a stage of the whole step. */
#ifndef PPIC_DROPS_BODIES_H
#define PPIC_DROPS_BODIES_H

#include "transport/step.h"

/* After ppic_run_step. It takes out those that the host chooses. All ranks call it together. */
ppic_status ppic_find_bodies(whole_step *step);

/* Once all ranks have succeeded. */
void ppic_write_bodies(const whole_step *step);

#endif

#include "step/take.h"

#include "drops/bodies.h"
#include "tension/thin.h"

ppic_status ppic_take_step(whole_step *step)
{
    TRY(ppic_run_step(step));
    TRY(step->options.bodies != NULL ? ppic_find_bodies(step) : PPIC_OK);
    TRY(ppic_measure_step(step));
    return has_thin_tension(step) ? ppic_find_thin_tension(step) : PPIC_OK;
}

ppic_status ppic_finish_step(whole_step *step, ppic_step_report *report)
{
    TRY(ppic_end_step(step, report));
    if (step->options.bodies != NULL) {
        ppic_write_bodies(step);
    }
    return PPIC_OK;
}

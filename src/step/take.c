#include "step/take.h"

#include "tension/thin.h"
#include "tension/varying.h"

ppic_status ppic_take_step(whole_step *step)
{
    TRY(ppic_run_step(step));
    TRY(ppic_measure_step(step));
    TRY(has_thin_tension(step) ? ppic_find_thin_tension(step) : PPIC_OK);
    return has_tension_field(step) ? ppic_find_varying_tension(step) : PPIC_OK;
}

ppic_status ppic_finish_step(whole_step *step, ppic_step_report *report)
{
    return ppic_end_step(step, report);
}

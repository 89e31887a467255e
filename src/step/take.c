#include "step/take.h"

#include "drops/bodies.h"
#include "fields/fields.h"
#include "tension/thin.h"
#include "tension/varying.h"
#include "transport/convert.h"

ppic_status ppic_take_step(whole_step *step)
{
    TRY(ppic_read_step(step));
    TRY(step->options.phase_change != NULL ? ppic_convert_phases(step) : PPIC_OK);
    TRY(ppic_run_step(step));
    TRY(step->options.bodies != NULL ? ppic_find_bodies(step) : PPIC_OK);
    TRY(ppic_measure_step(step));
    TRY(step->options.geometry != NULL ? ppic_find_fields(step) : PPIC_OK);
    TRY(has_thin_tension(step) ? ppic_find_thin_tension(step) : PPIC_OK);
    return has_tension_field(step) ? ppic_find_varying_tension(step) : PPIC_OK;
}

ppic_status ppic_finish_step(whole_step *step, ppic_step_report *report)
{
    TRY(ppic_end_step(step, report));
    if (step->options.phase_change != NULL) {
        ppic_write_converted(step);
    }
    if (step->options.geometry != NULL) {
        ppic_write_fields(step);
    }
    if (step->options.bodies != NULL) {
        ppic_write_bodies(step);
    }
    return PPIC_OK;
}

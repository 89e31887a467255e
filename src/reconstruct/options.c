#include "reconstruct/options.h"

#include "geometry/validate.h"

ppic_status ppic_read_fit_options(const ppic_fit_options *options, fit_settings *settings)
{
    const ppic_fit_options defaults = {0};
    const ppic_fit_options *given = options != NULL ? options : &defaults;
    TRY(ppic_validate_reserved(given->reserved));
    if (given->method < PPIC_REFINED || given->method > PPIC_PLIC || given->radius < 0 ||
        given->radius > 2) {
        return PPIC_BAD_OPTION;
    }
    const int32_t usual_radius = given->method == PPIC_JIBBEN ? 2 : 1;
    const int32_t radius = given->radius != 0 ? given->radius : usual_radius;
    settings->method = (ppic_method)given->method;
    settings->radius = given->method == PPIC_PLIC ? 0 : radius;
    return PPIC_OK;
}

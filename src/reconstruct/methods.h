/* The caller's fit options, checked against the table of methods and with the defaults filled in.
 */
#ifndef PPIC_RECONSTRUCT_METHODS_H
#define PPIC_RECONSTRUCT_METHODS_H

#include "ppic.h"

#include <stdbool.h>

enum { MOST_RADIUS = 2 };

typedef struct fit_settings {
    int32_t method;
    int32_t fit_radius;   /* The layers of planes that the fit reads: 0 if there is no fit. */
    int32_t refit_radius; /* The layers of fitted surfaces that a second pass reads, or 0. */
    int32_t radius;       /* Their sum: the layers of mixed cells on which a result depends. */
} fit_settings;

/* `options` may be NULL. */
ppic_status ppic_read_fit_options(const ppic_fit_options *options, fit_settings *settings);

/* The same for a second pass: PPIC_BAD_OPTION if the method has none. */
ppic_status ppic_read_refit_options(const ppic_fit_options *options, fit_settings *settings);

/* Where the first pass kept the plane, a finer fit would do no better. */
static inline bool is_worth_refitting(const ppic_interface *first)
{
    return first->surface.a != 0.0 || first->surface.b != 0.0;
}

/* To a host that asks for it. The context may be NULL. */
static inline void report_roughness(const ppic_stencil_context *context, double roughness)
{
    if (context != NULL && context->roughness != NULL && context->interfaces == NULL) {
        *context->roughness = roughness;
    }
}

/* Checks an interface that a host hands back. */
ppic_status ppic_validate_interface(const ppic_interface *interface);

#endif

/* The caller's fit options, checked and with the defaults filled in. */
#ifndef PPIC_RECONSTRUCT_OPTIONS_H
#define PPIC_RECONSTRUCT_OPTIONS_H

#include "ppic.h"

typedef struct fit_settings {
    ppic_method method;
    int32_t radius; /* The layers of planes that the fit reads: 0 for PPIC_PLIC. */
} fit_settings;

/* `options` may be NULL. */
ppic_status ppic_read_fit_options(const ppic_fit_options *options, fit_settings *settings);

#endif

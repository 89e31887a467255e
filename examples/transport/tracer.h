/* A concentration in the liquid that starts as 1 + x, and what becomes of it. */
#ifndef TRANSPORT_TRACER_H
#define TRANSPORT_TRACER_H

#include "common/unit_grid.h"

/* The range is over cells that hold more than 1e-6 of liquid. */
typedef struct tracer_survey {
    double total, least, most;
} tracer_survey;

ppic_field create_tracer(const unit_grid *grid);

tracer_survey survey_tracer(const unit_grid *grid, const ppic_field *fraction,
                            const ppic_field *values);

#endif

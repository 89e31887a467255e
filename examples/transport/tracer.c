#include "tracer.h"

#include <math.h>

#define LEAST_SURVEYED 1e-6

ppic_field create_tracer(const unit_grid *grid)
{
    const int n = grid->cells;
    const ppic_field values = create_field(grid);
    for (int row = 0; row < n * grid->block.hi[2]; ++row) {
        for (int i = 0; i < n; ++i) {
            *value_at(&values, i, row % n, row / n) = 1.0 + (i + 0.5) * grid->spacing;
        }
    }
    return values;
}

tracer_survey survey_tracer(const unit_grid *grid, const ppic_field *fraction,
                            const ppic_field *values)
{
    const int n = grid->cells;
    long double total = 0.0L; /* Or the sum's own rounding would pass for drift. */
    tracer_survey survey = {0.0, HUGE_VAL, -HUGE_VAL};
    for (int row = 0; row < n * grid->block.hi[2]; ++row) {
        for (int i = 0; i < n; ++i) {
            const double share = *value_at(fraction, i, row % n, row / n);
            const double value = *value_at(values, i, row % n, row / n);
            total += share * value;
            if (share > LEAST_SURVEYED) {
                survey.least = fmin(survey.least, value);
                survey.most = fmax(survey.most, value);
            }
        }
    }
    survey.total = (double)total * grid->spacing * grid->spacing * grid->spacing;
    return survey;
}

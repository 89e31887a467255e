/* One case of the sweep: a solid and a surface, cut in several ways that must agree. */
#ifndef PPIC_SWEEP_TRIAL_H
#define PPIC_SWEEP_TRIAL_H

#include "sweep/families.h"
#include "sweep/solids.h"

/* Against the integrator, in units of the solid's longest side. */
enum { ERROR_VOLUME, ERROR_FIRST, ERROR_SECOND, ERROR_AREA, ERROR_CURVATURE, ERRORS };

typedef struct tally {
    double cases, cuts, patches, samples, failures;
    double sensitive; /* Patch checks that allowed for a surface which grazes the cell. */
    double error_sum[ERRORS], error_count[ERRORS], worst_error[ERRORS];
    double worst_share; /* Of the tolerance, among the checks of moments. */
} tally;

/* Checks every identity through every entry point, and against the integrator if `is_sample`.
 * Prints a case that fails. */
void run_trial(const solid *body, surface_family family, const ppic_paraboloid *surface,
               bool is_sample, random_stream *stream, tally *totals);

#endif

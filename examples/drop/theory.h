/* Small waves on the drop and the jet, which vary in time as exp(s t). */
#ifndef DROP_THEORY_H
#define DROP_THEORY_H

#include "cases.h"

#include <complex.h>

/* s by linear theory, for two viscous fluids in the periodic box. */
double complex predict_exponent(const flow_case *setup, double viscosity);

/* s from `count` amplitudes taken `interval` apart: the root of a second-order recurrence fitted
 * to them that grows faster, or has the positive frequency. Needs 16 or more. */
double complex fit_exponent(const double *amplitudes, int count, double interval);

/* Of the thermocapillary drop along z, in creeping flow in the periodic box. */
double predict_migration(const flow_case *setup);

#endif

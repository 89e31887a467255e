/* A slow, precise clip that shares no code and no formula for arcs with the library. */
#ifndef PPIC_SWEEP_INTEGRATOR_H
#define PPIC_SWEEP_INTEGRATOR_H

#include "support/reference.h"
#include "sweep/slices.h"

/* The shape must use all its faces, with indices from 0. */
void integrate_precisely(const reference_shape *shape, const ppic_paraboloid *surface,
                         precise sums[SUMS]);

/* One line in the format of tests/data. */
void print_case(const reference_shape *shape, const ppic_paraboloid *surface);

#endif

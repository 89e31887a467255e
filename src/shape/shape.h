/* The fraction of a box or a ring that a shape fills, for a caller that has sampled the corners. */
#ifndef PPIC_SHAPE_SHAPE_H
#define PPIC_SHAPE_SHAPE_H

#include "clip/monomials.h"
#include "shape/piece.h"

/* `corners` holds the function's values there, which need not have been checked. */
double ppic_measure_box_share(shape_probe *probe, const ppic_box *box, int64_t axisymmetry,
                              const double corners[8]);

/* The moments of one phase: over a box's volume and about its middle, or about `centre`. */
void ppic_measure_box_moments(shape_probe *probe, const ppic_box *box, int64_t axisymmetry,
                              bool of_gas, double moments[MOMENTS]);
void ppic_measure_polyhedron_moments(shape_probe *probe, const ppic_polyhedron *cell,
                                     const double centre[3], bool of_gas, double moments[MOMENTS]);

/* A body of revolution is known by its section at z = 0. The context is its ppic_shape. It has one
 * address, by which an enclosure behind it is found. */
double ppic_probe_meridian(const double point[3], void *context);

#endif

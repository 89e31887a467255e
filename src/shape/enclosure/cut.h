/* What shape/shape.h asks of a shape, for an enclosure: cut exactly instead of sampled. */
#ifndef PPIC_SHAPE_ENCLOSURE_CUT_H
#define PPIC_SHAPE_ENCLOSURE_CUT_H

#include "clip/monomials.h"
#include "shape/enclosure/winding.h"

ppic_status ppic_cut_box_share(const ppic_enclosure *enclosure, const ppic_box *box,
                               int64_t axisymmetry, double *share);
ppic_status ppic_cut_box_moments(const ppic_enclosure *enclosure, const ppic_box *box,
                                 int64_t axisymmetry, bool of_gas, double moments[MOMENTS]);

/* The cell is valid, and has these bounds and this volume. */
ppic_status ppic_cut_polyhedron_share(const ppic_enclosure *enclosure, const ppic_polyhedron *cell,
                                      const ppic_box *bounds, double volume, double *share);
ppic_status ppic_cut_polyhedron_moments(const ppic_enclosure *enclosure,
                                        const ppic_polyhedron *cell, const ppic_box *bounds,
                                        const double centre[3], bool of_gas,
                                        double moments[MOMENTS]);

#endif

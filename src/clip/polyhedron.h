/* The kernels behind the clipping of a validated polyhedron. */
#ifndef PPIC_CLIP_POLYHEDRON_H
#define PPIC_CLIP_POLYHEDRON_H

#include "clip/order.h"
#include "ppic.h"
#include "wide/kernel.h"

#include <stdbool.h>

/* Rounding errors grow with the steepness: the range of phi over the cell, in half-widths.
 * Steeper cuts than this are made in long double. */
#define STEEP 128.0

/* Here even long double leaves too few digits, so the cut is refused. */
#define TOO_STEEP 1e12

/* Smaller cells count as this wide, which keeps phi finite when it is scaled. */
#define LEAST_HALF_WIDTH 1e-150

/* How a surface stands to the box around a cell. */
typedef struct cut_survey {
    double centre[3];
    double unit; /* A power of two near the largest half-width. */
    double steepness;
    bool may_cut;
    bool mostly_liquid; /* The mean of phi is negative. */
} cut_survey;

cut_survey ppic_survey_cut(const ppic_box *bounds, const ppic_paraboloid *surface);

/* The slope of volume_cut, the volume, and the first and second moments about the centre. */
typedef struct central_moments {
    double slope, volume, first[3], second[3][3];
} central_moments;

/* The moments of a whole cell about `centre`. */
DECLARE_KERNEL(void, ppic_measure_polyhedron,
               (const ppic_polyhedron *cell, const double centre[3], ppic_moments *whole));

/* The moments of the phase with the smaller |phi|: the gas, if the cell is mostly liquid. Also
 * those of the whole cell, unless `whole` is NULL. */
DECLARE_KERNEL(void, ppic_clip_lesser_phase,
               (const ppic_polyhedron *cell, const ppic_paraboloid *surface,
                const cut_survey *survey, moment_order order, central_moments *moments,
                ppic_moments *whole));
void ppic_clip_lesser_phase_extended(const ppic_polyhedron *cell, const ppic_paraboloid *surface,
                                     const cut_survey *survey, moment_order order,
                                     central_moments *moments, ppic_moments *whole);

#endif

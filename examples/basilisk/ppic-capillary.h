/* Plain C: the curvature that a fitted cell offers to the faces round it, and its weight there. */
#ifndef PPIC_CAPILLARY_H
#define PPIC_CAPILLARY_H

#include "ppic-columns.h"

/* Where a cell with less of a phase than this has no fit, it is a wisp. */
#define CAPILLARY_WISP 1e-3

/* The interface meets the axis at a right angle, where n_r / r is 0 / 0. */
#define CAPILLARY_LEAST_RADIUS 1e-3

/* Whether the interface lies on the face between two cells, so that neither can be fitted. */
static inline bool capillary_is_sharp(double share, double other)
{
    return fabs(share - other) >= 1.0 - 2.0 * PPIC_FRACTION_TOLERANCE;
}

/* Adds n_r / r, for when the plane turns about the x axis. `radius` is that of the
 * cell's centre. */
static inline ppic_status capillary_add_hoop(const band_entry *entry, double radius, double *bend)
{
    const ppic_box box = band_unit_box();
    ppic_patch patch;
    const ppic_status status = ppic_integrate_box_patch(&box, &entry->fit.surface, &patch);
    if (status == PPIC_OK) {
        const double distance = radius + patch.centroid[1];
        *bend += distance > CAPILLARY_LEAST_RADIUS ? patch.mean_normal[1] / distance : *bend;
    }
    return status;
}

/* `radius` is 0 without an axis. The weight f (1 - f) serves as well as the patch's area, at no
 * cost. A wisp loses it, or it would dilute its neighbours' curvatures with its 0. */
static inline ppic_status capillary_measure(const ppic_band *band, const band_entry *entry,
                                            double radius, double *bend, double *weight)
{
    const double own = band_fraction(band, entry);
    const double presence = band_bound((own < 0.5 ? own : 1.0 - own) / CAPILLARY_WISP, 0.0, 1.0);
    *bend = entry->fit.curvature;
    const bool is_measured = columns_measure(band, entry, bend) || entry->fit.fell_back == 0.0;
    *weight = own * (1.0 - own) * (is_measured ? 1.0 : presence * presence);
    return radius > 0.0 ? capillary_add_hoop(entry, radius, bend) : PPIC_OK;
}

#endif

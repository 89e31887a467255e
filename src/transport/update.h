/* Changing the fractions by one sweep's fluxes. */
#ifndef PPIC_TRANSPORT_UPDATE_H
#define PPIC_TRANSPORT_UPDATE_H

#include "band/band.h"
#include "reconstruct/wisps.h"
#include "transport/flow_limits.h"

#include <float.h>
#include <math.h>

typedef struct update_rule {
    ppic_divergence divergence;
    bool is_unsplit;
    double tolerance; /* A cell that ends further outside [0, 1] becomes a source of overflow. */
} update_rule;

/* Applies the band's faces to its cells, and replaces its sources. */
ppic_status ppic_update_band(band *cells, const update_rule *rule);

static inline bool is_divergence(int64_t value)
{
    return value == PPIC_RESIDUAL || value == PPIC_EXPANSION;
}

/* A part of a flux that is none or `all` of it, up to `noise`, becomes exactly so. Otherwise the
 * pure cells beside a standing interface would gather the noise, step after step. */
static inline double settle_flux(double part, double all, double noise)
{
    const double nearest = fabs(part) < fabs(part - all) ? 0.0 : all;
    return fabs(part - nearest) <= noise ? nearest : part;
}

/* No host limits its step for a wisp, so a flow that is too fast leaves one behind. These are the
 * phases of which a cell holds more, as bits: 1 for liquid and 2 for gas. */
enum { BOTH_PHASES = 3 };

static inline unsigned find_telling_phases(double fraction)
{
    return (fraction > NEGLIGIBLE_SHARE ? 1U : 0U) | (fraction < 1.0 - NEGLIGIBLE_SHARE ? 2U : 0U);
}

#endif

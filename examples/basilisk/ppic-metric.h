/* Plain C: a step on cells whose true volumes are their own times a metric, as on a sphere.
 *
 * The host gives the speeds at which the flow crosses its unmapped cells, so the interface moves as
 * it should. The sum of the fractions times the metric is then off by the scheme's error, and all
 * the mixed leaves give that back, in proportion to f (1 - f). */
#ifndef PPIC_METRIC_H
#define PPIC_METRIC_H

#include "ppic-refund.h"

static inline double metric_volume(const ppic_carrier *carrier, int32_t number)
{
    return carrier->columns[CARRIER_METRIC][number] * forest_volume(&carrier->forest, number);
}

/* The true volume of liquid that the last step let into this rank's leaves by open borders. */
static inline double metric_find_inflow(ppic_carrier *carrier)
{
    double sum = 0.0;
    for (int32_t n = 0; n < carrier->edge_count; ++n) {
        const carrier_edge *edge = &carrier->edges[n];
        *carrier_side(carrier, edge->number, edge->side) =
            edge->side % 2 == 0 ? edge->metric : -edge->metric;
    }
    for (int32_t n = 0; n < carrier->forest.face_count; ++n) {
        int side = 0;
        const int32_t inner = carrier_find_opening(carrier, n, &side);
        sum += inner >= 0
                   ? *carrier_side(carrier, inner, side) * carrier->face_columns[CARRIER_LIQUID][n]
                   : 0.0;
    }
    return sum;
}

/* carrier_step, which keeps the true volume. It reads CARRIER_METRIC and the edges' metric, and in
 * CARRIER_RESIDUAL the share of its volume that each leaf is meant to gain in the step. */
static inline ppic_status metric_step(ppic_carrier *carrier, const carrier_settings *settings)
{
    enum { EXCESS, ROOM, SUMS };
    double *const *columns = carrier->columns;
    double *shares = columns[CARRIER_FRACTION], *meant = columns[CARRIER_WAS_LIQUID];
    const int32_t count = carrier->forest.layout.owned_count;
    for (int32_t n = 0; n < count; ++n) {
        meant[n] = shares[n] + (shares[n] > 0.5 ? columns[CARRIER_RESIDUAL][n] : 0.0);
    }
    carrier_settings own = *settings;
    own.gives_liquid = true;
    PPIC_TRY(carrier_step(carrier, &own, NULL));
    double sums[SUMS] = {-metric_find_inflow(carrier), 0.0};
    for (int32_t n = 0; n < count; ++n) {
        const double converted = settings->changes_phase ? columns[CARRIER_CONVERTED][n] : 0.0;
        sums[EXCESS] += (shares[n] - meant[n]) * metric_volume(carrier, n) -
                        converted * columns[CARRIER_METRIC][n];
        sums[ROOM] += carrier_is_mixed(shares[n])
                          ? shares[n] * (1.0 - shares[n]) * metric_volume(carrier, n)
                          : 0.0;
    }
    ranks_reduce(&carrier->forest.ranks, sums, SUMS, true);
    const double most = REFUND_MOST_RATE * sums[ROOM];
    const double rate = most > 0.0 ? fmax(-most, fmin(sums[EXCESS], most)) / sums[ROOM] : 0.0;
    for (int32_t n = 0; n < count; ++n) {
        shares[n] -= carrier_is_mixed(shares[n]) ? rate * shares[n] * (1.0 - shares[n]) : 0.0;
    }
    return PPIC_OK;
}

#endif

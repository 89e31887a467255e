/* Plain C: a step after which each drop and bubble gives back what a pressure solver's residual
 * has added to it.
 *
 * The library gives a cell's divergence to the phase that fills more of it. A body returns its sum
 * of those through its own surface, in proportion to f (1 - f). Between a drop and a bubble, the
 * surface is the smaller one's, and one that reaches an open side counts as endless. */
#ifndef PPIC_REFUND_H
#define PPIC_REFUND_H

#include "ppic-step.h"

/* Any rate below 1 keeps the fractions in [0, 1], and this one also keeps mixed cells mixed. */
#define REFUND_MOST_RATE 0.5

enum { REFUND_GAS, REFUND_LIQUID, REFUND_PHASES };
enum { REFUND_VOLUME, REFUND_OPENINGS, REFUND_GAIN, REFUND_ROOM, REFUND_SUMS };

/* Body 0 of each phase stands for the cells that have none. */
typedef struct refund_ledger {
    ppic_carrier *carrier;
    size_t counts[REFUND_PHASES];
    double *sums; /* REFUND_SUMS columns of all the bodies. */
} refund_ledger;

static inline size_t refund_body_count(const refund_ledger *ledger)
{
    return ledger->counts[REFUND_GAS] + ledger->counts[REFUND_LIQUID];
}

static inline double *refund_column(const refund_ledger *ledger, int column)
{
    return ledger->sums + (size_t)column * refund_body_count(ledger);
}

static inline size_t refund_body(const refund_ledger *ledger, int phase, int32_t number)
{
    double *const *columns = ledger->carrier->columns;
    return phase == REFUND_GAS ? (size_t)columns[CARRIER_BUBBLE][number]
                               : ledger->counts[REFUND_GAS] + (size_t)columns[CARRIER_DROP][number];
}

static inline void refund_measure_bodies(const refund_ledger *ledger)
{
    const ppic_carrier *carrier = ledger->carrier;
    const ppic_forest *forest = &carrier->forest;
    for (int32_t n = 0; n < forest->layout.owned_count; ++n) {
        const double share = carrier->columns[CARRIER_FRACTION][n];
        const double volume = forest_volume(forest, n);
        refund_column(ledger, REFUND_VOLUME)[refund_body(ledger, REFUND_LIQUID, n)] +=
            share * volume;
        refund_column(ledger, REFUND_VOLUME)[refund_body(ledger, REFUND_GAS, n)] +=
            (1.0 - share) * volume;
    }
    for (int32_t n = 0; n < REFUND_PHASES * carrier->edge_count; ++n) {
        const carrier_edge *edge = &carrier->edges[n / REFUND_PHASES];
        refund_column(ledger,
                      REFUND_OPENINGS)[refund_body(ledger, n % REFUND_PHASES, edge->number)] +=
            carrier_is_open(carrier, edge->number, edge->side);
    }
    ranks_reduce(&forest->ranks, ledger->sums, 2 * refund_body_count(ledger), true);
}

/* The phase whose body has the surface in a mixed leaf. */
static inline int refund_find_payer(const refund_ledger *ledger, int32_t number)
{
    const size_t bubble = refund_body(ledger, REFUND_GAS, number);
    const size_t drop = refund_body(ledger, REFUND_LIQUID, number);
    const double *volumes = refund_column(ledger, REFUND_VOLUME);
    const double *openings = refund_column(ledger, REFUND_OPENINGS);
    return bubble != 0 && openings[bubble] == 0.0 &&
                   (openings[drop] > 0.0 || volumes[bubble] < volumes[drop])
               ? REFUND_GAS
               : REFUND_LIQUID;
}

/* What the bubbles give back goes to the liquid round them, so they go first. */
static inline void refund_phase(const refund_ledger *ledger, int phase)
{
    const ppic_forest *forest = &ledger->carrier->forest;
    double *const *columns = ledger->carrier->columns;
    double *shares = columns[CARRIER_FRACTION];
    double *gains = refund_column(ledger, REFUND_GAIN), *rooms = refund_column(ledger, REFUND_ROOM);
    const size_t first = phase == REFUND_GAS ? 0 : ledger->counts[REFUND_GAS];
    for (int32_t n = 0; n < forest->layout.owned_count; ++n) {
        const size_t body = refund_body(ledger, phase, n);
        if (columns[CARRIER_WAS_LIQUID][n] == phase) {
            gains[body] += columns[CARRIER_RESIDUAL][n] * forest_volume(forest, n);
        }
        if (carrier_is_mixed(shares[n]) && refund_find_payer(ledger, n) == phase) {
            rooms[body] += shares[n] * (1.0 - shares[n]) * forest_volume(forest, n);
        }
    }
    ranks_reduce(&forest->ranks, gains + first, ledger->counts[phase], true);
    ranks_reduce(&forest->ranks, rooms + first, ledger->counts[phase], true);
    for (int32_t n = 0; n < forest->layout.owned_count; ++n) {
        const size_t body = refund_body(ledger, phase, n);
        if (body != first && carrier_is_mixed(shares[n]) && refund_find_payer(ledger, n) == phase) {
            const double most = REFUND_MOST_RATE * rooms[body];
            const double rate = fmax(-most, fmin(gains[body], most)) / rooms[body];
            const double added =
                (phase == REFUND_GAS ? rate : -rate) * shares[n] * (1.0 - shares[n]);
            shares[n] += added;
            if (phase == REFUND_GAS) {
                gains[refund_body(ledger, REFUND_LIQUID, n)] += added * forest_volume(forest, n);
            }
        }
    }
}

static inline ppic_status refund_label(refund_ledger *ledger, const carrier_settings *settings,
                                       int phase)
{
    ppic_carrier *carrier = ledger->carrier;
    ppic_forest *forest = &carrier->forest;
    ppic_bodies bodies = {.of_gas = phase == REFUND_GAS};
    bodies.labels[0] =
        carrier_view(carrier->columns[bodies.of_gas ? CARRIER_BUBBLE : CARRIER_DROP]);
    if (forest->ranks.count > 1) {
        bodies.sum = forest_sum;
        bodies.context = forest;
        bodies.rank = forest->ranks.rank;
        bodies.rank_count = forest->ranks.count;
    }
    PPIC_TRY(carrier_step(carrier, settings, &bodies));
    ledger->counts[phase] = (size_t)bodies.count + 1;
    return PPIC_OK;
}

/* carrier_step, with the refund. CARRIER_RESIDUAL is the share of its volume that each leaf gains
 * in the step by the solver's error. Tracers keep their concentrations. */
static inline ppic_status refund_step(ppic_carrier *carrier, const carrier_settings *settings)
{
    for (int32_t n = 0; n < carrier->forest.layout.owned_count; ++n) {
        carrier->columns[CARRIER_WAS_LIQUID][n] = carrier->columns[CARRIER_FRACTION][n] > 0.5;
    }
    refund_ledger ledger = {.carrier = carrier};
    carrier_settings at_rest = *settings;
    at_rest.time_step = at_rest.tension = 0.0;
    PPIC_TRY(refund_label(&ledger, settings, REFUND_LIQUID));
    PPIC_TRY(refund_label(&ledger, &at_rest, REFUND_GAS));
    PPIC_TRY(PPIC_RENEW(ledger.sums, REFUND_SUMS * refund_body_count(&ledger)));
    refund_measure_bodies(&ledger);
    refund_phase(&ledger, REFUND_GAS);
    refund_phase(&ledger, REFUND_LIQUID);
    free(ledger.sums);
    return PPIC_OK;
}

#endif

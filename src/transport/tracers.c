/* One cycle of a tracer c. A cell holds the volume m of the phase, takes in I and gives out O.
 * Through a face at the arm d from its centre it gives the value
 *
 *     c + a g . (d - u dt / 2),
 *
 * where g is the gradient by least squares. The factor a is the largest, up to 1, that keeps each
 * such value, and that of the m - O which stays, within the range of the cell and its neighbours.
 * The new value is a mean of what stays and what arrives, so it is no new extremum.
 *
 * At the interface a cell may give more than it holds. It then gives all of its own and the rest
 * from what arrives, which takes a few rounds where such cells feed each other. */
#include "transport/tracers.h"

#include "geometry/directions.h"
#include "geometry/numbers.h"
#include "geometry/vector.h"
#include "reconstruct/wisps.h"

#include <float.h>
#include <math.h>

/* Chains of such cells end within five or so. A loop among them settles geometrically. */
enum { MOST_ROUNDS = 64 };

/* Of the moments' trace. It decides only the slope along which a cell has no neighbour, and must
 * outweigh their rounding. */
#define SLOPE_RIDGE 1e-7

/* A cell's phase cannot grow or shrink by more in a cycle, but for rounding in a trace of it. */
#define MOST_STRETCH 4.0

typedef struct cycle {
    const wet_region *region;
    const ppic_field *inflow;
    double *values;
    double from, to; /* The shares of the substep that have passed. */
    size_t feeder_count;
} cycle;

#define FOR_EACH_OWNED(number, region)                                                             \
    for (const int32_t *number = (region)->memory->owned.items, /* NOLINT */                       \
             *number##_end = (region)->owned_count > 0 ? (number) + (region)->owned_count          \
                                                       : (number);                                 \
         (number) != number##_end; ++(number))

static wet_cell *cell_at(const cycle *run, int32_t number)
{
    return &run->region->memory->cells.items[number];
}

/* NULL unless it is owned. */
static wet_cell *owned_cell_at(const cycle *run, int32_t number)
{
    return number != NOWHERE && cell_at(run, number)->is_owned ? cell_at(run, number) : NULL;
}

static double share_at(const cycle *run, int32_t number, double time)
{
    const wet_region *region = run->region;
    return (1.0 - time) * find_phase_share(region->of_gas, region->start[number]) +
           time * find_phase_share(region->of_gas, region->end[number]);
}

static bool passes_on(const wet_cell *cell)
{
    return cell->out > cell->held;
}

static ppic_status share(const wet_region *region, const cell_values *values, double *votes)
{
    return share_values(region->ranks, region->calls, region->grid, values, votes);
}

/* The update expands what a cell holds after its fluxes, by the inverse of this. */
static double find_shrinkage(const cycle *run, const wet_cell *cell)
{
    return run->region->expands ? larger(1.0 - cell->dilatation, 1.0 / MOST_STRETCH) : 1.0;
}

/* Of the phase in an owned cell, before any expansion. */
static double volume_at(const cycle *run, int32_t number, double time)
{
    const wet_cell *cell = cell_at(run, number);
    return cell->volume * ((1.0 - time) * share_at(run, number, 0.0) +
                           time * share_at(run, number, 1.0) * find_shrinkage(run, cell));
}

/* A residual divergence, splitting and rounding make the phase's new volume differ from m + I - O.
 * Both m and I are stretched to match. */
static ppic_status open_cells(const cycle *run)
{
    FOR_EACH_OWNED(number, run->region)
    {
        wet_cell *cell = cell_at(run, *number);
        const double held = volume_at(run, *number, run->from);
        double *value = &run->values[*number];
        if (!is_valid_number(*value)) {
            if (held > 0.0) {
                return run->region->calls->blame(run->region->grid, *number,
                                                 ppic_validate_numbers(value, 1));
            }
            *value = 0.0;
        }
        const double before = larger(held + cell->in, DBL_MIN);
        const double after = volume_at(run, *number, run->to) + cell->out;
        cell->stretch = clamp(after, before / MOST_STRETCH, before * MOST_STRETCH) / before;
        cell->held = held * cell->stretch;
        cell->low = cell->high = *value;
        cell->kept_slope = 1.0;
        cell->surplus = cell->beside = cell->beside_amount = 0.0;
        memset(cell->moments, 0, sizeof cell->moments);
        memset(cell->offer, 0, sizeof cell->offer);
    }
    return PPIC_OK;
}

/* A neighbour's say is its share of the phase. The slope holds the right side for now. */
static void add_neighbours(const cycle *run, const wet_face *face)
{
    if (face->cells[0] == NOWHERE || face->cells[1] == NOWHERE) {
        return;
    }
    const double shares[2] = {share_at(run, face->cells[0], run->from),
                              share_at(run, face->cells[1], run->from)};
    if (shares[0] == 0.0 || shares[1] == 0.0) {
        const int wet = shares[1] > 0.0;
        wet_cell *dry = owned_cell_at(run, face->cells[1 - wet]);
        if (dry != NULL && shares[wet] > 0.0) {
            dry->beside += shares[wet];
            dry->beside_amount += shares[wet] * run->values[face->cells[wet]];
        }
        return;
    }
    double way[3];
    subtract(face->arms[0], face->arms[1], way);
    const double inverse =
        1.0 / larger(dot(way, way), 1.0 / (PPIC_MAX_MAGNITUDE * PPIC_MAX_MAGNITUDE));
    const double rise = run->values[face->cells[1]] - run->values[face->cells[0]];
    for (int side = 0; side < 2; ++side) {
        wet_cell *cell = cell_at(run, face->cells[side]);
        const double say = shares[1 - side] * inverse;
        /* Rounding decides whether a neighbour holds a trace, so a trace barely widens the range.
         */
        const double doubt = larger(1.0 - shares[1 - side] / NEGLIGIBLE_SHARE, 0.0);
        const double other = run->values[face->cells[1 - side]] + doubt * (side ? rise : -rise);
        for (int i = 0; cell->is_owned && i < 3; ++i) {
            cell->moments[i] += say * way[i] * way[i];
            cell->moments[3 + i] += say * way[i] * way[(i + 1) % 3];
            cell->offer[OFFER_SLOPE + i] += say * way[i] * rise;
        }
        cell->low = smaller(cell->low, other);
        cell->high = larger(cell->high, other);
    }
}

/* The value of the offer is -g . u dt / 2 for now. */
static void solve_slope(wet_cell *cell)
{
    const double *m = cell->moments;
    double *slope = cell->offer + OFFER_SLOPE;
    const double trace = m[0] + m[1] + m[2];
    if (trace < PPIC_FRACTION_TOLERANCE || passes_on(cell)) {
        slope[0] = slope[1] = slope[2] = 0.0;
        return;
    }
    const double ridge = SLOPE_RIDGE * trace;
    double rows[3][3] = {{m[0] + ridge}, {m[3], m[1] + ridge}, {m[5], m[4], m[2] + ridge}};
    solve_directions(rows, slope);
    cell->offer[OFFER_VALUE] = -0.5 * dot(slope, cell->travel);
}

/* Keeps `change` times the slope's factor, in a volume, within the cell's range. */
static void limit_slope(wet_cell *cell, double value, double change, double volume)
{
    const double room = (change > 0.0 ? cell->high - value : value - cell->low) * volume;
    if (fabs(change) * cell->kept_slope > room) {
        cell->kept_slope = room / fabs(change);
    }
}

static double read_offer(const wet_cell *donor, const double arm[3])
{
    return donor->offer[OFFER_VALUE] + dot(donor->offer + OFFER_SLOPE, arm);
}

static void limit_by_face(const cycle *run, const wet_face *face)
{
    const int from = face->flux < 0.0;
    wet_cell *donor = owned_cell_at(run, face->cells[from]);
    if (donor != NULL && face->flux != 0.0) {
        const double change = read_offer(donor, face->arms[from]);
        limit_slope(donor, run->values[face->cells[from]], change, 1.0);
        donor->surplus += fabs(face->flux) * change;
    }
}

static double find_dilution(const cycle *run, const wet_cell *cell)
{
    return run->region->expands ? 1.0 / cell->stretch : 1.0;
}

static void forget_arrivals(wet_cell *cell)
{
    cell->arrived = cell->arrived_amount = 0.0;
    cell->least_arrived = DBL_MAX;
    cell->most_arrived = -DBL_MAX;
}

static void make_offer(const cycle *run, wet_cell *cell, double value)
{
    limit_slope(cell, value, -cell->surplus, larger(cell->held - cell->out, 0.0));
    const double dilution = find_dilution(run, cell);
    cell->surplus *= cell->kept_slope;
    cell->offer[OFFER_VALUE] = dilution * (value + cell->kept_slope * cell->offer[OFFER_VALUE]);
    for (int i = 0; i < 3; ++i) {
        cell->offer[OFFER_SLOPE + i] *= dilution * cell->kept_slope;
    }
    cell->offer[OFFER_IS_KNOWN] = cell->held > 0.0;
    forget_arrivals(cell);
}

static void find_offers(cycle *run)
{
    const wet_region *region = run->region;
    const wet_face *faces = region->memory->faces.items;
    for (size_t n = 0; n < region->face_count; ++n) {
        add_neighbours(run, &faces[n]);
    }
    FOR_EACH_OWNED(number, region)
    {
        solve_slope(cell_at(run, *number));
    }
    run->feeder_count = 0;
    for (size_t n = 0; n < region->face_count; ++n) {
        limit_by_face(run, &faces[n]);
        const wet_cell *taker = owned_cell_at(run, faces[n].cells[faces[n].flux >= 0.0]);
        if (taker != NULL && passes_on(taker)) {
            region->memory->feeders.items[run->feeder_count++] = n;
        }
    }
    FOR_EACH_OWNED(number, region)
    {
        make_offer(run, cell_at(run, *number), run->values[*number]);
    }
}

static ppic_status deliver(const cycle *run, const wet_face *face)
{
    const wet_region *region = run->region;
    const int from = face->flux < 0.0;
    const int32_t to = face->cells[1 - from];
    wet_cell *taker = owned_cell_at(run, to);
    if (taker == NULL || face->flux == 0.0) {
        return PPIC_OK;
    }
    double value = run->values[to];
    if (face->cells[from] != NOWHERE) {
        const wet_cell *donor = cell_at(run, face->cells[from]);
        if (donor->offer[OFFER_IS_KNOWN] == 0.0) {
            return PPIC_OK;
        }
        value = read_offer(donor, face->arms[from]);
    } else {
        const double *given = run->inflow->data != NULL
                                  ? region->calls->find_inflow(region->grid, run->inflow, face)
                                  : NULL;
        if (given != NULL && !is_valid_number(*given)) {
            return region->calls->blame(region->grid, to, ppic_validate_numbers(given, 1));
        }
        /* A dry cell's own value means nothing. */
        if (given == NULL && taker->held == 0.0 && taker->beside == 0.0) {
            return PPIC_OK;
        }
        value = given != NULL       ? *given
                : taker->held > 0.0 ? value
                                    : taker->beside_amount / taker->beside;
    }
    taker->arrived += fabs(face->flux);
    taker->arrived_amount += fabs(face->flux) * value;
    taker->least_arrived = smaller(taker->least_arrived, value);
    taker->most_arrived = larger(taker->most_arrived, value);
    return PPIC_OK;
}

/* The mean of a volume of the cell's own at a value, and a volume of what has arrived. */
static double mix(const wet_cell *cell, double own, double value, double added)
{
    if (cell->arrived == 0.0) {
        return value;
    }
    const double arrival =
        clamp(cell->arrived_amount / cell->arrived, cell->least_arrived, cell->most_arrived);
    return own > 0.0 ? value + added / (own + added) * (arrival - value) : arrival;
}

/* One round among the cells that pass on. Sets `has_changed` if an offer does. */
static ppic_status pass_on(const cycle *run, double *has_changed)
{
    const tracer_memory *memory = run->region->memory;
    for (size_t n = 0; n < run->feeder_count; ++n) {
        TRY(deliver(run, &memory->faces.items[memory->feeders.items[n]]));
    }
    for (size_t n = 0; n < run->feeder_count; ++n) {
        const wet_face *face = &memory->faces.items[memory->feeders.items[n]];
        const int32_t number = face->cells[face->flux >= 0.0];
        wet_cell *cell = cell_at(run, number);
        if (cell->arrived == 0.0) {
            continue;
        }
        double *offer = cell->offer;
        const double value = find_dilution(run, cell) *
                             mix(cell, cell->held, run->values[number], cell->out - cell->held);
        if (offer[OFFER_IS_KNOWN] == 0.0 ||
            fabs(value - offer[OFFER_VALUE]) > FEW_ROUNDINGS * fabs(value)) {
            *has_changed = 1.0;
        }
        offer[OFFER_VALUE] = value;
        offer[OFFER_IS_KNOWN] = 1.0;
        forget_arrivals(cell);
    }
    return PPIC_OK;
}

static ppic_status update_values(const cycle *run)
{
    for (size_t n = 0; n < run->region->face_count; ++n) {
        TRY(deliver(run, &run->region->memory->faces.items[n]));
    }
    FOR_EACH_OWNED(number, run->region)
    {
        const wet_cell *cell = cell_at(run, *number);
        double *value = &run->values[*number];
        const double rest = larger(cell->held - cell->out, 0.0);
        const double stays =
            rest > 0.0 ? clamp(*value - cell->surplus / rest, cell->low, cell->high) : *value;
        /* The phase has come from outside, and no tracer.inflow says what it carries. */
        if (cell->held == 0.0 && cell->arrived == 0.0 &&
            cell->in > NEGLIGIBLE_SHARE * cell->volume) {
            return run->region->calls->blame(run->region->grid, *number, PPIC_NULL_POINTER);
        }
        if (rest > 0.0 || cell->arrived > 0.0) {
            *value = find_dilution(run, cell) * mix(cell, rest, stays, cell->in * cell->stretch);
        }
    }
    return PPIC_OK;
}

static ppic_status run_cycle(cycle *run)
{
    const wet_region *region = run->region;
    const cell_values values = {run->values, 1, 0, 1};
    const cell_values offers = {region->memory->cells.items->offer,
                                sizeof(wet_cell) / sizeof(double), 1, OFFER_WIDTH};
    LOCALLY(region->ranks, open_cells(run));
    TRY(share(region, &values, NULL));
    if (region->ranks->status == PPIC_OK) {
        find_offers(run);
    }
    TRY(share(region, &offers, NULL));
    double votes[VOTES] = {1.0, 0.0, 0.0};
    for (int round = 0; round < MOST_ROUNDS && votes[0] != 0.0; ++round) {
        votes[0] = 0.0;
        LOCALLY(region->ranks, pass_on(run, &votes[0]));
        TRY(share(region, &offers, votes));
    }
    LOCALLY(region->ranks, update_values(run));
    return PPIC_OK;
}

ppic_status ppic_carry_tracer(const wet_region *region, const ppic_field *inflow, double *values)
{
    cycle run = {.region = region, .inflow = inflow};
    run.values = values;
    for (int32_t n = 0; n < region->cycles; ++n) {
        run.from = (double)n / region->cycles;
        run.to = (double)(n + 1) / region->cycles;
        TRY(run_cycle(&run));
    }
    FOR_EACH_OWNED(number, region)
    {
        if (region->ranks->status == PPIC_OK) {
            values[*number] *= find_shrinkage(&run, cell_at(&run, *number));
        }
    }
    return PPIC_OK;
}

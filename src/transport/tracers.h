/* Tracers that one phase carries, with the fluxes that moved the fractions. Unlike the rest of a
 * step, this works on all of that phase. */
#ifndef PPIC_TRANSPORT_TRACERS_H
#define PPIC_TRANSPORT_TRACERS_H

#include "band/exchange.h"
#include "band/lists.h"

/* What a cell offers to the faces that it feeds: a value, its slope, and 1 if it knows them. */
enum { OFFER_VALUE = 0, OFFER_SLOPE = 1, OFFER_IS_KNOWN = 4, OFFER_WIDTH = 5 };

/* A cell beside a wet face. Volumes are of the phase, and flows those of one cycle. */
typedef struct wet_cell {
    uint64_t listing;            /* The one that it is in. */
    int64_t is_owned;            /* As wide as a double, since the exchange strides over these. */
    double volume, least_beside; /* Of the whole cell, and of its smallest neighbour. */
    double in, out;
    double travel[3];  /* u dt. */
    double dilatation; /* The net outflow of both phases in the substep, over the volume. */
    double held, stretch;
    double beside, beside_amount; /* Sums over a dry cell's wet neighbours. */
    double moments[6];            /* Of the directions to its neighbours: xx, yy, zz, xy, yz, zx. */
    double low, high;             /* Of its own value and theirs. */
    double kept_slope, surplus;
    double arrived, arrived_amount, least_arrived, most_arrived;
    double offer[OFFER_WIDTH];
} wet_cell;

/* A face that the phase touches or crosses, from cells[0] to cells[1]. */
typedef struct wet_face {
    int32_t cells[2]; /* NOWHERE outside the grid. */
    ptrdiff_t number;
    double whole, flux;
    double arms[2][3]; /* From each cell's centre to the face's. */
} wet_face;

typedef struct tracer_memory {
    BUFFER_OF(wet_cell) cells; /* By number. */
    BUFFER_OF(int32_t) owned;
    BUFFER_OF(wet_face) faces;
    BUFFER_OF(size_t) feeders; /* The faces that lead into cells which give more than they hold. */
} tracer_memory;

typedef struct wet_region wet_region;

/* What tracers ask of their grid. */
typedef struct tracer_calls {
    /* Offers each open face of an owned cell, so that every cell meets its faces in one order. */
    ppic_status (*list_faces)(void *grid, wet_region *region);
    /* Where a tracer's inflow through an outer face is, or NULL if that face has none. */
    const double *(*find_inflow)(const void *grid, const ppic_field *inflow, const wet_face *face);
    /* Fills the ghosts that the host does not. Or NULL. */
    void (*fill_sides)(const void *grid, const cell_values *values);
    ppic_status (*blame)(void *grid, int32_t number, ppic_status status);
} tracer_calls;

/* One phase during one substep. */
struct wet_region {
    tracer_memory *memory;
    const tracer_calls *calls;
    void *grid;
    exchange *ranks;
    bool of_gas, expands;
    const double *start, *end; /* The liquid's fractions, by cell. */
    const double *liquid;      /* Its fluxes, by face. */
    uint64_t listing;          /* Differs from all earlier ones. */
    size_t owned_count, face_count;
    int32_t cycles;
};

/* Lists the region, and divides its flows into cycles that are short enough. */
ppic_status ppic_open_wet_region(wet_region *region);

/* Updates the owned cells' `values`, which are by cell. */
ppic_status ppic_carry_tracer(const wet_region *region, const ppic_field *inflow, double *values);

/* For list_faces. The volumes are those of the whole cells. */
ppic_status ppic_add_wet_face(wet_region *region, const wet_face *offered, const double volumes[2],
                              const bool are_owned[2]);

/* Fills all the ghosts of values other than the fractions. */
static inline ppic_status share_values(exchange *ranks, const tracer_calls *calls, const void *grid,
                                       const cell_values *values, double votes[VOTES])
{
    TRY(ppic_share(ranks, values, votes));
    if (calls->fill_sides != NULL) {
        calls->fill_sides(grid, values);
    }
    return PPIC_OK;
}

static inline double find_phase_share(bool of_gas, double fraction)
{
    const double share = of_gas ? 1.0 - fraction : fraction;
    return share > PPIC_FRACTION_TOLERANCE ? share : 0.0;
}

/* Sets the flux of a face that has its cells, number and whole. False if it need not be listed. */
static inline bool is_wet_face(const wet_region *region, wet_face *face)
{
    const double liquid = region->liquid[face->number];
    face->flux = region->of_gas ? face->whole - liquid : liquid;
    bool is_wet = face->flux != 0.0;
    for (int side = 0; side < 2 && !is_wet; ++side) {
        const int32_t cell = face->cells[side];
        is_wet = cell != NOWHERE && (find_phase_share(region->of_gas, region->start[cell]) > 0.0 ||
                                     find_phase_share(region->of_gas, region->end[cell]) > 0.0);
    }
    return is_wet;
}

#endif

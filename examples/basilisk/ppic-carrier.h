/* Plain C: a carrier, which holds the arrays of one interface on a forest. */
#ifndef PPIC_CARRIER_H
#define PPIC_CARRIER_H

#include "ppic-forest.h"

enum { CARRIER_MOMENT_COUNT = 9 };

enum carrier_column {
    CARRIER_FRACTION,
    CARRIER_CURVATURE,
    CARRIER_AREA,
    CARRIER_TENSION,
    CARRIER_SPEED,
    CARRIER_CONVERTED,
    CARRIER_METRIC,   /* For ppic-metric.h. */
    CARRIER_RESIDUAL, /* For ppic-refund.h, as are the next three. */
    CARRIER_WAS_LIQUID,
    CARRIER_DROP,
    CARRIER_BUBBLE,
    CARRIER_MOMENTS,
    CARRIER_COLUMNS = CARRIER_MOMENTS + CARRIER_MOMENT_COUNT
};

enum carrier_face_column {
    CARRIER_FLOW,
    CARRIER_INFLOW,
    CARRIER_ANGLE,
    CARRIER_FORCE,
    CARRIER_LIQUID,
    CARRIER_FACE_COLUMNS
};

/* An owned leaf's side that lies on a side of the box, or on a solid. */
typedef struct carrier_edge {
    int32_t number, side;
    bool is_given;     /* The case has a condition of its own for the fraction. */
    double angle;      /* The case's contact angle, or 0. */
    double wall_angle; /* The same, from the fraction's condition. It counts on a closed side. */
    double open_angle; /* The same on an open side, from carrier_find_open_angle. */
    double metric;     /* For ppic-metric.h. */
} carrier_edge;

/* Start from zeros, with the forest's `ranks` set. */
typedef struct ppic_carrier {
    ppic_forest forest;
    double *columns[CARRIER_COLUMNS], *face_columns[CARRIER_FACE_COLUMNS];
    double *sides; /* FOREST_SIDES for each leaf: the host gives the speeds along the axes. */
    carrier_edge *edges;
    int32_t edge_count;
    bool is_open[FOREST_BORDERS];
    bool has_tension;     /* The host sets it. */
    ppic_tracer *tracers; /* Each with its arrays. The host sets `in_gas`. */
    int32_t tracer_count;
    double *tracer_memory;
    bool has_moments; /* The last step carried them. */
} ppic_carrier;

static inline void carrier_close(ppic_carrier *carrier)
{
    forest_close(&carrier->forest);
    const ppic_forest forest = carrier->forest;
    for (int n = 0; n < CARRIER_COLUMNS; ++n) {
        free(carrier->columns[n]);
    }
    for (int n = 0; n < CARRIER_FACE_COLUMNS; ++n) {
        free(carrier->face_columns[n]);
    }
    free(carrier->sides);
    free(carrier->edges);
    free(carrier->tracers);
    free(carrier->tracer_memory);
    memset(carrier, 0, sizeof *carrier);
    carrier->forest = forest;
}

static inline ppic_field carrier_view(double *values)
{
    return (ppic_field){values, {1, 0, 0}};
}

/* Rounding leaves traces in cells that a sweep empties or fills, and Basilisk takes any value
 * between 0 and 1 for an interface. */
static inline double carrier_settle(double share)
{
    return share <= PPIC_FRACTION_TOLERANCE         ? 0.0
           : share >= 1.0 - PPIC_FRACTION_TOLERANCE ? 1.0
                                                    : share;
}

static inline bool carrier_is_mixed(double share)
{
    return share > PPIC_FRACTION_TOLERANCE && share < 1.0 - PPIC_FRACTION_TOLERANCE;
}

/* A fraction that was only settled keeps its trace, so that the last fits still serve. */
static inline void carrier_set_fraction(ppic_carrier *carrier, int32_t number, double share)
{
    double *kept = &carrier->columns[CARRIER_FRACTION][number];
    if (carrier_settle(*kept) != share) {
        *kept = carrier_settle(share);
    }
}

/* Basilisk's tracers are amounts per volume of the cell, and the library's of the phase. */
static inline double carrier_find_concentration(double amount, double fraction, bool in_gas)
{
    const double share = in_gas ? 1.0 - fraction : fraction;
    return share > PPIC_FRACTION_TOLERANCE ? amount / share : 0.0;
}

/* The reverse, after a step. An amount in a cell that had none of its phase stays there. */
static inline double carrier_find_amount(double amount, double start, double end,
                                         double concentration, bool in_gas)
{
    const double absent = in_gas ? 1.0 : 0.0;
    return (carrier_settle(start) == absent ? amount : 0.0) +
           concentration * fabs(carrier_settle(end) - absent);
}

static inline void carrier_add_edge(ppic_carrier *carrier, int32_t number, int side)
{
    if (carrier->edges != NULL) {
        carrier->edges[carrier->edge_count] = (carrier_edge){.number = number, .side = side};
    }
    ++carrier->edge_count;
}

/* Counts the edges, and lists them if there is room. Only the tree's faces tell of solids. */
static inline void carrier_list_edges(ppic_carrier *carrier)
{
    const ppic_forest *forest = &carrier->forest;
    carrier->edge_count = 0;
    for (int32_t n = 0; n < forest->layout.owned_count; ++n) {
        for (int side = 0; side < 2 * forest->frame.dimensions; ++side) {
            if (forest_touches(forest, n, side) && !forest_is_axis(forest, side)) {
                carrier_add_edge(carrier, n, side);
            }
        }
    }
    for (int32_t n = 0; n < forest->face_count; ++n) {
        int side = 0;
        const int32_t number = forest_find_outer_leaf(forest, n, &side);
        if (number >= 0 && forest_border(forest, number, side) == FOREST_SOLID) {
            carrier_add_edge(carrier, number, side);
        }
    }
}

static inline ppic_status carrier_build(ppic_carrier *carrier)
{
    PPIC_TRY(forest_build(&carrier->forest));
    for (int n = 0; n < CARRIER_FACE_COLUMNS; ++n) {
        PPIC_TRY(PPIC_RENEW(carrier->face_columns[n], carrier->forest.face_count));
    }
    return PPIC_OK;
}

/* While the leaves stay the same, so do the tree and the columns. */
static inline ppic_status carrier_take_leaves(ppic_carrier *carrier, const forest_frame *frame,
                                              int32_t count, const ppic_leaf *places)
{
    ppic_forest *forest = &carrier->forest;
    if (!forest_has_changed(forest, frame, count, places)) {
        return PPIC_OK;
    }
    PPIC_TRY(forest_plant(forest, frame, count, places));
    const size_t total = (size_t)forest->layout.leaf_count;
    for (int n = 0; n < CARRIER_COLUMNS; ++n) {
        PPIC_TRY(PPIC_RENEW(carrier->columns[n], total));
    }
    PPIC_TRY(PPIC_RENEW(carrier->sides, FOREST_SIDES * total));
    PPIC_TRY(forest->layout.has_solids != 0 ? carrier_build(carrier) : PPIC_OK);
    free(carrier->edges);
    carrier->edges = NULL;
    carrier_list_edges(carrier);
    PPIC_TRY(PPIC_RENEW(carrier->edges, carrier->edge_count));
    carrier_list_edges(carrier);
    return PPIC_OK;
}

static inline double *carrier_side(const ppic_carrier *carrier, int32_t number, int side)
{
    return &carrier->sides[FOREST_SIDES * (ptrdiff_t)number + side];
}

#endif

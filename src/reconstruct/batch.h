/* What the reconstruction kernels take and give: a batch of cells, with the cell as last index.
 *
 * Grids and single stencils fill the same batches, so they get the same bits. The first `count`
 * cells are worked on. The rest must hold zeros or the values of earlier cells. */
#ifndef PPIC_RECONSTRUCT_BATCH_H
#define PPIC_RECONSTRUCT_BATCH_H

#include "reconstruct/options.h"
#include "wide/kernel.h"

#include <stdbool.h>

enum {
    BATCH_CELLS = 8,
    NEAR_CELLS = 27, /* 3 x 3 x 3, x fastest. */
    NEAR_CENTRE = 13,
    MOST_RADIUS = 2,
    MOST_SPAN = 2 * MOST_RADIUS + 1,
    MOST_ROWS = MOST_SPAN * MOST_SPAN * MOST_SPAN
};

typedef struct plane_batch {
    int count;
    double widths[3][3][BATCH_CELLS];
    double fractions[NEAR_CELLS][BATCH_CELLS]; /* Solid cells repeat the centre's. */
    double solid[NEAR_CELLS][BATCH_CELLS];     /* 1 or 0. */
    ppic_plane *results[BATCH_CELLS];
} plane_batch;

DECLARE_KERNEL(void, ppic_run_lvira, (const plane_batch *batch));

/* What a fit needs of a mixed cell. All zeros is a cell to be left out. */
typedef struct facet {
    double centroid[3], spread[2][3], density; /* Its polygon, with the cell as [-1, 1]^3. */
    double fraction;
    double weight;  /* Jibben's, for a nearly pure cell. */
    uint64_t tilts; /* Bit i is set if its normal has a part along axis i. */
} facet;

typedef struct facet_batch {
    int count;
    ppic_method method;
    double widths[3][BATCH_CELLS];
    double normals[3][BATCH_CELLS]; /* Of any length but zero. */
    double fractions[BATCH_CELLS];
    facet *results[BATCH_CELLS];
} facet_batch;

DECLARE_KERNEL(void, ppic_measure_facets, (const facet_batch *batch));

/* The result is written once the batch is full, or flushed. */
void ppic_queue_facet(facet_batch *batch, const double widths[3], const double normal[3],
                      double fraction, facet *result);
void ppic_flush_facets(facet_batch *batch);

/* A neighbour's place counts from the low corner of the 5 x 5 x 5 cells, in 3 bits an axis. */
enum { PLACE_BITS = 3, PLACE_MASK = 7 };

static inline int32_t stencil_place(int i, int j, int k)
{
    return (i + MOST_RADIUS) + ((j + MOST_RADIUS) << PLACE_BITS) +
           ((k + MOST_RADIUS) << (2 * PLACE_BITS));
}

static inline int32_t place_position(int32_t place, int axis)
{
    return (place >> (PLACE_BITS * axis)) & PLACE_MASK;
}

typedef struct fit_batch {
    int count;
    fit_settings settings;
    const facet *facets;
    double widths[3][MOST_SPAN][BATCH_CELLS]; /* The centre is at MOST_RADIUS. */
    /* A row for each cell itself, then for its mixed neighbours with x fastest. */
    int32_t row_facets[MOST_ROWS + 1][BATCH_CELLS]; /* Indices into `facets`. */
    int32_t row_places[MOST_ROWS + 1][BATCH_CELLS];
    int32_t row_counts[BATCH_CELLS];
    ppic_interface *results[BATCH_CELLS]; /* Their planes are read, and all else is written. */
    double straight[3][BATCH_CELLS]; /* 1 along an axis of no variation; set by ppic_fit_batch. */
} fit_batch;

/* Leaves the curvature as it is at the paraboloid's origin. */
DECLARE_KERNEL(void, ppic_run_fit, (const fit_batch *batch));

/* Fits, matches the volumes, and finds the curvatures as the method defines them. */
void ppic_fit_batch(fit_batch *batch);

/* Gives a valid plane a unit normal and the cell's fraction. One from LVIRA keeps its bits. */
void ppic_settle_plane(const double widths[3], double fraction, ppic_plane *plane);

/* Makes the interface's plane, of unit normal, its surface. */
void ppic_flatten_interface(ppic_interface *interface, bool fell_back);

#endif

/* What the reconstruction kernels take and give for boxes: a batch, with the cell as last index.
 *
 * Grids and stencils fill the same batches, so they get the same bits. The first `count` cells are
 * worked on. The rest must hold zeros or the values of earlier cells. */
#ifndef PPIC_BLOCK_FIT_BOX_BATCH_H
#define PPIC_BLOCK_FIT_BOX_BATCH_H

#include "reconstruct/contact_line.h"
#include "reconstruct/methods.h"
#include "wide/kernel.h"

enum {
    BATCH_CELLS = 8,
    NEAR_CELLS = 27, /* 3 x 3 x 3, x fastest. */
    NEAR_CENTRE = 13,
    LAYER_CELLS = 9,
    MOST_SPAN = 2 * MOST_RADIUS + 1,
    MOST_ROWS = MOST_SPAN * MOST_SPAN * MOST_SPAN
};

/* Whether a batch's cells are rings, and then their tapers. See geometry/ring_plane.h. */
typedef struct ring_batch {
    bool has_rings;
    double tapers[2][BATCH_CELLS];
} ring_batch;

typedef struct box_batch {
    int count;
    bool is_flat;       /* Nothing varies along z, and only the middle layer is filled. */
    unsigned flat_axes; /* A bit for each axis along which the grid has one cell. */
    ring_batch rings;
    double widths[3][MOST_SPAN][BATCH_CELLS];  /* The centre is at MOST_RADIUS. */
    double true_widths[3][BATCH_CELLS];        /* Of the centre. Those above may be nominal. */
    double fractions[NEAR_CELLS][BATCH_CELLS]; /* Cells left out repeat the centre's. */
    double left_out[NEAR_CELLS][BATCH_CELLS];  /* 1 or 0. */
    ppic_interface *results[BATCH_CELLS];
} box_batch;

/* Of the nearest cells, those from this one to its opposite are read. */
static inline int first_near_cell(const box_batch *batch)
{
    return batch->is_flat ? LAYER_CELLS : 0;
}

/* Writes the results' planes. */
DECLARE_KERNEL(void, ppic_find_box_planes, (const box_batch *batch));

/* What a fit needs of a mixed cell: its polygon, with the cell as [-1, 1]^3. */
typedef struct box_polygon {
    double centroid[3], spread[2][3], density;
    double fraction;
    double say; /* From the method. */
} box_polygon;

/* What a second pass needs: a patch_sample, with the cell as [-1, 1]^3 for its points and the
 * longest side as 1 for its area. */
typedef struct box_sample {
    double points[9][3], weights[9], normal[3], area;
} box_sample;

/* Cells to be measured once, for all the fits that use them. */
typedef struct patch_batch {
    int count;
    ring_batch rings;
    double widths[3][BATCH_CELLS];
    double normals[3][BATCH_CELLS]; /* Of the planes, of any length but zero. */
    double fractions[BATCH_CELLS];
    double says[BATCH_CELLS];
    const ppic_paraboloid *surfaces[BATCH_CELLS]; /* For samples. */
    void *results[BATCH_CELLS];                   /* Each a box_polygon, or each a box_sample. */
} patch_batch;

DECLARE_KERNEL(void, ppic_measure_box_polygons, (const patch_batch *batch));
DECLARE_KERNEL(void, ppic_sample_box_patches, (const patch_batch *batch));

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

/* A fit heeds this many contact lines. A flat wall gives 3 x 3 x 3 cells at most 9. */
enum { MOST_CONTACTS = 12 };

/* A contact_line, with the place of its cell, about whose centre it is. */
typedef struct box_contact {
    contact_line line;
    int32_t place;
} box_contact;

/* The rows that a fit may infer, and the polygons that those of a batch need room for. */
enum { MOST_INFERRED = 12, SPARE_POLYGONS = MOST_INFERRED * BATCH_CELLS };

typedef struct fit_batch {
    box_batch boxes;
    int32_t method, radius;
    int32_t layout_radius; /* Of the widths, which is more if any lane has far rows. */
    bool is_refit;
    const void *patches; /* By slot: box_polygon, or box_sample in a second pass. */
    /* A row for each cell itself, then for its mixed neighbours with x fastest. Up to the
     * longest list, all the lanes go on with rows that can be read. */
    int32_t row_slots[MOST_ROWS + 1][BATCH_CELLS];
    int32_t row_places[MOST_ROWS + 1][BATCH_CELLS];
    int32_t row_counts[BATCH_CELLS];
    int32_t read_counts[BATCH_CELLS]; /* The rows after these are inferred: see far_rows.h. */
    double straight[3][BATCH_CELLS];  /* 1 along an axis of no variation. */
    box_contact contacts[BATCH_CELLS][MOST_CONTACTS];
    int32_t contact_counts[BATCH_CELLS];
    double *roughness[BATCH_CELLS]; /* Where a first pass writes it. */
} fit_batch;

/* Reads the results' planes, and in a second pass their surfaces, and completes them. */
DECLARE_KERNEL(void, ppic_fit_boxes, (const fit_batch *batch));

#endif

/* Second moments in batches. Triangles that are not dry wait here until they fill the lanes. Each
 * brings its own paraboloid, and all add to one set of moments.
 *
 * The columns of placed_face.h may lean: the formulas hold along any axis e on which phi has slope
 * 1, with n . e in the place of n_z. So a surface may be given in a skewed frame, as that of a
 * stretched cell is. */
#ifndef PPIC_CLIP_SHEET_QUEUE_H
#define PPIC_CLIP_SHEET_QUEUE_H

#include "clip/flux_surface.h"
#include "clip/kernels/triangle.h"
#include "clip/monomials.h"
#include "clip/sheet.h"
#include "wide/lane_queue.h"

typedef struct sheet_triangle {
    wide corners[3][3];
    triangle_quadratic q;
    wide axis[3];
    wide weight;
} sheet_triangle;

enum { SHEET_WIDTH = WIDTH_OF(sheet_triangle) };

typedef struct sheet_list {
    queue_row rows[SHEET_WIDTH];
    int count;
} sheet_list;

/* The shadow of a patch on its frame's plane z = 0, as the integrals of the monomials over it. A
 * rough rule finds them, to a percent or so where the patch's outline is strongly bent. */
typedef struct shadow_sums {
    const sheet_frame *frame;
    wide of[SEXTIC_TERMS];
} shadow_sums;

typedef struct sheet_queue {
    wide moments[MOMENTS]; /* Only the volume, at ORDER_VOLUME. */
    wide area;             /* Of the shadows, times their weights squared. */
    shadow_sums *shadow;   /* Or NULL. All that waits must then lie below one sheet. */
    moment_order order;    /* ORDER_VOLUME or ORDER_SECOND. */
    sheet_list usual, general;
} sheet_queue;

WIDE_INLINE void open_sheet_queue(sheet_queue *queue, moment_order order)
{
    UNROLLED
    for (int i = 0; i < MOMENTS; ++i) {
        queue->moments[i] = splat(0.0);
    }
    queue->area = splat(0.0);
    queue->shadow = NULL;
    queue->order = order;
    queue->usual.count = queue->general.count = 0;
}

/* Adds `weight`, which is 1 or -1, times what the piece encloses on one side of z = heights(x, y):
 * below it if `side` is 1, and above it if that is -1. Lengths are of order 1. */
void WIDE(ppic_queue_sheet)(const flux_surface *piece, const sheet_frame *frame,
                            const double heights[QUADRATIC_TERMS], double side, double weight,
                            sheet_queue *queue);

/* The same for all that it encloses. */
void WIDE(ppic_queue_whole)(const flux_surface *piece, double weight, sheet_queue *queue);

/* Serves all that waits. */
void WIDE(ppic_serve_sheets)(sheet_queue *queue);

WIDE_INLINE void total_moments(sheet_queue *queue, double moments[MOMENTS])
{
    WIDE(ppic_serve_sheets)(queue);
    for (int i = 0; i < (queue->order == ORDER_SECOND ? MOMENTS : 1); ++i) {
        moments[i] = wide_sum(queue->moments[i]);
    }
}

#endif

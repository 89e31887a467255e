/* Parts of boxes, such as slabs and children, that wait to be clipped together. */
#ifndef PPIC_BLOCK_BOX_PARTS_H
#define PPIC_BLOCK_BOX_PARTS_H

#include "ppic.h"

/* Of a slab, in widths of its cell. A share's rounding error grows as 1 / depth. Here it meets the
 * error of taking this depth for a smaller one. */
#define LEAST_DEPTH 1e-8

/* Enough to fill the clipping kernel's lanes, and few enough for the stack. */
enum { MOST_PARTS = 64 };

typedef struct box_parts {
    size_t count;
    ppic_box boxes[MOST_PARTS];
    ppic_paraboloid surfaces[MOST_PARTS];
} box_parts;

/* Adds a part. `span` is in widths of the cell, about the point that lies pivot[i] widths above its
 * low corner. A thin part keeps its digits if the pivot is on it. */
ppic_status ppic_add_box_part(box_parts *parts, const ppic_box *cell,
                              const ppic_paraboloid *surface, const double pivot[3],
                              const ppic_box *span);

/* Gives each part's share of liquid, in [0, 1]. If `shares` is NULL, only checks that it can. */
ppic_status ppic_measure_box_parts(const box_parts *parts, double *shares);

#endif

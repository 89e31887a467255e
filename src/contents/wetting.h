/* The part of a face that lies within a cell's contents. Its triangles wait here until they fill
 * the lanes. */
#ifndef PPIC_CONTENTS_WETTING_H
#define PPIC_CONTENTS_WETTING_H

#include "contents/contents.h"

typedef struct wetting {
    placed_contents placed;
    struct {
        flux_surface triangles;
        double weights[MOST_TRIANGLES];
        double *sums[MOST_TRIANGLES];
    } below[2]; /* By sheet. */
} wetting;

void ppic_open_wetting(const contents *held, const cell_frame *frame, wetting *job);

/* By the end of ppic_close_wetting, `sum` has gained `weight` times the triangle's share within the
 * contents. The corners are in the cell's coordinates. */
void ppic_wet_triangle(wetting *job, double corners[3][3], double weight, double *sum);

void ppic_close_wetting(wetting *job);

#endif

/* One phase in the cells round a cell, as six points for each that have its moments. A cell's own
 * moments say little of how a film or a thread bends, so searches start from these. */
#ifndef PPIC_CONTENTS_CLOUD_H
#define PPIC_CONTENTS_CLOUD_H

#include "contents/moments.h"

/* Room for the cells that share a point with a tetrahedron. Any more are left out. */
enum { CLOUD_CELLS = 96, CLOUD_POINTS = 6 * CLOUD_CELLS };

typedef struct cloud {
    double centre[3]; /* The phase's centroid in the middle cell. Points are about it. */
    double points[CLOUD_POINTS][3], weights[CLOUD_POINTS];
    int count;
    const cell_frame *middle;
} cloud;

/* A weighted cloud, by its principal axes. */
typedef struct cloud_form {
    double volume, mean[3], variances[3], axes[3][3];
} cloud_form;

void ppic_open_cloud(const cell_frame *middle, const double own[MOMENTS], cloud *points);

/* The phase in any cell, whose centre lies at `offset` from the middle one's. */
void ppic_add_to_cloud(const cell_frame *frame, const double offset[3], const double phase[MOMENTS],
                       cloud *points);

/* Points count less with distance, and not at all beyond `reach`. */
cloud_form ppic_find_cloud_form(const cloud *points, double reach);

/* The area of a plane through the centre, as those weights count it. */
double ppic_measure_window(unsigned flat_axes, double reach);

/* The least-squares heights along axes[2] over the other two axes, about the centre. */
void ppic_fit_cloud(const cloud *points, const double axes[3][3], double reach,
                    double heights[QUADRATIC_TERMS]);

/* The same for a curve: half its second derivatives along axes[1] and axes[2]. */
void ppic_find_cloud_bend(const cloud *points, const cloud_form *form, double reach,
                          double bend[2]);

#endif

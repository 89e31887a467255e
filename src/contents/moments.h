/* The ten moments of a phase in a cell, and the cell as a fit sees it.
 *
 * All is in the cell's own coordinates, in which its volume is 1 and its width about 1 along each
 * axis. A flow carries paraboloids to paraboloids, as such a change of coordinates does, so nothing
 * is lost by it, and no constant depends on the cell's size or aspect. */
#ifndef PPIC_CONTENTS_MOMENTS_H
#define PPIC_CONTENTS_MOMENTS_H

#include "clip/flux_surface.h"
#include "clip/monomials.h"
#include "geometry/vector.h"

#include <math.h>

/* In a narrower cell, the fifth powers of lengths would underflow. */
#define LEAST_FRAME_WIDTH 1e-50

/* p goes to rows . (p, 1). */
typedef struct affine_map {
    double rows[3][4];
} affine_map;

static const affine_map SAME_PLACE = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};

/* A cell's own coordinates. The maps act on steps from its centre. */
typedef struct cell_frame {
    double to_cell[3][3], from_cell[3][3];
    double volume;
    double hoop[3]; /* In a ring, the unit vector from the axis over the centre's radius; or 0. */
    double whole[MOMENTS]; /* In its own coordinates, as are the bounds. */
    ppic_box bounds;
    unsigned flat_axes; /* A bit for each along which nothing varies. */
} cell_frame;

typedef struct cell_shape {
    const cell_frame *frame;
    const flux_surface *portions; /* Of its boundary, in its own coordinates. */
    int portion_count;
} cell_shape;

/* A phase by its centroid and its covariance. */
typedef struct blob {
    double volume, centre[3], spread[3][3];
} blob;

/* A box. If `radial` is an axis it is a ring, which stands as a wedge 2 pi r deep along z. */
ppic_status ppic_frame_box(const double widths[3], unsigned flat_axes, int radial, double radius,
                           cell_frame *frame);
void ppic_shape_box(const cell_frame *frame, flux_surface *boundary);

/* Such a wedge over a counter-clockwise polygon, with a depth of depth . (x, y, 1). */
void ppic_extrude_polygon(const double (*corners)[2], int count, const double depth[3],
                          flux_surface *prism);

/* To a cell's coordinates, from lengths in which its centre lies at `centre`. */
affine_map ppic_enter_cell(const cell_frame *frame, const double centre[3]);

/* The moments of the image, with volumes as they were. */
void ppic_map_moments(const affine_map *map, const double from[MOMENTS], double to[MOMENTS]);

/* Adds moments in such lengths to sums in the cell's own coordinates. */
void ppic_add_to_cell(const cell_frame *frame, const double centre[3], double sign,
                      const double moments[MOMENTS], double sums[MOMENTS]);

/* The volume must be positive. The blob is held to what fits within the bounds. */
blob ppic_find_blob(const double moments[MOMENTS], const ppic_box *bounds);

void ppic_find_blob_moments(const blob *phase, double moments[MOMENTS]);

/* By Jacobi's rotations. The axes are right-handed rows, widest first, and flat ones before all. */
void ppic_find_principal_axes(const double spread[3][3], unsigned flat_axes, double variances[3],
                              double axes[3][3]);

/* Right-handed axes whose last is the normal, less its part along flat axes. Those come first. */
void ppic_frame_normal(const double normal[3], unsigned flat_axes, double axes[3][3]);

static inline bool is_flat_axis(unsigned flat_axes, int axis)
{
    return (flat_axes >> (unsigned)axis & 1U) != 0U;
}

/* The square of a step's length, in the cell's widths. Flat axes do not count. */
static inline double count_square_widths(const cell_frame *frame, const double step[3])
{
    double sum = 0.0;
    for (int k = 0; k < 3; ++k) {
        const double widths =
            is_flat_axis(frame->flat_axes, k) ? 0.0 : dot(frame->to_cell[k], step);
        sum += widths * widths;
    }
    return sum;
}

/* The cell's longest edge that is not flat. */
static inline double find_longest_edge(const cell_frame *frame)
{
    double unit = 0.0;
    for (int k = 0; k < 3; ++k) {
        const double edge[3] = {frame->from_cell[0][k], frame->from_cell[1][k],
                                frame->from_cell[2][k]};
        unit = is_flat_axis(frame->flat_axes, k) ? unit : larger(unit, sqrt(dot(edge, edge)));
    }
    return unit > 0.0 ? unit : LEAST_FRAME_WIDTH;
}

static inline void take_other_phase(const double whole[MOMENTS], const double phase[MOMENTS],
                                    double other[MOMENTS])
{
    for (int i = 0; i < MOMENTS; ++i) {
        other[i] = whole[i] - phase[i];
    }
}

#endif

/* The least squares of Jibben's fit, for cells of any shape and one stencil per lane.
 *
 * In the frame of the centre's polygon, z = c0 + c1 x + c2 y + c3 x^2 + c4 x y + c5 y^2 is to have
 * the same integral as each polygon over that polygon's shadow. Cells are of order 1 in size. */
#ifndef PPIC_RECONSTRUCT_FIT_H
#define PPIC_RECONSTRUCT_FIT_H

#include "geometry/box_plane.h"
#include "geometry/polygon_lanes.h"

#include <math.h>

enum { FIT_TERMS = 6 };

/* Polygons further away than this many cells have no weight. */
#define FIT_REACH 2.5

/* A term is determined if, with lengths in cells, its pivot is this share of the first.
 * A cylinder often has just three polygons, and then even a tiny one is worth having. */
#define LEAST_PIVOT 1e-5
#define LEAST_CYLINDER_PIVOT 1e-10

/* The largest slope and quadratic coefficient to be believed, with lengths in cells. */
#define MOST_SLOPE 2.0
#define MOST_BEND 2.0

typedef struct fit_frame {
    wide origin[3];
    wide axes[3][3];
    wide cell[3];  /* The size of the centre cell along each of the axes. */
    wide chord[2]; /* That of its section by z = 0, which is far less in a long, slanted cell. */
} fit_frame;

/* A polygon's shadow on z = 0. */
typedef struct fit_row {
    wide x, y, spread[2][2];
    wide area, weight;
} fit_row;

/* The lower triangle of the normal equations, and then their factors L and 1 / D. */
typedef struct fit_matrix {
    wide entry[FIT_TERMS][FIT_TERMS];
} fit_matrix;

/* A frame about a unit normal, for a cell as large as the box of these widths. In a long cell e0
 * and e1 follow the polygon's long and short sides, which keeps the equations well conditioned. */
WIDE_INLINE void orient_frame(fit_frame *frame, const wide normal[3], const wide widths[3])
{
    const wide least = wide_min(wide_abs(normal[0]), wide_abs(normal[1]));
    const wide_mask not_z = is_less(least, wide_abs(normal[2]));
    const wide_mask is_x = mask_and(not_z, is_less(wide_abs(normal[0]), wide_abs(normal[1])));
    const wide one = splat(1.0);
    const wide across[3] = {zero_unless(is_x, one), zero_unless(mask_but(not_z, is_x), one),
                            zero_unless(mask_not(not_z), one)};
    wide_cross(across, normal, frame->axes[0]);
    normalise_lanes(frame->axes[0]);
    wide_cross(normal, frame->axes[0], frame->axes[1]);
    wide e[2][3];
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        e[0][i] = frame->axes[0][i] / widths[i];
        e[1][i] = frame->axes[1][i] / widths[i];
    }
    const principal_axes sides =
        find_principal_axes(wide_dot(e[0], e[0]), wide_dot(e[0], e[1]), wide_dot(e[1], e[1]));
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        turn_to_axes(&sides, &frame->axes[0][i], &frame->axes[1][i]);
        turn_to_axes(&sides, &e[0][i], &e[1][i]);
        frame->axes[2][i] = normal[i];
    }
    frame->chord[0] = 1.0 / wide_sqrt(wide_dot(e[0], e[0]));
    frame->chord[1] = 1.0 / wide_sqrt(wide_dot(e[1], e[1]));
    UNROLLED
    for (int n = 0; n < 3; ++n) {
        const wide *axis = frame->axes[n];
        const wide spans[3] = {axis[0] * widths[0], axis[1] * widths[1], axis[2] * widths[2]};
        frame->cell[n] = wide_sqrt(wide_dot(spans, spans));
    }
}

/* Wendland's (1 + 4 r) (1 - r)^4, for a distance in cells. */
WIDE_INLINE wide distance_weight(wide distance)
{
    const wide r = wide_min(distance * (1.0 / FIT_REACH), splat(1.0));
    const wide square = (1.0 - r) * (1.0 - r);
    return mad(splat(4.0), r, splat(1.0)) * (square * square);
}

/* Jibben's fit fades out nearly pure cells. */
static inline double fraction_weight(double fraction)
{
    const double pi = 3.14159265358979323846;
    const double least = fraction < 0.5 ? fraction : 1.0 - fraction;
    const double root = least < 0.1 ? sin(5.0 * pi * least) : 1.0;
    return root * root;
}

/* Also gives the volume between the polygon and z = 0. One that faces away gets no weight. */
WIDE_INLINE fit_row project_polygon(const fit_frame *frame, const polygon_moments *polygon,
                                    wide weight, wide *volume)
{
    wide arm[3];
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        arm[i] = polygon->centroid[i] - frame->origin[i];
    }
    fit_row row;
    row.x = wide_dot(arm, frame->axes[0]);
    row.y = wide_dot(arm, frame->axes[1]);
    UNROLLED
    for (int n = 0; n < 2; ++n) {
        row.spread[n][0] = wide_dot(polygon->spread[n], frame->axes[0]);
        row.spread[n][1] = wide_dot(polygon->spread[n], frame->axes[1]);
    }
    row.area = polygon->density *
               mad(row.spread[0][0], row.spread[1][1], -row.spread[0][1] * row.spread[1][0]);
    row.weight = zero_unless(is_positive(row.area), weight);
    *volume = row.area * wide_dot(arm, frame->axes[2]);
    return row;
}

/* The means of 1, x, y, x^2, x y and y^2 over the shadow. */
WIDE_INLINE void mean_terms(const fit_row *row, wide means[FIT_TERMS])
{
    const wide *u = row->spread[0];
    const wide *v = row->spread[1];
    means[0] = splat(1.0);
    means[1] = row->x;
    means[2] = row->y;
    means[3] = mad(row->x, row->x, mad(u[0], u[0], v[0] * v[0]));
    means[4] = mad(row->x, row->y, mad(u[0], u[1], v[0] * v[1]));
    means[5] = mad(row->y, row->y, mad(u[1], u[1], v[1] * v[1]));
}

WIDE_INLINE void clear_terms(wide terms[FIT_TERMS])
{
    UNROLLED
    for (int i = 0; i < FIT_TERMS; ++i) {
        terms[i] = splat(0.0);
    }
}

WIDE_INLINE void clear_matrix(fit_matrix *matrix)
{
    UNROLLED
    for (int i = 0; i < FIT_TERMS; ++i) {
        clear_terms(matrix->entry[i]);
    }
}

WIDE_INLINE void add_to_matrix(fit_matrix *matrix, const fit_row *row)
{
    wide means[FIT_TERMS];
    mean_terms(row, means);
    const wide weight = row->weight * row->area * row->area;
    UNROLLED
    for (int i = 0; i < FIT_TERMS; ++i) {
        UNROLLED
        for (int j = 0; j <= i; ++j) {
            matrix->entry[i][j] = mad(weight * means[i], means[j], matrix->entry[i][j]);
        }
    }
}

/* Asks for this much more volume over the row's shadow. */
WIDE_INLINE void add_to_right_side(wide right[FIT_TERMS], const fit_row *row, wide volume)
{
    wide means[FIT_TERMS];
    mean_terms(row, means);
    const wide weighted = row->weight * row->area * volume;
    UNROLLED
    for (int i = 0; i < FIT_TERMS; ++i) {
        right[i] = mad(weighted, means[i], right[i]);
    }
}

/* The size of each term at a point. */
WIDE_INLINE void size_terms(const wide at[2], wide sizes[FIT_TERMS])
{
    const wide zero = splat(0.0);
    const fit_row point = {at[0], at[1], {{zero, zero}, {zero, zero}}, zero, zero};
    mean_terms(&point, sizes);
}

/* L D L' in place. Returns the lanes whose polygons determine every term that is not pinned.
 * Pinned terms solve to 0, as do the first undetermined term and all after it. */
WIDE_INLINE wide_mask factorise(fit_matrix *matrix, const fit_frame *frame,
                                const wide_mask pinned[FIT_TERMS])
{
    wide(*m)[FIT_TERMS] = matrix->entry;
    wide sizes[FIT_TERMS];
    size_terms(frame->chord, sizes);
    const wide share = choose(pinned[4], splat(LEAST_CYLINDER_PIVOT), splat(LEAST_PIVOT));
    const wide least = share * wide_max(m[0][0], splat(1e-100));
    wide_mask determined = first_lanes(WIDE_LANES);
    UNROLLED
    for (int k = 0; k < FIT_TERMS; ++k) {
        const wide_mask is_firm = is_greater(m[k][k], least * sizes[k] * sizes[k]);
        determined = mask_and(determined, mask_or(is_firm, pinned[k]));
        const wide_mask is_free = mask_but(determined, pinned[k]);
        m[k][k] = zero_unless(is_free, 1.0 / choose(is_free, m[k][k], splat(1.0)));
        UNROLLED
        for (int i = FIT_TERMS - 1; i > k; --i) {
            const wide factor = m[i][k] * m[k][k];
            UNROLLED
            for (int j = k + 1; j <= i; ++j) {
                m[i][j] = mad(-factor, m[j][k], m[i][j]);
            }
            m[i][k] = factor;
        }
    }
    return determined;
}

/* Turns a right-hand side into coefficients. */
WIDE_INLINE void solve(const fit_matrix *factors, wide x[FIT_TERMS])
{
    UNROLLED
    for (int i = 1; i < FIT_TERMS; ++i) {
        UNROLLED
        for (int j = 0; j < i; ++j) {
            x[i] = mad(-factors->entry[i][j], x[j], x[i]);
        }
    }
    UNROLLED
    for (int i = FIT_TERMS - 1; i >= 0; --i) {
        x[i] = x[i] * factors->entry[i][i];
        UNROLLED
        for (int j = FIT_TERMS - 1; j > i; --j) {
            x[i] = mad(-factors->entry[j][i], x[j], x[i]);
        }
    }
}

/* Narrows `trusted` to the fits that the cells could resolve, and flattens the others. */
WIDE_INLINE wide_mask keep_resolved(const fit_frame *frame, wide_mask trusted, wide c[FIT_TERMS])
{
    const wide *cell = frame->cell;
    const wide rise_x = wide_min(cell[0], cell[2]);
    const wide rise_y = wide_min(cell[1], cell[2]);
    const wide limits[FIT_TERMS] = {FIT_REACH * cell[2],           MOST_SLOPE * rise_x,
                                    MOST_SLOPE * rise_y,           MOST_BEND * rise_x,
                                    MOST_BEND * (rise_x + rise_y), MOST_BEND * rise_y};
    wide sizes[FIT_TERMS];
    size_terms(cell, sizes);
    UNROLLED
    for (int i = 0; i < FIT_TERMS; ++i) {
        trusted = mask_and(trusted, is_less(wide_abs(c[i]) * sizes[i], limits[i]));
    }
    UNROLLED
    for (int i = 0; i < FIT_TERMS; ++i) {
        c[i] = zero_unless(trusted, c[i]);
    }
    return trusted;
}

#endif

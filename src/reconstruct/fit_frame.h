/* The frame in which a fit gives the surface as heights, one per lane:
 *
 *     z = c0 + c1 x + c2 y + c3 x^2 + c4 x y + c5 y^2
 *
 * z runs along the cell's normal, and the origin is on its interface. Cells are of order 1. */
#ifndef PPIC_RECONSTRUCT_FIT_FRAME_H
#define PPIC_RECONSTRUCT_FIT_FRAME_H

#include "geometry/box_plane.h"
#include "geometry/polygon_lanes.h"
#include "reconstruct/least_squares.h"

/* Favours one of two equal sides, so that rounding does not choose the axes of a square. */
#define SQUARE_TIE_BREAK (1.0 + 1e-6)

typedef struct fit_frame {
    wide origin[3];
    wide axes[3][3];
    wide cell[3];    /* The size of the cell along each of the axes. */
    wide chord[2];   /* That of its section by z = 0, which is far less in a long, slanted cell. */
    wide narrowness; /* From 0 to 1, as that section grows long and narrow, */
    wide to_layers[3];        /* and from the frame to the cells along their thinnest axis. */
    wide_mask is_straight[2]; /* Nothing varies along x, or along y, as in 2D. */
    wide_mask is_cylinder;    /* It is straight, and its section is to be fitted by a circle. */
    bool is_revolved;         /* The surface is the meridian of one of revolution, */
    wide outward[3];          /* and r / r_centre = 1 + outward . p, about the cell's centre. */
} fit_frame;

/* As ppic_paraboloid. */
typedef struct lane_paraboloid {
    wide origin[3], axes[3][3];
    wide a, b, sx, sy;
} lane_paraboloid;

/* The same surface in the cells' axes: with p about the origin, phi = gradient . p + p' form p. */
typedef struct lane_quadric {
    wide origin[3], axis[3];
    wide gradient[3], form[3][3];
} lane_quadric;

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
    const principal_axes sides = find_principal_axes(SQUARE_TIE_BREAK * wide_dot(e[0], e[0]),
                                                     wide_dot(e[0], e[1]), wide_dot(e[1], e[1]));
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        turn_to_axes(&sides, &frame->axes[0][i], &frame->axes[1][i]);
        turn_to_axes(&sides, &e[0][i], &e[1][i]);
        frame->axes[2][i] = normal[i];
    }
    frame->is_cylinder = first_lanes(0);
    frame->chord[0] = 1.0 / wide_sqrt(wide_dot(e[0], e[0]));
    frame->chord[1] = 1.0 / wide_sqrt(wide_dot(e[1], e[1]));
    UNROLLED
    for (int n = 0; n < 3; ++n) {
        const wide *axis = frame->axes[n];
        const wide spans[3] = {axis[0] * widths[0], axis[1] * widths[1], axis[2] * widths[2]};
        frame->cell[n] = wide_sqrt(wide_dot(spans, spans));
    }
}

WIDE_INLINE void to_frame(const fit_frame *frame, const wide point[3], wide local[3])
{
    const wide arm[3] = {point[0] - frame->origin[0], point[1] - frame->origin[1],
                         point[2] - frame->origin[2]};
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        local[i] = wide_dot(arm, frame->axes[i]);
    }
}

/* The terms that vary along a straight axis are to be 0. */
WIDE_INLINE void pin_straight_terms(int terms, const fit_frame *frame, wide_mask *pinned)
{
    const wide_mask none = first_lanes(0);
    for (int degree = 0; TRIANGLE(degree) < terms; ++degree) {
        for (int j = 0; j <= degree; ++j) {
            pinned[TRIANGLE(degree) + j] = mask_or(j < degree ? frame->is_straight[0] : none,
                                                   j > 0 ? frame->is_straight[1] : none);
        }
    }
}

WIDE_INLINE void raise_paraboloid(lane_paraboloid *surface, wide height)
{
    add_terms(3, surface->origin, height, surface->axes[2]);
}

/* Turns the frame about e2 until the term in x y vanishes. */
WIDE_INLINE lane_paraboloid diagonalise(const fit_frame *frame, const wide c[QUADRATIC_TERMS])
{
    const principal_axes principal = find_principal_axes(-c[3], -0.5 * c[4], -c[5]);
    lane_paraboloid surface;
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        surface.origin[i] = frame->origin[i];
        surface.axes[0][i] = frame->axes[0][i];
        surface.axes[1][i] = frame->axes[1][i];
        surface.axes[2][i] = frame->axes[2][i];
        turn_to_axes(&principal, &surface.axes[0][i], &surface.axes[1][i]);
    }
    surface.a = principal.values[0];
    surface.b = principal.values[1];
    surface.sx = -c[1];
    surface.sy = -c[2];
    turn_to_axes(&principal, &surface.sx, &surface.sy);
    raise_paraboloid(&surface, c[0]);
    return surface;
}

WIDE_INLINE lane_quadric expand_paraboloid(const lane_paraboloid *surface)
{
    const wide *e0 = surface->axes[0];
    const wide *e1 = surface->axes[1];
    lane_quadric phi;
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        phi.origin[i] = surface->origin[i];
        phi.axis[i] = surface->axes[2][i];
        phi.gradient[i] = mad(surface->sx, e0[i], mad(surface->sy, e1[i], phi.axis[i]));
        UNROLLED
        for (int j = 0; j <= i; ++j) {
            phi.form[i][j] = mad(surface->a * e0[i], e0[j], surface->b * e1[i] * e1[j]);
            phi.form[j][i] = phi.form[i][j];
        }
    }
    return phi;
}

/* Returns phi at a point, and gives its gradient there. */
WIDE_INLINE wide evaluate_quadric(const lane_quadric *phi, const wide point[3], wide gradient[3])
{
    const wide arm[3] = {point[0] - phi->origin[0], point[1] - phi->origin[1],
                         point[2] - phi->origin[2]};
    wide secant[3];
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        const wide bend = wide_dot(phi->form[i], arm);
        secant[i] = phi->gradient[i] + bend;
        gradient[i] = secant[i] + bend;
    }
    return wide_dot(secant, arm);
}

/* u' form v */
WIDE_INLINE wide apply_form(const lane_quadric *phi, const wide u[3], const wide v[3])
{
    const wide image[3] = {wide_dot(phi->form[0], v), wide_dot(phi->form[1], v),
                           wide_dot(phi->form[2], v)};
    return wide_dot(u, image);
}

/* How far the quadratic terms rise across the cell. */
WIDE_INLINE wide measure_sag(const fit_frame *frame, const wide c[QUADRATIC_TERMS])
{
    wide sizes[QUADRATIC_TERMS];
    evaluate_terms(QUADRATIC_TERMS, frame->cell[0], frame->cell[1], sizes);
    const wide bends[3] = {wide_abs(c[3]), 0.5 * wide_abs(c[4]), wide_abs(c[5])};
    return wide_dot(bends, sizes + 3);
}

/* The larger principal curvature of the heights c, per cell. */
WIDE_INLINE wide measure_bend_per_cell(const fit_frame *frame, const wide c[QUADRATIC_TERMS])
{
    const wide *chord = frame->chord;
    const principal_axes bends = find_principal_axes(
        c[3] * chord[0], 0.5 * c[4] * wide_sqrt(chord[0] * chord[1]), c[5] * chord[1]);
    return 2.0 * wide_max(wide_abs(bends.values[0]), wide_abs(bends.values[1]));
}

/* -div (grad z / sqrt(1 + |grad z|^2)) at x = y = 0. */
WIDE_INLINE wide curvature_at_origin(const wide c[QUADRATIC_TERMS])
{
    const wide one = splat(1.0);
    const wide across_x = mad(c[2], c[2], one);
    const wide across_y = mad(c[1], c[1], one);
    const wide metric = mad(c[1], c[1], across_x);
    const wide bend = mad(c[3], across_x, mad(c[5], across_y, -c[4] * c[1] * c[2]));
    return -2.0 * bend / (metric * wide_sqrt(metric));
}

#endif

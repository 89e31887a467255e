/* Cutting boxes by a fitted paraboloid, and moving it to hold a box's volume; one per lane. */
#ifndef PPIC_RECONSTRUCT_FIT_BOXES_H
#define PPIC_RECONSTRUCT_FIT_BOXES_H

#include "clip/lanes.h"
#include "reconstruct/fit_surface.h"

/* phi in the grid's axes, about the paraboloid's origin: gradient . p + p' form p. */
typedef struct stencil_quadric {
    wide origin[3], axis[3];
    wide gradient[3], form[3][3];
} stencil_quadric;

WIDE_INLINE stencil_quadric expand_paraboloid(const lane_paraboloid *surface)
{
    const wide *e0 = surface->axes[0];
    const wide *e1 = surface->axes[1];
    stencil_quadric phi;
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

/* Maps a box onto the cube. Returns the factor by which phi was divided, after which it stays
 * within 1 of its constant. */
WIDE_INLINE wide map_to_cube(const stencil_quadric *phi, const wide centre[3], const wide half[3],
                             cube_quadric *cube)
{
    const wide arm[3] = {centre[0] - phi->origin[0], centre[1] - phi->origin[1],
                         centre[2] - phi->origin[2]};
    wide secant[3];
    wide range = splat(0.0);
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        const int j = (i + 1) % 3;
        const int k = (i + 2) % 3;
        const wide bend = wide_dot(phi->form[i], arm);
        secant[i] = phi->gradient[i] + bend;
        cube->linear[i] = (secant[i] + bend) * half[i];
        cube->square[i] = phi->form[i][i] * half[i] * half[i];
        cube->mixed[i] = phi->form[j][k] * half[j] * half[k];
        range = range + mad(splat(2.0), wide_abs(cube->mixed[i]),
                            wide_abs(cube->linear[i]) + wide_abs(cube->square[i]));
    }
    const wide over_range = 1.0 / range;
    cube->constant = wide_dot(secant, arm) * over_range;
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        cube->linear[i] = cube->linear[i] * over_range;
        cube->square[i] = cube->square[i] * over_range;
        cube->mixed[i] = cube->mixed[i] * over_range;
        cube->axis[i] = phi->axis[i] * range / half[i];
    }
    return range;
}

/* Finds the constant of phi that cuts off `fraction`: Newton's steps, or bisection where they leave
 * the bracket. An excess r becomes about r^2 / min(f, 1 - f), so the last step needs no check. */
WIDE_INLINE void match_cubes(cube_quadric *phi, wide fraction, wide_mask active)
{
    enum { NEWTON_CUTS = 40, MOST_CUTS = 100 };
    const wide close = 1e-16 * wide_min(fraction, 1.0 - fraction);
    wide low = splat(-1.0);
    wide high = splat(1.0);
    phi->constant = wide_clamp(phi->constant, low, high);
    for (int n = 0; n < MOST_CUTS && any_lane(active); ++n) {
        cube_cut cut;
        WIDE(ppic_cut_cubes)(phi, active, &cut);
        const wide excess = zero_unless(active, cut.fraction - fraction);
        low = choose(is_positive(excess), phi->constant, low);
        high = choose(is_negative(excess), phi->constant, high);
        const wide newton = phi->constant - excess / wide_min(cut.slope, splat(-1e-100));
        const wide_mask done = is_at_most(excess * excess, close);
        const wide_mask inside = mask_and(is_less(low, newton), is_less(newton, high));
        const wide_mask may_step = mask_or(done, first_lanes(n < NEWTON_CUTS ? WIDE_LANES : 0));
        const wide otherwise = choose(done, phi->constant, 0.5 * (low + high));
        phi->constant = choose(mask_and(inside, may_step), newton, otherwise);
        active = mask_but(active, done);
    }
}

/* Moves the paraboloid along e2 until it fills `fraction` of a box centred on 0. */
WIDE_INLINE void match_boxes(lane_paraboloid *surface, const wide half[3], wide fraction,
                             wide_mask active)
{
    const stencil_quadric phi = expand_paraboloid(surface);
    const wide centre[3] = {splat(0.0), splat(0.0), splat(0.0)};
    cube_quadric cube;
    const wide range = map_to_cube(&phi, centre, half, &cube);
    const wide start = cube.constant;
    match_cubes(&cube, fraction, active);
    raise_paraboloid(surface, (start - cube.constant) * range);
}

#endif

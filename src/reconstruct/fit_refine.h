/* The two corrections of the refined fit, for cells of any shape. See fit.h. */
#ifndef PPIC_RECONSTRUCT_FIT_REFINE_H
#define PPIC_RECONSTRUCT_FIT_REFINE_H

#include "reconstruct/fit.h"

enum { ROUNDNESS_PASSES = 2 };

/* The rms defect in fraction at which half of each correction is made. */
#define HALF_TRUSTED_DEFECT 0.02

/* What the cells hold, less what the fitted paraboloid cuts from them. */
typedef struct volume_defects {
    wide right[FIT_TERMS];
    wide squares, weights;
} volume_defects;

WIDE_INLINE void clear_defects(volume_defects *defects)
{
    clear_terms(defects->right);
    defects->squares = defects->weights = splat(0.0);
}

WIDE_INLINE void add_defect(volume_defects *defects, const fit_row *row, wide fraction_defect,
                            wide cell_volume)
{
    add_to_right_side(defects->right, row, fraction_defect * cell_volume);
    defects->squares = mad(row->weight * fraction_defect, fraction_defect, defects->squares);
    defects->weights = defects->weights + row->weight;
}

/* 1 / (1 + (e / 0.02)^4). Large defects mean a thin sheet, where correcting does harm. */
WIDE_INLINE wide correction_share(const volume_defects *defects)
{
    const wide scale = HALF_TRUSTED_DEFECT * HALF_TRUSTED_DEFECT * defects->weights;
    const wide ratio = defects->squares / wide_max(scale, splat(1e-100));
    return 1.0 / mad(ratio, ratio, splat(1.0));
}

/* How far a sphere or cylinder lies above the paraboloid that osculates it at x = y = 0. */
WIDE_INLINE wide standoff(const wide c[FIT_TERMS], wide x, wide y)
{
    const wide gx = mad(c[3] + c[3], x, c[4] * y);
    const wide gy = mad(c[5] + c[5], y, c[4] * x);
    const wide z2 = 0.5 * mad(gx, x, gy * y);
    const wide root = wide_sqrt(1.0 - wide_min(mad(gx, gx, gy * gy), splat(0.9)));
    return z2 * mad(gx, c[1], mad(gy, c[2], (1.0 - root) / (1.0 + root)));
}

/* Asks for the standoff's integral to be taken away. The four points that lie sqrt(2) spreads from
 * the centroid have the polygon's moments up to the second. */
WIDE_INLINE void add_roundness(wide right[FIT_TERMS], const fit_row *row, const wide c[FIT_TERMS])
{
    const real reach = 1.4142135623730951;
    wide sum = splat(0.0);
    UNROLLED
    for (int n = 0; n < 4; ++n) {
        const wide *spread = row->spread[n / 2];
        const wide step = splat(n % 2 == 0 ? reach : -reach);
        sum = sum + standoff(c, mad(step, spread[0], row->x), mad(step, spread[1], row->y));
    }
    add_to_right_side(right, row, -0.25 * row->area * sum);
}

/* corrected = base + share (the solution for `right`), which overwrites `right`. */
WIDE_INLINE void correct_fit(const fit_matrix *factors, const wide base[FIT_TERMS], wide share,
                             wide right[FIT_TERMS], wide corrected[FIT_TERMS])
{
    solve(factors, right);
    UNROLLED
    for (int i = 0; i < FIT_TERMS; ++i) {
        corrected[i] = mad(share, right[i], base[i]);
    }
}

#endif

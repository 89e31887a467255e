/* With t0 the greatest half thickness nearby, two sheets resemble the ellipsoid
 *
 *     ((z - m) / t0)^2 + (t0 - t) / t0 < 1.
 */
#include "contents/describe.h"

#include "geometry/numbers.h"

#include <math.h>

/* A body that is this many times as long as it is thick has no end to speak of. */
#define LONG_RATIO 4.0

/* No half thickness counts as less, in cells: a wisp's may be lost in rounding. */
#define LEAST_HALF (0.1 * PPIC_FRACTION_TOLERANCE)

/* The greatest t within about a cell of a point, which moves there. `bends` is the part of its
 * quadratic form that closes it: xx, xy and yy. */
static double find_thickest(const double half[QUADRATIC_TERMS], double at[2], double bends[3])
{
    const double x = at[0], y = at[1];
    double slopes[2];
    const double here = larger(evaluate_quadratic(half, x, y, slopes), LEAST_HALF);
    bends[0] = larger(-half[3], 0.0);
    bends[2] = larger(-half[5], 0.0);
    const double most = sqrt(bends[0] * bends[2]);
    bends[1] = clamp(-0.5 * half[4], -most, most);
    if (bends[0] + bends[2] == 0.0) {
        return here;
    }
    const double ridge = 0.25 * (here + fabs(slopes[0]) + fabs(slopes[1]));
    const double xx = bends[0] + ridge, yy = bends[2] + ridge;
    const double determinant = larger(xx * yy - bends[1] * bends[1], ridge * ridge);
    const double dx = 0.5 * (yy * slopes[0] - bends[1] * slopes[1]) / determinant;
    const double dy = 0.5 * (xx * slopes[1] - bends[1] * slopes[0]) / determinant;
    at[0] += dx;
    at[1] += dy;
    return larger(evaluate_quadratic(half, at[0], at[1], slopes), here);
}

/* The section of a lens is 8 / (3 pi) of its ellipse's, and its volume 3 / 4 of its ellipsoid's. In
 * 2D, a thread along the flat axis is that grid's bead. */
static void classify(bool is_3d, contents_summary *summary)
{
    const double *inverse = summary->inverse_radii;
    if (LONG_RATIO * inverse[1] <= inverse[2]) {
        summary->kind = PPIC_FILM;
        summary->fullness = 1.0;
        summary->size = 2.0 / inverse[2];
    } else if (LONG_RATIO * inverse[0] <= inverse[1]) {
        summary->kind = is_3d ? PPIC_THREAD : PPIC_BEAD;
        summary->fullness = sqrt(8.0 / (3.0 * PI));
        summary->size = sqrt(8.0 / (3.0 * PI) / inverse[1] / inverse[2]);
    } else {
        summary->kind = PPIC_BEAD;
        summary->fullness = cbrt(0.75);
        summary->size = cbrt(0.75 / inverse[0] / inverse[1] / inverse[2]);
    }
}

contents_summary ppic_describe_contents(const contents *held, const cell_frame *frame,
                                        const double phase[MOMENTS])
{
    contents_summary summary = {.kind = PPIC_SURFACE};
    if (held->kind == HOLDS_SURFACE) {
        return summary;
    }
    const blob own = ppic_find_blob(phase, &frame->bounds);
    double middle[QUADRATIC_TERMS], half[QUADRATIC_TERMS], arm[3], slopes[2], bends[3];
    ppic_expand_contents(held, middle, half);
    subtract(own.centre, held->origin, arm);
    const double x = dot(held->axes[0], arm), y = dot(held->axes[1], arm);
    summary.core[0] = x;
    summary.core[1] = y;
    const double thickest = summary.thickest = find_thickest(half, summary.core, bends);
    (void)evaluate_quadratic(middle, x, y, slopes);
    double along[3][3], form[3][3], squares[3], axes[3][3];
    for (int k = 0; k < 3; ++k) {
        leave_gradient(frame, held->axes[k], along[k]);
    }
    const double unit = sqrt(dot(along[2], along[2]));
    for (int i = 0; i < 3; ++i) {
        along[2][i] -= slopes[0] * along[0][i] + slopes[1] * along[1][i];
    }
    for (int n = 0; n < 9; ++n) {
        const int i = n / 3, j = n % 3;
        const double across = bends[0] * along[0][i] * along[0][j] +
                              bends[2] * along[1][i] * along[1][j] +
                              bends[1] * (along[0][i] * along[1][j] + along[1][i] * along[0][j]);
        form[i][j] = (along[2][i] * along[2][j] + thickest * across) / (unit * unit);
    }
    ppic_find_principal_axes((const double(*)[3])form, 0U, squares, axes);
    for (int k = 0; k < 3; ++k) {
        summary.inverse_radii[k] = sqrt(squares[2 - k]) * unit / thickest;
        for (int i = 0; i < 3; ++i) {
            summary.axes[k][i] = axes[2 - k][i];
        }
    }
    for (int i = 0; i < 3; ++i) {
        arm[i] = dot(frame->to_cell[i], axes[0]);
    }
    summary.cell_width = 1.0 / sqrt(dot(arm, arm));
    classify(frame->flat_axes == 0U, &summary);
    return summary;
}

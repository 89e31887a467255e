/* LVIRA in thin cells, such as a wall's layers.
 *
 * Where the interface crosses the layers, its tilt changes a fraction from one layer to the next by
 * far less than its curvature makes a plane miss them all. A plane would lean to hide that miss,
 * and by the cells' aspect times as much as in cubes. But the miss is the same in cells that lie
 * on top of each other. So one more residual sums its differences between such cells,
 *
 *     emphasis * sum over the stacked pairs (r_upper - r_lower),
 *
 * and the plane has to follow the layers before it may suit itself. */
#ifndef PPIC_RECONSTRUCT_THIN_AXES_H
#define PPIC_RECONSTRUCT_THIN_AXES_H

#include "reconstruct/lvira.h"

/* An axis counts as thin from this gain on. A cap on layers of aspect 3 is off by 1% without it. */
#define LEAST_THIN_GAIN 1.5

/* The lean that is left goes as gain / emphasis^2, so this many roots of the gain suffice. The gain
 * itself makes a valley too narrow for the search: a plane in tetrahedra of aspect 1000 is lost. */
#define ROOT_EMPHASIS 2.0

/* Along one axis: the sums of r and J, each times the count of cells under it less those over. */
typedef struct layer_sums {
    wide excess, jacobian[3];
} layer_sums;

/* The gain is how far the true normal turns as that in the cube turns towards an axis. The widths
 * are in units of the longest, and the guess at the normal in the cube has a length of 1. */
WIDE_INLINE void emphasise_thin_axes(const wide widths[3], const wide guess[3], wide emphasis[3])
{
    const wide normal[3] = {guess[0] / widths[0], guess[1] / widths[1], guess[2] / widths[2]};
    const wide square = wide_dot(normal, normal);
    for (int i = 0; i < 3; ++i) {
        const wide across = mad(-normal[i], normal[i], square);
        const wide gain = wide_sqrt(wide_abs(across)) / (square * widths[i]);
        emphasis[i] =
            wide_clamp(gain - LEAST_THIN_GAIN, splat(0.0), ROOT_EMPHASIS * wide_sqrt(gain));
    }
}

WIDE_INLINE void add_to_layer(layer_sums *layer, wide rank, wide excess, const wide jacobian[3])
{
    layer->excess = mad(rank, excess, layer->excess);
    for (int i = 0; i < 3; ++i) {
        layer->jacobian[i] = mad(rank, jacobian[i], layer->jacobian[i]);
    }
}

/* The ranks hold the emphasis. */
WIDE_INLINE void add_layer_residuals(residual_sums *sums, const layer_sums layers[3])
{
    const wide excess = sums->excess;
    for (int axis = 0; axis < 3; ++axis) {
        add_residual(sums, layers[axis].excess, layers[axis].jacobian);
    }
    sums->excess = excess;
}

#endif

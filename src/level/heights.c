#include "level/heights.h"
#include "geometry/numbers.h"

bool ppic_find_level_plane(const level_polynomial *phi, unsigned flat_axes, level_heights *found)
{
    const double gradient[3] = {phi->of[1][0][0], phi->of[0][1][0], phi->of[0][0][1]};
    const double slope = sqrt(dot(gradient, gradient));
    /* A plane further off than this misses any cell, and its height may be too large to raise. */
    if (slope <= LEAST_SUM || fabs(phi->of[0][0][0]) > 1e6 * slope) {
        return false;
    }
    *found = (level_heights){.paraboloid = {-phi->of[0][0][0] / slope}, .slope = slope};
    ppic_frame_normal(gradient, flat_axes, found->axes);
    return true;
}

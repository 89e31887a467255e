/* Zero counts as gas, so a region of zeros is no surface, and no polynomial may be fitted to it. */
#ifndef PPIC_LEVEL_PLATEAU_H
#define PPIC_LEVEL_PLATEAU_H

#include "level/cloud.h"

/* With fewer, there is no plateau. Between both signs, a surface alone may run through several. */
static inline bool has_many_zeros(size_t zeros, size_t count, bool has_both_signs)
{
    return zeros > (has_both_signs ? 2 * count / 5 : 1);
}

/* Whether the samples' zeros fill a region, and do not just lie on a surface. `range` has the least
 * value and the greatest. */
bool ppic_has_zero_plateau(const level_cloud *cloud, const double range[2]);

/* It may overwrite the samples' values. */
void ppic_fit_beside_plateau(const level_cloud *cloud, level_polynomial *phi);

#endif

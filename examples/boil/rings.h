/* The cells of an axial grid: i counts along the axis, and j away from it. */
#ifndef BOIL_RINGS_H
#define BOIL_RINGS_H

#include "common/unit_grid.h"

static inline double *at(const ppic_field *field, int i, int j)
{
    return value_at(field, i, j, 0);
}

#define PI 3.14159265358979323846

static inline double ring_volume(const unit_grid *grid, int j)
{
    return 2.0 * PI * (j + 0.5) * grid->spacing * grid->spacing * grid->spacing;
}

#endif

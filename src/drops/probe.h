/* Where a mixed cell's fit has the phase: at a point, or on a face. NULL is a full cell. */
#ifndef PPIC_DROPS_PROBE_H
#define PPIC_DROPS_PROBE_H

#include "drops/census.h"

#include <math.h>

/* A smaller share of a face is rounding. */
#define LEAST_WETTED 1e-9

static inline bool has_role(const parted_cell *cell, cell_role role)
{
    return (cell != NULL ? cell->role : ROLE_FULL) == role;
}

/* Above the middle sheet, in the frame of the contents. `at` gets the place over that. */
static inline double find_rise(const parted_cell *cell, const double arm[3], double at[2],
                               double slopes[2])
{
    const double(*rows)[4] = cell->to_sheets.rows;
    at[0] = dot(rows[0], arm) + rows[0][3];
    at[1] = dot(rows[1], arm) + rows[1][3];
    return dot(rows[2], arm) + rows[2][3] - evaluate_quadratic(cell->middle, at[0], at[1], slopes);
}

/* The part at a point, or NOWHERE in the other phase. */
static inline int find_part(const census *job, const parted_cell *cell, const double arm[3])
{
    if (cell == NULL || cell->role == ROLE_FULL) {
        return 0;
    }
    const contents *held = &cell->held->held;
    double at[2], slopes[2];
    const double rise = find_rise(cell, arm, at, slopes);
    const bool is_inside = held->kind == HOLDS_SURFACE
                               ? rise < 0.0
                               : fabs(rise) < evaluate_quadratic(cell->half, at[0], at[1], slopes);
    const int side = rise > 0.0;
    return is_inside != (held->is_gas == job->of_gas) || side == cell->dry_side
               ? NOWHERE
               : cell->role == ROLE_PARTED && side;
}

/* The phase's share of the face, by the cell on that side. */
static inline double find_wetted(const census *job, const near_face *face, const parted_cell *cell,
                                 int side)
{
    if (has_role(cell, ROLE_FULL)) {
        return 1.0;
    }
    near_face seen = *face;
    for (int i = 0; i < 3; ++i) {
        seen.arms[0][i] = face->arms[side][i];
    }
    ppic_wet_faces(job->held, cell->held, &seen, 1);
    return job->of_gas ? 1.0 - seen.wetted : seen.wetted;
}

#endif

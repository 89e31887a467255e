/* The polynomial through a level set's values on a rectilinear lattice around a box.
 *
 * Along each axis the points come in tiers, nearest first: a cell, 2 more and 2 more; or 2 nodes
 * and 2 more. The stencil has the points whose tiers add up to 3 at most, or to 1 for nodes: 57
 * cells or 32 nodes. They fix each term up to degree 4 or 3, and reach less far than a whole cube
 * would. */
#ifndef PPIC_LEVEL_LATTICE_H
#define PPIC_LEVEL_LATTICE_H

#include "level/polynomial.h"

typedef struct lattice_axis {
    int count;                   /* The entries after these repeat the first. */
    int32_t steps[LEVEL_POWERS]; /* In indices, from the cell or from its low node. */
    double places[LEVEL_POWERS]; /* In its own coordinates. */
    int ends[2];                 /* The lowest entry and the highest. */
    double over_gaps[LEVEL_POWERS][LEVEL_POWERS]; /* 1 / (places[i] - places[i - m]) at [m][i]. */
} lattice_axis;

typedef struct level_lattice {
    lattice_axis axes[3];
    bool at_nodes;
    double rounding; /* Of the places. */
    /* The value at entries (i, j, k) is values[offsets[0][i] + offsets[1][j] + offsets[2][k]].
     * Those of the stencil are read, and those at the eight ends. */
    const double *values;
    ptrdiff_t offsets[3][LEVEL_POWERS];
} level_lattice;

enum { MOST_REACH = 3 };

/* The cells that an axis takes to either side, where there is `room` for so many: 2, or 1 for
 * nodes. With no room on one side, it takes one more on the other. */
static inline void find_reach(bool at_nodes, const int64_t room[2], int32_t reach[2])
{
    for (int side = 0; side < 2; ++side) {
        const int32_t wanted = (at_nodes ? 1 : 2) + (room[1 - side] == 0);
        reach[side] = room[side] < wanted ? (int32_t)room[side] : wanted;
    }
}

/* `widths` is read from -reach[0] to reach[1]. A flat axis has NULL. */
void ppic_lay_lattice_axis(bool at_nodes, const int32_t reach[2], const double *widths,
                           lattice_axis *axis);

/* How many entries the stencil has along one axis, at these entries of the other two. */
static inline int count_line(bool at_nodes, int j, int k)
{
    const int left = at_nodes ? 1 - j / 2 - k / 2 : 3 - (j + 1) / 2 - (k + 1) / 2;
    return left < 0 ? 0 : left > 2 ? LEVEL_POWERS : 2 * left + 1 + at_nodes;
}

static inline double read_value(const level_lattice *lattice, int i, int j, int k)
{
    const ptrdiff_t(*offsets)[LEVEL_POWERS] = lattice->offsets;
    return lattice->values[offsets[0][i] + offsets[1][j] + offsets[2][k]];
}

/* False if some of the values may have been clipped. */
bool ppic_interpolate_lattice(const level_lattice *lattice, level_polynomial *phi);

#endif

#include "level/lattice_signs.h"

#include "level/plateau.h"

/* Entry n along an axis, on the line at entries j and k of the next two. */
static inline double read_along(const level_lattice *lattice, int axis, int n, int j, int k)
{
    const ptrdiff_t(*offsets)[LEVEL_POWERS] = lattice->offsets;
    return lattice
        ->values[offsets[axis][n] + offsets[(axis + 1) % 3][j] + offsets[(axis + 2) % 3][k]];
}

static bool is_out_of_reach(const level_lattice *lattice)
{
    const double own = read_value(lattice, 0, 0, 0);
    double slopes = 0.0;
    UNROLLED
    for (int axis = 0; axis < 3; ++axis) {
        const double(*over_gaps)[LEVEL_POWERS] = lattice->axes[axis].over_gaps;
        slopes += larger(fabs((read_along(lattice, axis, 1, 0, 0) - own) * over_gaps[1][1]),
                         fabs((read_along(lattice, axis, 2, 0, 0) - own) * over_gaps[2][2]));
    }
    return fabs(own) > REACH_IN_SLOPES * slopes;
}

/* On one line across a face: the sign within the cell if the root is in that face, or else 0. The
 * face is at a node's entry, or before a cell's. Cells to either side of it have opposite values,
 * however steep the profile, as that of a tanh is. */
static inline int find_face_sign(const level_lattice *lattice, int axis, int entry, int j, int k)
{
    const bool at_nodes = lattice->at_nodes;
    const double inner = read_along(lattice, axis, at_nodes ? 1 - entry : 0, j, k);
    const double miss = read_along(lattice, axis, entry, j, k) + (at_nodes ? 0.0 : inner);
    if (fabs(miss) >= 4.0 * lattice->rounding * fabs(inner)) {
        return 0;
    }
    if (!at_nodes) {
        /* At an end of the grid, the third cell lies beyond the face too. */
        const lattice_axis *along = &lattice->axes[axis];
        const bool is_beyond = along->steps[1] * along->steps[2] > 0;
        const bool differs = (read_along(lattice, axis, 3 - entry, j, k) < 0.0) != (inner < 0.0);
        if (fabs(fabs(along->places[entry]) - 1.0) > lattice->rounding || differs != is_beyond) {
            return 0;
        }
    }
    return inner < 0.0 ? -1 : 1;
}

static bool holds_across_face(const level_lattice *lattice, int axis, int entry, int sign)
{
    for (int n = 1; n < LEVEL_POWERS * LEVEL_POWERS; ++n) {
        const int j = n % LEVEL_POWERS, k = n / LEVEL_POWERS;
        if (count_line(lattice->at_nodes, j, k) >= 2 &&
            find_face_sign(lattice, axis, entry, j, k) != sign) {
            return false;
        }
    }
    return true;
}

int ppic_find_plain_sign(const level_lattice *lattice)
{
    if (!lattice->at_nodes && is_out_of_reach(lattice)) {
        return read_value(lattice, 0, 0, 0) < 0.0 ? -1 : 1;
    }
    UNROLLED
    for (int n = 0; n < 6; ++n) {
        const int axis = n / 2, entry = n % 2 + !lattice->at_nodes;
        const int sign = find_face_sign(lattice, axis, entry, 0, 0);
        if (sign != 0 && holds_across_face(lattice, axis, entry, sign)) {
            return sign;
        }
    }
    return 0;
}

/* The cube's corners lie beyond the stencil, so they share its extremes only on a plateau. */
bool ppic_may_be_clipped(const level_lattice *lattice, const double range[2])
{
    const lattice_axis *axes = lattice->axes;
    UNROLLED
    for (int n = 0; n < 8; ++n) {
        const double corner =
            read_value(lattice, axes[0].ends[n % 2], axes[1].ends[n / 2 % 2], axes[2].ends[n / 4]);
        if (corner == range[corner > 0.0]) {
            return true;
        }
    }
    return false;
}

bool ppic_may_jump(const level_lattice *lattice, const double range[2])
{
    const double largest = larger(range[1], -range[0]);
    for (int n = 0; n < LEVEL_POWERS * LEVEL_POWERS; ++n) {
        const int i = n % LEVEL_POWERS, j = n / LEVEL_POWERS;
        for (int k = 0; k < count_line(lattice->at_nodes, i, j); ++k) {
            const double value = read_value(lattice, i, j, k);
            if (value > range[0] && value < range[1] && LEAST_JUMP * fabs(value) >= largest) {
                return false;
            }
        }
    }
    return true;
}

int ppic_find_own_sign(const level_lattice *lattice)
{
    const int count = lattice->at_nodes ? 8 : 1;
    int negative = 0;
    for (int n = 0; n < count; ++n) {
        negative += read_value(lattice, n % 2, n / 2 % 2, n / 4) < 0.0;
    }
    return find_common_sign(negative, count);
}

bool ppic_may_rest_on_zeros(const level_lattice *lattice, const double range[2])
{
    const bool ends_at_zero = range[0] == 0.0 || range[1] == 0.0;
    const int far = lattice->at_nodes;
    if (!ends_at_zero && read_value(lattice, 0, 0, 0) != 0.0 &&
        read_value(lattice, far, far, far) != 0.0) {
        return false;
    }
    size_t zeros = 0, count = 0;
    for (int n = 0; n < LEVEL_POWERS * LEVEL_POWERS; ++n) {
        const int i = n % LEVEL_POWERS, j = n / LEVEL_POWERS;
        for (int k = 0; k < count_line(lattice->at_nodes, i, j); ++k, ++count) {
            zeros += read_value(lattice, i, j, k) == 0.0;
        }
    }
    return has_many_zeros(zeros, count, !ends_at_zero);
}

/* Newton's divided differences along each axis in turn, and then his form multiplied out. Each entry
 * needs only those before it on its lines, so both stay within the stencil. */
#include "level/lattice.h"

#include "geometry/numbers.h"

/* Points end at a cell that is so many times wider or narrower: their places would merge. */
#define MOST_WIDTH_RATIO 1e6

/* Terms that are this small beside the slope are rounding. */
#define LINEAR_ROUNDING 1e-12

static void add_entry(int32_t step, double place, lattice_axis *axis)
{
    const int n = axis->count++;
    axis->steps[n] = step;
    axis->places[n] = place;
    axis->ends[step > 0] = n;
    for (int m = 1; m <= n; ++m) {
        axis->over_gaps[m][n] = 1.0 / (place - axis->places[n - m]);
    }
}

void ppic_lay_lattice_axis(bool at_nodes, const int32_t reach[2], const double *widths,
                           lattice_axis *axis)
{
    memset(axis, 0, sizeof *axis);
    add_entry(0, at_nodes && widths != NULL ? -0.5 : 0.0, axis);
    if (widths == NULL) {
        return;
    }
    if (at_nodes) {
        add_entry(1, 0.5, axis);
    }
    double covered[2] = {0.5, 0.5};
    bool has_ended[2] = {false, false};
    for (int n = 2; n < 2 * MOST_REACH + 2; ++n) {
        const int side = n % 2, sign = 2 * side - 1, step = sign * (n / 2);
        has_ended[side] = has_ended[side] || n / 2 > reach[side] ||
                          widths[step] > MOST_WIDTH_RATIO * widths[0] ||
                          widths[0] > MOST_WIDTH_RATIO * widths[step];
        if (!has_ended[side]) {
            const double width = widths[step] / widths[0];
            add_entry(step + (at_nodes ? side : 0),
                      sign * (covered[side] + (at_nodes ? width : 0.5 * width)), axis);
            covered[side] += width;
        }
    }
}

static inline double read_value(const level_lattice *lattice, int i, int j, int k)
{
    const ptrdiff_t(*offsets)[LEVEL_POWERS] = lattice->offsets;
    return lattice->values[offsets[0][i] + offsets[1][j] + offsets[2][k]];
}

/* NOLINTBEGIN(bugprone-macro-parentheses): it declares them. */
#define FOR_EACH_LINE(j, k, at_nodes)                                                              \
    UNROLLED                                                                                       \
    for (int j = 0; (j) < LEVEL_POWERS; ++(j))                                                     \
        UNROLLED                                                                                   \
    for (int k = 0; (k) < count_line(at_nodes, j, 0); ++(k))
/* NOLINTEND(bugprone-macro-parentheses) */

WIDE_INLINE double *find_entry(level_polynomial *phi, int axis, int n, int j, int k)
{
    return axis == 0 ? &phi->of[n][j][k] : axis == 1 ? &phi->of[j][n][k] : &phi->of[j][k][n];
}

WIDE_INLINE void divide_differences(bool at_nodes, int axis, const lattice_axis *along,
                                    level_polynomial *phi)
{
    FOR_EACH_LINE (j, k, at_nodes) {
        UNROLLED
        for (int m = 1; m < count_line(at_nodes, j, k); ++m) {
            UNROLLED
            for (int n = count_line(at_nodes, j, k) - 1; n >= m; --n) {
                double *entry = find_entry(phi, axis, n, j, k);
                *entry = (*entry - *find_entry(phi, axis, n - 1, j, k)) * along->over_gaps[m][n];
            }
        }
    }
}

WIDE_INLINE void multiply_out(bool at_nodes, int axis, const lattice_axis *along,
                              level_polynomial *phi)
{
    FOR_EACH_LINE (j, k, at_nodes) {
        /* The first of the cells lies at 0, and changes nothing. */
        UNROLLED
        for (int m = count_line(at_nodes, j, k) - 2; m >= !at_nodes; --m) {
            UNROLLED
            for (int n = m; n < count_line(at_nodes, j, k) - 1; ++n) {
                *find_entry(phi, axis, n, j, k) -=
                    along->places[m] * *find_entry(phi, axis, n + 1, j, k);
            }
        }
    }
}

/* Also gives the least value and the greatest. The terms beyond degree 4 become the doubt. */
WIDE_INLINE void interpolate(bool at_nodes, const level_lattice *lattice, level_polynomial *phi,
                             double range[2])
{
    double low = read_value(lattice, 0, 0, 0), high = low;
    memset(phi, 0, sizeof *phi);
    FOR_EACH_LINE (i, j, at_nodes) {
        UNROLLED
        for (int k = 0; k < count_line(at_nodes, i, j); ++k) {
            phi->of[i][j][k] = read_value(lattice, i, j, k);
            low = smaller(low, phi->of[i][j][k]);
            high = larger(high, phi->of[i][j][k]);
        }
    }
    const double scale = ppic_find_level_scale(larger(high, -low));
    FOR_EACH_LINE (i, j, at_nodes) {
        UNROLLED
        for (int k = 0; k < count_line(at_nodes, i, j); ++k) {
            phi->of[i][j][k] *= scale;
        }
    }
    UNROLLED
    for (int axis = 0; axis < 3; ++axis) {
        divide_differences(at_nodes, axis, &lattice->axes[axis], phi);
    }
    UNROLLED
    for (int axis = 0; axis < 3; ++axis) {
        multiply_out(at_nodes, axis, &lattice->axes[axis], phi);
    }
    double dropped = 0.0;
    FOR_EACH_LINE (i, j, at_nodes) {
        UNROLLED
        for (int k = 0; k < count_line(at_nodes, i, j); ++k) {
            dropped += i + j + k > LEVEL_DEGREE ? fabs(phi->of[i][j][k]) : 0.0;
        }
    }
    phi->doubt = ldexp(dropped, -LEVEL_DEGREE) + lattice->rounding;
    range[0] = low;
    range[1] = high;
}

/* Whether the cells across a face have the opposite values, and those behind have the same sign. The
 * surface then lies in that face, however steep the profile across it, as that of a tanh is. */
static bool lies_in_face(const level_lattice *lattice, int axis, int entry)
{
    const bool is_liquid = read_value(lattice, 0, 0, 0) < 0.0;
    for (int line = 0; line < 9; ++line) {
        double values[3];
        for (int n = 0; n < 3; ++n) {
            int at[3];
            at[axis] = n;
            at[(axis + 1) % 3] = line % 3;
            at[(axis + 2) % 3] = line / 3;
            values[n] = read_value(lattice, at[0], at[1], at[2]);
        }
        if (fabs(values[0] + values[entry]) >= 4.0 * lattice->rounding * fabs(values[0]) ||
            (values[0] < 0.0) != is_liquid || (values[3 - entry] < 0.0) != is_liquid) {
            return false;
        }
    }
    return true;
}

static bool lies_in_any_face(const level_lattice *lattice)
{
    const double own = read_value(lattice, 0, 0, 0);
    for (int n = 0; n < 6; ++n) {
        const int axis = n / 2, entry = 1 + n % 2;
        const ptrdiff_t *offsets = lattice->offsets[axis];
        const double beyond = lattice->values[lattice->offsets[0][0] + lattice->offsets[1][0] +
                                              lattice->offsets[2][0] + offsets[entry] - offsets[0]];
        if (fabs(own + beyond) < 4.0 * lattice->rounding * fabs(own) &&
            fabs(fabs(lattice->axes[axis].places[entry]) - 1.0) <= lattice->rounding &&
            lies_in_face(lattice, axis, entry)) {
            return true;
        }
    }
    return false;
}

/* The cube's corners lie beyond the stencil, so they share its extremes only on a plateau. */
static bool may_be_clipped(const level_lattice *lattice, const double range[2])
{
    const lattice_axis *axes = lattice->axes;
    for (int n = 0; n < 8; ++n) {
        const double corner =
            read_value(lattice, axes[0].ends[n % 2], axes[1].ends[n / 2 % 2], axes[2].ends[n / 4]);
        if (corner == range[corner > 0.0]) {
            return true;
        }
    }
    return false;
}

bool ppic_interpolate_lattice(const level_lattice *lattice, level_polynomial *phi)
{
    static const double half[3] = {0.5, 0.5, 0.5};
    double range[2], sizes[LEVEL_POWERS];
    if (lattice->at_nodes) {
        interpolate(true, lattice, phi, range);
    } else {
        interpolate(false, lattice, phi, range);
    }
    ppic_bound_terms(phi, half, sizes);
    const bool has_one_sign = range[0] >= 0.0 || range[1] <= 0.0;
    const double bend = sizes[2] + sizes[3] + sizes[4];
    if (has_one_sign && !is_nearly_quadratic(sizes)) {
        make_constant(range[0] < 0.0 ? -1.0 : 1.0, phi);
    } else if (!lattice->at_nodes && lies_in_any_face(lattice)) {
        make_constant(phi->of[0][0][0], phi);
    } else if (sizes[0] < sizes[1] + 2.0 * bend && bend > LINEAR_ROUNDING * sizes[1]) {
        return !may_be_clipped(lattice, range);
    }
    return true;
}

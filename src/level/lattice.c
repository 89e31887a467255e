/* Newton's divided differences along each axis in turn, and then his form multiplied out. Each
 * entry needs only those before it on its lines, so both stay within the stencil. */
#include "level/lattice.h"

#include "level/lattice_signs.h"

/* Points end at a cell that is so many times wider or narrower: their places would merge. */
#define MOST_WIDTH_RATIO 1e6

/* Terms that are this small beside the slope are rounding. */
#define LINEAR_ROUNDING 1e-12

/* Cubic and quartic terms that are this small beside the slope hide no jump. */
#define SMOOTH_SHARE 1e-3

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

/* Each of the four forms is compiled by itself, with its loops unrolled. */
typedef struct stencil_form {
    bool at_nodes, is_flat; /* Along z. */
} stencil_form;

WIDE_INLINE bool is_in_stencil(stencil_form form, int i, int j, int k)
{
    return k < count_line(form.at_nodes, i, j) && (k == 0 || !form.is_flat);
}

/* The loops have fixed bounds, or Clang unrolls them badly. */
/* NOLINTBEGIN(bugprone-macro-parentheses): it declares them. */
#define FOR_EACH_ENTRY(i, j, k)                                                                    \
    UNROLLED                                                                                       \
    for (int i = 0; (i) < LEVEL_POWERS; ++(i))                                                     \
        UNROLLED                                                                                   \
    for (int j = 0; (j) < LEVEL_POWERS; ++(j))                                                     \
        UNROLLED                                                                                   \
    for (int k = 0; (k) < LEVEL_POWERS; ++(k))
/* NOLINTEND(bugprone-macro-parentheses) */

/* Of the first `count` values, `stride` apart. */
WIDE_INLINE void divide_differences(const lattice_axis *along, int count, ptrdiff_t stride,
                                    double *line)
{
    UNROLLED
    for (int m = 1; m < LEVEL_POWERS; ++m) {
        UNROLLED
        for (int n = LEVEL_POWERS - 1; n > 0; --n) {
            if (n >= m && n < count) {
                line[n * stride] =
                    (line[n * stride] - line[(n - 1) * stride]) * along->over_gaps[m][n];
            }
        }
    }
}

/* The first of the cells lies at 0, and changes nothing. */
WIDE_INLINE void multiply_out(bool at_nodes, const lattice_axis *along, int count, ptrdiff_t stride,
                              double *line)
{
    UNROLLED
    for (int m = LEVEL_POWERS - 2; m >= 0; --m) {
        UNROLLED
        for (int n = 0; n < LEVEL_POWERS - 1; ++n) {
            if (n >= m && n + 1 < count && (m > 0 || at_nodes)) {
                line[n * stride] -= along->places[m] * line[(n + 1) * stride];
            }
        }
    }
}

/* Where the line along an axis starts, at these entries of the other two. */
WIDE_INLINE int find_line(int axis, int j, int k)
{
    const int first = axis == 0 ? j : j * LEVEL_POWERS;
    return axis == 2 ? (first + k) * LEVEL_POWERS : first * LEVEL_POWERS + k;
}

/* One of those two on each line along an axis. */
WIDE_INLINE void sweep_lines(stencil_form form, const level_lattice *lattice, int axis,
                             bool divides, level_polynomial *phi)
{
    const ptrdiff_t stride = axis == 0 ? LEVEL_POWERS * LEVEL_POWERS : axis == 1 ? LEVEL_POWERS : 1;
    UNROLLED
    for (int j = 0; j < LEVEL_POWERS; ++j) {
        UNROLLED
        for (int k = 0; k < LEVEL_POWERS; ++k) {
            const int count =
                form.is_flat && (axis == 2 || k > 0) ? 0 : count_line(form.at_nodes, j, k);
            double *line = (double *)phi->of + find_line(axis, j, k);
            if (divides) {
                divide_differences(&lattice->axes[axis], count, stride, line);
            } else {
                multiply_out(form.at_nodes, &lattice->axes[axis], count, stride, line);
            }
        }
    }
}

/* Gives the least value and the greatest, and scales all to order 1. */
WIDE_INLINE void read_stencil(stencil_form form, const level_lattice *lattice,
                              level_polynomial *phi, double range[2])
{
    double low = read_value(lattice, 0, 0, 0), high = low;
    memset(phi, 0, sizeof *phi);
    FOR_EACH_ENTRY (i, j, k) {
        if (is_in_stencil(form, i, j, k)) {
            phi->of[i][j][k] = read_value(lattice, i, j, k);
            low = smaller(low, phi->of[i][j][k]);
            high = larger(high, phi->of[i][j][k]);
        }
    }
    const double scale = ppic_find_level_scale(larger(high, -low));
    FOR_EACH_ENTRY (i, j, k) {
        if (is_in_stencil(form, i, j, k)) {
            phi->of[i][j][k] *= scale;
        }
    }
    range[0] = low;
    range[1] = high;
}

/* The terms beyond degree 4 become the doubt: twice what they can add within the cell. */
WIDE_INLINE void interpolate(stencil_form form, const level_lattice *lattice, level_polynomial *phi,
                             double range[2])
{
    read_stencil(form, lattice, phi, range);
    sweep_lines(form, lattice, 0, true, phi);
    sweep_lines(form, lattice, 1, true, phi);
    sweep_lines(form, lattice, 2, true, phi);
    sweep_lines(form, lattice, 0, false, phi);
    sweep_lines(form, lattice, 1, false, phi);
    sweep_lines(form, lattice, 2, false, phi);
    double dropped = 0.0;
    FOR_EACH_ENTRY (i, j, k) {
        if (i + j + k > LEVEL_DEGREE && is_in_stencil(form, i, j, k)) {
            dropped += fabs(phi->of[i][j][k]);
        }
    }
    phi->doubt = dropped / 16.0 + lattice->rounding;
}

bool ppic_interpolate_lattice(const level_lattice *lattice, level_polynomial *phi)
{
    static const double half[3] = {0.5, 0.5, 0.5};
    const bool is_flat = lattice->axes[2].count == 1;
    double range[2], sizes[LEVEL_POWERS];
    const int sign = ppic_find_plain_sign(lattice);
    if (sign != 0) {
        make_constant(sign, phi);
        return true;
    }
    if (lattice->at_nodes && is_flat) {
        interpolate((stencil_form){true, true}, lattice, phi, range);
    } else if (lattice->at_nodes) {
        interpolate((stencil_form){true, false}, lattice, phi, range);
    } else if (is_flat) {
        interpolate((stencil_form){false, true}, lattice, phi, range);
    } else {
        interpolate((stencil_form){false, false}, lattice, phi, range);
    }
    ppic_bound_terms(phi, half, sizes);
    const double bend = sizes[2] + sizes[3] + sizes[4];
    if (bend > LINEAR_ROUNDING * sizes[1] && ppic_may_rest_on_zeros(lattice, range)) {
        return false;
    }
    if ((range[0] >= 0.0 || range[1] <= 0.0) && !is_nearly_quadratic(sizes)) {
        make_constant(ppic_find_own_sign(lattice) > 0 ? 1.0 : -1.0, phi);
    } else if (sizes[0] < sizes[1] + 2.0 * bend && bend > LINEAR_ROUNDING * sizes[1]) {
        return !ppic_may_be_clipped(lattice, range) &&
               (sizes[3] + sizes[4] < SMOOTH_SHARE * sizes[1] || !ppic_may_jump(lattice, range));
    }
    return true;
}

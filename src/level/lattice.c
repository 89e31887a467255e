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

WIDE_INLINE int count_entries(stencil_form form, int axis, int j, int k)
{
    const int count = count_line(form.at_nodes, j, k);
    return !form.is_flat ? count : axis == 2 ? count > 0 : k == 0 ? count : 0;
}

/* NOLINTBEGIN(bugprone-macro-parentheses): it declares them. */
#define FOR_EACH_LINE(j, k)                                                                        \
    UNROLLED                                                                                       \
    for (int j = 0; (j) < LEVEL_POWERS; ++(j))                                                     \
        UNROLLED                                                                                   \
    for (int k = 0; (k) < LEVEL_POWERS; ++(k))
/* NOLINTEND(bugprone-macro-parentheses) */

WIDE_INLINE double *find_entry(level_polynomial *phi, int axis, int n, int j, int k)
{
    return axis == 0 ? &phi->of[n][j][k] : axis == 1 ? &phi->of[j][n][k] : &phi->of[j][k][n];
}

WIDE_INLINE void divide_differences(stencil_form form, int axis, const lattice_axis *along,
                                    level_polynomial *phi)
{
    FOR_EACH_LINE (j, k) {
        UNROLLED
        for (int m = 1; m < count_entries(form, axis, j, k); ++m) {
            UNROLLED
            for (int n = count_entries(form, axis, j, k) - 1; n >= m; --n) {
                double *entry = find_entry(phi, axis, n, j, k);
                *entry = (*entry - *find_entry(phi, axis, n - 1, j, k)) * along->over_gaps[m][n];
            }
        }
    }
}

WIDE_INLINE void multiply_out(stencil_form form, int axis, const lattice_axis *along,
                              level_polynomial *phi)
{
    FOR_EACH_LINE (j, k) {
        /* The first of the cells lies at 0, and changes nothing. */
        UNROLLED
        for (int m = count_entries(form, axis, j, k) - 2; m >= !form.at_nodes; --m) {
            UNROLLED
            for (int n = m; n < count_entries(form, axis, j, k) - 1; ++n) {
                *find_entry(phi, axis, n, j, k) -=
                    along->places[m] * *find_entry(phi, axis, n + 1, j, k);
            }
        }
    }
}

/* Also gives the least value and the greatest. The terms beyond degree 4 become the doubt:
 * twice what they can add within the cell. */
WIDE_INLINE void interpolate(stencil_form form, const level_lattice *lattice, level_polynomial *phi,
                             double range[2])
{
    double low = read_value(lattice, 0, 0, 0), high = low;
    memset(phi, 0, sizeof *phi);
    FOR_EACH_LINE (i, j) {
        UNROLLED
        for (int k = 0; k < count_entries(form, 2, i, j); ++k) {
            phi->of[i][j][k] = read_value(lattice, i, j, k);
            low = smaller(low, phi->of[i][j][k]);
            high = larger(high, phi->of[i][j][k]);
        }
    }
    const double scale = ppic_find_level_scale(larger(high, -low));
    FOR_EACH_LINE (i, j) {
        UNROLLED
        for (int k = 0; k < count_entries(form, 2, i, j); ++k) {
            phi->of[i][j][k] *= scale;
        }
    }
    UNROLLED
    for (int axis = 0; axis < 3; ++axis) {
        divide_differences(form, axis, &lattice->axes[axis], phi);
    }
    UNROLLED
    for (int axis = 0; axis < 3; ++axis) {
        multiply_out(form, axis, &lattice->axes[axis], phi);
    }
    double dropped = 0.0;
    FOR_EACH_LINE (i, j) {
        UNROLLED
        for (int k = 0; k < count_entries(form, 2, i, j); ++k) {
            dropped += i + j + k > LEVEL_DEGREE ? fabs(phi->of[i][j][k]) : 0.0;
        }
    }
    phi->doubt = dropped / 16.0 + lattice->rounding;
    range[0] = low;
    range[1] = high;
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
    if ((range[0] >= 0.0 || range[1] <= 0.0) && !is_nearly_quadratic(sizes)) {
        make_constant(range[0] < 0.0 ? -1.0 : 1.0, phi);
    } else if (sizes[0] < sizes[1] + 2.0 * bend && bend > LINEAR_ROUNDING * sizes[1]) {
        return !ppic_may_be_clipped(lattice, range) &&
               (sizes[3] + sizes[4] < SMOOTH_SHARE * sizes[1] || !ppic_may_jump(lattice, range));
    }
    return true;
}

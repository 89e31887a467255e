/* Newton's method finds the height on 5 by 5 columns at Gauss's points. Its expansion in Legendre's
 * polynomials follows by quadrature. The terms up to degree 2 are the nearest paraboloid, and those
 * of degrees 3 and 4 are the rest. */
#include "level/heights.h"

enum { SIDE = 5, COLUMNS = SIDE * SIDE, PADDED_COLUMNS = 32, MOST_STEPS = 8 };

/* The columns span a square of this many times the box's rms half width, about as its sections do.
 */
#define SPAN 1.25

/* In spans. Newton's method squares it. */
#define LAST_STEP 1e-5

/* As a share of the slope at the origin. Below it, a column is taken to have no single root. */
#define LEAST_RISE 0.1

#define G1 0.5384693101056831
#define G2 0.906179845938664
#define GAUSS_POINTS -G2, -G1, 0.0, G1, G2
#define FIVE(x) x, x, x, x, x

static const double column_x[PADDED_COLUMNS] = {FIVE(-G2), FIVE(-G1), FIVE(0.0), FIVE(G1),
                                                FIVE(G2)};
static const double column_y[PADDED_COLUMNS] = {GAUSS_POINTS, GAUSS_POINTS, GAUSS_POINTS,
                                                GAUSS_POINTS, GAUSS_POINTS};
static const double gauss_weights[SIDE] = {0.23692688505618908, 0.47862867049936647,
                                           0.5688888888888889, 0.47862867049936647,
                                           0.23692688505618908};

/* The coefficient of t^i in P_n. */
static const double legendre[SIDE][SIDE] = {
    {1.0}, {0.0, 1.0}, {-0.5, 0.0, 1.5}, {0.0, -1.5, 0.0, 2.5}, {0.375, 0.0, -3.75, 0.0, 4.375}};

/* What the height at a Gauss point adds to the coefficient of P_n. Compilers fold it. */
WIDE_INLINE double weigh_height(int n, int point)
{
    const double t = column_y[point], *p = legendre[n];
    return (n + 0.5) * gauss_weights[point] *
           (p[0] + t * (p[1] + t * (p[2] + t * (p[3] + t * p[4]))));
}

/* The derivative along the normal, and whether it stays positive in the box. */
static bool find_rise(const level_polynomial *phi, const double normal[3], const double half[3],
                      level_polynomial *rise)
{
    double powers[3][LEVEL_DEGREE], change = 0.0;
    for (int axis = 0; axis < 3; ++axis) {
        const double h = half[axis], listed[LEVEL_DEGREE] = {1.0, h, h * h, h * h * h};
        memcpy(powers[axis], listed, sizeof listed);
    }
    FOR_EACH_TERM (i, j, k, LEVEL_DEGREE - 1) {
        const double term = (i + 1) * normal[0] * phi->of[i + 1][j][k] +
                            (j + 1) * normal[1] * phi->of[i][j + 1][k] +
                            (k + 1) * normal[2] * phi->of[i][j][k + 1];
        rise->of[i][j][k] = term;
        change += i + j + k > 0 ? fabs(term) * (powers[0][i] * powers[1][j] * powers[2][k]) : 0.0;
    }
    return change < (1.0 - LEAST_RISE) * rise->of[0][0][0];
}

typedef struct column_search {
    const level_polynomial *phi, *rise;
    const level_heights *plane;
    double span;
} column_search;

/* One step in each of some columns. Returns the longest, or HUGE_VAL if one has gone astray. */
static double step_columns(const column_search *search, int count, double heights[PADDED_COLUMNS])
{
    const double(*axes)[3] = search->plane->axes;
    const wide least_rise = splat(LEAST_RISE * search->plane->slope);
    const wide farthest = splat(4.0 * search->span);
    wide longest = splat(0.0);
    for (int first = 0; first < count; first += WIDE_LANES) {
        const wide x = search->span * wide_load(column_x + first);
        const wide y = search->span * wide_load(column_y + first), z = wide_load(heights + first);
        wide p[3];
        UNROLLED
        for (int i = 0; i < 3; ++i) {
            p[i] = mad(x, splat(axes[0][i]), mad(y, splat(axes[1][i]), z * axes[2][i]));
        }
        const wide rise = evaluate_wide(search->rise, LEVEL_DEGREE - 1, p);
        const wide step = evaluate_wide(search->phi, LEVEL_DEGREE, p) / wide_max(rise, least_rise);
        if (any_lane(mask_or(is_less(rise, least_rise), is_less(farthest, wide_abs(z - step))))) {
            return HUGE_VAL;
        }
        wide_store(heights + first, z - step);
        longest = wide_max(longest, wide_abs(step));
    }
    return highest_lane(longest);
}

/* The coefficient of P_i(x) P_j(y), for i + j up to 4. Along a flat x there is one row of heights.
 */
WIDE_INLINE void expand_heights(const double *heights, bool is_flat, double terms[SIDE][SIDE])
{
    double rows[SIDE][SIDE];
    for (int row = 0; row < (is_flat ? 1 : SIDE); ++row) {
        UNROLLED
        for (int j = 0; j < SIDE; ++j) {
            double sum = 0.0;
            UNROLLED
            for (int n = 0; n < SIDE; ++n) {
                sum += weigh_height(j, n) * heights[SIDE * row + n];
            }
            rows[row][j] = sum;
        }
    }
    FOR_EACH_MONOMIAL (i, j, LEVEL_DEGREE) {
        double sum = is_flat && i == 0 ? rows[0][j] : 0.0;
        UNROLLED
        for (int n = 0; n < SIDE; ++n) {
            sum += is_flat ? 0.0 : weigh_height(i, n) * rows[n][j];
        }
        terms[i][j] = sum;
    }
}

WIDE_INLINE void add_monomials(int i, int j, double term, double *sums)
{
    UNROLLED
    for (int a = i % 2; a <= i; a += 2) {
        UNROLLED
        for (int b = j % 2; b <= j; b += 2) {
            sums[monomial(a, b)] += legendre[i][a] * legendre[j][b] * term;
        }
    }
}

static void split_heights(const double *heights, bool is_flat, double span, level_heights *found)
{
    double terms[SIDE][SIDE], low[QUARTIC_TERMS] = {0.0}, high[QUARTIC_TERMS] = {0.0};
    double shrink[SIDE] = {1.0, 1.0 / span}, size = 0.0;
    expand_heights(heights, is_flat, terms);
    FOR_EACH_MONOMIAL (i, j, LEVEL_DEGREE) {
        add_monomials(i, j, terms[i][j], i + j <= 2 ? low : high);
        size += i + j <= 2 ? 0.0 : fabs(terms[i][j]);
    }
    for (int n = 2; n < SIDE; ++n) {
        shrink[n] = shrink[n - 1] * shrink[1];
    }
    FOR_EACH_MONOMIAL (i, j, LEVEL_DEGREE) {
        found->rest[monomial(i, j)] = shrink[i + j] * high[monomial(i, j)];
    }
    FOR_EACH_MONOMIAL (i, j, 2) {
        found->paraboloid[monomial(i, j)] += shrink[i + j] * low[monomial(i, j)];
    }
    found->rest_size = size;
}

bool WIDE(ppic_bend_level_plane)(const level_polynomial *phi, const double half[3],
                                 level_heights *found)
{
    const int extents = (half[0] > 0.0) + (half[1] > 0.0) + (half[2] > 0.0);
    const int count = extents < 3 ? SIDE : COLUMNS;
    level_polynomial rise;
    const column_search search = {phi, &rise, found, SPAN * sqrt(dot(half, half) / extents)};
    const double level = found->paraboloid[0];
    if (!find_rise(phi, found->axes[2], half, &rise)) {
        return false;
    }
    double heights[PADDED_COLUMNS], step = HUGE_VAL;
    for (int n = 0; n < PADDED_COLUMNS; ++n) {
        heights[n] = level;
    }
    for (int steps = 0; step > LAST_STEP * search.span; ++steps) {
        step = step_columns(&search, count, heights);
        if (step == HUGE_VAL || steps == MOST_STEPS) {
            return false;
        }
    }
    /* Counting from the plane keeps the quadrature's rounding out of a plane's terms. */
    for (int n = 0; n < count; ++n) {
        heights[n] -= level;
    }
    split_heights(heights, extents < 3, search.span, found);
    return true;
}

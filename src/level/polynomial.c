#include "level/polynomial.h"

#include <float.h>

double ppic_find_level_scale(double largest)
{
    int exponent = 0;
    (void)frexp(larger(largest, DBL_MIN), &exponent);
    return ldexp(1.0, -exponent);
}

static inline void list_powers(const double point[3], double powers[3][LEVEL_POWERS])
{
    UNROLLED
    for (int axis = 0; axis < 3; ++axis) {
        powers[axis][0] = 1.0;
        UNROLLED
        for (int n = 1; n < LEVEL_POWERS; ++n) {
            powers[axis][n] = powers[axis][n - 1] * point[axis];
        }
    }
}

void ppic_bound_terms(const level_polynomial *phi, const double half[3], double sizes[LEVEL_POWERS])
{
    double powers[3][LEVEL_POWERS], sums[LEVEL_POWERS] = {0.0};
    list_powers(half, powers);
    FOR_EACH_TERM (i, j, k, LEVEL_DEGREE) {
        sums[i + j + k] += fabs(phi->of[i][j][k]) * (powers[0][i] * powers[1][j] * powers[2][k]);
    }
    memcpy(sizes, sums, sizeof sums);
}

double ppic_evaluate_level(const level_polynomial *phi, const double point[3])
{
    double powers[3][LEVEL_POWERS], sum = 0.0;
    list_powers(point, powers);
    FOR_EACH_TERM (i, j, k, LEVEL_DEGREE) {
        sum += phi->of[i][j][k] * (powers[0][i] * powers[1][j] * powers[2][k]);
    }
    return sum;
}

/* Horner's rule, repeated, on each line of terms along the axis. */
void ppic_shift_level(int axis, double step, level_polynomial *phi)
{
    static const ptrdiff_t strides[3] = {(ptrdiff_t)LEVEL_POWERS * LEVEL_POWERS, LEVEL_POWERS, 1};
    const ptrdiff_t along = strides[axis];
    FOR_EACH_MONOMIAL (i, j, LEVEL_DEGREE - 1) {
        double *line =
            (double *)phi->of + i * strides[(axis + 1) % 3] + j * strides[(axis + 2) % 3];
        for (int done = 0; done < LEVEL_DEGREE - i - j; ++done) {
            for (int n = LEVEL_DEGREE - i - j - 1; n >= done; --n) {
                line[n * along] += step * line[(n + 1) * along];
            }
        }
    }
}

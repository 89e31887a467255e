/* As the fluids are alike, the surface is a sheet of force in one uniform fluid, whose Fourier
 * modes k each obey (s + viscosity k^2) u = force. The box has only the modes k = 2 pi m, for
 * integer vectors m. A wave Y on the surface then has
 *
 *     s + stiffness * sum over k of W(k) / (s + viscosity k^2) = 0,
 *
 * where the stiffness is the change of tension * curvature per amplitude, and W is the square of
 * the solenoidal part of the transform of Y n on the surface, over the integral of Y^2. In an
 * unbounded fluid the sum becomes an integral, which gives Lamb's and Tomotika's results. */
#define _XOPEN_SOURCE 700 /* for the Bessel function j1 */

#include "theory.h"

#include "common/program.h"

#include <stdlib.h>

#ifdef __MINGW32__
double j1(double x); /* Its math.h hides this from strict C99. */
#endif

/* The sum runs over |m| <= MOST_WAVES. With viscosity, the rest falls off as its inverse cube. */
enum { MOST_WAVES = 128, SHELLS = MOST_WAVES * MOST_WAVES + 1, ITERATIONS = 40 };

/* How many vectors differ from m >= 0 in signs alone. */
static double count_mirrors(int mx, int my, int mz)
{
    return (mx > 0 ? 2.0 : 1.0) * (my > 0 ? 2.0 : 1.0) * (mz > 0 ? 2.0 : 1.0);
}

/* Y = P2(cos theta): W = 180 pi (j2(k r) cos(theta) sin(theta) / k)^2, with theta that of k. */
static double weigh_drop_mode(double radius, double across, double along)
{
    const double k = hypot(across, along);
    const double x = k * radius;
    const double j2 = ((3.0 / (x * x) - 1.0) * sin(x) - 3.0 * cos(x) / x) / x;
    const double root = j2 * across * along / (k * k * k);
    return 180.0 * PI * root * root;
}

/* Y = cos(along z): W = pi r (J1(across r) along / k)^2. */
static double weigh_jet_mode(double radius, double across, double along)
{
    const double root = j1(across * radius) * along / hypot(across, along);
    return PI * radius * root * root;
}

/* Sums W by |m|^2. */
static void weigh_shells(const flow_case *setup, double *weights)
{
    const int jet = setup->kind == JET;
    for (int mz = 1; mz <= (jet ? 1 : MOST_WAVES); ++mz) {
        for (int my = 0; my <= MOST_WAVES; ++my) {
            for (int mx = 0; mx * mx + my * my + mz * mz < SHELLS; ++mx) {
                const double across = 2.0 * PI * sqrt(mx * mx + my * my);
                weights[mx * mx + my * my + mz * mz] +=
                    count_mirrors(mx, my, mz) *
                    (jet ? weigh_jet_mode : weigh_drop_mode)(setup->radius, across, 2.0 * PI * mz);
            }
        }
    }
}

double complex predict_exponent(const flow_case *setup, double viscosity)
{
    const double bend = 1.0 / (setup->radius * setup->radius);
    const double stiffness = TENSION * (setup->kind == JET ? 4.0 * PI * PI - bend : 4.0 * bend);
    double *weights = allocate(SHELLS, sizeof *weights);
    weigh_shells(setup, weights);
    double complex s = csqrt(-stiffness);
    for (int iteration = 0; iteration < ITERATIONS; ++iteration) {
        double complex mobility = 0.0;
        for (int shell = 1; shell < SHELLS; ++shell) {
            mobility += weights[shell] * s / (s + viscosity * 4.0 * PI * PI * shell);
        }
        s = setup->kind == JET ? csqrt(-stiffness * mobility) : I * csqrt(stiffness * mobility);
    }
    free(weights);
    return s;
}

/* Prony's method: least squares for a[n + 2 lag] = p a[n + lag] + q a[n]. */
double complex fit_exponent(const double *amplitudes, int count, double interval)
{
    const int lag = count / 8;
    double products[2][3] = {{0.0}};
    for (int n = 0; n + 2 * lag < count; ++n) {
        for (int row = 0; row < 2; ++row) {
            for (int column = 0; column < 3; ++column) {
                products[row][column] += amplitudes[n + row * lag] * amplitudes[n + column * lag];
            }
        }
    }
    const double *first = products[0];
    const double *second = products[1];
    const double determinant = first[0] * second[1] - first[1] * second[0];
    const double p = (first[0] * second[2] - first[2] * second[0]) / determinant;
    const double q = (first[2] * second[1] - first[1] * second[2]) / determinant;
    return clog(0.5 * p + csqrt(0.25 * p * p + q)) / (lag * interval);
}

/* Alone, the drop moves at U = -2 R G / (15 viscosity), and the flow outside it is a potential
 * dipole. The dipoles of its images cancel in each shell of a cubic lattice. What remains is the
 * uniform flow that keeps the box's mean velocity at 0: -U times the drop's share of the box. */
double predict_migration(const flow_case *setup)
{
    const double r = setup->radius;
    return -2.0 * r * TENSION_GRADIENT / (15.0 * setup->viscosity) *
           (1.0 - 4.0 / 3.0 * PI * r * r * r);
}

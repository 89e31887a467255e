#include "heat.h"

#include "common/program.h"

#include <math.h>

/* A stencil is 5 by 5 cells, which is as far as the library's distance reaches. */
enum { REACH = 2, SPAN = 2 * REACH + 1, STENCIL = SPAN * SPAN };

/* At a depth of x cells in the liquid, the temperature is slope (x + bend x^2) + cubic x^3. */
typedef struct profile {
    double slope, bend, cubic;
} profile;

static void fill_ghosts(const heat_solver *heat, const ppic_field *field)
{
    check(ppic_fill_ghosts(&heat->grid->block, heat->sides, field), "fill the ghosts");
}

static double find_depth(const heat_solver *heat, int i, int j)
{
    return -*at(&heat->geometry->distance, i, j) / heat->grid->spacing;
}

/* A cell has most say for the patch in (i, j) if it lies on the normal through its centroid. */
static double weigh(const heat_solver *heat, int i, int j, int other_i, int other_j)
{
    const ppic_field *centroid = heat->geometry->centroid, *normal = heat->geometry->normal;
    const double x = other_i + 0.5 - *at(&centroid[0], i, j) / heat->grid->spacing;
    const double y = other_j + 0.5 - *at(&centroid[1], i, j) / heat->grid->spacing;
    const double aside = x * *at(&normal[1], i, j) - y * *at(&normal[0], i, j);
    return exp(-aside * aside);
}

/* By least squares. The bend is not free: the interface keeps its temperature, so the Laplacian
 * vanishes there, but for a term of the order of the Stefan number. */
static profile fit_profile(const heat_solver *heat, int i, int j)
{
    const double bend = 0.5 * *at(heat->curvature, i, j) * heat->grid->spacing;
    double aa = 0.0, ab = 0.0, bb = 0.0, a_value = 0.0, b_value = 0.0;
    for (int n = 0; n < STENCIL; ++n) {
        const int k = i + n % SPAN - REACH, l = j + n / SPAN - REACH;
        const double x = find_depth(heat, k, l);
        if (x > 0.0 && x < SPAN) {
            const double weight = weigh(heat, i, j, k, l), a = x + bend * x * x, b = x * x * x;
            aa += weight * a * a;
            ab += weight * a * b;
            bb += weight * b * b;
            a_value += weight * a * *at(&heat->temperature, k, l);
            b_value += weight * b * *at(&heat->temperature, k, l);
        }
    }
    const double determinant = aa * bb - ab * ab;
    if (determinant <= 1e-9 * aa * bb) { /* The liquid is too thin to show two depths. */
        return (profile){aa > 0.0 ? a_value / aa : 0.0, bend, 0.0};
    }
    return (profile){(bb * a_value - ab * b_value) / determinant, bend,
                     (aa * b_value - ab * a_value) / determinant};
}

static void offer_to_vapour(const heat_solver *heat, int i, int j, const profile *fit)
{
    for (int n = 0; n < STENCIL; ++n) {
        const int k = i + n % SPAN - REACH, l = j + n / SPAN - REACH;
        const double x = find_depth(heat, k, l);
        if (x <= 0.0 && x > -SPAN) {
            const double weight = weigh(heat, i, j, k, l);
            *at(&heat->weights, k, l) += weight;
            *at(&heat->sums, k, l) +=
                weight * (fit->slope * (x + fit->bend * x * x) + fit->cubic * x * x * x);
        }
    }
}

void find_gradients(const heat_solver *heat, const ppic_field *gradients)
{
    const int n = heat->grid->cells;
    const ppic_field *normal = heat->geometry->normal;
    fill_ghosts(heat, &heat->temperature);
    for (int cell = 0; cell < n * n; ++cell) {
        const int i = cell % n, j = cell / n;
        *at(gradients, i, j) = *at(&heat->sums, i, j) = *at(&heat->weights, i, j) = 0.0;
    }
    for (int cell = 0; cell < n * n; ++cell) {
        const int i = cell % n, j = cell / n;
        if (*at(&normal[0], i, j) != 0.0 || *at(&normal[1], i, j) != 0.0) {
            const profile fit = fit_profile(heat, i, j);
            *at(gradients, i, j) = fit.slope / heat->grid->spacing;
            offer_to_vapour(heat, i, j, &fit);
        }
    }
    for (int cell = 0; cell < n * n; ++cell) {
        const int i = cell % n, j = cell / n;
        if (*at(&heat->weights, i, j) > 0.0) {
            *at(&heat->temperature, i, j) = *at(&heat->sums, i, j) / *at(&heat->weights, i, j);
        }
    }
    fill_ghosts(heat, &heat->temperature);
}

/* In cells along axis a, from the centre of (i, j) back to where its liquid was. A first-order
 * trace would slide the thermal layer against the interface. */
static double trace_back(const heat_solver *heat, const ppic_flow *flow, int i, int j, int a)
{
    const double scale = flow->time_step / heat->grid->spacing;
    const ptrdiff_t along = flow->velocity[a].stride[a], across = flow->velocity[a].stride[1 - a];
    const double *u = at(&flow->velocity[a], i, j), *v = at(&flow->velocity[1 - a], i, j);
    const double u_mean = 0.5 * (u[0] + u[along]), v_mean = 0.5 * (v[0] + v[across]);
    const ptrdiff_t below = (a == 0 ? j : i) > 0 ? -across : 0;
    const double shear = 0.5 * (u[0] + u[along] - u[below] - u[along + below]);
    return -scale * (u_mean - 0.5 * scale * (u_mean * (u[along] - u[0]) + v_mean * shear));
}

/* Advection and diffusion replace a value by its mean over a Gaussian upstream. These weights have
 * that Gaussian's first four moments, and so are exact for quartics. */
static void find_weights(double mean, double variance, double weights[SPAN])
{
    const double square = mean * mean, second = square + variance;
    const double third = mean * (square + 3.0 * variance);
    const double fourth = square * square + 6.0 * square * variance + 3.0 * variance * variance;
    for (int side = -1; side <= 1; side += 2) {
        weights[REACH + side] = (4.0 * second - fourth + side * (4.0 * mean - third)) / 6.0;
        weights[REACH + 2 * side] = (fourth - second + 2.0 * side * (third - mean)) / 24.0;
    }
    weights[REACH] = 1.0 - (5.0 * second - fourth) / 4.0;
}

void move_heat(const heat_solver *heat, const ppic_flow *flow)
{
    const int n = heat->grid->cells;
    const double fourier = flow->time_step * n * n;
    const ppic_field *old = &heat->sums;
    copy_field(heat->grid, &heat->temperature, old);
    for (int cell = 0; cell < n * n; ++cell) {
        const int i = cell % n, j = cell / n;
        if (find_depth(heat, i, j) > 0.0) {
            double axial[SPAN], radial[SPAN], sum = 0.0;
            find_weights(trace_back(heat, flow, i, j, 0), 2.0 * fourier, axial);
            /* About an axis, the Laplacian's term in 1 / r acts as a drift. */
            find_weights(trace_back(heat, flow, i, j, 1) + fourier / (j + 0.5), 2.0 * fourier,
                         radial);
            for (int l = 0; l < SPAN; ++l) {
                for (int k = 0; k < SPAN; ++k) {
                    sum += axial[k] * radial[l] * *at(old, i + k - REACH, j + l - REACH);
                }
            }
            *at(&heat->temperature, i, j) = sum;
        }
    }
}

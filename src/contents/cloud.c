#include "contents/cloud.h"

#include "reconstruct/least_squares.h"

#include <math.h>

/* Holds what the points leave open, as shares of their weight: the slopes and the bends. */
#define SLOPE_RIDGE 1e-4
#define BEND_RIDGE 1e-2

/* Height counts for less in a distance, so that a bent film keeps its weight. */
#define HEIGHT_SHARE 0.5

/* Beyond any reach, in the middle cell's widths. It keeps fourth powers finite on any grid. */
#define FURTHEST 1e6

/* Keeps the root of a flat blob's covariance finite. */
#define LEAST_VARIANCE 1e-10

void ppic_open_cloud(const cell_frame *middle, const double own[MOMENTS], cloud *points)
{
    const blob phase = ppic_find_blob(own, &middle->bounds);
    points->middle = middle;
    points->count = 0;
    for (int i = 0; i < 3; ++i) {
        points->centre[i] = phase.centre[i];
    }
}

/* From a step in one cell's coordinates to the middle one's, with nothing along a flat axis. */
static void carry_step(const cell_frame *frame, const double step[3], const double offset[3],
                       const cell_frame *middle, double carried[3])
{
    double length[3];
    for (int i = 0; i < 3; ++i) {
        length[i] = dot(frame->from_cell[i], step) + offset[i];
    }
    for (int i = 0; i < 3; ++i) {
        carried[i] = is_flat_axis(middle->flat_axes, i)
                         ? 0.0
                         : clamp(dot(middle->to_cell[i], length), -FURTHEST, FURTHEST);
    }
}

/* The points lie sqrt(3) columns of the covariance's Cholesky factor to either side. */
void ppic_add_to_cloud(const cell_frame *frame, const double offset[3], const double phase[MOMENTS],
                       cloud *points)
{
    static const double no_offset[3] = {0.0, 0.0, 0.0};
    if (phase[0] <= 0.0 || points->count == CLOUD_POINTS) {
        return;
    }
    const blob found = ppic_find_blob(phase, &frame->bounds);
    const double weight =
        smaller(phase[0] * frame->volume / points->middle->volume, FURTHEST) / 6.0;
    double root[3][3] = {{0.0}}, centre[3];
    for (int i = 0; i < 3; ++i) {
        for (int j = 0; j <= i; ++j) {
            const double rest = found.spread[i][j] - dot(root[i], root[j]);
            root[i][j] =
                i == j ? sqrt(larger(rest, LEAST_VARIANCE)) : clamp(rest / root[j][j], -0.5, 0.5);
        }
    }
    carry_step(frame, found.centre, offset, points->middle, centre);
    subtract(centre, points->centre, centre);
    for (int k = 0; k < 3; ++k) {
        const double column[3] = {root[0][k], root[1][k], root[2][k]};
        double arm[3];
        carry_step(frame, column, no_offset, points->middle, arm);
        for (int i = 0; i < 3; ++i) {
            points->points[points->count][i] = centre[i] + sqrt(3.0) * arm[i];
            points->points[points->count + 1][i] = centre[i] - sqrt(3.0) * arm[i];
        }
        points->weights[points->count] = points->weights[points->count + 1] = weight;
        points->count += 2;
    }
}

/* Much as a Gaussian whose deviation is a third of the reach. */
static double taper(double square_over_reach)
{
    const double left = larger(1.0 - square_over_reach, 0.0);
    return left * left * (left * left);
}

double ppic_measure_window(unsigned flat_axes, double reach)
{
    const int flats = count_bits(flat_axes);
    return flats == 0 ? 0.2 * PI * reach * reach : flats == 1 ? 256.0 / 315.0 * reach : 1.0;
}

cloud_form ppic_find_cloud_form(const cloud *points, double reach)
{
    const double shrink = 1.0 / (reach * reach);
    double sums[MOMENTS] = {LEAST_SUM}, spread[3][3];
    for (int n = 0; n < points->count; ++n) {
        const double *p = points->points[n];
        const double weight = points->weights[n] * taper(dot(p, p) * shrink);
        sums[0] += weight;
        UNROLLED
        for (int i = 0; i < 3; ++i) {
            sums[FIRST_MOMENT + i] += weight * p[i];
            UNROLLED
            for (int j = 0; j <= i; ++j) {
                sums[second_moment(i, j)] += weight * p[i] * p[j];
            }
        }
    }
    cloud_form form;
    form.volume = sums[0];
    for (int i = 0; i < 3; ++i) {
        form.mean[i] = sums[FIRST_MOMENT + i] / sums[0];
        for (int j = 0; j <= i; ++j) {
            spread[i][j] = spread[j][i] =
                sums[second_moment(i, j)] / sums[0] - form.mean[i] * form.mean[j];
        }
    }
    ppic_find_principal_axes((const double(*)[3])spread, points->middle->flat_axes, form.variances,
                             form.axes);
    return form;
}

void ppic_fit_cloud(const cloud *points, const double axes[3][3], double reach,
                    double heights[QUADRATIC_TERMS])
{
    const double shrink = 1.0 / (reach * reach);
    double sums[QUARTIC_TERMS] = {LEAST_SUM}, a[TRIANGLE(QUADRATIC_TERMS)];
    double right[QUADRATIC_TERMS] = {0.0};
    for (int n = 0; n < points->count; ++n) {
        const double *p = points->points[n];
        const double x = dot(axes[0], p), y = dot(axes[1], p), z = dot(axes[2], p);
        const double weight =
            points->weights[n] * taper((x * x + y * y + HEIGHT_SHARE * z * z) * shrink);
        const double xs[5] = {weight, weight * x, weight * x * x, weight * x * x * x,
                              weight * x * x * x * x};
        const double ys[5] = {1.0, y, y * y, y * y * y, y * y * y * y};
        FOR_EACH_MONOMIAL (i, j, 4) {
            sums[monomial(i, j)] += xs[i] * ys[j];
        }
        FOR_EACH_MONOMIAL (i, j, 2) {
            right[monomial(i, j)] += xs[i] * ys[j] * z;
        }
    }
    FOR_EACH_MONOMIAL (i, j, 2) {
        const int row = monomial(i, j);
        FOR_EACH_MONOMIAL (k, l, 2) {
            if (monomial(k, l) <= row) {
                ENTRY(a, row, monomial(k, l)) = sums[monomial(i + k, j + l)];
            }
        }
        ENTRY(a, row, row) += sums[0] * (i + j == 2 ? BEND_RIDGE : (i + j) * SLOPE_RIDGE);
        heights[row] = right[row];
    }
    factorise_ridged(QUADRATIC_TERMS, a);
    solve(QUADRATIC_TERMS, a, heights);
}

void ppic_find_cloud_bend(const cloud *points, const cloud_form *form, double reach, double bend[2])
{
    const double shrink = 1.0 / (reach * reach);
    double sums[5] = {LEAST_SUM}, right[2][3] = {{0.0}};
    for (int n = 0; n < points->count; ++n) {
        const double *p = points->points[n];
        const double x = dot(form->axes[0], p);
        const double across[2] = {dot(form->axes[1], p), dot(form->axes[2], p)};
        double term = points->weights[n] * taper(dot(p, p) * shrink);
        UNROLLED
        for (int power = 0; power < 5; ++power) {
            sums[power] += term;
            for (int k = 0; power < 3 && k < 2; ++k) {
                right[k][power] += term * across[k];
            }
            term *= x;
        }
    }
    double a[TRIANGLE(3)] = {sums[0], sums[1], sums[2] + SLOPE_RIDGE * sums[0],
                             sums[2], sums[3], sums[4] + BEND_RIDGE * sums[0]};
    factorise_ridged(3, a);
    for (int k = 0; k < 2; ++k) {
        solve(3, a, right[k]);
        bend[k] = right[k][2];
    }
}

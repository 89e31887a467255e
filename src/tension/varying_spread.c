/* The gradient of tension at a centroid, and the shares in which the ring takes the load. Both are
 * found in the cell's own coordinates, so its aspect does not matter. */
#include "tension/varying_load.h"

#include <math.h>

/* Keeps a say for neighbours that are far larger than the cell. */
#define FAR_WEIGHT 1e-3

/* In cells squared. A ring with less variance along some direction, as in a channel one cell wide,
 * says nothing of the gradient there. An even one has about 0.3. */
#define LEAST_VARIANCE 1e-3

/* In cells. Shares whose centre is this near to the centroid are off by rounding alone. */
#define CENTRED 1e-12

/* The least-squares fit of a linear field to the ring. */
typedef struct ring_fit {
    double weight, mean[3];
    double factors[3], over_pivots[3]; /* L D L' of the covariance: L10, L20 and L21, and 1 / D. */
    double rise[3];                    /* The covariance of place and tension. */
} ring_fit;

/* Nearly exp(-2 r^2), whose mean among equal boxes is close to wherever it is centred. */
static double weigh_place(const double at[3], const double centre[3])
{
    double way[3];
    subtract(at, centre, way);
    const double q = 4.0 / (4.0 + dot(way, way)), q4 = (q * q) * (q * q);
    return q4 * q4 + FAR_WEIGHT * q;
}

static void factorise_covariance(double c[3][3], ring_fit *fit)
{
    double *l = fit->factors, *over = fit->over_pivots;
    over[0] = 1.0 / larger(c[0][0], LEAST_VARIANCE);
    l[0] = c[1][0] * over[0];
    l[1] = c[2][0] * over[0];
    over[1] = 1.0 / larger(c[1][1] - l[0] * c[1][0], LEAST_VARIANCE);
    const double left = c[2][1] - l[1] * c[1][0];
    l[2] = left * over[1];
    over[2] = 1.0 / larger(c[2][2] - l[1] * c[2][0] - l[2] * left, LEAST_VARIANCE);
}

static void divide_by_covariance(const ring_fit *fit, double x[3])
{
    const double *l = fit->factors, *over = fit->over_pivots;
    x[1] -= l[0] * x[0];
    x[2] = (x[2] - l[1] * x[0] - l[2] * x[1]) * over[2];
    x[1] = x[1] * over[1] - l[2] * x[2];
    x[0] = x[0] * over[0] - l[0] * x[1] - l[1] * x[2];
}

static ring_fit fit_ring(const double centre[3], ring_cell *ring, size_t count)
{
    double total = 0.0, rise = 0.0, first[3] = {0.0}, rises[3] = {0.0}, second[3][3] = {{0.0}};
    for (size_t n = 0; n < count; ++n) {
        const double x = ring[n].at[0], y = ring[n].at[1], z = ring[n].at[2];
        const double w = ring[n].weight = weigh_place(ring[n].at, centre);
        const double weighted[3] = {w * x, w * y, w * z};
        total += w;
        rise += w * ring[n].rise;
        for (int i = 0; i < 3; ++i) {
            first[i] += weighted[i];
            rises[i] += weighted[i] * ring[n].rise;
            second[2][i] += weighted[i] * z;
        }
        second[0][0] += weighted[0] * x;
        second[1][0] += weighted[0] * y;
        second[1][1] += weighted[1] * y;
    }
    ring_fit fit = {.weight = total};
    const double over_total = 1.0 / total;
    for (int i = 0; i < 3; ++i) {
        fit.mean[i] = first[i] * over_total;
        fit.rise[i] = (rises[i] - fit.mean[i] * rise) * over_total;
        for (int j = 0; j <= i; ++j) {
            second[i][j] = second[i][j] * over_total - fit.mean[i] * fit.mean[j];
        }
    }
    factorise_covariance(second, &fit);
    return fit;
}

/* The part of a unit cube at `at` that lies within one at `centre`. */
static double overlap(const double at[3], const double centre[3])
{
    return larger(1.0 - fabs(at[0] - centre[0]), 0.0) * larger(1.0 - fabs(at[1] - centre[1]), 0.0) *
           larger(1.0 - fabs(at[2] - centre[2]), 0.0);
}

/* A neighbour takes what a copy of the cell gains of it by moving to the centroid. Among equal
 * boxes these are the weights of linear interpolation. Elsewhere their centre misses the centroid,
 * and the weights of the fit's gradient move it there. */
static void find_shares(const cell_frame *frame, const ring_fit *fit, const double centre[3],
                        const near_place *around, ring_cell *ring, size_t count)
{
    static const double middle[3] = {0.0, 0.0, 0.0};
    double miss[3] = {centre[0], centre[1], centre[2]};
    for (size_t n = 0; n < count; ++n) {
        const double covered = overlap(ring[n].at, centre);
        ring[n].share = 0.0;
        if (covered > CENTRED) {
            const double like =
                frame->volume * larger(1.0 + dot(frame->hoop, around[n].offset), 0.1);
            ring[n].share = larger(covered - overlap(ring[n].at, middle), 0.0) *
                            (smaller(ring[n].volume, like) / like);
            for (int i = 0; i < 3; ++i) {
                miss[i] -= ring[n].share * ring[n].at[i];
            }
        }
    }
    if (dot(miss, miss) > CENTRED * CENTRED) {
        divide_by_covariance(fit, miss);
        for (size_t n = 0; n < count; ++n) {
            double way[3];
            subtract(ring[n].at, fit->mean, way);
            ring[n].share += ring[n].weight / fit->weight * dot(way, miss);
        }
    }
}

void ppic_spread_load(const cell_frame *frame, const loaded_surface *surface,
                      const near_place *around, ring_cell *ring, size_t count, double load[3])
{
    double to_cell[3][3], centre[3], gradient[3];
    for (int i = 0; i < 3; ++i) {
        for (int j = 0; j < 3; ++j) {
            to_cell[i][j] = is_flat_axis(frame->flat_axes, i) ? 0.0 : frame->to_cell[i][j];
        }
        centre[i] = dot(to_cell[i], surface->centre);
    }
    for (size_t n = 0; n < count; ++n) {
        for (int i = 0; i < 3; ++i) {
            ring[n].at[i] = dot(to_cell[i], around[n].offset);
        }
    }
    ring_fit fit = fit_ring(centre, ring, count);
    divide_by_covariance(&fit, fit.rise);
    for (int i = 0; i < 3; ++i) {
        gradient[i] =
            to_cell[0][i] * fit.rise[0] + to_cell[1][i] * fit.rise[1] + to_cell[2][i] * fit.rise[2];
    }
    for (int i = 0; i < 3; ++i) {
        load[i] = dot(surface->stress[i], gradient);
    }
    find_shares(frame, &fit, centre, around, ring, count);
}

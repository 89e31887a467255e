/* Plain C: a cell's volume fraction from 4 samples of a function along each axis, liquid where it
 * is positive. Their cubic is exact for a sphere, and otherwise of fourth order.
 *
 * A macro of the host's can evaluate an expression at given points, but cannot hand it to the
 * library as a function. */
#ifndef PPIC_SAMPLES_H
#define PPIC_SAMPLES_H

#include "ppic-carrier.h"

enum { SAMPLES_ALONG = 4, SAMPLES_MOST = 64 };

typedef struct ppic_samples {
    int dimensions;
    double values[SAMPLES_MOST]; /* x fastest. */
    double radius;
} ppic_samples;

/* Where sample n lies along an axis, from -1/2 to 1/2. These are Chebyshev's extrema. */
static inline double samples_offset(int n, int axis)
{
    const double nodes[SAMPLES_ALONG] = {-0.5, -0.25, 0.25, 0.5};
    return nodes[(n >> (2 * axis)) % SAMPLES_ALONG];
}

/* Lagrange's cubic through the samples, with the library's sign. */
static inline double samples_interpolate(const double at[3], void *context)
{
    const ppic_samples *samples = context;
    double reduced[SAMPLES_MOST / SAMPLES_ALONG];
    const double *values = samples->values;
    size_t count = samples->dimensions == 2 ? SAMPLES_MOST / SAMPLES_ALONG : SAMPLES_MOST;
    for (int axis = 0; axis < samples->dimensions; ++axis) {
        const double s = axis == 1 ? at[axis] - samples->radius : at[axis];
        const double outer = (16.0 * s * s - 1.0) / 3.0, inner = 1.0 - outer;
        count /= SAMPLES_ALONG;
        for (size_t n = 0; n < count; ++n) {
            const double *v = values + SAMPLES_ALONG * n;
            reduced[n] = outer * ((0.5 - s) * v[0] + (0.5 + s) * v[3]) +
                         inner * ((0.5 - 2.0 * s) * v[1] + (0.5 + 2.0 * s) * v[2]);
        }
        values = reduced;
    }
    return -values[0];
}

/* `radius` is that of the cell's centre, in widths, or 0 without an axis. `moments` is NULL, or
 * gets those of a cell of width 1. */
static inline ppic_status samples_measure(ppic_samples *samples, double radius, double *share,
                                          double *moments)
{
    const ppic_shape shape = {samples_interpolate, samples};
    const ppic_box box = {{-0.5, radius - 0.5, -0.5}, {0.5, radius + 0.5, 0.5}};
    samples->radius = radius;
    if (radius == 0.0 && moments == NULL) {
        return ppic_shape_box_fraction(&box, &shape, share);
    }
    const ppic_leaf only = {{0, 0, 0}, 0};
    ppic_tree_layout layout = {&only,
                               1,
                               .box = box,
                               .roots = {1, 1, 1},
                               .dimensions = samples->dimensions,
                               .axisymmetry = radius > 0.0 ? PPIC_ABOUT_X : PPIC_NO_AXIS};
    ppic_field fields[CARRIER_MOMENT_COUNT];
    for (int n = 0; n < CARRIER_MOMENT_COUNT; ++n) {
        layout.sides.kind[n / 3][n % 2] = PPIC_SIDE_WALL;
        fields[n] = carrier_view(moments != NULL ? moments + n : NULL);
    }
    ppic_tree *single = NULL;
    PPIC_TRY(ppic_tree_create(&layout, &single, NULL));
    const ppic_status status = moments != NULL
                                   ? ppic_tree_fill_moments(single, &shape, share, fields)
                                   : ppic_tree_fill_fractions(single, &shape, share);
    ppic_tree_destroy(single);
    return status;
}

/* Of a cell that is no ring. */
static inline ppic_status samples_fraction(ppic_samples *samples, double *share)
{
    return samples_measure(samples, 0.0, share, NULL);
}

#endif

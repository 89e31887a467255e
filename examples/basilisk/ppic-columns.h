/* Plain C: in 2D, the curvature of the circle that holds the liquid of three columns of five cells.
 *
 * A fit's curvature belongs to the weighted middle of its stencil, which wanders by part of a cell
 * as the interface moves. Where the curvature varies, that stirs the flow and damps waves. Columns
 * stay in place. A circle, unlike the height function's parabola, keeps a round drop in balance.
 *
 * x runs across the columns and y along them, out of the liquid, from the cell's centre. */
#ifndef PPIC_COLUMNS_H
#define PPIC_COLUMNS_H

#include "ppic-band.h"

#include <math.h>

enum { COLUMNS = 3, COLUMN_CELLS = 5, COLUMNS_MOST_PASSES = 24 };

/* A column may gain this much liquid outwards, as from a wisp. More is a second interface. */
#define COLUMNS_MOST_GAIN 1e-4

/* The sine of the steepest slope, beyond which the circle is about to turn back. */
#define COLUMNS_MOST_SINE 0.98

/* An outer column says too little if the circle crosses less of its width than this. */
#define COLUMNS_LEAST_WIDTH 0.4

/* The change of a height, in cells, at which the circle has settled. */
#define COLUMNS_SETTLED 1e-9

/* The mean heights of the liquid in the columns along an axis. `outward` is 1 or -1. Returns false
 * if they cross a wall with a contact angle, or a second interface. */
static inline bool columns_sum(const ppic_band *band, const band_entry *entry, int axis,
                               int outward, double heights[COLUMNS])
{
    const int along = axis == 0 ? 1 : 3, across = axis == 0 ? 3 : 1;
    const int middle = band_stencil_size(band) / 2;
    double cells[COLUMNS][COLUMN_CELLS];
    for (int end = -1; end <= 1; end += 2) {
        band_site site = entry->site;
        band_view view;
        site.index[axis] += end * outward;
        memset(view.angles, 0, sizeof view.angles);
        band->look(&site, &view, band->context);
        if (view.angles[axis][end * outward > 0] != 0.0) {
            return false;
        }
        for (int n = 0; n < COLUMNS; ++n) {
            for (int step = -1; step <= 1; ++step) {
                const int place = middle + (n - 1) * across + step * outward * along;
                cells[n][COLUMN_CELLS / 2 + end + step] =
                    band_bound(view.fractions[place], 0.0, 1.0);
            }
        }
    }
    bool is_single = true;
    for (int n = 0; n < COLUMNS; ++n) {
        heights[n] = cells[n][0] - 0.5 * COLUMN_CELLS;
        for (int step = 1; step < COLUMN_CELLS; ++step) {
            heights[n] += cells[n][step];
            is_single = is_single && cells[n][step] <= cells[n][step - 1] + COLUMNS_MOST_GAIN;
        }
    }
    return is_single;
}

/* At x = 0 it has this height and this sine of its slope, which falls by `bend` a cell. */
typedef struct column_circle {
    double height, sine, bend;
} column_circle;

/* The area between an arc and its chord c is (asin z - z sqrt(1 - z^2)) / bend^2, with
 * z = bend c / 2. That cancels on a flat interface, so this is its series. */
static inline double columns_segment(double bend, double run, double rise)
{
    const double square = run * run + rise * rise, zz = 0.25 * bend * bend * square;
    const double series = 1.0 + zz * (3.0 / 10.0 + zz * (9.0 / 56.0 + zz * (5.0 / 48.0)));
    return bend * square * sqrt(square) * series / 12.0;
}

/* The liquid that a circle leaves in each column, and the share of the column's width in which it
 * stays between the ends. Returns false if it turns back, or leaves by the middle column. */
static inline bool columns_cut(const column_circle *circle, double heights[COLUMNS],
                               double widths[COLUMNS])
{
    const double sine = circle->sine, bend = circle->bend, end = 0.5 * COLUMN_CELLS;
    if (fabs(sine) + 0.5 * COLUMNS * fabs(bend) > COLUMNS_MOST_SINE) {
        return false;
    }
    const double cosine = sqrt(1.0 - sine * sine);
    double xs[COLUMNS + 1], ys[COLUMNS + 1];
    for (int n = 0; n <= COLUMNS; ++n) {
        xs[n] = n - 0.5 * COLUMNS;
        const double there = sine - bend * xs[n];
        ys[n] = circle->height + xs[n] * (sine + there) / (cosine + sqrt(1.0 - there * there));
    }
    if (fabs(ys[1]) >= end || fabs(ys[2]) >= end) {
        return false;
    }
    for (int n = 0; n <= COLUMNS; n += COLUMNS) {
        if (fabs(ys[n]) > end) {
            ys[n] = copysign(end, ys[n]);
            const double rise = ys[n] - circle->height, there = cosine + bend * rise;
            const double steep = sqrt(band_bound(1.0 - there * there, 0.0, 1.0));
            xs[n] = rise * (cosine + there) / (sine + copysign(steep, ys[n] * xs[n]));
        }
    }
    for (int n = 0; n < COLUMNS; ++n) {
        widths[n] = xs[n + 1] - xs[n];
        heights[n] = 0.5 * (ys[n] + ys[n + 1]) * widths[n] +
                     columns_segment(bend, widths[n], ys[n + 1] - ys[n]) +
                     (1.0 - widths[n]) * ys[n == 0 ? 0 : COLUMNS];
    }
    return widths[0] > COLUMNS_LEAST_WIDTH && widths[COLUMNS - 1] > COLUMNS_LEAST_WIDTH;
}

/* Starts from the parabola, and corrects it by what its circle's columns lack. Returns false, and
 * leaves `bend`, if no circle holds them. */
static inline bool columns_match_circle(const double heights[COLUMNS], double *bend)
{
    double slope = 0.0, second = 0.0;
    double held[COLUMNS] = {0.0, 0.0, 0.0}, widths[COLUMNS] = {1.0, 1.0, 1.0};
    column_circle circle = {0.0, 0.0, 0.0};
    for (int pass = 0; pass < COLUMNS_MOST_PASSES; ++pass) {
        double lacks[COLUMNS];
        for (int n = 0; n < COLUMNS; ++n) {
            lacks[n] = (heights[n] - held[n]) / widths[n];
        }
        const double tilt = 0.5 * (lacks[2] - lacks[0]), sag = lacks[0] + lacks[2] - 2.0 * lacks[1];
        slope += tilt;
        second += sag;
        const double cosine = 1.0 / sqrt(1.0 + slope * slope);
        circle.height += lacks[1] - sag / 24.0; /* The mean of x^2 / 2 over a column. */
        circle.sine = slope * cosine;
        circle.bend = -second * cosine * cosine * cosine;
        if (fabs(tilt) + fabs(sag) + fabs(lacks[1]) < COLUMNS_SETTLED) {
            *bend = circle.bend;
            return true;
        }
        if (!columns_cut(&circle, held, widths)) {
            return false;
        }
    }
    return false;
}

/* Returns false, and leaves `bend`, where the columns nearest to the normal do not hold a circle.
 */
static inline bool columns_measure(const ppic_band *band, const band_entry *entry, double *bend)
{
    const double *normal = entry->fit.plane.normal;
    const int axis = fabs(normal[1]) > fabs(normal[0]);
    double heights[COLUMNS];
    return band->dimensions == 2 && !entry->touches_wall &&
           columns_sum(band, entry, axis, normal[axis] > 0.0 ? 1 : -1, heights) &&
           columns_match_circle(heights, bend);
}

#endif

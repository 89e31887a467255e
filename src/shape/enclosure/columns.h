/* The volume and moments of the columns under roofs. */
#ifndef PPIC_SHAPE_ENCLOSURE_COLUMNS_H
#define PPIC_SHAPE_ENCLOSURE_COLUMNS_H

#include "clip/monomials.h"
#include "shape/enclosure/union.h"

/* What is left where whole roofs cancel, as a share of the box. */
#define ROOF_ROUNDING (2.0 * CUT_ROUNDING)

/* Means over the box. With `wants_moments` false, only the first is found. */
typedef struct column_sums {
    bool wants_moments;
    double origin[3], widths[3]; /* Of the box, from the point that moments are taken about. */
    double taper[2];             /* In a ring, a point weighs 1 + taper . (point - 1/2). */
    double of[MOMENTS];
    ppic_status status;
} column_sums;

static inline void add_column(column_sums *sums, const double top[3], double weight)
{
    weight *= top[2] * (1.0 + sums->taper[0] * (top[0] - 0.5) + sums->taper[1] * (top[1] - 0.5));
    const double height = top[2] * sums->widths[2];
    const double middle[3] = {sums->origin[0] + top[0] * sums->widths[0],
                              sums->origin[1] + top[1] * sums->widths[1],
                              sums->origin[2] + 0.5 * height};
    sums->of[0] += weight;
    for (int i = 0; i < 3; ++i) {
        sums->of[FIRST_MOMENT + i] += weight * middle[i];
        for (int j = 0; j <= i; ++j) {
            sums->of[second_moment(i, j)] += weight * middle[i] * middle[j];
        }
    }
    sums->of[second_moment(2, 2)] += weight * height * height / 12.0;
}

/* A column's moments are cubic in x and y, for which this rule of four points is exact. */
static inline void add_prism(column_sums *sums, const double *const corners[3], double area)
{
    double centroid[3];
    for (int i = 0; i < 3; ++i) {
        centroid[i] = (corners[0][i] + corners[1][i] + corners[2][i]) / 3.0;
    }
    add_column(sums, centroid, -27.0 / 48.0 * area);
    for (int k = 0; k < 3; ++k) {
        double point[3];
        for (int i = 0; i < 3; ++i) {
            point[i] = 0.6 * centroid[i] + 0.4 * corners[k][i];
        }
        add_column(sums, point, 25.0 / 48.0 * area);
    }
}

static inline void add_roof(column_sums *sums, const roof *over, double sign)
{
    if (!sums->wants_moments) {
        sums->of[0] += sign * measure_under_roof(over);
        return;
    }
    for (int k = 2; k < over->count; ++k) {
        const double *const corners[3] = {over->corners[0], over->corners[k - 1], over->corners[k]};
        add_prism(sums, corners, sign * measure_shadow(over, k));
    }
}

/* As ppic_list_roofs, for any enclosure. It writes `status` only after a failure. */
static inline int list_roofs(const ppic_enclosure *enclosure, const ppic_box *box, bool is_section,
                             const roof_taker *taker, ppic_status *status)
{
    if (!enclosure->has_overlaps) {
        return ppic_list_roofs(enclosure, box, is_section, taker);
    }
    const ppic_status outcome = ppic_list_united_roofs(enclosure, box, is_section, taker);
    *status = outcome != PPIC_OK ? outcome : *status;
    return 0;
}

static inline column_sums start_sums(const ppic_box *box, const double centre[3],
                                     bool wants_moments)
{
    column_sums sums = {.wants_moments = wants_moments};
    subtract(box->lo, centre, sums.origin);
    subtract(box->hi, box->lo, sums.widths);
    return sums;
}

/* The gas is the whole cell, less the liquid. This takes the sums of minus the gas to the gas's. */
static inline ppic_status hand_over(const column_sums *sums, bool of_gas, double scale,
                                    double moments[MOMENTS])
{
    for (int k = 0; k < MOMENTS; ++k) {
        moments[k] = (of_gas ? -scale : scale) * sums->of[k];
    }
    return sums->status;
}

static inline double settle(double share, double rounding)
{
    if (share <= rounding) {
        return 0.0;
    }
    return share >= 1.0 - rounding ? 1.0 : share;
}

#endif

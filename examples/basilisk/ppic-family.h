/* Plain C: the fractions and moments of a cell's children, and those of their parent.
 *
 * They come from the last step's tree. Where that no longer holds the cell, as after a restore or
 * a change of the fractions, they come from a small tree of the cells round it. */
#ifndef PPIC_FAMILY_H
#define PPIC_FAMILY_H

#include "ppic-step.h"

/* A cell within this of its fraction in the last step is taken to have kept its surface. That
 * allows for a refund. */
#define FAMILY_SAME 1e-4

enum { FAMILY_CHILDREN = 8, FAMILY_REACH = 2, FAMILY_WINDOW = 125 };

/* Child i + 2 j + 4 k lies on the high side in x, y, z where i, j, k are 1. The parent follows. */
typedef struct family_values {
    double shares[FAMILY_CHILDREN + 1];
    double moments[CARRIER_MOMENT_COUNT][FAMILY_CHILDREN + 1];
} family_values;

/* Cells of one level that fill a box. */
typedef struct family_window {
    int32_t count;
    ppic_leaf places[FAMILY_WINDOW];
    double shares[FAMILY_WINDOW], moments[CARRIER_MOMENT_COUNT][FAMILY_WINDOW];
} family_window;

static inline int family_size(const forest_frame *frame)
{
    return frame->dimensions == 2 ? FAMILY_CHILDREN / 2 : FAMILY_CHILDREN;
}

/* The share of its parent's volume that a child has. */
static inline double family_weight(const forest_frame *frame, const ppic_leaf *whole, int n)
{
    const double radius =
        frame->corner[1] / ldexp(frame->width, -whole->level) + whole->index[1] + 0.5;
    const double offset = n / 2 % 2 == 1 ? 0.25 : -0.25;
    return (frame->has_axis ? 1.0 + offset / radius : 1.0) / family_size(frame);
}

/* Children that are all alike give just their own fraction. */
static inline double family_mean(const forest_frame *frame, const ppic_leaf *whole,
                                 const double *shares)
{
    double sum = 0.0;
    for (int n = 0; n < family_size(frame); ++n) {
        sum += family_weight(frame, whole, n) * (shares[n] - shares[0]);
    }
    return shares[0] + sum;
}

/* Returns whether the last step has this cell, with this fraction. */
static inline bool family_sample(const ppic_carrier *carrier, const ppic_leaf *whole, double share,
                                 family_values *values)
{
    const ppic_forest *forest = &carrier->forest;
    const int size = family_size(&forest->frame);
    ppic_leaf places[FAMILY_CHILDREN + 1];
    ppic_field moments[CARRIER_MOMENT_COUNT];
    places[size] = forest_enter(forest, *whole);
    for (int n = 0; n < size; ++n) {
        const int32_t *index = places[size].index;
        places[n] =
            (ppic_leaf){{2 * index[0] + n % 2, 2 * index[1] + n / 2 % 2, 2 * index[2] + n / 4},
                        places[size].level + 1};
    }
    memset(values, 0, sizeof *values);
    for (int n = 0; n < CARRIER_MOMENT_COUNT; ++n) {
        moments[n] = carrier_view(values->moments[n]);
    }
    const size_t count = (size_t)size + 1;
    const ppic_status status =
        carrier->has_moments
            ? ppic_tree_sample_moments(forest->built, count, places, values->shares, moments)
            : ppic_tree_sample(forest->built, NULL, count, places, values->shares);
    return status == PPIC_OK && fabs(values->shares[size] - share) <= FAMILY_SAME &&
           carrier_is_mixed(values->shares[size]);
}

/* Makes the children hold just `share`, by shrinking the phase of which they have too much. */
static inline void family_match(const forest_frame *frame, const ppic_leaf *whole, double share,
                                double *shares)
{
    const double mean = family_mean(frame, whole, shares);
    double room = 0.0;
    for (int n = 0; n < family_size(frame); ++n) {
        room += family_weight(frame, whole, n) * shares[n] * (1.0 - shares[n]);
    }
    for (int n = 0; n < family_size(frame) && mean != share; ++n) {
        if (fabs(share - mean) < room) { /* Then pure children stay pure. */
            shares[n] += (share - mean) / room * shares[n] * (1.0 - shares[n]);
        } else {
            shares[n] = mean > share ? shares[n] * (share / mean)
                                     : 1.0 - (1.0 - shares[n]) * ((1.0 - share) / (1.0 - mean));
        }
    }
}

static inline ppic_status family_fit_window(ppic_carrier *small, const forest_frame *frame,
                                            const carrier_settings *settings,
                                            const family_window *window)
{
    forest_frame alone = *frame;
    memset(alone.is_periodic, 0, sizeof alone.is_periodic);
    PPIC_TRY(carrier_take_leaves(small, &alone, window->count, window->places));
    for (int side = 0; side < FOREST_SIDES; ++side) {
        small->is_open[side] = !forest_is_axis(&small->forest, side);
    }
    for (int32_t n = 0; n < window->count; ++n) {
        carrier_set_fraction(small, n, window->shares[n]);
        for (int k = 0; k < CARRIER_MOMENT_COUNT; ++k) {
            small->columns[CARRIER_MOMENTS + k][n] = window->moments[k][n];
        }
    }
    PPIC_TRY(carrier_prepare(small, 0.0, 0));
    return carrier_step(small, settings, NULL);
}

/* family_sample for a mixed cell of a window. `settings` are of a step of no time. */
static inline ppic_status family_sample_window(const forest_frame *frame,
                                               const carrier_settings *settings,
                                               const family_window *window, const ppic_leaf *whole,
                                               double share, family_values *values)
{
    ppic_carrier small = {.edge_count = 0};
    ppic_status status = family_fit_window(&small, frame, settings, window);
    if (status == PPIC_OK && !family_sample(&small, whole, share, values)) {
        status = PPIC_NOT_MIXED;
    }
    carrier_close(&small);
    return status;
}

#endif

/* LVIRA for cells of any shape, one stencil per lane: the unit normal whose plane, holding the
 * centre's fraction, best gives the fractions around it. */
#ifndef PPIC_RECONSTRUCT_LVIRA_H
#define PPIC_RECONSTRUCT_LVIRA_H

#include "reconstruct/wisps.h"

/* Over the neighbours, with r the excess of fraction and J = dr / d normal at the centre's fixed
 * volume: the sums of r, r^2, r J and J J'. mixed[i] pairs the two axes after i. */
typedef struct residual_sums {
    wide excess, cost, gradient[3], square[3], mixed[3];
} residual_sums;

/* The first member of whatever holds the cells. */
typedef struct lvira_stencil lvira_stencil;
struct lvira_stencil {
    residual_sums (*sum_residuals)(const lvira_stencil *stencil, const wide normal[3]);
    /* Returns the nth cell's fraction, and gives the way to it: 0 for the centre. */
    wide (*locate)(const lvira_stencil *stencil, int n, wide place[3]);
    /* Gives the way to a layer of cells that mirrors the centre's, or 0. NULL: there is none. */
    void (*find_mirror)(const lvira_stencil *stencil, wide direction[3]);
    /* Until the next call, leaves out the cells that lie from the centre in this direction. */
    void (*leave_out)(lvira_stencil *stencil, const wide direction[3]);
    int count;
    wide fraction;
    wide lack; /* See lack_of_support. */
};

/* Improves a guess at the normal. Returns the lanes that hold wisps. */
wide_mask WIDE(ppic_search_normal)(lvira_stencil *stencil, wide_mask lanes, wide normal[3]);

WIDE_INLINE residual_sums no_residuals(void)
{
    const wide o = splat(0.0);
    const residual_sums sums = {o, o, {o, o, o}, {o, o, o}, {o, o, o}};
    return sums;
}

WIDE_INLINE void add_residual(residual_sums *sums, wide excess, const wide jacobian[3])
{
    sums->excess = sums->excess + excess;
    sums->cost = mad(excess, excess, sums->cost);
    UNROLLED
    for (int i = 0; i < 3; ++i) {
        sums->gradient[i] = mad(excess, jacobian[i], sums->gradient[i]);
        sums->square[i] = mad(jacobian[i], jacobian[i], sums->square[i]);
        sums->mixed[i] = mad(jacobian[(i + 1) % 3], jacobian[(i + 2) % 3], sums->mixed[i]);
    }
}

#endif

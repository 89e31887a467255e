/* Roots, minima and integrals of a function on [0, 1], in a bounded number of calls. */
#ifndef PPIC_SHAPE_LINE_H
#define PPIC_SHAPE_LINE_H

#include <stdbool.h>

typedef struct line_function {
    double (*at)(void *context, double t);
    void *context;
    double noise; /* A value this small is as good as a root. */
} line_function;

typedef struct line_point {
    double t, value;
} line_point;

/* Exactly one of the two values is negative. */
double ppic_find_root(const line_function *f, line_point from, line_point to);

/* The least of sign * f, for an f near a parabola that takes the `known` values at 0, 1/2, 1. */
line_point ppic_find_lowest(const line_function *f, double sign, const double known[3]);

/* The 0, 1 or 2 roots, in order, of an f near a parabola that runs from `start` to `end`. */
int ppic_find_roots(const line_function *f, double start, double end, double roots[2]);

/* Where an integrand is not smooth. At a tangency it has a term in the 3/2 power of distance. */
typedef struct line_break {
    double t;
    bool is_tangency;
} line_break;

typedef struct line_effort {
    double tolerance;
    int halvings; /* The most to spend between two breaks. */
    /* If not NULL, one fixed rule is used, and this is set to each sample's weight before it. */
    double *weight;
} line_effort;

/* The integral over [0, 1]. Sorts the breaks. */
double ppic_integrate_line(const line_function *f, line_break *breaks, int break_count,
                           line_effort effort);

#endif

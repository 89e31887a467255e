/* The shapes and quad-precision cases of tests/data. A missing or broken file aborts. */
#ifndef PPIC_TESTS_REFERENCE_H
#define PPIC_TESTS_REFERENCE_H

#include "ppic.h"

#include <stdbool.h>

typedef struct reference_shape {
    char name[32];
    ppic_polyhedron cell;
    ppic_box bounds;
    bool is_box;
} reference_shape;

/* The shape stays loaded until the program ends. Not for threads. */
const reference_shape *find_shape(const char *name);

typedef struct reference_case {
    const reference_shape *shape;
    ppic_paraboloid surface;
    ppic_moments moments;
    double second[6];
    double area, curvature_integral; /* NaN where they are ill-conditioned. */
} reference_case;

/* Reads tests/data/<set>.txt. The caller frees the array. */
reference_case *read_cases(const char *set, size_t *count);

/* The errors that rounding the input accounts for: see docs/accuracy.md. */
typedef struct error_bounds {
    double length, volume, first, second;
} error_bounds;

error_bounds bound_errors(const ppic_box *bounds, const ppic_paraboloid *surface);

#endif

/* Checks of the callers' input. They look at bits, so not even a signalling NaN raises a fault. */
#ifndef PPIC_GEOMETRY_VALIDATE_H
#define PPIC_GEOMETRY_VALIDATE_H

#include "ppic.h"

#include <stdbool.h>
#include <string.h>

/* Returns from the calling function unless the status is PPIC_OK. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        const ppic_status tried = (call);                                                          \
        if (tried != PPIC_OK) {                                                                    \
            return tried;                                                                          \
        }                                                                                          \
    } while (0)

/* How far the products of a frame's axes may be from 0 and 1. It is 8 epsilons of a float, and so
 * admits single precision. */
#define AXES_TOLERANCE 1e-6

/* Ordered as |x| is, with infinity and then the NaNs on top. */
static inline uint64_t magnitude_bits(double x)
{
    uint64_t bits = 0;
    memcpy(&bits, &x, sizeof bits);
    return bits & (UINT64_MAX >> 1U);
}

static inline bool is_valid_number(double x)
{
    return magnitude_bits(x) <= magnitude_bits(PPIC_MAX_MAGNITUDE);
}

static inline bool is_mixed(double fraction)
{
    return fraction > PPIC_FRACTION_TOLERANCE && fraction < 1.0 - PPIC_FRACTION_TOLERANCE;
}

static inline bool is_mesh_kind(int64_t kind)
{
    return kind >= PPIC_MESH_ANY && kind <= PPIC_MESH_WEDGE;
}

/* Each of these accepts NULL, and answers PPIC_NULL_POINTER. */
ppic_status ppic_validate_numbers(const double *numbers, size_t count);
ppic_status ppic_validate_axes(const double axes[9]);
ppic_status ppic_validate_box(const ppic_box *box);
ppic_status ppic_validate_plane(const ppic_plane *plane);
ppic_status ppic_validate_paraboloid(const ppic_paraboloid *surface);

/* Checks counts, indices and numbers, and finds the box around the vertices in use. */
ppic_status ppic_validate_polyhedron(const ppic_polyhedron *cell, ppic_box *bounds);

ppic_status ppic_validate_fraction(double fraction);
ppic_status ppic_validate_reserved(const int64_t reserved[4]);

#endif

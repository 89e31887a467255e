/* The kinds of surface that the sweep draws. */
#ifndef PPIC_SWEEP_FAMILIES_H
#define PPIC_SWEEP_FAMILIES_H

#include "support/random.h"

typedef enum surface_family {
    FAMILY_RANDOM,  /* random_sweep_surface. */
    FAMILY_VOF,     /* random_vof_surface, half of them with slopes. */
    FAMILY_GRADED,  /* Origins on quarters, turns of 45 or 90 degrees, whole a and b. */
    FAMILY_VERTEX,  /* Random or graded, and moved to pass through a vertex. */
    FAMILY_INTEGER, /* Small whole coefficients and slopes, with noise of 1e-17 to 1e-12. */
    FAMILY_FLAT,    /* Curvatures of 1e-120 to 1, through an edge or in a face. */
    FAMILY_STEEP,   /* Domes, saddles and cylinders with |a| from 10 to 1000. */
    FAMILIES
} surface_family;

extern const char *const family_names[FAMILIES + 1];

ppic_paraboloid draw_surface(random_stream *stream, surface_family family,
                             const ppic_polyhedron *cell);

/* Along e2. */
ppic_paraboloid shift_surface(const ppic_paraboloid *surface, double distance);

#endif

/* The part of a flux polyhedron that lies in a convex region. */
#ifndef PPIC_ADVECT_MESH_REGION_H
#define PPIC_ADVECT_MESH_REGION_H

#include "advect/soup.h"

/* Each knife takes a soup on the stack. */
enum { MOST_KNIVES = 6 };

typedef struct flux_view {
    const ppic_polyhedron *faces;
    ppic_box bounds;
    double centre[3]; /* Of the bounds. Soups, knives and surfaces are all about this point. */
    double reach;     /* Half the longest side of the bounds. */
} flux_view;

/* What lies behind all the knives. */
typedef struct convex_region {
    knife knives[MOST_KNIVES];
    int count;
} convex_region;

/* The signed moments of the flux in the region: below the surface, or all of it if that is NULL. */
DECLARE_KERNEL(ppic_moments, ppic_clip_region,
               (const flux_view *flux, const convex_region *region,
                const ppic_paraboloid *surface));

#endif

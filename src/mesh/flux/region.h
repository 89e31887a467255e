/* The part of a flux polyhedron that lies in a convex region. */
#ifndef PPIC_MESH_FLUX_REGION_H
#define PPIC_MESH_FLUX_REGION_H

#include "clip/flux_surface.h"

/* Enough for a hexahedron. Each plane takes a flux surface on the stack. */
enum { MOST_PLANES = 6 };

typedef struct flux_view {
    const ppic_polyhedron *faces;
    ppic_box bounds;
    double centre[3]; /* Of the bounds. Pieces, planes and surfaces are all about this point. */
    double reach;     /* Half the longest side of the bounds. */
} flux_view;

/* What lies behind all the planes. */
typedef struct convex_region {
    cutting_plane planes[MOST_PLANES];
    int count;
} convex_region;

typedef enum region_outcome {
    REGION_MISSED, /* The flux lies outside. */
    REGION_FOUND,
    REGION_SPLIT /* No few planes bound the cell: take its tetrahedra one by one. */
} region_outcome;

/* The planes that cut a cell out of the flux. `bounds` comes from ppic_validate_polyhedron. */
region_outcome ppic_bound_cell(const flux_view *flux, const ppic_polyhedron *cell,
                               const ppic_box *bounds, convex_region *region);

/* The same for the tetrahedron between `apex` and a triangle whose corners are about it. Returns
 * its winding number, or 0 if it has no volume or the flux lies outside. */
int ppic_bound_tetrahedron(const flux_view *flux, const double apex[3], double corners[3][3],
                           convex_region *region);

/* Hands `take` what lies behind all the planes, in portions. `spare` has a surface for each plane.
 */
typedef struct plane_passage {
    const cutting_plane *planes;
    int count;
    flux_surface *spare;
    void (*take)(void *context, const flux_surface *piece);
    /* May drop a piece on its way, if that is in one portion and so is closed. Or NULL. */
    bool (*is_needless)(const void *context, const flux_surface *piece);
    void *context;
} plane_passage;

void WIDE(ppic_pass_planes)(const plane_passage *passage, const flux_surface *piece, int passed,
                            bool is_closed);

/* The signed moments of the flux in the region: below the surface, or all of it if that is NULL. */
DECLARE_KERNEL(ppic_moments, ppic_clip_region,
               (const flux_view *flux, const convex_region *region,
                const ppic_paraboloid *surface));

#endif

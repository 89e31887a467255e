/* The knives that cut a cell, or a tetrahedron of it, out of a flux polyhedron. */
#ifndef PPIC_ADVECT_MESH_KNIVES_H
#define PPIC_ADVECT_MESH_KNIVES_H

#include "advect/mesh_region.h"

typedef enum region_outcome {
    REGION_MISSED, /* The flux lies outside. */
    REGION_FOUND,
    REGION_SPLIT /* No few planes bound the cell: take its tetrahedra one by one. */
} region_outcome;

/* `bounds` comes from ppic_validate_polyhedron. */
region_outcome ppic_bound_cell(const flux_view *flux, const ppic_polyhedron *cell,
                               const ppic_box *bounds, convex_region *region);

/* The tetrahedron between `apex` and a triangle whose corners are about it. Returns its winding
 * number, or 0 if it has no volume or the flux lies outside. */
int ppic_bound_tetrahedron(const flux_view *flux, const double apex[3], double corners[3][3],
                           convex_region *region);

#endif

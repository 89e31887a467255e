/* The surface that a ring's meridian sweeps round the axis. */
#ifndef PPIC_OUTPUT_REVOLVE_H
#define PPIC_OUTPUT_REVOLVE_H

#include "output/surface_mesh.h"

typedef struct ring_patch {
    /* What stands on the meridian in z = 0, about the cell's centre as the surface is. */
    const ppic_polyhedron *stand;
    double height;
    double centre[2];
    int radial;
    const ppic_paraboloid *surface;
} ring_patch;

/* After a failure the caller must restore the collection's size. */
ppic_status ppic_add_revolved_patch(ppic_vtk *vtk, const ring_patch *ring, stored_patch patch);

#endif

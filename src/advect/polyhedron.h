/* The flux polyhedron of a face: all that will cross it during the step (Owkes and Desjardins).
 *
 * Its front is the face, and its back a fan from an apex to the face's traced corners. Each side is
 * two triangles, parted from the low end of its edge to the trace of the high end. All four faces
 * at an edge thus see the same side, and the polyhedra neither gap nor overlap. */
#ifndef PPIC_ADVECT_POLYHEDRON_H
#define PPIC_ADVECT_POLYHEDRON_H

#include "advect/sweep.h"
#include "advect/trace.h"

enum { FIRST_TRACE = 4, APEX = 8, POLYHEDRON_POINTS = 9 };

/* About the centre of the face. */
typedef struct flux_polyhedron {
    /* [axis][point]: the corners, counter-clockwise about the axis from the lowest; their traces;
     * the apex. */
    double points[3][POLYHEDRON_POINTS];
    ppic_box bounds;
} flux_polyhedron;

/* Moves the apex along the axis until the signed volume is u dt times the area. Returns false, with
 * the apex left in the middle of the back, if the flow has crushed the back too far for that. */
bool ppic_build_flux_polyhedron(const tracer *from, const face_flux *face, flux_polyhedron *built);

#endif

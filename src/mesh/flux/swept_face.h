/* The flux polyhedron of a face of a whole mesh: all that will cross it during the step.
 *
 * Its front is the face, and its back a fan from an apex to the traces of the face's corners. Each
 * side is two triangles, parted in a way that all faces at that edge agree on. */
#ifndef PPIC_MESH_FLUX_SWEPT_FACE_H
#define PPIC_MESH_FLUX_SWEPT_FACE_H

#include "clip/flux_surface.h"
#include "mesh/flux/cell_parts.h"

typedef struct swept_face {
    int32_t face, corner_count;
    const double *origin; /* The first corner. All else is about it. */
    point_cloud points;   /* The corners, their traces, the hub and the apex. */
    double normal[3];     /* Of unit length, or 0 if the face has no area. */
    double volume;        /* Signed: the flux, unless the flow crushed the back. */
    double reach;         /* The largest coordinate. */
    ppic_box bounds;      /* In the mesh's coordinates. */
} swept_face;

/* Moves the apex along the normal until the volume is `wanted`. The points last until the next
 * call. */
ppic_status ppic_sweep_mesh_face(ppic_mesh *mesh, int32_t face, double (*shifts)[3], double wanted,
                                 swept_face *swept);

/* Its outward triangles, likewise. */
ppic_status ppic_list_swept_triangles(ppic_mesh *mesh, const swept_face *swept,
                                      const flux_surface **portions, int32_t *count);

/* The most that ppic_trim_swept_face adds: its points, and two on each of 7 edges to a corner. */
static inline size_t count_trimmed_points(const swept_face *swept)
{
    return (size_t)swept->points.count + 14 * (size_t)swept->corner_count;
}

/* Fills an empty cloud, whose hull then holds the part that lies between two heights. `heights` are
 * those of its points, along any direction. */
void ppic_trim_swept_face(const swept_face *swept, const double *heights, const double slab[2],
                          point_cloud *trimmed);

/* The liquid in it. What lies in no cell of the donor's ring counts as if the donor reached that
 * far. Uses the other cell set and the point set. */
DECLARE_KERNEL(ppic_status, ppic_measure_swept_liquid,
               (ppic_mesh * mesh, const swept_face *swept, int32_t donor, double *liquid));

/* The same from the contents of the mesh's step, about the origin. `load` starts as zeros. */
DECLARE_KERNEL(ppic_status, ppic_measure_swept_cargo,
               (ppic_mesh * mesh, const swept_face *swept, int32_t donor, cargo *load));

#endif

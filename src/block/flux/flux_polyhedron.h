/* The flux polyhedron of a face: all that will cross it during the step (Owkes and Desjardins).
 *
 * Its front is the face, and its back a fan from an apex to the face's traced corners. Each side is
 * two triangles, parted from the low end of its edge to the trace of the high end. All four faces
 * at an edge thus see the same side, and the polyhedra neither gap nor overlap.
 *
 * Where the corners lag, as at the edge of a solid, the apex would lie beyond the cells that a face
 * may draw on. It is then widened into a plateau, a smaller copy of the back:
 *
 *       |\           |\__            | the face
 *       |  >         |   |
 *       |/           |/--
 *      apex        plateau
 */
#ifndef PPIC_BLOCK_FLUX_FLUX_POLYHEDRON_H
#define PPIC_BLOCK_FLUX_FLUX_POLYHEDRON_H

#include "block/flux/sweep.h"
#include "block/flux/trace.h"

enum { FIRST_TRACE = 4, APEX = 8, POLYHEDRON_POINTS = 12 };

/* With a plateau there are 20 triangles. They are padded to whole vectors. */
enum { PADDED_TRIANGLES = 24 };

typedef struct triangle_table {
    int count;
    int32_t points[3][PADDED_TRIANGLES]; /* [corner][triangle] */
} triangle_table;

/* The front, the sides, and then the back. */
static const triangle_table WITH_APEX = {14,
                                         {{0, 0, 1, 0, 2, 1, 3, 3, 0, 0, 8, 8, 8, 8},
                                          {1, 2, 0, 4, 1, 5, 2, 6, 3, 7, 5, 6, 7, 4},
                                          {2, 3, 5, 5, 6, 6, 6, 7, 7, 4, 4, 5, 6, 7}}};
static const triangle_table WITH_PLATEAU = {
    20,
    {{0, 0, 1, 0, 2, 1, 3, 3, 0, 0, 8, 9, 10, 11, 8, 9, 10, 11, 8, 8},
     {1, 2, 0, 4, 1, 5, 2, 6, 3, 7, 5, 6, 7, 4, 9, 10, 11, 8, 10, 11},
     {2, 3, 5, 5, 6, 6, 6, 7, 7, 4, 4, 5, 6, 7, 5, 6, 7, 4, 9, 10}}};

/* A face of rings, with x along its axis and y along the face: r = radius + (x, y)[outward]. */
typedef struct ring_face {
    int axis, outward;
    double radius;
} ring_face;

/* About the centre of the face. */
typedef struct flux_polyhedron {
    /* [axis][point]: the corners, counter-clockwise about the axis from the lowest; their traces;
     * the apex, or the four corners of the plateau. */
    double points[3][POLYHEDRON_POINTS];
    bool has_plateau;
    ring_face ring; /* See ring_flux.h. */
    ppic_box bounds;
    double
        shortfall; /* u dt times the area, less the volume: 0 unless the flow crushed the back. */
} flux_polyhedron;

/* The trace of a face's corner, on the high or low side along the two axes after its own. `offset`
 * is that of the face in the phase map. */
static inline const double *corner_shift(const trace_cache *from, const face_flux *face,
                                         ptrdiff_t offset, int high_b, int high_c)
{
    const int b = next_axis(face->axis);
    const int c = previous_axis(face->axis);
    offset += high_b * from->phases->stride[b] + high_c * from->phases->stride[c];
    trace *entry = table_entry(from, offset);
    if (entry->key != offset + 1) {
        int32_t vertex[3] = {face->cell[0], face->cell[1], face->cell[2]};
        vertex[b] += high_b;
        vertex[c] += high_c;
        ppic_trace_vertex(from, vertex, offset, entry->shift);
        entry->key = offset + 1;
    }
    return entry->shift;
}

/* Faces are taken this many at a time, to fill the lanes. */
enum { FACE_BATCH = 8 };

/* Moves each apex along its axis until the signed volume is u dt times the area. */
DECLARE_KERNEL(void, ppic_build_flux_polyhedra,
               (const trace_cache *from, const face_flux *faces, int count,
                flux_polyhedron *built));

#endif

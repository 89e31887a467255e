/* Walking the faces of a polyhedron that has passed ppic_validate_polyhedron. */
#ifndef PPIC_GEOMETRY_FACES_H
#define PPIC_GEOMETRY_FACES_H

#include "ppic.h"

#include <stdbool.h>

typedef struct face_view {
    const int32_t *indices;
    int32_t corner_count;
    bool reversed; /* It runs clockwise seen from outside this cell. */
} face_view;

static inline int32_t count_faces(const ppic_polyhedron *cell)
{
    return cell->cell_faces != NULL ? cell->cell_face_count : cell->face_count;
}

/* 0 <= n < count_faces(cell). */
static inline face_view view_face(const ppic_polyhedron *cell, int32_t n)
{
    const int32_t face = cell->cell_faces != NULL ? cell->cell_faces[n] - cell->index_base : n;
    const face_view view = {cell->face_vertices + (cell->face_starts[face] - cell->index_base),
                            cell->face_starts[face + 1] - cell->face_starts[face],
                            cell->face_owners != NULL &&
                                cell->face_owners[face] != cell->cell_index};
    return view;
}

/* Up to `most` of the cell's faces, from its face `first` on. */
static inline ppic_polyhedron slice_faces(const ppic_polyhedron *cell, int32_t first, int32_t most)
{
    const int32_t left = count_faces(cell) - first;
    ppic_polyhedron slice = *cell;
    if (cell->cell_faces != NULL) {
        slice.cell_faces += first;
        slice.cell_face_count = left < most ? left : most;
    } else {
        slice.face_starts += first;
        slice.face_owners = cell->face_owners != NULL ? cell->face_owners + first : NULL;
        slice.face_count = left < most ? left : most;
    }
    return slice;
}

/* In stored order, whether or not the face is reversed. */
static inline const double *face_corner(const ppic_polyhedron *cell, const face_view *face,
                                        int32_t corner)
{
    return cell->vertices + 3 * (ptrdiff_t)(face->indices[corner] - cell->index_base);
}

#endif

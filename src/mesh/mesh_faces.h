/* The geometry of a whole mesh's faces, and the polyhedra that they bound. */
#ifndef PPIC_MESH_MESH_FACES_H
#define PPIC_MESH_MESH_FACES_H

#include "mesh/whole_mesh.h"

/* Its length is the area, and it points out of the owner. */
void ppic_find_face_area(const ppic_mesh *mesh, int32_t face, double area[3]);

/* The point about which the face is fanned, less `origin`. */
void ppic_find_face_hub(const ppic_mesh *mesh, int32_t face, const double origin[3], double hub[3]);

/* A warped face is fanned about its hub, and a flat one about a corner. */
static inline int32_t count_face_triangles(const ppic_mesh *mesh, int32_t face)
{
    return list_length(&mesh->face_points, face) - (mesh->is_warped[face] ? 0 : 2);
}

/* The nth of those, less `origin`. It turns as the face does. */
void ppic_find_face_triangle(const ppic_mesh *mesh, int32_t face, int32_t n, const double origin[3],
                             double corners[3][3]);

/* By more than the rounding of its points. `area` is the face's. */
bool ppic_is_face_warped(const ppic_mesh *mesh, int32_t face, const double area[3]);

/* Whether the fluid ends at a face: it is on the boundary, and not on a side of a layer. */
bool ppic_is_domain_edge(const ppic_mesh *mesh, int32_t face);

/* Of a whole cell, about a point near it. */
void ppic_measure_mesh_moments(const ppic_mesh *mesh, int32_t cell, const double origin[3],
                               double moments[MOMENTS]);

/* The cell with each face fanned about its mean corner. It borrows the mesh's arrays. */
ppic_polyhedron ppic_view_mesh_cell(const ppic_mesh *mesh, int32_t cell);

/* The cell as it is. If the host's face centres change it, its arrays are put in `room`. */
ppic_status ppic_shape_mesh_cell(const ppic_mesh *mesh, int32_t cell, fanned_memory *room,
                                 ppic_polyhedron *faces);

#endif

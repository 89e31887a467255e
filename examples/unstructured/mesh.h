/* A mesh of the unit box, stored as OpenFOAM stores one: shared points, and each face once. */
#ifndef EXAMPLES_UNSTRUCTURED_MESH_H
#define EXAMPLES_UNSTRUCTURED_MESH_H

#include <ppic.h>

typedef enum mesh_kind { MESH_TETRAHEDRA, MESH_HEXAHEDRA } mesh_kind;

/* List n is items[starts[n]] up to, but without, items[starts[n + 1]]. */
typedef struct index_lists {
    int32_t *starts, *items;
} index_lists;

typedef struct shared_mesh {
    int32_t point_count, face_count, cell_count;
    double *points;
    index_lists face_points;      /* Counter-clockwise seen from outside the owner. */
    int32_t *owners, *neighbours; /* The neighbour is -1 on the boundary. */
    index_lists cell_faces, cell_points, point_cells;
} shared_mesh;

/* Cuts the box into side^3 hexahedra, or each of those into six tetrahedra. Then moves each point
 * at random along each axis, by up to `warp` of the spacing. Up to 1/6 no cell is inverted. */
shared_mesh create_mesh(mesh_kind kind, int side, double warp);
void destroy_mesh(shared_mesh *mesh);

/* Points into the mesh: nothing is copied. */
ppic_polyhedron view_cell(const shared_mesh *mesh, int32_t cell);

/* Enough for two rings of tetrahedra. */
enum { MOST_NEAR_CELLS = 512 };

typedef struct cell_set {
    int32_t count, cells[MOST_NEAR_CELLS];
} cell_set;

/* The cell, and then one or two rings of cells that share a point with those before. */
void find_stencil(const shared_mesh *mesh, int32_t cell, int rings, cell_set *stencil);

/* The cells that share a point with the face. */
void find_face_cells(const shared_mesh *mesh, int32_t face, cell_set *near);

#endif

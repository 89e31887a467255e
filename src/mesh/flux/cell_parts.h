/* A cell of a whole mesh as convex parts, out of which planes can cut a flux polyhedron.
 *
 * A convex cell with flat faces is one part. Any other is a signed sum of tetrahedra, each between
 * its middle and a triangle of its faces, so that warped cells neither gap nor overlap. */
#ifndef PPIC_MESH_FLUX_CELL_PARTS_H
#define PPIC_MESH_FLUX_CELL_PARTS_H

#include "mesh/near_cells.h"

/* Arrays of points are padded to a multiple of this, with copies of the last. */
enum { POINT_PADDING = 8 };

typedef struct point_cloud {
    double *at[3];
    int32_t count;
} point_cloud;

typedef struct cell_tetrahedron {
    int32_t corners[3]; /* Among the cell's points. The fourth is point 0, the middle. */
    int32_t winding;
} cell_tetrahedron;

/* All is about the centre of the cell's measures. */
typedef struct cell_parts {
    point_cloud points;
    ppic_plane *planes; /* With unit normals that point out: the cell's, or 4 to a tetrahedron. */
    cell_tetrahedron *tetrahedra;
    int32_t plane_count, tetrahedron_count; /* A convex cell has no tetrahedra. */
} cell_parts;

/* Uses the mesh's point set. */
ppic_status ppic_recall_cell_parts(ppic_mesh *mesh, near_cell *near, const cell_parts **parts);

static inline size_t padded_count(size_t count)
{
    return (count + POINT_PADDING - 1) / POINT_PADDING * POINT_PADDING;
}

/* An empty cloud in `room`, which has 3 padded_count(most) numbers. */
static inline point_cloud start_cloud(double *room, size_t most)
{
    point_cloud cloud = {.count = 0};
    for (size_t i = 0; i < 3; ++i) {
        cloud.at[i] = room + i * padded_count(most);
    }
    return cloud;
}

static inline void put_point(const point_cloud *cloud, int32_t n, const double point[3])
{
    for (int i = 0; i < 3; ++i) {
        cloud->at[i][n] = point[i];
    }
}

static inline void get_point(const point_cloud *cloud, int32_t n, double point[3])
{
    for (int i = 0; i < 3; ++i) {
        point[i] = cloud->at[i][n];
    }
}

static inline void pad_cloud(const point_cloud *cloud)
{
    double last[3];
    get_point(cloud, cloud->count - 1, last);
    for (int32_t n = cloud->count; n % POINT_PADDING != 0; ++n) {
        put_point(cloud, n, last);
    }
}

#endif

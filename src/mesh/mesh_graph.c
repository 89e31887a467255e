#include "mesh/mesh_graph.h"

#include "geometry/paraboloid.h"
#include "mesh/mesh_faces.h"
#include "mesh/near_cells.h"

#include <math.h>

static ppic_status list_touching(void *grid, int32_t cell, const int32_t **cells, int32_t *count)
{
    near_cell *near = NULL;
    TRY(recall_near_cell(grid, cell, &near));
    TRY(ppic_recall_ring(grid, near, cells));
    *count = near->ring_count;
    return PPIC_OK;
}

static void find_mean_hub(const ppic_mesh *mesh, int32_t cell, double mean[3])
{
    const double origin[3] = {0.0, 0.0, 0.0};
    mean[0] = mean[1] = mean[2] = 0.0;
    FOR_EACH_LISTED (face, mesh->cell_faces, cell) {
        double hub[3];
        ppic_find_face_hub(mesh, *face, origin, hub);
        for (int i = 0; i < 3; ++i) {
            mean[i] += hub[i] / list_length(&mesh->cell_faces, cell);
        }
    }
}

static void find_centroid(const ppic_mesh *mesh, int32_t cell, double centroid[3])
{
    double near[3], moments[MOMENTS];
    find_mean_hub(mesh, cell, near);
    ppic_measure_mesh_moments(mesh, cell, near, moments);
    for (int i = 0; i < 3; ++i) {
        centroid[i] = near[i] + (moments[0] > 0.0 ? moments[FIRST_MOMENT + i] / moments[0] : 0.0);
    }
}

static const double *centroid_of(const ppic_mesh *mesh, int32_t cell)
{
    double *centroid = mesh->memory.centroids.items + 3 * (ptrdiff_t)cell;
    if (!mesh->memory.has_centroid.items[cell]) {
        find_centroid(mesh, cell, centroid);
        mesh->memory.has_centroid.items[cell] = true;
    }
    return centroid;
}

static void find_arms(const void *grid, int32_t face, double arms[2][3])
{
    const ppic_mesh *mesh = grid;
    ppic_find_face_hub(mesh, face, centroid_of(mesh, mesh->owners[face]), arms[0]);
    if (mesh->neighbours[face] != NOWHERE) {
        ppic_find_face_hub(mesh, face, centroid_of(mesh, mesh->neighbours[face]), arms[1]);
    }
}

static double find_distance(const void *grid, int32_t face)
{
    const ppic_mesh *mesh = grid;
    double way[3];
    subtract(centroid_of(mesh, mesh->neighbours[face]), centroid_of(mesh, mesh->owners[face]), way);
    return sqrt(dot(way, way));
}

static void find_normal(const void *grid, int32_t face, double normal[3])
{
    ppic_find_face_area(grid, face, normal);
    (void)normalise_any(normal);
}

static void find_centre(const void *grid, int32_t cell, double centre[3])
{
    memcpy(centre, centroid_of(grid, cell), 3 * sizeof *centre);
}

static double measure_face(const void *grid, int32_t face, double half[3], int32_t *triangle_count)
{
    double area[3];
    ppic_find_face_area(grid, face, area);
    half[0] = half[1] = half[2] = 0.0;
    *triangle_count = count_face_triangles(grid, face);
    return normalise_any(area);
}

cell_graph ppic_view_mesh_graph(ppic_mesh *mesh)
{
    return (cell_graph){mesh->cell_count,
                        mesh->owned_count,
                        mesh->face_count,
                        mesh->owners,
                        mesh->neighbours,
                        mesh->cell_faces,
                        mesh->volumes,
                        mesh->fault,
                        &mesh->cell_set,
                        mesh,
                        list_touching,
                        find_arms,
                        find_distance,
                        find_normal,
                        find_centre,
                        measure_face,
                        .end_face = mesh->face_count,
                        .sweep_count = 1};
}

ppic_status ppic_reserve_mesh_centroids(ppic_mesh *mesh)
{
    TRY(RESERVE_SPARSE(mesh->memory.centroids, 3 * (size_t)mesh->cell_count));
    return RESERVE_SPARSE(mesh->memory.has_centroid, (size_t)mesh->cell_count);
}

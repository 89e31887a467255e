#include "mesh/mesh_faces.h"

#include "geometry/triangles.h"

#include <math.h>

void ppic_find_face_area(const ppic_mesh *mesh, int32_t face, double area[3])
{
    const int32_t *corners = mesh->face_points.items + mesh->face_points.starts[face];
    double sum[3] = {0.0, 0.0, 0.0};
    for (int32_t k = 2; k < list_length(&mesh->face_points, face); ++k) {
        double part[3];
        find_triangle_normal(mesh_point(mesh, corners[0]), mesh_point(mesh, corners[k - 1]),
                             mesh_point(mesh, corners[k]), part);
        for (int i = 0; i < 3; ++i) {
            sum[i] += 0.5 * part[i];
        }
    }
    memcpy(area, sum, sizeof sum);
}

static bool has_own_hub(const ppic_mesh *mesh, int32_t face)
{
    return mesh->face_centres != NULL && mesh->is_warped[face];
}

void ppic_find_face_hub(const ppic_mesh *mesh, int32_t face, const double origin[3], double hub[3])
{
    if (has_own_hub(mesh, face)) {
        subtract(mesh->face_centres + 3 * (ptrdiff_t)face, origin, hub);
        return;
    }
    const double *first = mesh_point(mesh, mesh->face_points.items[mesh->face_points.starts[face]]);
    double sum[3] = {0.0, 0.0, 0.0};
    FOR_EACH_LISTED (point, mesh->face_points, face) {
        for (int i = 0; i < 3; ++i) {
            sum[i] += mesh_point(mesh, *point)[i] - first[i];
        }
    }
    for (int i = 0; i < 3; ++i) {
        hub[i] = (first[i] - origin[i]) + sum[i] / list_length(&mesh->face_points, face);
    }
}

void ppic_find_face_triangle(const ppic_mesh *mesh, int32_t face, int32_t n, const double origin[3],
                             double corners[3][3])
{
    const int32_t count = list_length(&mesh->face_points, face);
    const int32_t *points = mesh->face_points.items + mesh->face_points.starts[face];
    if (mesh->is_warped[face]) {
        ppic_find_face_hub(mesh, face, origin, corners[0]);
    } else {
        subtract(mesh_point(mesh, points[0]), origin, corners[0]);
    }
    subtract(mesh_point(mesh, points[(n + 1) % count]), origin, corners[1]);
    subtract(mesh_point(mesh, points[(n + 2) % count]), origin, corners[2]);
}

bool ppic_is_face_warped(const ppic_mesh *mesh, int32_t face, const double area[3])
{
    if (list_length(&mesh->face_points, face) == 3) {
        return false;
    }
    const double *first = mesh_point(mesh, mesh->face_points.items[mesh->face_points.starts[face]]);
    FOR_EACH_LISTED (point, mesh->face_points, face) {
        const double *at = mesh_point(mesh, *point);
        double height = 0.0;
        double noise = 0.0;
        for (int i = 0; i < 3; ++i) {
            height += area[i] * (at[i] - first[i]);
            noise += POINT_ROUNDING * fabs(area[i]) * larger(fabs(at[i]), fabs(first[i]));
        }
        if (fabs(height) > noise) {
            return true;
        }
    }
    return false;
}

bool ppic_is_domain_edge(const ppic_mesh *mesh, int32_t face)
{
    if (mesh->neighbours[face] != NOWHERE || !is_layer(&mesh->form)) {
        return mesh->neighbours[face] == NOWHERE;
    }
    double area[3];
    ppic_find_face_area(mesh, face, area);
    return !ppic_is_layer_side(&mesh->form, area);
}

/* Its fourth corner is the origin, and it counts with a sign. */
static void add_tetrahedron(double corners[3][3], double sign, double sums[MOMENTS])
{
    double normal[3], total[3];
    cross(corners[1], corners[2], normal);
    const double volume = sign * dot(corners[0], normal) / 6.0;
    sums[0] += volume;
    for (int i = 0; i < 3; ++i) {
        total[i] = corners[0][i] + corners[1][i] + corners[2][i];
        sums[FIRST_MOMENT + i] += 0.25 * volume * total[i];
        for (int j = 0; j <= i; ++j) {
            sums[second_moment(i, j)] +=
                0.05 * volume *
                (total[i] * total[j] + corners[0][i] * corners[0][j] +
                 corners[1][i] * corners[1][j] + corners[2][i] * corners[2][j]);
        }
    }
}

void ppic_measure_mesh_moments(const ppic_mesh *mesh, int32_t cell, const double origin[3],
                               double moments[MOMENTS])
{
    memset(moments, 0, MOMENTS * sizeof *moments);
    FOR_EACH_LISTED (face, mesh->cell_faces, cell) {
        for (int32_t n = 0; n < count_face_triangles(mesh, *face); ++n) {
            double corners[3][3];
            ppic_find_face_triangle(mesh, *face, n, origin, corners);
            add_tetrahedron(corners, mesh->owners[*face] == cell ? 1.0 : -1.0, moments);
        }
    }
}

ppic_polyhedron ppic_view_mesh_cell(const ppic_mesh *mesh, int32_t cell)
{
    const ppic_polyhedron view = {.vertices = mesh->points,
                                  .face_starts = mesh->face_points.starts,
                                  .face_vertices = mesh->face_points.items,
                                  .vertex_count = mesh->point_count,
                                  .face_count = mesh->face_count,
                                  .cell_faces =
                                      mesh->cell_faces.items + mesh->cell_faces.starts[cell],
                                  .face_owners = mesh->owners,
                                  .cell_face_count = list_length(&mesh->cell_faces, cell),
                                  .cell_index = cell};
    return view;
}

/* Each face gets its own copy of its corners, and then its hub. */
static ppic_polyhedron fan_faces(const ppic_mesh *mesh, int32_t cell, const fanned_memory *room)
{
    static const double zero[3] = {0.0, 0.0, 0.0};
    double(*vertices)[3] = (double(*)[3])room->vertices.items;
    int32_t *starts = room->starts.items;
    int32_t *indices = room->corners.items;
    ppic_polyhedron fanned = {.vertices = vertices[0],
                              .face_starts = starts,
                              .face_vertices = indices,
                              .cell_index = cell};
    starts[0] = 0;
    FOR_EACH_LISTED (face, mesh->cell_faces, cell) {
        const int32_t count = list_length(&mesh->face_points, *face);
        const int32_t first = fanned.vertex_count;
        const int32_t *corners = mesh->face_points.items + mesh->face_points.starts[*face];
        for (int32_t k = 0; k < count; ++k) {
            const int32_t point = corners[mesh->owners[*face] == cell ? k : count - 1 - k];
            memcpy(vertices[first + k], mesh_point(mesh, point), sizeof *vertices);
            *indices++ = first + k;
            if (mesh->is_warped[*face]) {
                *indices++ = first + (k + 1) % count;
                *indices++ = first + count;
            }
            if (mesh->is_warped[*face] || k == count - 1) {
                starts[++fanned.face_count] = (int32_t)(indices - fanned.face_vertices);
            }
        }
        ppic_find_face_hub(mesh, *face, zero, vertices[first + count]);
        fanned.vertex_count += count + 1;
    }
    return fanned;
}

ppic_status ppic_shape_mesh_cell(const ppic_mesh *mesh, int32_t cell, fanned_memory *room,
                                 ppic_polyhedron *faces)
{
    bool is_changed = false;
    size_t vertex_count = 0;
    FOR_EACH_LISTED (face, mesh->cell_faces, cell) {
        is_changed = is_changed || has_own_hub(mesh, *face);
        vertex_count += (size_t)list_length(&mesh->face_points, *face) + 1;
    }
    if (!is_changed) {
        *faces = ppic_view_mesh_cell(mesh, cell);
        return PPIC_OK;
    }
    /* A vertex brings at most one triangle. */
    TRY(RESERVE_EXACTLY(room->vertices, 3 * vertex_count));
    TRY(RESERVE_EXACTLY(room->starts, vertex_count));
    TRY(RESERVE_EXACTLY(room->corners, 3 * vertex_count));
    *faces = fan_faces(mesh, cell, room);
    return PPIC_OK;
}

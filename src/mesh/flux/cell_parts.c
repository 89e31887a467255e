#include "mesh/flux/cell_parts.h"

#include "geometry/paraboloid.h"
#include "geometry/triangles.h"
#include "mesh/mesh_faces.h"

#include <math.h>

/* `outward` must not be zero. */
static void add_plane(cell_parts *parts, const double outward[3], double sign,
                      const double point[3])
{
    ppic_plane *plane = &parts->planes[parts->plane_count++];
    const double normal[3] = {sign * outward[0], sign * outward[1], sign * outward[2]};
    ppic_normalise(normal, plane->normal);
    plane->offset = dot(plane->normal, point);
}

/* Adds the face's plane, and says whether it has the whole cell behind it. */
static bool add_supporting_plane(const ppic_mesh *mesh, const near_cell *near, int32_t face,
                                 cell_parts *parts)
{
    double area[3];
    double point[3];
    ppic_find_face_area(mesh, face, area);
    if (mesh->is_warped[face] || (area[0] == 0.0 && area[1] == 0.0 && area[2] == 0.0)) {
        return false;
    }
    ppic_find_face_hub(mesh, face, near->measures.centre, point);
    add_plane(parts, area, mesh->owners[face] == near->index ? 1.0 : -1.0, point);
    const ppic_plane *plane = &parts->planes[parts->plane_count - 1];
    const ppic_box *bounds = &near->measures.bounds;
    double noise = 0.0;
    for (int i = 0; i < 3; ++i) {
        noise += POINT_ROUNDING * fabs(plane->normal[i]) * larger(-bounds->lo[i], bounds->hi[i]);
    }
    for (int32_t n = 1; n < parts->points.count; ++n) {
        get_point(&parts->points, n, point);
        if (dot(plane->normal, point) - plane->offset > noise) {
            return false;
        }
    }
    return true;
}

/* One whose volume is lost in rounding is left out. */
static void add_tetrahedron(cell_parts *parts, int32_t first, int32_t second, int32_t third,
                            bool is_reversed)
{
    cell_tetrahedron added = {{first, second, third}, 0};
    double middle[3];
    double corners[3][3];
    double arms[3][3];
    double noise = POINT_ROUNDING;
    get_point(&parts->points, 0, middle);
    for (int k = 0; k < 3; ++k) {
        get_point(&parts->points, added.corners[k], corners[k]);
        subtract(corners[k], middle, arms[k]);
        noise *= sqrt(dot(arms[k], arms[k]));
    }
    double normal[3];
    find_triangle_normal(arms[0], arms[1], arms[2], normal);
    const double size = dot(normal, arms[0]);
    if (fabs(size) <= noise + DBL_MIN) {
        return;
    }
    const double sign = size > 0.0 ? 1.0 : -1.0;
    add_plane(parts, normal, sign, corners[0]);
    for (int k = 0; k < 3; ++k) {
        cross(arms[(k + 1) % 3], arms[k], normal);
        add_plane(parts, normal, sign, middle);
    }
    added.winding = (size > 0.0) != is_reversed ? 1 : -1;
    parts->tetrahedra[parts->tetrahedron_count++] = added;
}

static void add_tetrahedra(const ppic_mesh *mesh, const near_cell *near, int32_t face,
                           cell_parts *parts)
{
    const int32_t *corners = mesh->face_points.items + mesh->face_points.starts[face];
    const int32_t *places = mesh->point_set.places;
    const int32_t count = list_length(&mesh->face_points, face);
    const bool is_warped = mesh->is_warped[face];
    int32_t hub = 1 + places[corners[0]];
    if (is_warped) {
        double point[3];
        ppic_find_face_hub(mesh, face, near->measures.centre, point);
        hub = parts->points.count++;
        put_point(&parts->points, hub, point);
    }
    for (int32_t k = is_warped ? 0 : 1; k < (is_warped ? count : count - 1); ++k) {
        add_tetrahedron(parts, 1 + places[corners[k]], 1 + places[corners[(k + 1) % count]], hub,
                        mesh->owners[face] != near->index);
    }
}

static ppic_status split_cell(ppic_mesh *mesh, near_cell *near)
{
    index_set *set = &mesh->point_set;
    size_t triangles = 0;
    set->count = 0;
    FOR_EACH_LISTED (face, mesh->cell_faces, near->index) {
        triangles += (size_t)count_face_triangles(mesh, *face);
        FOR_EACH_LISTED (point, mesh->face_points, *face) {
            add_to_set(set, *point);
        }
    }
    const size_t points = 1 + (size_t)(set->count + list_length(&mesh->cell_faces, near->index));
    near_memory *kept = &near->kept;
    TRY(RESERVE_EXACTLY(kept->part_points, 3 * padded_count(points)));
    TRY(RESERVE_EXACTLY(kept->part_planes, 4 * triangles));
    TRY(RESERVE_EXACTLY(kept->tetrahedra, triangles));
    TRY(RESERVE_EXACTLY(kept->parts, 1));
    cell_parts *parts = kept->parts.items;
    parts->points = start_cloud(kept->part_points.items, points);
    parts->planes = kept->part_planes.items;
    parts->tetrahedra = kept->tetrahedra.items;

    put_point(&parts->points, parts->points.count++, near->measures.mean);
    for (int32_t n = 0; n < set->count; ++n) {
        double point[3];
        subtract(mesh_point(mesh, set->items[n]), near->measures.centre, point);
        put_point(&parts->points, parts->points.count++, point);
    }
    bool is_convex = true;
    FOR_EACH_LISTED (face, mesh->cell_faces, near->index) {
        is_convex = is_convex && add_supporting_plane(mesh, near, *face, parts);
    }
    if (!is_convex) {
        parts->plane_count = 0;
        FOR_EACH_LISTED (face, mesh->cell_faces, near->index) {
            add_tetrahedra(mesh, near, *face, parts);
        }
    }
    pad_cloud(&parts->points);
    return PPIC_OK;
}

ppic_status ppic_recall_cell_parts(ppic_mesh *mesh, near_cell *near, const cell_parts **parts)
{
    TRY(near->kept.parts.items == NULL ? split_cell(mesh, near) : PPIC_OK);
    *parts = near->kept.parts.items;
    return PPIC_OK;
}

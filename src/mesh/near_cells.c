#include "mesh/near_cells.h"

#include "geometry/box_plane.h"
#include "geometry/paraboloid.h"
#include "geometry/triangles.h"
#include "mesh/connections.h"
#include "mesh/mesh_faces.h"

#include <stdlib.h>

/* The two sides of a shell face this nearly opposite ways. They are sought among so many faces. */
#define OPPOSITE_COSINE (-0.9)
enum { MOST_SHELL_FACES = 16 };

static void free_near_cell(near_cell *near)
{
    FREE_BUFFERS(near->kept);
    free(near);
}

static void put_triangle(near_cell *near, const double *p, const double *q, const double *r)
{
    cell_triangles *triangles = &near->triangles;
    triangle_bundle *bundle = near->kept.triangles.items + triangles->count / BUNDLE_TRIANGLES;
    const int32_t place = triangles->count++ % BUNDLE_TRIANGLES;
    double normal[3];
    find_triangle_normal(p, q, r, normal);
    for (int i = 0; i < 3; ++i) {
        bundle->corners[0][i][place] = p[i];
        bundle->corners[1][i][place] = q[i];
        bundle->corners[2][i][place] = r[i];
        bundle->areas[i][place] = 0.5 * normal[i];
    }
}

static ppic_status bundle_triangles(const ppic_mesh *mesh, near_cell *near)
{
    const double *centre = near->measures.centre;
    size_t count = BUNDLE_TRIANGLES - 1;
    FOR_EACH_LISTED (face, mesh->cell_faces, near->index) {
        count += (size_t)count_face_triangles(mesh, *face);
    }
    TRY(RESERVE_EXACTLY(near->kept.triangles, count / BUNDLE_TRIANGLES));
    double hub[3] = {0.0, 0.0, 0.0};
    FOR_EACH_LISTED (face, mesh->cell_faces, near->index) {
        const int32_t *corners = mesh->face_points.items + mesh->face_points.starts[*face];
        const int32_t last = list_length(&mesh->face_points, *face) - 1;
        const int is_owner = mesh->owners[*face] == near->index;
        subtract(mesh_point(mesh, corners[last]), centre, hub);
        if (mesh->is_warped[*face]) {
            ppic_find_face_hub(mesh, *face, centre, hub);
        }
        for (int32_t k = 0; k < count_face_triangles(mesh, *face); ++k) {
            double ends[2][3];
            subtract(mesh_point(mesh, corners[k]), centre, ends[1 - is_owner]);
            subtract(mesh_point(mesh, corners[k < last ? k + 1 : 0]), centre, ends[is_owner]);
            put_triangle(near, ends[0], ends[1], hub);
        }
    }
    const int32_t used = near->triangles.count;
    while (near->triangles.count % BUNDLE_TRIANGLES != 0) {
        put_triangle(near, hub, hub, hub);
    }
    double sides[3];
    subtract(near->measures.bounds.hi, centre, sides);
    near->triangles = (cell_triangles){near->kept.triangles.items, used, largest_size(sides)};
    near->measures.triangles = &near->triangles;
    return PPIC_OK;
}

/* Faces with an angle do not count, if `angles` is not NULL. */
static bool is_edge(const ppic_mesh *mesh, int32_t face, const void *angles)
{
    return (angles == NULL || ((const double *)angles)[face] == 0.0) &&
           ppic_is_domain_edge(mesh, face);
}

bool ppic_touches_outer_face(const ppic_mesh *mesh, int32_t cell, face_test *test,
                             const void *context)
{
    FOR_EACH_LISTED (own, mesh->cell_faces, cell) {
        FOR_EACH_LISTED (point, mesh->face_points, *own) {
            if (!mesh->is_outer[*point] || is_crowded(mesh, *point)) {
                continue;
            }
            FOR_EACH_LISTED (face, mesh->point_faces, *point) {
                if (test(mesh, *face, context)) {
                    return true;
                }
            }
        }
    }
    return false;
}

static ppic_status measure_near_cell(const ppic_mesh *mesh, near_cell *near)
{
    mesh_cell *measures = &near->measures;
    TRY(ppic_shape_mesh_cell(mesh, near->index, &near->kept.faces, &near->faces));
    TRY(ppic_measure_mesh_cell(&near->faces, measures));
    FOR_EACH_LISTED (face, mesh->cell_faces, near->index) {
        FOR_EACH_LISTED (point, mesh->face_points, *face) {
            near->is_crowded = near->is_crowded || is_crowded(mesh, *point);
        }
    }
    near->is_at_edge = ppic_touches_outer_face(mesh, near->index, is_edge, NULL);
    return bundle_triangles(mesh, near);
}

ppic_status ppic_make_near_cell(ppic_mesh *mesh, int32_t cell)
{
    near_cell *near = calloc(1, sizeof *near);
    if (near == NULL) {
        return PPIC_OUT_OF_MEMORY;
    }
    near->index = cell;
    const ppic_status status = measure_near_cell(mesh, near);
    if (status != PPIC_OK) {
        free_near_cell(near);
        return status;
    }
    near->older = mesh->newest;
    mesh->near[cell] = mesh->newest = near;
    return PPIC_OK;
}

static ppic_status list_ring(ppic_mesh *mesh, int32_t cell, bool is_thinned, ring_buffer *ring,
                             int32_t *count)
{
    index_set *set = &mesh->other_cell_set;
    set->count = 0;
    add_to_set(set, cell);
    FOR_EACH_LISTED (face, mesh->cell_faces, cell) {
        FOR_EACH_LISTED (point, mesh->face_points, *face) {
            const int32_t *sharers = mesh->point_cells.items + mesh->point_cells.starts[*point];
            const int32_t taken = is_thinned && is_crowded(mesh, *point)
                                      ? CHOSEN_SHARERS
                                      : list_length(&mesh->point_cells, *point);
            for (int32_t n = 0; n < taken; ++n) {
                add_to_set(set, sharers[n]);
            }
        }
    }
    TRY(RESERVE_EXACTLY(*ring, (size_t)set->count));
    memcpy(ring->items, set->items, (size_t)set->count * sizeof(int32_t));
    *count = set->count;
    return PPIC_OK;
}

ppic_status ppic_recall_ring(ppic_mesh *mesh, near_cell *near, const int32_t **ring)
{
    if (near->ring_count == 0) {
        TRY(list_ring(mesh, near->index, false, &near->kept.ring, &near->ring_count));
    }
    *ring = near->kept.ring.items;
    return PPIC_OK;
}

ppic_status ppic_recall_stencil(ppic_mesh *mesh, near_cell *near, const int32_t **ring)
{
    if (!near->is_crowded) {
        TRY(ppic_recall_ring(mesh, near, ring));
        near->stencil_count = near->ring_count;
        return PPIC_OK;
    }
    if (near->stencil_count == 0) {
        TRY(list_ring(mesh, near->index, true, &near->kept.stencil, &near->stencil_count));
    }
    *ring = near->kept.stencil.items;
    return PPIC_OK;
}

bool ppic_spans_shell(const ppic_mesh *mesh, const near_cell *near)
{
    if (is_layer(&mesh->form) || !near->is_at_edge) {
        return false;
    }
    double normals[MOST_SHELL_FACES][3];
    int count = 0;
    FOR_EACH_LISTED (face, mesh->cell_faces, near->index) {
        if (count < MOST_SHELL_FACES && is_edge(mesh, *face, mesh->memory.angles.items)) {
            ppic_find_face_area(mesh, *face, normals[count]);
            normalise_any(normals[count]);
            for (int k = 0; k < count; ++k) {
                if (dot(normals[k], normals[count]) < OPPOSITE_COSINE) {
                    return true;
                }
            }
            ++count;
        }
    }
    return false;
}

bool ppic_is_at_open_side(const ppic_mesh *mesh, const near_cell *near)
{
    return near->is_at_edge &&
           ppic_touches_outer_face(mesh, near->index, is_edge, mesh->memory.angles.items);
}

void ppic_forget_near_cells(ppic_mesh *mesh, uint64_t before)
{
    for (near_cell **link = &mesh->newest; *link != NULL;) {
        near_cell *near = *link;
        if (near->last_use < before) {
            *link = near->older;
            mesh->near[near->index] = NULL;
            free_near_cell(near);
        } else {
            link = &near->older;
        }
    }
}

size_t ppic_count_near_bytes(const ppic_mesh *mesh)
{
    size_t bytes = 0;
    for (const near_cell *near = mesh->newest; near != NULL; near = near->older) {
        bytes += sizeof *near + COUNT_BYTES(near->kept);
    }
    return bytes;
}

/* A face is a fan about its hub h, so the cone from any apex a to it has the volume (h - a) . S /
 * 3, where S is its area vector. Each face is measured once, for both its cells. */
#include "mesh/mesh_volumes.h"

#include "geometry/cells.h"
#include "geometry/vector.h"
#include "mesh/mesh_faces.h"

#include <stdlib.h>

/* Volumes are divided by, so a host's must be at least this. */
#define LEAST_HOST_VOLUME 1e-200

/* Of one face, or summed over those of a cell. */
typedef struct outline {
    const double *apex; /* A corner. NULL until a cell has a face. */
    ppic_box bounds;
    uint64_t edge_hash; /* In a closed cell each edge is run both ways, so this comes to 0. */
} outline;

/* Any odd constant with well mixed bits would do. */
static uint64_t hash_edge(int32_t from, int32_t to)
{
    const uint64_t mixer = UINT64_C(0x9E3779B97F4A7C15);
    uint64_t hash = (((uint64_t)from << 32U) + (uint64_t)to + 1U) * mixer;
    hash = (hash ^ (hash >> 32U)) * mixer;
    return hash ^ (hash >> 32U);
}

static void widen_bounds(const double lo[3], const double hi[3], ppic_box *bounds)
{
    for (int i = 0; i < 3; ++i) {
        bounds->lo[i] = smaller(bounds->lo[i], lo[i]);
        bounds->hi[i] = larger(bounds->hi[i], hi[i]);
    }
}

static outline outline_face(const ppic_mesh *mesh, int32_t face)
{
    int32_t from = mesh->face_points.items[mesh->face_points.starts[face + 1] - 1];
    const double *apex = mesh_point(mesh, from);
    outline found = {apex, {{apex[0], apex[1], apex[2]}, {apex[0], apex[1], apex[2]}}, 0};
    FOR_EACH_LISTED (to, mesh->face_points, face) {
        widen_bounds(mesh_point(mesh, *to), mesh_point(mesh, *to), &found.bounds);
        found.edge_hash += hash_edge(from, *to) - hash_edge(*to, from);
        from = *to;
    }
    return found;
}

/* Leaves three times each cell's volume in the mesh. */
static void add_face(ppic_mesh *mesh, int32_t face, outline *cells)
{
    const outline own = outline_face(mesh, face);
    double area[3], hub[3] = {0.0, 0.0, 0.0};
    ppic_find_face_area(mesh, face, area);
    mesh->is_warped[face] = ppic_is_face_warped(mesh, face, area);
    if (mesh->is_warped[face]) {
        ppic_find_face_hub(mesh, face, own.apex, hub);
    }
    const int32_t sides[2] = {mesh->owners[face], mesh->neighbours[face]};
    for (int side = 0; side < 2 && sides[side] != NOWHERE; ++side) {
        outline *cell = &cells[sides[side]];
        if (cell->apex == NULL) {
            *cell = (outline){own.apex, own.bounds, 0};
        }
        widen_bounds(own.bounds.lo, own.bounds.hi, &cell->bounds);
        cell->edge_hash += side == 0 ? own.edge_hash : 0U - own.edge_hash;
        double arm[3];
        subtract(own.apex, cell->apex, arm);
        const double cone = dot(arm, area) + dot(hub, area);
        mesh->volumes[sides[side]] += side == 0 ? cone : -cone;
    }
}

static ppic_status finish_cell(const outline *cell, const double *host_volume, double *volume)
{
    TRY(cell->apex != NULL ? PPIC_OK : PPIC_BAD_COUNT);
    TRY(cell->edge_hash == 0U ? PPIC_OK : PPIC_OPEN_POLYHEDRON);
    *volume /= 3.0;
    TRY(ppic_validate_volume(*volume, &cell->bounds));
    if (host_volume != NULL) {
        TRY(ppic_validate_numbers(host_volume, 1));
        *volume = *host_volume;
    }
    return *volume >= LEAST_HOST_VOLUME ? PPIC_OK : PPIC_OUT_OF_RANGE;
}

ppic_status ppic_measure_mesh_volumes(ppic_mesh *mesh, const double *host_volumes)
{
    outline *cells = calloc((size_t)mesh->cell_count, sizeof *cells);
    TRY(cells != NULL ? PPIC_OK : PPIC_OUT_OF_MEMORY);
    for (int32_t face = 0; face < mesh->face_count; ++face) {
        add_face(mesh, face, cells);
    }
    ppic_status status = PPIC_OK;
    for (int32_t cell = 0; cell < mesh->cell_count && status == PPIC_OK; ++cell) {
        const double *host_volume = host_volumes != NULL ? &host_volumes[cell] : NULL;
        status = blame(mesh, cell, NOWHERE,
                       finish_cell(&cells[cell], host_volume, &mesh->volumes[cell]));
    }
    free(cells);
    return status;
}

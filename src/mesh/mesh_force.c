/* Curvature and the force of surface tension on a whole mesh. */
#include "geometry/vector.h"
#include "mesh/near_cells.h"

/* Over the cells with a curvature that share a point with a cell. */
typedef struct curvature_sum {
    double area, integral;
} curvature_sum;

/* A plane that stands in for a fit has a rough one. A wisp has none. */
static bool has_curvature(const ppic_mesh *mesh, int32_t cell)
{
    const near_cell *near = find_interface(mesh, cell);
    return near != NULL && (near->interface.fell_back == 0.0 || near->interface.curvature != 0.0);
}

/* Adds a cell's curvature to the sums of those around it that have none, which the cell set lists.
 */
static ppic_status lend_curvature(ppic_mesh *mesh, near_cell *near, double area)
{
    index_set *set = &mesh->cell_set;
    const int32_t *ring = NULL;
    TRY(ppic_recall_stencil(mesh, near, &ring));
    TRY(ppic_reserve(&mesh->scratch[1], (size_t)set->count + (size_t)near->stencil_count,
                     sizeof(curvature_sum)));
    curvature_sum *sums = mesh->scratch[1].data;
    for (int32_t n = 1; n < near->stencil_count; ++n) {
        if (is_owned(mesh, ring[n]) && !has_curvature(mesh, ring[n])) {
            if (add_to_set(set, ring[n])) {
                sums[set->count - 1] = (curvature_sum){0.0, 0.0};
            }
            sums[set->places[ring[n]]].area += area;
            sums[set->places[ring[n]]].integral += area * near->interface.curvature;
        }
    }
    return PPIC_OK;
}

/* Leaves the area of each of the mesh's mixed cells in its first scratch buffer. */
static ppic_status measure_patches(ppic_mesh *mesh)
{
    TRY(ppic_reserve(&mesh->scratch[0], (size_t)mesh->mixed_count, sizeof(double)));
    double *areas = mesh->scratch[0].data;
    mesh->cell_set.count = 0;
    for (int32_t n = 0; n < mesh->mixed_count; ++n) {
        near_cell *near = NULL;
        ppic_patch patch;
        TRY(require_interface(mesh, mesh->mixed[n], &near));
        TRY(blame(mesh, near->index, NOWHERE,
                  ppic_integrate_patch(&near->faces, &near->interface.surface, &patch)));
        areas[n] = larger(patch.area, 0.0);
        TRY(has_curvature(mesh, near->index) ? lend_curvature(mesh, near, areas[n]) : PPIC_OK);
    }
    return PPIC_OK;
}

ppic_status ppic_mesh_measure_interfaces(ppic_mesh *mesh, double *curvatures, double *areas)
{
    TRY(ppic_open_mesh(mesh));
    TRY(mesh->stage == STAGE_NONE ? PPIC_MISSING_STAGE : measure_patches(mesh));
    const size_t bytes = (size_t)mesh->owned_count * sizeof(double);
    if (areas != NULL) {
        memset(areas, 0, bytes);
        for (int32_t n = 0; n < mesh->owned_mixed_count; ++n) {
            areas[mesh->mixed[n]] = ((const double *)mesh->scratch[0].data)[n];
        }
    }
    if (curvatures != NULL) {
        memset(curvatures, 0, bytes);
        for (int32_t n = 0; n < mesh->owned_mixed_count; ++n) {
            curvatures[mesh->mixed[n]] = mesh->near[mesh->mixed[n]]->interface.curvature;
        }
        const curvature_sum *sums = mesh->scratch[1].data;
        for (int32_t n = 0; n < mesh->cell_set.count; ++n) {
            curvatures[mesh->cell_set.items[n]] = sums[n].integral / larger(sums[n].area, DBL_MIN);
        }
    }
    return PPIC_OK;
}

ppic_status ppic_mesh_measure_roughness(ppic_mesh *mesh, double *roughness)
{
    TRY(ppic_open_mesh(mesh));
    TRY(roughness == NULL ? PPIC_NULL_POINTER : PPIC_OK);
    TRY(mesh->stage == STAGE_NONE ? PPIC_MISSING_STAGE : PPIC_OK);
    for (int32_t n = 0; n < mesh->owned_mixed_count; ++n) {
        near_cell *near = NULL;
        TRY(require_interface(mesh, mesh->mixed[n], &near));
    }
    memset(roughness, 0, (size_t)mesh->owned_count * sizeof *roughness);
    for (int32_t n = 0; n < mesh->owned_mixed_count; ++n) {
        roughness[mesh->mixed[n]] = mesh->near[mesh->mixed[n]]->roughness;
    }
    return PPIC_OK;
}

ppic_status ppic_mesh_compute_forces(ppic_mesh *mesh, double tension, const double *distances,
                                     const double *fractions, const double *curvatures,
                                     const double *areas, double *forces)
{
    TRY(ppic_open_mesh(mesh));
    if (distances == NULL || fractions == NULL || curvatures == NULL || areas == NULL ||
        forces == NULL) {
        return PPIC_NULL_POINTER;
    }
    TRY(ppic_validate_numbers(&tension, 1));
    TRY(tension < 0.0 ? PPIC_OUT_OF_RANGE : PPIC_OK);
    for (int32_t cell = 0; cell < mesh->cell_count; ++cell) {
        TRY(blame(mesh, cell, NOWHERE, ppic_validate_fraction(fractions[cell])));
    }
    TRY(ppic_reserve_exactly(&mesh->step_volumes, (size_t)mesh->face_count, sizeof(double)));
    double *found = mesh->step_volumes.data;
    for (int32_t face = 0; face < mesh->face_count; ++face) {
        const int32_t from = mesh->owners[face];
        const int32_t to = mesh->neighbours[face];
        found[face] = 0.0;
        if (to != NOWHERE && fractions[from] != fractions[to]) {
            const double sides[3][2] = {{fractions[from], fractions[to]},
                                        {curvatures[from], curvatures[to]},
                                        {areas[from], areas[to]}};
            TRY(blame(mesh, NOWHERE, face,
                      ppic_compute_face_force(tension, distances[face], sides[0], sides[1],
                                              sides[2], &found[face])));
        }
    }
    memcpy(forces, found, (size_t)mesh->face_count * sizeof *found);
    return PPIC_OK;
}

/* Curvature and the force of surface tension on a whole mesh. */
#include "geometry/vector.h"
#include "mesh/mesh_graph.h"
#include "mesh/near_cells.h"
#include "mesh/sharp_faces.h"
#include "tension/graph_force.h"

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
    TRY(RESERVE(mesh->memory.lent, (size_t)set->count + (size_t)near->stencil_count));
    curvature_sum *sums = mesh->memory.lent.items;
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

/* Leaves the area of each of the mesh's mixed cells in its memory. */
static ppic_status measure_patches(ppic_mesh *mesh)
{
    TRY(RESERVE(mesh->memory.areas, (size_t)mesh->mixed_count));
    double *areas = mesh->memory.areas.items;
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

/* Either array may be NULL. A curvature that is lent counts as a fit. */
static void blend_sharp_cells(const ppic_mesh *mesh, double *curvatures, double *areas)
{
    for (int32_t n = 0; n < mesh->other_cell_set.count; ++n) {
        const int32_t cell = mesh->other_cell_set.items[n];
        const sharp_sums *sums = &mesh->memory.sharp_sums.items[n];
        if (areas != NULL && sums->area > 0.0) {
            areas[cell] = blend_area(sums, areas[cell]);
        }
        if (curvatures != NULL && sums->area > 0.0 && mesh->stage == STAGE_FITTED) {
            const bool has_fit = has_curvature(mesh, cell) || set_holds(&mesh->cell_set, cell);
            curvatures[cell] = blend_curvature(sums, has_fit, curvatures[cell]);
        }
    }
}

ppic_status ppic_mesh_measure_interfaces(ppic_mesh *mesh, double *curvatures, double *areas)
{
    TRY(ppic_open_mesh(mesh));
    TRY(areas != NULL && areas == curvatures ? PPIC_SHARED_ARRAY : PPIC_OK);
    TRY(mesh->stage == STAGE_NONE ? PPIC_MISSING_STAGE : measure_patches(mesh));
    TRY(ppic_measure_sharp_faces(mesh));
    const size_t bytes = (size_t)mesh->owned_count * sizeof(double);
    if (areas != NULL) {
        memset(areas, 0, bytes);
        for (int32_t n = 0; n < mesh->owned_mixed_count; ++n) {
            areas[mesh->mixed[n]] = mesh->memory.areas.items[n];
        }
    }
    if (curvatures != NULL) {
        memset(curvatures, 0, bytes);
        for (int32_t n = 0; n < mesh->owned_mixed_count; ++n) {
            curvatures[mesh->mixed[n]] = mesh->near[mesh->mixed[n]]->interface.curvature;
        }
        const curvature_sum *sums = mesh->memory.lent.items;
        for (int32_t n = 0; n < mesh->cell_set.count; ++n) {
            curvatures[mesh->cell_set.items[n]] = sums[n].integral / larger(sums[n].area, DBL_MIN);
        }
    }
    blend_sharp_cells(mesh, curvatures, areas);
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
    TRY(ppic_measure_sharp_faces(mesh));
    memset(roughness, 0, (size_t)mesh->owned_count * sizeof *roughness);
    for (int32_t n = 0; n < mesh->owned_mixed_count; ++n) {
        roughness[mesh->mixed[n]] = mesh->near[mesh->mixed[n]]->roughness;
    }
    for (int32_t n = 0; mesh->stage == STAGE_FITTED && n < mesh->other_cell_set.count; ++n) {
        double *value = &roughness[mesh->other_cell_set.items[n]];
        *value = larger(*value, find_sharp_roughness(&mesh->memory.sharp_sums.items[n]));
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
    TRY(RESERVE_EXACTLY(mesh->memory.results, (size_t)mesh->face_count));
    double *found = mesh->memory.results.items;
    const double *const fields[3] = {fractions, curvatures, areas};
    cell_graph graph = ppic_view_mesh_graph(mesh);
    graph.owned_count = graph.cell_count; /* The ghosts' faces get theirs too. */
    TRY(ppic_find_graph_forces(&graph, tension, distances, fields, found));
    memcpy(forces, found, (size_t)mesh->face_count * sizeof *found);
    return PPIC_OK;
}

/* The stages that move a whole mesh's fractions, in place, and ppic_mesh_advect. */
#include "mesh/flux/fluxes.h"
#include "mesh/mesh_graph.h"
#include "transport/graph_step.h"
#include "transport/overflow.h"
#include "transport/update.h"

/* Rings of cells in which an excess may seek room. Thin layers on a wall take the most. */
enum { MOST_RINGS = 12 };

static ppic_status open_stage(ppic_mesh *mesh, const ppic_mesh_flow *flow, const double *fractions)
{
    TRY(ppic_open_mesh(mesh));
    const cell_graph graph = ppic_view_mesh_graph(mesh);
    TRY(ppic_check_graph_flow(&graph, flow, true));
    return ppic_sort_mesh_phases(mesh, fractions);
}

static ppic_status update(ppic_mesh *mesh, const ppic_mesh_flow *flow, double *fractions,
                          double *volumes)
{
    const update_rule rule = {PPIC_RESIDUAL, true, PPIC_MAX_OVERSHOOT};
    cell_graph graph = ppic_view_mesh_graph(mesh);
    graph.fractions = fractions;
    graph.face_fluxes = flow->face_fluxes;
    graph.time_step = flow->time_step;
    band cells = ppic_start_graph_band(&graph, &mesh->memory.band);
    TRY(ppic_fill_graph_band(&cells, volumes));
    TRY(undo_on_failure(&cells, ppic_update_band(&cells, &rule)));
    TRY(undo_on_failure(&cells, ppic_spread_within_rank(&cells, MOST_RINGS)));
    ppic_add_transfers(&cells, volumes);
    mesh->stage = STAGE_NONE;
    return PPIC_OK;
}

ppic_status ppic_mesh_compute_fluxes(ppic_mesh *mesh, const ppic_mesh_flow *flow,
                                     const double *fractions, double *volumes)
{
    TRY(open_stage(mesh, flow, fractions));
    return volumes != NULL ? ppic_find_mesh_fluxes(mesh, flow, fractions, NULL, volumes)
                           : PPIC_NULL_POINTER;
}

ppic_status ppic_mesh_apply_fluxes(ppic_mesh *mesh, const ppic_mesh_flow *flow, double *fractions,
                                   double *volumes)
{
    TRY(open_stage(mesh, flow, fractions));
    TRY(volumes == NULL ? PPIC_NULL_POINTER : volumes == fractions ? PPIC_SHARED_ARRAY : PPIC_OK);
    for (int32_t face = 0; face < mesh->face_count; ++face) {
        if (!is_valid_number(volumes[face])) {
            return blame(mesh, NOWHERE, face, ppic_validate_numbers(volumes + face, 1));
        }
    }
    return update(mesh, flow, fractions, volumes);
}

ppic_status ppic_mesh_advect(ppic_mesh *mesh, const ppic_mesh_flow *flow,
                             const ppic_fit_options *options, double *fractions, double *fluxes)
{
    TRY(open_stage(mesh, flow, fractions));
    TRY(fluxes == fractions ? PPIC_SHARED_ARRAY : PPIC_OK);
    TRY(ppic_mesh_reconstruct(mesh, fractions, options));
    TRY(RESERVE_EXACTLY(mesh->memory.results, (size_t)mesh->face_count));
    double *volumes = mesh->memory.results.items;
    TRY(ppic_find_mesh_fluxes(mesh, flow, fractions, NULL, volumes));
    TRY(update(mesh, flow, fractions, volumes));
    if (fluxes != NULL) {
        memcpy(fluxes, volumes, (size_t)mesh->face_count * sizeof *volumes);
    }
    return PPIC_OK;
}

/* ppic_mesh_step: what the whole step asks of a mesh. */
#include "mesh/fit/mesh_stages.h"
#include "mesh/flux/fluxes.h"
#include "mesh/flux/held_mesh.h"
#include "mesh/full_cells.h"
#include "mesh/mesh_graph.h"
#include "step/take.h"

static ppic_status reconstruct(void *grid, const fit_settings *settings)
{
    graph_step *job = grid;
    return ppic_run_mesh_stages(job->graph.grid, job->graph.fractions, &job->step.ranks, settings,
                                true);
}

static ppic_status sweep(void *grid, int number, bool is_reversed, double time_step, double *liquid)
{
    (void)number;
    (void)is_reversed;
    graph_step *job = grid;
    ppic_mesh *mesh = job->graph.grid;
    job->flow.time_step = job->graph.time_step = time_step;
    if (liquid == NULL) {
        TRY(RESERVE_EXACTLY(mesh->memory.results, (size_t)mesh->face_count));
        liquid = mesh->memory.results.items;
    }
    TRY(ppic_sort_mesh_phases(mesh, job->graph.fractions));
    TRY(ppic_find_mesh_fluxes(mesh, &job->flow, job->graph.fractions, find_held_step(&job->step),
                              liquid));
    return ppic_fill_graph_band(&job->step.cells, liquid);
}

static ppic_status measure(void *grid, double *curvatures, double *areas)
{
    const graph_step *job = grid;
    TRY(ppic_sort_mesh_phases(job->graph.grid, job->graph.fractions));
    return curvatures != NULL ? ppic_mesh_measure_interfaces(job->graph.grid, curvatures, areas)
                              : PPIC_OK;
}

static ppic_status prepare(ppic_mesh *mesh, const ppic_mesh_flow *flow,
                           const ppic_step_arrays *arrays, graph_step *job)
{
    whole_step *step = &job->step;
    TRY(mesh != NULL ? PPIC_OK : PPIC_NULL_POINTER);
    TRY(step->options.splits_sweeps == 0 ? PPIC_OK : PPIC_BAD_OPTION);
    job->graph = ppic_view_mesh_graph(mesh);
    step->memory = &mesh->step;
    step->sweep_count = 1;
    step->is_unsplit = true;
    step->is_fitted = mesh->stage != STAGE_NONE && mesh->stepped_stage == mesh->stage_count;
    TRY(ppic_prepare_graph_step(job, &mesh->memory.band, flow, arrays));
    job->calls.reconstruct = reconstruct;
    job->calls.sweep = sweep;
    job->calls.measure = measure;
    step->body_calls = ppic_mesh_body_calls();
    TRY(ppic_hold_mesh(job));
    const bool needs_centroids = step->options.tracer_count > 0 || is_surveying(step) ||
                                 (arrays->forces != NULL && arrays->distances == NULL);
    return needs_centroids ? ppic_reserve_mesh_centroids(mesh) : PPIC_OK;
}

ppic_status ppic_mesh_step(ppic_mesh *mesh, const ppic_mesh_flow *flow,
                           const ppic_step_options *options, const ppic_step_arrays *arrays,
                           ppic_step_report *report)
{
    graph_step job;
    (void)ppic_open_mesh(mesh);
    ppic_begin_step(&job.step, options);
    LOCALLY(&job.step.ranks, prepare(mesh, flow, arrays, &job));
    TRY(ppic_agree_on_step(&job.step));
    const ppic_status status = ppic_take_graph_step(&job, report);
    /* After a failure the interfaces may be of fractions that the host never saw. */
    mesh->stage = status == PPIC_OK ? mesh->stage : STAGE_NONE;
    mesh->stepped_stage = mesh->stage_count;
    return status;
}

/* ppic_tree_step and ppic_tree_reconstruct: what the whole step asks of a tree. */
#include "step/take.h"
#include "tree/faces.h"
#include "tree/full_leaves.h"
#include "tree/held_tree.h"
#include "tree/measures.h"
#include "tree/reconstruct.h"
#include "tree/sweep.h"

static ppic_status reconstruct(void *grid, const fit_settings *settings)
{
    graph_step *job = grid;
    return ppic_run_tree_stages(job->graph.grid, &job->step.ranks, settings);
}

static ppic_status begin_sweeps(graph_step *job, int first_axis)
{
    cell_graph *graph = &job->graph;
    ppic_tree *tree = graph->grid;
    for (int axis = 0; axis < tree->layout.dimensions; ++axis) {
        TRY(axis != first_axis ? ppic_find_tree_fluxes(job, axis, NULL) : PPIC_OK);
    }
    TRY(RESERVE_EXACTLY(tree->memory.was_liquid, (size_t)graph->owned_count));
    for (int32_t leaf = 0; leaf < graph->owned_count; ++leaf) {
        tree->memory.was_liquid.items[leaf] = graph->fractions[leaf] > 0.5;
    }
    graph->was_liquid = tree->memory.was_liquid.items;
    return PPIC_OK;
}

static ppic_status sweep(void *grid, int number, bool is_reversed, double time_step, double *liquid)
{
    graph_step *job = grid;
    cell_graph *graph = &job->graph;
    ppic_tree *tree = graph->grid;
    const int axis = is_reversed ? tree->layout.dimensions - 1 - number : number;
    graph->time_step = time_step;
    graph->first_face = tree->axis_starts[axis];
    graph->end_face = tree->axis_starts[axis + 1];
    TRY(number == 0 ? begin_sweeps(job, axis) : PPIC_OK);
    if (liquid == NULL) {
        TRY(RESERVE_EXACTLY(tree->memory.results, (size_t)graph->face_count + 1));
        liquid = tree->memory.results.items;
    }
    TRY(ppic_find_tree_fluxes(job, axis, liquid));
    return ppic_fill_graph_band(&job->step.cells, liquid);
}

static ppic_status measure(void *grid, double *curvatures, double *areas)
{
    const graph_step *job = grid;
    return curvatures != NULL ? ppic_measure_tree(job->graph.grid, &job->graph, curvatures, areas)
                              : PPIC_OK;
}

static double find_fineness(const band *cells, int32_t leaf)
{
    const ppic_tree *tree = ((const cell_graph *)cells->grid)->grid;
    return ldexp(1.0, (place_of(tree, leaf)->level - tree->finest_level) * tree->layout.dimensions);
}

static ppic_status prepare(ppic_tree *tree, const ppic_mesh_flow *flow,
                           const ppic_step_arrays *arrays, graph_step *job)
{
    whole_step *step = &job->step;
    TRY(tree != NULL ? PPIC_OK : PPIC_NULL_POINTER);
    job->graph = ppic_view_tree_graph(tree);
    step->memory = &tree->step;
    step->sweep_count = tree->layout.dimensions;
    step->is_fitted = tree->has_interfaces;
    TRY(ppic_prepare_graph_step(job, &tree->memory.band, flow, arrays));
    TRY(flow->point_velocities == NULL ? PPIC_OK : PPIC_BAD_OPTION);
    step->cells.ranks = tree->memory.ranks.items;
    step->cells.find_fineness = find_fineness;
    job->calls.reconstruct = reconstruct;
    job->calls.sweep = sweep;
    job->calls.measure = measure;
    step->body_calls = ppic_tree_body_calls();
    TRY(ppic_hold_tree(job));
    return ppic_check_tree_sides(tree, &job->graph, flow);
}

ppic_status ppic_tree_step(ppic_tree *tree, const ppic_mesh_flow *flow,
                           const ppic_step_options *options, const ppic_step_arrays *arrays,
                           ppic_step_report *report)
{
    graph_step job;
    (void)open_tree(tree);
    ppic_begin_step(&job.step, options);
    LOCALLY(&job.step.ranks, prepare(tree, flow, arrays, &job));
    TRY(ppic_agree_on_step(&job.step));
    const ppic_status status = ppic_take_graph_step(&job, report);
    tree->has_interfaces = status == PPIC_OK;
    return status;
}

static ppic_status prepare_fit(ppic_tree *tree, const double *fractions, whole_step *step)
{
    TRY(tree != NULL && fractions != NULL ? PPIC_OK : PPIC_NULL_POINTER);
    const cell_graph graph = ppic_view_tree_graph(tree);
    step->memory = &tree->step;
    step->cell_count = (size_t)graph.cell_count;
    list_graph_halo(&graph, &step->ranks);
    return ppic_reserve_step(step);
}

ppic_status ppic_tree_reconstruct(ppic_tree *tree, const double *fractions,
                                  const ppic_step_options *options)
{
    whole_step step;
    ppic_step_options read = {0};
    if (options != NULL) {
        read.fit = options->fit;
        read.exchange = options->exchange;
        read.context = options->context;
    }
    (void)open_tree(tree);
    ppic_begin_step(&step, &read);
    LOCALLY(&step.ranks, prepare_fit(tree, fractions, &step));
    TRY(ppic_agree_on_step(&step));
    tree->has_interfaces = tree->step.held.is_current = tree->step.held.is_surveyed = false;
    memcpy(tree_fractions(tree), fractions, (size_t)tree->layout.owned_count * sizeof *fractions);
    TRY(ppic_share(&step.ranks, &(cell_values){tree_fractions(tree), 1, 0, 1}, NULL));
    TRY(ppic_run_tree_stages(tree, &step.ranks, &step.fit));
    TRY(agree(&step.ranks, NULL));
    tree->step.fit = step.fit;
    tree->has_interfaces = true;
    return PPIC_OK;
}

#include "tension/graph_force.h"

#include "tension/force.h"
#include "tension/thin.h"

ppic_status ppic_find_graph_forces(const cell_graph *graph, double tension, const double *distances,
                                   const double *const fields[3], double *forces)
{
    for (int32_t face = 0; face < graph->face_count; ++face) {
        const int32_t from = graph->owners[face], to = graph->neighbours[face];
        forces[face] = 0.0;
        if (from == NOWHERE || to == NOWHERE || fields[0][from] == fields[0][to] ||
            !owns_face(graph, face)) {
            continue;
        }
        const double sides[3][2] = {{fields[0][from], fields[0][to]},
                                    {fields[1][from], fields[1][to]},
                                    {fields[2][from], fields[2][to]}};
        const double distance =
            distances != NULL ? distances[face] : graph->find_distance(graph->grid, face);
        TRY(note_fault(graph->fault, NOWHERE, face,
                       ppic_compute_face_force(tension, distance, sides[0], sides[1], sides[2],
                                               &forces[face])));
    }
    return PPIC_OK;
}

static ppic_status add_thin_forces(const graph_step *job, double *forces)
{
    const cell_graph *graph = &job->graph;
    for (int32_t n = 0; n < graph->face_count; ++n) {
        const int32_t from = graph->owners[n], to = graph->neighbours[n];
        if (from != NOWHERE && to != NOWHERE && owns_face(graph, n) &&
            (is_mixed(graph->fractions[from]) || is_mixed(graph->fractions[to]))) {
            const double *distances = job->arrays.distances;
            thin_face face = {.cells = {from, to},
                              .distance = distances != NULL ? distances[n]
                                                            : graph->find_distance(graph->grid, n)};
            TRY(note_fault(graph->fault, NOWHERE, n,
                           validate_at_least(face.distance, LEAST_DIVISOR)));
            graph->find_arms(graph->grid, n, face.arms);
            graph->find_normal(graph->grid, n, face.normal);
            ppic_add_thin_force(&job->step, &face, &forces[n]);
        }
    }
    return PPIC_OK;
}

static void hand_over(double *to, const double *from, size_t first, size_t count)
{
    if (to != NULL) {
        memcpy(to, from + first, count * sizeof *to);
    }
}

ppic_status ppic_take_graph_step(graph_step *job, ppic_step_report *report)
{
    whole_step *step = &job->step;
    const ppic_step_arrays *arrays = &job->arrays;
    const step_buffers *buffers = &step->memory->buffers;
    TRY(ppic_run_step(step));
    if (arrays->forces != NULL) {
        const double *const fields[3] = {buffers->fractions.items, buffers->measures.items,
                                         buffers->measures.items + step->cell_count};
        LOCALLY(&step->ranks,
                ppic_find_graph_forces(&job->graph, step->options.tension, arrays->distances,
                                       fields, buffers->forces.items));
    }
    if (has_thin_tension(step)) {
        TRY(ppic_find_thin_tension(step));
        LOCALLY(&step->ranks, add_thin_forces(job, buffers->forces.items));
    }
    TRY(ppic_end_step(step, report));
    for (int32_t face = 0; arrays->fluxes != NULL && face < job->graph.face_count; ++face) {
        /* What overflowed among ghosts is their ranks' to report. */
        arrays->fluxes[face] = owns_face(&job->graph, face) ? buffers->fluxes.items[face] : 0.0;
    }
    hand_over(arrays->forces, buffers->forces.items, 0, step->face_count);
    hand_over(arrays->curvatures, buffers->measures.items, 0, step->cell_count);
    hand_over(arrays->areas, buffers->measures.items, step->cell_count, step->cell_count);
    /* A substep that was too long has left its mark. */
    job->graph.fault[0] = job->graph.fault[1] = NOWHERE;
    return PPIC_OK;
}

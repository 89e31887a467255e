#include "tension/graph_force.h"

#include "tension/force.h"
#include "tension/thin.h"
#include "tension/varying.h"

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

static ppic_status describe_face(const graph_step *job, int32_t number, tension_face *face)
{
    const cell_graph *graph = &job->graph;
    const double *distances = job->arrays.distances;
    *face =
        (tension_face){.cells = {graph->owners[number], graph->neighbours[number]},
                       .distance = distances != NULL ? distances[number]
                                                     : graph->find_distance(graph->grid, number),
                       .tension = job->step.options.tension};
    graph->find_arms(graph->grid, number, face->arms);
    graph->find_normal(graph->grid, number, face->normal);
    return note_fault(graph->fault, NOWHERE, number,
                      validate_at_least(face->distance, LEAST_DIVISOR));
}

ppic_status ppic_complete_graph_forces(const graph_step *job, double *forces)
{
    const cell_graph *graph = &job->graph;
    const whole_step *step = &job->step;
    const bool varies = has_tension_field(step);
    for (int32_t n = 0; n < graph->face_count; ++n) {
        const int32_t from = graph->owners[n], to = graph->neighbours[n];
        if (from == NOWHERE || to == NOWHERE || !owns_face(graph, n)) {
            continue;
        }
        const tension_cell *sides[2] = {varies ? find_tension_cell(step, from) : NULL,
                                        varies ? find_tension_cell(step, to) : NULL};
        if (varies ? sides[0] == NULL && sides[1] == NULL
                   : !is_mixed(graph->fractions[from]) && !is_mixed(graph->fractions[to])) {
            continue;
        }
        tension_face face;
        TRY(describe_face(job, n, &face));
        if (varies) {
            const bool is_of_boxes = step->held.calls->shape == NULL;
            forces[n] = find_varying_force(step, sides, find_face_place(&face), is_of_boxes, &face);
        } else {
            ppic_add_thin_force(step, &face, &forces[n]);
        }
    }
    return PPIC_OK;
}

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

ppic_status ppic_add_thin_graph_forces(const graph_step *job, double *forces)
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

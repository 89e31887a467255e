#include "drops/full_cells.h"

/* From the owner's side of a face, or else from its neighbour's. */
static ppic_status cross_face(census *job, int32_t number, bool is_forward)
{
    const cell_graph *graph = graph_of(job);
    const int32_t cells[2] = {graph->owners[number], graph->neighbours[number]};
    near_face face = {.other = cells[is_forward]};
    double arms[2][3], centre[3];
    graph->find_arms(graph->grid, number, arms);
    graph->find_centre(graph->grid, cells[!is_forward], centre);
    memcpy(face.arms[0], arms[!is_forward], sizeof *arms);
    memcpy(face.arms[1], arms[is_forward], sizeof *arms);
    return ppic_cross_face(job, job->memory->full_nodes.items[cells[!is_forward]], centre, &face,
                           0);
}

ppic_status ppic_link_graph_cells(census *job, bool (*is_periodic)(const void *grid, int32_t face))
{
    const cell_graph *graph = graph_of(job);
    int32_t *nodes = job->memory->full_nodes.items;
    for (int32_t cell = 0; cell < graph->cell_count; ++cell) {
        nodes[cell] = is_full(job, cell) ? (int32_t)job->node_count : NOWHERE;
        TRY(nodes[cell] != NOWHERE && owns_cell(graph, cell) ? ppic_add_node(job, cell, 1)
                                                             : PPIC_OK);
    }
    for (int32_t face = 0; face < graph->face_count; ++face) {
        const int32_t from = graph->owners[face], to = graph->neighbours[face];
        if (from == NOWHERE || to == NOWHERE || nodes[from] == NOWHERE || nodes[to] == NOWHERE ||
            !owns_face(graph, face)) {
            continue;
        }
        if (owns_cell(graph, from) && owns_cell(graph, to) &&
            (is_periodic == NULL || !is_periodic(graph->grid, face))) {
            join_nodes(job->memory->nodes.items, nodes[from], nodes[to]);
        } else {
            TRY(cross_face(job, face, owns_cell(graph, from)));
        }
    }
    return PPIC_OK;
}

void ppic_find_box_blob(const double centre[3], const double widths[3], int radial, blob *box)
{
    *box = (blob){.volume = 0.0};
    for (int i = 0; i < 3; ++i) {
        const double variance = widths[i] * widths[i] * (1.0 / 12.0);
        const double offset = i == radial ? variance / centre[i] : 0.0;
        box->centre[i] = centre[i] + offset;
        box->spread[i][i] = variance - offset * offset;
    }
}

void ppic_find_ring_axis(int radial, revolution *axis)
{
    *axis = (revolution){.copies = radial >= 0};
    if (radial >= 0) {
        axis->outward[radial] = axis->along[1 - radial] = 1.0;
    }
}

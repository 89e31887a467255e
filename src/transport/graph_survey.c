/* What transport/survey.h asks of a mesh or a tree. */
#include "transport/graph_step.h"
#include "transport/survey.h"

grid_cell ppic_view_graph_cell(const held_step *held, int32_t number, double centre[3])
{
    const cell_graph *graph = &((const graph_step *)held->grid)->graph;
    graph->find_centre(graph->grid, number, centre);
    return describe_graph_cell(graph, number);
}

static void describe_face(const cell_graph *graph, int32_t number, bool is_forward, near_face *face)
{
    double arms[2][3] = {{0.0}};
    *face = (near_face){.number = number,
                        .other = is_forward ? graph->neighbours[number] : graph->owners[number],
                        .is_forward = is_forward};
    graph->find_arms(graph->grid, number, arms);
    graph->find_normal(graph->grid, number, face->normal);
    face->area = graph->measure_face(graph->grid, number, face->half, &face->triangle_count);
    for (int i = 0; i < 3; ++i) {
        face->arms[0][i] = arms[!is_forward][i];
        face->arms[1][i] = arms[is_forward][i];
        face->normal[i] *= is_forward ? 1.0 : -1.0;
    }
}

ppic_status ppic_list_graph_faces(held_step *held, int32_t number, size_t *count)
{
    const cell_graph *graph = &((const graph_step *)held->grid)->graph;
    TRY(RESERVE(held->store->buffers.faces, (size_t)list_length(&graph->cell_faces, number)));
    near_face *faces = held->store->buffers.faces.items;
    *count = 0;
    FOR_EACH_LISTED (face, graph->cell_faces, number) {
        describe_face(graph, *face, graph->owners[*face] == number, &faces[(*count)++]);
    }
    return PPIC_OK;
}

ppic_status ppic_list_graph_sharp(held_step *held, size_t *count)
{
    const cell_graph *graph = &((const graph_step *)held->grid)->graph;
    index_set *set = graph->room;
    set->count = 0;
    for (int32_t face = 0; face < graph->face_count; ++face) {
        const int32_t from = graph->owners[face], to = graph->neighbours[face];
        if (from != NOWHERE && to != NOWHERE &&
            is_sharp_face(graph->fractions[from], graph->fractions[to])) {
            add_to_set(set, from);
            add_to_set(set, to);
        }
    }
    *count = (size_t)set->count;
    TRY(RESERVE(held->store->buffers.sharp, *count));
    for (size_t n = 0; n < *count; ++n) {
        held->store->buffers.sharp.items[n] = set->items[n];
    }
    return PPIC_OK;
}

void ppic_write_graph_face(const held_step *held, const ppic_field fields[3], ptrdiff_t face,
                           double share)
{
    if (owns_face(&((const graph_step *)held->grid)->graph, (int32_t)face)) {
        fields->data[face * fields->stride[0]] = share;
    }
}

void ppic_wet_pure_graph_faces(const held_step *held, const ppic_field fields[3])
{
    const cell_graph *graph = &((const graph_step *)held->grid)->graph;
    for (int32_t face = 0; face < graph->face_count; ++face) {
        const int32_t from = graph->owners[face], to = graph->neighbours[face];
        fields->data[face * fields->stride[0]] =
            owns_face(graph, face) ? find_pure_wetted(graph->fractions[from != NOWHERE ? from : to],
                                                      graph->fractions[to != NOWHERE ? to : from])
                                   : 0.0;
    }
}

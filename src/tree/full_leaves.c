#include "tree/full_leaves.h"

#include "drops/full_cells.h"
#include "tree/faces.h"

/* The leaf above it is then the first along its axis. */
static bool is_periodic(const void *grid, int32_t face)
{
    const ppic_tree *tree = grid;
    const ppic_leaf *above = place_of(tree, tree->memory.neighbours.items[face]);
    return above->index[find_face_axis(tree, face)] == 0;
}

static ppic_status link_full(census *job)
{
    return ppic_link_graph_cells(job, is_periodic);
}

static void measure_full(const census *job, const body_node *node, blob *phase, double *lowest,
                         double *volumes)
{
    const ppic_tree *tree = graph_of(job)->grid;
    double centre[3];
    graph_of(job)->find_centre(tree, node->first, centre);
    ppic_find_box_blob(centre, tree->widths[place_of(tree, node->first)->level],
                       find_tree_radial(tree), phase);
    fill_graph_cell(job, node->first, phase, lowest, volumes);
}

static void find_axis(const census *job, revolution *axis)
{
    ppic_find_ring_axis(find_tree_radial(graph_of(job)->grid), axis);
}

const body_calls *ppic_tree_body_calls(void)
{
    static const body_calls calls = {link_full, measure_full, find_axis, NULL};
    return &calls;
}

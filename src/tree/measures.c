#include "tree/measures.h"

#include "block/cell_row.h"
#include "block/measures.h"
#include "block/sharp_faces.h"
#include "tree/sites.h"
#include "tree/window.h"

static const int32_t CORNER[3] = {0, 0, 0};

static ppic_status measure_patch(const ppic_tree *tree, int32_t leaf, double *area)
{
    tree_window window;
    ppic_open_window(tree, place_of(tree, leaf), 1, &window);
    return ppic_measure_box_area(&window.grid, CORNER, site_interface(tree, leaf),
                                 tree->has_curvature, area);
}

/* Among the cells of its own level. */
static ppic_status measure_sharp_leaf(ppic_tree *tree, int32_t leaf, sharp_sums *sums)
{
    const ppic_leaf corner = *place_of(tree, leaf);
    tree_window window;
    ppic_open_window(tree, &corner, 1, &window);
    const cell_range around = range_around(&window.grid, CORNER, 1);
    const cell_numbers numbers = number_cells(&around);
    double fractions[27];
    FOR_EACH_CELL (cell, around) {
        const ppic_leaf place = shift_place(&corner, cell);
        double *fraction = &fractions[number_of(&numbers, cell)];
        int32_t site = NOWHERE;
        TRY(ppic_find_site(tree, &place, &site));
        TRY(ppic_evaluate_site(tree, site, fraction));
        TRY(*fraction == MISSING_FRACTION ? judge_gap(tree) : PPIC_OK);
    }
    const ppic_field field = flatten_view(&window.grid, view_numbered(&numbers, fractions, 1));
    *sums = ppic_measure_sharp_cell(&window.grid, &field, CORNER);
    return PPIC_OK;
}

/* Into the tree's set. */
static void list_sharp_leaves(ppic_tree *tree, const cell_graph *graph)
{
    tree->set.count = 0;
    for (int32_t face = 0; face < graph->face_count; ++face) {
        const int32_t leaves[2] = {graph->owners[face], graph->neighbours[face]};
        if (leaves[0] == NOWHERE || leaves[1] == NOWHERE ||
            find_sharpness(graph->fractions[leaves[0]], graph->fractions[leaves[1]]) == 0.0) {
            continue;
        }
        for (int side = 0; side < 2; ++side) {
            if (owns_cell(graph, leaves[side])) {
                add_to_set(&tree->set, leaves[side]);
            }
        }
    }
}

ppic_status ppic_measure_tree(ppic_tree *tree, const cell_graph *graph, double *curvatures,
                              double *areas)
{
    for (int32_t leaf = 0; leaf < graph->owned_count; ++leaf) {
        curvatures[leaf] = areas[leaf] = 0.0;
        if (is_mixed(graph->fractions[leaf])) {
            curvatures[leaf] = site_interface(tree, leaf)->curvature;
            TRY(note_fault(tree->fault, leaf, NOWHERE, measure_patch(tree, leaf, &areas[leaf])));
        }
    }
    list_sharp_leaves(tree, graph);
    for (int32_t n = 0; n < tree->set.count; ++n) {
        const int32_t leaf = tree->set.items[n];
        sharp_sums sums;
        TRY(note_fault(tree->fault, leaf, NOWHERE, measure_sharp_leaf(tree, leaf, &sums)));
        if (sums.area > 0.0) {
            const bool has_fit =
                is_mixed(graph->fractions[leaf]) && site_interface(tree, leaf)->fell_back == 0.0;
            areas[leaf] = blend_area(&sums, areas[leaf]);
            curvatures[leaf] = blend_curvature(&sums, has_fit, curvatures[leaf]);
        }
    }
    return PPIC_OK;
}

#include "common/tree_route.h"

#include "common/program.h"

#include <stdlib.h>

grid_tree create_grid_tree(const unit_grid *grid, const ppic_field *fraction)
{
    const int32_t n = grid->cells;
    const int has_axis = grid->block.axisymmetry != PPIC_NO_AXIS;
    const int32_t count = n * n * grid->block.hi[2];
    grid_tree copy = {grid, NULL, allocate((size_t)count, sizeof(double))};
    ppic_leaf *leaves = allocate((size_t)count, sizeof *leaves);
    for (int32_t leaf = 0; leaf < count; ++leaf) {
        leaves[leaf] = (ppic_leaf){{leaf % n, leaf / n % n, leaf / n / n}, 0};
        copy.fractions[leaf] = *value_at(fraction, leaf % n, leaf / n % n, leaf / n / n);
    }
    const ppic_tree_layout layout = {.leaves = leaves,
                                     .leaf_count = count,
                                     .box = {.hi = {1.0, 1.0, has_axis ? grid->spacing : 1.0}},
                                     .roots = {n, n, n},
                                     .dimensions = has_axis ? 2 : 3,
                                     .axisymmetry = (int32_t)grid->block.axisymmetry,
                                     .sides = has_axis ? ring_sides : periodic_sides};
    check(ppic_tree_create(&layout, &copy.tree, NULL), "make the tree");
    free(leaves);
    return copy;
}

void destroy_grid_tree(grid_tree *copy)
{
    ppic_tree_destroy(copy->tree);
    free(copy->fractions);
}

double reconstruct_on_tree(ppic_workspace *workspace, const grid_tree *copy,
                           const ppic_fit_options *fit)
{
    const ppic_step_options options = {.fit = fit};
    const double start = seconds_now();
    check(ppic_tree_reconstruct(copy->tree, copy->fractions, &options), "reconstruct on the tree");
    const double seconds = seconds_now() - start;

    const int32_t n = copy->grid->cells;
    const int32_t *cell = NULL;
    size_t count = 0;
    check(ppic_list_mixed_cells(workspace, &cell, &count), "list the mixed cells");
    for (; count > 0; --count, cell += 3) {
        ppic_interface found;
        check(ppic_tree_get_interface(copy->tree, (cell[2] * n + cell[1]) * n + cell[0], &found),
              "read a leaf's interface");
        check(ppic_set_interface(workspace, cell, &found), "keep an interface");
    }
    return seconds;
}

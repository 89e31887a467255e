/* ppic_tree_fill_from_level_set. Leaves that are far from the surface are sorted out by their
 * faces. */
#include "contents/filling.h"
#include "level/cut.h"
#include "tree/faces.h"
#include "tree/level_stencil.h"

static ppic_status check_values(tree_level *level)
{
    ppic_tree *tree = level->tree;
    const int32_t count = tree->layout.leaf_count;
    const int width = level->at_nodes ? count_children(tree) : 1;
    TRY(level->at_nodes ? RESERVE_EXACTLY(tree->memory.level.means, (size_t)count) : PPIC_OK);
    level->middles = level->at_nodes ? tree->memory.level.means.items : level->values;
    for (int32_t leaf = 0; leaf < count; ++leaf) {
        const double *values = level->values + (ptrdiff_t)leaf * width;
        double sum = 0.0;
        for (int n = 0; n < width; ++n) {
            if (!is_valid_number(values[n])) {
                return note_fault(tree->fault, leaf, NOWHERE, ppic_validate_numbers(values + n, 1));
            }
            sum += values[n];
        }
        if (level->at_nodes) {
            tree->memory.level.means.items[leaf] = sum / width;
        }
    }
    return PPIC_OK;
}

/* A finer neighbour lies nearer, but over half a width away. */
static bool is_far(const tree_level *level, int32_t leaf)
{
    const ppic_tree *tree = level->tree;
    const tree_memory *memory = &tree->memory;
    const adjacency faces = {memory->face_starts.items, memory->faces.items};
    const double own = level->middles[leaf];
    double changes[3] = {0.0, 0.0, 0.0};
    FOR_EACH_LISTED (face, faces, leaf) {
        const int32_t other = memory->owners.items[*face] + memory->neighbours.items[*face] - leaf;
        if (other != NOWHERE) {
            const int axis = find_face_axis(tree, *face);
            changes[axis] = larger(changes[axis], fabs(level->middles[other] - own));
        }
    }
    /* Finer neighbours add faces. */
    const bool is_plain = list_length(&faces, leaf) == 2 * tree->layout.dimensions;
    for (int n = 0; level->at_nodes && n < count_children(tree); ++n) {
        if ((level->values[(ptrdiff_t)leaf * count_children(tree) + n] < 0.0) != (own < 0.0)) {
            return false;
        }
    }
    return fabs(own) > (is_plain ? REACH_IN_SLOPES : 2.0 * REACH_IN_SLOPES) *
                           (changes[0] + changes[1] + changes[2]);
}

static NOT_INLINED ppic_status cut_leaf(tree_level *level, int32_t leaf, size_t width,
                                        double *results)
{
    level_polynomial phi;
    cell_frame frame;
    TRY(frame_place(level->tree, place_of(level->tree, leaf), &frame));
    TRY(ppic_fit_tree_level(level, leaf, &phi));
    return ppic_cut_level_box(&level->tree->memory.level, &frame, &phi, width, results);
}

static ppic_status measure_leaf(void *context, int32_t leaf, size_t width, double *results)
{
    tree_level *level = context;
    *results = level->middles[leaf] < 0.0;
    return is_far(level, leaf) ? PPIC_OK : cut_leaf(level, leaf, width, results);
}

ppic_status ppic_tree_fill_from_level_set(ppic_tree *tree, const double *level_set,
                                          int32_t location, double *fractions,
                                          const ppic_field moments[9])
{
    TRY(open_tree(tree));
    TRY(level_set != NULL && fractions != NULL ? PPIC_OK : PPIC_NULL_POINTER);
    TRY(is_level_location(location) ? PPIC_OK : PPIC_BAD_OPTION);
    TRY(moments != NULL ? ppic_check_moment_arrays(moments, find_tree_flat_axes(tree),
                                                   (size_t)tree->layout.owned_count, fractions)
                        : PPIC_OK);
    tree_level level = {tree, level_set, .at_nodes = location == PPIC_AT_NODES};
    TRY(check_values(&level));
    TRY(ppic_open_tree_level(&level));
    return ppic_fill_listed(measure_leaf, &level, tree->layout.owned_count,
                            &tree->memory.results.memory, tree->fault, fractions, moments);
}

/* Making a ppic_tree from the host's leaves, and checking it. */
#include "block/ghosts.h"
#include "reconstruct/contact_line.h"
#include "tree/faces.h"
#include "tree/sites.h"
#include "tree/window.h"

#include <stdlib.h>

/* A leaf has up to six faces, each of which two leaves list. */
enum { MOST_LEAVES = INT32_MAX / 16 };

static ppic_status check_sides(const ppic_tree_layout *layout)
{
    TRY(ppic_validate_inflows(&layout->sides));
    for (int n = 0; n < 2 * layout->dimensions; ++n) {
        const int32_t kind = layout->sides.kind[n / 2][n % 2];
        const double angle = layout->angles[n / 2][n % 2];
        TRY(kind == PPIC_SIDE_HOST ? PPIC_GHOSTS_NOT_FILLED : PPIC_OK);
        if (magnitude_bits(angle) != 0U) {
            TRY(kind == PPIC_SIDE_WALL || kind == PPIC_SIDE_INFLOW ? ppic_validate_angle(angle)
                                                                   : PPIC_UNUSED_ANGLE);
        }
    }
    if (layout->axisymmetry == PPIC_NO_AXIS) {
        return PPIC_OK;
    }
    const int radial = radial_axis(layout->axisymmetry);
    const double inner = layout->box.lo[radial];
    const int32_t kind = layout->sides.kind[radial][0];
    TRY(inner < 0.0 || kind == PPIC_SIDE_PERIODIC || (inner == 0.0 && kind != PPIC_SIDE_WALL)
            ? PPIC_CROSSES_AXIS
            : PPIC_OK);
    return inner == 0.0 && layout->angles[radial][0] != 0.0 ? PPIC_UNUSED_ANGLE : PPIC_OK;
}

static ppic_status check_layout(const ppic_tree_layout *layout)
{
    TRY(layout->leaves != NULL ? ppic_validate_box(&layout->box) : PPIC_NULL_POINTER);
    TRY(ppic_validate_reserved(layout->reserved));
    TRY(ppic_validate_reserved(layout->reserved + 3));
    if ((layout->dimensions != 2 && layout->dimensions != 3) ||
        !is_axisymmetry(layout->axisymmetry) ||
        (layout->dimensions == 3 && layout->axisymmetry != PPIC_NO_AXIS)) {
        return PPIC_BAD_OPTION;
    }
    if (layout->leaf_count < 1 || layout->owned_count < 0 ||
        layout->owned_count > layout->leaf_count) {
        return PPIC_BAD_COUNT;
    }
    for (int axis = 0; axis < 3; ++axis) {
        TRY(axis < layout->dimensions && layout->roots[axis] < 1 ? PPIC_BAD_COUNT : PPIC_OK);
        TRY(layout->box.hi[axis] > layout->box.lo[axis] ? PPIC_OK : PPIC_ZERO_VOLUME);
    }
    return layout->leaf_count <= MOST_LEAVES ? check_sides(layout) : PPIC_TOO_LARGE;
}

static ppic_status add_leaf(ppic_tree *tree, const ppic_leaf *place)
{
    TRY(ppic_validate_place(tree, place));
    TRY(ppic_find_place(&tree->sites, place) == NOWHERE ? PPIC_OK : PPIC_BAD_LEAVES);
    tree->memory.volumes.items[tree->sites.count] = measure_place(tree, place);
    tree->finest_level = place->level > tree->finest_level ? place->level : tree->finest_level;
    return ppic_add_site(tree, place, SITE_LEAF, NOWHERE);
}

static ppic_status add_ancestors(ppic_tree *tree, const ppic_leaf *leaf)
{
    for (ppic_leaf place = find_parent(leaf); place.level >= 0; place = find_parent(&place)) {
        const int32_t site = ppic_find_place(&tree->sites, &place);
        if (site != NOWHERE) {
            return site < tree->layout.leaf_count ? PPIC_BAD_LEAVES : PPIC_OK;
        }
        TRY(ppic_add_site(tree, &place, SITE_PARENT, NOWHERE));
    }
    return PPIC_OK;
}

static ppic_status build_tree(ppic_tree *tree, const ppic_tree_layout *layout)
{
    TRY(check_layout(layout));
    const size_t count = (size_t)layout->leaf_count;
    tree->layout = *layout;
    tree->layout.leaves = NULL;
    tree->layout.owned_count = layout->owned_count > 0 ? layout->owned_count : layout->leaf_count;
    for (int level = 0; level <= DEEPEST_LEVEL; ++level) {
        for (int axis = 0; axis < 3; ++axis) {
            const double length = layout->box.hi[axis] - layout->box.lo[axis];
            tree->widths[level][axis] =
                axis < layout->dimensions ? ldexp(length / layout->roots[axis], -level) : length;
        }
    }
    TRY(RESERVE_EXACTLY(tree->memory.volumes, count));
    TRY(has_solids(tree) ? RESERVE_EXACTLY(tree->memory.window_solids, WINDOW_SOLIDS) : PPIC_OK);
    TRY(RESERVE(tree->memory.sites, count));
    TRY(ppic_reserve_places(&tree->sites, count));
    for (int32_t n = 0; n < layout->leaf_count; ++n) {
        TRY(note_fault(tree->fault, n, NOWHERE, add_leaf(tree, &layout->leaves[n])));
    }
    for (int32_t n = 0; n < layout->leaf_count; ++n) {
        TRY(note_fault(tree->fault, n, NOWHERE, add_ancestors(tree, &layout->leaves[n])));
    }
    return ppic_connect_tree(tree);
}

ppic_status ppic_tree_create(const ppic_tree_layout *layout, ppic_tree **tree, int32_t *fault)
{
    if (layout == NULL || tree == NULL) {
        return PPIC_NULL_POINTER;
    }
    ppic_tree *made = calloc(1, sizeof *made);
    const ppic_status status =
        open_tree(made) == PPIC_OK ? build_tree(made, layout) : PPIC_OUT_OF_MEMORY;
    if (fault != NULL) {
        *fault = made != NULL ? made->fault[0] : NOWHERE;
    }
    if (status != PPIC_OK) {
        ppic_tree_destroy(made);
        return status;
    }
    *tree = made;
    return PPIC_OK;
}

void ppic_tree_destroy(ppic_tree *tree)
{
    if (tree != NULL) {
        FREE_BUFFERS(tree->memory);
        FREE_BUFFERS(tree->sites.memory);
        FREE_BUFFERS(tree->tiles.memory);
        FREE_BUFFERS(tree->step.buffers);
        FREE_BUFFERS(tree->step.held.buffers);
        free(tree);
    }
}

size_t ppic_tree_bytes(const ppic_tree *tree)
{
    return tree == NULL
               ? 0
               : sizeof *tree + COUNT_BYTES(tree->memory) + COUNT_BYTES(tree->sites.memory) +
                     COUNT_BYTES(tree->tiles.memory) + COUNT_BYTES(tree->step.buffers) +
                     COUNT_BYTES(tree->step.held.buffers);
}

ppic_status ppic_tree_get_fault(const ppic_tree *tree, int32_t fault[2])
{
    if (tree == NULL || fault == NULL) {
        return PPIC_NULL_POINTER;
    }
    memcpy(fault, tree->fault, sizeof tree->fault);
    return PPIC_OK;
}

ppic_status ppic_tree_get_interface(const ppic_tree *tree, int32_t leaf, ppic_interface *result)
{
    TRY(tree != NULL && result != NULL ? PPIC_OK : PPIC_NULL_POINTER);
    TRY(leaf >= 0 && leaf < tree->layout.leaf_count ? PPIC_OK : PPIC_BAD_INDEX);
    TRY(tree->has_interfaces ? PPIC_OK : PPIC_MISSING_STAGE);
    TRY(site_at(tree, leaf)->slot != NOWHERE ? PPIC_OK : PPIC_NOT_MIXED);
    *result = *site_interface(tree, leaf);
    return PPIC_OK;
}

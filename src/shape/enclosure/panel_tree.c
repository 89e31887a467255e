#include "shape/enclosure/panel_tree.h"

#include <stdlib.h>

/* Below this, lists are halved as they stand, which bounds the depth for any input. */
enum { MAX_SORTED_DEPTH = 48 };

/* Slabs are thicker by this share of their panels' size, which is far above any rounding. */
#define SLAB_MARGIN 1e-11

slab_pair ppic_fit_slabs(const panel *panels, int32_t count)
{
    const panel_frame frame = frame_panel(panels);
    slab_pair slabs = {.low = {0.0, 0.0}};
    memcpy(slabs.origin, panels->corners[0], sizeof slabs.origin);
    memcpy(slabs.directions[0], frame.normal, sizeof frame.normal);
    cross(frame.normal, frame.along, slabs.directions[1]);
    double reach = 0.0;
    for (int32_t n = 0; n < count; ++n) {
        for (int k = 0; k < 3; ++k) {
            double arm[3];
            subtract(panels[n].corners[k], slabs.origin, arm);
            reach = larger(reach, fabs(arm[0]) + fabs(arm[1]) + fabs(arm[2]));
            for (int s = 0; s < 2; ++s) {
                const double height = dot(slabs.directions[s], arm);
                slabs.low[s] = smaller(slabs.low[s], height);
                slabs.high[s] = larger(slabs.high[s], height);
            }
        }
    }
    for (int s = 0; s < 2; ++s) {
        slabs.low[s] -= SLAB_MARGIN * reach;
        slabs.high[s] += SLAB_MARGIN * reach;
    }
    return slabs;
}

bool ppic_may_meet_slabs(const slab_pair *slabs, const ppic_box *bounds, const ppic_box *box)
{
    double least[2] = {0.0, 0.0}, most[2] = {0.0, 0.0};
    for (int axis = 0; axis < 3; ++axis) {
        const double from = larger(box->lo[axis], bounds->lo[axis]) - slabs->origin[axis];
        const double to = smaller(box->hi[axis], bounds->hi[axis]) - slabs->origin[axis];
        for (int s = 0; s < 2; ++s) {
            const double slope = slabs->directions[s][axis];
            least[s] += smaller(slope * from, slope * to);
            most[s] += larger(slope * from, slope * to);
        }
    }
    return least[0] <= slabs->high[0] && most[0] >= slabs->low[0] && least[1] <= slabs->high[1] &&
           most[1] >= slabs->low[1];
}

/* Three times the centroid's coordinate. */
static double sum_corners(const panel *of, int axis)
{
    return of->corners[0][axis] + of->corners[1][axis] + of->corners[2][axis];
}

/* Halves the box of the centroids across its longest side. Returns the number in the low half. */
static int32_t part_panels(panel *panels, int32_t count)
{
    ppic_box box = make_empty_box();
    for (int32_t n = 0; n < count; ++n) {
        const double sums[3] = {sum_corners(&panels[n], 0), sum_corners(&panels[n], 1),
                                sum_corners(&panels[n], 2)};
        widen_box(&box, sums);
    }
    int axis = 0;
    for (int other = 1; other < 3; ++other) {
        axis = box.hi[other] - box.lo[other] > box.hi[axis] - box.lo[axis] ? other : axis;
    }
    const double middle = 0.5 * (box.lo[axis] + box.hi[axis]);
    int32_t low = 0;
    for (int32_t high = count - 1; low <= high;) {
        if (sum_corners(&panels[low], axis) < middle) {
            ++low;
        } else if (sum_corners(&panels[high], axis) >= middle) {
            --high;
        } else {
            const panel kept = panels[low];
            panels[low++] = panels[high];
            panels[high--] = kept;
        }
    }
    return low > 0 && low < count ? low : count / 2;
}

static const panel_node *add_node(panel_tree *tree, int32_t first, int32_t count, int depth)
{
    panel_node *node = &tree->nodes[tree->node_count++];
    panel *panels = tree->panels.items + first;
    if (count <= LEAF_PANELS) {
        node->box = bound_panels(panels, count);
    } else {
        const int32_t low = depth < MAX_SORTED_DEPTH ? part_panels(panels, count) : count / 2;
        node->box = add_node(tree, first, low, depth + 1)->box;
        const panel_node *high = add_node(tree, first + low, count - low, depth + 1);
        widen_box(&node->box, high->box.lo);
        widen_box(&node->box, high->box.hi);
    }
    node->first = first;
    node->count = count;
    node->next = tree->node_count;
    return node;
}

static ppic_status add_slabs(panel_tree *tree)
{
    int32_t count = 0;
    for (int32_t n = 0; n < tree->node_count; ++n) {
        panel_node *node = &tree->nodes[n];
        const panel_frame frame = frame_panel(&tree->panels.items[node->first]);
        const bool is_long = 4.0 * frame.length > measure_box_size(&node->box);
        node->slabs = is_sliver(&frame) && is_long ? count++ : -1;
    }
    tree->slabs = malloc(((size_t)count + 1) * sizeof *tree->slabs);
    TRY(tree->slabs != NULL ? PPIC_OK : PPIC_OUT_OF_MEMORY);
    for (int32_t n = 0; n < tree->node_count; ++n) {
        const panel_node *node = &tree->nodes[n];
        if (node->slabs >= 0) {
            tree->slabs[node->slabs] =
                ppic_fit_slabs(tree->panels.items + node->first, node->count);
        }
    }
    return PPIC_OK;
}

ppic_status ppic_build_panel_tree(panel_tree *tree)
{
    /* Only the worst tree needs so many nodes, and untouched pages cost no memory. */
    tree->nodes = malloc(2 * (size_t)tree->panels.count * sizeof *tree->nodes);
    TRY(tree->nodes != NULL ? PPIC_OK : PPIC_OUT_OF_MEMORY);
    (void)add_node(tree, 0, tree->panels.count, 0);
    return add_slabs(tree);
}

#include "shape/enclosure/winding.h"

#include "geometry/cells.h"
#include "shape/enclosure/section.h"

#include <limits.h>
#include <stdlib.h>

/* Voxels are about as wide as a smooth body's triangles, within these bounds. The most take 16 MB.
 */
enum { LEAST_SIDE = 32, MOST_SIDE = 256 };

/* A box over more voxels than this is quicker to look up in the tree. */
enum { MAX_LOOKUPS = 1024 };

/* In voxels. A longer way may cross many shells, which a ray to the far end passes over. */
enum { LONGEST_SHORTCUT = 4 };

/* The share of a voxel that is also clear of the surface beyond its sides. */
#define VOXEL_MARGIN 1e-3

int ppic_count_exits(const panel_tree *tree, const double point[3], double end, const int *weights)
{
    const ppic_box ray = {{point[0], point[1], point[2]}, {end, point[1], point[2]}};
    /* A ray to the far end leaves each shell ahead of it as often as it enters. */
    const double last_start = end < tree->nodes[0].box.hi[0] ? DBL_MAX : point[0];
    int exits = 0;
    int32_t place = 0;
    for (const panel_node *leaf;
         (leaf = next_leaf_of_shells(tree, &ray, last_start, &place)) != NULL;) {
        for (int32_t n = leaf->first; n < leaf->first + leaf->count; ++n) {
            const panel *next = &tree->panels.items[n];
            double corners[3][3], ends[2][3], x = 0.0;
            view_panel_from(next, point, corners);
            const int sign = find_section(corners, ends) ? pierce_section(ends, &x) : 0;
            if (x > 0.0 && x <= end - point[0] && next->shell_start <= last_start) {
                exits += weights != NULL ? sign * weights[next->shell] : sign;
            }
        }
    }
    return exits;
}

/* A voxel at the rim that is clear of the surface is outside, as is all that lies beyond it. */
static int32_t find_voxel(const ppic_enclosure *enclosure, int axis, double x)
{
    const double lo = enclosure->bounds.lo[axis], hi = enclosure->bounds.hi[axis];
    const int32_t index = (int32_t)((clamp(x, lo, hi) - lo) * enclosure->voxels_per_length[axis]);
    return index < enclosure->side ? index : enclosure->side - 1;
}

static double place_voxel(const ppic_enclosure *enclosure, int axis, double index)
{
    return enclosure->bounds.lo[axis] + index / enclosure->voxels_per_length[axis];
}

static unsigned char *find_row(const ppic_enclosure *enclosure, int32_t j, int32_t k)
{
    return enclosure->voxels + (ptrdiff_t)(k * enclosure->side + j) * enclosure->side;
}

int ppic_find_winding(const ppic_enclosure *enclosure, const double point[3])
{
    const ppic_box at = {{point[0], point[1], point[2]}, {point[0], point[1], point[2]}};
    if (!do_boxes_meet(&enclosure->bounds, &at)) {
        return 0;
    }
    const unsigned char *row =
        find_row(enclosure, find_voxel(enclosure, 1, point[1]), find_voxel(enclosure, 2, point[2]));
    int32_t i = find_voxel(enclosure, 0, point[0]);
    if (row[i] != NEAR_SURFACE) {
        return row[i] - 1;
    }
    /* The ray need only reach a voxel that knows its side. */
    const int32_t first = i;
    while (i < enclosure->side && row[i] == NEAR_SURFACE) {
        ++i;
    }
    if (i == enclosure->side || i - first > LONGEST_SHORTCUT) {
        return ppic_count_exits(&enclosure->tree, point, enclosure->bounds.hi[0], NULL);
    }
    return row[i] - 1 +
           ppic_count_exits(&enclosure->tree, point, place_voxel(enclosure, 0, i + 0.5), NULL);
}

double ppic_probe_enclosure(const double point[3], void *context)
{
    if (!is_valid_number(point[0]) || !is_valid_number(point[1]) || !is_valid_number(point[2])) {
        return 1.0;
    }
    return ppic_find_winding(context, point) > 0 ? -1.0 : 1.0;
}

int ppic_look_up_box(const ppic_enclosure *enclosure, const ppic_box *box)
{
    if (!do_boxes_meet(&enclosure->bounds, box)) {
        return ALL_OUTSIDE;
    }
    int32_t first[3], last[3], count = 1;
    for (int axis = 0; axis < 3; ++axis) {
        first[axis] = find_voxel(enclosure, axis, box->lo[axis]);
        last[axis] = find_voxel(enclosure, axis, box->hi[axis]);
        count *= last[axis] - first[axis] + 1;
    }
    if (count > MAX_LOOKUPS) {
        return NEAR_SURFACE;
    }
    const unsigned char kind = find_row(enclosure, first[1], first[2])[first[0]];
    for (int32_t k = first[2]; k <= last[2]; ++k) {
        for (int32_t j = first[1]; j <= last[1]; ++j) {
            const unsigned char *row = find_row(enclosure, j, k);
            for (int32_t i = first[0]; i <= last[0]; ++i) {
                if (row[i] != kind) {
                    return NEAR_SURFACE;
                }
            }
        }
    }
    return kind < ALL_INSIDE ? kind : ALL_INSIDE;
}

static bool may_meet_surface(const panel_tree *tree, const ppic_box *box)
{
    int32_t place = 0;
    for (const panel_node *leaf; (leaf = next_leaf(tree, box, &place)) != NULL;) {
        for (int32_t n = leaf->first; n < leaf->first + leaf->count; ++n) {
            const ppic_box bounds = bound_panels(&tree->panels.items[n], 1);
            if (do_boxes_meet(&bounds, box)) {
                const slab_pair slabs = ppic_fit_slabs(&tree->panels.items[n], 1);
                if (ppic_may_meet_slabs(&slabs, &bounds, box)) {
                    return true;
                }
            }
        }
    }
    return false;
}

typedef struct voxel_range {
    int32_t lo[3], hi[3];
} voxel_range;

/* Halves a range until it is clear of the surface. The high half is first, so rays end in it. */
static void map_range(ppic_enclosure *enclosure, const voxel_range *range)
{
    ppic_box box;
    int longest = 0;
    for (int axis = 0; axis < 3; ++axis) {
        box.lo[axis] = place_voxel(enclosure, axis, range->lo[axis] - VOXEL_MARGIN);
        box.hi[axis] = place_voxel(enclosure, axis, range->hi[axis] + VOXEL_MARGIN);
        if (range->hi[axis] - range->lo[axis] > range->hi[longest] - range->lo[longest]) {
            longest = axis;
        }
    }
    pad_box(&box, measure_box_rounding(&enclosure->bounds));
    if (!may_meet_surface(&enclosure->tree, &box)) {
        double centre[3];
        find_box_centre(&box, centre);
        const int winding = ppic_find_winding(enclosure, centre);
        const int kind = winding >= 0 && winding < UCHAR_MAX ? winding + 1 : NEAR_SURFACE;
        for (int32_t k = range->lo[2]; k < range->hi[2]; ++k) {
            for (int32_t j = range->lo[1]; j < range->hi[1]; ++j) {
                memset(find_row(enclosure, j, k) + range->lo[0], kind,
                       (size_t)(range->hi[0] - range->lo[0]));
            }
        }
    } else if (range->hi[longest] - range->lo[longest] > 1) {
        voxel_range low = *range, high = *range;
        low.hi[longest] = high.lo[longest] = (range->lo[longest] + range->hi[longest]) / 2;
        map_range(enclosure, &high);
        map_range(enclosure, &low);
    }
}

ppic_status ppic_map_voxels(ppic_enclosure *enclosure)
{
    const int32_t side =
        (int32_t)clamp(0.5 * sqrt(enclosure->tree.panels.count), LEAST_SIDE, MOST_SIDE);
    enclosure->side = side;
    enclosure->voxels = calloc((size_t)side * (size_t)side, (size_t)side);
    TRY(enclosure->voxels != NULL ? PPIC_OK : PPIC_OUT_OF_MEMORY);
    for (int axis = 0; axis < 3; ++axis) {
        enclosure->voxels_per_length[axis] =
            side / (enclosure->bounds.hi[axis] - enclosure->bounds.lo[axis]);
    }
    const voxel_range all = {{0, 0, 0}, {side, side, side}};
    map_range(enclosure, &all);
    return PPIC_OK;
}

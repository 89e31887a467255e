/* Among leaves of its own level, a leaf has a block's interpolant. Otherwise least squares takes
 * what fills the same cells. Those are visited by place, so the host's order of leaves changes no
 * bit. */
#include "tree/level_stencil.h"

#include "block/cell_row.h"
#include "level/cloud.h"
#include "level/lattice.h"
#include "tree/sites.h"

/* A rank has no more of the others' leaves. */
enum { TREE_REACH = 2 };

/* Of the steps to a cell of the stencil, as on a block. */
enum { FARTHEST_SQUARE = 5 };

/* Stencils overlap, so the covers of the last 16 by 16 by 8 cells on two levels are kept. */
enum { KNOWN_COVERS = 4096 };

typedef struct known_cover {
    ppic_leaf place; /* With 1 added to its level, so that all zeros is none. */
    int32_t cover;
} known_cover;

static void lay_axis(tree_level *level, int axis, const int32_t reach[2])
{
    static const double widths[2 * MOST_REACH + 1] = {1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0};
    static const ptrdiff_t strides[3] = {(ptrdiff_t)LEVEL_POWERS * LEVEL_POWERS, LEVEL_POWERS, 1};
    lattice_axis *along = &level->lattice.axes[axis];
    ppic_lay_lattice_axis(level->at_nodes, reach,
                          axis < level->tree->layout.dimensions ? widths + MOST_REACH : NULL,
                          along);
    for (int n = 0; n < LEVEL_POWERS; ++n) {
        level->lattice.offsets[axis][n] = n < along->count ? n * strides[axis] : 0;
    }
    memcpy(level->reach[axis], reach, sizeof level->reach[axis]);
}

ppic_status ppic_open_tree_level(tree_level *level)
{
    static const int32_t none[2] = {0, 0};
    level->lattice.at_nodes = level->at_nodes;
    level->lattice.values = (const double *)level->entries;
    for (int axis = 0; axis < 3; ++axis) {
        lay_axis(level, axis, none);
    }
    return RESERVE_EXACTLY(level->tree->memory.level.covers, KNOWN_COVERS);
}

static inline int32_t recall_cover(const ppic_tree *tree, const ppic_leaf *place)
{
    const int32_t x = place->index[0], y = place->index[1], z = place->index[2];
    known_cover *known = tree->memory.level.covers.items + (uint32_t)x % 16U +
                         (uint32_t)y % 16U * 16U + (uint32_t)z % 8U * 256U +
                         (uint32_t)place->level % 2U * 2048U;
    const int32_t *index = known->place.index;
    if (index[0] != x || index[1] != y || index[2] != z || known->place.level != place->level + 1) {
        *known = (known_cover){{{x, y, z}, place->level + 1}, ppic_find_cover(tree, place)};
    }
    return known->cover;
}

typedef struct leaf_stencil {
    const tree_level *level;
    ppic_leaf own;
    int64_t room[3][2]; /* The cells of its level up to each side of the box. */
    bool may_wrap;
    level_cloud cloud;
} leaf_stencil;

static void open_stencil(const tree_level *level, int32_t leaf, leaf_stencil *stencil)
{
    ppic_tree *tree = level->tree;
    const ppic_leaf *own = place_of(tree, leaf);
    *stencil = (leaf_stencil){level, *own,
                              .cloud = {&tree->memory.level, 0, find_tree_flat_axes(tree), 0.0, 0}};
    for (int axis = 0; axis < tree->layout.dimensions; ++axis) {
        const bool is_periodic = tree->layout.sides.kind[axis][0] == PPIC_SIDE_PERIODIC;
        const int32_t rooms[2] = {own->index[axis],
                                  count_along(tree, own->level, axis) - 1 - own->index[axis]};
        for (int side = 0; side < 2; ++side) {
            stencil->room[axis][side] =
                is_periodic || rooms[side] > TREE_REACH ? TREE_REACH : rooms[side];
            stencil->may_wrap |= is_periodic && rooms[side] < TREE_REACH;
        }
        const double width = tree->widths[own->level][axis];
        stencil->cloud.rounding +=
            bound_place_rounding(fabs(tree->layout.box.lo[axis]) + own->index[axis] * width, width);
    }
}

/* Steps lead out of the box only across periodic sides. */
static inline ppic_leaf step_from(const leaf_stencil *stencil, const int32_t step[3])
{
    const int32_t *index = stencil->own.index;
    ppic_leaf place = {{index[0] + step[0], index[1] + step[1], index[2] + step[2]},
                       stencil->own.level};
    if (stencil->may_wrap) {
        (void)ppic_fold_place(stencil->level->tree, &place);
    }
    return place;
}

static double read_leaf(const tree_level *level, int32_t leaf, int corner)
{
    return level
        ->values[level->at_nodes ? (ptrdiff_t)leaf * count_children(level->tree) + corner : leaf];
}

/* ---- On one level --------------------------------------------------------------------------- */

/* False unless a leaf of the stencil's level has that value. */
static inline bool read_entry(const leaf_stencil *stencil, const level_lattice *lattice,
                              const int32_t at[3], double *value)
{
    const ppic_tree *tree = stencil->level->tree;
    int32_t step[3];
    int corner = 0;
    for (int axis = 2; axis >= 0; --axis) {
        step[axis] = lattice->axes[axis].steps[at[axis]];
        const int is_upper = lattice->at_nodes && step[axis] > 0;
        step[axis] -= is_upper;
        corner = 2 * corner + is_upper;
    }
    const ppic_leaf place = step_from(stencil, step);
    const int32_t cover = recall_cover(tree, &place);
    const bool is_leaf = cover != NOWHERE && cover < tree->layout.leaf_count;
    *value = is_leaf ? read_leaf(stencil->level, cover, corner) : HUGE_VAL;
    return is_leaf && place_of(tree, cover)->level == place.level;
}

static NOT_INLINED bool interpolate(tree_level *level, const leaf_stencil *stencil,
                                    level_polynomial *phi)
{
    double(*values)[LEVEL_POWERS][LEVEL_POWERS] = level->entries;
    level_lattice *lattice = &level->lattice;
    const lattice_axis *axes = lattice->axes;
    lattice->rounding = stencil->cloud.rounding;
    for (int axis = 0; axis < 3; ++axis) {
        int32_t reach[2];
        find_reach(level->at_nodes, stencil->room[axis], reach);
        if (reach[0] != level->reach[axis][0] || reach[1] != level->reach[axis][1]) {
            lay_axis(level, axis, reach);
        }
    }
    const cell_range lines = {{0, 0, 0}, {1, axes[1].count, axes[2].count}};
    FOR_EACH_CELL (line, lines) {
        const int length = count_line(lattice->at_nodes, line[1], line[2]);
        for (int32_t i = 0; i < length && i < axes[0].count; ++i) {
            const int32_t at[3] = {i, line[1], line[2]};
            if (!read_entry(stencil, lattice, at, &values[i][at[1]][at[2]])) {
                return false;
            }
        }
    }
    /* The ends only tell of clipping, which a coarser leaf shows as well. */
    for (int n = 0; n < count_children(stencil->level->tree); ++n) {
        const int32_t at[3] = {axes[0].ends[n % 2], axes[1].ends[n / 2 % 2], axes[2].ends[n / 4]};
        (void)read_entry(stencil, lattice, at, &values[at[0]][at[1]][at[2]]);
    }
    return ppic_interpolate_lattice(lattice, phi);
}

/* ---- Between levels ------------------------------------------------------------------------- */

/* A leaf's middle, or one corner. `place` is a cell that overlaps it, at `step` from the stencil's.
 */
static inline ppic_status add_point(leaf_stencil *stencil, const ppic_leaf *place,
                                    const int32_t step[3], int32_t leaf, int corner)
{
    const ppic_leaf *found = place_of(stencil->level->tree, leaf);
    const double width = (double)(INT32_C(1) << place->level) / (INT32_C(1) << found->level);
    double point[3];
    for (int axis = 0; axis < 3; ++axis) {
        const double within = stencil->level->at_nodes ? corner >> axis & 1 : 0.5;
        point[axis] =
            (found->index[axis] + within) * width - (place->index[axis] + 0.5) + step[axis];
    }
    return add_sample(&stencil->cloud, point, read_leaf(stencil->level, leaf, corner));
}

/* One point in a child of a refined cell: the cell's own corner, or the leaf nearest its middle. */
static ppic_status add_finer(leaf_stencil *stencil, const ppic_leaf *place, const int32_t step[3],
                             int child)
{
    const ppic_tree *tree = stencil->level->tree;
    const int onwards = stencil->level->at_nodes ? child : count_children(tree) - 1 - child;
    for (ppic_leaf inner = find_child(place, child);; inner = find_child(&inner, onwards)) {
        const int32_t cover = recall_cover(tree, &inner);
        if (cover < tree->layout.leaf_count) {
            return cover != NOWHERE ? add_point(stencil, place, step, cover, child)
                                    : judge_gap(tree);
        }
    }
}

/* A coarser leaf counts only in the first of the cells that it covers. */
static bool is_first_in_leaf(const cell_range *steps, const int32_t step[3], const ppic_leaf *place,
                             const ppic_leaf *leaf)
{
    const int32_t width = INT32_C(1) << (place->level - leaf->level);
    for (int axis = 0; axis < 3; ++axis) {
        if (step[axis] > steps->lo[axis] && place->index[axis] != leaf->index[axis] * width) {
            return false;
        }
    }
    return true;
}

static bool is_nearest_child(const int32_t step[3], int child)
{
    return step[0] * (2 * (child % 2) - 1) <= 0 && step[1] * (2 * (child / 2 % 2) - 1) <= 0 &&
           step[2] * (2 * (child / 4) - 1) <= 0;
}

/* A coarser leaf always counts. Of finer ones and those of the same level there are plenty, so only
 * the nearer do. */
static ppic_status add_cell(leaf_stencil *stencil, const cell_range *steps, const int32_t step[3])
{
    const ppic_tree *tree = stencil->level->tree;
    const bool at_nodes = stencil->level->at_nodes;
    const ppic_leaf place = step_from(stencil, step);
    const int32_t cover = recall_cover(tree, &place);
    const int32_t square = step[0] * step[0] + step[1] * step[1] + step[2] * step[2];
    if (cover == NOWHERE) {
        return judge_gap(tree);
    }
    if (cover >= tree->layout.leaf_count) {
        for (int n = 0; square <= FARTHEST_SQUARE && n < count_children(tree); ++n) {
            TRY(at_nodes || square <= 1 || is_nearest_child(step, n)
                    ? add_finer(stencil, &place, step, n)
                    : PPIC_OK);
        }
    } else if (place_of(tree, cover)->level == place.level
                   ? square <= FARTHEST_SQUARE
                   : is_first_in_leaf(steps, step, &place, place_of(tree, cover))) {
        for (int n = 0; n < (at_nodes ? count_children(tree) : 1); ++n) {
            TRY(add_point(stencil, &place, step, cover, n));
        }
    }
    return PPIC_OK;
}

static ppic_status gather_cloud(leaf_stencil *stencil, int32_t reach)
{
    cell_range steps;
    for (int axis = 0; axis < 3; ++axis) {
        const int64_t *room = stencil->room[axis];
        steps.lo[axis] = -(room[0] < reach ? (int32_t)room[0] : reach);
        steps.hi[axis] = (room[1] < reach ? (int32_t)room[1] : reach) + 1;
    }
    stencil->cloud.count = 0;
    FOR_EACH_CELL (step, steps) {
        TRY(add_cell(stencil, &steps, step));
    }
    return PPIC_OK;
}

static int find_own_sign(const tree_level *level, int32_t leaf)
{
    const int count = level->at_nodes ? count_children(level->tree) : 1;
    int negative = 0;
    for (int corner = 0; corner < count; ++corner) {
        negative += read_leaf(level, leaf, corner) < 0.0;
    }
    return find_common_sign(negative, count);
}

ppic_status ppic_fit_tree_level(tree_level *level, int32_t leaf, level_polynomial *phi)
{
    leaf_stencil stencil;
    open_stencil(level, leaf, &stencil);
    bool is_done = interpolate(level, &stencil, phi);
    stencil.cloud.own_sign = is_done ? 0 : find_own_sign(level, leaf);
    for (int32_t reach = level->at_nodes ? 1 : TREE_REACH; !is_done && reach <= TREE_REACH;
         ++reach) {
        TRY(gather_cloud(&stencil, reach));
        is_done = ppic_fit_level_cloud(&stencil.cloud, phi);
    }
    return PPIC_OK;
}

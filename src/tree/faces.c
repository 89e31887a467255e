#include "tree/faces.h"

#include "transport/flow_limits.h"
#include "tree/sites.h"

#include <stdlib.h>

/* The host's fluxes and time step may each have been rounded to single precision. */
#define MOST_CFL (SPLIT_CFL * (1.0 + 4.0 * FLT_EPSILON))

/* ---- Neighbours ----------------------------------------------------------------------------- */

/* Finds the cell that lies a step away, across a periodic side too. False if the box ends. */
static bool step_aside(const ppic_tree *tree, const int step[3], ppic_leaf *place)
{
    for (int axis = 0; axis < 3; ++axis) {
        const int32_t index = place->index[axis] += step[axis];
        if ((index < 0 || index >= count_along(tree, place->level, axis)) &&
            tree->layout.sides.kind[axis][0] != PPIC_SIDE_PERIODIC) {
            return false;
        }
    }
    (void)ppic_fold_place(tree, place);
    return true;
}

typedef struct touching_list {
    int32_t count;
    bool is_short; /* Some are not in the tree. */
} touching_list;

/* Lists the leaves that fill a cell where it touches the one that it is a step from. */
static ppic_status list_facing(ppic_tree *tree, const ppic_leaf *place, const int step[3],
                               touching_list *list)
{
    const int32_t cover = ppic_find_cover(tree, place);
    if (cover == NOWHERE) {
        list->is_short = !has_solids(tree);
        return PPIC_OK;
    }
    if (cover < tree->layout.leaf_count) {
        TRY(RESERVE(tree->memory.touching, (size_t)list->count + 1));
        tree->memory.touching.items[list->count++] = cover;
        return PPIC_OK;
    }
    for (int n = 0; n < count_children(tree); ++n) {
        const ppic_leaf child = find_child(place, n);
        bool is_facing = true;
        for (int axis = 0; axis < 3; ++axis) {
            is_facing = is_facing && (step[axis] == 0 || child.index[axis] % 2 == (step[axis] < 0));
        }
        TRY(is_facing ? list_facing(tree, &child, step, list) : PPIC_OK);
    }
    return PPIC_OK;
}

static ppic_status refuse_gap(ppic_tree *tree, int32_t leaf)
{
    const bool has_ghosts = tree->layout.owned_count < tree->layout.leaf_count;
    return note_fault(tree->fault, leaf, NOWHERE,
                      has_ghosts ? PPIC_TOO_FEW_GHOSTS : PPIC_BAD_LEAVES);
}

/* A leaf may be listed several times. Only those beyond the first layer of ghosts may lack some. */
static ppic_status list_touching(void *grid, int32_t leaf, const int32_t **cells, int32_t *count)
{
    ppic_tree *tree = grid;
    touching_list list = {0, false};
    for (int n = 0; n < (tree->layout.dimensions == 2 ? 9 : 27); ++n) {
        const int step[3] = {n % 3 - 1, n / 3 % 3 - 1,
                             tree->layout.dimensions == 2 ? 0 : n / 9 - 1};
        ppic_leaf place = *place_of(tree, leaf);
        TRY(step_aside(tree, step, &place) ? list_facing(tree, &place, step, &list) : PPIC_OK);
    }
    *cells = tree->memory.touching.items;
    *count = list.count;
    for (int32_t n = 0; list.is_short && n < list.count; ++n) {
        TRY((*cells)[n] < tree->layout.owned_count ? refuse_gap(tree, leaf) : PPIC_OK);
    }
    return PPIC_OK;
}

/* ---- Listing the faces ---------------------------------------------------------------------- */

static ppic_status add_face(ppic_tree *tree, int32_t below, int32_t above)
{
    int32_t *count = &tree->axis_starts[3];
    TRY(RESERVE(tree->memory.owners, (size_t)*count + 1));
    TRY(RESERVE(tree->memory.neighbours, (size_t)*count + 1));
    tree->memory.owners.items[*count] = below;
    tree->memory.neighbours.items[(*count)++] = above;
    return PPIC_OK;
}

/* The finer leaf lists a face, or on one level the upper. A leaf that is its own periodic neighbour
 * has no face there. */
static ppic_status add_side(ppic_tree *tree, int32_t leaf, int axis, int side)
{
    int step[3] = {0, 0, 0};
    step[axis] = 2 * side - 1;
    ppic_leaf place = *place_of(tree, leaf);
    int32_t other = NOWHERE;
    if (step_aside(tree, step, &place)) {
        other = ppic_find_cover(tree, &place);
        if ((other == NOWHERE && !has_solids(tree)) || other >= tree->layout.leaf_count) {
            touching_list list = {0, false};
            TRY(list_facing(tree, &place, step, &list));
            return list.is_short && leaf < tree->layout.owned_count ? refuse_gap(tree, leaf)
                                                                    : PPIC_OK;
        }
        if (other == leaf ||
            (side == 1 && other != NOWHERE && place_of(tree, other)->level == place.level)) {
            return PPIC_OK;
        }
    }
    return side == 0 ? add_face(tree, other, leaf) : add_face(tree, leaf, other);
}

typedef struct ranked_leaf {
    ppic_leaf place;
    int32_t number;
} ranked_leaf;

static int compare_leaves(const void *first, const void *second)
{
    const ppic_leaf *one = first, *other = second;
    int32_t gap = one->level - other->level;
    for (int axis = 2; axis >= 0 && gap == 0; --axis) {
        gap = one->index[axis] - other->index[axis];
    }
    return (gap > 0) - (gap < 0);
}

/* A leaf then meets its faces in one order, however the host has numbered or shared out the tree.
 */
static ppic_status list_faces(ppic_tree *tree, ranked_leaf *leaves)
{
    const int32_t count = tree->layout.leaf_count;
    for (int32_t n = 0; n < count; ++n) {
        leaves[n] = (ranked_leaf){*place_of(tree, n), n};
    }
    qsort(leaves, (size_t)count, sizeof *leaves, compare_leaves);
    for (int axis = 0; axis < 3; ++axis) {
        tree->axis_starts[axis] = tree->axis_starts[3];
        for (int32_t n = 0; axis < tree->layout.dimensions && n < count; ++n) {
            tree->memory.ranks.items[leaves[n].number] = n;
            TRY(add_side(tree, leaves[n].number, axis, 0));
            TRY(add_side(tree, leaves[n].number, axis, 1));
        }
    }
    return PPIC_OK;
}

ppic_status ppic_connect_tree(ppic_tree *tree)
{
    tree_memory *memory = &tree->memory;
    const size_t count = (size_t)tree->layout.leaf_count;
    TRY(RESERVE_EXACTLY(memory->ranks, count));
    BUFFER_OF(ranked_leaf) sorted = {{NULL, 0}};
    TRY(RESERVE_EXACTLY(sorted, count));
    const ppic_status status = list_faces(tree, sorted.items);
    free(sorted.items);
    TRY(status);
    TRY(RESERVE_EXACTLY(memory->face_starts, count + 1));
    TRY(RESERVE_EXACTLY(memory->faces, 2 * (size_t)tree->axis_starts[3] + 1));
    const adjacency lists = {memory->face_starts.items, memory->faces.items};
    ppic_list_cell_faces(memory->owners.items, memory->neighbours.items, tree->axis_starts[3],
                         tree->layout.leaf_count, &lists);
    TRY(RESERVE_SPARSE(memory->set_items, count));
    TRY(RESERVE_SPARSE(memory->set_places, count));
    tree->set = (index_set){memory->set_items.items, memory->set_places.items, 0};
    return PPIC_OK;
}

/* ---- Their geometry ------------------------------------------------------------------------- */

int32_t ppic_find_face_leaf(const ppic_tree *tree, int32_t face, int *side)
{
    const int32_t below = tree->memory.owners.items[face];
    const int32_t above = tree->memory.neighbours.items[face];
    *side = above == NOWHERE ||
            (below != NOWHERE && place_of(tree, below)->level > place_of(tree, above)->level);
    return *side == 1 ? below : above;
}

double ppic_measure_tree_face(const ppic_tree *tree, int32_t face)
{
    int side = 0;
    const int axis = find_face_axis(tree, face);
    const ppic_leaf *place = place_of(tree, ppic_find_face_leaf(tree, face, &side));
    const double *widths = tree->widths[place->level];
    if (has_rings(tree) && axis == radial_axis(tree->layout.axisymmetry)) {
        return TWO_PI * find_coordinate(tree, place->level, axis, place->index[axis] + side) *
               widths[1 - axis];
    }
    return measure_place(tree, place) / widths[axis];
}

bool ppic_is_on_solid(const ppic_tree *tree, int32_t face)
{
    if (!has_solids(tree)) {
        return false;
    }
    int side = 0, step[3] = {0, 0, 0};
    ppic_leaf place = *place_of(tree, ppic_find_face_leaf(tree, face, &side));
    step[find_face_axis(tree, face)] = 2 * side - 1;
    return step_aside(tree, step, &place);
}

ppic_side_kind ppic_find_face_side(const ppic_tree *tree, int32_t face)
{
    const int side = tree->memory.neighbours.items[face] == NOWHERE;
    if (side == 0 && tree->memory.owners.items[face] != NOWHERE) {
        return PPIC_SIDE_HOST;
    }
    return ppic_is_on_solid(tree, face)
               ? PPIC_SIDE_INFLOW
               : (ppic_side_kind)tree->layout.sides.kind[find_face_axis(tree, face)][side];
}

bool ppic_is_shut(const ppic_tree *tree, int32_t face, double flux)
{
    const ppic_side_kind kind = ppic_find_face_side(tree, face);
    return kind == PPIC_SIDE_WALL || (kind != PPIC_SIDE_HOST && flux == 0.0);
}

bool ppic_is_entering(const ppic_tree *tree, int32_t face, double volume)
{
    const int32_t *upwind =
        volume < 0.0 ? tree->memory.neighbours.items : tree->memory.owners.items;
    return volume != 0.0 && upwind[face] == NOWHERE &&
           ppic_find_face_side(tree, face) == PPIC_SIDE_INFLOW;
}

bool ppic_is_too_fast(const ppic_tree *tree, int32_t face, double volume)
{
    int side = 0;
    const ppic_leaf *fine = place_of(tree, ppic_find_face_leaf(tree, face, &side));
    return fabs(volume) > MOST_CFL * ppic_measure_tree_face(tree, face) *
                              tree->widths[fine->level][find_face_axis(tree, face)];
}

ppic_box ppic_find_box_at_face(const ppic_tree *tree, int32_t face, int32_t leaf, int side)
{
    int fine_side = 0;
    const int axis = find_face_axis(tree, face);
    const ppic_leaf *own = place_of(tree, leaf);
    ppic_leaf place = *place_of(tree, ppic_find_face_leaf(tree, face, &fine_side));
    place.index[axis] =
        (own->index[axis] + side) * (INT32_C(1) << (place.level - own->level)) - side;
    return find_box_within(tree, &place, own);
}

static void find_arms(const void *grid, int32_t face, double arms[2][3])
{
    const ppic_tree *tree = grid;
    const int axis = find_face_axis(tree, face);
    const int32_t leaves[2] = {tree->memory.owners.items[face],
                               tree->memory.neighbours.items[face]};
    for (int n = 0; n < 2; ++n) {
        if (leaves[n] != NOWHERE) {
            const ppic_box box = ppic_find_box_at_face(tree, face, leaves[n], 1 - n);
            for (int i = 0; i < 3; ++i) {
                arms[n][i] = 0.5 * (box.lo[i] + box.hi[i]);
            }
            arms[n][axis] = n == 0 ? box.hi[axis] : box.lo[axis];
        }
    }
}

static double find_distance(const void *grid, int32_t face)
{
    double arms[2][3] = {{0.0}};
    find_arms(grid, face, arms);
    return arms[0][find_face_axis(grid, face)] - arms[1][find_face_axis(grid, face)];
}

static void find_normal(const void *grid, int32_t face, double normal[3])
{
    for (int i = 0; i < 3; ++i) {
        normal[i] = i == find_face_axis(grid, face);
    }
}

static void find_centre(const void *grid, int32_t leaf, double centre[3])
{
    const ppic_box box = find_place_box(grid, place_of(grid, leaf));
    for (int i = 0; i < 3; ++i) {
        centre[i] = 0.5 * (box.lo[i] + box.hi[i]);
    }
}

static double measure_face(const void *grid, int32_t face, double half[3], int32_t *triangle_count)
{
    const ppic_tree *tree = grid;
    int side = 0;
    const int32_t level = place_of(tree, ppic_find_face_leaf(tree, face, &side))->level;
    for (int i = 0; i < 3; ++i) {
        half[i] = i == find_face_axis(tree, face) ? 0.0 : 0.5 * tree->widths[level][i];
    }
    *triangle_count = 2;
    return ppic_measure_tree_face(tree, face);
}

cell_graph ppic_view_tree_graph(ppic_tree *tree)
{
    const tree_memory *memory = &tree->memory;
    return (cell_graph){tree->layout.leaf_count,
                        tree->layout.owned_count,
                        tree->axis_starts[3],
                        memory->owners.items,
                        memory->neighbours.items,
                        {memory->face_starts.items, memory->faces.items},
                        memory->volumes.items,
                        tree->fault,
                        &tree->set,
                        tree,
                        list_touching,
                        find_arms,
                        find_distance,
                        find_normal,
                        find_centre,
                        measure_face,
                        .sweep_count = tree->layout.dimensions};
}

ppic_status ppic_tree_list_faces(const ppic_tree *tree, size_t capacity, ppic_tree_face *faces,
                                 size_t *count)
{
    if (tree == NULL || count == NULL) {
        return PPIC_NULL_POINTER;
    }
    *count = (size_t)tree->axis_starts[3];
    TRY(faces != NULL && capacity < *count ? PPIC_BUFFER_TOO_SMALL : PPIC_OK);
    for (int32_t n = 0; faces != NULL && n < tree->axis_starts[3]; ++n) {
        int side = 0;
        const int axis = find_face_axis(tree, n);
        ppic_box box = find_place_box(tree, place_of(tree, ppic_find_face_leaf(tree, n, &side)));
        box.lo[axis] = box.hi[axis] = side == 1 ? box.hi[axis] : box.lo[axis];
        faces[n] =
            (ppic_tree_face){{tree->memory.owners.items[n], tree->memory.neighbours.items[n]},
                             axis,
                             box,
                             ppic_measure_tree_face(tree, n)};
    }
    return PPIC_OK;
}

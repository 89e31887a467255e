/* Plain C: a host's leaves as a ppic_tree, with its box, its ghosts and its faces.
 *
 * A side of a leaf or of the box is numbered 2 axis, or 2 axis + 1 if it is the high one. */
#ifndef PPIC_FOREST_H
#define PPIC_FOREST_H

#include "ppic-ghosts.h"

#include <float.h>
#include <math.h>

#define FOREST_PI 3.14159265358979323846

/* A border is a side of the box, or all the solids together. */
enum { FOREST_SIDES = 6, FOREST_SOLID = FOREST_SIDES, FOREST_BORDERS };

/* The host's cells are cubes. What they leave of its box is solid. */
typedef struct forest_frame {
    int32_t dimensions;
    bool has_axis; /* At y = 0. */
    bool is_periodic[3];
    double corner[3], width; /* Of the cell (0, 0, 0) of level 0. */
} forest_frame;

/* Start from zeros, with `ranks` set. */
typedef struct ppic_forest {
    ppic_ranks ranks;
    forest_frame frame;
    ppic_leaf root; /* The tree's first root, as the host numbers it. */
    ppic_leaf *leaves;
    ppic_tree_layout layout;
    ghost_plan ghosts;
    ppic_tree *built; /* NULL until the sides are known. */
    ppic_tree_face *faces;
    int32_t face_count;
} ppic_forest;

static inline void forest_close(ppic_forest *forest)
{
    const ppic_ranks ranks = forest->ranks;
    ppic_tree_destroy(forest->built);
    ghosts_close(&forest->ghosts);
    free(forest->leaves);
    free(forest->faces);
    *forest = (ppic_forest){.ranks = ranks};
}

/* From the host's numbering to the tree's. The level may then be negative. */
static inline ppic_leaf forest_enter(const ppic_forest *forest, ppic_leaf place)
{
    place.level -= forest->root.level;
    for (int axis = 0; axis < 3 && place.level >= 0; ++axis) {
        place.index[axis] -= forest->root.index[axis] * (INT32_C(1) << place.level);
    }
    return place;
}

/* A leaf as the host numbers it. */
static inline ppic_leaf forest_place(const ppic_forest *forest, int32_t number)
{
    ppic_leaf place = forest->leaves[number];
    for (int axis = 0; axis < 3; ++axis) {
        place.index[axis] += forest->root.index[axis] * (INT32_C(1) << place.level);
    }
    place.level += forest->root.level;
    return place;
}

static inline double forest_width(const ppic_forest *forest, int32_t number)
{
    return forest->frame.width /
           (double)(INT64_C(1) << (forest->leaves[number].level + forest->root.level));
}

/* In any one unit. */
static inline double forest_volume(const ppic_forest *forest, int32_t number)
{
    const double width = forest_width(forest, number);
    const double radius =
        forest->layout.box.lo[1] + (forest->leaves[number].index[1] + 0.5) * width;
    return width * width *
           (forest->frame.has_axis          ? 2.0 * FOREST_PI * radius
            : forest->frame.dimensions == 3 ? width
                                            : forest->layout.box.hi[2]);
}

/* Whether a leaf lies on a side of the box that is not periodic. */
static inline bool forest_touches(const ppic_forest *forest, int32_t number, int side)
{
    const ppic_leaf *place = &forest->leaves[number];
    const int axis = side / 2;
    const int32_t last = forest->layout.roots[axis] * (INT32_C(1) << place->level) - 1;
    return place->index[axis] == side % 2 * last && !forest->frame.is_periodic[axis];
}

static inline bool forest_is_axis(const ppic_forest *forest, int side)
{
    return forest->frame.has_axis && side == 2 && forest->layout.box.lo[1] == 0.0;
}

/* As much of a step from a leaf, in cells of its level, as stays in the box. */
static inline int32_t forest_limit_step(const ppic_forest *forest, int32_t number, int axis,
                                        int32_t step)
{
    const ppic_leaf *place = &forest->leaves[number];
    const int32_t least = -place->index[axis];
    const int32_t most = least + forest->layout.roots[axis] * (INT32_C(1) << place->level) - 1;
    return forest->frame.is_periodic[axis] ? step
           : step < least                  ? least
           : step > most                   ? most
                                           : step;
}

/* Of a leaf's side that has no leaf beyond it. */
static inline int forest_border(const ppic_forest *forest, int32_t number, int side)
{
    return forest_touches(forest, number, side) ? side : FOREST_SOLID;
}

/* The leaf that speaks for a face, and which of its sides that is: the finer, or else the upper. */
static inline int32_t forest_speaker(const ppic_forest *forest, const ppic_tree_face *between,
                                     int *side)
{
    const int32_t below = between->leaves[0], above = between->leaves[1];
    const bool is_below =
        above < 0 || (below >= 0 && forest->leaves[below].level > forest->leaves[above].level);
    *side = 2 * between->axis + is_below;
    return is_below ? below : above;
}

/* The owned leaf within a face that has no other, or -1. */
static inline int32_t forest_find_outer_leaf(const ppic_forest *forest, int32_t number, int *side)
{
    const ppic_tree_face *between = &forest->faces[number];
    const int32_t speaker = forest_speaker(forest, between, side);
    const bool is_outer = between->leaves[0] < 0 || between->leaves[1] < 0;
    return is_outer && speaker < forest->layout.owned_count ? speaker : -1;
}

static inline bool forest_has_changed(const ppic_forest *forest, const forest_frame *frame,
                                      int32_t count, const ppic_leaf *places)
{
    const forest_frame *kept = &forest->frame;
    double has_changed = count != forest->layout.owned_count || frame->width != kept->width;
    for (int axis = 0; axis < 3; ++axis) {
        has_changed += frame->corner[axis] != kept->corner[axis] ||
                       frame->is_periodic[axis] != kept->is_periodic[axis];
    }
    for (int32_t n = 0; n < count && has_changed == 0.0; ++n) {
        const ppic_leaf place = forest_place(forest, n);
        has_changed = memcmp(&place, &places[n], sizeof place) != 0;
    }
    ranks_reduce(&forest->ranks, &has_changed, 1, false);
    return has_changed != 0.0;
}

/* The roots are the largest cells that tile the leaves' box, but none is smaller than a leaf. Gives
 * the finest level below them. */
static inline int32_t forest_find_box(ppic_forest *forest, int32_t count, const ppic_leaf *places)
{
    const forest_frame *frame = &forest->frame;
    enum { FINEST = FOREST_SIDES, MINUS_COARSEST, BOUNDS };
    double bounds[BOUNDS], filled = 0.0;
    for (int n = 0; n < BOUNDS; ++n) {
        bounds[n] = n < FOREST_SIDES && frame->is_periodic[n / 2] ? n % 2 : -DBL_MAX;
    }
    for (int32_t n = 0; n < count; ++n) {
        const double size = 1.0 / (double)(INT64_C(1) << places[n].level);
        for (int side = 0; side < FOREST_SIDES; ++side) {
            const int32_t index = places[n].index[side / 2];
            const double reach = size * (side % 2 == 1 ? index + 1 : -index);
            bounds[side] = reach > bounds[side] ? reach : bounds[side];
        }
        const double level = places[n].level;
        bounds[FINEST] = level > bounds[FINEST] ? level : bounds[FINEST];
        bounds[MINUS_COARSEST] = -level > bounds[MINUS_COARSEST] ? -level : bounds[MINUS_COARSEST];
        filled += size * size * (frame->dimensions == 3 ? size : 1.0);
    }
    ranks_reduce(&forest->ranks, bounds, BOUNDS, false);
    ranks_reduce(&forest->ranks, &filled, 1, true);
    ppic_leaf *root = &forest->root;
    for (int side = 0; side < 2 * frame->dimensions; ++side) {
        while (root->level < -bounds[MINUS_COARSEST] &&
               fmod(ldexp(bounds[side], root->level), 1.0) != 0.0) {
            ++root->level;
        }
    }
    ppic_tree_layout *layout = &forest->layout;
    double whole = 1.0;
    layout->box.hi[2] = ldexp(frame->width, -(int)bounds[FINEST]);
    for (int axis = 0; axis < frame->dimensions; ++axis) {
        const double lo = -ldexp(ceil(ldexp(bounds[2 * axis], root->level)), -root->level);
        const double hi = ldexp(ceil(ldexp(bounds[2 * axis + 1], root->level)), -root->level);
        const int32_t kind = frame->is_periodic[axis] ? PPIC_SIDE_PERIODIC : PPIC_SIDE_WALL;
        layout->sides.kind[axis][0] = layout->sides.kind[axis][1] = kind;
        whole *= hi - lo;
        root->index[axis] = (int32_t)ldexp(lo, root->level);
        layout->roots[axis] = (int32_t)ldexp(hi - lo, root->level);
        layout->box.lo[axis] = frame->corner[axis] + lo * frame->width;
        layout->box.hi[axis] = frame->corner[axis] + hi * frame->width;
    }
    layout->has_solids = whole - filled > ldexp(0.5, -frame->dimensions * (int)bounds[FINEST]);
    return (int32_t)bounds[FINEST] - root->level;
}

/* Takes a rank's own leaves, of which there is at least one, and finds its ghosts. */
static inline ppic_status forest_plant(ppic_forest *forest, const forest_frame *frame,
                                       int32_t count, const ppic_leaf *places)
{
    forest_close(forest);
    forest->frame = *frame;
    ppic_curve curve = {frame->dimensions, forest_find_box(forest, count, places), {0}, {false}};
    for (int axis = 0; axis < frame->dimensions; ++axis) {
        curve.extent[axis] = forest->layout.roots[axis] * (INT32_C(1) << curve.finest);
        curve.is_periodic[axis] = frame->is_periodic[axis];
    }
    PPIC_TRY(PPIC_RENEW(forest->leaves, count));
    for (int32_t n = 0; n < count; ++n) {
        forest->leaves[n] = forest_enter(forest, places[n]);
    }
    PPIC_TRY(ghosts_plan(&forest->ghosts, &forest->ranks, &curve, forest->leaves, count));
    const int32_t total = count + forest->ghosts.received_count;
    ppic_leaf *leaves = realloc(forest->leaves, ((size_t)total + 1) * sizeof *leaves);
    PPIC_TRY(leaves != NULL ? PPIC_OK : PPIC_OUT_OF_MEMORY);
    for (int32_t n = count; n < total; ++n) {
        leaves[n] = ghosts_received_place(&forest->ghosts, n - count);
    }
    forest->layout.leaves = forest->leaves = leaves;
    forest->layout.leaf_count = total;
    forest->layout.owned_count = count;
    forest->layout.dimensions = frame->dimensions;
    forest->layout.axisymmetry = frame->has_axis ? PPIC_ABOUT_X : PPIC_NO_AXIS;
    return PPIC_OK;
}

/* Makes the tree of the layout, once its sides are set. */
static inline ppic_status forest_build(ppic_forest *forest)
{
    size_t count = 0;
    ppic_tree_destroy(forest->built);
    forest->built = NULL;
    PPIC_TRY(ppic_tree_create(&forest->layout, &forest->built, NULL));
    PPIC_TRY(ppic_tree_list_faces(forest->built, 0, NULL, &count));
    free(forest->faces);
    forest->faces = malloc((count + 1) * sizeof *forest->faces);
    PPIC_TRY(forest->faces != NULL ? PPIC_OK : PPIC_OUT_OF_MEMORY);
    forest->face_count = (int32_t)count;
    return ppic_tree_list_faces(forest->built, count, forest->faces, &count);
}

/* `sides` has FOREST_SIDES numbers for each leaf. Both ranks at a face get the same from it. */
static inline void forest_read_sides(const ppic_forest *forest, double *sides, double *by_face)
{
    ghosts_share(&forest->ghosts, &forest->ranks, forest->layout.owned_count, FOREST_SIDES, sides);
    for (int32_t n = 0; n < forest->face_count; ++n) {
        int side = 0;
        const ptrdiff_t speaker = forest_speaker(forest, &forest->faces[n], &side);
        by_face[n] = sides[FOREST_SIDES * speaker + side];
    }
}

/* The leaf at fault in the tree's last call, or one beside the face at fault, or -1. */
static inline int32_t forest_find_fault(const ppic_forest *forest)
{
    int32_t fault[2] = {-1, -1};
    int side = 0;
    (void)ppic_tree_get_fault(forest->built, fault);
    return fault[1] >= 0 ? forest_speaker(forest, &forest->faces[fault[1]], &side) : fault[0];
}

static inline int forest_exchange(ppic_halo *halo, void *context)
{
    const ppic_forest *forest = context;
    ghosts_share(&forest->ghosts, &forest->ranks, forest->layout.owned_count, halo->width,
                 halo->values);
    ranks_reduce(&forest->ranks, halo->largest, sizeof halo->largest / sizeof(double), false);
    return 0;
}

static inline int forest_sum(size_t count, double *values, void *context)
{
    ranks_reduce(&((const ppic_forest *)context)->ranks, values, count, true);
    return 0;
}

#endif

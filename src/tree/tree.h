/* A ppic_tree: its leaves and faces, and the state of its last reconstruction. */
#ifndef PPIC_TREE_TREE_H
#define PPIC_TREE_TREE_H

#include "band/cell_graph.h"
#include "block/children.h"
#include "block/store.h"
#include "level/memory.h"
#include "transport/step.h"
#include "tree/places.h"

/* A level has at most 2^30 cells along an axis, so that a neighbour's index cannot overflow. */
enum { DEEPEST_LEVEL = 30 };

/* A leaf is fitted among the cells of its own level, which are sites. The leaves are the first. */
typedef enum site_kind {
    SITE_LEAF,
    SITE_PARENT, /* Of finer leaves. */
    SITE_PART,   /* Of a coarser leaf. */
    SITE_IMAGE,  /* Beyond a side of the box. */
    SITE_MISSING /* Among another rank's leaves, or solid. */
} site_kind;

typedef struct tree_site {
    site_kind kind;
    unsigned mirrors; /* Of an image: a bit for each axis along which it is turned round. */
    int32_t source;   /* The site that an image repeats, or the leaf that a part lies in. */
    int32_t slot;     /* Of its interface, or NOWHERE. */
    double fraction;  /* Unless it is a leaf, and as of this revision of the tree. */
    uint64_t revision;
} tree_site;

typedef struct tree_memory {
    BUFFER_OF(tree_site) sites;
    BUFFER_OF(double) volumes;
    BUFFER_OF(int32_t) ranks; /* Of the leaves, in an order that is the same for any host. */
    BUFFER_OF(int32_t) owners, neighbours, face_starts, faces;
    BUFFER_OF(int32_t) set_items, set_places, touching;
    BUFFER_OF(bool) was_liquid;
    BUFFER_OF(double) angles, window_angles; /* By face, and those of the last window opened. */
    BUFFER_OF(double) window_solids;
    BUFFER_OF(double) results;    /* Held until nothing can fail. */
    BUFFER_OF(double) velocities; /* 3 for each leaf, if a step carries moments. */
    BUFFER_OF(flux_surface) pieces;

    store_memory store; /* Its interfaces and their roughness, by slot. */
    BUFFER_OF(int32_t) slot_sites;
    BUFFER_OF(double) patches; /* By slot, as for a block. */
    BUFFER_OF(uint8_t) tilts, is_measured;

    BUFFER_OF(struct tile) tiles;
    BUFFER_OF(int32_t) tile_sites;
    BUFFER_OF(struct tile_cells) active;
    BUFFER_OF(struct tile_member) members;
    BUFFER_OF(int32_t) own_cells, leaf_tiles;
    band_memory band;
    level_memory level;
} tree_memory;

struct ppic_tree {
    ppic_tree_layout layout; /* With owned_count set, and without the host's leaves. */
    double widths[DEEPEST_LEVEL + 1][3];
    int32_t axis_starts[4]; /* The faces across x come first, and so on. */
    place_set sites, tiles;
    tree_memory memory;
    step_memory step;
    index_set set;

    bool has_interfaces; /* Of the step's fractions. */
    bool has_curvature, has_face_angles;
    int32_t finest_level; /* Of this rank's leaves, and from the first reconstruction of all. */
    uint64_t revision;
    int32_t slot_count, active_count;
    size_t member_count;
    int32_t fault[2];
};

static inline const ppic_leaf *place_of(const ppic_tree *tree, int32_t site)
{
    return &tree->sites.memory.places.items[site];
}

static inline tree_site *site_at(const ppic_tree *tree, int32_t site)
{
    return &tree->memory.sites.items[site];
}

static inline double *tree_fractions(const ppic_tree *tree)
{
    return tree->step.buffers.fractions.items;
}

/* Of a site that has a slot. */
static inline ppic_interface *site_interface(const ppic_tree *tree, int32_t site)
{
    return &tree->memory.store.interfaces.items[site_at(tree, site)->slot];
}

static inline int32_t count_along(const ppic_tree *tree, int32_t level, int axis)
{
    return axis < tree->layout.dimensions ? tree->layout.roots[axis] * (INT32_C(1) << level) : 1;
}

/* `index` may be fractional. */
static inline double find_coordinate(const ppic_tree *tree, int32_t level, int axis, double index)
{
    return tree->layout.box.lo[axis] + index * tree->widths[level][axis];
}

static inline bool has_rings(const ppic_tree *tree)
{
    return tree->layout.axisymmetry != PPIC_NO_AXIS;
}

static inline bool has_solids(const ppic_tree *tree)
{
    return tree->layout.has_solids != 0;
}

static inline unsigned find_tree_flat_axes(const ppic_tree *tree)
{
    return tree->layout.dimensions == 2 ? 1U << 2U : 0U;
}

/* Negative unless the leaves are rings. */
static inline int find_tree_radial(const ppic_tree *tree)
{
    return has_rings(tree) ? radial_axis(tree->layout.axisymmetry) : -1;
}

/* Of a ring's centre. */
static inline double find_radius(const ppic_tree *tree, const ppic_leaf *place)
{
    const int radial = radial_axis(tree->layout.axisymmetry);
    return find_coordinate(tree, place->level, radial, place->index[radial] + 0.5);
}

static inline double measure_place(const ppic_tree *tree, const ppic_leaf *place)
{
    const double *widths = tree->widths[place->level];
    return widths[0] * widths[1] *
           (has_rings(tree) ? TWO_PI * find_radius(tree, place) : widths[2]);
}

static inline ppic_status frame_place(const ppic_tree *tree, const ppic_leaf *place,
                                      cell_frame *frame)
{
    return ppic_frame_box(tree->widths[place->level], find_tree_flat_axes(tree),
                          find_tree_radial(tree), find_radius(tree, place), frame);
}

/* From one cell's centre to another's, the short way across periodic sides. */
static inline void find_way(const ppic_tree *tree, const ppic_leaf *from, const ppic_leaf *to,
                            double way[3])
{
    const double from_size = 1.0 / (INT32_C(1) << from->level);
    const double to_size = 1.0 / (INT32_C(1) << to->level);
    for (int axis = 0; axis < 3; ++axis) {
        const double period = tree->layout.roots[axis];
        double roots = (to->index[axis] + 0.5) * to_size - (from->index[axis] + 0.5) * from_size;
        if (tree->layout.sides.kind[axis][0] == PPIC_SIDE_PERIODIC && fabs(roots) > 0.5 * period) {
            roots -= copysign(period, roots);
        }
        way[axis] = axis < tree->layout.dimensions ? roots * tree->widths[0][axis] : 0.0;
    }
}

static inline ppic_box find_place_box(const ppic_tree *tree, const ppic_leaf *place)
{
    ppic_box box;
    for (int axis = 0; axis < 3; ++axis) {
        box.lo[axis] = find_coordinate(tree, place->level, axis, place->index[axis]);
        box.hi[axis] = find_coordinate(tree, place->level, axis, place->index[axis] + 1.0);
    }
    return box;
}

/* A cell that is no coarser than a leaf, about that leaf's centre. */
static inline ppic_box find_box_within(const ppic_tree *tree, const ppic_leaf *place,
                                       const ppic_leaf *leaf)
{
    const double scale = (double)(INT32_C(1) << (place->level - leaf->level));
    ppic_box box;
    for (int axis = 0; axis < 3; ++axis) {
        const double first = axis < tree->layout.dimensions
                                 ? place->index[axis] - (leaf->index[axis] + 0.5) * scale
                                 : -0.5;
        box.lo[axis] = first * tree->widths[place->level][axis];
        box.hi[axis] = (first + 1.0) * tree->widths[place->level][axis];
    }
    return box;
}

static inline ppic_leaf find_parent(const ppic_leaf *place)
{
    return (ppic_leaf){{place->index[0] / 2, place->index[1] / 2, place->index[2] / 2},
                       place->level - 1};
}

static inline int count_children(const ppic_tree *tree)
{
    return tree->layout.dimensions == 2 ? MOST_CHILDREN / 2 : MOST_CHILDREN;
}

/* In the order of ppic_measure_box_phases. */
static inline ppic_leaf find_child(const ppic_leaf *place, int n)
{
    const int32_t *index = place->index;
    return (ppic_leaf){{2 * index[0] + n % 2, 2 * index[1] + n / 2 % 2, 2 * index[2] + n / 4},
                       place->level + 1};
}

static inline ppic_status open_tree(ppic_tree *tree)
{
    if (tree == NULL) {
        return PPIC_NULL_POINTER;
    }
    tree->fault[0] = tree->fault[1] = NOWHERE;
    return PPIC_OK;
}

#endif

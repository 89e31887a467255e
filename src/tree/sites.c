#include "tree/sites.h"

#include "geometry/cells.h"

#include <float.h>

/* Fluxes are divided by areas and volumes, which must not underflow. */
#define LEAST_LEAF_WIDTH (1.0 / PPIC_MAX_MAGNITUDE)

ppic_status ppic_validate_place(const ppic_tree *tree, const ppic_leaf *place)
{
    TRY(place->level < 0               ? PPIC_BAD_INDEX
        : place->level > DEEPEST_LEVEL ? PPIC_TOO_LARGE
                                       : PPIC_OK);
    for (int axis = 0; axis < 3; ++axis) {
        if (axis < tree->layout.dimensions &&
            tree->layout.roots[axis] > INT32_C(1) << (DEEPEST_LEVEL - place->level)) {
            return PPIC_TOO_LARGE;
        }
        if (place->index[axis] < 0 || place->index[axis] >= count_along(tree, place->level, axis)) {
            return PPIC_BAD_INDEX;
        }
        TRY(tree->widths[place->level][axis] < LEAST_LEAF_WIDTH ? PPIC_OUT_OF_RANGE : PPIC_OK);
    }
    return PPIC_OK;
}

ppic_status ppic_add_site(ppic_tree *tree, const ppic_leaf *place, site_kind kind, int32_t source)
{
    TRY(RESERVE(tree->memory.sites, (size_t)tree->sites.count + 1));
    *site_at(tree, tree->sites.count) =
        (tree_site){.kind = kind, .source = source, .slot = NOWHERE};
    return ppic_add_place(&tree->sites, place);
}

int32_t ppic_find_cover(const ppic_tree *tree, const ppic_leaf *place)
{
    for (ppic_leaf cover = *place; cover.level >= 0; cover = find_parent(&cover)) {
        const int32_t site = ppic_find_place(&tree->sites, &cover);
        if (site != NOWHERE && site < tree->layout.leaf_count) {
            return site;
        }
        if (site != NOWHERE && site_at(tree, site)->kind == SITE_PARENT) {
            return cover.level == place->level ? site : NOWHERE;
        }
    }
    return NOWHERE;
}

unsigned ppic_fold_place(const ppic_tree *tree, ppic_leaf *place)
{
    unsigned mirrors = 0;
    for (int axis = 0; axis < tree->layout.dimensions; ++axis) {
        const int32_t count = count_along(tree, place->level, axis);
        int32_t *index = &place->index[axis];
        while (*index < 0 || *index >= count) {
            const bool is_low = *index < 0;
            const int32_t kind = tree->layout.sides.kind[axis][!is_low];
            const int32_t last = is_low ? 0 : count - 1, outward = is_low ? -1 : 1;
            if (kind == PPIC_SIDE_WALL) {
                *index = last + outward - (*index - last);
                mirrors ^= 1U << (unsigned)axis;
            } else {
                *index = kind == PPIC_SIDE_PERIODIC ? *index - outward * count : last;
            }
        }
    }
    return mirrors;
}

ppic_status ppic_find_site(ppic_tree *tree, const ppic_leaf *place, int32_t *site)
{
    *site = ppic_find_place(&tree->sites, place);
    if (*site != NOWHERE) {
        return PPIC_OK;
    }
    ppic_leaf inside = *place;
    const unsigned mirrors = ppic_fold_place(tree, &inside);
    int32_t source = NOWHERE;
    site_kind kind = SITE_IMAGE;
    if (memcmp(&inside, place, sizeof inside) != 0) {
        TRY(ppic_find_site(tree, &inside, &source));
    } else {
        source = ppic_find_cover(tree, place);
        kind = source != NOWHERE ? SITE_PART : SITE_MISSING;
    }
    *site = tree->sites.count;
    TRY(ppic_add_site(tree, place, kind, source));
    site_at(tree, *site)->mirrors = mirrors;
    return PPIC_OK;
}

ppic_status ppic_cut_leaves(const ppic_tree *tree, size_t count, const int32_t *leaves,
                            const ppic_box *boxes, double *shares)
{
    ppic_paraboloid surfaces[MOST_CUTS];
    ppic_moments liquids[MOST_CUTS];
    for (size_t n = 0; n < count; ++n) {
        surfaces[n] = site_interface(tree, leaves[n])->surface;
    }
    TRY(has_rings(tree) ? ppic_clip_boxes(count, boxes, surfaces, liquids)
                        : ppic_clip_box_volumes(count, boxes, surfaces, shares));
    for (size_t n = 0; n < count; ++n) {
        double whole = measure_box_volume(&boxes[n]);
        if (has_rings(tree)) {
            /* Pappus's rule: each point counts by its radius. */
            const int radial = radial_axis(tree->layout.axisymmetry);
            const double radius = find_radius(tree, place_of(tree, leaves[n]));
            shares[n] = radius * liquids[n].volume + liquids[n].first[radial];
            whole *= radius + 0.5 * (boxes[n].lo[radial] + boxes[n].hi[radial]);
        }
        shares[n] = clamp(shares[n], 0.0, whole) / larger(whole, DBL_MIN);
    }
    return PPIC_OK;
}

static void note_fraction(const ppic_tree *tree, int32_t site, double fraction)
{
    site_at(tree, site)->fraction = fraction;
    site_at(tree, site)->revision = tree->revision;
}

/* Gives the sites of a cell's children, and their volumes over the mean one's. */
static ppic_status find_children(ppic_tree *tree, const ppic_leaf *parent,
                                 int32_t sites[MOST_CHILDREN], double sizes[MOST_CHILDREN])
{
    for (int n = 0; n < count_children(tree); ++n) {
        const ppic_leaf child = find_child(parent, n);
        sizes[n] = has_rings(tree) ? find_radius(tree, &child) / find_radius(tree, parent) : 1.0;
        TRY(ppic_find_site(tree, &child, &sites[n]));
    }
    return PPIC_OK;
}

/* Children that are all alike give just their own fraction. Solid ones do not count. */
static ppic_status average_children(ppic_tree *tree, int32_t site)
{
    const ppic_leaf parent = *place_of(tree, site);
    int32_t children[MOST_CHILDREN] = {0};
    double sizes[MOST_CHILDREN] = {0.0}, first = MISSING_FRACTION, sum = 0.0;
    double solid = 0.0;
    TRY(find_children(tree, &parent, children, sizes));
    for (int n = 0; n < count_children(tree); ++n) {
        double fraction = 0.0;
        TRY(ppic_evaluate_site(tree, children[n], &fraction));
        if (fraction == MISSING_FRACTION && has_solids(tree)) {
            solid += sizes[n];
            continue;
        }
        if (fraction == MISSING_FRACTION) {
            note_fraction(tree, site, MISSING_FRACTION);
            return PPIC_OK;
        }
        first = first == MISSING_FRACTION ? fraction : first;
        sum += sizes[n] * (fraction - first);
    }
    note_fraction(tree, site, first + sum / (count_children(tree) - solid));
    return PPIC_OK;
}

/* Cuts a part and its siblings, so that together they hold just what their parent does. */
static ppic_status divide_parent(ppic_tree *tree, int32_t site)
{
    const int32_t leaf = site_at(tree, site)->source;
    const ppic_leaf parent = find_parent(place_of(tree, site));
    int32_t parent_site = NOWHERE;
    double fraction = tree_fractions(tree)[leaf];
    if (is_mixed(fraction)) {
        TRY(ppic_find_site(tree, &parent, &parent_site));
        TRY(ppic_evaluate_site(tree, parent_site, &fraction));
    }
    if (!is_mixed(fraction)) {
        note_fraction(tree, site, fraction);
        return PPIC_OK;
    }
    const size_t count = (size_t)count_children(tree);
    int32_t children[MOST_CHILDREN], leaves[MOST_CHILDREN];
    double sizes[MOST_CHILDREN], shares[MOST_CHILDREN];
    ppic_box boxes[MOST_CHILDREN];
    TRY(find_children(tree, &parent, children, sizes));
    for (size_t n = 0; n < count; ++n) {
        leaves[n] = leaf;
        boxes[n] = find_box_within(tree, place_of(tree, children[n]), place_of(tree, leaf));
    }
    TRY(ppic_cut_leaves(tree, count, leaves, boxes, shares));
    ppic_match_children(count, sizes, fraction, shares);
    for (size_t n = 0; n < count; ++n) {
        note_fraction(tree, children[n], shares[n]);
    }
    return PPIC_OK;
}

ppic_status ppic_evaluate_site(ppic_tree *tree, int32_t site, double *fraction)
{
    const tree_site found = *site_at(tree, site);
    if (found.kind == SITE_IMAGE) {
        return ppic_evaluate_site(tree, found.source, fraction);
    }
    if (found.kind == SITE_LEAF || found.kind == SITE_MISSING) {
        *fraction = found.kind == SITE_LEAF ? tree_fractions(tree)[site] : MISSING_FRACTION;
        return PPIC_OK;
    }
    if (found.revision != tree->revision) {
        TRY(found.kind == SITE_PARENT ? average_children(tree, site) : divide_parent(tree, site));
    }
    *fraction = site_at(tree, site)->fraction;
    return PPIC_OK;
}

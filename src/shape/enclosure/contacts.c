#include "shape/enclosure/contacts.h"

#include <stdlib.h>

/* The search is given up after so many steps.  Only a crowd of panels takes them. */
enum { FREE_STEPS = 100000000, STEPS_PER_PANEL = 1000 };

/* A union is cut at each place where two slivers in one plane cross. It may have so many. */
enum { FREE_SLIVER_PAIRS = 250000, SLIVER_PAIRS_PER_PANEL = 32 };

/* A panel narrower than this share of its length has no normal to speak of. */
#define LEAST_PANEL_ASPECT 1e-9

/* Panels of one shell whose normals have a larger product are taken for one smooth sheet. */
#define SMOOTH_COSINE 0.9

/* A contact only at common corners, as in a heap of cubes, needs just one probe. */
enum { JOINED = -1 };

typedef enum meeting { APART, SHARING_A_CORNER, TOUCHING, CROSSING } meeting;

/* The heights of a panel's corners above another's plane. */
typedef struct corner_heights {
    double of[3], least, most;
} corner_heights;

static corner_heights measure_heights(const panel *of, const double origin[3],
                                      const double normal[3])
{
    corner_heights heights;
    for (int k = 0; k < 3; ++k) {
        double arm[3];
        subtract(of->corners[k], origin, arm);
        heights.of[k] = dot(normal, arm);
    }
    heights.least = smaller(heights.of[0], smaller(heights.of[1], heights.of[2]));
    heights.most = larger(heights.of[0], larger(heights.of[1], heights.of[2]));
    return heights;
}

/* How far the corners reach to both sides of the plane. Negative if they are all on one. */
static double measure_straddle(const corner_heights *heights)
{
    return smaller(-heights->least, heights->most);
}

/* Narrows `span` to the stretch of a line in that plane that the panel covers. */
static void narrow_span(const corner_heights *heights, const corner_heights *along, double span[2])
{
    double from = DBL_MAX, to = -DBL_MAX;
    for (int k = 0; k < 3; ++k) {
        const int next = (k + 1) % 3;
        if ((heights->of[k] > 0.0) != (heights->of[next] > 0.0)) {
            const double share = heights->of[k] / (heights->of[k] - heights->of[next]);
            const double place = along->of[k] + share * (along->of[next] - along->of[k]);
            from = smaller(from, place);
            to = larger(to, place);
        }
    }
    span[0] = larger(span[0], from);
    span[1] = smaller(span[1], to);
}

static bool is_flat(const panel_frame *frame)
{
    return frame->width <= LEAST_PANEL_ASPECT * frame->length;
}

/* Whether the other panel lies wholly beyond one of this one's sides. */
static bool is_parted_by_side(const panel *own, const panel_frame *frame, const panel *other,
                              double tolerance)
{
    for (int k = 0; k < 3; ++k) {
        double side[3], outward[3];
        subtract(own->corners[(k + 1) % 3], own->corners[k], side);
        cross(side, frame->normal, outward);
        (void)make_unit(outward);
        if (measure_heights(other, own->corners[k], outward).least > tolerance) {
            return true;
        }
    }
    return false;
}

/* Whether a plane along a side of each lies between them, as across a cube's edge. */
static bool is_parted_askew(const panel *a, const panel *b, double tolerance)
{
    for (int n = 0; n < 9; ++n) {
        double sides[2][3], across[3];
        subtract(a->corners[(n / 3 + 1) % 3], a->corners[n / 3], sides[0]);
        subtract(b->corners[(n + 1) % 3], b->corners[n % 3], sides[1]);
        cross(sides[0], sides[1], across);
        (void)make_unit(across);
        const corner_heights of_a = measure_heights(a, a->corners[0], across);
        const corner_heights of_b = measure_heights(b, a->corners[0], across);
        if (larger(of_a.least - of_b.most, of_b.least - of_a.most) > tolerance) {
            return true;
        }
    }
    return false;
}

static unsigned find_common_corners(const panel *a, const panel *b)
{
    unsigned bits = 0;
    for (unsigned k = 0; k < 3; ++k) {
        bits |= has_corner(b, a->corners[k]) ? 1U << k : 0U;
    }
    return bits;
}

static meeting judge_pair(const panel *a, const panel_frame *of_a, const panel *b, double tolerance)
{
    const corner_heights b_over_a = measure_heights(b, a->corners[0], of_a->normal);
    if (measure_straddle(&b_over_a) < -tolerance) {
        return APART;
    }
    const panel_frame of_b = frame_panel(b);
    const corner_heights a_over_b = measure_heights(a, b->corners[0], of_b.normal);
    if (is_flat(&of_b) || measure_straddle(&a_over_b) < -tolerance) {
        return APART;
    }
    if (measure_straddle(&a_over_b) > tolerance && measure_straddle(&b_over_a) > tolerance) {
        double line[3], span[2] = {-DBL_MAX, DBL_MAX};
        cross(of_a->normal, of_b.normal, line);
        (void)make_unit(line);
        const corner_heights a_along = measure_heights(a, a->corners[0], line);
        const corner_heights b_along = measure_heights(b, a->corners[0], line);
        narrow_span(&a_over_b, &a_along, span);
        narrow_span(&b_over_a, &b_along, span);
        if (span[1] - span[0] > smaller(tolerance, 0.25 * smaller(of_a->width, of_b.width))) {
            return CROSSING;
        }
    }
    /* A shell does not meet itself along a smooth sheet, or round a convex edge. */
    const double cosine = dot(of_a->normal, of_b.normal);
    const bool is_convex =
        cosine > -SMOOTH_COSINE && larger(a_over_b.most, b_over_a.most) <= tolerance;
    if (a->shell == b->shell && (cosine > SMOOTH_COSINE || is_convex)) {
        return APART;
    }
    if (find_common_corners(a, b) != 0U) {
        return SHARING_A_CORNER;
    }
    return is_parted_by_side(a, of_a, b, tolerance) || is_parted_by_side(b, &of_b, a, tolerance) ||
                   is_parted_askew(a, b, tolerance)
               ? APART
               : TOUCHING;
}

typedef struct contact_search {
    const panel_tree *tree;
    const shell_list *shells;
    bool has_crossings;
    unsigned char
        *hubs; /* By node: a bit for each corner of its first panel that all others have. */
    int64_t steps_left, sliver_pairs_left;
    /* The panel in hand. */
    int32_t own;
    panel_frame frame;
    ppic_box box;
    slab_pair slabs; /* Only of a sliver. */
    double tolerance;
} contact_search;

static unsigned find_hub_corners(const panel *a, const panel *b)
{
    return a->shell == b->shell ? find_common_corners(a, b) : 0U;
}

/* Neighbours in a shell are not compared. With hubs, a fan of them is passed over as a whole. */
static void find_hubs(const panel_tree *tree, unsigned char *hubs)
{
    for (int32_t n = 0; n < tree->node_count; ++n) {
        const panel *panels = tree->panels.items + tree->nodes[n].first;
        unsigned bits = 7U;
        for (int32_t k = tree->nodes[n].count - 1; k > 0 && bits != 0U; --k) {
            bits &= find_hub_corners(panels, &panels[k]);
        }
        hubs[n] = (unsigned char)bits;
    }
}

static bool may_touch_node(const contact_search *search, int32_t n)
{
    const panel_tree *tree = search->tree;
    const panel_node *node = &tree->nodes[n];
    const panel *own = &tree->panels.items[search->own];
    if (node->first + node->count <= search->own + 1 || !do_boxes_meet(&node->box, &search->box) ||
        (search->hubs[n] != 0U &&
         (search->hubs[n] & find_hub_corners(&tree->panels.items[node->first], own)) != 0U)) {
        return false;
    }
    for (int s = 0; s < 2 && node->slabs >= 0; ++s) {
        const slab_pair *slabs = &tree->slabs[node->slabs];
        const corner_heights heights = measure_heights(own, slabs->origin, slabs->directions[s]);
        if (heights.least > slabs->high[s] + search->tolerance ||
            heights.most < slabs->low[s] - search->tolerance) {
            return false;
        }
    }
    if (!is_sliver(&search->frame)) {
        return true;
    }
    ppic_box padded = node->box;
    pad_box(&padded, search->tolerance);
    return ppic_may_meet_slabs(&search->slabs, &search->box, &padded);
}

static void note_contact(int32_t *contact, const panel *other, bool is_joined)
{
    if (*contact <= 0) {
        *contact = is_joined ? JOINED : other->source + 1;
    }
}

static bool are_slivers_in_one_plane(const panel_frame *own, const panel *other)
{
    if (!is_sliver(own)) {
        return false;
    }
    const panel_frame frame = frame_panel(other);
    return is_sliver(&frame) && fabs(dot(own->normal, frame.normal)) > SMOOTH_COSINE;
}

/* Compares the panel in hand with the later ones of a leaf. */
static void search_leaf(contact_search *search, const panel_node *leaf, int32_t *contacts)
{
    const panel *own = &search->tree->panels.items[search->own];
    for (int32_t n = leaf->first; n < leaf->first + leaf->count; ++n) {
        const panel *other = &search->tree->panels.items[n];
        if (n <= search->own || find_hub_corners(own, other) != 0U) {
            continue;
        }
        shell *both[2] = {&search->shells->items[own->shell], &search->shells->items[other->shell]};
        const ppic_box box = bound_panels(other, 1);
        const double tolerance = smaller(both[0]->tolerance, both[1]->tolerance);
        const meeting found = do_boxes_meet(&box, &search->box)
                                  ? judge_pair(own, &search->frame, other, tolerance)
                                  : APART;
        if (found == APART) {
            continue;
        }
        const bool is_joined = found == SHARING_A_CORNER;
        note_contact(&contacts[search->own], other, is_joined);
        note_contact(&contacts[n], own, is_joined);
        search->sliver_pairs_left -= !is_joined && are_slivers_in_one_plane(&search->frame, other);
        search->has_crossings = search->has_crossings || found == CROSSING;
        if (both[0] != both[1]) {
            both[0]->meets_another = both[1]->meets_another = true;
        } else {
            both[0]->is_tangled = true;
        }
    }
}

static ppic_status search_around(contact_search *search, int32_t *contacts, int32_t fault[2])
{
    const panel_tree *tree = search->tree;
    const panel *own = &tree->panels.items[search->own];
    search->frame = frame_panel(own);
    search->tolerance = search->shells->items[own->shell].tolerance;
    search->box = bound_panels(own, 1);
    pad_box(&search->box, search->tolerance);
    if (is_sliver(&search->frame)) {
        search->slabs = ppic_fit_slabs(own, 1);
    }
    for (int32_t n = is_flat(&search->frame) ? tree->node_count : 0; n < tree->node_count;) {
        const panel_node *node = &tree->nodes[n];
        const bool is_near = may_touch_node(search, n);
        if (is_near && node->count <= LEAF_PANELS) {
            search->steps_left -= (int64_t)LEAF_PANELS * node->count;
            search_leaf(search, node, contacts);
        }
        if (--search->steps_left < 0 || (search->has_crossings && search->sliver_pairs_left < 0)) {
            fault[0] = own->source;
            return PPIC_TOO_MANY_TRIANGLES;
        }
        n = is_near ? n + 1 : node->next;
    }
    return PPIC_OK;
}

ppic_status ppic_find_contacts(ppic_enclosure *enclosure, const shell_list *shells,
                               int32_t *contacts, int32_t fault[2])
{
    const panel_tree *tree = &enclosure->tree;
    contact_search search = {.tree = tree,
                             .shells = shells,
                             .hubs = calloc((size_t)tree->node_count, 1),
                             .steps_left = FREE_STEPS,
                             .sliver_pairs_left =
                                 FREE_SLIVER_PAIRS +
                                 (int64_t)SLIVER_PAIRS_PER_PANEL * tree->panels.count};
    TRY(search.hubs != NULL ? PPIC_OK : PPIC_OUT_OF_MEMORY);
    find_hubs(tree, search.hubs);
    ppic_status status = PPIC_OK;
    for (; search.own < tree->panels.count && status == PPIC_OK; ++search.own) {
        /* Steps are not saved up, so a crowd is refused as soon as it is met. */
        search.steps_left += search.steps_left < FREE_STEPS ? STEPS_PER_PANEL : 0;
        status = search_around(&search, contacts, fault);
    }
    free(search.hubs);
    enclosure->has_overlaps = search.has_crossings;
    return status;
}

/* Panels are joined edge by edge into sets, in which each knows whether it faces as its parent
 * does. */
#include "shape/enclosure/shells.h"

#include "shape/enclosure/fans.h"

#include <stdlib.h>

/* Pairing the sides on an edge takes the square of their number. */
enum { MAX_EDGE_SIDES = 1024 };

/* A small shell beside large ones keeps a tolerance under this share of its own size. */
#define LOOSEST_CONTACT 1e-4

typedef struct member {
    int32_t parent;
    bool is_turned; /* It faces against its parent. */
    bool has_shared_edge;
} member;

/* Returns the root, and whether the panel faces against that. It halves the path as it goes. */
static int32_t find_root(member *members, int32_t n, bool *is_turned)
{
    *is_turned = false;
    while (members[n].parent != n) {
        const member *parent = &members[members[n].parent];
        members[n].is_turned = members[n].is_turned != parent->is_turned;
        members[n].parent = parent->parent;
        *is_turned = *is_turned != members[n].is_turned;
        n = members[n].parent;
    }
    return n;
}

/* Makes two sides run against each other. False if they cannot: the surface has only one side. */
static bool join_sides(const edge_table *edges, member *members, int32_t side, int32_t other)
{
    bool is_turned[2];
    const int32_t a = find_root(members, side / 3, &is_turned[0]);
    const int32_t b = find_root(members, other / 3, &is_turned[1]);
    const bool must_turn =
        (runs_up(edges, side) != is_turned[0]) == (runs_up(edges, other) != is_turned[1]);
    if (a == b) {
        return !must_turn;
    }
    member *later = &members[a > b ? a : b];
    later->parent = a > b ? b : a;
    later->is_turned = must_turn;
    return true;
}

/* Whether as many sides run up each edge as down it. The caller's facing can then be kept. */
static bool is_balanced(const edge_table *edges)
{
    for (int32_t n = 0, count = 0; n < edges->side_count; n += count) {
        count = count_edge_sides(edges, n);
        int32_t ups = 0;
        for (int32_t k = 0; k < count; ++k) {
            ups += runs_up(edges, edges->sides[n + k]);
        }
        if (2 * ups != count) {
            return false;
        }
    }
    return true;
}

/* Where solids share an edge, a side's partner is one of its own set, or else the next in order:
 * files list one solid after another. Moves it to sides[1]. */
static void choose_partner(const edge_table *edges, member *members, bool keeps_facing,
                           int32_t *sides, int32_t count)
{
    bool is_turned = false;
    const int32_t root = find_root(members, sides[0] / 3, &is_turned);
    int32_t chosen = 0;
    for (int32_t k = 1; k < count; ++k) {
        if (keeps_facing && runs_up(edges, sides[k]) == runs_up(edges, sides[0])) {
            continue;
        }
        chosen = chosen > 0 ? chosen : k;
        if (find_root(members, sides[k] / 3, &is_turned) == root) {
            chosen = k;
            break;
        }
    }
    const int32_t partner = sides[chosen];
    memmove(sides + 2, sides + 1, (size_t)(chosen - 1) * sizeof *sides);
    sides[1] = partner;
}

/* Takes the edges with two sides, or the others. */
static ppic_status join_panels(const panel_list *panels, const edge_table *edges, member *members,
                               bool takes_shared, int32_t fault[2])
{
    const bool keeps_facing = takes_shared && is_balanced(edges);
    for (int32_t n = 0, count = 0; n < edges->side_count; n += count) {
        count = count_edge_sides(edges, n);
        for (int32_t k = 0; k < count && (count > 2) == takes_shared; k += 2) {
            int32_t *pair = edges->sides + n + k;
            if (takes_shared && count <= MAX_EDGE_SIDES) {
                choose_partner(edges, members, keeps_facing, pair, count - k);
                members[pair[0] / 3].has_shared_edge = true;
            }
            if (count > MAX_EDGE_SIDES || !join_sides(edges, members, pair[0], pair[1])) {
                fault[0] = panels->items[pair[0] / 3].source;
                fault[1] = panels->items[pair[1] / 3].source;
                return count > MAX_EDGE_SIDES ? PPIC_TOO_MANY_TRIANGLES : PPIC_TANGLED_SURFACE;
            }
        }
    }
    return PPIC_OK;
}

typedef struct shell_sums {
    double apex[3];
    careful_sum volume;
    double turned_area; /* Of the panels that had to be turned. */
    double width;
} shell_sums;

static void add_panel(const panel *next, bool is_turned, shell *to, shell_sums *sums)
{
    const panel_frame frame = frame_panel(next);
    double normal[3], arm[3];
    find_triangle_normal(next->corners[0], next->corners[1], next->corners[2], normal);
    subtract(next->corners[0], sums->apex, arm);
    add_carefully(&sums->volume, dot(normal, arm) / 6.0);
    to->volume = sums->volume.sum;
    const double area = 0.5 * frame.length * frame.width;
    to->area += area;
    sums->turned_area += is_turned ? area : 0.0;
    if (frame.width >= sums->width) {
        sums->width = frame.width;
        to->widest = *next;
    }
    for (int k = 0; k < 3; ++k) {
        widen_box(&to->box, next->corners[k]);
    }
}

static void face_outward(const panel_list *panels, const shell_list *shells, const shell_sums *sums)
{
    for (int32_t n = 0; n < panels->count; ++n) {
        if (shells->items[panels->items[n].shell].volume < 0.0) {
            turn_panel_over(&panels->items[n]);
        }
    }
    const ppic_box bounds = bound_panels(panels->items, panels->count);
    for (int32_t n = 0; n < shells->count; ++n) {
        shell *next = &shells->items[n];
        const double turned = sums[n].turned_area;

        next->facing = (turned < 0.25 * next->area) - (turned > 0.75 * next->area);
        if (next->volume < 0.0) {
            turn_panel_over(&next->widest);
            next->volume = -next->volume;
            next->facing = -next->facing;
        }
        next->tolerance = smaller(FILE_ROUNDING * measure_box_size(&bounds),
                                  LOOSEST_CONTACT * measure_box_size(&next->box)) +
                          measure_box_rounding(&next->box);
    }
}

static ppic_status gather_shells(const panel_list *panels, member *members, shell_list *shells)
{
    size_t roots = 1; /* The first panel is one. */
    for (int32_t n = 1; n < panels->count; ++n) {
        roots += members[n].parent == n;
    }
    shells->items = calloc(roots, sizeof *shells->items);
    shell_sums *sums = shells->items != NULL ? calloc(roots, sizeof *sums) : NULL;
    TRY(sums != NULL ? PPIC_OK : PPIC_OUT_OF_MEMORY);
    for (int32_t n = 0; n < panels->count; ++n) {
        panel *next = &panels->items[n];
        bool is_turned = false;
        const int32_t root = find_root(members, n, &is_turned);
        next->shell = root == n ? shells->count++ : panels->items[root].shell;
        shell *own = &shells->items[next->shell];
        if (root == n) {
            own->box = make_empty_box();
            memcpy(sums[next->shell].apex, next->corners[0], sizeof sums->apex);
        }
        if (is_turned) {
            turn_panel_over(next);
        }
        own->has_shared_edge = own->has_shared_edge || members[n].has_shared_edge;
        add_panel(next, is_turned, own, &sums[next->shell]);
    }
    face_outward(panels, shells, sums);
    free(sums);
    return PPIC_OK;
}

static ppic_status find_shells(panel_list *panels, edge_table *edges, member *members,
                               shell_list *shells, int32_t fault[2])
{
    TRY(members != NULL ? PPIC_OK : PPIC_OUT_OF_MEMORY);
    TRY(ppic_find_edges(panels, edges, fault));
    for (int32_t n = 0; n < panels->count; ++n) {
        members[n].parent = n;
    }
    TRY(join_panels(panels, edges, members, false, fault));
    TRY(join_panels(panels, edges, members, true, fault));
    TRY(ppic_recut_fans(panels, edges));
    return gather_shells(panels, members, shells);
}

ppic_status ppic_find_shells(panel_list *panels, shell_list *shells, int32_t fault[2])
{
    edge_table edges = {NULL, NULL, 0};
    member *members = calloc((size_t)panels->count, sizeof *members);
    const ppic_status status = find_shells(panels, &edges, members, shells, fault);
    free(members);
    free(edges.points);
    free(edges.sides);
    return status;
}

#include "shape/enclosure/edges.h"

#include <stdlib.h>

/* A crack is narrower than this share of the triangles beside it. Anything wider is a hole. */
#define CRACK_ASPECT 1e-3

/* The points that one is compared with. More lie so close only in a heap of open triangles. */
enum { MAX_CRACK_CANDIDATES = 64 };

static double *find_side_start(const panel_list *panels, int32_t side)
{
    return panels->items[side / 3].corners[side % 3];
}

static void drop_collapsed_panels(panel_list *panels)
{
    int32_t kept = 0;
    for (int32_t n = 0; n < panels->count; ++n) {
        const panel *next = &panels->items[n];
        if (!is_same_point(next->corners[0], next->corners[1]) &&
            !is_same_point(next->corners[1], next->corners[2]) &&
            !is_same_point(next->corners[2], next->corners[0])) {
            panels->items[kept++] = *next;
        }
    }
    panels->count = kept;
}

static size_t hash_point(const double point[3])
{
    uint64_t hash = 0;
    for (int axis = 0; axis < 3; ++axis) {
        /* The sign goes in apart, so that -0.0 is 0.0. */
        hash += magnitude_bits(point[axis]) + (point[axis] < 0.0);
        hash = (hash ^ (hash >> 32U)) * UINT64_C(0x9E3779B97F4A7C15); /* 2^64 / the golden ratio. */
        hash ^= hash >> 29U;
    }
    return (size_t)hash;
}

/* A point's number is that of the first side that starts there. */
static ppic_status number_points(const panel_list *panels, edge_table *edges)
{
    size_t size = 4;
    while (size < 4 * (size_t)panels->count) {
        size *= 2;
    }
    int32_t *table = calloc(size, sizeof *table); /* Numbers plus 1. */
    TRY(table != NULL ? PPIC_OK : PPIC_OUT_OF_MEMORY);
    for (int32_t side = 0; side < edges->side_count; ++side) {
        const double *point = find_side_start(panels, side);
        size_t slot = hash_point(point) & (size - 1);
        while (table[slot] != 0 &&
               !is_same_point(find_side_start(panels, table[slot] - 1), point)) {
            slot = (slot + 1) & (size - 1);
        }
        table[slot] = table[slot] != 0 ? table[slot] : side + 1;
        edges->points[side] = table[slot] - 1;
    }
    free(table);
    return PPIC_OK;
}

/* A stable counting sort by one end of the edges. `from` may be NULL, for all sides in order. */
static void sort_sides(const edge_table *edges, bool by_lower, const int32_t *from, int32_t *starts,
                       int32_t *to)
{
    memset(starts, 0, ((size_t)edges->side_count + 1) * sizeof *starts);
    for (int32_t side = 0; side < edges->side_count; ++side) {
        ++starts[find_edge_point(edges, side, by_lower) + 1];
    }
    for (int32_t point = 0; point < edges->side_count; ++point) {
        starts[point + 1] += starts[point];
    }
    for (int32_t n = 0; n < edges->side_count; ++n) {
        const int32_t side = from != NULL ? from[n] : n;
        to[starts[find_edge_point(edges, side, by_lower)]++] = side;
    }
}

/* `open` becomes the first panel with an open edge, or -1. */
static ppic_status match_sides(panel_list *panels, edge_table *edges, int32_t *open)
{
    drop_collapsed_panels(panels);
    TRY(panels->count > 0 ? PPIC_OK : PPIC_EMPTY_SURFACE);
    edges->side_count = 3 * panels->count;
    TRY(number_points(panels, edges));
    int32_t *scratch = calloc(2 * (size_t)edges->side_count + 1, sizeof *scratch);
    TRY(scratch != NULL ? PPIC_OK : PPIC_OUT_OF_MEMORY);
    sort_sides(edges, false, NULL, scratch + edges->side_count, scratch);
    sort_sides(edges, true, scratch, scratch + edges->side_count, edges->sides);
    free(scratch);
    *open = -1;
    for (int32_t n = 0, count = 0; n < edges->side_count; n += count) {
        count = count_edge_sides(edges, n);
        const int32_t last = edges->sides[n + count - 1] / 3;
        *open = count % 2 == 1 && (*open < 0 || last < *open) ? last : *open;
    }
    return PPIC_OK;
}

/* A point on an open edge. */
typedef struct loose_point {
    double height; /* Along a slanted line, on which near points are near. */
    double reach;  /* How far it may move. */
    int32_t point;
} loose_point;

static int compare_heights(const void *left, const void *right)
{
    const loose_point *a = left, *b = right;
    if (a->height != b->height) {
        return a->height < b->height ? -1 : 1;
    }
    return (a->point > b->point) - (a->point < b->point);
}

/* `loose` starts as zeros, one for each side. Returns the number that it then lists. */
static int32_t list_loose_points(const panel_list *panels, const edge_table *edges,
                                 loose_point *loose)
{
    static const double slant[3] = {0.4142135623730950, 0.5772156649015329, 0.6931471805599453};
    const ppic_box bounds = bound_panels(panels->items, panels->count);
    for (int32_t n = 0, count = 0; n < edges->side_count; n += count) {
        count = count_edge_sides(edges, n);
        const int32_t side = edges->sides[n];
        for (int end = 0; end < 2 && count % 2 == 1; ++end) {
            loose_point *at = &loose[find_edge_point(edges, side, end == 0)];
            const double widest = CRACK_ASPECT * frame_panel(&panels->items[side / 3]).length;
            at->reach =
                larger(at->reach, smaller(widest, FILE_ROUNDING * measure_box_size(&bounds)));
        }
    }
    int32_t count = 0;
    for (int32_t point = 0; point < edges->side_count; ++point) {
        if (loose[point].reach > 0.0) {
            double arm[3];
            subtract(find_side_start(panels, point), bounds.lo, arm);
            const loose_point found = {dot(slant, arm), loose[point].reach, point};
            loose[count++] = found;
        }
    }
    return count;
}

/* Moves each loose point onto an earlier one within reach. A seam at 0 and 2 pi needs that. */
static ppic_status close_cracks(const panel_list *panels, const edge_table *edges)
{
    loose_point *loose = calloc((size_t)edges->side_count, sizeof *loose);
    TRY(loose != NULL ? PPIC_OK : PPIC_OUT_OF_MEMORY);
    const int32_t count = list_loose_points(panels, edges, loose);
    qsort(loose, (size_t)count, sizeof *loose, compare_heights);
    for (int32_t n = 0; n < count; ++n) {
        double *point = find_side_start(panels, loose[n].point);
        for (int32_t m = n - 1; m >= 0 && m >= n - MAX_CRACK_CANDIDATES &&
                                loose[n].height - loose[m].height <= loose[n].reach;
             --m) {
            const double *other = find_side_start(panels, loose[m].point);
            double gap[3];
            subtract(point, other, gap);
            if (sqrt(dot(gap, gap)) <= smaller(loose[n].reach, loose[m].reach)) {
                memcpy(point, other, sizeof gap);
                break;
            }
        }
    }
    free(loose);
    for (int32_t side = 0; side < edges->side_count; ++side) {
        memmove(find_side_start(panels, side), find_side_start(panels, edges->points[side]),
                3 * sizeof(double));
    }
    return PPIC_OK;
}

ppic_status ppic_find_edges(panel_list *panels, edge_table *edges, int32_t fault[2])
{
    edges->points = calloc(3 * (size_t)panels->count, sizeof *edges->points);
    edges->sides = calloc(3 * (size_t)panels->count, sizeof *edges->sides);
    TRY(edges->points != NULL && edges->sides != NULL ? PPIC_OK : PPIC_OUT_OF_MEMORY);
    int32_t open = -1;
    TRY(match_sides(panels, edges, &open));
    if (open >= 0) {
        TRY(close_cracks(panels, edges));
        TRY(match_sides(panels, edges, &open));
    }
    if (open >= 0) {
        fault[0] = panels->items[open].source;
        return PPIC_OPEN_SURFACE;
    }
    return PPIC_OK;
}

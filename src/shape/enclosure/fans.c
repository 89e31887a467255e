/* Two fans of n slivers in one plane meet in n^2 pairs. Each round here flips every other spoke of
 * a fan into a chord, so that in the end a line crosses only about log n panels of it. */
#include "shape/enclosure/fans.h"

#include <stdlib.h>

/* A point with more spokes is a hub, and is left with the fewest. */
enum { MOST_SPOKES = 32, FEWEST_SPOKES = 6 };

/* A round takes a third of a convex fan's spokes at least. This bounds the work on any other. */
enum { MOST_ROUNDS = 48 };

enum { NO_TWIN = -1 };

typedef struct recutting {
    const panel_list *panels;
    int32_t *points;
    int32_t *spokes; /* By point, and 0 unless it is a hub. */
    int32_t *twins;  /* By side: the only other on its edge, if that runs against it. */
    int32_t *rounds; /* By panel: the last that changed it. */
} recutting;

static int32_t follow_side(int32_t side)
{
    return side % 3 == 2 ? side - 2 : side + 1;
}

static double *find_start(const recutting *job, int32_t side)
{
    return job->panels->items[side / 3].corners[side % 3];
}

/* Both its diagonals then cut it into the same surface. Corner 2 may be straight. */
static bool is_flat_and_convex(const double *const quad[4])
{
    double diagonals[2][3], normal[3], arm[3];
    subtract(quad[2], quad[0], diagonals[0]);
    subtract(quad[3], quad[1], diagonals[1]);
    cross(diagonals[0], diagonals[1], normal);
    (void)make_unit(normal);
    ppic_box box = make_empty_box();
    for (int k = 0; k < 4; ++k) {
        double turn[3];
        find_triangle_normal(quad[k], quad[(k + 1) % 4], quad[(k + 3) % 4], turn);
        if (k == 2 ? dot(turn, normal) < 0.0 : dot(turn, normal) <= 0.0) {
            return false;
        }
        widen_box(&box, quad[k]);
    }
    subtract(quad[2], quad[1], arm);
    return fabs(dot(normal, arm)) <= 0.25 * measure_box_rounding(&box);
}

static void pair_sides(const recutting *job, int32_t side, int32_t twin)
{
    job->twins[side] = twin;
    if (twin != NO_TWIN) {
        job->twins[twin] = side;
    }
}

/* Panels (hub, b, c) and (b, hub, a) become (hub, a, c) and (b, c, a). */
static bool flip_spoke(const recutting *job, int32_t out, int32_t round)
{
    const int32_t back = job->twins[out];
    if (back == NO_TWIN || job->rounds[out / 3] == round || job->rounds[back / 3] == round) {
        return false;
    }
    const int32_t b_c = follow_side(out), c_hub = follow_side(b_c);
    const int32_t hub_a = follow_side(back), a_b = follow_side(hub_a);
    const double *const quad[4] = {find_start(job, out), find_start(job, a_b), find_start(job, b_c),
                                   find_start(job, c_hub)};
    if (job->spokes[job->points[a_b]] > 0 || job->spokes[job->points[c_hub]] > 0 ||
        !is_flat_and_convex(quad)) {
        return false;
    }
    memcpy(find_start(job, b_c), quad[1], 3 * sizeof(double));
    memcpy(find_start(job, hub_a), quad[3], 3 * sizeof(double));
    job->points[b_c] = job->points[a_b];
    job->points[hub_a] = job->points[c_hub];
    pair_sides(job, out, job->twins[hub_a]);
    pair_sides(job, back, job->twins[b_c]);
    pair_sides(job, b_c, hub_a);
    job->rounds[out / 3] = job->rounds[back / 3] = round;
    return true;
}

/* False if there is none. */
static bool find_hubs(const recutting *job, int32_t side_count)
{
    bool has_hub = false;
    for (int32_t side = 0; side < side_count; ++side) {
        ++job->spokes[job->points[side]];
    }
    for (int32_t point = 0; point < side_count; ++point) {
        job->spokes[point] = job->spokes[point] > MOST_SPOKES ? job->spokes[point] : 0;
        has_hub = has_hub || job->spokes[point] > 0;
    }
    return has_hub;
}

static void find_twins(const recutting *job, const edge_table *edges)
{
    for (int32_t n = 0, count = 0; n < edges->side_count; n += count) {
        const int32_t *sides = edges->sides + n;
        count = count_edge_sides(edges, n);
        const bool is_pair = count == 2 && runs_up(edges, sides[0]) != runs_up(edges, sides[1]);
        for (int32_t k = 0; k < count; ++k) {
            job->twins[sides[k]] = is_pair ? sides[1 - k] : NO_TWIN;
        }
    }
}

/* False if nothing was left to flip. */
static bool flip_round(const recutting *job, int32_t side_count, int32_t round)
{
    bool has_flipped = false;
    for (int32_t side = 0; side < side_count; ++side) {
        int32_t *spokes = &job->spokes[job->points[side]];
        if (*spokes > FEWEST_SPOKES && flip_spoke(job, side, round)) {
            --*spokes;
            has_flipped = true;
        }
    }
    return has_flipped;
}

ppic_status ppic_recut_fans(const panel_list *panels, const edge_table *edges)
{
    const size_t sides = (size_t)edges->side_count;
    int32_t *memory = calloc(2 * sides + (size_t)panels->count, sizeof *memory);
    TRY(memory != NULL ? PPIC_OK : PPIC_OUT_OF_MEMORY);
    const recutting job = {panels, edges->points, memory, memory + sides, memory + 2 * sides};
    if (find_hubs(&job, edges->side_count)) {
        find_twins(&job, edges);
        int32_t round = 1;
        while (round <= MOST_ROUNDS && flip_round(&job, edges->side_count, round)) {
            ++round;
        }
    }
    free(memory);
    return PPIC_OK;
}

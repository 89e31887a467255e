/* The moments of a host's cells, and of the liquid in a mesh's. These owe nothing to the library,
 * and are far quicker than its fill. They are exact for planes. */
#include "lattice/host.h"

#include <math.h>
#include <string.h>

/* The longest edge that counts as straight, as a share of the surface's radius. */
#define FINEST_EDGE 0.25

/* The integrals of 1 and of x to zz, from a cell's centre. */
typedef struct cell_sums {
    const double *centre;
    double *sums;
} cell_sums;

static void add_sample(cell_sums cell, const double point[3], double volume)
{
    double arm[3];
    cell.sums[0] += volume;
    for (int i = 0; i < 3; ++i) {
        arm[i] = point[i] - cell.centre[i];
        cell.sums[1 + i] += volume * arm[i];
    }
    for (int k = 0; k < 6; ++k) {
        cell.sums[4 + k] += volume * arm[MOMENT_AXES[k][0]] * arm[MOMENT_AXES[k][1]];
    }
}

/* By Gauss's rule. */
static void add_leaf(host *run, int32_t leaf, double sums[10])
{
    const int dimensions = count_dimensions(run->plan.grid);
    const double width = ldexp(2.0 / run->plan.side, -run->leaves[leaf].level);
    for (int i = 0; i < 3; ++i) {
        run->centres[leaf][i] = i < dimensions ? (run->leaves[leaf].index[i] + 0.5) * width : 0.5;
    }
    for (int n = 0; n < 8; ++n) {
        double point[3];
        for (int i = 0; i < 3; ++i) {
            point[i] = run->centres[leaf][i] + (n / (1 << i) % 2 - 0.5) * width / sqrt(3.0);
        }
        add_sample((cell_sums){run->centres[leaf], sums}, point,
                   pow(width, dimensions) * find_depth(run->plan.grid, point[1]) / 8.0);
    }
}

/* ---- Tetrahedra ----------------------------------------------------------------------------- */

/* Each corner has its place, and then its level. */
typedef struct tetrahedron {
    double corners[4][4], volume;
} tetrahedron;

/* All that is less than `gap` from the body's core; or without a body, everything. */
typedef struct region {
    const host *run;
    const host_body *body;
    double gap;
} region;

static const int EDGES[6][2] = {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}};

static double find_level(const region *liquid, const double point[3])
{
    return liquid->body != NULL ? find_core_gap(liquid->run, liquid->body, point) - liquid->gap
                                : -1.0;
}

/* By a rule that is exact for quadratics. */
static void add_whole(cell_sums cell, const tetrahedron *piece)
{
    const double(*p)[4] = piece->corners, own = 1.0 / sqrt(5.0);
    for (int n = 0; n < 4; ++n) {
        double point[3];
        for (int i = 0; i < 3; ++i) {
            point[i] = own * p[n][i] + 0.25 * (1.0 - own) * (p[0][i] + p[1][i] + p[2][i] + p[3][i]);
        }
        add_sample(cell, point, 0.25 * piece->volume);
    }
}

/* At a share of the way along an edge. The new corner is on the surface, unless it has a region. */
static void split(const tetrahedron *piece, const int edge[2], double share, const region *liquid,
                  tetrahedron parts[2])
{
    double corner[4];
    for (int i = 0; i < 3; ++i) {
        corner[i] = (1.0 - share) * piece->corners[edge[0]][i] + share * piece->corners[edge[1]][i];
    }
    corner[3] = liquid != NULL ? find_level(liquid, corner) : 0.0;
    for (int n = 0; n < 2; ++n) {
        parts[n] = *piece;
        parts[n].volume *= n == 0 ? 1.0 - share : share;
        memcpy(parts[n].corners[edge[n]], corner, sizeof corner);
    }
}

static void add_below_plane(cell_sums cell, const tetrahedron *piece)
{
    const double(*p)[4] = piece->corners;
    for (int n = 0; n < 6; ++n) {
        const double from = p[EDGES[n][0]][3], to = p[EDGES[n][1]][3];
        if (from * to < 0.0) {
            tetrahedron parts[2];
            split(piece, EDGES[n], from / (from - to), NULL, parts);
            add_below_plane(cell, &parts[0]);
            add_below_plane(cell, &parts[1]);
            return;
        }
    }
    if (p[0][3] + p[1][3] + p[2][3] + p[3][3] < 0.0) {
        add_whole(cell, piece);
    }
}

static void add_below(cell_sums cell, const region *liquid, const tetrahedron *piece)
{
    const host_body *body = liquid->body;
    if (body == NULL || body->core == PLANE_CORE) {
        add_below_plane(cell, piece);
        return;
    }
    double longest = 0.0, nearest = 1.0;
    int edge = 0;
    for (int n = 0; n < 6; ++n) {
        const double *from = piece->corners[EDGES[n][0]], *to = piece->corners[EDGES[n][1]];
        double way[3] = {to[0] - from[0], to[1] - from[1], to[2] - from[2]};
        way[2] *= count_dimensions(liquid->run->plan.grid) == 3;
        const double square = dot3(way, way) - pow(dot3(way, body->normal), 2.0);
        edge = square > longest ? n : edge;
        longest = square > longest ? square : longest;
        nearest = fmin(nearest, fmin(fabs(from[3]), fabs(to[3])));
    }
    if (sqrt(longest) < fmax(1.5 * nearest, FINEST_EDGE * (body->radius + fabs(liquid->gap)))) {
        add_below_plane(cell, piece);
        return;
    }
    tetrahedron parts[2];
    split(piece, EDGES[edge], 0.5, liquid, parts);
    add_below(cell, liquid, &parts[0]);
    add_below(cell, liquid, &parts[1]);
}

/* The cone from a cell's centre to a triangle. */
static void add_cone(cell_sums cell, const region *liquid, const double *const triangle[3],
                     double sign)
{
    tetrahedron piece = {.volume = 0.0};
    double arms[4][3];
    for (int n = 0; n < 4; ++n) {
        for (int i = 0; i < 3; ++i) {
            piece.corners[n][i] = (n < 3 ? triangle[n] : cell.centre)[i];
            arms[n][i] = piece.corners[n][i] - cell.centre[i];
        }
        piece.corners[n][3] = find_level(liquid, piece.corners[n]);
    }
    for (int i = 0; i < 3; ++i) {
        const int j = (i + 1) % 3, k = (i + 2) % 3;
        piece.volume +=
            sign * arms[0][i] * (arms[1][j] * arms[2][k] - arms[1][k] * arms[2][j]) / 6.0;
    }
    add_below(cell, liquid, &piece);
}

/* A face is the fan about its mean corner. */
static void add_face(const region *liquid, int32_t face, double (*sums)[10])
{
    const host *run = liquid->run;
    const int32_t *corners = run->corners + run->starts[face];
    const int32_t count = run->starts[face + 1] - run->starts[face];
    double hub[3] = {0.0, 0.0, 0.0};
    for (int32_t n = 0; n < 3 * count; ++n) {
        hub[n % 3] += run->points[corners[n / 3]][n % 3] / count;
    }
    for (int32_t n = 0; n < 2 * count; ++n) {
        const int32_t cell = (n % 2 == 0 ? run->owners : run->neighbours)[face];
        const double *const triangle[3] = {hub, run->points[corners[n / 2]],
                                           run->points[corners[(n / 2 + 1) % count]]};
        if (cell >= 0) {
            add_cone((cell_sums){run->centres[cell], sums[cell]}, liquid, triangle,
                     n % 2 == 0 ? 1.0 : -1.0);
        }
    }
}

/* ---- Cells ---------------------------------------------------------------------------------- */

static double sums_by_cell[HOST_CELLS][10];

static void measure_region(const region *liquid)
{
    memset(sums_by_cell, 0, sizeof sums_by_cell);
    for (int32_t face = 0; liquid->run->mesh != NULL && face < liquid->run->face_count; ++face) {
        add_face(liquid, face, sums_by_cell);
    }
}

/* A mesh's first pass finds the centroids. */
void measure_host(host *run)
{
    for (int pass = run->tree != NULL; pass < 2; ++pass) {
        measure_region(&(region){run, NULL, 0.0});
        for (int32_t cell = 0; cell < run->count; ++cell) {
            double *sums = sums_by_cell[cell];
            if (run->tree != NULL) {
                add_leaf(run, cell, sums);
            }
            run->volumes[cell] = sums[0];
            for (int k = 0; k < 9; ++k) {
                run->means[cell][k] = sums[1 + k] / sums[0];
            }
            for (int i = 0; pass == 0 && i < 3; ++i) {
                run->centres[cell][i] += run->means[cell][i];
            }
        }
    }
}

static void move_moments(const motion *move, const double own[9], double moved[9])
{
    memset(moved, 0, 9 * sizeof *moved);
    for (int n = 0; n < 9; ++n) {
        moved[n % 3] += move->scale * move->axes[n / 3][n % 3] * own[n / 3];
    }
    for (int n = 0; n < 36; ++n) {
        const int *to = MOMENT_AXES[n % 6], *from = MOMENT_AXES[n / 6];
        const double both = move->axes[from[0]][to[0]] * move->axes[from[1]][to[1]] +
                            move->axes[from[1]][to[0]] * move->axes[from[0]][to[1]];
        moved[3 + n % 6] +=
            move->scale * move->scale * (from[0] == from[1] ? 0.5 : 1.0) * both * own[3 + n / 6];
    }
}

void measure_mesh_liquid(host *run, const host_body *body, double gap)
{
    measure_region(&(region){run, body, gap});
    for (int32_t cell = 0; cell < run->count; ++cell) {
        const double *sums = sums_by_cell[cell];
        const double fraction = run->fields.fractions[cell] = sums[0] / run->volumes[cell];
        double own[9];
        for (int k = 0; k < 9; ++k) {
            own[k] = sums[1 + k] / run->volumes[cell] - fraction * run->means[cell][k];
        }
        if (count_dimensions(run->plan.grid) == 2) {
            own[8] = 0.0; /* The library keeps nothing across a layer, even if that tapers. */
        }
        move_moments(&run->move, own, run->fields.moments[cell]);
    }
}

/* The entry points for planes. A box has a closed form, in box_plane.h, and any other cell goes to
 * plane_cut.c. */
#include "geometry/box_plane_polygon.h"
#include "geometry/cells.h"
#include "geometry/paraboloid.h"
#include "geometry/plane_cut.h"
#include "geometry/validate.h"

/* Beyond these a plane misses any valid box, for a normal whose largest component is 1: the first
 * in the world, and the second in the cube [-1, 1]^3. Three components reach at most 3 times as far
 * as one. */
#define OFFSET_PAST_ALL_BOXES (8.0 * PPIC_MAX_MAGNITUDE)
#define OFFSET_PAST_THE_CUBE 4.0

/* False if the box has no volume. */
static bool measure_box(const ppic_box *box, double centre[3], double widths[3])
{
    find_box_centre(box, centre);
    subtract(box->hi, box->lo, widths);
    return widths[0] > 0.0 && widths[1] > 0.0 && widths[2] > 0.0;
}

/* x / y for y >= 0, held within -limit and limit so that it cannot overflow. */
static double bounded_ratio(double x, double y, double limit)
{
    return fabs(x) < limit * y ? x / y : copysign(limit, x);
}

/* The plane in the cube [-1, 1]^3, onto which a box with this centre and these widths is mapped. */
static ppic_plane map_plane_to_cube(const ppic_plane *plane, const double centre[3],
                                    const double widths[3])
{
    double normal[3] = {plane->normal[0], plane->normal[1], plane->normal[2]};
    const double size = scale_to_one(normal);
    const double height =
        bounded_ratio(plane->offset, size, OFFSET_PAST_ALL_BOXES) - dot(normal, centre);
    ppic_plane mapped;
    const double unit = map_normal_to_cube(normal, widths, mapped.normal);
    mapped.offset = bounded_ratio(height, unit, OFFSET_PAST_THE_CUBE);
    return mapped;
}

/* The means of p over the cube, counting gas as 0. The field (p_i^2 - 1) / 2 along axis i has
 * divergence p_i and crosses no face of the cube, which leaves the polygon. */
static void mean_positions(const double normal[3], double offset, double means[3])
{
    const polygon_moments polygon = cube_polygon(normal, offset);
    const double *u = polygon.spread[0];
    const double *v = polygon.spread[1];
    const double *c = polygon.centroid;
    double facing[3];
    cross(u, v, facing);
    for (int i = 0; i < 3; ++i) {
        const double mean_field = (c[i] - 1.0) * (c[i] + 1.0) + u[i] * u[i] + v[i] * v[i];
        means[i] = polygon.density * facing[i] * mean_field / (2.0 * CUBE_VOLUME);
    }
}

ppic_status ppic_clip_box_by_plane(const ppic_box *cell, const ppic_plane *plane,
                                   ppic_moments *moments)
{
    TRY(ppic_validate_box(cell));
    TRY(ppic_validate_plane(plane));
    if (moments == NULL) {
        return PPIC_NULL_POINTER;
    }
    double centre[3];
    double widths[3];
    ppic_moments result = {0.0, {0.0, 0.0, 0.0}};
    if (measure_box(cell, centre, widths)) {
        const ppic_plane mapped = map_plane_to_cube(plane, centre, widths);
        const double whole = measure_box_volume(cell);
        double means[3];
        mean_positions(mapped.normal, mapped.offset, means);
        result.volume = whole * cut_cube_by_plane(mapped.normal, mapped.offset).fraction;
        for (int i = 0; i < 3; ++i) {
            result.first[i] = result.volume * centre[i] + 0.5 * widths[i] * whole * means[i];
        }
    }
    *moments = result;
    return PPIC_OK;
}

/* Vertex i + 2 j + 4 k of a box lies on the high side in x, y, z where i, j, k are 1. An edge that
 * the plane cuts is named 8 times its liquid end plus its other end. */
enum { BOX_VERTICES = 8, EDGE_NAMES = BOX_VERTICES * BOX_VERTICES, NO_EDGE = -1 };

/* In each face, the polygon runs from the edge where the face's rim enters the liquid to the edge
 * where it leaves. Returns one of the cut edges. */
static int link_cut_edges(const double heights[BOX_VERTICES], int next[EDGE_NAMES])
{
    static const int rims[6][5] = {{0, 4, 6, 2, 0}, {1, 3, 7, 5, 1}, {0, 1, 5, 4, 0},
                                   {2, 6, 7, 3, 2}, {0, 2, 3, 1, 0}, {4, 5, 7, 6, 4}};
    int found = NO_EDGE;
    for (int face = 0; face < 6; ++face) {
        int entering = NO_EDGE;
        int leaving = NO_EDGE;
        for (int n = 0; n < 4; ++n) {
            const int from = rims[face][n];
            const int to = rims[face][n + 1];
            if (heights[from] < 0.0 && heights[to] >= 0.0) {
                leaving = BOX_VERTICES * from + to;
            } else if (heights[from] >= 0.0 && heights[to] < 0.0) {
                entering = BOX_VERTICES * to + from;
            }
        }
        if (entering != NO_EDGE) {
            next[entering] = leaving;
            found = entering;
        }
    }
    return found;
}

/* From the gas end, which is thus met exactly if it lies in the plane. */
static void cut_edge(const ppic_box *box, const double heights[BOX_VERTICES], int edge,
                     double point[3])
{
    int liquid = edge / BOX_VERTICES;
    int gas = edge % BOX_VERTICES;
    const double share = heights[gas] / (heights[gas] - heights[liquid]);
    for (int axis = 0; axis < 3; ++axis, liquid /= 2, gas /= 2) {
        const double from = (gas % 2 == 1 ? box->hi : box->lo)[axis];
        const double to = (liquid % 2 == 1 ? box->hi : box->lo)[axis];
        point[axis] = clamp(from + share * (to - from), box->lo[axis], box->hi[axis]);
    }
}

static bool coincide(const double p[3], const double q[3])
{
    return p[0] == q[0] && p[1] == q[1] && p[2] == q[2];
}

/* Rounded sums are still monotonic, so the signs of the heights always leave a single loop. */
static size_t walk_polygon(const ppic_box *box, const ppic_plane *mapped, double corners[6][3])
{
    double heights[BOX_VERTICES];
    for (int n = 0; n < BOX_VERTICES; ++n) {
        const double vertex[3] = {n % 2 == 1 ? 1.0 : -1.0, n % 4 >= 2 ? 1.0 : -1.0,
                                  n >= 4 ? 1.0 : -1.0};
        heights[n] = dot(mapped->normal, vertex) - mapped->offset;
    }
    int next[EDGE_NAMES] = {0};
    const int first = link_cut_edges(heights, next);
    if (first == NO_EDGE) {
        return 0;
    }
    size_t count = 0;
    int edge = first;
    do {
        cut_edge(box, heights, edge, corners[count]);
        count += count == 0 || !(coincide(corners[count], corners[count - 1]) ||
                                 coincide(corners[count], corners[0]));
        edge = next[edge];
    } while (edge != first);
    return count >= 3 ? count : 0;
}

ppic_status ppic_find_box_polygon(const ppic_box *cell, const ppic_plane *plane,
                                  double corners[6][3], int32_t *count)
{
    TRY(ppic_validate_box(cell));
    TRY(ppic_validate_plane(plane));
    if (corners == NULL || count == NULL) {
        return PPIC_NULL_POINTER;
    }
    double centre[3];
    double widths[3];
    *count = 0;
    if (measure_box(cell, centre, widths)) {
        const ppic_plane mapped = map_plane_to_cube(plane, centre, widths);
        double found[CUBE_POLYGON_CORNERS][3];
        const size_t length = walk_polygon(cell, &mapped, found);
        memcpy(corners, found, length * sizeof *found);
        *count = (int32_t)length;
    }
    return PPIC_OK;
}

ppic_status ppic_match_box_plane(const ppic_box *cell, double fraction, ppic_plane *plane)
{
    TRY(ppic_validate_box(cell));
    TRY(ppic_validate_fraction(fraction));
    if (plane == NULL) {
        return PPIC_NULL_POINTER;
    }
    ppic_plane direction = {{0.0, 0.0, 0.0}, 0.0};
    memcpy(direction.normal, plane->normal, sizeof direction.normal);
    TRY(ppic_validate_plane(&direction));
    double centre[3];
    double widths[3];
    if (!measure_box(cell, centre, widths)) {
        return PPIC_ZERO_VOLUME;
    }
    double *normal = direction.normal;
    const double size = scale_to_one(normal);
    double mapped[3];
    const double unit = map_normal_to_cube(normal, widths, mapped);
    plane->offset = size * (dot(normal, centre) + unit * place_plane(mapped, fraction));
    return PPIC_OK;
}

ppic_status ppic_clip_by_plane(const ppic_polyhedron *cell, const ppic_plane *plane,
                               ppic_moments *moments)
{
    if (moments == NULL) {
        return PPIC_NULL_POINTER;
    }
    ppic_box bounds;
    TRY(ppic_validate_polyhedron(cell, &bounds));
    TRY(ppic_validate_plane(plane));
    double centre[3];
    double normal[3];
    find_box_centre(&bounds, centre);
    const double length = ppic_normalise(plane->normal, normal);
    const double level = plane->offset - dot(plane->normal, centre);
    const double height = bounded_ratio(level, length, 2.0 * measure_box_reach(&bounds, normal));
    const plane_cut cut = ppic_cut_polyhedron_by_plane(cell, centre, normal, height, PLANE_FIRST);
    moments->volume = cut.volume;
    for (int axis = 0; axis < 3; ++axis) {
        moments->first[axis] = cut.first[axis] + cut.volume * centre[axis];
    }
    return PPIC_OK;
}

ppic_status ppic_match_plane(const ppic_polyhedron *cell, double fraction, ppic_plane *plane)
{
    if (plane == NULL) {
        return PPIC_NULL_POINTER;
    }
    ppic_box bounds;
    ppic_plane matched = {.offset = 0.0};
    memcpy(matched.normal, plane->normal, sizeof matched.normal);
    TRY(ppic_validate_polyhedron(cell, &bounds));
    TRY(ppic_validate_fraction(fraction));
    TRY(ppic_validate_plane(&matched));
    const double whole = ppic_measure_volume(cell, &bounds);
    TRY(ppic_validate_volume(whole, &bounds));
    double centre[3];
    double normal[3];
    find_box_centre(&bounds, centre);
    const double length = ppic_normalise(matched.normal, normal);
    matched.offset = dot(matched.normal, centre) +
                     length * ppic_find_plane_height(cell, centre, normal, fraction, whole);
    TRY(ppic_validate_plane(&matched));
    plane->offset = matched.offset;
    return PPIC_OK;
}

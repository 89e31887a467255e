#include "mesh/flux/region.h"

#include "geometry/cells.h"
#include "geometry/numbers.h"
#include "geometry/paraboloid.h"
#include "geometry/triangles.h"

#include <float.h>

/* A cell or tetrahedron has a volume if it is this many times as thick as its rounding. The tests
 * pass with tenfold either way. */
#define LEAST_CELL_DEPTH 16.0
#define LEAST_TETRAHEDRON_DEPTH 4.0

/* Proving a cell convex takes the square of this many steps. */
enum { MOST_CONVEX_FACES = 24 };

/* normal . (p - origin) = offset, with a unit normal that points out of the region. */
typedef struct half_space {
    double normal[3], offset;
    const double *origin;
} half_space;

/* How far corners lie in front of a half-space. */
typedef struct height_range {
    double low, high;
} height_range;

static inline void widen_range(const ppic_polyhedron *cell, const face_view *face,
                               const half_space *side, height_range *range)
{
    for (int32_t k = 0; k < face->corner_count; ++k) {
        double p[3];
        subtract(face_corner(cell, face, k), side->origin, p);
        const double height = dot(side->normal, p) - side->offset;
        range->low = smaller(range->low, height);
        range->high = larger(range->high, height);
    }
}

static height_range measure_heights(const ppic_polyhedron *cell, const half_space *side)
{
    height_range range = {DBL_MAX, -DBL_MAX};
    for (int32_t n = 0; n < count_faces(cell); ++n) {
        const face_view face = view_face(cell, n);
        widen_range(cell, &face, side, &range);
    }
    return range;
}

/* The half-space through `point`, which is about `origin`. `outward` must not be zero. */
static half_space place_half_space(const flux_view *flux, const double outward[3],
                                   const double origin[3], const double point[3])
{
    half_space side = {.origin = flux->centre};
    ppic_normalise(outward, side.normal);
    for (int i = 0; i < 3; ++i) {
        side.offset += side.normal[i] * ((origin[i] - flux->centre[i]) + point[i]);
    }
    return side;
}

/* Adds a plane unless the half-space, placed about the flux's centre, leaves the flux whole. A flux
 * starts on a face of the mesh, so touching does not count as crossing. */
static region_outcome add_half_space(const flux_view *flux, const half_space *side,
                                     convex_region *region)
{
    const double noise = FEW_ROUNDINGS * flux->reach;
    const double reach = measure_box_reach(&flux->bounds, side->normal);
    height_range range = {-reach - side->offset, reach - side->offset};
    if (range.low < 0.0 && range.high > 0.0) {
        range = measure_heights(flux->faces, side);
    }
    if (range.low >= -noise || range.high <= noise) {
        return range.low + range.high >= 0.0 ? REGION_MISSED : REGION_FOUND;
    }
    if (region->count == MOST_PLANES) {
        return REGION_SPLIT;
    }
    cutting_plane *plane = &region->planes[region->count++];
    for (int i = 0; i < 3; ++i) {
        plane->normal[i] = side->normal[i];
        plane->hub[i] = side->offset * side->normal[i];
    }
    return REGION_FOUND;
}

/* Whether the face is flat and has the cell behind it, as far as rounded coordinates can tell. */
static bool is_supporting(const ppic_polyhedron *cell, const ppic_box *bounds,
                          const face_view *face, const double normal[3])
{
    const half_space side = {{normal[0], normal[1], normal[2]}, 0.0, face_corner(cell, face, 0)};
    double noise = 0.0;
    for (int i = 0; i < 3; ++i) {
        noise += FEW_ROUNDINGS * fabs(normal[i]) * larger(-bounds->lo[i], bounds->hi[i]);
    }
    height_range own = {0.0, 0.0};
    widen_range(cell, face, &side, &own);
    if (own.low < -noise) {
        return false;
    }
    const height_range all = measure_heights(cell, &side);
    return all.high <= noise && all.low < -LEAST_CELL_DEPTH * noise;
}

region_outcome ppic_bound_cell(const flux_view *flux, const ppic_polyhedron *cell,
                               const ppic_box *bounds, convex_region *region)
{
    static const double zero[3] = {0.0, 0.0, 0.0};
    if (count_faces(cell) > MOST_CONVEX_FACES) {
        return REGION_SPLIT;
    }
    region_outcome outcome = REGION_FOUND;
    region->count = 0;
    for (int32_t n = 0; n < count_faces(cell) && outcome == REGION_FOUND; ++n) {
        const face_view face = view_face(cell, n);
        double normal[3];
        find_face_normal(cell, &face, normal);
        if (!is_supporting(cell, bounds, &face, normal)) {
            return REGION_SPLIT;
        }
        const half_space side = place_half_space(flux, normal, face_corner(cell, &face, 0), zero);
        outcome = add_half_space(flux, &side, region);
    }
    return outcome;
}

/* Whether the box around the tetrahedron is clear of that around the flux. */
static bool is_clear(const flux_view *flux, const double apex[3], double corners[3][3])
{
    for (int i = 0; i < 3; ++i) {
        const double low =
            smaller(smaller(corners[0][i], corners[1][i]), smaller(corners[2][i], 0.0));
        const double high =
            larger(larger(corners[0][i], corners[1][i]), larger(corners[2][i], 0.0));
        if (low >= flux->bounds.hi[i] - apex[i] || high <= flux->bounds.lo[i] - apex[i]) {
            return true;
        }
    }
    return false;
}

int ppic_bound_tetrahedron(const flux_view *flux, const double apex[3], double corners[3][3],
                           convex_region *region)
{
    if (is_clear(flux, apex, corners)) {
        return 0;
    }
    /* The triangle, and then the side on each of its edges. */
    double normals[4][3];
    find_triangle_normal(corners[0], corners[1], corners[2], normals[0]);
    double noise = FEW_ROUNDINGS;
    for (int k = 0; k < 3; ++k) {
        cross(corners[(k + 1) % 3], corners[k], normals[k + 1]);
        noise *= sqrt(dot(corners[k], corners[k]));
    }
    const double size = dot(normals[0], corners[0]);
    if (fabs(size) <= LEAST_TETRAHEDRON_DEPTH * noise + DBL_MIN) {
        return 0;
    }
    const int winding = size > 0.0 ? 1 : -1;
    region->count = 0;
    for (int n = 0; n < 4; ++n) {
        const double outward[3] = {winding * normals[n][0], winding * normals[n][1],
                                   winding * normals[n][2]};
        const half_space side = place_half_space(flux, outward, apex, corners[n > 0 ? n - 1 : 0]);
        if (add_half_space(flux, &side, region) == REGION_MISSED) {
            return 0;
        }
    }
    return winding;
}

#include "mesh/flux/swept_face.h"

#include "geometry/paraboloid.h"
#include "geometry/triangles.h"
#include "mesh/mesh_faces.h"
#include "transport/flow_limits.h"

#include <math.h>

/* The apex moves by at most this many times the mean depth of the flux and the traces. The three
 * that a pyramid needs are allowed with room to spare. */
#define MOST_APEX_DEPTHS 6.0

/* At the edge from corner k to the next: two triangles of the side, the back's and the front's. */
static void list_edge_triangles(const swept_face *swept, int32_t k, int32_t triangles[4][3])
{
    const int32_t count = swept->corner_count;
    const int32_t j = k + 1 < count ? k + 1 : 0;
    double from[3];
    double to[3];
    get_point(&swept->points, k, from);
    get_point(&swept->points, j, to);
    const bool rises = compare_points(from, to) < 0;
    const int32_t listed[4][3] = {{j, k, count + (rises ? j : k)},
                                  {rises ? k : j, count + k, count + j},
                                  {2 * count + 1, count + j, count + k},
                                  {2 * count, k, j}};
    memcpy(triangles, listed, sizeof listed);
}

/* The volume is linear in the apex: `rate` is its gradient. */
static double measure_swept_volume(const swept_face *swept, double rate[3])
{
    double volume = 0.0;
    rate[0] = rate[1] = rate[2] = 0.0;
    for (int32_t k = 0; k < swept->corner_count; ++k) {
        int32_t triangles[4][3];
        list_edge_triangles(swept, k, triangles);
        UNROLLED
        for (int n = 0; n < 4; ++n) {
            double p[3][3];
            double normal[3];
            for (int corner = 0; corner < 3; ++corner) {
                get_point(&swept->points, triangles[n][corner], p[corner]);
            }
            cross(p[1], p[2], normal);
            volume += dot(normal, p[0]);
            for (int i = 0; n == 2 && i < 3; ++i) {
                rate[i] += normal[i] * (1.0 / 6.0);
            }
        }
    }
    return volume / 6.0;
}

static void place_apex(swept_face *swept, double area, double wanted, double travel)
{
    const int32_t last = 2 * swept->corner_count + 1;
    double rate[3];
    swept->volume = measure_swept_volume(swept, rate);
    const double slope = dot(rate, swept->normal);
    if (-3.0 * slope <= LEAST_BACK_AREA * area + DBL_MIN) {
        return;
    }
    const double most =
        smaller(MOST_APEX_DEPTHS * (travel * area + fabs(wanted)), PPIC_MAX_MAGNITUDE * area) *
        (-slope / area);
    const double gain = clamp(wanted - swept->volume, -most, most);
    swept->volume += gain;
    for (int i = 0; i < 3; ++i) {
        swept->points.at[i][last] += gain / slope * swept->normal[i];
    }
}

static void find_bounds(swept_face *swept)
{
    for (int i = 0; i < 3; ++i) {
        double low = 0.0;
        double high = 0.0;
        for (int32_t n = 1; n < swept->points.count; ++n) {
            low = smaller(low, swept->points.at[i][n]);
            high = larger(high, swept->points.at[i][n]);
        }
        swept->reach = larger(swept->reach, larger(-low, high));
        swept->bounds.lo[i] = swept->origin[i] + low;
        swept->bounds.hi[i] = swept->origin[i] + high;
    }
}

ppic_status ppic_sweep_mesh_face(ppic_mesh *mesh, int32_t face, double (*shifts)[3], double wanted,
                                 swept_face *swept)
{
    const int32_t *corners = mesh->face_points.items + mesh->face_points.starts[face];
    const int32_t count = list_length(&mesh->face_points, face);
    const size_t point_count = 2 * (size_t)count + 2;
    TRY(RESERVE(mesh->memory.swept.points, 3 * padded_count(point_count)));
    *swept = (swept_face){.face = face,
                          .corner_count = count,
                          .origin = mesh_point(mesh, corners[0]),
                          .points = start_cloud(mesh->memory.swept.points.items, point_count)};
    swept->points.count = (int32_t)point_count;
    double apex[3];
    double travel = 0.0;
    ppic_find_face_hub(mesh, face, swept->origin, apex);
    put_point(&swept->points, 2 * count, apex);
    for (int32_t k = 0; k < count; ++k) {
        for (int i = 0; i < 3; ++i) {
            const double front = mesh_point(mesh, corners[k])[i] - swept->origin[i];
            swept->points.at[i][k] = front;
            swept->points.at[i][count + k] = front + shifts[k][i];
            travel = larger(travel, fabs(shifts[k][i]));
            apex[i] += shifts[k][i] / count;
        }
    }
    put_point(&swept->points, 2 * count + 1, apex);
    double area[3];
    ppic_find_face_area(mesh, face, area);
    const bool has_area = area[0] != 0.0 || area[1] != 0.0 || area[2] != 0.0;
    place_apex(swept, has_area ? ppic_normalise(area, swept->normal) : 0.0, wanted, travel);
    pad_cloud(&swept->points);
    find_bounds(swept);
    return PPIC_OK;
}

ppic_status ppic_list_swept_triangles(ppic_mesh *mesh, const swept_face *swept,
                                      const flux_surface **portions, int32_t *count)
{
    const bool is_warped = mesh->is_warped[swept->face];
    TRY(RESERVE(mesh->memory.swept.portions, 4 * (size_t)swept->corner_count / MOST_TRIANGLES + 1));
    flux_surface *portion = mesh->memory.swept.portions.items;
    *portions = portion;
    portion->count = 0;
    for (int32_t k = 0; k < swept->corner_count; ++k) {
        int32_t triangles[4][3];
        list_edge_triangles(swept, k, triangles);
        /* A flat front takes two triangles fewer as a fan about its first corner. */
        const bool has_front = is_warped || (k > 0 && k < swept->corner_count - 1);
        triangles[3][0] = is_warped ? triangles[3][0] : 0;
        for (int n = 0; n < (has_front ? 4 : 3); ++n) {
            if (portion->count == MOST_TRIANGLES) {
                (++portion)->count = 0;
            }
            UNROLLED
            for (int m = 0; m < 9; ++m) {
                portion->corners[m / 3][m % 3][portion->count] =
                    swept->points.at[m % 3][triangles[n][m / 3]];
            }
            ++portion->count;
        }
    }
    *count = (int32_t)(portion - *portions) + 1;
    return PPIC_OK;
}

static void add_crossings(const point_cloud *points, const double *heights, int32_t from,
                          int32_t to, const double slab[2], point_cloud *trimmed)
{
    UNROLLED
    for (int side = 0; side < 2; ++side) {
        if ((heights[from] < slab[side]) != (heights[to] < slab[side])) {
            const double share = (slab[side] - heights[from]) / (heights[to] - heights[from]);
            UNROLLED
            for (int i = 0; i < 3; ++i) {
                const double *at = points->at[i];
                trimmed->at[i][trimmed->count] = at[from] + share * (at[to] - at[from]);
            }
            ++trimmed->count;
        }
    }
}

void ppic_trim_swept_face(const swept_face *swept, const double *heights, const double slab[2],
                          point_cloud *trimmed)
{
    const point_cloud *points = &swept->points;
    const int32_t count = swept->corner_count;
    for (int32_t n = 0; n < points->count; ++n) {
        if (heights[n] >= slab[0] && heights[n] <= slab[1]) {
            double point[3];
            get_point(points, n, point);
            put_point(trimmed, trimmed->count++, point);
        }
    }
    for (int32_t k = 0; k < count; ++k) {
        /* Both diagonals of the side, so that it does not matter which one parts it. */
        const int32_t j = k + 1 < count ? k + 1 : 0;
        const int32_t edges[7][2] = {{k, j},
                                     {k, 2 * count},
                                     {k, count + k},
                                     {k, count + j},
                                     {j, count + k},
                                     {count + k, count + j},
                                     {count + k, 2 * count + 1}};
        UNROLLED
        for (int n = 0; n < 7; ++n) {
            add_crossings(points, heights, edges[n][0], edges[n][1], slab, trimmed);
        }
    }
    if (trimmed->count > 0) {
        pad_cloud(trimmed);
    }
}

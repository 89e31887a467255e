/* With the drift d = -u dt, a point's trace lies at d + (d . grad) d / 2, to second order. */
#include "mesh/flux/trace.h"

#include "geometry/directions.h"
#include "geometry/vector.h"
#include "mesh/connections.h"
#include "mesh/flux/sheets.h"
#include "mesh/mesh_faces.h"

#include <math.h>

/* Of a sum of unit normals' squares. It is 1 for three faces at right angles, and about this on the
 * axis of a wedge of 0.1 degrees. */
#define LEAST_DETERMINANT 1e-5

/* A shift is capped at this many of the longest edge at its point: it would leave the cells there.
 */
#define MOST_EDGES 2.0

typedef struct point_trace {
    double drift[3], shift[3];
} point_trace;

static void add_direction(double matrix[3][3], const double vector[3], double weight)
{
    for (int i = 0; i < 3; ++i) {
        for (int j = 0; j <= i; ++j) {
            matrix[i][j] += weight * vector[i] * vector[j];
        }
    }
}

typedef struct velocity_fit {
    double matrix[3][3], right[3];
} velocity_fit;

static void add_faces(const ppic_mesh *mesh, const double *fluxes, const adjacency *faces,
                      int32_t n, double say, velocity_fit *fit)
{
    FOR_EACH_LISTED (face, *faces, n) {
        double area[3];
        ppic_find_face_area(mesh, *face, area);
        const double weight = say / (dot(area, area) + LEAST_SQUARE);
        add_direction(fit->matrix, area, weight);
        for (int i = 0; i < 3; ++i) {
            fit->right[i] += weight * area[i] * fluxes[*face];
        }
    }
}

void ppic_fit_cell_velocity(const ppic_mesh *mesh, const double *fluxes, int32_t cell, double u[3])
{
    velocity_fit fit = {.right = {0.0}};
    add_faces(mesh, fluxes, &mesh->cell_faces, cell, 1.0, &fit);
    solve_directions(fit.matrix, fit.right);
    memcpy(u, fit.right, sizeof fit.right);
}

/* A point within an edge has faces in only two directions. Its cells' other
 * faces then give the third. */
static void fit_point_velocity(const ppic_mesh *mesh, const double *fluxes, int32_t point,
                               double u[3])
{
    velocity_fit fit = {.right = {0.0}};
    add_faces(mesh, fluxes, &mesh->point_faces, point, 1.0, &fit);
    double(*m)[3] = fit.matrix;
    const double determinant = m[0][0] * (m[1][1] * m[2][2] - m[2][1] * m[2][1]) -
                               m[1][0] * (m[1][0] * m[2][2] - 2.0 * m[2][1] * m[2][0]) -
                               m[2][0] * m[2][0] * m[1][1];
    if (determinant < LEAST_DETERMINANT) {
        FOR_EACH_LISTED (cell, mesh->point_cells, point) {
            add_faces(mesh, fluxes, &mesh->cell_faces, *cell, LEAST_DETERMINANT - determinant,
                      &fit);
        }
    }
    solve_directions(fit.matrix, fit.right);
    memcpy(u, fit.right, sizeof fit.right);
}

static ppic_status find_drift(ppic_mesh *mesh, const ppic_mesh_flow *flow, int32_t point,
                              double drift[3])
{
    if (flow->point_velocities == NULL) {
        fit_point_velocity(mesh, flow->face_fluxes, point, drift);
    } else {
        memcpy(drift, flow->point_velocities + 3 * (ptrdiff_t)find_host_point(mesh, point),
               3 * sizeof *drift);
        TRY(blame(mesh, NOWHERE, mesh->point_faces.items[mesh->point_faces.starts[point]],
                  ppic_validate_numbers(drift, 3)));
    }
    for (int i = 0; i < 3; ++i) {
        const double speed = clamp(drift[i], -PPIC_MAX_MAGNITUDE, PPIC_MAX_MAGNITUDE);
        drift[i] = clamp(-flow->time_step * speed, -PPIC_MAX_MAGNITUDE, PPIC_MAX_MAGNITUDE);
    }
    return PPIC_OK;
}

static void note_edge(const ppic_mesh *mesh, const double edge[3], edge_range *edges)
{
    const double square = dot(edge, edge);
    const double across = dot(edge, mesh->form.across);
    if (2.0 * across * across >= square) {
        return;
    }
    edges->most = larger(edges->most, square);
    if (square < edges->least) {
        edges->least = square;
        memcpy(edges->shortest, edge, sizeof edges->shortest);
    }
}

/* The gradient is the least-squares fit to the differences along the point's edges. */
static void find_shift(const ppic_mesh *mesh, const ppic_mesh_flow *flow, int32_t point,
                       point_trace *traces)
{
    const int32_t *places = mesh->point_set.places;
    point_trace *own = &traces[places[point]];
    double matrix[3][3] = {{0.0}};
    double rates[3][3] = {{0.0}};
    edge_range edges = {.least = 0.25 * DBL_EPSILON * DBL_MAX};
    FOR_EACH_LISTED (face, mesh->point_faces, point) {
        int32_t ends[2];
        find_edge_ends(mesh, *face, point, ends);
        for (int n = 0; n < 2; ++n) {
            double edge[3];
            subtract(mesh_point(mesh, ends[n]), mesh_point(mesh, point), edge);
            const double weight = 1.0 / (dot(edge, edge) + LEAST_SQUARE);
            note_edge(mesh, edge, &edges);
            add_direction(matrix, edge, weight);
            for (int i = 0; i < 3; ++i) {
                const double change = traces[places[ends[n]]].drift[i] - own->drift[i];
                for (int j = 0; j < 3; ++j) {
                    rates[i][j] += weight * edge[j] * change;
                }
            }
        }
    }
    double along[3] = {own->drift[0], own->drift[1], own->drift[2]};
    solve_directions(matrix, along);
    const double most = MOST_EDGES * sqrt(edges.most);
    for (int i = 0; i < 3; ++i) {
        own->shift[i] = clamp(own->drift[i] + 0.5 * dot(rates[i], along), -most, most);
    }
    ppic_follow_sheets(mesh, flow, point, &edges, own->shift);
    for (int i = 0; i < 3; ++i) {
        own->shift[i] = clamp(own->shift[i], -most, most);
    }
}

ppic_status ppic_trace_mesh_corners(ppic_mesh *mesh, const ppic_mesh_flow *flow,
                                    double (*shifts)[3])
{
    const index_set *faces = &mesh->face_set;
    index_set *points = &mesh->point_set;
    points->count = 0;
    for (int32_t n = 0; n < faces->count; ++n) {
        FOR_EACH_LISTED (point, mesh->face_points, faces->items[n]) {
            add_to_set(points, *point);
        }
    }
    const int32_t corner_count = points->count;
    for (int32_t n = 0; n < corner_count; ++n) {
        FOR_EACH_LISTED (face, mesh->point_faces, points->items[n]) {
            int32_t ends[2];
            find_edge_ends(mesh, *face, points->items[n], ends);
            add_to_set(points, ends[0]);
            add_to_set(points, ends[1]);
        }
    }
    TRY(RESERVE(mesh->memory.swept.traces, (size_t)points->count));
    point_trace *traces = mesh->memory.swept.traces.items;
    for (int32_t n = 0; n < points->count; ++n) {
        TRY(find_drift(mesh, flow, points->items[n], traces[n].drift));
    }
    for (int32_t n = 0; n < corner_count; ++n) {
        find_shift(mesh, flow, points->items[n], traces);
    }
    for (int32_t n = 0; n < faces->count; ++n) {
        FOR_EACH_LISTED (point, mesh->face_points, faces->items[n]) {
            memcpy(*shifts++, traces[points->places[*point]].shift, sizeof *shifts);
        }
    }
    return PPIC_OK;
}

#include "mesh/flux/inflow.h"

#include "geometry/paraboloid.h"
#include "geometry/triangles.h"
#include "mesh/flux/trace.h"
#include "mesh/flux/upstream.h"
#include "mesh/mesh_faces.h"

#include <math.h>

/* The sine of the angle between a normal and the flow. Below it the surface is a front, and no
 * plane along the flow is like it. */
#define FRONT_SINE 0.1

/* A surface stands unless it misses the host's shares by this many times as much as another. */
#define MOST_MISS_RATIO 2.0

/* Of all that passes through a cell: a face that lets in less is a wall with noise, or with a slow
 * seepage, and has no say in the surface. */
#define LEAST_INFLOW_SHARE 0.1

static bool is_main_inflow(const ppic_mesh *mesh, int32_t face, const void *context)
{
    const ppic_mesh_flow *flow = context;
    if (!is_inflow(mesh, flow, face)) {
        return false;
    }
    double throughput = 0.0;
    FOR_EACH_LISTED (other, mesh->cell_faces, mesh->owners[face]) {
        throughput += 0.5 * fabs(flow->face_fluxes[*other]);
    }
    return -flow->face_fluxes[face] > LEAST_INFLOW_SHARE * throughput;
}

/* Of a triangle, with phi linear between its corners. */
static double find_wet_share(const double phi[3])
{
    for (int k = 0; k < 3; ++k) {
        const double next = phi[(k + 1) % 3];
        const double last = phi[(k + 2) % 3];
        if ((phi[k] < 0.0) != (next < 0.0) && (phi[k] < 0.0) != (last < 0.0)) {
            const double tip = phi[k] / (phi[k] - next) * (phi[k] / (phi[k] - last));
            return phi[k] < 0.0 ? tip : 1.0 - tip;
        }
    }
    return phi[0] < 0.0 ? 1.0 : 0.0;
}

double ppic_find_wetted_share(const ppic_mesh *mesh, int32_t face, const double way[3],
                              const ppic_paraboloid *surface)
{
    const int32_t *corners = mesh->face_points.items + mesh->face_points.starts[face];
    const int32_t count = list_length(&mesh->face_points, face);
    double points[3][3];
    double wet = 0.0;
    double whole = DBL_MIN;
    ppic_find_face_hub(mesh, face, surface->origin, points[2]);
    for (int32_t k = 0; k < count; ++k) {
        subtract(mesh_point(mesh, corners[k]), surface->origin, points[0]);
        subtract(mesh_point(mesh, corners[(k + 1) % count]), surface->origin, points[1]);
        double phi[3];
        double normal[3];
        for (int n = 0; n < 3; ++n) {
            const double local[3] = {dot(surface->axes[0], points[n]),
                                     dot(surface->axes[1], points[n]),
                                     dot(surface->axes[2], points[n])};
            phi[n] = measure_phi(surface, local);
        }
        find_triangle_normal(points[0], points[1], points[2], normal);
        wet += fabs(dot(normal, way)) * find_wet_share(phi);
        whole += fabs(dot(normal, way));
    }
    return wet / whole;
}

/* The cell's plane with `times` its part along the flow taken from the normal: once makes it level
 * with the flow, and twice mirrors it. False if there is no such plane. */
static bool turn_plane(const near_cell *near, double fraction, double times,
                       ppic_paraboloid *surface)
{
    const double *way = near->upstream.way;
    double normal[3];
    ppic_normalise(near->interface.plane.normal, normal);
    const double along = times * dot(normal, way);
    for (int i = 0; i < 3; ++i) {
        normal[i] -= along * way[i];
    }
    ppic_interface flat;
    if (dot(normal, normal) <= FRONT_SINE * FRONT_SINE ||
        ppic_settle_mesh_plane(&near->measures, fraction, normal, &flat) != PPIC_OK) {
        return false;
    }
    *surface = flat.surface;
    return true;
}

/* How far the surface's shares of a cell's inflows are from the host's, by volume. */
static double measure_miss(const ppic_mesh *mesh, const ppic_mesh_flow *flow, const near_cell *near,
                           const ppic_paraboloid *surface)
{
    double miss = 0.0;
    FOR_EACH_LISTED (face, mesh->cell_faces, near->index) {
        /* The shares on a ghost's faces have not been checked. */
        if (is_main_inflow(mesh, *face, flow) && is_valid_number(flow->inflow[*face])) {
            miss -= flow->face_fluxes[*face] *
                    fabs(ppic_find_wetted_share(mesh, *face, near->upstream.way, surface) -
                         clamp(flow->inflow[*face], 0.0, 1.0));
        }
    }
    return miss;
}

/* A phase that the fit puts against an inflow of the other would stay there for good: no flux
 * reaches it, and the next fit puts it back. */
static ppic_status meet_inflow(const ppic_mesh *mesh, const ppic_mesh_flow *flow, double fraction,
                               near_cell *near)
{
    ppic_paraboloid upstream = near->interface.surface;
    ppic_shift_surface(&near->upstream.shift, &upstream);
    double least = measure_miss(mesh, flow, near, &upstream) / MOST_MISS_RATIO;
    for (int times = 1; times <= 2; ++times) {
        ppic_paraboloid turned;
        if (!turn_plane(near, fraction, times, &turned)) {
            continue;
        }
        const double miss = measure_miss(mesh, flow, near, &turned);
        if (miss < least) {
            TRY(RESERVE_EXACTLY(near->kept.turned, 1));
            *near->kept.turned.items = turned;
            near->is_turned = true;
            near->upstream.shift.is_set = false;
            least = miss;
        }
    }
    return PPIC_OK;
}

static bool lets_in_mixture(const ppic_mesh *mesh, const ppic_mesh_flow *flow, int32_t cell)
{
    FOR_EACH_LISTED (face, mesh->cell_faces, cell) {
        if (is_inflow(mesh, flow, *face) && !lets_in_one_phase(mesh, flow, *face)) {
            return true;
        }
    }
    return false;
}

static ppic_status look_upstream(ppic_mesh *mesh, const ppic_mesh_flow *flow,
                                 const double *fractions, const held_step *held, bool has_inflow,
                                 near_cell *near)
{
    near->is_turned = false;
    near->upstream = (upstream_view){.speed = 0.0};
    /* Moments place a cell's liquid better than its ring does, and may hold what no surface can. */
    if (held != NULL && find_held_cell(held->store, near->index)->has_moments &&
        !lets_in_mixture(mesh, flow, near->index)) {
        return PPIC_OK;
    }
    const bool is_near_inflow =
        near->is_at_edge && ppic_touches_outer_face(mesh, near->index, is_main_inflow, flow);
    if (!has_inflow && !is_near_inflow) {
        return PPIC_OK;
    }
    upstream_view *view = &near->upstream;
    ppic_fit_cell_velocity(mesh, flow->face_fluxes, near->index, view->way);
    ppic_keep_in_layer(&mesh->form, view->way);
    view->speed = smaller(normalise_any(view->way), PPIC_MAX_MAGNITUDE);
    if (view->speed == 0.0) {
        return PPIC_OK;
    }
    TRY(ppic_view_patch(mesh, fractions, is_near_inflow, near));
    return has_inflow && flow->inflow != NULL
               ? meet_inflow(mesh, flow, fractions[near->index], near)
               : PPIC_OK;
}

ppic_status ppic_meet_inflows(ppic_mesh *mesh, const ppic_mesh_flow *flow, const double *fractions,
                              const held_step *held)
{
    for (int32_t n = 0; n < mesh->mixed_count; ++n) {
        const int32_t cell = mesh->mixed[n];
        near_cell *near = find_interface(mesh, cell);
        bool has_inflow = false;
        FOR_EACH_LISTED (face, mesh->cell_faces, cell) {
            has_inflow = has_inflow || is_inflow(mesh, flow, *face);
        }
        if (near != NULL) {
            TRY(look_upstream(mesh, flow, fractions, held, has_inflow, near));
        } else if (has_inflow && is_owned(mesh, cell)) {
            return blame(mesh, cell, NOWHERE, PPIC_MISSING_STAGE);
        }
    }
    return PPIC_OK;
}

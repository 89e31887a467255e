/* A host's liquid, its flow and its steps. */
#include "lattice/host.h"

#include "output/surface_mesh.h"

#include <math.h>
#include <string.h>

static void find_home(const motion *move, const double point[3], double home[3])
{
    const double arm[3] = {point[0] - move->shift[0], point[1] - move->shift[1],
                           point[2] - move->shift[2]};
    for (int i = 0; i < 3; ++i) {
        home[i] = dot3(move->axes[i], arm) / move->scale;
    }
}

typedef struct placed_body {
    const host *run;
    host_body body;
    bool is_solid; /* All that lies below the core's surface counts, too. */
} placed_body;

double find_core_gap(const host *run, const host_body *body, const double point[3])
{
    double arm[3] = {point[0] - body->centre[0], point[1] - body->centre[1],
                     count_dimensions(run->plan.grid) == 3 ? point[2] - body->centre[2] : 0.0};
    if (run->plan.ends == PPIC_SIDE_PERIODIC) {
        arm[0] -= round(arm[0]);
    }
    const double along = dot3(body->normal, arm);
    for (int i = 0; i < 3; ++i) {
        arm[i] -= along * body->normal[i];
    }
    return body->core == PLANE_CORE ? along : sqrt(dot3(arm, arm)) - body->radius;
}

static double find_level(const double point[3], void *context)
{
    const placed_body *placed = context;
    const motion *move = &placed->run->move;
    double home[3];
    find_home(move, point, home);
    const double gap = find_core_gap(placed->run, &placed->body, home);
    return move->scale * ((placed->is_solid ? gap : fabs(gap)) - placed->body.reach);
}

static ppic_status fill_body(host *run, placed_body placed, const ppic_field moments[9])
{
    const ppic_shape shape = {find_level, &placed};
    return run->tree != NULL
               ? ppic_tree_fill_moments(run->tree, &shape, run->fields.fractions, moments)
               : ppic_mesh_fill_moments(run->mesh, &shape, run->fields.fractions, moments);
}

ppic_status try_to_fill_host(host *run, host_body body, const ppic_field moments[9])
{
    return fill_body(run, (placed_body){run, body, false}, moments);
}

static void fill_below(host *run, host_body body, double gap)
{
    body.reach = gap;
    if (run->tree != NULL) {
        assert_ok(fill_body(run, (placed_body){run, body, true}, run->moments.moments));
    } else {
        measure_mesh_liquid(run, &body, gap);
    }
}

/* Moments add up, and a film is far quicker to fill as the difference of two smooth bodies. */
void fill_host(host *run, host_body body)
{
    static host_fields inner;
    host_fields *fields = &run->fields;
    const double sign = body.is_gas ? -1.0 : 1.0;
    memset(&inner, 0, sizeof inner);
    if (body.core == PLANE_CORE || body.radius > 0.0) {
        fill_below(run, body, -body.reach);
        inner = *fields;
    }
    fill_below(run, body, body.reach);
    for (int32_t n = 0; n < run->count; ++n) {
        fields->fractions[n] = body.is_gas + sign * (fields->fractions[n] - inner.fractions[n]);
        fields->values[n] = 1.0 + run->centres[n][0];
        for (int k = 0; k < 9; ++k) {
            fields->moments[n][k] = sign * (fields->moments[n][k] - inner.moments[n][k]);
        }
    }
}

/* ---- Flow ----------------------------------------------------------------------------------- */

static double find_bump(double a, double b)
{
    return pow(sin(PI * a) * sin(PI * b), 2.0) / PI;
}

/* Of the flow's potential along an edge. Its parts along z and x do not vary along those, so a
 * tree's edges of any length agree. */
static double integrate_edge(host_grid grid, const double p[3], const double q[3], double swirl,
                             double drift)
{
    const double x = 0.5 * (p[0] + q[0]), y = 0.5 * (p[1] + q[1]), z = 0.5 * (p[2] + q[2]);
    const double stream = swirl * find_bump(x, y) + drift * (has_axis(grid) ? 0.5 : 1.0) * y;
    if (count_dimensions(grid) == 2) {
        return p[0] == q[0] && p[1] == q[1] ? stream * (q[2] - p[2]) : 0.0;
    }
    return stream * (q[2] - p[2]) + 0.5 * swirl * find_bump(y, z) * (q[0] - p[0]);
}

static double find_tree_flux(const host *run, const ppic_tree_face *face, double swirl,
                             double drift)
{
    const int u = (face->axis + 1) % 3, v = (face->axis + 2) % 3;
    double ends[2][3], corners[4][3], flux = 0.0;
    find_home(&run->move, face->box.lo, ends[0]);
    find_home(&run->move, face->box.hi, ends[1]);
    for (int k = 0; k < 4; ++k) {
        corners[k][face->axis] = ends[0][face->axis];
        corners[k][u] = ends[k == 1 || k == 2][u];
        corners[k][v] = ends[k / 2][v];
        corners[k][2] *= find_depth(run->plan.grid, corners[k][1]);
    }
    for (int k = 0; k < 4; ++k) {
        flux += integrate_edge(run->plan.grid, corners[k], corners[(k + 1) % 4], swirl, drift);
    }
    const bool is_outer = face->leaves[0] < 0 || face->leaves[1] < 0;
    return is_outer && (face->axis > 0 || drift == 0.0) ? 0.0 : flux;
}

/* Edges in the boundary have no swirl, which seals it even where it is ragged. */
static void find_mesh_fluxes(host *run, double swirl, double drift)
{
    bool is_outer[2 * HOST_CELLS] = {false};
    const bool is_solid = count_dimensions(run->plan.grid) == 3;
    for (int32_t face = 0; face < run->face_count; ++face) {
        for (int32_t k = run->starts[face]; k < run->starts[face + 1]; ++k) {
            is_outer[run->corners[k]] |= is_solid && run->neighbours[face] < 0;
        }
    }
    for (int32_t face = 0; face < run->face_count; ++face) {
        int32_t from = run->corners[run->starts[face + 1] - 1];
        double flux = 0.0;
        for (int32_t k = run->starts[face]; k < run->starts[face + 1]; ++k) {
            const int32_t to = run->corners[k];
            flux += integrate_edge(run->plan.grid, run->points[from], run->points[to],
                                   is_outer[from] && is_outer[to] ? 0.0 : swirl, drift);
            from = to;
        }
        run->fluxes[face] = run->neighbours[face] < 0 && fabs(flux) < 1e-15 ? 0.0 : flux;
    }
}

void set_host_flow(host *run, double swirl, double drift, double time_step)
{
    run->flow.time_step = time_step;
    if (run->mesh != NULL) {
        find_mesh_fluxes(run, swirl, drift);
    }
    for (int32_t face = 0; face < run->face_count; ++face) {
        if (run->tree != NULL) {
            run->fluxes[face] = find_tree_flux(run, &run->faces[face], swirl, drift);
        }
        run->fluxes[face] *= pow(run->move.scale, 3.0);
    }
}

/* ---- Steps ---------------------------------------------------------------------------------- */

ppic_status try_host_step(host *run, const ppic_step_options *options)
{
    const bool has_tension = run->options.tension > 0.0;
    const ppic_step_arrays arrays = {.fractions = run->fields.fractions,
                                     .distances = run->distances,
                                     .forces = has_tension ? run->forces : NULL};
    const ppic_status status =
        run->tree != NULL ? ppic_tree_step(run->tree, &run->flow, options, &arrays, &run->report)
                          : ppic_mesh_step(run->mesh, &run->flow, options, &arrays, &run->report);
    run->options.step_index += status == PPIC_OK;
    return status;
}

void step_host(host *run, int steps)
{
    for (int step = 0; step < steps; ++step) {
        assert_ok(try_host_step(run, &run->options));
    }
}

double sum_host(const host *run, bool of_tracer)
{
    long double sum = 0.0L;
    for (int32_t n = 0; n < run->owned_count; ++n) {
        sum +=
            run->fields.fractions[n] * run->volumes[n] * (of_tracer ? run->fields.values[n] : 1.0);
    }
    return (double)sum;
}

double compare_host(const host *run, const double *other)
{
    double sum = 0.0;
    for (int32_t n = 0; n < run->owned_count; ++n) {
        sum += fabs(run->fields.fractions[n] - other[n]) * run->volumes[n];
    }
    return sum;
}

double measure_drawn_area(const host *run)
{
    ppic_vtk *vtk = NULL;
    double area = 0.0;
    assert_ok(ppic_vtk_create(4, &vtk));
    assert_ok(run->tree != NULL ? ppic_vtk_add_tree(vtk, run->tree)
                                : ppic_vtk_add_mesh(vtk, run->mesh));
    for (size_t n = 0; n < vtk->size.triangles; ++n) {
        const size_t *corners = vtk->triangles.items[n].points;
        double edges[2][3], normal[3];
        for (int k = 0; k < 2; ++k) {
            subtract(vtk->points.items[corners[k + 1]].position,
                     vtk->points.items[corners[0]].position, edges[k]);
        }
        cross(edges[0], edges[1], normal);
        area += 0.5 * sqrt(dot3(normal, normal));
    }
    ppic_vtk_destroy(vtk);
    return area;
}

#include "lattice/lattice.h"

#include <math.h>
#include <stdlib.h>

const int32_t fitting_methods[FITTING_METHODS] = {PPIC_REFINED, PPIC_JIBBEN, PPIC_HIGH_ORDER};

lattice_plan plan_lattice(lattice_route route, int32_t nx, int32_t ny, int32_t nz)
{
    lattice_plan plan = {.route = route, .cells = {nx, ny, nz}};
    for (int axis = 0; axis < 3; ++axis) {
        grade_lattice(&plan, axis, 1.0, 1.0);
    }
    return plan;
}

void grade_lattice(lattice_plan *plan, int axis, double first, double growth)
{
    assert_in_range(plan->cells[axis], 1, LATTICE_MOST_CELLS);
    double width = first;
    for (int32_t n = 0; n < plan->cells[axis]; ++n) {
        plan->nodes[axis][n + 1] = plan->nodes[axis][n] + width;
        width = fmin(width * growth, fmax(first, 1.0));
    }
}

void *add_lattice_array(lattice *cells, int32_t count, size_t size)
{
    void *array = calloc((size_t)count + 1, size);
    assert_non_null(array);
    assert_in_range(cells->array_count, 0, sizeof cells->arrays / sizeof *cells->arrays - 1);
    cells->arrays[cells->array_count++] = array;
    return array;
}

/* A cell's middle is the mean of its faces'. */
static void measure_cells(lattice *cells)
{
    const ppic_mesh_layout *layout = &cells->layout;
    double *counts = add_lattice_array(cells, cells->count, sizeof(double));
    for (int32_t n = 0; n < 4 * layout->face_count; ++n) {
        const int32_t face = n / 2 % layout->face_count;
        const int32_t cell = (n % 2 == 0 ? layout->owners : layout->neighbours)[face];
        const bool has_middles = n >= 2 * layout->face_count;
        for (int i = 0; cell >= 0 && i < 3; ++i) {
            const double arm = cells->faces[face].middle[i] - cells->middles[cell][i];
            if (has_middles) {
                cells->volumes[cell] += arm * cells->faces[face].area[i] / (n % 2 == 0 ? 3 : -3);
            } else {
                counts[cell] += i == 0;
                cells->middles[cell][i] += arm / counts[cell];
            }
        }
    }
}

static void set_angles(lattice *cells)
{
    double *angles = add_lattice_array(cells, cells->layout.face_count, sizeof(double));
    for (int32_t face = 0; face < cells->layout.face_count; ++face) {
        const int side = cells->faces[face].side;
        angles[face] = side >= 0 ? cells->plan.angles[side / 2][side % 2] * PI / 180.0 : 0.0;
    }
    assert_ok(ppic_mesh_set_contact_angles(cells->mesh, angles));
}

ppic_status try_lattice(const lattice_plan *plan, lattice **made)
{
    lattice *cells = *made = calloc(1, sizeof *cells);
    assert_non_null(cells);
    cells->plan = *plan;
    const int32_t cubes = plan->cells[0] * plan->cells[1] * plan->cells[2];
    const int32_t whole = plan->route == ON_TETRAHEDRA ? 6 * cubes : cubes;
    cells->count = plan->picked != NULL ? plan->picked_count : whole;
    cells->layout = (ppic_mesh_layout){
        .cell_count = cells->count, .owned_count = plan->owned_count, .kind = plan->kind};
    connect_lattice(cells);
    cells->middles = add_lattice_array(cells, cells->count, sizeof *cells->middles);
    double **on_cells[] = {&cells->volumes, &cells->fractions, &cells->curvatures, &cells->areas,
                           &cells->roughness};
    for (size_t n = 0; n < sizeof on_cells / sizeof *on_cells; ++n) {
        *on_cells[n] = add_lattice_array(cells, cells->count, sizeof(double));
    }
    cells->fluxes = add_lattice_array(cells, cells->layout.face_count, sizeof(double));
    cells->shares = add_lattice_array(cells, cells->layout.face_count, sizeof(double));
    measure_cells(cells);
    const ppic_status status = ppic_mesh_create(&cells->layout, &cells->mesh, NULL);
    if (status == PPIC_OK) {
        set_angles(cells);
    }
    return status;
}

lattice *create_lattice(const lattice_plan *plan)
{
    lattice *cells = NULL;
    assert_ok(try_lattice(plan, &cells));
    return cells;
}

void destroy_lattice(lattice *cells)
{
    ppic_mesh_destroy(cells->mesh);
    for (int n = 0; n < cells->array_count; ++n) {
        free(cells->arrays[n]);
    }
    free(cells);
}

void fill_lattice(lattice *cells, double (*level)(const double point[3], void *), void *context)
{
    const ppic_shape shape = {level, context};
    assert_ok(ppic_mesh_fill_fractions(cells->mesh, &shape, cells->fractions));
}

void measure_lattice(lattice *cells, int32_t method)
{
    const ppic_fit_options options = {.method = method};
    if (cells->plan.route == ON_BLOCK) {
        measure_as_block(cells, method);
        return;
    }
    assert_ok(ppic_mesh_reconstruct(cells->mesh, cells->fractions, &options));
    assert_ok(ppic_mesh_measure_interfaces(cells->mesh, cells->curvatures, cells->areas));
    assert_ok(ppic_mesh_measure_roughness(cells->mesh, cells->roughness));
}

void stream_potential(const double point[3], const void *context, double potential[3])
{
    const double *u = context;
    for (int i = 0; i < 3; ++i) {
        potential[i] =
            0.5 * (u[(i + 1) % 3] * point[(i + 2) % 3] - u[(i + 2) % 3] * point[(i + 1) % 3]);
    }
}

/* Each edge adds the same to one face as it takes from another, so no cell gains. */
static double circulate(const lattice *cells, int32_t face, flow_potential *potential,
                        const void *context)
{
    const int32_t *corners = cells->layout.face_points + cells->layout.face_starts[face];
    const int32_t count = cells->layout.face_starts[face + 1] - cells->layout.face_starts[face];
    double sum = 0.0;
    double size = 0.0;
    for (int32_t k = 0; k < count; ++k) {
        const double *p = cells->home_points[corners[k]];
        const double *q = cells->home_points[corners[(k + 1) % count]];
        const double middle[3] = {0.5 * (p[0] + q[0]), 0.5 * (p[1] + q[1]), 0.5 * (p[2] + q[2])};
        const double edge[3] = {q[0] - p[0], q[1] - p[1], q[2] - p[2]};
        double value[3];
        potential(middle, context, value);
        sum += dot3(value, edge);
        size += fabs(dot3(value, edge));
    }
    return fabs(sum) > 1e-14 * size ? sum : 0.0;
}

void set_lattice_flow(lattice *cells, flow_potential *potential, const void *context, double cfl)
{
    double *outflows = calloc((size_t)cells->count, sizeof *outflows);
    assert_non_null(outflows);
    double fastest = 0.0;
    for (int32_t face = 0; face < cells->layout.face_count; ++face) {
        const double flux = cells->fluxes[face] = circulate(cells, face, potential, context);
        const int32_t cell = (flux > 0.0 ? cells->layout.owners : cells->layout.neighbours)[face];
        if (cell >= 0) {
            outflows[cell] += fabs(flux) / cells->volumes[cell];
            fastest = fmax(fastest, outflows[cell]);
        }
    }
    cells->time_step = cfl / fastest;
    free(outflows);
}

void advect_lattice(lattice *cells, int32_t method, int steps)
{
    if (cells->plan.route == ON_BLOCK) {
        advect_as_block(cells, method, steps);
        return;
    }
    const ppic_fit_options options = {.method = method};
    const ppic_mesh_flow flow = {
        .face_fluxes = cells->fluxes, .inflow = cells->inflow, .time_step = cells->time_step};
    for (int step = 0; step < steps; ++step) {
        assert_ok(ppic_mesh_advect(cells->mesh, &flow, &options, cells->fractions, NULL));
    }
}

curvature_errors compare_curvatures(const lattice *cells, double exact)
{
    curvature_errors errors = {0.0, 0.0};
    double area = 0.0;
    for (int32_t n = 0; n < cells->count; ++n) {
        const double error =
            fabs(cells->curvatures[n] - exact) / (exact != 0.0 ? fabs(exact) : 1.0);
        errors.rms += cells->areas[n] * error * error;
        area += cells->areas[n];
        if (fabs(cells->fractions[n] - 0.5) < 0.49) {
            errors.worst = fmax(errors.worst, error);
        }
    }
    assert_true(area > 0.0);
    errors.rms = sqrt(errors.rms / area);
    return errors;
}

double measure_pull(const lattice *cells, const double point[3], double reach, const double way[3])
{
    double pull = 0.0;
    for (int32_t n = 0; n < cells->layout.face_count; ++n) {
        const double *middle = cells->faces[n].middle;
        const double arm[3] = {middle[0] - point[0], middle[1] - point[1],
                               cells->plan.cells[2] > 1 ? middle[2] - point[2] : 0.0};
        const int32_t a = cells->layout.owners[n];
        const int32_t b = cells->layout.neighbours[n];
        double force = 0.0;
        if (b >= 0 && dot3(arm, arm) < reach * reach) {
            assert_ok(ppic_compute_face_force(
                1.0, 1.0, (double[]){cells->fractions[a], cells->fractions[b]},
                (double[]){cells->curvatures[a], cells->curvatures[b]},
                (double[]){cells->areas[a], cells->areas[b]}, &force));
        }
        pull += force * dot3(cells->faces[n].area, way);
    }
    return pull;
}

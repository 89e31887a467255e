/* A body of liquid on tetrahedra, warped hexahedra or polyhedra: reconstructed, and moved if asked.
 */
#include "common/program.h"
#include "common/transport_cases.h"
#include "unstructured/body_errors.h"
#include "unstructured/deformation.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* In units of the spacing. The uniform flow then needs no substeps. */
#define LONGEST_STEP 0.2
#define PI 3.14159265358979323846

static const double VELOCITY[3] = {6.0 / 7.0, 3.0 / 7.0, 2.0 / 7.0};

typedef struct settings {
    int mesh, shape, cells, method, rings, format;
    double warp, distance, period;
    const char *output;
} settings;

static settings read_settings(int argc, char **argv)
{
    static const char *const mesh_names[] = {"tetrahedra", "hexahedra", "polyhedra", NULL};
    static const char *const shape_names[] = {"sphere", "ellipsoid", NULL};
    settings s = {.mesh = MESH_TETRAHEDRA, .cells = 16, .method = PPIC_REFINED, .warp = 0.15};
    const program_option options[] = {
        {"mesh", "The cells; six tetrahedra fill one hexahedron, and polyhedra are their dual",
         .choice = &s.mesh, .choices = mesh_names},
        {"shape", "The body", .choice = &s.shape, .choices = shape_names},
        {"cells", "Hexahedra along each side of the unit box", .integer = &s.cells, .least = 4,
         .most = 256},
        {"warp", "Points move at random by up to this share of the spacing", .real = &s.warp,
         .least = 0.0, .most = 0.15},
        {"method", "The reconstruction", .choice = &s.method, .choices = step_method_names},
        {"rings", "Rings of cells in the last fit (default: 1 for refined, otherwise 2)",
         .integer = &s.rings, .least = 1, .most = 2},
        {"distance", "Advect the body this far before measuring", .real = &s.distance, .least = 0.0,
         .most = 0.2},
        {"deform", "Instead, draw a sphere out in LeVeque's flow and back in this time: 3 is usual",
         .real = &s.period, .least = 0.01, .most = 12.0},
        {"output", "Write the surface to this .vtp file, for ParaView", .text = &s.output},
        {"format", "The form of that file", .choice = &s.format, .choices = format_names}};
    parse_options(
        argc, argv,
        "Reconstructs a sphere or an ellipsoid on an unstructured mesh. shape_error is the\n"
        "volume between the true and the reconstructed surface.",
        options, COUNT_OF(options));
    return s;
}

/* In a uniform flow over the settings' distance, or there and back in LeVeque's. */
static void move(const shared_mesh *cells, ppic_mesh *mesh, const settings *s,
                 const ppic_step_options *options, double *fractions)
{
    const double duration = s->period > 0.0 ? s->period : s->distance;
    const int steps = (int)ceil(duration * s->cells / LONGEST_STEP);
    double *fluxes = list_uniform_fluxes(cells, VELOCITY);
    const ppic_mesh_flow flow = {.face_fluxes = fluxes, .time_step = duration / steps};
    ppic_step_arrays arrays = {0};
    arrays.fractions = fractions;
    const double volume = sum_liquid(cells, fractions);
    double violation = 0.0;
    double seconds = 0.0;
    double mixed_count = 0.0;
    for (int step = 1; step <= steps; ++step) {
        fprintf(stderr, "\rStep %d of %d%s", step, steps, step == steps ? "\n" : "");
        if (s->period > 0.0) {
            find_deformation_fluxes(cells, cos(PI * (step - 0.5) / steps), fluxes);
        }
        const double start = seconds_now();
        check(ppic_mesh_step(mesh, &flow, options, &arrays, NULL), "take a step");
        seconds += seconds_now() - start;
        for (int32_t cell = 0; cell < cells->cell_count; ++cell) {
            const double scarcer = fmin(fractions[cell], 1.0 - fractions[cell]);
            violation = fmax(violation, -scarcer);
            mixed_count += scarcer > PPIC_FRACTION_TOLERANCE;
        }
    }
    print_result("volume_drift", fabs(sum_liquid(cells, fractions) / volume - 1.0));
    print_result("bounds_violation", violation);
    print_result("microseconds_per_cell_step", 1e6 * seconds / mixed_count);
    free(fluxes);
}

static void report_body(const shared_mesh *cells, ppic_mesh *mesh, const ppic_fit_options *fit,
                        const double *fractions, liquid_body *body)
{
    check(ppic_mesh_reconstruct(mesh, fractions, fit), "reconstruct");
    const body_errors errors = measure_body_errors(cells, mesh, fractions, body);
    print_count("mixed_cells", errors.mixed_cells);
    print_count("fell_back", errors.fell_back);
    print_result("shape_error", errors.shape);
    if (fit->method != PPIC_PLIC) {
        print_result("curvature_rms", errors.curvature_rms);
        print_result("curvature_max", errors.curvature_max);
    }
    print_result("fraction_mismatch", errors.fraction_mismatch);
}

static void report_return(const shared_mesh *cells, const double *start, const double *fractions)
{
    double error = 0.0;
    for (int32_t cell = 0; cell < cells->cell_count; ++cell) {
        error += fabs(fractions[cell] - start[cell]) * measure_cell(cells, cell);
    }
    print_result("shape_error", error);
}

int main(int argc, char **argv)
{
    const settings s = read_settings(argc, argv);
    const bool has_moments = s.method == METHOD_MOMENTS, deforms = s.period > 0.0;
    const ppic_fit_options fit = {.method = has_moments ? PPIC_REFINED : s.method,
                                  .radius = s.rings};
    liquid_body body = deforms ? make_transport_case(CASE_DEFORMATION, s.cells).body
                               : standard_body((body_kind)s.shape);
    if (body.kind == BODY_ELLIPSOID) {
        body.centre[0] -= 0.5 * s.distance; /* Or it would leave the box. */
    }
    const ppic_shape shape = body_shape(&body);
    shared_mesh cells = create_mesh((mesh_kind)s.mesh, s.cells, s.warp);
    const ppic_mesh_layout layout = describe_mesh(&cells);
    const size_t count = (size_t)cells.cell_count;
    double *fractions = allocate(count, (has_moments ? 10 : 1) * sizeof *fractions);
    double *start = allocate(count, sizeof *start);
    const ppic_moment_fields moments =
        view_moment_arrays(fractions + count, has_moments ? count : 0);
    const ppic_step_options options = {
        .fit = &fit, .keeps_debris = 1, .moments = has_moments ? &moments : NULL};
    ppic_mesh *mesh = NULL;

    fprintf(stderr, "Reconstructing by %s on %d cells\n", step_method_names[s.method],
            (int)cells.cell_count);
    check(ppic_mesh_create(&layout, &mesh, NULL), "make the mesh");
    check(has_moments ? ppic_mesh_fill_moments(mesh, &shape, fractions, moments.moments)
                      : ppic_mesh_fill_fractions(mesh, &shape, fractions),
          "fill the mesh");
    memcpy(start, fractions, count * sizeof *start);
    if (s.distance > 0.0 || deforms) {
        move(&cells, mesh, &s, &options, fractions);
    }
    for (int axis = 0; axis < 3; ++axis) {
        body.centre[axis] += s.distance * VELOCITY[axis];
    }
    if (deforms) {
        report_return(&cells, start, fractions);
    } else {
        report_body(&cells, mesh, &fit, fractions, &body);
    }
    print_count("bytes_per_cell", ppic_mesh_bytes(mesh) / count);
    if (s.output != NULL) {
        ppic_vtk *vtk = NULL;
        check(ppic_vtk_create(3, &vtk), "start the output");
        check(ppic_vtk_add_mesh(vtk, mesh), "add the interfaces");
        save_surface(vtk, s.output, s.format);
    }
    ppic_mesh_destroy(mesh);
    destroy_mesh(&cells);
    free(start);
    free(fractions);
    return 0;
}

/* A sphere on tetrahedra or warped hexahedra: reconstructed, and moved if asked. */
#include "common/program.h"
#include "unstructured/sphere.h"

#include <math.h>
#include <stdio.h>

/* In units of the spacing: no cell is wider than the one, and the other keeps each flux within
 * the cells around its face. */
#define CELL_SIZE 2.31
#define LONGEST_STEP 0.2

typedef struct settings {
    int mesh, cells, method, rings;
    double warp, distance;
    const char *output;
} settings;

static settings read_settings(int argc, char **argv)
{
    static const char *const mesh_names[] = {"tetrahedra", "hexahedra", NULL};
    settings s = {.mesh = MESH_TETRAHEDRA, .cells = 16, .method = PPIC_REFINED, .warp = 0.15};
    const program_option options[] = {
        {"mesh", "The cells; six tetrahedra fill one hexahedron", .choice = &s.mesh,
         .choices = mesh_names},
        {"cells", "Hexahedra along each side of the unit box", .integer = &s.cells, .least = 4,
         .most = 256},
        {"warp", "Points move at random by up to this share of the spacing", .real = &s.warp,
         .least = 0.0, .most = 0.15},
        {"method", "The reconstruction", .choice = &s.method, .choices = method_names},
        {"rings", "Rings of cells in the fit (default: 2 for jibben, otherwise 1)",
         .integer = &s.rings, .least = 1, .most = 2},
        {"distance", "Advect the sphere this far before measuring", .real = &s.distance,
         .least = 0.0, .most = 0.2},
        {"output", "Write the surface to this .vtp file, for ParaView", .text = &s.output}};
    parse_options(
        argc, argv,
        "Reconstructs a sphere of radius 0.25 on an unstructured mesh. shape_error is the\n"
        "volume between the true and the reconstructed surface.",
        options, COUNT_OF(options));
    if (s.rings == 0) {
        s.rings = s.method == PPIC_JIBBEN ? 2 : 1;
    }
    return s;
}

/* Compensated, so that the sum's own rounding does not pass for drift. */
static double sum_volume(const mesh_liquid *liquid)
{
    double sum = 0.0;
    double lost = 0.0;
    for (int32_t cell = 0; cell < liquid->mesh->cell_count; ++cell) {
        const double term = liquid->fractions[cell] * liquid->volumes[cell] - lost;
        const double next = sum + term;
        lost = (next - sum) - term;
        sum = next;
    }
    return sum;
}

/* Moves both the liquid, which is reconstructed before and after, and the true sphere. */
static void translate(mesh_liquid *liquid, liquid_body *sphere, const settings *s)
{
    static const double direction[3] = {6.0 / 7.0, 3.0 / 7.0, 2.0 / 7.0};
    const ppic_fit_options fit = {.method = s->method};
    const int steps = (int)ceil(s->distance * s->cells / LONGEST_STEP);
    double shift[3];
    for (int axis = 0; axis < 3; ++axis) {
        shift[axis] = s->distance * direction[axis] / steps;
        sphere->centre[axis] += s->distance * direction[axis];
    }
    const double volume = sum_volume(liquid);
    double violation = 0.0;
    for (int step = 1; step <= steps; ++step) {
        fprintf(stderr, "\rStep %d of %d%s", step, steps, step == steps ? "\n" : "");
        advect_liquid(liquid, shift);
        reconstruct_liquid(liquid, &fit, s->rings);
        for (int32_t cell = 0; cell < liquid->mesh->cell_count; ++cell) {
            violation =
                fmax(violation, fmax(-liquid->fractions[cell], liquid->fractions[cell] - 1.0));
        }
    }
    print_result("volume_drift", fabs(sum_volume(liquid) / volume - 1.0));
    print_result("bounds_violation", violation);
}

static void write_surface(const mesh_liquid *liquid, const char *path)
{
    ppic_vtk *vtk = NULL;
    check(ppic_vtk_create(3, &vtk), "start the output");
    for (int32_t cell = 0; cell < liquid->mesh->cell_count; ++cell) {
        if (liquid->slots[cell] >= 0) {
            const ppic_polyhedron view = view_cell(liquid->mesh, cell);
            const ppic_interface *found = &liquid->interfaces[liquid->slots[cell]];
            check(ppic_vtk_add_patch(vtk, &view, &found->surface, found->curvature), "add a patch");
        }
    }
    check(ppic_vtk_write(vtk, path), "write the surface");
    ppic_vtk_destroy(vtk);
}

int main(int argc, char **argv)
{
    const settings s = read_settings(argc, argv);
    const ppic_fit_options fit = {.method = s.method};
    liquid_body sphere = standard_body(BODY_SPHERE);
    shared_mesh mesh = create_mesh((mesh_kind)s.mesh, s.cells, s.warp);
    mesh_liquid liquid = create_liquid(&mesh);

    fprintf(stderr, "Reconstructing by %s on %d cells\n", method_names[s.method],
            (int)mesh.cell_count);
    fill_sphere(&mesh, &sphere, CELL_SIZE / s.cells, liquid.fractions);
    reconstruct_liquid(&liquid, &fit, s.rings);
    if (s.distance > 0.0) {
        translate(&liquid, &sphere, &s);
    }
    const sphere_errors errors = measure_sphere_errors(&liquid, &sphere);
    print_count("mixed_cells", (size_t)liquid.mixed_count);
    print_count("fell_back", errors.fell_back);
    print_result("shape_error", errors.shape);
    if (s.method != PPIC_PLIC) {
        print_result("curvature_rms", errors.curvature_rms);
        print_result("curvature_max", errors.curvature_max);
    }
    print_result("fraction_mismatch", errors.fraction_mismatch);
    if (s.output != NULL) {
        write_surface(&liquid, s.output);
    }
    destroy_liquid(&liquid);
    destroy_mesh(&mesh);
    return 0;
}

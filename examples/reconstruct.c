/* From a body's volume fractions to a paraboloid in every mixed cell, and its curvature error. */
#include "common/errors.h"
#include "common/gathered.h"
#include "common/program.h"
#include "common/stl_body.h"
#include "common/tree_route.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { GHOSTS = 4, MAX_REPEATS = 1000 };

#define TIMING_SECONDS 0.2
#define STL_RADIUS 0.4

enum { ROUTE_BLOCK, ROUTE_STENCILS, ROUTE_TREE };
static const char *const route_names[] = {"block", "stencils", "tree", NULL};

typedef struct settings {
    int shape, cells, method, stencil_radius, resolution, format, axisymmetric;
    double radius;
    const char *output;
    int route;
    const char *stl;
    int in_place;
} settings;

static settings read_settings(int argc, char **argv)
{
    settings s = {.shape = -1, .cells = 32, .method = PPIC_REFINED, .resolution = 3};
    const program_option options[] = {
        {"shape", "The body of liquid (default: sphere)", .choice = &s.shape,
         .choices = body_names},
        {"stl",
         "Take the body from this STL file, text or binary, of at most 10 million triangles and 1 "
         "GB.\n"
         "      It is centred, and its longest side is scaled to twice --radius (default: 0.4)",
         .text = &s.stl},
        {"in-place", "Leave that body where its file puts it", .flag = &s.in_place},
        {"cells", "Cells along each side of the unit box", .integer = &s.cells, .least = 4,
         .most = 1024},
        {"method", "The reconstruction", .choice = &s.method, .choices = method_names},
        {"route", "Hand over the whole block, gathered stencils, or a tree with one level",
         .choice = &s.route, .choices = route_names},
        {"radius", "Scales the body to this half-width in x (default: 0.25, 0.35 or 0.4, by shape)",
         .real = &s.radius, .least = 1e-3, .most = 0.49},
        {"stencil-radius", "1 fits 3x3x3 cells and 2 fits 5x5x5 (default: the method's own)",
         .integer = &s.stencil_radius, .least = 1, .most = 2},
        {"axisymmetric", "Turn a 2D block about x; the ellipsoid is then a spheroid",
         .flag = &s.axisymmetric},
        {"output", "Write the surface to this .vtp file, for ParaView", .text = &s.output},
        {"format", "The form of that file", .choice = &s.format, .choices = format_names},
        {"resolution", "Triangles across a cell in that file", .integer = &s.resolution, .least = 1,
         .most = 64}};
    parse_options(argc, argv,
                  "Reconstructs a body from its volume fractions, and prints the errors and the\n"
                  "time per mixed cell. With plic, the curvature is that of Jibben's fit.",
                  options, COUNT_OF(options));
    const char *mistake = NULL;
    if (s.stl != NULL && s.shape >= 0) {
        mistake = "give either --stl or --shape";
    } else if (s.in_place && (s.stl == NULL || s.radius > 0.0)) {
        mistake = "--in-place needs --stl, and takes no --radius";
    }
    if (mistake != NULL) {
        fprintf(stderr, "%s: %s.\n", argv[0], mistake);
        exit(2);
    }
    s.shape = s.shape >= 0 ? s.shape : BODY_SPHERE;
    return s;
}

static liquid_body make_body(const settings *s)
{
    liquid_body body = (s->axisymmetric ? revolved_body : standard_body)((body_kind)s->shape);
    const double half_width = body.radii[0] + (body.kind == BODY_TORUS ? body.radii[1] : 0.0);
    for (int n = 0; n < 3 && s->radius > 0.0; ++n) {
        body.radii[n] *= s->radius / half_width;
    }
    return body;
}

/* The mean over repeated calls, after one that grows the workspace and warms the caches. */
static double time_reconstruction(ppic_workspace *workspace, const ppic_block *block,
                                  const ppic_field *fraction, const ppic_fit_options *fit)
{
    check_grid(ppic_reconstruct(workspace, block, fraction, fit), workspace, "reconstruct");
    const double start = seconds_now();
    double elapsed = 0.0;
    int repeats = 0;
    for (; elapsed < TIMING_SECONDS && repeats < MAX_REPEATS; ++repeats) {
        check_grid(ppic_reconstruct(workspace, block, fraction, fit), workspace, "reconstruct");
        elapsed = seconds_now() - start;
    }
    return elapsed / repeats;
}

/* The mean time in the library's calls, without the host's gathering. */
static double time_stencils(ppic_workspace *workspace, const unit_grid *grid,
                            const ppic_field *fraction, const ppic_fit_options *fit)
{
    double elapsed = 0.0;
    int repeats = 0;
    for (; elapsed < TIMING_SECONDS && repeats < MAX_REPEATS; ++repeats) {
        elapsed += reconstruct_from_stencils(workspace, grid, fraction, fit);
    }
    return elapsed / repeats;
}

/* The mean, after one call that warms the tree as the block's is warmed. */
static double time_tree(ppic_workspace *workspace, const unit_grid *grid,
                        const ppic_field *fraction, const ppic_fit_options *fit)
{
    grid_tree copy = create_grid_tree(grid, fraction);
    reconstruct_on_tree(workspace, &copy, fit);
    double elapsed = 0.0;
    int repeats = 0;
    for (; elapsed < TIMING_SECONDS && repeats < MAX_REPEATS; ++repeats) {
        elapsed += reconstruct_on_tree(workspace, &copy, fit);
    }
    destroy_grid_tree(&copy);
    return elapsed / repeats;
}

static void write_surface(const ppic_workspace *workspace, const ppic_block *block,
                          const settings *s)
{
    fprintf(stderr, "Writing %s\n", s->output);
    ppic_vtk *vtk = NULL;
    check(ppic_vtk_create(s->resolution, &vtk), "start the output");
    check(ppic_vtk_add_block(vtk, workspace, block), "triangulate the surface");
    save_surface(vtk, s->output, s->format);
}

static void fill_from_body(ppic_workspace *workspace, const unit_grid *grid, const settings *s,
                           liquid_body *body, const ppic_field *fraction)
{
    const ppic_shape shape = body_shape(body);
    fprintf(stderr, "Filling %d^%d cells with the %s\n", s->cells, s->axisymmetric ? 2 : 3,
            body_names[s->shape]);
    check_grid(ppic_fill_fractions(workspace, &grid->block, &shape, fraction), workspace,
               "fill the fractions");
    check(ppic_fill_ghosts(&grid->block, s->axisymmetric ? &ring_sides : &periodic_sides, fraction),
          "fill the ghosts");
}

int main(int argc, char **argv)
{
    const settings s = read_settings(argc, argv);
    const ppic_fit_options fit = {.method = s.method, .radius = s.stencil_radius};
    liquid_body body = make_body(&s);
    unit_grid grid = (s.axisymmetric ? create_axial_grid : create_unit_grid)(s.cells, GHOSTS);
    ppic_field fraction = create_field(&grid);
    ppic_workspace *workspace = NULL;
    check(ppic_workspace_create(&workspace), "create a workspace");

    const bool knows_curvature = s.stl == NULL;
    if (knows_curvature) {
        fill_from_body(workspace, &grid, &s, &body, &fraction);
    } else {
        const double radius = s.radius > 0.0 ? s.radius : STL_RADIUS;
        fill_from_stl(workspace, &grid, s.stl, s.in_place ? 0.0 : 2.0 * radius, &fraction);
    }

    fprintf(stderr, "Reconstructing by %s, on the %s kernels\n", method_names[s.method],
            ppic_kernel_name());
    curvature_errors errors = {0.0, 0.0, 0.0};
    if (knows_curvature) {
        errors = measure_curvature_errors(workspace, &grid, &fraction, &fit, &body);
    } else {
        check_grid(ppic_reconstruct(workspace, &grid.block, &fraction, &fit), workspace,
                   "reconstruct");
    }
    const double seconds =
        s.route == ROUTE_BLOCK  ? time_reconstruction(workspace, &grid.block, &fraction, &fit)
        : s.route == ROUTE_TREE ? time_tree(workspace, &grid, &fraction, &fit)
                                : time_stencils(workspace, &grid, &fraction, &fit);
    if (knows_curvature && s.route != ROUTE_BLOCK && s.method != PPIC_PLIC) {
        errors = measure_stored_curvatures(workspace, &grid, &fraction, &body);
    }
    const int32_t *cells = NULL;
    size_t count = 0;
    check(ppic_list_mixed_cells(workspace, &cells, &count), "list the mixed cells");

    print_count("mixed_cells", count);
    if (knows_curvature) {
        print_result("curvature_rms", errors.rms);
        print_result("curvature_rms_scaled", errors.rms_scaled);
        print_result("curvature_max", errors.max);
    }
    print_result("fraction_mismatch", measure_fraction_mismatch(workspace, &grid, &fraction));
    print_result("microseconds_per_cell", count > 0 ? 1e6 * seconds / (double)count : NAN);
    if (s.output != NULL) {
        write_surface(workspace, &grid.block, &s);
    }
    ppic_workspace_destroy(workspace);
    destroy_field(&grid, &fraction);
    destroy_unit_grid(&grid);
    return 0;
}

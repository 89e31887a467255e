#include "geometry/paraboloid.h"
#include "geometry/triangles.h"
#include "support/random.h"
#include "support/specimens.h"
#include "support/testing.h"

#include <math.h>
#include <stdlib.h>

static const ppic_paraboloid upright = {.axes = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

/* Triangles that face the liquid count as negative. Checks that the corners are on the surface. */
static double measure_triangles(const ppic_polyhedron *cell, const ppic_paraboloid *surface,
                                int32_t resolution)
{
    size_t needed = 0;
    size_t count = 0;
    assert_int_equal(ppic_triangulate_patch(cell, surface, resolution, 0, NULL, &needed), PPIC_OK);
    ppic_triangle *triangles = calloc(needed + 1, sizeof *triangles);
    assert_int_equal(ppic_triangulate_patch(cell, surface, resolution, needed, triangles, &count),
                     PPIC_OK);
    assert_int_equal(count, needed);
    double area = 0.0;
    double worst = 0.0;
    for (size_t n = 0; n < count; ++n) {
        double p[3][3];
        double normal[3];
        for (int k = 0; k < 3; ++k) {
            to_surface_frame(surface, triangles[n].corners[k], p[k]);
            worst = larger(worst, fabs(p[k][2] + surface_depth(surface, p[k][0], p[k][1])));
        }
        find_triangle_normal(p[0], p[1], p[2], normal);
        area += copysign(0.5 * sqrt(dot(normal, normal)), normal[2]);
    }
    free(triangles);
    assert_near(worst, 0.0, 1e-13);
    return area;
}

static void a_plane_gives_the_exact_section_round_a_hole(void **state)
{
    (void)state;
    assert_near(measure_triangles(find_specimen("cube_hole"), &upright, 1), 0.75, 1e-9);
    ppic_paraboloid across = {.axes = {{0, 1, 0}, {0, 0, 1}, {1, 0, 0}}};
    assert_near(measure_triangles(find_specimen("cube_hole"), &across, 3), 0.5, 1e-9);
}

static void a_surface_in_a_face_is_drawn_in_the_liquid_cell_only(void **state)
{
    (void)state;
    ppic_paraboloid surface = upright;
    surface.origin[2] = 0.5;
    assert_near(measure_triangles(find_specimen("cube"), &surface, 2), 1.0, 1e-9);
    surface.origin[2] = -0.5;
    assert_true(measure_triangles(find_specimen("cube"), &surface, 2) == 0.0);
    surface.origin[2] = 1e50;
    size_t count = 1;
    assert_int_equal(ppic_triangulate_patch(find_specimen("cube"), &surface, 2, 0, NULL, &count),
                     PPIC_OK);
    assert_int_equal(count, 0);
}

static void whole_ellipses_converge_at_second_order_as_rims_and_holes(void **state)
{
    (void)state;
    /* Above the cube's floor z = -4 r^2 has an area in closed form, and so has the hole. */
    ppic_paraboloid dome = upright;
    dome.a = dome.b = 4.0;
    const double cap = acos(-1.0) * (pow(1.0 + 8.0, 1.5) - 1.0) / 96.0;
    const double coarse = cap - measure_triangles(find_specimen("cube"), &dome, 16);
    const double fine = cap - measure_triangles(find_specimen("cube"), &dome, 64);
    assert_true(fabs(fine) < 1e-3 * cap && fabs(fine) < fabs(coarse) / 10.0);
    dome.origin[2] = 0.4;
    const double without_hole = measure_triangles(find_specimen("cube"), &dome, 64);
    const double hole = acos(-1.0) * (pow(1.0 + 1.6, 1.5) - 1.0) / 96.0;
    const double whole = acos(-1.0) * (pow(1.0 + 14.4, 1.5) - 1.0) / 96.0;
    assert_near(without_hole, whole, 1e-3 * whole);
    ppic_box lower = {{-0.5, -0.5, -0.5}, {0.5, 0.5, 0.3}};
    double vertices[24];
    ppic_polyhedron cell;
    assert_int_equal(ppic_make_box(&lower, vertices, &cell), PPIC_OK);
    assert_near(measure_triangles(&cell, &dome, 64), whole - hole, 1e-3 * whole);
}

static void a_rim_smaller_than_one_step_is_still_round(void **state)
{
    (void)state;
    const double radius = 0.02;
    ppic_paraboloid dome = upright;
    dome.a = dome.b = 1.0;
    dome.origin[2] = radius * radius - 0.5;
    const double disc = acos(-1.0) * radius * radius;
    assert_near(measure_triangles(find_specimen("cube"), &dome, 4), disc, 0.05 * disc);
}

static void expect_the_integrated_area(const ppic_polyhedron *cell, const ppic_paraboloid *surface)
{
    ppic_patch patch;
    assert_int_equal(ppic_integrate_patch(cell, surface, &patch), PPIC_OK);
    assert_near(measure_triangles(cell, surface, 32), patch.area, 0.01 * fabs(patch.area) + 1e-3);
}

static void areas_match_the_integrated_patch_in_every_cell(void **state)
{
    (void)state;
    random_stream stream = {11};
    for (int trial = 0; trial < 160; ++trial) {
        const ppic_paraboloid surface =
            trial % 3 == 0 ? random_vof_surface(&stream) : random_sweep_surface(&stream);
        expect_the_integrated_area(nth_specimen(trial % (PLAIN_SPECIMENS + 1)), &surface);
    }
}

static void areas_match_for_saddles_and_cylinders_through_vertices(void **state)
{
    (void)state;
    random_stream stream = {12};
    for (int trial = 0; trial < 300; ++trial) {
        ppic_paraboloid surface = upright;
        for (int axis = 0; axis < 3; ++axis) {
            surface.origin[axis] = 0.25 * (random_below(&stream, 5) - 2);
        }
        surface.a = random_below(&stream, 5) - 2;
        surface.b = random_below(&stream, 5) - 2;
        surface.sy = random_below(&stream, 2);
        expect_the_integrated_area(find_specimen(trial % 2 == 0 ? "cube" : "cube_hole"), &surface);
    }
}

static void no_sliver_stands_on_edge_or_faces_the_liquid(void **state)
{
    (void)state;
    static ppic_triangle triangles[1000];
    random_stream stream = {14};
    for (int trial = 0; trial < 1500; ++trial) {
        const ppic_paraboloid surface = random_vof_surface(&stream);
        size_t count = 0;
        assert_int_equal(ppic_triangulate_patch(find_specimen(trial % 4 == 0 ? "tet" : "cube"),
                                                &surface, 3, 1000, triangles, &count),
                         PPIC_OK);
        for (size_t n = 0; n < count; ++n) {
            double p[3][3];
            double normal[3];
            for (int k = 0; k < 3; ++k) {
                to_surface_frame(&surface, triangles[n].corners[k], p[k]);
            }
            find_triangle_normal(p[0], p[1], p[2], normal);
            const double gradient[3] = {2.0 * surface.a * p[0][0] + surface.sx,
                                        2.0 * surface.b * p[0][1] + surface.sy, 1.0};
            assert_true(dot(normal, gradient) >
                        0.3 * sqrt(dot(normal, normal) * dot(gradient, gradient)));
        }
    }
}

static void a_narrow_ridge_keeps_its_crest(void **state)
{
    (void)state;
    ppic_paraboloid ridge = upright;
    ridge.b = 1000.0;
    ridge.origin[2] = -0.27;
    expect_the_integrated_area(find_specimen("cube"), &ridge);
}

static void a_line_may_cross_any_number_of_pieces(void **state)
{
    (void)state;
    /* One polyhedron of many cubes in a row along y, every third of them inside out. */
    enum { CUBES = 30 };
    static double vertices[CUBES][24];
    static int32_t starts[6 * CUBES + 1];
    static int32_t corners[24 * CUBES];
    static int32_t owners[6 * CUBES];
    const ppic_polyhedron *cube = find_specimen("cube");
    for (int32_t n = 0; n < 24 * CUBES; ++n) {
        vertices[n / 24][n % 24] = cube->vertices[n % 24] + (n % 3 == 1 ? 2 * (n / 24) : 0);
        corners[n] = cube->face_vertices[n % 24] + 8 * (n / 24);
        starts[n / 4 + 1] = n + 1;
        owners[n / 4] = n / 24 % 3 == 0;
    }
    const ppic_polyhedron row = {(const double *)vertices, starts, corners, 8 * CUBES, 6 * CUBES,
                                 .face_owners = owners};
    assert_near(measure_triangles(&row, &upright, 1), 20.0 - 10.0, 1e-8);
}

static void the_steepest_surfaces_end_without_overflow(void **state)
{
    (void)state;
    random_stream stream = {13};
    for (int trial = 0; trial < 300; ++trial) {
        ppic_paraboloid surface = random_sweep_surface(&stream);
        surface.a *= random_log_uniform(&stream, 1e-50, 1e49);
        surface.b *= random_log_uniform(&stream, 1e-50, 1e49);
        const double h = trial % 2 == 0 ? 1.0 : random_log_uniform(&stream, 1e-300, 1e50);
        const ppic_box box = {{-h, -h, -h}, {h, h, h}};
        double vertices[24];
        ppic_polyhedron cell;
        size_t count = SIZE_MAX;
        assert_int_equal(ppic_make_box(&box, vertices, &cell), PPIC_OK);
        assert_int_equal(ppic_triangulate_patch(&cell, &surface, 4, 0, NULL, &count), PPIC_OK);
        assert_true(count < 200000);
    }
}

static void a_short_array_is_left_alone_and_told_the_count(void **state)
{
    (void)state;
    const ppic_polyhedron *cube = find_specimen("cube");
    ppic_triangle triangles[1] = {{{{7.0}}}};
    size_t count = 0;
    assert_int_equal(ppic_triangulate_patch(cube, &upright, 0, 1, triangles, &count),
                     PPIC_BAD_COUNT);
    assert_int_equal(ppic_triangulate_patch(cube, &upright, 1025, 1, triangles, &count),
                     PPIC_OUT_OF_RANGE);
    assert_int_equal(ppic_triangulate_patch(cube, &upright, 1, 1, triangles, NULL),
                     PPIC_NULL_POINTER);
    assert_int_equal(count, 0);
    assert_int_equal(ppic_triangulate_patch(cube, &upright, 1, 1, triangles, &count),
                     PPIC_BUFFER_TOO_SMALL);
    assert_int_equal(count, 4);
    assert_true(triangles[0].corners[0][0] == 7.0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_plane_gives_the_exact_section_round_a_hole),
        cmocka_unit_test(a_surface_in_a_face_is_drawn_in_the_liquid_cell_only),
        cmocka_unit_test(whole_ellipses_converge_at_second_order_as_rims_and_holes),
        cmocka_unit_test(a_rim_smaller_than_one_step_is_still_round),
        cmocka_unit_test(areas_match_the_integrated_patch_in_every_cell),
        cmocka_unit_test(areas_match_for_saddles_and_cylinders_through_vertices),
        cmocka_unit_test(no_sliver_stands_on_edge_or_faces_the_liquid),
        cmocka_unit_test(a_narrow_ridge_keeps_its_crest),
        cmocka_unit_test(a_line_may_cross_any_number_of_pieces),
        cmocka_unit_test(the_steepest_surfaces_end_without_overflow),
        cmocka_unit_test(a_short_array_is_left_alone_and_told_the_count),
    };
    return run_with_traps(tests);
}

#include "geometry/validate.h"
#include "support/sample_grid.h"
#include "support/testing.h"

#include <math.h>

static const ppic_fit_options all_fits[4] = {
    {PPIC_REFINED, 1, {0}}, {PPIC_REFINED, 2, {0}}, {PPIC_JIBBEN, 1, {0}}, {PPIC_JIBBEN, 2, {0}}};

/* The relative error, where every cell must have a fit and hold its volume. */
static double curvature_error(sample_grid *grid, int32_t method, int32_t radius, double exact)
{
    const reconstruction_summary summary = summarise_reconstruction(grid, method, radius, exact);
    assert_true(summary.count > 0);
    assert_int_equal(summary.fallen_back, 0);
    assert_near(summary.mismatch, 0.0, 1e-14);
    return summary.curvature_error / fabs(exact);
}

/* Returns the fewest cells that any of the fits gave up on. */
static size_t check_volumes_are_held(sample_grid *grid, double tolerance)
{
    size_t fewest = SIZE_MAX;
    for (int n = 0; n < 4; ++n) {
        const reconstruction_summary summary =
            summarise_reconstruction(grid, all_fits[n].method, all_fits[n].radius, 0.0);
        assert_true(summary.count > 0);
        assert_near(summary.mismatch, 0.0, tolerance);
        fewest = summary.fallen_back < fewest ? summary.fallen_back : fewest;
    }
    return fewest;
}

static void a_plane_gets_no_curvature(void **state)
{
    (void)state;
    const int cells[3] = {6, 5, 7};
    const double size[3] = {1.0, 2.0, 0.5};
    const ppic_plane planes[2] = {{{0.3, -0.2, 0.9}, 0.02}, {{0.0, -1.0, 0.0}, 0.03}};
    sample_grid *grid = create_sample_grid(cells, size, 0.3);
    for (int n = 0; n < 8; ++n) {
        int32_t cell[3];
        for (int m = 0; nth_sample_cell(&grid->whole, m, cell); ++m) {
            const ppic_box box = sample_box(grid, cell);
            const ppic_box centred = centred_sample_box(grid, cell);
            const double *half = centred.hi;
            ppic_moments moments;
            assert_int_equal(ppic_clip_box_by_plane(&box, &planes[n / 4], &moments), PPIC_OK);
            *sample_at(&grid->fraction, cell) = moments.volume / (8 * half[0] * half[1] * half[2]);
        }
        const ppic_fit_options *fit = &all_fits[n % 4];
        const reconstruction_summary summary =
            summarise_reconstruction(grid, fit->method, fit->radius, 0.0);
        assert_int_equal(summary.fallen_back, 0);
        assert_near(summary.curvature_error, 0.0, 1e-12);
        assert_near(summary.mismatch, 0.0, 1e-14);
    }
    destroy_sample_grid(grid);
}

static void jibben_converges_at_second_order_and_refined_is_far_closer(void **state)
{
    (void)state;
    sample_grid *coarse = create_sample_cube(16);
    sample_grid *fine = create_sample_cube(32);
    fill_sample_sphere(coarse, 0.25);
    fill_sample_sphere(fine, 0.25);
    const double jibben = curvature_error(fine, PPIC_JIBBEN, 0, 8.0);
    assert_near(jibben, 0.0, 1.2e-2);
    assert_near(curvature_error(coarse, PPIC_JIBBEN, 0, 8.0) / jibben, 4.0, 0.4);
    assert_near(curvature_error(fine, PPIC_REFINED, 1, 8.0), 0.0, 3e-4);
    assert_near(curvature_error(fine, PPIC_REFINED, 2, 8.0), 0.0, 3e-4);
    destroy_sample_grid(coarse);
    destroy_sample_grid(fine);
}

static void a_bubble_has_negative_curvature_on_a_stretched_grid_in_any_unit(void **state)
{
    (void)state;
    const int cells[3] = {16, 24, 20};
    const double size[3] = {1.0, 1.0, 1.0};
    sample_grid *grid = create_sample_grid(cells, size, 0.25);
    fill_sample_sphere(grid, 0.36);
    int32_t cell[3];
    for (int n = 0; nth_sample_cell(&grid->whole, n, cell); ++n) {
        *sample_at(&grid->fraction, cell) = 1.0 - *sample_at(&grid->fraction, cell);
    }
    const double error = curvature_error(grid, PPIC_REFINED, 0, -2.0 / 0.36);
    assert_near(error, 0.0, 1e-3);
    const double micron = 1e-6;
    for (int axis = 0; axis < 3; ++axis) {
        for (int i = 0; i <= cells[axis] + 2 * SAMPLE_GHOSTS; ++i) {
            grid->nodes[axis][i] *= micron;
        }
    }
    assert_near(curvature_error(grid, PPIC_REFINED, 0, -2.0 / (0.36 * micron)), error, 1e-10);
    destroy_sample_grid(grid);
}

static void a_disc_has_a_cylinders_curvature_whatever_the_thickness(void **state)
{
    (void)state;
    const double thicknesses[3] = {3e-5, 0.03, 30.0};
    for (int n = 0; n < 9; ++n) {
        int cells[3] = {32, 32, 32};
        double size[3] = {1.0, 1.0, 1.0};
        double radii[3] = {0.25, 0.25, 0.25};
        const double centre[3] = {0.013, -0.007, 0.003};
        cells[n % 3] = 1;
        size[n % 3] = thicknesses[n / 3];
        radii[n % 3] = INFINITY;
        sample_grid *grid = create_sample_grid(cells, size, 0.0);
        fill_ellipsoid(grid, centre, radii);
        assert_near(curvature_error(grid, PPIC_JIBBEN, 0, 4.0), 0.0, 1.5e-2);
        assert_near(curvature_error(grid, PPIC_REFINED, 0, 4.0), 0.0, 5e-4);
        destroy_sample_grid(grid);
    }
}

static void a_disc_that_grazes_a_node_keeps_its_curvature(void **state)
{
    (void)state;
    const int cells[3] = {32, 32, 1};
    const double size[3] = {1.0, 1.0, 1.0};
    const double centre[3] = {0.0, 0.0, 0.0};
    const double radius = (10.0 + 1e-3) / 32.0; /* Just beyond the node (6, 8). */
    const double radii[3] = {radius, radius, INFINITY};
    const int32_t grazed[3] = {16 + 6, 16 + 8, 0};
    sample_grid *grid = create_sample_grid(cells, size, 0.0);
    fill_ellipsoid(grid, centre, radii);
    summarise_reconstruction(grid, PPIC_REFINED, 0, 0.0);
    ppic_interface interface;
    assert_int_equal(ppic_get_interface(grid->workspace, grazed, &interface), PPIC_OK);
    assert_near(*sample_at(&grid->fraction, grazed), 1e-6, 1e-7);
    assert_near(interface.curvature * radius, 1.0, 1e-2);
    assert_true(interface.surface.a == 0.0 || interface.surface.b == 0.0);
    destroy_sample_grid(grid);
}

static void small_drops_and_thin_sheets_keep_their_volume(void **state)
{
    (void)state;
    random_stream stream = {1};
    sample_grid *grid = create_sample_cube(8);
    for (int n = 0; n < 24; ++n) {
        double centre[3];
        double radii[3];
        for (int axis = 0; axis < 3; ++axis) {
            centre[axis] = n < 4 ? 0.0 : random_uniform(&stream, -0.06, 0.06);
            radii[axis] = (1 + n % 4) / 16.0;
        }
        if (n >= 16) {
            radii[0] = radii[1] = 0.4;
            radii[2] = random_uniform(&stream, 0.005, 0.06);
        }
        fill_ellipsoid(grid, centre, radii);
        check_volumes_are_held(grid, 1e-14);
    }
    destroy_sample_grid(grid);
}

static void drops_about_to_touch_keep_their_volume(void **state)
{
    (void)state;
    const double radii[3] = {0.24, 0.24, 0.24};
    const double centres[2][3] = {{-0.235, 0.01, 0.02}, {0.25, 0.02, 0.01}};
    sample_grid *grid = create_sample_cube(16);
    sample_grid *other = create_sample_cube(16);
    fill_ellipsoid(grid, centres[0], radii);
    fill_ellipsoid(other, centres[1], radii);
    int32_t cell[3];
    for (int n = 0; nth_sample_cell(&grid->whole, n, cell); ++n) {
        *sample_at(&grid->fraction, cell) += *sample_at(&other->fraction, cell);
    }
    check_volumes_are_held(grid, 1e-14);
    destroy_sample_grid(grid);
    destroy_sample_grid(other);
}

static void lone_cells_fall_back_to_their_planes(void **state)
{
    (void)state;
    sample_grid *grid = create_sample_cube(8);
    const int32_t cells[2][3] = {{1, 1, 1}, {6, 5, 6}};
    *sample_at(&grid->fraction, cells[0]) = 1e-10;
    *sample_at(&grid->fraction, cells[1]) = 0.5;
    assert_int_equal(check_volumes_are_held(grid, 1e-14), 2);
    destroy_sample_grid(grid);
}

static void random_fractions_keep_their_volume_in_cells_of_any_shape(void **state)
{
    (void)state;
    random_stream stream = {2};
    const int cells[3] = {7, 7, 7};
    const double sizes[][3] = {{1.0, 1.0, 1.0},    {1.0, 1.0, 1e-3},      {1e3, 1.0, 1.0},
                               {1e-20, 1.0, 1e20}, {1e-60, 1e-60, 1e-60}, {1e49, 1e49, 1e49}};
    for (int n = 0; n < 6; ++n) {
        sample_grid *grid = create_sample_grid(cells, sizes[n], 0.5);
        fill_at_random(grid, &stream);
        /* The cut that checks them loses digits in long cells. */
        check_volumes_are_held(grid, sizes[n][0] == sizes[n][2] ? 1e-14 : 2e-13);
        destroy_sample_grid(grid);
    }
}

static void a_drop_cut_by_a_solid_wall_keeps_its_curvature_at_radius_2(void **state)
{
    (void)state;
    sample_grid *grid = create_sample_cube(16);
    fill_sample_sphere(grid, 0.4);
    int32_t cell[3];
    for (int n = 0; nth_sample_cell(&grid->whole, n, cell); ++n) {
        if (cell[1] < 5) {
            *sample_at(&grid->solid, cell) = 1.0;
            *sample_at(&grid->fraction, cell) = signalling_nan();
        }
    }
    grid->block.solid = grid->solid;
    check_volumes_are_held(grid, 1e-14);
    const reconstruction_summary summary = summarise_reconstruction(grid, PPIC_REFINED, 2, 5.0);
    assert_near(summary.curvature_error / 5.0, 0.0, 1e-2);
    assert_true(summary.fallen_back < summary.count / 20);
    destroy_sample_grid(grid);
}

static void stencils_of_any_widths_and_planes_raise_no_fault(void **state)
{
    (void)state;
    random_stream stream = {3};
    double widths[3][5];
    double fractions[125];
    ppic_plane planes[125];
    const ppic_stencil stencil = {{widths[0], widths[1], widths[2]}, fractions, planes, NULL, 2};
    for (int trial = 0; trial < 1200; ++trial) {
        const double spread = trial % 3 == 0 ? 140.0 : random_uniform(&stream, 0.0, 6.0);
        const double decade = random_uniform(&stream, spread - 320.0, 49.0 - spread);
        for (int n = 0; n < 125; ++n) {
            widths[n % 3][n % 5] = pow(10.0, decade + random_uniform(&stream, -spread, spread));
            fractions[n] = random_log_uniform(&stream, trial % 5 == 0 ? 2e-12 : 0.01, 0.99);
            for (int i = 0; i < 3; ++i) {
                const double size = pow(10.0, random_uniform(&stream, -2.0 * spread, 0.0));
                planes[n].normal[i] = random_below(&stream, 4) == 0 ? -size : size;
            }
            planes[n].offset = random_uniform(&stream, -1.0, 1.0);
        }
        ppic_interface result;
        assert_int_equal(ppic_fit_paraboloid(&stencil, &all_fits[trial % 4], &result), PPIC_OK);
        assert_int_equal(ppic_validate_paraboloid(&result.surface), PPIC_OK);
        assert_int_equal(ppic_validate_numbers(&result.curvature, 1), PPIC_OK);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_plane_gets_no_curvature),
        cmocka_unit_test(jibben_converges_at_second_order_and_refined_is_far_closer),
        cmocka_unit_test(a_bubble_has_negative_curvature_on_a_stretched_grid_in_any_unit),
        cmocka_unit_test(a_disc_has_a_cylinders_curvature_whatever_the_thickness),
        cmocka_unit_test(a_disc_that_grazes_a_node_keeps_its_curvature),
        cmocka_unit_test(small_drops_and_thin_sheets_keep_their_volume),
        cmocka_unit_test(drops_about_to_touch_keep_their_volume),
        cmocka_unit_test(lone_cells_fall_back_to_their_planes),
        cmocka_unit_test(random_fractions_keep_their_volume_in_cells_of_any_shape),
        cmocka_unit_test(a_drop_cut_by_a_solid_wall_keeps_its_curvature_at_radius_2),
        cmocka_unit_test(stencils_of_any_widths_and_planes_raise_no_fault),
    };
    return run_with_traps(tests);
}

/* Reconstruction, area and force on fields as solvers hand them over: blocky, noisy and torn. */
#include "support/measured_grid.h"
#include "support/testing.h"

#include <math.h>

#define PI 3.14159265358979323846

enum { METHODS = 4 };

static double total_area(const measured_grid *grid)
{
    double sum = 0.0;
    FOR_CELLS(cell, grid->block.lo, grid->block.hi)
    {
        sum += *rig_value(&grid->area, cell);
    }
    return sum;
}

static double share_between(int32_t index, double low, double high)
{
    return fmax(0.0, fmin(index + 1.0, high) - fmax(index, low));
}

/* Pure cells move up to `size` into the mixed range. */
static void add_noise(measured_grid *grid, double size, uint64_t seed)
{
    random_stream stream = {seed};
    FOR_CELLS(cell, grid->block.lo, grid->block.hi)
    {
        double *f = rig_value(&grid->fraction, cell);
        *f = fmin(fmax(*f + random_uniform(&stream, -size, size), 0.0), 1.0);
    }
}

static measured_grid *create_pool(double level, int32_t depth)
{
    measured_grid *grid = create_measured_grid(6, depth, 8, 1.0, PPIC_SIDE_WALL);
    FOR_CELLS(cell, grid->block.lo, grid->block.hi)
    {
        *rig_value(&grid->fraction, cell) = share_between(cell[2], 0.0, level);
    }
    return grid;
}

static void a_pool_has_its_cross_section_at_any_level_and_under_noise(void **state)
{
    (void)state;
    const double levels[] = {4.0, 4.0 + 1e-11, 4.0 - 1e-6, 4.0006, 4.002, 4.5, 4.9};
    const double noises[] = {0.0, 1e-11, 1e-6};
    for (int n = 0; n < 7 * 3 * 2; ++n) {
        const int32_t depth = n % 2 == 0 ? 1 : 5;
        measured_grid *grid = create_pool(levels[n / 6], depth);
        add_noise(grid, noises[n / 2 % 3], 1);
        for (int method = 0; method < METHODS; ++method) {
            measure_grid(grid, method);
            /* A plane cannot tell a wisp from a sliver above a cell that is nearly full. */
            if (method != PPIC_PLIC || levels[n / 6] < 4.0001 || levels[n / 6] == 4.5) {
                assert_near(total_area(grid), 6.0 * depth, 0.01 * depth);
            }
            assert_near(curvature_error(grid, 0.0, 8), 0.0, 1e-4);
        }
        destroy_measured_grid(grid);
    }
}

static void a_wisp_neither_bends_a_pool_nor_adds_to_its_area(void **state)
{
    (void)state;
    const double levels[] = {3.5, 3.99, 5.01};
    for (int n = 0; n < 3; ++n) {
        measured_grid *grid = create_pool(levels[n], 5);
        double *f = rig_value(&grid->fraction, (int32_t[]){3, 2, 4});
        *f = *f == 0.0 ? 1e-11 : 1.0 - 1e-11;
        for (int method = 0; method < METHODS; ++method) {
            measure_grid(grid, method);
            assert_near(total_area(grid), 30.0, 1e-6);
            assert_near(curvature_error(grid, 0.0, 8), 0.0, 1e-12);
            /* A host that integrates the patch itself sees as little. */
            ppic_interface wisp;
            ppic_patch patch;
            const ppic_box box = {{-0.5, -0.5, -0.5}, {0.5, 0.5, 0.5}};
            assert_int_equal(ppic_get_interface(grid->workspace, (int32_t[]){3, 2, 4}, &wisp),
                             PPIC_OK);
            assert_int_equal(ppic_integrate_box_patch(&box, &wisp.surface, &patch), PPIC_OK);
            assert_near(patch.area, 0.0, 1e-6);
        }
        destroy_measured_grid(grid);
    }
}

static void noise_in_every_cell_leaves_a_sphere_its_area_and_curvature(void **state)
{
    (void)state;
    const double noises[] = {1e-9, 1e-4};
    for (int n = 0; n < 2; ++n) {
        measured_grid *grid = create_measured_grid(12, 12, 12, 1.0, PPIC_SIDE_PERIODIC);
        fill_balls(grid, 1, (const double[][3]){{6.1, 5.8, 6.3}}, 4.5);
        add_noise(grid, noises[n], 2);
        for (int method = 0; method < METHODS; ++method) {
            measure_grid(grid, method);
            assert_near(total_area(grid) / (4.0 * PI * 4.5 * 4.5), 1.0,
                        method == PPIC_PLIC ? 0.03 : 2e-3);
            if (method != PPIC_PLIC) {
                assert_near(4.5 / 2.0 * curvature_error(grid, 2.0 / 4.5, 12), 0.0,
                            method == PPIC_JIBBEN ? 0.05 : 0.02);
            }
        }
        destroy_measured_grid(grid);
    }
}

/* Each edge of a box pulls its two faces inwards by the tension, for each unit of its length. */
static void a_brick_of_whole_cells_has_its_area_and_is_pulled_in(void **state)
{
    (void)state;
    for (int n = 0; n < 4; ++n) {
        const double height = n % 2 == 0 ? 1.0 : 0.25;
        measured_grid *grid = create_measured_grid(9, 8, 10, height, PPIC_SIDE_PERIODIC);
        FOR_CELLS(cell, grid->block.lo, grid->block.hi)
        {
            *rig_value(&grid->fraction, cell) = share_between(cell[0], 2.0, 7.0) *
                                                share_between(cell[1], 2.0, 6.0) *
                                                share_between(cell[2], 1.0, 9.0);
        }
        add_noise(grid, n < 2 ? 0.0 : 1e-9, 3);
        measure_grid(grid, PPIC_REFINED);
        const double tall = 8.0 * height;
        assert_near(total_area(grid), 2.0 * (5.0 * 4.0 + 9.0 * tall), 0.01);
        double pull = 0.0;
        FOR_CELLS(cell, grid->block.lo, grid->block.hi)
        {
            pull += cell[0] < 4 ? *rig_value(&grid->force[0], cell) * height : 0.0;
        }
        /* A cell has one curvature for all its faces, which only in a cube have the same. */
        assert_near(pull / (2.0 * (4.0 + tall)), 1.0, n % 2 == 0 ? 1e-6 : 0.4);
        measure_grid(grid, PPIC_PLIC);
        assert_near(curvature_error(grid, 0.0, 10), 0.0, 0.0);
        destroy_measured_grid(grid);
    }
}

static void two_drops_that_nearly_touch_keep_their_curvature(void **state)
{
    (void)state;
    const double directions[][3] = {{1.0, 0.0, 0.0}, {0.65, 0.46, 0.605}, {0.577, 0.577, 0.578}};
    for (int n = 0; n < 3; ++n) {
        measured_grid *grid = create_measured_grid(8, 8, 8, 1.0, PPIC_SIDE_HOST);
        double centres[2][3];
        for (int i = 0; i < 6; ++i) {
            centres[i / 3][i % 3] =
                4.45 + 0.04 * (i % 3) + (i < 3 ? -5.625 : 5.625) * directions[n][i % 3];
        }
        fill_balls(grid, 2, (const double(*)[3])centres, 5.0);
        for (int method = 0; method < METHODS; method += method == PPIC_JIBBEN ? 2 : 1) {
            measure_grid(grid, method);
            FOR_CELLS(cell, grid->block.lo, grid->block.hi)
            {
                if (*rig_value(&grid->area, cell) > 1e-3) {
                    assert_near(*rig_value(&grid->curvature, cell), 0.4, 0.2 * 0.4);
                }
            }
        }
        destroy_measured_grid(grid);
    }
}

/* The crown of a circle or sphere, where it sags by more than a cell's depth across its width. */
static void flat_cells_keep_the_curvature(void **state)
{
    (void)state;
    for (int n = 0; n < 4; ++n) {
        const double height = n % 2 == 0 ? 1.0 / 16 : 1.0 / 32;
        const int32_t depth = n < 2 ? 1 : 4;
        measured_grid *grid = create_measured_grid(4, depth, 12, height, PPIC_SIDE_HOST);
        fill_balls(grid, 1, (const double[][3]){{2.13, 1.9, 9.3 * height - 10.0}}, 10.0);
        for (int method = 0; method < METHODS; method += method == PPIC_JIBBEN ? 2 : 1) {
            measure_grid(grid, method);
            const double exact = depth == 1 ? 0.1 : 0.2;
            assert_near(curvature_error(grid, exact, 12) / exact, 0.0, 0.01);
        }
        destroy_measured_grid(grid);
    }
}

static double rippled_film(const double point[3], void *context)
{
    (void)context;
    return point[2] - 0.1 * (1.0 + 0.5 * sin(2.0 * PI * point[0] / 16.0));
}

static void a_film_thinner_than_a_cell_slides_along_a_wall(void **state)
{
    for (int method = 0; method < METHODS; ++method) {
        measured_grid *grid = create_measured_grid(16, 1, 6, 1.0, PPIC_SIDE_WALL);
        grid->options.scheme = (int32_t) * (ppic_scheme *)*state;
        fill_shape(grid, &(ppic_shape){rippled_film, NULL});
        double start[16];
        for (int32_t i = 0; i < 16; ++i) {
            start[i] = *rig_value(&grid->fraction, (int32_t[]){i, 0, 0});
        }
        slide_grid(grid, method, (double[]){0.25, 0.0, 0.0}, 64);
        for (int32_t i = 0; i < 16; ++i) {
            assert_near(*rig_value(&grid->fraction, (int32_t[]){i, 0, 0}), start[i], 0.005);
        }
        destroy_measured_grid(grid);
    }
}

static void paraboloids_shed_hardly_more_wisps_than_planes(void **state)
{
    (void)state;
    int wisps[2] = {0};
    for (int n = 0; n < 2; ++n) {
        flow_rig *rig = create_rig((rig_plan){.cells = {16, 16, 16},
                                              .sides = PPIC_SIDE_PERIODIC,
                                              .scheme = PPIC_UNSPLIT,
                                              .method = n == 0 ? PPIC_REFINED : PPIC_PLIC});
        fill_rig_ball(rig, (double[]){0.52, 0.47, 0.5}, 0.2);
        set_swirling_flow(rig, 0.85);
        advance_rig(rig, 70);
        FOR_CELLS(cell, rig->block.lo, rig->block.hi)
        {
            const double f = *rig_value(&rig->fraction, cell);
            wisps[n] += fmin(f, 1.0 - f) > 1e-12 && fmin(f, 1.0 - f) < 1e-4;
        }
        destroy_rig(rig);
    }
    assert_in_range(2 * wisps[0], 1, 3 * wisps[1]);
}

/* Over the 27 cells of a stencil of unit cubes. */
static double squared_error(const copied_stencil *stencil, const ppic_paraboloid *surface)
{
    double sum = 0.0;
    for (int n = 0; n < 27; ++n) {
        const int at[3] = {n % 3 - 1, n / 3 % 3 - 1, n / 9 - 1};
        const ppic_box box = {{at[0] - 0.5, at[1] - 0.5, at[2] - 0.5},
                              {at[0] + 0.5, at[1] + 0.5, at[2] + 0.5}};
        double volume;
        assert_int_equal(ppic_clip_box_volume(&box, surface, &volume), PPIC_OK);
        sum += (volume - stencil->fractions[n]) * (volume - stencil->fractions[n]);
    }
    return sum;
}

static void a_paraboloid_that_predicts_worse_than_the_plane_gives_way_to_it(void **state)
{
    (void)state;
    static copied_stencil stencil;
    measured_grid *grid = create_measured_grid(7, 7, 6, 1.0, PPIC_SIDE_PERIODIC);
    fill_balls(grid, 1, (const double[][3]){{4.1, 3.8, 3.3}}, 2.5);
    add_noise(grid, 0.5, 4);
    for (int method = PPIC_REFINED; method <= PPIC_JIBBEN; ++method) {
        measure_grid(grid, method);
        int flattened = 0;
        FOR_CELLS(cell, grid->block.lo, grid->block.hi)
        {
            ppic_interface found;
            ppic_paraboloid flat;
            if (ppic_get_interface(grid->workspace, cell, &found) == PPIC_OK &&
                found.fell_back == 0.0) {
                copy_stencil_of(grid, cell, 1, &stencil);
                assert_int_equal(ppic_paraboloid_from_plane(&found.plane, (double[3]){0.0}, &flat),
                                 PPIC_OK);
                assert_true(squared_error(&stencil, &found.surface) <
                            1.21 * squared_error(&stencil, &flat));
                flattened += found.surface.a == 0.0 && found.curvature != 0.0;
            }
        }
        assert_true(flattened > 0);
    }
    destroy_measured_grid(grid);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pool_has_its_cross_section_at_any_level_and_under_noise),
        cmocka_unit_test(a_wisp_neither_bends_a_pool_nor_adds_to_its_area),
        cmocka_unit_test(noise_in_every_cell_leaves_a_sphere_its_area_and_curvature),
        cmocka_unit_test(a_brick_of_whole_cells_has_its_area_and_is_pulled_in),
        cmocka_unit_test(two_drops_that_nearly_touch_keep_their_curvature),
        cmocka_unit_test(flat_cells_keep_the_curvature),
        WITH_BOTH_SCHEMES(a_film_thinner_than_a_cell_slides_along_a_wall),
        cmocka_unit_test(paraboloids_shed_hardly_more_wisps_than_planes),
        cmocka_unit_test(a_paraboloid_that_predicts_worse_than_the_plane_gives_way_to_it)};
    return run_with_traps(tests);
}

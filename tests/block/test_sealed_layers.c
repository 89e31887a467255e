/* What a block's fits must not see: the thickness of a 2D block, and what lies behind a solid. */
#include "support/sample_grid.h"
#include "support/testing.h"

#include <math.h>

enum { SIDE = 12 };

static const double thicknesses[] = {1e-4, 1.0, 1e4};

static sample_grid *create_spray(double thickness)
{
    sample_grid *grid =
        create_sample_grid((int[]){SIDE, SIDE, 1}, (double[]){SIDE, SIDE, thickness}, 0.0);
    random_stream stream = {5};
    int32_t cell[3];
    for (int n = 0; nth_sample_cell(&grid->block, n, cell); ++n) {
        const double fraction = random_log_uniform(&stream, 1e-5, 2.0);
        *sample_at(&grid->fraction, cell) =
            random_below(&stream, 3) == 0 ? fmin(fraction, 1.0) : 0.0;
    }
    assert_int_equal(ppic_reconstruct(grid->workspace, &grid->block, &grid->fraction, NULL),
                     PPIC_OK);
    return grid;
}

static void a_spray_in_2d_is_the_same_at_any_thickness(void **state)
{
    (void)state;
    sample_grid *first = create_spray(thicknesses[1]);
    for (int k = 0; k < 3; ++k) {
        sample_grid *grid = create_spray(thicknesses[k]);
        int mixed = 0;
        int32_t cell[3];
        for (int n = 0; nth_sample_cell(&grid->block, n, cell); ++n) {
            ppic_interface found;
            ppic_interface expected;
            if (ppic_get_interface(first->workspace, cell, &expected) == PPIC_OK) {
                assert_int_equal(ppic_get_interface(grid->workspace, cell, &found), PPIC_OK);
                assert_near(found.plane.normal[2], 0.0, 1e-14);
                assert_near(found.surface.axes[2][2], 0.0, 1e-14);
                assert_near(found.curvature, expected.curvature, 1e-9);
                ++mixed;
            }
        }
        assert_in_range(mixed, 30, SIDE * SIDE);
        destroy_sample_grid(grid);
    }
    destroy_sample_grid(first);
}

/* A solid sheet one cell thick parts two pools of different depths. */
static void two_levels_stay_flat_up_to_the_solid_between_them(void **state)
{
    (void)state;
    for (int k = 0; k < 2 * 4; ++k) {
        const int depth = k % 2 == 0 ? 1 : 5;
        sample_grid *grid =
            create_sample_grid((int[]){SIDE, SIDE, depth}, (double[]){SIDE, SIDE, depth}, 0.0);
        grid->block.solid = grid->solid;
        int32_t cell[3];
        for (int n = 0; nth_sample_cell(&grid->whole, n, cell); ++n) {
            const double level = cell[0] < 5 ? 5.4 : 6.3;
            *sample_at(&grid->fraction, cell) = fmin(fmax(level - cell[1], 0.0), 1.0);
            *sample_at(&grid->solid, cell) = cell[0] == 5;
        }
        /* The second pass of high-order would need the ghosts' interfaces. */
        const ppic_fit_options options = {.method = k / 2 % 2 == 0 ? PPIC_REFINED : PPIC_JIBBEN,
                                          .radius = k < 4 ? 1 : 2};
        assert_int_equal(ppic_reconstruct(grid->workspace, &grid->block, &grid->fraction, &options),
                         PPIC_OK);
        for (int32_t x = 0; x < SIDE; x += x == 4 ? 2 : 1) {
            ppic_interface found;
            assert_int_equal(
                ppic_get_interface(grid->workspace, (int32_t[]){x, x < 5 ? 5 : 6, 0}, &found),
                PPIC_OK);
            assert_near(found.curvature, 0.0, 1e-9);
        }
        destroy_sample_grid(grid);
    }
}

static void a_lone_ring_has_a_normal_in_its_meridian(void **state)
{
    (void)state;
    const double nodes[2] = {1.0, 2.0};
    const ppic_block block = {
        .nodes = {nodes, nodes, nodes}, .hi = {1, 1, 1}, .axisymmetry = PPIC_ABOUT_X};
    const ppic_field fraction = {(double[]){0.3}, {1, 1, 1}};
    ppic_workspace *workspace = NULL;
    ppic_interface found;
    assert_int_equal(ppic_workspace_create(&workspace), PPIC_OK);
    assert_int_equal(ppic_find_planes(workspace, &block, &fraction), PPIC_OK);
    assert_int_equal(ppic_fit_paraboloids(workspace, &block, &fraction, NULL), PPIC_OK);
    assert_int_equal(ppic_get_interface(workspace, (int32_t[]){0, 0, 0}, &found), PPIC_OK);
    assert_near(found.plane.normal[2], 0.0, 0.0);
    ppic_workspace_destroy(workspace);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_spray_in_2d_is_the_same_at_any_thickness),
        cmocka_unit_test(two_levels_stay_flat_up_to_the_solid_between_them),
        cmocka_unit_test(a_lone_ring_has_a_normal_in_its_meridian),
    };
    return run_with_traps(tests);
}

/* Where the fluid ends without a wall's angle: fits are one-sided. */
#include "lattice/shapes.h"

#include <math.h>

enum { PLACES = 6 };

/* Jibben's fit reads a sphere of 5 cells 4% too curved, wherever it lies. */
static const double most_rms[FITTING_METHODS] = {0.015, 0.06, 0.01};
static const double most_errors[FITTING_METHODS] = {0.1, 0.25, 0.1};

/* Flat, about an axis, or 3D. */
static lattice_plan plan_form(int form, lattice_route route)
{
    lattice_plan plan = plan_lattice(route, 8, 13, form == 2 ? 13 : 1);
    plan.has_axis = form == 1;
    return plan;
}

static void a_drop_keeps_its_curvature_as_it_leaves(void **state)
{
    (void)state;
    for (int n = 0; n < 2 * 3 * PLACES; ++n) {
        lattice_plan plan = plan_form(n / 2 % 3, n % 2 == 0 ? ON_BLOCK : ON_HEXAHEDRA);
        const int place = n / 6;
        if (place % 2 == 1) {
            grade_lattice(&plan, 0, 0.25, 1.3);
        }
        ball drop = {{-2.9 + 0.93 * place, plan.has_axis ? 0.0 : 6.4, 6.7}, 5.0, 2 + n / 2 % 3 / 2};
        drop.centre[0] = fmin(drop.centre[0], plan.nodes[0][8] - 6.2);
        lattice *cells = create_lattice(&plan);
        fill_lattice(cells, ball_level, &drop);
        for (int m = 0; m < FITTING_METHODS; ++m) {
            measure_lattice(cells, fitting_methods[m]);
            const curvature_errors errors = compare_curvatures(cells, ball_curvature(&drop, &plan));
            assert_near(errors.rms, 0.0, most_rms[m]);
            assert_near(errors.worst, 0.0, most_errors[m]);
        }
        destroy_lattice(cells);
    }
}

/* The circle just clips the corner of a cell at the edge, which has two polygons to go by. */
static void a_sliver_at_a_free_edge_has_its_curvature(void **state)
{
    (void)state;
    for (int n = 0; n < 2 * 4; ++n) {
        const lattice_plan plan = plan_lattice(n % 2 == 0 ? ON_BLOCK : ON_HEXAHEDRA, 20, 14, 1);
        const int power = n / 2 + 1;
        ball drop = {{10.3, 2.6, 0.0}, hypot(17.0 - 10.3, 1.0 - 2.6) + pow(0.2, power), 2};
        lattice *cells = create_lattice(&plan);
        fill_lattice(cells, ball_level, &drop);
        measure_lattice(cells, PPIC_REFINED);
        assert_true(cells->fractions[17] > 0.0);
        assert_near(cells->curvatures[17] * drop.radius, 1.0, 0.05);
        destroy_lattice(cells);
    }
}

/* What would support it lies beyond the side. */
static void the_tip_of_a_wedge_at_a_free_side_is_no_wisp(void **state)
{
    (void)state;
    const lattice_plan plan = plan_lattice(ON_HEXAHEDRA, 12, 3, 12);
    lattice *cells = create_lattice(&plan);
    fill_lattice(cells, ball_level, &(ball){{5.9, -14.6, 5.8}, 15.0, 3});
    measure_lattice(cells, PPIC_REFINED);
    int tips = 0;
    for (int32_t n = 0; n < cells->count; ++n) {
        if (cells->fractions[n] > 1e-5 && cells->fractions[n] < 1e-3) {
            ppic_interface found;
            assert_ok(ppic_mesh_get_interface(cells->mesh, n, &found));
            assert_near(found.fell_back, 0.0, 0.0);
            ++tips;
        }
    }
    assert_int_not_equal(tips, 0);
    destroy_lattice(cells);
}

/* Transport draws on such a ghost. The walls' own ghosts are mirrors, which would bend the plane.
 */
static void a_ghost_beyond_one_edge_heeds_the_others(void **state)
{
    (void)state;
    enum { SIDE = 4, GHOSTS = 3, SPAN = SIDE + 2 * GHOSTS };
    static const double nodes[SPAN + 1] = {-3, -2, -1, 0, 1, 2, 3, 4, 5, 6, 7};
    static double values[SPAN][SPAN][SPAN];
    const ppic_field fraction = {&values[GHOSTS][GHOSTS][GHOSTS],
                                 {1, SPAN, (ptrdiff_t)SPAN * SPAN}};
    ppic_boundary boundary = {.solid_kind = PPIC_EDGE_NONE};
    ppic_block block = {.boundary = &boundary};
    ppic_sides sides = {.inflow = {{0.0}}};
    for (int n = 0; n < 6; ++n) {
        block.nodes[n / 2] = nodes + GHOSTS;
        block.hi[n / 2] = boundary.face[n / 2][1] = SIDE;
        block.ghosts[n / 2] = GHOSTS;
        boundary.kind[n / 2][n % 2] = PPIC_EDGE_FREE;
        sides.kind[n / 2][n % 2] = n < 2 ? PPIC_SIDE_OUTFLOW : PPIC_SIDE_WALL;
    }
    ppic_plane plane = {{0.0, 1.0, 0.4}, 2.8};
    ppic_workspace *workspace = NULL;
    assert_ok(ppic_workspace_create(&workspace));
    assert_ok(
        ppic_fill_fractions(workspace, &block, &(ppic_shape){plane_level, &plane}, &fraction));
    assert_ok(ppic_fill_ghosts(&block, &sides, &fraction));
    block.lo[0] = -1;
    block.ghosts[0] = GHOSTS - 1;
    assert_ok(ppic_reconstruct(workspace, &block, &fraction, NULL));
    ppic_interface found;
    assert_ok(ppic_get_interface(workspace, (int32_t[]){-1, 2, 0}, &found));
    assert_near(found.plane.normal[2] / found.plane.normal[1], 0.4, 1e-9);
    assert_near(found.curvature, 0.0, 1e-9);
    ppic_workspace_destroy(workspace);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_drop_keeps_its_curvature_as_it_leaves),
        cmocka_unit_test(a_sliver_at_a_free_edge_has_its_curvature),
        cmocka_unit_test(the_tip_of_a_wedge_at_a_free_side_is_no_wisp),
        cmocka_unit_test(a_ghost_beyond_one_edge_heeds_the_others),
    };
    return run_with_traps(tests);
}

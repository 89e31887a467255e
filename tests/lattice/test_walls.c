/* Walls with thin layers, curved walls, baffles and slopes. */
#include "lattice/shapes.h"

#include <math.h>

static void a_cap_on_thin_layers_has_its_curvature(void **state)
{
    (void)state;
    const double aspects[] = {5.0, 20.0};
    const double angles[] = {45.0, 90.0, 130.0};
    for (int n = 0; n < 2 * 2 * 3; ++n) {
        lattice_plan plan = plan_lattice(n % 2 == 0 ? ON_BLOCK : ON_HEXAHEDRA, 13, 13, 22);
        grade_lattice(&plan, 2, 1.0 / aspects[n / 2 % 2], 1.3);
        plan.angles[2][0] = angles[n / 4];
        ball cap = {{6.4, 6.7, -5.0 * cos(angles[n / 4] * PI / 180.0)}, 5.0, 3};
        lattice *cells = create_lattice(&plan);
        fill_lattice(cells, ball_level, &cap);
        for (int m = 0; m < FITTING_METHODS; ++m) {
            measure_lattice(cells, fitting_methods[m]);
            const curvature_errors errors = compare_curvatures(cells, 2.0 / cap.radius);
            assert_near(errors.rms, 0.0, fitting_methods[m] == PPIC_JIBBEN ? 0.06 : 0.01);
            assert_near(errors.worst, 0.0, 0.2);
        }
        destroy_lattice(cells);
    }
}

/* Half a disc, on a wall that asks for another angle. Young's pull on its line is the cosine. */
static double measure_share_of_young(lattice_route route, double radius, double degrees)
{
    lattice_plan plan = plan_lattice(route, 20, 10, 1);
    plan.angles[1][0] = degrees;
    lattice *cells = create_lattice(&plan);
    fill_lattice(cells, ball_level, &(ball){{10.0, 0.0, 0.0}, radius, 2});
    measure_lattice(cells, PPIC_REFINED);
    double excess = 0.0;
    for (int32_t n = 0; n < cells->count; ++n) {
        excess += cells->areas[n] * (cells->curvatures[n] - 1.0 / radius);
    }
    destroy_lattice(cells);
    return excess / (-2.0 * cos(degrees * PI / 180.0));
}

static void a_line_on_or_near_a_face_is_pulled(void **state)
{
    (void)state;
    const double shifts[] = {-0.05, -1e-3, -1e-9, 0.0, 1e-9, 1e-3, 0.05};
    for (int n = 0; n < 2 * 7; ++n) {
        const double degrees = n % 2 == 0 ? 65.0 : 115.0;
        for (lattice_route route = ON_BLOCK; route <= ON_HEXAHEDRA; ++route) {
            const double share = measure_share_of_young(route, 6.0 + shifts[n / 2], degrees);
            assert_true(share > 0.25 && share < 1.2);
        }
    }
}

#define WALL_RADIUS 15.0

/* The wall y = 0 becomes a cylinder, with the fluid outside it. */
static void wrap_round_cylinder(double point[3], const void *context)
{
    (void)context;
    const double radius = WALL_RADIUS + point[1];
    const double turn = point[0] / WALL_RADIUS;
    point[0] = radius * sin(turn);
    point[1] = radius * cos(turn);
}

static void rotation_potential(const double point[3], const void *context, double potential[3])
{
    (void)context;
    potential[0] = potential[1] = 0.0;
    potential[2] = pow(WALL_RADIUS + point[1], 2.0);
}

static void a_drop_that_slides_round_a_layered_cylinder_leaves_no_trail(void **state)
{
    (void)state;
    lattice_plan plan = plan_lattice(ON_HEXAHEDRA, 30, 24, 1);
    grade_lattice(&plan, 1, 0.01, 1.3);
    plan.warp = wrap_round_cylinder;
    lattice *cells = create_lattice(&plan);
    ball drop = {{6.0, 0.0, 0.0}, 4.0, 2};
    wrap_round_cylinder(drop.centre, NULL);
    fill_lattice(cells, ball_level, &drop);
    set_lattice_flow(cells, rotation_potential, NULL, 0.5);
    advect_lattice(cells, PPIC_REFINED, 32);
    for (int32_t n = 0; n < cells->count; ++n) {
        if (n % 30 < 16) {
            assert_near(cells->fractions[n], 0.0, 1e-3);
        }
    }
    assert_near(cells->fractions[22], 1.0, 1e-3);
    destroy_lattice(cells);
}

enum { TANK_SIDE = 12, BAFFLE = 5 };

static lattice *create_tank(int32_t depth, double left_level, double right_level)
{
    lattice_plan plan = plan_lattice(ON_HEXAHEDRA, TANK_SIDE, TANK_SIDE, depth);
    plan.baffle = BAFFLE;
    plan.shake = 0.15;
    lattice *cells = create_lattice(&plan);
    fill_lattice(cells, plane_level, &(ppic_plane){{0.0, 1.0, 0.0}, right_level});
    for (int32_t n = 0; n < cells->count; ++n) {
        cells->areas[n] = cells->fractions[n];
    }
    fill_lattice(cells, plane_level, &(ppic_plane){{0.0, 1.0, 0.0}, left_level});
    for (int32_t n = 0; n < cells->count; ++n) {
        cells->fractions[n] = n % TANK_SIDE < BAFFLE ? cells->fractions[n] : cells->areas[n];
    }
    return cells;
}

static void two_levels_stay_flat_up_to_the_baffle_between_them(void **state)
{
    (void)state;
    for (int n = 0; n < 2 * FITTING_METHODS; ++n) {
        lattice *cells = create_tank(n % 2 == 0 ? 1 : 4, 5.4, 6.3);
        measure_lattice(cells, fitting_methods[n / 2]);
        assert_near(compare_curvatures(cells, 0.0).worst, 0.0, 1e-6);
        destroy_lattice(cells);
    }
}

static void tank_potential(const double point[3], const void *context, double potential[3])
{
    (void)context;
    potential[0] = potential[1] = 0.0;
    potential[2] =
        point[0] * (point[0] - BAFFLE) * (TANK_SIDE - point[0]) * point[1] * (TANK_SIDE - point[1]);
}

static void the_dry_side_of_a_baffle_stays_dry(void **state)
{
    (void)state;
    lattice *cells = create_tank(1, -1.0, 6.3);
    set_lattice_flow(cells, tank_potential, NULL, 0.7);
    advect_lattice(cells, PPIC_REFINED, 15);
    for (int32_t n = 0; n < cells->count; ++n) {
        assert_true(n % TANK_SIDE >= BAFFLE || cells->fractions[n] == 0.0);
    }
    destroy_lattice(cells);
}

static void noise_in_the_flux_of_a_wall_moves_nothing(void **state)
{
    (void)state;
    const lattice_plan plan = plan_lattice(ON_HEXAHEDRA, TANK_SIDE, TANK_SIDE, 1);
    lattice *twins[2];
    for (int k = 0; k < 2; ++k) {
        lattice *cells = twins[k] = create_lattice(&plan);
        fill_lattice(cells, ball_level, &(ball){{7.3, 1.1, 0.0}, 3.5, 2});
        set_lattice_flow(cells, tank_potential, NULL, 0.6);
        for (int32_t face = 0; face < cells->layout.face_count; ++face) {
            cells->fluxes[face] -= cells->faces[face].side >= 0 ? 1e-12 * k : 0.0;
        }
        cells->inflow = cells->shares;
        advect_lattice(cells, PPIC_REFINED, 10);
    }
    for (int32_t n = 0; n < twins[0]->count; ++n) {
        assert_near(twins[1]->fractions[n], twins[0]->fractions[n], 1e-9);
    }
    destroy_lattice(twins[0]);
    destroy_lattice(twins[1]);
}

/* The floor rises by a cell in four, and the lid stays level. */
static void tilt_floor(double point[3], const void *context)
{
    (void)context;
    point[1] += 0.25 * point[0] * (1.0 - point[1] / 8.0);
}

static void a_pool_over_a_sloping_floor_lies_level(void **state)
{
    (void)state;
    for (int n = 0; n < 3 * FITTING_METHODS; ++n) {
        lattice_plan plan =
            plan_lattice(n % 3 == 2 ? ON_TETRAHEDRA : ON_HEXAHEDRA, 10, 8, n % 3 == 0 ? 1 : 4);
        plan.warp = tilt_floor;
        lattice *cells = create_lattice(&plan);
        fill_lattice(cells, plane_level, &(ppic_plane){{0.0, 1.0, 0.0}, 4.4});
        measure_lattice(cells, fitting_methods[n / 3]);
        for (int32_t cell = 0; cell < cells->count; ++cell) {
            ppic_interface found;
            if (fabs(cells->fractions[cell] - 0.5) < 0.499) {
                assert_ok(ppic_mesh_get_interface(cells->mesh, cell, &found));
                assert_near(found.plane.normal[1], 1.0, 1e-9);
                assert_near(found.curvature, 0.0, 1e-6);
            }
        }
        destroy_lattice(cells);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cap_on_thin_layers_has_its_curvature),
        cmocka_unit_test(a_line_on_or_near_a_face_is_pulled),
        cmocka_unit_test(a_drop_that_slides_round_a_layered_cylinder_leaves_no_trail),
        cmocka_unit_test(two_levels_stay_flat_up_to_the_baffle_between_them),
        cmocka_unit_test(the_dry_side_of_a_baffle_stays_dry),
        cmocka_unit_test(noise_in_the_flux_of_a_wall_moves_nothing),
        cmocka_unit_test(a_pool_over_a_sloping_floor_lies_level),
    };
    return run_with_traps(tests);
}

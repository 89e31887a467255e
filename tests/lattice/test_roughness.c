/* A curvature that is far off is flagged, and a good one seldom is. */
#include "lattice/shapes.h"

#include <math.h>

/* Of the cells from 0.1% to 99.9% full: [0] all of them, and [1] those with some roughness. */
typedef struct flag_counts {
    int good[2], wrong[2];
} flag_counts;

/* A good curvature is off by under a tenth of `scale`, and a wrong one by over half. */
static void count_flags(const lattice *cells, double exact, double scale, flag_counts *counts)
{
    for (int32_t n = 0; n < cells->count; ++n) {
        const double error = fabs(cells->curvatures[n] - exact) / scale;
        for (int k = 0; k <= (cells->roughness[n] > 0.0); ++k) {
            const bool counts_here = fabs(cells->fractions[n] - 0.5) < 0.499;
            counts->good[k] += counts_here && error < 0.1;
            counts->wrong[k] += counts_here && error > 0.5;
        }
    }
}

static void print_flags(const flag_counts *counts)
{
    print_message("flagged: %d of %d wrong cells, %d of %d good ones\n", counts->wrong[1],
                  counts->wrong[0], counts->good[1], counts->good[0]);
}

/* The ball nearly fills the corner where three sides meet, or the edge where two do. */
static void a_wrong_curvature_in_a_corner_is_flagged(void **state)
{
    (void)state;
    random_stream stream = {23};
    flag_counts counts = {{0}, {0}};
    for (int n = 0; n < 200; ++n) {
        lattice_plan plan = plan_lattice(n % 2 == 0 ? ON_BLOCK : ON_HEXAHEDRA, 9, 9, 9);
        ball drop = {.dimensions = 3};
        for (int axis = 0; axis < 3; ++axis) {
            drop.centre[axis] = random_uniform(&stream, axis < 2 ? 2.0 : 0.0, 3.5);
        }
        drop.radius = hypot(drop.centre[0], drop.centre[1]) + random_uniform(&stream, -0.6, 0.3);
        for (int axis = 0; axis < 3; ++axis) {
            const double cosine = drop.centre[axis] / drop.radius;
            plan.angles[axis][0] =
                random_below(&stream, 2) == 0 && cosine < 0.9 ? acos(-cosine) * 180.0 / PI : 0.0;
        }
        lattice *cells = create_lattice(&plan);
        fill_lattice(cells, ball_level, &drop);
        measure_lattice(cells, n / 2 % 2 == 0 ? PPIC_REFINED : PPIC_HIGH_ORDER);
        count_flags(cells, 2.0 / drop.radius, 2.0 / drop.radius, &counts);
        destroy_lattice(cells);
    }
    print_flags(&counts);
    assert_int_not_equal(counts.wrong[0], 0);
    assert_true(counts.wrong[1] >= 0.9 * counts.wrong[0]);
    assert_true(counts.good[1] <= 0.03 * counts.good[0]);
}

/* The fit misses much along the layers, which does its curvature no harm. */
static void a_cap_on_thin_layers_is_not_flagged(void **state)
{
    (void)state;
    flag_counts counts = {{0}, {0}};
    for (lattice_route route = ON_BLOCK; route <= ON_HEXAHEDRA; ++route) {
        lattice_plan plan = plan_lattice(route, 13, 13, 22);
        grade_lattice(&plan, 2, 1.0 / 30.0, 1.3);
        plan.angles[2][0] = 60.0;
        lattice *cells = create_lattice(&plan);
        fill_lattice(cells, ball_level, &(ball){{6.4, 6.7, -2.5}, 5.0, 3});
        measure_lattice(cells, PPIC_REFINED);
        count_flags(cells, 0.4, 0.4, &counts);
        destroy_lattice(cells);
    }
    print_flags(&counts);
    assert_true(counts.good[1] < 0.01 * counts.good[0]);
}

static void roll_into_shell(double point[3], const void *context)
{
    (void)context;
    const double radius = 20.0 + point[2];
    point[2] = radius * cos(point[0] / 20.0) - 20.0;
    point[0] = radius * sin(point[0] / 20.0);
}

static void shells_and_thin_tetrahedra_are_flagged(void **state)
{
    (void)state;
    lattice_plan plans[2] = {plan_lattice(ON_HEXAHEDRA, 12, 12, 1),
                             plan_lattice(ON_TETRAHEDRA, 7, 7, 3)};
    plans[0].warp = roll_into_shell;
    grade_lattice(&plans[1], 2, 0.15, 1.0);
    for (int n = 0; n < 2; ++n) {
        lattice *cells = create_lattice(&plans[n]);
        fill_lattice(cells, ball_level, &(ball){{1.2, 1.3, 0.0}, 4.5, 2});
        measure_lattice(cells, PPIC_REFINED);
        for (int32_t cell = 0; cell < cells->count; ++cell) {
            const double fraction = cells->fractions[cell];
            assert_near(cells->roughness[cell], fraction > 0.0 && fraction < 1.0, 0.0);
        }
        destroy_lattice(cells);
    }
}

/* As are those that a triangle makes at the axis of a wedge. */
static void thin_tetrahedra_in_one_layer_are_not_flagged(void **state)
{
    (void)state;
    lattice_plan plan = plan_lattice(ON_TETRAHEDRA, 40, 8, 1);
    grade_lattice(&plan, 0, 0.2, 1.0);
    lattice *cells = create_lattice(&plan);
    fill_lattice(cells, ball_level, &(ball){{1.3, 0.4, 0.0}, 5.0, 2});
    measure_lattice(cells, PPIC_REFINED);
    flag_counts counts = {{0}, {0}};
    count_flags(cells, 0.2, 0.2, &counts);
    print_flags(&counts);
    assert_int_equal(counts.wrong[0], 0);
    assert_true(counts.good[1] < 0.02 * counts.good[0]);
    destroy_lattice(cells);
}

/* A plane has no curvature to doubt. */
static void planes_clear_the_roughness_of_the_fit_before(void **state)
{
    (void)state;
    const lattice_plan plan = plan_lattice(ON_HEXAHEDRA, 6, 6, 1);
    lattice *cells = create_lattice(&plan);
    fill_lattice(cells, ball_level, &(ball){{3.1, 2.8, 0.0}, 1.1, 2});
    for (int is_plane = 0; is_plane < 2; ++is_plane) {
        measure_lattice(cells, is_plane ? PPIC_PLIC : PPIC_REFINED);
        for (int32_t n = 0; n < cells->count; ++n) {
            assert_near(cells->roughness[n], !is_plane && cells->areas[n] > 0.0, 0.0);
        }
    }
    destroy_lattice(cells);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_wrong_curvature_in_a_corner_is_flagged),
        cmocka_unit_test(a_cap_on_thin_layers_is_not_flagged),
        cmocka_unit_test(shells_and_thin_tetrahedra_are_flagged),
        cmocka_unit_test(thin_tetrahedra_in_one_layer_are_not_flagged),
        cmocka_unit_test(planes_clear_the_roughness_of_the_fit_before),
    };
    return run_with_traps(tests);
}

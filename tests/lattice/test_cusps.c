/* Features that the fit cannot resolve still feel their tension, and are flagged. */
#include "lattice/shapes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { PLACES = 20, SAMPLES = 8 };

#define REACH 4.5

/* A wedge with a round tip, which runs along the third axis. The body lies along the first. */
typedef struct tip {
    double point[3], axes[3][3];
    double half_angle, radius;
} tip;

static double tip_level(const double point[3], const tip *shape)
{
    const double arm[3] = {point[0] - shape->point[0], point[1] - shape->point[1],
                           point[2] - shape->point[2]};
    const double along = dot3(arm, shape->axes[0]);
    const double across = fabs(dot3(arm, shape->axes[1]));
    const double cosine = cos(shape->half_angle);
    const double sine = sin(shape->half_angle);
    const bool is_beside = along * cosine + across * sine > 0.0;
    return (is_beside ? across * cosine - along * sine : hypot(along, across)) - shape->radius;
}

/* By samples, since the shape has a crease. The cells are unit cubes. */
static void fill_tip(lattice *cells, const tip *shape)
{
    const int layers = cells->plan.cells[2] > 1 ? SAMPLES : 1;
    for (int32_t n = 0; n < cells->count; ++n) {
        const double *middle = cells->middles[n];
        const double level = tip_level(middle, shape);
        double sums[2] = {0.0, 0.0};
        for (int k = 0; k < (fabs(level) < 1.0 ? SAMPLES * SAMPLES * layers : 1); ++k) {
            const int at[3] = {k % SAMPLES, k / SAMPLES % SAMPLES, k / (SAMPLES * SAMPLES)};
            const double point[3] = {middle[0] + (at[0] + 0.5) / SAMPLES - 0.5,
                                     middle[1] + (at[1] + 0.5) / SAMPLES - 0.5,
                                     middle[2] + (at[2] + 0.5) / layers - 0.5};
            const double weight = cells->plan.has_axis ? point[1] : 1.0;
            sums[0] += weight * fmin(fmax(0.5 - SAMPLES * tip_level(point, shape), 0.0), 1.0);
            sums[1] += weight;
        }
        cells->fractions[n] = sums[0] / sums[1];
    }
}

static int compare_numbers(const void *first, const void *second)
{
    return (*(const double *)first > *(const double *)second) -
           (*(const double *)first < *(const double *)second);
}

/* The true pull is 2 cos(half angle) for each unit of the tip's length. */
static double measure_share_of_pull(lattice *cells, random_stream *stream, tip shape,
                                    int32_t method)
{
    const bool is_3d = cells->plan.cells[2] > 1;
    for (int i = 0; i < 3; ++i) {
        shape.point[i] = cells->plan.cells[i] - 8.0 + random_uniform(stream, -0.5, 0.5);
    }
    const double turn = random_uniform(stream, -PI, PI);
    shape.axes[0][0] = shape.axes[1][1] = cos(turn);
    shape.axes[0][1] = sin(turn);
    shape.axes[1][0] = -sin(turn);
    double length = cells->plan.has_axis ? WEDGE_SPREAD * shape.point[1] : 1.0;
    if (is_3d) {
        random_rotation(stream, shape.axes);
        length = 2.0 * sqrt(REACH * REACH - shape.radius * shape.radius);
    }
    fill_tip(cells, &shape);
    measure_lattice(cells, method);
    return measure_pull(cells, shape.point, REACH, shape.axes[0]) /
           (2.0 * cos(shape.half_angle) * length);
}

static void edges_and_wedges_feel_their_pull(void **state)
{
    (void)state;
    static const char *const forms[] = {"2D", "about an axis", "3D"};
    const tip shapes[2] = {{.radius = 0.6}, {.half_angle = PI / 12.0}};
    for (int n = 0; n < 2 * 2 * 3; ++n) {
        const int form = n / 4;
        lattice_plan plan = plan_lattice(n % 2 == 0 ? ON_BLOCK : ON_HEXAHEDRA, 16,
                                         form == 1 ? 32 : 16, form == 2 ? 16 : 1);
        plan.has_axis = form == 1;
        lattice *cells = create_lattice(&plan);
        random_stream stream = {7};
        double shares[PLACES];
        for (int place = 0; place < PLACES; ++place) {
            shares[place] = measure_share_of_pull(cells, &stream, shapes[n / 2 % 2],
                                                  fitting_methods[place % FITTING_METHODS]);
        }
        qsort(shares, PLACES, sizeof *shares, compare_numbers);
        print_message("%s, %s, %s: median %.2f, lowest tenth %.2f\n", forms[form],
                      n / 2 % 2 == 0 ? "edge" : "wedge", n % 2 == 0 ? "block" : "mesh",
                      shares[PLACES / 2], shares[PLACES / 10]);
        assert_true(shares[PLACES / 10] >= 0.4 && shares[PLACES - 1] < 1.3);
        destroy_lattice(cells);
    }
}

/* As where two drops meet on a plane of the grid. Each side is then a clean plane in its cells. */
static void a_wedge_that_lies_along_a_face_feels_its_pull(void **state)
{
    (void)state;
    for (int n = 0; n < 2 * 10; ++n) {
        const lattice_plan plan = plan_lattice(n % 2 == 0 ? ON_BLOCK : ON_HEXAHEDRA, 18, 12, 1);
        const tip shape = {{6.0 + 0.05 * n, 6.0}, {{1.0, 0.0}, {0.0, 1.0}}, PI / 12.0, 0.0};
        lattice *cells = create_lattice(&plan);
        fill_tip(cells, &shape);
        measure_lattice(cells, fitting_methods[n % FITTING_METHODS]);
        const double pull = measure_pull(cells, shape.point, REACH, shape.axes[0]);
        assert_near(pull / (2.0 * cos(shape.half_angle)), 0.7, 0.4);
        destroy_lattice(cells);
    }
}

/* Flat, about an axis or 3D on a block; the same on hexahedra; and on tetrahedra. */
enum { SETTINGS = 7 };

static lattice *create_drop(int setting, double radius, random_stream *stream, ball *drop)
{
    const bool is_3d = setting % 3 == 2 || setting == 6;
    const int32_t side = (int32_t)(2.0 * radius) + 6;
    lattice_plan plan = plan_lattice((lattice_route)(setting / 3), side, side, is_3d ? side : 1);
    plan.has_axis = setting % 3 == 1;
    *drop = (ball){.radius = radius, .dimensions = is_3d ? 3 : 2};
    for (int i = 0; i < 3; ++i) {
        drop->centre[i] = 0.5 * side + random_uniform(stream, -0.5, 0.5);
    }
    drop->centre[1] *= !plan.has_axis;
    lattice *cells = create_lattice(&plan);
    fill_lattice(cells, ball_level, drop);
    return cells;
}

static double mean_by_area(const lattice *cells, const double *values)
{
    double sums[2] = {0.0, 0.0};
    for (int32_t n = 0; n < cells->count; ++n) {
        sums[0] += cells->areas[n] * values[n];
        sums[1] += cells->areas[n];
    }
    return sums[0] / sums[1];
}

/* What sets a drop off is a curvature that differs from side to side. */
static void a_drop_two_cells_across_has_an_even_curvature_and_is_flagged(void **state)
{
    (void)state;
    random_stream stream = {11};
    for (int n = 0; n < SETTINGS * FITTING_METHODS; ++n) {
        ball drop;
        lattice *cells = create_drop(n % SETTINGS, n % SETTINGS == 6 ? 0.8 : 1.2, &stream, &drop);
        measure_lattice(cells, fitting_methods[n / SETTINGS]);
        const double mean = mean_by_area(cells, cells->curvatures);
        assert_near(mean / ball_curvature(&drop, &cells->plan), 1.0, 0.15);
        assert_near(compare_curvatures(cells, mean).rms, 0.0, 0.1);
        assert_true(mean_by_area(cells, cells->roughness) > 0.9);
        destroy_lattice(cells);
    }
}

static void a_drop_of_three_cells_a_radius_is_left_to_the_fit(void **state)
{
    (void)state;
    random_stream stream = {13};
    for (int n = 0; n < SETTINGS * FITTING_METHODS; ++n) {
        ball drop;
        lattice *cells = create_drop(n % SETTINGS, 3.0, &stream, &drop);
        measure_lattice(cells, fitting_methods[n / SETTINGS]);
        assert_near(mean_by_area(cells, cells->roughness), 0.0, 1e-3);
        destroy_lattice(cells);
    }
}

static void drops_a_cell_apart_keep_the_sign_and_size_of_their_curvature(void **state)
{
    (void)state;
    random_stream stream = {17};
    for (int n = 0; n < 96; ++n) {
        const bool is_3d = n % 8 < 2;
        const lattice_plan plan =
            plan_lattice(n % 2 == 0 ? ON_BLOCK : ON_HEXAHEDRA, 12, 12, is_3d ? 12 : 1);
        double axes[3][3];
        random_rotation(&stream, axes);
        const double scale = 6.5 / hypot(hypot(axes[0][0], axes[0][1]), is_3d ? axes[0][2] : 0.0);
        ball pair[2] = {{.radius = 6.0, .dimensions = 2 + is_3d},
                        {.radius = 6.0, .dimensions = 2 + is_3d}};
        double middle[3];
        for (int i = 0; i < 3; ++i) {
            middle[i] = 6.0 + random_uniform(&stream, -0.5, 0.5);
            pair[0].centre[i] = middle[i] + scale * axes[0][i];
            pair[1].centre[i] = middle[i] - scale * axes[0][i];
        }
        lattice *cells = create_lattice(&plan);
        fill_lattice(cells, pair_level, pair);
        measure_lattice(cells, fitting_methods[n % FITTING_METHODS]);
        for (int32_t cell = 0; cell < cells->count; ++cell) {
            const double *at = cells->middles[cell];
            const double reach = hypot(hypot(at[0] - 6.0, at[1] - 6.0), is_3d ? at[2] - 6.0 : 0.0);
            if (reach < 4.0 && fabs(cells->fractions[cell] - 0.5) < 0.49) {
                assert_near(cells->curvatures[cell] / ball_curvature(pair, &plan), 1.25, 1.25);
            }
        }
        destroy_lattice(cells);
    }
}

static void drops_a_cell_apart_on_an_axis_keep_their_curvature(void **state)
{
    (void)state;
    for (int n = 0; n < 2 * 12; ++n) {
        lattice_plan plan = plan_lattice(n % 2 == 0 ? ON_BLOCK : ON_HEXAHEDRA, 12, 12, 1);
        plan.has_axis = true;
        const double middle = 5.01 + 0.04 * n;
        const double reach = 10.5 + 0.125 * (n % 3);
        ball pair[2] = {{{middle - reach}, 10.0, 2}, {{middle + reach}, 10.0, 2}};
        lattice *cells = create_lattice(&plan);
        fill_lattice(cells, pair_level, pair);
        measure_lattice(cells, PPIC_REFINED);
        assert_near(compare_curvatures(cells, 0.2).worst, 0.0, 0.5);
        destroy_lattice(cells);
    }
}

/* It is about as thick as a tetrahedron is large, and most stencils hold both of its sides. */
static void a_flat_film_or_gap_among_tetrahedra_is_no_cusp(void **state)
{
    (void)state;
    const lattice_plan plan = plan_lattice(ON_TETRAHEDRA, 8, 8, 8);
    lattice *cells = create_lattice(&plan);
    for (int is_gap = 0; is_gap < 2; ++is_gap) {
        fill_lattice(cells, plane_level, &(ppic_plane){{0.3, 0.93, 0.2}, 5.2});
        memcpy(cells->areas, cells->fractions, (size_t)cells->count * sizeof(double));
        fill_lattice(cells, plane_level, &(ppic_plane){{0.3, 0.93, 0.2}, 6.1});
        for (int32_t n = 0; n < cells->count; ++n) {
            cells->fractions[n] = fabs(is_gap - (cells->fractions[n] - cells->areas[n]));
        }
        measure_lattice(cells, PPIC_REFINED);
        /* Where it meets a side it is rough. */
        for (int32_t n = 0; n < cells->count; ++n) {
            const double *at = cells->middles[n];
            cells->areas[n] *= fmax(fabs(at[0] - 4.0), fabs(at[2] - 4.0)) < 2.0;
        }
        assert_near(mean_by_area(cells, cells->curvatures), 0.0, 0.05);
        assert_near(mean_by_area(cells, cells->roughness), 0.0, 0.05);
    }
    destroy_lattice(cells);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(edges_and_wedges_feel_their_pull),
        cmocka_unit_test(a_wedge_that_lies_along_a_face_feels_its_pull),
        cmocka_unit_test(a_drop_two_cells_across_has_an_even_curvature_and_is_flagged),
        cmocka_unit_test(a_drop_of_three_cells_a_radius_is_left_to_the_fit),
        cmocka_unit_test(drops_a_cell_apart_keep_the_sign_and_size_of_their_curvature),
        cmocka_unit_test(drops_a_cell_apart_on_an_axis_keep_their_curvature),
        cmocka_unit_test(a_flat_film_or_gap_among_tetrahedra_is_no_cusp),
    };
    return run_with_traps(tests);
}

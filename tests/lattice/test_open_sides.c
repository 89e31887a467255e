/* Where the fluid ends without a wall's angle: fits are one-sided, and streams come and go. */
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

static double largest_gap_to_level(lattice *cells, double level)
{
    lattice *pool = create_lattice(&cells->plan);
    fill_lattice(pool, plane_level, &(ppic_plane){{0.0, 1.0, 0.0}, level});
    double gap = 0.0;
    for (int32_t n = 0; n < cells->count; ++n) {
        gap = fmax(gap, fabs(cells->fractions[n] - pool->fractions[n]));
    }
    destroy_lattice(pool);
    return gap;
}

enum { CHANNELS = 3 };

/* Along x, of shaken cells: flat, of hexahedra or of tetrahedra. */
static lattice *create_channel(int kind)
{
    lattice_plan plan =
        plan_lattice(kind < 2 ? ON_HEXAHEDRA : ON_TETRAHEDRA, 5, 5, kind == 0 ? 1 : 2);
    plan.shake = 0.1;
    lattice *cells = create_lattice(&plan);
    set_lattice_flow(cells, stream_potential, (double[]){1.0, 0.0, 0.0}, 0.6);
    return cells;
}

/* Levels among the nodes leave slivers at the inlet. */
static void a_level_stream_stays_level_without_shares(void **state)
{
    (void)state;
    for (int n = 0; n < CHANNELS * 4; ++n) {
        lattice *cells = create_channel(n % CHANNELS);
        const double level = 1.955 + 0.015 * n;
        fill_lattice(cells, plane_level, &(ppic_plane){{0.0, 1.0, 0.0}, level});
        advect_lattice(cells, n / CHANNELS, 60);
        assert_near(largest_gap_to_level(cells, level), 0.0, 1e-6);
        destroy_lattice(cells);
    }
}

/* The area of a face below a level, as seen along x. */
static double measure_area_below(const lattice *cells, int32_t face, double level)
{
    const int32_t *corners = cells->layout.face_points + cells->layout.face_starts[face];
    const int32_t count = cells->layout.face_starts[face + 1] - cells->layout.face_starts[face];
    double area = 0.0;
    for (int32_t k = 0; k < count; ++k) {
        const double *from = cells->points[corners[k]];
        const double *to = cells->points[corners[(k + 1) % count]];
        const double ends[2] = {fmin(from[1], level), fmin(to[1], level)};
        if (ends[0] != ends[1]) {
            const double middle = (0.5 * (ends[0] + ends[1]) - from[1]) / (to[1] - from[1]);
            area += (ends[1] - ends[0]) * (from[2] + middle * (to[2] - from[2]));
        }
    }
    return area;
}

static void a_stream_that_fills_a_channel_ends_level(void **state)
{
    (void)state;
    for (int n = 0; n < CHANNELS * 4; ++n) {
        lattice *cells = create_channel(n % CHANNELS);
        const double level = 2.02 + 0.08 * n;
        for (int32_t face = 0; face < cells->layout.face_count; ++face) {
            if (cells->faces[face].side == 0) {
                cells->shares[face] =
                    measure_area_below(cells, face, level) / measure_area_below(cells, face, 7.0);
            }
        }
        cells->inflow = cells->shares;
        advect_lattice(cells, n / CHANNELS, n % CHANNELS < 2 ? 80 : 160);
        assert_near(largest_gap_to_level(cells, level), 0.0, 0.01);
        destroy_lattice(cells);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_drop_keeps_its_curvature_as_it_leaves),
        cmocka_unit_test(a_sliver_at_a_free_edge_has_its_curvature),
        cmocka_unit_test(a_level_stream_stays_level_without_shares),
        cmocka_unit_test(a_stream_that_fills_a_channel_ends_level),
    };
    return run_with_traps(tests);
}

/* Streams that enter with a free surface. */
#include "lattice/shapes.h"

#include <math.h>
#include <string.h>

/* The level is that at z = 0. */
static double largest_gap_to_level(lattice *cells, double level, double tilt)
{
    lattice *pool = create_lattice(&cells->plan);
    fill_lattice(pool, plane_level, &(ppic_plane){{0.0, 1.0, tilt}, level});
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
        assert_near(largest_gap_to_level(cells, level, 0.0), 0.0, 1e-6);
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

static void let_in_below(lattice *cells, double level)
{
    for (int32_t face = 0; face < cells->layout.face_count; ++face) {
        if (cells->faces[face].side == 0) {
            cells->shares[face] =
                measure_area_below(cells, face, level) / measure_area_below(cells, face, 7.0);
        }
    }
    cells->inflow = cells->shares;
}

static void a_stream_that_fills_a_channel_ends_level(void **state)
{
    (void)state;
    for (int n = 0; n < CHANNELS * 4; ++n) {
        lattice *cells = create_channel(n % CHANNELS);
        const double level = 2.02 + 0.08 * n;
        let_in_below(cells, level);
        advect_lattice(cells, n / CHANNELS, n % CHANNELS < 2 ? 80 : 160);
        assert_near(largest_gap_to_level(cells, level, 0.0), 0.0, 0.01);
        destroy_lattice(cells);
    }
}

typedef struct level_stream {
    lattice_route route;
    int32_t depth, method;
    bool has_shares;
    double shake, cfl, level, tilt;
} level_stream;

/* A level near the nodes leaves slivers at the inlet. */
static void noise_on_a_level_stream_does_not_grow(void **state)
{
    (void)state;
    static const level_stream streams[] = {
        {ON_BLOCK, 8, PPIC_PLIC, false, 0.0, 0.45, 3.47, 0.23},
        {ON_HEXAHEDRA, 3, PPIC_REFINED, false, 0.1, 0.6, 3.1, 0.4},
        {ON_HEXAHEDRA, 1, PPIC_JIBBEN, false, 0.1, 0.6, 2.0, 0.0},
        {ON_HEXAHEDRA, 5, PPIC_REFINED, false, 0.1, 0.6, 2.95, 0.0},
        {ON_HEXAHEDRA, 5, PPIC_HIGH_ORDER, false, 0.1, 0.6, 2.8, 0.0},
        {ON_TETRAHEDRA, 2, PPIC_PLIC, false, 0.1, 0.6, 1.985, 0.0},
        {ON_TETRAHEDRA, 3, PPIC_REFINED, false, 0.0, 0.9, 2.02, 0.0},
        {ON_TETRAHEDRA, 2, PPIC_HIGH_ORDER, true, 0.0, 0.86, 2.005, 0.0}};
    for (const level_stream *given = streams; given < streams + sizeof streams / sizeof *streams;
         ++given) {
        lattice_plan plan =
            plan_lattice(given->route, given->route == ON_TETRAHEDRA ? 4 : 6, 5, given->depth);
        plan.shake = given->shake;
        lattice *cells = create_lattice(&plan);
        set_lattice_flow(cells, stream_potential, (double[]){1.0, 0.0, 0.0}, given->cfl);
        fill_lattice(cells, plane_level, &(ppic_plane){{0.0, 1.0, given->tilt}, given->level});
        if (given->has_shares) {
            let_in_below(cells, given->level);
        }
        random_stream noise = {3};
        for (double *f = cells->fractions; f < cells->fractions + cells->count; ++f) {
            *f += random_uniform(&noise, -1e-7, 1e-7) * *f * (1.0 - *f);
        }
        advect_lattice(cells, given->method, 100);
        assert_near(largest_gap_to_level(cells, given->level, given->tilt), 0.0, 1e-7);
        destroy_lattice(cells);
    }
}

static double jet_level(const double point[3], void *context)
{
    (void)context;
    return hypot(point[1] - 4.1, point[2] - 3.9) - 2.6;
}

static double sum_liquid(const lattice *cells)
{
    double sum = 0.0;
    for (int32_t n = 0; n < cells->count; ++n) {
        sum += cells->fractions[n] * cells->volumes[n];
    }
    return sum;
}

static void a_round_jet_keeps_its_volume_without_shares(void **state)
{
    (void)state;
    for (lattice_route route = ON_HEXAHEDRA; route <= ON_TETRAHEDRA; ++route) {
        lattice_plan plan = plan_lattice(route, 4, 8, 8);
        plan.shake = 0.1;
        lattice *cells = create_lattice(&plan);
        set_lattice_flow(cells, stream_potential, (double[]){1.0, 0.0, 0.0}, 0.6);
        fill_lattice(cells, jet_level, NULL);
        const double first = sum_liquid(cells);
        advect_lattice(cells, PPIC_REFINED, 40);
        assert_near(sum_liquid(cells) / first, 1.0, 0.001);
        destroy_lattice(cells);
    }
}

static void an_inlet_keeps_its_level_where_the_flow_expands(void **state)
{
    (void)state;
    for (int n = 0; n < 2; ++n) {
        const lattice_plan plan = plan_lattice(ON_HEXAHEDRA, 6, 5, 1);
        lattice *cells = create_lattice(&plan);
        set_lattice_flow(cells, stream_potential, (double[]){1.0, 0.0, 0.0}, 0.5);
        for (int32_t face = 0; face < cells->layout.face_count; ++face) {
            cells->fluxes[face] *= 1.0 + 0.02 * cells->faces[face].middle[0];
        }
        const double fraction = n == 0 ? 0.3 : 0.7;
        fill_lattice(cells, plane_level, &(ppic_plane){{0.0, 1.0, 0.0}, 2.0 + fraction});
        advect_lattice(cells, PPIC_REFINED, 40);
        assert_near(cells->fractions[12], fraction, 1e-12);
        destroy_lattice(cells);
    }
}

/* It lies nearly along the flow, but passes through two rows of cells. */
static void a_level_that_rises_is_not_held(void **state)
{
    (void)state;
    const lattice_plan plan = plan_lattice(ON_HEXAHEDRA, 6, 6, 1);
    lattice *cells = create_lattice(&plan);
    set_lattice_flow(cells, stream_potential, (double[]){1.0, 0.02, 0.0}, 0.5);
    fill_lattice(cells, plane_level, &(ppic_plane){{0.0, 1.0, 0.0}, 2.3});
    advect_lattice(cells, PPIC_REFINED, 120);
    assert_near(largest_gap_to_level(cells, 2.3 + 120 * 0.02 * cells->time_step, 0.0), 0.0, 0.01);
    destroy_lattice(cells);
}

/* Its surface stands across the flow, and must not be held. */
static void the_tail_of_a_slug_leaves_the_inlet(void **state)
{
    (void)state;
    lattice *cells = create_channel(0);
    fill_lattice(cells, plane_level, &(ppic_plane){{-1.0, 0.0, 0.0}, -0.6});
    advect_lattice(cells, PPIC_REFINED, 40);
    assert_near(sum_liquid(cells), 0.0, 0.05);
    destroy_lattice(cells);
}

/* An excess would go to cells nearby, and then differ from partition to partition. */
static void no_cell_at_an_inlet_overflows(void **state)
{
    (void)state;
    random_stream stream = {29};
    const lattice_plan plan = plan_lattice(ON_HEXAHEDRA, 6, 6, 1);
    lattice *cells = create_lattice(&plan);
    set_lattice_flow(cells, stream_potential, (double[]){0.5, 0.8, 0.0}, 0.9);
    const ppic_mesh_flow flow = {.face_fluxes = cells->fluxes, .time_step = cells->time_step};
    double *before = add_lattice_array(cells, cells->layout.face_count, sizeof(double));
    for (int n = 0; n < 40; ++n) {
        ball drop = {
            {random_uniform(&stream, 1.0, 5.0), random_uniform(&stream, -2.0, 3.0)}, 3.0, 2};
        fill_lattice(cells, ball_level, &drop);
        assert_ok(ppic_mesh_reconstruct(cells->mesh, cells->fractions, NULL));
        assert_ok(ppic_mesh_compute_fluxes(cells->mesh, &flow, cells->fractions, cells->shares));
        memcpy(before, cells->shares, (size_t)cells->layout.face_count * sizeof *before);
        assert_ok(ppic_mesh_apply_fluxes(cells->mesh, &flow, cells->fractions, cells->shares));
        assert_memory_equal(before, cells->shares,
                            (size_t)cells->layout.face_count * sizeof *before);
    }
    destroy_lattice(cells);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_level_stream_stays_level_without_shares),
        cmocka_unit_test(a_stream_that_fills_a_channel_ends_level),
        cmocka_unit_test(noise_on_a_level_stream_does_not_grow),
        cmocka_unit_test(a_round_jet_keeps_its_volume_without_shares),
        cmocka_unit_test(an_inlet_keeps_its_level_where_the_flow_expands),
        cmocka_unit_test(a_level_that_rises_is_not_held),
        cmocka_unit_test(the_tail_of_a_slug_leaves_the_inlet),
        cmocka_unit_test(no_cell_at_an_inlet_overflows),
    };
    return run_with_traps(tests);
}

/* The bodies of every kind of tree and mesh. */
#include "lattice/host.h"
#include "support/body_lists.h"
#include "support/random.h"
#include "support/solids_of_triangles.h"

#include <math.h>
#include <string.h>

static body_lists found, parts_found;
static double labels[3][HOST_CELLS];

static void find_bodies(host *run, bool of_gas)
{
    run->options.bodies =
        ask_for_bodies(&found, of_gas, (ppic_field[2]){{labels[2], {1, 0, 0}}, {NULL, {0}}});
    step_host(run, 1);
}

/* In a step that moves nothing. */
static void assert_parts_agree(host *whole, bool of_gas)
{
    host *parts[2] = {take_host_part(whole, 0), take_host_part(whole, 1)};
    find_bodies(whole, of_gas);
    parts[0]->options.bodies = ask_for_bodies(&parts_found, of_gas, NULL);
    for (int rank = 0; rank < 2; ++rank) {
        parts_found.bodies[rank].labels[0] = (ppic_field){labels[rank], {1, 0, 0}};
    }
    step_host_parts(parts);
    assert_memory_equal(parts_found.lists[0], parts_found.lists[1], sizeof found.lists[0]);
    assert_int_equal(parts_found.bodies[0].count, found.bodies[0].count);
    for (int n = 0; n < found.bodies[0].count; ++n) {
        /* A mesh's parts have fits that agree only to rounding. */
        assert_near(parts_found.lists[0][n].volume / found.lists[0][n].volume, 1.0, 1e-8);
        assert_near(parts_found.lists[0][n].centroid[0], found.lists[0][n].centroid[0], 1e-8);
        assert_near(parts_found.amounts[0][n] / found.amounts[0][n], 1.0, 1e-8);
    }
    for (int rank = 0; rank < 2; ++rank) {
        for (int32_t n = 0; n < parts[rank]->owned_count; ++n) {
            assert_true(labels[rank][n] == labels[2][parts[rank]->originals[n]]);
        }
        destroy_host(parts[rank]);
    }
}

static int choose_all(const ppic_body *body, const double *amounts, void *context)
{
    (void)context;
    return amounts[0] > body->volume;
}

static void a_ball_has_its_measures_on_every_grid(void **state)
{
    (void)state;
    for (int n = 0; n < 2 * HOST_GRIDS; ++n) {
        const host_grid grid = (host_grid)(n / 2);
        const bool is_flat = count_dimensions(grid) == 2 && !has_axis(grid);
        const double r = 0.36, y = has_axis(grid) ? 0.0 : 0.48;
        host *run = create_host(plan_small((int)grid));
        fill_host(run, (host_body){ROUND_CORE, {0.51, y, 0.5}, .reach = r});
        run->options.moments = n % 2 == 0 ? &run->moments : NULL;
        if (n % 2 == 0) {
            assert_parts_agree(run, true);
            assert_int_equal(found.bodies[0].count, 1);
            assert_parts_agree(run, false);
        }
        find_bodies(run, false);
        const ppic_body body = found.lists[0][0];
        const double copies = grid == WEDGE ? 2.0 * PI / WEDGE_SPREAD : 1.0;
        const double tolerance = n % 2 == 0 ? 3e-4 : 3e-3;

        assert_int_equal(found.bodies[0].count, 1);
        assert_near(body.volume, copies * sum_host(run, false), 1e-11);
        assert_near(found.amounts[0][0], copies * sum_host(run, true), 1e-11);
        /* A mesh is filled with facets, which fall a little short. */
        const double radius = is_flat ? sqrt(body.volume / PI) : cbrt(0.75 * body.volume / PI);
        assert_near(body.area * radius / body.volume, is_flat ? 2.0 : 3.0, 0.04);
        assert_near(body.centroid[0], 0.51, tolerance * r);
        assert_near(body.centroid[1], y, tolerance * r);
        assert_near(body.second_moments[3] / (body.volume * radius * radius), is_flat ? 0.25 : 0.2,
                    0.5 * tolerance);
        set_choice(&found, choose_all);
        step_host(run, 1);
        assert_near(sum_host(run, false), 0.0, 1e-12);
        assert_near(copies * run->tracer.lost, found.amounts[0][0], 1e-13);
        destroy_host(run);
    }
}

static void a_turned_mesh_in_any_unit_has_the_same_bodies(void **state)
{
    (void)state;
    static const host_grid grids[] = {WEDGE, LAYER, POLYHEDRA};
    random_stream random = {5};
    for (int n = 0; n < 6; ++n) {
        const host_grid grid = grids[n / 2];
        const double scale = n % 2 == 0 ? 1e-20 : 1e20;
        motion move = {.scale = scale, .shift = {3.0 * scale, -scale, 0.5 * scale}};
        ppic_body bodies[2];
        random_rotation(&random, move.axes);
        for (int is_moved = 0; is_moved < 2; ++is_moved) {
            host_plan plan = plan_small((int)grid);
            plan.move = is_moved ? &move : NULL;
            host *run = create_host(plan);
            const double y = grid == WEDGE ? 0.0 : 0.48;
            fill_host(run, (host_body){ROUND_CORE, {0.51, y, 0.5}, .radius = 0.36, .reach = 0.01});
            for (int of_gas = 0; of_gas < 2; ++of_gas) {
                find_bodies(run, of_gas);
                assert_int_equal(found.bodies[0].count, 1 + of_gas);
            }
            /* A film's fits depend on how a cell is turned, by 1% of its area. */
            fill_host(run, (host_body){ROUND_CORE, {0.51, y, 0.5}, .reach = 0.36});
            find_bodies(run, false);
            bodies[is_moved] = found.lists[0][0];
            destroy_host(run);
        }
        move_point(bodies[0].centroid, &move);
        assert_near(bodies[1].volume / pow(scale, 3.0) / bodies[0].volume, 1.0, 1e-3);
        assert_near(bodies[1].area / pow(scale, 2.0) / bodies[0].area, 1.0, 3e-3);
        for (int i = 0; i < 3; ++i) {
            assert_near(bodies[1].centroid[i], bodies[0].centroid[i], 1e-3 * scale);
        }
    }
}

static void a_film_parts_the_gas_on_every_grid(void **state)
{
    (void)state;
    for (int grid = 0; grid < HOST_GRIDS; ++grid) {
        host *run = create_host(plan_small(grid));
        const double y = has_axis((host_grid)grid) ? 0.0 : 0.48;
        fill_host(run, (host_body){ROUND_CORE, {0.51, y, 0.5}, .radius = 0.36, .reach = 0.008});
        assert_parts_agree(run, false);
        assert_int_equal(found.bodies[0].count, 1);
        assert_parts_agree(run, true);
        const bool is_flat = grid == QUADTREE || grid == LAYER;
        assert_int_equal(found.bodies[0].count, 2);
        assert_near(found.lists[0][1].volume / (PI * 0.352 * 0.352),
                    is_flat ? 1.0 : 0.352 * 4.0 / 3.0, 6e-3);
        destroy_host(run);
    }
}

static void a_tree_puts_a_drop_together_across_its_ends(void **state)
{
    (void)state;
    host *run = create_host((host_plan){QUADTREE, 16, .ends = PPIC_SIDE_PERIODIC});
    fill_host(run, (host_body){ROUND_CORE, {0.96, 0.4, 0.5}, .reach = 0.3});
    assert_parts_agree(run, false);
    assert_true(found.bodies[0].count == 1 && found.lists[0][0].wraps[0] == 0);
    assert_near(found.lists[0][0].centroid[0], 0.96, 1e-6);
    assert_near(found.lists[0][0].second_moments[0], PI * pow(0.3, 4.0) / 4.0, 1e-7);
    assert_parts_agree(run, true);
    assert_true(found.bodies[0].count == 1 && found.lists[0][0].wraps[0] == 1);
    destroy_host(run);
}

/* A regular layer whose two outer columns at each end are images of those at the other. */
enum { COLUMNS = 16, PERIOD = COLUMNS - 4 };

static host *create_periodic_layer(void)
{
    host *run = create_host((host_plan){LAYER, COLUMNS, .is_regular = true});
    int32_t numbers[HOST_CELLS], next[2] = {0, PERIOD * COLUMNS};
    for (int32_t n = 0; n < run->count; ++n) {
        numbers[n] = next[fabs(run->centres[n][0] - 0.5) > 0.5 * PERIOD / COLUMNS]++;
    }
    for (int32_t face = 0; face < run->face_count; ++face) {
        run->owners[face] = numbers[run->owners[face]];
        run->neighbours[face] = run->neighbours[face] >= 0 ? numbers[run->neighbours[face]] : -1;
    }
    run->owned_count = PERIOD * COLUMNS;
    reopen_host(run);
    measure_host(run);
    return run;
}

static int copy_images(ppic_halo *halo, void *context)
{
    const host *run = context;
    for (ptrdiff_t n = run->owned_count; halo->width > 0 && n < run->count; ++n) {
        for (ptrdiff_t k = 0; k < run->owned_count; ++k) {
            const double gap = fabs(run->centres[n][0] - run->centres[k][0]) * COLUMNS - PERIOD;
            if (fabs(gap) + fabs(run->centres[n][1] - run->centres[k][1]) < 1e-6) {
                memcpy(halo->values + n * halo->width, halo->values + k * halo->width,
                       (size_t)halo->width * sizeof(double));
            }
        }
    }
    return 0;
}

static double measure_repeated_disc(const double point[3], void *context)
{
    (void)context;
    return hypot(remainder(point[0] - 0.83, (double)PERIOD / COLUMNS), point[1] - 0.5) - 0.25;
}

static void a_mesh_puts_a_drop_together_through_its_images(void **state)
{
    (void)state;
    host *run = create_periodic_layer();
    assert_ok(ppic_mesh_fill_fractions(run->mesh, &(ppic_shape){measure_repeated_disc, NULL},
                                       run->fields.fractions));
    run->options.moments = NULL;
    run->options.exchange = copy_images;
    run->options.context = run;
    find_bodies(run, false);
    assert_true(found.bodies[0].count == 1 && found.lists[0][0].wraps[0] == 0);
    assert_near(found.lists[0][0].centroid[0], 0.83, 1e-4);
    assert_near(found.lists[0][0].second_moments[0] / found.lists[0][0].volume, 0.25 * 0.25 / 4.0,
                1e-5);
    find_bodies(run, true);
    assert_true(found.bodies[0].count == 1 && found.lists[0][0].wraps[0] == 1);
    assert_int_equal(found.lists[0][0].wraps[1], 0);
    destroy_host(run);
}

static void fill_turned_cube(host *run, uint64_t seed)
{
    random_stream random = {seed};
    ppic_triangle triangles[12];
    soup cube = {triangles, 0, 12};
    double axes[3][3], centre[3];
    random_rotation(&random, axes);
    for (int i = 0; i < 3; ++i) {
        centre[i] = random_uniform(&random, 0.45, 0.55);
    }
    add_brick(&cube, (ppic_box){{-1.0, -1.0, -1.0}, {1.0, 1.0, 1.0}});
    move_soup(&cube, 0, 0.25, axes, centre);
    ppic_enclosure *enclosure = NULL;
    ppic_shape shape;
    assert_ok(ppic_enclosure_create(cube.count, triangles, &enclosure, NULL));
    assert_ok(ppic_enclosure_get_shape(enclosure, &shape));
    assert_ok(
        ppic_mesh_fill_moments(run->mesh, &shape, run->fields.fractions, run->moments.moments));
    ppic_enclosure_destroy(enclosure);
}

static void the_corners_of_a_cube_are_no_bodies_on_tetrahedra(void **state)
{
    (void)state;
    host *run = create_host((host_plan){TETRAHEDRA, 6, .is_regular = false});
    for (uint64_t seed = 0; seed < 8; ++seed) {
        fill_turned_cube(run, seed);
        for (int n = 0; n < 4; ++n) {
            run->options.moments = n < 2 ? &run->moments : NULL;
            find_bodies(run, n % 2 != 0);
            assert_int_equal(found.bodies[0].count, 1);
        }
    }
    destroy_host(run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_ball_has_its_measures_on_every_grid),
        cmocka_unit_test(a_turned_mesh_in_any_unit_has_the_same_bodies),
        cmocka_unit_test(the_corners_of_a_cube_are_no_bodies_on_tetrahedra),
        cmocka_unit_test(a_film_parts_the_gas_on_every_grid),
        cmocka_unit_test(a_tree_puts_a_drop_together_across_its_ends),
        cmocka_unit_test(a_mesh_puts_a_drop_together_through_its_images)};
    return run_with_traps(tests);
}

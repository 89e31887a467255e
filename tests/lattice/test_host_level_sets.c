/* The fill from a level set on layers, wedges, hanging nodes and periodic trees, whole and in
 * parts. */
#include "lattice/host.h"

#include <math.h>
#include <string.h>

typedef struct round_level {
    const host *run;
    host_body body;
    bool is_squared;
} round_level;

static double find_round_level(const round_level *level, const double point[3])
{
    const double gap = find_core_gap(level->run, &level->body, point);
    return level->is_squared ? gap * (gap + 2.0 * level->body.radius) : gap;
}

static void sample_corners(const round_level *level, double *values)
{
    const host *run = level->run;
    const int32_t corners = count_dimensions(run->plan.grid) == 2 ? 4 : 8;
    for (int32_t n = 0; n < corners * run->count; ++n) {
        const ppic_leaf *leaf = &run->leaves[n / corners];
        const int32_t k = n % corners, step[3] = {k % 2, k / 2 % 2, k / 4};
        double point[3];
        for (int i = 0; i < 3; ++i) {
            point[i] = ldexp(leaf->index[i] + step[i], 1 - leaf->level) / run->plan.side;
        }
        values[n] = find_round_level(level, point);
    }
}

static void fill_from_values(host *run, host_body body, bool is_squared, int32_t location)
{
    static double values[8 * HOST_CELLS], centres[HOST_CELLS][3];
    const round_level level = {run, body, is_squared};
    const bool at_cells = location == PPIC_AT_CELLS;
    for (int32_t n = 0; n < (at_cells ? run->count : run->point_count); ++n) {
        values[n] = find_round_level(&level, at_cells ? run->centres[n] : run->points[n]);
    }
    if (!at_cells && run->tree != NULL) {
        sample_corners(&level, values);
    }
    memcpy(centres, run->centres, sizeof centres);
    for (int32_t n = 0; n < run->count; ++n) {
        move_point(centres[n], &run->move);
    }
    double *fractions = run->fields.fractions;
    const ppic_field *moments = run->moments.moments;
    assert_ok(run->tree != NULL
                  ? ppic_tree_fill_from_level_set(run->tree, values, location, fractions, moments)
                  : ppic_mesh_fill_from_level_set(run->mesh, values, location, centres[0],
                                                  fractions, moments));
}

static double find_shape_level(const double point[3], void *context)
{
    return find_round_level(context, point);
}

static host_body place_ball(host_grid grid)
{
    return (host_body){ROUND_CORE, {0.52, has_axis(grid) ? 0.0 : 0.47, 0.51}, .radius = 0.37};
}

static void layers_and_merged_cells_match_the_shape_in_any_pose(void **state)
{
    (void)state;
    static const host_grid grids[3] = {LAYER, WEDGE, MERGED};
    static host_fields exact;
    const motion turn = {{{0.36, 0.48, -0.8}, {-0.8, 0.6, 0.0}, {0.48, 0.64, 0.6}},
                         .scale = 1e-30,
                         .shift = {3e-30, 0.0, -1e-30}};
    for (int n = 0; n < 3; ++n) {
        host_plan plan = plan_small((int)grids[n]);
        host *run = create_host(plan);
        round_level level = {run, place_ball(grids[n]), true};
        assert_ok(ppic_mesh_fill_moments(run->mesh, &(ppic_shape){find_shape_level, &level},
                                         run->fields.fractions, run->moments.moments));
        exact = run->fields;
        plan.move = &turn;
        host *turned = create_host(plan);
        for (int32_t location = PPIC_AT_CELLS; location <= PPIC_AT_NODES; ++location) {
            fill_from_values(run, level.body, true, location);
            fill_from_values(turned, level.body, true, location);
            for (int32_t k = 0; k < 9 * run->count; ++k) {
                assert_near(run->fields.fractions[k / 9], exact.fractions[k / 9], 2e-5);
                assert_near(turned->fields.fractions[k / 9], exact.fractions[k / 9], 2e-5);
                assert_near(run->fields.moments[k / 9][k % 9], exact.moments[k / 9][k % 9], 2e-6);
            }
        }
        destroy_host(run);
        destroy_host(turned);
    }
}

/* A part lists a mesh's faces in another order. The bound is that of test_properties for parts. */
static void compare_parts(host *whole, host_body body)
{
    for (int n = 0; n < 4; ++n) {
        host *part = take_host_part(whole, n / 2);
        fill_from_values(whole, body, false, n % 2);
        fill_from_values(part, body, false, n % 2);
        for (int32_t k = 0; k < part->owned_count; ++k) {
            assert_near(part->fields.fractions[k], whole->fields.fractions[part->originals[k]],
                        whole->tree != NULL ? 0.0 : 1e-9);
        }
        destroy_host(part);
    }
}

static void two_ranks_get_what_one_does(void **state)
{
    (void)state;
    for (int grid = 0; grid < HOST_GRIDS; ++grid) {
        host *whole = create_host(plan_small(grid));
        compare_parts(whole, place_ball((host_grid)grid));
        destroy_host(whole);
    }
}

static void a_drop_may_lie_across_periodic_sides(void **state)
{
    (void)state;
    const host_body body = {ROUND_CORE, {0.03, 0.47, 0.0}, .radius = 0.27};
    host *run = create_host((host_plan){QUADTREE, 32, .ends = PPIC_SIDE_PERIODIC});
    for (int32_t location = PPIC_AT_CELLS; location <= PPIC_AT_NODES; ++location) {
        fill_from_values(run, body, true, location);
        assert_near(sum_host(run, false), PI * 0.27 * 0.27, 1e-7);
    }
    compare_parts(run, body);
    destroy_host(run);
}

static void a_pool_in_the_faces_of_a_mesh_has_no_wisps(void **state)
{
    (void)state;
    const host_body pool = {PLANE_CORE, {0.0, 0.5, 0.0}, .normal = {0.0, 1.0, 0.0}};
    for (int n = 2 * LAYER; n < 2 * POLYHEDRA; ++n) {
        host *run = create_host((host_plan){(host_grid)(n / 2), 6, .is_regular = true});
        fill_from_values(run, pool, false, n % 2);
        for (int32_t k = 0; k < run->count; ++k) {
            assert_true(run->fields.fractions[k] == (run->centres[k][1] < 0.5));
        }
        destroy_host(run);
    }
}

/* Parts the cells at x = 1/2. The two sides share their points. */
static void add_baffle(host *run)
{
    for (int32_t face = run->face_count - 1; face >= 0; --face) {
        const int32_t other = run->neighbours[face];
        if (other >= 0 &&
            (run->centres[other][0] < 0.5) != (run->centres[run->owners[face]][0] < 0.5)) {
            const int32_t twin = run->face_count++;
            for (int32_t k = 0; k < 4; ++k) {
                run->corners[run->starts[twin] + k] = run->corners[run->starts[face] + 3 - k];
            }
            run->starts[twin + 1] = run->starts[twin] + 4;
            run->owners[twin] = other;
            run->neighbours[twin] = run->neighbours[face] = -1;
        }
    }
    reopen_host(run);
}

static void each_side_of_a_baffle_keeps_its_own_level(void **state)
{
    (void)state;
    host *run = create_host((host_plan){HEXAHEDRA, 6, .is_regular = true});
    add_baffle(run);
    for (int32_t n = 0; n < run->count; ++n) {
        run->fields.values[n] = run->centres[n][1] - (run->centres[n][0] < 0.5 ? 0.3 : 0.6);
    }
    assert_ok(ppic_mesh_fill_from_level_set(run->mesh, run->fields.values, PPIC_AT_CELLS,
                                            run->centres[0], run->fields.fractions, NULL));
    for (int32_t n = 0; n < run->count; ++n) {
        assert_near(run->fields.fractions[n],
                    fmin(fmax(0.5 - 6.0 * run->fields.values[n], 0.0), 1.0), 1e-11);
    }
    fill_from_values(run, (host_body){PLANE_CORE, {0.0, 0.3, 0.0}, .normal = {0.0, 1.0, 0.0}},
                     false, PPIC_AT_NODES);
    assert_near(sum_host(run, false), 0.3, 1e-12);
    destroy_host(run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(layers_and_merged_cells_match_the_shape_in_any_pose),
        cmocka_unit_test(two_ranks_get_what_one_does),
        cmocka_unit_test(a_drop_may_lie_across_periodic_sides),
        cmocka_unit_test(a_pool_in_the_faces_of_a_mesh_has_no_wisps),
        cmocka_unit_test(each_side_of_a_baffle_keeps_its_own_level),
    };
    return run_with_traps(tests);
}

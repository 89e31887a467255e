/* Phase change and the geometry's fields, on every kind of tree and mesh. */
#include "geometry/vector.h"
#include "lattice/host.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct surface_fields {
    double speed, converted[HOST_CELLS], distances[HOST_CELLS];
    double centroids[HOST_CELLS][3], normals[HOST_CELLS][3], wetted[HOST_FACES];
    ppic_phase_change change;
    ppic_geometry_fields geometry;
} surface_fields;

/* To be freed. */
static surface_fields *add_fields(host *run, bool has_moments, double speed)
{
    surface_fields *added = calloc(1, sizeof *added);
    assert_non_null(added);
    added->speed = speed;
    added->change = (ppic_phase_change){.speed = {&added->speed, {0, 0, 0}},
                                        .converted = {added->converted, {1, 0, 0}}};
    added->geometry = (ppic_geometry_fields){.distance = {added->distances, {1, 0, 0}},
                                             .wetted = {{added->wetted, {1, 0, 0}}}};
    for (int i = 0; i < 3; ++i) {
        added->geometry.centroid[i] = (ppic_field){&added->centroids[0][i], {3, 0, 0}};
        added->geometry.normal[i] = (ppic_field){&added->normals[0][i], {3, 0, 0}};
    }
    run->fit.method = PPIC_HIGH_ORDER;
    run->options.moments = has_moments ? &run->moments : NULL;
    run->options.phase_change = &added->change;
    run->options.geometry = &added->geometry;
    return added;
}

static host_plan plan_finer(int grid)
{
    static const int32_t sides[HOST_GRIDS] = {24, 24, 12, 16, 16, 10, 7, 8, 8};
    return (host_plan){(host_grid)grid, .side = sides[grid]};
}

/* It crosses a tree's change of level, and any axis. */
static host_body make_ball(int grid, double radius)
{
    return (host_body){
        ROUND_CORE, {0.49, has_axis((host_grid)grid) ? 0.0 : 0.51, 0.5}, .reach = radius};
}

static void a_ball_shrinks_and_grows(void **state)
{
    (void)state;
    static double expected[HOST_CELLS];
    for (int n = 0; n < 2 * HOST_GRIDS; ++n) {
        const int grid = n / 2;
        const double radii[2] = {n % 2 == 0 ? 0.28 : 0.38, n % 2 == 0 ? 0.38 : 0.28};
        host *run = create_host(plan_finer(grid));
        fill_host(run, make_ball(grid, radii[1]));
        memcpy(expected, run->fields.fractions, sizeof expected);
        fill_host(run, make_ball(grid, radii[0]));
        surface_fields *fields = add_fields(run, (grid + n) % 2 != 0, radii[1] - radii[0]);
        const double swept = compare_host(run, expected), volume = sum_host(run, false);
        const double amount = sum_host(run, true);
        double converted = 0.0;
        run->options.geometry = NULL;
        set_host_flow(run, 0.0, 0.0, 1.0);
        step_host(run, 1);
        for (int32_t cell = 0; cell < run->count; ++cell) {
            converted += fields->converted[cell];
        }
        assert_near((sum_host(run, false) - converted) / volume, 1.0, 1e-13);
        assert_near((sum_host(run, true) + run->tracer.lost) / amount, 1.0, 1e-12);
        assert_near(compare_host(run, expected) / swept, 0.0, grid <= RING_TREE ? 2e-4 : 0.015);
        free(fields);
        destroy_host(run);
    }
}

static int32_t find_beside(const host *run, int32_t face, int side)
{
    return run->tree != NULL ? run->faces[face].leaves[side]
                             : (side == 0 ? run->owners : run->neighbours)[face];
}

/* How far their wetted shares are from their cells' fractions. */
static double measure_pure_faces(const host *run, const surface_fields *fields)
{
    double worst = 0.0;
    for (int32_t face = 0; face < run->face_count; ++face) {
        for (int side = 0; side < 2; ++side) {
            const int32_t cell = find_beside(run, face, side);
            if (cell >= 0 && !is_mixed_share(run->fields.fractions[cell])) {
                worst = fmax(worst, fabs(fields->wetted[face] - run->fields.fractions[cell]));
            }
        }
    }
    return worst;
}

/* By the divergence theorem, a cell's wetted faces and its patch close. */
static double measure_gap(const host *run, const surface_fields *fields, int32_t cell)
{
    double sum[3] = {0.0, 0.0, 0.0}, across[3], size = 0.0;
    for (int32_t face = 0; face < run->face_count; ++face) {
        const int32_t from = find_beside(run, face, 0), to = find_beside(run, face, 1);
        double area[3] = {0.0, 0.0, 0.0};
        if (run->tree != NULL) {
            area[run->faces[face].axis] = run->faces[face].area;
        }
        for (int32_t k = run->starts[face]; run->mesh != NULL && k < run->starts[face + 1]; ++k) {
            const int32_t next = k + 1 < run->starts[face + 1] ? k + 1 : run->starts[face];
            cross(run->points[run->corners[k]], run->points[run->corners[next]], across);
            for (int i = 0; i < 3; ++i) {
                area[i] += 0.5 * across[i];
            }
        }
        for (int i = 0; i < 3; ++i) {
            sum[i] += ((to == cell) - (from == cell)) * fields->wetted[face] * area[i];
        }
        size = from == cell || to == cell ? fmax(size, sqrt(dot3(area, area))) : size;
    }
    cross(sum, fields->normals[cell], across);
    return dot3(sum, fields->normals[cell]) < -0.01 * size ? 1.0
                                                           : sqrt(dot3(across, across)) / size;
}

static void the_fields_are_those_of_the_ball(void **state)
{
    (void)state;
    for (int n = 0; n < 2 * HOST_GRIDS; ++n) {
        const int grid = n / 2;
        const host_body ball = make_ball(grid, 0.36);
        host *run = create_host(plan_finer(grid));
        fill_host(run, ball);
        /* That is quick but rough on a mesh. The exact fill of tetrahedra takes too long. */
        if (run->mesh != NULL && grid != TETRAHEDRA) {
            assert_ok(try_to_fill_host(run, ball, run->moments.moments));
        }
        surface_fields *fields = add_fields(run, n % 2 != 0, 0.0);
        set_host_flow(run, 0.0, 0.0, 0.0);
        step_host(run, 1);
        double distance = 0.0, centroid = 0.0, gap = 0.0;
        for (int32_t cell = 0; cell < run->count; ++cell) {
            const double exact = find_core_gap(run, &ball, run->centres[cell]) - ball.reach;
            assert_true(fields->converted[cell] == 0.0);
            if (fabs(exact) * run->plan.side < 1.5) {
                distance = fmax(distance, fabs(fields->distances[cell] - exact));
            }
            if (fabs(run->fields.fractions[cell] - 0.5) < 0.499) {
                centroid = fmax(centroid, fabs(find_core_gap(run, &ball, fields->centroids[cell]) -
                                               ball.reach));
                gap = grid != RING_TREE ? fmax(gap, measure_gap(run, fields, cell)) : 0.0;
            }
        }
        assert_near(distance * run->plan.side, 0.0,
                    count_dimensions(run->plan.grid) == 2 ? 1e-3 : 0.03);
        assert_near(centroid * run->plan.side, 0.0, 0.13);
        assert_near(gap, 0.0, grid < HEXAHEDRA ? 0.015 : 0.06);
        assert_near(measure_pure_faces(run, fields), 0.0, 1e-12);
        free(fields);
        destroy_host(run);
    }
}

static void a_front_leaves_the_faces_in_which_it_lies(void **state)
{
    (void)state;
    for (int grid = 0; grid <= HEXAHEDRA; ++grid) {
        host_plan plan = plan_small(grid);
        plan.is_regular = !is_tree(plan.grid);
        plan.side = plan.side == 6 ? 8 : plan.side;
        host *run = create_host(plan);
        for (int32_t cell = 0; cell < run->count; ++cell) {
            run->fields.fractions[cell] = run->centres[cell][0] < 0.5;
        }
        surface_fields *fields = add_fields(run, grid % 2 != 0, 0.11);
        const double volume = sum_host(run, false);
        set_host_flow(run, 0.0, 0.0, 0.0);
        step_host(run, 1);
        for (int32_t cell = 0; cell < run->count; ++cell) {
            const double exact = run->centres[cell][0] - 0.5;
            if (fabs(exact) * plan.side < 2.0) {
                assert_near(fields->distances[cell], exact, 1e-12);
            }
            assert_near(fields->centroids[cell][0], 0.5 * fields->normals[cell][0], 1e-12);
        }
        run->flow.time_step = 1.0;
        step_host(run, 1);
        assert_near(sum_host(run, false) / volume, 1.22, 1e-7);
        free(fields);
        destroy_host(run);
    }
}

static void two_ranks_agree_with_one(void **state)
{
    (void)state;
    for (int n = 0; n < 2 * HOST_GRIDS; ++n) {
        host *runs[3] = {create_host(plan_small(n / 2))};
        surface_fields *fields[3];
        fill_host(runs[0], make_ball(n / 2, 0.33));
        set_host_flow(runs[0], 0.3, 0.0, 0.1);
        for (int k = 0; k < 3; ++k) {
            runs[k] = k > 0 ? take_host_part(runs[0], k - 1) : runs[0];
            fields[k] = add_fields(runs[k], n % 2 != 0, n / 2 % 2 == n % 2 ? 0.7 : -0.7);
        }
        step_host(runs[0], 1);
        step_host_parts(runs + 1);
        const double tolerance = runs[0]->tree != NULL ? 0.0 : 1e-6;
        for (int k = 2; k >= 0; --k) {
            for (int32_t cell = 0; k > 0 && cell < runs[k]->owned_count; ++cell) {
                const int32_t same = runs[k]->originals[cell];
                assert_near(runs[k]->fields.fractions[cell], runs[0]->fields.fractions[same],
                            tolerance);
                assert_near(fields[k]->converted[cell], fields[0]->converted[same], tolerance);
                assert_near(fields[k]->distances[cell], fields[0]->distances[same],
                            10.0 * tolerance);
            }
            free(fields[k]);
            destroy_host(runs[k]);
        }
    }
}

static void faces_have_one_array_and_a_bad_speed_names_its_cell(void **state)
{
    (void)state;
    host *run = create_host(plan_small(LAYER));
    fill_host(run, make_ball(LAYER, 0.3));
    set_host_flow(run, 0.0, 0.0, 0.1);
    surface_fields *fields = add_fields(run, false, signalling_nan());
    int32_t fault[2];
    assert_int_equal(try_host_step(run, &run->options), PPIC_NOT_FINITE);
    assert_ok(ppic_mesh_get_fault(run->mesh, fault));
    assert_true(is_mixed_share(run->fields.fractions[fault[0]]));
    fields->geometry.wetted[2] = (ppic_field){run->forces, {1, 0, 0}};
    assert_int_equal(try_host_step(run, &run->options), PPIC_BAD_OPTION);
    free(fields);
    destroy_host(run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_ball_shrinks_and_grows),
        cmocka_unit_test(the_fields_are_those_of_the_ball),
        cmocka_unit_test(a_front_leaves_the_faces_in_which_it_lies),
        cmocka_unit_test(two_ranks_agree_with_one),
        cmocka_unit_test(faces_have_one_array_and_a_bad_speed_names_its_cell)};
    return run_with_traps(tests);
}

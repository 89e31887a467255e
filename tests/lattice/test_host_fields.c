/* The moments' way into trees and meshes, and what comes out beside them. */
#include "lattice/host.h"

#include <float.h>
#include <math.h>
#include <string.h>

static host *create_small(int grid)
{
    return create_host(plan_small(grid));
}

static host_body make_ball(int grid, double radius)
{
    return (host_body){
        ROUND_CORE, {0.46, has_axis((host_grid)grid) ? 0.0 : 0.53, 0.48}, .reach = radius};
}

static host_body make_film(double thickness)
{
    return (host_body){
        PLANE_CORE, {0.48, 0.5, 0.5}, .reach = 0.5 * thickness, .normal = {0.96, 0.28, 0.0}};
}

/* ---- Filling -------------------------------------------------------------------------------- */

/* The liquid's integrals of 1 and of x to zz, from a point. */
static void sum_moments(const host *run, const double origin[3], double sums[10])
{
    memset(sums, 0, 10 * sizeof *sums);
    for (int32_t n = 0; n < run->count; ++n) {
        const double fraction = run->fields.fractions[n], volume = run->volumes[n];
        double own[9], arm[3];
        for (int k = 0; k < 9; ++k) {
            own[k] = run->fields.moments[n][k] + fraction * run->means[n][k];
        }
        sums[0] += volume * fraction;
        for (int i = 0; i < 3; ++i) {
            arm[i] = run->centres[n][i] - origin[i];
            sums[1 + i] += volume * (own[i] + fraction * arm[i]);
        }
        for (int k = 0; k < 6; ++k) {
            const int i = MOMENT_AXES[k][0], j = MOMENT_AXES[k][1];
            sums[4 + k] += volume * (own[3 + k] + own[i] * arm[j] + own[j] * arm[i] +
                                     fraction * arm[i] * arm[j]);
        }
    }
}

/* Of the part of a sphere or a disc between two radii. */
static void assert_round_moments(const host *run, const host_body *body, double tolerance)
{
    const host_grid grid = run->plan.grid;
    const int count = count_dimensions(grid), power = has_axis(grid) ? 3 : count;
    const double outer = body->radius + body->reach, inner = fmax(body->radius - body->reach, 0.0);
    const double size = pow(outer, power) - pow(inner, power);
    const double spread = (pow(outer, power + 2) - pow(inner, power + 2)) / size / (power + 2);
    const double share = has_axis(grid) ? find_depth(grid, 1.0) / (2.0 * PI) : 1.0;
    double sums[10];
    sum_moments(run, body->centre, sums);
    assert_near(sums[0] / (share * size * (power == 3 ? 4.0 / 3.0 : 1.0) * PI), 1.0, tolerance);
    for (int i = 0; i < count; ++i) {
        const bool is_radial = has_axis(grid) && i == 1;
        const double mean =
            is_radial ? 3.0 * PI / 16.0 * (pow(outer, 4) - pow(inner, 4)) / size : 0.0;
        assert_near(sums[1 + i] / sums[0], mean, tolerance * outer);
    }
    for (int k = 0; k < 6; ++k) {
        const int i = MOMENT_AXES[k][0], j = MOMENT_AXES[k][1];
        const double times = i != j ? 0.0 : has_axis(grid) && i == 1 ? 2.0 : 1.0;
        assert_near(j < count ? sums[4 + k] / sums[0] / spread : times, times, tolerance);
    }
}

/* What is thin takes long to fill in a mesh's cells, so it is left to trees and to the next test.
 */
static void the_cells_moments_add_up_to_those_of_round_bodies(void **state)
{
    (void)state;
    static const host_grid grids[] = {QUADTREE, RING_TREE, OCTREE, WEDGE, MERGED};
    for (size_t k = 0; k < sizeof grids / sizeof *grids; ++k) {
        const int grid = (int)grids[k];
        const host_plan plan = plan_small(grid);
        host *run = create_host(plan);
        host_body bodies[3] = {make_ball(grid, 0.13), make_ball(grid, 0.03),
                               make_ball(grid, 0.005)};
        bodies[2].radius = 0.3;
        for (int n = 0; n < (grid == OCTREE ? 2 : is_tree(plan.grid) ? 3 : 1); ++n) {
            assert_ok(try_to_fill_host(run, bodies[n], run->moments.moments));
            assert_round_moments(run, &bodies[n], 1e-5);
        }
        destroy_host(run);
    }
}

static double slanted_film(const double point[3], void *context)
{
    (void)context;
    return fabs(0.96 * (point[0] - 0.48) + 0.28 * (point[1] - 0.5)) - 0.01;
}

static void a_film_in_boxes_has_the_moments_that_it_has_on_a_block(void **state)
{
    (void)state;
    enum { SIDE = 2, CELLS = SIDE * SIDE * SIDE };
    static const double nodes[SIDE + 1] = {0.0, 0.5, 1.0}, across[2] = {0.0, 1.0};
    static const host_grid grids[] = {QUADTREE, RING_TREE, OCTREE, LAYER, HEXAHEDRA};
    ppic_workspace *workspace = NULL;
    assert_ok(ppic_workspace_create(&workspace));
    for (size_t n = 0; n < sizeof grids / sizeof *grids; ++n) {
        const bool is_flat = count_dimensions(grids[n]) == 2;
        const ppic_block block = {.hi = {SIDE, SIDE, is_flat ? 1 : SIDE},
                                  .nodes = {nodes, nodes, is_flat ? across : nodes},
                                  .axisymmetry = has_axis(grids[n]) ? PPIC_ABOUT_X : PPIC_NO_AXIS};
        double expected[10][CELLS];
        ppic_field fields[10];
        for (int k = 0; k < 10; ++k) {
            fields[k] = (ppic_field){expected[k], {1, SIDE, (ptrdiff_t)SIDE * SIDE}};
        }
        assert_ok(ppic_fill_moments(workspace, &block, &(ppic_shape){slanted_film, NULL}, fields,
                                    fields + 1));
        host *run = create_host((host_plan){grids[n], SIDE, .is_regular = true});
        assert_ok(try_to_fill_host(run, make_film(0.02), run->moments.moments));
        for (int32_t cell = 0; cell < run->count; ++cell) {
            assert_near(run->fields.fractions[cell], expected[0][cell], 1e-9);
            for (int k = 0; k < 9; ++k) {
                assert_near(run->fields.moments[cell][k], expected[1 + k][cell], 1e-7);
            }
        }
        destroy_host(run);
    }
    ppic_workspace_destroy(workspace);
}

static void a_mesh_is_filled_alike_in_any_units_and_at_any_turn(void **state)
{
    (void)state;
    static host_fields exact;
    random_stream stream = {2};
    for (int grid = LAYER; grid < MERGED; ++grid) {
        motion move = {.scale = grid % 2 == 0 ? 3e-7 : 7e5};
        random_rotation(&stream, move.axes);
        move.shift[2] = 100.0 * move.scale;
        host *run = create_host((host_plan){(host_grid)grid, 2, .move = &move});
        host_body body = make_film(1.6);
        body.centre[0] = -0.55;
        fill_host(run, body);
        exact = run->fields;
        assert_ok(try_to_fill_host(run, body, run->moments.moments));
        for (int32_t n = 0; n < run->count; ++n) {
            assert_near(run->fields.fractions[n], exact.fractions[n], 1e-9);
            for (int k = 0; k < 9; ++k) {
                assert_near(run->fields.moments[n][k], exact.moments[n][k],
                            1e-7 * pow(move.scale, k < 3 ? 1.0 : 2.0));
            }
        }
        destroy_host(run);
    }
}

static void a_step_of_no_length_finds_the_moments_from_the_fractions(void **state)
{
    (void)state;
    static host_fields exact;
    for (int grid = 0; grid < HOST_GRIDS; ++grid) {
        /* The stencil's fit must resolve it. A tree's walls are mirrors, so there it keeps off
         * them. */
        host_plan plan = plan_small(grid);
        host_body body = make_ball(grid, is_tree(plan.grid) ? 0.35 : 3.0);
        body.centre[0] -= is_tree(plan.grid) ? 0.0 : 2.9;
        plan.side = is_tree(plan.grid) ? 16 : plan.side;
        host *run = create_host(plan);
        fill_host(run, body);
        exact = run->fields;
        memset(run->fields.moments, 0, sizeof run->fields.moments);
        step_host(run, 1);
        assert_memory_equal(run->fields.fractions, exact.fractions, sizeof exact.fractions);
        double misses[2] = {0.0, 0.0}, sizes[2] = {0.0, 0.0};
        for (int32_t n = 0; n < run->count; ++n) {
            assert_near(run->fields.kinds[n], is_mixed_share(exact.fractions[n]), 0.0);
            for (int k = 0; k < 9; ++k) {
                misses[k >= 3] += fabs(run->fields.moments[n][k] - exact.moments[n][k]);
                sizes[k >= 3] += fabs(exact.moments[n][k]);
            }
        }
        assert_near(misses[0] / sizes[0], 0.0, 0.02);
        assert_near(misses[1] / sizes[1], 0.0, 0.03);
        destroy_host(run);
    }
}

/* ---- Bad moments ---------------------------------------------------------------------------- */

enum { AS_FLOATS, AT_RANDOM, HUGE_ONES, SPOILS };

static void spoil_moments(host *run, int how, random_stream *stream)
{
    for (int32_t n = 0; n < 9 * run->count; ++n) {
        double *moment = &run->fields.moments[n / 9][n % 9];
        const double size = how == HUGE_ONES ? ldexp(DBL_MAX, -random_below(stream, 2000))
                                             : random_log_uniform(stream, 1e-5, 1e-1);
        *moment =
            how == AS_FLOATS ? (double)(float)*moment : size * random_uniform(stream, -1.0, 1.0);
        *moment = is_mixed_share(run->fields.fractions[n / 9]) ? *moment : signalling_nan();
    }
}

static void moments_that_no_shape_has_are_used_as_far_as_they_make_sense(void **state)
{
    (void)state;
    static host_fields start, sound;
    random_stream stream = {11};
    for (int grid = 0; grid < HOST_GRIDS; ++grid) {
        host *run = create_small(grid);
        fill_host(run, make_ball(grid, count_dimensions(run->plan.grid) == 2 ? 0.3 : 0.14));
        set_host_flow(run, 1.0, 0.0, 0.04);
        start = run->fields;
        const double volume = sum_host(run, false);
        step_host(run, 1);
        sound = run->fields;
        for (int how = 0; how < SPOILS; ++how) {
            run->fields = start;
            run->options.step_index = 0;
            run->moments.breaking_thickness = how == AS_FLOATS ? -1.0 : 0.0;
            spoil_moments(run, how, &stream);
            step_host(run, 1);
            assert_near(sum_host(run, false) / volume, 1.0, 1e-13);
            if (how == AS_FLOATS) {
                assert_near(compare_host(run, sound.fractions) / volume, 0.0, 1e-6);
            }
            for (int32_t n = 0; n < run->count; ++n) {
                assert_near(run->fields.fractions[n], 0.5, 0.5 + PPIC_FRACTION_TOLERANCE);
                for (int k = 0; k < 9 && is_mixed_share(run->fields.fractions[n]); ++k) {
                    assert_near(run->fields.moments[n][k], 0.0, 1.0 / run->plan.side);
                }
            }
        }
        destroy_host(run);
    }
}

static void assert_step_refused(host *run, ppic_status expected)
{
    static host_fields before;
    before = run->fields;
    assert_int_equal(try_host_step(run, &run->options), expected);
    assert_memory_equal(&run->fields, &before, sizeof before);
}

static void assert_arrays_refused(host *run, int k, ppic_field field, ppic_status expected)
{
    static host_fields before;
    const ppic_field sound = run->moments.moments[k];
    before = run->fields;
    run->moments.moments[k] = field;
    assert_step_refused(run, expected);
    assert_int_equal(try_to_fill_host(run, make_ball(LAYER, 0.1), run->moments.moments), expected);
    assert_memory_equal(&run->fields, &before, sizeof before);
    run->moments.moments[k] = sound;
}

static void bad_moments_and_arrays_are_refused_and_change_nothing(void **state)
{
    (void)state;
    static host_fields start, expected;
    for (int grid = QUADTREE; grid <= LAYER; grid += LAYER - QUADTREE) {
        host *run = create_small(grid);
        host_fields *fields = &run->fields;
        fill_host(run, make_ball(grid, 0.3));
        set_host_flow(run, 1.0, 0.0, 0.02);
        start = *fields;
        step_host(run, 1);
        expected = *fields;
        *fields = start;
        int32_t cell = run->count - 1, fault[2];
        while (!is_mixed_share(fields->fractions[cell])) {
            --cell;
        }
        for (int n = 0; n < 2; ++n) {
            fields->moments[cell][4 * n] = n == 0 ? signalling_nan() : -(double)INFINITY;
            assert_step_refused(run, PPIC_NOT_FINITE);
            assert_ok(run->tree != NULL ? ppic_tree_get_fault(run->tree, fault)
                                        : ppic_mesh_get_fault(run->mesh, fault));
            assert_int_equal(fault[0], cell);
            *fields = start;
        }
        assert_arrays_refused(run, 4, run->moments.moments[1], PPIC_SHARED_ARRAY);
        assert_arrays_refused(run, 0, (ppic_field){fields->fractions, {1, 0, 0}},
                              PPIC_SHARED_ARRAY);
        assert_arrays_refused(run, 3, (ppic_field){&fields->moments[0][3], {0, 0, 0}},
                              PPIC_SHARED_ARRAY);
        assert_arrays_refused(run, run->tree != NULL ? 6 : 8, (ppic_field){NULL, {1, 0, 0}},
                              PPIC_NULL_POINTER);
        assert_int_equal(try_to_fill_host(run, make_ball(grid, 0.1), NULL), PPIC_NULL_POINTER);
        assert_int_equal(try_to_fill_host(run, make_ball(grid, NAN), run->moments.moments),
                         PPIC_NOT_FINITE);
        run->moments.size.data = fields->values;
        assert_step_refused(run, PPIC_SHARED_ARRAY);
        run->moments.size.data = fields->sizes;

        /* A flat tree needs none along z. */
        for (int k = 0; run->tree != NULL && k < 9; ++k) {
            if (k == 2 || (k >= 3 && MOMENT_AXES[k - 3][1] == 2)) {
                run->moments.moments[k].data = NULL;
            }
        }
        run->options.step_index = 0;
        step_host(run, 1);
        assert_memory_equal(fields->fractions, expected.fractions, sizeof expected.fractions);
        destroy_host(run);
    }
}

/* ---- What a step tells ---------------------------------------------------------------------- */

/* The share of the scarcer phase that is in cells of this kind, and the mean of their sizes. */
static double weigh_kind(const host *run, int kind, double *size)
{
    double whole = 0.0, weight = DBL_MIN;
    *size = 0.0;
    for (int32_t n = 0; n < run->count; ++n) {
        const double fraction = run->fields.fractions[n];
        const double volume = run->volumes[n] * (kind < 0 ? 1.0 - fraction : fraction);
        whole += volume;
        weight += run->fields.kinds[n] == kind ? volume : 0.0;
        *size += run->fields.kinds[n] == kind ? volume * run->fields.sizes[n] : 0.0;
    }
    *size /= weight;
    return weight / whole;
}

static void assert_told(host *run, host_body body, int kind, double size, double area)
{
    double mean = 0.0;
    fill_host(run, body);
    step_host(run, 1);
    const double share = weigh_kind(run, body.is_gas ? -kind : kind, &mean);
    assert_near(share, 1.0, 0.05);
    assert_near(mean / size, 1.0, 0.05);
    assert_near(measure_drawn_area(run) / area, 1.0, 0.08);
}

static void films_threads_and_beads_are_named_measured_and_drawn(void **state)
{
    (void)state;
    for (int grid = 0; grid < HOST_GRIDS; ++grid) {
        host *run = create_small(grid);
        const bool is_flat = count_dimensions(run->plan.grid) == 2;
        const double depth = is_flat ? find_depth(run->plan.grid, 0.5) : 1.0;
        host_body film = make_film(0.01), bead = make_ball(LAYER, 0.2 / run->plan.side);
        film.is_gas = grid % 2 == 1;
        bead.is_gas = grid % 2 == 0;
        assert_told(run, film, PPIC_FILM, 0.01, 2.0 * depth / film.normal[0]);
        const double radius = bead.reach;
        assert_told(run, bead, PPIC_BEAD, radius,
                    is_flat ? 2.0 * PI * radius * find_depth(run->plan.grid, bead.centre[1])
                            : 4.0 * PI * radius * radius);
        if (!is_flat) {
            const host_body thread = {
                LINE_CORE, {0.46, 0.53, 0.48}, .reach = 0.02, .normal = {0.96, 0.0, 0.28}};
            assert_told(run, thread, PPIC_THREAD, 0.02, 2.0 * PI * 0.02 / thread.normal[0]);
        }
        destroy_host(run);
    }
}

/* What a host that has only the fractions can do with a grid. */
static double use_older_calls(host *run, int call)
{
    ppic_step_options plain = run->options;
    double *fractions = run->fields.fractions;
    plain.moments = NULL;
    if (call == 0) {
        assert_ok(try_host_step(run, &plain));
        return measure_drawn_area(run);
    }
    assert_ok(run->tree != NULL ? ppic_tree_reconstruct(run->tree, fractions, &plain)
                                : ppic_mesh_reconstruct(run->mesh, fractions, &run->fit));
    const double area = measure_drawn_area(run);
    if (call == 2 && run->mesh != NULL) {
        assert_ok(ppic_mesh_advect(run->mesh, &run->flow, &run->fit, fractions, NULL));
    }
    return area;
}

/* Each call must do what it does on a grid that has never seen moments, and the other way round. */
static void calls_with_and_without_moments_leave_each_other_nothing(void **state)
{
    (void)state;
    for (int n = 0; n < 6; ++n) {
        const int grid = n < 3 ? QUADTREE : LAYER;
        host *run = create_small(grid), *fresh = create_small(grid);
        fill_host(run, make_film(0.02));
        set_host_flow(run, 1.0, 0.0, 0.02);
        set_host_flow(fresh, 1.0, 0.0, 0.02);
        step_host(run, 2);
        fresh->fields = run->fields;
        assert_near(use_older_calls(run, n % 3), use_older_calls(fresh, n % 3), 0.0);
        reopen_host(fresh);
        step_host(run, 1);
        step_host(fresh, 1);
        assert_memory_equal(&run->fields, &fresh->fields, sizeof run->fields);
        destroy_host(run);
        destroy_host(fresh);
    }
}

/* A host may move its contact lines before it writes the step's picture. */
static void new_contact_angles_leave_the_drawing_as_it_is(void **state)
{
    (void)state;
    static double angles[HOST_FACES];
    host *run = create_small(LAYER);
    fill_host(run, make_film(0.02));
    step_host(run, 1);
    const double area = measure_drawn_area(run);
    for (int32_t face = 0; face < run->face_count; ++face) {
        angles[face] = 1.0;
    }
    assert_ok(ppic_mesh_set_contact_angles(run->mesh, angles));
    assert_near(measure_drawn_area(run), area, 0.0);
    destroy_host(run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_cells_moments_add_up_to_those_of_round_bodies),
        cmocka_unit_test(a_film_in_boxes_has_the_moments_that_it_has_on_a_block),
        cmocka_unit_test(a_mesh_is_filled_alike_in_any_units_and_at_any_turn),
        cmocka_unit_test(a_step_of_no_length_finds_the_moments_from_the_fractions),
        cmocka_unit_test(moments_that_no_shape_has_are_used_as_far_as_they_make_sense),
        cmocka_unit_test(bad_moments_and_arrays_are_refused_and_change_nothing),
        cmocka_unit_test(films_threads_and_beads_are_named_measured_and_drawn),
        cmocka_unit_test(calls_with_and_without_moments_leave_each_other_nothing),
        cmocka_unit_test(new_contact_angles_leave_the_drawing_as_it_is)};
    return run_with_traps(tests);
}

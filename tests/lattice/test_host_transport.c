/* Steps that carry moments, on every kind of tree and mesh. */
#include "lattice/host.h"

#include <math.h>
#include <string.h>

/* It crosses a tree's change of level, and any axis. */
static host_body make_shell(int grid)
{
    const bool is_flat = count_dimensions((host_grid)grid) == 2;
    return (host_body){ROUND_CORE,
                       {0.46, has_axis((host_grid)grid) ? 0.0 : 0.53, 0.48},
                       is_flat ? 0.33 : 0.18,
                       .reach = is_flat ? 0.01 : 0.02};
}

/* From wall to wall. */
static host_body make_film(double x)
{
    return (host_body){PLANE_CORE, {x, 0.5, 0.5}, .reach = 0.012, .normal = {0.96, 0.28, 0.0}};
}

static host *start_shell(host_plan plan, double time_step)
{
    host *run = create_host(plan);
    fill_host(run, make_shell((int)plan.grid));
    set_host_flow(run, 1.0, 0.0, time_step);
    return run;
}

/* Returns the shape's error, as a share of its volume. */
static double go_there_and_back(host *run, double period, int steps)
{
    static double start[HOST_CELLS];
    memcpy(start, run->fields.fractions, sizeof start);
    const double volume = sum_host(run, false);
    for (int step = 0; step < steps; ++step) {
        set_host_flow(run, cos(PI * (step + 0.5) / steps), 0.0, period / steps);
        step_host(run, 1);
    }
    assert_near(sum_host(run, false) / volume, 1.0, 1e-13);
    return compare_host(run, start) / volume;
}

/* A vortex draws a disc out thinner than a cell. In 3D it bends what is thin from the start. */
static void thin_liquid_comes_back_five_times_better(void **state)
{
    (void)state;
    for (int grid = 0; grid < HOST_GRIDS; ++grid) {
        host_plan plan = plan_small(grid);
        const bool is_flat = count_dimensions(plan.grid) == 2;
        plan.side = is_flat ? 16 : grid == POLYHEDRA ? 6 : grid == OCTREE ? 8 : plan.side;
        double errors[2];
        for (int has_moments = 0; has_moments < 2; ++has_moments) {
            host *run = create_host(plan);
            run->options.tracer_count = 0;
            run->options.moments = has_moments ? &run->moments : NULL;
            const host_body disc = {ROUND_CORE, {0.5, 0.75, 0.0}, .reach = 0.15};
            fill_host(run, is_flat ? disc : plan.side == 8 ? make_shell(grid) : make_film(0.5));
            errors[has_moments] = go_there_and_back(run, is_flat ? 4.0 : 0.3, is_flat ? 48 : 4);
            destroy_host(run);
        }
        assert_near(errors[1] / errors[0], 0.0, 0.2);
    }
}

static void assert_part_agrees(const host *part, const host *whole)
{
    /* A mesh's sums follow the order of its faces, and each fit magnifies their rounding. */
    const double tolerance = whole->tree != NULL ? 0.0 : 1e-6;
    const host_fields *own = &part->fields;
    for (int32_t n = 0; n < part->owned_count; ++n) {
        const int32_t cell = part->originals[n];
        assert_near(own->fractions[n], whole->fields.fractions[cell], tolerance);
        assert_near(own->fractions[n] * (own->values[n] - whole->fields.values[cell]), 0.0,
                    tolerance);
        assert_near(own->values[n], 1.5, 0.5);
        for (int k = 0; k < 9; ++k) {
            assert_near(own->moments[n][k], whole->fields.moments[cell][k], tolerance);
        }
    }
}

/* Then a periodic tree, and layers that lie askew. */
static void long_steps_keep_the_totals_and_agree_on_two_ranks(void **state)
{
    (void)state;
    static const host_grid more[] = {QUADTREE, LAYER, WEDGE};
    random_stream stream = {5};
    for (int n = 0; n < HOST_GRIDS + 3; ++n) {
        host_plan plan = plan_small(n < HOST_GRIDS ? n : (int)more[n - HOST_GRIDS]);
        motion turn = stay_put();
        random_rotation(&stream, turn.axes);
        plan.move = n > HOST_GRIDS ? &turn : NULL;
        plan.ends = n == HOST_GRIDS ? PPIC_SIDE_PERIODIC : PPIC_SIDE_WALL;
        host *whole = start_shell(plan, 0.0);
        const double cells = count_dimensions(plan.grid) == 2 ? 1.2
                             : plan.grid == TETRAHEDRA        ? 0.4
                                                              : 0.7;
        set_host_flow(whole, 1.0, n == HOST_GRIDS ? 1.5 : 0.0, cells / plan.side);
        host *parts[2] = {take_host_part(whole, 0), take_host_part(whole, 1)};
        const double totals[2] = {sum_host(whole, false), sum_host(whole, true)};
        for (int step = 0; step < (count_dimensions(plan.grid) == 2 ? 3 : 1); ++step) {
            step_host(whole, 1);
            step_host_parts(parts);
        }
        assert_true(whole->report.substeps > 1);
        for (int k = 0; k < 2; ++k) {
            assert_near(sum_host(whole, k) / totals[k], 1.0, 1e-13);
            assert_near((sum_host(parts[0], k) + sum_host(parts[1], k)) / totals[k], 1.0, 1e-13);
        }
        for (int rank = 0; rank < 2; ++rank) {
            assert_part_agrees(parts[rank], whole);
            destroy_host(parts[rank]);
        }
        destroy_host(whole);
    }
}

static void a_restart_from_the_fields_has_the_same_bits(void **state)
{
    (void)state;
    static host_fields saved, expected;
    for (int grid = 0; grid < HOST_GRIDS; ++grid) {
        host *run = start_shell(plan_small(grid), 0.03);
        run->options.divergence = grid % 4 == 1 ? PPIC_EXPANSION : PPIC_RESIDUAL;
        run->fit.method = grid % 3 == 0 && grid != TETRAHEDRA ? PPIC_HIGH_ORDER
                          : grid % 3 == 1                     ? PPIC_PLIC
                                                              : PPIC_REFINED;
        step_host(run, 1);
        saved = run->fields;
        step_host(run, 1);
        expected = run->fields;
        run->fields = saved;
        run->options.step_index = 1;
        reopen_host(run);
        step_host(run, 1);
        assert_memory_equal(&run->fields, &expected, sizeof expected);
        destroy_host(run);
    }
}

/* The gas of one is the liquid of the other, which also has other units and lies elsewhere. */
static void phases_units_and_places_are_all_alike(void **state)
{
    (void)state;
    for (int grid = 0; grid < HOST_GRIDS; ++grid) {
        host_plan plan = plan_small(grid);
        host *run = start_shell(plan, 0.03);
        motion move = stay_put();
        move.scale = grid % 2 == 0 ? 3e-7 : 7e5;
        move.shift[0] = 100.0 * move.scale;
        move.shift[1] = has_axis(plan.grid) ? 0.0 : -30.0 * move.scale;
        plan.move = &move;
        host *other = create_host(plan);
        host_body bubble = make_shell(grid);
        bubble.is_gas = true;
        fill_host(other, bubble);
        set_host_flow(other, 1.0, 0.0, 0.03);
        step_host(run, 2);
        step_host(other, 2);
        for (int32_t n = 0; n < run->count; ++n) {
            other->fields.fractions[n] = 1.0 - other->fields.fractions[n];
        }
        assert_near(compare_host(run, other->fields.fractions) / sum_host(run, false), 0.0, 1e-6);
        destroy_host(run);
        destroy_host(other);
    }
}

/* Returns the error after a drift along x, as a share of the volume. Gas enters behind it. */
static double drift_body(host_plan plan, host_body body, double distance, int steps)
{
    static double expected[HOST_CELLS];
    host *run = create_host(plan);
    body.centre[0] += distance;
    fill_host(run, body);
    memcpy(expected, run->fields.fractions, sizeof expected);
    const double volume = sum_host(run, false);
    body.centre[0] -= distance;
    fill_host(run, body);
    run->flow.inflow = run->inflow;
    set_host_flow(run, 0.0, 1.0, distance / steps);
    step_host(run, steps);
    const double error = compare_host(run, expected) / volume;
    destroy_host(run);
    return error;
}

static void films_slide_along_walls_and_through_the_ends(void **state)
{
    (void)state;
    for (int grid = 0; grid < HOST_GRIDS; ++grid) {
        host_plan plan = plan_small(grid);
        plan.ends = PPIC_SIDE_INFLOW;
        /* The flow would cross the polyhedra's ragged sides. */
        if (grid != POLYHEDRA) {
            assert_near(drift_body(plan, make_film(0.75), 0.2, 2), 0.0, 1e-3);
        }
        if (is_tree(plan.grid) && grid != OCTREE) {
            host_body shell = make_shell(grid);
            shell.centre[0] = 0.6;
            plan.ends = PPIC_SIDE_PERIODIC;
            assert_near(drift_body(plan, shell, 0.5, 5), 0.0, 0.05);
        }
    }
}

/* Most of these cells touch the inlet only at an edge or a point. */
static void a_film_beside_an_inlet_of_tetrahedra_stays_a_film(void **state)
{
    (void)state;
    const host_body film = {
        PLANE_CORE, {0.175, 0.5, 0.5}, .reach = 0.012, .normal = {1.0, 0.0, 0.0}};
    assert_near(drift_body(plan_small(TETRAHEDRA), film, 0.15, 3), 0.0, 0.15);
}

static void a_film_in_the_first_cells_of_an_inlet_stays_a_film(void **state)
{
    (void)state;
    const host_body film = {
        PLANE_CORE, {0.03, 0.5, 0.5}, .reach = 0.004, .normal = {1.0, 0.0, 0.0}};
    for (int grid = 0; grid < HOST_GRIDS; ++grid) {
        host_plan plan = plan_small(grid);
        plan.ends = PPIC_SIDE_INFLOW;
        if (grid != POLYHEDRA) {
            assert_near(drift_body(plan, film, 0.2, 8), 0.0, 1e-3);
        }
    }
}

static void liquid_enters_behind_a_flat_front(void **state)
{
    (void)state;
    static double expected[HOST_CELLS], entering = 1.25;
    for (int grid = 0; grid < HOST_GRIDS; ++grid) {
        if (grid == POLYHEDRA) {
            continue; /* Their inlet is ragged. */
        }
        host_plan plan = plan_small(grid);
        plan.ends = PPIC_SIDE_INFLOW;
        host *run = create_host(plan);
        host_body slab = {PLANE_CORE, {0.0, 0.0, 0.0}, .reach = 0.3, .normal = {1.0, 0.0, 0.0}};
        fill_host(run, slab);
        memcpy(expected, run->fields.fractions, sizeof expected);
        const double volume = sum_host(run, false);
        memset(run->fields.fractions, 0, sizeof run->fields.fractions);
        for (int32_t face = 0; face < run->face_count; ++face) {
            run->inflow[face] = 1.0;
        }
        run->flow.inflow = run->inflow;
        run->tracer.inflow.data = &entering;
        set_host_flow(run, 0.0, 1.0, 0.3 / 7);
        step_host(run, 7);
        assert_near(sum_host(run, false) / volume, 1.0, 1e-12);
        assert_near(sum_host(run, true) / volume, entering, 1e-12);
        assert_near(compare_host(run, expected) / volume, 0.0, grid == TETRAHEDRA ? 0.03 : 0.004);
        destroy_host(run);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(thin_liquid_comes_back_five_times_better),
        cmocka_unit_test(long_steps_keep_the_totals_and_agree_on_two_ranks),
        cmocka_unit_test(a_restart_from_the_fields_has_the_same_bits),
        cmocka_unit_test(phases_units_and_places_are_all_alike),
        cmocka_unit_test(films_slide_along_walls_and_through_the_ends),
        cmocka_unit_test(a_film_beside_an_inlet_of_tetrahedra_stays_a_film),
        cmocka_unit_test(a_film_in_the_first_cells_of_an_inlet_stays_a_film),
        cmocka_unit_test(liquid_enters_behind_a_flat_front)};
    return run_with_traps(tests);
}

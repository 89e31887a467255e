/* In a whole step, a mesh's cells that lie among boxes get the fits of a block. */
#include "lattice/shapes.h"

#include <math.h>
#include <stdlib.h>

/* Far below the gap between a block's fits and a mesh's own. */
#define SAME_FIT 1e-9

static void measure_by_step(lattice *cells, int32_t method)
{
    const ppic_mesh_flow flow = {.face_fluxes = cells->fluxes};
    const ppic_step_options options = {.fit = &(ppic_fit_options){.method = method}};
    const ppic_step_arrays arrays = {cells->fractions, .curvatures = cells->curvatures};
    assert_ok(ppic_mesh_step(cells->mesh, &flow, &options, &arrays, NULL));
}

static bool is_cut(const lattice *cells, int32_t cell)
{
    return fabs(cells->fractions[cell] - 0.5) < 0.499;
}

/* Of the curvatures, in the cells that the ball cuts. */
static double find_gap_to_block(lattice_plan plan, ball *body, int32_t method)
{
    lattice *mesh = create_lattice(&plan);
    plan.route = ON_BLOCK;
    plan.warp = NULL;
    lattice *block = create_lattice(&plan);
    fill_lattice(block, ball_level, body);
    for (int32_t cell = 0; cell < mesh->count; ++cell) {
        mesh->fractions[cell] = block->fractions[cell];
    }
    measure_lattice(block, method);
    measure_by_step(mesh, method);
    double gap = 0.0;
    int count = 0;
    for (int32_t cell = 0; cell < mesh->count; ++cell) {
        count += is_cut(mesh, cell);
        const double difference = mesh->curvatures[cell] - block->curvatures[cell];
        gap = fmax(gap, is_cut(mesh, cell) ? fabs(difference) : 0.0);
    }
    assert_true(count > 20);
    destroy_lattice(mesh);
    destroy_lattice(block);
    return gap;
}

static void graded_boxes_get_the_curvatures_of_their_block(void **state)
{
    (void)state;
    lattice_plan plan = plan_lattice(ON_HEXAHEDRA, 20, 15, 15);
    grade_lattice(&plan, 0, 0.4, 1.1);
    ball body = {{7.3, 7.6, 7.4}, 4.3, 3};
    for (int n = 0; n < FITTING_METHODS; ++n) {
        assert_true(find_gap_to_block(plan, &body, fitting_methods[n]) < SAME_FIT);
    }
}

static void a_flat_mesh_may_lie_across_any_axis(void **state)
{
    (void)state;
    ball body = {{24.3, 19.6, 0.0}, 13.3, 2};
    for (int turns = 0; turns < 3; ++turns) {
        motion turn = {.scale = 1.0, .shift = {-30.5, 0.25, -7.0}};
        for (int i = 0; i < 3; ++i) {
            turn.axes[i][(i + turns) % 3] = 1.0;
        }
        lattice_plan plan = plan_lattice(ON_HEXAHEDRA, 44, 40, 1);
        plan.warp = move_point;
        plan.warp_context = &turn;
        assert_true(find_gap_to_block(plan, &body, PPIC_HIGH_ORDER) < SAME_FIT);
    }
}

/* Returns how many cut cells, of those from `first` to `last` along x, the step fits otherwise. */
static int count_other_fits(lattice *cells, int32_t method, int32_t first, int32_t last)
{
    double *staged = malloc((size_t)cells->count * sizeof *staged);
    assert_non_null(staged);
    measure_lattice(cells, method);
    for (int32_t cell = 0; cell < cells->count; ++cell) {
        staged[cell] = cells->curvatures[cell];
    }
    measure_by_step(cells, method);
    int cut = 0, other = 0;
    for (int32_t cell = 0; cell < cells->count; ++cell) {
        const int32_t i = cell % cells->plan.cells[0];
        if (is_cut(cells, cell) && i >= first && i <= last) {
            ++cut;
            other += fabs(cells->curvatures[cell] - staged[cell]) > SAME_FIT;
        }
    }
    assert_true(cut > 0);
    free(staged);
    return other;
}

static void cells_that_are_not_quite_boxes_keep_the_fits_of_a_mesh(void **state)
{
    (void)state;
    ball body = {{6.3, 6.6, 6.4}, 3.3, 3};
    lattice_plan plan = plan_lattice(ON_HEXAHEDRA, 13, 13, 13);
    plan.shake = 1e-10;
    lattice *cells = create_lattice(&plan);
    fill_lattice(cells, ball_level, &body);
    assert_int_equal(count_other_fits(cells, PPIC_HIGH_ORDER, 0, 12), 0);
    destroy_lattice(cells);
}

static void cells_at_a_baffle_are_left_to_the_mesh(void **state)
{
    (void)state;
    ball cap = {{6.6, 7.6, 0.0}, 4.3, 2};
    lattice_plan plan = plan_lattice(ON_HEXAHEDRA, 18, 16, 1);
    plan.baffle = 9;
    lattice *cells = create_lattice(&plan);
    fill_lattice(cells, ball_level, &cap);
    assert_int_equal(count_other_fits(cells, PPIC_REFINED, 9, 9), 0);
    assert_true(count_other_fits(cells, PPIC_REFINED, 3, 6) > 0);
    destroy_lattice(cells);
}

enum { ARM_START = 3, SLOT_ROW = 9, U_SIDE = 24 };

static void stretch_upper_arm(double point[3], const void *context)
{
    (void)context;
    if (point[0] > ARM_START && point[1] > SLOT_ROW + 0.5) {
        point[0] = ARM_START + 1.25 * (point[0] - ARM_START);
    }
}

static double measure_arms(ball bodies[2])
{
    int32_t picked[U_SIDE * U_SIDE];
    lattice_plan plan = plan_lattice(ON_HEXAHEDRA, U_SIDE, U_SIDE, 1);
    for (int32_t cell = 0; cell < U_SIDE * U_SIDE; ++cell) {
        picked[plan.picked_count] = cell;
        plan.picked_count += cell / U_SIDE != SLOT_ROW || cell % U_SIDE < ARM_START;
    }
    plan.picked = picked;
    plan.owned_count = plan.picked_count;
    plan.warp = stretch_upper_arm;
    lattice *cells = create_lattice(&plan);
    fill_lattice(cells, pair_level, bodies);
    measure_by_step(cells, PPIC_HIGH_ORDER);
    double sum = 0.0;
    for (int32_t cell = 0; cell < cells->count; ++cell) {
        const bool counts = picked[cell] / U_SIDE > SLOT_ROW && is_cut(cells, cell);
        sum += counts ? fabs(cells->curvatures[cell] * bodies[0].radius - 1.0) : 0.0;
    }
    destroy_lattice(cells);
    return sum;
}

/* The lower arm's tile reaches round the bend into the upper arm, whose cells are wider. */
static void a_tile_does_not_decide_for_rows_of_other_widths(void **state)
{
    (void)state;
    const ball upper = {{14.2, 17.1, 0.0}, 4.2, 2}, lower = {{12.2, 4.4, 0.0}, 2.1, 2};
    const double alone = measure_arms((ball[2]){upper, upper});
    assert_true(alone < 0.5);
    assert_near(measure_arms((ball[2]){upper, lower}), alone, 1e-6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(graded_boxes_get_the_curvatures_of_their_block),
        cmocka_unit_test(a_flat_mesh_may_lie_across_any_axis),
        cmocka_unit_test(cells_that_are_not_quite_boxes_keep_the_fits_of_a_mesh),
        cmocka_unit_test(cells_at_a_baffle_are_left_to_the_mesh),
        cmocka_unit_test(a_tile_does_not_decide_for_rows_of_other_widths),
    };
    return run_with_traps(tests);
}

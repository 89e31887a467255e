/* The plain C half of the Basilisk adapter, on arrays like Basilisk's: k fastest, two ghost layers,
 * and signalling NaNs wherever nothing was written. */
#include "../../examples/basilisk/ppic-coupling.h"

#include "support/flow_rig.h"
#include "support/testing.h"

#include <math.h>

enum { CELLS = 16, STEPS = 4 };
#define RADIUS 0.3

static const ppic_fit_options refined = {.radius = 1};
static const double oblique[3] = {1.0, -0.7, 0.4};

static flow_rig *create_drop(ppic_side_kind sides, const double centre[3], coupling *host)
{
    flow_rig *rig =
        create_rig((rig_plan){.cells = {CELLS, CELLS, CELLS}, .z_fastest = true, .sides = sides});
    fill_rig_ball(rig, centre, RADIUS);
    const int cells[3] = {CELLS, CELLS, CELLS}, wraps = sides == PPIC_SIDE_PERIODIC;
    const int is_periodic[3] = {wraps, wraps, wraps};
    const double corner[3] = {0.0, 0.0, 0.0};
    assert_int_equal(coupling_open(host, cells, corner, 1.0 / CELLS, is_periodic), PPIC_OK);
    return rig;
}

static void copy_without_ghosts(const flow_rig *rig, const ppic_field *from, const ppic_field *to)
{
    FOR_CELLS(cell, rig->block.lo, rig->block.hi)
    {
        *rig_value(to, cell) = *rig_value(from, cell);
    }
}

/* How far the adapter ends from ppic_advect, which has all the ghosts it wants. Closes both. */
static double gap_to_whole_steps(flow_rig *rig, coupling *host)
{
    const ppic_field start = add_rig_field(rig), fraction = add_rig_field(rig);
    copy_without_ghosts(rig, &rig->fraction, &fraction);
    for (int step = 0; step < STEPS; ++step) {
        copy_without_ghosts(rig, &fraction, &start);
        assert_int_equal(coupling_advect(host, &rig->flow, step, &refined, &start, &fraction),
                         PPIC_OK);
    }
    advance_rig(rig, STEPS);
    const double gap = largest_difference(rig, &fraction, &rig->fraction);
    coupling_close(host);
    destroy_rig(rig);
    return gap;
}

static void two_ghost_layers_carry_a_drop_across_a_periodic_corner(void **state)
{
    (void)state;
    coupling host;
    flow_rig *rig = create_drop(PPIC_SIDE_PERIODIC, (double[]){0.91, 0.13, 0.84}, &host);
    set_uniform_flow(rig, oblique, 0.4);
    assert_near(gap_to_whole_steps(rig, &host), 0.0, 0.0);
}

static void two_ghost_layers_stir_a_drop_that_touches_walls(void **state)
{
    (void)state;
    coupling host;
    flow_rig *rig = create_drop(PPIC_SIDE_WALL, (double[]){0.31, 0.68, 0.5}, &host);
    set_swirling_flow(rig, 0.4);
    assert_near(gap_to_whole_steps(rig, &host), 0.0, 0.0);
}

static void the_force_on_a_drop_is_the_gradient_of_its_laplace_pressure(void **state)
{
    (void)state;
    const double tension = 0.07, pressure = 2.0 * tension / RADIUS;
    const ppic_side_kind kinds[2] = {PPIC_SIDE_PERIODIC, PPIC_SIDE_WALL};
    for (int n = 0; n < 2; ++n) {
        coupling host;
        flow_rig *rig = create_drop(kinds[n], (double[]){0.0, 0.47, 0.52}, &host);
        const ppic_field fraction = add_rig_field(rig);
        const ppic_field curvature = add_rig_field(rig), area = add_rig_field(rig);
        const ppic_field force[3] = {add_rig_field(rig), add_rig_field(rig), add_rig_field(rig)};
        copy_without_ghosts(rig, &rig->fraction, &fraction);
        assert_int_equal(
            coupling_find_forces(&host, tension, &refined, &fraction, &curvature, &area, force),
            PPIC_OK);
        for (int axis = 0; axis < 3; ++axis) {
            FOR_CELLS(cell, rig->block.lo, rig->block.hi)
            {
                const double *f = rig_value(&rig->fraction, cell);
                const double gradient = pressure * (f[0] - f[-rig->fraction.stride[axis]]) * CELLS;
                assert_near(*rig_value(&force[axis], cell), gradient, 0.02 * fabs(gradient) + 1e-9);
            }
        }
        coupling_close(&host);
        destroy_rig(rig);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_ghost_layers_carry_a_drop_across_a_periodic_corner),
        cmocka_unit_test(two_ghost_layers_stir_a_drop_that_touches_walls),
        cmocka_unit_test(the_force_on_a_drop_is_the_gradient_of_its_laplace_pressure)};
    return run_with_traps(tests);
}

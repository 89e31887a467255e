#include "support/flow_rig.h"
#include "support/ring_grid.h"
#include "support/testing.h"

#include <math.h>
#include <stdlib.h>

enum { VALUES = 12, SIDE = 16, CELLS = SIDE * SIDE * SIDE };

/* As in NGA2, a cell's numbers lie side by side. Indices start at -1. */
typedef struct phase_array {
    double values[SIDE][SIDE][SIDE][VALUES];
    ppic_phase_fields fields;
} phase_array;

static double *values_at(phase_array *array, const int32_t cell[3])
{
    return array->values[cell[2] + 1][cell[1] + 1][cell[0] + 1];
}

static phase_array *create_phases(void)
{
    phase_array *both = calloc(2, sizeof *both);
    assert_non_null(both);
    for (int n = 0; n < 2 * VALUES; ++n) {
        ppic_phase_fields *fields = &both[n / VALUES].fields;
        const int k = n % VALUES;
        *(k == 0 ? &fields->volume : (k < 4 ? &fields->centroid[k - 1] : &fields->octants[k - 4])) =
            (ppic_field){&both[n / VALUES].values[1][1][1][k],
                         {VALUES, (ptrdiff_t)VALUES * SIDE, (ptrdiff_t)VALUES * SIDE * SIDE}};
    }
    return both;
}

static ppic_status measure(const flow_rig *rig, const ppic_block *block, const phase_array *both)
{
    return ppic_measure_phases(rig->workspace, block, &rig->fraction, &both[0].fields,
                               &both[1].fields);
}

static flow_rig *create_ball(int32_t depth, ppic_side_kind sides)
{
    flow_rig *rig = create_rig((rig_plan){.cells = {10, 9, depth}, .stretch = 0.3, .sides = sides});
    rig->options.sides.inflow[0][0] = 0.25;
    fill_rig_ball(rig, (const double[]){0.45, 0.5, 0.55}, 0.33);
    assert_int_equal(ppic_reconstruct(rig->workspace, &rig->block, &rig->fraction, NULL), PPIC_OK);
    return rig;
}

/* A pure cell is cut by a plane that passes it by. */
static ppic_paraboloid find_surface(const flow_rig *rig, const int32_t cell[3], const ppic_box *box)
{
    ppic_interface interface = {
        .surface = {{0.0, 0.0, *rig_value(&rig->fraction, cell) > 0.5 ? 2.0 : -2.0},
                    {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
                    .a = 0.0}};
    (void)ppic_get_interface(rig->workspace, cell, &interface);
    for (int i = 0; i < 3; ++i) {
        interface.surface.origin[i] += 0.5 * (box->lo[i] + box->hi[i]);
    }
    return interface.surface;
}

static void a_block_agrees_with_its_cells_one_by_one(void **state)
{
    (void)state;
    phase_array *both = create_phases();
    for (int32_t depth = 1; depth <= 8; depth += 7) {
        flow_rig *rig = create_ball(depth, PPIC_SIDE_PERIODIC);
        assert_int_equal(measure(rig, &rig->block, both), PPIC_OK);
        FOR_CELLS(cell, rig->block.lo, rig->block.hi)
        {
            const ppic_box box = rig_cell(rig, cell);
            const ppic_paraboloid surface = find_surface(rig, cell, &box);
            ppic_phases whole, octants[8];
            assert_int_equal(ppic_measure_box_phases(&box, &surface, &whole, octants), PPIC_OK);
            const double *liquid = values_at(&both[0], cell);
            const double *gas = values_at(&both[1], cell);
            assert_near(liquid[0], whole.liquid_volume, 1e-15);
            assert_near(gas[0], whole.gas_volume, 1e-15);
            for (int i = 0; i < 3; ++i) {
                assert_near(liquid[1 + i], whole.liquid_centroid[i], 1e-9);
                assert_near(gas[1 + i], whole.gas_centroid[i], 1e-9);
            }
            for (int n = 0; n < 8; ++n) {
                assert_near(liquid[4 + n], octants[n].liquid_volume, 1e-16);
                assert_near(gas[4 + n], octants[n].gas_volume, 1e-16);
            }
        }
        destroy_rig(rig);
    }
    free(both);
}

static void solids_hold_nothing_and_an_inflow_is_mingled(void **state)
{
    (void)state;
    phase_array *both = create_phases();
    flow_rig *rig = create_ball(8, PPIC_SIDE_INFLOW);
    const int32_t solid[3] = {4, 4, 4}, ghost[3] = {-1, 2, 3};
    const ppic_sides sides = rig->options.sides;
    rig->options.sides.inflow[0][0] = 0.0;
    set_rig_solid(rig, solid, (const int32_t[]){5, 5, 5});
    *rig_value(&rig->fraction, solid) = signalling_nan();
    ppic_block larger = rig->block;
    larger.lo[0]--;
    assert_int_equal(measure(rig, &larger, both), PPIC_MISSING_STAGE);
    for (int n = 0; n < CELLS * VALUES; ++n) {
        assert_true(((const double *)both[1].values)[n] == 0.0);
    }
    assert_int_equal(ppic_fill_ghost_interfaces(rig->workspace, &rig->block, &sides), PPIC_OK);
    values_at(&both[0], solid)[0] = values_at(&both[1], solid)[7] = 1.0;
    assert_int_equal(measure(rig, &larger, both), PPIC_OK);
    assert_true(values_at(&both[0], solid)[0] == 0.0 && values_at(&both[1], solid)[7] == 0.0);
    const ppic_box box = rig_cell(rig, ghost);
    assert_near(values_at(&both[0], ghost)[9], 0.25 * box_volume(&box) / 8.0, 1e-18);
    assert_near(values_at(&both[1], ghost)[0], 0.75 * box_volume(&box), 1e-18);
    destroy_rig(rig);
    free(both);
}

/* The mean radius of a ball's points is 3 pi R / 16. */
static void rings_add_up_to_their_ball(void **state)
{
    (void)state;
    phase_array *both = create_phases();
    for (int axis = PPIC_ABOUT_X; axis <= PPIC_ABOUT_Y; ++axis) {
        ring_grid *grid = create_ring_grid((ppic_axisymmetry)axis, 14, 0.2);
        fill_ring_body(grid, (ring_body){{0.48, 0.0}, {0.4, 0.4}});
        assert_int_equal(ppic_reconstruct(grid->workspace, &grid->block, &grid->fraction, NULL),
                         PPIC_OK);
        assert_int_equal(ppic_measure_phases(grid->workspace, &grid->block, &grid->fraction,
                                             &both[0].fields, &both[1].fields),
                         PPIC_OK);
        double sums[2][3] = {{0.0}};
        FOR_CELLS(cell, grid->block.lo, grid->block.hi)
        {
            for (int phase = 0; phase < 2; ++phase) {
                const double *values = values_at(&both[phase], cell);
                double octants = 0.0;
                for (int n = 4; n < VALUES; ++n) {
                    octants += values[n];
                }
                assert_near(octants, values[0], 1e-14);
                sums[phase][0] += values[0];
                sums[phase][1] += values[0] * values[1 + grid->axial];
                sums[phase][2] += values[0] * values[1 + grid->radial];
            }
        }
        assert_near(sums[0][0], 4.0 / 3.0 * RING_PI * 0.064, 1e-8);
        assert_near(sums[0][1] / sums[0][0], 0.48, 1e-6);
        assert_near(sums[0][2] / sums[0][0], 3.0 * RING_PI * 0.4 / 16.0, 1e-6);
        assert_near(sums[0][2] + sums[1][2], 2.0 * RING_PI / 3.0, 1e-13);
        destroy_ring_grid(grid);
    }
    free(both);
}

static void bad_input_is_named(void **state)
{
    (void)state;
    phase_array *both = create_phases();
    flow_rig *rig = create_ball(1, PPIC_SIDE_PERIODIC);
    assert_int_equal(ppic_measure_phases(rig->workspace, &rig->block, &rig->fraction, NULL, NULL),
                     PPIC_OK);
    assert_int_equal(ppic_measure_phases(NULL, &rig->block, &rig->fraction, NULL, NULL),
                     PPIC_NULL_POINTER);
    *rig_value(&rig->fraction, rig->block.lo) = 1.5;
    assert_int_equal(measure(rig, &rig->block, both), PPIC_BAD_FRACTION);
    both[1].fields.reserved[3] = 1;
    assert_int_equal(measure(rig, &rig->block, both), PPIC_BAD_OPTION);
    destroy_rig(rig);
    free(both);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_block_agrees_with_its_cells_one_by_one),
        cmocka_unit_test(solids_hold_nothing_and_an_inflow_is_mingled),
        cmocka_unit_test(rings_add_up_to_their_ball), cmocka_unit_test(bad_input_is_named)};
    return run_with_traps(tests);
}

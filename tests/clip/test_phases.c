#include "ppic.h"
#include "support/random.h"
#include "support/testing.h"

static void a_level_plane_splits_the_upper_octants_far_from_the_origin(void **state)
{
    (void)state;
    const ppic_box box = {{1e6, 0, 0}, {1e6 + 2, 4, 8}};
    const ppic_paraboloid plane = {{1e6, 0, 5}, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, .a = 0.0};
    ppic_phases octants[8];
    assert_int_equal(ppic_measure_box_phases(&box, &plane, NULL, octants), PPIC_OK);
    for (int n = 0; n < 8; ++n) {
        const ppic_phases *found = &octants[n];
        assert_near(found->liquid_volume, n < 4 ? 8.0 : 2.0, 1e-14);
        assert_near(found->gas_volume, n < 4 ? 0.0 : 6.0, 1e-14);
        assert_near(found->liquid_centroid[0], 1e6 + 0.5 + n % 2, 1e-14);
        assert_near(found->gas_centroid[1], n % 4 < 2 ? 1.0 : 3.0, 1e-14);
        assert_near(found->liquid_centroid[2], n < 4 ? 2.0 : 4.5, 1e-14);
        assert_near(found->gas_centroid[2], n < 4 ? 2.0 : 6.5, 1e-14);
    }
}

static void octants_add_up_to_the_cell_and_phases_to_the_box(void **state)
{
    (void)state;
    const ppic_box box = {{-0.5, -0.25, -0.75}, {0.5, 0.75, 0.25}};
    const double centre[3] = {0.0, 0.25, -0.25};
    random_stream stream = {20};
    for (int trial = 0; trial < 500; ++trial) {
        const ppic_paraboloid surface =
            trial % 2 == 0 ? random_vof_surface(&stream) : random_sweep_surface(&stream);
        ppic_phases whole;
        ppic_phases octants[8];
        assert_int_equal(ppic_measure_box_phases(&box, &surface, &whole, octants), PPIC_OK);
        assert_near(whole.liquid_volume + whole.gas_volume, 1.0, 1e-14);
        for (int axis = 0; axis < 3; ++axis) {
            double moment = 0.0;
            for (int n = 0; n < 8; ++n) {
                moment += octants[n].liquid_volume * octants[n].liquid_centroid[axis];
            }
            assert_near(moment, whole.liquid_volume * whole.liquid_centroid[axis], 1e-13);
            assert_near(moment + whole.gas_volume * whole.gas_centroid[axis], centre[axis], 1e-13);
        }
    }
}

static void bad_input_writes_nothing(void **state)
{
    (void)state;
    random_stream stream = {21};
    const ppic_paraboloid surface = random_vof_surface(&stream);
    ppic_box box = {{0, 0, 0}, {1, 1, 1}};
    ppic_phases whole = {.liquid_volume = 7.0};
    assert_int_equal(ppic_measure_box_phases(&box, &surface, NULL, NULL), PPIC_OK);
    assert_int_equal(ppic_measure_box_phases(&box, NULL, &whole, NULL), PPIC_NULL_POINTER);
    box.hi[0] = -1.0;
    assert_int_equal(ppic_measure_box_phases(&box, &surface, &whole, NULL), PPIC_INVERTED_BOX);
    assert_true(whole.liquid_volume == 7.0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_level_plane_splits_the_upper_octants_far_from_the_origin),
        cmocka_unit_test(octants_add_up_to_the_cell_and_phases_to_the_box),
        cmocka_unit_test(bad_input_writes_nothing),
    };
    return run_with_traps(tests);
}

/* Specks go, the real interface stays, and the volume is accounted for. */
#include "support/flow_rig.h"
#include "support/random.h"
#include "support/testing.h"

#include <math.h>

static const double CENTRE[3] = {0.1, 0.5, 0.47};
static const double THRESHOLD = 1e-4;

/* A ball across a periodic side, with a speck in every cell that was pure. */
static flow_rig *create_spray(void)
{
    random_stream stream = {4};
    flow_rig *rig =
        create_rig((rig_plan){.cells = {12, 11, 12}, .stretch = 0.2, .sides = PPIC_SIDE_PERIODIC});
    fill_rig_ball(rig, CENTRE, 0.33);
    FOR_CELLS(cell, rig->block.lo, rig->block.hi)
    {
        double *f = rig_value(&rig->fraction, cell);
        const double speck = random_log_uniform(&stream, 1e-11, 0.99 * THRESHOLD);
        *f += *f == 0.0 ? speck : *f == 1.0 ? -speck : 0.0;
    }
    fill_rig_ghosts(rig);
    return rig;
}

static bool is_near_interface(const ppic_field *fraction, const int32_t centre[3])
{
    const int32_t lo[3] = {centre[0] - 1, centre[1] - 1, centre[2] - 1};
    const int32_t hi[3] = {centre[0] + 2, centre[1] + 2, centre[2] + 2};
    const double pure = round(*rig_value(fraction, centre));
    bool is_near = false;
    FOR_CELLS(cell, lo, hi)
    {
        is_near |= fabs(*rig_value(fraction, cell) - pure) > THRESHOLD;
    }
    return is_near;
}

static void specks_of_both_phases_go_unless_an_interface_is_near(void **state)
{
    (void)state;
    flow_rig *rig = create_spray();
    const ppic_field start = clone_rig_field(rig, &rig->fraction);
    const double before = rig_liquid(rig);
    double removed[2];
    assert_int_equal(
        ppic_remove_debris(rig->workspace, &rig->block, THRESHOLD, &rig->fraction, removed),
        PPIC_OK);
    assert_true(removed[0] > 1e-8 && removed[1] > 1e-10);
    assert_near(rig_liquid(rig) + removed[0] - removed[1], before, 1e-16);
    FOR_CELLS(cell, rig->block.lo, rig->block.hi)
    {
        const double old = *rig_value(&start, cell);
        assert_near(*rig_value(&rig->fraction, cell),
                    is_near_interface(&start, cell) ? old : round(old), 0.0);
    }
    destroy_rig(rig);
}

static void any_split_into_blocks_removes_the_same_specks(void **state)
{
    (void)state;
    flow_rig *rig = create_spray();
    const ppic_field whole = clone_rig_field(rig, &rig->fraction);
    assert_int_equal(ppic_remove_debris(rig->workspace, &rig->block, THRESHOLD, &whole, NULL),
                     PPIC_OK);
    for (int n = 0; n < 8; n++) {
        ppic_block part = rig->block;
        for (int axis = 0; axis < 3; axis++) {
            ((n >> axis) % 2 == 0 ? part.hi : part.lo)[axis] = 3 + 2 * axis;
            part.ghosts[axis] = 1;
        }
        assert_int_equal(ppic_remove_debris(rig->workspace, &part, THRESHOLD, &rig->fraction, NULL),
                         PPIC_OK);
    }
    assert_true(have_same_bits(rig, &whole, &rig->fraction));
    destroy_rig(rig);
}

static void a_solid_is_no_interface_but_a_sharp_step_is(void **state)
{
    (void)state;
    const double row[8] = {0.0, 1e-5, signalling_nan(), 0.0, 1e-5, 1.0, 1.0, 1.0 + 1e-5};
    flow_rig *rig = create_rig((rig_plan){.cells = {8, 1, 1}, .sides = PPIC_SIDE_WALL});
    set_rig_solid(rig, (int32_t[]){2, 0, 0}, (int32_t[]){3, 1, 1});
    for (int i = 0; i < 8; i++) {
        rig->fraction.data[i] = row[i];
    }
    fill_rig_ghosts(rig);
    double removed[2];
    assert_int_equal(
        ppic_remove_debris(rig->workspace, &rig->block, THRESHOLD, &rig->fraction, removed),
        PPIC_OK);
    assert_near(rig->fraction.data[1], 0.0, 0.0);
    assert_near(removed[0], 1e-5 / 8.0, 0.0);
    assert_near(removed[1], 0.0, 0.0);
    destroy_rig(rig);
}

static void bad_input_removes_nothing(void **state)
{
    (void)state;
    flow_rig *rig = create_spray();
    const int32_t culprit[3] = {12, 10, 11};
    *rig_value(&rig->fraction, culprit) = 1.1;
    const ppic_field before = clone_rig_field(rig, &rig->fraction);
    const double thresholds[4] = {-1e-4, 0.5, signalling_nan(), THRESHOLD};
    const ppic_status expected[4] = {PPIC_OUT_OF_RANGE, PPIC_OUT_OF_RANGE, PPIC_NOT_FINITE,
                                     PPIC_BAD_FRACTION};
    for (int n = 0; n < 4; n++) {
        assert_int_equal(
            ppic_remove_debris(rig->workspace, &rig->block, thresholds[n], &rig->fraction, NULL),
            expected[n]);
    }
    int32_t cell[3];
    assert_int_equal(ppic_failed_cell(rig->workspace, cell), PPIC_OK);
    assert_memory_equal(cell, culprit, sizeof cell);
    assert_int_equal(ppic_remove_debris(NULL, &rig->block, THRESHOLD, &rig->fraction, NULL),
                     PPIC_NULL_POINTER);
    assert_true(have_same_bits(rig, &before, &rig->fraction));
    destroy_rig(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(specks_of_both_phases_go_unless_an_interface_is_near),
        cmocka_unit_test(any_split_into_blocks_removes_the_same_specks),
        cmocka_unit_test(a_solid_is_no_interface_but_a_sharp_step_is),
        cmocka_unit_test(bad_input_removes_nothing)};
    return run_with_traps(tests);
}

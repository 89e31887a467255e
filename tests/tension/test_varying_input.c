/* A field of tension on blocks: where it is read, what is refused, and what keeps its bits. */
#include "support/tension_rig.h"
#include "support/testing.h"

#include <math.h>
#include <stdlib.h>

#define TENSION 0.7

static const double level[3] = {0.0, 0.0, 0.0}, slopes[3] = {0.5, -0.3, 0.2};

enum { WITH_MOMENTS, WITHOUT_MOMENTS, IN_FACES, FORMS };

/* Each has room for a field, so that any two have the same layout. */
static step_rig *create_scene(void **state, int number, double unit)
{
    const int form = number / THIN_SCENES;
    step_rig *rig = create_thin_scene(state, number % THIN_SCENES, number % 2 != 0, unit);
    add_rig_tension(rig, 0.0);
    set_rig_tensions(rig, TENSION, level);
    if (form != WITH_MOMENTS) {
        rig->options.moments = NULL;
        fill_rig_ball(rig->flow, (double[]){0.7, 0.2, 0.3}, 0.33);
        rig->options.tracer_count = 0;
    }
    if (form == IN_FACES) {
        sharpen_rig(rig);
        rig->flow->flow.time_step = 0.0;
    }
    return rig;
}

static void assert_same_steps(step_rig *one, step_rig *other)
{
    take_steps(one, 1);
    take_steps(other, 1);
    assert_true(have_same_step_fields(one, other));
    destroy_step_rig(one);
    destroy_step_rig(other);
}

static void a_uniform_field_gives_the_bits_of_a_constant(void **state)
{
    for (int n = 0; n < FORMS * THIN_SCENES; ++n) {
        step_rig *field = create_scene(state, n, 1.0), *constant = create_scene(state, n, 1.0);
        static double tension = TENSION;
        constant->options.tension_field.data = NULL;
        constant->options.tension = TENSION;
        field->options.tension = n % 3;
        if (n % 4 == 0) {
            field->options.tension_field = (ppic_field){&tension, {0, 0, 0}};
        }
        assert_same_steps(field, constant);
    }
}

/* No cell within is mixed. */
static void so_it_does_where_the_interface_lies_in_an_inflow(void **state)
{
    (void)state;
    step_rig *rigs[2];
    for (int n = 0; n < 2; ++n) {
        step_rig *rig = rigs[n] =
            create_tension_rig((rig_plan){{8, 8, 1}, .sides = PPIC_SIDE_OUTFLOW}, false);
        fill_rig_layer(rig, 0.0);
        rig->flow->options.sides.kind[0][0] = PPIC_SIDE_INFLOW;
        rig->fields.inflow = add_rig_field(rig->flow);
        FOR_CELLS(ghost, ((int32_t[]){-2, -2, 0}), ((int32_t[]){0, 10, 1}))
        {
            *rig_value(&rig->fields.inflow, ghost) = ghost[1] == 1 ? 0.9995 : ghost[1] == 6;
        }
        set_rig_tensions(rig, TENSION, level);
    }
    rigs[1]->options.tension_field.data = NULL;
    rigs[1]->options.tension = TENSION;
    take_steps(rigs[0], 1);
    assert_true(*rig_value(&rigs[0]->fields.force[0], (int32_t[]){0, 6, 0}) != 0.0);
    assert_same_steps(rigs[0], rigs[1]);
}

static void any_split_gives_the_same_bits(void **state)
{
    for (int n = 0; n < FORMS * THIN_SCENES; ++n) {
        step_rig *whole = create_scene(state, n, 1.0), *split = create_scene(state, n, 1.0);
        for (int axis = 0; axis < 3; ++axis) {
            const int32_t cells = split->flow->plan.cells[axis];
            split->cuts[axis] = cells > 1 && (n + axis) % 4 != 3 ? 2 + (n + axis) % (cells - 3) : 0;
        }
        set_rig_tensions(whole, TENSION, slopes);
        set_rig_tensions(split, TENSION, slopes);
        assert_same_steps(whole, split);
    }
}

static void the_unit_does_not_matter(void **state)
{
    for (int n = 0; n < FORMS * THIN_SCENES; n += 2) {
        const double unit = n % 4 == 0 ? 0x1p-70 : 0x1p70, factor = unit * unit;
        step_rig *plain = create_scene(state, n, 1.0), *scaled = create_scene(state, n, unit);
        copy_rig_field(plain->flow, &plain->flow->fraction, &scaled->flow->fraction);
        plain->flow->flow.time_step = scaled->flow->flow.time_step = 0.0;
        set_rig_tensions(plain, TENSION, slopes);
        set_rig_tensions(scaled, factor * TENSION,
                         (double[]){factor * slopes[0], factor * slopes[1], factor * slopes[2]});
        take_steps(plain, 1);
        take_steps(scaled, 1);
        const int axis = plain->flow->plan.cells[0] > 1 ? 0 : 1;
        assert_near(largest_difference(plain->flow, &plain->fields.force[axis],
                                       &scaled->fields.force[axis]),
                    0.0, 1e-9);
        destroy_step_rig(plain);
        destroy_step_rig(scaled);
    }
}

/* It rises from row 4 into row 6 in a step. */
static step_rig *create_rising_layer(void)
{
    step_rig *rig = create_tension_rig((rig_plan){{8, 12, 1}, .sides = PPIC_SIDE_OUTFLOW}, false);
    fill_rig_layer(rig, 4.5 / 12.0);
    set_uniform_flow(rig->flow, (double[]){0.0, 1.0, 0.0}, 2.0);
    set_rig_tensions(rig, TENSION, slopes);
    rig->cuts[1] = 7;
    rig->fields.are_shared = 1;
    return rig;
}

static void only_cells_beside_the_last_interface_are_read(void **state)
{
    (void)state;
    step_rig *clean = create_rising_layer(), *wild = create_rising_layer();
    FOR_CELLS(cell, wild->flow->block.lo, wild->flow->block.hi)
    {
        if (abs(cell[1] - 6) > 1) {
            *rig_value(&wild->options.tension_field, cell) = cell[0] < 4 ? signalling_nan() : -1.0;
        }
    }
    take_steps(clean, 1);
    take_steps(wild, 1);
    assert_true(*rig_value(&clean->fields.force[0], (int32_t[]){4, 6, 0}) > 5.0);
    for (int axis = 0; axis < 2; ++axis) {
        assert_true(
            have_same_bits(clean->flow, &clean->fields.force[axis], &wild->fields.force[axis]));
    }
    destroy_step_rig(clean);
    destroy_step_rig(wild);
}

static void a_bad_tension_there_is_named_and_nothing_is_written(void **state)
{
    (void)state;
    const double values[4] = {-1e-300, signalling_nan(), INFINITY, 1e60};
    const ppic_status statuses[4] = {PPIC_OUT_OF_RANGE, PPIC_NOT_FINITE, PPIC_NOT_FINITE,
                                     PPIC_OUT_OF_RANGE};
    for (int n = 0; n < 12; ++n) {
        step_rig *rig = create_rising_layer(), *untouched = create_rising_layer();
        const int32_t bad[3] = {n % 8, 5 + n % 3, 0};
        const int owner = bad[1] >= rig->cuts[1];
        int32_t named[3];
        *rig_value(&rig->options.tension_field, bad) = values[n % 4];
        *rig_value(&untouched->options.tension_field, bad) = values[n % 4];
        (void)try_step(rig);
        assert_int_equal(rig->statuses[owner], statuses[n % 4]);
        assert_int_equal(rig->statuses[1 - owner], PPIC_OTHER_RANK_FAILED);
        assert_ok(ppic_failed_cell(rig->workspaces[owner], named));
        assert_memory_equal(named, bad, sizeof named);
        assert_true(have_same_step_fields(rig, untouched));
        set_rig_tensions(rig, TENSION, slopes);
        set_rig_tensions(untouched, TENSION, slopes);
        assert_same_steps(rig, untouched);
    }
}

static void drop_one_field(int rank, ppic_flow *flow, ppic_step_options *options)
{
    (void)flow;
    options->tension_field.data = rank == 0 ? options->tension_field.data : NULL;
}

static void slips_are_refused(void **state)
{
    (void)state;
    step_rig *rig = create_rising_layer();
    rig->tamper = drop_one_field;
    assert_int_equal(try_step(rig), PPIC_RANKS_DISAGREE);
    rig->tamper = NULL;
    rig->options.tension_field = rig->fields.force[1];
    assert_int_equal(try_step(rig), PPIC_SHARED_ARRAY);
    rig->fields.force[0].data = rig->fields.force[1].data = NULL;
    assert_int_equal(try_step(rig), PPIC_NULL_POINTER);
    destroy_step_rig(rig);
}

/* The second step reuses the interfaces, and must not reuse the loads. */
static void a_new_field_is_felt_though_nothing_has_moved(void **state)
{
    step_rig *used = create_scene(state, THIN_SCENES, 1.0);
    step_rig *fresh = create_scene(state, THIN_SCENES, 1.0);
    used->flow->flow.time_step = fresh->flow->flow.time_step = 0.0;
    set_rig_tensions(used, 3.0, (double[]){-1.0, 1.0, 1.0});
    take_steps(used, 1);
    set_rig_tensions(used, TENSION, slopes);
    set_rig_tensions(fresh, TENSION, slopes);
    assert_same_steps(used, fresh);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_SCHEME("a_uniform_field_gives_the_bits_of_a_constant",
                    a_uniform_field_gives_the_bits_of_a_constant, 0),
        cmocka_unit_test(so_it_does_where_the_interface_lies_in_an_inflow),
        WITH_BOTH_SCHEMES(any_split_gives_the_same_bits),
        WITH_SCHEME("the_unit_does_not_matter", the_unit_does_not_matter, 1),
        cmocka_unit_test(only_cells_beside_the_last_interface_are_read),
        cmocka_unit_test(a_bad_tension_there_is_named_and_nothing_is_written),
        cmocka_unit_test(slips_are_refused),
        WITH_SCHEME("a_new_field_is_felt_though_nothing_has_moved",
                    a_new_field_is_felt_though_nothing_has_moved, 1)};
    return run_with_traps(tests);
}

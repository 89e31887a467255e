/* Moments that no shape could have, arguments that a step must refuse, and its stack. */
#include "support/moment_rig.h"
#include "support/random.h"
#include "support/small_stack.h"
#include "support/testing.h"

#include <float.h>
#include <math.h>

enum { ROUNDED, RANDOM, HUGE_ONES, TINY_ONES, ANY_SIZE, ROUGH_FIELD, SPOILS };

static double spoil_moment(random_stream *stream, int spoil, double moment)
{
    const double sign = random_below(stream, 2) == 0 ? 1.0 : -1.0;
    switch (spoil) {
    case ROUNDED:
        return (float)moment;
    case HUGE_ONES:
        return sign * DBL_MAX;
    case TINY_ONES:
        return sign * random_log_uniform(stream, 1e-320, 1e-140);
    case ANY_SIZE:
        return sign * random_log_uniform(stream, 1e-100, 1e100);
    default:
        return sign * random_log_uniform(stream, 1e-6, 0.03);
    }
}

static void spoil_moments(step_rig *rig, int spoil, random_stream *stream)
{
    FOR_CELLS(cell, rig->flow->block.lo, rig->flow->block.hi)
    {
        for (int k = 0; k < 9; k++) {
            if (rig->moments.moments[k].data != NULL) {
                double *moment = rig_value(&rig->moments.moments[k], cell);
                *moment = spoil_moment(stream, spoil, *moment);
            }
        }
        if (spoil == ROUGH_FIELD) {
            const double share = random_log_uniform(stream, 1e-13, 1.0);
            *rig_value(&rig->flow->fraction, cell) =
                random_below(stream, 2) == 0 ? share : 1.0 - share;
        }
    }
}

static void assert_moments_fit_their_cells(const step_rig *rig)
{
    FOR_CELLS(cell, rig->flow->block.lo, rig->flow->block.hi)
    {
        const double fraction = *rig_value(&rig->flow->fraction, cell);
        const double scarcer = fmin(fraction, 1.0 - fraction);
        if (*rig_value(&rig->moments.kind, cell) == PPIC_ONE_PHASE) {
            assert_near(scarcer, 0.0, 2.0 * PPIC_FRACTION_TOLERANCE);
            continue;
        }
        double values[10];
        get_rig_moments(rig, cell, values);
        for (int k = 1; k < 10; k++) {
            assert_near(values[k], 0.0, 0.2 * scarcer);
        }
        assert_near(*rig_value(&rig->moments.kind, cell), 0.0, PPIC_BEAD);
        assert_true(*rig_value(&rig->moments.size, cell) >= 0.0);
    }
}

static void any_finite_moments_are_used(void **state)
{
    static const int scenes[] = {THIN_PERIODIC, THIN_FLAT_X, THIN_ABOUT_Y};
    static const double units[] = {1.0, 1e-45, 1e45};
    random_stream stream = {7};
    for (int n = 0; n < 3 * SPOILS; n++) {
        const int spoil = n / 3;
        const bool is_extreme = spoil >= HUGE_ONES && spoil <= ANY_SIZE;
        step_rig *rig = create_thin_scene(state, scenes[n % 3], n % 2 != 0,
                                          is_extreme ? units[(n + spoil) % 3] : 1.0);
        rig->options.tracer_count = 0;
        rig->flow->flow.time_step *= 0.25;
        add_rig_tension(rig, 1.0);
        spoil_moments(rig, spoil, &stream);
        take_sound_steps(rig, 1);
        assert_moments_fit_their_cells(rig);
        destroy_step_rig(rig);
    }
}

static void moments_rounded_to_floats_change_little(void **state)
{
    step_rig *rig = create_thin_scene(state, THIN_FLAT_Y, false, 1.0);
    step_rig *rounded = create_thin_scene(state, THIN_FLAT_Y, false, 1.0);
    spoil_moments(rounded, ROUNDED, &(random_stream){1});
    take_steps(rig, 1);
    take_steps(rounded, 1);
    assert_near(largest_difference(rig->flow, &rig->flow->fraction, &rounded->flow->fraction), 0.0,
                1e-6);
    destroy_step_rig(rig);
    destroy_step_rig(rounded);
}

static void pure_cells_are_not_read(void **state)
{
    step_rig *rig = create_thin_scene(state, THIN_ABOUT_X, false, 1.0);
    step_rig *unset = create_thin_scene(state, THIN_ABOUT_X, false, 1.0);
    FOR_CELLS(cell, rig->flow->block.lo, rig->flow->block.hi)
    {
        if (*rig_value(&rig->flow->fraction, cell) == 0.0) {
            *rig_value(&unset->moments.moments[0], cell) = signalling_nan();
        }
    }
    take_steps(rig, 2);
    take_steps(unset, 2);
    assert_true(have_same_bits(rig->flow, &rig->flow->fraction, &unset->flow->fraction));
    destroy_step_rig(rig);
    destroy_step_rig(unset);
}

static const int32_t MIXED_CELL[3] = {0, 4, 2};

/* Returns the status that is due, or PPIC_OK after the last fault. */
static ppic_status make_fault(step_rig *rig, int fault)
{
    ppic_moment_fields *fields = &rig->moments;
    switch (fault) {
    case 0:
        *rig_value(&fields->moments[1], MIXED_CELL) = signalling_nan();
        return PPIC_NOT_FINITE;
    case 1:
        *rig_value(&fields->moments[8], MIXED_CELL) = -INFINITY;
        return PPIC_NOT_FINITE;
    case 2:
        fields->breaking_thickness = NAN;
        return PPIC_NOT_FINITE;
    case 3:
        fields->breaking_thickness = 1e60;
        return PPIC_OUT_OF_RANGE;
    case 4:
        fields->moments[2].data = NULL;
        return PPIC_NULL_POINTER;
    case 5:
        fields->moments[7].data = NULL;
        return PPIC_NULL_POINTER;
    case 6:
        fields->reserved[0] = 1;
        return PPIC_BAD_OPTION;
    case 7:
        fields->reserved[7] = 1;
        return PPIC_BAD_OPTION;
    case 8:
        fields->moments[6] = fields->moments[8];
        return PPIC_SHARED_ARRAY;
    case 9:
        fields->moments[1] = rig->fields.fraction;
        return PPIC_SHARED_ARRAY;
    case 10:
        fields->moments[1] = rig->tracers[1].values;
        return PPIC_SHARED_ARRAY;
    case 11:
        fields->moments[1].stride[2] = 0;
        return PPIC_SHARED_ARRAY;
    case 12:
        fields->kind = fields->size;
        return PPIC_SHARED_ARRAY;
    case 13:
        fields->size = rig->flow->flow.velocity[1];
        return PPIC_SHARED_ARRAY;
    case 14:
        fields->kind = rig->fields.flux[2];
        return PPIC_SHARED_ARRAY;
    case 15:
        rig->flow->flow.time_step = 1e6;
        return PPIC_CFL_EXCEEDED;
    default:
        return PPIC_OK;
    }
}

static void a_refusal_leaves_all_unchanged(void **state)
{
    ppic_status due = PPIC_NOT_FINITE;
    for (int fault = 0; due != PPIC_OK; fault++) {
        step_rig *rig = create_thin_scene(state, THIN_FLAT_X, false, 1.0);
        step_rig *untouched = create_thin_scene(state, THIN_FLAT_X, false, 1.0);
        assert_near(*rig_value(&rig->flow->fraction, MIXED_CELL), 0.5, 0.499);
        due = make_fault(rig, fault);
        make_fault(untouched, fault);
        assert_int_equal(try_step(rig), due);
        assert_true(due == PPIC_OK || have_same_step_fields(rig, untouched));
        if (fault < 2) {
            int32_t cell[3];
            assert_ok(ppic_failed_cell(rig->workspaces[0], cell));
            assert_memory_equal(cell, MIXED_CELL, sizeof cell);
            rig->cuts[1] = 3;
            assert_int_equal(try_step(rig), PPIC_OTHER_RANK_FAILED);
            assert_int_equal(rig->statuses[1], due);
            assert_true(have_same_step_fields(rig, untouched));
        }
        destroy_step_rig(rig);
        destroy_step_rig(untouched);
    }
}

static void drop_moments(int rank, ppic_flow *flow, ppic_step_options *options)
{
    (void)flow;
    options->moments = rank == 0 ? NULL : options->moments;
}

static void keep_all_films(int rank, ppic_flow *flow, ppic_step_options *options)
{
    static ppic_moment_fields own;
    (void)flow;
    if (rank == 0) {
        own = *options->moments;
        own.breaking_thickness = -1.0;
        options->moments = &own;
    }
}

static void all_ranks_carry_moments_alike(void **state)
{
    step_rig *rig = create_thin_scene(state, THIN_FLAT_X, false, 1.0);
    rig->cuts[1] = 3;
    for (int n = 0; n < 2; n++) {
        rig->tamper = n == 0 ? drop_moments : keep_all_films;
        assert_int_equal(try_step(rig), PPIC_RANKS_DISAGREE);
        assert_int_equal(rig->statuses[1], PPIC_RANKS_DISAGREE);
    }
    destroy_step_rig(rig);
}

static void *step_and_draw(void *context)
{
    step_rig *rig = context;
    const flow_rig *flow = rig->flow;
    ppic_vtk *vtk = NULL;
    rig->statuses[0] = ppic_step(flow->workspace, &flow->block, &flow->options.sides, &flow->flow,
                                 &rig->options, &rig->fields, NULL);
    rig->statuses[1] = ppic_vtk_create(2, &vtk);
    rig->statuses[2] = ppic_vtk_add_block(vtk, flow->workspace, &flow->block);
    ppic_vtk_destroy(vtk);
    return NULL;
}

static void moments_fit_a_small_stack(void **state)
{
    static const int scenes[] = {THIN_WETTED, THIN_ABOUT_X, THIN_CHANNEL};
    for (int n = 0; n < 3; n++) {
        step_rig *rig = create_thin_scene(state, scenes[n], false, 1.0);
        add_rig_tension(rig, 1.0);
        run_on_small_stack(step_and_draw, rig);
        for (int call = 0; call < 3; call++) {
            assert_ok(rig->statuses[call]);
        }
        destroy_step_rig(rig);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {WITH_BOTH_SCHEMES(any_finite_moments_are_used),
                                       WITH_BOTH_SCHEMES(moments_rounded_to_floats_change_little),
                                       WITH_BOTH_SCHEMES(pure_cells_are_not_read),
                                       WITH_BOTH_SCHEMES(a_refusal_leaves_all_unchanged),
                                       WITH_BOTH_SCHEMES(all_ranks_carry_moments_alike),
                                       WITH_BOTH_SCHEMES(moments_fit_a_small_stack)};
    return run_with_traps(tests);
}

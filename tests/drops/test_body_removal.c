/* Taking bodies out of blocks, and what a search refuses. */
#include "support/body_rig.h"
#include "support/testing.h"

#include <math.h>

static int choose_small(const ppic_body *body, const double *amounts, void *context)
{
    (void)amounts;
    (void)context;
    return body->volume < 0.3 && body->centroid[0] > 0.5;
}

static int choose_badly(const ppic_body *body, const double *amounts, void *context)
{
    return 2 * choose_small(body, amounts, context);
}

static int choose_none(const ppic_body *body, const double *amounts, void *context)
{
    return 0 * choose_small(body, amounts, context);
}

static body_rig *create_square(bool has_moments)
{
    body_rig *rig = create_body_rig((rig_plan){{16, 16, 1},
                                               0.1,
                                               1.0,
                                               .sides = PPIC_SIDE_PERIODIC,
                                               .scheme = PPIC_UNSPLIT,
                                               .method = PPIC_HIGH_ORDER},
                                    has_moments);
    add_rig_tension(rig->steps, 1.0);
    return rig;
}

static body_rig *create_pair(bool has_moments)
{
    body_rig *rig = create_square(has_moments);
    add_rig_body(rig, (rig_body){{0.27, 0.3, 0.0}, .radius = 0.22});
    add_rig_body(rig, (rig_body){{0.75, 0.72, 0.0}, .radius = 0.16});
    add_rig_tracers(rig->steps);
    set_choice(&rig->found, choose_small);
    return rig;
}

static void a_drop_goes_with_its_tracer_and_leaves_no_force(void **state)
{
    (void)state;
    for (int n = 0; n < 4; n++) {
        body_rig *rig = create_pair(n % 2 == 1);
        step_rig *steps = rig->steps;
        steps->cuts[0] = steps->cuts[1] = n < 2 ? 0 : 12;
        const double before[3] = {sum_rig(steps, NULL), sum_rig(steps, &steps->tracers[0]),
                                  sum_rig(steps, &steps->tracers[1])};
        set_uniform_flow(steps->flow, (double[]){1.0, 0.5, 0.0}, 0.4);
        take_steps(steps, 1);
        const double *amounts = rig->found.amounts[0] + 2;
        assert_true(rig->found.bodies[0].count == 2 && rig->list[0].is_taken == 0);
        assert_int_equal(rig->list[1].is_taken, 1);
        assert_near(sum_rig(steps, NULL) + rig->list[1].volume, before[0], 1e-13);
        assert_near(sum_rig(steps, &steps->tracers[0]) + amounts[0], before[1], 1e-13);
        assert_near(amounts[0] / rig->list[1].volume, 1.75 + 0.72 * 0.5, 2e-3);
        assert_near(amounts[1], 1.75 + 0.72 * 0.5, 3e-2);
        assert_true(*rig_value(&steps->tracers[1].values, (int32_t[]){12, 11, 0}) == amounts[1]);
        for (int k = 0; n < 2 && k < 2; k++) {
            assert_near(sum_rig(steps, &steps->tracers[k]) + steps->tracers[k].lost, before[1 + k],
                        1e-13);
        }
        FOR_CELLS(cell, ((int32_t[]){10, 10, 0}), ((int32_t[]){16, 16, 1}))
        {
            assert_true(*rig_value(&steps->fields.force[0], cell) == 0.0);
            assert_true(n % 2 == 0 || *rig_value(&steps->moments.moments[0], cell) == 0.0);
        }
        take_sound_steps(steps, 2);
        assert_int_equal(rig->found.bodies[0].count, 1);
        destroy_body_rig(rig);
    }
}

/* The film's cells keep the gas outside it, so a disc of liquid is left. */
static void the_gas_goes_from_within_a_film(void **state)
{
    (void)state;
    body_rig *rig = create_square(true), *disc = create_square(true);
    add_rig_body(rig, (rig_body){{0.6, 0.52, 0.0}, .radius = 0.25, .thickness = 0.01});
    add_rig_body(disc, (rig_body){{0.6, 0.52, 0.0}, .radius = 0.255});
    add_rig_tracers(rig->steps);
    const double before = sum_rig(rig->steps, &rig->steps->tracers[1]);
    (void)ask_for_bodies(&rig->found, true, rig->labels);
    set_choice(&rig->found, choose_small);
    rig->steps->cuts[0] = 8;
    take_steps(rig->steps, 1);
    assert_true(rig->found.bodies[0].count == 2 && rig->list[1].is_taken == 1);
    assert_near(sum_rig(rig->steps, &rig->steps->tracers[1]) + rig->found.amounts[0][3], before,
                1e-13);
    int parted = 0;
    FOR_CELLS(cell, rig->steps->flow->block.lo, rig->steps->flow->block.hi)
    {
        double values[2][10];
        get_rig_moments(rig->steps, cell, values[0]);
        get_rig_moments(disc->steps, cell, values[1]);
        assert_near(values[0][0], values[1][0], 5e-3);
        assert_near(16.0 * values[0][1], 16.0 * values[1][1], 3e-3);
        parted += *rig_value(&rig->labels[0], cell) * *rig_value(&rig->labels[1], cell) == 2.0;
    }
    assert_true(parted > 15);
    assert_int_equal(find_rig_bodies(rig, true), 1);
    destroy_body_rig(rig);
    destroy_body_rig(disc);
}

static void assert_refused(body_rig *rig, ppic_status status)
{
    body_rig *untouched = create_pair(false);
    assert_int_equal(try_step(rig->steps), status);
    assert_true(have_same_step_fields(rig->steps, untouched->steps));
    assert_true(rig->list[0].volume == 0.0);
    destroy_body_rig(untouched);
    (void)ask_for_bodies(&rig->found, false, rig->labels);
    set_choice(&rig->found, choose_small);
}

static void bad_options_are_refused(void **state)
{
    (void)state;
    body_rig *rig = create_pair(false);
    ppic_bodies *bodies = rig->found.bodies;
    bodies->of_gas = 2;
    assert_refused(rig, PPIC_BAD_OPTION);
    bodies->reserved[7] = 1;
    assert_refused(rig, PPIC_BAD_OPTION);
    bodies->capacity = -1;
    assert_refused(rig, PPIC_BAD_COUNT);
    bodies->rank_count = 2;
    assert_refused(rig, PPIC_NULL_POINTER);
    bodies->labels[1] = rig->steps->flow->fraction;
    assert_refused(rig, PPIC_SHARED_ARRAY);
    bodies->choose = choose_badly;
    assert_refused(rig, PPIC_CALLBACK_FAILED);
    bodies->capacity = 1;
    assert_int_equal(try_step(rig->steps), PPIC_BUFFER_TOO_SMALL);
    assert_int_equal(bodies->count, 2);
    assert_refused(rig, PPIC_BUFFER_TOO_SMALL);
    *rig_value(&rig->steps->tracers[0].values, (int32_t[]){4, 4, 0}) = signalling_nan();
    assert_int_equal(try_step(rig->steps), PPIC_NOT_FINITE);
    destroy_body_rig(rig);
}

static void forget_sum(int rank, ppic_flow *flow, ppic_step_options *options)
{
    (void)flow;
    options->bodies->sum = NULL;
    options->bodies->rank_count = 0 * rank;
}

static void repeat_rank(int rank, ppic_flow *flow, ppic_step_options *options)
{
    (void)flow;
    options->bodies->rank = 0 * rank;
}

static void exceed_ranks(int rank, ppic_flow *flow, ppic_step_options *options)
{
    (void)flow;
    options->bodies->rank = rank - 1;
}

static void ranks_must_agree(void **state)
{
    (void)state;
    body_rig *rig = create_pair(false);
    rig->steps->cuts[0] = 12;
    rig->found.bodies[1].choose = choose_none;
    assert_refused(rig, PPIC_RANKS_DISAGREE);
    rig->found.bodies[1].of_gas = 1;
    assert_refused(rig, PPIC_RANKS_DISAGREE);
    rig->found.bodies[1].capacity = 1;
    assert_refused(rig, PPIC_BUFFER_TOO_SMALL);
    rig->steps->tamper = forget_sum;
    assert_refused(rig, PPIC_NULL_POINTER);
    rig->steps->tamper = repeat_rank;
    assert_refused(rig, PPIC_RANKS_DISAGREE);
    rig->steps->tamper = exceed_ranks;
    assert_refused(rig, PPIC_BAD_INDEX);
    destroy_body_rig(rig);
}

static void one_phase_alone_is_one_body_or_none(void **state)
{
    (void)state;
    body_rig *rig = create_square(false);
    for (int cut = 0; cut <= 8; cut += 8) {
        rig->steps->cuts[1] = cut;
        assert_int_equal(find_rig_bodies(rig, false), 0);
        assert_int_equal(find_rig_bodies(rig, true), 1);
        assert_true(rig->list[0].area == 0.0);
        assert_near(rig->list[0].second_moments[0], 1.0 / 12.0, 1e-14);
    }
    destroy_body_rig(rig);
}

/* Films, walls, solids, open sides and axes, in steps that move them. */
static void no_scene_depends_on_its_split(void **state)
{
    for (int n = 0; n < 2 * THIN_SCENES; n++) {
        static body_rig rig;
        rig.steps = create_thin_scene(state, n / 2, false, 1.0);
        rig.labels[0] = add_rig_field(rig.steps->flow);
        rig.labels[1] = add_rig_field(rig.steps->flow);
        rig.list = rig.found.lists[0];
        rig.steps->options.bodies = ask_for_bodies(&rig.found, n % 2 == 1, rig.labels);
        take_steps(rig.steps, 1);

        /* A step of no length gives moments to the cells that have none. */
        (void)find_rig_bodies(&rig, n % 2 == 1);
        const int32_t *cells = rig.steps->flow->plan.cells;
        assert_cuts_change_nothing(&rig, cells[0] / 2, cells[1] / 2, cells[2] / 2);
        double volume = 0.0;
        for (int k = 0; k < rig.found.bodies[0].count; k++) {
            volume += rig.list[k].volume;
        }
        assert_true(n % 2 == 1 || fabs(volume - sum_rig(rig.steps, NULL)) < 1e-11);
        destroy_step_rig(rig.steps);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_drop_goes_with_its_tracer_and_leaves_no_force),
        cmocka_unit_test(the_gas_goes_from_within_a_film),
        cmocka_unit_test(bad_options_are_refused),
        cmocka_unit_test(ranks_must_agree),
        cmocka_unit_test(one_phase_alone_is_one_body_or_none),
        WITH_SCHEME("no_scene_depends_on_its_split", no_scene_depends_on_its_split, 1)};
    return run_with_traps(tests);
}

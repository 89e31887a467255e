/* Each allocation of a whole step fails in turn. */
#include "support/body_lists.h"
#include "support/surface_rig.h"
#include "support/tension_rig.h"
#include "support/testing.h"
#include "support/watched_heap.h"
#include "tree/tree_rig.h"

static step_rig *create_stream(void **state)
{
    step_rig *rig = create_step_rig(
        (rig_plan){{8, 8, 1}, .sides = PPIC_SIDE_PERIODIC, .scheme = *(ppic_scheme *)*state});
    fill_rig_ball(rig->flow, (double[]){0.51, 0.48, 0.0}, 0.3);
    set_uniform_flow(rig->flow, (double[]){1.0, 0.5, 0.0}, 1.3);
    add_rig_tracers(rig);
    return rig;
}

static step_rig *create_film(void **state)
{
    return create_thin_scene(state, THIN_OVERFLOW, false, 1.0);
}

/* Its layer of liquid ends in faces. */
static step_rig *create_growing_drop(void **state)
{
    step_rig *rig = create_stream(state);
    for (int32_t i = 0; i < 8; ++i) {
        *rig_value(&rig->flow->fraction, (int32_t[]){i, 0, 0}) = 1.0;
        *rig_value(&rig->tracers[0].values, (int32_t[]){i, 0, 0}) = 1.0;
    }
    add_rig_growth(rig, 0.5);
    add_rig_geometry(rig);
    return rig;
}

static int choose_enclosed(const ppic_body *body, const double *amounts, void *context)
{
    (void)amounts;
    (void)context;
    return body->wraps[0] == 0;
}

static step_rig *create_bubble(void **state)
{
    static body_lists found;
    step_rig *rig = create_thin_scene(state, THIN_FLAT_Y, false, 1.0);
    rig->options.bodies = ask_for_bodies(&found, true, (ppic_field[2]){add_rig_field(rig->flow)});
    rig->flow->flow.time_step = 0.0;
    set_choice(&found, choose_enclosed);
    return rig;
}

static step_rig *create_warm_stream(void **state)
{
    step_rig *rig = create_stream(state);
    set_rig_tensions(rig, 1.0, (double[]){0.5, 0.2, 0.0});
    return rig;
}

static void fail_each_allocation(void **state, step_rig *(*create)(void **))
{
    const int live_blocks = watched_heap.live_blocks;
    step_rig *untouched = create(state), *stepped = create(state);
    watched_heap.requests = 0;
    assert_ok(try_step(stepped));
    const int requests = watched_heap.requests;
    assert_true(requests > 10);
    for (int n = 1; n <= requests; ++n) {
        step_rig *rig = create(state);
        watched_heap.to_failure = n;
        assert_int_equal(try_step(rig), PPIC_OUT_OF_MEMORY);
        assert_true(have_same_step_fields(rig, untouched));
        assert_ok(try_step(rig));
        assert_true(have_same_step_fields(rig, stepped));
        destroy_step_rig(rig);
    }
    destroy_step_rig(untouched);
    destroy_step_rig(stepped);
    assert_int_equal(watched_heap.live_blocks, live_blocks);
}

static void a_block_is_left_as_it_was_and_may_try_again(void **state)
{
    fail_each_allocation(state, create_stream);
}

static void a_block_with_moments_is_left_as_it_was_and_may_try_again(void **state)
{
    fail_each_allocation(state, create_film);
}

static void so_is_one_with_phase_change_and_the_geometry(void **state)
{
    fail_each_allocation(state, create_growing_drop);
}

static void a_block_keeps_its_bodies_and_may_try_again(void **state)
{
    fail_each_allocation(state, create_bubble);
}

static void so_is_one_with_a_field_of_tension(void **state)
{
    fail_each_allocation(state, create_warm_stream);
}

static double measure_disc(const double point[3], void *context)
{
    (void)context;
    return point[0] * point[0] + point[1] * point[1] - 0.5;
}

static void moments_are_filled_wholly_or_not_at_all(void **state)
{
    const ppic_shape disc = {measure_disc, NULL};
    step_rig *untouched = create_film(state);
    ppic_status status = PPIC_OUT_OF_MEMORY;
    for (int n = 1; status != PPIC_OK; ++n) {
        step_rig *rig = create_film(state);
        watched_heap.to_failure = n;
        status = ppic_fill_moments(rig->workspaces[0], &rig->flow->block, &disc,
                                   &rig->flow->fraction, rig->moments.moments);
        assert_int_equal(status, watched_heap.to_failure == 0 ? PPIC_OUT_OF_MEMORY : PPIC_OK);
        watched_heap.to_failure = 0;
        assert_true(status == PPIC_OK ? n > 3 : have_same_step_fields(rig, untouched));
        destroy_step_rig(rig);
    }
    destroy_step_rig(untouched);
}

static int32_t finer_on_the_left(const double centre[3])
{
    return centre[0] < 0.5 ? 2 : 1;
}

static tree_rig *create_swirl(void)
{
    tree_rig *rig = plan_tree(2, PPIC_SIDE_WALL);
    grow_tree(rig, finer_on_the_left);
    fill_tree_ball(rig, (double[]){0.51, 0.48, 0.0}, 0.3);
    set_tree_flow(rig, 1.0, 0.0, 0.02);
    return rig;
}

static void assert_same_leaves(const tree_rig *one, const tree_rig *other)
{
    const size_t bytes = (size_t)one->layout.leaf_count * sizeof(double);
    assert_memory_equal(one->fractions, other->fractions, bytes);
    assert_memory_equal(one->values, other->values, bytes);
}

static void a_tree_is_left_as_it_was_and_may_try_again(void **state)
{
    (void)state;
    const int live_blocks = watched_heap.live_blocks;
    tree_rig *untouched = create_swirl(), *stepped = create_swirl();
    watched_heap.requests = 0;
    assert_ok(step_tree(stepped, &stepped->options));
    const int requests = watched_heap.requests;
    assert_true(requests > 10);
    for (int n = 1; n <= requests; ++n) {
        tree_rig *rig = create_swirl();
        watched_heap.to_failure = n;
        assert_int_equal(step_tree(rig, &rig->options), PPIC_OUT_OF_MEMORY);
        assert_same_leaves(rig, untouched);
        rig->options.step_index = 0;
        assert_ok(step_tree(rig, &rig->options));
        assert_same_leaves(rig, stepped);
        destroy_tree_rig(rig);
    }
    ppic_status status = PPIC_OUT_OF_MEMORY;
    for (int n = 1; status == PPIC_OUT_OF_MEMORY; ++n) {
        ppic_tree *tree = NULL;
        watched_heap.to_failure = n;
        status = ppic_tree_create(&stepped->layout, &tree, NULL);
        assert_int_equal(status, watched_heap.to_failure == 0 ? PPIC_OUT_OF_MEMORY : PPIC_OK);
        ppic_tree_destroy(tree);
    }
    watched_heap.to_failure = 0;
    destroy_tree_rig(untouched);
    destroy_tree_rig(stepped);
    assert_int_equal(watched_heap.live_blocks, live_blocks);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_BOTH_SCHEMES(a_block_is_left_as_it_was_and_may_try_again),
        WITH_BOTH_SCHEMES(a_block_with_moments_is_left_as_it_was_and_may_try_again),
        WITH_SCHEME("so_is_one_with_phase_change_and_the_geometry",
                    so_is_one_with_phase_change_and_the_geometry, 1),
        WITH_SCHEME("so_is_one_with_a_field_of_tension", so_is_one_with_a_field_of_tension, 1),
        WITH_SCHEME("moments_are_filled_wholly_or_not_at_all",
                    moments_are_filled_wholly_or_not_at_all, 1),
        WITH_SCHEME("a_block_keeps_its_bodies_and_may_try_again",
                    a_block_keeps_its_bodies_and_may_try_again, 1),
        cmocka_unit_test(a_tree_is_left_as_it_was_and_may_try_again)};
    return run_with_traps(tests);
}

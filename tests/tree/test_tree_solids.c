/* Trees whose leaves leave a part of the box solid. */
#include "support/testing.h"
#include "tree/tree_rig.h"

#include <math.h>

#define PI 3.14159265358979323846

static int32_t level_three(const double centre[3])
{
    (void)centre;
    return 3;
}

static int32_t level_two(const double centre[3])
{
    (void)centre;
    return 2;
}

static int32_t two_levels(const double centre[3])
{
    return 2 + (centre[0] + centre[1] < 1.1);
}

/* What lies below y = `top` and before x = `end` is solid. */
static tree_rig *grow_step(int32_t dimensions, ppic_side_kind sides,
                           int32_t (*level_at)(const double centre[3]), double end, double top)
{
    tree_rig *rig = plan_tree(dimensions, sides);
    grow_tree(rig, level_at);
    int32_t kept = 0;
    for (int32_t n = 0; n < rig->layout.leaf_count; n++) {
        double centre[3];
        find_leaf_centre(rig, &rig->leaves[n], centre);
        rig->leaves[kept] = rig->leaves[n];
        kept += centre[0] > end || centre[1] > top;
    }
    rig->layout.leaf_count = kept;
    ppic_tree *refused = NULL;
    assert_int_equal(ppic_tree_create(&rig->layout, &refused, NULL), PPIC_BAD_LEAVES);
    rig->layout.has_solids = 1;
    make_tree(rig);
    return rig;
}

static double find_worst_bend(const tree_rig *rig, double right)
{
    double worst = 0.0;
    for (int32_t n = 0; n < rig->layout.leaf_count; n++) {
        if (rig->fractions[n] > 0.01 && rig->fractions[n] < 0.99) {
            worst = fmax(worst, fabs(rig->curvatures[n] / right - 1.0));
        }
    }
    return worst;
}

/* Without the part of the ball that comes round the periodic side. */
static void fill_cap(tree_rig *rig, double angle)
{
    fill_tree_ball(rig, (double[]){0.44, 0.25 - 0.35 * cos(angle), 0.51}, 0.35);
    for (int32_t n = 0; n < rig->layout.leaf_count; n++) {
        double centre[3];
        find_leaf_centre(rig, &rig->leaves[n], centre);
        rig->fractions[n] = centre[1] < 0.65 ? rig->fractions[n] : 0.0;
    }
}

static void a_cap_on_a_solid_is_round_only_at_its_own_angle(void **state)
{
    (void)state;
    static double angles[MOST_FACES];
    for (int32_t dimensions = 2; dimensions <= 3; dimensions++) {
        tree_rig *rig = grow_step(dimensions, PPIC_SIDE_PERIODIC,
                                  dimensions == 2 ? level_three : level_two, 0.875, 0.25);
        const double right = (dimensions - 1) / 0.35;
        fill_cap(rig, PI / 2.0);
        assert_ok(step_tree(rig, &rig->options));
        assert_true(find_worst_bend(rig, right) < 0.02);
        for (size_t n = 0; n < rig->face_count; n++) {
            angles[n] = PI / 3.0;
        }
        assert_ok(ppic_tree_set_contact_angles(rig->tree, angles));
        assert_ok(step_tree(rig, &rig->options));
        assert_true(find_worst_bend(rig, right) > 0.5);
        fill_cap(rig, PI / 3.0);
        assert_ok(step_tree(rig, &rig->options));
        assert_true(find_worst_bend(rig, right) < 0.02);
        destroy_tree_rig(rig);
    }
}

/* It is 0 on the sides and on the step. */
static double find_stream(const double at[3])
{
    const double out = pow(fmax(at[0] - 0.40625, 0.0), 2.0) + pow(fmax(at[1] - 0.34375, 0.0), 2.0);
    return 30.0 * at[0] * (1.0 - at[0]) * at[1] * (1.0 - at[1]) * out / (1.0 + 10.0 * out);
}

static void stir(tree_rig *rig)
{
    rig->time_step = 0.02;
    for (size_t n = 0; n < rig->face_count; n++) {
        const ppic_tree_face *face = &rig->faces[n];
        rig->flow[n] =
            (1 - 2 * face->axis) * (find_stream(face->box.hi) - find_stream(face->box.lo));
    }
}

static void a_drop_on_a_corner_keeps_its_volume_on_any_ranks(void **state)
{
    (void)state;
    tree_rig *rig = grow_step(2, PPIC_SIDE_WALL, two_levels, 0.40625, 0.34375);
    fill_tree_ball(rig, (double[]){0.45, 0.42, 0.5}, 0.27);
    tree_rig *parts[2] = {take_tree_part(rig, 0, 3.0), take_tree_part(rig, 1, 3.0)};
    for (int k = 0; k < 3; k++) {
        stir(k < 2 ? parts[k] : rig);
    }
    double volume = sum_tree(rig, false);
    for (int step = 0; step < 10; step++) {
        assert_ok(step_tree(rig, &rig->options));
        step_tree_parts(parts);
        volume -= rig->report.debris[0] - rig->report.debris[1];
    }
    assert_near(sum_tree(rig, false), volume, 1e-15);
    for (int rank = 0; rank < 2; rank++) {
        const tree_rig *part = parts[rank];
        for (int32_t k = 0; k < part->layout.owned_count; k++) {
            assert_near(part->fractions[k], rig->fractions[part->originals[k]], 0.0);
            assert_near(part->curvatures[k], rig->curvatures[part->originals[k]], 0.0);
        }
        destroy_tree_rig(parts[rank]);
    }
    destroy_tree_rig(rig);
}

static void a_sheared_slab_takes_nothing_through_a_shut_face(void **state)
{
    (void)state;
    static double values[9][MOST_LEAVES];
    tree_rig *rig = grow_step(2, PPIC_SIDE_OUTFLOW, level_three, 0.40625, 0.34375);
    ppic_moment_fields moments = {.breaking_thickness = 0.0};
    for (int k = 0; k < 9; k++) {
        moments.moments[k] = (ppic_field){values[k], {1, 0, 0}};
    }
    const ppic_step_options options = {.moments = &moments, .keeps_debris = 1};
    fill_tree_ball(rig, (double[]){0.5, 0.25, 0.5}, 0.3);
    stir(rig);
    const double volume = sum_tree(rig, false);
    for (int step = 0; step < 3; step++) {
        assert_ok(step_tree(rig, &options));
    }
    assert_near(sum_tree(rig, false), volume, 1e-14);
    destroy_tree_rig(rig);
}

static void a_level_set_is_read_round_the_solid(void **state)
{
    (void)state;
    tree_rig *rig = grow_step(2, PPIC_SIDE_WALL, two_levels, 0.40625, 0.34375);
    fill_tree_ball(rig, (double[]){0.45, 0.42, 0.5}, 0.27);
    const double volume = sum_tree(rig, false);
    for (int32_t n = 0; n < rig->layout.leaf_count; n++) {
        double centre[3];
        find_leaf_centre(rig, &rig->leaves[n], centre);
        rig->values[n] = pow(centre[0] - 0.45, 2.0) + pow(centre[1] - 0.42, 2.0) - 0.27 * 0.27;
    }
    assert_ok(
        ppic_tree_fill_from_level_set(rig->tree, rig->values, PPIC_AT_CELLS, rig->fractions, NULL));
    assert_near(sum_tree(rig, false), volume, 1e-5);
    destroy_tree_rig(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cap_on_a_solid_is_round_only_at_its_own_angle),
        cmocka_unit_test(a_drop_on_a_corner_keeps_its_volume_on_any_ranks),
        cmocka_unit_test(a_sheared_slab_takes_nothing_through_a_shut_face),
        cmocka_unit_test(a_level_set_is_read_round_the_solid)};
    return run_with_traps(tests);
}

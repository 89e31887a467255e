#include "support/testing.h"
#include "tree/tree_rig.h"

#include <math.h>
#include <string.h>

static int32_t level_two(const double centre[3])
{
    (void)centre;
    return 2;
}

/* Levels that change across the interface, in one place by two at once. */
static int32_t steps_of_levels(const double centre[3])
{
    return centre[0] < 0.5 ? (centre[1] < 0.5 ? 4 : 3) : centre[1] < 0.75 ? 2 : 3;
}

static int32_t two_levels(const double centre[3])
{
    return centre[0] + centre[2] < 1.0 ? 2 : 1;
}

enum { PERIODIC, WETTED, CHANNEL, AXIS, SCENES };

static tree_rig *plan_scene(int scene, int32_t dimensions)
{
    tree_rig *rig = plan_tree(scene == AXIS ? 2 : dimensions,
                              scene == PERIODIC ? PPIC_SIDE_PERIODIC : PPIC_SIDE_WALL);
    rig->layout.angles[1][0] = scene == WETTED ? 1.0 : 0.0;
    rig->layout.axisymmetry = scene == AXIS ? PPIC_ABOUT_X : PPIC_NO_AXIS;
    if (scene == CHANNEL) {
        rig->layout.sides.kind[0][0] = PPIC_SIDE_OUTFLOW;
        rig->layout.sides.kind[0][1] = PPIC_SIDE_INFLOW;
        static double entering = 1.5;
        rig->layout.sides.inflow[0][1] = 1.0;
        rig->tracer.inflow.data = &entering;
    }
    return rig;
}

static const double CENTRES[SCENES][3] = {
    {0.8, 0.6, 0.1}, {0.55, 0.1, 0.45}, {0.3, 0.55, 0.5}, {0.48, 0.0, 0.0}};

static void set_scene_flow(tree_rig *rig, int scene, double time_step)
{
    set_tree_flow(rig, 1.0, scene == PERIODIC ? 0.7 : scene == CHANNEL ? -0.7 : 0.0, time_step);
}

static step_rig *copy_to_block(const tree_rig *rig, int scene)
{
    const bool is_flat = rig->layout.dimensions == 2;
    step_rig *block = create_step_rig(
        (rig_plan){{16, 16, is_flat ? 1 : 16}, .method = (ppic_method)rig->fit.method});
    flow_rig *flow = block->flow;
    flow->options.sides = rig->layout.sides;
    flow->block.axisymmetry = rig->layout.axisymmetry;
    flow->block.boundary = &block->boundary;
    block->boundary.kind[1][0] = scene == WETTED ? PPIC_EDGE_WETTED : PPIC_EDGE_NONE;
    block->boundary.angle[1][0] = rig->layout.angles[1][0];
    block->boundary.kind[0][0] = block->boundary.kind[0][1] =
        scene == CHANNEL ? PPIC_EDGE_FREE : PPIC_EDGE_NONE;
    block->boundary.face[0][1] = 16;
    block->tracers[0] = (ppic_tracer){add_rig_field(flow), .inflow = rig->tracer.inflow};
    block->options.tracers = block->tracers;
    block->options.tracer_count = 1;
    for (int32_t n = 0; n < rig->layout.leaf_count; n++) {
        *rig_value(&flow->fraction, rig->leaves[n].index) = rig->fractions[n];
        *rig_value(&block->tracers[0].values, rig->leaves[n].index) = rig->values[n];
    }
    for (size_t n = 0; n < rig->face_count; n++) {
        const ppic_tree_face *face = &rig->faces[n];
        int32_t cell[3];
        for (int axis = 0; axis < 3; axis++) {
            cell[axis] = (int32_t)(16.0 * face->box.lo[axis]);
        }
        *rig_value(&flow->flow.velocity[face->axis], cell) =
            face->area > 0.0 ? rig->flow[n] / face->area : 0.0;
    }
    flow->flow.time_step = rig->time_step;
    return block;
}

static void leaves_on_one_level_give_what_a_block_gives(void **state)
{
    (void)state;
    for (int n = 0; n < 5 * SCENES; n++) {
        const int scene = n % SCENES;
        tree_rig *rig = plan_scene(scene, n < SCENES ? 3 : 2);
        rig->fit.method = n < SCENES ? PPIC_HIGH_ORDER : n / SCENES - 1;
        grow_tree(rig, level_two);
        fill_tree_ball(rig, CENTRES[scene], 0.31);
        set_scene_flow(rig, scene, 0.01);
        step_rig *block = copy_to_block(rig, scene);
        take_steps(block, 2);
        assert_ok(step_tree(rig, &rig->options));
        assert_ok(step_tree(rig, &rig->options));
        assert_int_equal(rig->report.reconstructions, block->report.reconstructions);
        for (int32_t k = 0; k < rig->layout.leaf_count; k++) {
            const int32_t *cell = rig->leaves[k].index;
            const double area = *rig_value(&block->fields.area, cell);
            assert_near(rig->fractions[k], *rig_value(&block->fields.fraction, cell), 1e-9);
            assert_near(rig->fractions[k] *
                            (rig->values[k] - *rig_value(&block->tracers[0].values, cell)),
                        0.0, 1e-9);
            assert_near(rig->areas[k], area, 1e-8);
            assert_near(area * (rig->curvatures[k] - *rig_value(&block->fields.curvature, cell)),
                        0.0, 1e-7);
        }
        destroy_step_rig(block);
        destroy_tree_rig(rig);
    }
}

static void curvature_and_force_hold_across_levels(void **state)
{
    (void)state;
    for (int n = 0; n < 6; n++) {
        tree_rig *rig = plan_scene(n % 2 == 0 ? PERIODIC : AXIS, 2);
        rig->fit.method = n / 2 == 2 ? PPIC_HIGH_ORDER : n / 2;
        grow_tree(rig, steps_of_levels);
        fill_tree_ball(rig, (double[]){0.48, n % 2 == 0 ? 0.53 : 0.0, 0.0}, 0.4);
        assert_ok(step_tree(rig, &rig->options));
        const double exact = (1 + n % 2) / 0.4;
        double area = 0.0, squares = 0.0;
        for (int32_t k = 0; k < rig->layout.leaf_count; k++) {
            area += rig->areas[k];
            squares += rig->areas[k] * pow(rig->curvatures[k] / exact - 1.0, 2.0);
        }
        assert_near(area / (n % 2 == 0 ? 0.8 * acos(-1.0) : 0.64 * acos(-1.0)), 1.0, 1e-3);
        assert_near(sqrt(squares / area), 0.0, rig->fit.method == PPIC_JIBBEN ? 0.03 : 0.01);
        for (size_t k = 0; k < rig->face_count; k++) {
            const int32_t *leaves = rig->faces[k].leaves;
            if (leaves[0] >= 0 && leaves[1] >= 0) {
                const double distance = ldexp(0.125, -rig->leaves[leaves[0]].level) +
                                        ldexp(0.125, -rig->leaves[leaves[1]].level);
                const double balanced =
                    exact * (rig->fractions[leaves[1]] - rig->fractions[leaves[0]]) / distance;
                assert_near(rig->forces[k], balanced, 0.15 * fabs(balanced) + 1e-6);
            }
        }
        destroy_tree_rig(rig);
    }
}

static void volume_and_tracers_are_kept_across_levels_and_ranks(void **state)
{
    (void)state;
    for (int n = 0; n < SCENES + 2; n++) {
        const int scene = n % SCENES;
        tree_rig *rig = plan_scene(scene, n == SCENES ? 3 : 2);
        rig->fit.method = n > SCENES ? PPIC_JIBBEN : PPIC_HIGH_ORDER;
        grow_tree(rig, n == SCENES ? two_levels : steps_of_levels);
        fill_tree_ball(rig, CENTRES[scene], 0.31);
        tree_rig *parts[2] = {take_tree_part(rig, 0, 2.0), take_tree_part(rig, 1, 2.0)};
        for (int k = 0; k < 3; k++) {
            set_scene_flow(k < 2 ? parts[k] : rig, scene, 0.03);
        }
        double totals[2] = {sum_tree(rig, false), sum_tree(rig, true)};
        for (int step = 0; step < (n == SCENES ? 1 : 4); step++) {
            assert_ok(step_tree(rig, &rig->options));
            step_tree_parts(parts);
            totals[0] -= rig->report.debris[0] - rig->report.debris[1];
            totals[1] -= rig->tracer.lost;
        }
        assert_true(rig->report.substeps > 1);
        for (int k = 0; k < 2 && scene != CHANNEL; k++) {
            assert_near(sum_tree(rig, k == 1) / totals[k], 1.0, 1e-14);
        }
        for (int rank = 0; rank < 2; rank++) {
            const tree_rig *part = parts[rank];
            for (int32_t k = 0; k < part->layout.leaf_count; k++) {
                assert_near(part->fractions[k], rig->fractions[part->originals[k]], 0.0);
                assert_near(part->values[k], rig->values[part->originals[k]], 0.0);
                assert_near(part->curvatures[k], rig->curvatures[part->originals[k]], 0.0);
                assert_near(part->values[k], 1.5, 0.5);
            }
            destroy_tree_rig(parts[rank]);
        }
        destroy_tree_rig(rig);
    }
}

static void refining_and_coarsening_keep_the_totals_and_the_shape(void **state)
{
    (void)state;
    for (int n = 0; n < 3; n++) {
        const int scene = n == 0 ? AXIS : WETTED;
        tree_rig *rigs[2] = {plan_scene(scene, n == 2 ? 3 : 2), plan_scene(scene, n == 2 ? 3 : 2)};
        grow_tree(rigs[0], level_two);
        grow_tree(rigs[1], n == 2 ? two_levels : steps_of_levels);
        for (int from = 0; from < 2; from++) {
            tree_rig *old = rigs[from], *next = rigs[1 - from];
            const size_t count = (size_t)next->layout.leaf_count;
            double sampled[MOST_LEAVES];
            fill_tree_ball(old, (double[]){0.48, n == 0 ? 0.0 : 0.55, 0.5}, 0.36);
            fill_tree_ball(next, (double[]){0.48, n == 0 ? 0.0 : 0.55, 0.5}, 0.36);
            assert_int_equal(ppic_tree_sample(old->tree, NULL, count, next->leaves, sampled),
                             PPIC_MISSING_STAGE);
            assert_ok(ppic_tree_reconstruct(old->tree, old->fractions, NULL));
            assert_ok(ppic_tree_sample(old->tree, NULL, count, next->leaves, sampled));
            assert_ok(ppic_tree_sample(old->tree, &old->tracer, count, next->leaves, next->values));
            for (size_t k = 0; k < count; k++) {
                assert_near(sampled[k], next->fractions[k], 0.01);
                next->fractions[k] = sampled[k];
            }
            assert_near(sum_tree(next, false) / sum_tree(old, false), 1.0, 1e-15);
            assert_near(sum_tree(next, true) / sum_tree(old, true), 1.0, 1e-15);
        }
        destroy_tree_rig(rigs[0]);
        destroy_tree_rig(rigs[1]);
    }
}

static void a_square_of_full_leaves_pulls_and_a_fast_wisp_stays_behind(void **state)
{
    (void)state;
    tree_rig *rig = plan_scene(PERIODIC, 2);
    grow_tree(rig, steps_of_levels);
    for (int32_t n = 0; n < rig->layout.leaf_count; n++) {
        double centre[3];
        find_leaf_centre(rig, &rig->leaves[n], centre);
        rig->fractions[n] = fabs(centre[0] - 0.5) < 0.25 && fabs(centre[1] - 0.375) < 0.25;
    }
    assert_ok(step_tree(rig, &rig->options));
    double area = 0.0, pull = 0.0;
    for (int32_t n = 0; n < rig->layout.leaf_count; n++) {
        area += rig->areas[n];
        pull += rig->areas[n] * rig->curvatures[n];
    }
    assert_near(area, 2.0, 1e-14);
    assert_near(pull, 8.0, 1e-12);

    for (int keeps = 1; keeps >= 0; keeps--) {
        memset(rig->fractions, 0, sizeof rig->fractions);
        rig->fractions[7] = 1e-5;
        rig->options.keeps_debris = keeps;
        set_tree_flow(rig, 0.0, 1.0, 0.3);
        assert_ok(step_tree(rig, &rig->options));
        assert_int_equal(rig->report.substeps, 1);
        assert_near(rig->fractions[7], keeps * 1e-5, 0.0);
    }
    destroy_tree_rig(rig);
}

static void debris_is_judged_by_the_finest_leaf(void **state)
{
    (void)state;
    tree_rig *rig = plan_scene(PERIODIC, 2);
    grow_tree(rig, steps_of_levels);
    int32_t coarse = 0;
    while (rig->leaves[coarse].level != 2) {
        coarse++;
    }
    set_tree_flow(rig, 0.0, 0.0, 0.01);
    for (int n = 0; n < 2; n++) {
        const double speck = (n == 0 ? 1.1e-4 : 0.9e-4) / 16.0;
        rig->fractions[coarse] = speck;
        assert_ok(step_tree(rig, &rig->options));
        assert_near(rig->fractions[coarse], n == 0 ? speck : 0.0, 0.0);
    }
    destroy_tree_rig(rig);
}

/* The curvatures of the leaves on the bottom, summed to the left and to the right of the middle. */
static void sum_wall_curvatures(tree_rig *rig, const double *angles, double sums[2])
{
    assert_ok(ppic_tree_set_contact_angles(rig->tree, angles));
    assert_ok(step_tree(rig, &rig->options));
    sums[0] = sums[1] = 0.0;
    for (int32_t n = 0; n < rig->layout.leaf_count; n++) {
        double centre[3];
        find_leaf_centre(rig, &rig->leaves[n], centre);
        const bool is_counted = rig->leaves[n].index[1] == 0 && fabs(centre[0] - 0.5) > 0.2;
        sums[centre[0] > 0.5] += is_counted ? rig->curvatures[n] : 0.0;
    }
}

static void each_face_of_a_wetted_side_may_have_its_own_angle(void **state)
{
    (void)state;
    static double angles[MOST_FACES];
    for (int32_t dimensions = 2; dimensions <= 3; dimensions++) {
        tree_rig *rig = plan_scene(WETTED, dimensions);
        double low[2], high[2], both[2];
        rig->layout.sides.kind[1][0] = dimensions == 2 ? PPIC_SIDE_INFLOW : PPIC_SIDE_WALL;
        rig->layout.angles[1][0] = 2.0;
        grow_tree(rig, dimensions == 2 ? steps_of_levels : two_levels);
        fill_tree_ball(rig, (double[]){0.5, 0.0, 0.45}, 0.4);
        sum_wall_curvatures(rig, NULL, high);
        rig->layout.angles[1][0] = 1.0;
        make_tree(rig);
        for (size_t n = 0; n < rig->face_count; n++) {
            const ppic_box *box = &rig->faces[n].box;
            angles[n] = box->hi[1] == 0.0 && box->lo[0] >= 0.5 ? 2.0 : 0.0;
        }
        sum_wall_curvatures(rig, angles, both);
        sum_wall_curvatures(rig, NULL, low);
        assert_true(fabs(low[0] - high[0]) > 1.0 && fabs(low[1] - high[1]) > 1.0);
        assert_near(both[0], low[0], 0.01 * fabs(low[0] - high[0]));
        assert_near(both[1], high[1], 0.01 * fabs(low[1] - high[1]));
        for (size_t n = 0; n < rig->face_count; n++) {
            angles[n] = 1.0;
        }
        assert_int_equal(ppic_tree_set_contact_angles(rig->tree, angles), PPIC_UNUSED_ANGLE);
        assert_int_equal(ppic_tree_set_contact_angles(NULL, angles), PPIC_NULL_POINTER);
        destroy_tree_rig(rig);
    }
}

static void assert_refused(const ppic_tree_layout *layout, ppic_status expected, int32_t leaf)
{
    ppic_tree *tree = NULL;
    int32_t fault = 0;
    assert_int_equal(ppic_tree_create(layout, &tree, &fault), expected);
    assert_int_equal(fault, leaf);
    assert_null(tree);
}

static void bad_layouts_are_refused(void **state)
{
    (void)state;
    ppic_leaf leaves[3] = {{{0, 0, 0}, 0}, {{1, 0, 0}, 0}, {{2, 1, 0}, 1}};
    ppic_tree_layout layout = {leaves, 3, .box = {{0.0, 0.0, 0.0}, {2.0, 1.0, 1.0}},
                               .roots = {2, 1, 0}, .dimensions = 2};
    assert_refused(&layout, PPIC_GHOSTS_NOT_FILLED, -1);
    layout.sides = (ppic_sides){
        .kind = {{PPIC_SIDE_WALL, PPIC_SIDE_WALL}, {PPIC_SIDE_OUTFLOW, PPIC_SIDE_WALL}}};
    assert_refused(&layout, PPIC_BAD_LEAVES, 2);
    leaves[2] = leaves[0];
    assert_refused(&layout, PPIC_BAD_LEAVES, 2);
    leaves[2].level = 30;
    assert_refused(&layout, PPIC_TOO_LARGE, 2);
    leaves[2] = (ppic_leaf){{0, 1, 0}, 0};
    assert_refused(&layout, PPIC_BAD_INDEX, 2);
    layout.leaf_count = 1;
    assert_refused(&layout, PPIC_BAD_LEAVES, 0);
    layout.axisymmetry = PPIC_ABOUT_X;
    assert_refused(&layout, PPIC_CROSSES_AXIS, -1);
    layout.angles[1][0] = 1.0;
    assert_refused(&layout, PPIC_UNUSED_ANGLE, -1);
    layout.dimensions = 3;
    assert_refused(&layout, PPIC_BAD_OPTION, -1);
}

/* Every ghost is half full. */
static int fill_halves(ppic_halo *halo, void *context)
{
    const tree_rig *part = context;
    for (int32_t n = part->layout.owned_count; halo->width == 1 && n < part->layout.leaf_count;
         n++) {
        halo->values[n] = 0.5;
    }
    return 0;
}

static void bad_steps_are_refused(void **state)
{
    (void)state;
    tree_rig *rig = plan_scene(WETTED, 2);
    grow_tree(rig, level_two);
    fill_tree_ball(rig, CENTRES[CHANNEL], 0.3);
    int32_t fault[2];
    ppic_interface found;
    ppic_vtk *vtk = NULL;
    assert_ok(ppic_vtk_create(1, &vtk));
    set_tree_flow(rig, 0.0, 1.0, 0.01);
    assert_int_equal(step_tree(rig, &rig->options), PPIC_FLOW_THROUGH_WALL);
    assert_ok(ppic_tree_get_fault(rig->tree, fault));
    assert_int_equal(rig->faces[fault[1]].leaves[0], -1);
    assert_int_equal(ppic_vtk_add_tree(vtk, rig->tree), PPIC_MISSING_STAGE);
    set_tree_flow(rig, 1.0, 0.0, 0.01);
    assert_ok(step_tree(rig, &rig->options));
    assert_ok(ppic_vtk_add_tree(vtk, rig->tree));
    assert_int_equal(ppic_tree_get_interface(rig->tree, 0, &found), PPIC_NOT_MIXED);
    assert_true(ppic_tree_bytes(rig->tree) > 100 * (size_t)rig->layout.leaf_count);

    tree_rig *part = take_tree_part(rig, 0, 1.0);
    assert_int_equal(step_tree(part, &part->options), PPIC_GHOSTS_NOT_FILLED);
    part->options.exchange = fill_halves;
    part->options.context = part;
    assert_int_equal(step_tree(part, &part->options), PPIC_TOO_FEW_GHOSTS);
    ppic_vtk_destroy(vtk);
    destroy_tree_rig(part);
    destroy_tree_rig(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(leaves_on_one_level_give_what_a_block_gives),
        cmocka_unit_test(curvature_and_force_hold_across_levels),
        cmocka_unit_test(volume_and_tracers_are_kept_across_levels_and_ranks),
        cmocka_unit_test(refining_and_coarsening_keep_the_totals_and_the_shape),
        cmocka_unit_test(a_square_of_full_leaves_pulls_and_a_fast_wisp_stays_behind),
        cmocka_unit_test(debris_is_judged_by_the_finest_leaf),
        cmocka_unit_test(each_face_of_a_wetted_side_may_have_its_own_angle),
        cmocka_unit_test(bad_layouts_are_refused),
        cmocka_unit_test(bad_steps_are_refused)};
    return run_with_traps(tests);
}

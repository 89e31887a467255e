/* ppic_fill_moments, against bodies whose moments are known. */
#include "support/moment_rig.h"
#include "support/testing.h"

#include <math.h>

/* The second is within what docs/fractions.md states for the fractions of creases and shells. */
#define SMOOTH 1e-10
#define CREASED 2e-7

static const int PAIRS[6][2] = {{0, 0}, {0, 1}, {0, 2}, {1, 1}, {1, 2}, {2, 2}};

/* The liquid's integrals over the whole block, about a point and in the plan's unit. */
static void sum_moments(const step_rig *rig, const double origin[3], double sums[10])
{
    const flow_rig *flow = rig->flow;
    const double unit = flow->plan.unit;
    const int radial =
        flow->block.axisymmetry == PPIC_NO_AXIS ? -1 : 2 - (int)flow->block.axisymmetry;
    FOR_CELLS(cell, flow->block.lo, flow->block.hi)
    {
        const ppic_box box = rig_cell(flow, cell);
        const double volume = rig_volume(rig, cell) / pow(unit, radial < 0 ? 3.0 : 4.0);
        double means[10], arm[3], widths[3];
        get_rig_moments(rig, cell, means);
        sums[0] += volume * means[0];
        for (int i = 0; i < 3; i++) {
            const double middle = 0.5 * (box.lo[i] + box.hi[i]) / unit;
            arm[i] = middle - origin[i];
            widths[i] = (box.hi[i] - box.lo[i]) / unit;
            means[1 + i] += i == radial ? means[0] * widths[i] * widths[i] / (12.0 * middle) : 0.0;
            sums[1 + i] += volume * (means[1 + i] + means[0] * arm[i]);
        }
        for (int k = 0; k < 6; k++) {
            const int i = PAIRS[k][0], j = PAIRS[k][1];
            const double even = arm[i] * arm[j] + (i == j) * widths[i] * widths[i] / 12.0;
            sums[4 + k] += volume * (means[4 + k] + means[0] * even + arm[i] * means[1 + j] +
                                     arm[j] * means[1 + i]);
        }
    }
}

/* The tolerance is a share of the volume. It destroys the rig. */
static void assert_sums(step_rig *rig, const double origin[3], const double due[10],
                        double tolerance)
{
    double sums[10] = {0.0};
    sum_moments(rig, origin, sums);
    for (int k = 0; k < 10; k++) {
        if (k == 0 || rig->moments.moments[k - 1].data != NULL) {
            assert_near(sums[k], due[k], tolerance * due[0]);
        }
    }
    destroy_step_rig(rig);
}

static void a_half_space_has_the_moments_of_its_corner(void **state)
{
    (void)state;
    const rig_body corner = {.radius = 0.36, .core = ROUND_PLANE, .direction = {0.48, 0.6, 0.64}};
    const double sides[3] = {0.36 / 0.48, 0.36 / 0.6, 0.36 / 0.64};
    double due[10] = {sides[0] * sides[1] * sides[2] / 6.0};
    for (int k = 0; k < 6; k++) {
        const int i = PAIRS[k][0], j = PAIRS[k][1];
        due[1 + i] = due[0] * sides[i] / 4.0;
        due[4 + k] = due[0] * sides[i] * sides[j] / (i == j ? 10.0 : 20.0);
    }
    step_rig *rig = create_moment_rig((rig_plan){{3, 4, 3}, 0.3, .unit = 1e6, .z_fastest = true});
    fill_rig_body(rig, corner);
    assert_sums(rig, corner.centre, due, SMOOTH);
}

static void balls_beads_and_threads_have_their_moments(void **state)
{
    (void)state;
    const double pi = acos(-1.0);
    for (int n = 0; n < 3; n++) {
        const double r = n == 0 ? 0.4 : 0.03;
        const rig_body body = {{0.5, 0.47, 0.52}, r,    0.0, n == 2 ? ROUND_LINE : ROUND_POINT,
                               {0.0, 0.0, 1.0},   false};
        const double volume = n == 2 ? pi * r * r : 4.0 / 3.0 * pi * r * r * r;
        const double across = volume * r * r / (n == 2 ? 4.0 : 5.0);
        step_rig *rig = create_moment_rig((rig_plan){{3, 3, 3}, 0.2, .unit = n == 1 ? 1e-6 : 1.0});
        fill_rig_body(rig, body);
        assert_sums(
            rig, (double[]){0.5, 0.47, n == 2 ? 0.5 : 0.52},
            (double[10]){volume, [4] = across, [7] = across, [9] = n == 2 ? volume / 12.0 : across},
            SMOOTH);
    }
}

static double measure_shell(const double point[3], void *context)
{
    const double *centre = context;
    return fabs(hypot(point[0] - centre[0], point[1] - centre[1]) - 0.3) - 0.01;
}

/* Both surfaces cross most cells. About an axis, the shell is a sphere's. */
static void a_thin_shell_has_its_moments_in_2d_and_in_rings(void **state)
{
    (void)state;
    const double pi = acos(-1.0), outer = 0.31, inner = 0.29;
    for (int axis = PPIC_NO_AXIS; axis <= PPIC_ABOUT_Y; axis++) {
        step_rig *rig = create_moment_rig((rig_plan){{5, 4, 1}, .stretch = 0.2});
        double centre[3] = {axis == PPIC_ABOUT_Y ? 0.0 : 0.52, axis == PPIC_ABOUT_X ? 0.0 : 0.47};
        double due[10] = {pi * (pow(outer, 2) - pow(inner, 2))};
        due[4] = due[7] = pi / 4.0 * (pow(outer, 4) - pow(inner, 4));
        if (axis != PPIC_NO_AXIS) {
            const double along = 4.0 / 15.0 * pi * (pow(outer, 5) - pow(inner, 5));
            due[0] = 4.0 / 3.0 * pi * (pow(outer, 3) - pow(inner, 3));
            due[axis == PPIC_ABOUT_X ? 2 : 1] = pi * due[4];
            due[4] = (axis == PPIC_ABOUT_X ? 1.0 : 2.0) * along;
            due[7] = 3.0 * along - due[4];
        }
        rig->flow->block.axisymmetry = axis;
        assert_ok(ppic_fill_moments(rig->workspaces[0], &rig->flow->block,
                                    &(ppic_shape){measure_shell, centre}, &rig->flow->fraction,
                                    rig->moments.moments));
        assert_sums(rig, centre, due, CREASED);
    }
}

static double measure_brick(const double point[3], void *context)
{
    (void)context;
    return fmax(fabs(point[0] - 0.5) - 0.3, fabs(point[1] - 0.4) - 0.15);
}

static void a_creased_shape_has_its_moments(void **state)
{
    (void)state;
    step_rig *rig = create_moment_rig((rig_plan){{3, 3, 1}, .stretch = 0.2});
    assert_ok(ppic_fill_moments(rig->workspaces[0], &rig->flow->block,
                                &(ppic_shape){measure_brick, NULL}, &rig->flow->fraction,
                                rig->moments.moments));
    assert_sums(rig, (double[]){0.5, 0.4, 0.0},
                (double[10]){0.18, [4] = 0.18 * 0.03, [7] = 0.18 * 0.0075}, CREASED);
}

static void a_bubble_has_the_opposite_moments_of_a_drop(void **state)
{
    (void)state;
    step_rig *rigs[2];
    for (int n = 0; n < 2; n++) {
        rigs[n] = create_moment_rig((rig_plan){{5, 1, 5}, .stretch = 0.2});
        fill_rig_body(rigs[n], (rig_body){{0.5, 0.0, 0.47}, .radius = 0.33, .is_gas = n == 1});
    }
    FOR_CELLS(cell, rigs[0]->flow->block.lo, rigs[0]->flow->block.hi)
    {
        double drop[10], bubble[10];
        get_rig_moments(rigs[0], cell, drop);
        get_rig_moments(rigs[1], cell, bubble);
        for (int k = 0; k < 10; k++) {
            assert_near(drop[k] + bubble[k], k == 0, 1e-13);
        }
    }
    destroy_step_rig(rigs[0]);
    destroy_step_rig(rigs[1]);
}

static double fail_late(const double point[3], void *context)
{
    return point[1] > 0.9 ? NAN : measure_brick(point, context);
}

static void a_refusal_leaves_the_fields_unchanged(void **state)
{
    (void)state;
    static const ppic_status due[] = {PPIC_NULL_POINTER, PPIC_NULL_POINTER, PPIC_SHARED_ARRAY,
                                      PPIC_SHARED_ARRAY, PPIC_SHARED_ARRAY, PPIC_NOT_FINITE};
    const rig_plan plan = {.cells = {3, 3, 1}};
    step_rig *untouched = create_moment_rig(plan);
    for (int n = 0; n < 6; n++) {
        step_rig *rig = create_moment_rig(plan);
        ppic_field *moments = rig->moments.moments;
        const ppic_shape shape = {n == 5 ? fail_late : measure_brick, NULL};
        moments[4].data = n == 1 ? NULL : moments[4].data;
        moments[0] = n == 2 ? moments[6] : n == 3 ? rig->flow->fraction : moments[0];
        moments[3].stride[1] *= n != 4;
        assert_int_equal(ppic_fill_moments(rig->workspaces[0], &rig->flow->block, &shape,
                                           &rig->flow->fraction, n == 0 ? NULL : moments),
                         due[n]);
        assert_true(have_same_step_fields(rig, untouched));
        destroy_step_rig(rig);
    }
    destroy_step_rig(untouched);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_half_space_has_the_moments_of_its_corner),
        cmocka_unit_test(balls_beads_and_threads_have_their_moments),
        cmocka_unit_test(a_thin_shell_has_its_moments_in_2d_and_in_rings),
        cmocka_unit_test(a_creased_shape_has_its_moments),
        cmocka_unit_test(a_bubble_has_the_opposite_moments_of_a_drop),
        cmocka_unit_test(a_refusal_leaves_the_fields_unchanged)};
    return run_with_traps(tests);
}

/* The force of a tension that varies, on blocks, against what theory gives. */
#include "support/tension_rig.h"
#include "support/testing.h"

#include <math.h>
#include <string.h>

#define HALF_TURN 3.14159265358979323846

static const double along_x[3] = {0.5, 0.0, 0.0};

/* Of the momentum cell at a cell's low face, which must have a cell below. */
static double find_face_volume(const step_rig *rig, int axis, const int32_t cell[3])
{
    int32_t below[3] = {cell[0], cell[1], cell[2]};
    --below[axis];
    return 0.5 * (rig_volume(rig, below) + rig_volume(rig, cell));
}

static double sum_force(const step_rig *rig, int axis)
{
    int32_t lo[3] = {0, 0, 0};
    double sum = 0.0;
    lo[axis] = 1;
    FOR_CELLS(cell, lo, rig->flow->block.hi)
    {
        sum += *rig_value(&rig->fields.force[axis], cell) * find_face_volume(rig, axis, cell);
    }
    return sum;
}

/* Of the force along x on one column of faces: its integral over y, and the height of its centre.
 */
static double sum_column(const step_rig *rig, int32_t i, int32_t k, double *height)
{
    double sum = 0.0, moment = 0.0;
    for (int32_t j = 0; j < rig->flow->block.hi[1]; ++j) {
        const int32_t cell[3] = {i, j, k};
        const ppic_box box = rig_cell(rig->flow, cell);
        const double force = *rig_value(&rig->fields.force[0], cell) * (box.hi[1] - box.lo[1]);
        sum += force;
        moment += force * 0.5 * (box.lo[1] + box.hi[1]);
    }
    *height = moment / sum;
    return sum;
}

static void check_layer(step_rig *rig, double height, double stress, double tolerance)
{
    const int32_t *hi = rig->flow->block.hi;
    take_steps(rig, 1);
    for (int32_t i = 3; i <= hi[0] - 3; ++i) {
        double centre = 0.0;
        assert_near(sum_column(rig, i, hi[2] / 2, &centre) / stress, 1.0, tolerance);
        assert_near(centre, height, tolerance / hi[1]);
    }
}

/* With both right, a viscous solver gets the exact speed of a layer at its nodes. */
static void a_flat_layer_feels_the_gradient_at_its_own_height(void **state)
{
    (void)state;
    static const double rows[] = {4.0, 4.0 + 1e-9, 4.0 - 5e-5, 4.0006, 4.003, 4.2, 4.5, 4.9, 0.3};
    for (int n = 0; n < 4 * 9; ++n) {
        const rig_plan plan = {{8, 8, n % 2 == 0 ? 1 : 6}, .sides = PPIC_SIDE_WALL};
        step_rig *rig = create_tension_rig(plan, false);
        const double height = rows[n / 4] / 8.0;
        rig->flow->options.fit.method = n % 4 < 2 ? PPIC_HIGH_ORDER : PPIC_PLIC;
        fill_rig_layer(rig, height);
        set_rig_tensions(rig, 2.0, (double[]){0.5, -0.8, 0.0});
        /* A sharp face stands for what is within 1e-3 cells of it. */
        check_layer(rig, height, 0.5, fabs(rows[n / 4] - 4.0) < 1e-3 && n >= 4 ? 1e-3 : 1e-6);
        assert_near(sum_force(rig, 1), 0.0, 1e-6);
        destroy_step_rig(rig);
    }
}

static void so_does_one_among_stretched_cells(void **state)
{
    (void)state;
    for (int n = 0; n < 4; ++n) {
        step_rig *rig =
            create_tension_rig((rig_plan){{16, 12, 1}, 0.4, .sides = PPIC_SIDE_WALL}, 0);
        const double *nodes = rig->flow->block.nodes[1];
        const double height = nodes[3] + 0.3 * n * (nodes[4] - nodes[3]);
        fill_rig_layer(rig, height);
        set_rig_tensions(rig, 2.0, along_x);
        check_layer(rig, height, 0.5, 0.01);
        destroy_step_rig(rig);
    }
}

static void a_jump_at_a_periodic_side_pulls_back_all_that_the_slope_gave(void **state)
{
    (void)state;
    step_rig *rig = create_tension_rig((rig_plan){{8, 8, 1}, .sides = PPIC_SIDE_PERIODIC}, false);
    double height = 0.0;
    fill_rig_layer(rig, 0.55);
    set_rig_tensions(rig, 2.0, along_x);
    take_steps(rig, 1);
    /* The layer's other surface lies in the periodic side across y. */
    assert_near(sum_column(rig, 4, 0, &height), 2.0 * 0.5, 1e-6);
    assert_near(sum_column(rig, 8, 0, &height), sum_column(rig, 0, 0, &height), 0.0);
    assert_near(sum_force(rig, 0) + sum_column(rig, 0, 0, &height) / 8.0, 0.0, 1e-6);
    destroy_step_rig(rig);
}

/* The specks have patches as wide as the layer's. */
static void noise_beside_a_layer_adds_next_to_nothing(void **state)
{
    (void)state;
    for (int n = 0; n < 4; ++n) {
        step_rig *rig = create_tension_rig((rig_plan){{8, 8, 1}, .sides = PPIC_SIDE_WALL}, false);
        const double height = n % 2 == 0 ? 0.5 : 0.55, noise = n < 2 ? 1e-10 : 1e-6;
        fill_rig_layer(rig, height);
        FOR_CELLS(cell, rig->flow->block.lo, rig->flow->block.hi)
        {
            double *fraction = rig_value(&rig->flow->fraction, cell);
            *fraction += cell[1] >= 3 && cell[1] <= 5 ? noise * (1.0 - 2.0 * *fraction) : 0.0;
        }
        set_rig_tensions(rig, 2.0, along_x);
        check_layer(rig, height, 0.5, 10.0 * sqrt(noise));
        destroy_step_rig(rig);
    }
}

static void a_film_feels_it_on_both_surfaces(void **state)
{
    (void)state;
    for (int n = 0; n < 6; ++n) {
        step_rig *rig = create_tension_rig((rig_plan){{12, 8, 1}, .sides = PPIC_SIDE_WALL}, true);
        const double height = n < 4 ? 0.54 : 0.5;
        fill_rig_body(rig, (rig_body){.radius = height,
                                      .thickness = n < 2 ? 0.005 : 0.05,
                                      ROUND_PLANE,
                                      {0.0, 1.0, 0.0},
                                      n % 2 != 0});
        set_rig_tensions(rig, 2.0, along_x);
        check_layer(rig, height, 2.0 * 0.5, 1e-4);
        destroy_step_rig(rig);
    }
}

static void a_cylinder_feels_it_all_round_its_axis(void **state)
{
    (void)state;
    for (int n = 0; n < 4; ++n) {
        step_rig *rig = create_tension_rig((rig_plan){{8, 8, 1}, .sides = PPIC_SIDE_WALL}, false);
        const double radius = (3.0 + 0.3 * n) / 8.0;
        rig->flow->block.axisymmetry = PPIC_ABOUT_X;
        fill_rig_body(rig, (rig_body){.radius = radius, .core = ROUND_PLANE, {0.0, 1.0, 0.0}});
        set_rig_tensions(rig, 2.0, along_x);
        take_steps(rig, 1);
        /* The walls take half a cell at each end. */
        assert_near(sum_force(rig, 0) / (0.5 * 2.0 * HALF_TURN * radius * 7.0 / 8.0), 1.0, 1e-6);
        destroy_step_rig(rig);
    }
}

/* The net force that the gradient adds, over the surface's area times the gradient. */
static double find_net_force(step_rig *rig, rig_body body, bool is_sharpened)
{
    const bool is_plane = rig->flow->plan.cells[2] == 1 && !rig->flow->block.axisymmetry;
    const double area = (is_plane ? 2.0 : 4.0 * body.radius) * HALF_TURN * body.radius;
    fill_rig_body(rig, body);
    if (is_sharpened) {
        sharpen_rig(rig);
    }
    set_rig_tensions(rig, 1.0, (double[]){0.0, 0.0, 0.0});
    take_steps(rig, 1);
    const double uniform = sum_force(rig, 0);
    set_rig_tensions(rig, 1.0 - 0.5 * body.centre[0], along_x);
    take_steps(rig, 1);
    const double net = (sum_force(rig, 0) - uniform) / (0.5 * area);
    destroy_step_rig(rig);
    return net;
}

/* In 3D, in 2D, or about x. */
static step_rig *create_room(int form, double stretch, bool has_moments, rig_body *body)
{
    const rig_plan plan = {{16, 16, form == 0 ? 16 : 1}, stretch, .sides = PPIC_SIDE_WALL};
    step_rig *rig = create_tension_rig(plan, has_moments);
    rig->flow->block.axisymmetry = form == 2 ? PPIC_ABOUT_X : PPIC_NO_AXIS;
    memcpy(body->centre, (double[]){0.51, form == 2 ? 0.0 : 0.48, 0.52}, sizeof body->centre);
    return rig;
}

/* Either term alone would give 2/3, or 1/2 in 2D. */
static void a_closed_drop_feels_next_to_no_net_force(void **state)
{
    (void)state;
    for (int n = 0; n < 9; ++n) {
        rig_body drop = {.radius = 0.3, .is_gas = n % 2 != 0};
        step_rig *rig = create_room(n % 3, n < 3 ? 0.0 : 0.3, n >= 6, &drop);
        assert_near(find_net_force(rig, drop, false), 0.0, 1e-3);
    }
}

/* A staircase has only a rough curvature. */
static void the_terms_cancel_on_a_staircase_a_soap_bubble_and_a_bead(void **state)
{
    (void)state;
    for (int form = 0; form < 3; ++form) {
        rig_body body = {.radius = 0.3};
        step_rig *rig = create_room(form, 0.0, false, &body);
        assert_near(find_net_force(rig, body, true), 0.0, 0.12);
        body = (rig_body){
            .radius = 0.34, .thickness = form == 0 ? 0.01 : 0.01 / 16.0, .is_gas = form == 1};
        rig = create_room(form, 0.0, true, &body);
        assert_near(find_net_force(rig, body, false), 0.0, 3e-3);
        body = (rig_body){.radius = 0.02, .is_gas = form == 1};
        rig = create_room(form, 0.0, true, &body);
        assert_near(find_net_force(rig, body, false), 0.0, 1e-12);
    }
}

/* A pressure holds the rest. Left over is the pull 2 pi r sigma, less pi r^2 sigma / r. */
static void a_thread_is_drawn_along_by_what_its_pressure_leaves(void **state)
{
    (void)state;
    step_rig *rig = create_tension_rig((rig_plan){{12, 8, 8}, .sides = PPIC_SIDE_WALL}, true);
    const double radius = 0.03, section = HALF_TURN * radius * radius;
    fill_rig_body(rig, (rig_body){{0.0, 0.55, 0.51}, radius, .core = ROUND_LINE, {1.0, 0.0, 0.0}});
    set_rig_tensions(rig, 1.0, along_x);
    take_steps(rig, 1);
    double pull = 0.0, virial = 0.0;
    FOR_CELLS(cell, ((int32_t[]){6, 0, 0}), ((int32_t[]){7, 8, 8}))
    {
        pull += *rig_value(&rig->fields.force[0], cell) / 64.0;
        virial += *rig_value(&rig->fields.force[1], cell) / 64.0 * (cell[1] / 8.0 - 0.55);
    }
    const double curvature = -virial / section / (1.0 + 0.5 * 6.5 / 12.0);
    assert_near((pull - 0.5 * curvature * section) / (0.5 * HALF_TURN * radius), 1.0, 0.1);
    destroy_step_rig(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_flat_layer_feels_the_gradient_at_its_own_height),
        cmocka_unit_test(so_does_one_among_stretched_cells),
        cmocka_unit_test(a_jump_at_a_periodic_side_pulls_back_all_that_the_slope_gave),
        cmocka_unit_test(noise_beside_a_layer_adds_next_to_nothing),
        cmocka_unit_test(a_film_feels_it_on_both_surfaces),
        cmocka_unit_test(a_cylinder_feels_it_all_round_its_axis),
        cmocka_unit_test(a_closed_drop_feels_next_to_no_net_force),
        cmocka_unit_test(the_terms_cancel_on_a_staircase_a_soap_bubble_and_a_bead),
        cmocka_unit_test(a_thread_is_drawn_along_by_what_its_pressure_leaves)};
    return run_with_traps(tests);
}

/* The Basilisk adapter's plain C on one rank: sides, refunds, refining and starting fractions. */
#include "../../examples/basilisk/ppic-family.h"
#include "../../examples/basilisk/ppic-jumps.h"
#include "../../examples/basilisk/ppic-refund.h"
#include "examples/basilisk_rig.h"

static const forest_frame FLAT = {.dimensions = 2}, RINGS = {2, .has_axis = true};

static void step_stand_in(stand_in *host, double time_step)
{
    host->settings.time_step = time_step;
    assert_ok(open_stand_in(host));
    assert_ok(carrier_prepare(&host->carrier, time_step, 0));
    assert_ok(carrier_step(&host->carrier, &host->settings, NULL));
    read_stand_in(host);
}

static void samples_give_a_ball_its_volume_about_an_axis_too(void **state)
{
    (void)state;
    for (int n = 0; n < 2; ++n) {
        stand_in *host = create_stand_in(n == 0 ? RINGS : (forest_frame){.dimensions = 3}, 3, 0.5);
        add_ball(host, (double[]){0.52, 0.49 * n, 0.51}, 0.3);
        assert_ok(open_stand_in(host));
        assert_near(sum_liquid(host, 0.0, 1.0), 4.0 / 3.0 * FOREST_PI * pow(0.3, 3.0), 1e-9);
        destroy_stand_in(host);
    }
}

static void the_tree_and_its_fits_last_while_the_leaves_do(void **state)
{
    (void)state;
    stand_in *host = create_stand_in(FLAT, 4, 1.0);
    ppic_interface found;
    int32_t mixed = 0;
    host->swirl = 0.3;
    add_ball(host, (double[]){0.5, 0.6, 0.0}, 0.25);
    for (int step = 0; step < 4; ++step) {
        step_stand_in(host, 0.05);
    }
    assert_near(sum_liquid(host, 0.0, 1.0), FOREST_PI / 16.0, 1e-9);
    while (!carrier_is_mixed(host->shares[mixed])) {
        ++mixed;
    }
    assert_ok(open_stand_in(host));
    assert_ok(carrier_prepare(&host->carrier, 0.05, 0));
    assert_ok(ppic_tree_get_interface(host->carrier.forest.built, mixed, &found));
    host->frame.corner[0] = 1.0;
    assert_ok(open_stand_in(host));
    assert_null(host->carrier.forest.built);
    destroy_stand_in(host);
}

static void a_side_opens_with_the_flow_and_lets_in_what_the_host_gives(void **state)
{
    (void)state;
    stand_in *host = create_stand_in(FLAT, 3, 0.6);
    ppic_carrier *carrier = &host->carrier;
    host->drift = 1e-9;
    step_stand_in(host, 0.01);
    assert_false(carrier_has_opening(carrier));
    host->drift = 1.0;
    assert_ok(open_stand_in(host));
    for (int32_t n = 0; n < carrier->edge_count; ++n) {
        carrier->edges[n].is_given = carrier->edges[n].side == 0;
    }
    assert_ok(carrier_prepare(carrier, 0.01, 1));
    assert_int_equal(carrier->forest.layout.sides.kind[0][0], PPIC_SIDE_INFLOW);
    assert_int_equal(carrier->forest.layout.sides.kind[0][1], PPIC_SIDE_OUTFLOW);
    assert_int_equal(carrier->forest.layout.sides.kind[1][0], PPIC_SIDE_WALL);
    for (int32_t n = 0; n < carrier->forest.face_count; ++n) {
        int side = 0;
        if (carrier_find_opening(carrier, n, &side) >= 0 && side == 0) {
            carrier->face_columns[CARRIER_INFLOW][n] = carrier->forest.faces[n].box.hi[1] <= 0.25;
            carrier->tracers[0].inflow.data[n] = carrier_find_concentration(1.5, 0.5, false);
        }
    }
    assert_ok(carrier_step(carrier, &host->settings, NULL));
    read_stand_in(host);
    assert_near(sum_liquid(host, 0.0, 1.0), 0.0025, 1e-17);
    assert_near(
        carrier_find_amount(0.0, 0.0, host->shares[0], carrier->tracers[0].values.data[0], false),
        3.0 * 0.16, 1e-15);
    assert_near(carrier_find_amount(0.25, 1.0, 0.5, 2.0, true), 1.25, 0.0);
    destroy_stand_in(host);
}

static void leaves_may_fill_any_part_of_the_box(void **state)
{
    (void)state;
    for (int n = 0; n < 3; ++n) {
        stand_in *host = create_stand_in(FLAT, 4, 1.4);
        int32_t kept = 0;
        for (int32_t k = 0; k < host->count; ++k) {
            const double x = find_centre_along(&host->places[k], 0);
            const double y = find_centre_along(&host->places[k], 1);
            host->places[kept] = host->places[k];
            kept += y > (n == 1 ? 0.28 : 0.25) && (n < 2 || x + y < 1.8);
        }
        host->count = kept;
        add_ball(host, (double[]){0.5, 0.6, 0.0}, 0.25);
        step_stand_in(host, 0.0);
        assert_near(host->carrier.forest.layout.box.lo[1], 0.25, 0.0);
        assert_int_equal(host->carrier.forest.layout.has_solids, n > 0);
        assert_near(sum_liquid(host, 0.0, 1.0), FOREST_PI / 16.0, 1e-9);
        destroy_stand_in(host);
    }
}

static void a_wall_takes_the_angle_of_its_edges_and_a_bad_one_is_placed(void **state)
{
    (void)state;
    stand_in *host = create_stand_in(FLAT, 4, 0.7);
    ppic_carrier *carrier = &host->carrier;
    host->settings.tension = 2.0;
    add_ball(host, (double[]){0.53, -0.4 * cos(1.0), 0.0}, 0.4);
    for (int n = 0; n < 2; ++n) {
        assert_ok(open_stand_in(host));
        for (int32_t k = 0; k < carrier->edge_count; ++k) {
            carrier->edges[k].wall_angle = carrier->edges[k].side == 2 ? 1.0 + 3.0 * n : 0.0;
        }
        assert_int_equal(carrier_prepare(carrier, 0.0, 0), n == 0 ? PPIC_OK : PPIC_OUT_OF_RANGE);
        assert_ok(n == 0 ? carrier_step(carrier, &host->settings, NULL) : PPIC_OK);
    }
    assert_int_equal(host->places[forest_find_fault(&carrier->forest)].index[1], 0);
    int jumps = 0;
    for (int32_t n = 0; n < carrier->forest.face_count; ++n) {
        const double force = carrier->face_columns[CARRIER_FORCE][n];
        const double part =
            force != 0.0 ? carrier_find_jump_force(carrier, &host->settings, n) : 0.0;
        assert_near(part, part != 0.0 ? force : 0.0, 1e-12);
        jumps += part != 0.0;
    }
    assert_true(jumps > 0);
    for (int32_t n = 0; n < host->count; ++n) {
        if (host->shares[n] > 0.01 && host->shares[n] < 0.99) {
            assert_near(carrier_find_jump(carrier, &host->settings, n), 5.0, 0.25);
        }
    }
    destroy_stand_in(host);
}

/* The flow is sin(pi x) along x, whose divergence is an error only as far as `residual` says. */
static void step_with_divergence(stand_in *host, double residual)
{
    ppic_carrier *carrier = &host->carrier;
    host->settings.time_step = 0.002;
    assert_ok(open_stand_in(host));
    for (int32_t n = 0; n < host->count; ++n) {
        const double width = ldexp(1.0, -host->places[n].level);
        for (int high = 0; high < 2; ++high) {
            *carrier_side(carrier, n, high) =
                sin(FOREST_PI * (host->places[n].index[0] + high) * width);
        }
        carrier->columns[CARRIER_RESIDUAL][n] =
            residual * 0.002 * (*carrier_side(carrier, n, 1) - *carrier_side(carrier, n, 0)) /
            width;
    }
    assert_ok(carrier_prepare(carrier, 0.002, 0));
    assert_ok(refund_step(carrier, &host->settings));
    read_stand_in(host);
}

static void each_drop_and_bubble_gets_back_its_own_residual_and_keeps_a_source(void **state)
{
    (void)state;
    for (int n = 0; n < 4; ++n) {
        stand_in *host = create_stand_in(FLAT, 5, 0.0);
        const double sign = n % 2 == 0 ? 1.0 : -1.0;
        for (int32_t k = 0; k < host->count; ++k) {
            host->shares[k] = n % 2;
        }
        add_ball(host, (double[]){0.25, 0.5, 0.0}, sign * 0.17);
        add_ball(host, (double[]){0.8, 0.5, 0.0}, sign * 0.1);
        assert_ok(open_stand_in(host));
        double expected[2] = {sum_liquid(host, 0.0, 0.5), sum_liquid(host, 0.5, 1.0)};
        for (int32_t k = 0; n >= 2 && k < host->count; ++k) {
            const double x = find_centre_along(&host->places[k], 0), half = 0.5 / 32.0;
            const double outflow =
                (sin(FOREST_PI * (x + half)) - sin(FOREST_PI * (x - half))) / 32.0;
            expected[x > 0.5] += host->shares[k] > 0.5 ? 0.002 * outflow : 0.0;
        }
        step_with_divergence(host, n < 2 ? 1.0 : 0.0);
        /* Round the bubbles, a source's liquid also crosses the middle. */
        const double crossed = n == 3 ? 0.002 : 0.0;
        assert_near(sum_liquid(host, 0.0, 0.5), expected[0] - crossed, 1e-14);
        assert_near(sum_liquid(host, 0.5, 1.0), expected[1] + crossed, 1e-14);
        destroy_stand_in(host);
    }
}

static void a_bubble_in_a_drop_leaves_the_drop_its_volume(void **state)
{
    (void)state;
    stand_in *host = create_stand_in(FLAT, 5, 0.0);
    add_ball(host, (double[]){0.35, 0.5, 0.0}, 0.3);
    add_ball(host, (double[]){0.3, 0.5, 0.0}, -0.1);
    assert_ok(open_stand_in(host));
    const double before = sum_liquid(host, 0.0, 1.0);
    step_with_divergence(host, 1.0);
    assert_near(sum_liquid(host, 0.0, 1.0), before, 1e-14);
    destroy_stand_in(host);
}

static void gather_window(const stand_in *host, const ppic_leaf *middle, family_window *window)
{
    window->count = 0;
    for (int32_t n = 0; n < host->count; ++n) {
        const int32_t *at = host->places[n].index;
        if (abs(at[0] - middle->index[0]) <= FAMILY_REACH &&
            abs(at[1] - middle->index[1]) <= FAMILY_REACH) {
            for (int k = 0; k < CARRIER_MOMENT_COUNT; ++k) {
                window->moments[k][window->count] = host->moments[n][k];
            }
            window->shares[window->count] = host->shares[n];
            window->places[window->count++] = host->places[n];
        }
    }
}

/* `fine` has each leaf's children in its place. */
static void check_children(const stand_in *host, const stand_in *fine, int32_t n, bool by_window)
{
    const ppic_leaf *place = &host->places[n];
    family_values values = {.shares = {0.0}};
    if (by_window) {
        family_window window;
        gather_window(host, place, &window);
        assert_ok(family_sample_window(&host->frame, &host->settings, &window, place,
                                       host->shares[n], &values));
    } else {
        assert_false(family_sample(&host->carrier, place, host->shares[n] + 0.01, &values));
        assert_true(family_sample(&host->carrier, place, host->shares[n], &values));
    }
    for (int k = 0; k < 4; ++k) {
        assert_near(values.shares[k], fine->shares[4 * n + k], 5e-3);
        assert_near(values.moments[0][k], fine->moments[4 * n + k][0], 1e-4);
    }
    for (int k = 0; k < 3; ++k) {
        const double shares[3] = {host->shares[n] * (1.0 - 1e-6), 1e-9, 1.0 - 1e-9};
        family_match(&host->frame, place, shares[k], values.shares);
        assert_near(family_mean(&host->frame, place, values.shares), shares[k], 1e-15);
        assert_true(values.shares[k] >= 0.0 && values.shares[k] <= 1.0);
    }
}

static void children_are_cut_from_the_ring_and_keep_its_volume(void **state)
{
    (void)state;
    for (int n = 0; n < 4; ++n) {
        stand_in *host = create_stand_in(RINGS, 4, 0.0), *fine = create_stand_in(RINGS, 5, 0.0);
        host->settings.carries_moments = fine->settings.carries_moments = n >= 2;
        add_ball(host, (double[]){0.51, 0.0, 0.0}, 0.3);
        add_ball(fine, (double[]){0.51, 0.0, 0.0}, 0.3);
        step_stand_in(host, 0.0);
        for (int32_t k = 0; k < host->count; ++k) {
            if (carrier_is_mixed(host->shares[k])) {
                assert_near(family_mean(&host->frame, &host->places[k], &fine->shares[4 * k]),
                            host->shares[k], 1e-8);
                check_children(host, fine, k, n % 2 == 1);
            }
        }
        destroy_stand_in(host);
        destroy_stand_in(fine);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(samples_give_a_ball_its_volume_about_an_axis_too),
        cmocka_unit_test(the_tree_and_its_fits_last_while_the_leaves_do),
        cmocka_unit_test(a_side_opens_with_the_flow_and_lets_in_what_the_host_gives),
        cmocka_unit_test(leaves_may_fill_any_part_of_the_box),
        cmocka_unit_test(a_wall_takes_the_angle_of_its_edges_and_a_bad_one_is_placed),
        cmocka_unit_test(each_drop_and_bubble_gets_back_its_own_residual_and_keeps_a_source),
        cmocka_unit_test(a_bubble_in_a_drop_leaves_the_drop_its_volume),
        cmocka_unit_test(children_are_cut_from_the_ring_and_keep_its_volume)};
    return run_with_traps(tests);
}

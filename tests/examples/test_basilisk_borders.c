/* The Basilisk adapter's plain C where the box is not plain: open sides with tension, masks and
 * metrics. */
#include "../../examples/basilisk/ppic-metric.h"
#include "examples/basilisk_rig.h"

static const forest_frame FLAT = {.dimensions = 2};

/* The share of the unit cube about a point that lies behind a plane through the origin. */
static double cut_cube(const double normal[3], const double at[3])
{
    const ppic_box box = {{at[0] - 0.5, at[1] - 0.5, at[2] - 0.5},
                          {at[0] + 0.5, at[1] + 0.5, at[2] + 0.5}};
    const ppic_plane plane = {{normal[0], normal[1], normal[2]}, 0.0};
    ppic_paraboloid surface;
    double volume = 0.0;
    assert_ok(ppic_paraboloid_from_plane(&plane, at, &surface));
    assert_ok(ppic_clip_box_volume(&box, &surface, &volume));
    return volume;
}

static void the_ghosts_give_the_angle_of_a_plane(void **state)
{
    (void)state;
    for (int n = 0; n < 12; ++n) {
        const double angle = 0.7 + 0.15 * n, turn = 0.5 * FOREST_PI * n + 0.2 * (n % 3);
        const double normal[3] = {cos(angle), sin(angle) * cos(turn), sin(angle) * sin(turn)};
        carrier_rows rows = {.count = 2};
        for (int k = 0; k < 2 * CARRIER_ROW; ++k) {
            double at[3] = {0.5, 0.1, -0.1};
            at[1 + k % 2] += (k >> 1) - 2.0;
            rows.inside[k % 2][k / 2] = cut_cube(normal, at);
            at[0] = -0.5;
            rows.beyond[k % 2][k / 2] = cut_cube(normal, at);
        }
        assert_near(carrier_find_open_angle(&rows), angle, n % 3 == 0 ? 1e-9 : 0.05);
    }
}

static void a_wall_pins_the_interface_where_wet_meets_dry(void **state)
{
    (void)state;
    carrier_rows rows = {1, {{1.0, 1.0, 0.25, 0.0, 0.0}}, {{1.0, 1.0, 0.0, 0.0, 0.0}}};
    assert_near(carrier_find_wall_angle(&rows, 0.0), atan2(1.0, -0.25), 1e-15);
    rows.beyond[0][0] = rows.beyond[0][1] = 0.0;
    assert_near(carrier_find_wall_angle(&rows, 0.0), FOREST_PI - CARRIER_WET_ANGLE, 0.0);
}

static void with_tension_an_open_side_holds_the_end_of_the_interface(void **state)
{
    (void)state;
    for (int n = 0; n < 3; ++n) {
        stand_in *host = create_stand_in(FLAT, 3, 0.0);
        ppic_carrier *carrier = &host->carrier;
        host->drift = host->settings.tension = 1.0;
        for (int32_t k = 0; k < host->count; ++k) {
            host->shares[k] = fmax(0.0, fmin(4.4 - host->places[k].index[1], 1.0));
        }
        assert_ok(open_stand_in(host));
        carrier->has_tension = n > 0;
        for (int32_t k = 0; k < carrier->edge_count; ++k) {
            carrier->edges[k].open_angle = 0.5 * FOREST_PI + (n == 2 ? 0.2 : -0.2);
        }
        assert_ok(carrier_prepare(carrier, 0.01, 0));
        assert_ok(carrier_step(carrier, &host->settings, NULL));
        for (int32_t k = 0; k < host->count; ++k) {
            if (host->places[k].index[1] == 4 && host->places[k].index[0] % 7 == 0) {
                const double bend = carrier->columns[CARRIER_CURVATURE][k];
                assert_true(n == 0 ? fabs(bend) < 1e-9 : n == 1 ? bend < -0.2 : bend > 0.2);
            }
        }
        destroy_stand_in(host);
    }
}

static void a_masked_step_is_a_wall_until_the_flow_crosses_it(void **state)
{
    (void)state;
    stand_in *host = create_stand_in(FLAT, 4, 0.0);
    ppic_carrier *carrier = &host->carrier;
    int32_t kept = 0;
    for (int32_t k = 0; k < host->count; ++k) {
        host->places[kept] = host->places[k];
        kept += host->places[k].index[0] >= 5 || host->places[k].index[1] >= 3;
    }
    host->count = kept;
    host->settings.time_step = 0.01;
    for (int n = 0; n < 2; ++n) {
        host->drift = n == 0 ? 1e-9 : 1.0;
        assert_ok(open_stand_in(host));
        assert_int_equal(carrier->edge_count, 64);
        assert_ok(carrier_prepare(carrier, 0.01, 0));
        for (int32_t k = 0; k < carrier->forest.face_count; ++k) {
            int side = 0;
            const int32_t inner = carrier_find_opening(carrier, k, &side);
            carrier->face_columns[CARRIER_INFLOW][k] =
                inner >= 0 && forest_border(&carrier->forest, inner, side) == FOREST_SOLID;
        }
        assert_ok(carrier_step(carrier, &host->settings, NULL));
        read_stand_in(host);
        assert_near(sum_liquid(host, 0.0, 1.0), n * 0.01 * 3.0 / 16.0, 1e-17);
    }
    destroy_stand_in(host);
}

/* The metric is 1 + x, and a unit of volume crosses each unit of y. */
static double step_outwards(stand_in *host)
{
    ppic_carrier *carrier = &host->carrier;
    assert_ok(open_stand_in(host));
    for (int32_t n = 0; n < host->count; ++n) {
        const double radius = 1.0 + find_centre_along(&host->places[n], 0);
        carrier->columns[CARRIER_METRIC][n] = radius;
        *carrier_side(carrier, n, 0) = 1.0 / (radius - 1.0 / 32.0);
        *carrier_side(carrier, n, 1) = 1.0 / (radius + 1.0 / 32.0);
    }
    for (int32_t n = 0; n < carrier->edge_count; ++n) {
        carrier->edges[n].is_given = true;
        carrier->edges[n].metric = 1.0 + carrier->edges[n].side % 2;
    }
    assert_ok(carrier_prepare(carrier, host->settings.time_step, 0));
    for (int32_t n = 0; n < carrier->forest.face_count; ++n) {
        carrier->face_columns[CARRIER_INFLOW][n] = 1.0;
    }
    assert_ok(metric_step(carrier, &host->settings));
    read_stand_in(host);
    double volume = 0.0;
    for (int32_t n = 0; n < host->count; ++n) {
        volume += host->shares[n] * carrier->columns[CARRIER_METRIC][n] / 256.0;
    }
    return volume;
}

static void a_metric_keeps_the_true_volume_with_an_inflow(void **state)
{
    (void)state;
    stand_in *host = create_stand_in(FLAT, 4, 0.0);
    host->settings.time_step = 0.02;
    add_ball(host, (double[]){0.5, 0.5, 0.0}, 0.2);
    const double first = step_outwards(host);
    for (int step = 1; step < 6; ++step) {
        assert_near(step_outwards(host), first + 0.02 * step, 1e-14);
    }
    destroy_stand_in(host);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_ghosts_give_the_angle_of_a_plane),
        cmocka_unit_test(a_wall_pins_the_interface_where_wet_meets_dry),
        cmocka_unit_test(with_tension_an_open_side_holds_the_end_of_the_interface),
        cmocka_unit_test(a_masked_step_is_a_wall_until_the_flow_crosses_it),
        cmocka_unit_test(a_metric_keeps_the_true_volume_with_an_inflow)};
    return run_with_traps(tests);
}

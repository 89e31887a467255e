/* The bodies of blocks: their measures and their order. */
#include "support/body_rig.h"
#include "support/random.h"
#include "support/testing.h"

#include <math.h>

#define HALF_TURN 3.14159265358979323846

static body_rig *create_box(int32_t x, int32_t y, int32_t z, ppic_side_kind sides, double stretch,
                            bool has_moments)
{
    return create_body_rig((rig_plan){{x, y, z},
                                      stretch,
                                      1.0,
                                      .sides = sides,
                                      .scheme = PPIC_UNSPLIT,
                                      .method = PPIC_HIGH_ORDER},
                           has_moments);
}

static void set_cells(body_rig *rig, const int32_t lo[3], const int32_t hi[3], double fraction)
{
    FOR_CELLS(cell, lo, hi)
    {
        *rig_value(&rig->steps->flow->fraction, cell) = fraction;
    }
}

#define SET_CELLS(rig, x0, x1, y0, y1, z0, z1, fraction)                                           \
    set_cells(rig, (int32_t[]){x0, y0, z0}, (int32_t[]){x1, y1, z1}, fraction)

static void assert_ball(const ppic_body *body, const double centre[3], double radius,
                        double tolerance)
{
    const double volume = 4.0 / 3.0 * HALF_TURN * pow(radius, 3.0);
    assert_near(body->volume / volume, 1.0, 1e-7);
    assert_near(body->area * radius / (3.0 * volume), 1.0, tolerance);
    for (int k = 0; k < 6; k++) {
        assert_near(body->centroid[k / 2], centre[k / 2], 0.2 * tolerance * radius);
        assert_near(body->second_moments[k] / (0.2 * volume * radius * radius),
                    k == 0 || k == 3 || k == 5, tolerance);
        assert_int_equal(body->wraps[k / 2], 0);
    }
}

static void a_drop_in_a_periodic_corner_is_put_together(void **state)
{
    (void)state;
    static const double centre[3] = {0.97, 0.04, 0.9}, other[3] = {0.5, 0.5, 0.45};
    body_rig *rig = create_box(12, 12, 12, PPIC_SIDE_PERIODIC, 0.2, false);
    for (int n = 0; n < 8; n++) {
        add_rig_body(rig,
                     (rig_body){{centre[0] - n % 2, centre[1] + (n >> 1 & 1), centre[2] - (n >> 2)},
                                .radius = 0.3});
    }
    add_rig_body(rig, (rig_body){{other[0], other[1], other[2]}, .radius = 0.22});
    assert_int_equal(find_rig_bodies(rig, false), 2);
    assert_ball(&rig->list[0], centre, 0.3, 5e-3);
    assert_ball(&rig->list[1], other, 0.22, 1e-2);
    assert_true(*rig_value(&rig->labels[0], (int32_t[]){0, 11, 0}) == 1.0);
    assert_true(*rig_value(&rig->labels[0], (int32_t[]){6, 6, 5}) == 2.0);
    assert_true(*rig_value(&rig->labels[0], (int32_t[]){6, 0, 5}) == 0.0);
    const double area = rig->list[0].area + rig->list[1].area;
    assert_cuts_change_nothing(rig, 5, 2, 7);
    assert_cuts_change_nothing(rig, 0, 6, 0);

    assert_int_equal(find_rig_bodies(rig, true), 1);
    assert_near(rig->list[0].volume, 1.0 - sum_rig(rig->steps, NULL), 1e-13);
    assert_near(rig->list[0].area, area, 1e-12);
    assert_memory_equal(rig->list[0].wraps, ((int32_t[]){1, 1, 1}), sizeof(int32_t[3]));
    assert_cuts_change_nothing(rig, 6, 6, 6);
    destroy_body_rig(rig);
}

static void a_jet_wraps_along_itself_and_is_put_together_across(void **state)
{
    (void)state;
    body_rig *rig = create_box(12, 12, 4, PPIC_SIDE_PERIODIC, 0.0, false);
    for (int n = 0; n < 2; n++) {
        add_rig_body(rig, (rig_body){{n, 0.4, 0.0}, 0.3, 0.0, ROUND_LINE, {0.0, 0.0, 1.0}, false});
    }
    assert_int_equal(find_rig_bodies(rig, false), 1);
    const ppic_body *jet = rig->list;
    assert_memory_equal(jet->wraps, ((int32_t[]){0, 0, 1}), sizeof jet->wraps);
    assert_near(jet->centroid[0], 0.0, 1e-6);
    assert_near(jet->centroid[2], 0.5, 1e-6);
    assert_near(jet->second_moments[0] / jet->volume, 0.3 * 0.3 / 4.0, 2e-5);
    assert_near(jet->second_moments[5] / jet->volume, 1.0 / 12.0, 1e-6);
    assert_cuts_change_nothing(rig, 3, 5, 2);
    destroy_body_rig(rig);
}

static void an_interface_in_faces_has_area(void **state)
{
    (void)state;
    body_rig *rig = create_box(8, 8, 8, PPIC_SIDE_WALL, 0.0, false);
    SET_CELLS(rig, 0, 2, 2, 5, 3, 7, 1.0);
    SET_CELLS(rig, 2, 3, 5, 6, 3, 4, 1.0); /* It shares only an edge. */
    SET_CELLS(rig, 0, 2, 2, 5, 7, 8, 1e-9);
    for (int of_gas = 1; of_gas >= 0; of_gas--) {
        assert_int_equal(find_rig_bodies(rig, of_gas), 2 - of_gas);
        assert_near(64.0 * rig->list[0].area, 12 + 2 * 8 + 2 * 6 + 6 * of_gas, 1e-12);
        assert_cuts_change_nothing(rig, 2, 4, 3);
    }
    assert_near(rig->list[1].second_moments[3], pow(0.125, 5.0) / 12.0, 1e-20);
    assert_near(rig->list[0].centroid[2], 5.0 / 8.0, 1e-9);
    destroy_body_rig(rig);
}

/* One layer ends in a face, and the next begins within the cell above. */
static void layers_in_touching_cells_stay_apart(void **state)
{
    (void)state;
    body_rig *rig = create_box(4, 12, 1, PPIC_SIDE_WALL, 0.0, true);
    add_rig_body(rig, (rig_body){{0.0}, 0.25, 0.0, ROUND_PLANE, {0.0, 1.0, 0.0}, false});
    add_rig_body(rig, (rig_body){{0.0}, -0.28, 0.0, ROUND_PLANE, {0.0, -1.0, 0.0}, false});
    for (int of_gas = 0; of_gas < 2; of_gas++) {
        assert_int_equal(find_rig_bodies(rig, of_gas), 2 - of_gas);
        assert_near(rig->list[0].volume, of_gas ? 0.03 : 0.72, 1e-7);
        assert_near(rig->list[0].area + (of_gas ? 0.0 : rig->list[1].area), 2.0, 1e-3);
        assert_cuts_change_nothing(rig, 2, 3, 0);
    }
    destroy_body_rig(rig);
}

static void wisps_join_a_drop_and_bridge_nothing(void **state)
{
    (void)state;
    body_rig *rig = create_box(16, 8, 1, PPIC_SIDE_WALL, 0.0, false);
    SET_CELLS(rig, 1, 4, 2, 5, 0, 1, 1.0);
    SET_CELLS(rig, 11, 14, 2, 5, 0, 1, 1.0);
    SET_CELLS(rig, 4, 11, 3, 4, 0, 1, 1e-7);
    SET_CELLS(rig, 7, 8, 3, 4, 0, 1, 5e-4);
    SET_CELLS(rig, 14, 15, 5, 6, 0, 1, 2e-3);
    assert_int_equal(find_rig_bodies(rig, false), 2);
    assert_near(rig->list[0].volume + rig->list[1].volume, sum_rig(rig->steps, NULL), 1e-15);
    assert_true(*rig_value(&rig->labels[0], (int32_t[]){14, 5, 0}) ==
                *rig_value(&rig->labels[0], (int32_t[]){12, 3, 0}));
    assert_cuts_change_nothing(rig, 7, 3, 0);
    assert_cuts_change_nothing(rig, 14, 5, 0);
    destroy_body_rig(rig);
}

static void a_wisp_beyond_a_periodic_side_leaves_its_drop_in_the_box(void **state)
{
    (void)state;
    body_rig *rig = create_box(8, 1, 8, PPIC_SIDE_PERIODIC, 0.0, false);
    SET_CELLS(rig, 6, 8, 0, 1, 3, 5, 1.0);
    SET_CELLS(rig, 0, 1, 0, 1, 2, 3, 1e-8);
    assert_int_equal(find_rig_bodies(rig, false), 1);
    assert_near(rig->list[0].centroid[0], 7.0 / 8.0, 1e-7);
    assert_cuts_change_nothing(rig, 4, 0, 3);
    destroy_body_rig(rig);
}

static void a_solid_parts_a_layer_and_a_winding_body_is_one(void **state)
{
    (void)state;
    body_rig *rig = create_box(1, 16, 16, PPIC_SIDE_WALL, 0.2, false);
    for (int32_t row = 0; row < 16; row += 2) {
        SET_CELLS(rig, 0, 1, 0, 16, row, row + 1, 1.0);
        SET_CELLS(rig, 0, 1, row % 4 * 7, row % 4 * 7 + 2, row + 1, row + 2, 1.0);
    }
    assert_int_equal(find_rig_bodies(rig, false), 1);
    assert_cuts_change_nothing(rig, 0, 8, 7);
    set_rig_solid(rig->steps->flow, (int32_t[]){0, 7, 4}, (int32_t[]){1, 9, 5});
    SET_CELLS(rig, 0, 1, 7, 9, 4, 5, signalling_nan());
    assert_int_equal(find_rig_bodies(rig, false), 2);
    assert_near(rig->list[0].volume + rig->list[1].volume, sum_rig(rig->steps, NULL), 1e-14);
    assert_cuts_change_nothing(rig, 0, 8, 5);
    destroy_body_rig(rig);
}

static void equal_drops_keep_their_order_and_a_short_list_takes_the_first(void **state)
{
    (void)state;
    body_rig *rig = create_box(16, 16, 1, PPIC_SIDE_PERIODIC, 0.0, false);
    for (int32_t n = 0; n < 64; n++) {
        SET_CELLS(rig, n % 8 * 2, n % 8 * 2 + 1, n / 8 * 2, n / 8 * 2 + 1, 0, 1,
                  1.0 - 1e-14 * (n % 3));
    }
    assert_int_equal(find_rig_bodies(rig, false), 64);
    assert_true(*rig_value(&rig->labels[0], (int32_t[]){0, 0, 0}) == 1.0);
    assert_true(*rig_value(&rig->labels[0], (int32_t[]){14, 14, 0}) == 64.0);
    assert_true(rig->found.lists[1][0].volume == 0.0);
    assert_cuts_change_nothing(rig, 5, 9, 0);
    destroy_body_rig(rig);
}

static void about_an_axis_a_disc_is_a_ball_or_a_ring(void **state)
{
    (void)state;
    for (int radial = 0; radial < 2; radial++) {
        body_rig *rig = create_box(16, 16, 1, PPIC_SIDE_WALL, 0.1, radial == 1);
        rig->steps->flow->block.axisymmetry = radial == 1 ? PPIC_ABOUT_X : PPIC_ABOUT_Y;
        rig_body ball = {.radius = 0.3}, ring = {{0.7, 0.7, 0.0}, .radius = 0.2};
        ball.centre[1 - radial] = 0.4;
        add_rig_body(rig, ball);
        add_rig_body(rig, ring);
        assert_int_equal(find_rig_bodies(rig, false), 2);
        assert_ball(&rig->list[1], ball.centre, 0.3, 3e-3);
        assert_near(rig->list[0].area / (4.0 * HALF_TURN * HALF_TURN * 0.7 * 0.2), 1.0, 1e-3);
        assert_near(rig->list[0].centroid[radial], 0.0, 1e-15);
        assert_near(rig->list[0].second_moments[5] / rig->list[0].volume,
                    0.5 * (0.7 * 0.7 + 0.75 * 0.2 * 0.2), 1e-4);
        assert_cuts_change_nothing(rig, 3, 11, 0);
        destroy_body_rig(rig);
    }
}

static void beads_and_films_are_found_in_any_unit(void **state)
{
    (void)state;
    static const double units[] = {1.0, 1e-30, 1e30};
    for (int n = 0; n < 3; n++) {
        const double unit = units[n], area = HALF_TURN * pow(unit, 3.0);
        body_rig *rig = create_body_rig(
            (rig_plan){{12, 12, 1}, 0.1, unit, .sides = PPIC_SIDE_WALL, .scheme = PPIC_UNSPLIT},
            true);
        add_rig_body(rig, (rig_body){{0.45, 0.52, 0.0}, .radius = 0.3, .thickness = 0.01});
        add_rig_body(rig, (rig_body){{0.47, 0.55, 0.0}, .radius = 0.01});
        assert_int_equal(find_rig_bodies(rig, false), 2);
        assert_near(rig->list[1].volume / area, 1e-4, 1e-9);
        assert_near(rig->list[1].centroid[0] / unit, 0.47, 1e-7);
        assert_cuts_change_nothing(rig, 6, 6, 0);
        assert_int_equal(find_rig_bodies(rig, true), 2);
        assert_near(rig->list[1].volume / area, 0.295 * 0.295 - 1e-4, 1e-4);
        assert_near(rig->list[1].area * unit / area, 2.0 * (0.295 + 0.01), 5e-3);
        assert_cuts_change_nothing(rig, 6, 6, 0);
        destroy_body_rig(rig);
    }
}

/* Full and empty cells, wisps, and fractions that no surface has. */
static void noise_has_the_same_bodies_on_any_split(void **state)
{
    (void)state;
    random_stream random = {3};
    for (int n = 0; n < 24; n++) {
        const bool is_flat = n % 4 < 2;
        const int32_t side = is_flat ? 12 : 5;
        body_rig *rig =
            create_box(side, side, is_flat ? 1 : side,
                       n % 3 == 0 ? PPIC_SIDE_WALL : PPIC_SIDE_PERIODIC, 0.2, n % 2 == 1);
        FOR_CELLS(cell, rig->steps->flow->block.lo, rig->steps->flow->block.hi)
        {
            const double scarce = random_below(&random, 2) * random_log_uniform(&random, 1e-8, 0.5);
            *rig_value(&rig->steps->flow->fraction, cell) =
                random_below(&random, 10) < 3 ? 1.0 - scarce : scarce;
        }
        for (int of_gas = 0; of_gas < 2; of_gas++) {
            const int count = find_rig_bodies(rig, of_gas);
            double volume = 0.0;
            assert_in_range(count, 1, MOST_BODIES);
            for (int k = 0; k < count; k++) {
                volume += rig->list[k].volume;
            }
            assert_near(of_gas ? 1.0 - volume : volume, sum_rig(rig->steps, NULL), 1e-13);
            assert_cuts_change_nothing(rig, 2, 3, is_flat ? 0 : 2);
        }
        destroy_body_rig(rig);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_drop_in_a_periodic_corner_is_put_together),
        cmocka_unit_test(a_jet_wraps_along_itself_and_is_put_together_across),
        cmocka_unit_test(an_interface_in_faces_has_area),
        cmocka_unit_test(layers_in_touching_cells_stay_apart),
        cmocka_unit_test(wisps_join_a_drop_and_bridge_nothing),
        cmocka_unit_test(a_wisp_beyond_a_periodic_side_leaves_its_drop_in_the_box),
        cmocka_unit_test(a_solid_parts_a_layer_and_a_winding_body_is_one),
        cmocka_unit_test(equal_drops_keep_their_order_and_a_short_list_takes_the_first),
        cmocka_unit_test(about_an_axis_a_disc_is_a_ball_or_a_ring),
        cmocka_unit_test(noise_has_the_same_bodies_on_any_split),
        cmocka_unit_test(beads_and_films_are_found_in_any_unit)};
    return run_with_traps(tests);
}

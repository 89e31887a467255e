#include "geometry/box_plane_polygon.h"
#include "geometry/vector.h"
#include "support/random.h"
#include "support/testing.h"

static const ppic_box unit_box = {{0.0, 0.0, 0.0}, {1.0, 1.0, 1.0}};

/* Often with components that are equal, tiny or zero. */
static void random_direction(random_stream *stream, double normal[3])
{
    for (int i = 0; i < 3; ++i) {
        const double sizes[5] = {0.0, 1.0, random_log_uniform(stream, 1e-20, 1.0),
                                 random_uniform(stream, 0.0, 1.0),
                                 random_uniform(stream, 0.0, 1.0)};
        normal[i] = sizes[random_below(stream, 5)] * (random_below(stream, 2) == 0 ? 1.0 : -1.0);
    }
    normal[random_below(stream, 3)] = random_below(stream, 2) == 0 ? 1.0 : -0.7;
}

static void a_corner_has_the_moments_of_a_tetrahedron(void **state)
{
    (void)state;
    const ppic_plane plane = {{1.0, 2.0, 4.0}, 1.0};
    ppic_moments moments;
    assert_int_equal(ppic_clip_box_by_plane(&unit_box, &plane, &moments), PPIC_OK);
    assert_near(moments.volume, 1.0 / 48.0, 1e-17);
    for (int i = 0; i < 3; ++i) {
        assert_near(moments.first[i], 1.0 / (48.0 * 4.0 * plane.normal[i]), 1e-17);
    }
}

static void a_box_is_cut_as_its_polyhedron_is(void **state)
{
    (void)state;
    random_stream stream = {1};
    const ppic_box box = {{-0.5, 0.0, -1.0}, {0.5, 0.25, 1.0}};
    double vertices[24];
    ppic_polyhedron polyhedron;
    assert_int_equal(ppic_make_box(&box, vertices, &polyhedron), PPIC_OK);
    for (int n = 0; n < 20000; ++n) {
        ppic_plane plane;
        random_direction(&stream, plane.normal);
        plane.offset = n % 2 == 0 ? random_uniform(&stream, -1.2, 1.2)
                                  : dot(plane.normal, vertices + 3 * random_below(&stream, 8));
        ppic_moments expected;
        ppic_moments actual;
        assert_int_equal(ppic_clip_by_plane(&polyhedron, &plane, &expected), PPIC_OK);
        assert_int_equal(ppic_clip_box_by_plane(&box, &plane, &actual), PPIC_OK);
        assert_near(actual.volume, expected.volume, 1e-15);
        for (int i = 0; i < 3; ++i) {
            assert_near(actual.first[i], expected.first[i], 1e-15);
        }
    }
}

static void a_matched_plane_cuts_off_its_fraction(void **state)
{
    (void)state;
    random_stream stream = {2};
    for (int n = 0; n < 20000; ++n) {
        const double least = n % 2 == 0 ? random_log_uniform(&stream, 1e-18, 0.5) : 0.125 * (n % 5);
        const double fraction = n % 3 == 0 ? 1.0 - least : least;
        ppic_plane plane;
        random_direction(&stream, plane.normal);
        plane.offset = signalling_nan();
        ppic_moments moments;
        assert_int_equal(ppic_match_box_plane(&unit_box, fraction, &plane), PPIC_OK);
        assert_int_equal(ppic_clip_box_by_plane(&unit_box, &plane, &moments), PPIC_OK);
        assert_near(moments.volume, fraction, 1e-15);
    }
}

static void the_derivatives_of_a_cut_are_the_moments_of_its_polygon(void **state)
{
    (void)state;
    random_stream stream = {3};
    for (int n = 0; n < 5000; ++n) {
        double normal[3];
        random_direction(&stream, normal);
        const double offset = place_plane(normal, random_uniform(&stream, 1e-3, 1.0 - 1e-3));
        const cube_plane_cut cut = cut_cube_by_plane(normal, offset);
        const polygon_moments polygon = cube_polygon(normal, offset);
        double facing[3];
        cross(polygon.spread[0], polygon.spread[1], facing);
        for (int i = 0; i < 3; ++i) {
            assert_near(8.0 * cut.slope * normal[i], polygon.density * facing[i], 1e-13);
            assert_near(cut.moment[i], cut.slope * polygon.centroid[i], 1e-14);
        }
    }
}

static void extreme_sizes_raise_no_fault(void **state)
{
    (void)state;
    const ppic_box needle = {{0.0, 0.0, 0.0}, {1e50, 1e-300, 1.0}};
    ppic_plane plane = {{1e-320, 0.0, -1e-310}, 1e50};
    ppic_moments moments;
    assert_int_equal(ppic_clip_box_by_plane(&needle, &plane, &moments), PPIC_OK);
    assert_near(moments.volume, 1e-250, 1e-264);
    assert_int_equal(ppic_match_box_plane(&needle, 0.25, &plane), PPIC_OK);
    assert_int_equal(ppic_clip_box_by_plane(&needle, &plane, &moments), PPIC_OK);
    assert_near(moments.volume, 0.25e-250, 1e-264);
}

static void bad_input_is_refused_and_changes_nothing(void **state)
{
    (void)state;
    const ppic_box flat = {{0.0, 0.0, 0.0}, {1.0, 0.0, 1.0}};
    const ppic_box inverted = {{0.0, 0.0, 0.0}, {1.0, -1.0, 1.0}};
    ppic_plane plane = {{0.0, 0.0, 1.0}, 7.0};
    ppic_plane no_normal = {{0.0, 0.0, 0.0}, 7.0};
    ppic_moments moments = {7.0, {0.0, 0.0, 0.0}};
    assert_int_equal(ppic_clip_box_by_plane(&inverted, &plane, &moments), PPIC_INVERTED_BOX);
    assert_int_equal(ppic_clip_box_by_plane(&unit_box, &no_normal, &moments), PPIC_ZERO_NORMAL);
    assert_int_equal(ppic_clip_box_by_plane(&unit_box, &plane, NULL), PPIC_NULL_POINTER);
    assert_int_equal(ppic_match_box_plane(&flat, 0.5, &plane), PPIC_ZERO_VOLUME);
    assert_int_equal(ppic_match_box_plane(&unit_box, 1.1, &plane), PPIC_BAD_FRACTION);
    assert_int_equal(ppic_match_box_plane(&unit_box, 0.5, &no_normal), PPIC_ZERO_NORMAL);
    assert_int_equal(ppic_match_box_plane(&unit_box, 0.5, NULL), PPIC_NULL_POINTER);
    assert_true(moments.volume == 7.0 && plane.offset == 7.0 && no_normal.offset == 7.0);
    assert_int_equal(ppic_clip_box_by_plane(&flat, &plane, &moments), PPIC_OK);
    assert_true(moments.volume == 0.0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_corner_has_the_moments_of_a_tetrahedron),
        cmocka_unit_test(a_box_is_cut_as_its_polyhedron_is),
        cmocka_unit_test(a_matched_plane_cuts_off_its_fraction),
        cmocka_unit_test(the_derivatives_of_a_cut_are_the_moments_of_its_polygon),
        cmocka_unit_test(extreme_sizes_raise_no_fault),
        cmocka_unit_test(bad_input_is_refused_and_changes_nothing),
    };
    return run_with_traps(tests);
}

#include "geometry/paraboloid.h"
#include "support/random.h"
#include "support/testing.h"

#include <math.h>

static const double zero[3] = {0.0, 0.0, 0.0};
static const double identity[9] = {1, 0, 0, 0, 1, 0, 0, 0, 1};

static double phi(const ppic_paraboloid *surface, const double point[3])
{
    double local[3];
    to_surface_frame(surface, point, local);
    return local[2] + surface_depth(surface, local[0], local[1]);
}

static void fill_at_random(random_stream *stream, double *numbers, int count)
{
    for (int n = 0; n < count; ++n) {
        numbers[n] = random_uniform(stream, -1.0, 1.0);
    }
}

static void a_plane_keeps_its_distances_whatever_the_length_of_its_normal(void **state)
{
    (void)state;
    random_stream stream = {1};
    for (int trial = 0; trial < 1000; ++trial) {
        double unit[3] = {0.0, 0.0, trial == 0 ? 1.0 : -1.0};
        double points[6];
        fill_at_random(&stream, unit, trial < 2 ? 0 : 3);
        fill_at_random(&stream, points, 6);
        ppic_normalise(unit, unit);
        const double k = random_log_uniform(&stream, 1e-290, 1e49);
        const ppic_plane plane = {{k * unit[0], k * unit[1], k * unit[2]}, 0.3 * k};
        ppic_paraboloid surface;
        assert_int_equal(ppic_paraboloid_from_plane(&plane, points, &surface), PPIC_OK);
        assert_near(phi(&surface, points + 3), dot(unit, points + 3) - 0.3, 4e-15);
        double local[3];
        to_surface_frame(&surface, points, local);
        assert_near(hypot(local[0], local[1]), 0.0, 2e-15);
    }
}

static void heights_and_complements_give_phi_and_its_negative(void **state)
{
    (void)state;
    random_stream stream = {2};
    for (int trial = 0; trial < 1000; ++trial) {
        const ppic_paraboloid frame = random_vof_surface(&stream);
        double c[6];
        double point[3];
        double p[3];
        fill_at_random(&stream, c, 6);
        fill_at_random(&stream, point, 3);
        c[5] = trial % 2 == 0 ? c[3] : c[5];
        c[4] *= trial % 3 == 0 ? 0.0 : 1.0;
        to_surface_frame(&frame, point, p);
        const double expected = p[2] - (c[0] + c[1] * p[0] + c[2] * p[1] + c[3] * p[0] * p[0] +
                                        c[4] * p[0] * p[1] + c[5] * p[1] * p[1]);
        ppic_paraboloid surface;
        assert_int_equal(
            ppic_paraboloid_from_heights(frame.origin, (const double *)frame.axes, c, &surface),
            PPIC_OK);
        assert_near(phi(&surface, point), expected, 1e-14);
        assert_int_equal(ppic_paraboloid_complement(&surface, &surface), PPIC_OK);
        assert_near(phi(&surface, point), -expected, 1e-14);
    }
}

static void curvatures_come_back_at_the_apex(void **state)
{
    (void)state;
    const double point[3] = {1, 2, 3};
    const double normal[3] = {0, 3, -4};
    const double direction[3] = {2, 3, -4};
    const double curvatures[2] = {-1.0, 3.0};
    const double along[3] = {2, 2, 3};
    ppic_paraboloid surface;
    ppic_curvature found;
    assert_int_equal(
        ppic_paraboloid_from_curvatures(point, normal, direction, curvatures, &surface), PPIC_OK);
    assert_near(phi(&surface, along), -0.5, 1e-15);
    assert_int_equal(ppic_paraboloid_curvature(&surface, point, &found), PPIC_OK);
    assert_near(found.principal[0], 3.0, 1e-15);
    assert_near(found.principal[1], -1.0, 1e-15);
    assert_near(found.normal[2], -0.8, 1e-15);
}

static void curvature_on_a_slope_follows_the_formulas_for_a_graph(void **state)
{
    (void)state;
    const double c[6] = {0.0, 0.3, -0.2, -0.5, 0.7, 0.25};
    const double p[3] = {0.4, -0.9, 17.0};
    const double hx = c[1] + 2.0 * c[3] * p[0] + c[4] * p[1];
    const double hy = c[2] + 2.0 * c[5] * p[1] + c[4] * p[0];
    const double w = sqrt(1.0 + hx * hx + hy * hy);
    ppic_paraboloid surface;
    ppic_curvature found;
    assert_int_equal(ppic_paraboloid_from_heights(zero, identity, c, &surface), PPIC_OK);
    assert_int_equal(ppic_paraboloid_curvature(&surface, p, &found), PPIC_OK);
    assert_near(found.total * w * w * w,
                -2.0 * (c[3] * (1.0 + hy * hy) - c[4] * hx * hy + c[5] * (1.0 + hx * hx)), 1e-14);
    assert_near(found.gaussian * w * w * w * w, 4.0 * c[3] * c[5] - c[4] * c[4], 1e-14);
    assert_near(found.principal[0] * found.principal[1], found.gaussian, 1e-15);
    assert_near(found.normal[0], -hx / w, 1e-15);
}

static void the_largest_numbers_do_not_overflow(void **state)
{
    (void)state;
    const double far[3] = {1e50, -1e50, 1e50};
    ppic_paraboloid surface;
    ppic_curvature found;
    assert_int_equal(ppic_paraboloid_from_curvatures(zero, identity, NULL, far, &surface), PPIC_OK);
    assert_int_equal(ppic_paraboloid_curvature(&surface, far, &found), PPIC_OK);
    assert_near(dot(found.normal, found.normal), 1.0, 1e-15);
}

static void bad_input_leaves_the_surface_alone(void **state)
{
    (void)state;
    const ppic_plane out_of_reach = {{1e-300, 0, 0}, 1e40};
    const double c[6] = {0.0};
    const double nowhere[9] = {NAN};
    const double mirrored[9] = {1, 0, 0, 0, 1, 0, 0, 0, -1};
    const double *x = identity;
    ppic_paraboloid s = {.a = 7.0};
    ppic_curvature found;
    assert_int_equal(ppic_paraboloid_from_plane(&out_of_reach, zero, &s), PPIC_OUT_OF_RANGE);
    assert_int_equal(ppic_paraboloid_from_plane(&out_of_reach, nowhere, &s), PPIC_NOT_FINITE);
    assert_int_equal(ppic_paraboloid_from_heights(zero, mirrored, c, &s), PPIC_BAD_AXES);
    assert_int_equal(ppic_paraboloid_from_heights(zero, identity, c, NULL), PPIC_NULL_POINTER);
    assert_int_equal(ppic_paraboloid_from_curvatures(zero, zero, NULL, c, &s), PPIC_ZERO_NORMAL);
    assert_int_equal(ppic_paraboloid_from_curvatures(zero, x, zero, c, &s), PPIC_ZERO_NORMAL);
    assert_int_equal(ppic_paraboloid_from_curvatures(zero, x, x, c, &s), PPIC_ZERO_NORMAL);
    assert_int_equal(ppic_paraboloid_complement(&s, &s), PPIC_BAD_AXES);
    assert_int_equal(ppic_paraboloid_curvature(&s, zero, &found), PPIC_BAD_AXES);
    assert_int_equal(ppic_paraboloid_curvature(&s, zero, NULL), PPIC_NULL_POINTER);
    assert_true(s.a == 7.0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_plane_keeps_its_distances_whatever_the_length_of_its_normal),
        cmocka_unit_test(heights_and_complements_give_phi_and_its_negative),
        cmocka_unit_test(curvatures_come_back_at_the_apex),
        cmocka_unit_test(curvature_on_a_slope_follows_the_formulas_for_a_graph),
        cmocka_unit_test(the_largest_numbers_do_not_overflow),
        cmocka_unit_test(bad_input_leaves_the_surface_alone),
    };
    return run_with_traps(tests);
}

#include "geometry/paraboloid.h"
#include "support/random.h"
#include "support/testing.h"

#include <math.h>

enum { CENTRE = 13 };

typedef struct near_stencil {
    double widths[3][3], fractions[27], solid[27];
    ppic_stencil view;
} near_stencil;

static void make_stencil(near_stencil *s, double fraction)
{
    for (int n = 0; n < 27; ++n) {
        s->widths[n % 3][n / 9] = 1.0;
        s->fractions[n] = fraction;
        s->solid[n] = 0.0;
    }
    const ppic_stencil view = {
        {s->widths[0], s->widths[1], s->widths[2]}, s->fractions, NULL, s->solid, 1};
    s->view = view;
}

static ppic_box near_box(const near_stencil *s, int n)
{
    ppic_box box;
    for (int axis = 0; axis < 3; ++axis, n /= 3) {
        const double *w = s->widths[axis];
        const double nodes[4] = {-0.5 * w[1] - w[0], -0.5 * w[1], 0.5 * w[1], 0.5 * w[1] + w[2]};
        box.lo[axis] = nodes[n % 3];
        box.hi[axis] = nodes[n % 3 + 1];
    }
    return box;
}

static double cut_fraction(const near_stencil *s, int n, const ppic_plane *plane)
{
    const ppic_box box = near_box(s, n);
    ppic_moments moments;
    assert_int_equal(ppic_clip_box_by_plane(&box, plane, &moments), PPIC_OK);
    return moments.volume /
           ((box.hi[0] - box.lo[0]) * (box.hi[1] - box.lo[1]) * (box.hi[2] - box.lo[2]));
}

/* Cuts the stencil by a random plane, finds it again, and compares what the two cut off. */
static void check_plane_is_found(near_stencil *s, random_stream *stream)
{
    const double flatness[4] = {1.0, 1.0, 1e-3, 0.0};
    ppic_plane exact;
    for (int i = 0; i < 3; ++i) {
        exact.normal[i] = random_uniform(stream, -1.0, 1.0) / s->widths[i][1];
    }
    exact.normal[0] *= flatness[random_below(stream, 4)];
    exact.normal[1 + random_below(stream, 2)] *= flatness[random_below(stream, 4)];
    const double least = random_below(stream, 4) == 0 ? random_log_uniform(stream, 1e-11, 0.1)
                                                      : random_uniform(stream, 1e-3, 0.5);
    const ppic_box centre = near_box(s, CENTRE);
    assert_int_equal(
        ppic_match_box_plane(&centre, random_below(stream, 2) == 0 ? least : 1.0 - least, &exact),
        PPIC_OK);
    for (int n = 0; n < 27; ++n) {
        s->fractions[n] = s->solid[n] != 0.0 ? signalling_nan() : cut_fraction(s, n, &exact);
    }
    ppic_plane found;
    assert_int_equal(ppic_find_plane(&s->view, &found), PPIC_OK);
    assert_near(dot(found.normal, found.normal), 1.0, 1e-15);
    assert_near(cut_fraction(s, CENTRE, &found), s->fractions[CENTRE], 2e-15);
    /* Rounding a fraction g from pure moves its plane by 1e-16 / g^(2/3). */
    const double tolerance = 1e-13 + 1e-14 / pow(least, 2.0 / 3.0);
    for (int n = 0; n < 27; ++n) {
        assert_near(cut_fraction(s, n, &found), cut_fraction(s, n, &exact), tolerance);
    }
}

static void a_plane_is_found_exactly_in_cubes(void **state)
{
    (void)state;
    random_stream stream = {1};
    near_stencil s;
    make_stencil(&s, 0.0);
    for (int n = 0; n < 5000; ++n) {
        check_plane_is_found(&s, &stream);
    }
}

static void a_plane_is_found_exactly_in_long_uneven_cells(void **state)
{
    (void)state;
    random_stream stream = {2};
    near_stencil s;
    make_stencil(&s, 0.0);
    for (int n = 0; n < 5000; ++n) {
        for (int axis = 0; axis < 3; ++axis) {
            const double size = random_log_uniform(&stream, 1e-9, 1e-6);
            for (int i = 0; i < 3; ++i) {
                s.widths[axis][i] = size * random_log_uniform(&stream, 0.7, 1.4);
            }
        }
        check_plane_is_found(&s, &stream);
    }
}

static void solid_cells_are_not_read_and_do_not_tilt_the_plane(void **state)
{
    (void)state;
    random_stream stream = {3};
    near_stencil s;
    make_stencil(&s, 0.0);
    for (int n = 0; n < 27; n += 3) {
        s.solid[n] = 1.0;
    }
    for (int n = 0; n < 3000; ++n) {
        check_plane_is_found(&s, &stream);
    }
}

static void check_axis_is_chosen(const near_stencil *s, int axis)
{
    ppic_plane plane;
    assert_int_equal(ppic_find_plane(&s->view, &plane), PPIC_OK);
    assert_near(fabs(plane.normal[axis]), 1.0, 1e-12);
    assert_near(cut_fraction(s, CENTRE, &plane), s->fractions[CENTRE], 1e-15);
}

static void symmetric_stencils_get_a_plane_that_holds_the_volume(void **state)
{
    (void)state;
    near_stencil s;
    make_stencil(&s, 0.3);
    check_axis_is_chosen(&s, 0);
    make_stencil(&s, 0.0);
    s.fractions[CENTRE] = 0.01;
    check_axis_is_chosen(&s, 0);
    for (int n = 9; n < 18; ++n) {
        s.fractions[n] = 0.4; /* A sheet across z. */
    }
    check_axis_is_chosen(&s, 2);
    for (int n = 0; n < 27; ++n) {
        s.solid[n] = n != CENTRE;
    }
    check_axis_is_chosen(&s, 0);
}

static void wildly_uneven_widths_raise_no_fault(void **state)
{
    (void)state;
    random_stream stream = {4};
    near_stencil s;
    make_stencil(&s, 0.0);
    for (int trial = 0; trial < 2000; ++trial) {
        for (int n = 0; n < 27; ++n) {
            s.widths[n % 3][n / 9] = pow(10.0, random_uniform(&stream, -320.0, 49.0));
            s.fractions[n] = random_uniform(&stream, 1e-3, 0.999);
        }
        ppic_plane plane;
        assert_int_equal(ppic_find_plane(&s.view, &plane), PPIC_OK);
        assert_near(dot(plane.normal, plane.normal), 1.0, 1e-15);
    }
}

static void a_bad_stencil_is_refused_and_changes_nothing(void **state)
{
    (void)state;
    near_stencil s;
    ppic_plane plane = {{7.0, 7.0, 7.0}, 7.0};
    make_stencil(&s, 0.5);
    assert_int_equal(ppic_find_plane(NULL, &plane), PPIC_NULL_POINTER);
    assert_int_equal(ppic_find_plane(&s.view, NULL), PPIC_NULL_POINTER);
    s.fractions[CENTRE] = 1.0;
    assert_int_equal(ppic_find_plane(&s.view, &plane), PPIC_NOT_MIXED);
    s.fractions[26] = -1e-3;
    assert_int_equal(ppic_find_plane(&s.view, &plane), PPIC_BAD_FRACTION);
    s.fractions[0] = signalling_nan();
    assert_int_equal(ppic_find_plane(&s.view, &plane), PPIC_NOT_FINITE);
    s.widths[2][2] = 0.0;
    assert_int_equal(ppic_find_plane(&s.view, &plane), PPIC_ZERO_VOLUME);
    s.widths[1][0] = -1.0;
    assert_int_equal(ppic_find_plane(&s.view, &plane), PPIC_INVERTED_BOX);
    s.view.widths[0] = NULL;
    assert_int_equal(ppic_find_plane(&s.view, &plane), PPIC_NULL_POINTER);
    s.view.radius = 3;
    assert_int_equal(ppic_find_plane(&s.view, &plane), PPIC_BAD_COUNT);
    assert_true(plane.normal[0] == 7.0 && plane.offset == 7.0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_plane_is_found_exactly_in_cubes),
        cmocka_unit_test(a_plane_is_found_exactly_in_long_uneven_cells),
        cmocka_unit_test(solid_cells_are_not_read_and_do_not_tilt_the_plane),
        cmocka_unit_test(symmetric_stencils_get_a_plane_that_holds_the_volume),
        cmocka_unit_test(wildly_uneven_widths_raise_no_fault),
        cmocka_unit_test(a_bad_stencil_is_refused_and_changes_nothing),
    };
    return run_with_traps(tests);
}

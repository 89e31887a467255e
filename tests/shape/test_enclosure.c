/* What ppic_enclosure_create mends and what it refuses. */
#include "support/solids_of_triangles.h"
#include "support/step_rig.h"
#include "support/testing.h"

#include <math.h>
#include <stdlib.h>

static const ppic_box CUBE = {{0, 0, 0}, {1, 1, 1}};
static const double ORIGIN[3] = {0.0, 0.0, 0.0};

/* Both the enclosure's own volume and that of 5^3 cells around it. It empties the soup. */
static void assert_volume(soup *surface, double due, double tolerance)
{
    ppic_enclosure *enclosure = NULL;
    ppic_shape shape;
    int32_t fault[2] = {7, 7};
    double volume = 0.0, filled = 0.0;
    assert_ok(ppic_enclosure_create(surface->count, surface->triangles, &enclosure, fault));
    assert_true(fault[0] == -1 && fault[1] == -1);
    assert_ok(ppic_enclosure_get_volume(enclosure, &volume));
    assert_ok(ppic_enclosure_get_shape(enclosure, &shape));
    for (int n = 0; n < 125; ++n) {
        const int cell[3] = {n % 5, n / 5 % 5, n / 25};
        ppic_box box;
        double share = 0.0;
        for (int i = 0; i < 3; ++i) {
            box.lo[i] = 3.0 * cell[i] - 7.0;
            box.hi[i] = box.lo[i] + 3.0;
        }
        assert_ok(ppic_shape_box_fraction(&box, &shape, &share));
        filled += 27.0 * share;
    }
    assert_near(volume, due, tolerance * due);
    assert_near(filled, due, tolerance * due);
    ppic_enclosure_destroy(enclosure);
    free(surface->triangles);
    *surface = (soup){0};
}

/* Returns the first triangle at fault, and empties the soup. */
static int32_t assert_refused(soup *surface, ppic_status due)
{
    ppic_enclosure *enclosure = NULL;
    int32_t fault[2];
    assert_int_equal(ppic_enclosure_create(surface->count, surface->triangles, &enclosure, fault),
                     due);
    assert_null(enclosure);
    assert_true(fault[0] < (int32_t)surface->count && fault[1] < (int32_t)surface->count);
    free(surface->triangles);
    *surface = (soup){0};
    return fault[0];
}

static void turn_some(soup *surface, random_stream *stream, int one_in)
{
    for (size_t n = 0; n < surface->count; ++n) {
        soup one = {surface->triangles + n, 1, 1};
        turn_inward(&one, random_below(stream, one_in) != 0);
    }
}

static void tilt(soup *surface, random_stream *stream)
{
    double axes[3][3];
    random_rotation(stream, axes);
    move_soup(surface, 0, 1.0, axes, ORIGIN);
}

static void round_to_floats(soup *surface)
{
    for (size_t n = 0; n < 9 * surface->count; ++n) {
        double *x = &surface->triangles[n / 9].corners[n / 3 % 3][n % 3];
        *x = (float)*x;
    }
}

static void faces_may_point_either_way(void **state)
{
    (void)state;
    random_stream stream = {1};
    for (int one_in = 1; one_in < 6; ++one_in) {
        soup surface = {0};
        add_ball(&surface, ORIGIN, 3.0, 1);
        add_brick(&surface, (ppic_box){{4, 4, 4}, {5, 6, 7}});
        turn_some(&surface, &stream, one_in);
        shuffle_soup(&surface, &stream);
        assert_volume(&surface, 42.0, 1e-14);
    }
}

static void shells_within_shells_alternate(void **state)
{
    (void)state;
    random_stream stream = {2};
    for (int trial = 0; trial < 3; ++trial) {
        soup surface = {0};
        for (int radius = 1; radius <= 4; ++radius) {
            add_ball(&surface, ORIGIN, radius, 1);
            turn_inward(&surface, 0);
        }
        if (trial > 0) {
            turn_inward(&surface, 0);
        }
        /* Half of each shell: then none states a direction. */
        for (size_t n = 0; n < surface.count && trial == 2; n += 2) {
            turn_inward(&(soup){surface.triangles + n, 1, 1}, 0);
        }
        shuffle_soup(&surface, &stream);
        assert_volume(&surface, 4.0 / 3.0 * (64 - 27 + 8 - 1), 1e-14);
    }
}

static void a_cavity_may_touch_the_outside_or_be_filled(void **state)
{
    (void)state;
    for (int trial = 0; trial < 3; ++trial) {
        soup surface = {0};
        add_brick(&surface, CUBE);
        turn_inward(&surface, 0);
        add_brick(&surface, (ppic_box){{trial == 0 ? 0 : -1, -1, -1}, {2, 2, 2}});
        if (trial == 2) {
            add_brick(&surface, CUBE);
        }
        assert_volume(&surface, trial == 0 ? 17.0 : 25.0 + trial, 1e-14);
    }
}

static void a_wall_thinner_than_a_contact_stays_hollow(void **state)
{
    (void)state;
    static const double walls[] = {1e-5, 3e-6, 1.6e-6, 1e-7, 1e-10};
    random_stream stream = {8};
    for (size_t n = 0; n < 4 * sizeof walls / sizeof *walls; ++n) {
        const double lo = walls[n / 4], hi = 1.0 - lo, due = 1.0 - pow(hi - lo, 3.0);
        soup surface = {0};
        add_brick(&surface, CUBE);
        add_brick(&surface, (ppic_box){{lo, lo, lo}, {hi, hi, hi}});
        turn_inward(&surface, 12);
        turn_inward(&surface, n % 2 == 1 ? 0 : surface.count);
        if (n % 4 >= 2) {
            tilt(&surface, &stream);
        }
        assert_volume(&surface, due, 1e-13 / due);
    }
}

/* Cubes share faces, edges and corners. They come in order with any facing, or shuffled. */
static void heaps_of_cubes_are_their_union(void **state)
{
    (void)state;
    random_stream stream = {3};
    for (int trial = 0; trial < 40; ++trial) {
        soup surface = {0};
        int cubes = 0;
        for (int n = 0; n < 27; ++n) {
            const int at[3] = {n % 3, n / 3 % 3, n / 9};
            if (n == 0 || random_below(&stream, 10) < 3 + trial / 5) {
                add_brick(&surface,
                          (ppic_box){{at[0], at[1], at[2]}, {at[0] + 1, at[1] + 1, at[2] + 1}});
                turn_inward(&surface, surface.count - (trial % 5 == 1 && n % 2 == 1 ? 12 : 0));
                ++cubes;
            }
        }
        if (trial % 5 == 2) {
            turn_some(&surface, &stream, 3);
        } else if (trial % 5 >= 3) {
            turn_inward(&surface, trial % 5 == 4 ? 0 : surface.count);
            shuffle_soup(&surface, &stream);
        }
        if (trial % 2 == 1) {
            tilt(&surface, &stream);
        }
        assert_volume(&surface, cubes, 1e-13);
    }
}

static void solids_that_touch_survive_rounding_to_floats(void **state)
{
    (void)state;
    random_stream stream = {4};
    for (int trial = 0; trial < 30; ++trial) {
        soup surface = {0};
        add_brick(&surface, (ppic_box){{-2, -2, -2}, {2, 2, -0.5}});
        add_brick(&surface, (ppic_box){{1, -2, -0.5}, {3, 1, 0.5}});
        add_drum(&surface, 1.0, 0.5, 64);
        tilt(&surface, &stream);
        round_to_floats(&surface);
        assert_volume(&surface, 30.0 + 32.0 * sin(acos(-1.0) / 32.0), 1e-6);
    }
}

static void overlapping_bricks_are_united(void **state)
{
    (void)state;
    static const ppic_box others[] = {
        {{0.5, 0.4, 0.3}, {2, 2, 2}}, {{0.5, 0, 0}, {1.5, 1, 1}},       {{0, 0, 0}, {1, 1, 1}},
        {{0, 0, 0}, {2, 1, 1}},       {{0.2, 0.2, 0}, {0.7, 0.7, 0.7}}, {{0.4, -2, 0}, {0.6, 3, 1}},
        {{0.999, 0, 0}, {2, 1, 1}},   {{0.99, 0.99, 0}, {2, 2, 1}}};
    random_stream stream = {5};
    for (size_t n = 0; n < 4 * sizeof others / sizeof *others; ++n) {
        soup surface = {0};
        add_brick(&surface, CUBE);
        add_brick(&surface, others[n / 4]);
        if (n % 2 == 1) {
            tilt(&surface, &stream);
        }
        if (n % 4 >= 2) {
            shuffle_soup(&surface, &stream);
        }
        double own = 1.0, common = 1.0;
        for (int i = 0; i < 3; ++i) {
            own *= others[n / 4].hi[i] - others[n / 4].lo[i];
            common *= fmin(others[n / 4].hi[i], 1.0) - fmax(others[n / 4].lo[i], 0.0);
        }
        assert_volume(&surface, 1.0 + own - common, 1e-13);
    }
}

/* Their corners are whole numbers, so faces coincide, and unit cubes can be counted. */
static void random_bricks_are_united(void **state)
{
    (void)state;
    random_stream stream = {7};
    for (int trial = 0; trial < 24; ++trial) {
        soup surface = {0};
        bool is_held[6][6][6] = {{{false}}};
        int cubes = 0;
        for (int brick = 0; brick < 2 + trial % 5; ++brick) {
            int32_t lo[3], hi[3];
            ppic_box box;
            for (int i = 0; i < 3; ++i) {
                lo[i] = random_below(&stream, 3);
                hi[i] = 3 + random_below(&stream, 4);
                box.lo[i] = lo[i] - 3.0;
                box.hi[i] = hi[i] - 3.0;
            }
            /* All stand on one floor, so that none is afloat. */
            box.lo[2] = -3.0;
            lo[2] = 0;
            add_brick(&surface, box);
            FOR_CELLS(cell, lo, hi)
            {
                cubes += !is_held[cell[0]][cell[1]][cell[2]];
                is_held[cell[0]][cell[1]][cell[2]] = true;
            }
        }
        if (trial % 2 == 1) {
            tilt(&surface, &stream);
        }
        if (trial % 4 == 3) {
            round_to_floats(&surface);
        }
        assert_volume(&surface, cubes, trial % 4 == 3 ? 1e-6 : 1e-13);
    }
}

static void a_surface_that_is_listed_twice_does_not_vanish(void **state)
{
    (void)state;
    for (int trial = 0; trial < 3; ++trial) {
        soup surface = {0};
        add_brick(&surface, (ppic_box){{2, 2, 2}, {3, 3, 4}});
        for (int copy = 0; copy < 2; ++copy) {
            turn_inward(&surface, trial == 1 ? 12 : surface.count);
            add_brick(&surface, CUBE);
            surface.count -= trial == 2;
        }
        if (trial == 2) {
            assert_in_range(assert_refused(&surface, PPIC_OPEN_SURFACE), 12, 33);
        } else {
            assert_volume(&surface, 3.0, 1e-14);
        }
    }
}

static void a_solid_afloat_in_another_is_refused(void **state)
{
    (void)state;
    soup surface = {0};
    add_ball(&surface, ORIGIN, 4.0, 1);
    add_brick(&surface, CUBE);
    assert_in_range(assert_refused(&surface, PPIC_NESTED_SOLIDS), 8, 19);
}

static void cavities_that_overlap_are_refused(void **state)
{
    (void)state;
    soup surface = {0};
    add_brick(&surface, CUBE);
    add_ball(&surface, (double[]){0.1, 0.1, 0.1}, 0.5, 2);
    turn_inward(&surface, 0);
    add_ball(&surface, ORIGIN, 4.0, 1);
    assert_refused(&surface, PPIC_TANGLED_SURFACE);
}

static void a_pile_of_faces_in_one_plane_is_refused(void **state)
{
    (void)state;
    soup surface = {0};
    for (int n = 0; n < 70; ++n) {
        add_ball(&surface, ORIGIN, 1.0, 1);
    }
    assert_refused(&surface, PPIC_TOO_MANY_TRIANGLES);
}

static void a_rod_may_cross_a_cavity(void **state)
{
    (void)state;
    soup surface = {0};
    add_brick(&surface, (ppic_box){{-1, -1, -1}, {1, 1, 1}});
    turn_inward(&surface, 0);
    add_brick(&surface, (ppic_box){{-2, -2, -2}, {2, 2, 2}});
    add_drum(&surface, 0.5, 3.0, 200);
    assert_volume(&surface, 56.0 + 100.0 * sin(acos(-1.0) / 100.0), 1e-13);
}

/* The caps that touch have 6000^2 pairs of slivers with a common corner. */
static void a_finely_fanned_shaft_may_have_a_step(void **state)
{
    (void)state;
    soup surface = {0};
    add_drum(&surface, 1.0, 0.5, 6000);
    add_drum(&surface, 0.5, 0.5, 6000);
    move_soup(&surface, surface.count / 2, 1.0, NULL, (double[]){0.0, 0.0, 1.0});
    assert_volume(&surface, 1.25 * 3000.0 * sin(acos(-1.0) / 3000.0), 1e-13);
}

/* They lie a radius apart, so their outlines cross at corners of both. */
static void fans_may_overlap_in_one_plane(void **state)
{
    (void)state;
    enum { SIDES = 600 };
    const double wedge = 0.5 * sin(2.0 * acos(-1.0) / SIDES);
    random_stream stream = {9};
    for (int trial = 0; trial < 2; ++trial) {
        soup surface = {0};
        add_drum(&surface, 1.0, 0.5, SIDES);
        add_drum(&surface, 1.0, 0.5, SIDES);
        move_soup(&surface, surface.count / 2, 1.0, NULL, (double[]){1.0, 0.0, 0.0});
        if (trial == 1) {
            tilt(&surface, &stream);
            shuffle_soup(&surface, &stream);
        }
        assert_volume(&surface, 4.0 / 3.0 * SIDES * wedge + 0.5 * sqrt(3.0), 1e-12);
    }
}

/* Rounded aslant, the caps are not flat, so their slivers stay. */
static void too_many_crossing_slivers_are_refused(void **state)
{
    (void)state;
    random_stream stream = {10};
    soup surface = {0};
    add_drum(&surface, 1.0, 0.5, 2500);
    add_drum(&surface, 1.0, 0.5, 2500);
    move_soup(&surface, surface.count / 2, 1.0, NULL, (double[]){0.3, 0.0, 0.0});
    tilt(&surface, &stream);
    round_to_floats(&surface);
    assert_true(assert_refused(&surface, PPIC_TOO_MANY_TRIANGLES) >= 0);
}

static void an_overlap_is_found_where_no_triangles_cross(void **state)
{
    (void)state;
    for (int is_inward = 0; is_inward < 2; ++is_inward) {
        soup surface = {0};
        add_brick(&surface, (ppic_box){{-2, -3, -2}, {2, 2, 0}});
        add_ball(&surface, ORIGIN, 1.0, 1);
        turn_inward(&surface, is_inward ? 12 : surface.count);
        assert_volume(&surface, 40.0 + 2.0 / 3.0, 1e-14);
    }
}

static void a_surface_through_itself_is_refused(void **state)
{
    (void)state;
    soup surface = {0};
    add_ball(&surface, ORIGIN, 1.0, 5);
    for (size_t n = 0; n < 3 * surface.count; ++n) {
        double *z = &surface.triangles[n / 3].corners[n % 3][2];
        *z = *z == 1.0 ? -2.0 : *z;
    }
    assert_refused(&surface, PPIC_TANGLED_SURFACE);

    /* The projective plane on six points has one side. */
    static const int faces[10][3] = {{0, 1, 2}, {0, 2, 3}, {0, 3, 4}, {0, 4, 5}, {0, 5, 1},
                                     {1, 2, 4}, {2, 3, 5}, {3, 4, 1}, {4, 5, 2}, {5, 1, 3}};
    static const double p[6][3] = {{0, 0, 0},   {1, 1, 1},   {2, 4, 8},
                                   {-1, 1, -1}, {-2, 4, -8}, {3, 9, 27}};
    for (int n = 0; n < 10; ++n) {
        add_soup_triangle(&surface, p[faces[n][0]], p[faces[n][1]], p[faces[n][2]]);
    }
    assert_refused(&surface, PPIC_TANGLED_SURFACE);
}

static void slivers_seams_and_negative_zeros_are_harmless(void **state)
{
    (void)state;
    random_stream stream = {6};
    soup surface = {0};
    add_brick(&surface, CUBE);
    /* One triangle becomes two, and one without area closes the T that this makes. */
    const ppic_triangle was = surface.triangles[--surface.count];
    const double *a = was.corners[0], *b = was.corners[1], *c = was.corners[2];
    const double middle[3] = {0.5 * (a[0] + b[0]), 0.5 * (a[1] + b[1]), 0.5 * (a[2] + b[2])};
    add_soup_triangle(&surface, a, middle, c);
    add_soup_triangle(&surface, middle, b, c);
    add_soup_triangle(&surface, a, b, middle);
    add_soup_triangle(&surface, a, a, (double[]){9.0, 9.0, 9.0});
    surface.triangles[0].corners[0][0] = -0.0;
    assert_volume(&surface, 1.0, 1e-14);

    add_drum(&surface, 2.0, 3.0, 2000);
    tilt(&surface, &stream);
    assert_volume(&surface, 24000.0 * sin(acos(-1.0) / 1000.0), 1e-13);
}

static void holes_and_bad_numbers_name_a_triangle(void **state)
{
    (void)state;
    for (int trial = 0; trial < 5; ++trial) {
        static const ppic_status due[] = {PPIC_OPEN_SURFACE, PPIC_NOT_FINITE, PPIC_NOT_FINITE,
                                          PPIC_OUT_OF_RANGE, PPIC_OPEN_SURFACE};
        const double values[] = {2.0001, signalling_nan(), -INFINITY, 1e60, 2.0};
        soup surface = {0};
        add_brick(&surface, CUBE);
        add_brick(&surface, (ppic_box){{2, 2, 2}, {3, 3, 3}});
        surface.triangles[12].corners[0][1] = values[trial];
        surface.count -= trial == 4;
        assert_in_range(assert_refused(&surface, due[trial]), 12, trial == 4 ? 22 : 12);
    }
}

static void empty_and_oversized_surfaces_are_refused(void **state)
{
    (void)state;
    soup surface = {0};
    assert_refused(&surface, PPIC_EMPTY_SURFACE);
    add_soup_triangle(&surface, ORIGIN, ORIGIN, ORIGIN);
    assert_refused(&surface, PPIC_EMPTY_SURFACE);
    add_soup_triangle(&surface, CUBE.lo, CUBE.hi, (double[]){0.3, 0.1, 0.9});
    add_soup_triangle(&surface, CUBE.hi, CUBE.lo, (double[]){0.3, 0.1, 0.9});
    assert_refused(&surface, PPIC_EMPTY_SURFACE);
    for (int n = 0; n < 600; ++n) {
        add_brick(&surface, CUBE);
    }
    assert_refused(&surface, PPIC_TOO_MANY_TRIANGLES);

    const ppic_triangle one = {{{0.0}}};
    ppic_enclosure *enclosure = NULL;
    assert_int_equal(ppic_enclosure_create(PPIC_MAX_TRIANGLES + 1, &one, &enclosure, NULL),
                     PPIC_TOO_MANY_TRIANGLES);
    assert_int_equal(ppic_enclosure_create(1, NULL, &enclosure, NULL), PPIC_NULL_POINTER);
    assert_int_equal(ppic_enclosure_create(1, &one, NULL, NULL), PPIC_NULL_POINTER);
    assert_int_equal(ppic_enclosure_get_shape(NULL, &(ppic_shape){0}), PPIC_NULL_POINTER);
    assert_int_equal(ppic_enclosure_get_volume(NULL, &(double){0.0}), PPIC_NULL_POINTER);
    ppic_enclosure_destroy(NULL);
}

static void a_far_solid_does_not_hide_an_overlap(void **state)
{
    (void)state;
    double volumes[2];
    for (int n = 0; n < 2; ++n) {
        soup surface = {0};
        ppic_enclosure *enclosure = NULL;
        const double far = n == 0 ? 5.0 : 1e6;
        add_ball(&surface, ORIGIN, 1.0, 6);
        add_ball(&surface, (double[]){0.7, 0.1, 0.2}, 1.0, 6);
        add_brick(&surface, (ppic_box){{far, far, far}, {far + 1.0, far + 1.0, far + 1.0}});
        assert_ok(ppic_enclosure_create(surface.count, surface.triangles, &enclosure, NULL));
        assert_ok(ppic_enclosure_get_volume(enclosure, &volumes[n]));
        ppic_enclosure_destroy(enclosure);
        free(surface.triangles);
    }
    assert_near(volumes[1], volumes[0], 1e-7);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(faces_may_point_either_way),
        cmocka_unit_test(shells_within_shells_alternate),
        cmocka_unit_test(a_cavity_may_touch_the_outside_or_be_filled),
        cmocka_unit_test(a_wall_thinner_than_a_contact_stays_hollow),
        cmocka_unit_test(heaps_of_cubes_are_their_union),
        cmocka_unit_test(solids_that_touch_survive_rounding_to_floats),
        cmocka_unit_test(overlapping_bricks_are_united),
        cmocka_unit_test(random_bricks_are_united),
        cmocka_unit_test(a_far_solid_does_not_hide_an_overlap),
        cmocka_unit_test(a_rod_may_cross_a_cavity),
        cmocka_unit_test(a_finely_fanned_shaft_may_have_a_step),
        cmocka_unit_test(fans_may_overlap_in_one_plane),
        cmocka_unit_test(too_many_crossing_slivers_are_refused),
        cmocka_unit_test(cavities_that_overlap_are_refused),
        cmocka_unit_test(a_pile_of_faces_in_one_plane_is_refused),
        cmocka_unit_test(a_surface_that_is_listed_twice_does_not_vanish),
        cmocka_unit_test(a_solid_afloat_in_another_is_refused),
        cmocka_unit_test(an_overlap_is_found_where_no_triangles_cross),
        cmocka_unit_test(a_surface_through_itself_is_refused),
        cmocka_unit_test(slivers_seams_and_negative_zeros_are_harmless),
        cmocka_unit_test(holes_and_bad_numbers_name_a_triangle),
        cmocka_unit_test(empty_and_oversized_surfaces_are_refused)};
    return run_with_traps(tests);
}

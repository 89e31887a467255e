/* The patch: its integrals and its boundary. */
#include "support/random.h"
#include "support/reference.h"
#include "support/testing.h"

#include "geometry/paraboloid.h"

#include <fenv.h>
#include <math.h>
#include <stdlib.h>

static ppic_patch patch_of_box(const ppic_box *box, const ppic_paraboloid *surface,
                               bool as_polyhedron)
{
    double vertices[24];
    ppic_polyhedron cell;
    ppic_patch patch;
    assert_int_equal(ppic_make_box(box, vertices, &cell), PPIC_OK);
    assert_int_equal(as_polyhedron ? ppic_integrate_patch(&cell, surface, &patch)
                                   : ppic_integrate_box_patch(box, surface, &patch),
                     PPIC_OK);
    return patch;
}

static void assert_same_patch(const ppic_patch *actual, const ppic_patch *expected,
                              double tolerance)
{
    assert_near(actual->area, expected->area, tolerance);
    assert_near(actual->curvature_integral, expected->curvature_integral, tolerance);
    assert_near(actual->gaussian_integral, expected->gaussian_integral, tolerance);
    for (int i = 0; i < 3; ++i) {
        assert_near(actual->mean_normal[i], expected->mean_normal[i], tolerance);
        assert_near(actual->centroid[i], expected->centroid[i], tolerance);
    }
}

static void a_round_cap_has_its_closed_form(void **state)
{
    (void)state;
    const double pi = acos(-1.0);
    const ppic_box box = {{-1.0, -1.0, 0.0}, {1.0, 1.0, 1.0}};
    for (int trial = 0; trial < 8; ++trial) {
        const double a = pow(10.0, floor(0.5 * trial));
        const double height = 0.5;
        const ppic_paraboloid dome = {{0.1, -0.2, height},
                                      {{0.6, 0.8, 0.0}, {-0.8, 0.6, 0.0}, {0.0, 0.0, 1.0}},
                                      a,
                                      a,
                                      0.0,
                                      0.0};
        const double n2 = 1.0 + 4.0 * a * height;
        const double n = sqrt(n2);
        const double area = pi * (n2 * n - 1.0) / (6.0 * a * a);
        const double depth =
            pi * ((n2 * n2 * n - 1.0) / 5.0 - (n2 * n - 1.0) / 3.0) / (8.0 * a * a * a);
        const ppic_patch expected = {area,
                                     pi * (n2 - 1.0 + log(n2)) / (2.0 * a),
                                     2.0 * pi * (1.0 - 1.0 / n),
                                     {0.0, 0.0, pi * height / (a * area)},
                                     {0.1, -0.2, height - depth / area}};
        const ppic_patch patch = patch_of_box(&box, &dome, trial % 2 == 1);
        assert_same_patch(&patch, &expected, 1e-10);
    }
}

/* The saddle z = a (y^2 - x^2) over the part of the unit square where it is above `floor`, summed
 * by Simpson's rule. */
static ppic_patch sum_saddle(double a, double floor)
{
    enum { STEPS = 600 };
    const double gap = floor / a;
    const double reach = sqrt(1.0 - gap);
    ppic_patch sums = {0};
    for (int n = 0; n < (STEPS + 1) * (STEPS + 1); ++n) {
        const int index[2] = {n / (STEPS + 1), n % (STEPS + 1)};
        double weight = 1.0 / (9.0 * STEPS * STEPS);
        for (int i = 0; i < 2; ++i) {
            weight *= index[i] % STEPS == 0 ? 1.0 : 2.0 + 2.0 * (index[i] % 2);
        }
        /* The nodes crowd towards x = 0, where the edge of the region turns sharply. */
        const double s = (double)index[0] / STEPS;
        const double x = reach * s * s;
        const double low = sqrt(x * x + gap);
        const double y = low + (1.0 - low) * index[1] / STEPS;
        const double p = 2.0 * a * x;
        const double r = -2.0 * a * y;
        const double n2 = 1.0 + p * p + r * r;
        weight *= 2.0 * reach * s * (1.0 - low);
        const double area = weight * sqrt(n2);
        sums.area += area;
        sums.curvature_integral += weight * 2.0 * a * (r * r - p * p) / n2;
        sums.gaussian_integral -= area * 4.0 * a * a / (n2 * n2);
        const double normal[3] = {p, r, 1.0};
        const double place[3] = {x, y, a * (y * y - x * x)};
        for (int i = 0; i < 3; ++i) {
            sums.mean_normal[i] += weight * normal[i];
            sums.centroid[i] += area * place[i];
        }
    }
    for (int i = 0; i < 3; ++i) {
        sums.mean_normal[i] /= sums.area;
        sums.centroid[i] /= sums.area;
    }
    return sums;
}

static void a_saddle_cut_near_its_asymptotes_matches_a_direct_sum(void **state)
{
    (void)state;
    const double a = 0.75;
    const ppic_paraboloid saddle = {
        {0.0, 0.0, 0.0}, {{1.0, 0.0, 0.0}, {0.0, 1.0, 0.0}, {0.0, 0.0, 1.0}}, a, -a, 0.0, 0.0};
    const double floors[6] = {0.05, 1e-11, 1e-16, 0.0, -1e-16, -1e-11};
    for (int trial = 0; trial < 12; ++trial) {
        const ppic_box box = {{0.0, 0.0, floors[trial / 2]}, {1.0, 1.0, 1.0}};
        const ppic_patch expected = sum_saddle(a, fmax(box.lo[2], 0.0));
        const ppic_patch patch = patch_of_box(&box, &saddle, trial % 2 == 1);
        assert_same_patch(&patch, &expected, 2e-9);
    }
}

/* A unit cube, turned at random about a corner of its top face. That face's normal is turn[2]. */
static ppic_polyhedron turn_cube(random_stream *stream, double turn[3][3], double vertices[24])
{
    const ppic_box box = {{0.0, 0.0, -1.0}, {1.0, 1.0, 0.0}};
    double upright[24];
    ppic_polyhedron cell;
    assert_int_equal(ppic_make_box(&box, upright, &cell), PPIC_OK);
    random_rotation(stream, turn);
    for (int n = 0; n < 24; ++n) {
        const double *p = upright + n - n % 3;
        vertices[n] = p[0] * turn[0][n % 3] + p[1] * turn[1][n % 3] + p[2] * turn[2][n % 3];
    }
    cell.vertices = vertices;
    return cell;
}

static void a_surface_lost_in_rounding_stays_within_its_face(void **state)
{
    (void)state;
    random_stream stream = {9};
    for (int trial = 0; trial < 20000; ++trial) {
        double turn[3][3], vertices[24];
        const ppic_polyhedron cell = turn_cube(&stream, turn, vertices);
        const double corner[3] = {0.0, 0.0, 0.0};
        const double curvatures[2] = {random_log_uniform(&stream, 1e-22, 1e-18),
                                      -random_log_uniform(&stream, 1e-22, 1e-18)};
        ppic_paraboloid surface;
        ppic_patch patch;
        assert_int_equal(
            ppic_paraboloid_from_curvatures(corner, turn[2], NULL, curvatures, &surface), PPIC_OK);
        assert_int_equal(ppic_integrate_patch(&cell, &surface, &patch), PPIC_OK);
        assert_near(patch.area, 0.5, 0.5 + 1e-12);
    }
}

static void a_surface_in_or_near_a_shared_face_counts_once(void **state)
{
    (void)state;
    const double sizes[6] = {0.0, 1e-300, 1e-17, 1e-16, 1e-15, 1e-13};
    const double level = 0.3;
    const ppic_box below = {{0.1, 0.2, -0.4}, {1.1, 1.2, level}};
    const ppic_box above = {{0.1, 0.2, level}, {1.1, 1.2, 5.0}};
    random_stream stream = {1};
    for (int trial = 0; trial < 4000; ++trial) {
        double noise[7];
        for (int i = 0; i < 7; ++i) {
            noise[i] = trial < 4
                           ? 0.0
                           : sizes[random_below(&stream, 6)] * random_uniform(&stream, -1.0, 1.0);
        }
        const double up = trial % 4 < 2 ? 1.0 : -1.0;
        ppic_paraboloid surface = {
            {0.5, 0.6, level + noise[0]}, {{0.0}}, noise[1], noise[2], noise[3], noise[4]};
        ppic_frame_from_normal((const double[3]){noise[5], noise[6], up}, surface.axes);
        const double area = patch_of_box(&below, &surface, trial % 2 == 1).area +
                            patch_of_box(&above, &surface, trial % 2 == 1).area;
        assert_near(area, 1.0, 1e-12);
    }
}

/* Rounding decides whether a sliver 1e-8 wide passes through the face. Both boxes must agree. */
static void a_trough_that_grazes_a_shared_face_counts_once(void **state)
{
    (void)state;
    const ppic_box both = {{-0.5, -0.5, -0.5}, {0.5, 0.5, 0.5}};
    const ppic_box below = {{-0.5, -0.5, -0.5}, {0.5, 0.5, 0.0}};
    const ppic_box above = {{-0.5, -0.5, 0.0}, {0.5, 0.5, 0.5}};
    random_stream stream = {7};
    for (int trial = 0; trial < 2000; ++trial) {
        const double up = trial % 2 == 0 ? 1.0 : -1.0;
        const ppic_paraboloid trough = {
            {0.125 * (random_below(&stream, 3) - 1), 0.0, random_uniform(&stream, -3e-16, 3e-16)},
            {{1.0, 0.0, 0.0}, {0.0, up, 0.0}, {0.0, 0.0, up}},
            random_uniform(&stream, -5.0, 5.0),
            0.0,
            0.0,
            random_uniform(&stream, -1e-16, 1e-16)};
        const double area =
            patch_of_box(&below, &trough, false).area + patch_of_box(&above, &trough, false).area;
        assert_near(area, patch_of_box(&both, &trough, false).area, 1e-9);
    }
}

static const int directed_modes[3] = {FE_DOWNWARD, FE_UPWARD, FE_TOWARDZERO};

static double area_when_rounding(int mode, const reference_shape *shape,
                                 const ppic_paraboloid *surface, bool as_box)
{
    ppic_patch patch;
    assert_int_equal(fesetround(mode), 0);
    const ppic_status status = as_box ? ppic_integrate_box_patch(&shape->bounds, surface, &patch)
                                      : ppic_integrate_patch(&shape->cell, surface, &patch);
    fesetround(FE_TONEAREST);
    assert_int_equal(status, PPIC_OK);
    return patch.area;
}

static void the_area_is_right_in_every_rounding_mode(void **state)
{
    size_t count = 0;
    reference_case *cases = read_cases(*state, &count);
    for (const reference_case *known = cases; known < cases + count; ++known) {
        const double length = bound_errors(&known->shape->bounds, &known->surface).length;
        for (int n = 0; n < (known->shape->is_box ? 6 : 3) && !isnan(known->area); ++n) {
            assert_near(
                area_when_rounding(directed_modes[n % 3], known->shape, &known->surface, n >= 3),
                known->area, 1e-9 * (fabs(known->area) + length * length));
        }
    }
    free(cases);
}

/* A trough rests on the cube's top face, along its diagonal. The roots there are all noise. */
static void a_surface_that_touches_a_face_along_a_line_has_no_area(void **state)
{
    (void)state;
    const double c = sqrt(0.5);
    random_stream stream = {5};
    for (int trial = 0; trial < 600; ++trial) {
        const ppic_paraboloid trough = {{-0.5, -0.5, 0.5},
                                        {{c, c, 0.0}, {-c, c, 0.0}, {0.0, 0.0, 1.0}},
                                        0.0,
                                        -random_log_uniform(&stream, 1e-2, 1.0),
                                        0.0,
                                        0.0};
        assert_near(area_when_rounding(directed_modes[trial % 3], find_shape("cube"), &trough,
                                       trial % 2 == 1),
                    0.0, 1e-6);
    }
}

static void a_missed_cell_has_an_empty_patch(void **state)
{
    (void)state;
    const ppic_box box = {{0.0, 0.0, 0.0}, {1.0, 1.0, 1.0}};
    const ppic_patch none = {0};
    for (int trial = 0; trial < 4; ++trial) {
        const ppic_paraboloid dome = {{0.5, 0.5, trial < 2 ? -0.01 : -1e30},
                                      {{1.0, 0.0, 0.0}, {0.0, 1.0, 0.0}, {0.0, 0.0, 1.0}},
                                      1.0,
                                      1.0,
                                      0.0,
                                      0.0};
        const ppic_patch patch = patch_of_box(&box, &dome, trial % 2 == 1);
        assert_same_patch(&patch, &none, 0.0);
    }
}

static void an_origin_too_far_to_resolve_the_cell_is_refused(void **state)
{
    (void)state;
    const ppic_box box = {{0.0, 0.0, 0.0}, {1.0, 1.0, 1.0}};
    ppic_paraboloid plane = {
        {1e6, 0.0, 0.5}, {{1.0, 0.0, 0.0}, {0.0, 1.0, 0.0}, {0.0, 0.0, 1.0}}, 0.0, 0.0, 0.0, 0.0};
    ppic_patch patch = patch_of_box(&box, &plane, false);
    assert_near(patch.area, 1.0, 1e-9);
    plane.origin[0] = 1e17;
    patch.area = -1.0;
    assert_int_equal(ppic_integrate_box_patch(&box, &plane, &patch), PPIC_OUT_OF_RANGE);
    assert_true(patch.area == -1.0);
}

static void point_on_arc(const ppic_arc *arc, double t, double point[3])
{
    const double shares[3] = {(1.0 - t) * (1.0 - t), 2.0 * arc->weight * t * (1.0 - t), t * t};
    for (int i = 0; i < 3; ++i) {
        point[i] =
            (shares[0] * arc->start[i] + shares[1] * arc->control[i] + shares[2] * arc->end[i]) /
            (shares[0] + shares[1] + shares[2]);
    }
}

/* Checks that the arc lies on the surface and on the unit cube, and adds its share of the vector
 * area, the integral of p x dp / 2. */
static void walk_arc(const ppic_arc *arc, const ppic_paraboloid *surface, double vector_area[3])
{
    enum { STEPS = 200 };
    for (int step = 0; step < STEPS; ++step) {
        double p[3];
        double next[3];
        double local[3];
        point_on_arc(arc, (double)step / STEPS, p);
        point_on_arc(arc, (double)(step + 1) / STEPS, next);
        to_surface_frame(surface, p, local);
        assert_near(local[2] + surface_depth(surface, local[0], local[1]), 0.0, 1e-12);
        assert_near(fmax(fmax(fabs(p[0]), fabs(p[1])), fabs(p[2])), 0.5, 1e-12);
        cross(p, next, local);
        for (int i = 0; i < 3; ++i) {
            vector_area[i] += 0.5 * local[i];
        }
    }
}

static void the_arcs_lie_on_both_surfaces_and_enclose_the_patch(void **state)
{
    (void)state;
    const ppic_polyhedron *cube = &find_shape("cube")->cell;
    random_stream stream = {2};
    for (int trial = 0; trial < 600; ++trial) {
        const ppic_paraboloid surface =
            trial % 2 == 0 ? random_vof_surface(&stream) : random_sweep_surface(&stream);
        ppic_arc arcs[64];
        size_t count = 0;
        ppic_patch patch;
        assert_int_equal(ppic_trace_patch(cube, &surface, 64, arcs, &count), PPIC_OK);
        assert_int_equal(ppic_integrate_patch(cube, &surface, &patch), PPIC_OK);
        double vector_area[3] = {0.0, 0.0, 0.0};
        for (size_t n = 0; n < count; ++n) {
            walk_arc(&arcs[n], &surface, vector_area);
        }
        for (int i = 0; i < 3; ++i) {
            assert_near(vector_area[i], patch.area * patch.mean_normal[i], 1e-4);
        }
    }
}

static void a_short_buffer_is_left_alone_and_told_the_count(void **state)
{
    (void)state;
    const ppic_polyhedron *cube = &find_shape("cube")->cell;
    const ppic_paraboloid plane = {
        {0.0, 0.0, 0.0}, {{1.0, 0.0, 0.0}, {0.0, 1.0, 0.0}, {0.0, 0.0, 1.0}}, 0.0, 0.0, 0.1, 0.2};
    ppic_arc arcs[3] = {{.weight = -1.0}};
    size_t count = 0;
    assert_int_equal(ppic_trace_patch(cube, &plane, 0, NULL, &count), PPIC_OK);
    assert_int_equal(count, 4);
    count = 0;
    assert_int_equal(ppic_trace_patch(cube, &plane, 3, arcs, &count), PPIC_BUFFER_TOO_SMALL);
    assert_int_equal(count, 4);
    assert_true(arcs[0].weight == -1.0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_round_cap_has_its_closed_form),
        cmocka_unit_test(a_saddle_cut_near_its_asymptotes_matches_a_direct_sum),
        cmocka_unit_test(a_surface_lost_in_rounding_stays_within_its_face),
        cmocka_unit_test(a_surface_in_or_near_a_shared_face_counts_once),
        cmocka_unit_test(a_trough_that_grazes_a_shared_face_counts_once),
        cmocka_unit_test_prestate(the_area_is_right_in_every_rounding_mode, "graded"),
        cmocka_unit_test_prestate(the_area_is_right_in_every_rounding_mode, "degenerate"),
        cmocka_unit_test(a_surface_that_touches_a_face_along_a_line_has_no_area),
        cmocka_unit_test(a_missed_cell_has_an_empty_patch),
        cmocka_unit_test(an_origin_too_far_to_resolve_the_cell_is_refused),
        cmocka_unit_test(the_arcs_lie_on_both_surfaces_and_enclose_the_patch),
        cmocka_unit_test(a_short_buffer_is_left_alone_and_told_the_count),
    };
    return run_with_traps(tests);
}

#include "geometry/vector.h"
#include "support/random.h"
#include "support/testing.h"

#include <math.h>

static const ppic_box BOX = {{1.0, -2.0, 0.5}, {3.0, -1.0, 4.5}};

/* Asserts that each corner turns left about the normal, lies in the plane and is on an edge. */
static double measure_polygon(const ppic_plane *plane, int32_t *count)
{
    double corners[6][3];
    assert_int_equal(ppic_find_box_polygon(&BOX, plane, corners, count), PPIC_OK);
    const double length = sqrt(dot(plane->normal, plane->normal));
    double area = 0.0;
    for (int32_t n = 0; n < *count; ++n) {
        double side[3], next[3], spoke[3], turn[3];
        subtract(corners[(n + 1) % *count], corners[n], side);
        subtract(corners[(n + 2) % *count], corners[(n + 1) % *count], next);
        cross(side, next, turn);
        assert_true(dot(turn, plane->normal) > 0.0);
        subtract(corners[n], corners[0], spoke);
        cross(spoke, side, turn);
        area += 0.5 * dot(turn, plane->normal) / length;
        assert_near(dot(plane->normal, corners[n]), plane->offset, 1e-14 * length);
        int faces = 0;
        for (int axis = 0; axis < 3; ++axis) {
            faces += corners[n][axis] == BOX.lo[axis] || corners[n][axis] == BOX.hi[axis];
        }
        assert_true(faces >= 2);
    }
    return area;
}

static void the_polygon_is_convex_and_has_the_area_of_the_patch(void **state)
{
    (void)state;
    random_stream stream = {31};
    int seen[7] = {0};
    for (int trial = 0; trial < 2000; ++trial) {
        ppic_plane plane;
        for (int axis = 0; axis < 3; ++axis) {
            plane.normal[axis] = trial % 5 == axis ? 0.0 : random_uniform(&stream, -3.0, 3.0);
        }
        assert_int_equal(ppic_match_box_plane(&BOX, random_uniform(&stream, 0.001, 0.999), &plane),
                         PPIC_OK);
        ppic_paraboloid surface;
        ppic_patch patch;
        assert_int_equal(ppic_paraboloid_from_plane(&plane, BOX.lo, &surface), PPIC_OK);
        assert_int_equal(ppic_integrate_box_patch(&BOX, &surface, &patch), PPIC_OK);
        int32_t count = 0;
        assert_near(measure_polygon(&plane, &count), patch.area, 1e-11);
        assert_in_range(count, 3, 6);
        ++seen[count];
    }
    assert_true(seen[3] > 0 && seen[4] > 0 && seen[5] > 0 && seen[6] > 0);
}

static void planes_through_vertices_edges_and_faces_repeat_no_corner(void **state)
{
    (void)state;
    const struct {
        ppic_plane plane;
        int32_t count;
        double area;
    } cases[] = {{{{0, 0, 1}, 4.5}, 4, 2.0},          /* The top face, with liquid below. */
                 {{{0, 0, 1}, 0.5}, 0, 0.0},          /* The bottom one is the next cell's. */
                 {{{0, 0, -1}, -0.5}, 4, 2.0},        /* With liquid above, it is this one's. */
                 {{{1, 2, 0}, -1.0}, 4, 4 * sqrt(5)}, /* Through two edges. */
                 {{{1, 2, 0}, 1.0}, 0, 0.0},          /* It touches an edge. */
                 {{{2, 4, 1}, -1.5}, 3, sqrt(21)},    /* Through three vertices. */
                 {{{2, 4, 1}, 6.5}, 0, 0.0},          /* It touches a vertex. */
                 {{{1e-40, 0, 0}, 1e40}, 0, 0.0}};
    for (size_t n = 0; n < sizeof cases / sizeof *cases; ++n) {
        int32_t count = -1;
        assert_near(measure_polygon(&cases[n].plane, &count), cases[n].area, 1e-14);
        assert_int_equal(count, cases[n].count);
    }
}

static void bad_input_writes_nothing(void **state)
{
    (void)state;
    const ppic_plane plane = {{0, 0, 1}, 1.0};
    const ppic_plane no_normal = {{0, 0, 0}, 1.0};
    const ppic_box inverted = {{1, 1, 1}, {0, 0, 0}};
    double corners[6][3];
    int32_t count = 9;
    assert_int_equal(ppic_find_box_polygon(&BOX, &no_normal, corners, &count), PPIC_ZERO_NORMAL);
    assert_int_equal(ppic_find_box_polygon(&inverted, &plane, corners, &count), PPIC_INVERTED_BOX);
    assert_int_equal(ppic_find_box_polygon(&BOX, &plane, NULL, &count), PPIC_NULL_POINTER);
    assert_int_equal(count, 9);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_polygon_is_convex_and_has_the_area_of_the_patch),
        cmocka_unit_test(planes_through_vertices_edges_and_faces_repeat_no_corner),
        cmocka_unit_test(bad_input_writes_nothing)};
    return run_with_traps(tests);
}

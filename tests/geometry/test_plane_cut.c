#include "geometry/plane_cut.h"
#include "support/random.h"
#include "support/specimens.h"
#include "support/testing.h"

#include <math.h>

static ppic_moments clip(const ppic_polyhedron *cell, const ppic_plane *plane)
{
    ppic_moments moments;
    assert_int_equal(ppic_clip_by_plane(cell, plane, &moments), PPIC_OK);
    return moments;
}

static ppic_moments measure_whole(const ppic_polyhedron *cell)
{
    const ppic_plane far_above = {{0.0, 0.0, 1e-300}, 1e50};
    return clip(cell, &far_above);
}

static void a_plane_through_three_vertices_cuts_off_a_corner_at_any_scale_and_place(void **state)
{
    (void)state;
    const double sizes[] = {1.0, 0x1p-20, 0x1p150, 1.0};
    for (int n = 0; n < 4; ++n) {
        const double h = sizes[n];
        const double lo = n == 3 ? 1e6 : 0.0;
        const ppic_box box = {{lo, lo, lo}, {lo + h, lo + h, lo + h}};
        const ppic_plane plane = {{1, 1, 1}, 3.0 * lo + h};
        double vertices[24];
        ppic_polyhedron cell;
        assert_int_equal(ppic_make_box(&box, vertices, &cell), PPIC_OK);
        const ppic_moments corner = clip(&cell, &plane);
        assert_near(corner.volume / (h * h * h), 1.0 / 6.0, 2e-16);
        assert_near(corner.first[1] / corner.volume, lo + 0.25 * h, 1e-15 * (lo + h));
    }
}

static void a_plane_in_a_face_leaves_the_cell_empty_or_full(void **state)
{
    (void)state;
    const ppic_plane bottom = {{0, 0, 2}, -1.0};
    const ppic_plane top = {{0, 0, 2}, 1.0};
    assert_true(clip(find_specimen("cube_hole"), &bottom).volume == 0.0);
    assert_near(clip(find_specimen("cube_hole"), &top).volume, 0.75, 2e-16);
}

static void both_sides_add_up_to_the_cell(void **state)
{
    (void)state;
    random_stream stream = {3};
    for (int trial = 0; trial < 800; ++trial) {
        const ppic_polyhedron *cell = nth_specimen(trial % (PLAIN_SPECIMENS + 1));
        const ppic_paraboloid frame = random_vof_surface(&stream);
        const double *n = frame.axes[2];
        const ppic_plane below = {{n[0], n[1], n[2]}, frame.origin[0]};
        const ppic_plane above = {{-n[0], -n[1], -n[2]}, -frame.origin[0]};
        const ppic_moments parts[2] = {clip(cell, &below), clip(cell, &above)};
        const ppic_moments whole = measure_whole(cell);
        assert_near(parts[0].volume + parts[1].volume, whole.volume, 1e-14);
        for (int axis = 0; axis < 3; ++axis) {
            assert_near(parts[0].first[axis] + parts[1].first[axis], whole.first[axis], 1e-14);
        }
    }
}

static void the_section_of_a_cube_has_the_moments_of_a_rectangle(void **state)
{
    (void)state;
    /* About the corner, the section is 0 < x, z < 1 with y = 1 - x. */
    const double corner[3] = {-0.5, -0.5, -0.5};
    const double normal[3] = {sqrt(0.5), sqrt(0.5), 0.0};
    const double second[6] = {1.0 / 3.0, 1.0 / 6.0, 0.25, 1.0 / 3.0, 0.25, 1.0 / 3.0};
    const plane_cut cut = ppic_cut_polyhedron_by_plane(find_specimen("cube"), corner, normal,
                                                       sqrt(0.5), PLANE_SECOND);
    assert_near(cut.area, sqrt(2.0), 1e-15);
    for (int n = 0; n < 6; ++n) {
        assert_near(cut.area_first[n % 3] / cut.area, 0.5, 1e-15);
        assert_near(cut.area_second[n] / cut.area, second[n], 1e-15);
    }
}

static void matching_holds_every_fraction_to_rounding(void **state)
{
    (void)state;
    const double fractions[] = {-1e-15, 0.0, 1e-300, 1e-14, 1e-9, 1e-3, 0.2, 0.5, 0.77};
    random_stream stream = {4};
    for (int trial = 0; trial < 7 * 18 * 10; ++trial) {
        const ppic_polyhedron *cell = nth_specimen(trial % PLAIN_SPECIMENS);
        const double fraction =
            trial / 9 % 2 == 0 ? fractions[trial % 9] : 1 - fractions[trial % 9];
        ppic_plane plane = {{0.0, 0.0, 3.0}, signalling_nan()};
        for (int axis = 0; axis < trial % 5 && axis < 3; ++axis) {
            plane.normal[axis] = random_uniform(&stream, -5.0, 5.0);
        }
        assert_int_equal(ppic_match_plane(cell, fraction, &plane), PPIC_OK);
        assert_near(clip(cell, &plane).volume / measure_whole(cell).volume, fraction, 1e-14);
    }
}

static void bad_input_changes_nothing(void **state)
{
    (void)state;
    const double flat[12] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0};
    const double inverted[12] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, -1};
    const ppic_polyhedron *cube = find_specimen("cube");
    ppic_polyhedron cell;
    ppic_plane plane = {{0, 0, 0}, 7.0};
    ppic_moments moments = {.volume = 7.0};
    assert_int_equal(ppic_clip_by_plane(cube, &plane, &moments), PPIC_ZERO_NORMAL);
    assert_int_equal(ppic_clip_by_plane(cube, &plane, NULL), PPIC_NULL_POINTER);
    assert_int_equal(ppic_match_plane(cube, 0.5, &plane), PPIC_ZERO_NORMAL);
    assert_int_equal(ppic_match_plane(cube, 0.5, NULL), PPIC_NULL_POINTER);
    plane.normal[0] = 1.0;
    assert_int_equal(ppic_match_plane(cube, 1.001, &plane), PPIC_BAD_FRACTION);
    assert_int_equal(ppic_make_tetrahedron(flat, &cell), PPIC_OK);
    assert_int_equal(ppic_match_plane(&cell, 0.5, &plane), PPIC_ZERO_VOLUME);
    assert_int_equal(ppic_make_tetrahedron(inverted, &cell), PPIC_OK);
    assert_int_equal(ppic_match_plane(&cell, 0.5, &plane), PPIC_INVERTED_POLYHEDRON);
    assert_true(plane.offset == 7.0 && moments.volume == 7.0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_plane_through_three_vertices_cuts_off_a_corner_at_any_scale_and_place),
        cmocka_unit_test(a_plane_in_a_face_leaves_the_cell_empty_or_full),
        cmocka_unit_test(both_sides_add_up_to_the_cell),
        cmocka_unit_test(the_section_of_a_cube_has_the_moments_of_a_rectangle),
        cmocka_unit_test(matching_holds_every_fraction_to_rounding),
        cmocka_unit_test(bad_input_changes_nothing),
    };
    return run_with_traps(tests);
}

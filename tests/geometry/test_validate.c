#include "geometry/validate.h"
#include "support/specimens.h"
#include "support/testing.h"

#include <math.h>

static void numbers_are_judged_without_raising_a_fault(void **state)
{
    (void)state;
    const double bad[] = {NAN, signalling_nan(), INFINITY, -INFINITY, 1.1e50, -1e308};
    for (size_t n = 0; n < 6; ++n) {
        const double numbers[3] = {-PPIC_MAX_MAGNITUDE, 5e-324, bad[n]};
        assert_int_equal(ppic_validate_numbers(numbers, 2), PPIC_OK);
        assert_int_equal(ppic_validate_numbers(numbers, 3),
                         n < 4 ? PPIC_NOT_FINITE : PPIC_OUT_OF_RANGE);
    }
}

static void every_check_refuses_null(void **state)
{
    (void)state;
    ppic_box bounds;
    assert_int_equal(ppic_validate_numbers(NULL, 1), PPIC_NULL_POINTER);
    assert_int_equal(ppic_validate_axes(NULL), PPIC_NULL_POINTER);
    assert_int_equal(ppic_validate_box(NULL), PPIC_NULL_POINTER);
    assert_int_equal(ppic_validate_plane(NULL), PPIC_NULL_POINTER);
    assert_int_equal(ppic_validate_paraboloid(NULL), PPIC_NULL_POINTER);
    assert_int_equal(ppic_validate_polyhedron(NULL, &bounds), PPIC_NULL_POINTER);
}

static void axes_may_have_single_precision_but_no_larger_defect(void **state)
{
    (void)state;
    double axes[9] = {0.6F, 0.8F, 0.0, -0.8F, 0.6F, 0.0, 0.0, 0.0, 1.0};
    assert_int_equal(ppic_validate_axes(axes), PPIC_OK);
    for (int n = 0; n < 9; ++n) {
        axes[n] += 1e-5;
        assert_int_equal(ppic_validate_axes(axes), PPIC_BAD_AXES);
        axes[n] -= 1e-5;
    }
    axes[8] = -1.0;
    assert_int_equal(ppic_validate_axes(axes), PPIC_BAD_AXES);
}

static void a_box_may_be_flat_but_not_inverted(void **state)
{
    (void)state;
    for (int axis = 0; axis < 3; ++axis) {
        ppic_box box = {{1, 1, 1}, {1, 1, 1}};
        assert_int_equal(ppic_validate_box(&box), PPIC_OK);
        box.hi[axis] = nextafter(1.0, 0.0);
        assert_int_equal(ppic_validate_box(&box), PPIC_INVERTED_BOX);
        box.hi[axis] = signalling_nan();
        assert_int_equal(ppic_validate_box(&box), PPIC_NOT_FINITE);
    }
}

static void a_normal_may_have_any_length_but_zero(void **state)
{
    (void)state;
    ppic_plane plane = {{0.0, -0.0, 1e-320}, 1.0};
    assert_int_equal(ppic_validate_plane(&plane), PPIC_OK);
    plane.normal[2] = 0.0;
    assert_int_equal(ppic_validate_plane(&plane), PPIC_ZERO_NORMAL);
    plane.offset = NAN;
    assert_int_equal(ppic_validate_plane(&plane), PPIC_NOT_FINITE);
}

static void every_number_of_a_paraboloid_is_checked(void **state)
{
    (void)state;
    const ppic_paraboloid good = {.axes = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    const double bad = signalling_nan();
    assert_int_equal(ppic_validate_paraboloid(&good), PPIC_OK);
    for (size_t offset = 0; offset < sizeof good; offset += sizeof bad) {
        ppic_paraboloid surface = good;
        memcpy((char *)&surface + offset, &bad, sizeof bad);
        assert_int_equal(ppic_validate_paraboloid(&surface), PPIC_NOT_FINITE);
    }
}

static void fractions_may_stray_by_rounding_only(void **state)
{
    (void)state;
    assert_int_equal(ppic_validate_fraction(-PPIC_MAX_OVERSHOOT), PPIC_OK);
    assert_int_equal(ppic_validate_fraction(1.0 + PPIC_MAX_OVERSHOOT), PPIC_OK);
    assert_int_equal(ppic_validate_fraction(-1.01e-4), PPIC_BAD_FRACTION);
    assert_int_equal(ppic_validate_fraction(1.0 + 1.01e-4), PPIC_BAD_FRACTION);
    assert_int_equal(ppic_validate_fraction(signalling_nan()), PPIC_NOT_FINITE);
    assert_true(is_mixed(1e-11) && !is_mixed(1e-13) && !is_mixed(1.0 - 1e-13));
}

static void reserved_fields_must_be_zero(void **state)
{
    (void)state;
    for (int n = 0; n < 4; ++n) {
        int64_t reserved[4] = {0};
        assert_int_equal(ppic_validate_reserved(reserved), PPIC_OK);
        reserved[n] = 1;
        assert_int_equal(ppic_validate_reserved(reserved), PPIC_BAD_OPTION);
    }
}

static void bounds_ignore_vertices_that_no_face_uses(void **state)
{
    (void)state;
    const double vertices[12] = {0, 0, -3, 2, 0, 0, 0, 1, 0, signalling_nan(), 9, 9};
    const int32_t starts[] = {1, 4, 7};
    const int32_t corners[] = {1, 2, 3, 3, 2, 1};
    const ppic_polyhedron cell = {vertices, starts, corners, 4, 2, .index_base = 1};
    const ppic_box expected = {{0, 0, -3}, {2, 1, 0}};
    ppic_box bounds;
    assert_int_equal(ppic_validate_polyhedron(&cell, &bounds), PPIC_OK);
    assert_memory_equal(&bounds, &expected, sizeof bounds);
}

static void bad_counts_and_indices_are_told_apart(void **state)
{
    (void)state;
    static const int32_t short_face[] = {0, 2, 6, 9, 12};
    static const int32_t backwards[] = {0, 3, 2, 9, 12};
    static const int32_t beyond[] = {0, 13, 16, 19, 12};
    static const int32_t no_such_face[] = {4};
    enum { CASES = 9 };
    ppic_polyhedron cells[CASES];
    for (int n = 0; n < CASES; ++n) {
        cells[n] = *find_specimen("tet");
    }
    cells[0].face_vertices = NULL;
    cells[1].face_count = 0;
    cells[2].face_starts = short_face;
    cells[3].cell_faces = no_such_face;
    cells[4].index_base = 2;
    cells[5].vertex_count = 3;
    cells[6].face_starts = backwards;
    cells[7].face_starts = beyond;
    cells[8].cell_faces = no_such_face;
    cells[8].cell_face_count = 1;
    const ppic_status expected[CASES] = {PPIC_NULL_POINTER, PPIC_BAD_COUNT,  PPIC_BAD_COUNT,
                                         PPIC_BAD_COUNT,    PPIC_BAD_OPTION, PPIC_BAD_INDEX,
                                         PPIC_BAD_INDEX,    PPIC_BAD_INDEX,  PPIC_BAD_INDEX};
    for (int n = 0; n < CASES; ++n) {
        ppic_box bounds;
        assert_int_equal(ppic_validate_polyhedron(&cells[n], &bounds), expected[n]);
    }
}

static void each_status_has_its_own_message(void **state)
{
    (void)state;
    for (int n = 0; n <= PPIC_NOT_ONE_LAYER + 1; ++n) {
        for (int m = 0; m < n; ++m) {
            assert_string_not_equal(ppic_status_message((ppic_status)n),
                                    ppic_status_message((ppic_status)m));
        }
    }
    assert_string_equal(ppic_status_message((ppic_status)-1), "Unknown status.");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_judged_without_raising_a_fault),
        cmocka_unit_test(every_check_refuses_null),
        cmocka_unit_test(axes_may_have_single_precision_but_no_larger_defect),
        cmocka_unit_test(a_box_may_be_flat_but_not_inverted),
        cmocka_unit_test(a_normal_may_have_any_length_but_zero),
        cmocka_unit_test(every_number_of_a_paraboloid_is_checked),
        cmocka_unit_test(fractions_may_stray_by_rounding_only),
        cmocka_unit_test(reserved_fields_must_be_zero),
        cmocka_unit_test(bounds_ignore_vertices_that_no_face_uses),
        cmocka_unit_test(bad_counts_and_indices_are_told_apart),
        cmocka_unit_test(each_status_has_its_own_message),
    };
    return run_with_traps(tests);
}

/* The constructors of cells, and the checker. */
#include "geometry/cells.h"
#include "geometry/validate.h"
#include "support/specimens.h"
#include "support/testing.h"

#include <stdlib.h>

static void expect_verdict(const ppic_polyhedron *cell, ppic_status status, int32_t face)
{
    int32_t found = 99;
    assert_int_equal(ppic_check_polyhedron(cell, &found), status);
    assert_int_equal(found, face);
    assert_int_equal(ppic_check_polyhedron(cell, NULL), status);
}

static void expect_volume(const ppic_polyhedron *cell, double volume)
{
    ppic_box bounds;
    expect_verdict(cell, PPIC_OK, cell->index_base - 1);
    assert_int_equal(ppic_validate_polyhedron(cell, &bounds), PPIC_OK);
    assert_near(ppic_measure_volume(cell, &bounds), volume, 1e-12 * volume);
}

static void constructors_make_closed_cells_of_the_right_volume(void **state)
{
    (void)state;
    const double corners[12] = {0, 0, 0, 1, 0, 0, 0, 2, 0, 0, 0, 3};
    const ppic_box box = {{1, 2, 3}, {2, 4, 7}};
    double vertices[24];
    ppic_polyhedron cell;
    assert_int_equal(ppic_make_tetrahedron(corners, &cell), PPIC_OK);
    expect_volume(&cell, 1.0);
    assert_int_equal(ppic_make_box(&box, vertices, &cell), PPIC_OK);
    expect_volume(&cell, 8.0);
    vertices[20] += 1.0; /* One top corner lifts the mean of its face by a quarter. */
    assert_int_equal(ppic_make_hexahedron(vertices, &cell), PPIC_OK);
    expect_volume(&cell, 8.5);
}

static void constructors_write_nothing_after_bad_input(void **state)
{
    (void)state;
    const ppic_box inverted = {{0, 0, 0}, {1, -1, 1}};
    double vertices[24] = {[11] = signalling_nan()};
    ppic_polyhedron cell = {.face_count = 77};
    assert_int_equal(ppic_make_tetrahedron(vertices, &cell), PPIC_NOT_FINITE);
    assert_int_equal(ppic_make_hexahedron(NULL, &cell), PPIC_NULL_POINTER);
    assert_int_equal(ppic_make_hexahedron(vertices, NULL), PPIC_NULL_POINTER);
    assert_int_equal(ppic_make_box(&inverted, NULL, &cell), PPIC_NULL_POINTER);
    assert_int_equal(ppic_make_box(&inverted, vertices, &cell), PPIC_INVERTED_BOX);
    assert_int_equal(cell.face_count, 77);
    assert_true(vertices[3] == 0.0);
}

static void irregular_but_closed_cells_pass(void **state)
{
    (void)state;
    for (int n = 0; n < SPECIMENS; ++n) {
        expect_verdict(nth_specimen(n), PPIC_OK, -1);
    }
    const double wedge[24] = {0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0,
                              0, 0, 1, 1, 0, 1, 1, 1, 0, 0, 1, 0};
    const double flat[12] = {0.1, 0.2, 0.7, 0.3, 0.3, 0.4, 0.6, 0.1, 0.3, 0.2, 0.7, 0.1};
    ppic_polyhedron cell;
    assert_int_equal(ppic_make_hexahedron(wedge, &cell), PPIC_OK);
    expect_volume(&cell, 0.5);
    assert_int_equal(ppic_make_tetrahedron(flat, &cell), PPIC_OK);
    expect_verdict(&cell, PPIC_OK, -1);
}

static void the_checker_names_the_fault_and_its_face(void **state)
{
    (void)state;
    const ppic_polyhedron cube = *find_specimen("cube");
    int32_t owners[6] = {0, 0, 0, 1, 0, 0};
    ppic_polyhedron cell = cube;
    cell.face_owners = owners;
    expect_verdict(&cell, PPIC_OPEN_POLYHEDRON, 3);
    owners[3] = 0;
    cell.cell_index = 1;
    expect_verdict(&cell, PPIC_INVERTED_POLYHEDRON, -1);

    int32_t without_the_bottom[] = {4, 1, 2, 3, 5};
    cell = cube;
    cell.cell_faces = without_the_bottom;
    cell.cell_face_count = 5;
    expect_verdict(&cell, PPIC_OPEN_POLYHEDRON, 4);
    without_the_bottom[2] = 6;
    expect_verdict(&cell, PPIC_BAD_INDEX, 6);

    cell = cube;
    cell.vertex_count = 7;
    expect_verdict(&cell, PPIC_BAD_INDEX, 1);
    cell.vertex_count = 0;
    expect_verdict(&cell, PPIC_BAD_COUNT, -1);
    expect_verdict(NULL, PPIC_NULL_POINTER, -1);
}

/* Two vertices have 50,000 edges each, which would stall a checker that searched per vertex. */
static void a_large_bipyramid_passes_with_indices_from_one(void **state)
{
    (void)state;
    enum { SIDES = 50000 };
    static double vertices[SIDES + 2][3] = {[SIDES] = {0, 0, 1}, [SIDES + 1] = {0, 0, -1}};
    static int32_t starts[2 * SIDES + 1];
    static int32_t corners[SIDES][6];
    const double angle = 2.0 * acos(-1.0) / SIDES;
    for (int32_t n = 0; n < SIDES; ++n) {
        vertices[n][0] = cos(n * angle);
        vertices[n][1] = sin(n * angle);
        const int32_t next = (n + 1) % SIDES + 1;
        const int32_t pair[6] = {n + 1, next, SIDES + 1, next, n + 1, SIDES + 2};
        memcpy(corners[n], pair, sizeof pair);
    }
    for (int32_t n = 0; n <= 2 * SIDES; ++n) {
        starts[n] = 3 * n + 1;
    }
    const ppic_polyhedron cell = {
        (const double *)vertices, starts, (const int32_t *)corners, SIDES + 2, 2 * SIDES,
        .index_base = 1};
    expect_volume(&cell, SIDES * sin(angle) / 3.0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(constructors_make_closed_cells_of_the_right_volume),
        cmocka_unit_test(constructors_write_nothing_after_bad_input),
        cmocka_unit_test(irregular_but_closed_cells_pass),
        cmocka_unit_test(the_checker_names_the_fault_and_its_face),
        cmocka_unit_test(a_large_bipyramid_passes_with_indices_from_one),
    };
    return run_with_traps(tests);
}

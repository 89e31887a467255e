#include "mesh/sample_mesh.h"

#include <math.h>

static void assert_normals_near(const double found[3], const double expected[3], double tolerance)
{
    for (int i = 0; i < 3; ++i) {
        assert_near(found[i], expected[i], tolerance);
    }
}

static void assert_all_normals(sample_mesh *mesh, const double normal[3], double tolerance)
{
    int checked = 0;
    find_mesh_planes(mesh, tolerance);
    for (int32_t cell = 0; cell < mesh->count; ++cell) {
        if (is_mixed_cell(mesh, cell)) {
            /* Rounding a fraction near 1 moves the plane in a cell's corner much further. */
            const double slack = 1e-15 * pow(1.0 - mesh->fractions[cell], -2.0 / 3.0);
            assert_normals_near(mesh->planes[cell].normal, normal, tolerance + slack);
            ++checked;
        }
    }
    assert_true(checked >= SAMPLE_SIDE * SAMPLE_SIDE);
}

static void a_plane_is_found_exactly_even_at_walls_and_corners(void **state)
{
    (void)state;
    random_stream stream = {1};
    for (int n = 0; n < 12; ++n) {
        sample_mesh *mesh = create_sample_mesh((mesh_kind)(n % 2), n < 4 ? 0.0 : 0.15);
        const ppic_paraboloid flat = random_dome(&stream, 0.0, 0.0);
        fill_below(mesh, &flat);
        assert_all_normals(mesh, flat.axes[2], 1e-12);
        destroy_sample_mesh(mesh);
    }
}

static void a_plane_through_points_and_edges_is_found_exactly(void **state)
{
    (void)state;
    const ppic_plane planes[2] = {{{1.0, 1.0, 0.0}, 1.0}, {{1.0, 1.0, 1.0}, 1.4}};
    for (int n = 0; n < 4; ++n) {
        sample_mesh *mesh = create_sample_mesh((mesh_kind)(n % 2), 0.0);
        ppic_paraboloid flat;
        assert_int_equal(ppic_paraboloid_from_plane(&planes[n / 2], mesh->shared.points, &flat),
                         PPIC_OK);
        fill_below(mesh, &flat);
        assert_all_normals(mesh, flat.axes[2], 1e-12);
        destroy_sample_mesh(mesh);
    }
}

static void units_aspect_ratio_and_distance_from_the_origin_do_not_matter(void **state)
{
    (void)state;
    static const struct {
        double scales[3], shift, tolerance;
    } cases[] = {{{1e-6, 1e-6, 1e-6}, 0.0, 1e-12},    {{1e40, 1e40, 1e40}, 0.0, 1e-12},
                 {{1e-60, 1e-60, 1e-60}, 0.0, 1e-12}, {{1.0, 1.0, 1.0}, 2e5, 1e-8},
                 {{1.0, 1e-3, 1.0}, 0.0, 1e-8},       {{1e3, 1.0, 1.0}, 0.0, 1e-8}};
    random_stream stream = {2};
    for (int n = 0; n < 12; ++n) {
        const double *scales = cases[n / 2].scales;
        sample_mesh *mesh = create_sample_mesh((mesh_kind)(n % 2), 0.15);
        const ppic_paraboloid flat = random_dome(&stream, 0.0, 0.0);
        fill_below(mesh, &flat);
        double axes[3][3];
        random_rotation(&stream, axes);
        transform_mesh(mesh, scales, axes, cases[n / 2].shift);
        double normal[3] = {0.0};
        for (int k = 0; k < 9; ++k) {
            normal[k % 3] += flat.axes[2][k / 3] / scales[k / 3] * axes[k / 3][k % 3];
        }
        const double length = hypot(hypot(normal[0], normal[1]), normal[2]);
        const double unit[3] = {normal[0] / length, normal[1] / length, normal[2] / length};
        assert_all_normals(mesh, unit, cases[n / 2].tolerance);
        destroy_sample_mesh(mesh);
    }
}

static void a_large_stencil_gives_one_plane_in_any_order_and_from_either_base(void **state)
{
    (void)state;
    random_stream stream = {3};
    sample_mesh *mesh = create_sample_mesh(MESH_TETRAHEDRA, 0.15);
    const ppic_paraboloid dome = random_dome(&stream, 0.4, 0.2);
    fill_below(mesh, &dome);
    int32_t cell = 0;
    while (!is_mixed_cell(mesh, cell) || !is_inner_cell(mesh, cell)) {
        ++cell;
    }
    ppic_plane planes[3];
    sample_stencil *stencil = gather_stencil(mesh, cell, 2);
    assert_true(stencil->view.count > 200);
    assert_int_equal(ppic_find_mesh_plane(&stencil->view, &planes[0]), PPIC_OK);

    const sample_stencil forward = *stencil;
    for (int32_t n = 1; n < stencil->view.count; ++n) {
        stencil->cells[n] = forward.cells[stencil->view.count - n];
        stencil->fractions[n] = forward.fractions[stencil->view.count - n];
    }
    assert_int_equal(ppic_find_mesh_plane(&stencil->view, &planes[1]), PPIC_OK);
    assert_normals_near(planes[1].normal, planes[0].normal, 1e-12);

    count_from_one(mesh);
    assert_int_equal(ppic_find_mesh_plane(&gather_stencil(mesh, cell, 2)->view, &planes[2]),
                     PPIC_OK);
    assert_memory_equal(&planes[2], &planes[0], sizeof planes[0]);
    destroy_sample_mesh(mesh);
}

static void a_mesh_one_cell_thick_gets_normals_in_its_plane(void **state)
{
    (void)state;
    sample_mesh *mesh = create_sample_mesh(MESH_HEXAHEDRA, 0.0);
    const ppic_paraboloid cylinder = upright_cylinder(0.7);
    fill_below(mesh, &cylinder);
    const sample_stencil *stencil = gather_layer(mesh, 2 * SAMPLE_SIDE + 2);
    assert_int_equal(stencil->view.count, 9);
    ppic_plane plane;
    assert_int_equal(ppic_find_mesh_plane(&stencil->view, &plane), PPIC_OK);
    assert_near(plane.normal[2], 0.0, 1e-12);
    assert_normals_near(plane.normal, cylinder.axes[2], 0.05);
    destroy_sample_mesh(mesh);
}

static void uniform_lone_and_random_fractions_get_planes_that_hold_them(void **state)
{
    (void)state;
    random_stream stream = {4};
    for (int n = 0; n < 2; ++n) {
        sample_mesh *mesh = create_sample_mesh(MESH_HEXAHEDRA, n * 0.15);
        mesh->fractions[mesh->count / 2] = 1e-10;
        find_mesh_planes(mesh, 1e-15);
        for (int32_t cell = 0; cell < mesh->count; ++cell) {
            mesh->fractions[cell] = 0.5;
        }
        find_mesh_planes(mesh, 2e-14);
        fill_mesh_at_random(mesh, &stream);
        find_mesh_planes(mesh, 2e-14);

        const ppic_mesh_stencil alone = {mesh->cells, (const double[]){0.3}, NULL, 1};
        ppic_plane plane;
        assert_int_equal(ppic_find_mesh_plane(&alone, &plane), PPIC_OK);
        assert_near(plane_fraction(mesh->cells, &plane), 0.3, 1e-14);
        destroy_sample_mesh(mesh);
    }
}

static void assert_refused(const ppic_mesh_stencil *stencil, ppic_status expected)
{
    const ppic_plane before = {{1.0, 2.0, 3.0}, 4.0};
    ppic_plane plane = before;
    assert_int_equal(ppic_find_mesh_plane(stencil, &plane), expected);
    assert_memory_equal(&plane, &before, sizeof plane);
}

static void bad_input_gets_its_status_and_leaves_the_plane_alone(void **state)
{
    (void)state;
    double points[2][12] = {{0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1},
                            {0, 0, 0, 0, 1, 0, 1, 0, 0, 0, 0, -1}};
    ppic_polyhedron cells[2];
    double fractions[2] = {0.5, 1.0};
    assert_int_equal(ppic_make_tetrahedron(points[0], &cells[0]), PPIC_OK);
    assert_int_equal(ppic_make_tetrahedron(points[1], &cells[1]), PPIC_OK);
    const ppic_mesh_stencil good = {cells, fractions, NULL, 2};
    assert_int_equal(ppic_find_mesh_plane(&good, NULL), PPIC_NULL_POINTER);
    assert_refused(NULL, PPIC_NULL_POINTER);
    assert_refused(&(ppic_mesh_stencil){NULL, fractions, NULL, 2}, PPIC_NULL_POINTER);
    assert_refused(&(ppic_mesh_stencil){cells, NULL, NULL, 2}, PPIC_NULL_POINTER);
    assert_refused(&(ppic_mesh_stencil){cells, fractions, NULL, 0}, PPIC_BAD_COUNT);
    assert_refused(&(ppic_mesh_stencil){cells, fractions + 1, NULL, 1}, PPIC_NOT_MIXED);

    fractions[1] = 1.001;
    assert_refused(&good, PPIC_BAD_FRACTION);
    fractions[1] = signalling_nan();
    assert_refused(&good, PPIC_NOT_FINITE);
    fractions[1] = 1.0;
    points[1][11] = 1.0;
    assert_refused(&good, PPIC_INVERTED_POLYHEDRON);
    points[1][11] = 0.0;
    assert_refused(&good, PPIC_ZERO_VOLUME);
    points[1][11] = signalling_nan();
    assert_refused(&good, PPIC_NOT_FINITE);
    cells[1].vertex_count = 3;
    assert_refused(&good, PPIC_BAD_INDEX);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_plane_is_found_exactly_even_at_walls_and_corners),
        cmocka_unit_test(a_plane_through_points_and_edges_is_found_exactly),
        cmocka_unit_test(units_aspect_ratio_and_distance_from_the_origin_do_not_matter),
        cmocka_unit_test(a_large_stencil_gives_one_plane_in_any_order_and_from_either_base),
        cmocka_unit_test(a_mesh_one_cell_thick_gets_normals_in_its_plane),
        cmocka_unit_test(uniform_lone_and_random_fractions_get_planes_that_hold_them),
        cmocka_unit_test(bad_input_gets_its_status_and_leaves_the_plane_alone)};
    return run_with_traps(tests);
}

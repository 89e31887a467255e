/* Whether a mesh is 3D, flat or a wedge, and meshes that are easily mistaken. */
#include "lattice/shapes.h"

#include <math.h>
#include <string.h>

static int32_t find_kind(const lattice_plan *plan)
{
    lattice *cells = create_lattice(plan);
    int32_t kind = PPIC_MESH_ANY;
    assert_ok(ppic_mesh_get_kind(cells->mesh, &kind));
    destroy_lattice(cells);
    return kind;
}

static lattice_plan plan_kind(int32_t kind)
{
    lattice_plan plan = plan_lattice(ON_HEXAHEDRA, 8, 8, kind == PPIC_MESH_3D ? 2 : 1);
    plan.has_axis = kind == PPIC_MESH_WEDGE;
    plan.shake = 0.1;
    return plan;
}

static void the_kind_survives_turns_thin_cells_and_six_digits(void **state)
{
    (void)state;
    random_stream stream = {3};
    for (int n = 0; n < 90; ++n) {
        const int32_t kind = PPIC_MESH_3D + n % 3;
        lattice_plan plan = plan_kind(kind);
        grade_lattice(&plan, 2, random_log_uniform(&stream, 2e-3, 1e3), 1.0);
        motion move = {.scale = random_log_uniform(&stream, 1e-6, 1e3), .is_printed = true};
        random_rotation(&stream, move.axes);
        plan.warp = move_point;
        plan.warp_context = &move;
        assert_int_equal(find_kind(&plan), kind);
    }
}

static void taper(double point[3], const void *context)
{
    (void)context;
    point[2] *= 0.1 + 0.05 * point[1];
}

static void tapering_layers_are_no_wedge(void **state)
{
    (void)state;
    lattice_plan plan = plan_kind(PPIC_MESH_3D);
    plan.warp = taper;
    assert_int_equal(find_kind(&plan), PPIC_MESH_3D);
}

static void a_stated_kind_is_kept_or_refused(void **state)
{
    (void)state;
    const ppic_status statuses[3][3] = {{PPIC_OK, PPIC_NOT_ONE_LAYER, PPIC_NOT_ONE_LAYER},
                                        {PPIC_OK, PPIC_OK, PPIC_NOT_ONE_LAYER},
                                        {PPIC_OK, PPIC_NOT_ONE_LAYER, PPIC_OK}};
    for (int n = 0; n < 12; ++n) {
        lattice_plan plan = plan_kind(PPIC_MESH_3D + n / 4);
        plan.kind = PPIC_MESH_3D + n % 4;
        lattice *cells = NULL;
        const ppic_status expected = n % 4 < 3 ? statuses[n / 4][n % 4] : PPIC_BAD_OPTION;
        assert_int_equal(try_lattice(&plan, &cells), expected);
        int32_t kind = PPIC_MESH_ANY;
        assert_int_equal(ppic_mesh_get_kind(cells->mesh, &kind),
                         expected == PPIC_OK ? PPIC_OK : PPIC_NULL_POINTER);
        assert_int_equal(kind, expected == PPIC_OK ? plan.kind : PPIC_MESH_ANY);
        destroy_lattice(cells);
    }
}

/* Cells 20 times as long as they are high, too. */
static void a_flat_mesh_keeps_to_its_plane_at_any_thickness(void **state)
{
    (void)state;
    const double thicknesses[] = {1e-3, 1.0, 1e3};
    for (int n = 0; n < 3 * 2 * FITTING_METHODS; ++n) {
        lattice_plan plan = plan_lattice(ON_HEXAHEDRA, 14, n % 2 == 0 ? 14 : 34, 1);
        grade_lattice(&plan, 1, n % 2 == 0 ? 1.0 : 0.05, 1.2);
        plan.nodes[2][1] = thicknesses[n / 2 % 3];
        plan.shake = n % 2 == 0 ? 0.15 : 0.0;
        lattice *cells = create_lattice(&plan);
        fill_lattice(cells, ball_level, &(ball){{6.8, 5.4, 0.0}, 5.0, 2});
        measure_lattice(cells, fitting_methods[n / 6]);
        assert_near(compare_curvatures(cells, 0.2).rms, 0.0, n / 6 == 1 ? 0.06 : 0.005);
        for (int32_t cell = 0; cell < cells->count; ++cell) {
            ppic_interface found;
            if (ppic_mesh_get_interface(cells->mesh, cell, &found) == PPIC_OK) {
                assert_near(found.plane.normal[2], 0.0, 1e-12);
                assert_near(found.surface.axes[2][2], 0.0, 1e-12);
            }
        }
        destroy_lattice(cells);
    }
}

static void a_plane_in_thin_tetrahedra_has_no_curvature(void **state)
{
    (void)state;
    lattice_plan plan = plan_lattice(ON_TETRAHEDRA, 6, 6, 6);
    grade_lattice(&plan, 1, 1e-3, 1.0);
    lattice *cells = create_lattice(&plan);
    fill_lattice(cells, plane_level, &(ppic_plane){{0.48, 0.6, 0.64}, 3.3});
    measure_lattice(cells, PPIC_REFINED);
    assert_near(compare_curvatures(cells, 0.0).rms, 0.0, 1e-4);
    destroy_lattice(cells);
}

/* Near its crown, a disc mixes one row of a stencil's cells, which is a layer in two ways. */
static void a_stencil_that_is_said_to_be_flat_keeps_its_normal(void **state)
{
    (void)state;
    for (int n = 0; n < 2 * 2; ++n) {
        const int up = n % 2;
        ball disc = {{0.1, 0.1, 0.0}, 8.5, 2};
        disc.centre[up] = -8.4;
        double corners[9][24];
        double fractions[9];
        ppic_polyhedron cells[9];
        ppic_plane planes[9];
        for (int k = 0; k < 9; ++k) {
            const int at[2] = {(k + 4) % 3 - 1, (k + 4) % 9 / 3 - 1};
            const ppic_box box = {{at[0] - 0.5, at[1] - 0.5, 0.0}, {at[0] + 0.5, at[1] + 0.5, 1.0}};
            assert_ok(ppic_make_box(&box, corners[k], &cells[k]));
            assert_ok(
                ppic_shape_fraction(&cells[k], &(ppic_shape){ball_level, &disc}, &fractions[k]));
            planes[k] = (ppic_plane){{at[0] - disc.centre[0], at[1] - disc.centre[1], 0.0}, 0.0};
        }
        double roughness = -1.0;
        const ppic_stencil_context context = {.mesh_kind = n < 2 ? PPIC_MESH_FLAT : PPIC_MESH_ANY,
                                              .roughness = &roughness};
        ppic_interface found;
        assert_ok(ppic_fit_mesh_stencil(&(ppic_mesh_stencil){cells, fractions, planes, 9}, &context,
                                        NULL, &found));
        assert_near(found.plane.normal[up], 1.0, 1e-3);
        assert_near(found.curvature * disc.radius, 1.0, 0.01);
        assert_near(roughness, 0.0, 0.0);
    }
}

/* x is the radius and y the sector, of as many as the context says. */
static void roll_into_disc(double point[3], const void *context)
{
    const double sectors = *(const double *)context;
    const double turn = 2.0 * PI * fmod(point[1], sectors) / sectors;
    point[1] = point[0] * sin(turn);
    point[0] = point[0] * cos(turn);
}

/* With 64 sectors, 128 cells share each point of the axis. */
static void a_drop_on_the_axis_of_a_polar_mesh_has_its_curvature(void **state)
{
    (void)state;
    for (int32_t count = 40; count <= 64; count += 24) {
        const double sectors = count;
        lattice_plan plan = plan_lattice(ON_HEXAHEDRA, 7, count, 7);
        plan.warp = roll_into_disc;
        plan.warp_context = &sectors;
        lattice *cells = create_lattice(&plan);
        fill_lattice(cells, ball_level, &(ball){{0.4, -0.3, 0.6}, 5.0, 3});
        measure_lattice(cells, PPIC_REFINED);
        assert_near(compare_curvatures(cells, 0.4).rms, 0.0, 0.01);
        destroy_lattice(cells);
    }
}

/* Makes the mesh anew, with a point a quarter of the way along every edge. */
static void split_edges(lattice *cells)
{
    ppic_mesh_layout layout = cells->layout;
    const int32_t corner_count = layout.face_starts[layout.face_count];
    double(*points)[3] =
        add_lattice_array(cells, layout.point_count + corner_count, sizeof *points);
    int32_t *starts = add_lattice_array(cells, layout.face_count + 1, sizeof *starts);
    int32_t *corners = add_lattice_array(cells, 2 * corner_count, sizeof *corners);
    memcpy(points, cells->points, (size_t)layout.point_count * sizeof *points);
    for (int32_t n = 0; n < corner_count; ++n) {
        const int32_t from = layout.face_points[n];
        const int32_t to = layout.face_points[n / 4 * 4 + (n + 1) % 4];
        double *middle = points[layout.point_count];
        for (int i = 0; i < 3; ++i) {
            middle[i] = 0.75 * fmin(points[from][i], points[to][i]) +
                        0.25 * fmax(points[from][i], points[to][i]);
        }
        int32_t same = 0;
        while (points[same][0] != middle[0] || points[same][1] != middle[1] ||
               points[same][2] != middle[2]) {
            ++same;
        }
        layout.point_count += same == layout.point_count;
        corners[2 * (ptrdiff_t)n] = from;
        corners[2 * (ptrdiff_t)n + 1] = same;
        starts[n / 4 + 1] = 2 * n + 2;
    }
    layout.points = points[0];
    layout.face_starts = starts;
    layout.face_points = corners;
    ppic_mesh_destroy(cells->mesh);
    assert_ok(ppic_mesh_create(&layout, &cells->mesh, NULL));
}

/* The faces at such a point tell nothing of the flow along its edge. */
static void points_within_edges_move_with_the_flow(void **state)
{
    (void)state;
    const lattice_plan plan = plan_lattice(ON_HEXAHEDRA, 4, 4, 4);
    lattice *cells = create_lattice(&plan);
    set_lattice_flow(cells, stream_potential, (double[]){1.0, 0.1, 0.2}, 0.6);
    split_edges(cells);
    fill_lattice(cells, plane_level, &(ppic_plane){{-0.2, 1.0, 0.5}, 2.6});
    memcpy(cells->areas, cells->fractions, (size_t)cells->count * sizeof(double));
    advect_lattice(cells, PPIC_REFINED, 3);
    for (int32_t n = 0; n < cells->count; ++n) {
        assert_near(cells->fractions[n], cells->areas[n], 1e-9);
    }
    destroy_lattice(cells);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_kind_survives_turns_thin_cells_and_six_digits),
        cmocka_unit_test(tapering_layers_are_no_wedge),
        cmocka_unit_test(a_stated_kind_is_kept_or_refused),
        cmocka_unit_test(a_flat_mesh_keeps_to_its_plane_at_any_thickness),
        cmocka_unit_test(a_plane_in_thin_tetrahedra_has_no_curvature),
        cmocka_unit_test(a_stencil_that_is_said_to_be_flat_keeps_its_normal),
        cmocka_unit_test(a_drop_on_the_axis_of_a_polar_mesh_has_its_curvature),
        cmocka_unit_test(points_within_edges_move_with_the_flow),
    };
    return run_with_traps(tests);
}

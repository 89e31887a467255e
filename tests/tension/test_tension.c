/* Curvature and area fields, face forces and the capillary time step. */
#include "support/sample_grid.h"
#include "support/testing.h"

#include <math.h>
#include <string.h>

#define PI 3.141592653589793
#define UNTOUCHED (-7.0)

enum { PADDED = 12 + 2 * SAMPLE_GHOSTS, VALUES = PADDED * PADDED * PADDED };
enum { CURVATURE, AREA, FORCE, FIELDS = FORCE + 3 };

/* A stretched grid of at most 12 cells a side, and fields whose z, unlike the fraction's, is
 * fastest. They hold UNTOUCHED. */
typedef struct scene {
    sample_grid *grid;
    ppic_field fields[FIELDS];
    double memory[FIELDS][VALUES];
} scene;

static scene *create_scene(int depth)
{
    const int cells[3] = {12, 11, depth};
    const double size[3] = {1.0, 1.0, depth / 12.0};
    scene *s = test_malloc(sizeof *s);
    s->grid = create_sample_grid(cells, size, 0.15);
    for (int n = 0; n < FIELDS; ++n) {
        const ppic_field field = {s->memory[n] + SAMPLE_GHOSTS * (PADDED * PADDED + PADDED + 1),
                                  {(ptrdiff_t)PADDED * PADDED, PADDED, 1}};
        s->fields[n] = field;
        for (int i = 0; i < VALUES; ++i) {
            s->memory[n][i] = UNTOUCHED;
        }
    }
    return s;
}

static void destroy_scene(scene *s)
{
    destroy_sample_grid(s->grid);
    test_free(s);
}

static ppic_block grown(ppic_block block)
{
    for (int axis = 0; axis < 3; ++axis) {
        const int layers = block.ghosts[axis] > 0;
        block.lo[axis] -= layers;
        block.hi[axis] += layers;
        block.ghosts[axis] -= layers;
    }
    return block;
}

static int count_written(const scene *s, int field)
{
    int count = 0;
    for (int i = 0; i < VALUES; ++i) {
        count += s->memory[field][i] != UNTOUCHED;
    }
    return count;
}

static ppic_status measure(scene *s)
{
    return ppic_measure_interfaces(s->grid->workspace, &s->grid->block, &s->fields[CURVATURE],
                                   &s->fields[AREA]);
}

static ppic_status compute_forces(scene *s, double tension)
{
    return ppic_compute_forces(s->grid->workspace, &s->grid->block, tension, &s->grid->fraction,
                               &s->fields[CURVATURE], &s->fields[AREA], s->fields + FORCE);
}

static void check_round_body(int depth, double exact_area, double exact_curvature)
{
    scene *s = create_scene(depth);
    const double centre[3] = {0.013, -0.007, 0.003};
    const double radii[3] = {0.35, 0.35, depth > 1 ? 0.35 : INFINITY};
    fill_ellipsoid(s->grid, centre, radii);
    summarise_reconstruction(s->grid, PPIC_REFINED, 0, exact_curvature);
    assert_int_equal(measure(s), PPIC_OK);
    double total = 0.0;
    double integral = 0.0;
    int32_t cell[3];
    for (int n = 0; nth_sample_cell(&s->grid->block, n, cell); ++n) {
        ppic_interface found = {0};
        const bool mixed = ppic_get_interface(s->grid->workspace, cell, &found) == PPIC_OK;
        const double area = *sample_at(&s->fields[AREA], cell);
        assert_true(*sample_at(&s->fields[CURVATURE], cell) == found.curvature);
        assert_true(mixed ? area > 0.0 : area == 0.0);
        total += area;
        integral += area * found.curvature;
    }
    const double height = s->grid->block.nodes[2][1] - s->grid->block.nodes[2][0];
    assert_near(total / (depth > 1 ? 1.0 : height), exact_area, 2e-3 * exact_area);
    assert_near(integral / total, exact_curvature, 1e-2 * exact_curvature);
    assert_int_equal(count_written(s, CURVATURE), 12 * 11 * depth);
    assert_int_equal(count_written(s, AREA), 12 * 11 * depth);
    destroy_scene(s);
}

static void a_sphere_and_a_circle_get_their_area_and_curvature(void **state)
{
    (void)state;
    check_round_body(12, 4.0 * PI * 0.35 * 0.35, 2.0 / 0.35);
    check_round_body(1, 2.0 * PI * 0.35, 1.0 / 0.35);
}

static void measuring_writes_only_what_is_asked_for(void **state)
{
    (void)state;
    scene *s = create_scene(12);
    ppic_workspace *workspace = s->grid->workspace;
    fill_sample_sphere(s->grid, 0.35);
    summarise_reconstruction(s->grid, PPIC_JIBBEN, 0, 0.0);
    ppic_block half = s->grid->block;
    half.hi[0] = 6;
    assert_int_equal(ppic_measure_interfaces(workspace, &half, NULL, &s->fields[AREA]), PPIC_OK);
    assert_int_equal(count_written(s, AREA), 6 * 11 * 12);
    assert_int_equal(count_written(s, CURVATURE), 0);
    assert_int_equal(ppic_measure_interfaces(workspace, &half, &s->fields[CURVATURE], NULL),
                     PPIC_OK);
    assert_int_equal(count_written(s, CURVATURE), 6 * 11 * 12);
    destroy_scene(s);
}

static void measuring_refuses_bad_input_and_writes_nothing(void **state)
{
    (void)state;
    scene *s = create_scene(12);
    ppic_workspace *workspace = s->grid->workspace;
    const ppic_field empty = {0};
    assert_int_equal(measure(s), PPIC_MISSING_STAGE);
    fill_sample_sphere(s->grid, 0.35);
    summarise_reconstruction(s->grid, PPIC_PLIC, 0, 0.0);
    ppic_block beyond = s->grid->block;
    beyond.nodes[0] -= 4;
    beyond.lo[0] += 4;
    beyond.hi[0] += 4;
    assert_int_equal(ppic_measure_interfaces(workspace, &beyond, NULL, &s->fields[AREA]),
                     PPIC_MISSING_STAGE);
    assert_int_equal(ppic_measure_interfaces(NULL, &s->grid->block, NULL, NULL), PPIC_NULL_POINTER);
    assert_int_equal(ppic_measure_interfaces(workspace, &s->grid->block, &empty, &s->fields[AREA]),
                     PPIC_NULL_POINTER);

    const int32_t cell[3] = {5, 5, 5};
    const ppic_interface needle = {
        {{0, 0, 1}, 0}, {{0}, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, 1e50, 1e50, 1e50, 0}, 0, 0};
    int32_t failed[3];
    assert_int_equal(ppic_set_interface(workspace, cell, &needle), PPIC_OK);
    assert_int_equal(measure(s), PPIC_OUT_OF_RANGE);
    assert_int_equal(ppic_failed_cell(workspace, failed), PPIC_OK);
    assert_memory_equal(failed, cell, sizeof cell);
    assert_int_equal(count_written(s, CURVATURE) + count_written(s, AREA), 0);
    destroy_scene(s);
}

static double force_between(double curvature0, double curvature1, double area0, double area1)
{
    const double fractions[2] = {0.25, 0.75};
    const double curvatures[2] = {curvature0, curvature1};
    const double areas[2] = {area0, area1};
    double force = 0.0;
    assert_int_equal(ppic_compute_face_force(3.0, 1.5, fractions, curvatures, areas, &force),
                     PPIC_OK);
    return force;
}

static void a_face_weighs_the_curvatures_by_area(void **state)
{
    (void)state;
    assert_true(force_between(2.0, 6.0, 1.0, 3.0) == 5.0);
    assert_true(force_between(2.0, 6.0, 3.0, 1.0) == 3.0);
    assert_true(force_between(2.0, 6.0, 0.0, 0.0) == 4.0);
    assert_true(force_between(1e40, 6.0, 0.0, 1e-300) == 6.0);
}

static ppic_status try_face(const double numbers[8])
{
    double force = UNTOUCHED;
    const ppic_status status = ppic_compute_face_force(numbers[0], numbers[1], numbers + 2,
                                                       numbers + 4, numbers + 6, &force);
    assert_true(status == PPIC_OK ? isfinite(force) : force == UNTOUCHED);
    return status;
}

static void a_face_refuses_each_bad_number(void **state)
{
    (void)state;
    const double extreme[8] = {1e50, 1e-200, 0.0, 1.0, 1e50, -1e50, 1e50, 1.0};
    const double bad[8] = {-1.0, 0.0, -0.1, 1.1, 1e51, -1e51, -1.0, -1.0};
    assert_int_equal(try_face(extreme), PPIC_OK);
    for (int n = 0; n < 8; ++n) {
        double numbers[8];
        memcpy(numbers, extreme, sizeof numbers);
        numbers[n] = signalling_nan();
        assert_int_equal(try_face(numbers), PPIC_NOT_FINITE);
        numbers[n] = bad[n];
        assert_int_equal(try_face(numbers), n / 2 == 1 ? PPIC_BAD_FRACTION : PPIC_OUT_OF_RANGE);
    }
    assert_int_equal(ppic_compute_face_force(1.0, 1.0, extreme + 2, extreme, extreme, NULL),
                     PPIC_NULL_POINTER);
}

/* Curvature 5 and random areas, or both random. What must not be read is a signalling NaN. */
static void fill_inputs(scene *s, bool constant, double solid_share)
{
    random_stream stream = {11};
    const ppic_block read = grown(s->grid->block);
    ppic_field *inputs[3] = {&s->grid->fraction, &s->fields[CURVATURE], &s->fields[AREA]};
    fill_at_random(s->grid, &stream);
    int32_t cell[3];
    for (int n = 0; nth_sample_cell(&s->grid->whole, n, cell); ++n) {
        const bool solid = random_uniform(&stream, 0.0, 1.0) < solid_share;
        bool unread = solid;
        for (int axis = 0; axis < 3; ++axis) {
            unread = unread || cell[axis] < read.lo[axis] || cell[axis] >= read.hi[axis];
        }
        *sample_at(&s->grid->solid, cell) = solid;
        *sample_at(inputs[1], cell) = constant ? 5.0 : random_uniform(&stream, -9.0, 9.0);
        *sample_at(inputs[2], cell) = fmax(random_uniform(&stream, -1.0, 2.0), 0.0);
        for (int input = 0; unread && input < 3; ++input) {
            *sample_at(inputs[input], cell) = signalling_nan();
        }
    }
    if (solid_share > 0.0) {
        s->grid->block.solid = s->grid->solid;
    }
}

static double expected_force(const scene *s, bool constant, int axis, const int32_t cell[3])
{
    int32_t sides[2][3] = {{cell[0], cell[1], cell[2]}, {cell[0], cell[1], cell[2]}};
    --sides[0][axis];
    double fractions[2], curvatures[2], areas[2], centres[2];
    for (int side = 0; side < 2; ++side) {
        if (s->grid->block.ghosts[axis] == 0 || *sample_at(&s->grid->solid, sides[side]) != 0.0) {
            return 0.0;
        }
        const ppic_box box = sample_box(s->grid, sides[side]);
        centres[side] = 0.5 * (box.lo[axis] + box.hi[axis]);
        fractions[side] = *sample_at(&s->grid->fraction, sides[side]);
        curvatures[side] = *sample_at(&s->fields[CURVATURE], sides[side]);
        areas[side] = *sample_at(&s->fields[AREA], sides[side]);
    }
    const double distance = centres[1] - centres[0];
    double force = (10.0 * fractions[1] - 10.0 * fractions[0]) / distance;
    if (!constant) {
        assert_int_equal(
            ppic_compute_face_force(2.0, distance, fractions, curvatures, areas, &force), PPIC_OK);
    }
    return force;
}

static void check_forces(int depth, bool constant, double solid_share)
{
    scene *s = create_scene(depth);
    fill_inputs(s, constant, solid_share);
    assert_int_equal(compute_forces(s, 2.0), PPIC_OK);
    for (int axis = 0; axis < 3; ++axis) {
        ppic_block faces = s->grid->block;
        faces.hi[axis] += faces.ghosts[axis] > 0;
        int32_t face[3];
        int n = 0;
        for (; nth_sample_cell(&faces, n, face); ++n) {
            assert_near(*sample_at(&s->fields[FORCE + axis], face),
                        expected_force(s, constant, axis, face), 5e-13);
        }
        assert_int_equal(count_written(s, FORCE + axis), n);
    }
    destroy_scene(s);
}

static void a_constant_curvature_gives_the_gradient_of_laplaces_pressure(void **state)
{
    (void)state;
    check_forces(12, true, 0.0);
    check_forces(1, true, 0.0);
}

static void the_grid_applies_the_face_rule_and_seals_solid_cells(void **state)
{
    (void)state;
    check_forces(12, false, 0.0);
    check_forces(12, false, 0.2);
    check_forces(1, false, 0.2);
}

static void only_a_flat_axis_may_go_without_a_force_field(void **state)
{
    (void)state;
    for (int depth = 1; depth <= 2; ++depth) {
        scene *s = create_scene(depth);
        fill_inputs(s, true, 0.0);
        s->fields[FORCE + 2].data = NULL;
        assert_int_equal(compute_forces(s, 1.0), depth == 1 ? PPIC_OK : PPIC_NULL_POINTER);
        assert_int_equal(count_written(s, FORCE), depth == 1 ? 13 * 11 : 0);
        destroy_scene(s);
    }
}

static void check_refusal(scene *s, double *number, double bad, const int32_t cell[3],
                          ppic_status expected)
{
    const double good = *number;
    int32_t failed[3];
    *number = bad;
    assert_int_equal(compute_forces(s, 1.0), expected);
    assert_int_equal(ppic_failed_cell(s->grid->workspace, failed), PPIC_OK);
    assert_memory_equal(failed, cell, sizeof failed);
    *number = good;
}

static void forces_name_the_bad_cell_and_write_nothing(void **state)
{
    (void)state;
    scene *s = create_scene(12);
    fill_inputs(s, true, 0.0);
    const int32_t cell[3] = {12, 3, 4};
    check_refusal(s, sample_at(&s->grid->fraction, cell), 1.5, cell, PPIC_BAD_FRACTION);
    check_refusal(s, sample_at(&s->fields[AREA], cell), -1.0, cell, PPIC_OUT_OF_RANGE);
    check_refusal(s, sample_at(&s->fields[CURVATURE], cell), signalling_nan(), cell,
                  PPIC_NOT_FINITE);
    const int32_t sliver[3] = {5, 0, 0};
    double *nodes = s->grid->nodes[0] + SAMPLE_GHOSTS;
    nodes[5] = 0.0;
    check_refusal(s, nodes + 6, 1e-300, sliver, PPIC_OUT_OF_RANGE);
    nodes[5] = 0.5 * (nodes[4] + nodes[6]);
    assert_int_equal(compute_forces(s, -1.0), PPIC_OUT_OF_RANGE);
    assert_int_equal(ppic_compute_forces(NULL, &s->grid->block, 1.0, NULL, NULL, NULL, NULL),
                     PPIC_NULL_POINTER);
    s->grid->block.ghosts[1] = 0;
    assert_int_equal(compute_forces(s, 1.0), PPIC_TOO_FEW_GHOSTS);
    for (int axis = 0; axis < 3; ++axis) {
        assert_int_equal(count_written(s, FORCE + axis), 0);
    }
    destroy_scene(s);
}

static void the_capillary_step_follows_its_formula_and_refuses_bad_input(void **state)
{
    (void)state;
    double step = 0.0;
    assert_int_equal(ppic_capillary_time_step(1e-200, 1e50, 1e50, 1e50, &step), PPIC_OK);
    assert_true(isfinite(step));
    assert_int_equal(ppic_capillary_time_step(0.072, 1e-4, 998.0, 1.2, &step), PPIC_OK);
    assert_int_equal(ppic_capillary_time_step(0.0, 1.0, 1.0, 1.0, &step), PPIC_OUT_OF_RANGE);
    assert_int_equal(ppic_capillary_time_step(1.0, 0.0, 1.0, 1.0, &step), PPIC_OUT_OF_RANGE);
    assert_int_equal(ppic_capillary_time_step(1.0, 1.0, 0.0, 0.0, &step), PPIC_OUT_OF_RANGE);
    assert_int_equal(ppic_capillary_time_step(1.0, 1.0, 2.0, -1.0, &step), PPIC_OUT_OF_RANGE);
    assert_int_equal(ppic_capillary_time_step(1.0, 1.0, INFINITY, 1.0, &step), PPIC_NOT_FINITE);
    assert_int_equal(ppic_capillary_time_step(1.0, 1.0, 1.0, 1.0, NULL), PPIC_NULL_POINTER);
    assert_near(step, sqrt(999.2e-12 / (4.0 * PI * 0.072)), 1e-19);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sphere_and_a_circle_get_their_area_and_curvature),
        cmocka_unit_test(measuring_writes_only_what_is_asked_for),
        cmocka_unit_test(measuring_refuses_bad_input_and_writes_nothing),
        cmocka_unit_test(a_face_weighs_the_curvatures_by_area),
        cmocka_unit_test(a_face_refuses_each_bad_number),
        cmocka_unit_test(a_constant_curvature_gives_the_gradient_of_laplaces_pressure),
        cmocka_unit_test(the_grid_applies_the_face_rule_and_seals_solid_cells),
        cmocka_unit_test(only_a_flat_axis_may_go_without_a_force_field),
        cmocka_unit_test(forces_name_the_bad_cell_and_write_nothing),
        cmocka_unit_test(the_capillary_step_follows_its_formula_and_refuses_bad_input),
    };
    return run_with_traps(tests);
}

/* The batch of polyhedra, beside single cuts. test_reference holds it to quad precision. */
#include "support/random.h"
#include "support/small_stack.h"
#include "support/specimens.h"
#include "support/testing.h"

#include <math.h>
#include <string.h>

enum { COUNT = 203, SIDES = 20, BASE = 1 };

typedef struct batch {
    ppic_polyhedron cells[COUNT];
    ppic_paraboloid surfaces[COUNT];
    ppic_moments moments[COUNT];
    double vertices[COUNT][24];
    ppic_status status;
} batch;

static const ppic_box unit_cube = {{-0.5, -0.5, -0.5}, {0.5, 0.5, 0.5}};
static const ppic_box around_cells = {{-0.7, -0.7, -0.7}, {0.7, 0.7, 0.7}};

static void *clip_batch(void *context)
{
    batch *cuts = context;
    cuts->status = ppic_clip_polyhedra(COUNT, cuts->cells, cuts->surfaces, cuts->moments);
    return NULL;
}

/* Warped hexahedra, by surfaces that are gentle, strongly curved, steep or far away. */
static void draw_hexahedra(uint64_t seed, batch *cuts)
{
    random_stream stream = {seed};
    for (int n = 0; n < COUNT; ++n) {
        assert_int_equal(ppic_make_box(&unit_cube, cuts->vertices[n], &cuts->cells[n]), PPIC_OK);
        for (int i = 0; i < 24; ++i) {
            cuts->vertices[n][i] += random_uniform(&stream, -0.2, 0.2);
        }
        ppic_paraboloid *surface = &cuts->surfaces[n];
        *surface = n % 3 == 0 ? random_sweep_surface(&stream) : random_vof_surface(&stream);
        surface->a *= n % 21 == 0 ? 400.0 : 1.0;
        surface->sx = random_uniform(&stream, -1.0, 1.0);
        surface->origin[0] += n % 10 == 1 ? 5.0 : 0.0;
        for (int i = 0; i < 9 && n % 5 == 0; ++i) {
            surface->axes[i / 3][i % 3] = (float)surface->axes[i / 3][i % 3];
        }
    }
}

static void assert_agrees_with_single_cuts(batch *cuts)
{
    run_on_small_stack(clip_batch, cuts);
    assert_int_equal(cuts->status, PPIC_OK);
    for (int n = 0; n < COUNT; ++n) {
        const error_bounds allowed = bound_errors(&around_cells, &cuts->surfaces[n]);
        ppic_moments single;
        assert_int_equal(ppic_clip(&cuts->cells[n], &cuts->surfaces[n], &single), PPIC_OK);
        assert_near(cuts->moments[n].volume, single.volume, allowed.volume);
        for (int i = 0; i < 3; ++i) {
            assert_near(cuts->moments[n].first[i], single.first[i], allowed.first);
        }
        ppic_moments alone;
        assert_int_equal(ppic_clip_polyhedra(1, cuts->cells + n, cuts->surfaces + n, &alone),
                         PPIC_OK);
        assert_true(alone.volume == cuts->moments[n].volume);
        for (int i = 0; i < 3; ++i) {
            assert_true(alone.first[i] == cuts->moments[n].first[i]);
        }
    }
}

static void cells_that_share_their_lists_agree_with_single_cuts(void **state)
{
    static batch cuts;
    (void)state;
    draw_hexahedra(1, &cuts);
    for (int n = COUNT / 2; n < COUNT; ++n) {
        memcpy(cuts.vertices[n] + 9, cuts.vertices[n] + 12, 3 * sizeof(double));
        assert_int_equal(ppic_make_tetrahedron(cuts.vertices[n], &cuts.cells[n]), PPIC_OK);
    }
    assert_agrees_with_single_cuts(&cuts);
}

/* Under Clang's sanitizers, this also fails if the sums are cleared through their first row. */
static void each_cell_of_a_queue_starts_its_sums_from_nothing(void **state)
{
    static batch cuts;
    (void)state;
    draw_hexahedra(4, &cuts);
    for (int n = 0; n < COUNT; ++n) {
        cuts.cells[n] = cuts.cells[0];
        cuts.surfaces[n] = (ppic_paraboloid){
            .axes = {{0.6, 0.8, 0.0}, {0.0, 0.0, 1.0}, {0.8, -0.6, 0.0}}, .a = 0.4, .b = -0.3};
    }
    clip_batch(&cuts);
    assert_int_equal(cuts.status, PPIC_OK);
    assert_near(cuts.moments[0].volume, 0.5, 0.3);
    for (int n = 1; n < COUNT; ++n) {
        assert_memory_equal(&cuts.moments[n], &cuts.moments[0], sizeof *cuts.moments);
    }
}

static void a_mixture_of_shapes_agrees_with_single_cuts(void **state)
{
    static batch cuts;
    (void)state;
    draw_hexahedra(2, &cuts);
    random_stream stream = {3};
    for (int n = 0; n < COUNT; ++n) {
        const int shape = random_below(&stream, PLAIN_SPECIMENS + 1);
        cuts.cells[n] = shape < PLAIN_SPECIMENS ? *nth_specimen(shape) : cuts.cells[n];
    }
    assert_agrees_with_single_cuts(&cuts);
}

/* A pyramid on a polygon, as a cell of a Fortran mesh: its base belongs to another cell, and its
 * arrays begin with a vertex and a face that it does not use. */
typedef struct pyramid {
    double vertices[SIDES + 2][3];
    int32_t starts[SIDES + 3], corners[4 * SIDES + 3], faces[SIDES + 1], owners[SIDES + 2];
} pyramid;

static ppic_polyhedron make_pyramid(int32_t sides, pyramid *made)
{
    const int32_t apex = BASE + 1 + sides;
    *made = (pyramid){.starts = {BASE, BASE + 3, BASE + 3 + sides}, .owners = {0, 8}};
    made->vertices[0][0] = signalling_nan();
    made->vertices[1 + sides][2] = 0.6;
    for (int32_t n = 0; n < sides; ++n) {
        const double angle = 8.0 * atan(1.0) * n / sides;
        const double vertex[3] = {0.6 * cos(angle), 0.6 * sin(angle), -0.4 + 0.1 * (n % 2)};
        const int32_t side[3] = {BASE + 1 + n, BASE + 1 + (n + 1) % sides, apex};
        memcpy(made->vertices[1 + n], vertex, sizeof vertex);
        memcpy(made->corners + 3 + sides + 3 * n, side, sizeof side);
        made->corners[3 + n] = side[0];
        made->starts[3 + n] = made->starts[2 + n] + 3;
        made->owners[2 + n] = 7;
        made->faces[n] = BASE + 2 + n;
    }
    made->faces[sides] = BASE + 1;
    return (ppic_polyhedron){made->vertices[0], made->starts, made->corners, sides + 2, sides + 2,
                             made->faces,       made->owners, sides + 1,     7,         BASE};
}

static void cells_picked_out_of_a_mesh_agree_with_single_cuts(void **state)
{
    static batch cuts;
    static pyramid pyramids[COUNT];
    (void)state;
    draw_hexahedra(4, &cuts);
    for (int n = 0; n < COUNT; ++n) {
        cuts.cells[n] = make_pyramid(3 + n % (SIDES - 2), &pyramids[n]);
        assert_int_equal(ppic_check_polyhedron(&cuts.cells[n], NULL), PPIC_OK);
    }
    assert_agrees_with_single_cuts(&cuts);
}

static void a_vertex_that_no_face_uses_is_not_read(void **state)
{
    static batch cuts;
    (void)state;
    draw_hexahedra(5, &cuts);
    for (int n = 0; n < COUNT; ++n) {
        assert_int_equal(ppic_make_tetrahedron(cuts.vertices[n], &cuts.cells[n]), PPIC_OK);
        cuts.cells[n].vertex_count = 5;
        cuts.vertices[n][12] = signalling_nan();
    }
    assert_agrees_with_single_cuts(&cuts);
}

static void an_uncut_cube_is_exactly_full_or_empty(void **state)
{
    static batch cuts;
    (void)state;
    draw_hexahedra(6, &cuts);
    for (int n = 0; n < COUNT; ++n) {
        ppic_paraboloid *surface = &cuts.surfaces[n];
        assert_int_equal(ppic_make_box(&unit_cube, cuts.vertices[n], &cuts.cells[n]), PPIC_OK);
        surface->a = surface->b = surface->sx = 0.0;
        for (int i = 0; i < 3; ++i) {
            surface->origin[i] = surface->axes[2][i] * pow(10.0, n % 50) * (n % 2 == 0 ? -1 : 1);
        }
    }
    clip_batch(&cuts);
    assert_int_equal(cuts.status, PPIC_OK);
    for (int n = 0; n < COUNT; ++n) {
        assert_true(cuts.moments[n].volume == n % 2);
    }
}

static void assert_refused(batch *cuts, ppic_status cause)
{
    static const ppic_moments untouched[COUNT];
    memset(cuts->moments, 0, sizeof cuts->moments);
    clip_batch(cuts);
    assert_int_equal(cuts->status, cause);
    assert_memory_equal(cuts->moments, untouched, sizeof untouched);
    draw_hexahedra(7, cuts);
}

static void one_bad_cut_refuses_the_batch_before_anything_is_written(void **state)
{
    static batch cuts;
    (void)state;
    draw_hexahedra(7, &cuts);
    for (int n = COUNT - 22; n < COUNT; n += 7) {
        cuts.vertices[n][23] = signalling_nan();
        assert_refused(&cuts, PPIC_NOT_FINITE);
        cuts.cells[n].vertices = NULL;
        assert_refused(&cuts, PPIC_NULL_POINTER);
        cuts.cells[n].vertex_count = 7;
        assert_refused(&cuts, PPIC_BAD_INDEX);
        cuts.surfaces[n].axes[2][0] += 1e-3;
        assert_refused(&cuts, PPIC_BAD_AXES);
        cuts.surfaces[n].origin[0] = 0.0;
        cuts.surfaces[n].b = 1e15;
        assert_refused(&cuts, PPIC_OUT_OF_RANGE);
    }
    for (int n = 0; n < COUNT; ++n) {
        cuts.cells[n].vertex_count = 7;
    }
    assert_refused(&cuts, PPIC_BAD_INDEX);
    assert_int_equal(ppic_clip_polyhedra(0, NULL, NULL, NULL), PPIC_OK);
    assert_int_equal(ppic_clip_polyhedra(1, cuts.cells, cuts.surfaces, NULL), PPIC_NULL_POINTER);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cells_that_share_their_lists_agree_with_single_cuts),
        cmocka_unit_test(each_cell_of_a_queue_starts_its_sums_from_nothing),
        cmocka_unit_test(a_mixture_of_shapes_agrees_with_single_cuts),
        cmocka_unit_test(cells_picked_out_of_a_mesh_agree_with_single_cuts),
        cmocka_unit_test(a_vertex_that_no_face_uses_is_not_read),
        cmocka_unit_test(an_uncut_cube_is_exactly_full_or_empty),
        cmocka_unit_test(one_bad_cut_refuses_the_batch_before_anything_is_written),
    };
    return run_with_traps(tests);
}

/* Moments of boxes and polyhedra: exact values, irregular cells and bad input. */
#include "support/random.h"
#include "support/reference.h"
#include "support/small_stack.h"
#include "support/testing.h"

#include <math.h>
#include <string.h>

static const ppic_box unit_cube = {{-0.5, -0.5, -0.5}, {0.5, 0.5, 0.5}};

static ppic_paraboloid upright(double height, double a, double b)
{
    const ppic_paraboloid surface = {
        {0.0, 0.0, height}, {{1.0, 0.0, 0.0}, {0.0, 1.0, 0.0}, {0.0, 0.0, 1.0}}, a, b, 0.0, 0.0};
    return surface;
}

static void assert_same_moments(const ppic_moments *actual, const ppic_moments *expected,
                                double tolerance)
{
    assert_near(actual->volume, expected->volume, tolerance);
    for (int i = 0; i < 3; ++i) {
        assert_near(actual->first[i], expected->first[i], tolerance);
    }
}

/* As a box, in a batch and as a polyhedron. */
static void assert_box_moments(const ppic_box *box, const ppic_paraboloid *surface,
                               const ppic_moments *expected, double tolerance)
{
    double vertices[24];
    ppic_polyhedron cell;
    ppic_moments moments[3];
    assert_int_equal(ppic_make_box(box, vertices, &cell), PPIC_OK);
    assert_int_equal(ppic_clip_box(box, surface, &moments[0]), PPIC_OK);
    assert_int_equal(ppic_clip_boxes(1, box, surface, &moments[1]), PPIC_OK);
    assert_int_equal(ppic_clip(&cell, surface, &moments[2]), PPIC_OK);
    for (int i = 0; i < 3; ++i) {
        assert_same_moments(&moments[i], expected, tolerance);
    }
}

static void a_dome_keeps_its_digits_at_any_curvature(void **state)
{
    (void)state;
    const double pi = acos(-1.0);
    const double height = 0.75;
    for (int power = 0; power <= 6; ++power) {
        const double a = 4.0 * pow(10.0, power);
        const ppic_paraboloid surface = upright(height - 0.5, a, 2.0 * a);
        const double volume = 0.5 * pi * height * height / (a * sqrt(2.0));
        const ppic_moments expected = {volume, {0.0, 0.0, volume * (height / 3.0 - 0.5)}};
        assert_box_moments(&unit_cube, &surface, &expected, 1e-15);
    }
}

static void a_plane_through_vertices_or_edges_is_exact(void **state)
{
    (void)state;
    ppic_paraboloid through_edges = upright(0.0, 0.0, 0.0);
    through_edges.sx = 1.0;
    const ppic_moments wedge = {0.5, {-1.0 / 12.0, 0.0, -1.0 / 12.0}};
    assert_box_moments(&unit_cube, &through_edges, &wedge, 2e-16);

    ppic_paraboloid through_vertices = upright(-0.5, 0.0, 0.0);
    through_vertices.sx = through_vertices.sy = 1.0;
    const ppic_moments corner = {1.0 / 6.0, {-1.0 / 24.0, -1.0 / 24.0, -1.0 / 24.0}};
    assert_box_moments(&unit_cube, &through_vertices, &corner, 2e-16);
}

static void a_curvature_far_below_rounding_changes_nothing(void **state)
{
    (void)state;
    const ppic_box cell = {{0.0, 0.0, 0.0}, {1.0, 1.0, 1.0}};
    const double on_edge[3] = {0.0, 1.0, 1.0}, normal[3] = {-1.0, -3.0, 0.0};
    const double along_edge[3] = {0.0, 0.0, 1.0};
    const ppic_moments prism = {1.0 / 6.0, {1.0 / 9.0, 4.0 / 27.0, 1.0 / 12.0}};
    for (int power = 17; power < 130; ++power) {
        const double curvatures[2] = {pow(10.0, -power), 0.0};
        ppic_paraboloid surface;
        assert_int_equal(
            ppic_paraboloid_from_curvatures(on_edge, normal, along_edge, curvatures, &surface),
            PPIC_OK);
        assert_box_moments(&cell, &surface, &prism, 1e-15);
    }
}

static void an_uncut_cell_is_exactly_full_or_empty(void **state)
{
    (void)state;
    const ppic_moments full = {1.0, {0.0, 0.0, 0.0}};
    const ppic_moments empty = {0.0, {0.0, 0.0, 0.0}};
    const double heights[3] = {0.625, 1e8, PPIC_MAX_MAGNITUDE};
    for (int i = 0; i < 3; ++i) {
        const ppic_paraboloid above = upright(heights[i], 0.3, -0.2);
        const ppic_paraboloid below = upright(-heights[i], 0.3, -0.2);
        assert_box_moments(&unit_cube, &above, &full, 0.0);
        assert_box_moments(&unit_cube, &below, &empty, 0.0);
    }
}

static void a_tiny_corner_keeps_its_relative_accuracy(void **state)
{
    (void)state;
    const double leg = 0x1p-20;
    ppic_paraboloid surface = upright(leg - 1.5, 0.0, 0.0);
    surface.sx = surface.sy = 1.0;
    const double volume = leg * leg * leg / 6.0;
    const double moment = volume * (0.25 * leg - 0.5);
    const ppic_moments expected = {volume, {moment, moment, moment}};
    assert_box_moments(&unit_cube, &surface, &expected, 1e-8 * volume);
}

static void units_and_distance_from_the_origin_do_not_matter(void **state)
{
    (void)state;
    random_stream stream = {1};
    const double units[4] = {1e-30, 1e-6, 1.0, 1e30};
    for (int trial = 0; trial < 400; ++trial) {
        const double unit = units[trial % 4];
        const double shift = unit == 1.0 ? 0x1p20 : 0.0;
        ppic_paraboloid surface = random_sweep_surface(&stream);
        ppic_paraboloid moved = surface;
        ppic_box box;
        for (int i = 0; i < 3; ++i) {
            surface.origin[i] = (surface.origin[i] + shift) - shift;
            moved.origin[i] = surface.origin[i] * unit + shift;
            box.lo[i] = shift - 0.5 * unit;
            box.hi[i] = shift + 0.5 * unit;
        }
        moved.a /= unit;
        moved.b /= unit;
        double vertices[24];
        ppic_polyhedron cell;
        double volumes[3];
        assert_int_equal(ppic_make_box(&box, vertices, &cell), PPIC_OK);
        assert_int_equal(ppic_clip_box_volume(&unit_cube, &surface, &volumes[0]), PPIC_OK);
        assert_int_equal(ppic_clip_box_volume(&box, &moved, &volumes[1]), PPIC_OK);
        assert_int_equal(ppic_clip_volume(&cell, &moved, &volumes[2]), PPIC_OK);
        assert_near(volumes[1] / (unit * unit * unit), volumes[0], 4e-15);
        assert_near(volumes[2] / (unit * unit * unit), volumes[0], 4e-15);
    }
}

static void a_thousand_thin_slabs_add_up_to_the_cube(void **state)
{
    (void)state;
    enum { SLABS = 1000 };
    static ppic_box slabs[SLABS];
    static ppic_paraboloid surfaces[SLABS];
    static ppic_moments parts[SLABS];
    random_stream stream = {2};
    for (int trial = 0; trial < 12; ++trial) {
        const ppic_paraboloid surface =
            trial < 6 ? random_vof_surface(&stream) : random_sweep_surface(&stream);
        for (int i = 0; i < SLABS; ++i) {
            slabs[i] = unit_cube;
            slabs[i].lo[trial % 3] = (double)i / SLABS - 0.5;
            slabs[i].hi[trial % 3] = (double)(i + 1) / SLABS - 0.5;
            surfaces[i] = surface;
        }
        assert_int_equal(ppic_clip_boxes(SLABS, slabs, surfaces, parts), PPIC_OK);
        ppic_moments sum = {0.0, {0.0, 0.0, 0.0}};
        for (int i = 0; i < SLABS; ++i) {
            sum.volume += parts[i].volume;
            for (int axis = 0; axis < 3; ++axis) {
                sum.first[axis] += parts[i].first[axis];
            }
        }
        assert_box_moments(&unit_cube, &surface, &sum, 1e-13);
    }
}

static void a_result_does_not_depend_on_its_place_in_the_batch(void **state)
{
    (void)state;
    enum { COUNT = 203 };
    static ppic_box boxes[COUNT];
    static ppic_paraboloid surfaces[COUNT];
    static ppic_moments together[COUNT];
    static double volumes[COUNT];
    random_stream stream = {3};
    for (int i = 0; i < COUNT; ++i) {
        boxes[i] = unit_cube;
        surfaces[i] = i % 3 == 0 ? random_sweep_surface(&stream) : random_vof_surface(&stream);
        surfaces[i].a *= i % 17 == 0 ? 1e3 : 1.0;
    }
    assert_int_equal(ppic_clip_boxes(COUNT, boxes, surfaces, together), PPIC_OK);
    assert_int_equal(ppic_clip_box_volumes(COUNT, boxes, surfaces, volumes), PPIC_OK);
    for (int i = 0; i < COUNT; ++i) {
        ppic_moments alone;
        double volume = 0.0;
        assert_int_equal(ppic_clip_boxes(1, &boxes[i], &surfaces[i], &alone), PPIC_OK);
        assert_int_equal(ppic_clip_box_volumes(1, &boxes[i], &surfaces[i], &volume), PPIC_OK);
        assert_memory_equal(&alone, &together[i], sizeof alone);
        assert_memory_equal(&volume, &volumes[i], sizeof volume);
    }
}

/* The unit cube, with `pieces` vertices along each side of its top and bottom. Most vertices have
 * two edges. Every fourth one is repeated. */
enum { MOST_PIECES = 100 };
typedef struct busy_cube {
    double vertices[8 * MOST_PIECES][3];
    int32_t starts[8], indices[20 * MOST_PIECES];
    ppic_polyhedron cell;
    ppic_paraboloid surface;
    ppic_moments moments;
    ppic_patch patch;
    ppic_status status[2];
} busy_cube;

static void build_busy_cube(int pieces, busy_cube *cube)
{
    static const double around[5][2] = {
        {-0.5, -0.5}, {0.5, -0.5}, {0.5, 0.5}, {-0.5, 0.5}, {-0.5, -0.5}};
    const int ring = 4 * pieces;
    for (int n = 0; n < 2 * ring; ++n) {
        const int side = n % ring / pieces;
        const int step = n % pieces - (n % pieces % 4 == 3 ? 1 : 0);
        for (int axis = 0; axis < 2; ++axis) {
            cube->vertices[n][axis] =
                around[side][axis] + (around[side + 1][axis] - around[side][axis]) * step / pieces;
        }
        cube->vertices[n][2] = n < ring ? -0.5 : 0.5;
    }
    int32_t *next = cube->indices;
    for (int face = 0; face < 6; ++face) {
        cube->starts[face] = (int32_t)(next - cube->indices);
        for (int i = 0; face >= 4 && i < ring; ++i) {
            *next++ = face == 4 ? ring - 1 - i : ring + i;
        }
        for (int i = 0; face < 4 && i < 2 * pieces + 2; ++i) {
            *next++ = i <= pieces ? (face * pieces + i) % ring
                                  : ring + (face * pieces + 2 * pieces + 1 - i) % ring;
        }
    }
    /* A face without area. */
    cube->starts[6] = (int32_t)(next - cube->indices);
    cube->starts[7] = cube->starts[6] + 4;
    memcpy(next, (const int32_t[4]){0, ring, ring, 0}, 4 * sizeof *next);
    const ppic_polyhedron cell = {.vertices = (const double *)cube->vertices,
                                  .face_starts = cube->starts,
                                  .face_vertices = cube->indices,
                                  .vertex_count = 2 * ring,
                                  .face_count = 7};
    cube->cell = cell;
}

static void *cut_busy_cube(void *context)
{
    busy_cube *cube = context;
    cube->status[0] = ppic_clip(&cube->cell, &cube->surface, &cube->moments);
    cube->status[1] = ppic_integrate_patch(&cube->cell, &cube->surface, &cube->patch);
    return NULL;
}

static void faces_of_any_size_fit_a_small_stack(void **state)
{
    (void)state;
    static busy_cube cube;
    const int pieces[4] = {1, 2, 3, MOST_PIECES};
    random_stream stream = {4};
    for (int trial = 0; trial < 40; ++trial) {
        build_busy_cube(pieces[trial % 4], &cube);
        cube.surface = random_sweep_surface(&stream);
        run_on_small_stack(cut_busy_cube, &cube);
        assert_int_equal(cube.status[0], PPIC_OK);
        assert_int_equal(cube.status[1], PPIC_OK);
        assert_box_moments(&unit_cube, &cube.surface, &cube.moments, 2e-14);
        ppic_patch patch;
        assert_int_equal(ppic_integrate_box_patch(&unit_cube, &cube.surface, &patch), PPIC_OK);
        assert_near(cube.patch.area, patch.area, 1e-10);
    }
}

/* A tetrahedron listed many times over, as a mesh's cell and by itself, counts that many times. */
static void a_hundred_thousand_faces_keep_their_digits(void **state)
{
    (void)state;
    enum { COPIES = 25000, FACES = 4 * COPIES };
    static int32_t picked[FACES], starts[FACES + 1], corners[3 * FACES], owners[FACES];
    const double vertices[12] = {0.0, 0.0, 0.0, 0.9, 0.0, 0.1, 0.0, 0.7, 0.0, 0.1, 0.2, 1.1};
    ppic_polyhedron one;
    assert_int_equal(ppic_make_tetrahedron(vertices, &one), PPIC_OK);
    for (int32_t n = 0; n < 3 * FACES; ++n) {
        picked[n / 3] = n / 3 % 4;
        starts[n / 3 + 1] = n + 1;
        corners[n] = one.face_vertices[n % 12];
    }
    ppic_polyhedron many[2] = {one, {vertices, starts, corners, 4, FACES, NULL, owners, 0, 0, 0}};
    many[0].cell_faces = picked;
    many[0].cell_face_count = FACES;
    for (int n = 0; n < 4; ++n) {
        const ppic_paraboloid surface = upright(n < 2 ? 0.3 : 0.8, 0.2, 0.1);
        double volume = 0.0, expected = 0.0;
        assert_int_equal(ppic_clip_volume(&one, &surface, &expected), PPIC_OK);
        assert_int_equal(ppic_clip_volume(&many[n % 2], &surface, &volume), PPIC_OK);
        assert_near(volume / COPIES, expected, 2e-15);
    }
}

static void a_cell_without_volume_holds_no_liquid(void **state)
{
    (void)state;
    const ppic_box flat[3] = {{{-0.5, -0.5, 0.1}, {0.5, 0.5, 0.1}},
                              {{0.2, 0.2, -0.5}, {0.2, 0.2, 0.5}},
                              {{0.0, 0.0, 0.0}, {0.0, 0.0, 0.0}}};
    const ppic_moments none = {0.0, {0.0, 0.0, 0.0}};
    random_stream stream = {5};
    for (int trial = 0; trial < 90; ++trial) {
        const ppic_paraboloid surface =
            trial < 3 ? upright(0.0, 1.0, -1.0) : random_sweep_surface(&stream);
        ppic_patch patch;
        assert_box_moments(&flat[trial % 3], &surface, &none, 1e-14);
        assert_int_equal(ppic_integrate_box_patch(&flat[trial % 3], &surface, &patch), PPIC_OK);
        assert_near(patch.area, 0.0, 1e-12);
    }
}

static void a_cell_of_a_mesh_may_have_reversed_faces_and_count_from_one(void **state)
{
    (void)state;
    const ppic_polyhedron *plain = &find_shape("cube")->cell;
    int32_t starts[7];
    int32_t indices[24];
    const int32_t owners[6] = {7, 3, 7, 7, 9, 2};
    const int32_t faces[6] = {6, 2, 3, 1, 5, 4};
    for (int i = 0; i < 24; ++i) {
        indices[i] = 1 + plain->face_vertices[owners[i / 4] == 7 ? i : i / 4 * 4 + 3 - i % 4];
        starts[i % 7] = 1 + 4 * (i % 7);
    }
    const ppic_polyhedron cell = {plain->vertices, starts, indices, 8, 6, faces, owners, 6, 7, 1};
    random_stream stream = {6};
    for (int trial = 0; trial < 50; ++trial) {
        const ppic_paraboloid surface = random_sweep_surface(&stream);
        ppic_moments moments;
        ppic_patch patches[2];
        assert_int_equal(ppic_clip(&cell, &surface, &moments), PPIC_OK);
        assert_box_moments(&unit_cube, &surface, &moments, 1e-14);
        assert_int_equal(ppic_integrate_patch(&cell, &surface, &patches[0]), PPIC_OK);
        assert_int_equal(ppic_integrate_patch(plain, &surface, &patches[1]), PPIC_OK);
        assert_near(patches[0].area, patches[1].area, 1e-10);
    }
}

/* The bad cut comes last in the batch, so no earlier result may have been written. */
static void assert_refused(const ppic_box *box, const ppic_paraboloid *surface, ppic_status cause)
{
    enum { COUNT = 11 };
    ppic_box boxes[COUNT];
    ppic_paraboloid surfaces[COUNT];
    for (int i = 0; i < COUNT; ++i) {
        boxes[i] = i + 1 < COUNT ? unit_cube : *box;
        surfaces[i] = i + 1 < COUNT ? upright(0.0, 0.1, 0.1) : *surface;
    }
    struct {
        ppic_moments moments[COUNT];
        double numbers[COUNT];
        ppic_patch patch;
        size_t count;
    } out, before;
    memset(&out, 0x5A, sizeof out);
    memset(&before, 0x5A, sizeof before);
    assert_int_equal(ppic_clip_box(box, surface, out.moments), cause);
    assert_int_equal(ppic_clip_box_volume(box, surface, out.numbers), cause);
    assert_int_equal(ppic_clip_boxes(COUNT, boxes, surfaces, out.moments), cause);
    assert_int_equal(ppic_clip_box_volumes(COUNT, boxes, surfaces, out.numbers), cause);
    assert_int_equal(ppic_integrate_box_patch(box, surface, &out.patch), cause);
    if (box == &unit_cube) {
        const ppic_polyhedron *cell = &find_shape("cube")->cell;
        assert_int_equal(ppic_clip(cell, surface, out.moments), cause);
        assert_int_equal(ppic_clip_volume(cell, surface, out.numbers), cause);
        assert_int_equal(ppic_clip_second_moments(cell, surface, out.moments, out.numbers), cause);
        assert_int_equal(ppic_integrate_patch(cell, surface, &out.patch), cause);
        assert_int_equal(ppic_trace_patch(cell, surface, 0, NULL, &out.count), cause);
    }
    assert_memory_equal(&out, &before, sizeof out);
}

static void each_bad_number_gets_its_status_and_changes_nothing(void **state)
{
    (void)state;
    const ppic_paraboloid good = upright(0.0, 0.1, 0.1);
    const double bad[4] = {signalling_nan(), NAN, -HUGE_VAL, 1e51};
    for (size_t n = 0; n < 4 * (size_t)22; ++n) {
        const size_t place = n / 4;
        const ppic_status cause = n % 4 == 3 ? PPIC_OUT_OF_RANGE : PPIC_NOT_FINITE;
        ppic_paraboloid surface = good;
        ppic_box box = unit_cube;
        char *target = place < 16 ? (char *)&surface + 8 * place : (char *)&box + 8 * (place - 16);
        memcpy(target, &bad[n % 4], sizeof(double));
        assert_refused(place < 16 ? &unit_cube : &box, &surface, cause);
    }
    ppic_paraboloid mirrored = good;
    mirrored.axes[2][2] = -1.0;
    assert_refused(&unit_cube, &mirrored, PPIC_BAD_AXES);
    const ppic_box inverted = {{0.0, 0.0, 0.0}, {1.0, -1.0, 1.0}};
    assert_refused(&inverted, &good, PPIC_INVERTED_BOX);
    const ppic_paraboloid needle = upright(0.0, 1e20, 1e20);
    assert_refused(&unit_cube, &needle, PPIC_OUT_OF_RANGE);
}

static void null_pointers_and_impossible_counts_are_refused(void **state)
{
    (void)state;
    const ppic_paraboloid good = upright(0.0, 0.1, 0.1);
    ppic_moments moments;
    ppic_patch patch;
    double numbers[6];
    size_t count = 0;
    for (int null = 0; null < 3; ++null) {
        const ppic_box *box = null == 0 ? NULL : &unit_cube;
        const ppic_polyhedron *cell = null == 0 ? NULL : &find_shape("cube")->cell;
        const ppic_paraboloid *surface = null == 1 ? NULL : &good;
        ppic_moments *result = null == 2 ? NULL : &moments;
        double *volume = null == 2 ? NULL : numbers;
        const ppic_status statuses[] = {
            ppic_clip(cell, surface, result),
            ppic_clip_volume(cell, surface, volume),
            ppic_clip_second_moments(cell, surface, &moments, volume),
            ppic_clip_box(box, surface, result),
            ppic_clip_box_volume(box, surface, volume),
            ppic_clip_boxes(1, box, surface, result),
            ppic_clip_box_volumes(1, box, surface, volume),
            ppic_integrate_patch(cell, surface, null == 2 ? NULL : &patch),
            ppic_integrate_box_patch(box, surface, null == 2 ? NULL : &patch),
            ppic_trace_patch(cell, surface, 0, NULL, null == 2 ? NULL : &count)};
        for (size_t i = 0; i < sizeof statuses / sizeof *statuses; ++i) {
            assert_int_equal(statuses[i], PPIC_NULL_POINTER);
        }
    }
    assert_int_equal(ppic_clip_boxes(0, NULL, NULL, NULL), PPIC_OK);
    assert_int_equal(ppic_clip_boxes(SIZE_MAX, &unit_cube, &good, &moments), PPIC_TOO_LARGE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_dome_keeps_its_digits_at_any_curvature),
        cmocka_unit_test(a_plane_through_vertices_or_edges_is_exact),
        cmocka_unit_test(a_curvature_far_below_rounding_changes_nothing),
        cmocka_unit_test(an_uncut_cell_is_exactly_full_or_empty),
        cmocka_unit_test(a_tiny_corner_keeps_its_relative_accuracy),
        cmocka_unit_test(units_and_distance_from_the_origin_do_not_matter),
        cmocka_unit_test(a_thousand_thin_slabs_add_up_to_the_cube),
        cmocka_unit_test(a_result_does_not_depend_on_its_place_in_the_batch),
        cmocka_unit_test(faces_of_any_size_fit_a_small_stack),
        cmocka_unit_test(a_hundred_thousand_faces_keep_their_digits),
        cmocka_unit_test(a_cell_without_volume_holds_no_liquid),
        cmocka_unit_test(a_cell_of_a_mesh_may_have_reversed_faces_and_count_from_one),
        cmocka_unit_test(each_bad_number_gets_its_status_and_changes_nothing),
        cmocka_unit_test(null_pointers_and_impossible_counts_are_refused),
    };
    return run_with_traps(tests);
}

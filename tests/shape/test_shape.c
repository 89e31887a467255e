/* Volume fractions from an implicit function. */
#include "geometry/vector.h"
#include "ppic.h"
#include "support/random.h"
#include "support/specimens.h"
#include "support/testing.h"

#include <math.h>

#define PI 3.14159265358979323846

typedef enum ball_form { DISTANCE, SQUARED, SKEWED, TINY, CUBED, SIGN, SLOTTED } ball_form;

typedef struct ball {
    double centre[3], radius;
    ball_form form;
    long call_count;
} ball;

static const ppic_box unit_box = {{0, 0, 0}, {1, 1, 1}};

static double ball_function(const double point[3], void *context)
{
    ball *b = context;
    double p[3];
    subtract(point, b->centre, p);
    const double d = sqrt(dot(p, p)) - b->radius;
    ++b->call_count;
    switch (b->form) {
    case SQUARED:
        return 1e30 * (dot(p, p) - b->radius * b->radius);
    case SKEWED:
        return d * exp(2.0 * p[0] / b->radius) * (2.0 + sin(3.0 * p[1] / b->radius));
    case TINY:
        return 1e-200 * d;
    case CUBED:
        return d * d * d;
    case SIGN:
        return d < 0.0 ? -1.0 : 1.0;
    case SLOTTED:
        return larger(d, 0.2 * b->radius - fabs(p[0]));
    default:
        return d;
    }
}

static double ball_volume(double radius)
{
    return 4.0 / 3.0 * PI * radius * radius * radius;
}

static double box_fraction(const ppic_box *box, ball *b)
{
    const ppic_shape shape = {ball_function, b};
    double fraction = -1.0;
    assert_int_equal(ppic_shape_box_fraction(box, &shape, &fraction), PPIC_OK);
    return fraction;
}

static double cell_fraction(const ppic_polyhedron *cell, ball *b)
{
    const ppic_shape shape = {ball_function, b};
    double fraction = -1.0;
    assert_int_equal(ppic_shape_fraction(cell, &shape, &fraction), PPIC_OK);
    return fraction;
}

/* A ball whose surface passes through the point. */
static ball random_ball(random_stream *stream, const double point[3], double radius)
{
    double axes[3][3];
    random_rotation(stream, axes);
    ball b = {.radius = radius};
    for (int i = 0; i < 3; ++i) {
        b.centre[i] = point[i] + radius * axes[0][i];
    }
    return b;
}

enum { N = 12 };

typedef struct small_grid {
    double nodes[N + 1], values[N * N * N];
    ppic_block block;
    ppic_field field;
    ppic_workspace *workspace;
} small_grid;

static void open_grid(small_grid *g)
{
    for (int i = 0; i <= N; ++i) {
        g->nodes[i] = i;
    }
    const ppic_block block = {{g->nodes, g->nodes, g->nodes}, .hi = {N, N, N}};
    const ppic_field field = {g->values, {N * N, N, 1}};
    g->block = block;
    g->field = field;
    assert_int_equal(ppic_workspace_create(&g->workspace), PPIC_OK);
}

static double fill_and_sum(small_grid *g, ball *b)
{
    const ppic_shape shape = {ball_function, b};
    open_grid(g);
    assert_int_equal(ppic_fill_fractions(g->workspace, &g->block, &shape, &g->field), PPIC_OK);
    ppic_workspace_destroy(g->workspace);
    double sum = 0.0;
    for (int n = 0; n < N * N * N; ++n) {
        sum += g->values[n];
    }
    return sum;
}

static void a_grid_holds_the_ball_and_pure_cells_are_exact(void **state)
{
    (void)state;
    static small_grid g;
    ball balls[] = {{{6.1, 5.8, 6.3}, 4.7, DISTANCE, 0}, {{6, 6, 6}, 5.0, DISTANCE, 0}};
    for (int n = 0; n < 2; ++n) {
        ball *b = &balls[n];
        assert_near(fill_and_sum(&g, b), ball_volume(b->radius), 1e-11);
        for (int m = 0; m < N * N * N; ++m) {
            const int at[3] = {m / (N * N), m / N % N, m % N};
            const ppic_box box = {{at[0], at[1], at[2]}, {at[0] + 1, at[1] + 1, at[2] + 1}};
            double near[3];
            double far[3];
            for (int i = 0; i < 3; ++i) {
                near[i] = clamp(b->centre[i], box.lo[i], box.hi[i]);
                far[i] = b->centre[i] > at[i] + 0.5 ? box.lo[i] : box.hi[i];
            }
            assert_true(ball_function(near, b) < 0.0 || g.values[m] == 0.0);
            assert_true(ball_function(far, b) > 0.0 || g.values[m] == 1.0);
            assert_true(m % 7 != 0 || g.values[m] == box_fraction(&box, b));
        }
    }
}

static void a_cap_through_one_face_is_found_however_shallow(void **state)
{
    (void)state;
    random_stream stream = {6};
    for (int trial = 0; trial < 300; ++trial) {
        const double radius = random_log_uniform(&stream, 0.5, 50.0);
        const double rim = random_log_uniform(&stream, 0.003, 0.3);
        const double depth = radius - sqrt(radius * radius - rim * rim);
        ball b = {.radius = radius, .form = (ball_form)(trial % 4)};
        for (int i = 0; i < 3; ++i) {
            b.centre[i] = random_uniform(&stream, rim, 1.0 - rim);
        }
        b.centre[trial % 3] = trial % 5 < 2 ? depth - radius : 1.0 + radius - depth;
        assert_near(box_fraction(&unit_box, &b), PI * depth * depth * (radius - depth / 3.0),
                    1e-12);
    }
}

static void boxes_tetrahedra_and_all_smooth_forms_agree(void **state)
{
    (void)state;
    const ppic_box box = {{-0.5, -0.5, -0.5}, {0.5, 0.5, 0.5}};
    random_stream stream = {7};
    for (int trial = 0; trial < 200; ++trial) {
        const ppic_paraboloid place = random_vof_surface(&stream);
        ball b = random_ball(&stream, place.origin, random_log_uniform(&stream, 2.0, 100.0));
        const double expected = box_fraction(&box, &b);
        assert_near(cell_fraction(find_specimen("cube"), &b), expected, 1e-12);
        b.form = (ball_form)(SQUARED + trial % 3);
        assert_near(box_fraction(&box, &b), expected, 1e-12);
    }
}

static void metres_microns_thin_cells_and_distant_cells_agree(void **state)
{
    (void)state;
    ball b = {{-2.0, -3.0, 1.5}, 4.4, DISTANCE, 0};
    const double expected = box_fraction(&unit_box, &b);
    const ppic_box micron = {{0, 0, 0}, {1e-6, 1e-6, 1e-6}};
    ball small = {{-2e-6, -3e-6, 1.5e-6}, 4.4e-6, DISTANCE, 0};
    assert_near(box_fraction(&micron, &small), expected, 1e-13);
    const ppic_box distant = {{1e6, 0, 0}, {1e6 + 1, 1, 1}};
    ball moved = {{1e6 - 2.0, -3.0, 1.5}, 4.4, DISTANCE, 0};
    assert_near(box_fraction(&distant, &moved), expected, 1e-8);
    assert_true(moved.call_count < 2 * b.call_count);
    double sum = 0.0;
    for (int n = 0; n < 1000; ++n) {
        const ppic_box slab = {{0, n / 1000.0, 0}, {1, (n + 1) / 1000.0, 1}};
        sum += box_fraction(&slab, &b) / 1000.0;
    }
    assert_near(sum, expected, 1e-12);
}

static void drops_far_smaller_than_the_cell_keep_their_volume(void **state)
{
    (void)state;
    const double radii[] = {0.3, 0.1, 0.02, 0.001};
    random_stream stream = {8};
    for (int trial = 0; trial < 12; ++trial) {
        ball b = {{0.5, 0.5, 0.5}, radii[trial % 4], trial % 3 == 0 ? SQUARED : DISTANCE, 0};
        for (int i = 0; i < 3 && trial >= 4; ++i) {
            b.centre[i] = random_uniform(&stream, b.radius, 1.0 - b.radius);
        }
        assert_near(box_fraction(&unit_box, &b) / ball_volume(b.radius), 1.0, 1e-6);
    }
    ball b = {{0.05, 0.1, -0.1}, 0.1, DISTANCE, 0};
    assert_near(cell_fraction(find_specimen("tet"), &b) * 1.125 / ball_volume(0.1), 1.0, 1e-6);
}

static double plane_function(const double point[3], void *context)
{
    const ppic_plane *plane = context;
    return dot(plane->normal, point) - plane->offset;
}

static void a_plane_cuts_any_polyhedron_as_the_exact_clip_does(void **state)
{
    (void)state;
    random_stream stream = {9};
    for (int trial = 0; trial < 6 * PLAIN_SPECIMENS; ++trial) {
        const ppic_polyhedron *cell = nth_specimen(trial % PLAIN_SPECIMENS);
        const double fraction = clamp(random_uniform(&stream, -0.2, 1.2), 0.0, 1.0);
        ppic_plane plane = {{trial % 2, random_uniform(&stream, -1.0, 1.0) * (trial % 3), 1.0}, 0};
        assert_int_equal(ppic_match_plane(cell, fraction, &plane), PPIC_OK);
        const ppic_shape shape = {plane_function, &plane};
        double found = -1.0;
        assert_int_equal(ppic_shape_fraction(cell, &shape, &found), PPIC_OK);
        assert_near(found, fraction, fraction == 0.0 || fraction == 1.0 ? 0.0 : 1e-13);
    }
}

static void sharp_edges_cost_bounded_effort_and_little_accuracy(void **state)
{
    (void)state;
    static small_grid g;
    ball b = {{6.1, 5.8, 6.3}, 2.2, SLOTTED, 0};
    const double cap = 0.8 * b.radius;
    assert_near(fill_and_sum(&g, &b), 2.0 * PI * cap * cap * (b.radius - cap / 3.0), 1e-6);
    assert_true(b.call_count < 10000000);
}

static void functions_without_a_useful_slope_still_give_the_volume(void **state)
{
    (void)state;
    ball b = {{-2.0, -3.0, 1.5}, 4.4, DISTANCE, 0};
    const double expected = box_fraction(&unit_box, &b);
    b.form = CUBED;
    assert_near(box_fraction(&unit_box, &b), expected, 1e-8);
    b.form = SIGN; /* A jump is never resolved, so this is a sharp edge everywhere. */
    assert_near(box_fraction(&unit_box, &b), expected, 1e-7);
}

static double noise_function(const double point[3], void *context)
{
    (void)point;
    return random_uniform(context, -1.0, 1.0);
}

static void pure_noise_ends_near_one_half(void **state)
{
    (void)state;
    random_stream stream = {10};
    const ppic_shape shape = {noise_function, &stream};
    double fraction = -1.0;
    assert_int_equal(ppic_shape_box_fraction(&unit_box, &shape, &fraction), PPIC_OK);
    assert_near(fraction, 0.5, 0.05);
}

static void a_cell_far_from_the_surface_costs_about_two_calls(void **state)
{
    (void)state;
    static small_grid g;
    ball b = {{-20, 6, 6}, 4.0, DISTANCE, 0};
    assert_true(fill_and_sum(&g, &b) == 0.0);
    assert_int_equal(b.call_count, N * N * N + (N + 1) * (N + 1) * (N + 1));
}

static double spoilt_function(const double point[3], void *context)
{
    double gap[3];
    subtract(point, context, gap);
    return dot(gap, gap) < 0.01 ? signalling_nan() : -1.0;
}

static void a_bad_value_names_its_cell_and_changes_nothing(void **state)
{
    (void)state;
    static small_grid g;
    double spots[2][3] = {{3.5, 4.5, 5.5}, {4.0, 5.0, 6.0}};
    open_grid(&g);
    for (int n = 0; n < 2; ++n) {
        const ppic_shape shape = {spoilt_function, spots[n]};
        const ppic_box box = {{3, 4, 5}, {4, 5, 6}};
        int32_t cell[3];
        assert_int_equal(ppic_fill_fractions(g.workspace, &g.block, &shape, &g.field),
                         PPIC_NOT_FINITE);
        assert_int_equal(ppic_failed_cell(g.workspace, cell), PPIC_OK);
        assert_true(cell[0] == 3 && cell[1] == 4 && cell[2] == 5);
        assert_int_equal(ppic_shape_box_fraction(&box, &shape, g.values), PPIC_NOT_FINITE);
        assert_true(g.values[0] == 0.0);
    }
    /* A solid cell is neither measured nor written. */
    static double solid[N * N * N] = {[(3 * N + 4) * N + 5] = 1.0};
    const ppic_shape shape = {spoilt_function, spots[0]};
    g.block.solid = g.field;
    g.block.solid.data = solid;
    assert_int_equal(ppic_fill_fractions(g.workspace, &g.block, &shape, &g.field), PPIC_OK);
    for (int n = 0; n < N * N * N; ++n) {
        assert_true(g.values[n] == 1.0 - solid[n]);
    }
    const ppic_box flat = {{0, 0, 0}, {1, 1, 0}};
    assert_int_equal(ppic_shape_box_fraction(&flat, &shape, g.values), PPIC_ZERO_VOLUME);
    assert_int_equal(ppic_shape_fraction(find_specimen("tet"), NULL, g.values), PPIC_NULL_POINTER);
    assert_int_equal(ppic_fill_fractions(NULL, &g.block, &shape, &g.field), PPIC_NULL_POINTER);
    ppic_workspace_destroy(g.workspace);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_grid_holds_the_ball_and_pure_cells_are_exact),
        cmocka_unit_test(a_cap_through_one_face_is_found_however_shallow),
        cmocka_unit_test(boxes_tetrahedra_and_all_smooth_forms_agree),
        cmocka_unit_test(metres_microns_thin_cells_and_distant_cells_agree),
        cmocka_unit_test(drops_far_smaller_than_the_cell_keep_their_volume),
        cmocka_unit_test(a_plane_cuts_any_polyhedron_as_the_exact_clip_does),
        cmocka_unit_test(sharp_edges_cost_bounded_effort_and_little_accuracy),
        cmocka_unit_test(functions_without_a_useful_slope_still_give_the_volume),
        cmocka_unit_test(pure_noise_ends_near_one_half),
        cmocka_unit_test(a_cell_far_from_the_surface_costs_about_two_calls),
        cmocka_unit_test(a_bad_value_names_its_cell_and_changes_nothing),
    };
    return run_with_traps(tests);
}

/* Fractions of shapes that are thin, have edges, or are given in single precision. */
#include "geometry/vector.h"
#include "ppic.h"
#include "support/random.h"
#include "support/specimens.h"
#include "support/testing.h"

#include <math.h>
#include <string.h>

#define PI 3.14159265358979323846

typedef enum body_form { BRICK, BRICK_DISTANCE, ROD, CAN, BALL, SHELL } body_form;

typedef struct body {
    double half[3]; /* Of a brick's sides. Or a radius, and half a length or a thickness. */
    double centre[3], axes[3][3];
    long call_count;
    body_form form;
    bool is_gas, is_float;
} body;

static const ppic_box unit_box = {{0, 0, 0}, {1, 1, 1}};

static double measure_distance(const body *b, const double p[3])
{
    const double q[3] = {fabs(p[0]) - b->half[0], fabs(p[1]) - b->half[1], fabs(p[2]) - b->half[2]};
    const double outside[3] = {larger(q[0], 0.0), larger(q[1], 0.0), larger(q[2], 0.0)};
    const double brick = larger(q[0], larger(q[1], q[2]));
    const double overhang = larger(fabs(p[2]) - b->half[1], 0.0);
    switch (b->form) {
    case BRICK:
        return brick;
    case BRICK_DISTANCE:
        return brick > 0.0 ? sqrt(dot(outside, outside)) : brick;
    case ROD: /* With round ends. */
        return sqrt(p[0] * p[0] + p[1] * p[1] + overhang * overhang) - b->half[0];
    case CAN:
        return larger(sqrt(p[0] * p[0] + p[1] * p[1]) - b->half[0], fabs(p[2]) - b->half[1]);
    case BALL:
        return sqrt(dot(p, p)) - b->half[0];
    default:
        return fabs(sqrt(dot(p, p)) - b->half[0]) - b->half[1];
    }
}

static double body_function(const double point[3], void *context)
{
    body *b = context;
    double offset[3];
    for (int i = 0; i < 3; ++i) {
        offset[i] = (b->is_float ? (float)point[i] : point[i]) - b->centre[i];
    }
    const double p[3] = {dot(b->axes[0], offset), dot(b->axes[1], offset), dot(b->axes[2], offset)};
    const double value = b->is_gas ? -measure_distance(b, p) : measure_distance(b, p);
    ++b->call_count;
    return b->is_float ? (float)value : value;
}

static body make_body(body_form form, double a, double b, double c)
{
    const body made = {{a, b, c}, .axes = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, .form = form};
    return made;
}

/* Turns it at random, and puts its centre within a quarter of a cell of (middle, middle, middle).
 */
static body toss_body(random_stream *stream, body b, double middle)
{
    random_rotation(stream, b.axes);
    for (int i = 0; i < 3; ++i) {
        b.centre[i] = middle + random_uniform(stream, -0.25, 0.25);
    }
    return b;
}

/* The share that the body fills, whichever phase it is. */
static double box_share(const ppic_box *box, body *b)
{
    const ppic_shape shape = {body_function, b};
    double fraction = -1.0;
    assert_int_equal(ppic_shape_box_fraction(box, &shape, &fraction), PPIC_OK);
    return b->is_gas ? 1.0 - fraction : fraction;
}

static double cell_share(const ppic_polyhedron *cell, body *b)
{
    const ppic_shape shape = {body_function, b};
    double fraction = -1.0;
    assert_int_equal(ppic_shape_fraction(cell, &shape, &fraction), PPIC_OK);
    return b->is_gas ? 1.0 - fraction : fraction;
}

enum { MOST_CELLS = 6 };
static double values[MOST_CELLS][MOST_CELLS][MOST_CELLS];

/* Fills n^3 unit cells of `values`, as two blocks split at x = `split`. Returns the body's volume.
 */
static double fill_grid(int32_t n, int32_t split, body *b)
{
    static const double nodes[MOST_CELLS + 1] = {0, 1, 2, 3, 4, 5, 6};
    const ppic_shape shape = {body_function, b};
    const ppic_field field = {&values[0][0][0], {MOST_CELLS * MOST_CELLS, MOST_CELLS, 1}};
    const ppic_block blocks[2] = {{{nodes, nodes, nodes}, .lo = {split}, .hi = {n, n, n}},
                                  {{nodes, nodes, nodes}, .hi = {split, n, n}}};
    ppic_workspace *workspace = NULL;
    assert_int_equal(ppic_workspace_create(&workspace), PPIC_OK);
    for (int m = 0; m < (split > 0 ? 2 : 1); ++m) {
        assert_int_equal(ppic_fill_fractions(workspace, &blocks[m], &shape, &field), PPIC_OK);
    }
    ppic_workspace_destroy(workspace);
    double sum = 0.0;
    for (int m = 0; m < n * n * n; ++m) {
        const double value = values[m / (n * n)][m / n % n][m % n];
        sum += b->is_gas ? 1.0 - value : value;
    }
    return sum;
}

/* The share of a cell between the two faces of a sheet, by the exact plane cut. */
static double clip_sheet(const ppic_polyhedron *cell, const body *b)
{
    const double *normal = b->axes[2];
    const double heights[3] = {-b->half[2], b->half[2], 100.0};
    ppic_moments below[3];
    for (int n = 0; n < 3; ++n) {
        const ppic_plane side = {{normal[0], normal[1], normal[2]},
                                 dot(normal, b->centre) + heights[n]};
        assert_int_equal(ppic_clip_by_plane(cell, &side, &below[n]), PPIC_OK);
    }
    return (below[1].volume - below[0].volume) / below[2].volume;
}

static void a_sheet_or_gap_along_a_face_is_found_at_any_depth(void **state)
{
    (void)state;
    const double depths[] = {0.032, 0.5, 0.25, 0.9, 0.968, 0.001, 0.9999};
    for (int trial = 0; trial < 14; ++trial) {
        const double depth = depths[trial / 2];
        body b = make_body(BRICK, 9.0, 9.0, 9.0);
        b.half[trial % 3] = smaller(0.025, 0.8 * smaller(depth, 1.0 - depth));
        b.centre[trial % 3] = depth;
        b.is_gas = trial % 2 == 1;
        assert_near(box_share(&unit_box, &b), 2.0 * b.half[trial % 3], 1e-11);
    }
}

static void a_sheet_or_gap_at_any_slant_is_exact_in_boxes_and_polyhedra(void **state)
{
    (void)state;
    const ppic_box box = {{-0.5, -0.5, -0.5}, {0.5, 0.5, 0.5}};
    const char *const names[] = {"tet", "twisted_hex", "tet", "l_prism"};
    random_stream stream = {21};
    for (int trial = 0; trial < 24; ++trial) {
        const double half = random_log_uniform(&stream, 1e-5, 0.1);
        body b = toss_body(&stream, make_body(BRICK, 9.0, 9.0, half), 0.4 * (trial % 3 - 1));
        b.is_gas = trial % 2 == 1;
        assert_near(box_share(&box, &b), clip_sheet(find_specimen("cube"), &b), 1e-8);
        if (trial < 4) {
            const ppic_polyhedron *cell = find_specimen(names[trial]);
            assert_near(cell_share(cell, &b), clip_sheet(cell, &b), 1e-7);
        }
    }
}

static void a_sheet_that_only_clips_a_corner_is_found(void **state)
{
    (void)state;
    random_stream stream = {28};
    for (int trial = 0; trial < 40; ++trial) {
        const double depth = random_log_uniform(&stream, 0.003, 0.05);
        const ppic_box box = {{-0.5, -0.5, -0.5}, {0.5, 0.5, 0.5}};
        body b = toss_body(&stream, make_body(BRICK, 9.0, 9.0, 0.3 * depth), 0.0);
        for (int i = 0; i < 3; ++i) {
            b.centre[i] = copysign(0.5, b.axes[2][i]) - depth * b.axes[2][i];
        }
        const double exact = clip_sheet(find_specimen("cube"), &b);
        assert_near(box_share(&box, &b), exact, 1e-4 * exact);
    }
}

static void a_thin_shell_is_the_difference_of_two_balls(void **state)
{
    (void)state;
    random_stream stream = {22};
    for (int trial = 0; trial < 16; ++trial) {
        const double radius = random_uniform(&stream, 3.0, 8.0);
        const double half = random_log_uniform(&stream, 0.001, 0.05);
        body b = toss_body(&stream, make_body(SHELL, radius, half, 0.0), 0.5);
        for (int i = 0; i < 3; ++i) {
            b.centre[i] -= radius * b.axes[0][i];
        }
        if (trial < 4) {
            /* Only a cap, which meets none of the survey's points, rises through the floor. */
            b = make_body(SHELL, radius, 0.001, 0.0);
            b.centre[0] = b.centre[1] = 0.25;
            b.centre[2] = 0.005 - radius;
        }
        b.is_gas = trial % 2 == 1;
        body balls[2] = {b, b};
        for (int n = 0; n < 2; ++n) {
            balls[n].form = BALL;
            balls[n].half[0] += n == 0 ? b.half[1] : -b.half[1];
        }
        assert_near(box_share(&unit_box, &b),
                    box_share(&unit_box, &balls[0]) - box_share(&unit_box, &balls[1]), 1e-7);
    }
}

static void rods_of_either_phase_keep_their_volume(void **state)
{
    (void)state;
    const double radii[] = {0.1, 0.025, 0.005};
    random_stream stream = {23};
    for (int trial = 0; trial < 3; ++trial) {
        const double r = radii[trial];
        body b = toss_body(&stream, make_body(ROD, r, 0.6, 0.0), 1.0);
        const double volume = PI * r * r * (1.2 + 4.0 / 3.0 * r);
        b.is_gas = trial == 1;
        assert_near(fill_grid(2, 0, &b), volume, smaller(2e-7, 1e-4 * volume));
    }
}

static void edges_and_corners_keep_their_volume_at_a_bounded_cost(void **state)
{
    (void)state;
    const body bodies[] = {make_body(BRICK, 0.3, 0.4, 0.5), make_body(BRICK, 0.5, 0.5, 0.025),
                           make_body(BRICK_DISTANCE, 0.01, 0.4, 0.6), make_body(CAN, 0.5, 0.4, 0)};
    random_stream stream = {24};
    for (int trial = 0; trial < 4; ++trial) {
        body b = toss_body(&stream, bodies[trial], 1.0);
        const double *h = b.half;
        b.is_gas = trial == 2;
        assert_near(fill_grid(2, 0, &b), h[0] * h[1] * (b.form == CAN ? 2 * PI * h[0] : 8 * h[2]),
                    5e-7);
        assert_true(b.call_count < 8 * 500000);
    }
    body b = toss_body(&stream, make_body(BRICK, 0.1, 0.05, 0.01), 0.0);
    b.centre[0] = b.centre[1] = b.centre[2] = 0.0;
    assert_near(cell_share(find_specimen("tet"), &b) * 1.125, 8.0 * 0.1 * 0.05 * 0.01, 2e-7);
}

static void edges_that_line_up_with_the_grid_cost_no_more(void **state)
{
    (void)state;
    /* Two faces have the same slope along two axes, so halving along the third flattens the edge.
     */
    const double axes[3][3] = {{2, 2, 1}, {-2, 1, 2}, {1, -2, 2}};
    body b = make_body(BRICK, 0.8, 0.9, 1.0);
    for (int n = 0; n < 9; ++n) {
        b.axes[n / 3][n % 3] = axes[n / 3][n % 3] / 3.0;
        b.centre[n % 3] = 1.9 + 0.15 * (n % 3);
    }
    assert_near(fill_grid(4, 0, &b), 8.0 * 0.8 * 0.9, 5e-7);
    assert_true(b.call_count < 4000000);
}

typedef struct body_pair {
    body bodies[2];
    bool is_union; /* Otherwise their intersection. */
} body_pair;

static double pair_function(const double point[3], void *context)
{
    body_pair *pair = context;
    const double first = body_function(point, &pair->bodies[0]);
    const double second = body_function(point, &pair->bodies[1]);
    return pair->is_union ? smaller(first, second) : larger(first, second);
}

static void two_features_in_one_cell_add_up_as_sets_do(void **state)
{
    (void)state;
    const body sheet = make_body(BRICK, 9.0, 9.0, 0.02);
    const body rod = make_body(ROD, 0.025, 9.0, 0.0);
    const body pool = make_body(BRICK, 9.0, 9.0, 3.0);
    const body drop = make_body(BALL, 3.0, 0.0, 0.0);
    const struct {
        body first, second;
        double shift[3]; /* Of the second, along the first's axes. */
    } cases[] = {{sheet, sheet, {0, 0, 0.1}}, {sheet, sheet, {0, 0, -0.3}},
                 {sheet, pool, {0, 0, 3.1}},  {rod, make_body(BRICK, 3.0, 9.0, 9.0), {3.3, 0, 0}},
                 {rod, pool, {0, 0, 3.0}},    {rod, rod, {0.2, 0.1, 0}},
                 {drop, drop, {0, 0, 6.02}}};
    random_stream stream = {27};
    for (size_t n = 0; n < sizeof cases / sizeof *cases; ++n) {
        body_pair pair = {{toss_body(&stream, cases[n].first, 0.5), cases[n].second}, false};
        body *b = pair.bodies;
        for (int i = 0; i < 3; ++i) {
            const double along[3] = {b[0].axes[0][i], b[0].axes[1][i], b[0].axes[2][i]};
            b[0].centre[i] -= b[0].form == BALL ? b[0].half[0] * along[2] : 0.0;
            b[1].centre[i] = b[0].centre[i] + dot(cases[n].shift, along);
        }
        memcpy(b[1].axes, b[0].axes, sizeof b[0].axes);
        const ppic_shape shape = {pair_function, &pair};
        double both = -1.0;
        double either = -1.0;
        assert_int_equal(ppic_shape_box_fraction(&unit_box, &shape, &both), PPIC_OK);
        pair.is_union = true;
        assert_int_equal(ppic_shape_box_fraction(&unit_box, &shape, &either), PPIC_OK);
        assert_near(either + both, box_share(&unit_box, b) + box_share(&unit_box, b + 1), 1e-6);
    }
}

static void a_brick_on_the_grid_lines_leaves_only_pure_cells(void **state)
{
    (void)state;
    body b = make_body(BRICK, 1.0, 1.0, 0.5);
    b.centre[0] = b.centre[1] = 1.0;
    b.centre[2] = 1.5;
    for (int trial = 0; trial < 2; ++trial) {
        b.is_gas = trial == 1;
        assert_true(fill_grid(3, 0, &b) == 4.0);
    }
}

static void a_plate_has_the_same_bits_on_any_split_and_in_one_box(void **state)
{
    (void)state;
    random_stream stream = {25};
    body b = toss_body(&stream, make_body(BRICK, 9.0, 0.5, 0.02), 1.0);
    fill_grid(2, 1, &b);
    for (int m = 0; m < 8; ++m) {
        const int at[3] = {m / 4, m / 2 % 2, m % 2};
        const ppic_box box = {{at[0], at[1], at[2]}, {at[0] + 1, at[1] + 1, at[2] + 1}};
        assert_true(values[at[0]][at[1]][at[2]] == box_share(&box, &b));
    }
}

static void a_function_in_floats_costs_no_more_than_one_in_doubles(void **state)
{
    (void)state;
    const body bodies[] = {make_body(BALL, 4.0, 0, 0), make_body(BALL, 40.0, 0, 0),
                           make_body(BRICK, 9.0, 9.0, 4.0), make_body(BRICK, 0.4, 9.0, 0.03)};
    random_stream stream = {26};
    long excess = 0;
    for (int trial = 0; trial < 16; ++trial) {
        const double place = trial < 8 ? 1.0 : 100.0;
        const ppic_box box = {{place, place, place}, {place + 1, place + 1, place + 1}};
        double vertices[24];
        ppic_polyhedron cell;
        assert_int_equal(ppic_make_box(&box, vertices, &cell), PPIC_OK);
        body exact = toss_body(&stream, bodies[trial % 4], place + 0.5);
        for (int i = 0; i < 3; ++i) {
            exact.centre[i] -= exact.half[exact.form == BALL ? 0 : 2] * exact.axes[2][i];
        }
        body rounded = exact;
        rounded.is_float = true;
        assert_near(box_share(&box, &rounded), box_share(&box, &exact), 1e-6 * place);
        if (trial < 3) {
            assert_near(cell_share(&cell, &rounded), cell_share(&cell, &exact), 1e-6 * place);
        }
        assert_true(rounded.call_count < 3 * exact.call_count);
        excess += rounded.call_count - exact.call_count;
    }
    assert_true(excess < 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sheet_or_gap_along_a_face_is_found_at_any_depth),
        cmocka_unit_test(a_sheet_or_gap_at_any_slant_is_exact_in_boxes_and_polyhedra),
        cmocka_unit_test(a_sheet_that_only_clips_a_corner_is_found),
        cmocka_unit_test(a_thin_shell_is_the_difference_of_two_balls),
        cmocka_unit_test(rods_of_either_phase_keep_their_volume),
        cmocka_unit_test(edges_and_corners_keep_their_volume_at_a_bounded_cost),
        cmocka_unit_test(edges_that_line_up_with_the_grid_cost_no_more),
        cmocka_unit_test(two_features_in_one_cell_add_up_as_sets_do),
        cmocka_unit_test(a_brick_on_the_grid_lines_leaves_only_pure_cells),
        cmocka_unit_test(a_plate_has_the_same_bits_on_any_split_and_in_one_box),
        cmocka_unit_test(a_function_in_floats_costs_no_more_than_one_in_doubles),
    };
    return run_with_traps(tests);
}

/* The contents of one cell: their moments, and the search that finds them from those. */
#include "contents/search.h"
#include "support/random.h"
#include "support/testing.h"

#include <float.h>
#include <math.h>

typedef struct unit_cube {
    cell_frame frame;
    flux_surface boundary;
    cell_shape shape;
} unit_cube;

static void open_cube(unit_cube *cube)
{
    assert_int_equal(ppic_frame_box((double[]){1.0, 1.0, 1.0}, 0U, -1, 0.0, &cube->frame), PPIC_OK);
    ppic_shape_box(&cube->frame, &cube->boundary);
    cube->shape = (cell_shape){&cube->frame, &cube->boundary, 1};
}

/* Turned at random, near the middle of the cube. */
static contents draw_contents(random_stream *stream, contents_kind kind)
{
    static const double usual[4][PARAMETERS] = {
        [HOLDS_SURFACE] = {0.05, 0.2, -0.1, -0.3, 0.1, 0.2},
        [HOLDS_FILM] = {0.06, 0.03, -0.02, 0.02, 0.1, -0.1, -0.2, 0.1, 0.15},
        [HOLDS_LENS] = {0.12, 0.02, -0.02, -1.0, 0.2, -1.5, 0.02, 0.1, -0.1},
        [HOLDS_THREAD] = {0.1, 4.0, 0.03, 0.1, 0.02, 0.1, -0.1, 0.2}};
    contents held = {.kind = kind};
    random_rotation(stream, held.axes);
    for (int i = 0; i < 3; i++) {
        held.origin[i] = random_uniform(stream, -0.2, 0.2);
    }
    for (int k = 0; k < PARAMETERS; k++) {
        held.p[k] = usual[kind][k] * random_uniform(stream, 0.7, 1.3);
    }
    return held;
}

/* Adds `sign` times what the cut of one cell finds below m + side t. */
static void add_plain_cut(const contents *held, double side, double sign, double moments[MOMENTS])
{
    static const ppic_box box = {{-0.5, -0.5, -0.5}, {0.5, 0.5, 0.5}};
    double middle[QUADRATIC_TERMS], half[QUADRATIC_TERMS], vertices[24], second[6];
    ppic_polyhedron cell;
    ppic_paraboloid surface;
    ppic_moments found;
    ppic_expand_contents(held, middle, half);
    for (int k = 0; k < QUADRATIC_TERMS; k++) {
        middle[k] += side * half[k];
    }
    assert_int_equal(ppic_make_box(&box, vertices, &cell), PPIC_OK);
    assert_int_equal(
        ppic_paraboloid_from_heights(held->origin, (const double *)held->axes, middle, &surface),
        PPIC_OK);
    assert_int_equal(ppic_clip_second_moments(&cell, &surface, &found, second), PPIC_OK);
    for (int k = 0; k < MOMENTS; k++) {
        moments[k] += sign * (k == 0 ? found.volume : k < 4 ? found.first[k - 1] : second[k - 4]);
    }
}

static void batched_moments_agree_with_the_cut_of_one_cell(void **state)
{
    (void)state;
    random_stream stream = {1};
    unit_cube cube;
    open_cube(&cube);
    for (int n = 0; n < 600; n++) {
        contents held = draw_contents(&stream, n % 3 == 0 ? HOLDS_FILM : HOLDS_SURFACE);
        double due[MOMENTS] = {0.0};
        contents_survey found;
        for (int k = 1; held.kind == HOLDS_SURFACE && k < QUADRATIC_TERMS; k++) {
            held.p[k] *= random_log_uniform(&stream, 1e-3, 20.0) * random_below(&stream, 3);
        }
        /* The film has no edge within the cube. */
        held.p[0] += held.kind == HOLDS_FILM ? 0.03 : 0.0;
        add_plain_cut(&held, 1.0, 1.0, due);
        if (held.kind == HOLDS_FILM) {
            add_plain_cut(&held, -1.0, -1.0, due);
        }
        for (int depth = VOLUME_AND_AREA; depth <= MOMENTS_AND_SHADOWS; depth++) {
            survey_in_cell(&cube.shape, &held, (survey_depth)depth, &found);
            for (int k = 0; k < (depth == VOLUME_AND_AREA ? 1 : MOMENTS); k++) {
                assert_near(found.moments[k], due[k], 1e-13);
            }
        }
    }
}

/* Raising a surface by one of its terms adds that term's integral over the shadow. */
static void shadows_are_the_slopes_of_the_volume(void **state)
{
    (void)state;
    const double step = 1e-5;
    random_stream stream = {2};
    unit_cube cube;
    open_cube(&cube);
    for (int n = 0; n < 100; n++) {
        const contents held = draw_contents(&stream, HOLDS_SURFACE);
        contents_survey found;
        survey_in_cell(&cube.shape, &held, MOMENTS_AND_SHADOWS, &found);
        for (int k = 0; k < QUADRATIC_TERMS; k++) {
            double change[MOMENTS] = {0.0};
            for (int sign = -1; sign <= 1; sign += 2) {
                contents moved = held;
                moved.p[k] += sign * step;
                add_plain_cut(&moved, 1.0, sign, change);
            }
            assert_near(found.shadows[UPPER][k], change[0] / (2.0 * step), 0.01 * found.area);
        }
    }
}

static void a_whole_lens_and_a_straight_thread_have_their_known_moments(void **state)
{
    (void)state;
    const double t = 0.1, a = 0.3, b = 0.2;
    const contents lens = {.axes = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
                           .p = {t, 0.0, 0.0, -t / (a * a), 0.0, -t / (b * b)},
                           .kind = HOLDS_LENS};
    const contents thread = {
        .axes = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, .p = {t, t / (b * b)}, .kind = HOLDS_THREAD};
    const double means[2][MOMENTS] = {
        {1.0, [4] = a * a / 6.0, [7] = b * b / 6.0, [9] = t * t / 6.0},
        {1.0, [4] = 1.0 / 12.0, [7] = b * b / 5.0, [9] = 8.0 * t * t / 35.0}};
    const double volumes[2] = {acos(-1.0) * a * b * t, 8.0 / 3.0 * b * t};
    unit_cube cube;
    open_cube(&cube);
    for (int n = 0; n < 2; n++) {
        contents_survey found;
        survey_in_cell(&cube.shape, n == 0 ? &lens : &thread, ALL_MOMENTS, &found);
        for (int k = 0; k < MOMENTS; k++) {
            assert_near(found.moments[k], volumes[n] * means[n][k], 1e-14);
        }
    }
}

static void a_search_recovers_each_kind_from_nearby(void **state)
{
    (void)state;
    random_stream stream = {3};
    int recovered[4] = {0};
    unit_cube cube;
    open_cube(&cube);
    for (int n = 0; n < 200; n++) {
        const contents held = draw_contents(&stream, (contents_kind)(n % 4));
        contents_survey wanted, first, last;
        search_start start = {.held = held};
        fitted_contents found;
        for (int k = 0; k < PARAMETERS; k++) {
            start.held.p[k] *= random_uniform(&stream, 0.7, 1.3);
            start.units[k] = 1.0 + fabs(held.p[k]);
        }
        survey_in_cell(&cube.shape, &held, ALL_MOMENTS, &wanted);
        survey_in_cell(&cube.shape, &start.held, ALL_MOMENTS, &first);
        assert_true(ppic_search_contents(&cube.shape, wanted.moments, &start, 12, DBL_MAX, &found));
        survey_in_cell(&cube.shape, &found.held, ALL_MOMENTS, &last);
        assert_near(last.moments[0], wanted.moments[0], 1e-14);
        const double misfit = sqrt(ppic_measure_misfit(&cube.shape, wanted.moments, last.moments));
        assert_near(sqrt(found.misfit), misfit, 1e-4 * wanted.moments[0]);
        assert_true(found.misfit < ppic_measure_misfit(&cube.shape, wanted.moments, first.moments));
        bool is_recovered = misfit < 1e-4 * wanted.moments[0];
        for (int k = 0; k < PARAMETERS; k++) {
            is_recovered &= fabs(found.held.p[k] - held.p[k]) < 0.01 * start.units[k];
        }
        recovered[held.kind] += is_recovered;
    }
    /* A search gives up where it gains little, since other kinds may do better. */
    for (int kind = 0; kind < 4; kind++) {
        assert_in_range(recovered[kind], 48, 50);
    }
}

static void packed_contents_come_back_or_are_refused(void **state)
{
    (void)state;
    random_stream stream = {4};
    double packed[CONTENTS_WIDTH];
    contents back;
    for (int n = 0; n < 8; n++) {
        contents held = draw_contents(&stream, (contents_kind)(n / 2));
        held.is_gas = n % 2 != 0;
        ppic_pack_contents(&held, packed);
        assert_int_equal(ppic_unpack_contents(packed, &back), PPIC_OK);
        assert_true(back.kind == held.kind && back.is_gas == held.is_gas);
        assert_memory_equal(back.p, held.p, sizeof held.p);
        assert_memory_equal(back.axes, held.axes, sizeof held.axes);
    }
    back.p[THREAD_K] = 0.0;
    ppic_pack_contents(&back, packed);
    assert_int_equal(ppic_unpack_contents(packed, &back), PPIC_CALLBACK_FAILED);
    packed[0] = NAN;
    assert_int_equal(ppic_unpack_contents(packed, &back), PPIC_NOT_FINITE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(batched_moments_agree_with_the_cut_of_one_cell),
        cmocka_unit_test(shadows_are_the_slopes_of_the_volume),
        cmocka_unit_test(a_whole_lens_and_a_straight_thread_have_their_known_moments),
        cmocka_unit_test(a_search_recovers_each_kind_from_nearby),
        cmocka_unit_test(packed_contents_come_back_or_are_refused)};
    return run_with_traps(tests);
}

/* The plain cut of src/clip/reference.c against exact values, and each kernel against it. */
#include "support/random.h"
#include "support/specimens.h"
#include "support/testing.h"

#include "clip/clip.h"
#include "clip/reference.h"

#include <math.h>
#include <stdlib.h>

typedef struct all_moments {
    ppic_moments moments;
    double second[6];
    double slope;
} all_moments;

/* About the world's origin, as the entry points give them. */
static all_moments cut_plainly(const reference_shape *shape, const ppic_paraboloid *surface)
{
    const cut_survey survey = ppic_survey_cut(&shape->bounds, surface);
    const central_moments liquid =
        ppic_clip_reference(&shape->cell, surface, &survey, ORDER_SECOND);
    const double *c = survey.centre;
    all_moments all = {.moments.volume = liquid.volume, .slope = liquid.slope};
    for (int i = 0, n = 0; i < 3; ++i) {
        all.moments.first[i] = liquid.first[i] + c[i] * liquid.volume;
        for (int j = i; j < 3; ++j) {
            all.second[n++] =
                liquid.second[i][j] + c[i] * liquid.first[j] + c[j] * all.moments.first[i];
        }
    }
    return all;
}

static void assert_moments_near(const ppic_moments *actual, const ppic_moments *expected,
                                const error_bounds *allowed)
{
    assert_near(actual->volume, expected->volume, allowed->volume);
    for (int i = 0; i < 3; ++i) {
        assert_near(actual->first[i], expected->first[i], allowed->first);
    }
}

static void the_plain_cut_matches_quad_precision(void **state)
{
    size_t count = 0;
    reference_case *cases = read_cases(*state, &count);
    for (const reference_case *known = cases; known < cases + count; ++known) {
        const error_bounds allowed = bound_errors(&known->shape->bounds, &known->surface);
        const all_moments plain = cut_plainly(known->shape, &known->surface);
        assert_moments_near(&plain.moments, &known->moments, &allowed);
        for (int i = 0; i < 6; ++i) {
            assert_near(plain.second[i], known->second[i], allowed.second);
        }
    }
    free(cases);
}

/* Gentle, strongly curved, or steep enough to leave the kernels. */
static ppic_paraboloid draw_surface(random_stream *stream, int trial)
{
    ppic_paraboloid surface =
        trial % 3 == 0 ? random_vof_surface(stream) : random_sweep_surface(stream);
    surface.a *= trial % 6 == 5 ? 40.0 : 1.0;
    surface.sx = trial % 2 == 0 ? random_uniform(stream, -1.0, 1.0) : 0.0;
    surface.sy = trial % 2 == 0 ? random_uniform(stream, -1.0, 1.0) : 0.0;
    /* Axes in single precision are valid, and the cut is exact for them as they are. */
    for (int n = 0; n < 9 && trial % 5 == 0; ++n) {
        surface.axes[n / 3][n % 3] = (float)surface.axes[n / 3][n % 3];
    }
    return surface;
}

/* The slope is no moment: its integrand is not 0 on the cut, so it feels a root's rounding. */
static void assert_cut_near(const volume_cut *cut, const all_moments *plain,
                            const error_bounds *allowed)
{
    assert_int_equal(cut->status, PPIC_OK);
    assert_near(cut->volume, plain->moments.volume, allowed->volume);
    assert_near(cut->slope, plain->slope, 1e-10);
}

static void the_polyhedron_kernels_agree_with_the_plain_cut(void **state)
{
    (void)state;
    random_stream stream = {11};
    for (int n = 0; n < PLAIN_SPECIMENS; ++n) {
        const reference_shape *shape = find_shape(specimen_names[n]);
        for (int trial = 0; trial < 1200 / shape->cell.face_count + 6; ++trial) {
            const ppic_paraboloid surface = draw_surface(&stream, trial);
            const error_bounds allowed = bound_errors(&shape->bounds, &surface);
            const all_moments plain = cut_plainly(shape, &surface);
            all_moments fast;
            assert_int_equal(ppic_clip(&shape->cell, &surface, &fast.moments), PPIC_OK);
            assert_moments_near(&fast.moments, &plain.moments, &allowed);
            assert_int_equal(
                ppic_clip_second_moments(&shape->cell, &surface, &fast.moments, fast.second),
                PPIC_OK);
            for (int i = 0; i < 6; ++i) {
                assert_near(fast.second[i], plain.second[i], allowed.second);
            }
            const volume_cut cut =
                ppic_cut_polyhedron_volume(&shape->cell, &shape->bounds, &surface);
            assert_cut_near(&cut, &plain, &allowed);
        }
    }
}

static void a_face_that_is_barely_warped_is_still_cut_as_its_fan(void **state)
{
    (void)state;
    random_stream stream = {13};
    for (int trial = 0; trial < 60; ++trial) {
        const ppic_box cube = {{-0.5, -0.5, -0.5}, {0.5, 0.5, 0.5}};
        double vertices[24];
        reference_shape shape = {.bounds = cube};
        assert_int_equal(ppic_make_box(&cube, vertices, &shape.cell), PPIC_OK);
        vertices[trial % 24] *= 1.0 - random_log_uniform(&stream, 1e-14, 1e-9);
        const ppic_paraboloid surface = random_vof_surface(&stream);
        const error_bounds allowed = bound_errors(&cube, &surface);
        const all_moments plain = cut_plainly(&shape, &surface);
        ppic_moments fast;
        assert_int_equal(ppic_clip(&shape.cell, &surface, &fast), PPIC_OK);
        assert_moments_near(&fast, &plain.moments, &allowed);
    }
}

static void the_box_kernels_agree_with_the_plain_cut(void **state)
{
    (void)state;
    enum { COUNT = 301 };
    static ppic_box boxes[COUNT];
    static ppic_paraboloid surfaces[COUNT];
    static ppic_moments batch[COUNT];
    static double volumes[COUNT];
    random_stream stream = {12};
    for (int n = 0; n < COUNT; ++n) {
        for (int i = 0; i < 3; ++i) {
            boxes[n].lo[i] = random_uniform(&stream, -0.7, -0.1);
            boxes[n].hi[i] = random_uniform(&stream, 0.1, 0.7);
        }
        surfaces[n] = draw_surface(&stream, n);
    }
    assert_int_equal(ppic_clip_boxes(COUNT, boxes, surfaces, batch), PPIC_OK);
    assert_int_equal(ppic_clip_box_volumes(COUNT, boxes, surfaces, volumes), PPIC_OK);
    for (int n = 0; n < COUNT; ++n) {
        double vertices[24];
        reference_shape shape = {.bounds = boxes[n]};
        assert_int_equal(ppic_make_box(&boxes[n], vertices, &shape.cell), PPIC_OK);
        const error_bounds allowed = bound_errors(&boxes[n], &surfaces[n]);
        const all_moments plain = cut_plainly(&shape, &surfaces[n]);
        ppic_moments single;
        assert_int_equal(ppic_clip_box(&boxes[n], &surfaces[n], &single), PPIC_OK);
        assert_moments_near(&single, &plain.moments, &allowed);
        assert_moments_near(&batch[n], &plain.moments, &allowed);
        assert_near(volumes[n], plain.moments.volume, allowed.volume);
        const volume_cut cut = ppic_cut_box_volume(&boxes[n], &surfaces[n]);
        assert_cut_near(&cut, &plain, &allowed);
        assert_near(cut.whole,
                    (boxes[n].hi[0] - boxes[n].lo[0]) * (boxes[n].hi[1] - boxes[n].lo[1]) *
                        (boxes[n].hi[2] - boxes[n].lo[2]),
                    allowed.volume);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(the_plain_cut_matches_quad_precision, "sweep"),
        cmocka_unit_test_prestate(the_plain_cut_matches_quad_precision, "vof"),
        cmocka_unit_test_prestate(the_plain_cut_matches_quad_precision, "graded"),
        cmocka_unit_test_prestate(the_plain_cut_matches_quad_precision, "degenerate"),
        cmocka_unit_test_prestate(the_plain_cut_matches_quad_precision, "hard"),
        cmocka_unit_test(the_polyhedron_kernels_agree_with_the_plain_cut),
        cmocka_unit_test(a_face_that_is_barely_warped_is_still_cut_as_its_fan),
        cmocka_unit_test(the_box_kernels_agree_with_the_plain_cut),
    };
    return run_with_traps(tests);
}

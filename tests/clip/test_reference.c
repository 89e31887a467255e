/* Every quad-precision case, through every entry point. */
#include "support/reference.h"
#include "support/testing.h"

#include <math.h>
#include <stdlib.h>

/* The worst error in a set, as a share of what is allowed. */
typedef struct scorecard {
    const char *set;
    size_t index;
    double worst[4];
} scorecard;

enum { VOLUME, FIRST, SECOND, SURFACE };

static void score(scorecard *card, int quantity, double actual, double expected, double allowed)
{
    const double share = fabs(actual - expected) / allowed;
    if (!(share <= 1.0)) {
        print_error("%s case %zu, quantity %d: %.17g, not %.17g (%.3g of the bound)\n", card->set,
                    card->index + 1, quantity, actual, expected, share);
    }
    card->worst[quantity] = isnan(share) ? HUGE_VAL : fmax(card->worst[quantity], share);
}

static void score_moments(scorecard *card, const reference_case *known, const ppic_moments *moments,
                          double volume_alone)
{
    const error_bounds allowed = bound_errors(&known->shape->bounds, &known->surface);
    score(card, VOLUME, moments->volume, known->moments.volume, allowed.volume);
    score(card, VOLUME, volume_alone, known->moments.volume, allowed.volume);
    for (int i = 0; i < 3; ++i) {
        score(card, FIRST, moments->first[i], known->moments.first[i], allowed.first);
    }
}

static void score_patch(scorecard *card, const reference_case *known, const ppic_patch *patch)
{
    const double length = bound_errors(&known->shape->bounds, &known->surface).length;
    if (!isnan(known->area)) {
        score(card, SURFACE, patch->area, known->area,
              1e-9 * (fabs(known->area) + length * length));
    }
    if (!isnan(known->curvature_integral)) {
        score(card, SURFACE, patch->curvature_integral, known->curvature_integral,
              1e-9 * (fabs(known->curvature_integral) + length));
    }
}

static void score_as_polyhedron(scorecard *card, const reference_case *known)
{
    const ppic_polyhedron *cell = &known->shape->cell;
    ppic_moments moments;
    double volume = 0.0;
    double second[6];
    ppic_patch patch;
    assert_int_equal(ppic_clip(cell, &known->surface, &moments), PPIC_OK);
    assert_int_equal(ppic_clip_volume(cell, &known->surface, &volume), PPIC_OK);
    score_moments(card, known, &moments, volume);
    assert_int_equal(ppic_clip_second_moments(cell, &known->surface, &moments, second), PPIC_OK);
    score_moments(card, known, &moments, volume);
    for (int i = 0; i < 6; ++i) {
        score(card, SECOND, second[i], known->second[i],
              bound_errors(&known->shape->bounds, &known->surface).second);
    }
    assert_int_equal(ppic_integrate_patch(cell, &known->surface, &patch), PPIC_OK);
    score_patch(card, known, &patch);
}

static void score_as_box(scorecard *card, const reference_case *known)
{
    const ppic_box *box = &known->shape->bounds;
    ppic_moments moments;
    double volume = 0.0;
    ppic_patch patch;
    assert_int_equal(ppic_clip_box(box, &known->surface, &moments), PPIC_OK);
    assert_int_equal(ppic_clip_box_volume(box, &known->surface, &volume), PPIC_OK);
    score_moments(card, known, &moments, volume);
    assert_int_equal(ppic_integrate_box_patch(box, &known->surface, &patch), PPIC_OK);
    score_patch(card, known, &patch);
}

static void score_as_batch(scorecard *card, const reference_case *cases, size_t count)
{
    ppic_box *boxes = test_calloc(count, sizeof *boxes);
    ppic_polyhedron *cells = test_calloc(count, sizeof *cells);
    ppic_paraboloid *surfaces = test_calloc(count, sizeof *surfaces);
    ppic_moments *moments = test_calloc(count, sizeof *moments);
    double *volumes = test_calloc(count, sizeof *volumes);
    for (size_t i = 0; i < count; ++i) {
        boxes[i] = cases[i].shape->bounds;
        cells[i] = cases[i].shape->cell;
        surfaces[i] = cases[i].surface;
    }
    assert_int_equal(ppic_clip_boxes(count, boxes, surfaces, moments), PPIC_OK);
    assert_int_equal(ppic_clip_box_volumes(count, boxes, surfaces, volumes), PPIC_OK);
    for (card->index = 0; card->index < count; ++card->index) {
        if (cases[card->index].shape->is_box) {
            score_moments(card, &cases[card->index], &moments[card->index], volumes[card->index]);
        }
    }
    assert_int_equal(ppic_clip_polyhedra(count, cells, surfaces, moments), PPIC_OK);
    for (card->index = 0; card->index < count; ++card->index) {
        const ppic_moments *liquid = &moments[card->index];
        score_moments(card, &cases[card->index], liquid, liquid->volume);
    }
    test_free(cells);
    test_free(boxes);
    test_free(surfaces);
    test_free(moments);
    test_free(volumes);
}

static void every_entry_point_stays_within_the_bounds(void **state)
{
    scorecard card = {*state, 0, {0.0, 0.0, 0.0, 0.0}};
    size_t count = 0;
    reference_case *cases = read_cases(card.set, &count);
    for (card.index = 0; card.index < count; ++card.index) {
        score_as_polyhedron(&card, &cases[card.index]);
        if (cases[card.index].shape->is_box) {
            score_as_box(&card, &cases[card.index]);
        }
    }
    score_as_batch(&card, cases, count);
    free(cases);
    print_message(
        "%s, worst share of the bound: volume %.2g, first %.2g, second %.2g, patch %.2g\n",
        card.set, card.worst[VOLUME], card.worst[FIRST], card.worst[SECOND], card.worst[SURFACE]);
    for (int quantity = VOLUME; quantity <= SURFACE; ++quantity) {
        assert_true(card.worst[quantity] <= 1.0);
    }
}

static void mean_volume_error_of_the_sweep_is_a_rounding(void **state)
{
    (void)state;
    size_t count = 0;
    reference_case *cases = read_cases("sweep", &count);
    double mean = 0.0;
    double batch_mean = 0.0;
    for (size_t i = 0; i < count; ++i) {
        ppic_moments moments;
        assert_int_equal(ppic_clip(&cases[i].shape->cell, &cases[i].surface, &moments), PPIC_OK);
        const double length = bound_errors(&cases[i].shape->bounds, &cases[i].surface).length;
        mean += fabs(moments.volume - cases[i].moments.volume) / pow(length, 3.0) / (double)count;
        assert_int_equal(ppic_clip_polyhedra(1, &cases[i].shape->cell, &cases[i].surface, &moments),
                         PPIC_OK);
        batch_mean +=
            fabs(moments.volume - cases[i].moments.volume) / pow(length, 3.0) / (double)count;
    }
    free(cases);
    print_message("sweep, mean volume error: %.2g, in a batch %.2g\n", mean, batch_mean);
    assert_true(mean <= 2e-16 && batch_mean <= 2e-16);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(every_entry_point_stays_within_the_bounds, "sweep"),
        cmocka_unit_test_prestate(every_entry_point_stays_within_the_bounds, "vof"),
        cmocka_unit_test_prestate(every_entry_point_stays_within_the_bounds, "graded"),
        cmocka_unit_test_prestate(every_entry_point_stays_within_the_bounds, "degenerate"),
        cmocka_unit_test_prestate(every_entry_point_stays_within_the_bounds, "hard"),
        cmocka_unit_test(mean_volume_error_of_the_sweep_is_a_rounding),
    };
    return run_with_traps(tests);
}

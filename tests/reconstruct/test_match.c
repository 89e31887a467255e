#include "geometry/vector.h"
#include "ppic.h"
#include "support/random.h"
#include "support/specimens.h"
#include "support/testing.h"

#include <math.h>

static const ppic_box cube = {{-0.5, -0.5, -0.5}, {0.5, 0.5, 0.5}};

typedef struct record {
    double worst_gap;
    int32_t matches, cuts, most_cuts;
} record;

static double cut_fraction(const ppic_polyhedron *cell, const ppic_paraboloid *surface)
{
    const ppic_plane far_above = {{0, 0, 1}, 1e9};
    ppic_moments whole = {.volume = 1.0};
    double volume = -1.0;
    if (cell == NULL) {
        assert_int_equal(ppic_clip_box_volume(&cube, surface, &volume), PPIC_OK);
    } else {
        assert_int_equal(ppic_clip_by_plane(cell, &far_above, &whole), PPIC_OK);
        assert_int_equal(ppic_clip_volume(cell, surface, &volume), PPIC_OK);
    }
    return volume / whole.volume;
}

/* A NULL cell is the cube, as a box. */
static void match(const ppic_polyhedron *cell, double fraction, ppic_match_options options,
                  ppic_paraboloid surface, record *r)
{
    const ppic_paraboloid start = surface;
    int32_t cuts = -1;
    options.cut_count = &cuts;
    assert_int_equal(cell == NULL ? ppic_match_box_volume(&cube, fraction, &options, &surface)
                                  : ppic_match_volume(cell, fraction, &options, &surface),
                     PPIC_OK);
    assert_memory_equal(surface.axes, start.axes, sizeof start - sizeof start.origin);
    r->worst_gap = larger(r->worst_gap, fabs(cut_fraction(cell, &surface) - fraction));
    r->most_cuts = cuts > r->most_cuts ? cuts : r->most_cuts;
    r->cuts += cuts;
    ++r->matches;
}

static void expect(const record *r, double gap, double mean_cuts)
{
    print_message("%d matches: worst gap %.2g, mean cuts %.2f, most cuts %d\n", (int)r->matches,
                  r->worst_gap, (double)r->cuts / r->matches, (int)r->most_cuts);
    assert_near(r->worst_gap, 0.0, gap);
    assert_true(r->cuts <= mean_cuts * r->matches);
}

static double random_fraction(random_stream *stream)
{
    static const double ends[] = {-1e-15, 0.0, 1e-14};
    const int kind = random_below(stream, 12);
    const double scarce = kind < 3   ? ends[kind]
                          : kind < 8 ? random_log_uniform(stream, 1e-14, 0.5)
                                     : random_uniform(stream, 0.0, 0.5);
    return random_below(stream, 2) == 0 ? scarce : 1.0 - scarce;
}

static void slide(ppic_paraboloid *surface, double shift)
{
    for (int axis = 0; axis < 3; ++axis) {
        surface->origin[axis] += shift * surface->axes[2][axis];
    }
}

static const ppic_match_options newton = {.search = PPIC_NEWTON};

static void every_fraction_is_matched_in_every_cell_from_any_offset(void **state)
{
    (void)state;
    random_stream stream = {14};
    record r = {0};
    for (int trial = 0; trial < 4000; ++trial) {
        ppic_paraboloid surface =
            trial / 7 % 2 == 0 ? random_vof_surface(&stream) : random_sweep_surface(&stream);
        slide(&surface,
              random_uniform(&stream, -1.0, 1.0) * random_log_uniform(&stream, 0.1, 1e14));
        const int shape = trial % 7;
        const ppic_polyhedron *cell = nth_specimen(shape);
        match(shape == 6 && trial > 200 ? NULL : cell, random_fraction(&stream), newton, surface,
              &r);
    }
    expect(&r, 1e-14, 12.0);
}

static void surfaces_along_the_grid_are_matched_from_the_furthest_offset(void **state)
{
    (void)state;
    random_stream stream = {15};
    record r = {0};
    for (int trial = 0; trial < 2000; ++trial) {
        const double bend = trial % 3 == 0 ? 0.0 : random_log_uniform(&stream, 1e-16, 1.0);
        const ppic_paraboloid surface = {{0.0, 0.25, trial % 2 == 0 ? 1e50 : -1e30},
                                         {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
                                         .a = bend,
                                         .b = bend * (random_below(&stream, 3) - 1)};
        match(NULL, random_fraction(&stream), newton, surface, &r);
    }
    expect(&r, 1e-14, 20.0);
}

static void few_cuts_follow_a_fit(void **state)
{
    (void)state;
    /* The fractions are those of a surface placed anywhere across the cell. A fit misses by up to
     * a hundredth of a cell. */
    random_stream stream = {16};
    record r = {0};
    while (r.matches < 4000) {
        ppic_paraboloid surface = random_vof_surface(&stream);
        slide(&surface, random_uniform(&stream, -1.5, 1.5));
        const double fraction = cut_fraction(NULL, &surface);
        if (fraction > PPIC_FRACTION_TOLERANCE && fraction < 1.0 - PPIC_FRACTION_TOLERANCE) {
            slide(&surface, random_uniform(&stream, -0.01, 0.01));
            match(NULL, fraction, newton, surface, &r);
        }
    }
    expect(&r, 1e-14, 4.0);
}

static void bisection_is_as_exact_and_a_tolerance_shortens_it(void **state)
{
    (void)state;
    random_stream stream = {17};
    record exact = {0};
    record loose = {0};
    for (int trial = 0; trial < 300; ++trial) {
        const ppic_paraboloid surface = random_vof_surface(&stream);
        const double fraction = random_uniform(&stream, 0.0, 1.0);
        ppic_match_options options = {.search = PPIC_BISECTION};
        match(NULL, fraction, options, surface, &exact);
        options.tolerance = 1e-4;
        match(NULL, fraction, options, surface, &loose);
    }
    expect(&exact, 1e-14, 55.0);
    expect(&loose, 1e-4, 15.0);
    assert_true(exact.cuts > 40 * exact.matches);
}

static void microns_thin_cells_and_distant_cells_are_matched_to_their_rounding(void **state)
{
    (void)state;
    const ppic_box boxes[] = {{{0, 0, 0}, {1e-6, 1e-6, 1e-6}},
                              {{0, 0, 0}, {1, 1e-3, 1}},
                              {{1e6, 1e6, 1e6}, {1e6 + 1, 1e6 + 1, 1e6 + 1}}};
    /* A cut is exact to 1e-15 of the longest side cubed, and the origin to its last bit. */
    const double gaps[] = {1e-14, 1e-12, 3e-10};
    random_stream stream = {18};
    for (int trial = 0; trial < 600; ++trial) {
        const ppic_box *box = &boxes[trial % 3];
        const double h = box->hi[0] - box->lo[0];
        ppic_paraboloid surface = random_vof_surface(&stream);
        for (int axis = 0; axis < 3; ++axis) {
            surface.origin[axis] =
                box->lo[axis] + (0.5 + surface.origin[axis]) * (box->hi[axis] - box->lo[axis]);
        }
        surface.a /= h;
        surface.b /= h;
        const double fraction = random_fraction(&stream);
        double volume = -1.0;
        assert_int_equal(ppic_match_box_volume(box, fraction, NULL, &surface), PPIC_OK);
        assert_int_equal(ppic_clip_box_volume(box, &surface, &volume), PPIC_OK);
        assert_near(volume / (h * h * (box->hi[1] - box->lo[1])), fraction, gaps[trial % 3]);
    }
}

static void bad_input_leaves_the_surface_alone(void **state)
{
    (void)state;
    random_stream stream = {19};
    const ppic_paraboloid start = random_vof_surface(&stream);
    const ppic_box flat = {{0, 0, 0}, {1, 0, 1}};
    const ppic_box remote = {{1e49, 1e49, 1e49}, {2e49, 2e49, 2e49}};
    const ppic_match_options options[] = {{.search = 2}, {.reserved = {1}}, {.tolerance = -1.0}};
    ppic_paraboloid s = start;
    assert_int_equal(ppic_match_volume(NULL, 0.5, NULL, &s), PPIC_NULL_POINTER);
    assert_int_equal(ppic_match_box_volume(&cube, 0.5, NULL, NULL), PPIC_NULL_POINTER);
    assert_int_equal(ppic_match_box_volume(&cube, 1.01, NULL, &s), PPIC_BAD_FRACTION);
    assert_int_equal(ppic_match_box_volume(&cube, NAN, NULL, &s), PPIC_NOT_FINITE);
    assert_int_equal(ppic_match_box_volume(&flat, 0.5, NULL, &s), PPIC_ZERO_VOLUME);
    assert_int_equal(ppic_match_box_volume(&remote, 0.5, NULL, &s), PPIC_OUT_OF_RANGE);
    for (int n = 0; n < 3; ++n) {
        assert_int_equal(ppic_match_box_volume(&cube, 0.5, &options[n], &s),
                         n < 2 ? PPIC_BAD_OPTION : PPIC_OUT_OF_RANGE);
    }
    assert_memory_equal(&s, &start, sizeof s);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_fraction_is_matched_in_every_cell_from_any_offset),
        cmocka_unit_test(surfaces_along_the_grid_are_matched_from_the_furthest_offset),
        cmocka_unit_test(few_cuts_follow_a_fit),
        cmocka_unit_test(bisection_is_as_exact_and_a_tolerance_shortens_it),
        cmocka_unit_test(microns_thin_cells_and_distant_cells_are_matched_to_their_rounding),
        cmocka_unit_test(bad_input_leaves_the_surface_alone),
    };
    return run_with_traps(tests);
}

/* Features at and below the size of a cell, carried through a periodic box with each fit. */
#include "support/flow_rig.h"
#include "support/testing.h"

#include <math.h>

enum { CELLS = 12, STEPS = 4 };

/* Lengths are in cells. */
typedef struct feature {
    double diameter;  /* Of each drop, or 0 for a sheet. */
    double gap;       /* Between two drops, or 0 for one. */
    double thickness; /* Of the sheet. */
    double normal[3]; /* Of the sheet, or from drop to drop. Whole numbers, for a period of 1. */
} feature;

/* Over all the mixed cells of all the steps. */
typedef struct census {
    double area, fallen_area;
    double curvature_integral; /* In units of the cell. */
    double largest_curvature;
} census;

static double feature_level(const double point[3], void *context)
{
    const feature *shape = context;
    const double centre[3] = {0.513, 0.493, 0.46};
    const double *normal = shape->normal;
    const double length = hypot(hypot(normal[0], normal[1]), normal[2]);
    double phase = 0.0;
    double square = 0.0;
    for (int axis = 0; axis < 3; ++axis) {
        phase += normal[axis] * (point[axis] - centre[axis]);
        square += pow(CELLS * (point[axis] - centre[axis]), 2.0);
    }
    if (shape->diameter == 0.0) {
        return fabs(phase - round(phase)) * CELLS / length - 0.5 * shape->thickness;
    }
    const double reach = shape->gap > 0.0 ? 0.5 * (shape->diameter + shape->gap) : 0.0;
    const double along = fabs(phase) * CELLS / length;
    return sqrt(fabs(square - 2.0 * along * reach + reach * reach)) - 0.5 * shape->diameter;
}

static double exact_volume(const feature *shape)
{
    const double *normal = shape->normal;
    if (shape->diameter == 0.0) {
        return shape->thickness / CELLS * hypot(hypot(normal[0], normal[1]), normal[2]);
    }
    return (shape->gap > 0.0 ? 2.0 : 1.0) * acos(-1.0) / 6.0 * pow(shape->diameter / CELLS, 3.0);
}

static void inspect_interface(const flow_rig *rig, const int32_t cell[3], census *tally)
{
    const double half = 0.5 / CELLS;
    const ppic_box box = {{-half, -half, -half}, {half, half, half}};
    ppic_interface found;
    ppic_patch patch;
    double volume = 0.0;
    assert_int_equal(ppic_get_interface(rig->workspace, cell, &found), PPIC_OK);
    assert_int_equal(ppic_clip_box_volume(&box, &found.surface, &volume), PPIC_OK);
    assert_int_equal(ppic_integrate_box_patch(&box, &found.surface, &patch), PPIC_OK);
    assert_near(volume / box_volume(&box), *rig_value(&rig->fraction, cell), 1e-13);
    assert_true(isfinite(found.curvature));
    assert_true(found.fell_back == 0.0 || found.fell_back == 1.0);
    if (found.fell_back == 1.0) {
        assert_true(found.surface.a == 0.0 && found.surface.b == 0.0);
        tally->fallen_area += patch.area;
    }
    tally->area += patch.area;
    tally->curvature_integral += patch.area * found.curvature / CELLS;
    tally->largest_curvature = fmax(tally->largest_curvature, fabs(found.curvature) / CELLS);
}

static void take_census(flow_rig *rig, census *tally)
{
    const int32_t *cells = NULL;
    size_t count = 0;
    assert_int_equal(
        ppic_reconstruct(rig->workspace, &rig->block, &rig->fraction, &rig->options.fit), PPIC_OK);
    assert_int_equal(ppic_list_mixed_cells(rig->workspace, &cells, &count), PPIC_OK);
    assert_true(count > 0);
    for (size_t n = 0; n < count; ++n) {
        inspect_interface(rig, cells + 3 * n, tally);
    }
}

/* Asserts that the volume stays, the fractions are bounded and every interface is sound. */
static census carry(void **state, ppic_method method, feature shape)
{
    const double velocity[3] = {1.0, 0.67, -0.31};
    const ppic_shape body = {feature_level, &shape};
    flow_rig *rig = create_cube_rig(state, CELLS, 0.0, PPIC_SIDE_PERIODIC);
    rig->options.fit.method = (int32_t)method;
    assert_int_equal(ppic_fill_fractions(rig->workspace, &rig->block, &body, &rig->fraction),
                     PPIC_OK);
    assert_int_equal(ppic_fill_ghosts(&rig->block, &rig->options.sides, &rig->fraction), PPIC_OK);
    set_uniform_flow(rig, velocity, 0.45);
    const double volume = rig_liquid(rig);
    assert_near(volume, exact_volume(&shape), 1e-3 * volume);
    census tally = {0};
    for (int step = 0; step < STEPS; ++step) {
        take_census(rig, &tally);
        advance_rig(rig, 1);
        assert_near(rig_liquid(rig), volume, 1e-13 * volume);
    }
    destroy_rig(rig);
    assert_true(tally.largest_curvature < 10.0);
    return tally;
}

static const ppic_method fits[2] = {PPIC_REFINED, PPIC_JIBBEN};

static double mean_curvature(census tally)
{
    return tally.curvature_integral / tally.area;
}

static void a_drop_one_cell_across_keeps_its_volume_and_is_flagged(void **state)
{
    for (int n = 0; n < 2; ++n) {
        const census tally = carry(state, fits[n], (feature){.diameter = 1.0, .normal = {1}});
        assert_true(tally.fallen_area > 0.9 * tally.area);
    }
}

static void drops_two_to_four_cells_across_keep_their_volume_and_are_mostly_fitted(void **state)
{
    for (int n = 0; n < 2; ++n) {
        for (int cells = 2; cells <= 4; ++cells) {
            const census tally = carry(state, fits[n], (feature){.diameter = cells, .normal = {1}});
            const double exact = 4.0 / cells;
            assert_true(tally.fallen_area < (cells == 2 ? 0.3 : 0.01) * tally.area);
            assert_near(mean_curvature(tally), exact, 0.7 / cells * exact);
        }
    }
}

static void sheets_thinner_than_a_cell_keep_their_volume_and_stay_flat(void **state)
{
    const feature sheets[3] = {{.thickness = 0.1, .normal = {0, 0, 1}},
                               {.thickness = 0.3, .normal = {1, 0, 1}},
                               {.thickness = 0.8, .normal = {1, 1, 1}}};
    for (int n = 0; n < 6; ++n) {
        assert_near(mean_curvature(carry(state, fits[n % 2], sheets[n / 2])), 0.0, 0.05);
    }
}

static void drops_about_to_touch_keep_their_volume_and_curvature(void **state)
{
    const feature pairs[2] = {{.diameter = 5.0, .gap = 0.1, .normal = {1, 0, 0}},
                              {.diameter = 5.0, .gap = 0.7, .normal = {3, 2, 1}}};
    for (int n = 0; n < 4; ++n) {
        assert_near(mean_curvature(carry(state, fits[n % 2], pairs[n / 2])), 4.0 / 5.0, 0.16);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_BOTH_SCHEMES(a_drop_one_cell_across_keeps_its_volume_and_is_flagged),
        WITH_BOTH_SCHEMES(drops_two_to_four_cells_across_keep_their_volume_and_are_mostly_fitted),
        WITH_BOTH_SCHEMES(sheets_thinner_than_a_cell_keep_their_volume_and_stay_flat),
        WITH_BOTH_SCHEMES(drops_about_to_touch_keep_their_volume_and_curvature),
    };
    return run_with_traps(tests);
}

/* What a step says that cells hold, and when films break. */
#include "support/moment_rig.h"
#include "support/testing.h"

#include <math.h>

static step_rig *create_still(rig_plan plan, rig_body body, ppic_axisymmetry axisymmetry)
{
    plan.sides = PPIC_SIDE_WALL;
    plan.scheme = PPIC_UNSPLIT;
    plan.method = PPIC_HIGH_ORDER;
    step_rig *rig = create_moment_rig(plan);
    rig->flow->block.axisymmetry = axisymmetry;
    fill_rig_body(rig, body);
    return rig;
}

/* The share of the thin phase that lies in cells of a kind, and their mean size. */
static double weigh_kind(const step_rig *rig, int kind, double *size)
{
    double all = 0.0, found = 1e-300;
    *size = 0.0;
    FOR_CELLS(cell, rig->flow->block.lo, rig->flow->block.hi)
    {
        const double fraction = *rig_value(&rig->flow->fraction, cell);
        const double volume = (kind < 0 ? 1.0 - fraction : fraction) * rig_volume(rig, cell);
        all += volume;
        if (*rig_value(&rig->moments.kind, cell) == kind) {
            found += volume;
            *size += volume * *rig_value(&rig->moments.size, cell);
        }
    }
    *size /= found * rig->flow->plan.unit;
    return found / all;
}

typedef struct thin_case {
    int32_t cells[3];
    rig_body body;
    ppic_contents kind;
    ppic_axisymmetry axisymmetry;
} thin_case;

static void kind_and_size_describe_thin_bodies(void **state)
{
    (void)state;
    static const thin_case cases[] = {
        {{5, 5, 5},
         {{0.5, 0.47, 0.5}, 0.0, 0.03, ROUND_PLANE, {0.36, 0.48, 0.8}, false},
         PPIC_FILM,
         0},
        {{3, 3, 3},
         {{0.5, 0.47, 0.52}, 0.04, 0.0, ROUND_LINE, {0.36, 0.48, 0.8}, false},
         PPIC_THREAD,
         0},
        {{5, 5, 5}, {{0.44, 0.47, 0.52}, .radius = 0.05}, PPIC_BEAD, 0},
        {{10, 1, 10}, {{0.5, 0.0, 0.47}, .radius = 0.3, .thickness = 0.02}, PPIC_FILM, 0},
        {{1, 5, 5}, {{0.0, 0.47, 0.52}, .radius = 0.03}, PPIC_BEAD, 0},
        {{10, 10, 1},
         {{0.47, 0.0, 0.0}, .radius = 0.3, .thickness = 0.02},
         PPIC_FILM,
         PPIC_ABOUT_X},
        {{5, 5, 1}, {{0.47, 0.52, 0.0}, .radius = 0.03}, PPIC_BEAD, PPIC_ABOUT_Y},
    };
    for (size_t n = 0; n < 2 * sizeof cases / sizeof *cases; n++) {
        const thin_case *given = &cases[n / 2];
        const bool is_stretched = n % 2 != 0;
        rig_body body = given->body;
        body.is_gas = n % 3 == 0;
        const rig_plan plan = {{given->cells[0], given->cells[1], given->cells[2]},
                               .stretch = is_stretched ? -0.4 : 0.0,
                               .unit = is_stretched ? 1e-6 : 1.0};
        step_rig *rig = create_still(plan, body, given->axisymmetry);
        take_steps(rig, 1);
        double size = 0.0;
        const double share = weigh_kind(rig, (body.is_gas ? -1 : 1) * (int)given->kind, &size);
        /* Where only one side of a film passes through a cell, that holds a surface. */
        assert_near(share, 1.0, given->kind == PPIC_FILM ? 0.15 : 0.01);
        assert_near(size / (given->kind == PPIC_FILM ? body.thickness : body.radius), 1.0, 0.02);
        destroy_step_rig(rig);
    }
}

static void films_break_below_the_given_thickness(void **state)
{
    (void)state;
    /* In cells: the film's thickness, the limit, and whether it breaks. */
    static const double cases[][3] = {{0.02, 0.0, 1.0},  {0.1, 0.0, 0.0},   {0.1, 0.2, 1.0},
                                      {0.02, 0.01, 0.0}, {0.02, -1.0, 0.0}, {1e-4, -1.0, 0.0}};
    for (size_t n = 0; n < 4 * sizeof cases / sizeof *cases; n++) {
        const double *given = cases[n / 4];
        const bool is_3d = n % 4 >= 2;
        const rig_body film = {{0.5, 0.47, 0.5},  0.0,       given[0] / 5.0, ROUND_PLANE,
                               {0.28, 0.96, 0.0}, n % 2 != 0};
        step_rig *rig =
            create_still((rig_plan){.cells = {5, 5, is_3d ? 3 : 1}}, film, PPIC_NO_AXIS);
        rig->moments.breaking_thickness = given[1] / 5.0;
        take_steps(rig, 1);
        double size = 0.0;
        const int kind = given[2] != 0.0 ? PPIC_BEAD : PPIC_FILM;
        assert_near(weigh_kind(rig, film.is_gas ? -kind : kind, &size), 1.0, 1e-12);
        /* A bead that a side of its cell cuts is then taken for a surface. */
        set_vortex_flow(rig->flow, true, 1e-3);
        take_sound_steps(rig, 2);
        assert_near(weigh_kind(rig, film.is_gas ? -PPIC_FILM : PPIC_FILM, &size), 1.0 - given[2],
                    0.01);
        destroy_step_rig(rig);
    }
}

static void a_step_of_no_length_finds_moments_from_fractions(void **state)
{
    (void)state;
    for (int n = 0; n < 3; n++) {
        const rig_plan plan = {{8, 8, n == 0 ? 8 : 1}, .stretch = 0.2};
        const rig_body ball = {{0.47, n == 2 ? 0.0 : 0.52, 0.5}, .radius = 0.33, .is_gas = n == 1};
        const ppic_axisymmetry axisymmetry = n == 2 ? PPIC_ABOUT_X : PPIC_NO_AXIS;
        step_rig *exact = create_still(plan, ball, axisymmetry);
        step_rig *rig = create_still(plan, ball, axisymmetry);
        FOR_CELLS(cell, rig->flow->block.lo, rig->flow->block.hi)
        {
            set_rig_moments(rig, cell, (double[10]){*rig_value(&rig->flow->fraction, cell)});
        }
        take_steps(rig, 1);
        double misses[10] = {0.0}, sizes[10] = {0.0};
        FOR_CELLS(cell, rig->flow->block.lo, rig->flow->block.hi)
        {
            double found[10], due[10];
            get_rig_moments(rig, cell, found);
            get_rig_moments(exact, cell, due);
            assert_near(found[0], due[0], 0.0);
            assert_near(*rig_value(&rig->moments.kind, cell),
                        fmin(due[0], 1.0 - due[0]) > PPIC_FRACTION_TOLERANCE, 0.0);
            for (int k = 1; k < 10; k++) {
                misses[k] += fabs(found[k] - due[k]);
                sizes[k] += fabs(due[k]);
            }
        }
        for (int k = 1; k < 10; k++) {
            assert_near(misses[k], 0.0, 0.01 * sizes[k]);
        }
        destroy_step_rig(rig);
        destroy_step_rig(exact);
    }
}

/* It fills over half of the cells around, and leaves gas in two corners of some. */
static void a_thick_film_breaks_into_beads_of_its_own_phase(void **state)
{
    (void)state;
    const rig_body film = {{0.5, 0.52, 0.49},
                           .thickness = 1.3 / 6.0,
                           .core = ROUND_PLANE,
                           .direction = {0.6, 0.64, 0.48}};
    step_rig *rig = create_still((rig_plan){.cells = {6, 6, 6}}, film, PPIC_NO_AXIS);
    rig->moments.breaking_thickness = 1.0;
    set_vortex_flow(rig->flow, true, 0.0);
    take_steps(rig, 1);
    assert_int_equal(count_kind(rig, -PPIC_BEAD), 0);
    assert_true(count_kind(rig, PPIC_BEAD) > 0);
    destroy_step_rig(rig);
}

static void the_smallest_bead_is_no_debris(void **state)
{
    (void)state;
    const rig_body bead = {{0.4, 0.45, 0.35}, .radius = 0.005};
    step_rig *rig = create_still((rig_plan){.cells = {4, 4, 4}}, bead, PPIC_NO_AXIS);
    const double volume = sum_rig(rig, NULL);
    set_vortex_flow(rig->flow, true, 0.01);
    take_steps(rig, 1);
    assert_near(sum_rig(rig, NULL) / volume, 1.0, 1e-13);
    assert_int_equal(count_kind(rig, PPIC_BEAD), 1);
    destroy_step_rig(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(kind_and_size_describe_thin_bodies),
        cmocka_unit_test(films_break_below_the_given_thickness),
        cmocka_unit_test(a_thick_film_breaks_into_beads_of_its_own_phase),
        cmocka_unit_test(the_smallest_bead_is_no_debris),
        cmocka_unit_test(a_step_of_no_length_finds_moments_from_fractions)};
    return run_with_traps(tests);
}

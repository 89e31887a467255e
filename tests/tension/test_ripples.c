/* Under tension, moments keep what is thin, but no ripple within the cells of a resolved surface.
 */
#include "support/moment_rig.h"
#include "support/testing.h"

#include <math.h>

enum { SIDE = 16, STEPS = 6 };

static step_rig *stir(rig_body body, bool has_moments, double tension)
{
    step_rig *rig = create_moment_rig((rig_plan){{SIDE, SIDE, 1},
                                                 .sides = PPIC_SIDE_WALL,
                                                 .scheme = PPIC_UNSPLIT,
                                                 .method = PPIC_HIGH_ORDER});
    rig->moments.breaking_thickness = -1.0;
    rig->options.keeps_debris = 1;
    add_rig_tension(rig, tension);
    set_vortex_flow(rig->flow, true, 0.2 / SIDE);
    fill_rig_body(rig, body);
    rig->options.moments = has_moments ? rig->options.moments : NULL;
    take_steps(rig, STEPS);
    return rig;
}

/* The largest between their fractions. Destroys both. */
static double find_gap(step_rig *one, step_rig *other)
{
    double gap = 0.0;
    FOR_CELLS(cell, one->flow->block.lo, one->flow->block.hi)
    {
        gap = fmax(gap, fabs(*rig_value(&one->fields.fraction, cell) -
                             *rig_value(&other->fields.fraction, cell)));
    }
    destroy_step_rig(one);
    destroy_step_rig(other);
    return gap;
}

static void a_resolved_drop_moves_as_it_would_without_moments(void **state)
{
    (void)state;
    for (int is_gas = 0; is_gas < 2; ++is_gas) {
        const rig_body drop = {{0.51, 0.55, 0.5}, 0.31, .is_gas = is_gas};
        const double by_moments = find_gap(stir(drop, true, 0.0), stir(drop, false, 0.0));
        assert_true(by_moments > 1e-3);
        assert_near(find_gap(stir(drop, true, 1.0), stir(drop, false, 1.0)), 0.0,
                    0.02 * by_moments);
    }
}

static void a_film_moves_as_it_would_without_tension(void **state)
{
    (void)state;
    static const double thicknesses[] = {0.1, 0.5, 0.9};
    for (int n = 0; n < 6; ++n) {
        const rig_body film = {{0.51, 0.55, 0.5}, 0.31, thicknesses[n / 2] / SIDE, .is_gas = n % 2};
        assert_near(find_gap(stir(film, true, 1.0), stir(film, true, 0.0)), 0.0, 1e-3);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_resolved_drop_moves_as_it_would_without_moments),
        cmocka_unit_test(a_film_moves_as_it_would_without_tension),
    };
    return run_with_traps(tests);
}

/* Calls read no value beyond those that ppic.h names, and refuse blocks too large to index. */
#include "support/solver_cycle.h"
#include "support/testing.h"

static const double CENTRE[3] = {0.1, 0.9, 0.05};

/* The ball crosses the block's sides, so its ghosts matter. */
static solver start_corner_ball(void **state, ppic_fit_options fit)
{
    const double velocity[3] = {0.7, -1.0, 0.4};
    flow_rig *rig = create_cube_rig(state, 6, 0.1, PPIC_SIDE_PERIODIC);
    rig->options.fit = fit;
    fill_rig_ball(rig, CENTRE, 0.35);
    set_uniform_flow(rig, velocity, 0.3);
    return start_solver(rig);
}

/* Beyond the cells `layers` out, or beyond their faces across `face_axis`. */
static void poison_field(const flow_rig *rig, const ppic_field *field, int32_t layers,
                         int face_axis)
{
    const int32_t end = rig->block.hi[0] + RIG_GHOSTS;
    const int32_t lo[3] = {-RIG_GHOSTS, -RIG_GHOSTS, -RIG_GHOSTS}, hi[3] = {end, end, end};
    FOR_CELLS(cell, lo, hi)
    {
        for (int axis = 0; axis < 3; ++axis) {
            if (cell[axis] < -layers ||
                cell[axis] >= rig->block.hi[axis] + layers + (axis == face_axis)) {
                *rig_value(field, cell) = signalling_nan();
            }
        }
    }
}

typedef struct reach {
    int32_t fraction, nodes, velocity;
} reach;

static void poison(flow_rig *rig, reach layers)
{
    poison_field(rig, &rig->fraction, layers.fraction, -1);
    for (int axis = 0; axis < 3; ++axis) {
        poison_field(rig, &rig->flow.velocity[axis], layers.velocity, axis);
        for (int n = 0; n < RIG_GHOSTS - layers.nodes; ++n) {
            rig->nodes[axis][n] = signalling_nan();
            rig->nodes[axis][rig->block.hi[axis] + 2 * RIG_GHOSTS - n] = signalling_nan();
        }
    }
}

static void assert_same_cells(const solver *host, const ppic_field *first, const ppic_field *second)
{
    assert_near(largest_difference(host->rig, first, second), 0.0, 0.0);
}

static void finish(const solver *first, const solver *second)
{
    destroy_rig(first->rig);
    destroy_rig(second->rig);
}

static const struct {
    ppic_fit_options fit;
    int32_t radius;
} fits[] = {{{.method = PPIC_PLIC}, 0},
            {{.method = PPIC_REFINED, .radius = 1}, 1},
            {{.method = PPIC_REFINED, .radius = 2}, 2},
            {{.method = PPIC_JIBBEN}, 2}};

enum { FITS = sizeof fits / sizeof *fits };

static void a_step_reads_only_its_stated_layers(void **state)
{
    for (int n = 0; n < FITS; ++n) {
        const solver clean = start_corner_ball(state, fits[n].fit);
        const solver poisoned = start_corner_ball(state, fits[n].fit);
        const int32_t layers = fits[n].radius + 2;
        poison(poisoned.rig, (reach){layers, layers, clean.rig->options.scheme == PPIC_UNSPLIT});
        assert_int_equal(run_stage(&clean, CYCLE_ADVECT), PPIC_OK);
        assert_int_equal(run_stage(&poisoned, CYCLE_ADVECT), PPIC_OK);
        assert_same_cells(&clean, &clean.rig->fraction, &poisoned.rig->fraction);
        assert_same_cells(&clean, &clean.fluxes.first[1][2], &poisoned.fluxes.first[1][2]);
        finish(&clean, &poisoned);
    }
}

static void fluxes_and_their_update_read_only_their_stated_layers(void **state)
{
    const solver clean = start_corner_ball(state, fits[1].fit);
    const solver poisoned = start_corner_ball(state, fits[1].fit);
    const int32_t is_unsplit = clean.rig->options.scheme == PPIC_UNSPLIT;
    const reach before[3] = {{3, 3, RIG_GHOSTS}, {1, 1 + is_unsplit, is_unsplit}, {0, 0, 0}};
    for (int stage = CYCLE_RECONSTRUCT; stage <= CYCLE_APPLY; ++stage) {
        poison(poisoned.rig, before[stage - CYCLE_RECONSTRUCT]);
        poison_field(poisoned.rig, &poisoned.swept, 0, -1);
        assert_int_equal(run_stage(&clean, (cycle_stage)stage), PPIC_OK);
        assert_int_equal(run_stage(&poisoned, (cycle_stage)stage), PPIC_OK);
    }
    assert_same_cells(&clean, &clean.swept, &poisoned.swept);
    assert_true(largest_difference(clean.rig, &clean.swept, &clean.rig->fraction) > 0.1);
    finish(&clean, &poisoned);
}

static void reconstruct_and_measure(const solver *host, int32_t poison_beyond)
{
    flow_rig *rig = host->rig;
    poison(rig, (reach){poison_beyond, poison_beyond, 0});
    assert_int_equal(
        ppic_reconstruct(rig->workspace, &rig->block, &rig->fraction, &rig->options.fit), PPIC_OK);
    poison(rig, (reach){0, poison_beyond == RIG_GHOSTS ? RIG_GHOSTS : 0, 0});
    assert_int_equal(
        ppic_measure_interfaces(rig->workspace, &rig->block, &host->curvature, &host->area),
        PPIC_OK);
}

static void reconstruction_and_measuring_read_only_their_stated_layers(void **state)
{
    for (int n = 0; n < FITS; ++n) {
        const solver clean = start_corner_ball(state, fits[n].fit);
        const solver poisoned = start_corner_ball(state, fits[n].fit);
        reconstruct_and_measure(&clean, RIG_GHOSTS);
        reconstruct_and_measure(&poisoned, fits[n].radius + 1);
        assert_true(have_same_fields(&clean, &poisoned));
        finish(&clean, &poisoned);
    }
}

static void forces_read_one_layer(void **state)
{
    const solver clean = start_corner_ball(state, fits[1].fit);
    const solver poisoned = start_corner_ball(state, fits[1].fit);
    for (int stage = 0; stage <= CYCLE_FORCES; ++stage) {
        if (stage == CYCLE_FORCES) {
            poison(poisoned.rig, (reach){1, 1, 0});
        }
        assert_int_equal(run_stage(&clean, (cycle_stage)stage), PPIC_OK);
        assert_int_equal(run_stage(&poisoned, (cycle_stage)stage), PPIC_OK);
    }
    for (int axis = 0; axis < 3; ++axis) {
        assert_true(have_same_bits(clean.rig, &clean.force[axis], &poisoned.force[axis]));
    }
    finish(&clean, &poisoned);
}

/* The arrays are tiny, so any look at them before the refusal would be far out of bounds. */
static void a_block_too_large_to_index_is_refused_at_once(void **state)
{
    static const int32_t ends[3][2] = {{0, 1300}, {-2000000000, 2000000000}, {0, 1 << 22}};
    const solver host = start_corner_ball(state, fits[1].fit);
    flow_rig *rig = host.rig;
    for (int n = 0; n < 3; ++n) {
        for (int axis = 0; axis < 3; ++axis) {
            rig->block.lo[axis] = ends[n][0];
            rig->block.hi[axis] = ends[n][1];
        }
        for (int stage = 0; stage < CYCLE_STAGES; ++stage) {
            assert_int_equal(run_stage(&host, (cycle_stage)stage), PPIC_TOO_LARGE);
        }
        assert_int_equal(ppic_fill_ghosts(&rig->block, &rig->options.sides, &rig->fraction),
                         PPIC_TOO_LARGE);
    }
    assert_true(ppic_workspace_bytes(rig->workspace) < 10000);
    destroy_rig(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_BOTH_SCHEMES(a_step_reads_only_its_stated_layers),
        WITH_BOTH_SCHEMES(fluxes_and_their_update_read_only_their_stated_layers),
        cmocka_unit_test_prestate(reconstruction_and_measuring_read_only_their_stated_layers,
                                  both_schemes),
        cmocka_unit_test_prestate(forces_read_one_layer, both_schemes),
        WITH_BOTH_SCHEMES(a_block_too_large_to_index_is_refused_at_once),
    };
    return run_with_traps(tests);
}

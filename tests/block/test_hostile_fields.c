/* Fields and grids that have broken other libraries, through every stage of a solver's step. */
#include "support/random.h"
#include "support/solver_cycle.h"
#include "support/testing.h"

#include <math.h>

enum { SIDE = 6, METHODS = 4 };

typedef double (*pattern)(const int32_t cell[3], random_stream *stream);

static double uniform_half(const int32_t cell[3], random_stream *stream)
{
    (void)cell;
    (void)stream;
    return 0.5;
}

static double chessboard(const int32_t cell[3], random_stream *stream)
{
    (void)stream;
    return (cell[0] + cell[1] + cell[2]) % 2 == 0 ? 0.25 : 0.75;
}

static double lone_wisp_and_bubble(const int32_t cell[3], random_stream *stream)
{
    (void)stream;
    const double trace = cell[0] == 2 && cell[1] == 2 && cell[2] % 3 == 1 ? 1e-10 : 0.0;
    return cell[2] < 3 ? trace : 1.0 - trace;
}

static double just_out_of_bounds(const int32_t cell[3], random_stream *stream)
{
    return cell[0] == 3 ? random_uniform(stream, 0.0, 1.0) : cell[0] < 3 ? -1e-15 : 1.0 + 1e-15;
}

static double noise(const int32_t cell[3], random_stream *stream)
{
    (void)cell;
    return random_uniform(stream, 0.0, 1.0);
}

static double brick_on_grid_planes(const int32_t cell[3], random_stream *stream)
{
    (void)stream;
    return cell[0] / 3 == 0 && cell[1] / 2 == 1 && cell[2] > 1 ? 1.0 : 0.0;
}

/* The fractions that the stored surfaces cut off are the cells' own. */
static void assert_surfaces_hold_the_fractions(const flow_rig *rig)
{
    const int32_t *cells = NULL;
    size_t count = 0;
    assert_int_equal(
        ppic_reconstruct(rig->workspace, &rig->block, &rig->fraction, &rig->options.fit), PPIC_OK);
    assert_int_equal(ppic_list_mixed_cells(rig->workspace, &cells, &count), PPIC_OK);
    for (const int32_t *cell = cells; count > 0; --count, cell += 3) {
        ppic_interface found;
        ppic_box box = rig_cell(rig, cell);
        double volume = 0.0;
        for (int axis = 0; axis < 3; ++axis) {
            box.hi[axis] = 0.5 * (box.hi[axis] - box.lo[axis]);
            box.lo[axis] = -box.hi[axis];
        }
        assert_int_equal(ppic_get_interface(rig->workspace, cell, &found), PPIC_OK);
        assert_int_equal(ppic_clip_box_volume(&box, &found.surface, &volume), PPIC_OK);
        assert_near(volume / box_volume(&box), *rig_value(&rig->fraction, cell), 1e-13);
    }
}

static void assert_steps_soundly(flow_rig *rig)
{
    const double liquid = rig_liquid(rig);
    const solver host = start_solver(rig);
    assert_surfaces_hold_the_fractions(rig);
    assert_int_equal(run_cycle(&host), PPIC_OK);
    advance_rig(rig, 1);
    assert_near(rig_liquid(rig) / liquid, 1.0, 1e-13);
    assert_surfaces_hold_the_fractions(rig);
    FOR_CELLS(cell, rig->block.lo, rig->block.hi)
    {
        assert_true(isfinite(*rig_value(&host.force[0], cell)));
    }
    destroy_rig(rig);
}

static void rough_fields_keep_their_volume_and_bounds(void **state)
{
    static const pattern patterns[] = {uniform_half,       chessboard, lone_wisp_and_bubble,
                                       just_out_of_bounds, noise,      brick_on_grid_planes};
    random_stream stream = {6};
    for (size_t n = 0; n < METHODS * sizeof patterns / sizeof *patterns; ++n) {
        flow_rig *rig = create_cube_rig(state, SIDE, 0.0, PPIC_SIDE_PERIODIC);
        rig->options.fit.method = (int32_t)(n % METHODS);
        FOR_CELLS(cell, rig->block.lo, rig->block.hi)
        {
            *rig_value(&rig->fraction, cell) = patterns[n / METHODS](cell, &stream);
        }
        assert_int_equal(ppic_fill_ghosts(&rig->block, &rig->options.sides, &rig->fraction),
                         PPIC_OK);
        set_swirling_flow(rig, 0.25);
        assert_steps_soundly(rig);
    }
}

static void a_drop_that_just_touches_a_wall_keeps_its_volume(void **state)
{
    static const double gaps[3] = {0.0, 1e-9, -1e-3};
    for (int n = 0; n < 3; ++n) {
        const double centre[3] = {0.5, 0.5, 0.25 + gaps[n]};
        flow_rig *rig = create_cube_rig(state, 8, 0.0, PPIC_SIDE_WALL);
        fill_rig_ball(rig, centre, 0.25);
        set_swirling_flow(rig, 0.25);
        assert_steps_soundly(rig);
    }
}

/* The same fractions and Courant numbers, on nodes scaled along each axis and then moved. */
static solver start_mapped_ball(void **state, const double scales[3], double shift)
{
    static const double centre[3] = {0.52, 0.47, 0.44};
    const double velocity[3] = {scales[0], 0.6 * scales[1], -0.3 * scales[2]};
    flow_rig *rig = create_cube_rig(state, 8, 0.0, PPIC_SIDE_PERIODIC);
    fill_rig_ball(rig, centre, 0.35);
    for (int axis = 0; axis < 3; ++axis) {
        for (int n = 0; n <= 8 + 2 * RIG_GHOSTS; ++n) {
            rig->nodes[axis][n] = (rig->nodes[axis][n] + shift) * scales[axis];
        }
    }
    set_uniform_flow(rig, velocity, 0.4);
    return start_solver(rig);
}

static void units_and_distance_change_results_only_as_they_round_the_nodes(void **state)
{
    static const struct {
        double unit, shift, tolerance;
    } maps[] = {{1e-6, 0.0, 1e-10}, {1e3, 0.0, 1e-10}, {1.0, 131072.0, 0.0}, {1e-6, 125e3, 1e-7}};
    const double ones[3] = {1.0, 1.0, 1.0};
    const solver plain = start_mapped_ball(state, ones, 0.0);
    assert_int_equal(run_cycle(&plain), PPIC_OK);
    for (size_t n = 0; n < sizeof maps / sizeof *maps; ++n) {
        const double unit = maps[n].unit, scales[3] = {unit, unit, unit};
        const solver mapped = start_mapped_ball(state, scales, maps[n].shift);
        assert_int_equal(run_cycle(&mapped), PPIC_OK);
        assert_near(largest_difference(plain.rig, &plain.rig->fraction, &mapped.rig->fraction), 0.0,
                    maps[n].tolerance);
        FOR_CELLS(cell, plain.rig->block.lo, plain.rig->block.hi)
        {
            assert_near(*rig_value(&mapped.force[1], cell) * unit * unit,
                        *rig_value(&plain.force[1], cell), 1e3 * maps[n].tolerance);
        }
        destroy_rig(mapped.rig);
    }
    destroy_rig(plain.rig);
}

static void cells_of_aspect_ratio_1000_keep_volume_and_bounds(void **state)
{
    static const double shapes[2][3] = {{1.0, 1e-3, 1.0}, {1e-3, 1e-3, 1.0}};
    for (int n = 0; n < 2; ++n) {
        const solver host = start_mapped_ball(state, shapes[n], 0.0);
        const double liquid = rig_liquid(host.rig);
        assert_int_equal(run_cycle(&host), PPIC_OK);
        advance_rig(host.rig, 3);
        assert_near(rig_liquid(host.rig) / liquid, 1.0, 1e-13);
        assert_surfaces_hold_the_fractions(host.rig);
        destroy_rig(host.rig);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_BOTH_SCHEMES(rough_fields_keep_their_volume_and_bounds),
        WITH_BOTH_SCHEMES(a_drop_that_just_touches_a_wall_keeps_its_volume),
        WITH_BOTH_SCHEMES(units_and_distance_change_results_only_as_they_round_the_nodes),
        WITH_BOTH_SCHEMES(cells_of_aspect_ratio_1000_keep_volume_and_bounds),
    };
    return run_with_traps(tests);
}

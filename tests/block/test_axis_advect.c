/* Moving the liquid where cells are rings. */
#include "support/flow_rig.h"
#include "support/ring_grid.h"
#include "support/testing.h"

#include <math.h>
#include <string.h>

typedef struct ring_run {
    ring_grid *grid;
    ppic_flow flow;
    ppic_advect_options options;
    ppic_field start;
} ring_run;

static const ring_body sphere = {{0.513, 0.0}, {0.25, 0.25}};

static ring_run start_run(void **state, ppic_axisymmetry axis, int32_t cells, double stretch)
{
    ring_run run = {.grid = create_ring_grid(axis, cells, stretch)};
    run.flow.velocity[0] = add_ring_field(run.grid);
    run.flow.velocity[1] = add_ring_field(run.grid);
    run.options.scheme = (int32_t) * (const ppic_scheme *)*state;
    run.options.sides = run.grid->sides;
    run.start = add_ring_field(run.grid);
    fill_ring_body(run.grid, sphere);
    copy_ring_field(run.grid, &run.grid->fraction, &run.start);
    return run;
}

/* Stokes's stream function: a drift along the axis, and a strain that is strongest on it. */
static double stream(const ring_grid *grid, const int32_t vertex[3], double drift, double strain)
{
    const double r = grid->block.nodes[grid->radial][vertex[grid->radial]];
    const double z = grid->block.nodes[grid->axial][vertex[grid->axial]];
    return 0.5 * r * r * (drift + strain * (1.0 - r) * (1.0 - r) * sin(2.0 * RING_PI * z));
}

static void set_flow(ring_run *run, double drift, double strain)
{
    const ring_grid *grid = run->grid;
    const int32_t faces[3] = {grid->block.hi[0] + 1, grid->block.hi[1] + 1, 1};
    FOR_CELLS(cell, grid->block.lo, faces)
    {
        int32_t ahead[3] = {cell[0], cell[1], 0}, beside[3] = {cell[0], cell[1], 0};
        ++ahead[grid->axial];
        ++beside[grid->radial];
        const double *r = grid->block.nodes[grid->radial] + cell[grid->radial];
        const double *z = grid->block.nodes[grid->axial] + cell[grid->axial];
        const double here = stream(grid, cell, drift, strain);
        *ring_value(&run->flow.velocity[grid->axial], cell) =
            (stream(grid, beside, drift, strain) - here) / (0.5 * (r[1] + r[0]) * (r[1] - r[0]));
        *ring_value(&run->flow.velocity[grid->radial], cell) =
            r[0] > 0.0 ? (here - stream(grid, ahead, drift, strain)) / (r[0] * (z[1] - z[0])) : 0.0;
    }
    assert_int_equal(ppic_fill_velocity_ghosts(&grid->block, &grid->sides, run->flow.velocity),
                     PPIC_OK);
}

static void advance(ring_run *run, int steps, const ppic_fluxes *fluxes)
{
    ring_grid *grid = run->grid;
    for (int step = 0; step < steps; ++step, ++run->options.step_index) {
        assert_int_equal(ppic_advect(grid->workspace, &grid->block, &run->flow, &run->options,
                                     &grid->fraction, fluxes),
                         PPIC_OK);
        FOR_CELLS(cell, grid->block.lo, grid->block.hi)
        {
            assert_near(*ring_value(&grid->fraction, cell), 0.5, 0.5 + 1e-12);
        }
    }
}

/* As a share of the liquid. */
static double misplaced_volume(const ring_run *run)
{
    double sum = 0.0;
    FOR_CELLS(cell, run->grid->block.lo, run->grid->block.hi)
    {
        sum += fabs(*ring_value(&run->grid->fraction, cell) - *ring_value(&run->start, cell)) *
               ring_volume(run->grid, cell);
    }
    return sum / ring_liquid(run->grid);
}

static void a_sphere_carried_along_the_axis_comes_back(void **state)
{
    static const double most_errors[4] = {1e-3, 1e-2, 2e-2, 1e-3};
    for (int32_t method = 0; method < 4; ++method) {
        ring_run run = start_run(state, method % 2 == 0 ? PPIC_ABOUT_X : PPIC_ABOUT_Y, 24, 0.0);
        const double volume = ring_liquid(run.grid);
        run.options.fit.method = method;
        run.flow.time_step = 1.0 / 60.0;
        set_flow(&run, method < 2 ? 1.0 : -1.0, 0.0);
        advance(&run, 60, NULL);
        assert_near(ring_liquid(run.grid) / volume, 1.0, 1e-13);
        assert_near(misplaced_volume(&run), 0.0, most_errors[method]);
        destroy_ring_grid(run.grid);
    }
}

static void a_strained_sphere_comes_back(void **state)
{
    for (int32_t n = 0; n < 4; ++n) {
        ring_run run =
            start_run(state, n % 2 == 0 ? PPIC_ABOUT_X : PPIC_ABOUT_Y, 32, n < 2 ? 0.0 : 0.3);
        const double volume = ring_liquid(run.grid), strain = n == 0 || n == 3 ? 1.0 : -1.0;
        run.options.fit.method = n < 2 ? PPIC_REFINED : PPIC_HIGH_ORDER;
        run.flow.time_step = (run.options.scheme == PPIC_SPLIT ? 0.3 : 0.6) / 32.0;
        const int steps = run.options.scheme == PPIC_SPLIT ? 20 : 10;
        set_flow(&run, 0.0, strain);
        advance(&run, steps, NULL);
        assert_true(misplaced_volume(&run) > 0.3);
        assert_near(ring_liquid(run.grid) / volume, 1.0, 1e-13);
        set_flow(&run, 0.0, -strain);
        advance(&run, steps, NULL);
        assert_near(ring_liquid(run.grid) / volume, 1.0, 1e-13);
        assert_near(misplaced_volume(&run), 0.0, 5e-3);
        destroy_ring_grid(run.grid);
    }
}

static void a_body_torn_into_threads_and_sheets_keeps_its_volume(void **state)
{
    for (int sign = -1; sign <= 1; sign += 2) {
        ring_run run = start_run(state, PPIC_ABOUT_X, 16, 0.0);
        const double volume = ring_liquid(run.grid);
        run.flow.time_step = (run.options.scheme == PPIC_SPLIT ? 0.35 : 0.7) / 16.0;
        set_flow(&run, 0.3, sign);
        advance(&run, 150, NULL);
        assert_near(ring_liquid(run.grid) / volume, 1.0, 1e-13);
        destroy_ring_grid(run.grid);
    }
}

static ppic_fluxes add_fluxes(ring_grid *grid)
{
    ppic_fluxes fluxes = {.volume = {add_ring_field(grid), add_ring_field(grid)}};
    for (int n = 0; n < 4; ++n) {
        fluxes.first[n / 2][n % 2] = add_ring_field(grid);
    }
    return fluxes;
}

static void fluxes_are_the_volumes_that_leave_and_enter_rings(void **state)
{
    ring_run run = start_run(state, PPIC_ABOUT_Y, 16, 0.3);
    const ring_grid *grid = run.grid;
    const ppic_fluxes fluxes = add_fluxes(run.grid);
    run.flow.time_step = 0.2 / 16.0;
    set_flow(&run, 0.4, 1.0);
    advance(&run, 1, &fluxes);
    const ppic_field with_moments = add_ring_field(run.grid);
    copy_ring_field(grid, &grid->fraction, &with_moments);
    copy_ring_field(grid, &run.start, &grid->fraction);
    run.options.step_index = 0;
    advance(&run, 1, NULL);
    FOR_CELLS(cell, grid->block.lo, grid->block.hi)
    {
        double inflow = 0.0;
        for (int axis = 0; axis < 2; ++axis) {
            const double *low = ring_value(&fluxes.volume[axis], cell);
            inflow += low[0] - low[fluxes.volume[axis].stride[axis]];
        }
        const double now = *ring_value(&grid->fraction, cell);
        assert_near(now - *ring_value(&run.start, cell), inflow / ring_volume(grid, cell), 1e-13);
        assert_near(now, *ring_value(&with_moments, cell), 0.0);
    }
    destroy_ring_grid(run.grid);
}

/* A slab across the axis, from a cylinder's end and from its side. */
static void first_moments_are_those_of_rings(void **state)
{
    ring_run run = start_run(state, PPIC_ABOUT_X, 8, 0.0);
    const ring_grid *grid = run.grid;
    const ppic_fluxes fluxes = add_fluxes(run.grid);
    const double h = 1.0 / 8.0, depth = 0.4 * h, radius = 2.6 * h;
    FOR_CELLS(cell, grid->block.lo, grid->block.hi)
    {
        *ring_value(&grid->fraction, cell) = cell[1] == 2 ? (2.6 * 2.6 - 4.0) / 5.0 : cell[1] < 2;
    }
    assert_int_equal(ppic_fill_ghosts(&grid->block, &grid->sides, &grid->fraction), PPIC_OK);
    run.flow.time_step = depth;
    set_flow(&run, 1.0, 0.0);
    advance(&run, 1, &fluxes);
    for (int32_t j = 0; j < 3; ++j) {
        const int32_t face[3] = {3, j, 0};
        const double inner = j * h, outer = fmin((j + 1) * h, radius);
        const double volume = RING_PI * (outer * outer - inner * inner) * depth;
        const double about_axis = 2.0 / 3.0 * RING_PI * (pow(outer, 3) - pow(inner, 3)) * depth;
        assert_near(*ring_value(&fluxes.volume[0], face), volume, 1e-15);
        assert_near(*ring_value(&fluxes.first[0][0], face), -0.5 * depth * volume, 1e-16);
        assert_near(*ring_value(&fluxes.first[0][1], face), about_axis - (j + 0.5) * h * volume,
                    1e-16);
    }
    destroy_ring_grid(run.grid);
}

/* One sweep in four parts, each of which reconstructs the layer round it that is not beyond the
 * axis. */
static void sweep_in_parts(const ring_run *run, ppic_sweep sweep, const ppic_field *next)
{
    const ring_grid *grid = run->grid;
    copy_ring_field(grid, &grid->fraction, next);
    for (int n = 0; n < 4; ++n) {
        ppic_block part = grid->block;
        (n % 2 == 0 ? part.hi : part.lo)[0] = 6;
        (n / 2 == 0 ? part.hi : part.lo)[1] = 2;
        ppic_block wider = part;
        for (int axis = 0; axis < 2; ++axis) {
            wider.lo[axis] -= wider.lo[axis] > 0;
            wider.hi[axis] += wider.hi[axis] < grid->block.hi[axis];
        }
        assert_int_equal(ppic_reconstruct(grid->workspace, &wider, &grid->fraction, NULL), PPIC_OK);
        assert_int_equal(
            ppic_compute_fluxes(grid->workspace, &part, &run->flow, sweep, &grid->fraction, NULL),
            PPIC_OK);
        assert_int_equal(ppic_apply_fluxes(grid->workspace, &part, &run->flow, &run->start, next),
                         PPIC_OK);
    }
    copy_ring_field(grid, next, &grid->fraction);
    assert_int_equal(ppic_fill_ghosts(&grid->block, &grid->sides, &grid->fraction), PPIC_OK);
}

static void stages_on_the_parts_of_a_grid_give_the_bits_of_a_whole_step(void **state)
{
    ring_run run = start_run(state, PPIC_ABOUT_X, 16, 0.3);
    const ring_grid *grid = run.grid;
    const ppic_field whole = add_ring_field(run.grid), next = add_ring_field(run.grid);
    run.flow.time_step = 0.2 / 16.0;
    set_flow(&run, 0.4, 1.0);
    advance(&run, 1, NULL);
    copy_ring_field(grid, &grid->fraction, &whole);
    copy_ring_field(grid, &run.start, &grid->fraction);
    if (run.options.scheme == PPIC_SPLIT) {
        sweep_in_parts(&run, PPIC_SWEEP_X, &next);
        sweep_in_parts(&run, PPIC_SWEEP_Y, &next);
    } else {
        sweep_in_parts(&run, PPIC_SWEEP_UNSPLIT, &next);
    }
    FOR_CELLS(cell, grid->block.lo, grid->block.hi)
    {
        assert_near(*ring_value(&grid->fraction, cell), *ring_value(&whole, cell), 0.0);
    }
    assert_true(misplaced_volume(&run) > 0.01);
    destroy_ring_grid(run.grid);
}

static void an_inflow_brings_its_share_of_the_pipe(void **state)
{
    ring_run run = start_run(state, PPIC_ABOUT_X, 12, 0.0);
    ring_grid *grid = run.grid;
    const double volume = ring_liquid(grid);
    grid->sides.kind[0][0] = PPIC_SIDE_INFLOW;
    grid->sides.kind[0][1] = PPIC_SIDE_OUTFLOW;
    grid->sides.inflow[0][0] = 0.3;
    run.options.sides = grid->sides;
    assert_int_equal(ppic_fill_ghosts(&grid->block, &grid->sides, &grid->fraction), PPIC_OK);
    run.flow.time_step = 0.03;
    set_flow(&run, 1.0, 0.0);
    advance(&run, 3, NULL);
    assert_near(ring_liquid(grid) - volume, 0.3 * RING_PI * 0.09, 1e-14);
    destroy_ring_grid(grid);
}

static void what_rings_cannot_have_gets_a_status(void **state)
{
    ring_run run = start_run(state, PPIC_ABOUT_X, 12, 0.0);
    ring_grid *grid = run.grid;
    run.flow.time_step = 0.03;
    set_flow(&run, 1.0, 0.0);
    run.options.sides.kind[1][0] = run.options.sides.kind[1][1] = PPIC_SIDE_PERIODIC;
    assert_int_equal(
        ppic_advect(grid->workspace, &grid->block, &run.flow, &run.options, &grid->fraction, NULL),
        PPIC_BAD_OPTION);

    const int32_t cell[3] = {3, 0, 0};
    const double centre[3] = {0.0, 0.0, 0.0};
    ppic_interface tilted = {.plane = {{0.1, 0.1, 1.0}, 0.0}};
    assert_int_equal(ppic_paraboloid_from_plane(&tilted.plane, centre, &tilted.surface), PPIC_OK);
    assert_int_equal(ppic_reconstruct(grid->workspace, &grid->block, &grid->fraction, NULL),
                     PPIC_OK);
    assert_int_equal(ppic_set_interface(grid->workspace, cell, &tilted), PPIC_OK);
    const ppic_sweep sweep = run.options.scheme == PPIC_SPLIT ? PPIC_SWEEP_X : PPIC_SWEEP_UNSPLIT;
    assert_int_equal(
        ppic_compute_fluxes(grid->workspace, &grid->block, &run.flow, sweep, &grid->fraction, NULL),
        PPIC_BAD_AXES);
    destroy_ring_grid(grid);
}

static void debris_is_counted_in_volumes_of_rings(void **state)
{
    (void)state;
    ring_grid *grid = create_ring_grid(PPIC_ABOUT_Y, 8, 0.3);
    const int32_t speck[3] = {5, 2, 0};
    double removed[2];
    *ring_value(&grid->fraction, speck) = 1e-5;
    assert_int_equal(
        ppic_remove_debris(grid->workspace, &grid->block, 1e-4, &grid->fraction, removed), PPIC_OK);
    assert_near(removed[0] / ring_volume(grid, speck), 1e-5, 1e-19);
    destroy_ring_grid(grid);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_BOTH_SCHEMES(a_sphere_carried_along_the_axis_comes_back),
        WITH_BOTH_SCHEMES(a_strained_sphere_comes_back),
        WITH_BOTH_SCHEMES(a_body_torn_into_threads_and_sheets_keeps_its_volume),
        WITH_BOTH_SCHEMES(fluxes_are_the_volumes_that_leave_and_enter_rings),
        WITH_BOTH_SCHEMES(first_moments_are_those_of_rings),
        WITH_BOTH_SCHEMES(stages_on_the_parts_of_a_grid_give_the_bits_of_a_whole_step),
        WITH_BOTH_SCHEMES(an_inflow_brings_its_share_of_the_pipe),
        WITH_BOTH_SCHEMES(what_rings_cannot_have_gets_a_status),
        cmocka_unit_test(debris_is_counted_in_volumes_of_rings)};
    return run_with_traps(tests);
}

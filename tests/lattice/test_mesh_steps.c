/* ppic_mesh_step, and what meshes share with blocks. */
#include "lattice/shapes.h"
#include "support/team.h"

#include <math.h>
#include <string.h>

enum { MOST_CELLS = 6 * 512, MOST_FACES = 3 * MOST_CELLS };

typedef struct mesh_run {
    lattice *cells;
    ppic_tracer tracer;
    ppic_step_report report;
    int32_t picked[MOST_CELLS];
    double values[MOST_CELLS], fluxes[MOST_FACES], forces[MOST_FACES];
} mesh_run;

static ppic_status step_mesh(void *context, int rank, ppic_step_options options)
{
    mesh_run *run = (mesh_run *)context + rank;
    lattice *cells = run->cells;
    const ppic_mesh_flow flow = {cells->fluxes, .time_step = cells->time_step};
    const ppic_step_arrays arrays = {
        cells->fractions, NULL, run->fluxes, run->forces, cells->curvatures, .areas = cells->areas};
    run->tracer.values = (ppic_field){run->values, {1, 0, 0}};
    options.tracers = &run->tracer;
    options.tracer_count = 1;
    options.tension = 1.0;
    return ppic_mesh_step(cells->mesh, &flow, &options, &arrays, &run->report);
}

static ppic_status step_alone(mesh_run *run)
{
    return step_mesh(run, 0, (ppic_step_options){.tension = 1.0});
}

/* It is 0 on the sides of a box of 8 cells. */
static void swirl(const double p[3], const void *context, double potential[3])
{
    (void)context;
    potential[0] = potential[1] = 0.0;
    potential[2] = p[0] * (8.0 - p[0]) * p[1] * (8.0 - p[1]);
}

static void start_run(const lattice_plan *plan, mesh_run *run)
{
    lattice *cells = run->cells = create_lattice(plan);
    ball body = {{4.3, plan->has_axis ? 0.0 : 3.1, 2.2}, 2.6, plan->cells[2] > 1 ? 3 : 2};
    fill_lattice(cells, ball_level, &body);
    for (int32_t n = 0; n < cells->count; ++n) {
        run->values[n] = 1.0 + cells->middles[n][0];
    }
}

static double sum_mesh(const mesh_run *run, bool of_tracer)
{
    double sum = 0.0;
    for (int32_t n = 0; n < run->cells->count; ++n) {
        sum +=
            run->cells->fractions[n] * run->cells->volumes[n] * (of_tracer ? run->values[n] : 1.0);
    }
    return sum;
}

static void copy_ghosts(void *context, ppic_halo *const *halos)
{
    const mesh_run *runs = context;
    const ptrdiff_t width = halos[0]->width;
    for (int rank = 0; rank < 2; ++rank) {
        int32_t places[MOST_CELLS];
        for (int32_t n = 0; n < runs[1 - rank].cells->plan.owned_count; ++n) {
            places[runs[1 - rank].picked[n]] = n;
        }
        for (int32_t n = runs[rank].cells->plan.owned_count; n < runs[rank].cells->count; ++n) {
            memcpy(halos[rank]->values + n * width,
                   halos[1 - rank]->values + places[runs[rank].picked[n]] * width,
                   (size_t)width * sizeof(double));
        }
    }
}

static void start_part(const mesh_run *whole, int rank, mesh_run *part)
{
    lattice_plan plan = whole->cells->plan;
    plan.picked = part->picked;
    for (int are_ghosts = 0; are_ghosts < 2; ++are_ghosts) {
        plan.owned_count = plan.picked_count;
        for (int32_t n = 0; n < whole->cells->count; ++n) {
            const int32_t column = n / (plan.route == ON_TETRAHEDRA ? 6 : 1) % 8;
            const int32_t depth = rank == 0 ? column - 3 : 4 - column;
            if ((depth > 0) == are_ghosts && depth <= 2) {
                part->picked[plan.picked_count++] = n;
            }
        }
    }
    start_run(&plan, part);
    set_lattice_flow(part->cells, swirl, NULL, 1.0);
    part->cells->time_step = whole->cells->time_step;
}

static void long_steps_keep_the_totals_and_agree_on_two_ranks(void **state)
{
    (void)state;
    static mesh_run whole, parts[2];
    for (int n = 0; n < 3; ++n) {
        lattice_plan plan =
            plan_lattice(n == 0 ? ON_TETRAHEDRA : ON_HEXAHEDRA, 8, 8, n == 2 ? 1 : 4);
        plan.shake = n == 1 ? 0.15 : 0.0;
        plan.angles[2][0] = n == 1 ? 70.0 : 0.0;
        start_run(&plan, &whole);
        set_lattice_flow(whole.cells, swirl, NULL, n == 0 ? 5.0 : 1.9);
        start_part(&whole, 0, &parts[0]);
        start_part(&whole, 1, &parts[1]);
        double totals[2] = {sum_mesh(&whole, false), sum_mesh(&whole, true)};
        assert_ok(step_alone(&whole));
        assert_true(whole.report.substeps > 1);
        assert_near((sum_mesh(&whole, false) + whole.report.debris[0] - whole.report.debris[1]) /
                        totals[0],
                    1.0, 1e-13);
        assert_near((sum_mesh(&whole, true) + whole.tracer.lost) / totals[1], 1.0, 1e-12);
        run_sound_team(&(team_plan){2, step_mesh, copy_ghosts, parts},
                       &(ppic_step_options){.tension = 1.0});
        for (int rank = 0; rank < 2; ++rank) {
            for (int32_t k = 0; k < parts[rank].cells->count; ++k) {
                const int32_t cell = parts[rank].picked[k];
                const double fraction = whole.cells->fractions[cell];
                assert_near(parts[rank].cells->fractions[k], fraction, 1e-9);
                assert_near(fraction * (parts[rank].values[k] - whole.values[cell]), 0.0, 1e-9);
                assert_near(parts[rank].values[k], 5.0, 4.0);
            }
            destroy_lattice(parts[rank].cells);
        }
        destroy_lattice(whole.cells);
    }
}

static void a_step_reuses_its_interfaces_and_a_restart_is_exact(void **state)
{
    (void)state;
    static mesh_run runs[2];
    lattice_plan plan = plan_lattice(ON_HEXAHEDRA, 8, 8, 1);
    plan.has_axis = true;
    for (int n = 0; n < 2; ++n) {
        start_run(&plan, &runs[n]);
        set_lattice_flow(runs[n].cells, stream_potential, (double[]){1.0, 0.0, 0.0}, 0.3);
    }
    assert_ok(step_alone(&runs[0]));
    memcpy(runs[1].cells->fractions, runs[0].cells->fractions, 64 * sizeof(double));
    memcpy(runs[1].values, runs[0].values, sizeof runs[0].values);
    for (int n = 0; n < 2; ++n) {
        assert_ok(step_alone(&runs[n]));
        assert_int_equal(runs[n].report.reconstructions, 1 + n);
    }
    assert_memory_equal(runs[0].values, runs[1].values, sizeof runs[0].values);
    assert_memory_equal(runs[0].forces, runs[1].forces, sizeof runs[0].forces);
    lattice *cells = runs[0].cells;
    for (int32_t face = 0; face < cells->layout.face_count; ++face) {
        cells->shares[face] = cells->faces[face].side == 3 ? 1.0 : 0.0;
    }
    for (int n = 0; n < 2; ++n) {
        assert_ok(ppic_mesh_set_contact_angles(cells->mesh, cells->shares));
        assert_ok(step_alone(&runs[0]));
        assert_int_equal(runs[0].report.reconstructions, 2 - n);
    }
    destroy_lattice(runs[0].cells);
    destroy_lattice(runs[1].cells);
}

static void a_brick_of_full_cells_has_the_area_and_the_pull_of_a_blocks(void **state)
{
    (void)state;
    for (int n = 0; n < 4; ++n) {
        lattice *twins[2];
        for (int k = 0; k < 2; ++k) {
            lattice_plan plan = plan_lattice(k == 0 ? ON_BLOCK : ON_HEXAHEDRA, 8, 8, n < 2 ? 7 : 1);
            plan.angles[1][0] = n == 1 ? 50.0 : 0.0;
            plan.has_axis = n == 3;
            grade_lattice(&plan, 0, 0.5, 1.2);
            twins[k] = create_lattice(&plan);
            for (int32_t cell = 0; cell < twins[k]->count; ++cell) {
                const int32_t i = cell % 8, j = cell / 8 % 8, layer = n < 2 ? cell / 64 : 3;
                twins[k]->fractions[cell] =
                    i > 1 && i < 6 && j >= (n % 2 == 0 ? 2 : 0) && j < 5 && layer > 1 && layer < 5;
            }
            measure_lattice(twins[k], PPIC_REFINED);
        }
        for (int32_t cell = 0; cell < twins[0]->count; ++cell) {
            const double tolerance = n == 3 ? 2e-3 : 1e-13;
            assert_true((twins[1]->areas[cell] > 0.0) == (twins[0]->areas[cell] > 0.0));
            assert_near(n == 3 ? 0.0 : twins[1]->areas[cell] - twins[0]->areas[cell], 0.0,
                        tolerance);
            assert_near(twins[1]->curvatures[cell], twins[0]->curvatures[cell], tolerance);
            assert_near(twins[1]->roughness[cell], twins[0]->roughness[cell], tolerance);
        }
        destroy_lattice(twins[0]);
        destroy_lattice(twins[1]);
    }
}

static void a_wisp_in_a_fast_stream_stays_behind_until_a_step_clears_it(void **state)
{
    (void)state;
    static mesh_run run;
    const lattice_plan plan = plan_lattice(ON_HEXAHEDRA, 5, 5, 5);
    lattice *cells = run.cells = create_lattice(&plan);
    set_lattice_flow(cells, stream_potential, (double[]){1.0, 0.0, 0.0}, 1.5);
    const ppic_mesh_flow flow = {cells->fluxes, .time_step = cells->time_step};
    cells->fractions[62] = 2e-4;
    assert_int_equal(ppic_mesh_advect(cells->mesh, &flow, NULL, cells->fractions, NULL),
                     PPIC_CFL_EXCEEDED);
    cells->fractions[62] = 5e-5;
    assert_int_equal(ppic_mesh_compute_fluxes(cells->mesh, &flow, cells->fractions, run.fluxes),
                     PPIC_STALE_INTERFACE);
    assert_ok(ppic_mesh_advect(cells->mesh, &flow, NULL, cells->fractions, NULL));
    assert_near(cells->fractions[62], 5e-5, 0.0);
    assert_ok(step_alone(&run));
    assert_near(cells->fractions[62], 0.0, 0.0);
    assert_near(run.report.debris[0], 5e-5, 1e-18);
    assert_int_equal(ppic_mesh_measure_interfaces(cells->mesh, cells->areas, cells->areas),
                     PPIC_SHARED_ARRAY);
    const ppic_step_arrays arrays = {cells->fractions, .fluxes = cells->fluxes};
    assert_int_equal(ppic_mesh_step(cells->mesh, &flow, NULL, &arrays, NULL), PPIC_SHARED_ARRAY);
    destroy_lattice(cells);
}

static void an_expansion_keeps_a_circle_round(void **state)
{
    (void)state;
    static mesh_run run;
    const lattice_plan plan = plan_lattice(ON_HEXAHEDRA, 16, 16, 1);
    lattice *cells = run.cells = create_lattice(&plan);
    ball body = {{8.1, 7.7, 0.0}, 6.0, 2};
    fill_lattice(cells, ball_level, &body);
    for (int32_t n = 0; n < cells->layout.face_count; ++n) {
        const double *middle = cells->faces[n].middle;
        cells->fluxes[n] =
            dot3(cells->faces[n].area, (double[]){8.0 - middle[0], 8.0 - middle[1], 0.0});
    }
    cells->time_step = log(1.5) / 30.0;
    for (int step = 0; step < 30; ++step) {
        assert_ok(step_mesh(&run, 0, (ppic_step_options){.divergence = PPIC_EXPANSION}));
    }
    assert_near(compare_curvatures(cells, 0.25).rms, 0.0, 0.01);
    destroy_lattice(cells);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(long_steps_keep_the_totals_and_agree_on_two_ranks),
        cmocka_unit_test(a_step_reuses_its_interfaces_and_a_restart_is_exact),
        cmocka_unit_test(a_brick_of_full_cells_has_the_area_and_the_pull_of_a_blocks),
        cmocka_unit_test(a_wisp_in_a_fast_stream_stays_behind_until_a_step_clears_it),
        cmocka_unit_test(an_expansion_keeps_a_circle_round)};
    return run_with_traps(tests);
}

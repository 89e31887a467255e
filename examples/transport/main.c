/* Carries a body through the periodic unit cube and back, and measures what became of it. */
#include "geometry.h"
#include "series.h"
#include "stepper.h"
#include "tracer.h"

#include "common/errors.h"
#include "common/program.h"
#include "common/transport_cases.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* A step needs 2 layers. The others are for ppic_reconstruct, which measures the curvature. */
enum { GHOSTS = 4, PROGRESS_LINES = 10 };

/* The CFL number for which the cases count their steps. */
#define CASE_CFL 0.5

typedef struct settings {
    int kind, cells, method, radius, scheme;
    int steps, threads, blocks, frames, format, has_tracer, has_geometry;
    double cfl;
    const char *output;
} settings;

typedef struct simulation {
    transport_case problem;
    unit_grid grid;
    ppic_field start, fraction;
    ppic_flow flow;
    ppic_fit_options fit;
    ppic_tracer tracer;
    ppic_moment_fields moments;
    ppic_phase_change phase_change;
    ppic_geometry_fields geometry;
    ppic_step_options options;
    stepper *driver;
    ppic_workspace *workspace; /* For all but the steps. */
    int step_count;
} simulation;

typedef struct run_totals {
    fraction_survey first, last;
    tracer_survey first_tracer, last_tracer;
    double tracer_overshoot, bounds_violation, converted, cell_steps, seconds;
} run_totals;

static settings read_settings(int argc, char **argv)
{
    settings s = {.steps = -1, .frames = 30, .cfl = CASE_CFL};
    const program_option options[] = {
        {"case", "the body and its flow", .choice = &s.kind, .choices = case_names},
        {"cells", "cells along each side: 32, or 40 for shrinking", .integer = &s.cells, .least = 4,
         .most = 1024},
        {"method", "the reconstruction", .choice = &s.method, .choices = step_method_names},
        {"stencil-radius", "1 fits 3x3x3 cells and 2 fits 5x5x5; by default as suits the method",
         .integer = &s.radius, .least = 1, .most = 2},
        {"scheme", "the advection scheme", .choice = &s.scheme, .choices = scheme_names},
        {"cfl", "on the largest velocity component; above 0.5 the split scheme takes substeps",
         .real = &s.cfl, .least = 0.05, .most = 1.0},
        {"tracer", "carry a concentration in the liquid that starts as 1 + x",
         .flag = &s.has_tracer},
        {"geometry",
         "find distances, normals and wetted shares too, and print their errors on a sphere",
         .flag = &s.has_geometry},
        {"steps", "stop after so many steps, without the errors of shape and curvature",
         .integer = &s.steps, .least = 0, .most = 1e9},
        {"threads", "by default as OMP_NUM_THREADS says", .integer = &s.threads, .least = 1,
         .most = 1024},
        {"blocks", "blocks to cut the grid into; by default one for each thread",
         .integer = &s.blocks, .least = 1, .most = 4096},
        {"output", "write a ParaView series to this name, plus .pvd", .text = &s.output},
        {"format", "the form of its files", .choice = &s.format, .choices = format_names},
        {"frames", "intervals in that series", .integer = &s.frames, .least = 1, .most = 9999}};
    parse_options(argc, argv, "Advects a body through a periodic box and prints its errors.",
                  options, COUNT_OF(options));
    if (s.has_geometry && s.kind != CASE_TRANSLATION && s.kind != CASE_SHRINKING) {
        fputs("transport: --geometry needs --case translation or shrinking.\n", stderr);
        exit(2);
    }
    if (s.cells == 0) {
        s.cells = s.kind == CASE_SHRINKING ? 40 : 32;
    }
    if (s.threads == 0 || available_threads() == 0) {
        s.threads = available_threads() > 0 ? available_threads() : 1;
    }
    if (s.blocks == 0) {
        s.blocks = s.threads;
    }
    return s;
}

/* The fewest equal steps that keep within a CFL number. */
static void set_cfl(transport_case *problem, double cfl)
{
    const int step_count = (int)ceil(problem->step_count * CASE_CFL / cfl);
    problem->time_step *= (double)problem->step_count / step_count;
    problem->step_count = step_count;
}

static void set_up(const settings *s, simulation *run)
{
    run->problem = make_transport_case((case_kind)s->kind, s->cells);
    set_cfl(&run->problem, s->cfl);
    run->step_count =
        s->steps >= 0 && s->steps < run->problem.step_count ? s->steps : run->problem.step_count;
    run->grid =
        (is_flat_case(&run->problem) ? create_flat_grid : create_unit_grid)(s->cells, GHOSTS);
    run->start = create_field(&run->grid);
    run->fraction = create_field(&run->grid);
    for (int axis = 0; axis < 3; ++axis) {
        run->flow.velocity[axis] = create_field(&run->grid);
    }
    run->flow.time_step = run->problem.time_step;
    const bool has_moments = s->method == METHOD_MOMENTS;
    /* With moments the stencil's fit is only a start, so the cheaper one serves. */
    run->fit =
        (ppic_fit_options){.method = has_moments ? PPIC_REFINED : s->method, .radius = s->radius};
    run->tracer = (ppic_tracer){.in_gas = 0};
    if (s->has_tracer) {
        run->tracer.values = create_tracer(&run->grid);
    }
    /* Debris stays, so that the errors are those of transport alone. */
    run->options = (ppic_step_options){.fit = &run->fit,
                                       .tracers = &run->tracer,
                                       .tracer_count = s->has_tracer,
                                       .splits_sweeps = s->scheme == PPIC_SPLIT,
                                       .keeps_debris = 1,
                                       .moments = has_moments ? &run->moments : NULL};
    if (run->problem.growth != 0.0) {
        run->phase_change = (ppic_phase_change){.speed = {&run->problem.growth, {0, 0, 0}},
                                                .converted = create_field(&run->grid)};
        run->options.phase_change = &run->phase_change;
    }
    if (s->has_geometry) {
        run->geometry = create_geometry(&run->grid);
        run->options.geometry = &run->geometry;
    }
    run->driver = create_stepper(&run->grid, s->blocks, s->threads);

    const ppic_shape shape = case_shape(&run->problem);
    check(ppic_workspace_create(&run->workspace), "create a workspace");
    if (has_moments) {
        run->moments = create_moments(&run->grid);
    }
    const ppic_block *block = &run->grid.block;
    check_grid(has_moments ? ppic_fill_moments(run->workspace, block, &shape, &run->start,
                                               run->moments.moments)
                           : ppic_fill_fractions(run->workspace, block, &shape, &run->start),
               run->workspace, "fill the cells");
    copy_field(&run->grid, &run->start, &run->fraction);
}

static void tear_down(simulation *run)
{
    ppic_workspace_destroy(run->workspace);
    destroy_stepper(run->driver);
    if (run->options.moments != NULL) {
        destroy_moments(&run->grid, &run->moments);
    }
    if (run->options.geometry != NULL) {
        destroy_geometry(&run->grid, &run->geometry);
    }
    if (run->options.phase_change != NULL) {
        destroy_field(&run->grid, &run->phase_change.converted);
    }
    if (run->options.tracer_count > 0) {
        destroy_field(&run->grid, &run->tracer.values);
    }
    for (int axis = 0; axis < 3; ++axis) {
        destroy_field(&run->grid, &run->flow.velocity[axis]);
    }
    destroy_field(&run->grid, &run->fraction);
    destroy_field(&run->grid, &run->start);
    destroy_unit_grid(&run->grid);
}

/* Whether `done` steps are the first to complete another of so many equal parts of the run. */
static bool ends_a_part(const simulation *run, int done, int parts)
{
    return done * parts / run->step_count > (done - 1) * parts / run->step_count;
}

static void fill_outer_ghosts(const simulation *run)
{
    check(ppic_fill_ghosts(&run->grid.block, &periodic_sides, &run->fraction), "fill ghosts");
}

static void watch_tracer(const simulation *run, bool is_first, run_totals *totals)
{
    if (run->options.tracer_count == 0) {
        return;
    }
    const tracer_survey now = survey_tracer(&run->grid, &run->fraction, &run->tracer.values);
    const tracer_survey first = is_first ? now : totals->first_tracer;
    totals->tracer_overshoot =
        fmax(totals->tracer_overshoot, fmax(now.most - first.most, first.least - now.least));
    totals->first_tracer = first;
    totals->last_tracer = now;
}

static double sum_converted(const simulation *run)
{
    const int cells = run->options.phase_change != NULL ? run->grid.cells : 0;
    long double sum = 0.0L;
    for (int k = 0; k < cells; ++k) {
        for (int j = 0; j < cells; ++j) {
            for (int i = 0; i < cells; ++i) {
                sum += *value_at(&run->phase_change.converted, i, j, k);
            }
        }
    }
    return (double)sum;
}

static void save_frame(const simulation *run, surface_series *series, int done)
{
    if (series->prefix != NULL) {
        write_frame(series, run->driver, done * run->flow.time_step);
    }
}

static run_totals advance(const settings *s, simulation *run)
{
    const ppic_block *block = &run->grid.block;
    surface_series series = create_series(s->output, s->format, (size_t)s->frames + 1);
    run_totals totals = {.first = survey_fractions(block, &run->fraction)};
    totals.last = totals.first;
    watch_tracer(run, true, &totals);
    if (series.prefix != NULL || run->options.geometry != NULL) {
        ppic_flow pause = run->flow;
        pause.time_step = 0.0;
        take_step(run->driver, &pause, &run->options, &run->fraction);
    }
    save_frame(run, &series, 0);
    for (int step = 0; step < run->step_count; ++step) {
        if (step == 0 || !run->problem.is_steady) {
            fill_case_velocity(&run->problem, step, block->lo, block->hi, run->flow.velocity);
        }
        run->options.step_index = step;
        const double began = seconds_now();
        take_step(run->driver, &run->flow, &run->options, &run->fraction);
        totals.seconds += seconds_now() - began;
        totals.converted += sum_converted(run);
        totals.cell_steps += (double)totals.last.mixed_cells;
        totals.last = survey_fractions(block, &run->fraction);
        totals.bounds_violation = fmax(totals.bounds_violation, totals.last.bounds_violation);
        watch_tracer(run, false, &totals);
        if (ends_a_part(run, step + 1, s->frames)) {
            save_frame(run, &series, step + 1);
        }
        if (ends_a_part(run, step + 1, PROGRESS_LINES)) {
            fprintf(stderr, "step %d of %d: %zu mixed cells\n", step + 1, run->step_count,
                    totals.last.mixed_cells);
        }
    }
    destroy_series(&series);
    return totals;
}

static void report(const simulation *run, const run_totals *totals)
{
    const fraction_change change =
        compare_fractions(&run->problem, &run->grid.block, &run->start, &run->fraction);
    const int threads = count_working_threads(run->driver);
    const bool is_back = run->step_count == run->problem.step_count;
    liquid_body body = run->problem.body;
    for (int axis = 0; axis < 3; ++axis) {
        body.radii[axis] += run->problem.growth * run->step_count * run->flow.time_step;
    }
    if (run->options.phase_change != NULL) {
        const double radius =
            run->problem.body.radii[0] * cbrt(1.0 + change.gained_volume / change.start_volume);
        print_result("radius_error", fabs(radius / body.radii[0] - 1.0));
    } else if (is_back) {
        print_result("shape_error", change.shape_error);
        print_result("shape_error_relative", change.shape_error / change.start_volume);
    }
    if (is_back && has_plain_body(&run->problem)) {
        const ppic_fit_options best = {.method = PPIC_HIGH_ORDER};
        const ppic_fit_options *fit = run->options.moments != NULL ? &best : &run->fit;
        fill_outer_ghosts(run);
        const curvature_errors errors =
            measure_curvature_errors(run->workspace, &run->grid, &run->fraction, fit, &body);
        print_result("curvature_rms", errors.rms);
        print_result("curvature_rms_scaled", errors.rms_scaled);
        print_result("curvature_max", errors.max);
    }
    if (run->options.geometry != NULL && (is_back || run->step_count == 0)) {
        print_geometry_errors(&run->grid, &run->geometry, &run->fraction, &body);
    }
    print_result("volume_drift",
                 fabs(change.gained_volume - totals->converted) / change.start_volume);
    print_result("bounds_violation", totals->bounds_violation);
    if (run->options.tracer_count > 0) {
        print_result("tracer_drift",
                     fabs((totals->last_tracer.total + sum_lost_tracer(run->driver)) /
                              totals->first_tracer.total -
                          1.0));
        print_result("tracer_overshoot", totals->tracer_overshoot);
    }
    print_count("mixed_cells_at_start", totals->first.mixed_cells);
    print_count("mixed_cells_at_end", totals->last.mixed_cells);
    print_count("workspace_bytes", count_workspace_bytes(run->driver));
    printf("checksum = %" PRIu64 "\n", change.checksum);
    print_count("threads", (size_t)threads);
    print_result("seconds", totals->seconds);
    /* The time of all the threads together. */
    print_result("microseconds_per_cell_step",
                 1e6 * totals->seconds * threads / fmax(totals->cell_steps, 1.0));
}

int main(int argc, char **argv)
{
    const settings s = read_settings(argc, argv);
    simulation run;
    set_up(&s, &run);
    const run_totals totals = advance(&s, &run);
    report(&run, &totals);
    tear_down(&run);
    return 0;
}

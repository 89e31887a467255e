/* The transport example with one block on each MPI rank. */
#include "subdomain.h"

#include "common/program.h"
#include "common/transport_cases.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct settings {
    int kind, cells, method, scheme, steps;
} settings;

typedef struct rank_run {
    transport_case problem;
    subdomain part;
    ppic_workspace *workspace;
    ppic_field start, fraction;
    ppic_moment_fields moments; /* With NULL data unless the method has them. */
    ppic_flow flow;
    int step_count;
    double *mixed_cells; /* Before each step. */
    double bounds_violation, seconds;
} rank_run;

static settings read_settings(int argc, char **argv)
{
    settings s = {.cells = 32};
    const program_option options[] = {
        {"case", "the body and its flow", .choice = &s.kind, .choices = case_names},
        {"cells", "cells along each side of the whole grid", .integer = &s.cells, .least = 4,
         .most = 16384},
        {"method", "the reconstruction", .choice = &s.method, .choices = step_method_names},
        {"scheme", "the advection scheme", .choice = &s.scheme, .choices = scheme_names},
        {"steps", "stop after so many steps, without the error of shape", .integer = &s.steps,
         .least = 1, .most = 1e9}};
    parse_options(argc, argv, "Advects a body through a periodic box shared among MPI ranks.",
                  options, COUNT_OF(options));
    if (s.kind == CASE_VORTEX || s.kind == CASE_SHRINKING) {
        fprintf(stderr, "transport_mpi: only transport runs the case %s.\n", case_names[s.kind]);
        exit(2);
    }
    return s;
}

static void set_up(const settings *s, const unit_grid *grid, rank_run *run)
{
    subdomain *part = &run->part;
    *part = create_subdomain(grid);
    run->problem = make_transport_case((case_kind)s->kind, s->cells);
    run->step_count = run->problem.step_count;
    if (s->steps > 0 && s->steps < run->step_count) {
        run->step_count = s->steps;
    }
    run->mixed_cells = allocate((size_t)run->step_count, sizeof(double));
    run->flow.time_step = run->problem.time_step;
    check(ppic_workspace_create(&run->workspace), "create a workspace");

    ppic_field *fields[] = {&run->start, &run->fraction, &run->flow.velocity[0],
                            &run->flow.velocity[1], &run->flow.velocity[2]};
    for (int n = 0; n < COUNT_OF(fields); ++n) {
        *fields[n] = create_local_field(part);
    }
    const ppic_shape shape = case_shape(&run->problem);
    for (int n = 0; n < 2; ++n) {
        check_grid(ppic_fill_fractions(run->workspace, &part->block, &shape, fields[n]),
                   run->workspace, "fill the fractions");
    }
    if (s->method == METHOD_MOMENTS) {
        run->moments.breaking_thickness = -1.0;
        for (int n = 0; n < COUNT_OF(run->moments.moments); ++n) {
            run->moments.moments[n] = create_local_field(part);
        }
        check_grid(ppic_fill_moments(run->workspace, &part->block, &shape, &run->fraction,
                                     run->moments.moments),
                   run->workspace, "fill the moments");
    }
}

static ppic_fit_options choose_fit(const settings *s)
{
    return (ppic_fit_options){.method = s->method == METHOD_MOMENTS ? PPIC_REFINED : s->method};
}

static ppic_step_options choose_options(const settings *s, const ppic_fit_options *fit,
                                        rank_run *run)
{
    return (ppic_step_options){.fit = fit,
                               .splits_sweeps = s->scheme == PPIC_SPLIT,
                               .keeps_debris = 1,
                               .exchange = exchange_halo,
                               .context = &run->part,
                               .moments = s->method == METHOD_MOMENTS ? &run->moments : NULL};
}

/* If one rank's step fails, so does every rank's. */
static void advance(const settings *s, rank_run *run)
{
    const ppic_block *block = &run->part.block;
    const ppic_fit_options fit = choose_fit(s);
    const ppic_step_fields fields = {.fraction = run->fraction};
    ppic_step_options options = choose_options(s, &fit, run);
    fraction_survey survey = survey_fractions(block, &run->fraction);
    for (int step = 0; step < run->step_count; ++step) {
        if (step == 0 || !run->problem.is_steady) {
            fill_case_velocity(&run->problem, step, block->lo, block->hi, run->flow.velocity);
        }
        options.step_index = step;
        const double began = seconds_now();
        check_grid(
            ppic_step(run->workspace, block, &run->part.sides, &run->flow, &options, &fields, NULL),
            run->workspace, "take a step");
        run->seconds += seconds_now() - began;

        run->mixed_cells[step] = (double)survey.mixed_cells;
        survey = survey_fractions(block, &run->fraction);
        run->bounds_violation = fmax(run->bounds_violation, survey.bounds_violation);
    }
}

static double over_ranks(const rank_run *run, MPI_Op operation, double value)
{
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, operation, run->part.ranks);
    return value;
}

static void report_accuracy(const rank_run *run, bool prints)
{
    fraction_change change =
        compare_fractions(&run->problem, &run->part.block, &run->start, &run->fraction);
    MPI_Allreduce(MPI_IN_PLACE, &change.checksum, 1, MPI_UINT64_T, MPI_SUM, run->part.ranks);
    const double shape_error = over_ranks(run, MPI_SUM, change.shape_error);
    const double gained_volume = over_ranks(run, MPI_SUM, change.gained_volume);
    const double start_volume = over_ranks(run, MPI_SUM, change.start_volume);
    const double bounds_violation = over_ranks(run, MPI_MAX, run->bounds_violation);
    if (prints) {
        if (run->step_count == run->problem.step_count) {
            print_result("shape_error", shape_error);
            print_result("shape_error_relative", shape_error / start_volume);
        }
        print_result("volume_drift", fabs(gained_volume) / start_volume);
        print_result("bounds_violation", bounds_violation);
        printf("checksum = %" PRIu64 "\n", change.checksum);
    }
}

static void report_costs(const rank_run *run, bool prints)
{
    const subdomain *part = &run->part;
    const double steps = run->step_count;
    int rank_count;
    MPI_Comm_size(part->ranks, &rank_count);
    double all_mixed = 0.0, most_mixed = 0.0;
    for (int step = 0; step < run->step_count; ++step) {
        all_mixed += over_ranks(run, MPI_SUM, run->mixed_cells[step]);
        most_mixed += over_ranks(run, MPI_MAX, run->mixed_cells[step]);
    }
    const double bytes = over_ranks(run, MPI_MAX, part->bytes_sent);
    const double seconds = over_ranks(run, MPI_MAX, run->seconds);
    /* The rank that waits least comes nearest to the cost of the messages alone. */
    const double exchange_seconds = over_ranks(run, MPI_MIN, part->exchange_seconds);
    if (prints) {
        print_count("ranks", (size_t)rank_count);
        print_result("mixed_cells", all_mixed / steps);
        print_result("imbalance", most_mixed * rank_count / fmax(all_mixed, 1.0));
        print_count("messages_per_step", (size_t)(part->messages_sent / steps));
        print_count("bytes_per_step", (size_t)(bytes / steps));
        print_result("seconds_per_step", seconds / steps);
        print_result("exchange_seconds_per_step", exchange_seconds / steps);
    }
}

/* A step of no length finds the drops. Every rank gets the same list. */
static void report_drops(const settings *s, rank_run *run, bool prints)
{
    int rank, rank_count;
    MPI_Comm_rank(run->part.ranks, &rank);
    MPI_Comm_size(run->part.ranks, &rank_count);
    ppic_body largest = {.volume = 0.0};
    ppic_bodies drops = {.capacity = 1,
                         .list = &largest,
                         .sum = sum_over_ranks,
                         .context = &run->part,
                         .rank = rank,
                         .rank_count = rank_count};
    const ppic_fit_options fit = choose_fit(s);
    ppic_step_options options = choose_options(s, &fit, run);
    options.bodies = &drops;
    run->flow.time_step = 0.0;
    check_grid(ppic_step(run->workspace, &run->part.block, &run->part.sides, &run->flow, &options,
                         &(ppic_step_fields){.fraction = run->fraction}, NULL),
               run->workspace, "find the drops");
    if (prints) {
        print_count("drops", (size_t)drops.count);
        print_result("drop_volume", largest.volume);
        print_result("drop_area", largest.area);
        print_result("drop_x", largest.centroid[0]);
    }
}

static void tear_down(rank_run *run)
{
    for (int axis = 0; axis < 3; ++axis) {
        destroy_local_field(&run->part, &run->flow.velocity[axis]);
    }
    for (int n = 0; n < COUNT_OF(run->moments.moments); ++n) {
        if (run->moments.moments[n].data != NULL) {
            destroy_local_field(&run->part, &run->moments.moments[n]);
        }
    }
    destroy_local_field(&run->part, &run->fraction);
    destroy_local_field(&run->part, &run->start);
    ppic_workspace_destroy(run->workspace);
    free(run->mixed_cells);
    destroy_subdomain(&run->part);
}

int main(int argc, char **argv)
{
    const settings s = read_settings(argc, argv);
    int rank;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);

    unit_grid grid = create_unit_grid(s.cells, GHOSTS);
    rank_run run = {.seconds = 0.0};
    set_up(&s, &grid, &run);
    advance(&s, &run);
    report_accuracy(&run, rank == 0);
    report_costs(&run, rank == 0);
    report_drops(&s, &run, rank == 0);
    tear_down(&run);
    destroy_unit_grid(&grid);
    MPI_Finalize();
    return 0;
}

#include "record.h"

#include "common/program.h"
#include "theory.h"

#include <stdlib.h>

/* The jet has broken once a layer holds less liquid than this share of one cell. */
#define BROKEN_LAYER 1e-3

enum { LEAST_AMPLITUDES = 16 };

run_record start_record(const flow_case *setup, const liquid_survey *first, double interval,
                        const char *history_path)
{
    run_record record = {.setup = setup,
                         .first_volume = first->volume,
                         .first_amplitude = first->amplitude,
                         .interval = interval};
    record.amplitudes = allocate((size_t)(setup->linear_span[1] / interval) + 2, sizeof(double));
    if (history_path != NULL) {
        record.history = fopen(history_path, "w");
        check(record.history != NULL ? PPIC_OK : PPIC_WRITE_FAILED, "open the history");
        fputs("# time current amplitude\n", record.history);
    }
    return record;
}

void record_step(run_record *record, double step, double current, const liquid_survey *survey)
{
    const flow_case *setup = record->setup;
    record->time += step;
    record->current_integral += step * current;
    record->peak_current = fmax(record->peak_current, current);
    record->last_current = current;
    if (record->time >= 0.5 * setup->duration) {
        record->late_current = fmax(record->late_current, current);
    }
    record->last_survey = *survey;
    const double accounted = survey->volume + survey->removed_volume;
    record->volume_drift = fmax(record->volume_drift, fabs(accounted / record->first_volume - 1.0));
    if (record->time >= setup->linear_span[0] && record->time <= setup->linear_span[1] &&
        step == record->interval) {
        record->amplitudes[record->amplitude_count++] = survey->amplitude;
    }
    if ((setup->kind == JET || setup->kind == THREAD) && record->pinch_off_time == 0.0 &&
        survey->thinnest_layer < BROKEN_LAYER) {
        record->pinch_off_time = record->time;
    }
    if (record->history != NULL) {
        fprintf(record->history, "%.6e %.6e %.9e\n", record->time, current, survey->amplitude);
    }
}

void print_comparison(const char *name, double measured, double theory)
{
    char label[64];
    print_result(name, measured);
    snprintf(label, sizeof label, "%s_theory", name);
    print_result(label, theory);
    snprintf(label, sizeof label, "%s_error", name);
    print_result(label, fabs(measured / theory - 1.0));
}

static void print_wave(const run_record *record)
{
    const flow_case *setup = record->setup;
    if (record->time < setup->linear_span[1] || record->amplitude_count < LEAST_AMPLITUDES) {
        fprintf(stderr, "Measuring the wave needs --time %g or more, and enough cells.\n",
                setup->linear_span[1]);
        return;
    }
    const double complex measured =
        fit_exponent(record->amplitudes, record->amplitude_count, record->interval);
    const double complex theory = predict_exponent(setup, setup->viscosity);
    if (setup->kind == JET) {
        print_comparison("growth_rate", creal(measured), creal(theory));
    } else {
        print_comparison("frequency", cimag(measured), cimag(theory));
        print_comparison("damping_rate", -creal(measured), -creal(theory));
    }
}

/* In units that make the cells, the tension and the density 1. */
static void print_unresolved(const run_record *record, const liquid_state *liquid)
{
    const flow_case *setup = record->setup;
    const double amplitude = record->last_survey.amplitude;
    if (setup->kind == MERGING || setup->kind == PRESSED) {
        const double radius = setup->dimensions == 2 ? 0.5 * amplitude : sqrt(amplitude / PI);
        print_result("neck", radius / setup->radius);
    } else if (setup->kind == FILM) {
        print_result("length_ratio", sqrt(amplitude / record->first_amplitude));
    } else {
        print_result("parasitic_late", record->late_current * sqrt(setup->cell));
    }
    if (liquid->has_moments) {
        print_count("film_cells", count_kind(liquid, PPIC_FILM) + count_kind(liquid, -PPIC_FILM));
        print_count("thread_cells", count_kind(liquid, PPIC_THREAD));
        print_count("bead_cells", count_kind(liquid, PPIC_BEAD) + count_kind(liquid, -PPIC_BEAD));
    }
}

void finish_record(run_record *record, const fluid_state *fluid, const liquid_state *liquid)
{
    const flow_case *setup = record->setup;
    print_result("parasitic_mean", record->current_integral / record->time);
    print_result("parasitic_peak", record->peak_current);
    print_result("volume_drift", record->volume_drift);
    print_result("volume_removed", record->last_survey.removed_volume / record->first_volume);
    print_count("wisps", record->last_survey.wisps);
    print_count("interface_cells", record->last_survey.interface_cells);
    if (setup->kind >= MERGING) {
        print_unresolved(record, liquid);
    } else if (setup->kind == SOAP_BUBBLE) {
        double centre[3];
        for (int axis = 0; axis < 3; ++axis) {
            centre[axis] = setup->centre[axis] + record->time * setup->drift[axis];
        }
        print_result("parasitic_final", record->last_current);
        print_comparison("pressure_jump", measure_bubble_jump(fluid, centre, setup->radius),
                         4.0 * TENSION / setup->radius);
    } else if (setup->kind == SESSILE) {
        print_result("parasitic_final", record->last_current);
        print_comparison("curvature", measure_mean_curvature(liquid),
                         cap_curvature(setup, record->first_volume));
    } else if (setup->disturbance == 0.0) {
        print_result("parasitic_final", record->last_current);
        print_comparison("pressure_jump", measure_pressure_jump(fluid, &liquid->fraction),
                         2.0 * TENSION / setup->radius);
    } else {
        print_wave(record);
    }
    if (record->pinch_off_time > 0.0) {
        print_result("pinch_off_time", record->pinch_off_time);
    }
    free(record->amplitudes);
    if (record->history != NULL) {
        const int failed = ferror(record->history);
        check(fclose(record->history) == 0 && !failed ? PPIC_OK : PPIC_WRITE_FAILED,
              "write the history");
    }
}

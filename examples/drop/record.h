/* What a run keeps of each step, and the results that it prints at the end. */
#ifndef DROP_RECORD_H
#define DROP_RECORD_H

#include "probes.h"

#include <stdio.h>

typedef struct run_record {
    const flow_case *setup;
    FILE *history;                     /* Or NULL. */
    double first_volume, volume_drift; /* The drift counts removed debris as still there. */
    double first_amplitude;
    liquid_survey last_survey;
    double time, current_integral, peak_current, last_current;
    double late_current;   /* The peak over the second half of the run. */
    double pinch_off_time; /* 0 until the jet breaks. */
    double *amplitudes;    /* Within the linear span, while steps are `interval` long. */
    int amplitude_count;
    double interval;
} run_record;

/* `history_path` may be NULL. No step is longer than `interval`. */
run_record start_record(const flow_case *setup, const liquid_survey *first, double interval,
                        const char *history_path);

void record_step(run_record *record, double step, double current, const liquid_survey *survey);

/* Prints both, and the relative error as `name`_error. */
void print_comparison(const char *name, double measured, double theory);

/* Prints the results and frees the record. */
void finish_record(run_record *record, const fluid_state *fluid, const liquid_state *liquid);

#endif

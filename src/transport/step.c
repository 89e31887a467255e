/* The order of a whole step:
 *
 *     read the host's fields
 *     for each substep
 *         for each sweep:  reconstruct, find the fluxes, update, spread what has overflowed
 *         carry the tracers
 *     clear debris, reconstruct, measure the interface
 *
 * The last reconstruction serves the next step's first sweep. */
#include "transport/step.h"

#include "transport/debris.h"
#include "transport/overflow.h"
#include "transport/survey.h"
#include "transport/update.h"

/* Each pass moves an excess by one cell. A shorter substep is better than going further. */
enum { MOST_PASSES = 3 };

static double *fractions_of(const whole_step *step)
{
    return step->memory->buffers.fractions.items;
}

static ppic_status share_cells(whole_step *step, const cell_values *values)
{
    return share_values(&step->ranks, &step->calls->tracers, step->grid, values, NULL);
}

ppic_status ppic_share_fractions(whole_step *step, double votes[VOTES])
{
    const cell_values fractions = {fractions_of(step), 1, 0, 1};
    TRY(ppic_share(&step->ranks, &fractions, votes));
    if (step->calls->fill_fractions != NULL) {
        step->calls->fill_fractions(step->grid);
    }
    return PPIC_OK;
}

ppic_status ppic_share_tracers(whole_step *step)
{
    for (int32_t n = 0; n < step->options.tracer_count; ++n) {
        TRY(share_cells(step, &(cell_values){tracer_values(step, n), 1, 0, 1}));
    }
    return PPIC_OK;
}

static ppic_status list_mixed(whole_step *step)
{
    TRY(ppic_open_band(&step->cells));
    return step->calls->enter_mixed(step->grid, false);
}

static ppic_status read_moments(whole_step *step, bool *has_changed)
{
    if (!carries_moments(step)) {
        held_store *store = &step->memory->held;
        store->is_surveyed = store->is_surveyed && !store->is_current;
        store->is_current = false;
        return PPIC_OK;
    }
    TRY(list_mixed(step));
    return ppic_read_moments(&step->held, has_changed);
}

ppic_status ppic_read_step(whole_step *step)
{
    const step_calls *calls = step->calls;
    bool has_changed =
        calls->read_cells(step->grid, &step->fraction, fractions_of(step)) || !step->is_fitted;
    for (int32_t n = 0; n < step->options.tracer_count; ++n) {
        calls->read_cells(step->grid, &step->options.tracers[n].values, tracer_values(step, n));
        step->memory->buffers.lost.items[n] = 0.0;
    }
    LOCALLY(&step->ranks, calls->check_input(step->grid, has_changed));
    LOCALLY(&step->ranks, read_moments(step, &has_changed));
    double votes[VOTES] = {has_changed ||
                           memcmp(&step->memory->fit, &step->fit, sizeof step->fit) != 0};
    TRY(ppic_share_fractions(step, votes));
    step->is_fitted = votes[0] == 0.0;
    return calls->share_flow != NULL && step->time_step > 0.0 ? calls->share_flow(step->grid)
                                                              : PPIC_OK;
}

static ppic_status reconstruct(whole_step *step, const fit_settings *settings)
{
    ++step->report.reconstructions;
    step->memory->held.is_surveyed = false;
    return step->calls->reconstruct(step->grid, settings);
}

static ppic_status keep_fitted(whole_step *step)
{
    TRY(step->is_fitted ? PPIC_OK : reconstruct(step, &step->fit));
    if (!step->is_fitted && carries_moments(step)) {
        LOCALLY(&step->ranks, list_mixed(step));
        LOCALLY(&step->ranks, ppic_renew_slots(&step->held));
        TRY(ppic_fit_held_cells(&step->held));
    }
    step->is_fitted = true;
    return PPIC_OK;
}

ppic_status ppic_survey_step(whole_step *step)
{
    TRY(keep_fitted(step));
    if (!step->memory->held.is_surveyed && !carries_moments(step)) {
        LOCALLY(&step->ranks, reserve_held(step));
        LOCALLY(&step->ranks, list_mixed(step));
        LOCALLY(&step->ranks, ppic_hold_surfaces(&step->held));
    }
    if (!step->memory->held.is_surveyed) {
        LOCALLY(&step->ranks, ppic_survey_held_cells(&step->held));
    }
    return PPIC_OK;
}

/* ---- One sweep ------------------------------------------------------------------------------ */

static ppic_status update(whole_step *step)
{
    /* Even a small overshoot matters to a density ratio of 1000, and to a tracer's bounds. */
    const update_rule rule = {(ppic_divergence)step->options.divergence, step->is_unsplit,
                              PPIC_FRACTION_TOLERANCE};
    TRY(rule.divergence == PPIC_EXPANSION ? step->calls->enter_mixed(step->grid, true) : PPIC_OK);
    return ppic_update_band(&step->cells, &rule);
}

/* The fractions do not tell which ghosts are sources, since a host's own overshoots are none. */
static ppic_status share_sources(whole_step *step)
{
    band *cells = &step->cells;
    double *marks = step->memory->buffers.marks.items;
    memset(marks, 0, step->cell_count * sizeof *marks);
    for (size_t n = 0; n < cells->source_count; ++n) {
        marks[cells->memory->sources.items[n].number] = 1.0;
    }
    TRY(share_cells(step, &(cell_values){marks, 1, 0, 1}));
    cells->source_count = 0;
    for (size_t n = 0; n < step->cell_count; ++n) {
        if (marks[n] == 1.0) {
            LOCALLY(&step->ranks, ppic_add_source(cells, (int32_t)n));
        }
    }
    return PPIC_OK;
}

/* Shares the updated fractions, and spreads what has overflowed on any rank. */
static ppic_status settle(whole_step *step)
{
    for (int pass = 0;; ++pass) {
        double votes[VOTES] = {step->cells.source_count > 0};
        if (pass == MOST_PASSES) {
            LOCALLY(&step->ranks, ppic_refuse_sources(&step->cells));
        }
        TRY(ppic_share_fractions(step, votes));
        step->is_fitted = false;
        step->has_moved = true;
        if (votes[0] == 0.0) {
            return PPIC_OK;
        }
        TRY(share_sources(step));
        LOCALLY(&step->ranks, ppic_spread_across_ranks(&step->cells));
    }
}

/* ---- Substeps ------------------------------------------------------------------------------- */

static bool needs_fluxes(const whole_step *step)
{
    return step->wants_fluxes || step->options.tracer_count > 0;
}

/* Every other substep runs backwards, which cancels the leading error of splitting. */
static ppic_status run_sweeps(whole_step *step, double time_step)
{
    const bool is_reversed = (step->options.step_index % 2 + step->report.substeps) % 2 != 0;
    double *liquid = needs_fluxes(step) ? step->memory->buffers.liquid.items : NULL;
    step->has_moved = false;
    step->cells.journal_count = step->cells.addition_count = 0;
    for (int number = 0; number < step->sweep_count; ++number) {
        TRY(keep_fitted(step));
        if (carries_moments(step)) {
            ppic_open_gains(&step->memory->held);
            LOCALLY(&step->ranks, number == 0 ? ppic_save_moments(&step->held) : PPIC_OK);
        }
        LOCALLY(&step->ranks,
                step->calls->sweep(step->grid, number, is_reversed, time_step, liquid));
        LOCALLY(&step->ranks, update(step));
        TRY(settle(step));
        LOCALLY(&step->ranks, carries_moments(step) ? ppic_carry_moments(&step->held) : PPIC_OK);
    }
    return PPIC_OK;
}

static ppic_status carry_tracers(whole_step *step, bool of_gas)
{
    step_buffers *buffers = &step->memory->buffers;
    wet_region region = {&buffers->tracers,
                         &step->calls->tracers,
                         step->grid,
                         &step->ranks,
                         of_gas,
                         step->options.divergence == PPIC_EXPANSION,
                         buffers->start.items,
                         fractions_of(step),
                         buffers->liquid.items,
                         .listing = ++step->memory->listings};
    for (int32_t n = 0; n < step->options.tracer_count; ++n) {
        const ppic_tracer *tracer = &step->options.tracers[n];
        if (tracer->in_gas == of_gas) {
            TRY(region.cycles == 0 ? ppic_open_wet_region(&region) : PPIC_OK);
            TRY(ppic_carry_tracer(&region, &tracer->inflow, tracer_values(step, n)));
        }
    }
    return PPIC_OK;
}

static ppic_status finish_substep(whole_step *step)
{
    step_buffers *buffers = &step->memory->buffers;
    if (needs_fluxes(step)) {
        ppic_add_transfers(&step->cells, buffers->liquid.items);
    }
    for (size_t n = 0; step->wants_fluxes && n < step->face_count; ++n) {
        buffers->fluxes.items[n] += buffers->liquid.items[n];
    }
    ++step->report.substeps;
    TRY(carry_tracers(step, false));
    return carry_tracers(step, true);
}

/* Whatever finds a substep too long, on any rank, cuts the rest of the step into more pieces. */
static ppic_status advance(whole_step *step)
{
    step_buffers *buffers = &step->memory->buffers;
    double remaining = step->time_step;
    for (int32_t pieces = 1; remaining > 0.0;) {
        const double length = remaining / pieces;
        if (step->options.tracer_count > 0) {
            memcpy(buffers->start.items, fractions_of(step), step->cell_count * sizeof(double));
        }
        const ppic_status status = run_sweeps(step, length);
        if (status == PPIC_OK) {
            TRY(finish_substep(step));
            remaining = --pieces * length;
            continue;
        }
        pieces += 1 + pieces / 4;
        if (status != PPIC_CFL_EXCEEDED || pieces + step->report.substeps > MOST_SUBSTEPS) {
            return status;
        }
        ppic_undo_changes(&step->cells);
        step->is_fitted = step->is_fitted && !step->has_moved;
        if (carries_moments(step) && step->has_moved) {
            LOCALLY(&step->ranks, ppic_restore_moments(&step->held));
        }
        TRY(ppic_share_fractions(step, NULL));
    }
    return PPIC_OK;
}

/* ---- The end of the step -------------------------------------------------------------------- */

static ppic_status find_debris(whole_step *step)
{
    band *cells = &step->cells;
    TRY(list_mixed(step));
    TRY(ppic_clear_debris(cells, NEGLIGIBLE_SHARE, step->report.debris));
    for (int32_t n = 0; n < step->options.tracer_count; ++n) {
        const double sign = step->options.tracers[n].in_gas != 0 ? 1.0 : -1.0;
        for (size_t k = 0; k < cells->cell_count; ++k) {
            const band_cell *entry = &cells->memory->cells.items[k];
            if (entry->gain != 0.0) {
                step->memory->buffers.lost.items[n] +=
                    sign * entry->gain * tracer_values(step, n)[entry->cell.number];
            }
        }
    }
    return PPIC_OK;
}

/* Planes have no curvature, so they take that of the paper's fit. */
ppic_status ppic_measure_step(whole_step *step)
{
    double *measures = step->memory->buffers.measures.items;
    if (!step->wants_measures) {
        TRY(keep_fitted(step));
        LOCALLY(&step->ranks, step->calls->measure(step->grid, NULL, NULL));
        return PPIC_OK;
    }
    if (step->fit.fit_radius == 0) {
        const ppic_fit_options jibben = {.method = PPIC_JIBBEN,
                                         .radius = step->options.fit->radius};
        fit_settings settings;
        TRY(ppic_read_fit_options(&jibben, &settings));
        TRY(reconstruct(step, &settings));
        step->is_fitted = false;
    } else {
        TRY(keep_fitted(step));
    }
    LOCALLY(&step->ranks, step->calls->measure(step->grid, measures, measures + step->cell_count));
    TRY(share_cells(step, &(cell_values){measures, 1, (ptrdiff_t)step->cell_count, 2}));
    return keep_fitted(step);
}

ppic_status ppic_run_step(whole_step *step)
{
    if (step->wants_fluxes) {
        memset(step->memory->buffers.fluxes.items, 0, step->face_count * sizeof(double));
    }
    TRY(advance(step));
    if (step->time_step > 0.0 && step->options.keeps_debris == 0) {
        LOCALLY(&step->ranks, find_debris(step));
        TRY(ppic_share_fractions(step, NULL));
    }
    return ppic_share_tracers(step);
}

ppic_status ppic_end_step(whole_step *step, ppic_step_report *report)
{
    TRY(agree(&step->ranks, NULL));
    step->memory->fit = step->fit;
    step->calls->write_cells(step->grid, fractions_of(step), &step->fraction, true);
    for (int32_t n = 0; n < step->options.tracer_count; ++n) {
        ppic_tracer *tracer = &step->options.tracers[n];
        step->calls->write_cells(step->grid, tracer_values(step, n), &tracer->values, false);
        tracer->lost = step->memory->buffers.lost.items[n];
    }
    if (carries_moments(step)) {
        ppic_write_moments(&step->held, step->time_step == 0.0);
    }
    if (report != NULL) {
        *report = step->report;
    }
    return PPIC_OK;
}

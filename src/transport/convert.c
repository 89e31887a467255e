/* The substeps of phase change, and what each does to the fractions and the tracers. */
#include "transport/convert.h"

#include <math.h>

/* In a substep the interface goes no more widths than this, and so stays among the cells that touch
 * its own. A host that aims at a half may miss it by a float's rounding. */
#define LONGEST_TRAVEL 0.5000001

/* A tracer keeps its value as its phase grows or shrinks. */
static ppic_status convert_tracers(whole_step *step, const cell_change *change, double before,
                                   double after, double volume)
{
    for (int32_t n = 0; n < step->options.tracer_count; ++n) {
        const bool in_gas = step->options.tracers[n].in_gas != 0;
        double *values = tracer_values(step, n);
        const int32_t source =
            find_phase_share(in_gas, before) > 0.0 ? change->number : change->donor;
        const ppic_status status = ppic_validate_numbers(&values[source], 1);
        TRY(status == PPIC_OK ? status : step->calls->tracers.blame(step->grid, source, status));
        values[change->number] = values[source];
        step->memory->buffers.lost.items[n] +=
            (in_gas ? after - before : before - after) * volume * values[source];
    }
    return PPIC_OK;
}

/* A slab gets no moments: the stencil's fit gives it those. */
static ppic_status convert_slab(const conversion *job, int32_t number, cell_change *change)
{
    held_cell *cell = find_held_cell(job->step->held.store, number);
    if (cell != NULL) {
        memset(cell->stored.moments, 0, sizeof cell->stored.moments);
    }
    TRY(ppic_find_sharp_rate(job, number, change));
    change->change *= job->time_step;
    return PPIC_OK;
}

static size_t count_changes(const conversion *job)
{
    return job->step->held.store->owned_count + job->entered.count;
}

static ppic_status find_changes(const conversion *job)
{
    convert_buffers *buffers = &job->step->memory->buffers.convert;
    TRY(RESERVE(buffers->changes, count_changes(job)));
    cell_change *change = buffers->changes.items;
    for (size_t slot = 0; slot < job->step->held.store->owned_count; ++slot) {
        TRY(ppic_convert_mixed(job, slot, change++));
    }
    for (size_t n = 0; n < job->entered.count; ++n) {
        const nearest_patch *nearest = &job->entered.buffers->patches.items[n];
        TRY(nearest->slot != NOWHERE ? ppic_convert_entered(job, nearest, change++)
                                     : convert_slab(job, nearest->number, change++));
    }
    return PPIC_OK;
}

static ppic_status apply_changes(const conversion *job)
{
    whole_step *step = job->step;
    convert_buffers *buffers = &step->memory->buffers.convert;
    TRY(RESERVE(buffers->converted, step->converted_count + count_changes(job)));
    for (size_t n = 0; n < count_changes(job); ++n) {
        const cell_change *change = &buffers->changes.items[n];
        job->speeds[change->number] = change->speed;
        if (change->change == 0.0) {
            continue;
        }
        double centre[3];
        const grid_cell cell = step->held.calls->view_cell(&step->held, change->number, centre);
        const double before = *cell.fraction, sum = before + change->change;
        const bool is_spent = change->change > 0.0 ? sum >= 1.0 - PPIC_FRACTION_TOLERANCE
                                                   : sum <= PPIC_FRACTION_TOLERANCE;
        const double after = *cell.fraction = is_spent ? bound_fraction(sum) : sum;
        buffers->converted.items[step->converted_count++] =
            (converted_cell){change->number, (after - before) * cell.volume};
        TRY(convert_tracers(step, change, before, after, cell.volume));
    }
    return PPIC_OK;
}

static ppic_status take_substep(conversion *job, double time_step)
{
    whole_step *step = job->step;
    job->time_step = time_step;
    TRY(ppic_share_tracers(step));
    LOCALLY(&step->ranks, find_changes(job));
    LOCALLY(&step->ranks, apply_changes(job));
    step->is_fitted = step->memory->held.is_current = false;
    return ppic_share_fractions(step, NULL);
}

static ppic_status read_speeds(conversion *job)
{
    const whole_step *step = job->step;
    convert_buffers *buffers = &step->memory->buffers.convert;
    TRY(RESERVE_SPARSE(buffers->speeds, 2 * step->cell_count));
    job->speeds = buffers->speeds.items;
    job->evened = job->speeds + step->cell_count;
    step->calls->read_cells(step->grid, &step->options.phase_change->speed, job->speeds);
    return PPIC_OK;
}

ppic_status ppic_convert_phases(whole_step *step)
{
    conversion job = {.step = step};
    LOCALLY(&step->ranks, read_speeds(&job));
    double remaining = step->time_step;
    for (int32_t done = 0; remaining > 0.0; ++done) {
        TRY(ppic_survey_step(step));
        TRY(ppic_plan_conversion(&job));
        double votes[VOTES] = {smaller(job.pace * remaining / LONGEST_TRAVEL, 2.0 * MOST_SUBSTEPS),
                               job.has_work};
        TRY(agree(&step->ranks, votes));
        const double pieces = larger(ceil(votes[0]), votes[1]);
        if (pieces == 0.0) {
            break;
        }
        TRY(done + pieces > MOST_SUBSTEPS ? PPIC_CFL_EXCEEDED : PPIC_OK);
        TRY(take_substep(&job, remaining / pieces));
        remaining *= (pieces - 1.0) / pieces;
    }
    return PPIC_OK;
}

void ppic_write_converted(const whole_step *step)
{
    const ppic_field *field = &step->options.phase_change->converted;
    const converted_cell *cells = step->memory->buffers.convert.converted.items;
    if (field->data == NULL) {
        return;
    }
    step->held.calls->clear(step->grid, field);
    for (size_t n = 0; n < step->converted_count; ++n) {
        *step->held.calls->locate(step->grid, field, cells[n].number) += cells[n].volume;
    }
}

/* Before a whole step: its options, its memory, and the ranks' agreement on both. */
#include "transport/step.h"

#include "band/aliases.h"
#include "transport/update.h"

static bool is_flag(int32_t value)
{
    return value == 0 || value == 1;
}

ppic_status ppic_validate_tracer(const ppic_tracer *tracer)
{
    TRY(ppic_validate_reserved(tracer->reserved));
    TRY(is_flag(tracer->in_gas) ? PPIC_OK : PPIC_BAD_OPTION);
    return tracer->values.data != NULL ? PPIC_OK : PPIC_NULL_POINTER;
}

static ppic_status check_eight_reserved(const int64_t reserved[8])
{
    TRY(ppic_validate_reserved(reserved));
    return ppic_validate_reserved(reserved + 4);
}

static void list_outputs(whole_step *step, const ppic_field *fields, int count)
{
    for (int n = 0; n < count; ++n) {
        if (fields[n].data != NULL) {
            step->outputs[step->output_count++] = &fields[n];
        }
    }
}

static ppic_status read_moment_fields(whole_step *step, const ppic_moment_fields *fields)
{
    TRY(check_eight_reserved(fields->reserved));
    step->held.fields = *fields;
    list_outputs(step, fields->moments, STORED_MOMENTS);
    list_outputs(step, &fields->kind, 1);
    list_outputs(step, &fields->size, 1);
    /* A speck is then a bead, which moves with the flow. */
    step->options.keeps_debris = 1;
    return ppic_validate_numbers(&fields->breaking_thickness, 1);
}

static ppic_status read_phase_change(whole_step *step, const ppic_phase_change *change)
{
    TRY(change->speed.data != NULL ? PPIC_OK : PPIC_NULL_POINTER);
    step->inputs[step->input_count++] = &change->speed;
    list_outputs(step, &change->converted, 1);
    return check_eight_reserved(change->reserved);
}

static ppic_status read_geometry(whole_step *step, const ppic_geometry_fields *fields)
{
    list_outputs(step, fields->centroid, 3);
    list_outputs(step, fields->normal, 3);
    list_outputs(step, &fields->distance, 1);
    list_outputs(step, fields->wetted, 3);
    return check_eight_reserved(fields->reserved);
}

static ppic_status read_bodies(whole_step *step, const ppic_bodies *bodies)
{
    TRY(is_flag(bodies->of_gas) ? check_eight_reserved(bodies->reserved) : PPIC_BAD_OPTION);
    TRY(bodies->capacity >= 0 ? PPIC_OK : PPIC_BAD_COUNT);
    if (bodies->sum != NULL) {
        TRY(bodies->rank_count > 0 ? PPIC_OK : PPIC_BAD_COUNT);
        TRY(bodies->rank >= 0 && bodies->rank < bodies->rank_count ? PPIC_OK : PPIC_BAD_INDEX);
    }
    const bool lacks_call =
        bodies->rank_count > 1 && (bodies->sum == NULL || step->options.exchange == NULL);
    list_outputs(step, bodies->labels, 2);
    return lacks_call ? PPIC_NULL_POINTER : PPIC_OK;
}

static int64_t plan_bodies(const ppic_bodies *bodies)
{
    return bodies == NULL ? 0
                          : 1 + bodies->of_gas + 2 * (bodies->choose != NULL) +
                                4 * (int64_t)(bodies->sum != NULL ? bodies->rank_count : 0);
}

static ppic_status read_parts(whole_step *step)
{
    const ppic_step_options *options = &step->options;
    TRY(options->bodies != NULL ? read_bodies(step, options->bodies) : PPIC_OK);
    if (has_tension_field(step)) {
        step->inputs[step->input_count++] = &options->tension_field;
    }
    TRY(options->moments != NULL ? read_moment_fields(step, options->moments) : PPIC_OK);
    TRY(options->phase_change != NULL ? read_phase_change(step, options->phase_change) : PPIC_OK);
    return options->geometry != NULL ? read_geometry(step, options->geometry) : PPIC_OK;
}

static ppic_status read_options(whole_step *step)
{
    const ppic_step_options *options = &step->options;
    const ppic_fit_options best = {.method = PPIC_HIGH_ORDER};
    TRY(check_eight_reserved(options->reserved));
    if (!is_divergence(options->divergence) || !is_flag(options->splits_sweeps) ||
        !is_flag(options->keeps_debris)) {
        return PPIC_BAD_OPTION;
    }
    TRY(ppic_validate_numbers(&options->tension, 1));
    TRY(options->tension < 0.0 ? PPIC_OUT_OF_RANGE : PPIC_OK);
    TRY(options->tracer_count < 0 ? PPIC_BAD_COUNT : PPIC_OK);
    for (int32_t n = 0; n < options->tracer_count; ++n) {
        TRY(options->tracers != NULL ? ppic_validate_tracer(&options->tracers[n])
                                     : PPIC_NULL_POINTER);
    }
    TRY(read_parts(step));
    return ppic_read_fit_options(options->fit != NULL ? options->fit : &best, &step->fit);
}

void ppic_begin_step(whole_step *step, const ppic_step_options *options)
{
    *step = (whole_step){.grid = NULL};
    if (options != NULL) {
        step->options = *options;
    }
    step->ranks.call_host = step->options.exchange;
    step->ranks.context = step->options.context;
    step->ranks.status = read_options(step);
}

ppic_status ppic_check_step_places(const whole_step *step, const double *const *places,
                                   size_t output_count, size_t count,
                                   const double *(*place)(const void *, const ppic_field *),
                                   const void *context)
{
    for (int64_t n = 0; n < count_step_fields(step); ++n) {
        const double *own = place(context, find_step_field(step, n));
        for (size_t k = 0; own != NULL && k < count; ++k) {
            TRY(own == places[k] ? PPIC_SHARED_ARRAY : PPIC_OK);
        }
        for (int64_t k = 0; own != NULL && k < n; ++k) {
            TRY(own == place(context, find_step_field(step, k)) ? PPIC_SHARED_ARRAY : PPIC_OK);
        }
    }
    for (int n = 0; n < step->input_count; ++n) {
        const double *own = place(context, step->inputs[n]);
        for (size_t k = 0; k < output_count; ++k) {
            TRY(own == places[k] ? PPIC_SHARED_ARRAY : PPIC_OK);
        }
        /* A tracer may serve as an input too, since it is written last. */
        for (int k = 0; k < step->output_count; ++k) {
            TRY(own == place(context, step->outputs[k]) ? PPIC_SHARED_ARRAY : PPIC_OK);
        }
    }
    return check_distinct(places, output_count, count);
}

ppic_status ppic_reserve_step(whole_step *step)
{
    step_buffers *buffers = &step->memory->buffers;
    const size_t cells = step->cell_count;
    const size_t tracers = (size_t)step->options.tracer_count;
    if (step->ranks.call_host != NULL) {
        TRY(ppic_reserve_sparse(&buffers->halo.memory, cells,
                                PPIC_MAX_HALO_WIDTH * sizeof(double)));
        TRY(RESERVE_EXACTLY(buffers->wanted, cells));
        memset(buffers->wanted.items, 0, cells);
        step->ranks.values = buffers->halo.items;
        step->ranks.wanted = buffers->wanted.items;
    } else if (step->ranks.ghosts.count > 0) {
        return PPIC_GHOSTS_NOT_FILLED;
    }
    TRY(RESERVE_EXACTLY(buffers->fractions, cells));
    TRY(RESERVE_SPARSE(buffers->marks, cells));
    TRY(RESERVE_EXACTLY(buffers->measures, step->wants_measures ? 2 * cells : 0));
    TRY(RESERVE_EXACTLY(buffers->fluxes, step->wants_fluxes ? step->face_count : 0));
    TRY(RESERVE_EXACTLY(buffers->liquid, step->wants_fluxes || tracers > 0 ? step->face_count : 0));
    held_step *held = &step->held;
    held->store = &step->memory->held;
    held->grid = step->grid;
    held->cells = &step->cells;
    held->ranks = &step->ranks;
    held->fractions = buffers->fractions.items;
    held->has_tension = has_tension(step);
    TRY(carries_moments(step) ? reserve_held(step) : PPIC_OK);
    if (tracers == 0) {
        return PPIC_OK;
    }
    TRY(RESERVE_EXACTLY(buffers->start, cells));
    TRY(RESERVE_EXACTLY(buffers->lost, tracers));
    TRY(ppic_reserve_exactly(&buffers->values.memory, tracers, cells * sizeof(double)));
    return RESERVE_SPARSE(buffers->tracers.cells, cells);
}

static double hash_plan(const whole_step *step)
{
    const ppic_step_options *options = &step->options;
    const int64_t choices[] = {
        step->fit.method,
        step->fit.radius,
        step->sweep_count,
        step->is_unsplit || options->step_index % 2 == 0,
        options->divergence,
        options->keeps_debris,
        step->wants_measures,
        plan_bodies(options->bodies),
        options->moments == NULL ? 0 : 1 + has_tension(step),
        has_tension_field(step),
        options->phase_change != NULL,
        options->geometry == NULL ? 0 : 1 + (options->geometry->distance.data != NULL)};
    uint64_t hash = mix_bits(step->plan, &step->time_step);
    hash = mix_bits(hash, &step->held.fields.breaking_thickness);
    for (size_t n = 0; n < sizeof choices / sizeof *choices; ++n) {
        hash = mix_hash(hash, (uint64_t)choices[n]);
    }
    for (int32_t n = 0; n < options->tracer_count; ++n) {
        hash = mix_hash(hash, (uint64_t)options->tracers[n].in_gas + 1U);
    }
    return (double)(hash >> 12U);
}

ppic_status ppic_agree_on_step(whole_step *step)
{
    const double plan = step->ranks.status == PPIC_OK ? hash_plan(step) : 0.0;
    double votes[VOTES] = {plan, -plan, 0.0};
    TRY(agree(&step->ranks, votes));
    return votes[0] == -votes[1] ? PPIC_OK : PPIC_RANKS_DISAGREE;
}

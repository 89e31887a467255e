/* The whole step, on any grid. It works on its own copy of the host's fields, as flat arrays by the
 * grid's numbers, and the grid writes them back once all ranks have succeeded. */
#ifndef PPIC_TRANSPORT_STEP_H
#define PPIC_TRANSPORT_STEP_H

#include "band/band.h"
#include "reconstruct/stages.h"
#include "transport/body_memory.h"
#include "transport/held.h"
#include "transport/tracers.h"

/* A step that needs more is surely a mistake: at this count the interface may cross 1000 cells. */
enum { MOST_SUBSTEPS = 2048 };

/* For transport/convert.h. */
typedef struct convert_buffers {
    BUFFER_OF(double) speeds; /* Two for each cell. */
    BUFFER_OF(struct cell_change) changes;
    BUFFER_OF(struct converted_cell) converted;
} convert_buffers;

/* For fields/fields.h. */
typedef struct field_buffers {
    BUFFER_OF(struct placed_patch) patches;
    BUFFER_OF(struct upright_sheets) sheets; /* By slot. */
    BUFFER_OF(double) distances;
    BUFFER_OF(struct wetted_face) faces;
    BUFFER_OF(size_t) face_starts; /* By slot. */
} field_buffers;

typedef struct step_buffers {
    BUFFER_OF(double) halo;
    BUFFER_OF(uint8_t) wanted;
    BUFFER_OF(double) fractions;
    BUFFER_OF(double) marks;    /* 1 in cells that have overflowed. */
    BUFFER_OF(double) start;    /* The fractions before a substep, for tracers. */
    BUFFER_OF(double) values;   /* Of one tracer after another. */
    BUFFER_OF(double) lost;     /* By tracer. */
    BUFFER_OF(double) liquid;   /* The fluxes of a substep, */
    BUFFER_OF(double) fluxes;   /* and of the step. */
    BUFFER_OF(double) measures; /* All the curvatures, and then all the areas. */
    BUFFER_OF(double) forces;
    tracer_memory tracers;
    convert_buffers convert;
    field_buffers fields;
    body_memory bodies;
    /* For tension/varying.h. */
    BUFFER_OF(int32_t) tension_index; /* By cell: its place among the next + 1, or 0. */
    BUFFER_OF(struct tension_cell) tension_cells;
    BUFFER_OF(struct ring_cell) tension_ring;
    BUFFER_OF(struct load_share) tension_shares;
} step_buffers;

/* What a grid keeps from one step to the next. */
typedef struct step_memory {
    step_buffers buffers;
    held_store held;
    uint64_t listings;
    size_t tension_count;
    fit_settings fit; /* Of the interfaces that the last step left. */
} step_memory;

enum { MOST_STEP_OUTPUTS = 26, MOST_STEP_INPUTS = 2 };

typedef struct whole_step whole_step;

/* What a step asks of its grid. */
typedef struct step_calls {
    tracer_calls tracers;
    /* These copy a field on cells. The first returns whether any owned cell has changed. */
    bool (*read_cells)(const void *grid, const ppic_field *field, double *values);
    void (*write_cells)(const void *grid, const double *values, const ppic_field *field,
                        bool is_fraction);
    /* Checks the owned fractions, and whatever else was read. */
    ppic_status (*check_input)(void *grid, bool has_changed);
    /* Fills the fractions of the ghosts that the host does not. Or NULL. */
    void (*fill_fractions)(const void *grid);
    /* All ranks call these two together. The first may be NULL. */
    ppic_status (*share_flow)(void *grid);
    ppic_status (*reconstruct)(void *grid, const fit_settings *settings);
    /* Replaces the band by that of a substep's nth sweep. Writes that sweep's fluxes, unless
     * `liquid` is NULL. The first also checks that the substep is short enough. */
    ppic_status (*sweep)(void *grid, int number, bool is_reversed, double time_step,
                         double *liquid);
    /* Adds the owned mixed cells to the band of a sweep, or to one of their own. */
    ppic_status (*enter_mixed)(void *grid, bool is_in_sweep);
    /* Of the owned cells. Both may be NULL, if they are not wanted. */
    ppic_status (*measure)(void *grid, double *curvatures, double *areas);
} step_calls;

struct whole_step {
    /* From ppic_begin_step. */
    ppic_step_options options;
    fit_settings fit;
    exchange ranks;
    ppic_step_report report;
    held_step held; /* For moments and surveys. The grid sets its calls. */
    /* The options' fields that have data, but for the tracers'. */
    const ppic_field *outputs[MOST_STEP_OUTPUTS], *inputs[MOST_STEP_INPUTS];
    int output_count, input_count;
    size_t converted_count, placed_count; /* In the buffers of those names. */
    size_t node_count, body_count;        /* For drops/bodies.h. */
    bool has_moved;                       /* In this substep, on all ranks. */

    /* From the grid. */
    const step_calls *calls;
    const struct body_calls *body_calls;
    void *grid;
    step_memory *memory;
    band cells;
    size_t cell_count, face_count;
    ppic_field fraction; /* The host's. */
    double time_step;
    int sweep_count;
    bool is_unsplit, wants_fluxes, wants_measures;
    bool is_fitted; /* The grid holds the last step's interfaces, and is itself as it was. */
    uint64_t plan;  /* A hash of what else decides on its exchanges. */
};

ppic_status ppic_validate_tracer(const ppic_tracer *tracer);

/* Reads the options, which may be NULL. A failure waits in step->ranks. */
void ppic_begin_step(whole_step *step, const ppic_step_options *options);

/* As check_distinct, with the options' fields as further outputs. `place` says where they begin. */
ppic_status ppic_check_step_places(const whole_step *step, const double *const *places,
                                   size_t output_count, size_t count,
                                   const double *(*place)(const void *, const ppic_field *),
                                   const void *context);

/* Makes room, once the grid has set its counts. */
ppic_status ppic_reserve_step(whole_step *step);

/* The same for the index of the slots, which a plain step does without. */
static inline ppic_status reserve_held(whole_step *step)
{
    return RESERVE_EXACTLY(step->memory->held.buffers.index, step->cell_count);
}

/* Agrees with the other ranks that all is well so far, and that all have the same plan. */
ppic_status ppic_agree_on_step(whole_step *step);

/* After that agreement, all ranks call the rest together. This one reads the host's fields. */
ppic_status ppic_read_step(whole_step *step);

/* These fill the ghosts of the step's own fields. */
ppic_status ppic_share_fractions(whole_step *step, double votes[VOTES]);
ppic_status ppic_share_tracers(whole_step *step);

/* Moves all with the flow. Leaves the results in the step's memory, with their ghosts. */
ppic_status ppic_run_step(whole_step *step);

/* Then measures the interface, and leaves the grid with its last reconstruction. */
ppic_status ppic_measure_step(whole_step *step);

/* Brings the reconstruction, the slots and the patches of transport/survey.h up to date. All ranks
 * call it together. Whoever changes a fraction shares it, and clears `is_fitted`. */
ppic_status ppic_survey_step(whole_step *step);

/* Agrees on success, and only then writes the fractions, the tracers and the report. */
ppic_status ppic_end_step(whole_step *step, ppic_step_report *report);

static inline bool has_any(const ppic_field fields[3])
{
    return fields[0].data != NULL || fields[1].data != NULL || fields[2].data != NULL;
}

static inline double *tracer_values(const whole_step *step, int32_t n)
{
    return step->memory->buffers.values.items + (size_t)n * step->cell_count;
}

static inline bool carries_moments(const whole_step *step)
{
    return step->options.moments != NULL;
}

static inline bool has_tension_field(const whole_step *step)
{
    return step->options.tension_field.data != NULL;
}

static inline bool has_tension(const whole_step *step)
{
    return step->options.tension > 0.0 || has_tension_field(step);
}

/* Whether it needs transport/survey.h. */
static inline bool is_surveying(const whole_step *step)
{
    const ppic_step_options *options = &step->options;
    return carries_moments(step) || options->phase_change != NULL || options->geometry != NULL ||
           options->bodies != NULL || has_tension_field(step);
}

/* NULL unless it carries moments. */
static inline held_step *find_held_step(whole_step *step)
{
    return carries_moments(step) ? &step->held : NULL;
}

/* The fields that the options give a step to write: the tracers' values, and then the others. */
static inline int64_t count_step_fields(const whole_step *step)
{
    return (int64_t)step->options.tracer_count + step->output_count;
}

static inline const ppic_field *find_step_field(const whole_step *step, int64_t n)
{
    const int64_t k = n - step->options.tracer_count;
    return k < 0 ? &step->options.tracers[n].values : step->outputs[k];
}

static inline uint64_t mix_hash(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * UINT64_C(0x9E3779B97F4A7C15); /* 2^64 / the golden ratio. */
    return hash ^ (hash >> 32U);
}

/* It does no arithmetic, so the number may be anything. */
static inline uint64_t mix_bits(uint64_t hash, const double *number)
{
    uint64_t bits = 0;
    memcpy(&bits, number, sizeof bits);
    return mix_hash(hash, bits);
}

/* A host that sets a tension means to get its force. */
static inline ppic_status check_tension_is_used(const whole_step *step, bool wants_force)
{
    return has_tension(step) && !wants_force ? PPIC_NULL_POINTER : PPIC_OK;
}

#endif

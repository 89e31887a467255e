/* The sums over each of this rank's pieces. */
#include "drops/census.h"

#include "drops/sums.h"

/* How much of a cell makes a core. Slivers whose fits miss their neighbours' add up to less, and
 * moments make for better fits. A false film or lens may cut off most of one cell. */
#define CORE_SHARE 0.3
#define CORE_WITH_MOMENTS 0.01
#define THIN_CORE 0.003
#define PARTED_CORE 1.0

static double weigh_core(const census *job, const parted_cell *cell, size_t part)
{
    const bool is_around_sheets =
        cell->role != ROLE_THIN && patches_of(job->held->store, cell->held)->count == 2;
    const double least = is_around_sheets             ? PARTED_CORE
                         : cell->role == ROLE_THIN    ? THIN_CORE
                         : carries_moments(job->step) ? CORE_WITH_MOMENTS
                                                      : CORE_SHARE;
    return cell->is_bead ? 1.0 : cell->parts[part].volume / least;
}

/* Adds a weighted value of each tracer that the phase carries, or else of each other one. */
static ppic_status add_tracers(const census *job, int32_t owner, int32_t number, bool are_carried,
                               double volume)
{
    for (size_t n = 0; n < job->tracer_count; ++n) {
        if (is_carried(job, n) == are_carried) {
            const double *value = tracer_values(job->step, (int32_t)n) + number;
            if (!is_valid_number(*value)) {
                return job->step->calls->tracers.blame(job->step->grid, number,
                                                       ppic_validate_numbers(value, 1));
            }
            job->memory->piece_amounts.items[(size_t)owner * job->tracer_count + n] +=
                volume * *value;
        }
    }
    return PPIC_OK;
}

static void add_phase(piece *sums, const blob *phase, double lowest)
{
    if (sums->moments[0] == 0.0) {
        memcpy(sums->origin, phase->centre, sizeof sums->origin);
        sums->lowest = lowest;
    }
    double arm[3];
    subtract(phase->centre, sums->origin, arm);
    add_blob(phase, arm, sums->moments);
    sums->lowest = smaller(sums->lowest, lowest);
}

static ppic_status add_part(const census *job, const body_node *node, const parted_cell *cell,
                            size_t part)
{
    piece *sums = &job->memory->pieces.items[node->owner];
    blob phase = cell->parts[part];
    sums->core += weigh_core(job, cell, part);
    sums->area += cell->areas[part];
    phase.volume *= cell->volume;
    for (int i = 0; i < 3; ++i) {
        phase.centre[i] += cell->centre[i];
    }
    add_phase(sums, &phase, find_height(phase.centre));
    const double around = (1.0 - share_of(job, node->first)) * cell->volume;
    sums->around += around;
    TRY(add_tracers(job, node->owner, node->first, false, around));
    return add_tracers(job, node->owner, node->first, true, phase.volume);
}

static ppic_status add_run(const census *job, const body_node *node)
{
    piece *sums = &job->memory->pieces.items[node->owner];
    blob phase;
    double lowest = 0.0, *volumes = NULL;
    if (job->tracer_count > 0) {
        TRY(RESERVE(job->memory->message, (size_t)node->length));
        volumes = job->memory->message.items;
    }
    job->calls->measure_full(job, node, &phase, &lowest, volumes);
    add_phase(sums, &phase, lowest);
    sums->core += 1.0;
    for (int32_t n = 0; volumes != NULL && n < node->length; ++n) {
        TRY(add_tracers(job, node->owner, node->first + n, true, volumes[n]));
    }
    return PPIC_OK;
}

static ppic_status add_face(const census *job, const bare_face *face)
{
    const int32_t owner = job->memory->nodes.items[face->node].owner;
    job->memory->pieces.items[owner].area += face->area;
    if (face->beyond == NOWHERE) {
        return PPIC_OK;
    }
    job->memory->pieces.items[owner].around += face->area * face->depth;
    return add_tracers(job, owner, face->beyond, false, face->area * face->depth);
}

ppic_status ppic_measure_pieces(census *job)
{
    body_memory *memory = job->memory;
    body_node *nodes = memory->nodes.items;
    for (int32_t n = 0; (size_t)n < job->node_count; ++n) {
        if (nodes[n].length > 0) {
            nodes[n].owner =
                nodes[n].parent == n ? (int32_t)job->piece_count++ : nodes[nodes[n].parent].owner;
        }
    }
    TRY(RESERVE_ZEROS(memory->pieces, job->piece_count));
    TRY(RESERVE_ZEROS(memory->piece_amounts, job->piece_count * job->tracer_count));
    for (size_t n = 0; n < job->node_count; ++n) {
        const parted_cell *cell = cell_of_node(job, n);
        if (nodes[n].length > 0) {
            TRY(cell != NULL ? add_part(job, &nodes[n], cell, n % 2) : add_run(job, &nodes[n]));
        }
    }
    for (size_t n = 0; n < job->bare_count; ++n) {
        TRY(add_face(job, &memory->bare_faces.items[n]));
    }
    return PPIC_OK;
}

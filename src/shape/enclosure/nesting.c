/* Shells are taken from the largest down. One that lies wholly within the solids so far is a
 * cavity, unless it faces as they do. */
#include "shape/enclosure/nesting.h"

#include <stdlib.h>

/* Below this, the products of lengths that a cut needs would underflow. */
#define LEAST_VOLUME 1e-200

typedef struct ranked_shell {
    double size;
    int32_t index;
} ranked_shell;

typedef struct nesting {
    ppic_enclosure *enclosure;
    const shell_list *shells;
    /* By shell, and 0 until it has been taken. A cavity's sign is -1, and it is no solid. */
    int *signs, *solids, *facings;
    int32_t *firsts, *others; /* Each shell's first panel, and each panel's next, plus 1. */
} nesting;

static int compare_sizes(const void *left, const void *right)
{
    const ranked_shell *a = left, *b = right;
    if (a->size != b->size) {
        return a->size > b->size ? -1 : 1;
    }
    return (a->index > b->index) - (a->index < b->index);
}

/* Probes deep enough to be clear of a shell that touches this one, unless it is thinner than that.
 */
static int count_around(const nesting *job, const panel *probed, int place, const int *weights)
{
    const shell *own = &job->shells->items[probed->shell];
    const double depth = own->volume < 2.0 * own->tolerance * own->area ? own->volume / own->area
                                                                        : 2.0 * own->tolerance;
    double point[3];
    place_probe(probed, place, -depth, point);
    return ppic_count_exits(&job->enclosure->tree, point, job->enclosure->bounds.hi[0], weights);
}

typedef struct surroundings {
    bool is_held;  /* A probe lay within the solids, and in none of their cavities. */
    int facing;    /* Of the shells around that probe. */
    bool has_wall; /* Some solid lies outside the shell. If none does, it is the back of another. */
} surroundings;

/* False if the probe is outside every solid. */
static bool look_around(const nesting *job, const panel *probed, int place, surroundings *found)
{
    if (count_around(job, probed, place, job->solids) <= 0) {
        return false;
    }
    if (!found->is_held && count_around(job, probed, place, job->signs) > 0) {
        found->is_held = true;
        found->facing = count_around(job, probed, place, job->facings);
    }
    if (!found->has_wall) {
        double point[3];
        place_probe(probed, place, 4.0 * measure_box_rounding(&job->enclosure->bounds), point);
        found->has_wall = ppic_count_exits(&job->enclosure->tree, point,
                                           job->enclosure->bounds.hi[0], job->solids) > 0;
    }
    return true;
}

static bool lies_within_solids(const nesting *job, int32_t index, surroundings *found)
{
    const shell *own = &job->shells->items[index];
    if (!look_around(job, &own->widest, 0, found)) {
        return false;
    }
    /* A shell that meets no other lies wholly on one side of each. */
    for (int32_t n = own->meets_another ? job->firsts[index] : 0; n > 0; n = job->others[n - 1]) {
        const panel *next = &job->enclosure->tree.panels.items[n - 1];
        for (int place = 0; place < PROBE_PLACES && has_room_for_probes(next, own); ++place) {
            if (!look_around(job, next, place, found)) {
                return false;
            }
        }
    }
    return found->is_held;
}

static ppic_status take_shell(const nesting *job, int32_t index, int32_t fault[2])
{
    const shell *own = &job->shells->items[index];
    const int facing = own->volume > own->tolerance * own->area ? own->facing : 0;
    /* An open surface that is listed twice has closed on itself. */
    if (own->facing == 0 && own->area > own->tolerance * measure_box_size(&own->box) &&
        own->volume <= measure_box_rounding(&own->box) * own->area) {
        fault[0] = own->widest.source;
        return PPIC_OPEN_SURFACE;
    }
    surroundings around = {false, 0, false};
    const bool is_within = lies_within_solids(job, index, &around);
    const bool is_alike = is_within && (facing * around.facing > 0 || !around.has_wall);
    /* Afloat in a solid, it is as likely a cavity that faces the wrong way as a part. */
    if (is_alike && !own->meets_another) {
        fault[0] = own->widest.source;
        return PPIC_NESTED_SOLIDS;
    }
    job->enclosure->has_overlaps = job->enclosure->has_overlaps || is_alike;
    job->signs[index] = is_within && !is_alike ? -1 : 1;
    job->solids[index] = job->signs[index] > 0;
    job->facings[index] = facing;
    return PPIC_OK;
}

static ppic_status apply_signs(const nesting *job)
{
    ppic_enclosure *enclosure = job->enclosure;
    double rounding = LEAST_VOLUME;
    for (int32_t n = 0; n < job->shells->count; ++n) {
        const shell *next = &job->shells->items[n];
        enclosure->volume += job->signs[n] * next->volume;
        rounding += CUT_ROUNDING * measure_box_size(&next->box) * next->area;
    }
    for (int32_t n = 0; n < enclosure->tree.panels.count; ++n) {
        panel *next = &enclosure->tree.panels.items[n];
        if (job->signs[next->shell] < 0) {
            turn_panel_over(next);
        }
    }
    return enclosure->volume > rounding ? PPIC_OK : PPIC_EMPTY_SURFACE;
}

static ppic_status take_shells(const nesting *job, ranked_shell *order, int32_t fault[2])
{
    const panel_list *panels = &job->enclosure->tree.panels;
    for (int32_t n = 0; n < panels->count; ++n) {
        job->others[n] = job->firsts[panels->items[n].shell];
        job->firsts[panels->items[n].shell] = n + 1;
    }
    for (int32_t n = 0; n < job->shells->count; ++n) {
        const shell *next = &job->shells->items[n];
        /* A cavity comes before a solid that fills it exactly. With any wider margin, it would
         * also come before a thin wall around it. */
        const double margin = measure_box_rounding(&next->box) * next->area;
        const ranked_shell ranked = {next->volume - next->facing * margin, n};
        order[n] = ranked;
    }
    qsort(order, (size_t)job->shells->count, sizeof *order, compare_sizes);
    for (int32_t n = 0; n < job->shells->count; ++n) {
        TRY(take_shell(job, order[n].index, fault));
    }
    return apply_signs(job);
}

ppic_status ppic_hollow_cavities(ppic_enclosure *enclosure, const shell_list *shells,
                                 int32_t fault[2])
{
    const size_t count = (size_t)shells->count;
    ranked_shell *order = calloc(count, sizeof *order);
    int *weights = calloc(3 * count, sizeof *weights);
    int32_t *links = calloc(count + (size_t)enclosure->tree.panels.count, sizeof *links);
    ppic_status status = PPIC_OUT_OF_MEMORY;
    if (order != NULL && weights != NULL && links != NULL) {
        const nesting job = {enclosure,           shells, weights,      weights + count,
                             weights + 2 * count, links,  links + count};
        status = take_shells(&job, order, fault);
    }
    free(order);
    free(weights);
    free(links);
    return status;
}

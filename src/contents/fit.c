/* The kinds are tried in turn until one is good enough, and the least misfit is kept. */
#include "contents/fit.h"

#include "contents/describe.h"
#include "geometry/numbers.h"

#include <math.h>
#include <string.h>

enum { MOST_STEPS = 6, THIN_KINDS = 4 };

/* A misfit, as a share of the scarcer phase. */
#define GOOD_ENOUGH 1.2e-2

/* A surface that misses by this many times as much is likely a film's, so thin kinds come next. */
#define FAR_OFF 10.0

/* To win, a thin kind must have at most this share of the squared misfit so far. A flake, which
 * copies the moments and knows nothing of the cells around, must do much better. */
#define THIN_HANDICAP 0.75
#define FLAKE_HANDICAP 0.1

/* A film that still cuts two corners off a cell can fill this much more than half of those around.
 */
#define THICK_FILM_SURPLUS 0.25

/* More of a cell than this is no speck. */
#define LARGEST_SPECK 0.25

/* In cells. */
#define DEFAULT_BREAKING 0.05

typedef struct contest {
    const contents_task *task;
    fitted_contents *best;
    double good_misfit;
    wanted_phase thin;       /* The phase that is scarcer in the cells around, or a thick film's. */
    double spread_thickness; /* Of a film with as much of it as they have, in cells. */
} contest;

static bool is_settled(const contest *c)
{
    return c->best->misfit <= c->good_misfit;
}

static void enter(const contest *c, const wanted_phase *phase, const search_start *start, int steps)
{
    fitted_contents found;
    const double handicap = steps == 0 ? FLAKE_HANDICAP : THIN_HANDICAP;
    const double to_beat = (start->held.kind == HOLDS_SURFACE ? 1.0 : handicap) * c->best->misfit;
    if (ppic_search_contents(phase->shape, phase->moments, start, steps, to_beat, &found) &&
        found.misfit < to_beat) {
        *c->best = found;
    }
}

static void try_plane(const contest *c)
{
    search_start start;
    if (!is_settled(c) && ppic_start_plane(&c->task->scarcer, &start)) {
        enter(c, &c->task->scarcer, &start, MOST_STEPS);
    }
}

/* Takes the first `count` kinds. Returns the phase's volume in the cells around. */
static NOT_INLINED double try_thin_phase(const contest *c, const wanted_phase *phase, size_t count)
{
    static bool (*const starts[THIN_KINDS])(const wanted_phase *, const cloud *, const cloud_form *,
                                            search_start *) = {ppic_start_film, ppic_start_thread,
                                                               ppic_start_bead, ppic_start_rim};
    cloud points;
    search_start start;
    ppic_open_cloud(phase->shape->frame, phase->moments, &points);
    c->task->gather(c->task->context, phase->is_gas, &points);
    const cloud_form form = ppic_find_cloud_form(&points, CLOUD_REACH);
    for (size_t n = 0; n < count && !is_settled(c); ++n) {
        if (starts[n](phase, &points, &form, &start)) {
            enter(c, phase, &start, MOST_STEPS);
        }
    }
    return form.volume;
}

static void try_thin_kinds(contest *c)
{
    const wanted_phase *scarcer = &c->task->scarcer;
    const cell_frame *frame = scarcer->shape->frame;
    const double surplus = c->task->find_liquid_surplus(c->task->context);
    wanted_phase ampler = {.shape = scarcer->shape, .is_gas = !scarcer->is_gas};
    take_other_phase(frame->whole, scarcer->moments, ampler.moments);
    c->thin = (surplus > 0.0) == scarcer->is_gas ? *scarcer : ampler;
    double volume = try_thin_phase(c, &c->thin, THIN_KINDS);
    if (!is_settled(c) && c->thin.is_gas == scarcer->is_gas && fabs(surplus) < THICK_FILM_SURPLUS) {
        const double ampler_volume = try_thin_phase(c, &ampler, 1);
        if (c->best->held.kind == HOLDS_FILM && c->best->held.is_gas == ampler.is_gas) {
            c->thin = ampler;
            volume = ampler_volume;
        }
    }
    c->spread_thickness = volume / ppic_measure_window(frame->flat_axes, CLOUD_REACH);
}

/* The cells around must agree, or every film would shed beads where it tapers to its edge. */
static bool is_too_thin(const contest *c)
{
    const fitted_contents *best = c->best;
    const double given = c->task->breaking_thickness;
    if (given < 0.0 || best->held.kind == HOLDS_SURFACE || best->moments[0] <= 0.0) {
        return false;
    }
    const contents_summary summary =
        ppic_describe_contents(&best->held, c->thin.shape->frame, best->moments);
    const double least = given > 0.0 ? given : DEFAULT_BREAKING * summary.cell_width;
    return summary.kind != PPIC_BEAD &&
           (summary.kind == PPIC_FILM ? 1.0 : 2.0) * summary.size < least &&
           c->spread_thickness * summary.cell_width < least;
}

/* A cell's share of a film draws together where its centroid was. */
static void break_into_bead(const contest *c)
{
    const wanted_phase *phase =
        c->best->held.is_gas == c->thin.is_gas ? &c->thin : &c->task->scarcer;
    search_start start;
    fitted_contents bead;
    if (ppic_start_flake(phase, true, &start) &&
        ppic_search_contents(phase->shape, phase->moments, &start, 0, DBL_MAX, &bead)) {
        *c->best = bead;
        c->best->is_broken = true;
    }
}

void ppic_fit_contents(const contents_task *task, fitted_contents *best)
{
    const wanted_phase *scarcer = &task->scarcer;
    const double good = GOOD_ENOUGH * scarcer->moments[0];
    contest c = {task, best, task->has_moments ? good * good : 0.5 * DBL_MAX, *scarcer, 0.0};
    search_start start;
    ppic_start_surface(scarcer, &task->guess, &start);
    *best = (fitted_contents){.held = start.held, .misfit = DBL_MAX};
    memcpy(best->moments, scarcer->moments, sizeof best->moments);
    enter(&c, scarcer, &start, task->has_moments ? MOST_STEPS : 0);
    const bool is_near = best->misfit < FAR_OFF * FAR_OFF * good * good || !task->has_moments;
    if (is_near) {
        try_plane(&c);
    }
    if (!is_settled(&c)) {
        try_thin_kinds(&c);
    }
    if (!is_near) {
        try_plane(&c);
    }
    if (!is_settled(&c) && scarcer->moments[0] < LARGEST_SPECK && ppic_start_cap(scarcer, &start)) {
        enter(&c, scarcer, &start, MOST_STEPS);
    }
    if (!is_settled(&c) && scarcer->moments[0] < LARGEST_SPECK &&
        ppic_start_flake(scarcer, false, &start)) {
        enter(&c, scarcer, &start, 0);
    }
    if (is_too_thin(&c)) {
        break_into_bead(&c);
    }
    if (best->held.is_gas != scarcer->is_gas) {
        take_other_phase(scarcer->shape->frame->whole, best->moments, best->moments);
    }
}

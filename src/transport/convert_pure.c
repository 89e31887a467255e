/* Phase change in a pure cell that the interface enters.
 *
 * It gains what the nearest patch's contents gain in it as they move. But at a corner, an edge or a
 * seed, those end with their own cell. Carried on, they would spread by a cell in each step,
 * however short. So the cells around must bear them out. */
#include "contents/measure.h"
#include "transport/convert.h"

#include <math.h>

/* As a surface reaches a cell, one that touches it is at least this full: a plane leaves 5/6. Less
 * is a seed or a film, which first fills its own cells. A share grows by up to the second in a
 * width. */
#define LEAST_BULK 0.7
#define SHARE_PER_WIDTH 1.5

/* A wedge on a wall has no such bulk. It goes on if no more than this share of it is there already.
 */
#define MOST_FALSE_TIP 0.01

/* The contents are false if they already reach this deep into the cell, or if the cell behind holds
 * less than this share of what they put there. The cell then gains a slab where its faces are wet.
 */
#define MOST_FALSE_DEPTH 0.1
#define LEAST_BACKING 0.5

/* A cell, as the contents of another see it. */
typedef struct reached_cell {
    held_cell own;    /* Only its number and its frame. */
    double offset[3]; /* From that one's centre. */
} reached_cell;

typedef struct entry {
    held_step *held;
    const held_cell *source;
    bool of_gas; /* The phase that enters. */
    reached_cell cell;
} entry;

/* From one cell's coordinates to another's. `offset` leads from the second's centre to the first's.
 */
static affine_map map_between(const cell_frame *from, const cell_frame *to, const double offset[3])
{
    affine_map map;
    for (int i = 0; i < 3; ++i) {
        for (int k = 0; k < 3; ++k) {
            const double edge[3] = {from->from_cell[0][k], from->from_cell[1][k],
                                    from->from_cell[2][k]};
            map.rows[i][k] = dot(to->to_cell[i], edge);
        }
        map.rows[i][3] = dot(to->to_cell[i], offset);
    }
    return map;
}

/* Of the entering phase. `held` is the source's, or NULL if nothing is left of that. */
static ppic_status measure_entering(const entry *job, const reached_cell *cell,
                                    const contents *held, survey_depth depth,
                                    contents_survey *found)
{
    const cell_frame *frame = &cell->own.frame;
    placed_contents placed = {.form = NOWHERE_IN_BOX};
    if (held != NULL) {
        const affine_map map = map_between(frame, &job->source->frame, cell->offset);
        ppic_place_contents(held, &map, &frame->bounds, &placed);
    }
    found->area = 0.0;
    for (int k = 0; k < MOMENTS; ++k) {
        found->moments[k] = placed.form == ALL_OF_BOX ? frame->whole[k] : 0.0;
    }
    if (has_sheets(&placed)) {
        cell_shape shape;
        TRY(ppic_shape_held_cell(job->held, &cell->own, &shape));
        SELECT_KERNEL(ppic_survey_contents)(&shape, &placed, depth, found);
    }
    if (job->source->held.is_gas != job->of_gas) {
        take_other_phase(frame->whole, found->moments, found->moments);
    }
    return PPIC_OK;
}

/* The face through which the source's surface comes most squarely, or NULL. */
static const near_face *find_back_face(const entry *job, size_t count)
{
    const held_store *store = job->held->store;
    const cell_patches *patches = patches_of(store, job->source);
    const double sign = job->of_gas ? -1.0 : 1.0;
    double way[3], most = 0.0;
    subtract(job->cell.offset, patches->centre, way);
    const double *normal =
        patches->items[patches->count > 1 && sign * dot(patches->items[0].normal, way) < 0.0]
            .normal;
    const near_face *back = NULL;
    for (const near_face *face = store->buffers.faces.items; count > 0; --count, ++face) {
        const double shadow = -sign * face->area * dot(face->normal, normal);
        back = shadow > most ? face : back;
        most = larger(most, shadow);
    }
    return back;
}

static ppic_status check_backing(const entry *job, const near_face *back, bool *is_true)
{
    if (back == NULL || back->other == NOWHERE || back->other == job->source->stored.number) {
        return PPIC_OK;
    }
    reached_cell behind;
    contents_survey found;
    behind.own.stored.number = back->other;
    for (int i = 0; i < 3; ++i) {
        behind.offset[i] = job->cell.offset[i] + back->arms[0][i] - back->arms[1][i];
    }
    TRY(job->held->calls->frame(job->held, back->other, &behind.own.frame));
    TRY(measure_entering(job, &behind, &job->source->held, VOLUME_AND_AREA, &found));
    *is_true = find_phase_share(job->of_gas, job->held->fractions[back->other]) >=
               LEAST_BACKING * found.moments[0] - NEGLIGIBLE_SHARE;
    return PPIC_OK;
}

/* The area on which the mixed cells beside it bring the entering phase up to its faces. */
static double measure_wet_area(const entry *job, size_t count)
{
    const held_store *store = job->held->store;
    double area = 0.0;
    for (const near_face *face = store->buffers.faces.items; count > 0; --count, ++face) {
        if (face->other == NOWHERE || is_all_but_pure(job->held->fractions[face->other])) {
            continue;
        }
        near_face turned = *face;
        for (int i = 0; i < 3; ++i) {
            turned.arms[0][i] = face->arms[1][i];
            turned.normal[i] = -face->normal[i];
        }
        ppic_wet_faces(job->held, find_held_cell(store, face->other), &turned, 1);
        area += face->area * (job->of_gas ? 1.0 - turned.wetted : turned.wetted);
    }
    return area;
}

/* `after` comes in as the moved contents give it. It is cleared if they are false. */
static ppic_status find_gain(const entry *job, double distance, contents_survey *after,
                             double *gain)
{
    held_step *held = job->held;
    const cell_frame *frame = &job->cell.own.frame;
    const cell_patches *patches = patches_of(held->store, job->source);
    contents_survey before;
    double fullest[2];
    size_t count = 0;
    TRY(measure_entering(job, &job->cell, &job->source->held, VOLUME_AND_AREA, &before));
    TRY(find_fullest(held, job->cell.own.stored.number, fullest));
    TRY(held->calls->list_faces(held, job->cell.own.stored.number, &count));
    const near_face *back = find_back_face(job, count);
    const double widths = distance * sqrt(count_square_widths(frame, patches->items->normal));
    *gain = larger(after->moments[0] - before.moments[0], 0.0);
    if (fullest[job->of_gas] + SHARE_PER_WIDTH * widths < LEAST_BULK) {
        const double share =
            find_phase_share(job->of_gas, held->fractions[job->source->stored.number]);
        const bool is_on_wall = back != NULL && back->other == NOWHERE;
        *gain = is_on_wall && before.moments[0] <= MOST_FALSE_TIP * share ? *gain : 0.0;
        return PPIC_OK;
    }
    const double area = before.area * patches->own_area / patches->shadows;
    bool is_true = before.moments[0] <= MOST_FALSE_DEPTH * area + PPIC_FRACTION_TOLERANCE;
    TRY(is_true ? check_backing(job, back, &is_true) : PPIC_OK);
    if (!is_true) {
        *gain = distance * measure_wet_area(job, count) / frame->volume;
        memset(after->moments, 0, sizeof after->moments);
    }
    return PPIC_OK;
}

ppic_status ppic_convert_entered(const conversion *substep, const nearest_patch *nearest,
                                 cell_change *change)
{
    held_step *held = &substep->step->held;
    const double fraction = held->fractions[nearest->number];
    const bool has_moments = carries_moments(substep->step);
    entry job;
    job.held = held;
    job.source = &held->store->buffers.cells.items[nearest->slot];
    job.of_gas = fraction > 0.5;
    job.cell.own.stored.number = nearest->number;
    find_nearest_offset(held->store, nearest, job.cell.offset);
    TRY(held->calls->frame(held, nearest->number, &job.cell.own.frame));
    const int32_t donor = job.source->stored.number;
    *change = (cell_change){nearest->number, donor, 0.0, substep->speeds[donor]};
    contents moved;
    contents_survey after;
    double gain = 0.0;
    const bool is_left = ppic_move_contents(substep, (size_t)nearest->slot, &moved);
    TRY(measure_entering(&job, &job.cell, is_left ? &moved : NULL,
                         has_moments ? ALL_MOMENTS : VOLUME_AND_AREA, &after));
    TRY(after.moments[0] > PPIC_FRACTION_TOLERANCE
            ? find_gain(&job, fabs(change->speed) * substep->time_step, &after, &gain)
            : PPIC_OK);
    change->change = job.of_gas ? -gain : gain;
    if (gain > 0.0 && has_moments) {
        held_cell *cell = find_held_cell(held->store, nearest->number);
        TRY(cell == NULL ? ppic_add_held_cell(held, nearest->number, true, &cell) : PPIC_OK);
        store_converted(cell, fraction + change->change, after.moments, job.of_gas);
    }
    return PPIC_OK;
}

/* Phase change in a mixed cell, which is cut by its own contents. */
#include "contents/measure.h"
#include "contents/offset.h"
#include "contents/starts.h"
#include "geometry/numbers.h"
#include "transport/convert.h"

#include <math.h>

/* A cell lies between two bulks as the fullest cell of each phase around it goes between these. */
#define BULK_FROM 0.3
#define BULK_TO 0.5

/* The stencil has half the say in the moments once this share of the scarcer phase has changed. */
#define HALF_SAY 0.25

/* A wisp may be given any speed, and goes no further than a width. */
static double find_distance(const conversion *job, size_t slot)
{
    const held_cell *cell = &job->step->held.store->buffers.cells.items[slot];
    const double distance = job->evened[cell->stored.number] * job->time_step;
    if (has_sound_patch(&job->step->held, slot)) {
        return distance;
    }
    double gradient[3];
    leave_gradient(&cell->frame, cell->held.axes[2], gradient);
    const double width = 1.0 / sqrt(dot(gradient, gradient));
    return clamp(distance, -width, width);
}

bool ppic_move_contents(const conversion *job, size_t slot, contents *moved)
{
    const held_buffers *buffers = &job->step->held.store->buffers;
    const held_cell *cell = &buffers->cells.items[slot];
    return ppic_offset_contents(&cell->held, &cell->frame, &buffers->patches.items[slot],
                                find_distance(job, slot), moved);
}

/* What the contents missed of the moments stays, as in carry.c. */
static void add_missed(const held_cell *cell, double moved[MOMENTS])
{
    const bool is_same = cell->is_gas == cell->held.is_gas;
    const double share = is_same ? moved[0] : 1.0 - moved[0];
    const double kept = clamp(smaller(share, 1.0 - share) / cell->wanted[0], 0.0, 1.0);
    for (int k = FIRST_MOMENT; k < MOMENTS; ++k) {
        moved[k] += (is_same ? kept : -kept) * (cell->wanted[k] - cell->fitted[k]);
    }
}

/* The phase that shrinks does so in the ratio of its cuts. So it ends when its surface leaves the
 * cell, even if that surface does not hold the fraction exactly. */
static double find_lost_share(bool is_shrinking, double volume, double moved_volume)
{
    const double before = is_shrinking ? volume : 1.0 - volume;
    const double after = is_shrinking ? moved_volume : 1.0 - moved_volume;
    return after > CUT_ROUNDING ? 1.0 - after / larger(before, after) : 1.0;
}

/* Of the phase of the cell's own contents. */
typedef struct moved_phase {
    double lost; /* The share of whichever phase shrinks. */
    contents_survey survey;
} moved_phase;

static void move_own(const conversion *job, size_t slot, const cell_shape *shape, bool is_shrinking,
                     moved_phase *found)
{
    const held_store *store = job->step->held.store;
    const held_cell *cell = &store->buffers.cells.items[slot];
    contents moved;
    memset(found->survey.moments, 0, sizeof found->survey.moments);
    if (ppic_move_contents(job, slot, &moved)) {
        survey_in_cell(shape, &moved, carries_moments(job->step) ? ALL_MOMENTS : VOLUME_AND_AREA,
                       &found->survey);
    }
    found->lost = find_lost_share(is_shrinking, patches_of(store, cell)->moments[0],
                                  found->survey.moments[0]);
    if (follows_moments(cell)) {
        add_missed(cell, found->survey.moments);
    }
}

/* A young patch would spread its own slope, which its few moments hardly know, over all the cell,
 * and a front would turn to foam. So between bulks of both phases, the stencil's fit says what
 * changes. */
static ppic_status follow_stencil(const conversion *job, size_t slot, const cell_shape *shape,
                                  bool is_shrinking, moved_phase *found)
{
    held_step *held = &job->step->held;
    const held_cell *cell = &held->store->buffers.cells.items[slot];
    double fullest[2];
    TRY(find_fullest(held, cell->stored.number, fullest));
    const double trust =
        smaller((smaller(fullest[0], fullest[1]) - BULK_FROM) / (BULK_TO - BULK_FROM), 1.0);
    if (trust <= 0.0) {
        return PPIC_OK;
    }
    ppic_paraboloid surface;
    held->calls->guess(held, cell->stored.number, &surface);
    contents guess = ppic_copy_surface(&surface, &cell->frame, cell->held.is_gas), moved;
    contents_survey before, after;
    (void)ppic_offset_contents(&guess, &cell->frame, patches_of(held->store, cell),
                               find_distance(job, slot), &moved);
    survey_in_cell(shape, &guess, VOLUME_AND_AREA, &before);
    survey_in_cell(shape, &moved, ALL_MOMENTS, &after);
    found->lost +=
        trust * (find_lost_share(is_shrinking, before.moments[0], after.moments[0]) - found->lost);
    const double change = fabs(after.moments[0] - before.moments[0]);
    const double weight = trust * change / (change + HALF_SAY * cell->wanted[0]);
    for (int k = 0; k < MOMENTS; ++k) {
        found->survey.moments[k] += weight * (after.moments[k] - found->survey.moments[k]);
    }
    return PPIC_OK;
}

ppic_status ppic_convert_mixed(const conversion *job, size_t slot, cell_change *change)
{
    held_step *held = &job->step->held;
    held_cell *cell = &held->store->buffers.cells.items[slot];
    const int32_t number = cell->stored.number;
    const double fraction = held->fractions[number], speed = job->speeds[number];
    *change = (cell_change){number, number, 0.0, speed};
    /* A wisp must not become the seed of a drop or a bubble. */
    if (speed == 0.0 || (is_all_but_pure(fraction) && erodes_majority(speed, fraction))) {
        return PPIC_OK;
    }
    const bool is_shrinking = (speed > 0.0) == cell->held.is_gas;
    cell_shape shape;
    moved_phase found;
    TRY(ppic_shape_held_cell(held, cell, &shape));
    move_own(job, slot, &shape, is_shrinking, &found);
    TRY(cell->has_moments ? follow_stencil(job, slot, &shape, is_shrinking, &found) : PPIC_OK);
    change->change = found.lost * (speed > 0.0 ? 1.0 - fraction : -fraction);
    if (carries_moments(job->step)) {
        store_converted(cell, fraction + change->change, found.survey.moments, cell->held.is_gas);
    }
    return PPIC_OK;
}

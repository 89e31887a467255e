/* Fits the contents of the owned cells. The ghosts get their moments before, and their contents
 * after. */
#include "contents/fit.h"
#include "reconstruct/wisps.h"
#include "transport/held.h"

/* The fractions round a resolved surface span at least this much. */
#define RESOLVED_SPAN 0.9

static void pack_moments(const void *context, const held_cell *cell, double *packed)
{
    (void)context;
    memcpy(packed, cell->stored.moments, sizeof cell->stored.moments);
}

static ppic_status unpack_moments(void *context, int32_t number, const double *packed)
{
    held_step *held = context;
    held_cell *cell = NULL;
    TRY(ppic_add_held_cell(held, number, false, &cell));
    memcpy(cell->stored.moments, packed, sizeof cell->stored.moments);
    held->store->mixed_count = held->store->count;
    return PPIC_OK;
}

static void pack_contents(const void *context, const held_cell *cell, double *packed)
{
    (void)context;
    ppic_pack_contents(&cell->held, packed);
}

static ppic_status unpack_contents(void *context, int32_t number, const double *packed)
{
    const held_step *held = context;
    return ppic_unpack_contents(packed, &find_held_cell(held->store, number)->held);
}

typedef struct surroundings {
    held_step *held;
    int32_t number;
    near_list list;
    ppic_status status;
} surroundings;

/* Each cell has one vote, so that the large ones of a stretched grid do not decide. */
static double find_liquid_surplus(void *context)
{
    surroundings *around = context;
    const held_step *held = around->held;
    double surplus = 0.0;
    around->status = held->calls->list_around(around->held, around->number, &around->list);
    for (size_t n = 0; around->status == PPIC_OK && n < around->list.count; ++n) {
        surplus +=
            bound_fraction(held->fractions[held->store->buffers.around.items[n].number]) - 0.5;
    }
    return surplus / larger((double)around->list.count, 1.0);
}

static void gather(void *context, bool of_gas, cloud *points)
{
    surroundings *around = context;
    held_step *held = around->held;
    for (size_t n = 0; around->status == PPIC_OK && n < around->list.count; ++n) {
        const near_place *place = &held->store->buffers.around.items[n];
        const held_cell *cell = find_held_cell(held->store, place->number);
        if (cell != NULL) {
            double other[MOMENTS];
            take_other_phase(cell->frame.whole, cell->wanted, other);
            ppic_add_to_cloud(&cell->frame, place->offset,
                              cell->is_gas == of_gas ? cell->wanted : other, points);
        } else if ((held->fractions[place->number] > 0.5) != of_gas) {
            cell_frame frame;
            around->status = held->calls->frame(held, place->number, &frame);
            if (around->status == PPIC_OK) {
                ppic_add_to_cloud(&frame, place->offset, frame.whole, points);
            }
        }
    }
}

/* Whether the cells around hold one surface between two bulks: the liquid of each lies behind the
 * stencil's normal, as its first moments tell. */
static ppic_status is_resolved(held_step *held, int32_t number, const double normal[3],
                               bool *answer)
{
    near_list list = {0, false};
    double least = 1.0, most = 0.0;
    bool is_one_surface = true;
    TRY(held->calls->list_around(held, number, &list));
    for (size_t n = 0; n < list.count; ++n) {
        const int32_t other = held->store->buffers.around.items[n].number;
        const held_cell *cell = find_held_cell(held->store, other);
        const double fraction = held->fractions[other];
        least = smaller(least, fraction);
        most = larger(most, fraction);
        if (cell != NULL && !is_nearly_pure(fraction)) {
            is_one_surface = is_one_surface && dot(normal, cell->stored.moments) <= 0.0;
        }
    }
    *answer = is_one_surface && most - least >= RESOLVED_SPAN;
    return PPIC_OK;
}

/* Tension would flatten a ripple within a cell at once, but the force sees only fractions. Shear
 * would thus wind such ripples up into false films. So under tension, a resolved surface takes the
 * stencil's fit. */
static ppic_status fit_cell(held_step *held, held_cell *cell)
{
    cell_shape shape;
    TRY(ppic_shape_held_cell(held, cell, &shape));
    ppic_paraboloid surface;
    held->calls->guess(held, cell->stored.number, &surface);
    cell->is_smoothed = false;
    TRY(held->has_tension && cell->has_moments
            ? is_resolved(held, cell->stored.number, surface.axes[2], &cell->is_smoothed)
            : PPIC_OK);
    surroundings around = {held, cell->stored.number, {0, false}, PPIC_OK};
    contents_task task = {.scarcer = {.shape = &shape, .is_gas = cell->is_gas},
                          .has_moments = cell->has_moments && !cell->is_smoothed,
                          .guess = ppic_adopt_surface(&surface, &cell->frame),
                          .breaking_thickness = held->fields.breaking_thickness,
                          .find_liquid_surplus = find_liquid_surplus,
                          .gather = gather,
                          .context = &around};
    memcpy(task.scarcer.moments, cell->wanted, sizeof cell->wanted);
    fitted_contents found;
    ppic_fit_contents(&task, &found);
    cell->held = found.held;
    cell->is_broken = found.is_broken;
    memcpy(cell->fitted, found.moments, sizeof found.moments);
    return around.status;
}

static ppic_status fit_cells(held_step *held)
{
    held_store *store = held->store;
    for (size_t slot = 0; slot < store->count; ++slot) {
        held_cell *cell = &store->buffers.cells.items[slot];
        cell->has_moments = ppic_recall_moments(&cell->frame, cell->stored.moments,
                                                held->fractions[cell->stored.number], cell->wanted);
    }
    for (size_t slot = 0; slot < store->owned_count; ++slot) {
        TRY(fit_cell(held, &store->buffers.cells.items[slot]));
    }
    return PPIC_OK;
}

ppic_status ppic_fit_held_cells(held_step *held)
{
    TRY(ppic_share_held(held, &(held_message){STORED_MOMENTS, pack_moments, unpack_moments, held}));
    LOCALLY(held->ranks, fit_cells(held));
    TRY(ppic_share_held(held,
                        &(held_message){CONTENTS_WIDTH, pack_contents, unpack_contents, held}));
    held->store->is_current = true;
    held->store->has_tension = held->has_tension;
    held->store->breaking_thickness = held->fields.breaking_thickness;
    return PPIC_OK;
}

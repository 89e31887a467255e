/* A cell with an excess volume E gives neighbour j the share w_j / sum(w) of it, where
 *
 *     w = V f (1 - f)   if these add up to E or more, so that no pure cell becomes mixed;
 *     w = V (1 - f)     otherwise: all the room there is, and no more than that is given.
 *
 * An excess that leaves the fraction valid is not worth a new wisp, and takes only the first.
 * An overdrawn cell does the same with gas. A pass works out all its transfers before it makes any,
 * and takes cells by rank, so its result does not depend on how the grid is split. */
#include "transport/overflow.h"

#include "geometry/vector.h"

#include <math.h>
#include <stdlib.h>

/* The second settles the neighbours that took from several cells at once. */
enum { PASSES_PER_REACH = 2 };

ppic_status ppic_add_source(band *cells, int32_t number)
{
    TRY(RESERVE(cells->memory->sources, cells->source_count + 1));
    cells->memory->sources.items[cells->source_count++] =
        (band_source){cells->ranks != NULL ? cells->ranks[number] : number, number};
    return PPIC_OK;
}

static int compare_sources(const void *first, const void *second)
{
    const band_source *one = first, *other = second;
    return (one->rank > other->rank) - (one->rank < other->rank);
}

/* The weight w. */
static double find_room(const nearby_cell *taker, double excess, bool in_pure_cells)
{
    if (taker->is_cut_off) {
        return 0.0;
    }
    const double liquid = bound_fraction(*taker->cell.fraction);
    const double held = excess > 0.0 ? liquid : 1.0 - liquid;
    return taker->cell.volume * (1.0 - held) * (in_pure_cells ? 1.0 : held);
}

/* Books a transfer on each face of the way back from a taker to the source. */
static ppic_status book_way(band *cells, size_t place, double liquid)
{
    band_memory *memory = cells->memory;
    for (; place != cells->centre; place = (size_t)memory->nearby.items[place].previous) {
        const nearby_cell *step = &memory->nearby.items[place];
        TRY(RESERVE(memory->additions, cells->addition_count + 1));
        memory->additions.items[cells->addition_count++] =
            (face_addition){step->face, step->is_forward ? liquid : -liquid};
    }
    return PPIC_OK;
}

/* For the centre of the nearby cells. Its transfer to itself is of nothing, and marks it as one to
 * be looked at again. */
static ppic_status plan_transfers(band *cells, size_t *count)
{
    band_memory *memory = cells->memory;
    TRY(RESERVE(memory->transfers, *count + cells->nearby_count));
    const nearby_cell *nearby = memory->nearby.items;
    const grid_cell *source = &nearby[cells->centre].cell;
    const double excess = (*source->fraction - (*source->fraction > 1.0)) * source->volume;
    double in_mixed = 0.0, in_all = 0.0, volume = 0.0;
    for (size_t n = 0; n < cells->nearby_count; ++n) {
        in_mixed += find_room(&nearby[n], excess, false);
        in_all += find_room(&nearby[n], excess, true);
        volume += nearby[n].cell.volume;
    }
    /* No flux that keeps to these cells could have brought so much. */
    if (fabs(excess) > volume) {
        return cells->calls->blame(cells->grid, source->number, PPIC_CFL_EXCEEDED);
    }
    const bool in_pure_cells =
        in_mixed < fabs(excess) && find_overshoot(*source->fraction) > PPIC_MAX_OVERSHOOT;
    const double share = excess / larger(in_pure_cells ? in_all : in_mixed, fabs(excess));
    for (size_t n = 0; n < cells->nearby_count; ++n) {
        const double liquid = share * find_room(&nearby[n], excess, in_pure_cells);
        if (liquid != 0.0 || n == cells->centre) {
            memory->transfers.items[(*count)++] = (band_transfer){*source, nearby[n].cell, liquid};
            TRY(book_way(cells, n, liquid));
        }
    }
    return PPIC_OK;
}

static void add_liquid(band *cells, const grid_cell *cell, double liquid)
{
    if (cell->is_owned) {
        set_fraction(cells, cell->fraction, *cell->fraction + liquid / cell->volume);
    }
}

static ppic_status make_transfers(band *cells, size_t count)
{
    const band_transfer *transfers = cells->memory->transfers.items;
    TRY(RESERVE(cells->memory->journal, cells->journal_count + 2 * count));
    for (size_t n = 0; n < count; ++n) {
        add_liquid(cells, &transfers[n].from, -transfers[n].liquid);
        add_liquid(cells, &transfers[n].to, transfers[n].liquid);
    }
    cells->source_count = 0;
    for (size_t n = 0; n < count; ++n) {
        const grid_cell *cell = &transfers[n].to;
        if (cell->is_owned && find_overshoot(*cell->fraction) > PPIC_MAX_OVERSHOOT) {
            TRY(ppic_add_source(cells, cell->number));
        }
    }
    return PPIC_OK;
}

static ppic_status run_pass(band *cells, int32_t reach, bool with_ghosts)
{
    band_source *sources = cells->memory->sources.items;
    if (cells->source_count == 0) {
        return PPIC_OK;
    }
    qsort(sources, cells->source_count, sizeof *sources, compare_sources);
    size_t count = 0;
    for (size_t n = 0; n < cells->source_count; ++n) {
        if (n == 0 || sources[n].number != sources[n - 1].number) {
            TRY(cells->calls->list_nearby(cells, sources[n].number, reach, with_ghosts));
            TRY(cells->nearby_count > 0 ? plan_transfers(cells, &count) : PPIC_OK);
        }
    }
    return make_transfers(cells, count);
}

ppic_status ppic_spread_across_ranks(band *cells)
{
    return run_pass(cells, 1, true);
}

ppic_status ppic_refuse_sources(const band *cells)
{
    return cells->source_count > 0
               ? cells->calls->blame(cells->grid, cells->memory->sources.items[0].number,
                                     PPIC_CFL_EXCEEDED)
               : PPIC_OK;
}

ppic_status ppic_spread_within_rank(band *cells, int32_t widest)
{
    for (int32_t pass = 0; pass < widest * PASSES_PER_REACH; ++pass) {
        TRY(run_pass(cells, 1 + pass / PASSES_PER_REACH, false));
    }
    return ppic_refuse_sources(cells);
}

void ppic_add_transfers(const band *cells, double *liquid)
{
    const face_addition *additions = cells->memory->additions.items;
    for (size_t n = 0; n < cells->addition_count; ++n) {
        liquid[additions[n].face] += additions[n].liquid;
    }
}

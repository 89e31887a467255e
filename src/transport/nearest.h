/* For each of some cells, the nearest of the patches that have been offered to it. The choice does
 * not depend on the order of the offers. */
#ifndef PPIC_TRANSPORT_NEAREST_H
#define PPIC_TRANSPORT_NEAREST_H

#include "transport/survey.h"

typedef struct nearest_patch {
    int32_t number, slot; /* This cell, and the one with the patch. */
    double way[3];        /* From the centre of that one's patches to this one's. */
    double handicap;      /* Added to the square of that. */
    double score;
} nearest_patch;

typedef struct nearest_list {
    nearest_buffers *buffers;
    size_t count;
} nearest_list;

static inline ppic_status open_nearest(held_store *store, size_t cell_count, nearest_list *list)
{
    *list = (nearest_list){&store->buffers.nearest, 0};
    return RESERVE_SPARSE(list->buffers->places, cell_count);
}

/* A mixed cell's patches, as offered to itself. A sliver's place is less sure, since an error in
 * its volume moves it further: it counts as up to a cell's width farther off. */
static inline nearest_patch offer_own_patches(const held_store *store, size_t slot)
{
    const held_cell *cell = &store->buffers.cells.items[slot];
    const cell_patches *patches = &store->buffers.patches.items[slot];
    const double *centre = patches->centre, *normal = patches->items[0].normal;
    const double lack = larger(1.0 - 4.0 * patches->own_area, 0.0);
    return (nearest_patch){cell->stored.number,
                           (int32_t)slot,
                           {-centre[0], -centre[1], -centre[2]},
                           lack * lack / count_square_widths(&cell->frame, normal),
                           0.0};
}

/* Others may rely on its surface. */
static inline bool has_sound_patch(const held_step *held, size_t slot)
{
    const held_buffers *buffers = &held->store->buffers;
    return buffers->patches.items[slot].count > 0 &&
           !is_all_but_pure(held->fractions[buffers->cells.items[slot].stored.number]);
}

/* NULL if the cell has had no offer. */
static inline nearest_patch *find_nearest(const nearest_list *list, int32_t number)
{
    const size_t place = (size_t)list->buffers->places.items[number];
    nearest_patch *patches = list->buffers->patches.items;
    return place < list->count && patches[place].number == number ? &patches[place] : NULL;
}

/* Passes what one cell has on to another beside it. There must be room for one more. */
static inline void pass_patch(nearest_list *list, const nearest_patch *from, const near_place *to)
{
    const double way[3] = {from->way[0] + to->offset[0], from->way[1] + to->offset[1],
                           from->way[2] + to->offset[2]};
    const double score = dot(way, way) + from->handicap;
    nearest_patch *kept = find_nearest(list, to->number);
    if (kept == NULL) {
        list->buffers->places.items[to->number] = (int32_t)list->count;
        kept = &list->buffers->patches.items[list->count++];
    } else if (score > kept->score ||
               (score == kept->score && compare_points(way, kept->way) >= 0)) {
        return;
    }
    *kept =
        (nearest_patch){to->number, from->slot, {way[0], way[1], way[2]}, from->handicap, score};
}

/* Lists the cells around one, and makes room for them. */
static inline ppic_status list_takers(held_step *held, int32_t number, nearest_list *list,
                                      size_t *count)
{
    near_list around = {0, false};
    TRY(held->calls->list_around(held, number, &around));
    *count = around.count;
    return RESERVE(list->buffers->patches, list->count + around.count);
}

/* From the centre of the cell with the patch to this one's. */
static inline void find_nearest_offset(const held_store *store, const nearest_patch *nearest,
                                       double offset[3])
{
    for (int i = 0; i < 3; ++i) {
        offset[i] = nearest->way[i] + store->buffers.patches.items[nearest->slot].centre[i];
    }
}

#endif

/* The slots of the mixed cells, and their moments' way from the host's fields and back. */
#include "transport/held.h"

#include <float.h>
#include <math.h>

/* More than the largest cell could have, and little enough to scale to the smallest. */
#define MOST_MOMENT (PPIC_MAX_MAGNITUDE * PPIC_MAX_MAGNITUDE)

void ppic_drop_slots(held_store *store, size_t count)
{
    for (size_t slot = count; slot < store->count; ++slot) {
        store->buffers.index.items[store->buffers.cells.items[slot].stored.number] = 0;
    }
    store->count = count;
}

ppic_status ppic_add_held_cell(held_step *held, int32_t number, bool is_owned, held_cell **cell)
{
    held_store *store = held->store;
    TRY(RESERVE(store->buffers.cells, store->count + 1));
    held_cell *added = *cell = &store->buffers.cells.items[store->count];
    added->stored = (stored_cell){.number = number};
    added->is_owned = is_owned;
    added->is_gas = held->fractions[number] > 0.5;
    added->has_moments = added->is_broken = added->is_smoothed = false;
    memset(added->wanted, 0, sizeof added->wanted);
    memset(added->fitted, 0, sizeof added->fitted);
    memset(added->gained, 0, sizeof added->gained);
    added->traffic = 0.0;
    const ppic_status status = held->calls->frame(held, number, &added->frame);
    if (status != PPIC_OK) {
        return held->cells->calls->blame(held->cells->grid, number, status);
    }
    store->buffers.index.items[number] = (int32_t)++store->count;
    return PPIC_OK;
}

ppic_status ppic_shape_held_cell(held_step *held, const held_cell *cell, cell_shape *shape)
{
    held_buffers *buffers = &held->store->buffers;
    *shape = (cell_shape){&cell->frame, NULL, 1};
    TRY(RESERVE(buffers->portions, 1));
    if (held->calls->shape != NULL) {
        TRY(held->calls->shape(held, cell, &shape->portion_count));
    } else {
        ppic_shape_box(&cell->frame, buffers->portions.items);
    }
    shape->portions = buffers->portions.items;
    return PPIC_OK;
}

static ppic_status unpack(const exchange *ranks, const held_message *message)
{
    for (size_t n = 0; n < ranks->ghosts.count; ++n) {
        const ptrdiff_t number = cell_of_run(&ranks->ghosts, n);
        if (ranks->wanted[number] != 0U) {
            const double *packed = ranks->values + message->width * number;
            TRY(ppic_check_filled(packed, message->width));
            TRY(message->unpack(message->context, (int32_t)number, packed));
        }
    }
    return PPIC_OK;
}

ppic_status ppic_share_held(held_step *held, const held_message *message)
{
    exchange *ranks = held->ranks;
    for (size_t n = 0; is_sharing(ranks) && n < ranks->rim.count; ++n) {
        const ptrdiff_t number = cell_of_run(&ranks->rim, n);
        const held_cell *cell = find_held_cell(held->store, (int32_t)number);
        ranks->wanted[number] = cell != NULL;
        if (cell != NULL) {
            message->pack(message->context, cell, ranks->values + message->width * number);
        }
    }
    if (is_sharing(ranks)) {
        ppic_ask_for_mixed(ranks, held->fractions, message->width);
    }
    TRY(ppic_exchange(ranks, message->width, ranks->wanted, NULL));
    LOCALLY(ranks, unpack(ranks, message));
    return PPIC_OK;
}

static ppic_status replace_slots(held_step *held, const stored_cell *cells, size_t count)
{
    held_store *store = held->store;
    ppic_drop_slots(store, 0);
    store->owned_count = store->mixed_count = 0;
    store->is_current = store->is_surveyed = false;
    for (size_t n = 0; n < count; ++n) {
        held_cell *cell = NULL;
        TRY(ppic_add_held_cell(held, cells[n].number, true, &cell));
        cell->stored = cells[n];
        store->owned_count = store->mixed_count = store->count;
    }
    return PPIC_OK;
}

static ppic_status read_cell(const held_step *held, stored_cell *cell)
{
    for (int k = 0; k < STORED_MOMENTS; ++k) {
        const ppic_field *field = &held->fields.moments[k];
        cell->moments[k] = 0.0;
        if (field->data != NULL) {
            const double *given = held->calls->locate(held->grid, field, cell->number);
            if (magnitude_bits(*given) > magnitude_bits(DBL_MAX)) {
                return held->cells->calls->blame(held->cells->grid, cell->number, PPIC_NOT_FINITE);
            }
            cell->moments[k] = clamp(*given, -MOST_MOMENT, MOST_MOMENT);
        }
    }
    return PPIC_OK;
}

static bool are_same(const stored_cell *one, const stored_cell *other)
{
    bool is_same = true;
    for (int k = 0; k < STORED_MOMENTS; ++k) {
        is_same = is_same && one->moments[k] == other->moments[k];
    }
    return is_same;
}

ppic_status ppic_read_moments(held_step *held, bool *has_changed)
{
    held_store *store = held->store;
    const size_t count = held->cells->cell_count;
    TRY(RESERVE(store->buffers.next, count));
    TRY(RESERVE(store->buffers.read, count));
    *has_changed = *has_changed || !store->is_current || store->has_tension != held->has_tension ||
                   store->breaking_thickness != held->fields.breaking_thickness;
    for (size_t n = 0; n < count; ++n) {
        stored_cell *cell = &store->buffers.next.items[n];
        store->buffers.read.items[n] = cell->number =
            held->cells->memory->cells.items[n].cell.number;
        TRY(read_cell(held, cell));
        const held_cell *kept = find_held_cell(store, cell->number);
        *has_changed = *has_changed || kept == NULL || !are_same(&kept->stored, cell);
    }
    held->read_count = count;
    return *has_changed ? replace_slots(held, store->buffers.next.items, count) : PPIC_OK;
}

ppic_status ppic_renew_slots(held_step *held)
{
    held_store *store = held->store;
    const size_t count = held->cells->cell_count;
    TRY(RESERVE(store->buffers.next, count));
    for (size_t n = 0; n < count; ++n) {
        const int32_t number = held->cells->memory->cells.items[n].cell.number;
        const held_cell *kept = find_held_cell(store, number);
        store->buffers.next.items[n] =
            kept != NULL ? kept->stored : (stored_cell){.number = number};
    }
    return replace_slots(held, store->buffers.next.items, count);
}

ppic_status ppic_save_moments(held_step *held)
{
    held_store *store = held->store;
    held->saved_count = 0;
    TRY(RESERVE(store->buffers.saved, store->count));
    for (size_t slot = 0; slot < store->count; ++slot) {
        if (store->buffers.cells.items[slot].is_owned) {
            store->buffers.saved.items[held->saved_count++] =
                store->buffers.cells.items[slot].stored;
        }
    }
    return PPIC_OK;
}

ppic_status ppic_restore_moments(held_step *held)
{
    return replace_slots(held, held->store->buffers.saved.items, held->saved_count);
}

static void write_cell(const held_step *held, int32_t number, const double moments[STORED_MOMENTS])
{
    for (int k = 0; k < STORED_MOMENTS; ++k) {
        if (held->fields.moments[k].data != NULL) {
            *held->calls->locate(held->grid, &held->fields.moments[k], number) = moments[k];
        }
    }
}

/* Ghosts know only the moments that were wanted, so all cells go by those. */
contents_summary ppic_describe_held_cell(const held_cell *cell)
{
    double other[MOMENTS];
    take_other_phase(cell->frame.whole, cell->wanted, other);
    return ppic_describe_contents(&cell->held, &cell->frame,
                                  cell->held.is_gas == cell->is_gas ? cell->wanted : other);
}

static void write_summaries(const held_step *held, const ppic_field *field, bool of_kind)
{
    if (field->data == NULL) {
        return;
    }
    held->calls->clear(held->grid, field);
    for (size_t slot = 0; slot < held->store->owned_count; ++slot) {
        const held_cell *cell = &held->store->buffers.cells.items[slot];
        const contents_summary summary = ppic_describe_held_cell(cell);
        const double sign = summary.kind != PPIC_SURFACE && cell->held.is_gas ? -1.0 : 1.0;
        *held->calls->locate(held->grid, field, cell->stored.number) =
            of_kind ? sign * (int)summary.kind : summary.size;
    }
}

void ppic_write_moments(const held_step *held, bool fills_unknown)
{
    static const double none[STORED_MOMENTS] = {0.0};
    const held_store *store = held->store;
    for (size_t n = 0; n < held->read_count; ++n) {
        if (!is_mixed(held->fractions[store->buffers.read.items[n]])) {
            write_cell(held, store->buffers.read.items[n], none);
        }
    }
    for (size_t slot = 0; slot < store->owned_count; ++slot) {
        const held_cell *cell = &store->buffers.cells.items[slot];
        stored_cell written = cell->stored;
        if (fills_unknown && !cell->has_moments) {
            ppic_store_moments(&cell->frame, cell->fitted, cell->is_gas, written.moments);
        }
        write_cell(held, written.number, written.moments);
    }
    write_summaries(held, &held->fields.kind, true);
    write_summaries(held, &held->fields.size, false);
}

#include "block/store.h"

#include "block/workspace.h"
#include "reconstruct/stages.h"

static ppic_status reserve_slots(interface_store *store, size_t count)
{
    if (count > INT32_MAX) {
        return PPIC_TOO_LARGE;
    }
    TRY(ppic_reserve(&store->cells.memory, count, 3 * sizeof(int32_t)));
    TRY(RESERVE(store->memory.roughness, count));
    TRY(RESERVE(store->memory.fitted, count));
    return RESERVE(store->memory.interfaces, count);
}

ppic_status ppic_open_store(interface_store *store, const grid_view *grid, const cell_range *range,
                            size_t capacity)
{
    const cell_range covered = grow_range(grid, *range, STORE_LAYERS);
    TRY(RESERVE_EXACTLY(store->memory.index, count_cells(&covered)));
    TRY(reserve_slots(store, capacity));
    ppic_clear_store(store);
    store->is_open = true;
    store->covered = covered;
    ptrdiff_t stride = 1;
    for (int axis = 0; axis < 3; ++axis) {
        store->stride[axis] = grid->flat[axis] ? 0 : stride;
        stride *= (ptrdiff_t)range_length(&covered, axis);
    }
    return PPIC_OK;
}

ppic_interface *ppic_add_slot(interface_store *store, const int32_t cell[3])
{
    const size_t slot = store->cells.count;
    push_cell(&store->cells, cell);
    *index_entry(store, cell) = (int32_t)slot + 1;
    store->memory.roughness.items[slot] = 0.0;
    return slot_interface(store, slot);
}

void ppic_truncate_store(interface_store *store, size_t count)
{
    for (size_t slot = count; slot < store->cells.count; ++slot) {
        *index_entry(store, listed_cell(&store->cells, slot)) = 0;
    }
    store->cells.count = count;
}

void ppic_clear_store(interface_store *store)
{
    ppic_truncate_store(store, 0);
    memset(&store->covered, 0, sizeof store->covered);
    memset(&store->sides, 0, sizeof store->sides);
    store->listed.count = 0;
    store->sharp_count = 0;
    store->step_key = 0;
    store->is_open = false;
}

ppic_status ppic_list_mixed_cells(const ppic_workspace *workspace, const int32_t **cells,
                                  size_t *count)
{
    if (workspace == NULL || cells == NULL || count == NULL) {
        return PPIC_NULL_POINTER;
    }
    if (!workspace->store.is_open) {
        return PPIC_MISSING_STAGE;
    }
    *cells = workspace->store.listed.memory.data;
    *count = workspace->store.listed.count;
    return PPIC_OK;
}

static ppic_status validate_cell(const ppic_workspace *workspace, const int32_t cell[3],
                                 const ppic_interface *interface)
{
    if (workspace == NULL || cell == NULL || interface == NULL) {
        return PPIC_NULL_POINTER;
    }
    if (!workspace->store.is_open) {
        return PPIC_MISSING_STAGE;
    }
    return range_contains(&workspace->store.covered, cell) ? PPIC_OK : PPIC_BAD_INDEX;
}

ppic_status ppic_get_interface(const ppic_workspace *workspace, const int32_t cell[3],
                               ppic_interface *result)
{
    TRY(validate_cell(workspace, cell, result));
    const ppic_interface *stored = covered_interface(&workspace->store, cell);
    if (stored == NULL) {
        return PPIC_NOT_MIXED;
    }
    *result = *stored;
    return PPIC_OK;
}

ppic_status ppic_set_interface(ppic_workspace *workspace, const int32_t cell[3],
                               const ppic_interface *value)
{
    TRY(validate_cell(workspace, cell, value));
    TRY(ppic_validate_interface(value));
    interface_store *store = &workspace->store;
    ppic_interface *stored = covered_interface(store, cell);
    if (stored == NULL) {
        TRY(reserve_slots(store, store->cells.count + 1));
        stored = ppic_add_slot(store, cell);
    }
    *stored = *value;
    store->memory.fitted.items[*index_entry(store, cell) - 1] = UNKNOWN_FRACTION;
    store->step_key = 0;
    return PPIC_OK;
}

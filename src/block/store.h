/* The interfaces of a block's mixed cells, each about its cell's centre.
 *
 * They lie in slots, which an index of 4 bytes a cell finds. The index is cleared through the list
 * of cells that are in it, so the work follows the interface. */
#ifndef PPIC_BLOCK_STORE_H
#define PPIC_BLOCK_STORE_H

#include "band/buffer.h"
#include "block/block.h"

/* The index covers this many layers round the reconstructed cells. */
enum { STORE_LAYERS = 3, NO_SLOT = -1 };

typedef struct store_memory {
    BUFFER_OF(int32_t) index;                 /* By cell: its slot + 1, or 0. */
    BUFFER_OF(ppic_interface) interfaces;     /* By slot, as are the next two. */
    BUFFER_OF(double) roughness;              /* See ppic_measure_roughness. */
    BUFFER_OF(double) fitted;                 /* The fraction then: see is_stale. */
    BUFFER_OF(struct sharp_cell) sharp_cells; /* Of the block; see block/sharp_faces.h. */
} store_memory;

typedef struct interface_store {
    bool is_open;        /* False before the first reconstruction and after ppic_clear_store. */
    cell_range covered;  /* By the index. */
    ptrdiff_t stride[3]; /* Of the index; 0 along flat axes. */
    store_memory memory;
    cell_list cells;  /* By slot. */
    ppic_sides sides; /* As given to ppic_fill_ghost_interfaces; until then, all the host's. */
    cell_range sided; /* The block whose sides those are. */
    cell_list listed; /* The mixed cells of the block last reconstructed. */
    size_t sharp_count;
    bool has_curvature; /* False if the method gives none. */
    uint64_t step_key;  /* Not 0 while it is as ppic_step left it: see ppic_hash_surroundings. */
} interface_store;

/* Empties the store, and makes room for `capacity` interfaces in and round `range`.
 * On failure it is unchanged. */
ppic_status ppic_open_store(interface_store *store, const grid_view *grid, const cell_range *range,
                            size_t capacity);

/* Gives a covered cell the next slot, for which there must be room. */
ppic_interface *ppic_add_slot(interface_store *store, const int32_t cell[3]);

/* Forgets the slots from `count` on. */
void ppic_truncate_store(interface_store *store, size_t count);

/* Afterwards it holds no interfaces and covers no cell. */
void ppic_clear_store(interface_store *store);

static inline bool store_covers(const interface_store *store, const cell_range *cells)
{
    const int32_t last[3] = {cells->hi[0] - 1, cells->hi[1] - 1, cells->hi[2] - 1};
    return store->is_open && range_contains(&store->covered, cells->lo) &&
           range_contains(&store->covered, last);
}

/* The cell must be covered, except along flat axes. */
static inline int32_t *index_entry(const interface_store *store, const int32_t cell[3])
{
    const int32_t *lo = store->covered.lo;
    const int32_t from_corner[3] = {cell[0] - lo[0], cell[1] - lo[1], cell[2] - lo[2]};
    return store->memory.index.items + strided_offset(store->stride, from_corner);
}

static inline ppic_interface *slot_interface(const interface_store *store, size_t slot)
{
    return store->memory.interfaces.items + slot;
}

/* NULL if the cell has none. It must be covered, except along flat axes. */
static inline ppic_interface *covered_interface(const interface_store *store, const int32_t cell[3])
{
    const int32_t slot = *index_entry(store, cell) - 1;
    return slot != NO_SLOT ? slot_interface(store, (size_t)slot) : NULL;
}

/* The same for any cell. */
static inline ppic_interface *find_stored_interface(const interface_store *store,
                                                    const int32_t cell[3])
{
    return range_contains(&store->covered, cell) ? covered_interface(store, cell) : NULL;
}

/* The cells that do not lie beyond an inflow side of the block `sided`. */
static inline cell_range range_within_inflows(const grid_view *grid, const ppic_sides *sides,
                                              const cell_range *sided)
{
    cell_range within;
    for (int axis = 0; axis < 3; ++axis) {
        const bool has_low = !grid->flat[axis] && sides->kind[axis][0] == PPIC_SIDE_INFLOW;
        const bool has_high = !grid->flat[axis] && sides->kind[axis][1] == PPIC_SIDE_INFLOW;
        within.lo[axis] = has_low ? sided->lo[axis] : INT32_MIN;
        within.hi[axis] = has_high ? sided->hi[axis] : INT32_MAX;
    }
    return within;
}

#endif

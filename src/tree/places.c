#include "tree/places.h"

#include "geometry/validate.h"

/* Eight neighbours along x share a cache line of the table, since they are sought in a row. */
static int32_t *find_entry(const place_memory *memory, const ppic_leaf *place)
{
    const size_t size = memory->table.memory.bytes / sizeof(int32_t);
    const uint32_t x = (uint32_t)place->index[0];
    uint32_t hash = scatter_bits((x >> 3U) + ((uint32_t)place->level << 27U));
    for (int axis = 1; axis < 3; ++axis) {
        hash = scatter_bits((hash ^ hash >> 15U) + (uint32_t)place->index[axis]);
    }
    size_t at = ((size_t)((uint64_t)hash * size >> 32U) + (x & 7U)) & (size - 1U);
    while (memory->table.items[at] != 0 &&
           memcmp(&memory->places.items[memory->table.items[at] - 1], place, sizeof *place) != 0) {
        at = (at + 1U) & (size - 1U);
    }
    return &memory->table.items[at];
}

int32_t ppic_find_place(const place_set *set, const ppic_leaf *place)
{
    return set->count > 0 ? *find_entry(&set->memory, place) - 1 : NOWHERE;
}

ppic_status ppic_reserve_places(place_set *set, size_t count)
{
    place_memory *memory = &set->memory;
    TRY(count <= INT32_MAX / 4 ? RESERVE(memory->places, count) : PPIC_TOO_LARGE);
    if (3 * count * sizeof(int32_t) <= memory->table.memory.bytes) {
        return PPIC_OK;
    }
    size_t size = 64;
    while (size < 3 * count) {
        size *= 2;
    }
    TRY(RESERVE_SPARSE(memory->table, size));
    for (int32_t n = 0; n < set->count; ++n) {
        *find_entry(memory, &memory->places.items[n]) = n + 1;
    }
    return PPIC_OK;
}

ppic_status ppic_add_place(place_set *set, const ppic_leaf *place)
{
    TRY(ppic_reserve_places(set, (size_t)set->count + 1));
    set->memory.places.items[set->count] = *place;
    *find_entry(&set->memory, place) = set->count + 1;
    ++set->count;
    return PPIC_OK;
}

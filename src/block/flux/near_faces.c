#include "block/flux/near_faces.h"

#include "wide/wide.h"

enum { WORD = sizeof(uint64_t) };

/* The lowest bit of each byte of a word. */
#define LOW_BITS UINT64_C(0x0101010101010101)

ppic_status ppic_reserve_phases(buffer *memory, phase_map *map)
{
    const ptrdiff_t beyond = map->stride[0] + map->stride[1] + map->stride[2] + WORD;
    TRY(ppic_reserve_exactly(memory, count_cells(&map->covered) + (size_t)beyond, 1));
    map->bytes = memory->data;
    return PPIC_OK;
}

static inline uint64_t word_at(const uint8_t *bytes)
{
    uint64_t word = 0;
    memcpy(&word, bytes, sizeof word);
    return word;
}

/* The phases in a square of four entries. */
static inline uint64_t square_at(const uint8_t *bytes, ptrdiff_t across, ptrdiff_t along)
{
    return word_at(bytes) | word_at(bytes + across) | word_at(bytes + along) |
           word_at(bytes + across + along);
}

static ptrdiff_t last_offset(const phase_map *map, const cell_range *range)
{
    const int32_t last[3] = {range->hi[0] - 1, range->hi[1] - 1, range->hi[2] - 1};
    return phase_offset(map, last);
}

void ppic_spread_to_vertices(const phase_map *cells, const cell_range *range,
                             const phase_map *vertices)
{
    const ptrdiff_t x = cells->stride[0];
    const ptrdiff_t y = cells->stride[1];
    const ptrdiff_t z = cells->stride[2];
    const uint8_t *from = cells->bytes;
    uint8_t *to = vertices->bytes;
    const ptrdiff_t last = last_offset(cells, range);
    for (ptrdiff_t n = phase_offset(cells, range->lo); n <= last; n += WORD) {
        const uint64_t around = square_at(from + n, -x, -y) | square_at(from + n - z, -x, -y);
        memcpy(to + n, &around, sizeof around);
    }
}

/* Lists the cells of `range` whose bytes are set in the word at `offset`. */
static ppic_status list_word(cell_list *list, const phase_map *map, const cell_range *range,
                             ptrdiff_t offset, uint64_t word)
{
    uint8_t found[WORD];
    memcpy(found, &word, sizeof found);
    const int along = map->axes[0];
    int32_t cell[3] = {0, 0, 0};
    bool is_located = false;
    for (int n = 0; n < WORD; n++, cell[along]++) {
        if (found[n] == 0U) {
            continue;
        }
        if (!is_located || cell[along] >= map->covered.hi[along]) {
            const uint32_t length = (uint32_t)range_length(&map->covered, along);
            const uint32_t rows = (uint32_t)range_length(&map->covered, map->axes[1]);
            const uint32_t index = (uint32_t)(offset + n);
            cell[along] = map->covered.lo[along] + (int32_t)(index % length);
            cell[map->axes[1]] = map->covered.lo[map->axes[1]] + (int32_t)(index / length % rows);
            cell[map->axes[2]] = map->covered.lo[map->axes[2]] + (int32_t)(index / length / rows);
            is_located = true;
        }
        if (range_contains(range, cell)) {
            TRY(ppic_append_cell(list, cell));
        }
    }
    return PPIC_OK;
}

typedef enum search_kind { IN_PAIRS, IN_LOW_FACES, FLIPPED } search_kind;

/* Runs straight through the map from the range's first cell to its last. `partner` is another map's
 * bytes, or this one's shifted by a cell. */
WIDE_INLINE ppic_status search(cell_list *list, const phase_map *map, const cell_range *range,
                               search_kind kind, const uint8_t *partner)
{
    const ptrdiff_t x = map->stride[0];
    const ptrdiff_t y = map->stride[1];
    const ptrdiff_t z = map->stride[2];
    const ptrdiff_t first = phase_offset(map, range->lo);
    const ptrdiff_t last = last_offset(map, range);
    const uint8_t *bytes = map->bytes + first;
    list->count = 0;
    for (ptrdiff_t n = 0; n <= last - first; n += WORD) {
        const uint8_t *here = bytes + n;
        uint64_t found = 0;
        if (kind == FLIPPED) {
            found = (word_at(here) ^ word_at(partner + n)) & (MOSTLY_LIQUID * LOW_BITS);
        } else {
            const uint64_t phases =
                kind == IN_PAIRS
                    ? word_at(here) | word_at(partner + n)
                    : square_at(here, x, y) | square_at(here, y, z) | square_at(here, z, x);
            found = phases & (phases >> 1U) & LOW_BITS;
        }
        if (found != 0U) {
            TRY(list_word(list, map, range, first + n, found));
        }
    }
    return PPIC_OK;
}

ppic_status ppic_list_split_faces(const phase_map *map, int axis, const cell_range *range,
                                  cell_list *list)
{
    return search(list, map, range, IN_PAIRS, phases_at(map, range->lo) - map->stride[axis]);
}

ppic_status ppic_list_unsplit_faces(const phase_map *vertices, const cell_range *range,
                                    cell_list *list)
{
    return search(list, vertices, range, IN_LOW_FACES, NULL);
}

ppic_status ppic_list_flipped(const phase_map *map, const phase_map *other, const cell_range *range,
                              cell_list *list)
{
    return search(list, map, range, FLIPPED, phases_at(other, range->lo));
}

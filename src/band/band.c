#include "band/band.h"

enum { LEAST_TABLE = 64 };

static ppic_status lay_out_table(band *cells, size_t size)
{
    band_memory *memory = cells->memory;
    TRY(size <= INT32_MAX ? RESERVE_EXACTLY(memory->table, size) : PPIC_TOO_LARGE);
    cells->table_size = (uint32_t)size;
    memset(memory->table.items, 0, size * sizeof *memory->table.items);
    for (size_t n = 0; n < cells->cell_count; ++n) {
        *find_band_entry(cells, memory->cells.items[n].cell.number) = (int32_t)n + 1;
    }
    return PPIC_OK;
}

ppic_status ppic_open_band(band *cells)
{
    const size_t kept = cells->memory->table.memory.bytes / sizeof(int32_t);
    cells->cell_count = cells->face_count = 0;
    return lay_out_table(cells, kept > 0 ? kept : LEAST_TABLE);
}

ppic_status ppic_widen_band(band *cells, size_t cell_count, size_t face_count)
{
    TRY(RESERVE(cells->memory->cells, cells->cell_count + cell_count));
    TRY(RESERVE(cells->memory->faces, cells->face_count + face_count));
    const size_t room = cells->memory->cells.memory.bytes / sizeof(band_cell);
    size_t size = cells->table_size;
    while (size < 2 * room) {
        size *= 2;
    }
    return size > cells->table_size ? lay_out_table(cells, size) : PPIC_OK;
}

void ppic_undo_changes(band *cells)
{
    while (cells->journal_count > 0) {
        const journal_entry *entry = &cells->memory->journal.items[--cells->journal_count];
        *entry->fraction = entry->before;
    }
    cells->source_count = cells->addition_count = 0;
}

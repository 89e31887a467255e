#include "block/filling.h"

#include "block/cell_row.h"

ppic_status ppic_open_results(call_memory *memory, const grid_view *grid,
                              const ppic_field *fraction, size_t width, const ppic_field *moments,
                              block_results *results)
{
    *results = (block_results){.memory = memory, .width = width};
    TRY(ppic_view_field(grid, fraction, results->fields));
    if (width > 1) {
        TRY(ppic_check_moment_fields(moments, find_flat_axes(grid)));
        for (int n = 0; n < STORED_MOMENTS; ++n) {
            TRY(view_written(grid, &moments[n], &results->fields[1 + n]));
        }
        TRY(ppic_check_outputs(grid, results->fields, MOMENTS));
    }
    TRY(RESERVE_EXACTLY(memory->cell_kinds, count_cells(&grid->cells)));
    results->next_kind = memory->cell_kinds.items;
    return PPIC_OK;
}

/* Writes one of the fields. Returns the number of cut cells up to the row's end. */
static size_t write_row(const block_results *results, size_t field, const cell_row *row,
                        const uint8_t *kinds, size_t cut)
{
    const double pure[2] = {[CELL_GAS] = 0.0, [CELL_LIQUID] = field == 0};
    const ptrdiff_t stride = results->fields[field].stride[0];
    double *values = field_at(&results->fields[field], row->first);
    for (ptrdiff_t n = 0; n < row->length; ++n) {
        if (kinds[n] <= CELL_LIQUID) {
            values[n * stride] = pure[kinds[n]];
        } else if (kinds[n] == CELL_CUT) {
            values[n * stride] = results->memory->results.items[cut++ * results->width + field];
        }
    }
    return cut;
}

void ppic_write_results(const grid_view *grid, const block_results *results)
{
    static const int axes[3] = {0, 1, 2};
    const uint8_t *kinds = results->memory->cell_kinds.items;
    cell_row row = first_row_along(&grid->cells, axes);
    size_t cut = 0;
    do {
        const size_t before = cut;
        for (size_t field = 0; field < results->width; ++field) {
            if (results->fields[field].data != NULL) {
                cut = write_row(results, field, &row, kinds, before);
            }
        }
        kinds += row.length;
    } while (next_row(&row));
}

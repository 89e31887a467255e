#include "contents/filling.h"

#include "band/cell_graph.h"

ppic_status ppic_fill_listed(cell_measure *measure, void *context, int32_t count, buffer *room,
                             int32_t fault[2], double *fractions, const ppic_field *moments)
{
    const size_t width = moments != NULL ? MOMENTS : 1;
    size_t end = 0;
    TRY(ppic_reserve_exactly(room, (size_t)count, sizeof(double)));
    for (int32_t cell = 0; cell < count; ++cell) {
        TRY(reserve_more(room, end + width, sizeof(double)));
        double *results = (double *)room->data + end;
        const ppic_status status = measure(context, cell, width, results);
        TRY(status == PPIC_OUT_OF_MEMORY ? status : note_fault(fault, cell, NOWHERE, status));
        end += count_results(*results, moments);
    }
    ppic_hand_over_moments(room->data, (size_t)count, fractions, moments);
    return PPIC_OK;
}

/* A block's new fractions and moments, from a shape or from a level set. They wait in the
 * workspace, a byte for each pure cell, so that a failure leaves the fields unchanged. */
#ifndef PPIC_BLOCK_FILLING_H
#define PPIC_BLOCK_FILLING_H

#include "block/workspace.h"
#include "contents/stored.h"

enum { CELL_GAS, CELL_LIQUID, CELL_CUT, CELL_SOLID };

/* Each cell is kept in turn, with x fastest. */
typedef struct block_results {
    call_memory *memory; /* Its results are those of the cut cells. */
    uint8_t *next_kind;
    size_t cut_count;
    ppic_field fields[MOMENTS]; /* The fraction, and any moments. */
    size_t width;               /* 1, or all of those. */
} block_results;

/* Checks the fields. */
ppic_status ppic_open_results(call_memory *memory, const grid_view *grid,
                              const ppic_field *fraction, size_t width, const ppic_field *moments,
                              block_results *results);

/* Of a cell that is not cut. */
static inline void keep_kind(block_results *results, uint8_t kind)
{
    *results->next_kind++ = kind;
}

/* A fraction, and the moments after it unless it is 0 or 1. */
static inline ppic_status keep_results(block_results *results, const double *found)
{
    if (found[0] == 0.0 || found[0] == 1.0) {
        keep_kind(results, found[0] == 0.0 ? CELL_GAS : CELL_LIQUID);
        return PPIC_OK;
    }
    const size_t first = results->cut_count++ * results->width;
    TRY(RESERVE(results->memory->results, first + results->width));
    memcpy(results->memory->results.items + first, found, results->width * sizeof *found);
    keep_kind(results, CELL_CUT);
    return PPIC_OK;
}

void ppic_write_results(const grid_view *grid, const block_results *results);

/* A lack of memory is no cell's fault. */
static inline ppic_status blame_cell(ppic_workspace *workspace, const int32_t cell[3],
                                     ppic_status status)
{
    return status == PPIC_OK || status == PPIC_OUT_OF_MEMORY
               ? status
               : ppic_fail_at(workspace, cell, status);
}

#endif

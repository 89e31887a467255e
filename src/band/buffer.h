/* Memory that grows on demand and is then reused. All zeros is an empty buffer. */
#ifndef PPIC_BAND_BUFFER_H
#define PPIC_BAND_BUFFER_H

#include "ppic.h"

#include <string.h>

typedef struct buffer {
    void *data;
    size_t bytes;
} buffer;

/* Makes room for exactly `count` items of `size` bytes, for arrays as large as the grid. The old
 * contents stay, new bytes are zero, and on failure the buffer is unchanged. */
ppic_status ppic_reserve_exactly(buffer *memory, size_t count, size_t size);

/* The same with room to spare, for lists whose length drifts. */
ppic_status ppic_reserve(buffer *memory, size_t count, size_t size);

/* A buffer whose items have a type. */
#define BUFFER_OF(type)                                                                            \
    union {                                                                                        \
        buffer memory;                                                                             \
        type *items; /* NOLINT(bugprone-macro-parentheses) */                                      \
    }
#define RESERVE(typed, count) ppic_reserve(&(typed).memory, count, sizeof *(typed).items)
#define RESERVE_EXACTLY(typed, count)                                                              \
    ppic_reserve_exactly(&(typed).memory, count, sizeof *(typed).items)

/* Triples (i, j, k). */
typedef struct cell_list {
    buffer memory;
    size_t count;
} cell_list;

ppic_status ppic_append_cell(cell_list *list, const int32_t cell[3]);

/* The list must have room. */
static inline void push_cell(cell_list *list, const int32_t cell[3])
{
    memcpy((int32_t *)list->memory.data + 3 * list->count++, cell, 3 * sizeof *cell);
}

static inline const int32_t *listed_cell(const cell_list *list, size_t n)
{
    return (const int32_t *)list->memory.data + 3 * n;
}

#endif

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

/* That, without a call where there is room. */
static inline ppic_status reserve_more(buffer *memory, size_t count, size_t size)
{
    return count <= memory->bytes / size ? PPIC_OK : ppic_reserve(memory, count, size);
}

/* For an array of which little is ever written: untouched pages cost no memory. If it must grow,
 * it becomes all zeros. */
ppic_status ppic_reserve_sparse(buffer *memory, size_t count, size_t size);

/* These take a struct whose members are all buffers, or structs of them. */
#define FREE_BUFFERS(group) ppic_free_buffers(&(group), sizeof(group))
#define COUNT_BYTES(group) ppic_count_bytes(&(group), sizeof(group))
void ppic_free_buffers(const void *group, size_t size);
size_t ppic_count_bytes(const void *group, size_t size);

/* For a hash table: neighbouring numbers get very different high bits. */
static inline uint32_t scatter_bits(uint32_t number)
{
    return number * UINT32_C(2654435769); /* 2^32 / the golden ratio. */
}

/* A buffer whose items have a type. */
#define BUFFER_OF(type)                                                                            \
    union {                                                                                        \
        buffer memory;                                                                             \
        type *items; /* NOLINT(bugprone-macro-parentheses) */                                      \
    }
#define RESERVE(typed, count) reserve_more(&(typed).memory, count, sizeof *(typed).items)
#define RESERVE_EXACTLY(typed, count)                                                              \
    ppic_reserve_exactly(&(typed).memory, count, sizeof *(typed).items)

#define RESERVE_SPARSE(typed, count)                                                               \
    ppic_reserve_sparse(&(typed).memory, count, sizeof *(typed).items)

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

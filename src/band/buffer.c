#include "band/buffer.h"

#include "geometry/validate.h"

#include <stdlib.h>

static ppic_status grow(buffer *memory, size_t count, size_t size, bool with_spare)
{
    if (count > (size_t)(PTRDIFF_MAX / 2) / size) {
        return PPIC_TOO_LARGE;
    }
    if (count * size <= memory->bytes) {
        return PPIC_OK;
    }
    const size_t bytes = (with_spare ? count + count / 2 : count) * size;
    char *data = realloc(memory->data, bytes);
    if (data == NULL) {
        return PPIC_OUT_OF_MEMORY;
    }
    memset(data + memory->bytes, 0, bytes - memory->bytes);
    memory->data = data;
    memory->bytes = bytes;
    return PPIC_OK;
}

ppic_status ppic_reserve_exactly(buffer *memory, size_t count, size_t size)
{
    return grow(memory, count, size, false);
}

ppic_status ppic_reserve(buffer *memory, size_t count, size_t size)
{
    return grow(memory, count, size, true);
}

ppic_status ppic_reserve_sparse(buffer *memory, size_t count, size_t size)
{
    if (count > (size_t)(PTRDIFF_MAX / 2) / size) {
        return PPIC_TOO_LARGE;
    }
    if (count * size <= memory->bytes) {
        return PPIC_OK;
    }
    void *data = calloc(count, size);
    if (data == NULL) {
        return PPIC_OUT_OF_MEMORY;
    }
    free(memory->data);
    *memory = (buffer){data, count * size};
    return PPIC_OK;
}

static buffer nth_buffer(const void *group, size_t n)
{
    buffer member;
    memcpy(&member, (const char *)group + n * sizeof member, sizeof member);
    return member;
}

void ppic_free_buffers(const void *group, size_t size)
{
    for (size_t n = 0; n < size / sizeof(buffer); ++n) {
        free(nth_buffer(group, n).data);
    }
}

size_t ppic_count_bytes(const void *group, size_t size)
{
    size_t bytes = 0;
    for (size_t n = 0; n < size / sizeof(buffer); ++n) {
        bytes += nth_buffer(group, n).bytes;
    }
    return bytes;
}

ppic_status ppic_append_cell(cell_list *list, const int32_t cell[3])
{
    const size_t size = 3 * sizeof *cell;
    if ((list->count + 1) * size > list->memory.bytes) {
        TRY(ppic_reserve(&list->memory, list->count + 1, size));
    }
    push_cell(list, cell);
    return PPIC_OK;
}

#include "support/watched_heap.h"

#include <stdbool.h>
#include <stddef.h>

heap_watch watched_heap;

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *memory, size_t size);
void __real_free(void *memory);
void *__wrap_malloc(size_t size);
void *__wrap_calloc(size_t count, size_t size);
void *__wrap_realloc(void *memory, size_t size);
void __wrap_free(void *memory);

static bool is_granted(bool is_new_block)
{
    ++watched_heap.requests;
    if (watched_heap.to_failure > 0 && --watched_heap.to_failure == 0) {
        return false;
    }
    watched_heap.live_blocks += is_new_block;
    return true;
}

void *__wrap_malloc(size_t size)
{
    return is_granted(true) ? __real_malloc(size) : NULL;
}

void *__wrap_calloc(size_t count, size_t size)
{
    return is_granted(true) ? __real_calloc(count, size) : NULL;
}

void *__wrap_realloc(void *memory, size_t size)
{
    return is_granted(memory == NULL) ? __real_realloc(memory, size) : NULL;
}

void __wrap_free(void *memory)
{
    watched_heap.live_blocks -= memory != NULL;
    __real_free(memory);
}

/* For programs linked with --wrap for malloc, calloc, realloc and free. */
#ifndef PPIC_TESTS_WATCHED_HEAP_H
#define PPIC_TESTS_WATCHED_HEAP_H

typedef struct heap_watch {
    int to_failure; /* The allocation that counts this down to zero fails. */
    int requests, live_blocks;
} heap_watch;

extern heap_watch watched_heap;

#endif

#define _POSIX_C_SOURCE 200112L

#include "support/small_stack.h"

#include "support/testing.h"

#include <pthread.h>

/* Without optimisation, or with a sanitizer, each inlined temporary has its own place. */
#ifdef INFLATED_FRAMES
enum { STACK_KILOBYTES = 8192 };
#else
enum { STACK_KILOBYTES = 128 };
#endif

void run_on_small_stack(void *(*job)(void *), void *context)
{
    pthread_attr_t attributes;
    pthread_t thread;
    assert_int_equal(pthread_attr_init(&attributes), 0);
    assert_int_equal(pthread_attr_setstacksize(&attributes, (size_t)STACK_KILOBYTES * 1024), 0);
    assert_int_equal(pthread_create(&thread, &attributes, job, context), 0);
    assert_int_equal(pthread_join(thread, NULL), 0);
    pthread_attr_destroy(&attributes);
}

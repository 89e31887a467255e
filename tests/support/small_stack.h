#ifndef PPIC_TESTS_SMALL_STACK_H
#define PPIC_TESTS_SMALL_STACK_H

/* Runs the job on a thread with a 128 KB stack, and waits for it. The job must not assert. */
void run_on_small_stack(void *(*job)(void *), void *context);

#endif

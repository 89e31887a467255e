/* Makes calls with traps on, and aborts if one breaks the rules at the top of ppic.h. */
#ifndef PPIC_FUZZ_REFEREE_H
#define PPIC_FUZZ_REFEREE_H

#include "ppic.h"

#include <stdbool.h>

/* Zeroed, of exactly this size so that ASan sees any overrun, and freed when the input ends. */
void *borrow(size_t count, size_t size);

/* An output of the next call, made of doubles. It must stay as it is if the call fails, and be
 * wholly written with finite numbers if not. */
void *expect_output(size_t bytes);
#define OUTPUT(type) ((type *)expect_output(sizeof(type)))

/* The same for memory that the next call may change in part. */
void expect_update(const void *memory, size_t bytes);

/* True if the call succeeded. */
#define CALL(call) (start_call(), end_call(call, #call))
void start_call(void);
bool end_call(ppic_status status, const char *call);

void demand(bool condition, const char *what);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

#endif

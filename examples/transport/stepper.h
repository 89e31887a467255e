/* Two ways to take a step on the periodic unit grid: one call on one block, or the stages on
 * several blocks that threads share out. Both give the same bits. */
#ifndef TRANSPORT_STEPPER_H
#define TRANSPORT_STEPPER_H

#include "common/unit_grid.h"

typedef struct block_worker {
    ppic_block block;
    ppic_workspace *workspace;
    ppic_status status;
} block_worker;

typedef struct stepper {
    const unit_grid *grid;
    ppic_advect_options options;
    block_worker *workers;
    int block_count, thread_count;
    int layer_size;   /* The blocks that share a range in z. */
    ppic_field start; /* The fractions before a step's first sweep, for the stages. */
} stepper;

/* The threads that OpenMP offers, or 0 without it. */
int available_threads(void);

/* Exits if the grid cannot be cut into so many blocks. */
stepper create_stepper(const unit_grid *grid, const ppic_advect_options *options, int block_count,
                       int thread_count);
void destroy_stepper(stepper *driver);

/* The ghosts of `fraction` must be filled, and are filled again. */
void take_step(stepper *driver, const ppic_flow *flow, int step, const ppic_field *fraction);

size_t count_workspace_bytes(const stepper *driver);

#endif

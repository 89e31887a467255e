/* ppic_step on the periodic unit grid, cut into blocks that each have a thread. Any number of
 * blocks gives the same bits. */
#ifndef TRANSPORT_STEPPER_H
#define TRANSPORT_STEPPER_H

#include "common/unit_grid.h"

typedef struct stepper stepper;

/* The threads that OpenMP offers, or 0 without it. */
int available_threads(void);

/* No more than `thread_count` blocks work at a time. There are fewer blocks if they would be under
 * 2 cells thick, or if there are not threads enough. */
stepper *create_stepper(const unit_grid *grid, int block_count, int thread_count);
void destroy_stepper(stepper *driver);

/* Sets the options' exchange itself. They have one tracer at most. */
void take_step(stepper *driver, const ppic_flow *flow, const ppic_step_options *options,
               const ppic_field *fraction);

/* Adds what the last step left. */
void draw_blocks(const stepper *driver, ppic_vtk *vtk);

/* The amount that has evaporated. */
double sum_lost_tracer(const stepper *driver);

int count_working_threads(const stepper *driver);
size_t count_workspace_bytes(const stepper *driver);

#endif

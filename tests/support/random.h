/* Seeded random numbers and surfaces, the same on every machine. */
#ifndef PPIC_TESTS_RANDOM_H
#define PPIC_TESTS_RANDOM_H

#include "ppic.h"

typedef struct random_stream {
    uint64_t state; /* Start it at any seed. */
} random_stream;

double random_uniform(random_stream *stream, double low, double high);
double random_log_uniform(random_stream *stream, double low, double high);

/* 0 to count - 1. */
int random_below(random_stream *stream, int count);

void random_rotation(random_stream *stream, double axes[3][3]);

/* Turned at random, with the origin in [-1/2, 1/2]^3. |a| and |b| are log-uniform in 1e-3..0.5
 * with either sign, as a solver meets them. */
ppic_paraboloid random_vof_surface(random_stream *stream);

/* The same with a and b uniform in [-5, 5]. */
ppic_paraboloid random_sweep_surface(random_stream *stream);

#endif

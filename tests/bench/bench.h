/* The benchmark's problems, and this library's side of each. */
#ifndef PPIC_BENCH_BENCH_H
#define PPIC_BENCH_BENCH_H

#include "bench/peer.h"

/* Enough distinct cases that the branch predictor cannot learn them. */
enum { CASES = 20000 };

typedef struct bench_row bench_row;

typedef struct trial {
    peer_problem problem;
    peer_job job;
    size_t units; /* What a time is divided by: cuts, faces or mixed cells. */
    size_t cases; /* Cuts or mixed cells. */
    size_t result_count;
    size_t case_width; /* The results of one cut or cell. */
} trial;

typedef enum cut_call { CUT, BATCH, VOLUME, VOLUMES, PLANE, PATCH, POLYHEDRON } cut_call;

struct bench_row {
    const char *name;
    trial *(*prepare)(const bench_row *row); /* The job's `release` frees the trial. */
    const char *peer_symbol;                 /* Or NULL. */
    double tolerance;                        /* On each result, beside the peer's. */

    cut_call call;
    const char *shape; /* In tests/data/shapes. NULL: a torus of `size` faces. */
    int is_sweep;

    ppic_method method;
    ppic_scheme scheme;
    int32_t size;
};

trial *prepare_cuts(const bench_row *row);

/* A sphere on `size` cells a side. */
trial *prepare_reconstruction(const bench_row *row);
trial *prepare_step(const bench_row *row);

/* These exit on failure. Memory comes zeroed. */
void *allocate(size_t count, size_t size);
void check(ppic_status status);

#endif

/* The benchmark's problems, and this library's side of each. */
#ifndef PPIC_BENCH_BENCH_H
#define PPIC_BENCH_BENCH_H

#include "bench/peer.h"

#include <stdbool.h>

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

typedef enum cut_call { CUT, BATCH, VOLUME, VOLUMES, PLANE, PATCH, POLYHEDRON, POLYHEDRA } cut_call;

/* All but the last two are steps of no time. */
typedef enum step_option {
    FIT_ALONE,
    GEOMETRY,
    DROPS,
    BUBBLES,
    CONSTANT_TENSION,
    TENSION_FIELD,
    AT_REST,
    EVAPORATING
} step_option;

struct bench_row {
    const char *name;
    trial *(*prepare)(const bench_row *row); /* The job's `release` frees the trial. */
    const char *peer_symbol;                 /* Or NULL. */
    double tolerance;                        /* On each result, beside the peer's. */

    cut_call call;
    int corners;       /* 4 or 8: each cut has its own tetrahedron or warped hexahedron. */
    const char *shape; /* In tests/data/shapes. NULL: a torus of `size` faces. */
    int is_sweep;

    ppic_method method;
    ppic_scheme scheme;
    int32_t size;
    int has_wall; /* Only the upper half of the grid, on a wall with a contact angle of 90 degrees.
                   */
    int is_step;  /* These two are for the rows in 2D. */
    ppic_axisymmetry axisymmetry;

    step_option option;
    int drops; /* Along each side. */

    int mesh;            /* A mesh_kind. */
    bool is_whole;       /* A mesh takes ppic_mesh_step, */
    bool is_remade;      /* and is made again before each. */
    double warp, travel; /* In cells. Without travel it only reconstructs. */

    int level_grid, level_call; /* A level_grid_kind and a level_call. */
};

trial *prepare_cuts(const bench_row *row);

/* A sphere on `size` cells a side. */
trial *prepare_reconstruction(const bench_row *row);
trial *prepare_step(const bench_row *row);
trial *prepare_mesh(const bench_row *row);

/* Of radius 1/4, about the point that `context` holds. */
double bench_sphere(const double point[3], void *context);

/* A half disc on `size` by `size` cells, flat or turned into a sphere. It has no peer. */
trial *prepare_meridians(const bench_row *row);

/* A whole step with one option, on `size` cells a side. No peers. */
trial *prepare_block_option(const bench_row *row);
trial *prepare_tree_option(const bench_row *row);
trial *prepare_mesh_option(const bench_row *row);

/* A sphere of triangles: enclosing it, and filling `size` cells a side from it. No peers. */
trial *prepare_enclosure(const bench_row *row);
trial *prepare_enclosed_fractions(const bench_row *row);
trial *prepare_enclosed_moments(const bench_row *row);
trial *prepare_enclosed_mesh(const bench_row *row);
trial *prepare_million_triangles(const bench_row *row);

/* A sphere's distance on a grid of the level sets' tests, or the reconstruction of the result. */
typedef enum level_call { FROM_CELLS, FROM_NODES, WITH_MOMENTS, CLIPPED, RECONSTRUCTED } level_call;
trial *prepare_level_set(const bench_row *row);

/* These exit on failure. Memory comes zeroed. */
void *allocate(size_t count, size_t size);
void check(ppic_status status);

#endif

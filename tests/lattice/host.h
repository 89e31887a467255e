/* A host that carries moments on a tree or on a mesh, so that one test serves them all. Tests speak
 * of the unit box. The library sees it after a motion. */
#ifndef PPIC_TESTS_HOST_H
#define PPIC_TESTS_HOST_H

#include "lattice/shapes.h"

enum { HOST_CELLS = 3072, HOST_FACES = 4 * HOST_CELLS };

typedef enum host_grid {
    /* Their leaves are twice as wide in part of the box. */
    QUADTREE,
    RING_TREE,
    OCTREE,
    /* Their points are shaken. */
    LAYER,
    WEDGE,
    HEXAHEDRA,
    TETRAHEDRA,
    POLYHEDRA,
    MERGED, /* 8 cells wide, with L shapes and hanging nodes. */
    HOST_GRIDS
} host_grid;

typedef struct host_plan {
    host_grid grid;
    int32_t side;        /* Of the finest cells, so many span the box. */
    bool is_regular;     /* All are boxes of one size. */
    ppic_side_kind ends; /* A tree's sides across x. 0: walls. */
    const motion *move;  /* Or NULL. A tree is not turned. */
} host_plan;

/* All that a step may write. */
typedef struct host_fields {
    double fractions[HOST_CELLS], moments[HOST_CELLS][9], values[HOST_CELLS];
    double kinds[HOST_CELLS], sizes[HOST_CELLS];
} host_fields;

typedef struct host {
    host_plan plan;
    motion move;
    int32_t count, owned_count, face_count;
    ppic_tree *tree;
    ppic_mesh *mesh;
    host_fields fields;
    ppic_moment_fields moments;
    ppic_tracer tracer;
    ppic_fit_options fit;
    ppic_step_options options;
    ppic_mesh_flow flow;
    ppic_step_report report;
    double fluxes[HOST_FACES], inflow[HOST_FACES];
    double forces[HOST_FACES]; /* Of a step with tension. */
    const double *distances;   /* For those, or NULL. */

    /* In the unit box. The means are of x to zz, from the centre that the moments use. */
    double volumes[HOST_CELLS], centres[HOST_CELLS][3], means[HOST_CELLS][9];
    double points[2 * HOST_CELLS][3];
    int32_t point_count, starts[HOST_FACES + 1], corners[5 * HOST_FACES];
    int32_t owners[HOST_FACES], neighbours[HOST_FACES];
    ppic_leaf leaves[HOST_CELLS];
    ppic_tree_face faces[HOST_FACES];
    int32_t originals[HOST_CELLS]; /* Of a part's cells. */
} host;

/* All within `reach` of a sphere, a line or a plane; or in 2D of their sections. */
typedef enum body_core { ROUND_CORE, LINE_CORE, PLANE_CORE } body_core;

typedef struct host_body {
    body_core core;
    double centre[3], radius, reach;
    double normal[3]; /* Across a plane, or along a line. */
    bool is_gas;
} host_body;

/* ---- host_grids.c ---- */

/* Of a few hundred cells. */
host_plan plan_small(int grid);

/* No film breaks, no debris goes, and the liquid carries a tracer. */
host *create_host(host_plan plan);
void destroy_host(host *run);

/* Makes its tree or mesh anew. */
void reopen_host(host *run);

/* ---- host.c ---- */

/* In one call of the library. */
ppic_status try_to_fill_host(host *run, host_body body, const ppic_field moments[9]);

/* The tracer becomes 1 + x. */
void fill_host(host *run, host_body body);

/* A swirl that stays within the grid and is about as fast as given, and a drift along x. */
void set_host_flow(host *run, double swirl, double drift, double time_step);

ppic_status try_host_step(host *run, const ppic_step_options *options);
void step_host(host *run, int steps);

/* Of the liquid, or of the tracer in it. */
double sum_host(const host *run, bool of_tracer);

/* The volume under |fraction - other|. */
double compare_host(const host *run, const double *other);

/* Of what VTK would draw. */
double measure_drawn_area(const host *run);

/* ---- host_parts.c ---- */

/* One of two ranks, parted by a slanted plane. The second lists cells and faces backwards. */
host *take_host_part(const host *whole, int rank);
void step_host_parts(host *parts[2]);

static inline bool is_tree(host_grid grid)
{
    return grid < LAYER;
}

static inline bool has_axis(host_grid grid)
{
    return grid == RING_TREE || grid == WEDGE;
}

static inline int count_dimensions(host_grid grid)
{
    return grid == QUADTREE || grid == LAYER || has_axis(grid) ? 2 : 3;
}

static inline bool is_mixed_share(double fraction)
{
    return fraction > PPIC_FRACTION_TOLERANCE && fraction < 1.0 - PPIC_FRACTION_TOLERANCE;
}

/* Of a 2D grid in the unit box, at a distance from any axis. */
static inline double find_depth(host_grid grid, double y)
{
    return grid == RING_TREE ? 2.0 * PI * y : grid == WEDGE ? WEDGE_SPREAD * y : 1.0;
}

/* The two axes of each of the second moments. */
static const int MOMENT_AXES[6][2] = {{0, 0}, {0, 1}, {0, 2}, {1, 1}, {1, 2}, {2, 2}};

/* Between those files. The first has no cells yet. */
host *plan_host(host_plan plan);
void measure_host(host *run);

/* The signed distance from a body's core. */
double find_core_gap(const host *run, const host_body *body, const double point[3]);

/* A mesh's fractions and moments, for all that is less than `gap` from the core. */
void measure_mesh_liquid(host *run, const host_body *body, double gap);

#endif

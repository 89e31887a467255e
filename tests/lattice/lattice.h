/* A lattice of cells with liquid in it, which the library sees as a block or as a mesh. */
#ifndef PPIC_TESTS_LATTICE_H
#define PPIC_TESTS_LATTICE_H

#include "support/random.h"
#include "support/testing.h"

#include <stdbool.h>

#define PI 3.14159265358979323846
#define assert_ok(call) assert_int_equal(call, PPIC_OK)

/* A wedge's thickness over its radius. */
#define WEDGE_SPREAD 0.08

enum { LATTICE_MOST_CELLS = 64, FITTING_METHODS = 3 };

extern const int32_t fitting_methods[FITTING_METHODS];

typedef enum lattice_route { ON_BLOCK, ON_HEXAHEDRA, ON_TETRAHEDRA } lattice_route;

typedef struct lattice_plan {
    lattice_route route;
    int32_t cells[3]; /* One along z makes it 2D. */
    double nodes[3][LATTICE_MOST_CELLS + 1];
    double angles[3][2]; /* Of the sides, in degrees. 0 is a free edge, or an open side. */
    bool has_axis;       /* Along x, at y = 0: the mesh is a wedge. */
    bool has_mirrors;    /* A block's sides without an angle are mirrors instead. */

    /* The rest is for meshes. */
    int64_t kind;
    double shake;   /* Inner points move at random by up to this share of the nearest widths. */
    int32_t baffle; /* If not 0, the index of the nodes along x at which the cells are parted. */
    /* Then moves each point. Those that come to the same place become one. Or NULL. */
    void (*warp)(double point[3], const void *context);
    const void *warp_context;
    /* The mesh's cells, by their numbers in the whole lattice. NULL: all, with x fastest. */
    const int32_t *picked;
    int32_t picked_count, owned_count;
} lattice_plan;

typedef struct lattice_face {
    double middle[3], area[3]; /* The second points out of the owner. */
    int side;                  /* 2 axis + 1 on the lattice's high side, or 2 axis; or -1. */
} lattice_face;

typedef struct lattice {
    lattice_plan plan;
    ppic_mesh_layout layout;
    ppic_mesh *mesh;
    int32_t count;                          /* Of cells. */
    double (*points)[3], (*home_points)[3]; /* After the warp, and before. */
    lattice_face *faces;
    double (*middles)[3], *volumes;
    double *fractions, *curvatures, *areas, *roughness;
    double *fluxes, *inflow; /* The second is NULL unless a test points it at `shares`. */
    double *shares;
    double time_step;
    void *arrays[24];
    int array_count;
} lattice;

/* Of unit cubes from the origin on. */
lattice_plan plan_lattice(lattice_route route, int32_t nx, int32_t ny, int32_t nz);

/* Widths along the axis start at `first`, and grow by `growth` until they are 1. */
void grade_lattice(lattice_plan *plan, int axis, double first, double growth);

/* Leaves `mesh` NULL and returns the status, if the library refuses it. */
ppic_status try_lattice(const lattice_plan *plan, lattice **made);
lattice *create_lattice(const lattice_plan *plan);
void destroy_lattice(lattice *cells);

void fill_lattice(lattice *cells, double (*level)(const double point[3], void *), void *context);

/* Sets the curvatures, the areas and the roughness. */
void measure_lattice(lattice *cells, int32_t method);

/* The flow is the curl of a potential, taken before the warp. The step gets this CFL number. */
typedef void flow_potential(const double point[3], const void *context, double potential[3]);
void set_lattice_flow(lattice *cells, flow_potential *potential, const void *context, double cfl);

/* Of a uniform flow, whose velocity is the context. */
flow_potential stream_potential;

void advect_lattice(lattice *cells, int32_t method, int steps);

/* The relative error of curvature: its rms by area, and the worst in cells 1% to 99% full. */
typedef struct curvature_errors {
    double rms, worst;
} curvature_errors;

curvature_errors compare_curvatures(const lattice *cells, double exact);

/* The net force of a unit tension on the faces within `reach` of a point, along `way`. */
double measure_pull(const lattice *cells, const double point[3], double reach, const double way[3]);

/* Between the parts of lattice.c. */
void *add_lattice_array(lattice *cells, int32_t count, size_t size);
void connect_lattice(lattice *cells);
void measure_as_block(lattice *cells, int32_t method);
void advect_as_block(lattice *cells, int32_t method, int steps);

static inline double dot3(const double a[3], const double b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

#endif

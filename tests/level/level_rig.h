/* Each kind of grid over the unit box, with a level set sampled on it. */
#ifndef PPIC_TESTS_LEVEL_RIG_H
#define PPIC_TESTS_LEVEL_RIG_H

#include "ppic.h"

#include <stdbool.h>

typedef enum level_grid_kind {
    /* These have free edges on all sides. */
    UNIFORM_BLOCK,
    STRETCHED_BLOCK, /* Its widths vary threefold. */
    FLAT_BLOCK,
    RING_BLOCK, /* About x. */
    /* Their leaves are twice as wide beyond a slanted plane through the middle. */
    GRADED_OCTREE,
    RING_QUADTREE,
    WARPED_HEXAHEDRA,
    WARPED_TETRAHEDRA,
    WARPED_POLYHEDRA,
    LEVEL_GRID_KINDS
} level_grid_kind;

enum { MOST_LEVEL_SIDE = 128, LEVEL_RESULTS = 10 };

typedef struct level_rig {
    level_grid_kind kind;
    int32_t side;
    size_t count;           /* Of cells, with a block's ghosts. */
    size_t place_counts[2]; /* By ppic_location. */
    double (*places[2])[3]; /* Where a block is not to be read, x is HUGE_VAL. */
    double *values;         /* At either. */
    double *volumes;        /* 0 in ghosts. */
    double *found, *exact;  /* For each of LEVEL_RESULTS, a value in each cell. */
    double nodes[3][MOST_LEVEL_SIDE + 5];
    ppic_boundary boundary;
    ppic_block block;
    ppic_workspace *workspace;
    ppic_tree *tree;
    ppic_mesh *mesh;
} level_rig;

level_rig *create_level_rig(level_grid_kind kind, int32_t side);
void destroy_level_rig(level_rig *rig);
const char *name_level_grid(level_grid_kind kind);

static inline bool is_level_2d(level_grid_kind kind)
{
    return kind == FLAT_BLOCK || kind == RING_BLOCK || kind == RING_QUADTREE;
}

/* Of one of the rig's arrays by cell. */
ppic_field view_level_array(const level_rig *rig, double *array);

/* Sets the values. What is not to be read gets signalling NaNs. In 2D, z is 0. */
void sample_level(level_rig *rig, const ppic_shape *shape, int32_t location);

/* From the values into `found`. */
ppic_status fill_from_level(level_rig *rig, int32_t location, bool with_moments);

/* From the shape itself into `exact`. */
void fill_exactly(level_rig *rig, const ppic_shape *shape, bool with_moments);

/* With PPIC_HIGH_ORDER, from `found`; of a block, all but 3 cells on each side. */
void reconstruct_level(level_rig *rig);

/* That fit's rms error on a block, by area and relative. It takes the place of the moments. */
double find_curvature_error(level_rig *rig, double exact);

typedef struct level_errors {
    double volume, shape; /* Of the total and the sum of the cells', over the exact total. */
    double worst;         /* Of a fraction. */
    double moments;       /* The worst of a moment, in powers of the mean spacing. */
    size_t mixed_count;
} level_errors;

level_errors compare_level(const level_rig *rig);

/* sqrt(sum of (x / axes)^2) - radius about a centre, within +-clip unless that is 0. */
typedef struct level_ball {
    double centre[3], radius, axes[3], clip;
    bool is_squared;  /* Both terms are, which makes it a quadratic. */
    double steepness; /* If not 0, the level is the tanh of so many times that. */
} level_ball;

/* Off the grid's symmetry planes; about an axis, on it. */
level_ball place_level_ball(level_grid_kind kind, double radius);
double find_ball_level(const double point[3], void *context);

#endif

/* Tension on what is thinner than a cell, where a fit to the fractions sees nothing true.
 *
 * Each surface of a film gets its own curvature and its own fraction, so the force on a closed film
 * is balanced as that on a drop is. What that leaves out of the surfaces' stress, as at a free edge
 * or along a thread, is added as a pull. Elsewhere the force stays the stencil's, to the bit. */
#ifndef PPIC_TENSION_THIN_H
#define PPIC_TENSION_THIN_H

#include "transport/step.h"

enum { PATCH_POINTS = 4 };

/* Lengths are the host's, from the cell's centre. Normals leave the liquid. */
typedef struct thin_patch {
    double points[PATCH_POINTS][3]; /* With the moments of its shadow, up to the second. */
    double centre[3], normal[3], area;
} thin_patch;

/* What a cell's ghosts are sent, in turn. */
typedef struct thin_bends {
    double thinness; /* From 0 to 1: how far these curvatures replace the stencil's. */
    double openness; /* The same for the pull, which is only noise within a closed film. */
    double flatness; /* 1 on a film, and 0 on a thread or a bead. */
    double curvatures[2];
} thin_bends;

/* A cell at x, in this one's coordinates, takes its weight times load + slopes x. */
typedef struct thin_load {
    double load[3], slopes[3][3];
} thin_load;

typedef struct thin_cell {
    thin_patch patches[2];
    int patch_count;
    bool is_round; /* A thread, a bead or a speck: its one patch has no normal. */
    bool is_at_edge;
    double side; /* With two patches: half the first's fraction less the second's. */
    double centre[3], spread[3][3], area; /* Of all its patches. */
    double stress[3][3], weight;
    size_t ring_start, ring_count; /* Its mixed neighbours, among the store's rings. */
    size_t visitor;                /* The last list of surroundings that took it in. */
    thin_bends bends;
    thin_load load;
    double pull[3]; /* Per volume, and per tension. */
} thin_cell;

/* thin_patches.c: sets all up to the weight. */
ppic_status ppic_measure_thin_cell(held_step *held, const held_cell *cell, thin_cell *thin);

/* thin_fit.c. `around` is the mixed cells within two rings, by slot. */
typedef struct thin_surroundings {
    const held_store *store;
    const near_place *around;
    size_t count, slot;
} thin_surroundings;

void ppic_find_thin_bends(const thin_surroundings *s, double stencil_curvature, thin_bends *bends);
void ppic_find_thin_load(const thin_surroundings *s, thin_load *load);
void ppic_find_thin_pull(const thin_surroundings *s, double pull[3]);

/* thin.c. After ppic_run_step has measured the interface. All ranks call it together. */
ppic_status ppic_find_thin_tension(whole_step *step);

/* A face between two cells, of which one at least is mixed. */
typedef struct thin_face {
    int32_t cells[2];
    double arms[2][3]; /* From their centres to its. */
    double normal[3], distance;
} thin_face;

/* thin_face.c. `force` comes in as the stencil's. */
void ppic_add_thin_force(const whole_step *step, const thin_face *face, double *force);

static inline bool has_thin_tension(const whole_step *step)
{
    return step->options.moments != NULL && step->options.tension > 0.0;
}

/* From 0 at `low` to 1 at `high`, with no kink. */
static inline double ramp(double x, double low, double high)
{
    const double t = clamp((x - low) / (high - low), 0.0, 1.0);
    return t * t * (3.0 - 2.0 * t);
}

#endif

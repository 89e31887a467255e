/* Tension on what is thinner than a cell, where a fit to the fractions sees nothing true.
 *
 * Each surface of a film gets its own curvature and its own fraction, so the force on a closed film
 * is balanced as that on a drop is. What that leaves out of the surfaces' stress, as at a free edge
 * or along a thread, is added as a pull. Elsewhere the force stays the stencil's, to the bit. */
#ifndef PPIC_TENSION_THIN_H
#define PPIC_TENSION_THIN_H

#include "tension/force.h"
#include "transport/step.h"
#include "transport/survey.h"

/* What a cell's ghosts are sent, in turn. All that end in -ness go from 0 to 1. */
typedef struct thin_body {
    double thinness;  /* Another surface faces away from it nearby. */
    double openness;  /* It is near a free edge, or has no normal. */
    double flatness;  /* It is a film, and no thread or bead. */
    double wholeness; /* It is a film or a thread some cells long. */
    double width;     /* The variance across it, in cells. */
} thin_body;

typedef struct thin_bends {
    double film_share;                 /* How far these curvatures replace the stencil's. */
    double smallness, small_curvature; /* The same for the constant of a thread or a bead. */
    double wholeness, openness;
    double curvatures[2];
    /* A cell at x, in this one's coordinates, is pulled by its weight times load + slopes x. */
    double load[3], slopes[3][3];
} thin_bends;

typedef struct thin_cell {
    cell_patch patches[2];
    int patch_count;
    bool is_round; /* A thread, a bead or a speck: its one patch has no normal. */
    bool is_at_edge;
    double side; /* With two patches: half the first's fraction less the second's. */
    double centre[3], spread[3][3], area; /* Of all its patches. */
    double stress[3][3], weight;
    size_t ring_start, ring_count; /* Its mixed neighbours, among the store's rings. */
    size_t visitor, first_visit;   /* The last list of surroundings that took it in, and where. */
    thin_body body;
    thin_bends bends;
    double pull[3]; /* Per volume, and per tension. */
} thin_cell;

/* thin_patches.c: sets all up to the weight. */
ppic_status ppic_measure_thin_cell(held_step *held, const held_cell *cell, thin_cell *thin);

/* thin.c. After ppic_measure_step. All ranks call it together. */
ppic_status ppic_find_thin_tension(whole_step *step);

/* thin_face.c. One of the cells at least is mixed. `force` comes in as the stencil's. */
void ppic_add_thin_force(const whole_step *step, const tension_face *face, double *force);

static inline bool has_thin_tension(const whole_step *step)
{
    return carries_moments(step) && has_tension(step);
}

/* From 0 at `low` to 1 at `high`, with no kink. */
static inline double ramp(double x, double low, double high)
{
    const double t = clamp((x - low) / (high - low), 0.0, 1.0);
    return t * t * (3.0 - 2.0 * t);
}

#endif

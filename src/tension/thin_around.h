/* The mixed cells within two rings of a cell, and what each stage of thin.h finds from them. A
 * cell's own moments have no more say than its neighbours'. Taken alone, they make the flow
 * unstable within a few steps. */
#ifndef PPIC_TENSION_THIN_AROUND_H
#define PPIC_TENSION_THIN_AROUND_H

#include "tension/thin.h"

#include <math.h>

/* Of the window for all but the curvature, in cells. */
#define THIN_REACH 2.5

/* Cells are named by their slots. */
typedef struct thin_surroundings {
    const held_store *store;
    const near_place *around;
    size_t count, slot;
    bool is_near_edge; /* A wall, an open side or the axis cuts them short. */
} thin_surroundings;

/* thin_body.c */
void ppic_find_thin_body(const thin_surroundings *s, thin_body *body);

/* The stress that the pressure within a body leaves over, for each unit of area. `order` is 1 if
 * the cells around agree on a film or a thread, and `film_order` only for a film. `weight` is
 * theirs for each unit of area. */
typedef struct outer_stress {
    double stress[3][3], order, film_order, weight;
} outer_stress;

outer_stress ppic_find_outer_stress(const thin_surroundings *s);

/* thin_bends.c */
void ppic_find_thin_bends(const thin_surroundings *s, double stencil_curvature, thin_bends *bends);

/* thin_pull.c */
void ppic_find_thin_load(const thin_surroundings *s, thin_bends *bends);
void ppic_find_thin_pull(const thin_surroundings *s, double pull[3]);

static inline const thin_cell *thin_at(const thin_surroundings *s, size_t slot)
{
    return &s->store->buffers.thin.items[slot];
}

static inline const cell_frame *frame_at(const thin_surroundings *s, size_t slot)
{
    return &s->store->buffers.cells.items[slot].frame;
}

/* The step from one point to another, whose cell lies at `offset`: in lengths, and in a frame. */
static inline void find_step(const cell_frame *frame, const double from[3], const double offset[3],
                             const double to[3], double step[3], double own[3])
{
    for (int i = 0; i < 3; ++i) {
        step[i] = offset[i] + to[i] - from[i];
    }
    for (int i = 0; i < 3; ++i) {
        own[i] = is_flat_axis(frame->flat_axes, i) ? 0.0 : dot(frame->to_cell[i], step);
    }
}

static inline double weigh_distance(const double own[3], double reach)
{
    const double left = 1.0 - smaller(dot(own, own) / (reach * reach), 1.0);
    return left * left * left;
}

/* A ring's depth at a point of another cell, over its depth at the centre; or 1 without an axis.
 * A body's shape is judged by its areas over this, since rings grow outwards. */
static inline double compare_depth(const cell_frame *frame, const double offset[3],
                                   const double point[3])
{
    return larger(1.0 + dot(frame->hoop, offset) + dot(frame->hoop, point), 0.1);
}

/* The unit vector from the axis over the radius, at a point; or 0 without an axis. */
static inline void find_hoop(const cell_frame *frame, const double point[3], double hoop[3])
{
    const double factor = 1.0 / larger(1.0 + dot(frame->hoop, point), 0.1);
    for (int i = 0; i < 3; ++i) {
        hoop[i] = factor * frame->hoop[i];
    }
}

#endif

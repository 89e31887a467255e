/* A tension that is a field. The force is
 *
 *     sigma kappa grad f + (I - n n) grad sigma delta.
 *
 * The first term takes the tension at the face. The second is the load: each cell finds it for its
 * own part of the interface, and spreads it from that part's centroid to the cells around. */
#ifndef PPIC_TENSION_VARYING_H
#define PPIC_TENSION_VARYING_H

#include "tension/thin.h"

/* A cell that holds the interface, or touches one that does. */
typedef struct tension_cell {
    int32_t number;
    double tension, volume;
    double load[3]; /* Per volume. */
    double bound;   /* The size of its largest share of load. */
    int32_t share_count;
} tension_cell;

/* varying.c. After ppic_measure_step, and any ppic_find_thin_tension. It leaves the owned cells and
 * their ghosts in the step's memory. All ranks call it together. */
ppic_status ppic_find_varying_tension(whole_step *step);

/* NULL if the cell is far from the interface, or is NOWHERE. */
static inline tension_cell *find_tension_cell(const whole_step *step, int32_t number)
{
    const step_buffers *buffers = &step->memory->buffers;
    const int32_t place = number != NOWHERE ? buffers->tension_index.items[number] - 1 : -1;
    return place >= 0 ? &buffers->tension_cells.items[place] : NULL;
}

/* From 0 at its first cell's centre to 1 at its second's. */
static inline double find_face_place(const tension_face *face)
{
    const double first = larger(dot(face->arms[0], face->normal), LEAST_DIVISOR);
    return first / (first + larger(-dot(face->arms[1], face->normal), LEAST_DIVISOR));
}

/* A side that is NULL has no say. Two equal tensions give that one, to the bit. */
static inline double find_face_tension(const tension_cell *const sides[2], double place)
{
    if (sides[0] == NULL || sides[1] == NULL) {
        return sides[0] != NULL ? sides[0]->tension : sides[1] != NULL ? sides[1]->tension : 0.0;
    }
    return sides[0]->tension + place * (sides[1]->tension - sides[0]->tension);
}

/* The load's work from centre to centre, over the distance: the same difference as is taken of the
 * fraction and the pressure. So a cell's faces get all of its load, whatever their shape. Among
 * boxes the part along the normal does that alone, even where their sizes differ. */
static inline void add_face_load(const tension_cell *const sides[2], const tension_face *face,
                                 bool is_of_boxes, double *force)
{
    double work = 0.0;
    for (int n = 0; n < 2; ++n) {
        if (sides[n] != NULL) {
            const double *load = sides[n]->load, *arm = face->arms[n];
            work +=
                (1.0 - 2.0 * n) *
                (is_of_boxes ? dot(load, face->normal) * dot(arm, face->normal) : dot(load, arm));
        }
    }
    if (work != 0.0) {
        *force += work / face->distance;
    }
}

/* The whole force between two cells, of which one at least has a tension. Sets the face's. */
static inline double find_varying_force(const whole_step *step, const tension_cell *const sides[2],
                                        double place, bool is_of_boxes, tension_face *face)
{
    const int32_t from = face->cells[0], to = face->cells[1];
    const double *curvatures = step->memory->buffers.measures.items;
    const double *areas = curvatures + step->cell_count;
    const double fractions[2] = {step->held.fractions[from], step->held.fractions[to]};
    double force = 0.0;
    face->tension = find_face_tension(sides, place);
    if (fractions[0] != fractions[1]) {
        force = face_force(face->tension, face->distance, fractions,
                           (double[]){curvatures[from], curvatures[to]},
                           (double[]){areas[from], areas[to]});
    }
    if (carries_moments(step) && (is_mixed(fractions[0]) || is_mixed(fractions[1]))) {
        ppic_add_thin_force(step, face, &force);
    }
    add_face_load(sides, face, is_of_boxes, &force);
    return force;
}

#endif

/* The liquid's temperature at the centres of cells. It is 0 on the interface, and the diffusivity
 * is 1. */
#ifndef BOIL_HEAT_H
#define BOIL_HEAT_H

#include "rings.h"

typedef struct heat_solver {
    const unit_grid *grid;
    const ppic_sides *sides;
    const ppic_geometry_fields *geometry;
    const ppic_field *curvature;
    ppic_field temperature;   /* In the vapour it is only the liquid's profile, continued. */
    ppic_field sums, weights; /* Scratch. */
} heat_solver;

/* Writes the gradient into the liquid at each patch, and 0 elsewhere. It also continues the
 * temperature two cells into the vapour, as move_heat needs. */
void find_gradients(const heat_solver *heat, const ppic_field *gradients);

/* Advects and diffuses. The geometry must still be that of the step's start. */
void move_heat(const heat_solver *heat, const ppic_flow *flow);

#endif

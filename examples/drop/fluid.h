/* Incompressible Navier-Stokes flow of density 1 on the periodic unit grid. Velocities lie on
 * faces and pressures in cells. Differences are central, and the projection is exact. */
#ifndef DROP_FLUID_H
#define DROP_FLUID_H

#include "common/unit_grid.h"
#include "poisson.h"

typedef struct fluid_state {
    const unit_grid *grid;
    double viscosity;
    ppic_field velocity[3]; /* With one layer of ghosts filled. */
    ppic_field pressure;
    ppic_field rates[3], last_rates[3]; /* Of change of velocity, by advection and viscosity. */
    double last_step;                   /* 0 before the first. */
    poisson_solver poisson;
} fluid_state;

/* In uniform motion. */
fluid_state create_fluid(const unit_grid *grid, double viscosity, const double velocity[3]);
void destroy_fluid(fluid_state *fluid);

/* The longest step that advection and viscosity allow. */
double limit_fluid_step(const fluid_state *fluid);

/* `force` is per volume, on faces, at the middle of the step. */
void advance_fluid(fluid_state *fluid, const ppic_field force[3], double step);

/* Creeping flow: replaces the velocity by the one with no mean in which viscosity and pressure hold
 * the force. A uniform pressure gradient takes any net force. */
void settle_fluid(fluid_state *fluid, const ppic_field force[3]);

#endif

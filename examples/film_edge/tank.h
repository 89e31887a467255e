/* Two fluids in a plane tank with free-slip walls. The cells, the tension and the liquid's density
 * are 1. Momentum moves upwind with the library's mass fluxes, and the projection is exact. */
#ifndef FILM_EDGE_TANK_H
#define FILM_EDGE_TANK_H

#include <ppic.h>

#include <stdbool.h>

enum { TANK_LENGTH = 80, TANK_HEIGHT = 20, TANK_ROW = TANK_LENGTH + 4 };
enum { TANK_SIZE = TANK_ROW * (TANK_HEIGHT + 4), TANK_CELLS = TANK_LENGTH * TANK_HEIGHT };

/* Arrays with a [2] are on the faces across x and y. */
typedef struct tank {
    double viscosity; /* Kinematic, in both fluids. */
    double fraction[TANK_SIZE], moments[9][TANK_SIZE];
    double velocity[2][TANK_SIZE], force[2][TANK_SIZE];
    double density[2][TANK_SIZE], old_density[2][TANK_SIZE], mass_flux[2][2][TANK_SIZE];
    double band[TANK_CELLS][TANK_HEIGHT + 1], pressure[TANK_CELLS];
    double nodes[TANK_LENGTH + TANK_HEIGHT + 16];
    ppic_block block;
    ppic_workspace *workspace;
    ppic_flow flow;
    ppic_step_options options;
    ppic_step_fields fields;
    ppic_moment_fields moment_fields;
} tank;

/* At rest. No film breaks. */
tank *create_tank(const ppic_shape *liquid, bool has_moments, double gas_density, double viscosity);
void destroy_tank(tank *t);

/* Returns the time that has passed. */
double step_tank(tank *t);

static inline int tank_place(int i, int j)
{
    return (j + 2) * TANK_ROW + i + 2;
}

#endif

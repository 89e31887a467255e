/* The potential flow of given sources about an axis, solved to rounding. x = 0 is a mirror. */
#ifndef BOIL_POTENTIAL_H
#define BOIL_POTENTIAL_H

#include "rings.h"

typedef struct potential_solver {
    unit_grid grid;
    ppic_field potential, modes, pivots;
    ppic_field cosines[2]; /* The transform along x, and its transpose. */
} potential_solver;

/* Borrows the grid's nodes. */
potential_solver create_potential_solver(const unit_grid *grid);
void destroy_potential_solver(potential_solver *solver);

/* Writes the velocity on the faces. Its divergence is in proportion to `shares`, and it carries
 * `outflow`, a volume per time, out of the grid. */
void solve_potential_flow(const potential_solver *solver, const ppic_field *shares, double outflow,
                          const ppic_field velocity[2]);

#endif

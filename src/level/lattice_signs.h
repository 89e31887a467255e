/* What a lattice's values show without an interpolant. */
#ifndef PPIC_LEVEL_LATTICE_SIGNS_H
#define PPIC_LEVEL_LATTICE_SIGNS_H

#include "level/lattice.h"

/* -1 or 1 if the surface passes the cell by, or lies in one of its faces. Otherwise 0. */
int ppic_find_plain_sign(const level_lattice *lattice);

/* `range` has the stencil's least value and its greatest. These tell whether either may be a
 * constant that the host has put in: one that goes on from the true values, or one far beyond. */
bool ppic_may_be_clipped(const level_lattice *lattice, const double range[2]);
bool ppic_may_jump(const level_lattice *lattice, const double range[2]);

/* The common sign of the cell's own value, or of its corners'. */
int ppic_find_own_sign(const level_lattice *lattice);

/* Whether its zeros may fill a region. See plateau.h. */
bool ppic_may_rest_on_zeros(const level_lattice *lattice, const double range[2]);

#endif

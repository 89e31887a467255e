/* The limits on a step's flow, on any grid. */
#ifndef PPIC_TRANSPORT_FLOW_LIMITS_H
#define PPIC_TRANSPORT_FLOW_LIMITS_H

#include "geometry/numbers.h"

/* Some eight roundings, in single precision, of a speed that crosses a cell in a step. So much of a
 * cell's longest side may cross a wall. */
#define SPEED_ROUNDING 1e-6

/* The CFL number up to which Weymouth and Yue's slabs from opposite faces do not overlap. */
#define SPLIT_CFL 0.5

/* Up to this one, a flux polyhedron stays among the cells that touch its face. */
#define UNSPLIT_CFL (1.0 + SPEED_ROUNDING)

/* The least share of a face's area that the back of its flux polyhedron may show. Moving the back's
 * apex changes the volume in proportion to that, so with less it would have to go far. */
#define LEAST_BACK_AREA 0.05

#endif

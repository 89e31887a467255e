/* The liquid and its surface: all that the solver asks of libppic. */
#ifndef DROP_LIQUID_H
#define DROP_LIQUID_H

#include "cases.h"
#include "common/unit_grid.h"

#include <stdbool.h>

enum { LIQUID_GHOSTS = 2 };

/* A mixed cell with less than this of one phase holds a wisp, and no real interface. */
#define WISP_FRACTION 1e-4

typedef struct liquid_state {
    const unit_grid *grid;
    ppic_block block; /* The grid, or its lower half between walls. In 2D, one layer of it. */
    ppic_sides sides;
    ppic_boundary *walls; /* Or NULL. */
    ppic_fit_options fit;
    ppic_workspace *workspace; /* Between calls, it holds the interfaces of `fraction`. */
    ppic_field fraction, curvature, area;
    ppic_field force[3];
    ppic_field tension; /* With NULL data, it is TENSION. */
    bool is_unsplit, has_moments;
    ppic_moment_fields moments;
    double removed_volume; /* Of liquid less gas, taken out as debris so far. */
    int moves;
} liquid_state;

liquid_state create_liquid(const unit_grid *grid, const ppic_fit_options *fit, bool has_moments,
                           flow_case *setup);
void destroy_liquid(liquid_state *liquid);

/* Also sets `force`, `curvature` and `area`. */
void move_liquid(liquid_state *liquid, const ppic_field velocity[3], double duration);

/* Tension exerts no net force on a closed drop, but errors in curvature do. Takes that force out,
 * by the linear change of curvature that cancels it. The drop must not touch the box's sides. */
void cancel_net_force(liquid_state *liquid, double volume);

/* Adds a weight that draws the liquid towards the plane between the drops. */
void press_liquid(liquid_state *liquid, const flow_case *setup);

/* Writes a .vtp file for ParaView. */
void write_surface(const liquid_state *liquid, const char *path, int format);

#endif

/* The liquid and its surface: all that the solver asks of libppic. */
#ifndef DROP_LIQUID_H
#define DROP_LIQUID_H

#include "common/unit_grid.h"

/* One layer of interfaces round the grid, each fitted to planes up to 2 cells away, each of which
 * looks at its neighbours. */
enum { LIQUID_GHOSTS = 4 };

typedef struct liquid_state {
    const unit_grid *grid;
    ppic_block padded; /* The grid with its first layer of ghosts as cells. */
    ppic_fit_options fit;
    ppic_workspace *workspace; /* Between calls, it holds the interfaces of `fraction`. */
    ppic_field fraction, start, curvature, area;
    ppic_field force[3];
    int moves;
} liquid_state;

liquid_state create_liquid(const unit_grid *grid, const ppic_fit_options *fit,
                           const ppic_shape *shape);
void destroy_liquid(liquid_state *liquid);

void move_liquid(liquid_state *liquid, const ppic_field velocity[3], double duration);

/* Sets `force`. */
void find_surface_force(liquid_state *liquid, double tension);

/* Writes a .vtp file for ParaView. */
void write_surface(const liquid_state *liquid, const char *path);

#endif

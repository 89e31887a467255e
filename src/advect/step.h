/* The checked arguments of a step, and what its sweeps keep in the workspace. */
#ifndef PPIC_ADVECT_STEP_H
#define PPIC_ADVECT_STEP_H

#include "grid/workspace.h"

/* The workspace's kept buffers. A whole step keeps phases and faces for each of three sweeps. */
enum {
    KEPT_PHASES = 0,
    KEPT_FACES = 3,
    KEPT_PENDING = 6,
    KEPT_JOURNAL,
    KEPT_GHOSTS,
    KEPT_VERTEX_PHASES,
    KEPT_TRACES,
    KEPT_SOUPS
};

/* Lets a step that sits on a limit pass, although widths are differences of rounded nodes. */
#define CFL_SLACK (1.0 + 1e-8)

/* Of neighbouring widths, or of phi to its cell. Beyond it a cut would keep no digits. */
#define WIDEST_RATIO 1e12

typedef struct step_view {
    ppic_workspace *workspace;
    grid_view grid;
    ppic_field fraction, velocity[3];
    double time_step;
    ppic_fluxes outputs; /* Views, with NULL data where nothing is wanted. */
    bool with_first_moments;
} step_view;

/* Begins a call that reads `layers` ghost layers. Reads no field. `fluxes` may be NULL. */
ppic_status ppic_view_step(ppic_workspace *workspace, const ppic_block *block, int32_t layers,
                           const ppic_flow *flow, const ppic_field *fraction,
                           const ppic_fluxes *fluxes, step_view *step);

/* Checks all the velocities that the sweep reads against its CFL limit. */
ppic_status ppic_check_speeds(const step_view *step, ppic_sweep sweep);

/* For velocities that have passed that check. A mirror would let liquid through. */
ppic_status ppic_check_walls(const step_view *step, const ppic_sides *sides);

static inline int next_axis(int axis)
{
    return axis == 2 ? 0 : axis + 1;
}

static inline int previous_axis(int axis)
{
    return axis == 0 ? 2 : axis - 1;
}

static inline bool sweeps_along(const grid_view *grid, ppic_sweep sweep, int axis)
{
    return !grid->flat[axis] && (sweep == PPIC_SWEEP_UNSPLIT || (int)sweep == axis);
}

/* The block's faces across an axis, each named by the cell above it. */
static inline cell_range face_range(const grid_view *grid, int axis)
{
    cell_range faces = grid->cells;
    faces.hi[axis] += 1;
    return faces;
}

static inline double face_area(const grid_view *grid, int axis, const int32_t cell[3])
{
    const int b = next_axis(axis);
    const int c = previous_axis(axis);
    return cell_width(grid, b, cell[b]) * cell_width(grid, c, cell[c]);
}

/* The narrower of the two cells beside a face. */
static inline double face_clearance(const grid_view *grid, int axis, int32_t index)
{
    const double *node = grid->nodes[axis] + index;
    const double below = node[0] - node[-1];
    const double above = node[1] - node[0];
    return below < above ? below : above;
}

/* How many of the two cells beside a face are solid. Unless none, the face is sealed. */
static inline int count_solid_sides(const grid_view *grid, int axis, const int32_t cell[3])
{
    if (grid->solid.data == NULL) {
        return 0;
    }
    const double *above = field_at(&grid->solid, cell);
    return (magnitude_bits(*above) != 0U) +
           (magnitude_bits(above[-grid->solid.stride[axis]]) != 0U);
}

/* u dt on the low face of a cell. The velocity of a sealed face is not read. */
static inline double face_travel(const step_view *step, int axis, const int32_t cell[3])
{
    return count_solid_sides(&step->grid, axis, cell) == 0
               ? *field_at(&step->velocity[axis], cell) * step->time_step
               : 0.0;
}

/* Moves `cell` to the start of the next row along axes[0]. False after the last row. */
static inline bool next_row(const cell_range *range, const int axes[3], int32_t cell[3])
{
    if (++cell[axes[1]] < range->hi[axes[1]]) {
        return true;
    }
    cell[axes[1]] = range->lo[axes[1]];
    return ++cell[axes[2]] < range->hi[axes[2]];
}

#endif

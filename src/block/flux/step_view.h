/* The checked arguments of a step, and the geometry of its faces. A face is named by the cell above
 * it along its axis. */
#ifndef PPIC_BLOCK_FLUX_STEP_VIEW_H
#define PPIC_BLOCK_FLUX_STEP_VIEW_H

#include "block/cell_row.h"
#include "block/scan.h"
#include "geometry/vector.h"

#include <math.h>

/* Of neighbouring widths, or of phi to its cell. Beyond it a cut would keep no digits. */
#define WIDEST_RATIO 1e12

typedef struct step_view {
    ppic_workspace *workspace;
    grid_view grid;
    ppic_field fraction, velocity[3];
    double time_step;
    cell_range within_inflows; /* All cells but those beyond an inflow side. */
    bool periodic[3];
    ppic_fluxes outputs; /* Views, with NULL data where nothing is wanted. */
    bool with_first_moments;
    struct held_block *held; /* NULL unless a whole step carries moments. */
} step_view;

/* Begins a call that reads `layers` ghost layers. Reads no field. `fluxes` may be NULL. */
ppic_status ppic_view_step(ppic_workspace *workspace, const ppic_block *block, int32_t layers,
                           const ppic_flow *flow, const ppic_field *fraction,
                           const ppic_fluxes *fluxes, step_view *step);

/* Views the fields that are wanted, and tells the step if any is for moments. `fluxes` may be NULL.
 */
ppic_status ppic_view_fluxes(step_view *step, const ppic_fluxes *fluxes, ppic_fluxes *views);

/* That the fields of one sweep, or of all if unsplit, are distinct. `second` may be NULL. */
ppic_status ppic_check_flux_fields(const grid_view *grid, ppic_sweep sweep,
                                   const ppic_fluxes *first, const ppic_fluxes *second);

/* Tells a step what lies beyond the cells `sided`, which may be more than its own. */
void ppic_learn_sides(step_view *step, const ppic_sides *sides, const cell_range *sided);

static inline int next_axis(int axis)
{
    return axis == 2 ? 0 : axis + 1;
}

static inline int previous_axis(int axis)
{
    return axis == 0 ? 2 : axis - 1;
}

static inline void shift_cell(const int32_t cell[3], int axis, int32_t by, int32_t shifted[3])
{
    for (int i = 0; i < 3; i++) {
        shifted[i] = cell[i] + (i == axis ? by : 0);
    }
}

/* The index of the block's cell that a cell in the first ghost layer repeats, if there is one. */
static inline int32_t wrap_index(const step_view *step, int axis, int32_t index)
{
    const int32_t lo = step->grid.cells.lo[axis];
    const int32_t hi = step->grid.cells.hi[axis];
    return !step->periodic[axis] ? index : index < lo ? hi - 1 : index >= hi ? lo : index;
}

static inline bool sweeps_along(const grid_view *grid, ppic_sweep sweep, int axis)
{
    return !grid->flat[axis] && (sweep == PPIC_SWEEP_UNSPLIT || (int)sweep == axis);
}

static inline cell_range face_range(const grid_view *grid, int axis)
{
    cell_range faces = grid->cells;
    faces.hi[axis] += 1;
    return faces;
}

static inline double face_area(const grid_view *grid, int axis, const int32_t cell[3])
{
    if (grid->has_rings) {
        const int32_t index = cell[grid->radial];
        const int across = axis == 0 ? 1 : 0;
        return TWO_PI *
               (axis == grid->radial ? face_radius(grid, index) : cell_radius(grid, index)) *
               cell_width(grid, across, cell[across]);
    }
    const int b = next_axis(axis);
    const int c = previous_axis(axis);
    return cell_width(grid, b, cell[b]) * cell_width(grid, c, cell[c]);
}

/* Such a face has no area, so nothing crosses it. */
static inline bool is_on_axis(const grid_view *grid, int axis, const int32_t cell[3])
{
    return grid->starts_on_axis && axis == grid->radial && cell[axis] == grid->cells.lo[axis];
}

/* The width of the narrower of the two cells beside a face. */
static inline double face_clearance(const grid_view *grid, int axis, int32_t index)
{
    const double *node = grid->nodes[axis] + index;
    return smaller(node[0] - node[-1], node[1] - node[0]);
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

static inline bool is_open_face(const grid_view *grid, int axis, const int32_t cell[3])
{
    return count_solid_sides(grid, axis, cell) == 0 && !is_on_axis(grid, axis, cell);
}

/* u dt. The velocity of a sealed face is not read. */
static inline double face_travel(const step_view *step, int axis, const int32_t cell[3])
{
    return count_solid_sides(&step->grid, axis, cell) == 0
               ? *field_at(&step->velocity[axis], cell) * step->time_step
               : 0.0;
}

/* Beyond an inflow side the phases are evenly mingled, unless the host has set an interface. */
static inline bool is_inflow_mixture(const step_view *step, const int32_t cell[3])
{
    return !range_contains(&step->within_inflows, cell) &&
           find_stored_interface(&step->workspace->store, cell) == NULL;
}

/* The fraction of a cell that has been scanned, without its overshoot. */
static inline double bounded_fraction(const step_view *step, const int32_t cell[3])
{
    return bound_fraction(*field_at(&step->fraction, cell));
}

#endif

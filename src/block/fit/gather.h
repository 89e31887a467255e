/* The stages of a reconstruction: they feed a grid's mixed cells to the kernels, a batch at a time.
 * A host's stencil is a small grid. All input has been checked, so no stage can fail. */
#ifndef PPIC_BLOCK_FIT_GATHER_H
#define PPIC_BLOCK_FIT_GATHER_H

#include "block/fit/box_batch.h"
#include "block/fit/box_interface.h"
#include "block/store.h"
#include "geometry/vector.h"

typedef struct reconstruction {
    const grid_view *grid;
    const double *widths[3];             /* By cell, in place of the grid's nodes. Or NULL. */
    const double *radii;                 /* Likewise of the centres of rings. */
    cell_range present;                  /* See find_readable. */
    const ppic_stencil_context *context; /* A host's stencil's walls, or NULL. */
    int32_t stencil_radius;              /* By which those number their cells. */
    const ppic_field *fraction;
    const interface_store *store;
    fit_settings settings;
    void *patches;  /* By slot: room for a box_polygon, or a box_sample if the method refits.
                       SPARE_POLYGONS follow. */
    uint8_t *tilts; /* By slot: bit i is set if the interface varies along axis i. */
} reconstruction;

static inline double width_at(const reconstruction *job, int axis, int32_t index)
{
    return job->widths[axis] != NULL ? job->widths[axis][index]
                                     : cell_width(job->grid, axis, index);
}

/* Along a flat axis a cell counts as thick as it is long, so that no result depends on that. */
static inline void level_flat_widths(unsigned flat_axes, double widths[3])
{
    double longest = 0.0;
    for (unsigned axis = 0; axis < 3; ++axis) {
        longest = has_axis(flat_axes, axis) ? longest : larger(longest, widths[axis]);
    }
    for (unsigned axis = 0; axis < 3 && longest > 0.0; ++axis) {
        widths[axis] = has_axis(flat_axes, axis) ? longest : widths[axis];
    }
}

static inline void widths_at(const reconstruction *job, const int32_t cell[3], double widths[3])
{
    for (int axis = 0; axis < 3; ++axis) {
        widths[axis] = width_at(job, axis, cell[axis]);
    }
    level_flat_widths(find_flat_axes(job->grid), widths);
}

/* The cells that a stencil may read. A ghost beyond an edge reads past that one, but no other. */
static inline cell_range find_readable(const reconstruction *job, const int32_t centre[3])
{
    cell_range range = job->present;
    for (int axis = 0; axis < 3; ++axis) {
        range.lo[axis] = centre[axis] < range.lo[axis] ? INT32_MIN : range.lo[axis];
        range.hi[axis] = centre[axis] >= range.hi[axis] ? INT32_MAX : range.hi[axis];
    }
    return range;
}

/* Whether no cell within `radius` is left out for lying beyond an edge. */
static inline bool is_surrounded(const reconstruction *job, const int32_t cell[3], int radius)
{
    if (job->grid->boundary == NULL && job->widths[0] == NULL) {
        return true;
    }
    const int32_t low[3] = {cell[0] - radius, cell[1] - radius, cell[2] - radius};
    const int32_t high[3] = {cell[0] + radius, cell[1] + radius, cell[2] + radius};
    const cell_range readable = find_readable(job, cell);
    return range_contains(&readable, low) && range_contains(&readable, high);
}

/* NULL unless the cell is a ring. */
static inline const double *taper_at(const reconstruction *job, const int32_t cell[3],
                                     double taper[2])
{
    if (!job->grid->has_rings) {
        return NULL;
    }
    const int radial = job->grid->radial;
    const int32_t index = cell[radial];
    const double radius = job->radii != NULL ? job->radii[index] : cell_radius(job->grid, index);
    taper[radial] = ring_taper(radius, width_at(job, radial, index));
    taper[1 - radial] = 0.0;
    return taper;
}

/* Lists the contact lines of a lane's rows. Returns a bit for each axis across which they lie. */
unsigned ppic_gather_contacts(const reconstruction *job, const int32_t centre[3], fit_batch *batch,
                              int lane);

/* Each works on cells that have slots in the store. */
void ppic_find_listed_planes(const reconstruction *job, const cell_list *cells);

/* Gives planes that a host has set their unit normals and offsets. */
void ppic_settle_listed_planes(const reconstruction *job, const cell_list *cells);

/* Gives `cells` their surfaces by the job's method. `fitted` adds the mixed cells within its refit
 * radius, and `with_planes` those within its fit radius of these. */
void ppic_complete_listed(const reconstruction *job, const cell_list *with_planes,
                          const cell_list *fitted, const cell_list *cells);

/* The second pass alone, on the surfaces of `fitted`. */
void ppic_refit_listed(const reconstruction *job, const cell_list *fitted, const cell_list *cells);

/* The two halves of a pass. The second reads the patches of all the slots near its cells, unless
 * some have been left out of the pass. */
void ppic_measure_patches(const reconstruction *job, const cell_list *cells, bool is_refit);
void ppic_fit_measured(const reconstruction *job, const cell_list *cells, bool is_refit,
                       bool has_unused_slots);

#endif

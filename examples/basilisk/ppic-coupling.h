/* The half of the Basilisk adapter that is plain C: advection and surface tension, in place, on a
 * host's arrays that have only two ghost layers.
 *
 * Two layers are enough to reconstruct the grid's own cells, but not the ghost cells that give
 * them liquid, as ppic_advect would. Those take a copy of the interface of the cell they repeat. */
#ifndef PPIC_COUPLING_H
#define PPIC_COUPLING_H

#include <ppic.h>

#include <stdlib.h>

enum { COUPLING_GHOSTS = 2 };

typedef struct coupling {
    ppic_block block;
    ppic_sides sides;
    ppic_workspace *workspace;
    double *node_memory;
} coupling;

static inline void coupling_close(coupling *host)
{
    ppic_workspace_destroy(host->workspace);
    free(host->node_memory);
    host->workspace = NULL;
    host->node_memory = NULL;
}

/* For a grid of cubes. Sides that are not periodic mirror the fractions. Close it in any case. */
static inline ppic_status coupling_open(coupling *host, const int cells[3], const double corner[3],
                                        double spacing, const int is_periodic[3])
{
    const coupling closed = {.workspace = NULL};
    const int node_count = cells[0] + cells[1] + cells[2] + 3 * (2 * COUPLING_GHOSTS + 1);
    *host = closed;
    host->node_memory = malloc((size_t)node_count * sizeof(double));
    if (host->node_memory == NULL) {
        return PPIC_OUT_OF_MEMORY;
    }
    double *next_node = host->node_memory;
    for (int axis = 0; axis < 3; ++axis) {
        host->block.nodes[axis] = next_node + COUPLING_GHOSTS;
        for (int n = -COUPLING_GHOSTS; n <= cells[axis] + COUPLING_GHOSTS; ++n) {
            *next_node++ = corner[axis] + n * spacing;
        }
        host->block.hi[axis] = cells[axis];
        host->block.ghosts[axis] = COUPLING_GHOSTS;
        host->sides.kind[axis][0] = is_periodic[axis] ? PPIC_SIDE_PERIODIC : PPIC_SIDE_WALL;
        host->sides.kind[axis][1] = host->sides.kind[axis][0];
    }
    return ppic_workspace_create(&host->workspace);
}

static inline ppic_status coupling_reconstruct(coupling *host, const ppic_fit_options *fit,
                                               const ppic_field *fraction)
{
    const ppic_status status = ppic_fill_ghosts(&host->block, &host->sides, fraction);
    return status != PPIC_OK ? status
                             : ppic_reconstruct(host->workspace, &host->block, fraction, fit);
}

/* One step of the split scheme. `start` holds a copy of `fraction`, and needs no ghosts. */
static inline ppic_status coupling_advect(coupling *host, const ppic_flow *flow, int step,
                                          const ppic_fit_options *fit, const ppic_field *start,
                                          const ppic_field *fraction)
{
    ppic_status status = PPIC_OK;
    for (int n = 0; n < 3 && status == PPIC_OK; ++n) {
        const int axis = step % 2 == 0 ? n : 2 - n;
        status = coupling_reconstruct(host, fit, fraction);
        if (status == PPIC_OK) {
            status = ppic_fill_ghost_interfaces(host->workspace, &host->block, &host->sides);
        }
        if (status == PPIC_OK) {
            status = ppic_compute_fluxes(host->workspace, &host->block, flow, (ppic_sweep)axis,
                                         fraction, NULL);
        }
        if (status == PPIC_OK) {
            status = ppic_apply_fluxes(host->workspace, &host->block, flow, start, fraction);
        }
    }
    return status;
}

/* Writes the curvature and area in each cell, and the force per volume on each face. */
static inline ppic_status coupling_find_forces(coupling *host, double tension,
                                               const ppic_fit_options *fit,
                                               const ppic_field *fraction,
                                               const ppic_field *curvature, const ppic_field *area,
                                               const ppic_field force[3])
{
    ppic_status status = coupling_reconstruct(host, fit, fraction);
    if (status == PPIC_OK) {
        status = ppic_measure_interfaces(host->workspace, &host->block, curvature, area);
    }
    if (status == PPIC_OK) {
        status = ppic_fill_ghosts(&host->block, &host->sides, curvature);
    }
    if (status == PPIC_OK) {
        status = ppic_fill_ghosts(&host->block, &host->sides, area);
    }
    if (status == PPIC_OK) {
        status = ppic_compute_forces(host->workspace, &host->block, tension, fraction, curvature,
                                     area, force);
    }
    return status;
}

#endif

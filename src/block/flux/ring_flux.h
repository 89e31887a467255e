/* The fluxes of both schemes where cells are rings. What will cross a face is a polygon in the
 * meridian plane, whose volume is the integral of 2 pi r. */
#ifndef PPIC_BLOCK_FLUX_RING_FLUX_H
#define PPIC_BLOCK_FLUX_RING_FLUX_H

#include "block/flux/donors.h"

/* These take the places of ppic_build_flux_polyhedra and ppic_collect_donors. The polygon's
 * corners are the polyhedron's first points. */
void ppic_build_ring_fluxes(const trace_cache *from, const face_flux *faces, int count,
                            flux_polyhedron *built);
void ppic_collect_rings(const flux_polyhedron *polyhedron, const donor_cells *donors,
                        flux_surface pieces[MOST_PIECES], moment_sum *sum);

/* The signed moments, about the face's centre, of the slab that a split sweep moves. Only what lies
 * below `surface`, which is about the upwind cell's centre, counts; all if that is NULL. */
ppic_moments ppic_measure_ring_slab(const step_view *step, const face_flux *face,
                                    const ppic_paraboloid *surface);

/* Those for a block's cells, be they boxes or rings. */
typedef struct region_kernels {
    void (*build)(const trace_cache *, const face_flux *, int, flux_polyhedron *);
    void (*collect)(const flux_polyhedron *, const donor_cells *, flux_surface *, moment_sum *);
} region_kernels;

static inline region_kernels select_region_kernels(const grid_view *grid)
{
    return grid->has_rings ? (region_kernels){ppic_build_ring_fluxes, ppic_collect_rings}
                           : (region_kernels){SELECT_KERNEL(ppic_build_flux_polyhedra),
                                              SELECT_KERNEL(ppic_collect_donors)};
}

/* The depth d of the slab behind a face at r that holds r u dt, from d (r - d / 2) = r u dt. */
static inline double find_ring_depth(double radius, double travel)
{
    const double share = smaller(2.0 * travel, radius) / radius;
    return share * radius / (1.0 + sqrt(1.0 - share));
}

#endif

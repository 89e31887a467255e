/* The cells that a flux polyhedron reaches, and the liquid that it takes from them. */
#ifndef PPIC_BLOCK_FLUX_DONORS_H
#define PPIC_BLOCK_FLUX_DONORS_H

#include "block/flux/flux_polyhedron.h"
#include "clip/flux_surface.h"

enum { MOST_DONORS = 27 };

/* Along each axis, 0 is the cell before the face's own, 1 that cell, and 2 the one after. */
typedef struct donor_range {
    int first[3], last[3];
} donor_range;

typedef struct donor_cells {
    donor_range reached;
    double nodes[3][4]; /* About the centre of the face. Set where the polyhedron reaches. */
    /* As bits i + 3 j + 9 k: where the counted phase fills all, and part, of the polyhedron. */
    uint32_t filled, cut;
    uint32_t mingled; /* Where an inflow's mixture lies. */
    bool counts_gas;
    const ppic_paraboloid *surfaces[MOST_DONORS]; /* Of the cut cells, each about its centre. */
} donor_cells;

static inline int donor_number(int i, int j, int k)
{
    return i + 3 * j + 9 * k;
}

/* By donor_number. */
static const int DONOR_PLACES[MOST_DONORS][3] = {
    {0, 0, 0}, {1, 0, 0}, {2, 0, 0}, {0, 1, 0}, {1, 1, 0}, {2, 1, 0}, {0, 2, 0},
    {1, 2, 0}, {2, 2, 0}, {0, 0, 1}, {1, 0, 1}, {2, 0, 1}, {0, 1, 1}, {1, 1, 1},
    {2, 1, 1}, {0, 2, 1}, {1, 2, 1}, {2, 2, 1}, {0, 0, 2}, {1, 0, 2}, {2, 0, 2},
    {0, 1, 2}, {1, 1, 2}, {2, 1, 2}, {0, 2, 2}, {1, 2, 2}, {2, 2, 2}};

static inline void locate_donor(const face_flux *face, int number, int32_t cell[3])
{
    for (int axis = 0; axis < 3; axis++) {
        cell[axis] = face->cell[axis] + DONOR_PLACES[number][axis] - 1;
    }
}

/* The longest side of a donor. */
static inline double donor_length(const donor_cells *donors, const int at[3])
{
    const double *x = &donors->nodes[0][at[0]];
    const double *y = &donors->nodes[1][at[1]];
    const double *z = &donors->nodes[2][at[2]];
    return larger(x[1] - x[0], larger(y[1] - y[0], z[1] - z[0]));
}

/* A host may have set any finite surface. In a ring it must rise within the meridian plane. */
static inline ppic_status check_surface(const step_view *step, const int32_t cell[3],
                                        const ppic_paraboloid *surface, double length)
{
    const double reach =
        length + fabs(surface->origin[0]) + fabs(surface->origin[1]) + fabs(surface->origin[2]);
    const double slope =
        1.0 + fabs(surface->sx) + fabs(surface->sy) + (fabs(surface->a) + fabs(surface->b)) * reach;
    if (slope * reach > WIDEST_RATIO * length) {
        return ppic_fail_at(step->workspace, cell, PPIC_OUT_OF_RANGE);
    }
    return step->grid.has_rings && fabs(surface->axes[2][2]) > AXES_TOLERANCE
               ? ppic_fail_at(step->workspace, cell, PPIC_BAD_AXES)
               : PPIC_OK;
}

static inline uint32_t donor_bits(const donor_range *range)
{
    /* The bits from first to last along each axis; their product fills the box. */
    static const uint32_t runs[3][3][3] = {
        {{01, 03, 07}, {0, 02, 06}, {0, 0, 04}},
        {{01, 011, 0111}, {0, 010, 0110}, {0, 0, 0100}},
        {{01, 01001, 01001001}, {0, 01000, 01001000}, {0, 0, 01000000}}};
    return runs[0][range->first[0]][range->last[0]] * runs[1][range->first[1]][range->last[1]] *
           runs[2][range->first[2]][range->last[2]];
}

/* Finds the donors of up to FACE_BATCH faces. Each counts the phase that fills fewer of them, which
 * takes fewer cuts. Fails if a mixed cell has no usable interface. */
DECLARE_KERNEL(ppic_status, ppic_find_donors,
               (const step_view *step, const phase_map *phases, const face_flux *faces,
                const flux_polyhedron *polyhedra, int count, donor_cells *donors));

/* The whole polyhedron, and two sides for each of the five planes that may cut it. */
enum { MOST_PIECES = 11 };

/* Adds the signed moments of the counted phase in the filled and the cut donors. */
DECLARE_KERNEL(void, ppic_collect_donors,
               (const flux_polyhedron *polyhedron, const donor_cells *donors,
                flux_surface pieces[MOST_PIECES], moment_sum *sum));

#endif

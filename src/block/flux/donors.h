/* The cells that a flux polyhedron reaches, and the liquid that it takes from them. */
#ifndef PPIC_BLOCK_FLUX_DONORS_H
#define PPIC_BLOCK_FLUX_DONORS_H

#include "block/flux/flux_polyhedron.h"
#include "contents/contents.h"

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

/* Sets the nodes along an axis, and the donors that these bounds reach. */
static inline void reach_along(const grid_view *grid, const face_flux *face, int axis,
                               const ppic_box *bounds, donor_cells *donors)
{
    /* Arithmetic, where a choice would become a branch. */
    static const double low_sides[2] = {-0.5, 0.0};
    const int is_normal = axis == face->axis;
    const int32_t index = face->cell[axis];
    double widths[3];
    if (grid->flat[axis]) {
        widths[0] = widths[1] = widths[2] = cell_width(grid, axis, index);
    } else {
        /* A flux reaches one cell along its face's axis, and there may be no node beyond. */
        const double *node = grid->nodes[axis] + index;
        widths[0] = node[0] - node[-1];
        widths[1] = node[1] - node[0];
        widths[2] = node[2 - is_normal] - node[1];
    }
    double *nodes = donors->nodes[axis];
    nodes[1] = low_sides[is_normal] * widths[1];
    nodes[2] = nodes[1] + widths[1];
    nodes[0] = nodes[1] - widths[0];
    nodes[3] = nodes[2] + widths[2];
    const int starts_before = bounds->lo[axis] < nodes[1];
    const int stays_before = is_normal & starts_before & (bounds->hi[axis] <= 0.0);
    donors->reached.first[axis] = 1 - starts_before;
    donors->reached.last[axis] =
        1 - stays_before + ((1 - is_normal) & (bounds->hi[axis] > nodes[2]));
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

/* The same with all ten moments, for donors that hold contents. Those are of the other phase than
 * the counted in the donors of `others`. `outline` takes the polyhedron's place unless it is NULL.
 */
typedef struct held_donors {
    placed_contents placed[MOST_DONORS];
    uint32_t others;
    const flux_surface *outline;
} held_donors;

DECLARE_KERNEL(void, ppic_collect_contents,
               (const flux_polyhedron *polyhedron, const donor_cells *donors,
                const held_donors *held, flux_surface pieces[MOST_PIECES], cargo *load));

#endif

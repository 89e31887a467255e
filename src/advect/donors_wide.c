/* Cuts a flux polyhedron along grid planes until each piece lies in one mixed cell or in cells that
 * are all alike. Pieces that hold none of the counted phase are never formed. */
#include "advect/donors.h"

#include "advect/soup.h"

enum { TRIANGLES = 14 };

/* [corner][triangle]: the front, the sides and the back, padded to whole vectors. */
static const int32_t TRIANGLE_POINTS[3][16] = {{0, 0, 1, 0, 2, 1, 3, 3, 0, 0, 8, 8, 8, 8, 0, 0},
                                               {1, 2, 0, 4, 1, 5, 2, 6, 3, 7, 5, 6, 7, 4, 0, 0},
                                               {2, 3, 5, 5, 6, 6, 6, 7, 7, 4, 4, 5, 6, 7, 0, 0}};

typedef struct collection {
    const donor_cells *donors;
    double corner[3]; /* Of the face, on the sides where the polyhedron leaves its column. */
    bool with_first_moments;
    ppic_moments sum;
} collection;

static void add_cut_cell(collection *all, const soup *piece, const int at[3])
{
    const donor_cells *donors = all->donors;
    ppic_paraboloid surface = *donors->surfaces[donor_number(at[0], at[1], at[2])];
    UNROLLED
    for (int axis = 0; axis < 3; axis++) {
        const double *node = &donors->nodes[axis][at[axis]];
        surface.origin[axis] += 0.5 * (node[0] + node[1]);
    }
    if (donors->counts_gas) {
        /* Half a turn about e0 changes the sign of phi. */
        UNROLLED
        for (int i = 0; i < 3; i++) {
            surface.axes[1][i] = -surface.axes[1][i];
            surface.axes[2][i] = -surface.axes[2][i];
        }
        surface.a = -surface.a;
        surface.b = -surface.b;
        surface.sx = -surface.sx;
    }
    WIDE(ppic_add_soup_liquid)
    (piece, &surface, donor_length(donors, at), all->with_first_moments, &all->sum);
}

/* `piece` lies in `range`, some of which holds the counted phase. */
static void collect(collection *all, const soup *piece, const donor_range *range, soup *scratch)
{
    const donor_cells *donors = all->donors;
    if ((donor_bits(range) & ~donors->filled) == 0U) {
        WIDE(ppic_add_soup)(piece, all->with_first_moments, &all->sum);
        return;
    }
    int axis = 0;
    while (axis < 3 && range->first[axis] == range->last[axis]) {
        axis++;
    }
    if (axis == 3) {
        add_cut_cell(all, piece, range->first);
        return;
    }

    donor_range parts[2] = {*range, *range};
    parts[0].last[axis] = range->first[axis];
    parts[1].first[axis] = range->first[axis] + 1;
    knife blade;
    UNROLLED
    for (int i = 0; i < 3; i++) {
        blade.normal[i] = i == axis;
        blade.hub[i] = i == axis ? donors->nodes[i][range->first[i] + 1]
                                 : clamp(all->corner[i], donors->nodes[i][range->first[i]],
                                         donors->nodes[i][range->last[i] + 1]);
    }
    const uint32_t counted = donors->filled | donors->cut;
    soup *const sides[2] = {(donor_bits(&parts[0]) & counted) != 0U ? scratch : NULL,
                            (donor_bits(&parts[1]) & counted) != 0U ? scratch + 1 : NULL};
    for (int done = 0; done < piece->count;) {
        done = WIDE(ppic_cut_soup)(piece, done, &blade, sides);
        for (int side = 0; side < 2; side++) {
            if (sides[side] != NULL && sides[side]->count > 0) {
                collect(all, sides[side], &parts[side], scratch + 2);
            }
        }
    }
}

ppic_moments WIDE(ppic_collect_donors)(const flux_polyhedron *polyhedron, const donor_cells *donors,
                                       bool with_first_moments, soup *scratch)
{
    collection all = {donors, {0.0, 0.0, 0.0}, with_first_moments, {0.0, {0.0, 0.0, 0.0}}};
    for (int axis = 0; axis < 3; axis++) {
        const double *points = polyhedron->points[axis];
        all.corner[axis] = points[donors->reached.first[axis] == 0 ? 0 : 2];
        UNROLLED
        for (int k = 0; k < 3; k++) {
            UNROLLED
            for (int n = 0; n < TRIANGLES; n += WIDE_LANES) {
                wide_store(&scratch->corners[k][axis][n],
                           wide_gather(points, &TRIANGLE_POINTS[k][n]));
            }
        }
    }
    scratch->count = TRIANGLES;
    collect(&all, scratch, &donors->reached, scratch + 1);
    return all.sum;
}

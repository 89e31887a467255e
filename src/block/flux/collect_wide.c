/* Cuts a flux polyhedron along grid planes until each piece lies in one mixed cell or in cells that
 * are all alike. Pieces that hold none of the counted phase are never formed. */
#include "block/flux/donors.h"

#include "clip/kernels/sheet_queue.h"
#include "clip/kernels/triangle_queue.h"
#include "contents/measure.h"

typedef struct collection {
    const donor_cells *donors;
    double corner[3]; /* Of the face, on the sides where the polyhedron leaves its column. */
    /* Either the first two, or the last two. */
    moment_sum *sum;
    volume_queue *cut_cells;
    const held_donors *held;
    sheet_queue *sheets;
} collection;

static void add_cut_cell(collection *all, const flux_surface *piece, const int at[3])
{
    const donor_cells *donors = all->donors;
    const int number = donor_number(at[0], at[1], at[2]);
    if (all->held != NULL) {
        const bool is_other = (all->held->others >> (unsigned)number & 1U) != 0U;
        WIDE(ppic_queue_contents)(piece, &all->held->placed[number], is_other, 1.0, all->sheets);
        return;
    }
    ppic_paraboloid surface = *donors->surfaces[number];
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
    const double length = donor_length(donors, at);
    WIDE(ppic_queue_liquid)(piece, &surface, length, 1.0, all->cut_cells);
    if (!all->sum->is_volume_only) {
        /* A second cut, so that asking for moments changes no bit of the volume. */
        const double volume = all->sum->total.volume;
        WIDE(ppic_add_liquid_moments)(piece, &surface, length, &all->sum->total);
        all->sum->total.volume = volume;
    }
}

/* `piece` lies in `range`, whose donors are `bits`. Some of those hold the counted phase. */
static void collect(collection *all, const flux_surface *piece, const donor_range *range,
                    uint32_t bits, flux_surface *scratch)
{
    /* The donors in the first layer across each axis, and how far the next layer's lie from them.
     */
    static const uint32_t first_layers[3] = {0111111111, 07007007, 0777};
    static const int layer_shifts[3] = {1, 3, 9};
    const donor_cells *donors = all->donors;
    if ((bits & ~donors->filled) == 0U) {
        if (all->held != NULL) {
            WIDE(ppic_queue_whole)(piece, 1.0, all->sheets);
        } else {
            WIDE(ppic_add_whole_moments)(piece, &all->sum->total);
        }
        return;
    }
    if ((bits & (bits - 1U)) == 0U) {
        add_cut_cell(all, piece, range->first);
        return;
    }
    int axis = 0;
    while (axis < 2 && range->first[axis] == range->last[axis]) {
        axis++;
    }
    donor_range parts[2] = {*range, *range};
    parts[0].last[axis] = range->first[axis];
    parts[1].first[axis] = range->first[axis] + 1;
    const uint32_t layer = first_layers[axis] << (layer_shifts[axis] * range->first[axis]);
    const uint32_t part_bits[2] = {bits & layer, bits & ~layer};
    cutting_plane plane;
    UNROLLED
    for (int i = 0; i < 3; i++) {
        plane.normal[i] = i == axis;
        plane.hub[i] = i == axis ? donors->nodes[i][range->first[i] + 1]
                                 : clamp(all->corner[i], donors->nodes[i][range->first[i]],
                                         donors->nodes[i][range->last[i] + 1]);
    }
    const uint32_t counted = donors->filled | donors->cut;
    flux_surface *const sides[2] = {(part_bits[0] & counted) != 0U ? scratch : NULL,
                                    (part_bits[1] & counted) != 0U ? scratch + 1 : NULL};
    for (int done = 0; done < piece->count;) {
        done = WIDE(ppic_cut_flux_surface)(piece, done, &plane, sides);
        for (int side = 0; side < 2; side++) {
            if (sides[side] != NULL && sides[side]->count > 0) {
                collect(all, sides[side], &parts[side], part_bits[side], scratch + 2);
            }
        }
    }
}

/* With a constant table the gathers become plain loads. */
WIDE_INLINE void load_triangles(const flux_polyhedron *polyhedron, const triangle_table *table,
                                flux_surface *whole)
{
    for (int axis = 0; axis < 3; axis++) {
        UNROLLED
        for (int k = 0; k < 3; k++) {
            UNROLLED
            for (int n = 0; n < table->count; n += WIDE_LANES) {
                wide_store(&whole->corners[k][axis][n],
                           wide_gather(polyhedron->points[axis], &table->points[k][n]));
            }
        }
    }
    whole->count = table->count;
}

WIDE_INLINE void load_polyhedron(const flux_polyhedron *polyhedron, flux_surface *whole,
                                 collection *all)
{
    for (int axis = 0; axis < 3; axis++) {
        all->corner[axis] = polyhedron->points[axis][all->donors->reached.first[axis] == 0 ? 0 : 2];
    }
    if (polyhedron->has_plateau) {
        load_triangles(polyhedron, &WITH_PLATEAU, whole);
    } else {
        load_triangles(polyhedron, &WITH_APEX, whole);
    }
}

void WIDE(ppic_collect_donors)(const flux_polyhedron *polyhedron, const donor_cells *donors,
                               flux_surface pieces[MOST_PIECES], moment_sum *sum)
{
    volume_queue cut_cells;
    collection all = {.donors = donors, .sum = sum, .cut_cells = &cut_cells};
    open_volume_queue(&cut_cells);
    load_polyhedron(polyhedron, pieces, &all);
    collect(&all, pieces, &donors->reached, donor_bits(&donors->reached), pieces + 1);
    sum->total.volume += total_volume(&cut_cells);
}

void WIDE(ppic_collect_contents)(const flux_polyhedron *polyhedron, const donor_cells *donors,
                                 const held_donors *held, flux_surface pieces[MOST_PIECES],
                                 cargo *load)
{
    sheet_queue sheets;
    collection all = {.donors = donors, .held = held, .sheets = &sheets};
    const flux_surface *whole = held->outline != NULL ? held->outline : pieces;
    if (held->outline == NULL) {
        load_polyhedron(polyhedron, pieces, &all);
    }
    open_sheet_queue(&sheets, ORDER_SECOND);
    WIDE(ppic_queue_whole)(whole, 1.0, &sheets);
    total_moments(&sheets, load->whole);
    memset(load->counted, 0, sizeof load->counted);
    if ((donors->filled | donors->cut) != 0U) {
        open_sheet_queue(&sheets, ORDER_SECOND);
        collect(&all, whole, &donors->reached, donor_bits(&donors->reached), pieces + 1);
        total_moments(&sheets, load->counted);
    }
}

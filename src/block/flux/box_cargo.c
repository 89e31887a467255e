#include "block/flux/box_cargo.h"

#include "block/flux/ring_flux.h"

/* See ring_flux.c for their order. */
enum { RING_CORNERS = 6 };

/* ---- Slabs ---------------------------------------------------------------------------------- */

/* The mean depth at which a ring's slab holds its flux, given the rise of that depth. */
static double find_ring_mean(const box_face *face, double travel, double rise)
{
    if (face->axis != face->radial) {
        return travel - rise * face->widths[face->radial] / (12.0 * face->radius);
    }
    return find_ring_depth(face->radius, travel + rise * rise / (24.0 * face->radius));
}

static void build_ring_slab(const box_face *face, double depth, double rise, flux_polyhedron *slab)
{
    static const double along[RING_CORNERS] = {-0.5, 0.5, 0.5, 0.0, 0.0, -0.5};
    for (int n = 0; n < RING_CORNERS; ++n) {
        slab->points[0][n] = n < 2 ? 0.0 : -(depth + rise * along[n]);
        slab->points[1][n] = along[n] * face->widths[1 - face->axis];
    }
}

static void build_box_slab(const box_face *face, double depth, const double rises[2],
                           flux_polyhedron *slab)
{
    const int axis = face->axis, b = next_axis(axis), c = previous_axis(axis);
    for (int n = 0; n <= APEX; ++n) {
        const double along_b = n == APEX ? 0.0 : n % 4 == 1 || n % 4 == 2 ? 0.5 : -0.5;
        const double along_c = n == APEX ? 0.0 : n % 4 >= 2 ? 0.5 : -0.5;
        slab->points[axis][n] =
            n < FIRST_TRACE ? 0.0 : -(depth + rises[0] * along_b + rises[1] * along_c);
        slab->points[b][n] = along_b * face->widths[b];
        slab->points[c][n] = along_c * face->widths[c];
    }
}

void ppic_build_sheared_slab(const box_face *face, double travel, const double rise[3],
                             double reach, flux_polyhedron *slab)
{
    const int axis = face->axis, b = next_axis(axis), c = previous_axis(axis);
    const double room = larger(reach - fabs(travel), 0.0);
    const double tilt = 0.5 * (fabs(rise[b]) + fabs(rise[c]));
    const double kept = tilt > room ? room / tilt : 1.0;
    const double rises[2] = {kept * rise[b], kept * rise[c]};
    double depth = travel;
    if (face->radial >= 0) {
        const double in_meridian = axis == 0 ? rises[0] : rises[1];
        depth = find_ring_mean(face, travel, in_meridian);
        build_ring_slab(face, depth, in_meridian, slab);
    } else {
        build_box_slab(face, depth, rises, slab);
    }
    for (int i = 0; i < 3; ++i) {
        slab->bounds.hi[i] = i == axis ? larger(kept * tilt - depth, 0.0) : 0.5 * face->widths[i];
        slab->bounds.lo[i] = i == axis ? -larger(kept * tilt + depth, 0.0) : -0.5 * face->widths[i];
    }
    slab->has_plateau = false;
    slab->shortfall = 0.0;
}

/* ---- Cargo ---------------------------------------------------------------------------------- */

/* A ring's polygon as a wedge. It has x along its axis, so across y it is a mirror image. */
static const flux_surface *outline_ring(const box_face *face, const flux_polyhedron *region,
                                        flux_surface *wedge)
{
    if (face->radial < 0) {
        return NULL;
    }
    double corners[RING_CORNERS][2], depth[3] = {0.0, 0.0, TWO_PI * face->radius};
    for (int n = 0; n < RING_CORNERS; ++n) {
        double *corner = corners[face->axis == 0 ? n : RING_CORNERS - 1 - n];
        corner[face->axis] = region->points[0][n];
        corner[1 - face->axis] = region->points[1][n];
    }
    depth[face->radial] = TWO_PI;
    ppic_extrude_polygon((const double(*)[2])corners, RING_CORNERS, depth, wedge);
    return wedge;
}

/* The phases that the region can meet in a donor, as bits. */
static unsigned meet_donor(const flux_polyhedron *region, const donor_cells *donors, int number,
                           const box_donor *donor, placed_contents *placed)
{
    if (donor->cell == NULL) {
        return is_mixed(donor->share) ? 0U : donor->share > 0.5 ? HAS_LIQUID : HAS_GAS;
    }
    ppic_box shared;
    for (int axis = 0; axis < 3; ++axis) {
        const double *node = &donors->nodes[axis][DONOR_PLACES[number][axis]];
        shared.lo[axis] = larger(region->bounds.lo[axis], node[0]);
        shared.hi[axis] = smaller(region->bounds.hi[axis], node[1]);
    }
    const contents *held = &donor->cell->held;
    const affine_map to_cell = ppic_enter_cell(&donor->cell->frame, donor->centre);
    ppic_place_contents(held, &to_cell, &shared, placed);
    if (has_sheets(placed)) {
        return HAS_BOTH;
    }
    return (placed->form == ALL_OF_BOX) == held->is_gas ? HAS_GAS : HAS_LIQUID;
}

void ppic_measure_box_cargo(const box_face *face, const flux_polyhedron *region,
                            donor_cells *donors, const box_donor cells[MOST_DONORS],
                            flux_surface pieces[MOST_PIECES], cargo *load)
{
    held_donors held;
    uint32_t holding[HAS_BOTH + 1] = {0}, of_gas = 0;
    for (uint32_t left = donor_bits(&donors->reached); left != 0U; left &= left - 1U) {
        const int n = lowest_bit(left);
        const uint32_t bit = UINT32_C(1) << (unsigned)n;
        holding[meet_donor(region, donors, n, &cells[n], &held.placed[n])] |= bit;
        of_gas |= cells[n].cell != NULL && cells[n].cell->held.is_gas ? bit : 0U;
    }
    /* Count the phase that takes fewer cuts, and that thin contents are made of. */
    donors->cut = holding[HAS_BOTH];
    load->counts_gas = 2 * count_bits(holding[HAS_LIQUID]) + count_bits(donors->cut & of_gas) >
                       2 * count_bits(holding[HAS_GAS]) + count_bits(donors->cut & ~of_gas);
    donors->filled = holding[load->counts_gas ? HAS_GAS : HAS_LIQUID];
    held.others = load->counts_gas ? ~of_gas : of_gas;
    held.outline = outline_ring(face, region, pieces);
    SELECT_KERNEL(ppic_collect_contents)(region, donors, &held, pieces, load);
    donors->cut = 0;
    for (uint32_t left = holding[0]; left != 0U; left &= left - 1U) {
        const double share = cells[lowest_bit(left)].share;
        cargo mixture;
        donors->filled = left & ~(left - 1U);
        SELECT_KERNEL(ppic_collect_contents)(region, donors, &held, pieces, &mixture);
        for (int k = 0; k < MOMENTS; ++k) {
            load->counted[k] += (load->counts_gas ? 1.0 - share : share) * mixture.counted[k];
        }
    }
}

void ppic_measure_pure_cargo(const box_face *face, const flux_polyhedron *region, bool is_liquid,
                             flux_surface pieces[MOST_PIECES], cargo *load)
{
    const donor_cells none = {.filled = 0};
    held_donors held;
    held.outline = outline_ring(face, region, pieces);
    SELECT_KERNEL(ppic_collect_contents)(region, &none, &held, pieces, load);
    load->counts_gas = is_liquid;
}

/* ---- Departures ----------------------------------------------------------------------------- */

/* The back of a region, as its shift along the axis: the mean, and its rise across the face. */
typedef struct back_profile {
    double mean, rises[3];
} back_profile;

/* The fan to an apex adds a third of its height to the mean, and a ring's tent a half. */
static back_profile find_profile(const box_face *face, const flux_polyhedron *region)
{
    back_profile back = {0.0, {0.0, 0.0, 0.0}};
    if (face->radial >= 0) {
        const double *x = region->points[0];
        const double level = 0.5 * (x[2] + x[5]);
        back.mean = 0.5 * (level + x[3]);
        back.rises[1 - face->axis] = x[2] - x[5];
        return back;
    }
    const double *x = region->points[face->axis] + FIRST_TRACE;
    const double level = 0.25 * ((x[0] + x[1]) + (x[2] + x[3])), height = x[4] - level;
    back.mean = level + height / 3.0;
    back.rises[next_axis(face->axis)] = 0.5 * ((x[1] + x[2]) - (x[0] + x[3]));
    back.rises[previous_axis(face->axis)] = 0.5 * ((x[2] + x[3]) - (x[0] + x[1]));
    return back;
}

static void add_whole(const box_face *face, const flux_polyhedron *region, const cell_frame *frame,
                      const double centre[3], flux_surface *pieces, departure *found)
{
    cargo load;
    ppic_measure_pure_cargo(face, region, false, pieces, &load);
    ppic_add_to_cell(frame, centre, centre[face->axis] > 0.0 ? 1.0 : -1.0, load.whole,
                     found->whole);
}

/* Along each axis the shift runs linearly between those of the two sides. A side with several faces
 * takes their least-squares plane. */
void ppic_add_box_departure(const box_face *face, const flux_polyhedron *region,
                            const cell_frame *frame, const double centre[3], flux_surface *pieces,
                            departure *found)
{
    const int axis = face->axis;
    const back_profile back = find_profile(face, region);
    const double side = centre[axis] > 0.0 ? -1.0 : 1.0;
    double shares[3], weight = frame->to_cell[axis][axis];
    for (int i = 0; i < 3; ++i) {
        const bool is_across = i != axis && !is_flat_axis(frame->flat_axes, i);
        shares[i] = is_across ? face->widths[i] * frame->to_cell[i][i] : 0.0;
        weight *= is_across ? shares[i] : 1.0;
    }
    double *terms = found->shifts[axis];
    double mean = weight * back.mean;
    for (int i = 0; i < 3; ++i) {
        if (shares[i] > 0.0) {
            const double place = -centre[i] * frame->to_cell[i][i];
            const double slope = weight * (12.0 * back.mean * place + back.rises[i] * shares[i]);
            terms[FIRST_MOMENT + i] += 0.5 * slope;
            terms[second_moment(axis, i)] += side * slope;
        }
    }
    terms[0] += 0.5 * mean;
    terms[FIRST_MOMENT + axis] += side * mean;
    if (pieces != NULL) {
        add_whole(face, region, frame, centre, pieces, found);
    }
}

#include "block/flux/held_fluxes.h"

#include "block/boundary.h"
#include "block/flux/ring_flux.h"
#include "block/flux/speeds.h"

int32_t ppic_find_original(const step_view *step, const held_block *held, const int32_t cell[3])
{
    const cell_range *known = &held->known;
    int32_t original[3];
    for (int axis = 0; axis < 3; ++axis) {
        const int32_t index = wrap_index(step, axis, cell[axis]);
        original[axis] = index < known->lo[axis]    ? known->lo[axis]
                         : index >= known->hi[axis] ? known->hi[axis] - 1
                                                    : index;
    }
    return number_of(&held->numbers, original);
}

static box_face view_box_face(const grid_view *grid, const face_flux *face)
{
    box_face view = {face->axis, {0.0, 0.0, 0.0}, grid->has_rings ? grid->radial : -1, 0.0};
    cell_widths(grid, face->cell, view.widths);
    if (grid->has_rings) {
        const int32_t index = face->cell[grid->radial];
        view.radius =
            face->axis == grid->radial ? face_radius(grid, index) : cell_radius(grid, index);
    }
    return view;
}

/* A solid holds the phase of the cell upwind, since only rounding reaches into it. */
static void find_donor(const step_view *step, const face_flux *face, const donor_cells *donors,
                       int number, box_donor *donor)
{
    int32_t cell[3];
    locate_donor(face, number, cell);
    const bool is_in_solid = is_solid(&step->grid, cell);
    if (is_in_solid) {
        shift_cell(face->cell, face->axis, face->travel > 0.0 ? -1 : 0, cell);
    }
    donor->share = bounded_fraction(step, cell);
    donor->cell = NULL;
    if (is_mixed(donor->share) && !is_in_solid && range_contains(&step->within_inflows, cell)) {
        donor->cell =
            find_held_cell(step->held->step->store, ppic_find_original(step, step->held, cell));
    }
    for (int axis = 0; axis < 3; ++axis) {
        const double *node = &donors->nodes[axis][DONOR_PLACES[number][axis]];
        donor->centre[axis] = 0.5 * (node[0] + node[1]);
    }
}

static ppic_status deliver(const step_view *step, const face_flux *face, int32_t index,
                           const cargo *load)
{
    for (int side = 0; side < 2; ++side) {
        int32_t cell[3] = {face->cell[0], face->cell[1], face->cell[2]};
        double centre[3] = {0.0, 0.0, 0.0};
        cell[face->axis] = index - 1 + side;
        if (range_contains(&step->grid.cells, cell)) {
            centre[face->axis] =
                (side - 0.5) * cell_width(&step->grid, face->axis, cell[face->axis]);
            TRY(ppic_deliver_cargo(step->held->step, number_of(&step->held->numbers, cell), centre,
                                   2.0 * side - 1.0, load));
        }
    }
    return PPIC_OK;
}

ppic_status ppic_find_held_flux(const step_view *step, const flux_polyhedron *region, int32_t index,
                                face_flux *face, bool *is_listed)
{
    const box_face view = view_box_face(&step->grid, face);
    donor_cells donors;
    box_donor cells[MOST_DONORS];
    cargo load;
    for (int axis = 0; axis < 3; ++axis) {
        reach_along(&step->grid, face, axis, &region->bounds, &donors);
    }
    for (uint32_t left = donor_bits(&donors.reached); left != 0U; left &= left - 1U) {
        find_donor(step, face, &donors, lowest_bit(left), &cells[lowest_bit(left)]);
    }
    ppic_measure_box_cargo(&view, region, &donors, cells, step->workspace->sweep.pieces.items,
                           &load);

    /* What the polyhedron cannot hold is taken evenly from the cell upwind. */
    int32_t below[3];
    shift_cell(face->cell, face->axis, -1, below);
    const double shares[2] = {bounded_fraction(step, below), bounded_fraction(step, face->cell)};
    const double lacking = region->shortfall * (shares[region->shortfall < 0.0] - load.counts_gas);
    face->on_liquid = load.counts_gas;
    settle_excess(&step->grid, (load.counts_gas ? -load.counted[0] : load.counted[0]) + lacking,
                  face);
    *is_listed = face->excess != 0.0 || (shares[0] > 0.5) != face->on_liquid ||
                 (shares[1] > 0.5) != face->on_liquid;
    return deliver(step, face, index, &load);
}

/* The rise of u dt across a face, from the open faces beside it. */
static double find_rise(const step_view *step, const face_flux *face, int axis)
{
    const grid_view *grid = &step->grid;
    const double width = cell_width(grid, axis, face->cell[axis]);
    double change = 0.0, length = 0.0;
    for (int way = -1; way <= 1 && !grid->flat[axis]; way += 2) {
        int32_t beside[3];
        shift_cell(face->cell, axis, way, beside);
        if (count_solid_sides(grid, face->axis, beside) == 0) {
            change += way * (face_travel(step, face->axis, beside) - face->travel);
            length += 0.5 * (width + cell_width(grid, axis, beside[axis]));
        }
    }
    return length > 0.0 ? change * (width / length) : 0.0;
}

static void build_slab(const step_view *step, const face_flux *face, flux_polyhedron *slab)
{
    const box_face view = view_box_face(&step->grid, face);
    const int axis = face->axis;
    const double rise[3] = {axis == 0 ? 0.0 : find_rise(step, face, 0),
                            axis == 1 ? 0.0 : find_rise(step, face, 1),
                            axis == 2 ? 0.0 : find_rise(step, face, 2)};
    const double reach = SPLIT_CFL * face_clearance(&step->grid, axis, face->cell[axis]);
    ppic_build_sheared_slab(&view, face->travel, rise, reach, slab);
}

ppic_status ppic_find_held_slab(const step_view *step, face_flux *face)
{
    const int32_t index = face->cell[face->axis];
    flux_polyhedron slab;
    bool is_listed = false;
    wrap_face(step, face);
    build_slab(step, face, &slab);
    TRY(ppic_find_held_flux(step, &slab, index, face, &is_listed));
    face->cell[face->axis] = index;
    return PPIC_OK;
}

static void build_regions(const step_view *step, const sweep_record *record, const face_flux *faces,
                          int count, flux_polyhedron *regions)
{
    if (record->sweep == PPIC_SWEEP_UNSPLIT) {
        const trace_cache traces = ppic_open_traces(step, &record->phases);
        select_region_kernels(&step->grid).build(&traces, faces, count, regions);
    }
    for (int n = 0; record->sweep != PPIC_SWEEP_UNSPLIT && n < count; ++n) {
        build_slab(step, &faces[n], &regions[n]);
    }
}

/* The liquid's share of what an inflow side sends through the face, or -1 if that is nothing. */
static double find_entering_share(const step_view *step, const face_flux *face)
{
    int32_t ghost[3];
    return face->travel != 0.0 && leads_from_mixture(step, face, ghost)
               ? bounded_fraction(step, ghost)
               : -1.0;
}

ppic_status ppic_deliver_inflow(const step_view *step, const sweep_record *record,
                                const face_flux *face)
{
    const double share = find_entering_share(step, face);
    if (share < 0.0 || is_mixed(share)) {
        return PPIC_OK;
    }
    const box_face view = view_box_face(&step->grid, face);
    flux_polyhedron region;
    cargo load;
    build_regions(step, record, face, 1, &region);
    ppic_measure_pure_cargo(&view, &region, share > 0.5, step->workspace->sweep.pieces.items,
                            &load);
    return deliver(step, face, face->cell[face->axis], &load);
}

void ppic_find_block_departure(const step_view *step, const sweep_record *record,
                               const held_cell *cell, bool wants_whole, departure *found)
{
    const grid_view *grid = &step->grid;
    face_flux faces[BOX_FACES];
    flux_polyhedron regions[BOX_FACES];
    double offsets[BOX_FACES];
    int32_t own[3], index[3];
    int count = 0;
    find_numbered(&step->held->numbers, cell->stored.number, own);
    for (int n = 0; n < BOX_FACES; ++n) {
        const int axis = n / 2;
        shift_cell(own, axis, n % 2, index);
        if (sweeps_along(grid, record->sweep, axis) && is_open_face(grid, axis, index)) {
            face_flux *face = &faces[count];
            *face = blank_flux(step, axis, index);
            if (outruns_wisps(step, record->sweep, axis, index, face->travel) ||
                is_mixed(find_entering_share(step, face))) {
                found->is_known = false;
                return;
            }
            wrap_face(step, face);
            offsets[count++] = (0.5 - n % 2) * cell_width(grid, axis, own[axis]);
        }
    }
    build_regions(step, record, faces, count, regions);
    for (int n = 0; n < count; ++n) {
        const box_face view = view_box_face(grid, &faces[n]);
        double centre[3] = {0.0, 0.0, 0.0};
        centre[view.axis] = offsets[n];
        ppic_add_box_departure(&view, &regions[n], &cell->frame, centre,
                               wants_whole ? step->workspace->sweep.pieces.items : NULL, found);
    }
}

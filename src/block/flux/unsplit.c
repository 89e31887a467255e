/* Fluxes of the Owkes-Desjardins scheme: the liquid in the flux polyhedron of each face that has
 * both phases within reach. */
#include "block/flux/held_fluxes.h"
#include "block/flux/ring_flux.h"
#include "block/flux/speeds.h"

typedef struct unsplit_sweep {
    const step_view *step;
    const sweep_record *record;
    trace_cache traces;
    phase_map vertices;
    flux_surface *pieces;
    region_kernels kernels;
} unsplit_sweep;

static unsplit_sweep open_sweep(const step_view *step, const sweep_record *record)
{
    const unsplit_sweep sweep = {step,
                                 record,
                                 ppic_open_traces(step, &record->phases),
                                 record->phases,
                                 step->workspace->sweep.pieces.items,
                                 select_region_kernels(&step->grid)};
    return sweep;
}

static double counted_share(const step_view *step, const donor_cells *donors, const int32_t cell[3])
{
    const double liquid = bounded_fraction(step, cell);
    return donors->counts_gas ? 1.0 - liquid : liquid;
}

/* Adds what the polyhedron takes from each cell of an inflow's mixture. */
static void collect_mixtures(const unsplit_sweep *sweep, const face_flux *face,
                             const flux_polyhedron *polyhedron, donor_cells donors, moment_sum *sum)
{
    donors.cut = 0;
    for (int n = 0; n < MOST_DONORS; n++) {
        donors.filled = donors.mingled & UINT32_C(1) << (unsigned)n;
        if (donors.filled == 0U) {
            continue;
        }
        int32_t cell[3];
        locate_donor(face, n, cell);
        const double share = counted_share(sweep->step, &donors, cell);
        moment_sum part = {.is_volume_only = sum->is_volume_only};
        sweep->kernels.collect(polyhedron, &donors, sweep->pieces, &part);
        sum->total.volume += share * part.total.volume;
        for (int i = 0; i < 3; i++) {
            sum->total.first[i] += share * part.total.first[i];
        }
    }
}

/* Fills in a blank face, and returns whether it differs from an unlisted one. */
static bool find_flux(const unsplit_sweep *sweep, const flux_polyhedron *polyhedron,
                      const donor_cells *donors, face_flux *face)
{
    const step_view *step = sweep->step;
    const phase_map *phases = &sweep->record->phases;
    face->on_liquid = donors->counts_gas;
    if ((donors->filled | donors->cut | donors->mingled) == 0U) {
        const uint8_t *above = phases_at(phases, face->cell);
        return is_mostly_liquid(*above) != face->on_liquid ||
               is_mostly_liquid(above[-phases->stride[face->axis]]) != face->on_liquid;
    }
    moment_sum counted = {.is_volume_only = !step->with_first_moments};
    if ((donors->filled | donors->cut) != 0U) {
        sweep->kernels.collect(polyhedron, donors, sweep->pieces, &counted);
    }
    if (donors->mingled != 0U) {
        collect_mixtures(sweep, face, polyhedron, *donors, &counted);
    }
    if (polyhedron->shortfall != 0.0) {
        /* What the polyhedron cannot hold is taken evenly from the cell upwind. */
        int32_t upwind[3];
        shift_cell(face->cell, face->axis, polyhedron->shortfall > 0.0 ? -1 : 0, upwind);
        counted.total.volume += polyhedron->shortfall * counted_share(step, donors, upwind);
    }
    const double sign = donors->counts_gas ? -1.0 : 1.0;
    settle_excess(&step->grid, sign * counted.total.volume, face);
    for (int i = 0; i < 3; i++) {
        face->first[i] = sign * counted.total.first[i];
    }
    return true;
}

/* Faces that wait for their polyhedra. */
typedef struct face_batch {
    face_flux faces[FACE_BATCH];
    int32_t indices[FACE_BATCH]; /* Along their axes. The faces' own may have been wrapped. */
    int count;
} face_batch;

/* The record must have room for them all. */
static ppic_status list_batch(const unsplit_sweep *sweep, face_batch *batch, sweep_record *record)
{
    flux_polyhedron polyhedra[FACE_BATCH];
    donor_cells donors[FACE_BATCH];
    sweep->kernels.build(&sweep->traces, batch->faces, batch->count, polyhedra);
    if (sweep->step->held == NULL) {
        TRY(SELECT_KERNEL(ppic_find_donors)(sweep->step, &record->phases, batch->faces, polyhedra,
                                            batch->count, donors));
    }
    for (int n = 0; n < batch->count; n++) {
        face_flux *face = &batch->faces[n];
        bool is_listed = false;
        if (sweep->step->held == NULL) {
            is_listed = find_flux(sweep, &polyhedra[n], &donors[n], face);
        } else {
            TRY(ppic_find_held_flux(sweep->step, &polyhedra[n], batch->indices[n], face,
                                    &is_listed));
        }
        if (is_listed) {
            face->cell[face->axis] = batch->indices[n];
            record->faces[record->count++] = *face;
        }
    }
    batch->count = 0;
    return PPIC_OK;
}

static bool has_work(const unsplit_sweep *sweep, int axis, const int32_t cell[3])
{
    const grid_view *grid = &sweep->step->grid;
    const int b = next_axis(axis);
    const int c = previous_axis(axis);
    if (grid->flat[axis] || cell[b] == grid->cells.hi[b] || cell[c] == grid->cells.hi[c]) {
        return false;
    }
    const uint8_t *corner = phases_at(&sweep->vertices, cell);
    const ptrdiff_t *stride = sweep->vertices.stride;
    return has_both((unsigned)corner[0] | corner[stride[b]] | corner[stride[c]] |
                    corner[stride[b] + stride[c]]) &&
           is_open_face(grid, axis, cell);
}

ppic_status ppic_prepare_polyhedra(ppic_workspace *workspace, size_t cells)
{
    TRY(ppic_forget_traces(workspace, cells));
    return RESERVE_EXACTLY(workspace->sweep.pieces, MOST_PIECES);
}

/* Lists the cells that may own a face with work, and makes room for that work. */
static ppic_status list_owners(const step_view *step, const sweep_record *record,
                               unsplit_sweep *sweep)
{
    ppic_workspace *workspace = step->workspace;
    cell_range owners = step->grid.cells;
    for (int axis = 0; axis < 3; axis++) {
        owners.hi[axis] += step->grid.flat[axis] ? 0 : 1;
    }
    phase_map vertices = record->phases;
    TRY(ppic_reserve_phases(&workspace->sweep.vertex_phases.memory, &vertices));
    ppic_spread_to_vertices(&record->phases, &owners, &vertices);
    TRY(ppic_list_unsplit_faces(&vertices, &owners, &workspace->scanned));
    TRY(ppic_prepare_polyhedra(workspace, workspace->scanned.count));
    *sweep = open_sweep(step, record);
    sweep->vertices = vertices;
    return PPIC_OK;
}

/* The record must have room for the batch and three more faces. */
static ppic_status list_low_faces(const unsplit_sweep *sweep, const int32_t cell[3],
                                  face_batch *batch, sweep_record *record)
{
    UNROLLED
    for (int axis = 0; axis < 3; axis++) {
        if (!has_work(sweep, axis, cell)) {
            continue;
        }
        face_flux *face = &batch->faces[batch->count];
        *face = blank_flux(sweep->step, axis, cell);
        if (outruns_wisps(sweep->step, record->sweep, axis, cell, face->travel)) {
            continue;
        }
        if (admit_inflow(sweep->step, record, face)) {
            /* Earlier faces go first, to keep the order. */
            TRY(list_batch(sweep, batch, record));
            record->faces[record->count++] = *face;
            TRY(sweep->step->held != NULL ? ppic_deliver_inflow(sweep->step, record, face)
                                          : PPIC_OK);
            continue;
        }
        wrap_face(sweep->step, face);
        batch->indices[batch->count++] = cell[axis];
        TRY(batch->count == FACE_BATCH ? list_batch(sweep, batch, record) : PPIC_OK);
    }
    return PPIC_OK;
}

ppic_status ppic_find_unsplit_fluxes(const step_view *step, flux_buffer *memory,
                                     sweep_record *record)
{
    unsplit_sweep sweep;
    TRY(list_owners(step, record, &sweep));
    const cell_list *owners = &step->workspace->scanned;
    face_batch batch;
    batch.count = 0;
    for (size_t n = 0; n < owners->count; n++) {
        const size_t needed = record->count + FACE_BATCH + 3;
        if (needed * sizeof(face_flux) > memory->memory.bytes) {
            /* Most owners end up with fewer than two listed faces. */
            TRY(RESERVE(*memory, needed + 2 * (owners->count - n)));
        }
        record->faces = memory->items;
        TRY(list_low_faces(&sweep, listed_cell(owners, n), &batch, record));
    }
    return list_batch(&sweep, &batch, record);
}

/* What the polyhedron takes from one cell: all of it, or the counted phase. */
static ppic_moments collect_one(const unsplit_sweep *sweep, const flux_polyhedron *polyhedron,
                                donor_cells donors, uint32_t filled, uint32_t cut)
{
    moment_sum sum = {.is_volume_only = false};
    donors.filled = filled;
    donors.cut = cut;
    sweep->kernels.collect(polyhedron, &donors, sweep->pieces, &sum);
    return sum.total;
}

static ppic_moments scale_moments(ppic_moments moments, double factor)
{
    moments.volume *= factor;
    for (int i = 0; i < 3; i++) {
        moments.first[i] *= factor;
    }
    return moments;
}

/* The liquid's share of a flux that stage 3 takes as evenly mingled, or -1. */
static double find_even_share(const step_view *step, const sweep_record *record,
                              const face_flux *face)
{
    int32_t ghost[3];
    if (outruns_wisps(step, record->sweep, face->axis, face->cell, face->travel)) {
        return is_mostly_liquid(*phases_at(&record->phases, face->cell)) ? 1.0 : 0.0;
    }
    return leads_from_mixture(step, face, ghost) ? bounded_fraction(step, ghost) : -1.0;
}

/* Fills in the donor with this number. Returns false if it gives nothing. */
static bool measure_donor(const unsplit_sweep *sweep, const face_flux *face,
                          const flux_polyhedron *polyhedron, const donor_cells *donors, int number,
                          double even_share, ppic_donor *donor)
{
    const uint32_t bit = UINT32_C(1) << (unsigned)number;
    ppic_moments whole = {0.0, {0.0, 0.0, 0.0}};
    ppic_moments counted = whole;
    locate_donor(face, number, donor->cell);
    if ((donor_bits(&donors->reached) & bit) != 0U) {
        whole = collect_one(sweep, polyhedron, *donors, bit, 0);
    }
    int32_t upwind[3];
    shift_cell(face->cell, face->axis, polyhedron->shortfall > 0.0 ? -1 : 0, upwind);
    const double shortfall =
        memcmp(upwind, donor->cell, sizeof upwind) == 0 ? polyhedron->shortfall : 0.0;
    if (shortfall == 0.0 && whole.volume == 0.0 && whole.first[0] == 0.0 && whole.first[1] == 0.0 &&
        whole.first[2] == 0.0) {
        return false;
    }
    if (even_share >= 0.0) {
        counted = scale_moments(whole, even_share);
    } else if ((donors->cut & bit) != 0U) {
        counted = collect_one(sweep, polyhedron, *donors, 0, bit);
    } else if (((donors->filled | donors->mingled) & bit) != 0U) {
        const bool is_filled = (donors->filled & bit) != 0U;
        counted =
            scale_moments(whole, is_filled ? 1.0 : counted_share(sweep->step, donors, donor->cell));
    }
    if (shortfall != 0.0) {
        whole.volume += shortfall;
        counted.volume +=
            shortfall *
            (even_share >= 0.0 ? even_share : counted_share(sweep->step, donors, upwind));
    }
    ppic_moments *other = donors->counts_gas ? &donor->liquid : &donor->gas;
    *(donors->counts_gas ? &donor->gas : &donor->liquid) = counted;
    other->volume = whole.volume - counted.volume;
    subtract(whole.first, counted.first, other->first);
    return true;
}

ppic_status ppic_find_polyhedron_donors(const step_view *step, const sweep_record *record,
                                        face_flux *face, ppic_donor *donors, size_t *count)
{
    const unsplit_sweep sweep = open_sweep(step, record);
    const double even_share = find_even_share(step, record, face);
    flux_polyhedron polyhedron;
    donor_cells cells;
    sweep.kernels.build(&sweep.traces, face, 1, &polyhedron);
    TRY(SELECT_KERNEL(ppic_find_donors)(step, &record->phases, face, &polyhedron, 1, &cells));
    cells.counts_gas = cells.counts_gas && even_share < 0.0;
    for (int number = 0; number < MOST_DONORS; number++) {
        ppic_donor donor = {.face = 0};
        if (measure_donor(&sweep, face, &polyhedron, &cells, number, even_share, &donor)) {
            donors[(*count)++] = donor;
        }
    }
    return PPIC_OK;
}

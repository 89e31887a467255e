/* ppic_measure_phases. Only mixed cells are cut, and their results wait in the workspace, so that a
 * failure leaves the fields unchanged. */
#include "block/cell_row.h"
#include "block/held_phases.h"
#include "block/scan.h"
#include "clip/octants.h"
#include "geometry/vector.h"

/* The numbers of one phase, in the order of ppic_phase_fields. */
enum { VOLUME = 0, CENTROID = 1, FIRST_OCTANT = 4, PHASE_VALUES = FIRST_OCTANT + OCTANTS };
enum { LIQUID = 0, GAS = 1 };

/* Of cells in a row, whose numbers wait on the stack. */
enum { CELLS_AT_ONCE = 64 };

typedef struct cell_phases {
    double values[2][PHASE_VALUES];
} cell_phases;

/* The fields that are wanted. */
typedef struct phase_outputs {
    struct {
        ppic_field view;
        int phase, value;
    } wanted[2 * PHASE_VALUES];
    int count;
    bool has_centroids, has_octants;
} phase_outputs;

static ppic_status view_phase(const grid_view *grid, const ppic_phase_fields *fields, int phase,
                              phase_outputs *outputs)
{
    if (fields == NULL) {
        return PPIC_OK;
    }
    TRY(ppic_validate_reserved(fields->reserved));
    for (int value = 0; value < PHASE_VALUES; ++value) {
        const bool is_octant = value >= FIRST_OCTANT;
        const ppic_field *field = is_octant         ? &fields->octants[value - FIRST_OCTANT]
                                  : value == VOLUME ? &fields->volume
                                                    : &fields->centroid[value - CENTROID];
        if (field->data != NULL) {
            TRY(ppic_view_field(grid, field, &outputs->wanted[outputs->count].view));
            outputs->wanted[outputs->count].phase = phase;
            outputs->wanted[outputs->count++].value = value;
            outputs->has_octants |= is_octant;
            outputs->has_centroids |= !is_octant && value != VOLUME;
        }
    }
    return PPIC_OK;
}

static double cell_centre(const grid_view *grid, int axis, const int32_t cell[3])
{
    const double *node = grid->nodes[axis] + cell[axis];
    return 0.5 * (node[0] + node[1]);
}

/* In a ring, a point at r counts r / r_centre. */
static double ring_radius(const grid_view *grid, const int32_t cell[3])
{
    return cell_radius(grid, cell[grid->radial]);
}

/* A phase that fills `share` of every part of the cell. */
static inline void spread_evenly(const grid_view *grid, const int32_t cell[3], double share,
                                 double values[PHASE_VALUES])
{
    values[VOLUME] = share * cell_volume(grid, cell);
    for (int axis = 0; axis < 3; ++axis) {
        values[CENTROID + axis] = cell_centre(grid, axis, cell);
    }
    for (int n = 0; n < OCTANTS; ++n) {
        values[FIRST_OCTANT + n] = values[VOLUME] / OCTANTS;
    }
    if (grid->has_rings && share > 0.0) {
        const double width = cell_width(grid, grid->radial, cell[grid->radial]);
        const double flare = width / ring_radius(grid, cell);
        values[CENTROID + grid->radial] += flare * width / 12.0;
        for (int n = 0; n < OCTANTS; ++n) {
            const bool is_outer = (grid->radial == 0 ? n : n / 2) % 2 == 1;
            values[FIRST_OCTANT + n] *= 1.0 + (is_outer ? 0.25 : -0.25) * flare;
        }
    }
}

static inline void mingle(const grid_view *grid, const int32_t cell[3], double liquid, double gas,
                          cell_phases *phases)
{
    spread_evenly(grid, cell, liquid, phases->values[LIQUID]);
    spread_evenly(grid, cell, gas, phases->values[GAS]);
}

/* The octants are first filled, and the gas keeps what the liquid leaves. */
static ppic_status cut_octants(const grid_view *grid, const int32_t cell[3],
                               const ppic_paraboloid *surface, cell_phases *phases)
{
    const ppic_box box = centred_box(grid, cell);
    ppic_box octants[OCTANTS];
    ppic_paraboloid surfaces[OCTANTS];
    double liquid[OCTANTS];
    for (int n = 0; n < OCTANTS; ++n) {
        octants[n] = find_octant(&box, n);
        surfaces[n] = *surface;
    }
    if (grid->has_rings) {
        ppic_moments moments[OCTANTS];
        TRY(ppic_clip_boxes(OCTANTS, octants, surfaces, moments));
        for (int n = 0; n < OCTANTS; ++n) {
            liquid[n] =
                TWO_PI *
                ((ring_radius(grid, cell) * moments[n].volume + moments[n].first[grid->radial]) /
                 cell_width(grid, 2, cell[2]));
        }
    } else {
        TRY(ppic_clip_box_volumes(OCTANTS, octants, surfaces, liquid));
    }
    double whole[PHASE_VALUES];
    spread_evenly(grid, cell, 1.0, whole);
    for (int n = FIRST_OCTANT; n < PHASE_VALUES; ++n) {
        phases->values[LIQUID][n] = clamp(liquid[n - FIRST_OCTANT], 0.0, whole[n]);
        phases->values[GAS][n] = whole[n] - phases->values[LIQUID][n];
    }
    return PPIC_OK;
}

/* Of what lies below the surface in a ring, in the meridian plane and about the cell's centre. */
static ppic_status find_ring_centroid(const grid_view *grid, const int32_t cell[3],
                                      const ppic_paraboloid *surface, double centroid[3])
{
    const ppic_box box = centred_box(grid, cell);
    const double radius = ring_radius(grid, cell);
    double vertices[24];
    ppic_polyhedron polyhedron;
    ppic_moments moments;
    double second[6];
    TRY(ppic_make_box(&box, vertices, &polyhedron));
    TRY(ppic_clip_second_moments(&polyhedron, surface, &moments, second));
    const double volume = moments.volume + moments.first[grid->radial] / radius;
    const double with_radius[2][2] = {{second[0], second[1]}, {second[1], second[3]}};
    centroid[0] = centroid[1] = centroid[2] = 0.0;
    for (int axis = 0; axis < 2 && volume > 0.0; ++axis) {
        const double first = moments.first[axis] + with_radius[grid->radial][axis] / radius;
        centroid[axis] = clamp(first, box.lo[axis] * volume, box.hi[axis] * volume) / volume;
    }
    return PPIC_OK;
}

static ppic_status find_centroids(const grid_view *grid, const int32_t cell[3],
                                  const ppic_paraboloid *surface, cell_phases *phases)
{
    ppic_phases found;
    if (grid->has_rings) {
        ppic_paraboloid complement;
        TRY(ppic_paraboloid_complement(surface, &complement));
        TRY(find_ring_centroid(grid, cell, surface, found.liquid_centroid));
        TRY(find_ring_centroid(grid, cell, &complement, found.gas_centroid));
    } else {
        const ppic_box box = centred_box(grid, cell);
        TRY(ppic_measure_box_phases(&box, surface, &found, NULL));
    }
    for (int axis = 0; axis < 3; ++axis) {
        const double centre = cell_centre(grid, axis, cell);
        phases->values[LIQUID][CENTROID + axis] = centre + found.liquid_centroid[axis];
        phases->values[GAS][CENTROID + axis] = centre + found.gas_centroid[axis];
    }
    return PPIC_OK;
}

/* The phases start evenly mingled, which gives each octant's size and the cell's centroid. */
static ppic_status cut_contents(const held_cell *held, const phase_outputs *outputs,
                                cell_phases *phases)
{
    double *liquid = phases->values[LIQUID], *gas = phases->values[GAS];
    for (int n = 0; outputs->has_octants && n < OCTANTS; ++n) {
        const double whole = liquid[FIRST_OCTANT + n] + gas[FIRST_OCTANT + n];
        double share;
        TRY(ppic_cut_held_octant(held, n, &share));
        liquid[FIRST_OCTANT + n] = share * whole;
        gas[FIRST_OCTANT + n] = whole - liquid[FIRST_OCTANT + n];
    }
    if (outputs->has_centroids) {
        ppic_move_to_held_centroids(held, liquid + CENTROID, gas + CENTROID);
    }
    return PPIC_OK;
}

static ppic_status measure_mixed_cell(const ppic_workspace *workspace, const grid_view *grid,
                                      const phase_outputs *outputs, const int32_t cell[3],
                                      double fraction, cell_phases *phases)
{
    const interface_store *store = &workspace->store;
    const held_cell *held = find_block_contents(workspace, cell);
    mingle(grid, cell, fraction, 1.0 - fraction, phases);
    if (held != NULL) {
        return cut_contents(held, outputs, phases);
    }
    const ppic_interface *interface = find_stored_interface(store, cell);
    if (interface == NULL) {
        const cell_range within = range_within_inflows(grid, &store->sides, &store->sided);
        return range_contains(&within, cell) ? PPIC_MISSING_STAGE : PPIC_OK;
    }
    TRY(outputs->has_octants ? cut_octants(grid, cell, &interface->surface, phases) : PPIC_OK);
    return outputs->has_centroids ? find_centroids(grid, cell, &interface->surface, phases)
                                  : PPIC_OK;
}

static void write_cell(const phase_outputs *outputs, const int32_t cell[3],
                       const cell_phases *phases)
{
    for (int k = 0; k < outputs->count; ++k) {
        *field_at(&outputs->wanted[k].view, cell) =
            phases->values[outputs->wanted[k].phase][outputs->wanted[k].value];
    }
}

/* The shares of liquid and gas, as if the cell were pure. */
static inline void round_shares(const grid_view *grid, const ppic_field *fraction,
                                const int32_t cell[3], double shares[2])
{
    const bool is_fluid = !is_solid(grid, cell);
    shares[LIQUID] = is_fluid && *field_at(fraction, cell) > 0.5 ? 1.0 : 0.0;
    shares[GAS] = is_fluid ? 1.0 - shares[LIQUID] : 0.0;
}

static void write_pure_rings(const grid_view *grid, const ppic_field *fraction,
                             const phase_outputs *outputs)
{
    FOR_EACH_CELL (cell, grid->cells) {
        double shares[2];
        cell_phases phases;
        round_shares(grid, fraction, cell, shares);
        mingle(grid, cell, shares[LIQUID], shares[GAS], &phases);
        write_cell(outputs, cell, &phases);
    }
}

/* Most of the work is here. Pure boxes have few distinct numbers, so those of a run of cells are
 * found once and then copied field by field. */
static void write_pure_run(const grid_view *grid, const ppic_field *fraction,
                           const phase_outputs *outputs, const cell_row *run)
{
    double volumes[2][CELLS_AT_ONCE], eighths[2][CELLS_AT_ONCE], centres[3][CELLS_AT_ONCE];
    int32_t cell[3];
    for (ptrdiff_t n = 0; n < run->length; ++n) {
        double shares[2];
        find_row_cell(run, n, cell);
        round_shares(grid, fraction, cell, shares);
        for (int phase = 0; phase < 2; ++phase) {
            volumes[phase][n] = shares[phase] * cell_volume(grid, cell);
            eighths[phase][n] = volumes[phase][n] / OCTANTS;
        }
        for (int axis = 0; axis < 3; ++axis) {
            centres[axis][n] = cell_centre(grid, axis, cell);
        }
    }
    for (int k = 0; k < outputs->count; ++k) {
        const int phase = outputs->wanted[k].phase;
        const int value = outputs->wanted[k].value;
        const double *from = value >= FIRST_OCTANT ? eighths[phase]
                             : value == VOLUME     ? volumes[phase]
                                                   : centres[value - CENTROID];
        double *to = field_at(&outputs->wanted[k].view, run->first);
        const ptrdiff_t stride = outputs->wanted[k].view.stride[run->axis];
        for (ptrdiff_t n = 0; n < run->length; ++n) {
            to[n * stride] = from[n];
        }
    }
}

static void write_pure_boxes(const grid_view *grid, const ppic_field *fraction,
                             const phase_outputs *outputs)
{
    cell_row row = first_row(&grid->cells, fraction);
    do {
        cell_row run = row;
        for (ptrdiff_t done = 0; done < row.length; done += run.length) {
            find_row_cell(&row, done, run.first);
            run.length = row.length - done < CELLS_AT_ONCE ? row.length - done : CELLS_AT_ONCE;
            write_pure_run(grid, fraction, outputs, &run);
        }
    } while (next_row(&row));
}

ppic_status ppic_measure_phases(ppic_workspace *workspace, const ppic_block *block,
                                const ppic_field *fraction, const ppic_phase_fields *liquid,
                                const ppic_phase_fields *gas)
{
    if (workspace == NULL) {
        return PPIC_NULL_POINTER;
    }
    grid_view grid;
    ppic_field fractions;
    phase_outputs outputs = {.count = 0};
    TRY(ppic_view_block(workspace, block, 0, &grid));
    TRY(ppic_view_field(&grid, fraction, &fractions));
    TRY(view_phase(&grid, liquid, LIQUID, &outputs));
    TRY(view_phase(&grid, gas, GAS, &outputs));
    ppic_field views[MOST_OUTPUTS];
    for (int n = 0; n < outputs.count; ++n) {
        views[n] = outputs.wanted[n].view;
    }
    TRY(ppic_check_outputs(&grid, views, (size_t)outputs.count));
    const cell_list *mixed = &workspace->scanned;
    TRY(ppic_scan_fractions(workspace, &grid, &fractions, &grid.cells, &workspace->scanned));
    TRY(RESERVE(workspace->call.mixtures, mixed->count));
    cell_phases *results = workspace->call.mixtures.items;
    for (size_t n = 0; n < mixed->count; ++n) {
        const int32_t *cell = listed_cell(mixed, n);
        const ppic_status status = measure_mixed_cell(workspace, &grid, &outputs, cell,
                                                      *field_at(&fractions, cell), &results[n]);
        if (status != PPIC_OK) {
            return ppic_fail_at(workspace, cell, status);
        }
    }
    (grid.has_rings ? write_pure_rings : write_pure_boxes)(&grid, &fractions, &outputs);
    for (size_t n = 0; n < mixed->count; ++n) {
        write_cell(&outputs, listed_cell(mixed, n), &results[n]);
    }
    return PPIC_OK;
}

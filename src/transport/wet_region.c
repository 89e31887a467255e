/* The cells and faces that a phase's tracers need. */
#include "transport/tracers.h"

#include "geometry/numbers.h"
#include "geometry/vector.h"

#include <float.h>
#include <math.h>

/* Beyond this a step would take minutes, and the flow is surely a mistake. */
#define MOST_CYCLES 4096.0

/* A cell that a flow just empties must not take a second cycle for the rounding of its fluxes. */
#define CYCLE_ROUNDING 1e-9

static ppic_status enter_cell(wet_region *region, int32_t number, double volume, bool is_owned)
{
    tracer_memory *memory = region->memory;
    if (memory->cells.items[number].listing == region->listing) {
        return PPIC_OK;
    }
    memory->cells.items[number] = (wet_cell){.listing = region->listing,
                                             .is_owned = is_owned,
                                             .volume = volume,
                                             .least_beside = DBL_MAX};
    if (is_owned) {
        TRY(RESERVE(memory->owned, region->owned_count + 1));
        memory->owned.items[region->owned_count++] = number;
    }
    return PPIC_OK;
}

ppic_status ppic_add_wet_face(wet_region *region, const wet_face *offered, const double volumes[2],
                              const bool are_owned[2])
{
    tracer_memory *memory = region->memory;
    TRY(RESERVE(memory->faces, region->face_count + 1));
    wet_face *face = &memory->faces.items[region->face_count++];
    *face = *offered;
    /* Any flux limits its donor's slope, so one of mere rounding would make the slope a toss-up. */
    if (fabs(face->flux) < CUT_ROUNDING * larger(volumes[0], volumes[1])) {
        face->flux = 0.0;
    }
    for (int side = 0; side < 2; ++side) {
        if (face->cells[side] == NOWHERE) {
            continue;
        }
        TRY(enter_cell(region, face->cells[side], volumes[side], are_owned[side]));
        wet_cell *cell = &memory->cells.items[face->cells[side]];
        const double sign = side == 0 ? 1.0 : -1.0;
        cell->out += larger(sign * face->flux, 0.0);
        cell->in += larger(-sign * face->flux, 0.0);
        if (face->cells[1 - side] != NOWHERE) {
            cell->least_beside = smaller(cell->least_beside, volumes[1 - side]);
        }
        cell->dilatation += sign * face->whole / cell->volume;
        /* By Gauss's theorem, V u dt is the sum of each face's outflow times its arm. */
        for (int i = 0; i < 3; ++i) {
            cell->travel[i] += sign * face->whole * face->arms[side][i];
        }
    }
    return PPIC_OK;
}

/* No cell gives more in a cycle than it could hold. A sliver may give as much as its neighbours. */
static ppic_status count_cycles(const wet_region *region, double *cycles)
{
    const tracer_memory *memory = region->memory;
    for (size_t n = 0; n < region->owned_count; ++n) {
        const wet_cell *cell = &memory->cells.items[memory->owned.items[n]];
        const double room =
            cell->least_beside < DBL_MAX ? larger(cell->volume, cell->least_beside) : cell->volume;
        if (larger(cell->in, cell->out) > MOST_CYCLES * room) {
            return region->calls->blame(region->grid, memory->owned.items[n], PPIC_CFL_EXCEEDED);
        }
        *cycles = larger(*cycles, cell->out / room);
    }
    return PPIC_OK;
}

ppic_status ppic_open_wet_region(wet_region *region)
{
    tracer_memory *memory = region->memory;
    double votes[VOTES] = {1.0, 0.0, 0.0};
    region->owned_count = region->face_count = 0;
    LOCALLY(region->ranks, region->calls->list_faces(region->grid, region));
    LOCALLY(region->ranks, RESERVE(memory->feeders, region->face_count));
    LOCALLY(region->ranks, count_cycles(region, &votes[0]));
    TRY(agree(region->ranks, votes));
    const double cycles = ceil(clamp(votes[0], 1.0, MOST_CYCLES) - CYCLE_ROUNDING);
    region->cycles = (int32_t)cycles;
    for (size_t n = 0; n < region->owned_count; ++n) {
        wet_cell *cell = &memory->cells.items[memory->owned.items[n]];
        cell->in /= cycles;
        cell->out /= cycles;
        for (int i = 0; i < 3; ++i) {
            cell->travel[i] /= cycles * cell->volume;
        }
    }
    for (size_t n = 0; n < region->face_count; ++n) {
        memory->faces.items[n].flux /= cycles;
    }
    return PPIC_OK;
}

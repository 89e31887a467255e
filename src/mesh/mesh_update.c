/* Applying a step's fluxes to a whole mesh. New fractions wait in scratch memory, beside the cell
 * set that lists their cells, so that a failure changes nothing.
 *
 * A cell that overflows shares its excess out as on a grid (see overflow.c), among the fewest
 * layers of cells across faces that have room for it. */
#include "block/update.h"
#include "geometry/vector.h"
#include "mesh/flux/fluxes.h"
#include "wide/wide.h"

#include <math.h>

/* Mixed cells are sought in this many layers, and then any room in this many. */
enum { MIXED_LAYERS = 3, MOST_LAYERS = 12 };

typedef struct face_transfer {
    int32_t face;
    double liquid;
} face_transfer;

typedef struct mesh_update {
    ppic_mesh *mesh;
    const double *fractions;
    size_t transfer_count; /* In the mesh's third scratch buffer. */
} mesh_update;

static double new_fraction(const mesh_update *update, int32_t cell)
{
    const index_set *changed = &update->mesh->cell_set;
    const double *values = update->mesh->scratch[0].data;
    return set_holds(changed, cell) ? values[changed->places[cell]] : update->fractions[cell];
}

static ppic_status add_liquid(const mesh_update *update, int32_t cell, double liquid)
{
    ppic_mesh *mesh = update->mesh;
    const double fraction = new_fraction(update, cell) + liquid / mesh->volumes[cell];
    TRY(ppic_reserve(&mesh->scratch[0], (size_t)mesh->cell_set.count + 1, sizeof fraction));
    add_to_set(&mesh->cell_set, cell);
    ((double *)mesh->scratch[0].data)[mesh->cell_set.places[cell]] = fraction;
    return PPIC_OK;
}

/* A cell over half full counts the gas that it loses, which takes in the dilatation. So a face that
 * carries only the cell's main phase adds exactly nothing. */
static ppic_status add_fluxes(const mesh_update *update, const ppic_mesh_flow *flow,
                              const double *volumes)
{
    ppic_mesh *mesh = update->mesh;
    for (int32_t face = 0; face < mesh->face_count; ++face) {
        if (!is_valid_number(volumes[face])) {
            return blame(mesh, NOWHERE, face, ppic_validate_numbers(volumes + face, 1));
        }
        const int32_t cells[2] = {mesh->owners[face], mesh->neighbours[face]};
        UNROLLED
        for (int side = 0; side < 2; ++side) {
            if (!is_owned(mesh, cells[side])) {
                continue;
            }
            const bool is_full = update->fractions[cells[side]] > 0.5;
            const double out =
                volumes[face] - (is_full ? flow->face_fluxes[face] * flow->time_step : 0.0);
            TRY(out != 0.0 ? add_liquid(update, cells[side], side == 0 ? -out : out) : PPIC_OK);
        }
    }
    return PPIC_OK;
}

static double find_room(const mesh_update *update, int32_t cell, double excess, bool in_pure_cells)
{
    const double liquid = clamp(new_fraction(update, cell), 0.0, 1.0);
    const double held = excess > 0.0 ? liquid : 1.0 - liquid;
    return update->mesh->volumes[cell] * (1.0 - held) * (in_pure_cells ? 1.0 : held);
}

/* Lists the takers in the other cell set, and in the second scratch buffer the face through which
 * each was reached. Gives their room. */
static ppic_status find_takers(const mesh_update *update, int32_t source, double excess,
                               bool in_pure_cells, double *room)
{
    ppic_mesh *mesh = update->mesh;
    index_set *takers = &mesh->other_cell_set;
    const int layers = in_pure_cells ? MOST_LAYERS : MIXED_LAYERS;
    takers->count = 0;
    add_to_set(takers, source);
    *room = 0.0;
    for (int32_t layer = 0, n = 0; layer < layers && *room < fabs(excess); ++layer) {
        for (const int32_t end = takers->count; n < end; ++n) {
            FOR_EACH_LISTED (face, mesh->cell_faces, takers->items[n]) {
                const int32_t cell = cell_beyond(mesh, takers->items[n], *face);
                if (is_owned(mesh, cell) && add_to_set(takers, cell)) {
                    TRY(ppic_reserve(&mesh->scratch[1], (size_t)takers->count, sizeof *face));
                    ((int32_t *)mesh->scratch[1].data)[takers->count - 1] = *face;
                    *room += find_room(update, cell, excess, in_pure_cells);
                }
            }
        }
    }
    return PPIC_OK;
}

/* Books the liquid on each face of the way back from a taker to the source. */
static ppic_status hand_over(mesh_update *update, int32_t cell, double liquid)
{
    ppic_mesh *mesh = update->mesh;
    const index_set *takers = &mesh->other_cell_set;
    TRY(add_liquid(update, cell, liquid));
    while (cell != takers->items[0]) {
        const int32_t face = ((const int32_t *)mesh->scratch[1].data)[takers->places[cell]];
        TRY(ppic_reserve(&mesh->scratch[2], update->transfer_count + 1, sizeof(face_transfer)));
        ((face_transfer *)mesh->scratch[2].data)[update->transfer_count++] =
            (face_transfer){face, mesh->owners[face] == cell ? -liquid : liquid};
        cell = cell_beyond(mesh, cell, face);
    }
    return PPIC_OK;
}

static ppic_status spread_excess(mesh_update *update, int32_t source)
{
    ppic_mesh *mesh = update->mesh;
    const double fraction = new_fraction(update, source);
    const double excess = (fraction - (fraction > 1.0)) * mesh->volumes[source];
    double room = 0.0;
    TRY(find_takers(update, source, excess, false, &room));
    const bool in_pure_cells = room < fabs(excess);
    TRY(in_pure_cells ? find_takers(update, source, excess, true, &room) : PPIC_OK);
    if (room < fabs(excess)) {
        return blame(mesh, source, NOWHERE, PPIC_CFL_EXCEEDED);
    }
    for (int32_t n = 1; n < mesh->other_cell_set.count; ++n) {
        const int32_t cell = mesh->other_cell_set.items[n];
        const double liquid = excess / room * find_room(update, cell, excess, in_pure_cells);
        TRY(liquid != 0.0 ? hand_over(update, cell, liquid) : PPIC_OK);
    }
    return add_liquid(update, source, -excess);
}

ppic_status ppic_update_mesh(ppic_mesh *mesh, const ppic_mesh_flow *flow, double *fractions,
                             double *volumes)
{
    mesh_update update = {mesh, fractions, 0};
    index_set *changed = &mesh->cell_set;
    changed->count = 0;
    TRY(add_fluxes(&update, flow, volumes));
    for (int32_t n = 0; n < changed->count; ++n) {
        const int32_t cell = changed->items[n];
        TRY(overflows(new_fraction(&update, cell)) ? spread_excess(&update, cell) : PPIC_OK);
    }
    /* An excess of very many cells' worth leaves its rounding behind. */
    for (int32_t n = 0; n < changed->count; ++n) {
        if (overflows(new_fraction(&update, changed->items[n]))) {
            return blame(mesh, changed->items[n], NOWHERE, PPIC_CFL_EXCEEDED);
        }
    }
    for (int32_t n = 0; n < changed->count; ++n) {
        fractions[changed->items[n]] = new_fraction(&update, changed->items[n]);
    }
    const face_transfer *transfers = mesh->scratch[2].data;
    for (size_t n = 0; n < update.transfer_count; ++n) {
        volumes[transfers[n].face] += transfers[n].liquid;
    }
    mesh->stage = STAGE_NONE;
    return PPIC_OK;
}

ppic_status ppic_mesh_apply_fluxes(ppic_mesh *mesh, const ppic_mesh_flow *flow, double *fractions,
                                   double *volumes)
{
    TRY(ppic_open_mesh_step(mesh, flow, fractions));
    return volumes != NULL ? ppic_update_mesh(mesh, flow, fractions, volumes) : PPIC_NULL_POINTER;
}

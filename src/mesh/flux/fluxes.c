/* The liquid that crosses each face of a whole mesh. Only faces with both phases around their
 * points are swept; the others carry one phase. */
#include "mesh/flux/fluxes.h"

#include "geometry/vector.h"
#include "mesh/flux/held_mesh.h"
#include "mesh/flux/inflow.h"
#include "mesh/flux/open_inflow.h"
#include "mesh/flux/swept_face.h"
#include "mesh/flux/trace.h"
#include "reconstruct/stages.h"
#include "transport/flow_limits.h"
#include "transport/update.h"

#include <math.h>

/* A hexahedron and those that touch it. */
#define BOXES_IN_RING 27.0

/* The inverse of a smaller flux polyhedron's size would overflow. */
#define LEAST_REACH 1e-100

/* Nearer to 1, the host has only measured a warped cell in its own way. The least keeps the traces
 * finite. */
#define MOST_POROSITY 0.99
#define LEAST_POROSITY 1e-6

/* Of its cell's outflow: a boundary face that lets out less is a wall. If it were swept, liquid
 * would leave through one part of it as gas came in through another. */
#define WALL_ROUNDING 1e-9

static bool bounds_owned_cell(const ppic_mesh *mesh, int32_t face)
{
    return is_owned(mesh, mesh->owners[face]) || is_owned(mesh, mesh->neighbours[face]);
}

static bool is_own_inflow(const ppic_mesh *mesh, const ppic_mesh_flow *flow, int32_t face)
{
    return is_inflow(mesh, flow, face) && is_owned(mesh, mesh->owners[face]);
}

static int32_t find_donor(const ppic_mesh *mesh, const ppic_mesh_flow *flow, int32_t face)
{
    return flow->face_fluxes[face] < 0.0 ? mesh->neighbours[face] : mesh->owners[face];
}

static double sum_outflows(const ppic_mesh *mesh, const ppic_mesh_flow *flow, int32_t cell)
{
    double outflow = 0.0;
    FOR_EACH_LISTED (face, mesh->cell_faces, cell) {
        outflow += find_donor(mesh, flow, *face) == cell ? fabs(flow->face_fluxes[*face]) : 0.0;
    }
    return outflow * flow->time_step;
}

static bool is_outflow(const ppic_mesh *mesh, const ppic_mesh_flow *flow, int32_t face)
{
    const double flux = flow->face_fluxes[face];
    return flux > 0.0 &&
           flux * flow->time_step > WALL_ROUNDING * sum_outflows(mesh, flow, mesh->owners[face]);
}

/* Puts the points that have both phases around them in the point set, and checks the inflows. */
static ppic_status find_interface_points(ppic_mesh *mesh, const ppic_mesh_flow *flow,
                                         bool has_moments)
{
    mesh->point_set.count = 0;
    for (int32_t face = 0; face < mesh->face_count; ++face) {
        const int phase = mesh->phases[mesh->owners[face]];
        const int32_t neighbour = mesh->neighbours[face];
        const bool is_front = has_moments && lets_in_one_phase(mesh, flow, face) &&
                              (flow->inflow[face] > 0.5) != (phase == MESH_LIQUID);
        if (phase == MESH_MIXED || is_front ||
            (neighbour != NOWHERE && mesh->phases[neighbour] != phase)) {
            FOR_EACH_LISTED (point, mesh->face_points, face) {
                add_to_set(&mesh->point_set, *point);
            }
        }
        if (flow->inflow != NULL && is_own_inflow(mesh, flow, face)) {
            TRY(blame(mesh, NOWHERE, face, ppic_validate_fraction(flow->inflow[face])));
        }
    }
    return PPIC_OK;
}

/* Walls are not swept, and inflows only for moments. Returns the number of corners that this adds.
 */
static size_t add_swept_face(ppic_mesh *mesh, const ppic_mesh_flow *flow, bool has_moments,
                             int32_t face)
{
    const bool is_new = (mesh->neighbours[face] != NOWHERE || is_outflow(mesh, flow, face) ||
                         (has_moments && lets_in_one_phase(mesh, flow, face))) &&
                        bounds_owned_cell(mesh, face) && add_to_set(&mesh->face_set, face);
    return is_new ? (size_t)list_length(&mesh->face_points, face) : 0;
}

/* Puts the faces at those points in the face set, and returns the number of their corners. Moments
 * need all the faces of the cells there. */
static size_t find_swept_faces(ppic_mesh *mesh, const ppic_mesh_flow *flow, bool has_moments)
{
    size_t corner_count = 0;
    mesh->face_set.count = mesh->cell_set.count = 0;
    for (int32_t n = 0; n < mesh->point_set.count; ++n) {
        FOR_EACH_LISTED (face, mesh->point_faces, mesh->point_set.items[n]) {
            corner_count += add_swept_face(mesh, flow, has_moments, *face);
        }
    }
    for (int32_t n = 0; has_moments && n < mesh->point_set.count; ++n) {
        FOR_EACH_LISTED (cell, mesh->point_cells, mesh->point_set.items[n]) {
            add_to_set(&mesh->cell_set, *cell);
        }
    }
    for (int32_t n = 0; n < mesh->cell_set.count; ++n) {
        FOR_EACH_LISTED (face, mesh->cell_faces, mesh->cell_set.items[n]) {
            corner_count += add_swept_face(mesh, flow, has_moments, *face);
        }
    }
    return corner_count;
}

/* For a cell that gives more than it holds. One that is small for its ring, as tetrahedra and
 * slivers are, may give as much as a box with such a ring could. One with nothing but wisps around
 * it may give any amount, and leaves them behind. */
static ppic_status check_fast_cell(ppic_mesh *mesh, const double *fractions, int32_t cell,
                                   double outflow, bool *outruns_wisps)
{
    near_cell *near = NULL;
    const int32_t *ring = NULL;
    TRY(recall_near_cell(mesh, cell, &near));
    TRY(ppic_recall_ring(mesh, near, &ring));
    double volume = 0.0;
    unsigned held = 0;
    for (int32_t n = 0; n < near->ring_count; ++n) {
        volume += mesh->volumes[ring[n]];
        held |= find_telling_phases(fractions[ring[n]]);
    }
    *outruns_wisps = outflow * BOXES_IN_RING > volume;
    return *outruns_wisps && held == BOTH_PHASES ? blame(mesh, cell, NOWHERE, PPIC_CFL_EXCEEDED)
                                                 : PPIC_OK;
}

/* Takes the faces that outrun their wisps out of the face set, and lists them in the memory. */
static ppic_status check_outflows(ppic_mesh *mesh, const ppic_mesh_flow *flow,
                                  const double *fractions, size_t *outrun_count)
{
    index_set *faces = &mesh->face_set, *calm = &mesh->cell_set;
    const int32_t count = faces->count;
    calm->count = faces->count = 0;
    for (int32_t n = 0; n < count; ++n) {
        const int32_t face = faces->items[n], cell = find_donor(mesh, flow, face);
        if (cell == NOWHERE) {
            add_to_set(faces, face);
            continue;
        }
        const double outflow = set_holds(calm, cell) ? 0.0 : sum_outflows(mesh, flow, cell);
        bool outruns_wisps = false;
        if (outflow > UNSPLIT_CFL * mesh->volumes[cell]) {
            TRY(check_fast_cell(mesh, fractions, cell, outflow, &outruns_wisps));
        }
        if (outruns_wisps) {
            TRY(RESERVE(mesh->memory.swept.outrun, *outrun_count + 1));
            mesh->memory.swept.outrun.items[(*outrun_count)++] = face;
        } else {
            add_to_set(calm, cell);
            add_to_set(faces, face);
        }
    }
    return PPIC_OK;
}

static ppic_status check_interfaces(ppic_mesh *mesh, const double *fractions)
{
    for (int32_t n = 0; n < mesh->owned_mixed_count; ++n) {
        const near_cell *near = find_interface(mesh, mesh->mixed[n]);
        if (near != NULL && is_stale(near->fitted, fractions[near->index])) {
            return blame(mesh, near->index, NOWHERE, PPIC_STALE_INTERFACE);
        }
    }
    return mesh->stage == STAGE_NONE ? PPIC_MISSING_STAGE : PPIC_OK;
}

static double liquid_share(const ppic_mesh *mesh, const double *fractions, int32_t cell)
{
    const int phase = mesh->phases[cell];
    return phase == MESH_MIXED ? fractions[cell] : phase == MESH_LIQUID;
}

/* Where the host's volume is less than the cell's, the rest is solid. The fluid then comes from
 * further upstream, by the inverse of the porosity. */
static ppic_status reach_through_pores(ppic_mesh *mesh, int32_t face, int32_t donor,
                                       double (*shifts)[3], double *porosity)
{
    near_cell *near = NULL;
    TRY(recall_near_cell(mesh, donor, &near));
    if (mesh->volumes[donor] < MOST_POROSITY * near->measures.volume) {
        *porosity = larger(mesh->volumes[donor] / near->measures.volume, LEAST_POROSITY);
        for (int32_t n = 0; n < list_length(&mesh->face_points, face); ++n) {
            for (int i = 0; i < 3; ++i) {
                shifts[n][i] /= *porosity;
            }
        }
    }
    return PPIC_OK;
}

static ppic_status sweep_face(ppic_mesh *mesh, const ppic_mesh_flow *flow, const double *fractions,
                              held_step *held, int32_t face, double (*shifts)[3], double *liquid)
{
    const int32_t donor = find_donor(mesh, flow, face);
    double porosity = 1.0;
    TRY(held == NULL ? reach_through_pores(mesh, face, donor, shifts, &porosity) : PPIC_OK);
    const double wanted = flow->face_fluxes[face] * flow->time_step / porosity;
    swept_face swept;
    TRY(ppic_sweep_mesh_face(mesh, face, shifts, wanted, &swept));
    if (donor == NOWHERE) {
        *liquid = clamp(flow->inflow[face], 0.0, 1.0) * wanted;
        return ppic_deliver_mesh_inflow(held, &swept, flow->inflow[face] > 0.5, shifts);
    }
    const double share = liquid_share(mesh, fractions, donor);
    *liquid = 0.0;
    if (held != NULL) {
        TRY(ppic_find_held_mesh_flux(held, &swept, donor, shifts, liquid));
    } else if (swept.reach > LEAST_REACH) {
        TRY(SELECT_KERNEL(ppic_measure_swept_liquid)(mesh, &swept, donor, liquid));
    }
    /* What the polyhedron could not hold has the donor's fraction. One phase stays exact. */
    const double rest = wanted - swept.volume;
    if (*liquid == swept.volume && *liquid != 0.0) {
        *liquid = wanted - (1.0 - share) * rest;
    } else {
        *liquid += share * rest;
    }
    *liquid = *liquid == wanted ? flow->face_fluxes[face] * flow->time_step : *liquid * porosity;
    return PPIC_OK;
}

static void write_unswept(const ppic_mesh *mesh, const ppic_mesh_flow *flow,
                          const double *fractions, double *volumes)
{
    for (int32_t face = 0; face < mesh->face_count; ++face) {
        const int32_t owner = mesh->owners[face];
        double share = liquid_share(mesh, fractions, owner);
        if (is_own_inflow(mesh, flow, face) && flow->inflow != NULL) {
            share = clamp(flow->inflow[face], 0.0, 1.0);
        }
        volumes[face] = share != 0.0 && bounds_owned_cell(mesh, face)
                            ? share * (flow->face_fluxes[face] * flow->time_step)
                            : 0.0;
    }
}

ppic_status ppic_find_mesh_fluxes(ppic_mesh *mesh, const ppic_mesh_flow *flow,
                                  const double *fractions, held_step *held, double *volumes)
{
    const index_set *faces = &mesh->face_set;
    swept_memory *memory = &mesh->memory.swept;
    size_t outrun_count = 0;
    TRY(check_interfaces(mesh, fractions));
    TRY(find_interface_points(mesh, flow, held != NULL));
    const size_t corner_count = find_swept_faces(mesh, flow, held != NULL);
    TRY(check_outflows(mesh, flow, fractions, &outrun_count));
    TRY(ppic_meet_inflows(mesh, flow, fractions, held));
    TRY(RESERVE(memory->liquids, (size_t)faces->count));
    TRY(RESERVE(memory->held_faces, held != NULL ? (size_t)faces->count : 0));
    TRY(RESERVE(memory->shifts, 3 * corner_count));
    double *liquids = memory->liquids.items;
    double(*shifts)[3] = (double(*)[3])memory->shifts.items;
    TRY(ppic_trace_mesh_corners(mesh, flow, shifts));
    for (int32_t n = 0; n < faces->count; ++n) {
        TRY(sweep_face(mesh, flow, fractions, held, faces->items[n], shifts, &liquids[n]));
        shifts += list_length(&mesh->face_points, faces->items[n]);
    }
    write_unswept(mesh, flow, fractions, volumes);
    for (int32_t n = 0; n < faces->count; ++n) {
        volumes[faces->items[n]] = liquids[n];
    }
    for (size_t n = 0; n < outrun_count; ++n) {
        const int32_t face = memory->outrun.items[n];
        const bool is_liquid = fractions[find_donor(mesh, flow, face)] > 0.5;
        volumes[face] = is_liquid ? flow->face_fluxes[face] * flow->time_step : 0.0;
    }
    if (flow->inflow == NULL) {
        ppic_infer_inflows(mesh, flow, fractions, volumes);
    }
    return PPIC_OK;
}

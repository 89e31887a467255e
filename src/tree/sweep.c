#include "tree/sweep.h"

#include "block/box_parts.h"
#include "block/flux/ring_flux.h"
#include "tree/faces.h"
#include "tree/held_tree.h"
#include "tree/sites.h"

/* Slabs that wait to be cut together. */
typedef struct slab_batch {
    size_t count;
    int32_t faces[MOST_CUTS], leaves[MOST_CUTS];
    ppic_box boxes[MOST_CUTS];
} slab_batch;

typedef struct tree_sweep {
    ppic_tree *tree;
    const cell_graph *graph;
    const ppic_mesh_flow *flow;
    graph_step *held; /* NULL unless the step carries moments. */
    int axis;
    double *liquid;
    slab_batch batch;
} tree_sweep;

ppic_status ppic_check_tree_sides(ppic_tree *tree, const cell_graph *graph,
                                  const ppic_mesh_flow *flow)
{
    for (int32_t face = 0; face < graph->face_count; ++face) {
        const int side = graph->neighbours[face] == NOWHERE;
        if ((side == 0 && graph->owners[face] != NOWHERE) || !owns_face(graph, face)) {
            continue;
        }
        const ppic_side_kind kind = ppic_find_face_side(tree, face);
        const double volume = graph->volumes[(side == 1 ? graph->owners : graph->neighbours)[face]];
        if (kind == PPIC_SIDE_WALL &&
            fabs(flow->face_fluxes[face]) * flow->time_step > SPEED_ROUNDING * volume) {
            return note_fault(tree->fault, NOWHERE, face, PPIC_FLOW_THROUGH_WALL);
        }
        if (kind == PPIC_SIDE_INFLOW) {
            TRY(note_fault(tree->fault, NOWHERE, face,
                           ppic_validate_fraction(find_inflow_share(tree, flow, face, side))));
        }
    }
    return PPIC_OK;
}

static ppic_status cut_slabs(tree_sweep *sweep)
{
    slab_batch *batch = &sweep->batch;
    double shares[MOST_CUTS];
    TRY(ppic_cut_leaves(sweep->tree, batch->count, batch->leaves, batch->boxes, shares));
    for (size_t n = 0; n < batch->count; ++n) {
        int side = 0;
        const int32_t face = batch->faces[n];
        const double whole = sweep->flow->face_fluxes[face] * sweep->graph->time_step;
        const double least = sweep->graph->volumes[ppic_find_face_leaf(sweep->tree, face, &side)];
        sweep->liquid[face] = settle_flux(shares[n] * whole, whole, FEW_ROUNDINGS * least);
    }
    batch->count = 0;
    return PPIC_OK;
}

/* `travel` is positive along the axis. At an open side the donor stands for its own image. */
static ppic_status queue_slab(tree_sweep *sweep, int32_t face, int32_t donor, double travel)
{
    const ppic_tree *tree = sweep->tree;
    const int axis = sweep->axis;
    const int side = travel > 0.0;
    ppic_box box = ppic_find_box_at_face(tree, face, donor, side);
    if (has_rings(tree) && axis == radial_axis(tree->layout.axisymmetry)) {
        const double radius =
            find_radius(tree, place_of(tree, donor)) + (side == 1 ? box.hi : box.lo)[axis];
        travel = radius > 0.0 ? find_ring_depth(radius, travel) : travel;
    }
    const double depth =
        larger(fabs(travel), LEAST_DEPTH * tree->widths[place_of(tree, donor)->level][axis]);
    if (side == 1) {
        box.lo[axis] = box.hi[axis] - depth;
    } else {
        box.hi[axis] = box.lo[axis] + depth;
    }
    slab_batch *batch = &sweep->batch;
    batch->faces[batch->count] = face;
    batch->leaves[batch->count] = donor;
    batch->boxes[batch->count++] = box;
    return batch->count == MOST_CUTS ? cut_slabs(sweep) : PPIC_OK;
}

/* Gives the leaf that a face draws on, or NOWHERE at an inflow, and the fractions either side. */
static int32_t find_donor(const tree_sweep *sweep, int32_t face, int from, double fractions[2])
{
    const cell_graph *graph = sweep->graph;
    const int32_t leaves[2] = {graph->owners[face], graph->neighbours[face]};
    for (int side = 0; side < 2; ++side) {
        fractions[side] = graph->fractions[leaves[leaves[side] != NOWHERE ? side : 1 - side]];
    }
    if (leaves[from] != NOWHERE) {
        return leaves[from];
    }
    if (!ppic_is_entering(sweep->tree, face, sweep->flow->face_fluxes[face] * graph->time_step)) {
        return leaves[1 - from];
    }
    fractions[from] = find_inflow_share(sweep->tree, sweep->flow, face, from);
    return NOWHERE;
}

static ppic_status sweep_face(tree_sweep *sweep, int32_t face)
{
    const double whole = sweep->flow->face_fluxes[face] * sweep->graph->time_step;
    const int from = whole < 0.0;
    double fractions[2];
    const int32_t donor = find_donor(sweep, face, from, fractions);
    double share = bound_fraction(fractions[from]);
    /* A sheared slab may draw on both sides. */
    const bool is_held = sweep->held != NULL && (donor != NOWHERE || !is_mixed(share)) &&
                         !ppic_is_shut(sweep->tree, face, sweep->flow->face_fluxes[face]);
    if ((whole != 0.0 || is_held) &&
        (is_mixed(share) || share != bound_fraction(fractions[1 - from]))) {
        const double area = ppic_measure_tree_face(sweep->tree, face);
        if (!ppic_is_too_fast(sweep->tree, face, whole)) {
            if (is_held && sweep->liquid != NULL) {
                return ppic_find_held_tree_flux(sweep->held, face, &sweep->liquid[face]);
            }
            if (is_mixed(share) && donor != NOWHERE && sweep->liquid != NULL) {
                return queue_slab(sweep, face, donor, whole / area);
            }
        } else if (area > 0.0 && (find_telling_phases(fractions[0]) |
                                  find_telling_phases(fractions[1])) == BOTH_PHASES) {
            return note_fault(sweep->tree->fault, NOWHERE, face, PPIC_CFL_EXCEEDED);
        } else {
            share = share > 0.5 ? 1.0 : 0.0;
        }
    }
    if (sweep->liquid != NULL) {
        sweep->liquid[face] = share * whole;
    }
    return PPIC_OK;
}

ppic_status ppic_find_tree_fluxes(graph_step *job, int axis, double *liquid)
{
    const cell_graph *graph = &job->graph;
    ppic_tree *tree = graph->grid;
    tree_sweep sweep = {.tree = tree, .graph = graph, .flow = &job->flow, .axis = axis};
    sweep.held = carries_moments(&job->step) ? job : NULL;
    sweep.liquid = liquid;
    for (int32_t face = tree->axis_starts[axis]; face < tree->axis_starts[axis + 1]; ++face) {
        if (owns_face(graph, face)) {
            TRY(sweep_face(&sweep, face));
        } else if (liquid != NULL) {
            liquid[face] = 0.0;
        }
    }
    return sweep.batch.count > 0 ? cut_slabs(&sweep) : PPIC_OK;
}

/* A slab follows the shear across its face. The host gives fluxes only for the owned leaves, so the
 * shear comes from the leaves' mean velocities, which the ghosts get by an exchange. */
#include "tree/held_tree.h"

#include "block/flux/box_cargo.h"
#include "tree/faces.h"

static ppic_tree *tree_of(const graph_step *job)
{
    return job->graph.grid;
}

/* ---- Shear ---------------------------------------------------------------------------------- */

/* Of its leaf's side. */
static double find_face_share(const ppic_tree *tree, int32_t face, int32_t leaf)
{
    int side = 0;
    const int32_t finer = place_of(tree, ppic_find_face_leaf(tree, face, &side))->level;
    return ldexp(1.0, (place_of(tree, leaf)->level - finer) * (tree->layout.dimensions - 1));
}

static double find_speed(const graph_step *job, int32_t face)
{
    const double flux = job->flow.face_fluxes[face],
                 area = ppic_measure_tree_face(tree_of(job), face);
    return fabs(flux) < PPIC_MAX_MAGNITUDE * area ? flux / area : 0.0;
}

static ppic_status share_velocities(void *grid)
{
    graph_step *job = grid;
    const ppic_tree *tree = tree_of(job);
    double *velocities = tree->memory.velocities.items;
    for (int32_t leaf = 0; leaf < job->graph.owned_count; ++leaf) {
        double *own = velocities + 3 * (ptrdiff_t)leaf;
        own[0] = own[1] = own[2] = 0.0;
        FOR_EACH_LISTED (face, job->graph.cell_faces, leaf) {
            own[find_face_axis(tree, *face)] +=
                0.5 * find_face_share(tree, *face, leaf) * find_speed(job, *face);
        }
    }
    return ppic_share(&job->step.ranks, &(cell_values){velocities, 3, 1, 3}, NULL);
}

/* Adds half of the gradient, in a leaf, of the velocity along `axis`. */
static void add_shear(const graph_step *job, int32_t leaf, int axis, double gradient[3])
{
    const ppic_tree *tree = tree_of(job);
    const cell_graph *graph = &job->graph;
    const double *speeds = tree->memory.velocities.items + axis;
    double changes[3] = {0.0, 0.0, 0.0}, lengths[3] = {0.0, 0.0, 0.0};
    FOR_EACH_LISTED (face, graph->cell_faces, leaf) {
        const ptrdiff_t below = graph->owners[*face], above = graph->neighbours[*face];
        const int across = find_face_axis(tree, *face);
        if (below != NOWHERE && above != NOWHERE && across != axis) {
            const double share = find_face_share(tree, *face, leaf);
            changes[across] += share * (speeds[3 * above] - speeds[3 * below]);
            lengths[across] += share * graph->find_distance(tree, *face);
        }
    }
    for (int i = 0; i < 3; ++i) {
        gradient[i] += lengths[i] > 0.0 ? 0.5 * changes[i] / lengths[i] : 0.0;
    }
}

/* ---- Slabs ---------------------------------------------------------------------------------- */

/* At the side of the box, the leaf inside stands for its own image. */
typedef struct tree_slab {
    box_face face;
    flux_polyhedron region;
    int32_t leaves[2];
    double centres[2][3]; /* Of those, from the face. */
} tree_slab;

static void build_slab(const graph_step *job, int32_t face, tree_slab *slab)
{
    const ppic_tree *tree = tree_of(job);
    const int32_t sides[2] = {job->graph.owners[face], job->graph.neighbours[face]};
    const int axis = find_face_axis(tree, face), radial = find_tree_radial(tree);
    int side = 0;
    const ppic_leaf *fine = place_of(tree, ppic_find_face_leaf(tree, face, &side));
    const double *widths = tree->widths[fine->level];
    slab->face =
        (box_face){axis,
                   {widths[0], widths[1], widths[2]},
                   radial,
                   find_radius(tree, fine) + (axis == radial ? side - 0.5 : 0.0) * widths[axis]};
    double arms[2][3], rise[3] = {0.0, 0.0, 0.0};
    job->graph.find_arms(tree, face, arms);
    for (int n = 0; n < 2; ++n) {
        const int from = sides[n] != NOWHERE ? n : 1 - n;
        slab->leaves[n] = sides[from];
        for (int i = 0; i < 3; ++i) {
            slab->centres[n][i] = i == axis && from != n ? arms[from][i] : -arms[from][i];
        }
        add_shear(job, sides[from], axis, rise);
    }
    for (int i = 0; i < 3; ++i) {
        rise[i] *= widths[i] * job->graph.time_step;
    }
    ppic_build_sheared_slab(&slab->face, find_speed(job, face) * job->graph.time_step, rise,
                            SPLIT_CFL * widths[axis], &slab->region);
}

/* The liquid's share of what an inflow side sends through the face, or -1 if that is nothing. */
static double find_entering_share(const graph_step *job, int32_t face)
{
    const double whole = job->flow.face_fluxes[face] * job->graph.time_step;
    return ppic_is_entering(tree_of(job), face, whole)
               ? bound_fraction(find_inflow_share(tree_of(job), &job->flow, face, whole < 0.0))
               : -1.0;
}

static void measure_slab(const graph_step *job, const tree_slab *slab, cargo *load)
{
    const held_step *held = &job->step.held;
    const int axis = slab->face.axis;
    const ppic_box *bounds = &slab->region.bounds;
    donor_cells donors = {.reached = {{1, 1, 1}, {1, 1, 1}}};
    box_donor cells[MOST_DONORS];
    for (int i = 0; i < 3; ++i) {
        donors.nodes[i][0] = bounds->lo[i];
        donors.nodes[i][1] = i == axis ? 0.0 : bounds->lo[i];
        donors.nodes[i][2] = bounds->hi[i];
    }
    donors.reached.first[axis] = bounds->lo[axis] < 0.0 ? 0 : 1;
    donors.reached.last[axis] = bounds->hi[axis] > 0.0 ? 1 : donors.reached.first[axis];
    for (int n = 0; n < 2; ++n) {
        box_donor *donor =
            &cells[donor_number(axis == 0 ? n : 1, axis == 1 ? n : 1, axis == 2 ? n : 1)];
        donor->share = bound_fraction(held->fractions[slab->leaves[n]]);
        donor->cell = is_mixed(donor->share) ? find_held_cell(held->store, slab->leaves[n]) : NULL;
        memcpy(donor->centre, slab->centres[n], sizeof donor->centre);
    }
    ppic_measure_box_cargo(&slab->face, &slab->region, &donors, cells,
                           tree_of(job)->memory.pieces.items, load);
}

ppic_status ppic_find_held_tree_flux(graph_step *job, int32_t face, double *liquid)
{
    held_step *held = &job->step.held;
    const double entering = find_entering_share(job, face);
    tree_slab slab;
    cargo load;
    build_slab(job, face, &slab);
    if (entering >= 0.0) {
        ppic_measure_pure_cargo(&slab.face, &slab.region, entering > 0.5,
                                tree_of(job)->memory.pieces.items, &load);
    } else {
        measure_slab(job, &slab, &load);
    }
    const double whole = job->flow.face_fluxes[face] * job->graph.time_step;
    const double least =
        smaller(job->graph.volumes[slab.leaves[0]], job->graph.volumes[slab.leaves[1]]);
    const double counted = settle_flux(load.counted[0], whole, FEW_ROUNDINGS * least);
    *liquid = load.counts_gas ? whole - counted : counted;
    for (int n = 0; n < 2; ++n) {
        if (owns_cell(&job->graph, (n == 0 ? job->graph.owners : job->graph.neighbours)[face])) {
            TRY(ppic_deliver_cargo(held, slab.leaves[n], slab.centres[n], 2.0 * n - 1.0, &load));
        }
    }
    return PPIC_OK;
}

/* ---- The calls ------------------------------------------------------------------------------ */

static ppic_status frame_leaf(held_step *held, int32_t leaf, cell_frame *frame)
{
    const ppic_tree *tree = tree_of(held->grid);
    return frame_place(tree, place_of(tree, leaf), frame);
}

static void guess(const held_step *held, int32_t leaf, ppic_paraboloid *surface)
{
    *surface = site_interface(tree_of(held->grid), leaf)->surface;
}

/* Across a period of two leaves or one, a leaf touches another on both sides. */
static ppic_status add_images(held_step *held, int32_t leaf, int axis, near_list *list)
{
    const ppic_tree *tree = tree_of(held->grid);
    const double period = tree->layout.roots[axis] * tree->widths[0][axis];
    const double width = tree->widths[place_of(tree, leaf)->level][axis];
    for (size_t n = 0, count = 2 * list->count; n < count; ++n) {
        near_place image = held->store->buffers.around.items[n / 2];
        const double touching =
            0.5 * (width + tree->widths[place_of(tree, image.number)->level][axis]);
        image.offset[axis] += n % 2 == 0 ? period : -period;
        if (fabs(image.offset[axis]) <= (1.0 + FEW_ROUNDINGS) * touching) {
            double *offset = NULL;
            TRY(add_near_place(held->store, image.number, list, &offset));
            memcpy(offset, image.offset, sizeof image.offset);
        }
    }
    return PPIC_OK;
}

static ppic_status list_around(held_step *held, int32_t leaf, near_list *list)
{
    const graph_step *job = held->grid;
    ppic_tree *tree = tree_of(job);
    const ppic_leaf *own = place_of(tree, leaf);
    const int32_t *touching = NULL;
    int32_t count = 0, coarsest = own->level;
    TRY(job->graph.list_touching(tree, leaf, &touching, &count));
    tree->set.count = 0;
    for (int32_t n = 0; n < count; ++n) {
        double *offset = NULL;
        if (add_to_set(&tree->set, touching[n])) {
            TRY(add_near_place(held->store, touching[n], list, &offset));
            const ppic_leaf *other = place_of(tree, touching[n]);
            find_way(tree, own, other, offset);
            coarsest = other->level < coarsest ? other->level : coarsest;
        }
    }
    for (int axis = 0; axis < tree->layout.dimensions; ++axis) {
        const bool is_periodic = tree->layout.sides.kind[axis][0] == PPIC_SIDE_PERIODIC;
        TRY(is_periodic && count_along(tree, coarsest, axis) <= 2
                ? add_images(held, leaf, axis, list)
                : PPIC_OK);
    }
    FOR_EACH_LISTED (face, job->graph.cell_faces, leaf) {
        list->is_at_edge |=
            job->graph.owners[*face] == NOWHERE || job->graph.neighbours[*face] == NOWHERE;
    }
    return PPIC_OK;
}

static ppic_status depart(held_step *held, const held_cell *cell, bool wants_whole,
                          departure *found)
{
    const graph_step *job = held->grid;
    const cell_graph *graph = &job->graph;
    const ppic_tree *tree = tree_of(job);
    FOR_EACH_LISTED (face, graph->cell_faces, cell->stored.number) {
        if (*face < graph->first_face || *face >= graph->end_face) {
            continue;
        }
        if (is_mixed(find_entering_share(job, *face)) ||
            ppic_is_too_fast(tree, *face, graph->face_fluxes[*face] * graph->time_step)) {
            found->is_known = false;
        } else if (!ppic_is_shut(tree, *face, graph->face_fluxes[*face])) {
            tree_slab slab;
            build_slab(job, *face, &slab);
            ppic_add_box_departure(&slab.face, &slab.region, &cell->frame,
                                   slab.centres[graph->neighbours[*face] == cell->stored.number],
                                   wants_whole ? tree->memory.pieces.items : NULL, found);
        }
    }
    return PPIC_OK;
}

ppic_status ppic_hold_tree(graph_step *job)
{
    static const held_calls calls = {GRAPH_HELD_CALLS, .frame = frame_leaf, .guess = guess,
                                     .list_around = list_around, .depart = depart};
    ppic_tree *tree = tree_of(job);
    job->step.held.calls = &calls;
    if (!carries_moments(&job->step)) {
        return PPIC_OK;
    }
    job->calls.share_flow = share_velocities;
    TRY(ppic_check_moment_fields(job->step.held.fields.moments, find_tree_flat_axes(tree)));
    TRY(RESERVE_EXACTLY(tree->memory.pieces, MOST_PIECES));
    return RESERVE_EXACTLY(tree->memory.velocities, 3 * (size_t)job->graph.cell_count);
}

/* The links of the mixed cells. None depends on the order of the cells, or on whose they are. */
#include "drops/census.h"

#include <math.h>

/* Ties are broken by direction, in the digits below this. Rounding is far smaller. */
#define TIE 1e-6

/* The direction is from the poorer end to the richer. `surplus` is the far end's. */
static double break_tie(const double way[3], double surplus)
{
    const double height = find_height(way) / sqrt(larger(dot(way, way), 1e-300));
    return 1.0 + TIE * (surplus > 0.0 ? height : surplus < 0.0 ? -height : fabs(height));
}

/* Whether the cell beyond is owned, and lies where the face says. */
static bool is_beside(const census *job, const parted_cell *own, const near_face *face,
                      const parted_cell *other)
{
    double centre[3], way[3], shift[3];
    if (!(other != NULL ? other->held->is_owned
                        : job->held->calls->view_cell(job->held, face->other, centre).is_owned)) {
        return false;
    }
    for (int i = 0; i < 3; ++i) {
        way[i] = face->arms[0][i] - face->arms[1][i];
        shift[i] = own->centre[i] + way[i] - (other != NULL ? other->centre[i] : centre[i]);
    }
    return !is_period(shift, way);
}

static ppic_status add_links(census *job, const parted_cell *own, const near_face *face,
                             bool is_near, unsigned contacts)
{
    for (unsigned pair = 0; contacts >> pair != 0U; ++pair) {
        const int32_t node = node_of(job, own->held->stored.number, (int32_t)(pair / 2));
        const int32_t part = (int32_t)(pair % 2);
        if ((contacts >> pair & 1U) != 0U && is_near) {
            join_nodes(job->memory->nodes.items, node, node_of(job, face->other, part));
        } else if ((contacts >> pair & 1U) != 0U) {
            TRY(ppic_cross_face(job, node, own->centre, face, part));
        }
    }
    return PPIC_OK;
}

static ppic_status link_face(census *job, const parted_cell *own, const near_face *face,
                             const parted_cell *other)
{

    body_node *nodes = job->memory->nodes.items;
    const bool is_near = is_beside(job, own, face, other);
    if (is_near && count_parts(own) + count_parts(other) == 2 &&
        find_root(nodes, node_of(job, own->held->stored.number, 0)) ==
            find_root(nodes, node_of(job, face->other, 0))) {
        return PPIC_OK;
    }
    unsigned contacts = 0U;
    TRY(ppic_find_joins(job, face, own, other, &contacts));
    return add_links(job, own, face, is_near, contacts);
}

/* From a part to one of a cell whose centre lies at `way`. A full cell has NULL. */
static void find_step(const blob *own, const double way[3], const parted_cell *other, int part,
                      double step[3])
{
    for (int i = 0; i < 3; ++i) {
        step[i] = way[i] + (other != NULL ? other->parts[part].centre[i] : 0.0) - own->centre[i];
    }
}

/* A trace has one link, to its richest neighbour if that is richer. So it bridges nothing. */
static ppic_status attach_trace(census *job, const parted_cell *own, const near_face *faces,
                                size_t count)
{
    const near_face *best = NULL;
    double most = (1.0 + 4.0 * TIE) * own->parts[0].volume, way[3], steps[2][3];
    for (const near_face *face = faces; face < faces + count; ++face) {
        const double share = face->other != NOWHERE ? bound_fraction(share_of(job, face->other)) *
                                                          (1.0 + TIE * find_height(face->normal))
                                                    : 0.0;
        best = share > most ? face : best;
        most = larger(most, share);
    }
    if (best == NULL) {
        return PPIC_OK;
    }
    const parted_cell *other = find_parted(job, best->other);
    subtract(best->arms[0], best->arms[1], way);
    find_step(&own->parts[0], way, other, 0, steps[0]);
    find_step(&own->parts[0], way, other, count_parts(other) - 1, steps[1]);
    const bool is_upper = dot(steps[1], steps[1]) < (1.0 - TIE) * dot(steps[0], steps[0]);
    return add_links(job, own, best, is_beside(job, own, best, other), is_upper ? 2U : 1U);
}

static ppic_status add_bare_face(census *job, int32_t node, int32_t beyond, const near_face *face)
{
    TRY(RESERVE(job->memory->bare_faces, job->bare_count + 1));
    job->memory->bare_faces.items[job->bare_count++] =
        (bare_face){node, beyond, face->area, 2.0 * fabs(dot(face->arms[1], face->normal))};
    return PPIC_OK;
}

/* A mixed cell may have one phase all over a face, and a pure cell beyond it the other. */
static ppic_status check_bare_face(census *job, const parted_cell *own, const near_face *face)
{
    bool covers = false;
    if (is_full(job, face->other)) {
        double centre[3];
        TRY(ppic_covers_face(job, face, own, NOWHERE, &covers));
        return covers && job->held->calls->view_cell(job->held, face->other, centre).is_owned
                   ? add_bare_face(job, node_of(job, face->other, 0), NOWHERE, face)
                   : PPIC_OK;
    }
    for (int part = 0; own->held->is_owned && own->role != ROLE_THIN && part < count_parts(own);
         ++part) {
        TRY(ppic_covers_face(job, face, own, part, &covers));
        TRY(covers ? add_bare_face(job, node_of(job, own->held->stored.number, part), face->other,
                                   face)
                   : PPIC_OK);
    }
    return PPIC_OK;
}

static ppic_status link_cell(census *job, const parted_cell *own)
{
    const bool is_owned = own->held->is_owned, is_linked = is_owned && own->role != ROLE_TRACE;
    const bool may_be_bare = own->role != ROLE_TRACE && own->role != ROLE_FULL &&
                             !is_all_but_pure(share_of(job, own->held->stored.number));
    size_t count = 0;
    TRY(job->held->calls->list_faces(job->held, own->held->stored.number, &count));
    const near_face *faces = job->held->store->buffers.faces.items;
    for (const near_face *face = faces; face < faces + count; ++face) {
        if (face->other == NOWHERE) {
            continue;
        }
        const parted_cell *other = find_parted(job, face->other);
        TRY(other == NULL && may_be_bare ? check_bare_face(job, own, face) : PPIC_OK);
        /* One side of a face is enough, and ghosts come last. */
        if (is_linked && (other != NULL ? other >= own && other->role != ROLE_TRACE
                                        : is_full(job, face->other))) {
            TRY(link_face(job, own, face, other));
        }
    }
    return is_owned && !is_linked ? attach_trace(job, own, faces, count) : PPIC_OK;
}

/* The face then stands for any patch that a trace of the other phase has beside it. */
static ppic_status list_sharp_faces(census *job, int32_t number)
{
    const double *fractions = job->held->fractions;
    parted_cell *own = find_parted(job, number);
    size_t count = 0;
    TRY(job->held->calls->list_faces(job->held, number, &count));
    const near_face *faces = job->held->store->buffers.faces.items;
    const int part = count_parts(own) == 2 && own->parts[1].volume > own->parts[0].volume;
    for (const near_face *face = faces; face < faces + count; ++face) {
        if (face->other == NOWHERE || !is_sharp_face(fractions[number], fractions[face->other])) {
            continue;
        }
        if (own != NULL && own->held->held.kind == HOLDS_SURFACE) {
            own->areas[0] = 0.0;
        }
        if (share_of(job, number) > 0.5) {
            TRY(add_bare_face(job, node_of(job, number, part), face->other, face));
        }
    }
    return PPIC_OK;
}

ppic_status ppic_link_parts(census *job)
{
    const held_store *store = job->held->store;
    for (size_t slot = 0; slot < store->mixed_count; ++slot) {
        TRY(link_cell(job, &job->memory->cells.items[slot]));
    }
    size_t count = 0;
    TRY(job->held->calls->list_sharp(job->held, &count));
    for (size_t n = 0; n < count; ++n) {
        const int32_t number = store->buffers.sharp.items[n];
        double centre[3];
        TRY(job->held->calls->view_cell(job->held, number, centre).is_owned
                ? list_sharp_faces(job, number)
                : PPIC_OK);
    }
    return PPIC_OK;
}

/* ---- Strays --------------------------------------------------------------------------------- */

/* Whether a step from one side of a cell's film heads for the other. */
static bool crosses_film(const parted_cell *cell, int part, const double step[3], double sign)
{
    return count_parts(cell) == 2 &&
           sign * (2 * part - 1) * dot(cell->to_sheets.rows[2], step) < 0.0;
}

/* Its gap is the same from either end. */
static ppic_status add_claim(census *job, int32_t node, const near_place *near, int part)
{
    const parted_cell *own = cell_of_node(job, (size_t)node);
    const parted_cell *other = find_parted(job, near->number);
    crossing claim = {.node = node, .cell = near->number, .part = part};
    double step[3];
    for (int i = 0; i < 3; ++i) {
        claim.way[i] = near->offset[i];
        claim.place[i] = own->centre[i] + claim.way[i];
        claim.at[i] = own->centre[i] + 0.5 * claim.way[i];
    }
    find_step(&own->parts[node % 2], claim.way, other, part, step);
    const bool is_across =
        crosses_film(own, node % 2, step, 1.0) || crosses_film(other, part, step, -1.0);
    const double square = dot(step, step) * (is_across ? 100.0 : 1.0);
    const double surplus =
        (other != NULL ? other->parts[part].volume : 1.0) - own->parts[node % 2].volume;
    claim.gap = larger(square, 1e-300) * break_tie(step, surplus);
    TRY(RESERVE(job->memory->crossings, job->crossing_count + 1));
    job->memory->crossings.items[job->crossing_count++] = claim;
    return PPIC_OK;
}

static ppic_status claim_around(census *job, int32_t node)
{
    const int32_t number = job->memory->nodes.items[node].first;
    near_list list = {0, false};
    TRY(job->held->calls->list_around(job->held, number, &list));
    for (size_t n = 0; n < list.count; ++n) {
        const near_place *near = &job->held->store->buffers.around.items[n];
        const parted_cell *other = find_parted(job, near->number);
        const bool has_phase = other != NULL || is_full(job, near->number);
        for (int part = 0; has_phase && near->number != number && part < count_parts(other);
             ++part) {
            TRY(add_claim(job, node, near, part));
        }
    }
    return PPIC_OK;
}

ppic_status ppic_claim_strays(census *job)
{
    for (int32_t n = 0; (size_t)n < 2 * job->held->store->owned_count; ++n) {
        const body_node *node = &job->memory->nodes.items[n];
        if (node->length > 0 && job->memory->pieces.items[node->owner].core < 1.0) {
            TRY(claim_around(job, n));
        }
    }
    return PPIC_OK;
}

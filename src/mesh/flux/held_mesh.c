#include "mesh/flux/held_mesh.h"

#include "contents/measure.h"
#include "geometry/directions.h"
#include "mesh/cell_frames.h"
#include "mesh/mesh_faces.h"
#include "transport/flow_limits.h"

#include <math.h>

static ppic_mesh *mesh_of(const held_step *held)
{
    const graph_step *job = held->grid;
    return job->graph.grid;
}

static held_face *find_held_face(const ppic_mesh *mesh, int32_t face)
{
    return &mesh->memory.swept.held_faces.items[mesh->face_set.places[face]];
}

static ppic_status deliver(held_step *held, const swept_face *swept, double (*shifts)[3],
                           const cargo *load)
{
    ppic_mesh *mesh = mesh_of(held);
    const int32_t cells[2] = {mesh->owners[swept->face], mesh->neighbours[swept->face]};
    held_face *kept = find_held_face(mesh, swept->face);
    memcpy(kept->whole, load->whole, sizeof load->whole);
    kept->shifts = shifts;
    for (int side = 0; side < 2; ++side) {
        if (is_owned(mesh, cells[side])) {
            const mesh_frame *frame = NULL;
            double centre[3];
            TRY(ppic_recall_frame(mesh, cells[side], &frame));
            subtract(frame->centroid, swept->origin, centre);
            TRY(ppic_deliver_cargo(held, cells[side], centre, 2.0 * side - 1.0, load));
        }
    }
    return PPIC_OK;
}

ppic_status ppic_find_held_mesh_flux(held_step *held, const swept_face *swept, int32_t donor,
                                     double (*shifts)[3], double *liquid)
{
    cargo load = {.counts_gas = false};
    if (swept->reach >= LEAST_FRAME_WIDTH) {
        TRY(SELECT_KERNEL(ppic_measure_swept_cargo)(mesh_of(held), swept, donor, &load));
    }
    *liquid = load.counts_gas ? swept->volume - load.counted[0] : load.counted[0];
    return deliver(held, swept, shifts, &load);
}

ppic_status ppic_deliver_mesh_inflow(held_step *held, const swept_face *swept, bool is_liquid,
                                     double (*shifts)[3])
{
    cargo load = {.counts_gas = is_liquid};
    if (swept->reach >= LEAST_FRAME_WIDTH) {
        const flux_surface *portions = NULL;
        int32_t count = 0;
        TRY(ppic_list_swept_triangles(mesh_of(held), swept, &portions, &count));
        SELECT_KERNEL(ppic_add_enclosed)(portions, count, load.whole);
    }
    return deliver(held, swept, shifts, &load);
}

static ppic_status frame_cell(held_step *held, int32_t cell, cell_frame *frame)
{
    const mesh_frame *kept = NULL;
    TRY(ppic_recall_frame(mesh_of(held), cell, &kept));
    *frame = kept->frame;
    return PPIC_OK;
}

static ppic_status shape_cell(held_step *held, const held_cell *cell, int *portion_count)
{
    return ppic_shape_near_cell(mesh_of(held)->near[cell->stored.number],
                                &held->store->buffers.portions, portion_count);
}

static void guess(const held_step *held, int32_t cell, ppic_paraboloid *surface)
{
    const near_cell *near = mesh_of(held)->near[cell];
    *surface = near->interface.surface;
    subtract(surface->origin, near->kept.frame.items->centroid, surface->origin);
}

static ppic_status list_around(held_step *held, int32_t cell, near_list *list)
{
    ppic_mesh *mesh = mesh_of(held);
    const mesh_frame *own = NULL, *other = NULL;
    const int32_t *ring = NULL;
    TRY(ppic_recall_frame(mesh, cell, &own));
    TRY(ppic_recall_stencil(mesh, mesh->near[cell], &ring));
    for (int32_t n = 0; n < mesh->near[cell]->stencil_count; ++n) {
        double *offset = NULL;
        TRY(ppic_recall_frame(mesh, ring[n], &other));
        TRY(add_near_place(held->store, ring[n], list, &offset));
        subtract(other->centroid, own->centroid, offset);
    }
    list->is_at_edge = mesh->near[cell]->is_at_edge;
    return PPIC_OK;
}

static void find_face_triangle(const held_step *held, const held_cell *cell, const near_face *face,
                               int32_t n, double corners[3][3])
{
    const ppic_mesh *mesh = mesh_of(held);
    double arms[3][3];
    ppic_find_face_triangle(mesh, (int32_t)face->number, n,
                            mesh->near[cell->stored.number]->kept.frame.items->centroid, arms);
    for (int k = 0; k < 9; ++k) {
        corners[k / 3][k % 3] = dot(cell->frame.to_cell[k % 3], arms[k / 3]);
    }
}

/* Over the corners of a cell's faces, in its own coordinates: the sums of 1, of their places, and
 * of their shifts, each times (1, x, y, z). */
typedef struct corner_sums {
    double places[4][4], shifts[3][4];
} corner_sums;

static void add_corners(const ppic_mesh *mesh, int32_t face, const mesh_frame *own,
                        corner_sums *sums)
{
    double(*shift)[3] = find_held_face(mesh, face)->shifts;
    FOR_EACH_LISTED (point, mesh->face_points, face) {
        double arm[3], at[4] = {1.0};
        subtract(mesh_point(mesh, *point), own->centroid, arm);
        for (int i = 0; i < 3; ++i) {
            at[1 + i] = dot(own->frame.to_cell[i], arm);
        }
        for (int k = 0; k < 4; ++k) {
            for (int i = 0; i < 4; ++i) {
                sums->places[i][k] += at[i] * at[k];
            }
            for (int i = 0; i < 3; ++i) {
                sums->shifts[i][k] += dot(own->frame.to_cell[i], *shift) * at[k];
            }
        }
        ++shift;
    }
}

/* The shift is linear. Its gradient is fitted to the corners, and it takes the cell's centroid to
 * that of the departure region. */
static void fit_shifts(const corner_sums *sums, const cell_frame *frame, departure *found)
{
    const double *first = sums->places[0];
    double spread[3][3];
    for (int n = 0; n < 9; ++n) {
        spread[n / 3][n % 3] =
            sums->places[1 + n / 3][1 + n % 3] - first[1 + n / 3] * first[1 + n % 3] / first[0];
    }
    for (int i = 0; i < 3; ++i) {
        double *terms = found->shifts[i];
        if (is_flat_axis(frame->flat_axes, i)) {
            continue;
        }
        for (int k = 0; k < 3; ++k) {
            terms[FIRST_MOMENT + k] =
                sums->shifts[i][1 + k] - sums->shifts[i][0] * first[1 + k] / first[0];
        }
        solve_directions(spread, terms + FIRST_MOMENT);
        terms[0] = found->whole[FIRST_MOMENT + i] / found->whole[0];
    }
}

static ppic_status depart(held_step *held, const held_cell *cell, bool wants_whole,
                          departure *found)
{
    (void)wants_whole;
    const graph_step *job = held->grid;
    ppic_mesh *mesh = mesh_of(held);
    const int32_t number = cell->stored.number;
    const mesh_frame *own = NULL;
    corner_sums sums = {{{0.0}}, {{0.0}}};
    TRY(ppic_recall_frame(mesh, number, &own));
    FOR_EACH_LISTED (face, mesh->cell_faces, number) {
        if (!set_holds(&mesh->face_set, *face)) {
            found->is_known &= fabs(job->flow.face_fluxes[*face]) * job->flow.time_step <=
                               SPEED_ROUNDING * own->frame.volume;
            continue;
        }
        double centre[3];
        subtract(own->centroid,
                 mesh_point(mesh, mesh->face_points.items[mesh->face_points.starts[*face]]),
                 centre);
        ppic_add_to_cell(&own->frame, centre, mesh->owners[*face] == number ? -1.0 : 1.0,
                         find_held_face(mesh, *face)->whole, found->whole);
        add_corners(mesh, *face, own, &sums);
    }
    found->is_known &= found->whole[0] > LEAST_JACOBIAN;
    if (found->is_known && sums.places[0][0] > 0.0) {
        fit_shifts(&sums, &own->frame, found);
    }
    return PPIC_OK;
}

ppic_status ppic_hold_mesh(graph_step *job)
{
    static const held_calls calls = {GRAPH_HELD_CALLS,
                                     .frame = frame_cell,
                                     .shape = shape_cell,
                                     .guess = guess,
                                     .list_around = list_around,
                                     .depart = depart,
                                     .find_face_triangle = find_face_triangle};
    job->step.held.calls = &calls;
    return carries_moments(&job->step) ? ppic_check_moment_fields(job->step.held.fields.moments, 0U)
                                       : PPIC_OK;
}

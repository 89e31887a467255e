#include "transport/survey.h"

#include "contents/starts.h"
#include "contents/wetting.h"
#include "geometry/triangles.h"

#include <math.h>

/* A height with larger terms has lost too many digits within the cell. */
#define STEEPEST_COPY 1e5

/* The very same paraboloid, which holds the cell's fraction. That of ppic_adopt_surface does not in
 * a long or a skewed cell. Only z changes along the axis, so it is a height along its image. */
static contents copy_surface(const ppic_paraboloid *surface, const cell_frame *frame)
{
    contents held = {.kind = HOLDS_SURFACE};
    double axis[3], rates[3][3] = {{0.0}};
    for (int i = 0; i < 3; ++i) {
        axis[i] = dot(frame->to_cell[i], surface->axes[2]);
    }
    ppic_frame_normal(axis, frame->flat_axes, held.axes);
    for (int k = count_bits(frame->flat_axes); k < 3; ++k) {
        const double(*from)[3] = frame->from_cell, *own = held.axes[k];
        const double edge[3] = {dot(from[0], own), dot(from[1], own), dot(from[2], own)};
        for (int i = 0; i < 3; ++i) {
            rates[i][k] = dot(surface->axes[i], edge);
        }
    }
    const double *x = rates[0], *y = rates[1], *z = rates[2], a = surface->a, b = surface->b;
    const double x0 = -dot(surface->axes[0], surface->origin);
    const double y0 = -dot(surface->axes[1], surface->origin);
    const double z0 = -dot(surface->axes[2], surface->origin);
    const double sx = surface->sx + 2.0 * a * x0, sy = surface->sy + 2.0 * b * y0;
    const double phi[QUADRATIC_TERMS] = {z0 + (sx - a * x0) * x0 + (sy - b * y0) * y0,
                                         z[0] + sx * x[0] + sy * y[0],
                                         z[1] + sx * x[1] + sy * y[1],
                                         a * x[0] * x[0] + b * y[0] * y[0],
                                         2.0 * (a * x[0] * x[1] + b * y[0] * y[1]),
                                         a * x[1] * x[1] + b * y[1] * y[1]};
    for (int k = 0; k < QUADRATIC_TERMS; ++k) {
        if (fabs(phi[k]) >= STEEPEST_COPY * z[2]) {
            return ppic_adopt_surface(surface, frame);
        }
        held.p[k] = -phi[k] / z[2];
    }
    return held;
}

static ppic_status hold_surface(held_step *held, int32_t number, bool is_owned)
{
    held_cell *cell = NULL;
    ppic_paraboloid surface;
    TRY(ppic_add_held_cell(held, number, is_owned, &cell));
    held->calls->guess(held, number, &surface);
    cell->held = copy_surface(&surface, &cell->frame);
    if (cell->is_gas) {
        ppic_turn_over(&cell->held);
    }
    return PPIC_OK;
}

ppic_status ppic_hold_surfaces(held_step *held)
{
    held_store *store = held->store;
    ppic_drop_slots(store, 0);
    store->owned_count = store->mixed_count = 0;
    for (size_t n = 0; n < held->cells->cell_count; ++n) {
        TRY(hold_surface(held, held->cells->memory->cells.items[n].cell.number, true));
    }
    store->owned_count = store->count;
    for (size_t n = 0; n < held->ranks->ghosts.count; ++n) {
        const ptrdiff_t number = cell_of_run(&held->ranks->ghosts, n);
        TRY(is_mixed(held->fractions[number]) ? hold_surface(held, (int32_t)number, false)
                                              : PPIC_OK);
    }
    store->mixed_count = store->count;
    return PPIC_OK;
}

ppic_status ppic_survey_held_cells(held_step *held)
{
    held_store *store = held->store;
    ppic_drop_slots(store, store->mixed_count);
    TRY(RESERVE(store->buffers.patches, store->count));
    for (size_t slot = 0; slot < store->count; ++slot) {
        const held_cell *cell = &store->buffers.cells.items[slot];
        cell_shape shape;
        TRY(ppic_shape_held_cell(held, cell, &shape));
        ppic_find_cell_patches(&shape, &cell->held, &store->buffers.patches.items[slot]);
    }
    store->is_surveyed = true;
    return PPIC_OK;
}

/* In the cell's own coordinates. A ring's face is that of its wedge. */
static void find_box_triangle(const cell_frame *frame, const near_face *face, int32_t n,
                              double corners[3][3])
{
    static const double signs[2][3][2] = {{{-1, -1}, {1, -1}, {1, 1}}, {{-1, -1}, {1, 1}, {-1, 1}}};
    const int axis = (face->normal[1] != 0.0) + 2 * (face->normal[2] != 0.0);
    for (int k = 0; k < 3; ++k) {
        double point[3] = {face->arms[0][0], face->arms[0][1], face->arms[0][2]}, sides[3] = {0.0};
        for (int along = 0; along < 2; ++along) {
            const int i = (axis + 1 + along) % 3;
            sides[i] = signs[n != 0][k][along];
            point[i] += sides[i] * face->half[i];
        }
        for (int i = 0; i < 3; ++i) {
            corners[k][i] = is_flat_axis(frame->flat_axes, i)
                                ? 0.5 * sides[i] * (1.0 + dot(frame->hoop, point))
                                : frame->to_cell[i][i] * point[i];
        }
    }
}

/* Returns its area, up to a factor that the cell's triangles share. */
static double find_triangle(const held_step *held, const held_cell *cell, const near_face *face,
                            int32_t n, double corners[3][3])
{
    double normal[3], area[3];
    if (held->calls->find_face_triangle != NULL) {
        held->calls->find_face_triangle(held, cell, face, n, corners);
    } else {
        find_box_triangle(&cell->frame, face, n, corners);
    }
    find_triangle_normal(corners[0], corners[1], corners[2], normal);
    leave_gradient(&cell->frame, normal, area);
    /* A fan over a face that is not convex has triangles that count against it. */
    const double along = dot(area, face->normal);
    return held->calls->find_face_triangle != NULL ? along : fabs(along);
}

void ppic_wet_faces(const held_step *held, const held_cell *cell, near_face *faces, size_t count)
{
    wetting job;
    ppic_open_wetting(&cell->held, &cell->frame, &job);
    for (size_t k = 0; k < count; ++k) {
        faces[k].wetted = faces[k].weight = 0.0;
        for (int32_t n = 0; n < faces[k].triangle_count; ++n) {
            double corners[3][3];
            const double weight = find_triangle(held, cell, &faces[k], n, corners);
            faces[k].weight += weight;
            ppic_wet_triangle(&job, corners, weight, &faces[k].wetted);
        }
    }
    ppic_close_wetting(&job);
    for (size_t k = 0; k < count; ++k) {
        const double share =
            faces[k].weight != 0.0 ? clamp(faces[k].wetted / faces[k].weight, 0.0, 1.0) : 0.0;
        faces[k].wetted = cell->held.is_gas ? 1.0 - share : share;
    }
}

/* The signed distance. Each patch is offered to the cells that touch its own, and each of those
 * passes its nearest on once more. A cell's centre is then projected onto that patch's paraboloid.
 */
#include "fields/fields.h"
#include "geometry/numbers.h"
#include "transport/nearest.h"

#include <math.h>

/* Newton's steps start within a cell of the foot, and one is usually enough. Within the second, in
 * widths, the tangent plane is off by under 1e-4 of the curvature. */
enum { MOST_PROJECTIONS = 3 };
#define SETTLED_STEP 0.01

/* A paraboloid stands for the interface up to so many of its cell's longest edges from its patch's
 * middle. Among thin cells, the foot can lie far beyond the two rings in which a patch is sought.
 */
#define SHEET_REACH 4.0

/* Half the diagonal of a face, in widths. */
#define FACE_REACH 0.71

/* Newton's step towards the foot of the perpendicular. Near a centre of curvature, where its matrix
 * is not positive enough, the step is Gauss's. `flat` is the determinant of that one's. */
static void find_step(const sheet_view *view, const double gap[3], double tangents[2][3],
                      double flat, double step[2])
{
    const double *h = view->heights, lift = dot(gap, view->edges[2]);
    const double metric[3] = {dot(tangents[0], tangents[0]), dot(tangents[0], tangents[1]),
                              dot(tangents[1], tangents[1])};
    const double bent[3] = {metric[0] - 2.0 * h[3] * lift, metric[1] - h[4] * lift,
                            metric[2] - 2.0 * h[5] * lift};
    const double determinant = bent[0] * bent[2] - bent[1] * bent[1];
    const bool is_positive = bent[0] > 0.0 && determinant > 0.1 * flat;
    const double *m = is_positive ? bent : metric,
                 inverse = 1.0 / (is_positive ? determinant : flat);
    const double pull[2] = {dot(gap, tangents[0]), dot(gap, tangents[1])};
    step[0] = inverse * (m[2] * pull[0] - m[1] * pull[1]);
    step[1] = inverse * (m[0] * pull[1] - m[1] * pull[0]);
}

/* The paraboloid that osculates a sheet at a patch's middle, with its apex there. In a stretched
 * cell the sheet's own axis may lean far over, and would carry it on badly. */
static sheet_view view_upright(const held_cell *cell, const cell_patch *patch)
{
    sheet_view view = ppic_view_sheet(&cell->held, &cell->frame, patch->sheet);
    double point[3], tangents[2][3], normal[3];
    trace_sheet(&view, patch->at, point, tangents);
    cross(tangents[0], tangents[1], normal);
    const double rise = dot(view.edges[2], normal) / larger(dot(normal, normal), DBL_MIN);
    for (int i = 0; i < 3; ++i) {
        view.origin[i] = point[i];
        view.edges[0][i] = tangents[0][i];
        view.edges[1][i] = tangents[1][i];
        view.edges[2][i] = rise * normal[i];
        view.heights[i] = 0.0;
    }
    return view;
}

/* Positive above the sheet. */
static double project(const sheet_view *view, double reach, const double point[3])
{
    double at[2] = {0.0, 0.0}, foot[3], gap[3], tangents[2][3], normal[3], step[2];
    for (int pass = 0;; ++pass) {
        trace_sheet(view, at, foot, tangents);
        subtract(point, foot, gap);
        cross(tangents[0], tangents[1], normal);
        const double flat = larger(dot(normal, normal), DBL_MIN);
        if (pass == MOST_PROJECTIONS) {
            return copysign(sqrt(dot(gap, gap)), dot(gap, normal));
        }
        find_step(view, gap, tangents, flat, step);
        if (fabs(step[0]) + fabs(step[1]) < SETTLED_STEP) {
            return dot(gap, normal) / sqrt(flat);
        }
        const double way[2] = {at[0] + step[0], at[1] + step[1]};
        double square = 0.0;
        for (int i = 0; i < 3; ++i) {
            const double length = way[0] * view->edges[0][i] + way[1] * view->edges[1][i];
            square += length * length;
        }
        const double kept = square > reach * reach ? reach / sqrt(square) : 1.0;
        at[0] = kept * way[0];
        at[1] = kept * way[1];
    }
}

ppic_status ppic_view_upright_sheets(whole_step *step)
{
    const held_store *store = step->held.store;
    field_buffers *buffers = &step->memory->buffers.fields;
    TRY(RESERVE(buffers->sheets, store->mixed_count));
    for (size_t slot = 0; slot < store->mixed_count; ++slot) {
        const held_cell *cell = &store->buffers.cells.items[slot];
        const cell_patches *patches = patches_of(store, cell);
        upright_sheets *sheets = &buffers->sheets.items[slot];
        sheets->count = patches->count;
        sheets->reach = SHEET_REACH * find_longest_edge(&cell->frame);
        sheets->is_gas = cell->held.is_gas;
        for (int n = 0; n < patches->count; ++n) {
            sheets->views[n] = view_upright(cell, &patches->items[n]);
            sheets->is_upper[n] = patches->items[n].sheet == UPPER;
        }
    }
    return PPIC_OK;
}

/* A thread, a bead or a film's edge ends where its sheets cross. A point outside it is no nearer
 * than it is to the farther of the two. */
double ppic_measure_distance(const whole_step *step, size_t slot, const double point[3],
                             int *nearer)
{
    const upright_sheets *sheets = &step->memory->buffers.fields.sheets.items[slot];
    double outside = 0.0;
    for (int n = 0; n < sheets->count; ++n) {
        const double above = project(&sheets->views[n], sheets->reach, point);
        const double found = sheets->is_upper[n] ? above : -above;
        if (n == 0 || found > outside) {
            outside = found;
            *nearer = n;
        }
    }
    return sheets->is_gas ? -outside : outside;
}

static ppic_status pass_around(held_step *held, nearest_list *list, const nearest_patch *from)
{
    size_t count = 0;
    TRY(list_takers(held, from->number, list, &count));
    for (size_t n = 0; n < count; ++n) {
        pass_patch(list, from, &held->store->buffers.around.items[n]);
    }
    return PPIC_OK;
}

static ppic_status spread_patches(held_step *held, nearest_list *list)
{
    for (size_t slot = 0; slot < held->store->mixed_count; ++slot) {
        if (has_sound_patch(held, slot)) {
            const nearest_patch own = offer_own_patches(held->store, slot);
            TRY(pass_around(held, list, &own));
        }
    }
    const size_t count = list->count;
    TRY(RESERVE(list->buffers->first, count));
    for (size_t n = 0; n < count; ++n) {
        list->buffers->first.items[n] = list->buffers->patches.items[n];
    }
    for (size_t n = 0; n < count; ++n) {
        TRY(pass_around(held, list, &list->buffers->first.items[n]));
    }
    return PPIC_OK;
}

/* The nearest patch may be on the far side of a film, so the cell itself knows the sign best. */
static double measure_from_nearest(const whole_step *step, const nearest_patch *nearest)
{
    static const double centre[3] = {0.0, 0.0, 0.0};
    const held_step *held = &step->held;
    double point[3];
    int nearer = 0;
    find_nearest_offset(held->store, nearest, point);
    const double distance = ppic_measure_distance(step, (size_t)nearest->slot, point, &nearer);
    if ((distance < 0.0) == (held->fractions[nearest->number] > 0.5)) {
        return distance;
    }
    const int32_t own = held->store->buffers.index.items[nearest->number] - 1;
    return own >= 0 && has_sound_patch(held, (size_t)own)
               ? ppic_measure_distance(step, (size_t)own, centre, &nearer)
               : -distance;
}

static double measure_from_face(const cell_frame *frame, const near_face *face,
                                const double offset[3])
{
    double way[3];
    subtract(offset, face->arms[0], way);
    const double height = dot(way, face->normal);
    for (int i = 0; i < 3; ++i) {
        way[i] -= height * face->normal[i];
    }
    const double widths = larger(sqrt(count_square_widths(frame, way)), FACE_REACH);
    const double beyond = 1.0 - FACE_REACH / widths;
    return sqrt(height * height + beyond * beyond * dot(way, way));
}

/* The cells that touch those two are all that lie within two of a sharp face. */
static ppic_status add_sharp_faces(held_step *held, int32_t number, double *distances)
{
    const held_buffers *buffers = &held->store->buffers;
    near_list around = {0, false};
    cell_frame frame;
    size_t count = 0;
    TRY(held->calls->frame(held, number, &frame));
    TRY(held->calls->list_faces(held, number, &count));
    TRY(held->calls->list_around(held, number, &around));
    for (const near_face *face = buffers->faces.items; count > 0; --count, ++face) {
        const bool is_sharp = face->other != NOWHERE &&
                              is_sharp_face(held->fractions[number], held->fractions[face->other]);
        for (size_t n = 0; is_sharp && n < around.count; ++n) {
            const near_place *place = &buffers->around.items[n];
            double *distance = &distances[place->number];
            *distance =
                copysign(smaller(fabs(*distance), measure_from_face(&frame, face, place->offset)),
                         *distance);
        }
    }
    return PPIC_OK;
}

ppic_status ppic_find_distances(whole_step *step, size_t sharp_count)
{
    held_step *held = &step->held;
    const held_buffers *buffers = &held->store->buffers;
    nearest_list list;
    TRY(RESERVE_EXACTLY(step->memory->buffers.fields.distances, step->cell_count));
    TRY(open_nearest(held->store, step->cell_count, &list));
    TRY(spread_patches(held, &list));
    double *distances = step->memory->buffers.fields.distances.items;
    for (size_t n = 0; n < step->cell_count; ++n) {
        /* Bits, since a solid cell may hold a signalling NaN. */
        const bool is_liquid = magnitude_bits(held->fractions[n]) > magnitude_bits(0.5);
        distances[n] = is_liquid ? -PPIC_MAX_MAGNITUDE : PPIC_MAX_MAGNITUDE;
    }
    for (size_t n = 0; n < list.count; ++n) {
        const nearest_patch *nearest = &list.buffers->patches.items[n];
        distances[nearest->number] = measure_from_nearest(step, nearest);
    }
    for (size_t n = 0; n < sharp_count; ++n) {
        TRY(add_sharp_faces(held, buffers->sharp.items[n], distances));
    }
    return PPIC_OK;
}

/* The phase in each mixed cell, as one part or two. */
#include "drops/census.h"

#include "contents/measure.h"

/* With moments, a thread a twentieth of a cell thick passes from cell to cell by slivers of this
 * share. Without them, a trace is whatever the fits may take for a wisp. */
#define TRACE_WITH_MOMENTS 1e-6

/* Where the phase has less of a cell than this, whatever lies between two sheets parts it. */
#define PARTED_SHARE 0.6

/* A film has a hole, and parts nothing, if its sheets enclose so much of a cell where they have
 * crossed. A neck of half a cell's radius between two drops has more. */
#define HOLE_SHARE 1e-3

/* From moments in the cell's own coordinates, which need not have quite the right volume. */
static void place_part(const cell_frame *frame, const double moments[MOMENTS], double share,
                       blob *part)
{
    const blob own = ppic_find_blob(
        moments[0] > 0.1 * PPIC_FRACTION_TOLERANCE ? moments : frame->whole, &frame->bounds);
    part->volume = share;
    for (int i = 0; i < 3; ++i) {
        const double *row = frame->from_cell[i];
        const double by[3] = {dot(row, own.spread[0]), dot(row, own.spread[1]),
                              dot(row, own.spread[2])};
        part->centre[i] = dot(row, own.centre);
        for (int j = 0; j <= i; ++j) {
            part->spread[i][j] = part->spread[j][i] = dot(frame->from_cell[j], by);
        }
    }
}

static void find_normal(const census *job, const cell_patch *patch, double normal[3])
{
    for (int i = 0; i < 3; ++i) {
        normal[i] = job->of_gas ? -patch->normal[i] : patch->normal[i];
    }
}

/* For a cell whose one part lies behind this patch. */
static void keep_patch(const census *job, const cell_patch *patch, parted_cell *cell)
{
    const contents *held = &cell->held->held;
    find_normal(job, patch, cell->normals[0]);
    cell->areas[0] = patch->area;
    if (held->kind != HOLDS_SURFACE && held->is_gas != job->of_gas) {
        cell->dry_side = patch->sheet != UPPER;
    }
}

static void measure_below(const cell_shape *shape, const contents *held, int sheet,
                          double moments[MOMENTS])
{
    contents surface = *held;
    contents_survey found;
    surface.kind = HOLDS_SURFACE;
    ppic_find_sheet_heights(held, sheet, surface.p);
    survey_in_cell(shape, &surface, ALL_MOMENTS, &found);
    memcpy(moments, found.moments, sizeof found.moments);
}

/* Shares out the phase between the sides of a film. If its sheets barely cross, each side gets
 * half of what they enclose there. */
static ppic_status split_phase(const census *job, const double phase[MOMENTS], parted_cell *cell)
{
    const held_cell *held = cell->held;
    const cell_patches *patches = patches_of(job->held->store, held);
    cell_shape shape;
    double sides[2][MOMENTS], below[2][MOMENTS];
    TRY(ppic_shape_held_cell(job->held, held, &shape));
    measure_below(&shape, &held->held, LOWER, below[0]);
    measure_below(&shape, &held->held, UPPER, below[1]);
    for (int k = 0; k < MOMENTS; ++k) {
        sides[0][k] = 0.5 * (below[0][k] + below[1][k] - patches->moments[k]);
        sides[1][k] = held->frame.whole[k] - patches->moments[k] - sides[0][k];
    }
    const double crossed = patches->moments[0] - (below[1][0] - below[0][0]);
    if (crossed > HOLE_SHARE) {
        return PPIC_OK;
    }
    /* The larger side takes up what the fit has missed. */
    const int less = sides[1][0] < sides[0][0];
    const double share = cell->parts[0].volume;
    if (sides[less][0] <= PPIC_FRACTION_TOLERANCE || sides[less][0] >= share) {
        keep_patch(job, &patches->items[(patches->items[0].sheet == UPPER) == less], cell);
        return PPIC_OK;
    }
    take_other_phase(phase, sides[less], sides[1 - less]);
    place_part(&held->frame, sides[less], sides[less][0], &cell->parts[less]);
    place_part(&held->frame, sides[1 - less], share - sides[less][0], &cell->parts[1 - less]);
    for (int n = 0; n < 2; ++n) {
        const int part = patches->items[n].sheet == UPPER;
        cell->areas[part] = patches->items[n].area;
        find_normal(job, &patches->items[n], cell->normals[part]);
    }
    cell->role = ROLE_PARTED;
    return PPIC_OK;
}

static void view_sheets(const held_cell *held, parted_cell *cell)
{
    ppic_expand_contents(&held->held, cell->middle, cell->half);
    for (int k = 0; k < 3; ++k) {
        double *row = cell->to_sheets.rows[k];
        leave_gradient(&held->frame, held->held.axes[k], row);
        row[3] = -dot(held->held.axes[k], held->held.origin);
    }
}

static void choose_role(const census *job, const cell_patches *patches, parted_cell *cell)
{
    const bool has_moments = carries_moments(job->step);
    const double share = cell->parts[0].volume;
    const double trace = has_moments ? TRACE_WITH_MOMENTS : WISP_FRACTION;
    const bool is_thin = patches->count == 2 && cell->held->held.is_gas == job->of_gas;
    cell->role = share < trace         ? ROLE_TRACE
                 : share > 1.0 - trace ? ROLE_FULL
                 : is_thin             ? ROLE_THIN
                                       : ROLE_BULK;
    memset(cell->normals, 0, sizeof cell->normals);
    cell->dry_side = NOWHERE;
    if (patches->count == 1) {
        keep_patch(job, &patches->items[0], cell);
    }
}

/* Whether the ellipsoid with these moments lies within the cell's bounds. */
static bool is_clear(const cell_frame *frame, const double moments[MOMENTS])
{
    const blob own = ppic_find_blob(moments, &frame->bounds);
    bool is_within = true;
    for (int i = 0; i < 3; ++i) {
        const double room =
            smaller(own.centre[i] - frame->bounds.lo[i], frame->bounds.hi[i] - own.centre[i]);
        is_within = is_within && (is_flat_axis(frame->flat_axes, i) ||
                                  room * room > ELLIPSOID * own.spread[i][i]);
    }
    return is_within;
}

/* Only a box fills its bounds. In any other cell, a corner of a large body may lie within them. */
static ppic_status check_bead(const census *job, parted_cell *cell)
{
    const blob *phase = &cell->parts[0];
    size_t count = 0;
    TRY(job->held->calls->list_faces(job->held, cell->held->stored.number, &count));
    const near_face *faces = job->held->store->buffers.faces.items;
    for (const near_face *face = faces; face < faces + count; ++face) {
        const double *normal = face->normal;
        const double room = dot(face->arms[0], normal) - dot(phase->centre, normal);
        const double by[3] = {dot(phase->spread[0], normal), dot(phase->spread[1], normal),
                              dot(phase->spread[2], normal)};
        if (face->other != NOWHERE && room * room <= ELLIPSOID * dot(by, normal)) {
            cell->is_bead = false;
        }
    }
    return PPIC_OK;
}

static bool is_film(const parted_cell *cell)
{
    return cell->held->held.kind == HOLDS_FILM || cell->parts[0].volume < PARTED_SHARE ||
           ppic_describe_held_cell(cell->held).kind == PPIC_FILM;
}

static ppic_status describe_cell(const census *job, const held_cell *held, parted_cell *cell)
{
    const int32_t number = held->stored.number;
    const cell_patches *patches = patches_of(job->held->store, held);
    cell->held = held;
    cell->volume = job->held->calls->view_cell(job->held, number, cell->centre).volume;

    /* The moments that are carried are truer than those of the fit. */
    const double *phase = held->has_moments ? held->wanted : patches->moments;
    double other[MOMENTS];
    if ((held->has_moments ? held->is_gas : held->held.is_gas) != job->of_gas) {
        take_other_phase(held->frame.whole, phase, other);
        phase = other;
    }
    place_part(&held->frame, phase, share_of(job, number), &cell->parts[0]);
    cell->areas[0] = patches->area;
    view_sheets(held, cell);
    choose_role(job, patches, cell);
    cell->is_bead = cell->role == ROLE_THIN && phase[0] > 0.5 * TRACE_WITH_MOMENTS &&
                    is_clear(&held->frame, phase);
    TRY(cell->is_bead && held->is_owned ? check_bead(job, cell) : PPIC_OK);
    return cell->role == ROLE_BULK && patches->count == 2 && is_film(cell)
               ? split_phase(job, phase, cell)
               : PPIC_OK;
}

ppic_status ppic_find_parts(census *job)
{
    const held_store *store = job->held->store;
    TRY(RESERVE(job->memory->cells, store->mixed_count));
    for (size_t slot = 0; slot < store->mixed_count; ++slot) {
        TRY(describe_cell(job, &store->buffers.cells.items[slot], &job->memory->cells.items[slot]));
    }
    for (size_t slot = 0; slot < store->owned_count; ++slot) {
        const parted_cell *cell = &job->memory->cells.items[slot];
        TRY(ppic_add_node(job, cell->held->stored.number, 1));
        TRY(ppic_add_node(job, cell->held->stored.number, count_parts(cell) - 1));
        if (cell->role == ROLE_PARTED) {
            /* Rounding must not choose between the equal sides of a film through the centre. */
            const bool is_upper = cell->parts[1].volume < (1.0 + 1e-6) * cell->parts[0].volume;
            job->memory->nodes.items[2 * slot + is_upper].is_smaller = true;
        }
    }
    return PPIC_OK;
}

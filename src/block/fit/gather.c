#include "block/fit/gather.h"

#include "block/fit/far_rows.h"
#include "block/fit/reach.h"
#include "reconstruct/fit.h"

#include <stdlib.h>

/* The cells within a radius of a centre, x fastest, as offsets into a strided array. */
typedef struct neighbourhood {
    int count;
    ptrdiff_t offsets[MOST_ROWS];
    int32_t places[MOST_ROWS];
} neighbourhood;

static void list_neighbourhood(const ptrdiff_t stride[3], int radius, neighbourhood *around)
{
    around->count = 0;
    int32_t at[3];
    for (at[2] = -radius; at[2] <= radius; ++at[2]) {
        for (at[1] = -radius; at[1] <= radius; ++at[1]) {
            for (at[0] = -radius; at[0] <= radius; ++at[0]) {
                around->offsets[around->count] = strided_offset(stride, at);
                around->places[around->count++] = stencil_place(at[0], at[1], at[2]);
            }
        }
    }
}

/* The widths round one index of an axis. Cells come row by row, so the last one's often serve. */
typedef struct width_row {
    int32_t index;
    bool is_known;
    double widths[MOST_SPAN], true_width;
} width_row;

/* A cell that is not present takes the centre's width. Widths are nominal along an axis where the
 * grid is uniform; elsewhere that would only cost digits. */
static inline void find_widths(const reconstruction *job, int axis, const int32_t cell[3],
                               int radius, bool is_inside, width_row *row)
{
    const cell_range readable = find_readable(job, cell);
    const int32_t index = cell[axis];
    double *widths = row->widths + MOST_RADIUS;
    for (int n = -radius; n <= radius; ++n) {
        const bool is_read =
            is_inside || (index + n >= readable.lo[axis] && index + n < readable.hi[axis]);
        widths[n] = width_at(job, axis, is_read ? index + n : index);
    }
    row->index = index;
    row->is_known = is_inside;
    row->true_width = widths[0];
    const double own = nominal_width(widths[0]);
    if (nominal_width(widths[-1]) == own && nominal_width(widths[1]) == own) {
        for (int n = -radius; n <= radius; ++n) {
            widths[n] = abs(n) <= 1 ? own : nominal_width(widths[n]);
        }
    }
}

static inline void gather_taper(const reconstruction *job, const int32_t cell[3], ring_batch *rings,
                                int lane)
{
    double taper[2];
    rings->has_rings = taper_at(job, cell, taper) != NULL;
    for (int i = 0; rings->has_rings && i < 2; ++i) {
        rings->tapers[i][lane] = taper[i];
    }
}

static void level_flat_lane(box_batch *batch, int lane)
{
    double widths[3];
    for (int axis = 0; axis < 3; ++axis) {
        widths[axis] = batch->widths[axis][MOST_RADIUS][lane];
    }
    level_flat_widths(batch->flat_axes, widths);
    for (unsigned axis = 0; axis < 3; ++axis) {
        for (int n = 0; has_axis(batch->flat_axes, axis) && n < MOST_SPAN; ++n) {
            batch->widths[axis][n][lane] = batch->true_widths[axis][lane] = widths[axis];
        }
    }
}

/* What stays the same from cell to cell: the offsets of the 27 nearest fractions. */
typedef struct near_offsets {
    neighbourhood fractions;
    bool has_left_out[BATCH_CELLS];
    width_row rows[3];
} near_offsets;

static void list_near_offsets(const reconstruction *job, near_offsets *near)
{
    list_neighbourhood(job->fraction->stride, 1, &near->fractions);
    memset(near->has_left_out, 0, sizeof near->has_left_out);
    memset(near->rows, 0, sizeof near->rows);
}

/* Adds a cell to the batch, with the widths of `radius` layers and the fractions of one. */
static inline void gather_box(const reconstruction *job, near_offsets *near, const int32_t cell[3],
                              int radius, box_batch *batch)
{
    const int lane = batch->count++;
    const bool is_inside = is_surrounded(job, cell, radius);
    for (int axis = 0; axis < 3; ++axis) {
        width_row *row = &near->rows[axis];
        if (!row->is_known || !is_inside || row->index != cell[axis]) {
            find_widths(job, axis, cell, radius, is_inside, row);
        }
        for (int n = MOST_RADIUS - radius; n <= MOST_RADIUS + radius; ++n) {
            batch->widths[axis][n][lane] = row->widths[n];
        }
        batch->true_widths[axis][lane] = row->true_width;
    }
    if (batch->flat_axes != 0U) {
        level_flat_lane(batch, lane);
    }
    gather_taper(job, cell, &batch->rings, lane);
    batch->results[lane] = covered_interface(job->store, cell);
    const double *fraction = field_at(job->fraction, cell);
    const int first = first_near_cell(batch);
    if (is_inside && job->grid->solid.data == NULL && !near->has_left_out[lane]) {
        const ptrdiff_t along_x = job->fraction->stride[0];
        for (int layer = first; layer < NEAR_CELLS - first; layer += LAYER_CELLS) {
            for (int n = 0; n < LAYER_CELLS; n += 3) {
                const double *row = fraction + near->fractions.offsets[layer + n + 1];
                batch->fractions[layer + n][lane] = row[-along_x];
                batch->fractions[layer + n + 1][lane] = row[0];
                batch->fractions[layer + n + 2][lane] = row[along_x];
            }
        }
        return;
    }
    near->has_left_out[lane] = !is_inside;
    const cell_reach reach = ppic_find_reach(job, cell, 1);
    for (int n = first; n < NEAR_CELLS - first; ++n) {
        const bool is_left_out = !is_reached(&reach, near->fractions.places[n]);
        batch->left_out[n][lane] = is_left_out ? 1.0 : 0.0;
        batch->fractions[n][lane] = fraction[is_left_out ? 0 : near->fractions.offsets[n]];
    }
}

void ppic_find_listed_planes(const reconstruction *job, const cell_list *cells)
{
    near_offsets near;
    list_near_offsets(job, &near);
    box_batch batch = {.is_flat = job->grid->flat[2], .flat_axes = find_flat_axes(job->grid)};
    for (size_t n = 0; n < cells->count; ++n) {
        gather_box(job, &near, listed_cell(cells, n), 1, &batch);
        if (batch.count == BATCH_CELLS || n + 1 == cells->count) {
            SELECT_KERNEL(ppic_find_box_planes)(&batch);
            batch.count = 0;
        }
    }
}

void ppic_settle_listed_planes(const reconstruction *job, const cell_list *cells)
{
    for (size_t n = 0; n < cells->count; ++n) {
        const int32_t *cell = listed_cell(cells, n);
        double widths[3];
        double taper[2];
        widths_at(job, cell, widths);
        ppic_settle_plane(widths, find_flat_axes(job->grid), taper_at(job, cell, taper),
                          *field_at(job->fraction, cell),
                          &covered_interface(job->store, cell)->plane);
    }
}

/* Marks a slot whose cell has no part in this pass: it is solid, or no longer mixed. */
enum { UNUSED_SLOT = 0x80, ALL_TILTS = 7 };

/* A wisp's plane leans into a corner, whatever the interface does. It gets no bit, and no say. */
static uint8_t find_tilts(const double widths[3], unsigned flat_axes, double fraction,
                          const double normal[3])
{
    if (is_nearly_pure(fraction) && ppic_is_corner_plane(widths, flat_axes, fraction, normal)) {
        return 0;
    }
    return (uint8_t)((normal[0] != 0.0 ? 1U : 0U) | (normal[1] != 0.0 ? 2U : 0U) |
                     (normal[2] != 0.0 ? 4U : 0U));
}

void ppic_measure_patches(const reconstruction *job, const cell_list *cells, bool is_refit)
{
    const size_t size = is_refit ? sizeof(box_sample) : sizeof(box_polygon);
    const fit_method *method = WIDE(ppic_find_method)(job->settings.method);
    const unsigned flat_axes = find_flat_axes(job->grid);
    patch_batch batch = {0};
    for (size_t n = 0; n < cells->count; ++n) {
        const int32_t *cell = listed_cell(cells, n);
        const size_t slot = (size_t)*index_entry(job->store, cell) - 1;
        const ppic_interface *interface = slot_interface(job->store, slot);
        const int lane = batch.count++;
        double widths[3];
        widths_at(job, cell, widths);
        ppic_plane plane = interface->plane;
        ppic_drop_flat_parts(flat_axes, plane.normal);
        for (int axis = 0; axis < 3; ++axis) {
            batch.widths[axis][lane] = nominal_width(widths[axis]);
            batch.normals[axis][lane] = plane.normal[axis];
        }
        batch.fractions[lane] = *field_at(job->fraction, cell);
        batch.surfaces[lane] = &interface->surface;
        batch.results[lane] = (char *)job->patches + slot * size;
        gather_taper(job, cell, &batch.rings, lane);
        job->tilts[slot] = find_tilts(widths, flat_axes, batch.fractions[lane], plane.normal);
        batch.says[lane] = job->tilts[slot] != 0U ? method->weigh(batch.fractions[lane]) : 0.0;
        if (batch.count == BATCH_CELLS || n + 1 == cells->count) {
            (is_refit ? SELECT_KERNEL(ppic_sample_box_patches)
                      : SELECT_KERNEL(ppic_measure_box_polygons))(&batch);
            batch.count = 0;
        }
    }
}

static void keep_row(fit_batch *batch, int lane, int32_t n, bool is_kept, int32_t *kept)
{
    batch->row_slots[*kept][lane] = batch->row_slots[n][lane];
    batch->row_places[*kept][lane] = batch->row_places[n][lane];
    *kept += is_kept;
}

/* Writes the row in any case, since a branch could not be predicted. Returns whether it counts. */
static inline bool add_row(fit_batch *batch, int lane, ptrdiff_t row, int32_t entry, int32_t place)
{
    batch->row_slots[row][lane] = entry - 1;
    batch->row_places[row][lane] = place;
    return entry != 0;
}

static void gather_rows(const reconstruction *job, const int32_t cell[3],
                        const neighbourhood *around, int radius, fit_batch *batch, int lane)
{
    const int32_t *entry = index_entry(job->store, cell);
    const bool is_open = is_surrounded(job, cell, radius) && job->grid->solid.data == NULL;
    batch->row_slots[0][lane] = *entry - 1;
    batch->row_places[0][lane] = stencil_place(0, 0, 0);
    const int neighbours = is_open ? around->count : 0;
    ptrdiff_t count = 1;
    UNROLLED
    for (int n = 0; n < neighbours; ++n) {
        count += add_row(batch, lane, count, entry[around->offsets[n]], around->places[n]);
    }
    if (!is_open) {
        const cell_reach reach = ppic_find_reach(job, cell, radius);
        for (int n = 0; n < around->count; ++n) {
            if (is_reached(&reach, around->places[n])) {
                count += add_row(batch, lane, count, entry[around->offsets[n]], around->places[n]);
            }
        }
    }
    batch->row_counts[lane] = (int32_t)count;
}

static bool runs_along(const fit_batch *batch, int lane, int axis)
{
    const int32_t centre = stencil_place(0, 0, 0);
    const int32_t step = 1 << (PLACE_BITS * axis);
    for (int32_t n = 0; n < batch->row_counts[lane]; ++n) {
        if (batch->row_places[n][lane] == centre - step ||
            batch->row_places[n][lane] == centre + step) {
            return true;
        }
    }
    return false;
}

/* An interface that runs on along an axis without tilting, as in 2D, is fitted by a cylinder, to
 * one layer of cells. With all the layers, the uneven weights would turn some of the misfit into a
 * curvature along the axis. */
static void select_rows(const reconstruction *job, const int32_t cell[3], bool has_unused_slots,
                        fit_batch *batch, int lane)
{
    unsigned tilts = job->tilts[batch->row_slots[0][lane]];
    int32_t kept = tilts == ALL_TILTS && !has_unused_slots ? batch->row_counts[lane] : 0;
    for (int32_t n = kept; n < batch->row_counts[lane]; ++n) {
        const unsigned own = job->tilts[batch->row_slots[n][lane]];
        tilts |= own;
        keep_row(batch, lane, n, own != UNUSED_SLOT, &kept);
    }
    batch->row_counts[lane] = kept;
    const int32_t rows = kept;
    tilts |= ppic_gather_contacts(job, cell, batch, lane);
    for (int axis = 0; axis < 3; ++axis) {
        const bool straight = (tilts >> (unsigned)axis & 1U) == 0U && runs_along(batch, lane, axis);
        batch->straight[axis][lane] = straight ? 1.0 : 0.0;
        kept = 0;
        for (int32_t n = 0; straight && n < batch->row_counts[lane]; ++n) {
            keep_row(batch, lane, n,
                     place_position(batch->row_places[n][lane], axis) == MOST_RADIUS, &kept);
        }
        batch->row_counts[lane] = straight ? kept : batch->row_counts[lane];
    }
    if (batch->contact_counts[lane] > 0 && batch->row_counts[lane] < rows) {
        ppic_gather_contacts(job, cell, batch, lane);
    }
}

/* The cells round a centre, without it, as offsets into the store's index. Where z is flat,
 * select_rows keeps one layer, and one cell of the next shows it that the interface runs on. */
static void list_neighbours(const reconstruction *job, int radius, neighbourhood *around)
{
    ptrdiff_t stride[3];
    for (int axis = 0; axis < 3; ++axis) {
        stride[axis] = job->grid->flat[axis] ? 0 : job->store->stride[axis];
    }
    list_neighbourhood(stride, radius, around);
    int kept = 0;
    for (int n = 0; n < around->count; ++n) {
        const int32_t place = around->places[n];
        const bool is_read = !job->grid->flat[2] || place_position(place, 2) == MOST_RADIUS ||
                             place == stencil_place(0, 0, 1);
        around->offsets[kept] = around->offsets[n];
        around->places[kept] = place;
        kept += is_read && place != stencil_place(0, 0, 0);
    }
    around->count = kept;
}

static void pad_rows(fit_batch *batch)
{
    int32_t counts[BATCH_CELLS];
    int32_t most = 0;
    for (int lane = 0; lane < BATCH_CELLS; ++lane) {
        counts[lane] = lane < batch->boxes.count ? batch->row_counts[lane] : 0;
        most = counts[lane] > most ? counts[lane] : most;
    }
    const int32_t stand_in = batch->row_slots[0][0];
    const int32_t centre = stencil_place(0, 0, 0);
    for (int32_t n = 0; n < most; ++n) {
        /* Arithmetic, where a choice would become a branch. */
        ROLLED
        for (int lane = 0; lane < BATCH_CELLS; ++lane) {
            const int32_t is_past = -(int32_t)(n >= counts[lane]);
            batch->row_slots[n][lane] += (stand_in - batch->row_slots[n][lane]) & is_past;
            batch->row_places[n][lane] += (centre - batch->row_places[n][lane]) & is_past;
        }
    }
}

typedef struct pass_offsets {
    near_offsets near;
    neighbourhood around;
    bool has_unused_slots;
    bool may_be_one_sided; /* The fit reads one layer, and may find an edge or a solid in it. */
} pass_offsets;

static void add_lane(const reconstruction *job, pass_offsets *pass, const int32_t cell[3],
                     fit_batch *batch)
{
    const int lane = batch->boxes.count;
    const bool may_reach =
        pass->may_be_one_sided && (job->grid->solid.data != NULL || !is_surrounded(job, cell, 1));
    gather_rows(job, cell, &pass->around, batch->radius, batch, lane);
    batch->roughness[lane] = &job->store->memory.roughness.items[batch->row_slots[0][lane]];
    for (int axis = 0; pass->may_be_one_sided && axis < 3; ++axis) {
        batch->boxes.widths[axis][0][lane] = batch->boxes.widths[axis][MOST_SPAN - 1][lane] =
            nominal_width(width_at(job, axis, cell[axis]));
    }
    if (may_reach) {
        ppic_reach_inwards(job, cell, batch, lane);
    }
    select_rows(job, cell, pass->has_unused_slots, batch, lane);
    batch->read_counts[lane] = batch->row_counts[lane];
    /* Beside a contact line the first pass stands: a cubic would absorb the angle. */
    if (!batch->is_refit || batch->contact_counts[lane] == 0) {
        gather_box(job, &pass->near, cell, batch->radius, &batch->boxes);
    }
    if (may_reach && batch->contact_counts[lane] == 0) {
        ppic_infer_far_rows(job, cell, batch, lane);
    }
}

void ppic_fit_measured(const reconstruction *job, const cell_list *cells, bool is_refit,
                       bool has_unused_slots)
{
    fit_batch batch = {.method = job->settings.method, .is_refit = is_refit};
    batch.radius = is_refit ? job->settings.refit_radius : job->settings.fit_radius;
    batch.layout_radius = batch.radius;
    batch.patches = job->patches;
    batch.boxes.is_flat = job->grid->flat[2];
    batch.boxes.flat_axes = find_flat_axes(job->grid);
    void (*const fit_boxes)(const fit_batch *) =
        cells->count == 1 ? SELECT_NARROW_KERNEL(ppic_fit_boxes) : SELECT_KERNEL(ppic_fit_boxes);
    pass_offsets pass;
    pass.has_unused_slots = has_unused_slots;
    pass.may_be_one_sided = batch.radius == 1 && !is_refit &&
                            (job->grid->boundary != NULL || job->grid->solid.data != NULL);
    list_near_offsets(job, &pass.near);
    list_neighbours(job, batch.radius, &pass.around);
    for (size_t n = 0; n < cells->count; ++n) {
        const int32_t *cell = listed_cell(cells, n);
        if (!is_refit || is_worth_refitting(covered_interface(job->store, cell))) {
            add_lane(job, &pass, cell, &batch);
        }
        if (batch.boxes.count == BATCH_CELLS || n + 1 == cells->count) {
            pad_rows(&batch);
            fit_boxes(&batch);
            batch.boxes.count = 0;
            batch.layout_radius = batch.radius;
        }
    }
}

static void run_pass(const reconstruction *job, const cell_list *sources, const cell_list *cells,
                     bool is_refit)
{
    memset(job->tilts, UNUSED_SLOT, job->store->cells.count);
    ppic_measure_patches(job, sources, is_refit);
    ppic_fit_measured(job, cells, is_refit, sources->count < job->store->cells.count);
}

void ppic_refit_listed(const reconstruction *job, const cell_list *fitted, const cell_list *cells)
{
    if (cells->count > 0) {
        run_pass(job, fitted, cells, true);
    }
}

void ppic_complete_listed(const reconstruction *job, const cell_list *with_planes,
                          const cell_list *fitted, const cell_list *cells)
{
    if (job->settings.fit_radius == 0) {
        for (size_t n = 0; n < cells->count; ++n) {
            ppic_interface *interface = covered_interface(job->store, listed_cell(cells, n));
            ppic_flatten_interface(interface, &interface->plane, false);
        }
    } else if (cells->count > 0) {
        run_pass(job, with_planes, fitted, false);
        if (job->settings.refit_radius > 0) {
            ppic_refit_listed(job, fitted, cells);
        }
    }
}

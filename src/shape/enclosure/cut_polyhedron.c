/* A polyhedron, convex or not, is itself a signed sum of the columns under its faces. Two columns
 * share what lies under the lower roof. */
#include "shape/enclosure/cut.h"

#include "geometry/cells.h"
#include "shape/enclosure/columns.h"

/* The most of a cell that is put down to rounding, however little of its box it fills. */
#define LOOSEST_ROUNDING 1e-10

/* A face whose shadow is a smaller share of the box's floor is upright, and has nothing under it.
 */
#define LEAST_SHADOW 1e-20

/* The triangles of a polyhedron that are held at once: all of a hexahedron's. */
enum { LID_BATCH = 24 };

/* A triangle of a polyhedron's boundary, in the unit box. */
typedef struct lid {
    double corners[3][3];
    ppic_box box;
    double slopes[2];
    double sign; /* 1 if it faces up, and -1 if down. */
} lid;

typedef struct lid_batch {
    column_sums sums;
    lid lids[LID_BATCH];
    int count;
} lid_batch;

/* The part of a roof straight above or below a lid, in one of the pair or as it was. */
static const roof *trim_to_lid(const roof *from, const lid *by, roof pair[2])
{
    for (int side = 0, last = 2; side < 3; last = side++) {
        const double *start = by->corners[last], *end = by->corners[side];
        const double outward[2] = {by->sign * (end[1] - start[1]), by->sign * (start[0] - end[0])};
        double heights[MAX_ROOF_CORNERS], lowest = DBL_MAX, highest = 0.0;
        for (int k = 0; k < from->count; ++k) {
            heights[k] = outward[0] * (from->corners[k][0] - start[0]) +
                         outward[1] * (from->corners[k][1] - start[1]);
            lowest = smaller(lowest, heights[k]);
            highest = larger(highest, heights[k]);
        }
        if (lowest >= 0.0) {
            return NULL;
        }
        if (highest > 0.0) {
            roof *to = from == pair ? pair + 1 : pair;
            trim_roof(from, heights, to);
            from = to;
        }
    }
    return from;
}

/* Adds what lies under both: all under the lid, but where the roof is lower, what is under that. */
static void add_common_part(column_sums *sums, const roof *next, const lid *by)
{
    roof pair[2], on_lid;
    const roof *part = trim_to_lid(next, by, pair);
    if (part == NULL || part->count < 3) {
        return;
    }
    double heights[MAX_ROOF_CORNERS], lowest = 0.0, highest = 0.0;
    on_lid.count = part->count;
    for (int k = 0; k < on_lid.count; ++k) {
        const double *p = part->corners[k], *base = by->corners[0];
        const double z =
            base[2] + by->slopes[0] * (p[0] - base[0]) + by->slopes[1] * (p[1] - base[1]);
        memcpy(on_lid.corners[k], p, sizeof on_lid.corners[k]);
        on_lid.corners[k][2] = clamp(z, by->box.lo[2], by->box.hi[2]);
        heights[k] = p[2] - on_lid.corners[k][2];
        lowest = smaller(lowest, heights[k]);
        highest = larger(highest, heights[k]);
    }
    add_roof(sums, highest > 0.0 ? &on_lid : part, by->sign);
    if (highest > 0.0 && lowest < 0.0) {
        roof *lower = part == pair ? pair + 1 : pair;
        trim_roof(part, heights, lower);
        add_roof(sums, lower, by->sign);
        trim_roof(&on_lid, heights, lower);
        add_roof(sums, lower, -by->sign);
    }
}

static void take_in_polyhedron(const roof *next, void *context)
{
    lid_batch *batch = context;
    ppic_box column = make_empty_box();
    for (int k = 0; k < next->count; ++k) {
        widen_box(&column, next->corners[k]);
    }
    column.lo[2] = -1.0;
    column.hi[2] = 2.0;
    for (int n = 0; n < batch->count; ++n) {
        if (do_boxes_meet(&column, &batch->lids[n].box)) {
            add_common_part(&batch->sums, next, &batch->lids[n]);
        }
    }
}

/* False if there were no more. Those that are upright or lie on the floor are left out. */
static bool gather_lids(triangle_walk *walk, lid_batch *batch)
{
    batch->count = 0;
    while (batch->count < LID_BATCH && next_triangle(walk, batch->lids[batch->count].corners)) {
        lid *next = &batch->lids[batch->count];
        next->box = make_empty_box();
        for (int k = 0; k < 3; ++k) {
            for (int axis = 0; axis < 3; ++axis) {
                next->corners[k][axis] /= batch->sums.widths[axis];
            }
            widen_box(&next->box, next->corners[k]);
        }
        double normal[3];
        find_triangle_normal(next->corners[0], next->corners[1], next->corners[2], normal);
        if (fabs(normal[2]) > LEAST_SHADOW && next->box.hi[2] > 0.0) {
            next->slopes[0] = -normal[0] / normal[2];
            next->slopes[1] = -normal[1] / normal[2];
            next->sign = copysign(1.0, normal[2]);
            ++batch->count;
        }
    }
    return batch->count > 0;
}

static void sum_polyhedron(const ppic_enclosure *enclosure, const ppic_polyhedron *cell,
                           const ppic_box *bounds, bool of_gas, column_sums *sums)
{
    lid_batch batch;
    batch.sums = *sums;
    const roof_taker taker = {take_in_polyhedron, &batch};
    for (triangle_walk walk = start_triangle_walk(cell, bounds->lo); gather_lids(&walk, &batch);) {
        const int boxes = list_roofs(enclosure, bounds, false, &taker, &batch.sums.status) - of_gas;
        for (int n = 0; n < batch.count && boxes != 0; ++n) {
            roof whole;
            whole.count = 3;
            memcpy(whole.corners, batch.lids[n].corners, sizeof batch.lids[n].corners);
            add_roof(&batch.sums, &whole, boxes);
        }
    }
    *sums = batch.sums;
}

ppic_status ppic_cut_polyhedron_share(const ppic_enclosure *enclosure, const ppic_polyhedron *cell,
                                      const ppic_box *bounds, double volume, double *share)
{
    const double ratio = measure_box_volume(bounds) / volume;
    /* Its box has the same share, if that is pure or the cell fills it. */
    if (fabs(ratio - 1.0) <= FEW_ROUNDINGS || ppic_look_up_box(enclosure, bounds) != NEAR_SURFACE) {
        return ppic_cut_box_share(enclosure, bounds, PPIC_NO_AXIS, share);
    }
    column_sums sums = start_sums(bounds, bounds->lo, false);
    sum_polyhedron(enclosure, cell, bounds, false, &sums);
    TRY(sums.status);
    *share = settle(ratio * sums.of[0], smaller(ratio * ROOF_ROUNDING, LOOSEST_ROUNDING));
    return PPIC_OK;
}

ppic_status ppic_cut_polyhedron_moments(const ppic_enclosure *enclosure,
                                        const ppic_polyhedron *cell, const ppic_box *bounds,
                                        const double centre[3], bool of_gas,
                                        double moments[MOMENTS])
{
    column_sums sums = start_sums(bounds, centre, true);
    sum_polyhedron(enclosure, cell, bounds, of_gas, &sums);
    return hand_over(&sums, of_gas, measure_box_volume(bounds), moments);
}

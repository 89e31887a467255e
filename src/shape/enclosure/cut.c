/* Integrates the columns under an enclosure's roofs. A polyhedron is itself a signed sum of the
 * columns under its faces, convex or not, and two columns share what lies under the lower roof. */
#include "shape/enclosure/cut.h"

#include "geometry/cells.h"
#include "geometry/ring.h"
#include "shape/enclosure/roofs.h"

/* What is left where whole roofs cancel, as a share of the box, and the most that is put down to
 * it. */
#define ROOF_ROUNDING (2.0 * CUT_ROUNDING)
#define LOOSEST_ROUNDING 1e-10

/* A face whose shadow is a smaller share of the box's floor is upright, and has nothing under it.
 */
#define LEAST_SHADOW 1e-20

/* The triangles of a polyhedron that are held at once: all of a hexahedron's. */
enum { LID_BATCH = 24 };

/* Means over the box. With `wants_moments` false, only the first is found. */
typedef struct column_sums {
    bool wants_moments;
    double origin[3], widths[3]; /* Of the box, from the point that moments are taken about. */
    double taper[2];             /* In a ring, a point weighs 1 + taper . (point - 1/2). */
    double of[MOMENTS];
} column_sums;

static void add_column(column_sums *sums, const double top[3], double weight)
{
    weight *= top[2] * (1.0 + sums->taper[0] * (top[0] - 0.5) + sums->taper[1] * (top[1] - 0.5));
    const double height = top[2] * sums->widths[2];
    const double middle[3] = {sums->origin[0] + top[0] * sums->widths[0],
                              sums->origin[1] + top[1] * sums->widths[1],
                              sums->origin[2] + 0.5 * height};
    sums->of[0] += weight;
    for (int i = 0; i < 3; ++i) {
        sums->of[FIRST_MOMENT + i] += weight * middle[i];
        for (int j = 0; j <= i; ++j) {
            sums->of[second_moment(i, j)] += weight * middle[i] * middle[j];
        }
    }
    sums->of[second_moment(2, 2)] += weight * height * height / 12.0;
}

/* A column's moments are cubic in x and y, for which this rule of four points is exact. */
static void add_prism(column_sums *sums, const double *const corners[3], double area)
{
    double centroid[3];
    for (int i = 0; i < 3; ++i) {
        centroid[i] = (corners[0][i] + corners[1][i] + corners[2][i]) / 3.0;
    }
    add_column(sums, centroid, -27.0 / 48.0 * area);
    for (int k = 0; k < 3; ++k) {
        double point[3];
        for (int i = 0; i < 3; ++i) {
            point[i] = 0.6 * centroid[i] + 0.4 * corners[k][i];
        }
        add_column(sums, point, 25.0 / 48.0 * area);
    }
}

static void add_roof(column_sums *sums, const roof *over, double sign)
{
    double sixfold = 0.0;
    for (int k = 2; k < over->count; ++k) {
        const double *const p[3] = {over->corners[0], over->corners[k - 1], over->corners[k]};
        const double twice_area =
            (p[1][0] - p[0][0]) * (p[2][1] - p[0][1]) - (p[2][0] - p[0][0]) * (p[1][1] - p[0][1]);
        if (sums->wants_moments) {
            add_prism(sums, p, 0.5 * sign * twice_area);
        } else {
            sixfold += twice_area * (p[0][2] + p[1][2] + p[2][2]);
        }
    }
    sums->of[0] += sign * sixfold / 6.0;
}

static const roof whole_top = {{{0.0, 0.0, 1.0}, {1.0, 0.0, 1.0}, {1.0, 1.0, 1.0}, {0.0, 1.0, 1.0}},
                               4};

static column_sums start_sums(const ppic_box *box, const double centre[3], bool wants_moments)
{
    column_sums sums = {.wants_moments = wants_moments};
    subtract(box->lo, centre, sums.origin);
    subtract(box->hi, box->lo, sums.widths);
    return sums;
}

/* The gas is the whole cell, less the liquid. This takes the sums of minus the gas to the gas's. */
static void hand_over(const column_sums *sums, bool of_gas, double scale, double moments[MOMENTS])
{
    for (int k = 0; k < MOMENTS; ++k) {
        moments[k] = (of_gas ? -scale : scale) * sums->of[k];
    }
}

static double settle(double share, double rounding)
{
    if (share <= rounding) {
        return 0.0;
    }
    return share >= 1.0 - rounding ? 1.0 : share;
}

static void take_in_box(const roof *next, void *context)
{
    add_roof(context, next, 1.0);
}

/* A ring reads the plane z = 0 from above, unless the whole enclosure lies below it. */
static ppic_box find_read_box(const ppic_enclosure *enclosure, const ppic_box *box,
                              int64_t axisymmetry)
{
    ppic_box read = *box;
    if (axisymmetry != PPIC_NO_AXIS) {
        const int radial = radial_axis(axisymmetry);
        read.lo[radial] = larger(read.lo[radial], 0.0);
        read.lo[2] = read.hi[2] = enclosure->bounds.hi[2] > 0.0 ? 0.0 : -DBL_MIN;
    }
    return read;
}

static column_sums sum_box(const ppic_enclosure *enclosure, const ppic_box *box,
                           int64_t axisymmetry, bool wants_moments, bool of_gas)
{
    const bool is_ring = axisymmetry != PPIC_NO_AXIS;
    const ppic_box read = find_read_box(enclosure, box, axisymmetry);
    double centre[3];
    find_box_centre(box, centre);
    column_sums sums = start_sums(box, centre, wants_moments || is_ring);
    if (is_ring) {
        const int r = radial_axis(axisymmetry);
        sums.origin[r] = read.lo[r] - centre[r];
        sums.widths[r] = read.hi[r] - read.lo[r];
        sums.taper[r] = 2.0 * sums.widths[r] / (read.lo[r] + read.hi[r]);
    }
    const roof_taker taker = {take_in_box, &sums};
    const int boxes = ppic_list_roofs(enclosure, &read, is_ring, &taker) - of_gas;
    if (boxes != 0) {
        add_roof(&sums, &whole_top, boxes);
    }
    return sums;
}

double ppic_cut_box_share(const ppic_enclosure *enclosure, const ppic_box *box, int64_t axisymmetry)
{
    const ppic_box read = find_read_box(enclosure, box, axisymmetry);
    const int kind = ppic_look_up_box(enclosure, &read);
    if (kind != NEAR_SURFACE) {
        return kind == ALL_INSIDE;
    }
    return settle(sum_box(enclosure, box, axisymmetry, false, false).of[0], ROOF_ROUNDING);
}

void ppic_cut_box_moments(const ppic_enclosure *enclosure, const ppic_box *box, int64_t axisymmetry,
                          bool of_gas, double moments[MOMENTS])
{
    const column_sums sums = sum_box(enclosure, box, axisymmetry, true, of_gas);
    hand_over(&sums, of_gas, 1.0, moments);
}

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
    if (part == NULL) {
        return;
    }
    double heights[MAX_ROOF_CORNERS], lowest = 0.0, highest = 0.0;
    on_lid.count = part->count;
    for (int k = 0; k < part->count; ++k) {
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
        const int boxes = ppic_list_roofs(enclosure, bounds, false, &taker) - of_gas;
        for (int n = 0; n < batch.count && boxes != 0; ++n) {
            roof whole;
            whole.count = 3;
            memcpy(whole.corners, batch.lids[n].corners, sizeof batch.lids[n].corners);
            add_roof(&batch.sums, &whole, boxes);
        }
    }
    *sums = batch.sums;
}

double ppic_cut_polyhedron_share(const ppic_enclosure *enclosure, const ppic_polyhedron *cell,
                                 const ppic_box *bounds, double volume)
{
    const int kind = ppic_look_up_box(enclosure, bounds);
    if (kind != NEAR_SURFACE) {
        return kind == ALL_INSIDE;
    }
    column_sums sums = start_sums(bounds, bounds->lo, false);
    sum_polyhedron(enclosure, cell, bounds, false, &sums);
    const double ratio = measure_box_volume(bounds) / volume;
    return settle(ratio * sums.of[0], smaller(ratio * ROOF_ROUNDING, LOOSEST_ROUNDING));
}

void ppic_cut_polyhedron_moments(const ppic_enclosure *enclosure, const ppic_polyhedron *cell,
                                 const ppic_box *bounds, const double centre[3], bool of_gas,
                                 double moments[MOMENTS])
{
    column_sums sums = start_sums(bounds, centre, true);
    sum_polyhedron(enclosure, cell, bounds, of_gas, &sums);
    hand_over(&sums, of_gas, measure_box_volume(bounds), moments);
}

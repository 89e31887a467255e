/* Go from a point of the box up to its top, along y to that face's edge, and along x to the high
 * corner. The point's winding number is the corner's, plus the exits on those three legs:
 *
 *     w(x, y, z) = w(corner) + exits along the edge + exits across the top + exits on the way up.
 *
 * Each exit is shared by all points under one roof: a rectangle of the top, a trapezium of it, or
 * a piece of a panel. Coordinates are taken from that corner, so section.h decides every tie. */
#include "shape/enclosure/roofs.h"

typedef struct roofing {
    double widths[3];
    const roof_taker *taker;
} roofing;

/* Trims to one side of the plane where a coordinate is `bound`. Returns the one of the two roofs
 * that holds the result. */
static roof *trim_at(roof pair[2], roof *from, int axis, double bound, double side)
{
    double heights[MAX_ROOF_CORNERS], highest = 0.0;
    for (int k = 0; k < from->count; ++k) {
        heights[k] = side * (from->corners[k][axis] - bound);
        highest = larger(highest, heights[k]);
    }
    if (highest == 0.0) {
        return from;
    }
    roof *to = from == pair ? pair + 1 : pair;
    trim_roof(from, heights, to);
    return to;
}

static double scale_to_box(const roofing *job, int axis, double x)
{
    return 1.0 + clamp(x, -job->widths[axis], 0.0) / job->widths[axis];
}

static void add_piece(const roofing *job, double corners[3][3])
{
    roof pair[2], *piece = pair;
    memcpy(piece->corners, corners, 3 * sizeof *corners);
    piece->count = 3;
    /* The top is first, so that it is cut at the ends of the section. */
    for (int axis = 2; axis >= 0 && piece->count > 2; --axis) {
        piece = trim_at(pair, piece, axis, 0.0, 1.0);
        piece = trim_at(pair, piece, axis, -job->widths[axis], -1.0);
    }
    if (piece->count > 2) {
        for (int k = 0; k < piece->count; ++k) {
            for (int axis = 0; axis < 3; ++axis) {
                piece->corners[k][axis] = scale_to_box(job, axis, piece->corners[k][axis]);
            }
        }
        job->taker->take(piece, job->taker->context);
    }
}

/* The part of the top between a segment in it and its low side in y. */
static void add_trapezium(const roofing *job, double ends[2][3])
{
    roof top;
    top.count = 4;
    for (int k = 0; k < 2; ++k) {
        top.corners[k][0] = top.corners[3 - k][0] = scale_to_box(job, 0, ends[k][0]);
        top.corners[k][1] = scale_to_box(job, 1, ends[k][1]);
        top.corners[3 - k][1] = 0.0;
        top.corners[k][2] = top.corners[3 - k][2] = 1.0;
    }
    if (top.corners[0][0] != top.corners[1][0]) {
        job->taker->take(&top, job->taker->context);
    }
}

/* False if nothing is left. */
static bool trim_segment(double ends[2][3], int axis, double bound, double side)
{
    const double heights[2] = {side * (ends[0][axis] - bound), side * (ends[1][axis] - bound)};
    const int high = heights[1] > 0.0;
    if ((heights[0] > 0.0) == (heights[1] > 0.0)) {
        return high == 0;
    }
    find_crossing(ends[1 - high], ends[high], heights[1 - high], heights[high], ends[high]);
    return true;
}

static void add_section(const roofing *job, double ends[2][3])
{
    double x = 0.0;
    const int sign = pierce_section(ends, &x);
    if (sign != 0 && x <= 0.0) {
        double edge[2][3] = {{-job->widths[0], 0.0, 0.0}, {-job->widths[0], 0.0, 0.0}};
        edge[sign < 0][0] = x;
        add_trapezium(job, edge);
    }
    if (trim_segment(ends, 1, 0.0, 1.0) && trim_segment(ends, 1, -job->widths[1], -1.0) &&
        trim_segment(ends, 0, 0.0, 1.0) && trim_segment(ends, 0, -job->widths[0], -1.0)) {
        add_trapezium(job, ends);
    }
}

int ppic_list_roofs(const ppic_enclosure *enclosure, const ppic_box *box, bool is_section,
                    const roof_taker *taker)
{
    const panel_tree *tree = &enclosure->tree;
    roofing job = {.taker = taker};
    subtract(box->hi, box->lo, job.widths);
    int32_t place = 0;
    for (const panel_node *leaf; (leaf = next_leaf(tree, box, &place)) != NULL;) {
        for (int32_t n = leaf->first; n < leaf->first + leaf->count; ++n) {
            const ppic_box bounds = bound_panels(&tree->panels.items[n], 1);
            if (!do_boxes_meet(&bounds, box)) {
                continue;
            }
            double corners[3][3], ends[2][3];
            view_panel_from(&tree->panels.items[n], box->hi, corners);
            if (find_section(corners, ends)) {
                add_section(&job, ends);
            }
            if (!is_section) {
                add_piece(&job, corners);
            }
        }
    }
    return ppic_find_winding(enclosure, box->hi);
}

/* A polygon is about the centre of its face, with x along the face's axis and y along the face:
 *
 *        2 .--------. 1
 *         /         |
 *      3 |          |   the face. 2 and 5 are the traces of its ends,
 *      4 |          |   and 3 and 4 the plateau, or both the apex.
 *         \         |
 *        5 '--------' 0
 */
#include "block/flux/ring_flux.h"

#include "clip/ring_cut.h"
#include "geometry/paraboloid.h"

/* A cut by a line leaves at most three corners for every two, and a cell has four sides. */
enum { FLUX_CORNERS = 6, MOST_CORNERS = 32 };

/* Of the back's size. The narrowest that holds the flux is used, since it overlaps others least. */
static const double BACK_SIZES[] = {0.0, 0.25, 0.5, 0.75, 0.9, 1.0};

typedef struct meridian_polygon {
    double corners[MOST_CORNERS][2];
    int count;
} meridian_polygon;

static ring_face view_ring_face(const grid_view *grid, const face_flux *face)
{
    const int32_t index = face->cell[grid->radial];
    const ring_face view = {face->axis, face->axis != grid->radial,
                            face->axis == grid->radial ? face_radius(grid, index)
                                                       : cell_radius(grid, index)};
    return view;
}

/* Sums the triangles between the origin and each edge. Over one, the mean of w x is
 * (sum of w x + sum of w times sum of x) / 12, by its corners. */
static ring_sums measure_whole(const meridian_polygon *polygon, const ring_face *face,
                               bool with_first)
{
    ring_sums sums = no_ring_sums();
    for (int n = 0, last = polygon->count - 1; n < polygon->count; last = n++) {
        const double *p = polygon->corners[last];
        const double *q = polygon->corners[n];
        const double area = 0.5 * (p[0] * q[1] - p[1] * q[0]);
        const double r_p = face->radius + p[face->outward];
        const double r_q = face->radius + q[face->outward];
        const double r_sum = face->radius + r_p + r_q;
        sums.volume += area * r_sum * (1.0 / 3.0);
        for (int i = 0; with_first && i < 2; i++) {
            sums.first[i] += area * (r_p * p[i] + r_q * q[i] + r_sum * (p[i] + q[i])) / 12.0;
        }
    }
    return sums;
}

/* The section of a surface by the mid-plane of its cell, whose centre lies at `centre`. */
static ring_parabola find_parabola(const ppic_paraboloid *surface, int axis, const double centre[2])
{
    double origin[3] = {0.0, 0.0, 0.0};
    origin[axis] = -centre[0];
    origin[1 - axis] = -centre[1];
    double p[3];
    to_surface_frame(surface, origin, p);
    const double slopes[2] = {2.0 * surface->a * p[0] + surface->sx,
                              2.0 * surface->b * p[1] + surface->sy};
    const double(*e)[3] = surface->axes;
    ring_parabola phi;
    phi.constant = measure_phi(surface, p);
    phi.mixed = surface->a * e[0][0] * e[0][1] + surface->b * e[1][0] * e[1][1];
    for (int i = 0; i < 2; i++) {
        const int k = i == 0 ? axis : 1 - axis;
        phi.linear[i] = e[2][k] + slopes[0] * e[0][k] + slopes[1] * e[1][k];
        phi.square[i] = surface->a * e[0][k] * e[0][k] + surface->b * e[1][k] * e[1][k];
        phi.axis[i] = e[2][k];
    }
    return phi;
}

/* A polygon without gas is measured whole, so that it leaves no rounding in pure cells. */
static ring_sums measure_liquid(const meridian_polygon *polygon, const ring_face *face,
                                const ring_parabola *phi, bool with_first)
{
    ring_weight weight = {face->radius, {0.0, 0.0}};
    weight.rise[face->outward] = 1.0;
    ring_sums sums = no_ring_sums();
    for (int n = 0, last = polygon->count - 1; n < polygon->count; last = n++) {
        add_ring_edge(phi, &weight, polygon->corners[last], polygon->corners[n], with_first, &sums);
    }
    return sums.has_gas ? sums : measure_whole(polygon, face, with_first);
}

static void add_moments(const ring_sums *sums, const ring_face *face, double sign,
                        ppic_moments *total)
{
    total->volume += sign * TWO_PI * sums->volume;
    total->first[face->axis] += sign * TWO_PI * sums->first[0];
    total->first[1 - face->axis] += sign * TWO_PI * sums->first[1];
}

static double find_slab_depth(const ring_face *face, double travel)
{
    if (face->outward != 0 || face->radius == 0.0) {
        return face->radius > 0.0 ? travel : 0.0;
    }
    return find_ring_depth(face->radius, travel);
}

ppic_moments ppic_measure_ring_slab(const step_view *step, const face_flux *face,
                                    const ppic_paraboloid *surface)
{
    const grid_view *grid = &step->grid;
    const int axis = face->axis;
    const ring_face view = view_ring_face(grid, face);
    const double back = -find_slab_depth(&view, face->travel);
    const double half = 0.5 * cell_width(grid, 1 - axis, face->cell[1 - axis]);
    meridian_polygon slab;
    slab.count = 4;
    for (int n = 0; n < slab.count; n++) {
        slab.corners[n][0] = n < 2 ? 0.0 : back;
        slab.corners[n][1] = n == 1 || n == 2 ? half : -half;
    }
    ring_sums sums;
    if (surface != NULL) {
        const int32_t donor = wrap_index(step, axis, face->cell[axis] - (face->travel > 0.0));
        const double centre[2] = {copysign(0.5 * cell_width(grid, axis, donor), -face->travel),
                                  0.0};
        const ring_parabola phi = find_parabola(surface, axis, centre);
        sums = measure_liquid(&slab, &view, &phi, step->with_first_moments);
    } else {
        sums = measure_whole(&slab, &view, true);
    }
    ppic_moments moments = {0};
    add_moments(&sums, &view, 1.0, &moments);
    return moments;
}

/* Sets an end of the face and its trace. No trace crosses the axis, or leaves it. */
static void trace_end(const trace_cache *from, const face_flux *face, int high, double corner[2],
                      double traced[2])
{
    const grid_view *grid = &from->step->grid;
    const int along = 1 - face->axis;
    int32_t vertex[3];
    shift_cell(face->cell, along, high, vertex);
    const int is_next = along == next_axis(face->axis);
    const ptrdiff_t offset = phase_offset(from->phases, face->cell);
    double shift[3];
    memcpy(shift, corner_shift(from, face, offset, is_next ? high : 0, is_next ? 0 : high),
           sizeof shift);
    const double radius = face_radius(grid, vertex[grid->radial]);
    shift[grid->radial] = radius > 0.0 ? larger(shift[grid->radial], -radius) : 0.0;
    corner[0] = 0.0;
    corner[1] = (high - 0.5) * cell_width(grid, along, face->cell[along]);
    traced[0] = shift[face->axis];
    traced[1] = corner[1] + shift[along];
}

static double measure_with_back(meridian_polygon *polygon, const ring_face *face, double x)
{
    polygon->corners[3][0] = polygon->corners[4][0] = x;
    return measure_whole(polygon, face, false).volume;
}

/* Keeps the back between x = low and high, and returns the volume that still does not fit. The
 * volume is a quadratic in x, here as V(low) - b t - a t^2 for t from 0 to 1. */
static double place_back(meridian_polygon *polygon, const ring_face *face, double volume,
                         double low, double high)
{
    double(*corners)[2] = polygon->corners;
    const double middle = 0.5 * (corners[2][1] + corners[5][1]);
    double most = 0.0, least = 0.0;
    for (size_t n = 0; n < sizeof BACK_SIZES / sizeof *BACK_SIZES; n++) {
        corners[3][1] = middle + BACK_SIZES[n] * (corners[2][1] - middle);
        corners[4][1] = middle + BACK_SIZES[n] * (corners[5][1] - middle);
        most = measure_with_back(polygon, face, low);
        least = measure_with_back(polygon, face, high);
        if (least < volume && volume < most) {
            const double range = most - least;
            const double halfway = measure_with_back(polygon, face, 0.5 * (low + high));
            const double a = clamp(4.0 * (halfway - least) - 2.0 * range, -range, range) / range;
            const double b = 1.0 - a;
            const double fall = (most - volume) / range;
            const double root = sqrt(larger(b * b + 4.0 * a * fall, 0.0));
            const double t = 2.0 * fall / larger(b + root, DBL_MIN);
            corners[3][0] = corners[4][0] = low + (high - low) * t;
            return 0.0;
        }
    }
    /* A back that has been turned inside out stays where it was traced to. */
    const double mean = 0.5 * (corners[2][0] + corners[5][0]);
    return volume -
           measure_with_back(polygon, face, most <= least ? mean : (volume >= most ? low : high));
}

static void build_polygon(const trace_cache *from, const face_flux *face, flux_polyhedron *built)
{
    const grid_view *grid = &from->step->grid;
    const int axis = face->axis;
    built->ring = view_ring_face(grid, face);
    meridian_polygon polygon;
    polygon.count = FLUX_CORNERS;
    trace_end(from, face, 0, polygon.corners[0], polygon.corners[5]);
    trace_end(from, face, 1, polygon.corners[1], polygon.corners[2]);
    const double *node = grid->nodes[axis] + face->cell[axis];
    const double behind = UNSPLIT_CFL * (node[0] - node[-1]);
    const double volume = face->travel * face_area(grid, axis, face->cell) / TWO_PI;
    built->shortfall =
        TWO_PI * place_back(&polygon, &built->ring, volume,
                            axis == grid->radial ? -smaller(behind, built->ring.radius) : -behind,
                            UNSPLIT_CFL * (node[1] - node[0]));
    built->bounds = (ppic_box){{0.0, 0.0, 0.0}, {0.0, 0.0, 0.0}};
    for (int i = 0; i < 2; i++) {
        const int k = i == 0 ? axis : 1 - axis;
        for (int n = 0; n < FLUX_CORNERS; n++) {
            built->points[i][n] = polygon.corners[n][i];
            built->bounds.lo[k] = smaller(built->bounds.lo[k], polygon.corners[n][i]);
            built->bounds.hi[k] = larger(built->bounds.hi[k], polygon.corners[n][i]);
        }
    }
}

void ppic_build_ring_fluxes(const trace_cache *from, const face_flux *faces, int count,
                            flux_polyhedron *built)
{
    for (int n = 0; n < count; n++) {
        build_polygon(from, &faces[n], &built[n]);
    }
}

/* Keeps what lies where side (p[i] - level) <= 0. Each point keeps its winding number. */
static void trim_polygon(meridian_polygon *polygon, int i, double level, double side)
{
    double kept[MOST_CORNERS][2];
    int count = 0;
    for (int n = 0, last = polygon->count - 1; n < polygon->count; last = n++) {
        const double *p = polygon->corners[last];
        const double *q = polygon->corners[n];
        const double from = side * (p[i] - level);
        const double to = side * (q[i] - level);
        if ((from < 0.0 && to > 0.0) || (from > 0.0 && to < 0.0)) {
            kept[count][i] = level;
            kept[count++][1 - i] = p[1 - i] + from / (from - to) * (q[1 - i] - p[1 - i]);
        }
        if (to <= 0.0) {
            memcpy(kept[count++], q, sizeof *kept);
        }
    }
    memcpy(polygon->corners, kept, (size_t)count * sizeof *kept);
    polygon->count = count;
}

static void collect_ring(const flux_polyhedron *polyhedron, const donor_cells *donors,
                         const int at[2], moment_sum *sum)
{
    const ring_face *face = &polyhedron->ring;
    meridian_polygon piece;
    piece.count = FLUX_CORNERS;
    for (int n = 0; n < FLUX_CORNERS; n++) {
        piece.corners[n][0] = polyhedron->points[0][n];
        piece.corners[n][1] = polyhedron->points[1][n];
    }
    double centre[2];
    for (int i = 0; i < 2; i++) {
        const int k = i == 0 ? face->axis : 1 - face->axis;
        const double *node = &donors->nodes[k][at[k]];
        centre[i] = 0.5 * (node[0] + node[1]);
        if (at[k] > donors->reached.first[k]) {
            trim_polygon(&piece, i, node[0], -1.0);
        }
        if (at[k] < donors->reached.last[k]) {
            trim_polygon(&piece, i, node[1], 1.0);
        }
    }
    const bool with_first = !sum->is_volume_only;
    const int number = donor_number(at[0], at[1], donors->reached.first[2]);
    const bool is_cut = (donors->cut >> (unsigned)number & 1U) != 0U;
    if (!is_cut || donors->counts_gas) {
        const ring_sums whole = measure_whole(&piece, face, with_first);
        add_moments(&whole, face, 1.0, &sum->total);
    }
    if (is_cut) {
        const ring_parabola phi = find_parabola(donors->surfaces[number], face->axis, centre);
        const ring_sums liquid = measure_liquid(&piece, face, &phi, with_first);
        add_moments(&liquid, face, donors->counts_gas ? -1.0 : 1.0, &sum->total);
    }
}

void ppic_collect_rings(const flux_polyhedron *polyhedron, const donor_cells *donors,
                        flux_surface pieces[MOST_PIECES], moment_sum *sum)
{
    (void)pieces;
    const donor_range *range = &donors->reached;
    int at[2];
    for (at[1] = range->first[1]; at[1] <= range->last[1]; at[1]++) {
        for (at[0] = range->first[0]; at[0] <= range->last[0]; at[0]++) {
            const unsigned number = (unsigned)donor_number(at[0], at[1], range->first[2]);
            if (((donors->filled | donors->cut) >> number & 1U) != 0U) {
                collect_ring(polyhedron, donors, at, sum);
            }
        }
    }
}

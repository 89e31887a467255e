/* Builds flux polyhedra, one in each lane. The few that need a plateau get it one by one. */
#include "block/flux/flux_polyhedron.h"

#include "transport/flow_limits.h"
#include "wide/wide.h"

/* Of the back's size. The narrowest that holds the flux is used, since it overlaps others least. */
static const double PLATEAU_SIZES[] = {0.25, 0.5, 0.75, 0.9, 1.0};

/* Twice the area of a quadrilateral of points, seen along the axis. A triangle repeats its first.
 */
WIDE_INLINE wide projected_area(const wide *y, const wide *z, int p, int q, int r, int s)
{
    return (y[r] - y[p]) * (z[s] - z[q]) - (z[r] - z[p]) * (y[s] - y[q]);
}

/* With x along the axis, six times the volume is the sum over the points of x times the projected
 * area of the triangles round them. The front has x = 0, and the sum is linear in the apex's x.
 * Returns the lanes whose back is large enough to tell. */
WIDE_INLINE wide_mask place_apex(wide *x, const wide *y, const wide *z, wide area, wide travel)
{
    /* The rings of neighbours in WITH_APEX. */
    const wide around[4] = {
        projected_area(y, z, 5, 0, 7, APEX),
        projected_area(y, z, 1, 0, 4, APEX) + projected_area(y, z, APEX, 6, 1, APEX),
        projected_area(y, z, 2, 1, 5, APEX) + projected_area(y, z, APEX, 7, 3, 2),
        projected_area(y, z, APEX, 4, 0, 3) + projected_area(y, z, APEX, 3, 6, APEX)};
    const wide *traced = x + FIRST_TRACE;
    const wide fixed = (around[0] * traced[0] + around[1] * traced[1]) +
                       (around[2] * traced[2] + around[3] * traced[3]);
    const wide slope = projected_area(y, z, 5, 4, 7, 6);
    const wide_mask can_tell = is_greater(-slope, 2.0 * LEAST_BACK_AREA * area);
    x[APEX] = (6.0 * area * travel - fixed) / choose(can_tell, slope, splat(1.0));
    return can_tell;
}

/* The same sum, triangle by triangle, with the plateau at x = depth. */
static double measure_with_plateau(double *x, const double *y, const double *z, double depth)
{
    x[APEX] = x[APEX + 1] = x[APEX + 2] = x[APEX + 3] = depth;
    double sum = 0.0;
    for (int n = 0; n < WITH_PLATEAU.count; n++) {
        const int p = WITH_PLATEAU.points[0][n];
        const int q = WITH_PLATEAU.points[1][n];
        const int r = WITH_PLATEAU.points[2][n];
        sum +=
            ((y[q] - y[p]) * (z[r] - z[p]) - (z[q] - z[p]) * (y[r] - y[p])) * (x[p] + x[q] + x[r]);
    }
    return sum / 6.0;
}

/* Keeps the plateau between x = low and high. Returns the volume that still does not fit. */
static double place_plateau(double *x, double *y, double *z, double volume, double low, double high)
{
    const double middle[2] = {y[APEX], z[APEX]};
    double most = 0.0, least = 0.0;
    for (size_t n = 0; n < sizeof PLATEAU_SIZES / sizeof *PLATEAU_SIZES; n++) {
        for (int k = 0; k < 4; k++) {
            y[APEX + k] = middle[0] + PLATEAU_SIZES[n] * (y[FIRST_TRACE + k] - middle[0]);
            z[APEX + k] = middle[1] + PLATEAU_SIZES[n] * (z[FIRST_TRACE + k] - middle[1]);
        }
        most = measure_with_plateau(x, y, z, low);
        least = measure_with_plateau(x, y, z, high);
        if (least < volume && volume < most) {
            (void)measure_with_plateau(x, y, z,
                                       low + (high - low) * ((most - volume) / (most - least)));
            return 0.0;
        }
    }
    /* A back that has been turned inside out stays where it was traced to. */
    const double *traced = x + FIRST_TRACE;
    const double mean = 0.25 * ((traced[0] + traced[1]) + (traced[2] + traced[3]));
    return volume - measure_with_plateau(x, y, z,
                                         most <= least    ? mean
                                         : volume >= most ? low
                                                          : high);
}

/* Along each face's own axis and the next two. */
typedef struct traced_faces {
    double shifts[4][3][FACE_BATCH];
    double widths[2][FACE_BATCH], travel[FACE_BATCH];
    double reach[2][FACE_BATCH]; /* How far the back may lie behind the face, and before it. */
} traced_faces;

WIDE_INLINE void trace_face(const trace_cache *from, const face_flux *face, int n,
                            traced_faces *traced)
{
    const grid_view *grid = &from->step->grid;
    const int axes[3] = {face->axis, next_axis(face->axis), previous_axis(face->axis)};
    const ptrdiff_t offset = phase_offset(from->phases, face->cell);
    UNROLLED
    for (int k = 0; k < 4; k++) {
        const double *shift = corner_shift(from, face, offset, k == 1 || k == 2, k >= 2);
        UNROLLED
        for (int i = 0; i < 3; i++) {
            traced->shifts[k][i][n] = shift[axes[i]];
        }
    }
    const double *node = grid->nodes[axes[0]] + face->cell[axes[0]];
    traced->reach[0][n] = UNSPLIT_CFL * (node[-1] - node[0]);
    traced->reach[1][n] = UNSPLIT_CFL * (node[1] - node[0]);
    traced->widths[0][n] = cell_width(grid, axes[1], face->cell[axes[1]]);
    traced->widths[1][n] = cell_width(grid, axes[2], face->cell[axes[2]]);
    traced->travel[n] = face->travel;
}

/* After the points along one axis come the least and the greatest of them. */
enum { LEAST = APEX + 1, GREATEST, AXIS_NUMBERS };

/* Returns the lanes whose apex is within reach. */
WIDE_INLINE wide_mask place_points(const traced_faces *traced, int first, wide_mask used,
                                   wide points[3][AXIS_NUMBERS])
{
    const wide widths[2] = {zero_unless(used, wide_load(traced->widths[0] + first)),
                            zero_unless(used, wide_load(traced->widths[1] + first))};
    UNROLLED
    for (int k = 0; k < 4; k++) {
        points[0][k] = splat(0.0);
        points[1][k] = (k == 1 || k == 2 ? 0.5 : -0.5) * widths[0];
        points[2][k] = (k >= 2 ? 0.5 : -0.5) * widths[1];
        UNROLLED
        for (int i = 0; i < 3; i++) {
            points[i][FIRST_TRACE + k] =
                points[i][k] + zero_unless(used, wide_load(traced->shifts[k][i] + first));
        }
    }
    UNROLLED
    for (int i = 1; i < 3; i++) {
        const wide *back = points[i] + FIRST_TRACE;
        points[i][APEX] = 0.25 * ((back[0] + back[1]) + (back[2] + back[3]));
    }
    const wide_mask can_tell = place_apex(points[0], points[1], points[2], widths[0] * widths[1],
                                          zero_unless(used, wide_load(traced->travel + first)));
    const wide low = zero_unless(used, wide_load(traced->reach[0] + first));
    const wide high = zero_unless(used, wide_load(traced->reach[1] + first));
    const wide apex = points[0][APEX];
    const wide_mask fits =
        mask_and(can_tell, mask_and(is_at_most(low, apex), is_at_most(apex, high)));
    points[0][APEX] = zero_unless(fits, apex);
    UNROLLED
    for (int i = 0; i < 3; i++) {
        points[i][LEAST] = points[i][0];
        points[i][GREATEST] = points[i][2];
        UNROLLED
        for (int k = FIRST_TRACE; k <= APEX; k++) {
            points[i][LEAST] = wide_min(points[i][LEAST], points[i][k]);
            points[i][GREATEST] = wide_max(points[i][GREATEST], points[i][k]);
        }
    }
    return fits;
}

static void widen_apex(const traced_faces *traced, int n, int axis, flux_polyhedron *built)
{
    double *x = built->points[axis];
    built->shortfall =
        place_plateau(x, built->points[next_axis(axis)], built->points[previous_axis(axis)],
                      traced->widths[0][n] * traced->widths[1][n] * traced->travel[n],
                      traced->reach[0][n], traced->reach[1][n]);
    built->bounds.lo[axis] = smaller(built->bounds.lo[axis], x[APEX]);
    built->bounds.hi[axis] = larger(built->bounds.hi[axis], x[APEX]);
}

WIDE_INLINE void unpack_polyhedron(wide points[3][AXIS_NUMBERS], int lane, int axis,
                                   flux_polyhedron *built)
{
    UNROLLED
    for (int i = 0; i < 3; i++, axis = next_axis(axis)) {
        const double *numbers = (const double *)points[i] + lane;
        UNROLLED
        for (ptrdiff_t k = 0; k <= APEX; k++) {
            built->points[axis][k] = numbers[k * WIDE_LANES];
        }
        built->bounds.lo[axis] = numbers[(ptrdiff_t)LEAST * WIDE_LANES];
        built->bounds.hi[axis] = numbers[(ptrdiff_t)GREATEST * WIDE_LANES];
    }
    built->shortfall = 0.0;
}

void WIDE(ppic_build_flux_polyhedra)(const trace_cache *from, const face_flux *faces, int count,
                                     flux_polyhedron *built)
{
    traced_faces traced;
    for (int n = 0; n < count; n++) {
        trace_face(from, &faces[n], n, &traced);
    }
    for (int first = 0; first < count; first += WIDE_LANES) {
        wide points[3][AXIS_NUMBERS];
        const unsigned fits =
            mask_bits(place_points(&traced, first, first_lanes(count - first), points));
        for (int n = first; n < count && n < first + WIDE_LANES; n++) {
            unpack_polyhedron(points, n - first, faces[n].axis, &built[n]);
            built[n].has_plateau = (fits >> (unsigned)(n - first) & 1U) == 0U;
            if (built[n].has_plateau) {
                widen_apex(&traced, n, faces[n].axis, &built[n]);
            }
        }
    }
}

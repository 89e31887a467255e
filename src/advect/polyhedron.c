#include "advect/polyhedron.h"

#include "geometry/vector.h"
#include "wide/wide.h"

/* The least share of the face's area that the back may show along the axis. */
#define LEAST_BACK_AREA 0.05

static inline const double *corner_shift(const tracer *from, const face_flux *face,
                                         ptrdiff_t offset, int high_b, int high_c)
{
    const int b = next_axis(face->axis);
    const int c = previous_axis(face->axis);
    offset += high_b * from->phases->stride[b] + high_c * from->phases->stride[c];
    trace *entry = table_entry(from, offset);
    if (entry->key != offset + 1) {
        int32_t vertex[3] = {face->cell[0], face->cell[1], face->cell[2]};
        vertex[b] += high_b;
        vertex[c] += high_c;
        ppic_trace_vertex(from, vertex, offset, entry->shift);
        entry->key = offset + 1;
    }
    return entry->shift;
}

/* Twice the area of a triangle of points, seen along the axis. */
static inline double shadow(const double *y, const double *z, int p, int q, int r)
{
    return (y[q] - y[p]) * (z[r] - z[p]) - (z[q] - z[p]) * (y[r] - y[p]);
}

/* With x along the axis, six times the volume is the sum over the triangles of their shadow times
 * the sum of their three x. The front has x = 0, and the sum is linear in the apex's x. */
static bool place_apex(double *x, const double *y, const double *z, double area, double travel)
{
    double fixed = 0.0;
    double slope = 0.0;
    UNROLLED
    for (int i = 0; i < 4; i++) {
        const int j = (i + 1) % 4;
        const int from = FIRST_TRACE + i;
        const int to = FIRST_TRACE + j;
        const int high = i < 2 ? to : from;
        const double back = shadow(y, z, APEX, to, from);
        fixed += shadow(y, z, j, i, high) * x[high] +
                 (shadow(y, z, i < 2 ? i : j, from, to) + back) * (x[from] + x[to]);
        slope += back;
    }
    if (-slope < 2.0 * LEAST_BACK_AREA * area) {
        return false;
    }
    x[APEX] = (6.0 * area * travel - fixed) / slope;
    return true;
}

bool ppic_build_flux_polyhedron(const tracer *from, const face_flux *face, flux_polyhedron *built)
{
    const int a = face->axis;
    const int b = next_axis(a);
    const int c = previous_axis(a);
    const double width_b = cell_width(&from->step->grid, b, face->cell[b]);
    const double width_c = cell_width(&from->step->grid, c, face->cell[c]);
    const ptrdiff_t offset = phase_offset(from->phases, face->cell);
    double *x = built->points[a];
    double *y = built->points[b];
    double *z = built->points[c];
    UNROLLED
    for (int n = 0; n < 4; n++) {
        const int high_b = n == 1 || n == 2;
        const int high_c = n >= 2;
        const double *shift = corner_shift(from, face, offset, high_b, high_c);
        x[n] = 0.0;
        y[n] = (high_b - 0.5) * width_b;
        z[n] = (high_c - 0.5) * width_c;
        x[FIRST_TRACE + n] = shift[a];
        y[FIRST_TRACE + n] = y[n] + shift[b];
        z[FIRST_TRACE + n] = z[n] + shift[c];
    }
    UNROLLED
    for (int axis = 0; axis < 3; axis++) {
        const double *traced = built->points[axis] + FIRST_TRACE;
        built->points[axis][APEX] = 0.25 * ((traced[0] + traced[1]) + (traced[2] + traced[3]));
    }
    const bool matched = place_apex(x, y, z, width_b * width_c, face->travel);
    UNROLLED
    for (int axis = 0; axis < 3; axis++) {
        const double *point = built->points[axis];
        double lo = point[0];
        double hi = point[2];
        UNROLLED
        for (int n = FIRST_TRACE; n <= APEX; n++) {
            lo = smaller(lo, point[n]);
            hi = larger(hi, point[n]);
        }
        built->bounds.lo[axis] = lo;
        built->bounds.hi[axis] = hi;
    }
    return matched;
}

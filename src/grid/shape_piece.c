/* The piece is a stack of slices (u), each a row of columns (v) that run along edges[2] (w).
 * Root finding gives a column's wet length, and quadrature adds up columns and then slices. Both
 * quadratures are split wherever their integrand is not smooth, so they converge geometrically. */
#include "grid/shape_piece.h"

#include "grid/shape_line.h"

#include <math.h>

enum { SLICE_HALVINGS = 16, COLUMN_HALVINGS = 3, MAX_BREAKS = 12 };

/* Ends the refinement where noise or kinks keep the tolerance out of reach. */
enum { MAX_CALLS = 200000 };

typedef struct cursor {
    shape_probe *probe;
    const shape_piece *piece;
    double tolerance;
    int64_t last_call;
    double u, v, w; /* In the unit cube, which a tetrahedron collapses. */
    double bend;    /* The sign of the second derivative along v on the floor or roof. */
} cursor;

static double probe_at(const cursor *c, double u, double v, double w)
{
    if (c->piece->is_tetrahedron) {
        return probe_piece(c->probe, c->piece, u, (1.0 - u) * v, (1.0 - u) * (1.0 - v) * w);
    }
    return probe_piece(c->probe, c->piece, u, v, w);
}

static double along_u(void *context, double u)
{
    const cursor *c = context;
    return probe_at(c, u, c->v, c->w);
}

static double along_v(void *context, double v)
{
    const cursor *c = context;
    return probe_at(c, c->u, v, c->w);
}

static double along_w(void *context, double w)
{
    const cursor *c = context;
    return probe_at(c, c->u, c->v, w);
}

static line_effort allow_effort(const cursor *c, int halvings)
{
    const line_effort effort = {c->tolerance, c->probe->call_count < c->last_call ? halvings : 0};
    return effort;
}

/* Appends the roots of f, and returns the new count. */
static int add_breaks(const line_function *f, line_break *breaks, int count)
{
    double roots[2];
    const double start = f->at(f->context, 0.0);
    const int root_count = ppic_find_roots(f, start, f->at(f->context, 1.0), roots);
    for (int n = 0; n < root_count; ++n) {
        const line_break kink = {roots[n], false};
        breaks[count++] = kink;
    }
    return count;
}

static double measure_column(void *context, double v)
{
    cursor *c = context;
    c->v = v;
    const line_function f = {along_w, c};
    const line_point floor = {0.0, along_w(c, 0.0)};
    const line_point roof = {1.0, along_w(c, 1.0)};
    double roots[2] = {1.0, 1.0};
    if (c->tolerance == HUGE_VAL) {
        ppic_find_roots(&f, floor.value, roof.value, roots);
    } else if ((floor.value < 0.0) != (roof.value < 0.0)) {
        roots[0] = ppic_find_root(&f, floor, roof);
    }
    const double between = roots[1] - roots[0];
    const double wet = floor.value < 0.0 ? 1.0 - between : between;
    return c->piece->is_tetrahedron ? 2.0 * (1.0 - v) * wet : wet;
}

static double measure_slice(void *context, double u)
{
    cursor *c = context;
    c->u = u;
    const line_function edge = {along_v, c};
    line_break breaks[4];
    int count = 0;
    for (int side = 0; side < 2; ++side) {
        c->w = side;
        count = add_breaks(&edge, breaks, count);
    }
    const line_function columns = {measure_column, c};
    const double wet =
        ppic_integrate_line(&columns, breaks, count, allow_effort(c, COLUMN_HALVINGS));
    return c->piece->is_tetrahedron ? 3.0 * (1.0 - u) * (1.0 - u) * wet : wet;
}

/* The extreme value along v, which is zero where a slice just touches the surface. Leaves v there.
 */
static double find_extreme(void *context, double u)
{
    cursor *c = context;
    c->u = u;
    const line_function f = {along_v, c};
    const double known[3] = {along_v(c, 0.0), along_v(c, 0.5), along_v(c, 1.0)};
    const line_point extreme = ppic_find_lowest(&f, c->bend, known);
    c->v = extreme.t;
    return extreme.value;
}

/* These bound a cap that pokes through the floor or roof and meets none of its edges. */
static int add_tangencies(cursor *c, line_break *breaks, int count)
{
    c->u = c->piece->is_tetrahedron ? 0.25 : 0.5;
    c->bend = copysign(1.0, along_v(c, 0.0) - 2.0 * along_v(c, 0.5) + along_v(c, 1.0));
    const line_function extreme = {find_extreme, c};
    line_break found[2];
    const int found_count = add_breaks(&extreme, found, 0);
    for (int n = 0; n < found_count; ++n) {
        find_extreme(c, found[n].t);
        if (c->v > 0.0 && c->v < 1.0) {
            breaks[count].t = found[n].t;
            breaks[count++].is_tangency = true;
        }
    }
    return count;
}

double ppic_integrate_piece(shape_probe *probe, const shape_piece *piece, double tolerance)
{
    cursor c = {.probe = probe,
                .piece = piece,
                .tolerance = tolerance,
                .last_call = probe->call_count + MAX_CALLS};
    const line_function edge = {along_u, &c};
    line_break breaks[MAX_BREAKS];
    int count = 0;
    for (int side = 0; side < 2; ++side) {
        c.w = side;
        for (int end = 0; end < 2; ++end) {
            c.v = end;
            count = add_breaks(&edge, breaks, count);
        }
        if (tolerance != HUGE_VAL) {
            count = add_tangencies(&c, breaks, count);
        }
    }
    const line_function slices = {measure_slice, &c};
    return ppic_integrate_line(&slices, breaks, count, allow_effort(&c, SLICE_HALVINGS));
}

/* Root finding gives a column's wet length, and quadrature adds up columns and then slices. Both
 * quadratures are split wherever their integrand is not smooth, so they converge geometrically. */
#include "shape/graph.h"

#include "shape/line.h"
#include "shape/sink.h"

/* The most panels to halve between two breaks. A line of slices can break at two roots on each of
 * four edges, and at two tangencies on the floor and on the roof. The tests pass with half the
 * halvings. */
enum { SLICE_HALVINGS = 16, COLUMN_HALVINGS = 3, MAX_BREAKS = 12 };

/* No smooth graph takes this many calls. Slight creases do, and another rule suits them better. */
enum { MAX_GRAPH_CALLS = 100000 };

/* A column whose end is further from zero than this share of the variation has no room to dip. The
 * tests pass with fourfold either way. */
#define DIP_REACH 0.25

typedef struct cursor {
    shape_probe *probe;
    const piece_survey *survey;
    double tolerance;
    int64_t last_call; /* 0 once the function has proved not to be monotone. */
    double u, v, w;
    double weights[2]; /* Of the slice and the column in hand, for moments. */
    double bend;       /* The sign of the second derivative along v on the floor or roof. */
} cursor;

static double along_u(void *context, double u)
{
    const cursor *c = context;
    return probe_cube(c->probe, &c->survey->turned, u, c->v, c->w);
}

static double along_v(void *context, double v)
{
    const cursor *c = context;
    return probe_cube(c->probe, &c->survey->turned, c->u, v, c->w);
}

static double along_w(void *context, double w)
{
    const cursor *c = context;
    return probe_cube(c->probe, &c->survey->turned, c->u, c->v, w);
}

static line_effort allow_effort(const cursor *c, int halvings, double *weight)
{
    return (line_effort){c->tolerance, c->probe->call_count < c->last_call ? halvings : 0,
                         c->probe->sink != NULL ? weight : NULL};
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

/* Whether the function turns back just inside the end of a pure column that is nearer to zero. */
static bool turns_back(cursor *c, line_point floor, line_point roof)
{
    const line_point end = fabs(floor.value) < fabs(roof.value) ? floor : roof;
    const piece_survey *survey = c->survey;
    return fabs(end.value) < DIP_REACH * survey->variation &&
           fabs(along_w(c, fabs(end.t - find_inset(survey)))) <
               fabs(end.value) - bound_rounding(survey);
}

static double measure_column(void *context, double v)
{
    cursor *c = context;
    c->v = v;
    const line_function f = {along_w, c, c->survey->noise};
    const line_point floor = {0.0, along_w(c, 0.0)};
    const line_point roof = {1.0, along_w(c, 1.0)};
    double root = 1.0;
    if ((floor.value < 0.0) != (roof.value < 0.0)) {
        root = ppic_find_root(&f, floor, roof);
    } else if (turns_back(c, floor, roof)) {
        c->last_call = 0;
    }
    const shape_piece *piece = &c->survey->turned;
    for (int n = 0; n < 2 && c->probe->sink != NULL; ++n) {
        const double at[3] = {c->u, v, 0.0}, ends[3] = {0.0, root, 1.0};
        ppic_pour(c->probe->sink, piece, (floor.value < 0.0) == (n == 0), 2, at, ends + n,
                  c->weights[0] * c->weights[1]);
    }
    return weigh_column(piece, v) *
           (floor.value < 0.0 ? weigh_run(piece, 0.0, root) : weigh_run(piece, root, 1.0));
}

static double measure_slice(void *context, double u)
{
    cursor *c = context;
    c->u = u;
    const line_function edge = {along_v, c, c->survey->noise};
    line_break breaks[4];
    int count = 0;
    for (int side = 0; side < 2; ++side) {
        c->w = side;
        count = add_breaks(&edge, breaks, count);
    }
    const line_function columns = {measure_column, c, 0.0};
    const double wet = ppic_integrate_line(&columns, breaks, count,
                                           allow_effort(c, COLUMN_HALVINGS, &c->weights[1]));
    return weigh_slice(&c->survey->turned, u) * wet;
}

/* The extreme along v, which is zero where a slice just touches the surface. Leaves v there. */
static double find_extreme(void *context, double u)
{
    cursor *c = context;
    c->u = u;
    const line_function f = {along_v, c, c->survey->noise};
    const double known[3] = {along_v(c, 0.0), along_v(c, 0.5), along_v(c, 1.0)};
    const line_point extreme = ppic_find_lowest(&f, c->bend, known);
    c->v = extreme.t;
    return extreme.value;
}

/* These bound a cap that pokes through the floor or roof and meets none of its edges. */
static int add_tangencies(cursor *c, line_break *breaks, int count)
{
    c->u = c->survey->turned.is_tetrahedron ? 0.25 : 0.5; /* Through the centroid. */
    c->bend = copysign(1.0, along_v(c, 0.0) - 2.0 * along_v(c, 0.5) + along_v(c, 1.0));
    const line_function extreme = {find_extreme, c, c->survey->noise};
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

bool ppic_integrate_graph(shape_probe *probe, const piece_survey *survey, double tolerance,
                          double *share)
{
    cursor c = {.probe = probe, .survey = survey, .tolerance = tolerance};
    c.last_call = probe->call_count + MAX_GRAPH_CALLS;
    const line_function edge = {along_u, &c, survey->noise};
    line_break breaks[MAX_BREAKS];
    int count = 0;
    for (int side = 0; side < 2; ++side) {
        c.w = side;
        for (int end = 0; end < 2; ++end) {
            c.v = end;
            count = add_breaks(&edge, breaks, count);
        }
        count = add_tangencies(&c, breaks, count);
    }
    const line_function slices = {measure_slice, &c, 0.0};
    *share = ppic_integrate_line(&slices, breaks, count,
                                 allow_effort(&c, SLICE_HALVINGS, &c.weights[0]));
    return probe->call_count < c.last_call;
}

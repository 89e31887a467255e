/* Integrals over the patch, by Green's theorem in its projection on the xy-plane:
 *
 *     int f dx dy = sum over the arcs of int (int from base to x of f dx') dy.
 *
 * With the slopes p = dphi/dx and r = dphi/dy, and N^2 = 1 + p^2 + r^2, f is N for the area,
 * (2 a (1 + r^2) + 2 b (1 + p^2)) / N^2 for the curvature, and 4 a b / N^3 for the Gaussian one.
 * These are singular only where N = 0, so a Gauss rule converges as the change of slope over N.
 * The lanes hold the nodes along an arc. */
#include "patch/usual_arcs.h"

#include "geometry/vector.h"
#include "wide/wide.h"

/* The turn of a panel is its change of slope over N. Up to these turns, the rules of 4, 6
 * and 8 nodes keep within the bound in docs/accuracy.md: n nodes err by about (turn / 4)^(2 n). */
#define LEAST_TURN 0.05
#define SHORT_TURN 0.25
#define WIDEST_TURN 0.6

/* As a share of WIDEST_TURN. Inner panels are shorter, since N may fall along them. With twice
 * this, the quad-precision cases exceed the patch's bound 600 times. */
#define INNER_PANEL 0.75

/* Likewise: the last panel starts this near the arc's middle. The tests pass with twice or half. */
#define LAST_PANEL 0.25

/* An arc's parameter is smooth enough for the long rule while its weight is this near 1. With three
 * times this, the quad-precision cases just exceed the patch's bound. */
#define WEIGHT_REACH 0.1

/* Halving an arc this often leaves nothing of it. */
enum { MOST_PANEL_HALVINGS = 52, ARC_NODES = 8 };

typedef struct gauss_rule {
    int count;
    double nodes[ARC_NODES], weights[ARC_NODES]; /* On [0, 1]. */
} gauss_rule;

static const gauss_rule least_rule = {
    4,
    {0.06943184420297371, 0.33000947820757187, 0.6699905217924281, 0.9305681557970263},
    {0.17392742256872692, 0.32607257743127305, 0.32607257743127305, 0.17392742256872692}};

static const gauss_rule short_rule = {
    6,
    {0.03376524289842399, 0.16939530676686773, 0.38069040695840156, 0.6193095930415985,
     0.8306046932331322, 0.966234757101576},
    {0.08566224618958518, 0.1803807865240693, 0.23395696728634552, 0.23395696728634552,
     0.1803807865240693, 0.08566224618958518}};

static const gauss_rule long_rule = {
    ARC_NODES,
    {0.019855071751231884, 0.10166676129318664, 0.2372337950418355, 0.4082826787521751,
     0.591717321247825, 0.7627662049581645, 0.8983332387068134, 0.9801449282487681},
    {0.05061426814518813, 0.11119051722668724, 0.15685332293894363, 0.181341891689181,
     0.181341891689181, 0.15685332293894363, 0.11119051722668724, 0.05061426814518813}};

/* Coordinates are relative to the base, where the slopes are p and r. */
typedef struct patch_sums {
    wide of[PATCH_INTEGRALS];
    double a, b, p, r;
    double base[3];
    bool has_base;
} patch_sums;

/* What is fixed along each lane's line in x. `rise` is its share of dy. */
typedef struct patch_line {
    wide y, r, height, rise;
} patch_line;

WIDE_INLINE void add_panel(patch_sums *sums, const patch_line *line, double from, wide to,
                           const gauss_rule *rule)
{
    const wide across = mad(line->r, line->r, splat(1.0));
    const wide length = to - from;
    wide area = splat(0.0);
    wide flat = splat(0.0);
    wide gaussian = splat(0.0);
    wide place_x = splat(0.0);
    wide place_z = splat(0.0);
    for (int i = 0; i < rule->count; ++i) {
        const wide x = mad(length, splat(rule->nodes[i]), splat(from));
        const wide mean_p = mad(x, splat(sums->a), splat(sums->p));
        const wide p = mad(x, splat(sums->a), mean_p);
        const wide n2 = mad(p, p, across);
        const wide over_n = wide_inverse_sqrt(n2);
        const wide weighted = over_n * rule->weights[i];
        const wide piece = weighted * n2;
        area += piece;
        flat = mad(weighted, over_n, flat);
        gaussian = mad(weighted * over_n, over_n, gaussian);
        place_x = mad(piece, x, place_x);
        place_z = mad(piece * x, mean_p, place_z);
    }
    /* 1 + p^2 = N^2 - r^2, so the curvature needs only the mean of 1 / N^2. */
    const wide curvature =
        2.0 * mad(sums->a * across - sums->b * line->r * line->r, flat, splat(sums->b));
    const wide terms[PATCH_INTEGRALS] = {area,
                                         curvature,
                                         4.0 * sums->a * sums->b * gaussian,
                                         mad(to + from, splat(sums->a), splat(sums->p)),
                                         line->r,
                                         splat(1.0),
                                         place_x,
                                         area * line->y,
                                         area * line->height - place_z};
    const wide size = length * line->rise;
    UNROLLED
    for (int i = 0; i < PATCH_INTEGRALS; ++i) {
        sums->of[i] = mad(size, terms[i], sums->of[i]);
    }
}

/* The range of a slope over the control points, and its least size there. */
typedef struct slope_range {
    double change, least;
} slope_range;

WIDE_INLINE slope_range range_of_slope(double at_base, double coefficient, const double x[3])
{
    const double low = smaller(smaller(x[0], x[1]), x[2]);
    const double high = larger(larger(x[0], x[1]), x[2]);
    const double middle = fabs(at_base + coefficient * (low + high));
    const slope_range range = {2.0 * fabs(coefficient) * (fabs(x[1] - x[0]) + fabs(x[2] - x[1])),
                               larger(middle - fabs(coefficient) * (high - low), 0.0)};
    return range;
}

/* Panels from the base to the arc. They shorten where the slope p passes through zero. */
WIDE_INLINE void add_lines(patch_sums *sums, const patch_line *line, const flat_arc *arc, wide x,
                           double least_r)
{
    const double middle = 0.5 * (arc->x[0] + arc->x[2]);
    const double rate = 2.0 * fabs(sums->a);
    double from = 0.0;
    for (;;) {
        const double p = sums->p + 2.0 * sums->a * from;
        const double n2 = 1.0 + p * p + least_r * least_r;
        const double furthest =
            larger(larger(fabs(arc->x[0] - from), fabs(arc->x[1] - from)), fabs(arc->x[2] - from));
        const double change2 = rate * furthest * rate * furthest;
        if (change2 <= LEAST_TURN * LEAST_TURN * n2) {
            add_panel(sums, line, from, x, &least_rule);
            return;
        }
        if (change2 <= SHORT_TURN * SHORT_TURN * n2) {
            add_panel(sums, line, from, x, &short_rule);
            return;
        }
        const double widest = WIDEST_TURN * sqrt(n2);
        if (change2 <= WIDEST_TURN * WIDEST_TURN * n2 ||
            rate * fabs(middle - from) <= LAST_PANEL * widest) {
            add_panel(sums, line, from, x, &long_rule);
            return;
        }
        const double to = from + copysign(smaller(INNER_PANEL * widest / rate, fabs(middle - from)),
                                          middle - from);
        add_panel(sums, line, from, splat(to), &long_rule);
        from = to;
    }
}

/* The arc is (s^2 P0 + 2 w s t P1 + t^2 P2) / D, with s = 1 - t and D = s^2 + 2 w s t + t^2.
 * Its derivative is 2 (w s^2 (P1 - P0) + s t (P2 - P0) + w t^2 (P2 - P1)) / D^2. */
WIDE_INLINE void add_smooth_arc(patch_sums *sums, const flat_arc *arc, double least_r)
{
    for (int first = 0; first < ARC_NODES; first += WIDE_LANES) {
        const wide t = wide_load(long_rule.nodes + first);
        const wide s = 1.0 - t;
        const wide bulge = 2.0 * arc->weight * s * t;
        const wide inverse = 1.0 / (s * s + t * t + bulge);
        const wide to_control = bulge * inverse;
        const wide to_end = t * t * inverse;
        const double to_control_y = arc->y[1] - arc->y[0];
        const double to_end_y = arc->y[2] - arc->y[0];
        const wide x = mad(to_control, splat(arc->x[1] - arc->x[0]),
                           mad(to_end, splat(arc->x[2] - arc->x[0]), splat(arc->x[0])));
        const wide dy_dt =
            2.0 * inverse * inverse *
            (arc->weight * (s * s * to_control_y + t * t * (to_end_y - to_control_y)) +
             s * t * to_end_y);
        patch_line line;
        line.y =
            mad(to_control, splat(to_control_y), mad(to_end, splat(to_end_y), splat(arc->y[0])));
        const wide mean_r = mad(line.y, splat(sums->b), splat(sums->r));
        line.r = mad(line.y, splat(sums->b), mean_r);
        line.height = -mean_r * line.y;
        line.rise = dy_dt * wide_load(long_rule.weights + first);
        add_lines(sums, &line, arc, x, least_r);
    }
}

/* Halves the arc until the long rule suits it. Each half has the weight sqrt((1 + w) / 2), and its
 * control point lies w / (1 + w) of the way from its outer end to the old one. */
static void add_arc(patch_sums *sums, const flat_arc *arc, int halvings)
{
    const slope_range p = range_of_slope(sums->p, sums->a, arc->x);
    const slope_range r = range_of_slope(sums->r, sums->b, arc->y);
    /* The lines to the base may pass p = 0, so only r counts towards the N that r is held to. */
    const double room = WIDEST_TURN * WIDEST_TURN * (1.0 + r.least * r.least);
    const double p_room = room + WIDEST_TURN * WIDEST_TURN * p.least * p.least;
    if (halvings == MOST_PANEL_HALVINGS ||
        (r.change * r.change * p_room + p.change * p.change * room <= room * p_room &&
         fabs(arc->weight - 1.0) <= WEIGHT_REACH)) {
        add_smooth_arc(sums, arc, r.least);
        return;
    }
    const double share = arc->weight / (1.0 + arc->weight);
    const double x[2] = {arc->x[0] + share * (arc->x[1] - arc->x[0]),
                         arc->x[2] + share * (arc->x[1] - arc->x[2])};
    const double y[2] = {arc->y[0] + share * (arc->y[1] - arc->y[0]),
                         arc->y[2] + share * (arc->y[1] - arc->y[2])};
    const double weight = sqrt(0.5 * (1.0 + arc->weight));
    const flat_arc head = {
        {arc->x[0], x[0], 0.5 * (x[0] + x[1])}, {arc->y[0], y[0], 0.5 * (y[0] + y[1])}, weight};
    const flat_arc tail = {{head.x[2], x[1], arc->x[2]}, {head.y[2], y[1], arc->y[2]}, weight};
    add_arc(sums, &head, halvings + 1);
    add_arc(sums, &tail, halvings + 1);
}

static void set_base(patch_sums *sums, double x, double y)
{
    sums->base[0] = x;
    sums->base[1] = y;
    sums->base[2] = -(sums->a * x + sums->p) * x - (sums->b * y + sums->r) * y;
    sums->p += 2.0 * sums->a * x;
    sums->r += 2.0 * sums->b * y;
    sums->has_base = true;
}

/* With the base among them, the lines to it are shortest. */
static void add_usual_arcs(patch_sums *sums, usual_arcs *found)
{
    const double share = 1.0 / found->count;
    double x = 0.0;
    double y = 0.0;
    for (int n = 0; n < found->count; ++n) {
        x += share * found->arcs[n].x[0];
        y += share * found->arcs[n].y[0];
    }
    set_base(sums, found->centre[0] + x, found->centre[1] + y);
    for (flat_arc *arc = found->arcs; arc < found->arcs + found->count; ++arc) {
        for (int i = 0; i < 3; ++i) {
            arc->x[i] -= x;
            arc->y[i] -= y;
        }
        add_arc(sums, arc, 0);
    }
}

static void take_arc(void *context, const framed_arc *arc)
{
    patch_sums *sums = context;
    if (!sums->has_base) {
        set_base(sums, arc->points[0][0], arc->points[0][1]);
    }
    flat_arc flat;
    for (int i = 0; i < 3; ++i) {
        flat.x[i] = arc->points[i][0] - sums->base[0];
        flat.y[i] = arc->points[i][1] - sums->base[1];
    }
    flat.weight = arc->weight;
    add_arc(sums, &flat, 0);
}

void WIDE(ppic_integrate_framed_patch)(const patch_cell *cell, const ppic_paraboloid *surface,
                                       framed_patch *patch)
{
    patch_sums sums = {.a = surface->a * cell->unit,
                       .b = surface->b * cell->unit,
                       .p = surface->sx,
                       .r = surface->sy};
    usual_arcs usual;
    if (cell->polyhedron != NULL || !WIDE(ppic_find_usual_arcs)(cell, surface, &usual)) {
        WIDE(ppic_visit_arcs)(cell, surface, take_arc, &sums);
    } else if (usual.count > 0) {
        add_usual_arcs(&sums, &usual);
    }
    for (int i = 0; i < PATCH_INTEGRALS; ++i) {
        patch->of[i] = wide_sum(sums.of[i]);
    }
    for (int i = 0; i < 3; ++i) {
        patch->base[i] = sums.base[i];
    }
}

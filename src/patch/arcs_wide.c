/* The arcs that bound the patch.
 *
 * Integrals over the patch do not vanish on its boundary, so that boundary must close. It does
 * because roots come from values at vertices and along edges, which all faces share bit for bit. */
#include "patch/patch.h"

#include "clip/kernels/face_stream.h"

/* Beyond this weight an arc is its control polygon: 1 + xi = 1 / weight^2 is lost in rounding. */
#define LARGEST_WEIGHT 1e9

enum { MOST_OWN_ENDS = 4 * MOST_POLYGON_CORNERS };

typedef struct arc_tracer {
    conic_frame frame;
    const face_basis *basis;
    arc_visitor *visit;
    void *context;
    /* Arcs that wait to fill a vector. */
    double lane[WIDE_LANES], from[2][WIDE_LANES], to[2][WIDE_LANES], is_curved[WIDE_LANES];
    int count;
} arc_tracer;

WIDE_INLINE face_point load_point(double coordinates[2][WIDE_LANES], wide_mask filled)
{
    const face_point p = {zero_unless(filled, wide_load(coordinates[0])),
                          zero_unless(filled, wide_load(coordinates[1]))};
    return p;
}

static void flush_arcs(arc_tracer *tracer)
{
    const wide_mask filled = first_lanes(tracer->count);
    const wide lanes = zero_unless(filled, wide_load(tracer->lane));
    const wide curved = zero_unless(filled, wide_load(tracer->is_curved));
    const conic_frame *frame = &tracer->frame;
    const conic_frame own = pick_frames(frame, lanes);
    const face_point from = load_point(tracer->from, filled);
    const face_point to = load_point(tracer->to, filled);
    const conic_chord chord = arc_in_frame(&own, from, to);
    const face_point control = {mad(2.0 * curved, chord.k.u, chord.m.u),
                                mad(2.0 * curved, chord.k.v, chord.m.v)};
    const face_point points[3] = {from, control, to};

    double placed[3][3][WIDE_LANES];
    double weights[WIDE_LANES];
    const face_basis *basis = tracer->basis;
    UNROLLED
    for (int axis = 0; axis < 3; ++axis) {
        const face_point along = frame->direction;
        const wide origin = wide_pick(
            place_integral(basis, axis, splat(1.0), frame->origin.u, frame->origin.v), lanes);
        const wide along_u =
            wide_pick(mad(basis->along_u[axis], along.u, basis->along_v[axis] * along.v), lanes);
        const wide along_v =
            wide_pick(mad(basis->along_v[axis], along.u, -basis->along_u[axis] * along.v), lanes);
        UNROLLED
        for (int i = 0; i < 3; ++i) {
            wide_store(placed[i][axis],
                       mad(points[i].u, along_u, mad(points[i].v, along_v, origin)));
        }
    }
    const wide least = splat(1.0 / (LARGEST_WEIGHT * LARGEST_WEIGHT));
    wide_store(weights, wide_inverse_sqrt(wide_max(mad(curved, chord.xi, splat(1.0)), least)));
    for (int n = 0; n < tracer->count; ++n) {
        framed_arc arc;
        UNROLLED
        for (int i = 0; i < 9; ++i) {
            arc.points[i / 3][i % 3] = placed[i / 3][i % 3][n];
        }
        arc.weight = weights[n];
        tracer->visit(tracer->context, &arc);
    }
    tracer->count = 0;
}

typedef struct plain_point {
    double u, v;
} plain_point;

/* The liquid's part of the face has `times` arcs from `from` to `to` in its boundary. The patch
 * meets that part along them, and so runs the other way. */
static void add_arcs(arc_tracer *tracer, int lane, plain_point from, plain_point to, int times,
                     bool is_curved)
{
    if (from.u == to.u && from.v == to.v) {
        return;
    }
    const plain_point start = times > 0 ? to : from;
    const plain_point end = times > 0 ? from : to;
    for (int left = times > 0 ? times : -times; left > 0; --left) {
        const int n = tracer->count++;
        tracer->lane[n] = lane;
        tracer->from[0][n] = start.u;
        tracer->from[1][n] = start.v;
        tracer->to[0][n] = end.u;
        tracer->to[1][n] = end.v;
        tracer->is_curved[n] = is_curved;
        if (tracer->count == WIDE_LANES) {
            flush_arcs(tracer);
        }
    }
}

/* An end, on one of the four stretches of conic that lead to an anchor. */
typedef struct placed_end {
    plain_point point, anchor;
    double distance;
    int stretch, times;
} placed_end;

static void insert_end(const placed_end *end, placed_end *sorted, int count)
{
    while (count > 0 && (sorted[count - 1].stretch > end->stretch ||
                         (sorted[count - 1].stretch == end->stretch &&
                          sorted[count - 1].distance < end->distance))) {
        sorted[count] = sorted[count - 1];
        --count;
    }
    sorted[count] = *end;
}

/* Arcs to one anchor overlap. Walking in from the furthest end leaves only what does not cancel. */
static void join_ends(arc_tracer *tracer, int lane, const placed_end *sorted, int count,
                      double pivot)
{
    int times = 0;
    int unmatched = 0;
    plain_point tip = {0.0, 0.0};
    for (int i = 0; i < count; ++i) {
        const placed_end *end = &sorted[i];
        const bool is_last = i + 1 == count || sorted[i + 1].stretch != end->stretch;
        // NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): the first `count` are set.
        times += end->times;
        add_arcs(tracer, lane, end->point, is_last ? end->anchor : sorted[i + 1].point, times,
                 true);
        if (end->anchor.v > pivot && end->anchor.u == 0.0) {
            unmatched += end->times;
            tip = end->anchor;
        }
        times = is_last ? 0 : times;
    }
    /* Where two tips touch to rounding, a root may be given to the wrong one. */
    const plain_point other_tip = {0.0, pivot - (tip.v - pivot)};
    add_arcs(tracer, lane, tip, other_tip, unmatched, false);
}

WIDE_INLINE void find_anchors(const conic_frame *frame, const arc_ends *ends, int first,
                              double anchors[2][WIDE_LANES])
{
    const conic_frame own = pick_frames(frame, wide_load(ends->lane + first));
    const face_point end = {wide_load(ends->u + first), wide_load(ends->v + first)};
    const face_point anchor = anchor_of(&own, end, wide_load(ends->kind + first));
    wide_store(anchors[0], anchor.u);
    wide_store(anchors[1], anchor.v);
}

static void trace_polygons(void *context, const face_basis *basis, const face_polygon *polygon,
                           wide sign)
{
    arc_tracer *tracer = context;
    conic_frame *frame = &tracer->frame;
    arc_ends ends;
    tracer->basis = basis;
    WIDE(ppic_outline_polygons)(polygon, has_sign(sign), ORDER_VOLUME, frame, &ends, NULL);

    double signs[WIDE_LANES];
    double pivots[WIDE_LANES];
    wide_store(signs, sign);
    wide_store(pivots, choose(frame->is_centred, frame->pivot, frame->anchor.v));
    placed_end sorted[WIDE_LANES][MOST_OWN_ENDS];
    int counts[WIDE_LANES] = {0};
    for (int first = 0; first < ends.count; first += WIDE_LANES) {
        double anchors[2][WIDE_LANES];
        find_anchors(frame, &ends, first, anchors);
        for (int i = 0; i < WIDE_LANES && first + i < ends.count; ++i) {
            const int n = first + i;
            const int lane = (int)ends.lane[n];
            const double offset = ends.v[n] - pivots[lane];
            /* Near a tip the conic runs along u, and v alone cannot order the ends. */
            const placed_end end = {{ends.u[n], ends.v[n]},
                                    {anchors[0][i], anchors[1][i]},
                                    fabs(offset) + (anchors[0][i] == 0.0 ? fabs(ends.u[n]) : 0.0),
                                    (fabs(ends.kind[n]) > BETWEEN_HALVES ? 2 : 0) +
                                        (offset < 0.0 ? 1 : 0),
                                    ends.kind[n] * signs[lane] > 0.0 ? 1 : -1};
            insert_end(&end, sorted[lane], counts[lane]++);
        }
    }
    for (int lane = 0; lane < WIDE_LANES; ++lane) {
        if (counts[lane] > 0) {
            join_ends(tracer, lane, sorted[lane], counts[lane], pivots[lane]);
        }
    }
    if (tracer->count > 0) {
        flush_arcs(tracer);
    }
}

static void trace_triangles(void *context, const framed_triangle *triangle, wide sign)
{
    face_polygon polygon;
    const face_basis basis = triangle_as_polygon(triangle, &polygon);
    trace_polygons(context, &basis, &polygon, sign);
}

void WIDE(ppic_visit_arcs)(const patch_cell *cell, const ppic_paraboloid *surface,
                           arc_visitor *visit, void *context)
{
    const double unit = cell->unit;
    arc_tracer tracer;
    tracer.visit = visit;
    tracer.context = context;
    tracer.count = 0;
    /* Nothing here depends on the cell but the unit, which changes no rounding. */
    face_stream stream = {.origin = surface->origin,
                          .phi = {splat(surface->a * unit), splat(surface->b * unit),
                                  splat(surface->sx), splat(surface->sy), splat(0.0)},
                          .is_canonical = true,
                          .take_triangles = trace_triangles,
                          .take_polygons = trace_polygons,
                          .context = &tracer};
    const double shrink = 1.0 / unit;
    for (int i = 0; i < 9; ++i) {
        stream.axes[i / 3][i % 3] = surface->axes[i / 3][i % 3] * shrink;
    }
    if (cell->polyhedron != NULL) {
        WIDE(ppic_stream_faces)(&stream, cell->polyhedron);
    } else {
        WIDE(ppic_stream_box_faces)(&stream, &cell->bounds);
    }
}

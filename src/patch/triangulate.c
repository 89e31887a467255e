/* A line of constant x sweeps over the patch, seen along e2. Between two events its crossings with
 * the patch's boundary keep their order, so the patch there is a set of bands, each between two
 * smooth arcs. Holes and separate pieces need no cases of their own. A band is cut into columns,
 * and neighbouring columns are zipped together. The sweep keeps no list of the cell's faces. */
#include "patch/triangulate.h"

#include "geometry/cells.h"
#include "geometry/validate.h"
#include "patch/facets.h"
#include "patch/row_spacing.h"

#include <float.h>

/* The header's limit, and how many crossings of a line are sorted in one walk over the faces. */
enum { MAX_RESOLUTION = 1024, CROSSING_BATCH = 16 };

/* These bound the work on the steepest surfaces: the depth to which a band is halved, and the most
 * columns in it or rows in a column, for each unit of resolution. */
enum { MAX_PENDING_COLUMNS = 32, MAX_STEPS_PER_RESOLUTION = 16 };

/* In cell sizes: a column that is a point, and a height that is mere noise. The tests pass with
 * tenfold either way. */
#define SHORTEST_COLUMN 1e-8
#define GREATEST_HEIGHT 1e6

/* As a share of a strip's width. At an event itself an arc may join one that runs along y, and have
 * no single y. The inset is lost area: with ten times this, 1.5e-9 of a holed cube's section. */
#define EVENT_INSET 1e-10

/* Likewise. In the very middle a symmetric patch may touch itself, so this is no simple
 * fraction. */
#define OFF_CENTRE 0.4871

/* A row nearer than this share of a step to the end of a column would only make a sliver. The tests
 * pass with threefold either way. */
#define ROW_CLEARANCE 0.1

/* An arc bulges by at most this share of its chord, over the resolution. With three times this, a
 * rim of 0.02 cells in radius loses a third of its area at a resolution of 4. */
#define MOST_BULGE 0.25

/* The cosine of the largest angle between a triangle and the surface under it: 60 degrees. With
 * 0.1, slivers stand nearly on edge. */
#define LEAST_ALIGNMENT 0.5

typedef struct crossing {
    facet flat;
    double y;       /* On the line where it was found. */
    int64_t serial; /* Orders crossings of equal y. */
    int sense;
} crossing;

typedef struct sweep {
    patch_scene scene;
    row_spacing rows;
    int32_t resolution;
    triangle_sink sink;
    uint64_t count;
    double from, to; /* The events on either side. */
} sweep;

typedef struct band {
    const crossing *sides[2];
    int64_t winding;
} band;

/* The two ends and the middle of a band's chord at one x. */
typedef struct column {
    double points[3][3];
    int32_t steps;
    double first_row, direction; /* Of the corners between the ends. */
} column;

static double measure_distance(const double p[3], const double q[3])
{
    double gap[3];
    subtract(p, q, gap);
    return sqrt(dot(gap, gap));
}

static void lift_point(const sweep *s, double x, double y, double point[3])
{
    point[0] = x;
    point[1] = y;
    point[2] = clamp(find_height(&s->scene, x, y), -GREATEST_HEIGHT, GREATEST_HEIGHT);
}

static column make_column(const sweep *s, const band *b, double x)
{
    const double inset = EVENT_INSET * (s->to - s->from) + DBL_EPSILON;
    x = clamp(x, s->from + inset, s->to - inset);
    double y[3] = {b->sides[0]->y, b->sides[1]->y};
    for (int side = 0; side < 2; ++side) {
        ppic_cross_facet(&s->scene, &b->sides[side]->flat, x, b->sides[side]->sense, &y[side]);
    }
    y[2] = 0.5 * (y[0] + y[1]);
    column c;
    for (int n = 0; n < 3; ++n) {
        lift_point(s, x, y[n], c.points[n]);
    }
    const double start = row_at(&s->rows, y[0]);
    const double end = row_at(&s->rows, y[1]);
    c.direction = end < start ? -1.0 : 1.0;
    const double first = ceil(c.direction * start + ROW_CLEARANCE);
    const double inner = floor(c.direction * end - ROW_CLEARANCE) - first + 1.0;
    c.first_row = c.direction * first;
    c.steps = 1 + (int32_t)clamp(inner, 0.0, MAX_STEPS_PER_RESOLUTION * s->resolution);
    if (measure_distance(c.points[0], c.points[1]) < SHORTEST_COLUMN) {
        c.steps = 0;
    }
    return c;
}

static double find_corner_y(const sweep *s, const column *c, int32_t step)
{
    if (step == 0 || step >= c->steps) {
        return c->points[step > 0][1];
    }
    return place_row(&s->rows, c->first_row + c->direction * (step - 1));
}

/* Where the cell winds round a point n times, so do the triangles. */
static void emit_triangle(sweep *s, const double *p, const double *q, const double *r,
                          int64_t winding)
{
    const patch_scene *scene = &s->scene;
    const double(*axes)[3] = scene->surface.axes;
    const double *corners[3] = {winding > 0 ? p : q, winding > 0 ? q : p, r};
    ppic_triangle triangle;
    for (int n = 0; n < 3; ++n) {
        const double *c = corners[n];
        for (int i = 0; i < 3; ++i) {
            triangle.corners[n][i] =
                scene->centre[i] +
                scene->size * (c[0] * axes[0][i] + c[1] * axes[1][i] + c[2] * axes[2][i]);
        }
    }
    for (int64_t copy = winding < 0 ? -winding : winding; copy > 0; --copy, ++s->count) {
        if (s->sink.take != NULL) {
            s->sink.take(s->sink.context, &triangle);
        }
    }
}

static bool is_tilted(const ppic_paraboloid *surface, const double *p, const double *q,
                      const double *r)
{
    const double gradient[3] = {2.0 / 3.0 * surface->a * (p[0] + q[0] + r[0]) + surface->sx,
                                2.0 / 3.0 * surface->b * (p[1] + q[1] + r[1]) + surface->sy, 1.0};
    double normal[3];
    find_triangle_normal(p, q, r, normal);
    return dot(normal, gradient) <
           LEAST_ALIGNMENT * sqrt(dot(normal, normal)) * sqrt(dot(gradient, gradient));
}

/* A sliver with an angle near 180 degrees may be narrower than the sag of its long side. It then
 * stands on edge, and can even face the liquid. Split at the foot of its altitude, lifted onto the
 * surface, it gives two right triangles, and those lie flat however thin. */
static void add_triangle(sweep *s, double corners[3][3], int64_t winding)
{
    const ppic_paraboloid *surface = &s->scene.surface;
    const bool is_split = is_tilted(surface, corners[0], corners[1], corners[2]);
    for (int n = 0; n < 3 && is_split; ++n) {
        const double *p = corners[n];
        const double *q = corners[(n + 1) % 3];
        const double *apex = corners[(n + 2) % 3];
        if ((p[0] - apex[0]) * (q[0] - apex[0]) + (p[1] - apex[1]) * (q[1] - apex[1]) < 0.0) {
            const double dx = q[0] - p[0];
            const double dy = q[1] - p[1];
            const double t = ((apex[0] - p[0]) * dx + (apex[1] - p[1]) * dy) / (dx * dx + dy * dy);
            double foot[3];
            lift_point(s, p[0] + t * dx, p[1] + t * dy, foot);
            if (is_tilted(surface, p, foot, apex) && is_tilted(surface, foot, q, apex)) {
                break; /* The surface is too curved for triangles of this size. */
            }
            emit_triangle(s, p, foot, apex, winding);
            emit_triangle(s, foot, q, apex, winding);
            return;
        }
    }
    emit_triangle(s, corners[0], corners[1], corners[2], winding);
}

static void zip_columns(sweep *s, const column *left, const column *right, int64_t winding)
{
    const double x[2] = {left->points[0][0], right->points[0][0]};
    for (int32_t i = 0, j = 0; i + j < left->steps + right->steps;) {
        double corners[3][3];
        lift_point(s, x[0], find_corner_y(s, left, i), corners[0]);
        lift_point(s, x[1], find_corner_y(s, right, j), corners[1]);
        const double y[2] = {find_corner_y(s, left, i + 1), find_corner_y(s, right, j + 1)};
        const bool is_left =
            j == right->steps || (i < left->steps && (y[1] - y[0]) * left->direction > 0.0);
        lift_point(s, x[!is_left], y[!is_left], corners[2]);
        ++*(is_left ? &i : &j);
        add_triangle(s, corners, winding);
    }
}

/* Whether the sides and the middle of the band are short and straight enough between columns. */
static bool is_fine_enough(const sweep *s, const column *left, const column *middle,
                           const column *right)
{
    for (int n = 0; n < 3; ++n) {
        const double chord = measure_distance(left->points[n], right->points[n]);
        double bulge[3];
        find_triangle_normal(left->points[n], middle->points[n], right->points[n], bulge);
        if (chord * s->resolution > 1.0 ||
            sqrt(dot(bulge, bulge)) * s->resolution > MOST_BULGE * chord * chord + EVENT_GAP) {
            return false;
        }
    }
    return true;
}

static void fill_band(sweep *s, const band *b)
{
    column left = make_column(s, b, s->from);
    column pending[MAX_PENDING_COLUMNS];
    pending[0] = make_column(s, b, s->to);
    int32_t halvings = MAX_STEPS_PER_RESOLUTION * s->resolution;
    for (int count = 1; count > 0;) {
        const column *right = &pending[count - 1];
        const column middle = make_column(s, b, 0.5 * (left.points[0][0] + right->points[0][0]));
        if (count < MAX_PENDING_COLUMNS && halvings > 0 &&
            !is_fine_enough(s, &left, &middle, right)) {
            pending[count++] = middle;
            --halvings;
        } else {
            zip_columns(s, &left, right, b->winding);
            left = pending[--count];
        }
    }
}

static bool precedes(const crossing *p, const crossing *q)
{
    return p->y < q->y || (p->y == q->y && p->serial < q->serial);
}

/* Keeps the batch in order, dropping its last entry if it is full. Returns the new count. */
static int insert_crossing(crossing batch[CROSSING_BATCH], int count, const crossing *found)
{
    int slot = count;
    for (; slot > 0 && precedes(found, &batch[slot - 1]); --slot) {
        if (slot < CROSSING_BATCH) {
            batch[slot] = batch[slot - 1];
        }
    }
    if (slot < CROSSING_BATCH) {
        batch[slot] = *found;
    }
    return count < CROSSING_BATCH ? count + 1 : count;
}

/* The first crossings of the line x that come after `last`, in order. */
static int find_crossings(const patch_scene *scene, double x, const crossing *last,
                          crossing batch[CROSSING_BATCH])
{
    triangle_walk walk = start_triangle_walk(scene->cell, scene->centre);
    crossing found = {.serial = 0};
    int count = 0;
    while (ppic_next_facet(scene, &walk, &found.flat)) {
        for (found.sense = -1; found.sense <= 1; found.sense += 2, ++found.serial) {
            if (ppic_cross_facet(scene, &found.flat, x, found.sense, &found.y) &&
                precedes(last, &found)) {
                count = insert_crossing(batch, count, &found);
            }
        }
    }
    return count;
}

static void fill_strip(sweep *s)
{
    const double x = s->from + OFF_CENTRE * (s->to - s->from);
    crossing batch[CROSSING_BATCH];
    crossing last = {.y = -HUGE_VAL};
    int64_t winding = 0;
    for (int count = CROSSING_BATCH; count == CROSSING_BATCH;) {
        count = find_crossings(&s->scene, x, &last, batch);
        for (int n = 0; n < count; ++n) {
            if (winding != 0 && batch[n].y > last.y) {
                const band b = {{&last, &batch[n]}, winding};
                fill_band(s, &b);
            }
            last = batch[n];
            winding += last.sense;
        }
    }
}

/* HUGE_VAL if there is none. */
static double find_next_event(const patch_scene *scene, double after)
{
    triangle_walk walk = start_triangle_walk(scene->cell, scene->centre);
    facet flat;
    double next = HUGE_VAL;
    while (ppic_next_facet(scene, &walk, &flat)) {
        next = ppic_find_next_event(scene, &flat, after + EVENT_GAP, next);
    }
    return next;
}

/* False if the surface plainly misses the cell. */
static bool set_scene(const ppic_box *bounds, const ppic_paraboloid *surface, patch_scene *scene)
{
    double sides[3];
    subtract(bounds->hi, bounds->lo, sides);
    scene->size = larger(sides[0], larger(sides[1], sides[2]));
    const phi_range range = ppic_bound_phi(surface, bounds);
    if (scene->size == 0.0 || fabs(range.centre) > 2.0 * (range.fall + range.rise)) {
        return false;
    }
    find_box_centre(bounds, scene->centre);
    scene->surface = *surface;
    scene->surface.a *= scene->size;
    scene->surface.b *= scene->size;
    scene->surface.sx = range.slopes[0];
    scene->surface.sy = range.slopes[1];
    scene->level = -range.centre / scene->size;
    return true;
}

uint64_t ppic_sweep_patch(const ppic_polyhedron *cell, const ppic_box *bounds,
                          const ppic_paraboloid *surface, int32_t resolution, triangle_sink sink)
{
    sweep s = {.scene = {.cell = cell}, .resolution = resolution, .sink = sink};
    if (!set_scene(bounds, surface, &s.scene)) {
        return 0;
    }
    s.rows = space_rows(&s.scene.surface, resolution);
    s.from = find_next_event(&s.scene, -HUGE_VAL);
    while (s.from != HUGE_VAL) {
        s.to = find_next_event(&s.scene, s.from);
        if (s.to != HUGE_VAL) {
            fill_strip(&s);
        }
        s.from = s.to;
    }
    return s.count;
}

ppic_status ppic_validate_resolution(int32_t resolution)
{
    if (resolution < 1) {
        return PPIC_BAD_COUNT;
    }
    return resolution > MAX_RESOLUTION ? PPIC_OUT_OF_RANGE : PPIC_OK;
}

static void store_triangle(void *context, const ppic_triangle *triangle)
{
    ppic_triangle **next = context;
    *(*next)++ = *triangle;
}

ppic_status ppic_triangulate_patch(const ppic_polyhedron *cell, const ppic_paraboloid *surface,
                                   int32_t resolution, size_t capacity, ppic_triangle *triangles,
                                   size_t *count)
{
    if (count == NULL) {
        return PPIC_NULL_POINTER;
    }
    ppic_box bounds;
    TRY(ppic_validate_polyhedron(cell, &bounds));
    TRY(ppic_validate_paraboloid(surface));
    TRY(ppic_validate_resolution(resolution));
    const triangle_sink counter = {NULL, NULL};
    const uint64_t needed = ppic_sweep_patch(cell, &bounds, surface, resolution, counter);
    if (needed > SIZE_MAX / sizeof *triangles) {
        return PPIC_TOO_LARGE;
    }
    *count = (size_t)needed;
    if (triangles == NULL) {
        return PPIC_OK;
    }
    if (needed > capacity) {
        return PPIC_BUFFER_TOO_SMALL;
    }
    const triangle_sink writer = {store_triangle, &triangles};
    ppic_sweep_patch(cell, &bounds, surface, resolution, writer);
    return PPIC_OK;
}

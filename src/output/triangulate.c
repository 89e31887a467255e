/* A line of constant x sweeps over the patch, seen along e2. Between two events its crossings with
 * the patch's boundary keep their order, so the patch there is a set of bands, each between two
 * smooth arcs. Holes and separate pieces need no cases of their own. A band is cut into columns,
 * and neighbouring columns are zipped together. The sweep keeps no list of the cell's faces. */
#include "output/triangulate.h"

#include "geometry/cells.h"
#include "geometry/validate.h"
#include "output/facets.h"
#include "output/rows.h"

#include <float.h>

enum { MAX_RESOLUTION = 1024, BATCH = 16, MAX_PENDING = 32, MAX_STEPS_PER_RESOLUTION = 16 };

/* Events closer than this, in cell sizes, are one. */
#define EVENT_GAP 1e-12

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

static column make_column(const sweep *s, const band *b, double x)
{
    /* At an event itself an arc may join one that runs along y, and have no single y. */
    const double inset = 1e-10 * (s->to - s->from) + DBL_EPSILON;
    x = clamp(x, s->from + inset, s->to - inset);
    double y[3] = {b->sides[0]->y, b->sides[1]->y};
    for (int side = 0; side < 2; ++side) {
        ppic_cross_facet(&s->scene, &b->sides[side]->flat, x, b->sides[side]->sense, &y[side]);
    }
    y[2] = 0.5 * (y[0] + y[1]);
    column c;
    for (int n = 0; n < 3; ++n) {
        c.points[n][0] = x;
        c.points[n][1] = y[n];
        /* The clamp keeps the arithmetic finite where a steep surface makes z mere noise. */
        c.points[n][2] = clamp(find_height(&s->scene, x, y[n]), -1e6, 1e6);
    }
    /* A row too near an end is left out. */
    const double start = row_at(&s->rows, y[0]);
    const double end = row_at(&s->rows, y[1]);
    c.direction = end < start ? -1.0 : 1.0;
    const double first = ceil(c.direction * start + 0.1);
    const double inner = floor(c.direction * end - 0.1) - first + 1.0;
    c.first_row = c.direction * first;
    c.steps = 1 + (int32_t)clamp(inner, 0.0, MAX_STEPS_PER_RESOLUTION * s->resolution);
    if (measure_distance(c.points[0], c.points[1]) < 1e-8) {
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

static void place_corner(const sweep *s, const column *c, int32_t step, double corner[3])
{
    const patch_scene *scene = &s->scene;
    const double x = c->points[0][0];
    const double y = find_corner_y(s, c, step);
    const double z = find_height(scene, x, y);
    const double(*axes)[3] = scene->surface.axes;
    for (int i = 0; i < 3; ++i) {
        corner[i] =
            scene->centre[i] + scene->size * (x * axes[0][i] + y * axes[1][i] + z * axes[2][i]);
    }
}

/* Where the cell winds round a point n times, so do the triangles. */
static void zip_columns(sweep *s, const column *left, const column *right, int64_t winding)
{
    const int64_t copies = winding < 0 ? -winding : winding;
    s->count += (uint64_t)(copies * (left->steps + right->steps));
    for (int32_t i = 0, j = 0; s->sink.take != NULL && i + j < left->steps + right->steps;) {
        ppic_triangle triangle;
        place_corner(s, left, i, triangle.corners[winding < 0]);
        place_corner(s, right, j, triangle.corners[winding > 0]);
        const double lead = find_corner_y(s, right, j + 1) - find_corner_y(s, left, i + 1);
        if (j == right->steps || (i < left->steps && lead * left->direction > 0.0)) {
            place_corner(s, left, ++i, triangle.corners[2]);
        } else {
            place_corner(s, right, ++j, triangle.corners[2]);
        }
        for (int64_t copy = 0; copy < copies; ++copy) {
            s->sink.take(s->sink.context, &triangle);
        }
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
            sqrt(dot(bulge, bulge)) * s->resolution > 0.25 * chord * chord + EVENT_GAP) {
            return false;
        }
    }
    return true;
}

static void fill_band(sweep *s, const band *b)
{
    column left = make_column(s, b, s->from);
    column pending[MAX_PENDING];
    pending[0] = make_column(s, b, s->to);
    int32_t halvings = MAX_STEPS_PER_RESOLUTION * s->resolution;
    for (int count = 1; count > 0;) {
        const column *right = &pending[count - 1];
        const column middle = make_column(s, b, 0.5 * (left.points[0][0] + right->points[0][0]));
        if (count < MAX_PENDING && halvings > 0 && !is_fine_enough(s, &left, &middle, right)) {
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
static int insert_crossing(crossing batch[BATCH], int count, const crossing *found)
{
    int slot = count;
    for (; slot > 0 && precedes(found, &batch[slot - 1]); --slot) {
        if (slot < BATCH) {
            batch[slot] = batch[slot - 1];
        }
    }
    if (slot < BATCH) {
        batch[slot] = *found;
    }
    return count < BATCH ? count + 1 : count;
}

/* The first crossings of the line x that come after `last`, in order. */
static int find_crossings(const patch_scene *scene, double x, const crossing *last,
                          crossing batch[BATCH])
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
    /* Off centre, to miss the points where a symmetric patch touches itself. */
    const double x = s->from + 0.4871 * (s->to - s->from);
    crossing batch[BATCH];
    crossing last = {.y = -HUGE_VAL};
    int64_t winding = 0;
    for (int count = BATCH; count == BATCH;) {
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

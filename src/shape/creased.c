/* One procedure serves a column of points, a slice of columns and the stack of slices.
 *
 * Scan. A pure sample knows its level: the function's value nearest to zero in it. Where the levels
 * of a line could dip to zero between two samples, another is taken there. That homes in on a sheet
 * or a rod however thin.
 *
 * Sum. A column's wet length comes from its roots. Columns and slices are added by adaptive
 * Simpson's rule, which samples the ends of each panel and so cannot overlook a kink or a step.
 *
 * One sheet, rod or corner makes the function convex or concave, and the scan relies on that. Where
 * a line shows it to be neither, the piece is crowded, and is measured again on a closer lattice.
 */
#include "shape/creased.h"

#include "geometry/vector.h"
#include "shape/line.h"
#include "shape/sink.h"

enum { AXIS_U, AXIS_V, AXIS_W };

/* Room to close in on a dip or two, and on a few steps, down to NARROWEST. */
enum { MAX_SAMPLES = 96, MAX_PANELS = 128 };

/* The tests pass with tenfold either way. */
#define NARROWEST 1e-9

/* The error allowed in each panel, as a share of the piece. With ten times this, a drop 0.1 in
 * radius in a tetrahedron is 1e-6 off. With a tenth, edges and corners take over 4 million
 * calls. */
#define PANEL_TOLERANCE 1e-9

/* The same, as a share of a thin body's own volume. The tests pass with tenfold either way. */
#define THIN_TOLERANCE 1e-6

/* Moments need only this many times the errors above. A film then has its centroid to 1e-4 of a
 * cell, which is nearer than its fit comes. */
#define MOMENT_LOOSENESS 1e3

/* The widest gap left near the surface between points, and between lines, first in a plain piece
 * and then in a crowded one. Simpson's rule quarters the gaps between lines. */
static const double widest_gaps[2][2] = {{1.0 / 15.0, 1.0}, {1.0 / 60.0, 1.0 / 15.0}};

/* The function may be this much steeper than it has been seen to be. With half of this, two
 * features in one cell add up 2.5e-3 of it wrong. */
#define SLOPE_MARGIN 1.25

/* A change of slope, in variations, that counts as a crease, and the least gap that gives a slope.
 * The tests pass with fourfold either way in the first, and tenfold in the second. */
#define CREASE_ANGLE 0.25
#define SLOPE_GAP (1.0 / 256.0)

/* A line along each axis stops refining after this many calls, which bounds the time. */
static const int64_t most_calls[3] = {3000000, 30000, 400};

/* The relative error left in a line's level. The next line out must not take it for a dip. */
static const double level_errors[3] = {1.0 / 2.0, 1.0 / 8.0, 1.0 / 64.0};

typedef struct cursor {
    shape_probe *probe;
    const piece_survey *survey;
    double inset;    /* Keeps samples off the piece's faces, where a side of the shape may lie. */
    double steepest; /* The largest slope seen so far. */
    bool is_crowded, seems_crowded, is_decided;
    double at[3];
    double weight; /* Of the next line, for moments. 0 while lines are only tried. */
} cursor;

typedef struct sample {
    double t, wet;
    double level; /* 0 if it holds both phases. */
} sample;

typedef struct scan {
    cursor *c;
    int axis;
    bool is_of_points; /* Otherwise each sample is a whole line along the next axis. */
    int64_t last_call;
    double weight; /* The cursor's, when it began. */
    int count;
    sample samples[MAX_SAMPLES]; /* In order of t. */
} scan;

static sample measure_line(cursor *c, int axis);

static double probe_along(void *context, double t)
{
    const scan *s = context;
    cursor *c = s->c;
    c->at[s->axis] = t;
    const double span = 1.0 - 2.0 * c->inset;
    return probe_cube(c->probe, &c->survey->turned, c->inset + span * c->at[AXIS_U],
                      c->inset + span * c->at[AXIS_V], c->inset + span * c->at[AXIS_W]);
}

static sample take_sample(scan *s, double t)
{
    sample taken = {t, 0.0, 0.0};
    if (s->is_of_points) {
        taken.level = probe_along(s, t);
        taken.wet = taken.level < 0.0;
    } else {
        s->c->at[s->axis] = t;
        taken = measure_line(s->c, s->axis + 1);
        taken.t = t;
    }
    return taken;
}

/* NULL if the scan is full, or has a sample there already. */
static sample *insert_sample(scan *s, double t)
{
    int slot = 0;
    while (slot < s->count && s->samples[slot].t < t - NARROWEST) {
        ++slot;
    }
    if (s->count == MAX_SAMPLES || (slot < s->count && s->samples[slot].t < t + NARROWEST)) {
        return NULL;
    }
    sample *inserted = &s->samples[slot];
    memmove(inserted + 1, inserted, (size_t)(s->count++ - slot) * sizeof *inserted);
    *inserted = take_sample(s, t);
    return inserted;
}

static void start_scan(scan *s, cursor *c, int axis, bool is_of_points)
{
    /* Uneven, since Simpson's estimate is blind to a kink a third of the way along a panel. */
    static const double places[] = {0.0, 0.2549, 0.5137, 0.7583, 1.0};
    s->c = c;
    s->axis = axis;
    s->weight = c->weight;
    c->weight = 0.0;
    s->is_of_points = is_of_points;
    s->last_call = c->probe->call_count + most_calls[is_of_points ? AXIS_W : axis];
    for (s->count = 0; s->count < (int)(sizeof places / sizeof *places); ++s->count) {
        s->samples[s->count] = take_sample(s, places[s->count]);
    }
}

static bool are_one_phase(double level, double other)
{
    return (level > 0.0 && other > 0.0) || (level < 0.0 && other < 0.0);
}

static double find_level(const scan *s)
{
    double nearest = s->samples[0].level;
    for (int n = 1; n < s->count; ++n) {
        const double level = s->samples[n].level;
        if (!are_one_phase(level, nearest)) {
            return 0.0;
        }
        nearest = fabs(level) < fabs(nearest) ? level : nearest;
    }
    return nearest;
}

/* How far the secant through p and q passes from r. A convex or concave function strays no further
 * than that from the chord between q and r. */
static double measure_miss(const sample *p, const sample *q, const sample *r)
{
    return fabs(q->level + (q->level - p->level) * ((r->t - q->t) / (q->t - p->t)) - r->level);
}

/* Whether, after sample n, the level may fall below the line's own, or halfway to zero if the line
 * is mixed. */
static bool may_dip(const scan *s, int n, double line_level)
{
    const sample *p = &s->samples[n];
    if (!are_one_phase(p[0].level, p[1].level)) {
        return false;
    }
    const double miss = smaller(n > 0 ? measure_miss(p - 1, p, p + 1) : HUGE_VAL,
                                n + 2 < s->count ? measure_miss(p + 2, p + 1, p) : HUGE_VAL);
    const double least = smaller(fabs(p[0].level), fabs(p[1].level));
    const double error = level_errors[s->is_of_points ? AXIS_W : s->axis];
    const double mark = line_level != 0.0 ? (1.0 - error) * fabs(line_level) : 0.5 * least;
    return least - miss < mark - bound_rounding(s->c->survey);
}

/* Whether the gap after sample n is wide, and the function steep enough to reach zero in it. */
static bool is_too_wide(const scan *s, int n)
{
    const sample *p = &s->samples[n];
    const double gap = p[1].t - p[0].t;
    return gap > widest_gaps[s->c->is_crowded][!s->is_of_points] &&
           fabs(p[0].level) + fabs(p[1].level) < SLOPE_MARGIN * s->c->steepest * gap;
}

/* Notes the steepest slope between points, and whether they show creases that turn both ways. */
static void study_slopes(const scan *s)
{
    cursor *c = s->c;
    double slopes[MAX_SAMPLES];
    int count = 0;
    for (const sample *p = s->samples, *q = p + 1; q < s->samples + s->count; ++q) {
        if (q->t - p->t >= SLOPE_GAP) {
            slopes[count] = (q->level - p->level) / (q->t - p->t);
            c->steepest = larger(c->steepest, fabs(slopes[count++]));
            p = q;
        }
    }
    double rise = 0.0;
    double fall = 0.0;
    for (int n = 1; n < count; ++n) {
        rise = larger(rise, slopes[n] - slopes[n - 1]);
        fall = larger(fall, slopes[n - 1] - slopes[n]);
    }
    const double crease =
        CREASE_ANGLE * c->survey->variation + bound_rounding(c->survey) / SLOPE_GAP;
    c->seems_crowded = c->seems_crowded || smaller(rise, fall) > crease;
}

/* A first attempt is cut short as soon as the piece proves crowded. */
static bool has_budget(const scan *s)
{
    return s->c->probe->call_count < s->last_call &&
           (s->c->is_decided || s->c->is_crowded == s->c->seems_crowded);
}

/* Returns the line's level. Each pass halves every doubtful gap, so that none takes all the room.
 */
static double search_dips(scan *s)
{
    for (int count = 0; count < s->count && has_budget(s);) {
        count = s->count;
        const double level = find_level(s);
        for (int n = count - 2; n >= 0; --n) {
            if (is_too_wide(s, n) || may_dip(s, n, level)) {
                insert_sample(s, 0.5 * (s->samples[n].t + s->samples[n + 1].t));
            }
        }
    }
    if (s->is_of_points) {
        study_slopes(s);
    }
    return find_level(s);
}

/* The root after point n, or the next point's place if the sign does not change. */
static double find_crossing(scan *s, int n)
{
    const sample *p = &s->samples[n];
    const line_function f = {probe_along, s, s->c->survey->noise};
    const line_point from = {p[0].t, p[0].level};
    const line_point to = {p[1].t, p[1].level};
    return p[0].wet != p[1].wet ? ppic_find_root(&f, from, to) : to.t;
}

/* The integrand has a kink wherever the surface crosses an edge that runs along the line. */
static void add_breaks(scan *s)
{
    for (int edge = 0; edge < (s->axis == AXIS_U ? 4 : 2); ++edge) {
        scan points;
        double roots[MAX_SAMPLES];
        int count = 0;
        s->c->at[AXIS_V] = edge >= 2;
        s->c->at[AXIS_W] = edge % 2;
        start_scan(&points, s->c, s->axis, true);
        search_dips(&points);
        for (int n = 0; n + 1 < points.count; ++n) {
            if (points.samples[n].wet != points.samples[n + 1].wet) {
                roots[count++] = find_crossing(&points, n);
            }
        }
        for (int n = 0; n < count && has_budget(s); ++n) {
            /* On the root itself, a column could not tell in which phase it starts. */
            const double aside = copysign(find_inset(s->c->survey), 0.5 - roots[n]);
            sample *inserted = insert_sample(s, roots[n] + aside);
            if (inserted != NULL) {
                inserted->level = 0.0;
            }
        }
    }
}

typedef struct panel {
    double from, to, wet[5];
    double integral, error;
} panel;

/* Simpson's rule on the halves, corrected by a fifteenth of its change from the rule on the whole.
 * A pure panel needs no more samples. */
static panel make_panel(scan *s, double from, double to, const double wet[3], bool is_pure)
{
    panel p = {from, to, {wet[0], wet[0], wet[1], wet[0], wet[2]}, 0.0, 0.0};
    const shape_piece *piece = &s->c->survey->turned;
    double f[5];
    for (int n = 0; n < 5; ++n) {
        const double t = from + 0.25 * n * (to - from);
        if (n % 2 == 1 && !is_pure) {
            p.wet[n] = take_sample(s, t).wet;
        }
        f[n] = p.wet[n] * (s->axis == AXIS_U ? weigh_slice(piece, t) : weigh_column(piece, t));
    }
    const double whole = (to - from) / 6.0 * (f[0] + 4.0 * f[2] + f[4]);
    const double halves = (to - from) / 12.0 * (f[0] + 4.0 * (f[1] + f[3]) + 2.0 * f[2] + f[4]);
    p.integral = halves + (halves - whole) / 15.0;
    p.error = fabs(halves - whole);
    return p;
}

/* Goes over the lines once more, now that their weights are known. */
static void pour_panels(scan *s, const panel *panels, int count)
{
    static const double boole[5] = {7.0 / 90.0, 32.0 / 90.0, 12.0 / 90.0, 32.0 / 90.0, 7.0 / 90.0};
    const moment_sink *sink = s->c->probe->sink;
    for (int n = 0; sink != NULL && n < 5 * count; ++n) {
        const panel *p = &panels[n / 5];
        if (p->wet[n % 5] != (sink->of_gas ? 1.0 : 0.0)) {
            s->c->weight = s->weight * boole[n % 5] * (p->to - p->from);
            (void)take_sample(s, p->from + 0.25 * (n % 5) * (p->to - p->from));
        }
    }
}

/* Halves the worst panel first, so that whatever budget there is goes where it helps most. */
static double sum_lines(scan *s)
{
    panel panels[MAX_PANELS];
    int count = 0;
    for (; count + 1 < s->count; ++count) {
        const sample *p = &s->samples[count];
        const bool is_pure = are_one_phase(p[0].level, p[1].level);
        const double middle = is_pure ? p[0].wet : take_sample(s, 0.5 * (p[0].t + p[1].t)).wet;
        const double wet[3] = {p[0].wet, middle, p[1].wet};
        panels[count] = make_panel(s, p[0].t, p[1].t, wet, is_pure);
    }
    for (;; ++count) {
        double total = 0.0;
        double worst_error = 0.0;
        int worst = 0;
        for (int n = 0; n < count; ++n) {
            total += panels[n].integral;
            worst = panels[n].error > worst_error ? n : worst;
            worst_error = larger(worst_error, panels[n].error);
        }
        const double scarcer = smaller(total, 1.0 - total);
        const double looseness = s->c->probe->sink != NULL ? MOMENT_LOOSENESS : 1.0;
        const double tolerance = larger(
            looseness * smaller(PANEL_TOLERANCE, THIN_TOLERANCE * scarcer), s->c->survey->blur);
        if (worst_error <= tolerance || count == MAX_PANELS || !has_budget(s)) {
            pour_panels(s, panels, s->weight != 0.0 ? count : 0);
            return total;
        }
        const panel p = panels[worst];
        panels[worst] = make_panel(s, p.from, 0.5 * (p.from + p.to), p.wet, false);
        panels[count] = make_panel(s, 0.5 * (p.from + p.to), p.to, p.wet + 2, false);
    }
}

static double sum_points(scan *s)
{
    const shape_piece *piece = &s->c->survey->turned;
    double total = 0.0;
    for (int n = 0; n + 1 < s->count; ++n) {
        const sample *p = &s->samples[n];
        const double root = find_crossing(s, n);
        total +=
            p[0].wet * weigh_run(piece, p[0].t, root) + p[1].wet * weigh_run(piece, root, p[1].t);
        for (int k = 0; k < 2 && s->weight != 0.0; ++k) {
            const double ends[3] = {p[0].t, root, p[1].t};
            ppic_pour(s->c->probe->sink, piece, p[k].wet != 0.0, AXIS_W, s->c->at, ends + k,
                      s->weight);
        }
    }
    return total;
}

static sample measure_line(cursor *c, int axis)
{
    scan s;
    start_scan(&s, c, axis, axis == AXIS_W);
    if (axis != AXIS_W) {
        add_breaks(&s);
    }
    sample line = {0.0, s.samples[0].wet, search_dips(&s)};
    if (line.level == 0.0) {
        line.wet = axis == AXIS_W ? sum_points(&s) : sum_lines(&s);
    } else if (s.weight != 0.0) {
        const double all[2] = {0.0, 1.0};
        ppic_pour(c->probe->sink, &c->survey->turned, line.wet != 0.0, axis, c->at, all, s.weight);
    }
    return line;
}

double ppic_integrate_creased(shape_probe *probe, const piece_survey *survey)
{
    cursor c = {.probe = probe, .survey = survey, .steepest = survey->variation};
    c.inset = smaller(BLUR_MARGIN * survey->blur, find_inset(survey));
    const double wet = measure_line(&c, AXIS_U).wet;
    c.is_crowded = c.seems_crowded;
    if (probe->sink != NULL) {
        /* A line that proved crowded now would cut the rest short. */
        c.is_decided = true;
        c.weight = 1.0;
    }
    return c.is_crowded || c.is_decided ? measure_line(&c, AXIS_U).wet : wet;
}

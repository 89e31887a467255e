#include "shape/line.h"

#include "geometry/numbers.h"
#include "geometry/vector.h"

#include <math.h>
#include <stdlib.h>

/* Enough to bisect down to rounding at every other step, for parabolas to close in on a minimum,
 * and to halve a panel until a kink in it is as small as the rule's own error. */
enum { MAX_ROOT_STEPS = 120, MAX_LOWEST_STEPS = 8, MAX_PENDING_PANELS = 12 };

/* A root search bisects unless its step has shrunk by SLOW_RATIO since the one before last. After
 * two that did, one below LAST_ROOT_STEP that shrank by FAST_RATIO leaves an error far shorter
 * still. The tests pass with tenfold either way in the last two. */
#define SLOW_RATIO 0.25
#define FAST_RATIO 1e-3
#define LAST_ROOT_STEP 1e-10

/* Trials for a minimum stay this far from the ends, so that a dip just inside one still shows, and
 * this far from each other, so that rounding does not decide the parabola through them. The tests
 * pass with tenfold either way. */
#define END_CLEARANCE 1e-3
#define TRIAL_CLEARANCE 1e-6

/* Where the line through two points is zero. */
static double extend_secant(line_point p, line_point q)
{
    return p.value == q.value ? p.t : q.t + q.value / (q.value - p.value) * (p.t - q.t);
}

double ppic_find_root(const line_function *f, line_point from, line_point to)
{
    line_point wet = from.value < 0.0 ? from : to;
    line_point dry = from.value < 0.0 ? to : from;
    line_point recent[3] = {to, from, to};
    double steps[2] = {2.0, 2.0};
    for (int n = 0; n < MAX_ROOT_STEPS && dry.value > 0.0; ++n) {
        /* Inverse quadratic interpolation, by Neville's rule. */
        const line_point older = {extend_secant(recent[0], recent[1]), recent[0].value};
        const line_point newer = {extend_secant(recent[1], recent[2]), recent[2].value};
        double t = extend_secant(newer, older);
        const double step = fabs(t - recent[2].t);
        const double width = fabs(dry.t - wet.t);
        const bool is_inside = (t - wet.t) * (t - dry.t) <= 0.0;
        if (is_inside && n >= 2 && step < LAST_ROOT_STEP && step < FAST_RATIO * steps[1] &&
            steps[1] < SLOW_RATIO * steps[0]) {
            return t;
        }
        if (!is_inside || step > SLOW_RATIO * steps[0] || t == wet.t || t == dry.t) {
            t = 0.5 * (wet.t + dry.t);
        }
        if (width <= FEW_ROUNDINGS) {
            return t;
        }
        steps[0] = steps[1];
        steps[1] = fabs(t - recent[2].t);
        recent[0] = recent[1];
        recent[1] = recent[2];
        recent[2].t = t;
        recent[2].value = f->at(f->context, t);
        if (fabs(recent[2].value) <= f->noise) {
            return t;
        }
        *(recent[2].value < 0.0 ? &wet : &dry) = recent[2];
    }
    return dry.t;
}

static void sort_by_value(line_point points[3])
{
    for (int pass = 0; pass < 3; ++pass) {
        line_point *pair = points + pass % 2;
        if (pair[1].value < pair[0].value) {
            const line_point lower = pair[1];
            pair[1] = pair[0];
            pair[0] = lower;
        }
    }
}

line_point ppic_find_lowest(const line_function *f, double sign, const double known[3])
{
    line_point p[3] = {{0.0, sign * known[0]}, {0.5, sign * known[1]}, {1.0, sign * known[2]}};
    sort_by_value(p);
    for (int n = 0; n < MAX_LOWEST_STEPS; ++n) {
        const double slope = (p[1].value - p[0].value) / (p[1].t - p[0].t);
        const double bend =
            ((p[2].value - p[0].value) / (p[2].t - p[0].t) - slope) / (p[2].t - p[1].t);
        if (4.0 * bend <= fabs(slope)) {
            break; /* The parabola has no minimum within two lengths of the line. */
        }
        const double t =
            clamp(0.5 * (p[0].t + p[1].t - slope / bend), END_CLEARANCE, 1.0 - END_CLEARANCE);
        if (smaller(fabs(t - p[0].t), smaller(fabs(t - p[1].t), fabs(t - p[2].t))) <
            TRIAL_CLEARANCE) {
            break;
        }
        p[2].t = t;
        p[2].value = sign * f->at(f->context, t);
        sort_by_value(p);
    }
    p[0].value *= sign;
    return p[0];
}

int ppic_find_roots(const line_function *f, double start, double end, double roots[2])
{
    const line_point first = {0.0, start};
    const line_point last = {1.0, end};
    if ((start < 0.0) != (end < 0.0) && start != 0.0 && end != 0.0) {
        roots[0] = ppic_find_root(f, first, last);
        return 1;
    }
    /* A root at an end does not rule out another, so there too look for a dip towards zero. */
    const double known[3] = {start, f->at(f->context, 0.5), end};
    const double bend = start - 2.0 * known[1] + end;
    line_point dip = {0.5, known[1]};
    if (smaller(fabs(start), fabs(end)) < fabs(bend)) {
        dip = ppic_find_lowest(f, copysign(1.0, bend), known);
    }
    int count = 0;
    if ((start < 0.0) != (dip.value < 0.0)) {
        roots[count++] = ppic_find_root(f, first, dip);
    }
    if ((end < 0.0) != (dip.value < 0.0)) {
        roots[count++] = ppic_find_root(f, dip, last);
    }
    return count;
}

/* Patterson's nested rules of 1, 3, 7 and 15 points on [-1, 1], for the nodes x >= 0. */
enum { RULES = 4, NODES = 8 };
static const double nodes[NODES] = {0.0,
                                    0.77459666924148337704,
                                    0.43424374934680255800,
                                    0.96049126870802028342,
                                    0.22338668642896688163,
                                    0.62110294673722640294,
                                    0.88845923287225699889,
                                    0.99383196321275502221};
static const double weights[RULES][NODES] = {{2.0},
                                             {8.0 / 9.0, 5.0 / 9.0},
                                             {0.45091653865847414235, 0.26848808986833344073,
                                              0.40139741477596222291, 0.10465622602646726519},
                                             {0.22551049979820668739, 0.13441525524378422036,
                                              0.20062852937698902103, 0.05160328299707973970,
                                              0.21915685840158749640, 0.17151190913639138079,
                                              0.09292719531512453769, 0.01700171962994026034}};

/* The stretch of a function between two breaks, as a function on [0, 1]. */
typedef struct stretch {
    const line_function *f;
    line_break from, to;
} stretch;

/* Returns the place on the line, and gives its rate of change. */
static double follow_stretch(const stretch *s, double t, double *rate)
{
    double speed = s->to.t - s->from.t;
    double position = speed * t;
    if (s->from.is_tangency || s->to.is_tangency) {
        /* Coming to rest at the ends makes half powers of the distance smooth in t. */
        position *= t * (3.0 - 2.0 * t);
        speed *= 6.0 * t * (1.0 - t);
    }
    *rate = speed;
    return s->from.t + position;
}

static double sample_stretch(const stretch *s, double t)
{
    double speed = 0.0;
    const double place = follow_stretch(s, t, &speed);
    return speed * s->f->at(s->f->context, place);
}

static double apply_longest_rule(const stretch *s, double *weight)
{
    double total = 0.0;
    for (int n = 1 - NODES; n < NODES; ++n) {
        const double place = follow_stretch(s, 0.5 + copysign(0.5 * nodes[abs(n)], n), weight);
        const double own = *weight *= 0.5 * weights[RULES - 1][abs(n)];
        total += own * s->f->at(s->f->context, place);
    }
    return total;
}

/* Raises the order until the tolerance is met, and says whether it was. */
static bool integrate_panel(const stretch *s, double from, double to, double tolerance,
                            double *integral)
{
    const double middle = 0.5 * (from + to);
    const double half = 0.5 * (to - from);
    double sums[NODES] = {sample_stretch(s, middle)};
    double change = 0.0;
    *integral = 2.0 * half * sums[0];
    for (int rule = 1, known = 1; rule < RULES; ++rule, known *= 2) {
        double sum = 0.0;
        for (int n = 0; n < 2 * known; ++n) {
            if (n >= known) {
                sums[n] = sample_stretch(s, middle - half * nodes[n]) +
                          sample_stretch(s, middle + half * nodes[n]);
            }
            sum += weights[rule][n] * sums[n];
        }
        const double last_change = change;
        change = fabs(half * sum - *integral);
        *integral = half * sum;
        /* A smooth integrand would square the ratio of the changes. Trusting only its root allows
         * for a change that is small by chance. */
        const double error = change < last_change ? change * sqrt(change / last_change) : change;
        if (error <= tolerance && rule > 1) {
            return true;
        }
    }
    return false;
}

static double integrate_stretch(const stretch *s, line_effort effort)
{
    double ends[MAX_PENDING_PANELS] = {1.0};
    double from = 0.0;
    double total = 0.0;
    for (int pending = 1; pending > 0;) {
        const double to = ends[pending - 1];
        double part = 0.0;
        if (integrate_panel(s, from, to, effort.tolerance, &part) || effort.halvings == 0 ||
            pending == MAX_PENDING_PANELS) {
            total += part;
            from = to;
            --pending;
        } else {
            ends[pending++] = 0.5 * (from + to);
            --effort.halvings;
        }
    }
    return total;
}

double ppic_integrate_line(const line_function *f, line_break *breaks, int break_count,
                           line_effort effort)
{
    for (int n = 1; n < break_count; ++n) {
        for (int m = n; m > 0 && breaks[m].t < breaks[m - 1].t; --m) {
            const line_break earlier = breaks[m];
            breaks[m] = breaks[m - 1];
            breaks[m - 1] = earlier;
        }
    }
    const line_break end = {1.0, false};
    stretch s = {f, {0.0, false}, end};
    double total = 0.0;
    for (int n = 0; n <= break_count; ++n) {
        s.to = n < break_count ? breaks[n] : end;
        if (s.to.t > s.from.t) {
            total += effort.weight != NULL ? apply_longest_rule(&s, effort.weight)
                                           : integrate_stretch(&s, effort);
            s.from = s.to;
        } else {
            s.from.is_tangency = s.from.is_tangency || s.to.is_tangency;
        }
    }
    return total;
}
